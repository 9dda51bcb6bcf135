//! What the code knows of an object's type before it casts it, and whether safe code could have lied.

use super::PointerDowncast;
use crate::patterns::type_test::{Subject, TypeTest, is_open_in_release, type_of_id};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Constant, Guard, Item, ItemKind, Node, Program, Test, Ty, Visibility};

#[derive(Clone, Copy)]
pub(crate) enum Evidence<'p> {
    Missing,
    /// The only test is this call of a trait's method, which any implementor can write as it likes.
    Forgeable(Call<'p>, Item<'p>),
    /// A test that cannot be forged, or something else that the code may rightly rely on.
    Trusted,
}

impl<'p> Evidence<'p> {
    pub(super) fn of(program: &'p Program, downcast: PointerDowncast<'p>) -> Evidence<'p> {
        let mut strongest = Evidence::Missing;
        let is_open = is_open_in_release(program, downcast.object, downcast.used);
        for guard in program.guards(downcast.used).into_iter().filter(|_| !is_open) {
            match Evidence::in_guard(program, downcast, &guard) {
                Evidence::Trusted => return Evidence::Trusted,
                Evidence::Missing => {}
                forgeable => strongest = forgeable,
            }
        }
        let is_implied = || is_keyed_by_type(downcast) || is_kept_by_owner(program, downcast) || was_concrete(downcast);
        if matches!(strongest, Evidence::Missing) && is_implied() { Evidence::Trusted } else { strongest }
    }

    fn in_guard(program: &'p Program, downcast: PointerDowncast<'p>, guard: &Guard<'p>) -> Evidence<'p> {
        let is_object = |tested: Node<'p>| {
            let place = program.place(downcast.object);
            // The test may come after the pointer is made, and before it is used.
            place.is_some_and(|place| guard.is_about_place(tested, &place, downcast.object))
        };
        let test = TypeTest::of(guard.clone());
        if test.as_ref().is_some_and(|test| is_other_type(test, downcast.target)) {
            return Evidence::Missing;
        }
        let asked = calls_in(guard).into_iter().find(|call| {
            let method = call.def().and_then(|def| program.item_of(def)).filter(|method| method.is_own());
            method.is_some_and(|method| method.container().is_some_and(|owner| owner.kind() == ItemKind::Trait))
                && call.inputs().next().is_some_and(is_object)
                && !downcast.object.origin().contains(call.node)
                && (test.is_some() || tells_type(program, guard, *call, downcast.target))
        });
        if let Some((call, method)) = asked.and_then(|call| Some((call, program.item_of(call.def()?)?))) {
            let is_forgeable = can_be_overridden(method, downcast.erased);
            return if is_forgeable { Evidence::Forgeable(call, method) } else { Evidence::Trusted };
        }
        let is_unseen =
            |call: &Call<'p>| call.def().is_none_or(|def| def.item().is_none()) && call.inputs().any(is_object);
        let is_trusted = match test.map(|test| test.subject) {
            // An own `is` method is looked into, and gives a guard of its own.
            Some(Subject::Value(_, call)) if call.name() == "is" && is_looked_into(program, call) => false,
            Some(Subject::Value(tested, _)) => is_object(tested) || erased_elsewhere(tested),
            Some(Subject::Stored | Subject::Type(_)) => true,
            None => calls_in(guard).iter().any(is_unseen),
        };
        if is_trusted { Evidence::Trusted } else { Evidence::Missing }
    }
}

fn is_other_type(test: &TypeTest<'_>, target: &Ty) -> bool {
    let are_two_parameters = matches!((&test.ty, target), (Ty::Parameter(a), Ty::Parameter(b)) if a != b);
    matches!(test.subject, Subject::Value(..)) && (test.ty.differs_from(target) || are_two_parameters)
}

/// Whether the tested value is no trait object itself, but something that keeps the type of one.
fn erased_elsewhere(tested: Node<'_>) -> bool {
    super::erased_in(tested.ty()).is_none()
}

fn is_looked_into(program: &Program, call: Call<'_>) -> bool {
    let body = call.def().and_then(|def| program.item_of(def)).and_then(Item::body);
    let result = body.and_then(Node::expression).filter(|block| block.statements().count() < 4).and_then(Node::tail);
    result.is_some_and(|result| result.operator() == Some(EQ2) || result.name() == "is")
}

/// The calls that a test is made of, also those whose result went through a local.
fn calls_in<'p>(guard: &Guard<'p>) -> Vec<Call<'p>> {
    let sides = match guard.test {
        Test::Compare(left, EQ2, right) => vec![left, right],
        Test::Holds(value, true) | Test::Matches { value, holds: true, .. } => vec![value],
        _ => Vec::new(),
    };
    let source = |node: Node<'p>| {
        let binder =
            node.local().and_then(|local| local.declaration.ancestors().find(|outer| outer.kind() != TUPLE_PAT));
        binder.filter(|binder| binder.kind() == LET_STMT).and_then(Node::expression).unwrap_or(node)
    };
    let locals = |side: Node<'p>| side.descendants_of(PATH_EXPR).map(source).chain([side]);
    sides.into_iter().flat_map(locals).flat_map(Node::calls).collect()
}

