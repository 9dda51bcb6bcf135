//! What the parameters of functions and closures may be.

use super::calls::VISITING;
use super::{Flow, Frame};
use crate::libraries::clap::commands::name_span;
use crate::libraries::clap::value::{Gap, Value, Values};
use std::rc::Rc;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Node, Ty};

/// The uses of a function or closure.
#[derive(Default)]
pub struct Callers<'a> {
    /// The calls that surely reach it.
    pub direct: Vec<Call<'a>>,
    /// The calls of the trait's method that it implements.
    through_trait: Vec<Call<'a>>,
    /// Where it is used as a value.
    passed: Vec<Node<'a>>,
    gap: Option<Gap>,
}

impl<'a> Callers<'a> {
    pub fn are_all_direct(&self) -> bool {
        self.through_trait.is_empty() && self.passed.is_empty()
    }

    fn add(&mut self, used: Node<'a>) {
        match call_of(used) {
            Some(call) => self.direct.push(call),
            None => self.passed.push(used),
        }
    }
}

impl<'a> Flow<'a> {
    pub(super) fn parameter(&mut self, function: Node<'a>, position: usize, frame: Frame) -> Values<'a> {
        let mut current = frame;
        while let Some(entered) = current.entered.map(|entered| &self.frames[entered]) {
            if entered.callee == function {
                let input = entered.inputs.get(position).cloned();
                return input.map_or_else(|| Value::unknown(function), |input| self.input(&input));
            }
            current = entered.outer;
        }
        let callers = self.callers(function, frame);
        // A closure is used by the code around it, and a function from anywhere.
        let frame = if function.kind() == FN { frame.outermost() } else { frame };
        let inputs = callers.direct.iter().chain(&callers.through_trait).filter_map(|call| call.inputs().nth(position));
        let mut values = self.all(inputs, frame);
        for passed in &callers.passed {
            values.extend(self.given_by_callee(*passed, position, frame));
        }
        values.extend(callers.gap.map(Value::Unknown));
        values
    }

    /// What the call that a function is passed to calls it with.
    fn given_by_callee(&mut self, passed: Node<'a>, position: usize, frame: Frame) -> Values<'a> {
        let Some((call, place)) = passed.passed_to().filter(|(call, _)| call.def().is_none_or(|def| !def.is_own()))
        else {
            return Value::unknown(passed);
        };
        let visits = VISITING.contains(&call.name()) && position == 0 || call.name() == "fold" && position == 1;
        match call.receiver() {
            Some(receiver) if visits && place + 1 == call.inputs().count() => self.values(receiver, frame),
            _ if call.def().is_some_and(|def| def.item().is_some()) => Value::unknown(passed),
            _ => {
                let others = call.inputs().filter(|input| input.peeled() != passed);
                self.handed_over(others, Gap::dependency(call.name_span()), frame)
            }
        }
    }

    pub fn callers(&mut self, function: Node<'a>, frame: Frame) -> Rc<Callers<'a>> {
        let program = self.program;
        let find = || match function.kind() {
            FN => callers_of_function(program.owner(function), frame.is_test),
            _ => callers_of_closure(function),
        };
        Rc::clone(self.callers.entry((function, frame.is_test)).or_insert_with(|| find().into()))
    }
}

fn callers_of_closure(closure: Node<'_>) -> Callers<'_> {
    let mut callers = Callers::default();
    let statement = closure.wrapped().parent().filter(|parent| parent.kind() == LET_STMT);
    match statement.and_then(Node::pattern).and_then(Node::local) {
        Some(local) => local.uses().for_each(|used| callers.add(used)),
        None => callers.passed.push(closure),
    }
    callers
}

fn callers_of_function(function: Item<'_>, with_tests: bool) -> Callers<'_> {
    let program = function.program();
    let counts = |node: &Node<'_>| with_tests || !program.owner(*node).is_test();
    let mut callers = Callers::default();
    match function.all_calls() {
        Ok(calls) => callers.direct.extend(calls.into_iter().filter(|call| counts(&call.node))),
        Err(span) => {
            function.references().into_iter().filter(counts).for_each(|used| callers.add(used));
            let is_declaration = span == name_span(function);
            let is_followed = callers.passed.iter().any(|passed| passed.span() == span);
            let gap = if is_declaration || is_followed { Gap::shared(span) } else { Gap::computed(span) };
            callers.gap = Some(gap).filter(|_| with_tests || !program.item_at(span).is_test());
        }
    }
    // An extension trait has one impl, so each call of its methods has one target.
    let has_one_impl = |declaration: Item<'_>| declaration.implementations().len() == 1;
    if let Some(declaration) = function.container().filter(|container| container.kind() == ItemKind::Trait)
        && !(has_one_impl(declaration) && declaration.implementations()[0].child(function.name()).is_none())
    {
        callers.through_trait = std::mem::take(&mut callers.direct);
    }
    let declaration = function.container().and_then(Item::implemented_trait).filter(|item| item.is_own());
    let uses = declaration.and_then(|item| item.child(function.name())).map(Item::references).unwrap_or_default();
    let list = if declaration.is_some_and(has_one_impl) { &mut callers.direct } else { &mut callers.through_trait };
    list.extend(uses.into_iter().filter(counts).filter_map(call_of));
    callers.through_trait.extend(conversions(function).filter(|call| counts(&call.node)));
    let is_unused = callers.direct.is_empty() && callers.are_all_direct();
    if is_unused && !function.is_exported() {
        callers.gap = Some(Gap::computed(name_span(function)));
    }
    callers
}

/// For the function of a `From` or `TryFrom` impl, the calls that convert matches to its type.
fn conversions(function: Item<'_>) -> impl Iterator<Item = Call<'_>> {
    let is_matches = |ty: &Ty| ty.without_refs().is("clap", "ArgMatches");
    let converts =
        matches!(function.name(), "from" | "try_from") && function.signature().parameters.iter().any(is_matches);
    let target = function.container().filter(|_| converts).and_then(|block| block.ty().def());
    let users = target.into_iter().flat_map(move |target| function.program().mentioning([target.name()]));
    users.filter_map(Item::body).flat_map(Node::calls).filter(move |call| {
        let result = if call.name().starts_with("try_") { call.node.ty().argument(0) } else { call.node.ty() };
        matches!(call.name(), "into" | "try_into" | "from" | "try_from")
            && call.is_from("std")
            && result.def() == target
            && call.inputs().all(|input| is_matches(input.ty()))
    })
}

/// The call whose callee this is.
pub(super) fn call_of(callee: Node<'_>) -> Option<Call<'_>> {
    callee.call().or_else(|| callee.wrapped().parent()?.call()).filter(|call| call.callee == callee)
}
