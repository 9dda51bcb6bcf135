//! Whether a test that came before a step of a lookup shows that it succeeds.

use crate::patterns::lookup::{Step, accessed_kind, test_settles};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Constant, Guard, Local, Node, Place, Program, Test};

/// How many functions that are given to `is_some_and` and its kin are followed, one inside another.
const DEPTH: usize = 4;

pub(super) fn vouches<'p>(program: &'p Program, guard: &Guard<'p>, step: Step<'p>) -> bool {
    let outside = Scope { program, guard: None, parameters: Vec::new() };
    let passed = step.node().wrapped().parent().and_then(|closure| Some((closure, closure.passed_to()?.0)));
    let inside = passed
        .filter(|(closure, call)| closure.kind() == CLOSURE_EXPR && call.foreign_name() == "and_then")
        .and_then(|(closure, call)| outside.enter(call.receiver()?, closure));
    let scope = inside.as_ref().map_or(&outside, |(scope, _)| scope);
    let Some(place) = scope.place(step.node()) else { return false };
    let accessor = match step {
        Step::Accessor(call) => call.receiver().and_then(|value| scope.place(value)).map(|value| (value, call.name())),
        _ => None,
    };
    let need = Need { place, accessor };
    need.follows_from(&outside, guard) && !need.place.changes_between(program, guard.at, step.node())
}

/// Brings the nodes of a test to the terms of the function that looks up.
struct Scope<'p> {
    program: &'p Program,
    guard: Option<Guard<'p>>,
    parameters: Vec<(Local<'p>, Option<Place<'p>>)>,
}

impl<'p> Scope<'p> {
    fn place(&self, node: Node<'p>) -> Option<Place<'p>> {
        let place = self.guard.as_ref().map_or_else(|| self.program.place(node), |guard| guard.place(node));
        place?.substitute(&self.parameters)
    }

    /// The place of what an `Option` holds.
    fn content(&self, option: Node<'p>) -> Option<Place<'p>> {
        match adapted(option) {
            Some(("filter", source, _)) => self.content(source),
            Some(("and_then", source, function)) => match foreign_method(function) {
                Some(name) => Some(Place::Call(name, vec![self.content(source)?])),
                None => self.enter(source, function).and_then(|(scope, result)| scope.content(result)),
            },
            _ => self.place(option),
        }
    }

    /// The scope and the result of a closure or small function that is given what `option` holds.
    fn enter(&self, option: Node<'p>, function: Node<'p>) -> Option<(Scope<'p>, Node<'p>)> {
        let body = match function.kind() {
            _ if self.parameters.len() == DEPTH => return None,
            CLOSURE_EXPR => function,
            _ => self.program.item_of(function.def()?)?.small_body()?,
        };
        let result = body.expression().filter(|_| body.descendants_of(RETURN_EXPR).next().is_none())?.peeled();
        let parameter = body.parameters().next()?.pattern()?.local()?;
        let parameters = self.parameters.iter().cloned().chain([(parameter, self.content(option))]).collect();
        Some((Scope { program: self.program, guard: self.guard.clone(), parameters }, result.tail().unwrap_or(result)))
    }
}

/// What a step needs in order to succeed.
struct Need<'p> {
    place: Place<'p>,
    /// The value that an accessor reads, and the accessor's name.
    accessor: Option<(Place<'p>, &'p str)>,
}

impl<'p> Need<'p> {
    fn follows_from(&self, around: &Scope<'p>, guard: &Guard<'p>) -> bool {
        let scope =
            Scope { program: around.program, guard: Some(guard.clone()), parameters: around.parameters.clone() };
        match guard.test {
            Test::Matches { value, pattern, holds } => {
                holds != pattern.def().is_some_and(|def| matches!(def.name(), "None" | "Null"))
                    && self.follows_from_some(&scope, value)
            }
            Test::Holds(test, holds) => test.call().is_some_and(|call| self.follows_from_call(&scope, call, holds)),
            Test::Compare(..) => false,
        }
    }

