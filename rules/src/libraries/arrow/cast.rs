//! A cast of an array to a concrete type, however it is spelled.

use super::kinds::Kinds;
use super::target::Target;
use super::{LIBRARY, macros, names};
use crate::patterns::downcast::{Downcast, Form};
use crate::patterns::fate::Fate;
use crate::patterns::upstream::upstream;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Node, Place, Program, Span, Ty};

#[derive(Clone, Debug)]
pub(super) struct Cast<'p> {
    pub node: Node<'p>,
    /// Where it is reported.
    pub span: Span,
    pub operand: Node<'p>,
    pub array: Option<Place<'p>>,
    pub target: Target,
    /// The arrays for which it may succeed.
    pub kinds: Kinds,
    pub spelling: Spelling<'p>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Spelling<'p> {
    /// `downcast_ref::<T>()`, or a macro that is given `T`.
    Typed(Option<Node<'p>>),
    /// A method of `AsArray`.
    Method(Call<'p>),
    Function(Call<'p>),
    /// `Int32Array::from(array.to_data())`.
    Rebuilt,
    /// A call of the program's own function, which casts at `inner`.
    Helper {
        inner: Span,
        fate: Fate<'p>,
        /// It casts what it finds in the operand, such as a dictionary's values.
        is_of_a_part: bool,
    },
}

impl<'p> Cast<'p> {
    pub fn of(program: &'p Program, node: Node<'p>) -> Option<Cast<'p>> {
        let (span, operand, target, spelling) = match node.call() {
            Some(call) if call.name() == "from" => {
                let (operand, target) = rebuilt(call)?;
                (call.callee.span(), operand, target, Spelling::Rebuilt)
            }
            Some(call) => {
                let (target, spelling) = called(call)?;
                (call.name_span(), call.inputs().next()?, target, spelling)
            }
            None => {
                let (operand, written) = macros::cast_by(program, node)?;
                let target = Target::of(&program.owner(node).lower(written), Some(written));
                (written.span(), operand, target, Spelling::Typed(Some(written)))
            }
        };
        let kinds = target.kinds()?;
        Some(Cast { node, span, operand, array: program.place(operand), target, kinds, spelling })
    }

    pub fn fate(&self, program: &'p Program) -> Fate<'p> {
        match (self.spelling, Fate::of(program, self.node)) {
            (_, Fate::Expected) => Fate::Expected,
            (Spelling::Method(call), _) if !call.name().ends_with("_opt") => Fate::Panics(self.node),
            (Spelling::Rebuilt, _) => Fate::Panics(self.node),
            (Spelling::Helper { fate: Fate::Passed, .. }, outer) => outer,
            (Spelling::Helper { fate, .. }, _) | (_, fate) => fate,
        }
    }

    /// Whether a failure may only be a step on the way to another type.
    pub fn may_be_a_probe(&self, program: &'p Program) -> bool {
        let is_asked = self.node.wrapped().parent().is_some_and(|parent| parent.kind() == TRY_EXPR);
        match self.fate(program) {
            Fate::Panics(_) => false,
            Fate::Passed => !is_asked && !matches!(self.spelling, Spelling::Function(_)),
            Fate::Handled | Fate::Expected => true,
        }
    }

    /// Whether both cast one array; or arrays that each of their arms gets in the same way.
    pub fn has_operand_of(&self, other: &Cast<'p>) -> bool {
        let source = |cast: &Cast<'p>| {
            let operand = cast.operand.without_borrows();
            let array = operand.call().filter(|call| call.name() == "as_any").and_then(Call::receiver);
            let array = array.unwrap_or(operand).without_borrows();
            let pattern = array.local().and_then(|local| local.declaration.parent());
            let source = pattern.filter(|pattern| pattern.kind() == TUPLE_STRUCT_PAT).unwrap_or(array.origin());
            source.words().into_iter().filter(|word| *word != ",")
        };
        // The same words may name another array, which one arm has converted.
        let steps = |cast: &Cast<'p>| {
            upstream(cast.operand).filter_map(Node::call).map(Call::name).filter(|name| !name.starts_with("as_"))
        };
        let is_whole = |cast: &Cast<'p>| !matches!(cast.spelling, Spelling::Helper { is_of_a_part: true, .. });
        self.array.is_some() && self.array == other.array
            || is_whole(self) && is_whole(other) && source(self).eq(source(other)) && steps(self).eq(steps(other))
    }
}

/// Other arrays than these do not check the type of their data in every version, so it may be another on purpose.
fn rebuilt(call: Call<'_>) -> Option<(Node<'_>, Target)> {
    let data = call.argument(0)?.peeled().call().filter(|data| names::DATA_METHODS.contains(&data.name()))?;
    let is_foreign = data.def().is_some_and(|def| def.item().is_some() && def.origin() != LIBRARY);
    let target = Target::of(call.self_type(), None);
    let checking = Kinds::PRIMITIVE | Kinds::of_variants(&["Boolean", "Utf8", "LargeUtf8", "Binary", "LargeBinary"]);
    (!is_foreign && (target.kinds()? - checking).is_empty()).then_some((data.receiver()?, target))
}

fn called(call: Call<'_>) -> Option<(Target, Spelling<'_>)> {
    let (name, written) = (call.name(), call.callee.generic_arguments().next());
    let argument = || Target::of(call.type_argument(0), written);
    if let Some(downcast) = Downcast::of(call.node) {
        let is_of_an_array = !matches!(downcast.target, Ty::Parameter(_))
            || downcast.operand.origin().call().is_some_and(|call| call.is_from(LIBRARY));
        return (downcast.form != Form::Test && is_of_an_array).then(|| (argument(), Spelling::Typed(written)));
    }
    let is_foreign = call.def().is_some_and(|def| def.item().is_some() && def.origin() != LIBRARY);
    if is_foreign || !name.starts_with("as_") && name != "downcast_array" || call.inputs().count() != 1 {
        return None;
    }
    if call.receiver().is_none() {
        let target = match name {
            "downcast_array" => argument(),
            _ => Target::named(names::FUNCTIONS.get(name)?).holding(argument()),
        };
        return Some((target, Spelling::Function(call)));
    }
    let (_, array) = names::METHODS.iter().find(|(method, _)| *method == name.trim_end_matches("_opt"))?;
    // Other types have an `as_bytes` or `as_string` too, but none that takes a type.
    let is_arrows = call.def().is_some_and(|def| def.owner() == "AsArray" || def.is_own() && def.owner() == "ArrayRef")
        || written.is_some()
        || call.def().is_none() && !array.starts_with("Generic") && *array != "PrimitiveArray"
        || call.self_type().dyn_trait().is_some_and(|bound| bound.def.is(LIBRARY, "Array"));
    is_arrows.then(|| (Target::named(array).holding(argument()), Spelling::Method(call)))
}
