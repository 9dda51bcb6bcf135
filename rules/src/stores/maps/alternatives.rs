//! Reads that fail by design, because the code around them has another way to the value.

use crate::patterns::fate::Fate;
use crate::stores::model::{Key, Read, Store};
use rustc_hash::FxHashMap;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Node, Program, Ty};

/// How many of the reads of one key in one function, on each side of a read, are compared with it.
const NEIGHBOURS: usize = 8;

/// Marks as expected the failures of reads that are one of several tries: of types, or of stores.
pub(super) fn excuse<'p>(program: &'p Program, stores: &mut [Store<'p>]) {
    let mut written: FxHashMap<(usize, &Key), Vec<(u64, &Ty)>> = FxHashMap::default();
    let mut groups: FxHashMap<(Item<'p>, &Key), Vec<(usize, usize)>> = FxHashMap::default();
    for (number, store) in stores.iter().enumerate() {
        for (index, write) in store.writes.iter().enumerate() {
            let known = written.entry((number, &write.key)).or_default();
            match known.iter_mut().find(|(_, ty)| **ty == write.ty) {
                Some((set, _)) => *set |= store.instances_of_write(index),
                None => known.push((store.instances_of_write(index), &write.ty)),
            }
        }
        for (index, read) in store.reads.iter().enumerate() {
            groups.entry((read.item, &read.key)).or_default().push((number, index));
        }
    }
    let read_at = |(number, index): (usize, usize)| &stores[number].reads[index];
    // Whether the read may find its key, and whether it may find its type.
    let prospects = |(number, index): (usize, usize)| {
        let (read, set) = (read_at((number, index)), stores[number].instances_of_read(index));
        let is_open = stores[number].gap_for(set).is_some();
        let mut types =
            written.get(&(number, &read.key)).into_iter().flatten().filter(|(to, _)| to & set != 0).peekable();
        let is_present = types.peek().is_some();
        (is_present || is_open, read.ty.as_ref().is_some_and(|wanted| types.any(|(_, ty)| !ty.differs_from(wanted))))
    };
    let mut excused = Vec::new();
    for mut group in groups.into_values().filter(|group| group.len() > 1) {
        group.sort_by_key(|place| read_at(*place).span);
        for (position, &place) in group.iter().enumerate() {
            let (read, (is_present, is_right)) = (read_at(place), prospects(place));
            if is_present && (is_right || read.ty.is_none()) {
                continue;
            }
            let near = &group[position.saturating_sub(NEIGHBOURS)..group.len().min(position + NEIGHBOURS + 1)];
            for &other in near.iter().filter(|other| **other != place) {
                let (is_there, has_type) = prospects(other);
                let is_guard = guards(program, read_at(other), read);
                let is_try = is_alternative(program, read, read_at(other));
                let repeats = read.key_span == read_at(other).key_span && read_at(other).span < read.span;
                excused.push((
                    place,
                    is_guard && !is_there || is_try && is_there,
                    is_guard && read_at(other).ty == read.ty
                        || is_try && has_type
                        || repeats && read_at(other).when_mistyped != Fate::Expected,
                ));
            }
        }
    }
    for ((number, index), when_missing, when_mistyped) in excused {
        let read = &mut stores[number].reads[index];
        read.when_missing = if when_missing { Fate::Expected } else { read.when_missing };
        read.when_mistyped = if when_mistyped { Fate::Expected } else { read.when_mistyped };
    }
}

/// Whether `read` is only reached after `test` has succeeded.
fn guards(program: &Program, test: &Read<'_>, read: &Read<'_>) -> bool {
    test.key_span != read.key_span
        && program.guards(program.node_at(read.key_span)).iter().any(|guard| match guard.test {
            unerase_analysis::Test::Holds(condition, _) => condition.span().contains(test.key_span),
            unerase_analysis::Test::Matches { value, .. } => value.span().contains(test.key_span),
            unerase_analysis::Test::Compare(..) => false,
        })
}

/// Whether one of the two is what the code falls back to when the other fails.
fn is_alternative<'p>(program: &Program, one: &Read<'p>, other: &Read<'p>) -> bool {
    if one.key_span == other.key_span {
        return !matches!(one.when_mistyped, Fate::Panics(_))
            || !matches!(other.when_mistyped, Fate::Panics(_))
            || one.ty == other.ty;
    }
    let (first, second) = if one.span < other.span { (one, other) } else { (other, one) };
    let (start, end) = (program.node_at(first.span), program.node_at(second.span));
    let Some(common) = start.ancestors().find(|outer| outer.contains(end)) else { return false };
    let is_branching = matches!(common.kind(), IF_EXPR | MATCH_EXPR | MATCH_ARM_LIST);
    if matches!(first.when_mistyped, Fate::Panics(_)) && matches!(first.when_missing, Fate::Panics(_)) {
        return is_branching && !common.expression().is_some_and(|condition| condition.contains(start));
    }
    match common.kind() {
        BLOCK_EXPR => {
            let statement = start.ancestors().find(|outer| outer.parent() == Some(common));
            statement.is_some_and(|statement| leaves_open(statement, first, second))
        }
        TOKEN_TREE | ARG_LIST | RECORD_EXPR_FIELD_LIST | ARRAY_EXPR => false,
        _ => true,
    }
}

/// Whether the code after `statement` may still be looking for the value: it only tested for it, or kept an `Option`.
fn leaves_open(statement: Node<'_>, first: &Read<'_>, second: &Read<'_>) -> bool {
    let Some(value) = statement.expression() else { return false };
    let goes_on = !matches!(second.when_mistyped, Fate::Panics(_));
    match value.kind() {
        IF_EXPR | MATCH_EXPR => {
            goes_on || value.descendants().any(|node| matches!(node.kind(), RETURN_EXPR | CONTINUE_EXPR | BREAK_EXPR))
        }
        _ => {
            let is_undecided = value.ty().is_std("Option") || value.ty().is_std("Result") || *value.ty() == Ty::BOOL;
            statement.kind() == LET_STMT && is_undecided && goes_on && !matches!(first.when_mistyped, Fate::Panics(_))
        }
    }
}
