//! Patterns and expressions that name a `DataType`.

use super::LIBRARY;
use super::kinds::Kinds;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Def, Guard, ItemKind, Node, Program, Test, Ty, is_pattern};

/// What a tested value is to the array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Whole,
    /// The `unit` of `Timestamp(unit, _)`, or the `key` of `Dictionary(key, _)`.
    Detail,
}

/// One of the data types that a test lets through.
#[derive(Clone, Copy, Debug)]
pub(super) struct Alternative<'p> {
    pub node: Node<'p>,
    pub kinds: Kinds,
    /// Every array of these kinds passes.
    pub is_whole: bool,
    /// It ignores the unit or key type that tells its kinds apart.
    pub is_careless: bool,
}

/// What a pattern or a constant expression stands for. `None` if that may be any data type.
pub(super) fn alternatives<'p>(program: &'p Program, node: Node<'p>, role: Role) -> Option<Vec<Alternative<'p>>> {
    let node = plain(program, node);
    if node.kind() == OR_PAT || node.operator() == Some(PIPE) {
        let each = node.patterns().chain(node.expressions()).map(|pattern| alternatives(program, pattern, role));
        return each.collect::<Option<Vec<_>>>().map(|lists| lists.concat());
    }
    let name = variant(node)?.name();
    let whole = Alternative { node, kinds: Kinds::of_variants(&[name]), is_whole: true, is_careless: false };
    if role == Role::Detail {
        return Some(vec![Alternative { kinds: Kinds::such_that(|kind| kind.detail == name), ..whole }]);
    }
    let mut fields = node.patterns().chain(node.arguments());
    let detail = if whole.kinds.only().is_none() { fields.next() } else { None };
    let is_whole = fields.all(takes_all);
    let found = match detail.and_then(|detail| alternatives(program, detail, Role::Detail)) {
        Some(details) => {
            let narrowed =
                |detail: &Alternative<'p>| Alternative { kinds: whole.kinds & detail.kinds, is_whole, ..whole };
            details.iter().map(narrowed).collect()
        }
        None => {
            let is_unused = |detail: Node<'_>| detail.local().is_none_or(|local| local.uses().len() == 0);
            let is_careless = detail.is_some_and(|detail| takes_all(detail) && is_unused(detail));
            vec![Alternative { is_whole: is_whole && detail.is_none_or(takes_all), is_careless, ..whole }]
        }
    };
    Some(found).filter(|_| !whole.kinds.is_empty())
}

/// `node` without borrows, bindings, boxes and the names of constants.
fn plain<'p>(program: &'p Program, node: Node<'p>) -> Node<'p> {
    let step = |node: &Node<'p>| match node.kind() {
        REF_PAT | PAREN_PAT | BOX_PAT => node.pattern(),
        IDENT_PAT if node.pattern().is_some() => node.pattern(),
        CALL_EXPR | METHOD_CALL_EXPR => {
            node.call().filter(|call| call.is_std("Box::new") || call.name() == "clone")?.inputs().next()
        }
        _ if node.without_borrows().origin() != *node => Some(node.without_borrows().origin()),
        _ => program.item_of(node.def()?).filter(|item| item.kind() == ItemKind::Const)?.body()?.expression(),
    };
    std::iter::successors(Some(node), step).take(16).last().unwrap_or(node)
}

pub(super) fn variant(node: Node<'_>) -> Option<&Def> {
    let def = if node.kind() == CALL_EXPR { node.call()?.def() } else { node.def() };
    def.filter(|def| {
        def.origin() == LIBRARY
            && matches!(def.owner(), "DataType" | "TimeUnit" | "IntervalUnit")
            && def.name().starts_with(char::is_uppercase)
    })
}

pub(super) fn takes_all(pattern: Node<'_>) -> bool {
    match pattern.kind() {
        WILDCARD_PAT | REST_PAT | UNDERSCORE_EXPR => true,
        IDENT_PAT => pattern.local().is_some() && pattern.pattern().is_none(),
        _ => false,
    }
}

/// The expression that a pattern is matched against, through alternatives and tuples.
pub(super) fn matched_value(pattern: Node<'_>) -> Option<Node<'_>> {
    let parent = pattern.parent()?;
    match parent.kind() {
        OR_PAT | PAREN_PAT | REF_PAT | IDENT_PAT => matched_value(parent),
        TUPLE_PAT if !parent.has(REST_PAT) => {
            let tuple = Some(matched_value(parent)?.origin()).filter(|value| value.kind() == TUPLE_EXPR)?;
            tuple.expressions().nth(parent.patterns().position(|other| other == pattern)?)
        }
        MATCH_ARM => parent.ancestors().nth(1).and_then(|owner| owner.expression().or(owner.arguments().next())),
        LET_EXPR | LET_STMT => parent.expression(),
        _ => None,
    }
}

pub(super) fn tested_nodes<'p>(guard: &Guard<'p>) -> impl Iterator<Item = Node<'p>> + use<'p> {
    let (first, second) = match guard.test {
        Test::Holds(condition, _) => (condition, None),
        Test::Compare(left, _, right) => (left, Some(right)),
        Test::Matches { value, pattern, .. } => (value, Some(pattern)),
    };
    std::iter::once(first).chain(second)
}

/// Whether a data type takes any part in the test.
pub(super) fn is_about_data_types(guard: &Guard<'_>) -> bool {
    let is_data_type = |ty: &Ty| ty.is(LIBRARY, "DataType") || ty.is(LIBRARY, "TimeUnit");
    let shows_one = |node: Node<'_>| {
        variant(node).is_some()
            || node.kind() == METHOD_CALL_EXPR && node.name() == "data_type"
            || !is_pattern(node.kind()) && node.ty().any(&mut { is_data_type })
    };
    tested_nodes(guard).flat_map(Node::descendants).any(|node| shows_one(node) || shows_one(node.origin()))
}
