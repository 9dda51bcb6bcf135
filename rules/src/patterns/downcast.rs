//! A downcast, however it is spelled.

use unerase_analysis::{Call, Node, Span, Ty};

/// A body that downcasts holds one of these.
pub(crate) const WORDS: [&str; 3] = ["downcast", "downcast_ref", "downcast_mut"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// `is::<T>()`
    Test,
    Ref,
    Mut,
    /// `downcast::<T>()`, which gives a `Result`.
    Owned,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Downcast<'p> {
    pub call: Call<'p>,
    pub form: Form,
    /// The erased value.
    pub operand: Node<'p>,
    /// Written or inferred.
    pub target: &'p Ty,
}

impl<'p> Downcast<'p> {
    /// Takes the methods of `dyn Any` and `dyn Error`, and those that other types offer in the same shape.
    pub fn of(node: Node<'p>) -> Option<Downcast<'p>> {
        let call = node.call()?;
        let form = match call.name() {
            "is" => Form::Test,
            "downcast_ref" => Form::Ref,
            "downcast_mut" => Form::Mut,
            "downcast" => Form::Owned,
            _ => return None,
        };
        let (result, mut inputs) = (node.ty(), call.inputs());
        let has_shape = match call.def().filter(|def| def.item().is_some()) {
            Some(def) if !def.is_own() => true,
            Some(_) => {
                call.substitution().first().is_some_and(|(name, _)| name != "Self")
                    && (result.is_std("Option") || result.is_std("Result") || form == Form::Test)
            }
            None => call.callee.generic_arguments().count() == 1 || matches!(form, Form::Ref | Form::Mut),
        };
        let operand = inputs.next().filter(|_| has_shape && inputs.next().is_none())?;
        Some(Downcast { call, form, operand, target: call.type_argument(0) })
    }

    /// Those at or below `node`, with the `is` tests.
    pub fn all_in(node: Node<'p>) -> impl Iterator<Item = Downcast<'p>> {
        node.descendants().filter_map(Downcast::of)
    }

    pub fn node(self) -> Node<'p> {
        self.call.node
    }

    /// Where every rule reports it.
    pub fn span(self) -> Span {
        self.call.name_span()
    }

    /// The type in the turbofish.
    pub fn written_target(self) -> Option<Node<'p>> {
        self.call.callee.generic_arguments().next()
    }

    /// Whether it is surely a method of `dyn Any`, which finds exactly the type that was erased.
    pub fn is_of_any(self) -> bool {
        let own = self.call.self_type();
        self.call.is_from("std") && own.boxed().unwrap_or(own).is_dyn_any()
    }
}
