//! The ways in which a container stands in for its contents.

use crate::patterns::downcast::Downcast;
use crate::patterns::fate::{self, Fate};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Local, Node, Program, Ty};

#[derive(Clone, Copy)]
pub(super) enum Kind<'p> {
    /// `&boxed` as a `&dyn Any`.
    Coerced,
    /// `boxed.type_id()`, or a blanket `boxed.as_any()`.
    Asked(Call<'p>),
    /// `Box::new(boxed)` as a `Box<dyn Any>`.
    BoxedTwice,
    /// `boxed` as the `T` of a function that erases its `T: Any`.
    Generic,
}

pub(super) struct Misuse<'p> {
    pub kind: Kind<'p>,
    pub node: Node<'p>,
    /// A pointer to a trait object.
    pub container: &'p Ty,
}

fn holds_object(ty: &Ty) -> bool {
    matches!(ty.boxed(), Some(Ty::Dyn(_)))
}

impl<'p> Misuse<'p> {
    pub fn of(item: Item<'p>, node: Node<'p>) -> Option<Misuse<'p>> {
        let (kind, container) = coerced(node).or_else(|| asked(item, node.call()?)).or_else(|| generic(item, node))?;
        Some(Misuse { kind, node, container })
    }

    pub fn object(&self) -> &'p Ty {
        self.container.pointee().unwrap_or(self.container)
    }

    /// The expression that is, or borrows, the container.
    pub fn value(&self) -> Node<'p> {
        let inner = match self.kind {
            Kind::Asked(call) => call.receiver(),
            Kind::BoxedTwice => self.node.call().and_then(|call| call.argument(0)),
            Kind::Coerced | Kind::Generic => None,
        };
        inner.unwrap_or(self.node)
    }

    /// Whether the code counts on the contents being hidden, as a test of this very behaviour does.
    pub fn is_expected(&self, program: &'p Program) -> bool {
        let around = self.node.ancestors().take_while(|outer| !matches!(outer.kind(), BLOCK_EXPR | CLOSURE_EXPR));
        let bound =
            self.node.parent().filter(|parent| parent.kind() == LET_STMT).and_then(Node::pattern).and_then(Node::local);
        let downcasts =
            bound.into_iter().flat_map(Local::uses).filter_map(|used| Downcast::of(used.chained_call()?.node));
        let asserts_failure = |node: Node<'p>| {
            let fate = if *node.ty() == Ty::BOOL { fate::of_condition(node) } else { Fate::of(program, node) };
            node.is_std_macro(&["assert_ne"]) || node.call().is_some() && fate == Fate::Expected && is_asserted(node)
        };
        Fate::should_panic(program, self.node) || around.chain(downcasts.map(Downcast::node)).any(asserts_failure)
    }
}

fn is_asserted(node: Node<'_>) -> bool {
    node.ancestors().any(|outer| outer.is_std_macro(&["assert", "assert_eq", "debug_assert"]))
}

fn coerced(node: Node<'_>) -> Option<(Kind<'_>, &Ty)> {
    let target = node.coerced_to().filter(|target| target.pointee().is_some_and(Ty::is_dyn_any))?;
    let container = node.ty().pointee()?;
    match (node.ty(), target) {
        // A wrapper's own `as_any` means to give the wrapper.
        (Ty::Ref(..), Ty::Ref(..)) if node.local().is_some_and(|local| local.declaration.kind() == SELF_PARAM) => None,
        (Ty::Ref(..), Ty::Ref(..)) if holds_object(container) || container.pointee().is_some_and(Ty::is_dyn_any) => {
            Some((Kind::Coerced, container))
        }
        (boxed, _) if boxed.boxed().is_some() && container.boxed().is_some_and(Ty::is_dyn_any) => {
            Some((Kind::BoxedTwice, container))
        }
        _ => None,
    }
}

fn asked<'p>(item: Item<'p>, call: Call<'p>) -> Option<(Kind<'p>, &'p Ty)> {
    if call.def().is_none() && matches!(call.name(), "as_any" | "as_any_mut") {
        // The `downcast-rs` crate has the same blanket impl.
        let is_imported = item.resolve_type_name("Downcast").is_some_and(|def| def.origin() == "downcast_rs");
        return Some((Kind::Asked(call), call.receiver()?.ty().without_refs()))
            .filter(|(_, container)| is_imported && holds_object(container));
    }
    let container = Some(call.self_type()).filter(|ty| holds_object(ty))?;
    (call.is_std("Any::type_id") || is_blanket_as_any(item, call, container)).then_some((Kind::Asked(call), container))
}

fn is_blanket_as_any(item: Item<'_>, call: Call<'_>, container: &Ty) -> bool {
    let Some(method) = call.def().filter(|def| def.is_own()).and_then(|def| item.program().item_of(def)) else {
        return false;
    };
    let borrows_self = matches!(method.signature().parameters.first(), Some(Ty::Ref(..)));
    let gives_any = method.ty().pointee().is_some_and(Ty::is_dyn_any) || method.ty().is_std("TypeId");
    let Some(declaration) = method.container().filter(|_| borrows_self && gives_any) else { return false };
    let implementations = declaration.implementations();
    // The impl is for the container only if the object has what it asks for.
    let inherited = item.bounds_of(container.argument(0));
    let is_met = |name: &str| {
        matches!(name, "Any" | "Sized" | "Unpin")
            || inherited.iter().any(|bound| bound.def.name() == name) && !(container.is_std("Rc") && name != "Debug")
    };
    let applies = |block: &Item<'_>| {
        matches!(block.ty(), Ty::Parameter(_))
            && block.signature().bounds.iter().all(|(_, bound)| !bound.def.is_own() && is_met(bound.def.name()))
    };
    implementations.iter().any(applies)
}

fn generic<'p>(item: Item<'p>, node: Node<'p>) -> Option<(Kind<'p>, &'p Ty)> {
    let container = Some(node.ty().without_refs())
        .filter(|ty| ty.boxed().is_some_and(Ty::is_dyn_any) && unerase_analysis::is_expression(node.kind()))?;
    let (call, position) = node.passed_to().filter(|(call, _)| call.receiver() != Some(node))?;
    if call.name() == "panic_any" && call.is_from("std") {
        return Some((Kind::Generic, container));
    }
    let function = item.program().item_of(call.def().filter(|def| def.is_own())?)?;
    let parameter = function.signature().parameters.get(position)?.without_refs();
    let is_container = matches!(parameter, Ty::Parameter(_)) && parameter.substitute(call.substitution()) == *container;
    let body = is_container.then(|| function.body())??;
    erases(body, parameter).then_some((Kind::Generic, container))
}

/// Whether `body` turns a value of the type into a `dyn Any`.
pub(super) fn erases(body: Node<'_>, ty: &Ty) -> bool {
    body.descendants().any(|node| {
        node.ty().pointee() == Some(ty) && node.coerced_to().and_then(Ty::pointee).is_some_and(Ty::is_dyn_any)
    })
}
