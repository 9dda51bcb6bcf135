//! Traces an error back to the places that make it.

use super::is_report;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Def, Item, ItemKind, Local, Node, Primitive, Program, Ty};

/// One way in which the error is made.
pub(super) struct Source<'p> {
    pub node: Node<'p>,
    /// What a downcast can find: the error itself, then each context.
    pub types: Vec<Ty>,
    /// What was formatted into its message, and so is gone.
    pub formatted: Vec<Ty>,
}

pub(super) struct Sources<'p> {
    pub found: Vec<Source<'p>>,
    /// Some way in which the error is made could not be followed.
    pub is_partial: bool,
}

/// The most expressions that one error is traced through.
const FUEL: u32 = 512;
/// Calls are followed this deep.
const DEPTH: usize = 5;

/// The sources of `error`, if any is known. `report` is its type, and `None` for a `Box<dyn Error>`.
pub(super) fn of<'p>(program: &'p Program, error: Node<'p>, report: Option<&'p Def>) -> Option<Sources<'p>> {
    let mut trace = Trace { program, report, fuel: FUEL, found: Vec::new(), is_partial: false, callees: Vec::new() };
    trace.error(if report.is_some() { unshared(error) } else { error });
    Some(Sources { found: trace.found, is_partial: trace.is_partial }).filter(|sources| !sources.found.is_empty())
}

/// The `report` of `Arc::new(report)`, or else the node itself.
fn unshared(node: Node<'_>) -> Node<'_> {
    let shares = |call: &Call<'_>| ["Box::new", "Rc::new", "Arc::new"].iter().any(|path| call.is_std(path));
    node.origin().call().filter(shares).and_then(|call| call.argument(0)).map_or(node, unshared)
}

struct Trace<'p> {
    program: &'p Program,
    /// The one kind of report that is looked into. Any other hides what it holds, as all do in a `Box<dyn Error>`.
    report: Option<&'p Def>,
    fuel: u32,
    found: Vec<Source<'p>>,
    is_partial: bool,
    callees: Vec<Item<'p>>,
}

impl<'p> Trace<'p> {
    fn is_boxed(&self) -> bool {
        self.report.is_none()
    }

    fn is_holder(&self, ty: &Ty) -> bool {
        self.report.is_some() && ty.def() == self.report
    }

    /// `node` is a report, or is about to be converted to one.
    fn error(&mut self, node: Node<'p>) {
        self.is_partial |= self.try_error(node).is_none();
    }

    fn try_error(&mut self, node: Node<'p>) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        let node = node.peeled();
        if self.is_final(node, node.ty()) {
            let is_coerced = self.is_boxed() && node.coerced_to().is_some();
            self.made(node, node.ty().pointee().filter(|_| is_coerced).unwrap_or(node.ty()))?;
            // A report that is made from a `Box<dyn Error>` holds that box.
            let held_box = node.coerced_to().filter(|_| !self.is_boxed());
            self.found.last_mut()?.types.extend(held_box.cloned());
            return Some(());
        }
        match node.kind() {
            // What has another type here is dereferenced to a report, and not converted to one.
            REF_EXPR | PREFIX_EXPR => self.try_error(node.expression().filter(|it| !self.is_final(*it, it.ty()))?),
            PATH_EXPR | IDENT_PAT => self.local(node.local()?),
            MACRO_EXPR => self.by_macro(node, 0),
            CALL_EXPR | METHOD_CALL_EXPR => self.error_from(node.call()?),
            _ => branches(node).map(|all| all.for_each(|branch| self.error(branch))),
        }
    }

    /// Whether a value of this type is what a downcast will find, and not a holder of it.
    fn is_final(&self, node: Node<'p>, ty: &Ty) -> bool {
        let is_holder = self.program.owner(node).autoderef(ty).any(|step| self.is_holder(&step));
        let is_borrowed = matches!(ty, Ty::Ref(..)) && !ty.is_text();
        !is_holder && !is_borrowed && !ty.is_unknown() && !ty.any(&mut |part| matches!(part, Ty::Dyn(_)))
    }

