//! The rewrite that makes a registration generic, with the one downcast inside it.

use super::handlers::{Handler, Otherwise, Registration};
use super::spread::{Spread, lost_derive};
use crate::fixing::unerasing::Unerasing;
use crate::fixing::{layout, names, setting};
use crate::patterns::callable::{Wrapping, alias_named_by, definition_of, given_function, is_only_used_as};
use crate::patterns::carrier::Carrier;
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Local, Node, Ty, is_expression};

struct Rewrite<'a, 'p> {
    registration: &'a Registration<'p>,
    change: Unerasing<'p>,
    handler: Local<'p>,
    /// The type parameter for what a handler takes.
    generic: String,
    otherwise: Otherwise<'p>,
}

pub(super) fn fix(registration: &Registration<'_>) -> Result<Fix, Blocked> {
    let (function, handlers) = (registration.function, &registration.handlers);
    let mut change = Unerasing::new(function.program());
    let otherwise =
        handlers.iter().map(|it| it.otherwise).find(|it| *it != Otherwise::Panics).unwrap_or(Otherwise::Panics);
    if let Some(other) = handlers.iter().find(|it| it.otherwise != otherwise) {
        if handlers.iter().any(|it| it.otherwise != otherwise && it.otherwise != Otherwise::Panics) {
            return Err(change.blocked("the handlers give different results for another type", other.argument.span()));
        }
        change.safety = Safety::Unsafe;
    }
    if registration.callable.result_may_borrow() || function.node().has(ASYNC_KW) || function.node().has(CONST_KW) {
        return Err("a closure around the handler might not compile".into());
    }
    let handler = registration.parameter.pattern().and_then(Node::local).ok_or("the handler has no name")?;
    let mut rewrite = Rewrite { registration, change, handler, generic: String::new(), otherwise };
    rewrite.retype_handlers()?;
    rewrite.retype_signature()?;
    let name = if registration.has_others { rewrite.add_sibling()? } else { rewrite.adapt_in_place()? };
    rewrite.change.finish(format!("Take typed handlers in `{name}`"))
}

