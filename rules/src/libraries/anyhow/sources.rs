//! Traces an error back to the places that make it.

use super::is_report;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Def, ItemKind, Local, Node, Primitive, Program, Ty};

/// One way in which the error is made.
pub(super) struct Source<'p> {
    pub node: Node<'p>,
    /// What a downcast can find: the error itself, then each context.
    pub types: Vec<Ty>,
    /// What was formatted into its message, and so is gone.
    pub formatted: Vec<Ty>,
}

/// The most expressions that one error is traced through.
const FUEL: u32 = 256;

/// Every source of `error`. `None` if any is unknown. In a `Box<dyn Error>`, a report hides what it holds.
pub(super) fn of<'p>(program: &'p Program, error: Node<'p>, is_boxed: bool) -> Option<Vec<Source<'p>>> {
    let mut trace = Trace { program, is_boxed, fuel: FUEL, found: Vec::new() };
    trace.error(error)?;
    Some(trace.found).filter(|found| !found.is_empty())
}

struct Trace<'p> {
    program: &'p Program,
    is_boxed: bool,
    fuel: u32,
    found: Vec<Source<'p>>,
}

impl<'p> Trace<'p> {
    /// `node` is a report, or is about to be converted to one.
    fn error(&mut self, node: Node<'p>) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        let node = node.peeled();
        if self.is_final(node.ty()) {
            let is_coerced = self.is_boxed && node.coerced_to().is_some();
            return self.made(node, node.ty().pointee().filter(|_| is_coerced).unwrap_or(node.ty()));
        }
        match node.kind() {
            REF_EXPR | PREFIX_EXPR => self.error(node.expression()?),
            PATH_EXPR => self.local(node.local()?),
            MACRO_EXPR => self.by_macro(node, 0),
            CALL_EXPR | METHOD_CALL_EXPR => self.error_from(node.call()?),
            _ => branches(node)?.try_for_each(|branch| self.error(branch)),
        }
    }

    /// Whether a value of this type is what a downcast will find, and not a holder of it.
    fn is_final(&self, ty: &Ty) -> bool {
        let is_holder = is_report(ty.without_refs()) && !self.is_boxed;
        !is_holder && !ty.without_refs().is_unknown() && !ty.any(&mut |part| matches!(part, Ty::Dyn(_)))
    }

    fn made(&mut self, node: Node<'p>, ty: &Ty) -> Option<()> {
        self.found.push(Source { node, types: vec![ty.clone()], formatted: Vec::new() });
        Some(())
    }

    fn local(&mut self, local: Local<'p>) -> Option<()> {
        if let Some(value) = local.value() {
            return self.error(value);
        }
        let pattern = local.declaration.parent().filter(|_| local.changes().next().is_none())?;
        if pattern.kind() == PARAM {
            let (call, _) = local.parameter()?.0.passed_to()?;
            let gets_the_error = matches!(call.name(), "map_err" | "or_else" | "unwrap_or_else" | "inspect_err");
            return self.failure(call.receiver().filter(|_| gets_the_error && call.is_from("std"))?);
        }
        let binder = pattern.parent().filter(|_| pattern.def().is_some_and(|def| def.is_std("Result::Err")))?;
        match binder.kind() {
            LET_EXPR | LET_STMT => self.failure(binder.expression()?),
            MATCH_ARM => {
                self.failure(binder.ancestors().nth(1).and_then(|it| it.expression().or(it.arguments().next()))?)
            }
            _ => None,
        }
    }

