//! The range that a value parser holds an argument to, as `value_parser(1..=9)` and `value_parser!(u16).range(..9)` do.

use crate::context::Context;
use crate::stores::model::{Store, Write};
use unerase_analysis::SyntaxKind::RANGE_EXPR;
use unerase_analysis::{IntRange, Node};

/// Whether `read` asks clap for an argument whose every definition keeps it within `limits`.
pub(crate) fn keeps_within<'p>(cx: &Context<'p>, read: Node<'p>, limits: IntRange) -> bool {
    let Some(call) = read.call().filter(|call| call.is_from("clap")) else { return false };
    let definitions = |store: &'_ Store<'p>| -> Vec<bool> {
        let keys: Vec<_> = store.reads.iter().filter(|it| it.span == call.name_span()).map(|it| &it.key).collect();
        let is_within = |write: &Write<'p>| range_of(cx, write).is_some_and(|range| limits.contains(range));
        store.writes.iter().filter(|write| keys.contains(&&write.key)).map(is_within).collect()
    };
    let verdicts: Vec<bool> = cx.stores().iter().flat_map(definitions).collect();
    !verdicts.is_empty() && !verdicts.contains(&false)
}

fn range_of<'p>(cx: &Context<'p>, write: &Write<'p>) -> Option<IntRange> {
    let (parser, stored) = (cx.program.node_at(write.span).origin(), write.ty.integer()?.range()?);
    let narrowing = parser.call().filter(|call| call.is_from("clap") && call.name() == "range");
    let range = narrowing.map_or(Some(parser), |call| call.argument(0))?.origin();
    let range = (range.kind() == RANGE_EXPR).then(|| cx.program.elements_of(range))?;
    Some(IntRange::new(range.low.max(stored.low), range.high.min(stored.high)))
}