/// Whether a method's answer stands for the type: a tag that is compared, or a `true` that the target's impl gives.
fn tells_type(program: &Program, guard: &Guard<'_>, call: Call<'_>, target: &Ty) -> bool {
    let says_yes = |method: Item<'_>| {
        let result = method.body().and_then(Node::expression);
        result.is_some_and(|result| program.constant(result) == Some(Constant::Bool(true)))
    };
    let is_tag = || {
        call.node.ty().any(&mut |part| part.is_std("TypeId")) || {
            let overrides = program.impls_for(target).flat_map(|block| block.children_named(call.name()));
            let mut results = overrides.filter_map(|method| method.body()?.expression());
            results.any(|result| program.constant(result).is_some()) || !matches!(target, Ty::Named(..))
        }
    };
    match guard.test {
        Test::Holds(..) => {
            call.arguments().chain([call.node]).any(|part| part.ty().without_refs().is_std("TypeId"))
                || program.impls_for(target).flat_map(|block| block.children_named(call.name())).any(says_yes)
        }
        _ => is_tag() || call.node.ty().is_text(),
    }
}

fn can_be_overridden(method: Item<'_>, erased: &Ty) -> bool {
    let program = method.program();
    let (Some(declarer), Some(object)) =
        (method.container(), erased.dyn_trait().and_then(|bound| program.item_of(&bound.def)))
    else {
        return false;
    };
    let has_blanket =
        |declared: Item<'_>| declared.implementations().iter().any(|block| matches!(block.ty(), Ty::Parameter(_)));
    let is_token = |ty: &Ty| {
        let token = ty.without_refs().def().and_then(|def| program.item_of(def)).filter(|token| token.is_own());
        token.is_some_and(|token| is_hidden(token, object) || token.fields().any(|field| is_hidden(field, object)))
    };
    let is_sealed = method
        .bounds_of(erased)
        .iter()
        .filter_map(|bound| program.item_of(&bound.def))
        .any(|required| required.is_own() && is_hidden(required, object) && !has_blanket(required));
    !declarer.node().has(UNSAFE_KW)
        && !object.node().has(UNSAFE_KW)
        && !is_sealed
        && !has_blanket(declarer)
        && !method.signature().parameters.iter().skip(1).any(is_token)
}

/// Whether some code that can name `public` cannot name `item`.
fn is_hidden(item: Item<'_>, public: Item<'_>) -> bool {
    let is_closed =
        |step: Item<'_>| step.visibility() != Visibility::Public && step.visibility() != public.visibility();
    let is_shared = |module: &Item<'_>| public.ancestors().any(|outer| outer == *module);
    let is_reexported = || {
        let mut mentions = item.program().mentioning([item.name()]).into_iter();
        mentions.any(|other| other.kind() == ItemKind::Import && other.visibility() == Visibility::Public)
    };
    let mut modules =
        item.ancestors().filter(|outer| outer.kind() == ItemKind::Module).take_while(|outer| !is_shared(outer));
    is_closed(item) || modules.any(|module| module.visibility() != Visibility::Public) && !is_reexported()
}

/// Whether the function looks something up by the target's `TypeId`, as a map of types does.
fn is_keyed_by_type(downcast: PointerDowncast<'_>) -> bool {
    let body = downcast.used.ancestors().last().unwrap_or(downcast.used);
    let is_key = |id: &Node<'_>| {
        let passed = id.parent().filter(|parent| parent.kind() == REF_EXPR).unwrap_or(*id);
        passed.parent().is_some_and(|parent| matches!(parent.kind(), ARG_LIST | INDEX_EXPR))
    };
    let mut ids = body.descendants().filter(|node| node.ty().is_std("TypeId")).filter(is_key);
    ids.any(|id| type_of_id(id).is_some_and(|ty| !ty.differs_from(downcast.target)))
}

/// Whether the object is a field of something that has the target among its own type arguments.
fn is_kept_by_owner(program: &Program, downcast: PointerDowncast<'_>) -> bool {
    let is_typed_owner = |owner: Node<'_>| {
        let ty = owner.ty().without_refs();
        ty.def().is_some_and(|def| program.item_of(def).is_some_and(Item::is_own))
            && ty.arguments().contains(downcast.target)
    };
    downcast.object.origin().descendants_of(FIELD_EXPR).filter_map(Node::expression).any(is_typed_owner)
}

/// Whether the object was made from a value of the target type in this very function.
fn was_concrete(downcast: PointerDowncast<'_>) -> bool {
    let inner = |node: &Node<'_>| node.kind() == CAST_EXPR || node.name() == "as_ref" || node.name() == "as_mut";
    let mut steps = std::iter::successors(Some(downcast.object), |node| {
        let node = node.without_borrows();
        if inner(&node) { node.expression() } else { node.local()?.initializer().filter(|_| !is_assigned(node)) }
    });
    steps.any(|step| step.ty().pointee().is_some_and(|ty| ty.same_as(downcast.target)) || holds(step, downcast.target))
}

fn is_assigned(node: Node<'_>) -> bool {
    node.local().is_some_and(|local| local.changes().any(|change| change.parent().is_some_and(Node::is_assignment)))
}

fn holds(boxed: Node<'_>, target: &Ty) -> bool {
    let contents =
        boxed.call().filter(|call| call.is_from("std") && call.name() == "new").and_then(|call| call.argument(0));
    contents.is_some_and(|contents| contents.ty().same_as(target))
}
