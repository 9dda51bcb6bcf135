//! The few bodies in which a container can be taken for an `Any`.

use super::misuse::erases;
use crate::context::Context;
use unerase_analysis::{Item, ItemKind, Mutability, Ty};

/// What makes a box of an `Any` in the standard library and in tokio.
const BOXING: [&str; 8] = ["Box", "Rc", "Arc", "catch_unwind", "join", "into_panic", "try_into_panic", "thread"];

/// They name `Any`, or something that takes one or gives one for every type.
pub(super) fn candidates<'p>(cx: &Context<'p>) -> Vec<Item<'p>> {
    let mut names = vec!["Any"];
    let mut searched = 0;
    while let Some(name) = names.get(searched) {
        let aliases =
            cx.program.mentioning([name]).into_iter().filter(|item| item.kind() == ItemKind::Alias).map(Item::name);
        names.extend(aliases.filter(|alias| !names.contains(alias)).collect::<Vec<_>>());
        searched += 1;
    }
    let mut found = cx.mentioning(names.iter().chain(&["type_id", "panic_any"]));
    if !cx.program.mentioning(["downcast_rs"]).is_empty() {
        found.extend(cx.mentioning(["as_any", "as_any_mut"]));
    }
    let declarations = cx.program.mentioning(names.iter().chain(&["TypeId"]));
    let givers = declarations.iter().filter(|item| gives_any(**item)).map(|item| words_of_a_use(*item).0);
    let boxing = cx.mentioning(names.iter().copied().chain(BOXING));
    let giving = cx.mentioning(givers);
    let takers = declarations.into_iter().filter(|item| takes_any(*item) || is_blanket(*item));
    let mut uses: Vec<_> = takers.map(|item| (words_of_a_use(item), Need::of(item))).collect();
    uses.sort_by_key(|((name, through), need)| (*name, through.map(Item::id), *need));
    uses.dedup();
    for ((name, through), need) in uses {
        let mut users = cx.mentioning([name]);
        users.retain(|user| {
            let is_among = |items: &[Item<'_>]| items.binary_search_by_key(&user.id(), |item| item.id()).is_ok();
            need == Need::Nothing || is_among(&boxing) || need == Need::BoxedAny && is_among(&giving)
        });
        match through {
            Some(ty) => found.extend(cx.also_mentioning(users.clone(), [ty.name()]).into_iter().chain(
                users.into_iter().filter(|user| user.container().is_some_and(|it| it.ty().def() == Some(&ty.def()))),
            )),
            None => found.extend(users),
        }
    }
    found.sort_by_key(|item| item.id());
    found.dedup();
    found
}

/// The name by which code uses `item`. `new` and its kin are everywhere, so with them comes the type that they are
/// called through.
fn words_of_a_use(item: Item<'_>) -> (&str, Option<Item<'_>>) {
    let owner = item.parent().filter(|_| item.name().is_empty()).unwrap_or(item);
    let container = item.container().filter(|_| !item.signature().has_self);
    (owner.name(), container.and_then(|container| item.program().item_of(container.ty().def()?)))
}

fn holds_any(ty: &Ty) -> bool {
    ty.any(&mut Ty::is_dyn_any)
}

fn takes_any(item: Item<'_>) -> bool {
    match item.kind() {
        ItemKind::Function => {
            let signature = item.signature();
            let is_erased = |parameter: &Ty| {
                matches!(parameter, Ty::Parameter(_)) && item.body().is_some_and(|body| erases(body, parameter))
            };
            let mut parameters = signature.parameters.iter().skip(usize::from(signature.has_self));
            parameters.any(|parameter| holds_any(parameter) || is_erased(parameter.without_refs()))
                || signature.bounds.iter().any(|(_, bound)| bound.as_function().as_ref().is_some_and(holds_any))
                || has_room_for_any(item.ty())
        }
        ItemKind::Field | ItemKind::Static => holds_any(item.ty()),
        _ => false,
    }
}

/// Whether code can get an `Any` out of it, as a result or in a callback.
fn gives_any(item: Item<'_>) -> bool {
    let callbacks = item.signature().bounds.iter().filter_map(|(_, bound)| bound.as_function());
    let is_callback = |ty: &Ty| ty.any(&mut |part| matches!(part, Ty::Opaque(_) | Ty::Function(_)));
    let mut given = callbacks.chain(item.signature().parameters.iter().filter(|ty| is_callback(ty)).cloned());
    holds_any(item.ty()) || given.any(|ty| holds_any(&ty))
}

/// What code must have, besides the name of something that takes an `Any`, to give it a container by mistake.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    /// It borrows an `Any`, and any container will do.
    Nothing,
    /// It erases a value of any type, which must be a box of an `Any` already.
    BoxedAny,
    /// It takes a box, so the code must make a second one.
    NewBox,
}

impl Need {
    fn of(item: Item<'_>) -> Need {
        let signature = item.signature();
        let parameters = &signature.parameters[usize::from(signature.has_self)..];
        let borrows_any = |ty: &Ty| ty.any(&mut |part| matches!(part, Ty::Ref(_, inner) if inner.is_dyn_any()));
        let mut callbacks = signature.bounds.iter().filter_map(|(_, bound)| bound.as_function());
        match () {
            () if is_blanket(item) || parameters.iter().chain([item.ty()]).any(borrows_any) => Need::Nothing,
            () if callbacks.any(|ty| borrows_any(&ty)) => Need::Nothing,
            () if parameters.iter().any(|ty| matches!(ty.without_refs(), Ty::Parameter(_))) => Need::BoxedAny,
            () => Need::NewBox,
        }
    }
}

/// Whether an `Any` can be put into a value of this type, as it can into a `Vec` of them.
fn has_room_for_any(ty: &Ty) -> bool {
    match ty {
        _ if ty.is_std("Option") || ty.is_std("Result") => ty.arguments().iter().any(has_room_for_any),
        _ if ty.pointee().is_some_and(Ty::is_dyn_any) => false,
        Ty::Ref(Mutability::Shared, inner) => has_room_for_any(inner),
        _ => holds_any(ty),
    }
}

/// Whether it is a method such as `as_any`, of a trait that every type has.
fn is_blanket(item: Item<'_>) -> bool {
    let in_trait = item.container().filter(|container| container.kind() == ItemKind::Trait);
    let is_for_all = |block: &Item<'_>| matches!(block.ty(), Ty::Parameter(_));
    in_trait.is_some_and(|declaration| {
        (holds_any(item.ty()) || item.ty().is_std("TypeId")) && declaration.implementations().iter().any(is_for_all)
    })
}
