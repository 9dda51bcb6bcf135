//! Replaces a panic by returning the failure to the caller.

use super::propagation::{self, Carrier};
use super::{FixBuilder, setting};
use crate::Blocked;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Node, Span, Ty};

/// An `unwrap()` or `expect("..")` that can be taken out without dropping any code.
#[derive(Clone, Copy)]
pub(crate) struct Unwrap<'p> {
    pub node: Node<'p>,
    pub receiver: Node<'p>,
    /// The literal given to `expect`.
    pub message: Option<Node<'p>>,
}

impl<'p> Unwrap<'p> {
    pub fn of(node: Node<'p>) -> Result<Unwrap<'p>, Blocked> {
        let call =
            node.call().filter(|call| node.kind() == METHOD_CALL_EXPR && matches!(call.name(), "unwrap" | "expect"));
        let call = call
            .filter(|call| call.arguments().all(|message| message.kind() == LITERAL))
            .ok_or("the panic has code of its own")?;
        Ok(Unwrap { node, receiver: call.receiver().ok_or("the call is incomplete")?, message: call.argument(0) })
    }

    /// From the end of the receiver to the end of the call.
    pub fn suffix(self) -> Span {
        self.receiver.span().after().to(self.node.span())
    }
}

/// The `Some(..)` call around `value` if the function or closure returns that, so that the `Option` can be returned whole.
pub(crate) fn returned_some(value: Node<'_>) -> Option<Call<'_>> {
    let (call, _) = value.passed_to().filter(|(call, _)| call.is_std("Option::Some"))?;
    value.enclosing_function()?.returned_values().contains(&call.node).then_some(call)
}

/// Whether the function's error is that of the unwrapped `Result`.
fn is_returned_as_it_is(unwrap: Unwrap<'_>) -> bool {
    propagation::result_at(unwrap.node).is_ok_and(|result| result.argument(1).same_as(unwrap.receiver.ty().argument(1)))
}

impl<'p> FixBuilder<'p> {
    /// Rewrites `unwrap` to hand the failure on. `message` is for an error that has to be made. Gives the fix's title.
    pub fn return_early(&mut self, unwrap: Unwrap<'p>, message: &str) -> Result<&'static str, Blocked> {
        setting::ensure_plain_code(unwrap.node)?;
        let ty = unwrap.receiver.ty();
        let carrier = match ty.def().filter(|def| def.origin() == "std").map(|def| def.path()) {
            Some("Option") => Carrier::Option,
            Some("Result") if is_returned_as_it_is(unwrap) => Carrier::Result(ty.argument(1)),
            Some("Result") => Carrier::Result(&Ty::Unknown),
            _ => return Err("the type of the unwrapped value is not known".into()),
        };
        if carrier == Carrier::Option && self.map_in_place(unwrap).is_some() {
            return Ok("Return `None` on failure");
        }
        let message = unwrap.message.map_or_else(|| format!("{message:?}"), |literal| literal.text().to_owned());
        match self.propagation(unwrap.node, carrier, &message) {
            Ok(suffix) => self.replace_unwrap(unwrap, suffix),
            Err(blocked) => return self.let_else(unwrap, carrier).ok_or(blocked).map(|()| "Return early on failure"),
        }
        Ok("Return the failure with `?`")
    }

    fn replace_unwrap(&mut self, unwrap: Unwrap<'p>, suffix: String) {
        let name = unwrap.node.name_node().unwrap_or(unwrap.node).span();
        let gap = self.program.text(unwrap.suffix().until(name));
        let call = Span { start: name.start - 1, ..unwrap.suffix() };
        match (gap.ends_with('.'), suffix.starts_with('.')) {
            // A method keeps its own line in a chain that is split over lines.
            (true, true) => self.replace(call, suffix),
            (true, false) if gap.contains('/') => {
                self.insert_after(unwrap.receiver.span(), suffix);
                self.remove(call);
            }
            _ => self.replace(unwrap.suffix(), suffix),
        }
    }

    /// `Some(option.unwrap().len())`, as the result, becomes `option.map(|value| value.len())`.
    fn map_in_place(&mut self, unwrap: Unwrap<'p>) -> Option<()> {
        let is_plain_link = |link: &Node<'_>| {
            link.kind() == METHOD_CALL_EXPR && link.arguments().next().is_none() && link.ty().pointee().is_none()
        };
        let whole = unwrap
            .node
            .parent()
            .filter(|link| is_plain_link(link) && matches!(unwrap.node.ty(), Ty::Ref(..)))
            .unwrap_or(unwrap.node);
        let some = returned_some(whole).filter(|some| some.node.ty().argument(0).same_as(whole.ty()))?;
        let rest = self.program.text(unwrap.node.span().after().to(whole.span()));
        self.remove(some.node.span().until(whole.span()));
        self.replace(
            unwrap.suffix().to(some.node.span()),
            if rest.is_empty() { String::new() } else { format!(".map(|value| value{})", rest.trim()) },
        );
        Some(())
    }

    /// `let value = option.unwrap();` becomes `let Some(value) = option else { return };`, where nothing is returned.
    fn let_else(&mut self, unwrap: Unwrap<'p>, carrier: Carrier<'_>) -> Option<()> {
        let statement = unwrap
            .node
            .parent()
            .filter(|parent| parent.kind() == LET_STMT && parent.written_type().is_none() && !parent.has(LET_ELSE))?;
        statement.enclosing_function().filter(|function| function.kind() == FN && function.return_type().is_none())?;
        let pattern = statement.pattern().filter(|_| {
            setting::allows_rust(self.program.owner(statement), 65) && !unwrap.receiver.text().ends_with('}')
        })?;
        self.insert_before(pattern.span(), if carrier == Carrier::Option { "Some(" } else { "Ok(" });
        self.insert_after(pattern.span(), ")");
        self.replace(unwrap.suffix(), " else { return }");
        Some(())
    }
}