    /// `anyhow!(..)` and its kin, whose message starts at the argument `first`.
    fn by_macro(&mut self, call: Node<'p>, first: usize) -> Option<()> {
        call.def().filter(|def| is_of_library(def))?;
        let arguments: Vec<Node<'p>> = call.arguments().skip(first).collect();
        let text = Ty::from(Primitive::Str).borrowed();
        match arguments[..] {
            _ if self.is_boxed => None,
            [only] if only.kind() != LITERAL => self.error(only),
            [only] if !only.text().contains('{') => self.made(call, &text),
            _ => {
                let captures = |local: &Local<'p>| local.uses().any(|used| arguments.first() == Some(&used));
                let captured = call.body_locals().filter(captures).map(Local::ty);
                let shown = arguments.iter().skip(1).map(|argument| argument.ty()).chain(captured);
                let formatted = shown.map(|ty| ty.without_refs().clone()).collect();
                // The compiler may fold a formatted message to a literal.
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
            "context" | "wrap_err" if is_of_library(def) => self.in_context(call, Self::error),
            "into_boxed_dyn_error" if is_of_library(def) => self.error(input?),
            _ if def.is_own() => self.in_callee(call, |trace, body| {
                body.returned_values().into_iter().try_for_each(|value| trace.error(value))
            }),
            _ if def.origin() != "std" => None,
            "from" | "into" => self.converted(input?),
            "unwrap_err" | "expect_err" => self.failure(input?),
            "unwrap" | "expect" => self.failure(input?.call().filter(|it| it.is_std("Result::err"))?.receiver()?),
            _ => None,
        }
    }

    /// The project's own `From` for a report may do anything.
    fn converted(&mut self, value: Node<'p>) -> Option<()> {
        self.error(value).filter(|()| !self.has_own_conversion(value.ty()))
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
    fn failure(&mut self, node: Node<'p>) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        let node = node.peeled();
        let error = node.ty().without_refs().argument(1);
        if node.ty().without_refs().is_std("Result") && self.is_final(error) {
            return self.made(node, error).filter(|()| !self.has_own_conversion(error));
        }
        match node.kind() {
            REF_EXPR => self.failure(node.expression()?),
            PATH_EXPR => self.failure(node.local()?.value()?),
            AWAIT_EXPR => self.in_callee(node.expression()?.call()?, Self::failures_of),
            CALL_EXPR | METHOD_CALL_EXPR => self.failure_from(node.call()?),
            _ => branches(node)?.try_for_each(|branch| self.failure(branch)),
        }
    }

    fn failure_from(&mut self, call: Call<'p>) -> Option<()> {
        let (def, input) = (call.def()?, call.inputs().next());
        let made_by = |trace: &mut Self, closure: Node<'p>| {
            let values = Some(closure).filter(|closure| closure.kind() == CLOSURE_EXPR)?.returned_values();
            values.into_iter().try_for_each(|value| trace.error(value))
        };
        match def.name() {
            "Ok" if !def.is_own() => Some(()),
            "context" | "with_context" | "wrap_err" | "wrap_err_with" if is_of_library(def) => {
                self.in_context(call, Self::failure)
            }
            _ if def.is_own() => self.in_callee(call, Self::failures_of),
            _ if def.origin() != "std" => None,
            "Err" => self.error(input?),
            "map" | "as_ref" | "inspect" | "inspect_err" => self.failure(input?),
            "ok_or" => self.error(call.argument(0)?),
            "map_err" if call.argument(0)?.def().is_some_and(is_conversion) => self.failure(input?),
            "map_err" | "ok_or_else" => made_by(self, call.argument(0)?),
            _ => None,
        }
    }

    fn in_context(&mut self, call: Call<'p>, inner: fn(&mut Self, Node<'p>) -> Option<()>) -> Option<()> {
        let (receiver, context, first) = (call.receiver()?, call.type_argument(0), self.found.len());
        // Other libraries have a `context` too.
        let owner = self.program.item_of(call.def()?)?.container()?;
        if self.is_boxed || owner.kind() == ItemKind::Trait && !self.program.owner(call.node).sees_trait(&owner.def()) {
            return None;
        }
        if receiver.ty().is_std("Option") {
            return self.made(call.node, context);
        }
        inner(self, receiver)?;
        self.found[first..].iter_mut().for_each(|source| source.types.push(context.clone()));
        Some(())
    }

    fn in_callee(&mut self, call: Call<'p>, trace: impl FnOnce(&mut Self, Node<'p>) -> Option<()>) -> Option<()> {
        let function = self.program.item_of(call.def()?)?;
        let can_be_overridden = function.container().is_some_and(|container| container.kind() == ItemKind::Trait);
        let is_harmless =
            |name: &str| matches!(name, "doc" | "inline" | "allow" | "expect" | "must_use" | "instrument");
        let is_as_written = function.node().attributes().all(|meta| is_harmless(meta.name()));
        let body = function.body().filter(|body| body.kind() == FN && !can_be_overridden && is_as_written)?;
        let first = self.found.len();
        trace(self, body)?;
        let types = self.found[first..].iter_mut().flat_map(|source| &mut source.types);
        types.for_each(|ty| *ty = ty.substitute(call.substitution()));
        Some(())
    }

    /// Every error that a function returns.
    fn failures_of(&mut self, function: Node<'p>) -> Option<()> {
        let exits = function.descendants().filter(|node| matches!(node.kind(), TRY_EXPR | MACRO_EXPR));
        for exit in exits.filter(|exit| exit.enclosing_function() == Some(function)) {
            let is_logging = matches!(exit.name(), "trace" | "debug" | "info" | "warn" | "error");
            match exit.def().map(|def| (def.name(), def)) {
                _ if exit.kind() == TRY_EXPR => self.failure(exit.expression()?)?,
                Some(("bail", _)) => self.by_macro(exit, 0)?,
                Some(("ensure", _)) => self.by_macro(exit, 1)?,
                Some((name, def)) if is_of_library(def) || def.origin() == "std" && name != "try" => {}
                def if is_logging && def.is_none_or(|(_, def)| !def.is_own()) => {}
                _ => return None,
            }
        }
        function.returned_values().into_iter().try_for_each(|value| self.failure(value))
    }
}

fn is_of_library(def: &Def) -> bool {
    matches!(def.origin(), "anyhow" | "eyre")
}

fn is_conversion(function: &Def) -> bool {
    function.origin() == "std" && matches!(function.name(), "from" | "into")
        || is_of_library(function) && matches!(function.name(), "new" | "msg")
}

fn branches(node: Node<'_>) -> Option<impl Iterator<Item = Node<'_>>> {
    let values = Some(node.branch_values()).filter(|values| *values != [node])?;
    Some(values.into_iter().filter(|value| !value.diverges()))
}
