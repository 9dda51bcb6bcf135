//! A callback whose argument is erased: its own user data, or an event that every handler downcasts.

mod capture;
mod handlers;
mod merging;
mod openings;
mod pair;
mod passing;
mod registration;
mod spread;
mod uses;
mod variables;

use crate::context::Context;
use crate::patterns::carrier::words_for_any;
use crate::{Finding, Level, Rule};
use handlers::Registration;
use pair::Pair;
use passing::Passing;
use uses::Uses;

pub(crate) static RULE: Rule = Rule {
    name: "erased-callback",
    level: Level::Hint,
    summary: "a callback that is stored or passed with `Any` user data, or handlers that each downcast their argument",
    explanation: "\
A function that is stored beside its `dyn Any` data is a closure built by hand, and nothing checks that the two belong
together. A real closure captures the data with its type.

Where handlers take a `dyn Any` and begin by downcasting it, each one repeats the same unchecked step. A generic
registration makes that downcast once, and takes handlers that name their type.

Generic code that makes both the function and the data from one type parameter is not reported. Nor is a handler that
tries several types.",
    fix: "\
| Before | After |
|---|---|
| `(fn(&dyn Any, u32), Box<dyn Any>)`, or two such fields | `Box<dyn Fn(u32)>` |
| `timer.add(announce, Box::new(label))` | `timer.add(move \\|now\\| announce(&label, now))` |
| `fn each(visit: fn(&mut dyn Any), state: &mut dyn Any)` | `fn each<T>(visit: fn(&mut T), state: &mut T)` |
| `fn on(&mut self, handler: Box<dyn Fn(&dyn Any)>)` | `fn on<T: Any>(&mut self, handler: impl Fn(&T) + 'static)` |
| `bus.on(Box::new(\\|event\\| { let click = .. }))` | `bus.on(\\|click: &Click\\| { .. })` |

Data that is borrowed mutably gives an `FnMut`, and data that is consumed an `FnOnce`. If some handlers need the erased
argument, their method stays, and the others call a typed one beside it.

The fix is safe, unless it changes a public interface, or a handler that panicked on another type now skips it. There is
no fix where the data has another use, or where the holder derives a trait that a closure lacks, such as `Debug`.",
    bad: "\
use std::any::Any;

pub struct Button {
    on_click: fn(&dyn Any),
    data: Box<dyn Any>,
}

impl Button {
    pub fn click(&self) {
        (self.on_click)(self.data.as_ref());
    }
}",
    good: "\
pub struct Button {
    on_click: Box<dyn Fn()>,
}

impl Button {
    pub fn click(&self) {
        (self.on_click)();
    }
}",
    example_dependencies: &[],
    clippy: &[],
    check,
};

fn check(cx: &Context<'_>) -> Vec<Finding> {
    cx.each_item(cx.outside_tests(cx.mentioning(words_for_any(cx.program))), |item| {
        if let Some(passing) = Passing::of(item) {
            return vec![of_passing(&passing)];
        }
        let stored = Pair::all_in(item).into_iter().filter_map(|pair| of_pair(&pair));
        stored.chain(Registration::all_of(item).iter().map(of_registration)).collect::<Vec<Finding>>()
    })
}

fn of_pair(pair: &Pair<'_>) -> Option<Finding> {
    let uses = Uses::of(pair).filter(|uses| !uses.is_typed_wrapper())?;
    let finding = Finding::new(&RULE, pair.span, "a callback is stored beside its erased data")
        .label("nothing checks that the data has the type that the callback expects")
        .related(uses.invocations.first()?.span(), "the data is handed back here")
        .help("store one closure that captures the data");
    Some(finding.fix(merging::fix(pair, &uses)))
}

fn of_passing(passing: &Passing<'_>) -> Finding {
    Finding::new(&RULE, passing.callback.0.declaration.span(), "a callback is passed beside its erased data")
        .label("nothing checks that the data has the type that the callback expects")
        .related(passing.data.0.declaration.span(), "the data is only handed back")
        .help("let a type parameter tie the two together, or take one closure that captures the data")
        .fix(passing.fix())
}

fn of_registration(registration: &Registration<'_>) -> Finding {
    let message = format!("handlers that are given to `{}` downcast their argument", registration.function.name());
    let mut finding = Finding::new(&RULE, registration.parameter.span(), message).label("takes a handler of any type");
    for handler in registration.handlers.iter().take(3) {
        let read = handler.reads.recoveries[0].downcast.span();
        finding = finding.related(read, format!("this one wants `{}`", handler.reads.ty));
    }
    finding.help("take a handler of `T`, and downcast in one place").fix(registration::fix(registration))
}