    fn made(&mut self, node: Node<'p>, ty: &Ty) -> Option<()> {
        let text =
            node.call().filter(|call| call.name() == "msg").and_then(|call| call.argument(0)).unwrap_or(node).origin();
        let formatted = match text.call() {
            Some(call) if call.name() == "to_string" => self.shown(call.receiver().as_slice()),
            _ if text.is_std_macro(&["format"]) => self.shown(&text.arguments().collect::<Vec<_>>()),
            _ => Vec::new(),
        };
        self.found.push(Source { node, types: vec![ty.clone()], formatted });
        Some(())
    }

    /// The types that a message is formatted from, and those that the reports among them held.
    fn shown(&mut self, arguments: &[Node<'p>]) -> Vec<Ty> {
        let (first, is_partial) = (self.found.len(), self.is_partial);
        let captures =
            |local: &Local<'p>| local.uses().any(|used| used.kind() == LITERAL && arguments.first() == Some(&used));
        let captured = arguments.iter().take(1).flat_map(|text| text.body_locals()).filter(captures);
        let mut types = Vec::new();
        for value in captured.map(|local| local.declaration).chain(arguments.iter().copied()) {
            types.push(value.ty().without_refs().clone());
            if self.is_holder(value.ty().without_refs()) {
                self.error(value);
            }
        }
        types.extend(self.found.drain(first..).flat_map(|source| [source.types, source.formatted]).flatten());
        self.is_partial = is_partial;
        types
    }

    fn local(&mut self, local: Local<'p>) -> Option<()> {
        if let Some(value) = local.value() {
            return self.try_error(value);
        }
        let pattern = local.declaration.parent().filter(|_| local.changes().next().is_none())?;
        if pattern.kind() == PARAM {
            let (function, position) = local.parameter()?;
            if function.kind() == FN {
                return self.in_callers(self.program.owner(function), position);
            }
            let (call, _) = function.passed_to()?;
            let gets_the_error = matches!(call.name(), "map_err" | "or_else" | "unwrap_or_else" | "inspect_err");
            return self.try_failure(call.receiver().filter(|_| gets_the_error && call.is_from("std"))?);
        }
        let binder = pattern.parent().filter(|_| pattern.def().is_some_and(|def| def.is_std("Result::Err")))?;
        match binder.kind() {
            LET_EXPR | LET_STMT => self.try_failure(binder.expression()?),
            MATCH_ARM => {
                self.try_failure(binder.ancestors().nth(1).and_then(|it| it.expression().or(it.arguments().next()))?)
            }
            _ => None,
        }
    }

    /// What callers give to a function that looks at an error. It may be meant for more errors than they give today.
    fn in_callers(&mut self, function: Item<'p>, position: usize) -> Option<()> {
        let calls = function.references().into_iter().filter_map(|used| used.call().or_else(|| used.parent()?.call()));
        let given =
            calls.filter(|call| call.def() == Some(&function.def())).filter_map(|call| call.inputs().nth(position));
        let given: Vec<Node<'p>> = given.filter(|error| !self.program.owner(*error).is_test()).collect();
        if self.callees.is_empty() {
            given.into_iter().for_each(|error| self.error(error));
        }
        None
    }

    /// `anyhow!(..)` and its kin, whose message starts at the argument `first`.
    fn by_macro(&mut self, call: Node<'p>, first: usize) -> Option<()> {
        let library = call.def().filter(|def| is_of_library(def))?.origin();
        let arguments: Vec<Node<'p>> = call.arguments().skip(first).collect();
        let text = Ty::from(Primitive::Str).borrowed();
        match arguments[..] {
            _ if self.report.is_none_or(|report| report.origin() != library) => None,
            [only] if only.ty().boxed().is_some_and(is_report) => self.made(only, only.ty()),
            [only] if only.kind() != LITERAL => self.try_error(only),
            [only] if !only.text().contains('{') && library == "anyhow" => self.made(call, &text),
            _ => {
                let formatted = self.shown(&arguments);
                // The compiler may fold a formatted message to a literal, and eyre may copy a literal.
                let string = self.program.library_item("std", "String")?.ty().clone();
                self.found.push(Source { node: call, types: vec![string, text], formatted });
                Some(())
            }
        }
    }

    fn error_from(&mut self, call: Call<'p>) -> Option<()> {
        let (def, input) = (call.def()?, call.inputs().next());
        match def.name() {
            "new" | "msg" if is_of_library(def) => self.made(call.node, input?.ty()),
            "context" | "wrap_err" if is_of_library(def) => self.in_context(call, Self::try_error),
            "into_boxed_dyn_error" if is_of_library(def) => self.try_error(input?),
            _ if def.is_own() => self.in_callee(call, Self::errors_of),
            _ if def.origin() != "std" => None,
            // A box of an error is found as a box, whatever it was made from.
            "from" | "into" if !self.is_boxed() && call.node.ty().boxed().is_some() => None,
            "from" | "into" => self.converted(input?),
            "unwrap_err" | "expect_err" => self.try_failure(input?),
            "unwrap" | "expect" => self.try_failure(input?.call().filter(|it| it.is_std("Result::err"))?.receiver()?),
            _ => None,
        }
    }

    /// The project's own `From` for a report may do anything.
    fn converted(&mut self, value: Node<'p>) -> Option<()> {
        self.try_error(value).filter(|()| !self.has_own_conversion(value.ty()))
    }

    fn has_own_conversion(&self, from: &Ty) -> bool {
        let converts =
            |bound: &unerase_analysis::Bound| bound.def.is_std("From") && bound.arguments.first() == Some(from);
        let users = from.def().filter(|def| def.is_own()).map(|def| self.program.mentioning([def.name()]));
        users.into_iter().flatten().filter(|item| item.kind() == ItemKind::Impl).any(|block| {
            let is_for_a_holder = is_report(block.ty()) || block.ty().boxed().is_some();
            is_for_a_holder && block.signature().implemented.as_ref().is_some_and(converts)
        })
    }

    /// `node` is a `Result`, whose error is wanted.
    fn failure(&mut self, node: Node<'p>) {
        self.is_partial |= self.try_failure(node).is_none();
    }

    fn try_failure(&mut self, node: Node<'p>) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        let node = node.peeled();
        let error = node.ty().without_refs().argument(1);
        if node.ty().without_refs().is_std("Result") && self.is_final(node, error) {
            return self.made(node, error).filter(|()| !self.has_own_conversion(error));
        }
        match node.kind() {
            REF_EXPR => self.try_failure(node.expression()?),
            PATH_EXPR => self.try_failure(node.local()?.value()?),
            AWAIT_EXPR => match node.expression()?.origin() {
                block if block.kind() == BLOCK_EXPR => Some(block).map(|block| self.failures_of(block)),
                future => self.in_callee(future.call()?, Self::failures_of),
            },
            CALL_EXPR | METHOD_CALL_EXPR => self.failure_from(node.call()?),
            _ => branches(node).map(|all| all.for_each(|branch| self.failure(branch))),
        }
    }

    fn failure_from(&mut self, call: Call<'p>) -> Option<()> {
        let (def, input) = (call.def()?, call.inputs().next());
        match def.name() {
            "Ok" if !def.is_own() => Some(()),
            "context" | "with_context" | "wrap_err" | "wrap_err_with" if is_of_library(def) => {
                self.in_context(call, Self::try_failure)
            }
            _ if def.is_own() => self.in_callee(call, Self::failures_of),
            _ if def.origin() != "std" => None,
            "Err" => self.try_error(input?),
            "map" | "as_ref" | "inspect" | "inspect_err" => self.try_failure(input?),
            "ok_or" => self.try_error(call.argument(0)?),
            "map_err" if call.argument(0)?.def().is_some_and(|def| is_of_library(def) && def.name() == "msg") => {
                self.made(input?, Some(input?.ty().argument(1)).filter(|error| !error.is_unknown())?)
            }
            "map_err" if call.argument(0)?.def().is_some_and(is_conversion) => self.try_failure(input?),
            "map_err" | "ok_or_else" => {
                call.argument(0).filter(|it| it.kind() == CLOSURE_EXPR).map(|closure| self.errors_of(closure))
            }
            _ => None,
        }
    }

    fn in_context(&mut self, call: Call<'p>, inner: fn(&mut Self, Node<'p>) -> Option<()>) -> Option<()> {
        let (receiver, context, first) = (call.receiver()?, call.type_argument(0), self.found.len());
        self.report.filter(|report| call.is_from(report.origin()))?;
        if receiver.ty().is_std("Option") {
            return self.made(call.node, context);
        }
        self.is_partial |= inner(self, receiver).is_none();
        self.found[first..].iter_mut().for_each(|source| source.types.push(context.clone()));
        Some(())
    }

