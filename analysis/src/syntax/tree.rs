//! A syntax tree as one array, in preorder. It is `Send`, and dropping it does not recurse.

use crate::infer::Semantics;
use crate::{FileId, Span};
use ra_ap_parser::SyntaxKind;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};
use std::{fmt, iter};

pub(super) const NO_PARENT: u32 = u32::MAX;

pub(super) struct NodeData {
    pub kind: SyntaxKind,
    pub start: u32,
    pub end: u32,
    pub parent: u32,
    /// The first node after this one's descendants.
    pub next: u32,
}

pub(crate) struct Tree {
    file: FileId,
    text: Arc<str>,
    nodes: Box<[NodeData]>,
    /// Set for a body, once it is inferred.
    pub semantics: OnceLock<Semantics>,
}

impl Tree {
    pub(super) fn new(file: FileId, text: &Arc<str>, nodes: Vec<NodeData>) -> Tree {
        Tree { file, text: Arc::clone(text), nodes: nodes.into(), semantics: OnceLock::new() }
    }

    pub fn node(&self, id: u32) -> Node<'_> {
        Node { tree: self, id }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }
}

/// A node, or a token that says something: an operator, or a modifier such as `mut`.
///
/// Kinds are those of rust-analyzer's grammar, with these wrappers left out: `STMT_LIST`, `TYPE_ARG`,
/// `TYPE_BOUND_LIST`, the `MACRO_CALL` in a `MACRO_EXPR`, and a `PATH` in a `PATH`. Names, literals, attributes and
/// visibilities have no children. A macro's `TOKEN_TREE` holds its parsed arguments, and every token that is part of none.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(crate) tree: &'t Tree,
    pub(crate) id: u32,
}

impl<'t> Node<'t> {
    #[inline]
    fn data(self) -> &'t NodeData {
        &self.tree.nodes[self.id as usize]
    }

    #[inline]
    pub fn kind(self) -> SyntaxKind {
        self.data().kind
    }

    #[inline]
    pub fn span(self) -> Span {
        Span { file: self.tree.file, start: self.data().start, end: self.data().end }
    }

    #[inline]
    pub fn text(self) -> &'t str {
        &self.tree.text[self.span().range()]
    }

    /// The text of the whole file.
    pub fn file_text(self) -> &'t str {
        &self.tree.text
    }

    #[inline]
    pub fn parent(self) -> Option<Node<'t>> {
        Some(self.data().parent).filter(|id| *id != NO_PARENT).map(|id| self.tree.node(id))
    }

    /// From the parent upward.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'t>> + Clone {
        iter::successors(self.parent(), |node| node.parent())
    }

    #[inline]
    pub fn children(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.run(self.id + 1, self.data().next)
    }

    pub fn later_siblings(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.run(self.data().next, self.parent().map_or(0, |parent| parent.data().next))
    }

    #[inline]
    fn run(self, mut id: u32, end: u32) -> impl Iterator<Item = Node<'t>> + Clone {
        iter::from_fn(move || {
            let node = (id < end).then(|| self.tree.node(id))?;
            id = node.data().next;
            Some(node)
        })
    }

    /// This node and all below it, in the order of the source.
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Node<'t>> + Clone {
        (self.id..self.data().next).map(move |id| self.tree.node(id))
    }

    pub fn descendants_of(self, kind: SyntaxKind) -> impl DoubleEndedIterator<Item = Node<'t>> + Clone {
        self.descendants().filter(move |node| node.kind() == kind)
    }

    #[inline]
    pub fn child(self, kind: SyntaxKind) -> Option<Node<'t>> {
        self.children().find(|child| child.kind() == kind)
    }

    #[inline]
    pub fn children_of(self, kind: SyntaxKind) -> impl Iterator<Item = Node<'t>> + Clone {
        self.children().filter(move |child| child.kind() == kind)
    }

    pub fn has(self, kind: SyntaxKind) -> bool {
        self.child(kind).is_some()
    }

    /// Whether `other` is this node or below it.
    pub fn contains(self, other: Node<'_>) -> bool {
        std::ptr::eq(self.tree, other.tree) && (self.id..self.data().next).contains(&other.id)
    }

    /// The innermost node below this one that covers `span`.
    pub fn covering(self, span: Span) -> Node<'t> {
        let nodes = &self.tree.nodes[self.id as usize..self.data().next as usize];
        let last_before = nodes.partition_point(|node| node.start <= span.start).saturating_sub(1);
        let near = self.tree.node(self.id + last_before as u32);
        iter::once(near).chain(near.ancestors()).find(|node| node.span().contains(span)).unwrap_or(self)
    }

    /// The tree below this node, one node a line, for debugging.
    pub fn dump(self) -> String {
        let line = |node: Node<'_>| {
            let text = if node.children().next().is_none() { node.text() } else { "" };
            let ty = Some(node.ty()).filter(|ty| !ty.is_unknown()).map(|ty| format!(" : {ty}")).unwrap_or_default();
            let def = node.def().map(|def| format!(" -> {def:?}")).unwrap_or_default();
            format!("{}{:?} {text}{ty}{def}\n", " ".repeat(node.ancestors().count()), node.kind())
        };
        self.descendants().map(line).collect()
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.tree, other.tree) && self.id == other.id
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.span(), self.id).hash(state);
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?} `{}`", self.kind(), self.text())
    }
}
