mod fix;
mod in_macros;

use crate::context::Context;
use crate::patterns::pointer_downcast::{Evidence, PointerDowncast};
use crate::{Finding, Level, Rule};
use rustc_hash::FxHashMap;
use unerase_analysis::{Call, Item};

pub(crate) static RULE: Rule = Rule {
    name: "forgeable-type-check",
    level: Level::Warning,
    summary: "a pointer cast that is guarded only by a method that safe code can override",
    explanation: "
The cast trusts the object to tell its own type. An implementor can override the method and name another type, with
no `unsafe` at all, and the behaviour is then undefined. `Any::type_id` cannot be overridden, because its one impl
covers every type.

A private token that the method only returns does not help: an implementor can get one by calling the method on
another object. The rule stays silent if the method takes such a token, if the trait is `unsafe` or sealed, and if a
blanket impl provides the method. In the body of a `macro_rules!`, it finds a `TypeId` test of a method of `self`.",
    fix: "
Makes `Any` a supertrait, asks it for the type, and removes the method if nothing else can use it. With Rust 1.86 or
later, the pointer casts become checked downcasts too. The fix is unsafe, because it changes the trait.",
    bad: "
use std::any::TypeId;

pub trait Plugin: 'static {
    fn concrete_id(&self) -> TypeId {
        TypeId::of::<Self>()
    }
}

impl dyn Plugin {
    pub fn get<T: Plugin>(&self) -> Option<&T> {
        if self.concrete_id() == TypeId::of::<T>() {
            Some(unsafe { &*(self as *const dyn Plugin as *const T) })
        } else {
            None
        }
    }
}",
    good: "
use std::any::Any;

pub trait Plugin: Any {}

impl dyn Plugin {
    pub fn get<T: Plugin>(&self) -> Option<&T> {
        (self as &dyn Any).downcast_ref::<T>()
    }
}",
    example_dependencies: &[],
    clippy: &[],
    check,
};

/// A cast, and the call that it trusts.
type Trusting<'p> = (PointerDowncast<'p>, Call<'p>);

fn check(cx: &Context<'_>) -> Vec<Finding> {
    let mut by_method: FxHashMap<Item<'_>, Vec<Trusting<'_>>> = FxHashMap::default();
    for (downcast, evidence) in PointerDowncast::all(cx) {
        if let Evidence::Forgeable(call, method) = evidence {
            by_method.entry(method).or_default().push((downcast, call));
        }
    }
    by_method.into_iter().flat_map(|(method, casts)| findings(method, &casts)).chain(in_macros::check(cx)).collect()
}

fn findings<'p>(method: Item<'p>, casts: &[Trusting<'p>]) -> Vec<Finding> {
    let fix = fix::with_any_as_supertrait(method, casts);
    let declaration = method.node().name_node().map_or(method.span(), |name| name.span());
    let finding = |(downcast, call): &Trusting<'p>| {
        let message =
            format!("the cast to `{}` trusts `{}`, which safe code can override", downcast.target, method.name());
        Finding::new(&RULE, downcast.span(), message)
            .label("undefined behaviour if an implementor names another type")
            .related(call.name_span(), "the type is tested here")
            .related(declaration, "any implementor can write this method")
            .help("make `Any` a supertrait, and ask it for the type")
            .fix(fix.clone())
    };
    casts.iter().map(finding).collect()
}
