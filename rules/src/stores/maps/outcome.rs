//! What happens when a read fails, in the wrapper that makes it and then in each caller.

use crate::patterns::downcast::{Downcast, Form};
use crate::patterns::fate::{Fate, of_condition};
use crate::patterns::type_test::TypeTest;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Node, Program, Ty};

/// The size of a function that may be a wrapper.
const MOST_NODES: usize = 800;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Failure<'p> {
    pub fate: Fate<'p>,
    /// The enclosing function's result tells its caller of the failure.
    is_reported: bool,
}

impl<'p> Failure<'p> {
    pub fn expected() -> Failure<'p> {
        Failure { fate: Fate::Expected, is_reported: false }
    }

    pub fn panics(program: &'p Program, at: Node<'p>) -> Failure<'p> {
        Failure { fate: if awaits_panic(program, at) { Fate::Expected } else { Fate::Panics(at) }, is_reported: false }
    }

    /// For an `Option`, a `Result`, or a `bool` that is `false` on failure.
    pub fn of(program: &'p Program, value: Node<'p>) -> Failure<'p> {
        let fate = match Fate::of(program, value) {
            Fate::Expected => Fate::Expected,
            _ if *value.ty() == Ty::BOOL => of_condition(value),
            Fate::Panics(_) if awaits_panic(program, value) => Fate::Expected,
            Fate::Passed if is_only_shown_or_dropped(value) => Fate::Handled,
            fate => fate,
        };
        let is_reported = fate == Fate::Passed || fate == Fate::Handled && can_fail(program, value);
        Failure { fate, is_reported }
    }

    pub fn of_downcast(program: &'p Program, downcast: Downcast<'p>) -> Failure<'p> {
        let is_tested =
            || TypeTest::around(program, downcast.node()).iter().any(|test| test.is_about(downcast.operand));
        if downcast.form != Form::Test && is_tested() {
            Failure::expected()
        } else {
            Failure::of(program, downcast.node())
        }
    }

    /// The same failure, seen from a call of the function that it happens in.
    pub fn through(self, program: &'p Program, call: Call<'p>) -> Failure<'p> {
        let result = call.node.parent().filter(|parent| parent.kind() == AWAIT_EXPR).unwrap_or(call.node);
        let tells = *result.ty() == Ty::BOOL || result.ty().is_std("Option") || result.ty().is_std("Result");
        match self.fate {
            _ if awaits_panic(program, call.node) => Failure::expected(),
            Fate::Panics(_) | Fate::Expected => self,
            _ if tells && self.is_reported => Failure::of(program, result),
            _ if tells && Failure::of(program, result).fate == Fate::Expected => Failure::expected(),
            _ => Failure { fate: Fate::Handled, is_reported: false },
        }
    }
}

fn awaits_panic(program: &Program, node: Node<'_>) -> bool {
    program.owner(node).node().attributes_named("should_panic").next().is_some()
        || node.ancestors().filter_map(Node::call).any(|call| call.is_std("panic::catch_unwind"))
}

fn is_only_shown_or_dropped(value: Node<'_>) -> bool {
    let last = std::iter::successors(Some(value), |node| Some(node.chained_call()?.node)).last().unwrap_or(value);
    last.parent().is_some_and(|parent| match parent.kind() {
        EXPR_STMT => true,
        LET_STMT => parent.pattern().is_some_and(|pattern| pattern.kind() == WILDCARD_PAT),
        TOKEN_TREE => {
            parent.parent().is_some_and(|call| call.is_std_macro(&["print", "println", "eprintln", "format"]))
        }
        _ => false,
    })
}

/// Whether the function around `value` returns a `bool`, or it or the closure there spells out a `None` or `Err`.
fn can_fail(program: &Program, value: Node<'_>) -> bool {
    let function = program.owner(value);
    let is_failure = |result: &Node<'_>| {
        let def = result.def().or_else(|| result.call()?.def());
        def.is_some_and(|def| def.is_std("Option::None") || def.is_std("Result::Err"))
    };
    // Only short functions are wrappers, and a long one must not be searched once for each read in it.
    let is_short = function.body().is_some_and(|body| body.descendants().nth(MOST_NODES).is_none());
    *function.ty() == Ty::BOOL
        || is_short
            && function
                .body()
                .into_iter()
                .chain(value.enclosing_function())
                .any(|body| body.returned_values().iter().any(is_failure))
}