    fn follows_from_call(&self, scope: &Scope<'p>, call: Call<'p>, holds: bool) -> bool {
        let Some(tested) = call.receiver() else { return false };
        if let Some((option, predicate, if_none)) = tested_option(scope.program, call) {
            return holds != if_none
                && (self.follows_from_some(scope, option)
                    || self.follows_from_result(scope, option, predicate, holds));
        }
        match call.foreign_name() {
            "contains_key" => {
                let entry = scope.place(tested).zip(call.argument(0).and_then(|key| scope.place(key)));
                holds && entry.is_some_and(|(map, key)| is_entry(&self.place, &map, &key))
            }
            name if holds && self.is_settled_by(name, scope.place(tested)) => true,
            name => holds != matches!(name, "is_none" | "is_null") && self.follows_from_some(scope, tested),
        }
    }

    /// From `option` holding a value.
    fn follows_from_some(&self, scope: &Scope<'p>, option: Node<'p>) -> bool {
        let succeeds = |accessor: &str, value| {
            let test = accessor.trim_end_matches("_mut").replacen("as_", "is_", 1);
            accessed_kind(accessor).is_some() && self.is_settled_by(&test, value)
        };
        let Some((adapter, source, function)) = adapted(option) else {
            let accessed =
                |call: Call<'p>| succeeds(call.foreign_name(), call.receiver().and_then(|it| scope.place(it)));
            return scope.place(option).is_some_and(|tested| tested.involves(&self.place))
                || option.peeled().call().is_some_and(accessed);
        };
        self.follows_from_some(scope, source)
            || match (adapter, foreign_method(function)) {
                ("filter", _) => self.follows_from_result(scope, source, function, true),
                ("and_then", Some(accessor)) => succeeds(accessor, scope.content(source)),
                ("and_then", None) => {
                    scope.enter(source, function).is_some_and(|(scope, result)| self.follows_from_some(&scope, result))
                }
                _ => false,
            }
    }

    /// From `predicate` giving `holds` for what `option` holds.
    fn follows_from_result(&self, scope: &Scope<'p>, option: Node<'p>, predicate: Node<'p>, holds: bool) -> bool {
        if let Some(test) = foreign_method(predicate) {
            return holds && self.is_settled_by(test, scope.content(option));
        }
        scope.enter(option, predicate).is_some_and(|(inner, result)| {
            scope.program.guards_from(result, holds).iter().any(|guard| self.follows_from(&inner, guard))
        })
    }

    fn is_settled_by(&self, test: &str, tested: Option<Place<'p>>) -> bool {
        let read = self.accessor.as_ref().filter(|(_, accessor)| test_settles(test, accessor));
        read.is_some_and(|(value, _)| tested.as_ref() == Some(value))
    }
}

/// For `option.is_some_and(predicate)` and its kin: the option, the predicate, and the answer for `None`.
fn tested_option<'p>(program: &Program, call: Call<'p>) -> Option<(Node<'p>, Node<'p>, bool)> {
    let receiver = call.receiver()?;
    let default = || if let Constant::Bool(value) = program.constant(call.argument(0)?)? { Some(value) } else { None };
    match (call.foreign_name(), adapted(receiver)) {
        ("is_some_and", _) => Some((receiver, call.argument(0)?.peeled(), false)),
        ("is_none_or", _) => Some((receiver, call.argument(0)?.peeled(), true)),
        ("map_or", _) => Some((receiver, call.argument(1)?.peeled(), default()?)),
        ("unwrap_or", Some(("map", option, predicate))) => Some((option, predicate, default()?)),
        ("unwrap_or_default", Some(("map", option, predicate))) => Some((option, predicate, false)),
        _ => None,
    }
}

/// The name, the receiver and the function of an adapter that keeps `None`.
fn adapted(option: Node<'_>) -> Option<(&str, Node<'_>, Node<'_>)> {
    let call = option.peeled().call().filter(|call| matches!(call.foreign_name(), "and_then" | "filter" | "map"))?;
    Some((call.name(), call.receiver()?, call.argument(0)?.peeled()))
}

/// `is_u64` for the path `Value::is_u64`.
fn foreign_method(function: Node<'_>) -> Option<&str> {
    let is_foreign = function.segments().count() > 1 && function.def().is_none_or(|def| !def.is_own());
    (function.kind() == PATH_EXPR && is_foreign).then(|| function.name())
}

fn is_entry<'p>(place: &Place<'p>, map: &Place<'p>, key: &Place<'p>) -> bool {
    matches!(place.likely(), Place::Index(owner, index) if *index == *key && map.involves(&owner))
}
