//! Findings that the code says it has considered: `// unerase: allow(..)`, and clippy's `#[allow]`.

pub(crate) mod comment;
mod offer;

pub use offer::allow_fixes;

use crate::context::Context;
use crate::rules::unused_allow;
use crate::{Finding, Rule};
use comment::Allow;
use rustc_hash::FxHashMap;
use unerase_analysis::SyntaxKind::ATTR;
use unerase_analysis::{FileId, Item, Node};

/// Drops the suppressed findings, and adds one for each suppression that is of no use.
pub(crate) fn apply(cx: &Context<'_>, mut findings: Vec<Finding>) -> Vec<Finding> {
    let files = (0..cx.program.files().len() as u32).map(|file| cx.program.module(FileId(file))).collect();
    let mut allows = cx.each_item(files, comment::allows_in);
    findings.retain(|finding| !suppresses(&mut allows, finding));
    let mut in_items = FxHashMap::default();
    findings.retain(|finding| {
        let item = cx.program.item_at(finding.span);
        let is_allowed =
            *in_items.entry((item.id(), finding.rule.name)).or_insert_with(|| clippy_allows_in(item, finding.rule));
        !is_allowed && !clippy_allows_at(item, finding)
    });
    let unused: Vec<Finding> = allows.iter().flat_map(|allow| unused_allow::findings(cx, allow)).collect();
    findings.extend(unused.into_iter().filter(|finding| !suppresses(&mut allows, finding)));
    findings
}

/// `allows` are sorted by file. Each that applies is marked as used.
fn suppresses(allows: &mut [Allow<'_>], finding: &Finding) -> bool {
    let first = allows.partition_point(|allow| allow.comment.file < finding.span.file);
    let in_file = allows[first..].iter_mut().take_while(|allow| allow.comment.file == finding.span.file);
    let names = in_file.filter(|allow| allow.covers(finding.span)).flat_map(|allow| &mut allow.names);
    names.filter(|name| name.text == finding.rule.name).map(|name| name.is_used = true).count() > 0
}

fn has_clippy_allow(node: Node<'_>, rule: &Rule) -> bool {
    let mut lints = node.attributes_named("allow").chain(node.attributes_named("expect")).flat_map(|meta| meta.entries);
    lints.any(|lint| lint.path.starts_with("clippy") && rule.clippy.contains(&lint.name()))
}

fn clippy_allows_in(item: Item<'_>, rule: &Rule) -> bool {
    let around = [item].into_iter().chain(item.ancestors()).flat_map(|item| [Some(item), item.declaration()]);
    !rule.clippy.is_empty() && around.flatten().any(|item| has_clippy_allow(item.node(), rule))
}

/// On a statement or expression.
fn clippy_allows_at(item: Item<'_>, finding: &Finding) -> bool {
    let Some(body) = (!finding.rule.clippy.is_empty()).then(|| item.body()).flatten() else { return false };
    let node = body.covering(finding.span);
    let may_allow = |node: &Node<'_>| node.children().take(2).any(|child| child.kind() == ATTR);
    [node].into_iter().chain(node.ancestors()).filter(may_allow).any(|node| has_clippy_allow(node, finding.rule))
}
