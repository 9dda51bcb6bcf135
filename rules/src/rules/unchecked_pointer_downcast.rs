use crate::context::Context;
use crate::fixing::{FixBuilder, checked_downcast};
use crate::patterns::pointer_downcast::{Evidence, PointerDowncast};
use crate::{Blocked, Finding, Fix, Level, Rule, Safety};
use unerase_analysis::Program;

pub(crate) static RULE: Rule = Rule {
    name: "unchecked-pointer-downcast",
    level: Level::Warning,
    summary: "safe code that casts a trait object to a concrete type and uses it, with no test of its type",
    explanation: "
A pointer cast from `dyn Trait` to a concrete type throws the vtable away and checks nothing. In a safe function, any
caller can pass an object of another type, and the behaviour is then undefined. The same goes for `downcast_unchecked`,
and for a call of an `unsafe fn` that makes the cast. A `debug_assert!` is no test of a public function's parameter.

The rule stays silent after a test of the object's type, in an `unsafe fn`, in a map that is keyed by `TypeId`, and
where the pointer is only compared or passed on. A test that an implementor can forge is reported by
`forgeable-type-check`.",
    fix: "
Uses the checked downcast of `dyn Any`, and removes an `unsafe` that is no longer needed. The trait must be `Any` or
have it as a supertrait, and the type must be `'static`. The fix is unsafe, because it adds a check that can fail.",
    bad: "
use std::any::Any;

pub fn get<T: Any>(value: &dyn Any) -> Option<&T> {
    Some(unsafe { &*(value as *const dyn Any as *const T) })
}",
    good: "
use std::any::Any;

pub fn get<T: Any>(value: &dyn Any) -> Option<&T> {
    value.downcast_ref::<T>()
}",
    example_dependencies: &[],
    clippy: &[],
    check,
};

fn check(cx: &Context<'_>) -> Vec<Finding> {
    let untested = PointerDowncast::all(cx).into_iter().filter(|(_, evidence)| matches!(evidence, Evidence::Missing));
    untested.map(|(downcast, _)| finding(cx.program, downcast)).collect()
}

fn finding<'p>(program: &'p Program, downcast: PointerDowncast<'p>) -> Finding {
    let PointerDowncast { erased, target, .. } = downcast;
    let message = format!("`{erased}` is taken for `{target}` with no test of its type");
    let finding = Finding::new(&RULE, downcast.span(), message)
        .label("undefined behaviour if the object has another type")
        .help("use the checked downcast of `dyn Any`, or make the function `unsafe`")
        .fix(fix(program, downcast));
    if downcast.used.contains(downcast.conversion) {
        finding
    } else {
        finding.related(downcast.used.span(), "the pointer is used here")
    }
}

fn fix<'p>(program: &'p Program, downcast: PointerDowncast<'p>) -> Result<Fix, Blocked> {
    let item = program.owner(downcast.used);
    if !item.bounds_of(downcast.erased).iter().any(|bound| bound.def.is_std("Any")) {
        return Err(format!("`{}` does not have `Any` as a supertrait", downcast.erased).into());
    }
    if !checked_downcast::is_static(item, downcast.target, None) {
        return Err(format!("`{}` is not known to be `'static`", downcast.target).into());
    }
    let mut fix = FixBuilder::new(program);
    fix.replace_pointer_downcast(downcast)?;
    fix.finish("Use the checked downcast", Safety::Unsafe)
}
