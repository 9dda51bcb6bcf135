//! Compares the trees of a program's first file: each node's kind, range and children.

use super::Difference;
use ra_ap_syntax::SyntaxKind::{self, *};
use ra_ap_syntax::{NodeOrToken, SyntaxElement, SyntaxNode, TextRange};
use std::collections::HashMap;
use unerase_analysis::{FileId, Item, Node, Program, is_item};

#[derive(Clone, Copy, PartialEq)]
enum Detail {
    /// A block has only its items.
    Outline,
    /// A function's own outline has an empty block.
    Signature,
    /// An item inside another is empty.
    Body,
}

pub fn compare_outline(program: &Program, root: &SyntaxNode) -> Result<(), Difference> {
    if let Some(problem) = program.problem_of(FileId(0)) {
        return Err((problem.span.start, format!("only we say \"{}\"", problem.message)));
    }
    compare_children(program.module(FileId(0)).node(), root, Detail::Outline)?;
    compare_items(program, root, Detail::Signature, |item| Some(item.node()).filter(|node| node.kind() == FN))
}

pub fn compare_bodies(program: &Program, root: &SyntaxNode) -> Result<(), Difference> {
    compare_items(program, root, Detail::Body, Item::body)
}

/// Compares the trees that items have of their own.
fn compare_items<'p>(
    program: &'p Program,
    root: &SyntaxNode,
    detail: Detail,
    tree: impl Fn(Item<'p>) -> Option<Node<'p>>,
) -> Result<(), Difference> {
    let items = root.descendants().filter(|node| is_item(node.kind()) || node.kind() == MACRO_CALL);
    let theirs: HashMap<TextRange, SyntaxNode> = items.map(|node| (range_of(&node.clone().into()), node)).collect();
    let outside_macros = |item: &Item<'_>| item.surroundings().all(|node| node.kind() != TOKEN_TREE);
    for ours in program.module(FileId(0)).descendants().filter(outside_macros).filter_map(tree) {
        let partner = theirs.get(&our_range(ours)).filter(|node| node.kind() == ours.kind());
        let partner = partner.ok_or_else(|| difference(Some(ours), None))?;
        if ours.kind() == FN && lacks_signature(ours) {
            return Err((ours.span().start, "a function has no signature".into()));
        }
        compare_children(ours, partner, detail)?;
    }
    Ok(())
}

fn compare_children(ours: Node<'_>, theirs: &SyntaxNode, detail: Detail) -> Result<(), Difference> {
    let expected = match ours.kind() {
        // These are read from their text, and a macro's arguments are parsed by us alone.
        NAME | NAME_REF | LIFETIME | LITERAL | ATTR | VISIBILITY | ABI | TOKEN_TREE => return Ok(()),
        BLOCK_EXPR if detail == Detail::Signature => return Ok(()),
        BLOCK_EXPR if detail == Detail::Outline => items_in(theirs),
        // In a large workspace, a signature is parsed on demand and a table of data has no elements.
        FN if lacks_signature(ours) => {
            return ours
                .child(BLOCK_EXPR)
                .zip(theirs.last_child())
                .map_or(Ok(()), |(a, b)| compare_children(a, &b, detail));
        }
        ARRAY_EXPR if detail == Detail::Outline && ours.children().next().is_none() => items_in(theirs),
        _ => children_of(theirs),
    };
    let mut children = ours.children().peekable();
    for element in expected {
        let child = children.next_if(|child| child.kind() == element.kind() && our_range(*child) == range_of(&element));
        match (child, &element) {
            (Some(child), _) if detail == Detail::Body && is_item(child.kind()) => {}
            (Some(child), NodeOrToken::Node(node)) => compare_children(child, node, detail)?,
            // We keep only the tokens that say more than their parent's kind.
            (None, NodeOrToken::Token(token)) if !is_modifier_or_operator(token.kind(), ours.kind()) => {}
            (Some(_), NodeOrToken::Token(_)) => {}
            (None, _) => return Err(difference(children.next(), Some(&element))),
        }
    }
    children.next().map_or(Ok(()), |extra| Err(difference(Some(extra), None)))
}

fn is_modifier_or_operator(token: SyntaxKind, parent: SyntaxKind) -> bool {
    matches!(token, MUT_KW | REF_KW | UNSAFE_KW | ASYNC_KW | MOVE_KW) && parent != TYPE_BOUND
        || matches!(parent, BIN_EXPR | PREFIX_EXPR | RANGE_EXPR | RANGE_PAT)
}

fn lacks_signature(function: Node<'_>) -> bool {
    function.child(NAME).map(Node::span) == function.child(PARAM_LIST).map(Node::span)
}

/// We leave out the nodes that only wrap others.
fn children_of(parent: &SyntaxNode) -> Vec<SyntaxElement> {
    let unwrapped = |child: SyntaxElement| match (child.as_node(), child.kind(), parent.kind()) {
        (Some(wrapper), STMT_LIST | TYPE_ARG | TYPE_BOUND_LIST, _)
        | (Some(wrapper), PATH, PATH)
        | (Some(wrapper), MACRO_CALL, MACRO_EXPR) => children_of(wrapper),
        _ => vec![child],
    };
    parent.children_with_tokens().filter(|child| !child.kind().is_trivia()).flat_map(unwrapped).collect()
}

/// The outermost items below a node. A macro that declares statics counts as one.
fn items_in(parent: &SyntaxNode) -> Vec<SyntaxElement> {
    let declares_statics = |node: &SyntaxNode| {
        let name = node.children().find(|child| child.kind() == PATH).and_then(|path| path.last_token());
        node.kind() == MACRO_CALL && name.is_some_and(|name| matches!(name.text(), "thread_local" | "lazy_static"))
    };
    let items = |child: SyntaxNode| {
        if is_item(child.kind()) || declares_statics(&child) { vec![child.into()] } else { items_in(&child) }
    };
    parent.children().flat_map(items).collect()
}

/// Our nodes do not take in the comments before them.
fn range_of(element: &SyntaxElement) -> TextRange {
    let NodeOrToken::Node(node) = element else { return element.text_range() };
    let mut parts = node.children_with_tokens().filter(|child| !child.kind().is_trivia());
    let start = parts.next().map_or(node.text_range(), |first| range_of(&first)).start();
    TextRange::new(start, node.text_range().end())
}

fn our_range(node: Node<'_>) -> TextRange {
    TextRange::new(node.span().start.into(), node.span().end.into())
}

fn difference(ours: Option<Node<'_>>, theirs: Option<&SyntaxElement>) -> Difference {
    let ours = ours.map(|node| (node.kind(), our_range(node)));
    let theirs = theirs.map(|element| (element.kind(), range_of(element)));
    let start = ours.or(theirs).map_or(0, |(_, range)| range.start().into());
    (start, format!("we parse {ours:?}, and ra_ap_syntax {theirs:?}"))
}
