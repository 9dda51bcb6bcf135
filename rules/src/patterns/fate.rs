//! What code does with an `Option` or `Result` when it is the failure.

use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Node, Program, Test};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate<'p> {
    /// It panics at this node: an `unwrap()` or `expect(..)` call, an index, or a `let else` or `match` that panics.
    Panics(Node<'p>),
    /// It goes to the caller, by `?` or as a result; or it cannot be followed.
    Passed,
    /// It is tested, or there is a fallback.
    Handled,
    /// The code counts on the failure: `is_none()`, `#[should_panic]`.
    Expected,
}

/// Methods that keep a failure a failure.
#[rustfmt::skip]
pub(crate) fn keeps_failure(call: Call<'_>) -> bool {
    call.def().is_none_or(|def| !def.is_own()) && matches!(
        call.name(),
        "ok" | "as_ref" | "as_mut" | "as_deref" | "as_deref_mut" | "copied" | "cloned" | "clone" | "map" | "map_err"
            | "and_then" | "filter" | "inspect" | "inspect_err" | "ok_or" | "ok_or_else" | "context" | "with_context"
    )
}

/// Whether it is `unwrap()`, `expect(..)`, or `unwrap_or_else` with a closure that panics.
pub(crate) fn is_unwrap(call: Call<'_>) -> bool {
    let closure_panics = || {
        call.argument(0).filter(|closure| closure.kind() == CLOSURE_EXPR).and_then(Node::expression).is_some_and(panics)
    };
    call.def().is_none_or(|def| !def.is_own())
        && (matches!(call.name(), "unwrap" | "expect") || call.name() == "unwrap_or_else" && closure_panics())
}

/// Whether this expression or block ends in `panic!` or its kin.
pub(crate) fn panics(node: Node<'_>) -> bool {
    match node.kind() {
        BLOCK_EXPR => node.tail().or_else(|| node.statements().last()?.expression()).is_some_and(panics),
        _ => node.is_std_macro(&["panic", "unreachable", "unimplemented", "todo"]),
    }
}

/// Whether it is inside a call of `catch_unwind`, which may be there to see it panic.
pub(crate) fn is_caught(node: Node<'_>) -> bool {
    node.ancestors().filter_map(Node::call).any(|outer| outer.name() == "catch_unwind")
}

impl<'p> Fate<'p> {
    /// Follows `value` through adapters, closures given to `and_then`, and locals.
    pub fn of(program: &'p Program, value: Node<'p>) -> Fate<'p> {
        if Fate::should_panic(program, value) { Fate::Expected } else { follow(program, value, 8) }
    }

    pub fn should_panic(program: &Program, node: Node<'_>) -> bool {
        program.owner(node).node().attributes_named("should_panic").next().is_some()
    }

    /// Where it panics, unless that is an assertion, which is a check made on purpose.
    pub fn unchecked_panic(self) -> Option<Node<'p>> {
        if let Fate::Panics(node) = self { Some(node).filter(|node| node.kind() != MACRO_EXPR) } else { None }
    }

    /// What will happen, as a finding's label.
    pub fn consequence(self) -> &'static str {
        match self {
            Fate::Panics(_) => "panics whenever it runs",
            Fate::Passed | Fate::Expected => "always fails",
            Fate::Handled => "never finds the value",
        }
    }
}