impl<'p> Rewrite<'_, 'p> {
    fn retype_handlers(&mut self) -> Result<(), Blocked> {
        let handlers = &self.registration.handlers;
        for (index, Handler { argument, reads, .. }) in handlers.iter().enumerate() {
            setting::ensure_plain_code(*argument)?;
            let (given, user) = (given_function(*argument), self.change.program.owner(*argument));
            self.change.keep_with(*argument, given, "");
            if handlers[..index].iter().any(|earlier| earlier.reads.local == reads.local) {
                continue;
            }
            let function =
                definition_of(user, given).filter(|it| it.kind() == FN).map(|it| self.change.program.owner(it));
            let is_given = |node| handlers.iter().any(|handler| given_function(handler.argument) == node);
            if let Some(function) = function.filter(|function| !is_only_used_as(*function, is_given)) {
                return Err(format!("`{}` has other uses", function.name()).into());
            }
            self.change.retype_parameter(reads, reads.carrier)?;
        }
        Ok(())
    }

    /// The type parameter that every call sets to what its handler reads, as for a map that is keyed by `TypeId`.
    fn existing_generic(&self) -> Option<String> {
        let Registration { function, handlers, .. } = self.registration;
        let is_read = |position| handlers.iter().all(|it| it.call.type_argument(position).same_as(it.reads.ty));
        let mut generics = function.signature().generics.iter().enumerate();
        generics.find(|(position, _)| is_read(*position)).map(|(_, name)| name.to_string())
    }

    fn retype_signature(&mut self) -> Result<(), Blocked> {
        let Registration { function, callable, position, carrier, .. } = *self.registration;
        let existing = self.existing_generic();
        self.generic = existing.clone().unwrap_or_else(|| names::fresh_in(function, "T"));
        let erased = callable.erased_parameter().map(|(_, ty, _)| ty).unwrap_or_default();
        if existing.is_none() {
            let mut calls = self.registration.handlers.iter().map(|handler| handler.call);
            if let Some(call) = calls.find(|call| call.callee.generic_arguments().next().is_some()) {
                return Err(self.change.blocked("a call names its type arguments", call.node.span()));
            }
            let any = self.change.fix.std_name("Any", function)?;
            let bounds = if erased.is_std("Arc") { " + Send + Sync" } else { "" };
            self.change.patch.declare_generic(function.node(), &format!("{}: {any}{bounds}", self.generic));
        }
        let typed = self.change.held_type(&erased, carrier, &self.generic, function)?;
        if callable.wrapping == Wrapping::Generic {
            let is_named = |node: Node<'_>| node.kind() == PATH_TYPE && node.text() == callable.written.text();
            let mut rest =
                function.body().into_iter().flat_map(|it| it.expression().into_iter().chain(it.return_type()));
            if rest.any(|part| part.descendants().any(is_named)) {
                return Err("the type of the handler is used elsewhere".into());
            }
            self.change.replace_type(function, callable.parameters()[position], typed);
        } else {
            let with_type = |index| (index == position).then(|| Some(typed.clone()));
            let signature = self.change.signature_text(callable, callable.kind(), function, with_type)?;
            let mut bounds =
                if callable.wrapping == Wrapping::Pointer { self.pointer_traits() } else { callable.other_bounds() };
            if !bounds.iter().any(|bound| bound.starts_with('\'')) {
                bounds.push("'static");
            }
            self.change.patch.replace(callable.written.span(), format!("impl {signature} + {}", bounds.join(" + ")));
        }
        if callable.kind() == "FnMut" && !self.handler.declaration.has(MUT_KW) {
            self.change.patch.replace(self.handler.declaration.span().before(), "mut ");
        }
        Ok(())
    }

    /// A function pointer can go to another thread. Its closure must be able to as well, if the program has any.
    fn pointer_traits(&self) -> Vec<&'static str> {
        let threads = ["spawn", "scope", "Send", "Sync", "Mutex", "RwLock", "Arc", "OnceLock", "LazyLock"];
        let is_shared = self.registration.function.is_exported() || !self.change.program.mentioning(threads).is_empty();
        if is_shared { vec!["Send", "Sync"] } else { Vec::new() }
    }

    /// The closure that downcasts, for a line that is indented by `indentation`.
    fn adapter(&mut self, indentation: &str) -> Result<String, Blocked> {
        let Registration { function, callable, position, carrier, .. } = *self.registration;
        let (handler, step) = (self.handler.name(), layout::indentation_step(self.change.program, function.span()));
        let (mut names, mut parameters): (Vec<String>, Vec<String>) = (Vec::new(), Vec::new());
        for (index, written) in callable.parameters().into_iter().enumerate() {
            let wanted = if index == position {
                "event".into()
            } else {
                let mut own = self
                    .registration
                    .handlers
                    .iter()
                    .filter_map(|it| it.reads.local.parameter()?.0.parameters().nth(index)?.pattern()?.local());
                own.find(|it| !it.name().starts_with('_'))
                    .map_or_else(|| names::noun_for(callable.home.lower(written).without_refs()), |it| it.name().into())
            };
            let name = names::fresh(&wanted, |name| name == handler || names.iter().any(|it| it == name));
            parameters.push(format!("{name}: {}", self.change.moved_type(written, callable.home, function)?));
            names.push(name);
        }
        let event = names[position].clone();
        let downcast = format!("{event}.{}::<{}>()", carrier.downcast_name(), self.generic);
        names[position].insert_str(0, if carrier == Carrier::Value { "*" } else { "" });
        let call = format!("{handler}({})", names.join(", "));
        let variant = if matches!(carrier, Carrier::Ref | Carrier::Mut) { "Some" } else { "Ok" };
        let test = format!("if let {variant}({event}) = {downcast}");
        let lines = match self.otherwise {
            Otherwise::Panics => {
                vec![format!("let {event} = {downcast}.expect(\"the handler takes another type\");"), call]
            }
            Otherwise::Fails => return Err("each handler makes its own error for another type".into()),
            Otherwise::Gives("") => vec![format!("{test} {{"), format!("{step}{call};"), "}".into()],
            Otherwise::Gives(value) => vec![format!("{test} {{ {call} }} else {{ {value} }}")],
        };
        let body: String = lines.iter().map(|line| format!("{indentation}{step}{line}\n")).collect();
        Ok(format!("move |{}| {{\n{body}{indentation}}}", parameters.join(", ")))
    }

    /// The adapter, as the function took its handler.
    fn wrapped_adapter(&mut self, indentation: &str) -> Result<String, Blocked> {
        let (function, adapter) = (self.registration.function, self.adapter(indentation)?);
        Ok(match (self.registration.callable.wrapping, self.handler.ty().def()) {
            (Wrapping::Generic, _) => adapter,
            (_, Some(pointer)) => format!("{}::new({adapter})", self.change.fix.name(pointer, function)?),
            (_, None) => format!("Box::new({adapter})"),
        })
    }

    /// Begins the function by putting the adapter in place of the handler.
    fn adapt_in_place(&mut self) -> Result<String, Blocked> {
        let Registration { function, callable, .. } = *self.registration;
        self.change.calls_of(function)?;
        let block = function.body().and_then(Node::expression).ok_or("the function has no body")?;
        let first = block.statements().chain(block.tail()).next().ok_or("the function is empty")?;
        let indentation = layout::indentation(self.change.program, first.span());
        let annotation = match callable.wrapping {
            Wrapping::Generic => String::new(),
            Wrapping::Pointer => format!(": {}", self.box_stored_pointers()?),
            _ => format!(": {}", callable.written.text()),
        };
        let (pattern, adapter) = (self.handler.declaration.text(), self.wrapped_adapter(indentation)?);
        let (place, text) = (
            layout::above_comments(self.change.program, first.span()),
            format!("let {pattern}{annotation} = {adapter};"),
        );
        let has_own_line = place == layout::line_start(self.change.program, place);
        self.change.patch.replace(place, if has_own_line { format!("{indentation}{text}\n") } else { text + " " });
        Ok(function.name().to_owned())
    }

    /// Makes all that holds the function pointers hold boxed closures, and gives the type of one.
    fn box_stored_pointers(&mut self) -> Result<String, Blocked> {
        let Registration { function, callable, .. } = *self.registration;
        let is_pointer = |ty: &Ty| ty == self.handler.ty();
        let spread = Spread::of(function, &is_pointer, false);
        let is_given = |node: Node<'p>| self.registration.handlers.iter().any(|it| it.argument.contains(node));
        let is_handler = |item: &Item<'p>| {
            self.registration.handlers.iter().any(|it| {
                self.change.program.owner(it.reads.local.declaration) == *item
                    && it.reads.local.parameter().is_some_and(|(owner, _)| owner.kind() == FN)
            })
        };
        let is_copied = |node: &Node<'p>| {
            let is_value = is_expression(node.kind()) && is_pointer(node.ty()) && node.local() != Some(self.handler);
            let is_called = node.wrapped().parent().is_some_and(|it| it.kind() == CALL_EXPR || it.kind() == REF_EXPR);
            is_value && !is_called && !is_given(*node)
                || node.kind() == IDENT_PAT && is_pointer(node.ty()) && *node != self.handler.declaration
        };
        let bodies = spread.items.iter().filter(|item| !is_handler(item)).filter_map(|item| item.body());
        let stray = bodies.flat_map(Node::descendants).find(is_copied).map(Node::span);
        if let Some(span) = stray.or(spread.leak).or(self.handler.uses().nth(1).map(Node::span)) {
            return Err(self.change.blocked("a function pointer is copied, which a closure cannot be", span));
        }
        if let Some((holder, name)) = lost_derive(spread.items.iter().copied(), false) {
            return Err(format!("`{}` derives `{name}`, which a closure lacks", holder.name()).into());
        }
        let traits: String = self.pointer_traits().iter().map(|name| format!(" + {name}")).collect();
        let boxed = |change: &mut Unerasing<'p>, place| {
            change
                .signature_text(callable, "Fn", place, |_| None)
                .map(|signature| format!("Box<dyn {signature}{traits}>"))
        };
        for (item, written) in spread.written(FN_PTR_TYPE).filter(|(item, written)| is_pointer(&item.lower(*written))) {
            if written.span() != callable.written.span() {
                self.change.changes(item)?;
                let text = boxed(&mut self.change, item)?;
                self.change.patch.replace(written.span(), text);
            }
        }
        match alias_named_by(function, callable.written) {
            Some(_) => Ok(callable.written.text().to_owned()),
            None => boxed(&mut self.change, function),
        }
    }

    /// Leaves the method to the handlers that need it, and writes a typed one after it.
    fn add_sibling(&mut self) -> Result<String, Blocked> {
        let (Registration { function, callable, .. }, program) = (self.registration, self.change.program);
        let body = function.body().filter(|_| function.signature().has_self && callable.wrapping != Wrapping::Pointer);
        let body =
            body.filter(|_| !function.is_conditional()).ok_or("some handlers do more than downcast their argument")?;
        let name = names::fresh(&format!("{}_typed", function.name()), |name| !program.mentioning([name]).is_empty());
        let (outer, step) =
            (layout::indentation(program, function.span()), layout::indentation_step(program, function.span()));
        let mut arguments = Vec::new();
        for parameter in body.parameters().skip(1) {
            let local = parameter.pattern().and_then(Node::local).ok_or("a parameter has no name")?;
            let is_handler = local == self.handler;
            arguments.push(if is_handler {
                self.wrapped_adapter(&format!("{outer}{step}"))?
            } else {
                local.name().to_owned()
            });
        }
        for parameter in body.parameters().filter(|it| *it != self.registration.parameter || callable.kind() != "FnMut")
        {
            let binding = parameter.pattern().unwrap_or(parameter);
            if let Some((keyword, name)) = binding.child(MUT_KW).zip(binding.name_node()).filter(|_| !binding.has(AMP))
            {
                self.change.patch.replace(keyword.span().until(name.span()), "");
            }
        }
        let (own_name, block) = body.name_node().zip(body.expression()).ok_or("the function has no body")?;
        self.change.patch.replace(own_name.span(), &name);
        let rest = self.change.patch.render(program, own_name.span().until(block.span()), outer);
        let visibility = body.child(VISIBILITY).map_or(String::new(), |it| format!("{} ", it.text()));
        let kept: Vec<&str> = function
            .signature()
            .generics
            .iter()
            .map(|it| if *it == callable.written.text() { "_" } else { it })
            .collect();
        let turbofish =
            if kept.iter().all(|it| *it == "_") { String::new() } else { format!("::<{}>", kept.join(", ")) };
        let text = format!(
            "\n\n{outer}/// Like [`Self::{old}`], for a handler of one type.\n\
             {outer}{visibility}fn {rest}{{\n{outer}{step}self.{old}{turbofish}({})\n{outer}}}",
            arguments.join(", "),
            old = function.name(),
        );
        self.change.patch.replace(function.span().after(), text);
        for handler in &self.registration.handlers {
            let callee = handler.call.callee.name_node().ok_or("a call has no name")?;
            self.change.patch.replace(callee.span(), &name);
        }
        Ok(name)
    }
}
