//! Guards that say what type an erased value, or a type parameter, has.

use super::downcast::{Downcast, Form};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Guard, Local, Node, Program, Test, Ty, Visibility};

pub(crate) struct TypeTest<'p> {
    pub guard: Guard<'p>,
    pub subject: Subject<'p>,
    /// The type that the subject has.
    pub ty: Ty,
}

pub(crate) enum Subject<'p> {
    /// A value, and the call that asked it: `is`, a downcast, or a method that gives its `TypeId`.
    Value(Node<'p>, Call<'p>),
    /// `TypeId::of::<T>()`
    Type(Ty),
    /// A `TypeId` that was kept somewhere, such as in a field.
    Stored,
}

impl<'p> TypeTest<'p> {
    /// The tests that are known to have passed when `node` is reached.
    pub fn around(program: &'p Program, node: Node<'p>) -> Vec<TypeTest<'p>> {
        program.guards(node).into_iter().filter_map(TypeTest::of).collect()
    }

    pub fn of(guard: Guard<'p>) -> Option<TypeTest<'p>> {
        let by_downcast = |downcast: Downcast<'p>| (Subject::Value(downcast.operand, downcast.call), downcast.target);
        let succeeded = |value: Node<'p>| {
            Downcast::of(value.without_borrows().origin())
                .filter(|downcast| downcast.form != Form::Test)
                .map(by_downcast)
        };
        let (subject, ty) = match guard.test {
            Test::Holds(condition, true) if condition.kind() == TRY_EXPR => succeeded(condition.expression()?)?,
            Test::Holds(condition, holds) => match (condition.call()?.name(), holds) {
                ("is_some" | "is_ok" | "is_some_and", true) | ("is_none" | "is_err", false) => {
                    succeeded(condition.call()?.receiver()?)?
                }
                (_, true) => by_downcast(Downcast::of(condition)?),
                _ => return None,
            },
            Test::Matches { value, pattern, holds: true }
                if pattern.def().is_some_and(|def| matches!(def.name(), "Some" | "Ok")) =>
            {
                succeeded(value)?
            }
            Test::Compare(left, EQ2, right) => {
                let (other, ty) = [(left, right), (right, left)]
                    .into_iter()
                    .filter_map(|(other, id)| Some((other, type_of_id(id)?)))
                    .min_by_key(|(_, ty)| ty.is_generic())?;
                (subject_of_id(&guard, other), ty)
            }
            _ => return None,
        };
        Some(TypeTest { ty: guard.ty(ty), subject, guard })
    }

    /// Whether it tested the value that `used` stands for, unchanged since.
    pub fn is_about(&self, used: Node<'p>) -> bool {
        matches!(self.subject, Subject::Value(tested, _) if self.guard.is_about(tested, used))
    }
}

/// Whether `value` is a parameter of a public function, and a release build reaches `node` with no test at all.
pub(crate) fn is_open_in_release<'p>(program: &'p Program, value: Node<'p>, node: Node<'p>) -> bool {
    let parameter = value.without_borrows().local().filter(|local| local.changes().next().is_none());
    let is_debug_only = |guard: &Guard<'_>| {
        let mut around = std::iter::once(guard.at).chain(guard.at.ancestors());
        around.any(|outer| outer.is_std_macro(&["debug_assert", "debug_assert_eq", "debug_assert_ne"]))
    };
    parameter.and_then(Local::parameter).is_some_and(|(function, _)| function.kind() == FN)
        && program.owner(node).visibility() == Visibility::Public
        && program.guards(node).iter().all(is_debug_only)
}

/// The `T` of `TypeId::of::<T>()`.
pub(crate) fn type_of_id(node: Node<'_>) -> Option<&Ty> {
    node.without_borrows().origin().call().filter(|call| call.is_std("TypeId::of")).map(|call| call.type_argument(0))
}

fn subject_of_id<'p>(guard: &Guard<'p>, id: Node<'p>) -> Subject<'p> {
    if let Some(ty) = type_of_id(id) {
        return Subject::Type(guard.ty(ty));
    }
    // In `match value.type_id() { id if id == .. }`, the binding stands for the scrutinee.
    let id = id.without_borrows().origin();
    let arm = id.local().and_then(|local| local.declaration.parent()).filter(|parent| parent.kind() == MATCH_ARM);
    let id = arm.and_then(|arm| arm.ancestors().nth(1)?.expression()).map_or(id, Node::origin);
    let asked = id.call().and_then(|call| Some(Subject::Value(call.inputs().next()?, call)));
    type_of_id(id).map(|ty| Subject::Type(guard.ty(ty))).or(asked).unwrap_or(Subject::Stored)
}