fn follow<'p>(program: &'p Program, value: Node<'p>, depth: u32) -> Fate<'p> {
    let value = value.wrapped();
    let (Some(parent), Some(depth)) = (value.parent(), depth.checked_sub(1)) else { return Fate::Passed };
    if let Some(call) = value.chained_call() {
        return match call.foreign_name() {
            _ if is_unwrap(call) => Fate::Panics(call.node),
            _ if keeps_failure(call) => follow(program, call.node, depth + 1),
            "is_none" | "is_err" | "unwrap_err" | "expect_err" | "err" => Fate::Expected,
            "is_some" | "is_ok" | "is_some_and" | "is_ok_and" => of_condition(call.node),
            name if name.starts_with("unwrap_or")
                || name.starts_with("map_or")
                || matches!(name, "or" | "or_else" | "into_iter" | "is_none_or") =>
            {
                Fate::Handled
            }
            _ => Fate::Passed,
        };
    }
    match parent.kind() {
        REF_EXPR => follow(program, parent, depth),
        LET_EXPR if parent.pattern().is_some_and(is_failure) => Fate::Expected,
        LET_EXPR => panicking_else(parent).map_or_else(|| of_condition(parent), Fate::Panics),
        LET_STMT => match (parent.child(LET_ELSE).and_then(Node::expression), parent.pattern().and_then(Node::local)) {
            (Some(_), _) if parent.pattern().is_some_and(is_failure) => Fate::Expected,
            (Some(otherwise), _) => {
                if panics(otherwise) {
                    Fate::Panics(parent)
                } else {
                    Fate::Handled
                }
            }
            (None, Some(local)) if local.value().is_some() => {
                let fates: Vec<Fate<'p>> = local.uses().take(8).map(|used| of_use(program, used, depth)).collect();
                let find = |test: fn(&Fate<'p>) -> bool| fates.iter().copied().find(test);
                let first = find(|fate| *fate == Fate::Expected).or(find(|fate| matches!(fate, Fate::Panics(_))));
                first.or(fates.first().copied()).unwrap_or(Fate::Passed)
            }
            (None, _) => Fate::Passed,
        },
        MATCH_EXPR => {
            let failure = parent
                .arms()
                .find(|arm| arm.pattern().is_some_and(|pattern| is_failure(pattern) || pattern.kind() == WILDCARD_PAT));
            let success_panics = parent.arms().any(|arm| Some(arm) != failure && arm.expression().is_some_and(panics));
            match failure.and_then(Node::expression) {
                Some(otherwise) if panics(otherwise) => Fate::Panics(parent),
                _ if success_panics => Fate::Expected,
                Some(otherwise) if is_failure(otherwise) && parent.chained_call().is_some() => {
                    follow(program, parent, depth)
                }
                _ => Fate::Handled,
            }
        }
        CLOSURE_EXPR => match parent.passed_to().map(|(call, _)| (call.foreign_name(), call.node)) {
            Some(("and_then", call)) => follow(program, call, depth),
            Some(("filter_map" | "find_map" | "flat_map" | "or_else", _)) => Fate::Handled,
            _ => Fate::Passed,
        },
        BIN_EXPR | TOKEN_TREE
            if parent.expressions().take(2).any(is_failure)
                || parent.children_of(MATCH_ARM).filter_map(Node::pattern).any(is_failure) =>
        {
            Fate::Expected
        }
        _ => Fate::Passed,
    }
}

/// The `if let` that `test` is all the condition of, if it is no rung of a ladder and its `else` panics. One that
/// is `unreachable!` states what the author knows.
fn panicking_else(test: Node<'_>) -> Option<Node<'_>> {
    let holder =
        test.parent().filter(|it| it.kind() == IF_EXPR && it.parent().is_none_or(|it| it.kind() != IF_EXPR))?;
    let (then, otherwise) = holder.expressions().nth(1).zip(holder.expressions().nth(2))?;
    let is_assertion = otherwise.descendants().any(|node| node.is_std_macro(&["unreachable"]));
    (panics(otherwise) && !panics(then) && !is_assertion).then_some(holder)
}

/// A use of a local that holds the value. It does not panic where the local was tested first.
fn of_use<'p>(program: &'p Program, used: Node<'p>, depth: u32) -> Fate<'p> {
    let fate = follow(program, used, depth);
    let is_tested = || {
        program.guards(used).iter().any(|guard| match guard.test {
            Test::Holds(condition, _) => {
                condition.call().and_then(Call::receiver).is_some_and(|tested| tested.local() == used.local())
            }
            Test::Matches { value, .. } => value.without_borrows().local() == used.local(),
            Test::Compare(..) => false,
        })
    };
    if matches!(fate, Fate::Panics(_)) && is_tested() { Fate::Handled } else { fate }
}

/// The fate of a `bool` that is `false` on failure, such as `contains_key(..)` or `is::<T>()`.
pub(crate) fn of_condition(condition: Node<'_>) -> Fate<'_> {
    let (mut node, mut negated) = (condition.wrapped(), false);
    while let Some(parent) =
        node.parent().filter(|parent| parent.operator() == Some(BANG) || parent.operator() == Some(AMP2) && !negated)
    {
        (node, negated) = (parent.wrapped(), negated != (parent.kind() == PREFIX_EXPR));
    }
    let call = node.parent().filter(|parent| parent.kind() == TOKEN_TREE).and_then(Node::parent);
    let branches =
        node.parent().filter(|parent| parent.kind() == IF_EXPR).into_iter().flat_map(Node::expressions).skip(1);
    if branches.take(2).nth(usize::from(negated)).is_some_and(panics) {
        return Fate::Expected;
    }
    let compared_with_false = call.is_some_and(|call| call.arguments().any(|argument| argument.text() == "false"));
    match call {
        Some(call) if call.is_std_macro(&["assert", "debug_assert"]) && !negated => Fate::Panics(call),
        Some(_) if negated || compared_with_false => Fate::Expected,
        _ => Fate::Handled,
    }
}

/// `None` or `Err(..)`, as a pattern or an expression.
fn is_failure(node: Node<'_>) -> bool {
    let def = node.def().or_else(|| node.call()?.def());
    def.is_some_and(|def| def.is_std("Option::None") || def.is_std("Result::Err"))
}
