//! Keys that the code itself has just put into a map.

use crate::patterns::lookup::Step;
use crate::stores::dispatch::same_text;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Node, Program};

/// How many earlier statements are looked at.
const NEAREST: usize = 48;

/// A statement after which `map` has `key`.
pub(super) struct Insertion<'p> {
    map: Node<'p>,
    key: Node<'p>,
    /// `None` where an older value may stay.
    pub value: Option<Node<'p>>,
}

impl<'p> Insertion<'p> {
    /// What surely inserted the key that `step` reads, with nothing but other insertions into the map since.
    pub fn before(program: &'p Program, step: Step<'p>) -> Option<Insertion<'p>> {
        let owner = step.node().call().map_or(step.node().expression(), Call::receiver)?;
        let (map, key) = (program.place(holder(owner))?, program.place(same_text(step.key()?))?);
        let mut until = step.node();
        for statement in earlier_statements(step.node()).take(NEAREST) {
            let insertion = statement.expression().and_then(|value| Insertion::of(program, value));
            let Some(insertion) = insertion.filter(|it| program.place(holder(it.map)).as_ref() == Some(&map)) else {
                continue;
            };
            if map.changes_between(program, statement, until) {
                return None;
            }
            if program.place(same_text(insertion.key)).as_ref() == Some(&key) {
                return (!key.changes_between(program, statement, step.node())).then_some(insertion);
            }
            until = statement;
        }
        None
    }

    fn of(program: &'p Program, node: Node<'p>) -> Option<Insertion<'p>> {
        let node = node.peeled();
        if let Some((entry, value)) = node.operands().filter(|_| node.operator() == Some(EQ)) {
            let (map, key) = entry.operands().filter(|_| entry.kind() == INDEX_EXPR)?;
            return Some(Insertion { map, key, value: Some(value) });
        }
        if node.kind() == IF_EXPR {
            return Insertion::if_missing(program, node);
        }
        let call = node.call()?;
        let (keyed, value) = match call.foreign_name() {
            "insert" => (call, call.argument(1)),
            "or_insert" | "or_insert_with" => {
                (call.receiver()?.call().filter(|it| it.foreign_name() == "entry")?, None)
            }
            _ => return None,
        };
        Some(Insertion { map: keyed.receiver()?, key: keyed.argument(0)?, value })
    }

    /// `if !map.contains_key(key) { map.insert(key, ..); }`
    fn if_missing(program: &'p Program, choice: Node<'p>) -> Option<Insertion<'p>> {
        let [condition, then] = choice.expressions().collect::<Vec<_>>()[..] else { return None };
        let test = condition.peeled().expression()?.peeled().call()?;
        let (asked, map) = match (condition.peeled().operator(), condition.peeled().name(), test.foreign_name()) {
            (Some(BANG), _, "contains_key") | (None, "is_none", "get") => (test.argument(0)?, test.receiver()?),
            _ => return None,
        };
        let insertion = Insertion::of(program, then.statements().last()?.expression()?)?;
        let is_same = |a: Node<'p>, b: Node<'p>| program.place(a).is_some_and(|a| Some(a) == program.place(b));
        (is_same(holder(map), holder(insertion.map)) && is_same(same_text(asked), same_text(insertion.key)))
            .then_some(Insertion { value: None, ..insertion })
    }
}

/// `value` for `value.as_object_mut().unwrap()`, since a value has the keys of its map.
fn holder(map: Node<'_>) -> Node<'_> {
    let node = map.without_borrows();
    let is_view = |call: &Call<'_>| {
        let name = call.foreign_name().trim_end_matches("_mut");
        matches!(name, "unwrap" | "expect" | "as_object" | "as_table" | "as_mapping")
    };
    let inner =
        if node.kind() == TRY_EXPR { node.expression() } else { node.call().filter(is_view).and_then(Call::receiver) };
    inner.map_or(node, holder)
}

/// The statements that have run when `node` is reached, nearest first.
fn earlier_statements(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.ancestors().filter(|outer| outer.kind() == BLOCK_EXPR).flat_map(move |block| {
        let earlier = block.statements().take_while(|statement| statement.span().end <= node.span().start);
        earlier.filter(|statement| !statement.is_conditional()).collect::<Vec<_>>().into_iter().rev()
    })
}