    fn in_callee(&mut self, call: Call<'p>, trace: fn(&mut Self, Node<'p>)) -> Option<()> {
        let function =
            self.program.item_of(call.def()?).filter(|it| self.callees.len() < DEPTH && !self.callees.contains(it))?;
        let can_be_overridden = function.container().is_some_and(|container| container.kind() == ItemKind::Trait);
        let is_harmless =
            |name: &str| matches!(name, "doc" | "inline" | "allow" | "expect" | "must_use" | "instrument");
        let is_as_written = function.node().attributes().all(|meta| is_harmless(meta.name()));
        let body = function.body().filter(|body| body.kind() == FN && !can_be_overridden && is_as_written)?;
        let first = self.found.len();
        self.callees.push(function);
        trace(self, body);
        self.callees.pop();
        let types = self.found[first..].iter_mut().flat_map(|source| &mut source.types);
        types.for_each(|ty| *ty = ty.substitute(call.substitution()));
        // A generic error may turn out to be a report, which is only a holder.
        let report = self.report;
        let holders = self.found.extract_if(first.., |it| report.is_some() && it.types[0].def() == report).count();
        self.is_partial |= holders > 0;
        Some(())
    }

    /// For a function that returns a report.
    fn errors_of(&mut self, function: Node<'p>) {
        function.returned_values().into_iter().for_each(|value| self.error(value));
    }

    /// For a function that returns a `Result`.
    fn failures_of(&mut self, function: Node<'p>) {
        let exits = function.descendants().filter(|node| matches!(node.kind(), TRY_EXPR | MACRO_EXPR));
        for exit in exits.filter(|exit| exit.enclosing_function() == Some(function)) {
            self.is_partial |= self.by_exit(exit).is_none();
        }
        function.returned_values().into_iter().for_each(|value| self.failure(value));
    }

    fn by_exit(&mut self, exit: Node<'p>) -> Option<()> {
        let is_logging = matches!(exit.name(), "trace" | "debug" | "info" | "warn" | "error");
        match exit.def().map(|def| (def.name(), def)) {
            _ if exit.kind() == TRY_EXPR => self.try_failure(exit.expression()?),
            Some(("bail", _)) => self.by_macro(exit, 0),
            Some(("ensure", _)) => self.by_macro(exit, 1),
            Some((name, def)) if is_of_library(def) || def.origin() == "std" && name != "try" => Some(()),
            def => (is_logging && def.is_none_or(|(_, def)| !def.is_own())).then_some(()),
        }
    }
}

fn is_of_library(def: &Def) -> bool {
    matches!(def.origin(), "anyhow" | "eyre")
}

fn is_conversion(function: &Def) -> bool {
    function.origin() == "std" && matches!(function.name(), "from" | "into")
        || is_of_library(function) && function.name() == "new"
}

fn branches(node: Node<'_>) -> Option<impl Iterator<Item = Node<'_>>> {
    let values = Some(node.branch_values()).filter(|values| *values != [node])?;
    Some(values.into_iter().filter(|value| !value.diverges()))
}
