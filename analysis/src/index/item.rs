//! A handle on one item: a module, function, type, field, import and so on.

use super::summary::{ItemData, Summary};
use super::{Crate, Def, ItemId, ItemKind, Program};
use crate::syntax::{Tree, parse_arguments, parse_item, parse_signature};
use crate::{Name, Node, Package, Span, infer, tokens};
use ra_ap_parser::SyntaxKind::*;
use std::hash::{Hash, Hasher};
use std::{fmt, iter};

#[derive(Clone, Copy)]
pub struct Item<'p> {
    pub(crate) program: &'p Program,
    pub(super) summary: &'p Summary,
    pub(crate) id: ItemId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    /// Seen in this module and below it.
    Within(ItemId),
    Public,
}

/// The inferred arguments of an attribute or of a macro.
pub struct Arguments(Tree);

impl Arguments {
    /// A `TOKEN_TREE`, whose expressions are the arguments. `name = value` is an assignment.
    pub fn root(&self) -> Node<'_> {
        self.0.node(0)
    }
}

impl<'p> Item<'p> {
    fn data(self) -> &'p ItemData {
        &self.summary.items[self.id.index as usize]
    }

    fn sibling(self, index: u32) -> Item<'p> {
        Item { id: ItemId { index, ..self.id }, ..self }
    }

    pub fn id(self) -> ItemId {
        self.id
    }

    pub fn program(self) -> &'p Program {
        self.program
    }

    pub fn kind(self) -> ItemKind {
        self.data().kind
    }

    /// Empty for an `impl`, a tuple field and a crate's root; `*` for a glob.
    pub fn name(self) -> &'p str {
        self.declaration().map_or_else(|| self.summary.name(self.id.index), Item::name)
    }

    /// Its outline, where blocks are empty and nothing is inferred. A function's may be a tree of its own: what is
    /// around it is in [`Item::surroundings`].
    pub fn node(self) -> Node<'p> {
        if !self.data().lacks_signature {
            return self.in_file();
        }
        let text = &self.program.files()[self.id.file.index()].text;
        let parse = || Box::new(parse_signature(text, self.in_file(), self.summary.edition));
        let root = self.program.memo(self.id).outline.get_or_init(parse).node(0);
        root.child(FN).unwrap_or(self.in_file())
    }

    /// Its node in the file's outline, which may lack a function's signature.
    pub(crate) fn in_file(self) -> Node<'p> {
        self.summary.tree.node(self.data().node)
    }

    /// The nodes of the file's outline that hold it, from the inside out.
    pub fn surroundings(self) -> impl Iterator<Item = Node<'p>> {
        self.in_file().ancestors()
    }

    pub fn span(self) -> Span {
        self.in_file().span()
    }

    pub fn text(self) -> &'p str {
        self.in_file().text()
    }

    /// The whole of a function, `const`, `static` or macro call, parsed and inferred on first use.
    pub fn body(self) -> Option<Node<'p>> {
        let has_code = match self.kind() {
            ItemKind::Function | ItemKind::Const | ItemKind::Static => self.in_file().expression().is_some(),
            ItemKind::MacroCall => self.in_file().has(TOKEN_TREE),
            _ => false,
        };
        if !has_code || !self.is_own() {
            return None;
        }
        let tree = self.program.memo(self.id).body.get_or_init(|| {
            let tree = parse_item(&self.program.files()[self.id.file.index()].text, self.span(), self.summary.edition);
            infer::annotate(self, &tree);
            Box::new(tree)
        });
        tree.node(0).children().next()
    }

    /// Parses and infers what stands in `brackets`, such as a [`Meta::list`](crate::Meta::list), in this item's scope.
    pub fn infer_arguments(self, brackets: Span) -> Arguments {
        let tree = parse_arguments(&self.program.files()[brackets.file.index()].text, brackets, self.summary.edition);
        infer::annotate(self, &tree);
        Arguments(tree)
    }

    /// The item that this one is declared in. For a file, that is where its `mod` stands.
    pub fn parent(self) -> Option<Item<'p>> {
        if self.id.index == 0 { self.declaration()?.parent() } else { Some(self.sibling(self.data().parent)) }
    }

    pub fn ancestors(self) -> impl Iterator<Item = Item<'p>> {
        iter::successors(self.parent(), |item| item.parent())
    }

    /// For a file, the `mod name;` that declares it.
    pub fn declaration(self) -> Option<Item<'p>> {
        let links = self.program.links.files.get(self.id.file.index()).filter(|_| self.id.index == 0)?;
        links.declaration.map(|id| self.program.item(id))
    }

    /// For `mod name;`, its file if that is known. Any other item is its own contents.
    pub fn contents(self) -> Option<Item<'p>> {
        if self.in_file().kind() != MODULE || self.in_file().has(ITEM_LIST) {
            return Some(self);
        }
        self.program.links.modules.get(&self.id).map(|file| self.program.module(*file))
    }

    pub fn children(self) -> impl Iterator<Item = Item<'p>> + Clone {
        let inside = move |index: u32| (index < self.data().next).then(|| self.sibling(index));
        iter::successors(inside(self.id.index + 1), move |child| inside(child.data().next))
    }

    /// This item and all that are nested in it, in its own file.
    pub fn descendants(self) -> impl Iterator<Item = Item<'p>> {
        (self.id.index..self.data().next).map(move |index| self.sibling(index))
    }

    pub fn children_named(self, name: &str) -> impl Iterator<Item = Item<'p>> {
        self.summary.children_named(self.id.index, name).map(move |index| self.sibling(index))
    }

    /// A member by name. A tuple field's name is its position.
    pub fn child(self, name: &str) -> Option<Item<'p>> {
        match name.parse() {
            Ok(position) => self.fields().nth(position),
            Err(_) => self.children_named(name).next(),
        }
    }

    pub fn fields(self) -> impl Iterator<Item = Item<'p>> + Clone {
        self.children().filter(|child| child.kind() == ItemKind::Field)
    }

    /// This module, or the nearest one around this item.
    pub fn module(self) -> Item<'p> {
        if self.kind() == ItemKind::Module { self } else { self.sibling(self.data().parent).module() }
    }

    /// The `impl` or trait that this is a member of.
    pub fn container(self) -> Option<Item<'p>> {
        self.parent().filter(|parent| matches!(parent.kind(), ItemKind::Impl | ItemKind::Trait))
    }

    /// Whether a trait fixes this item's signature: it is a member of a trait, or of an impl of one.
    pub fn belongs_to_trait(self) -> bool {
        self.container().is_some_and(|container| {
            container.kind() == ItemKind::Trait || container.node().written_types().count() == 2
        })
    }

    /// Whether it is from the program's files, and not from a library's interface.
    pub fn is_own(self) -> bool {
        self.id.file.index() < self.program.files().len()
    }

    /// The crate that its names resolve in. An item of a library's interface has none.
    pub fn krate(self) -> Option<&'p Crate> {
        self.crates().next()
    }

    /// Each crate that includes its file.
    pub fn crates(self) -> impl Iterator<Item = &'p Crate> {
        let links = &self.program.links;
        links
            .files
            .get(self.id.file.index())
            .into_iter()
            .flat_map(|file| &file.crates)
            .map(|index| &links.crates[*index])
    }

    pub fn package(self) -> Option<&'p Package> {
        self.krate()?.package.map(|package| &self.program.packages()[package])
    }

    pub(crate) fn edition(self) -> crate::Edition {
        self.summary.edition
    }

    pub fn is_test(self) -> bool {
        self.data().test || self.program.links.files.get(self.id.file.index()).is_some_and(|file| file.test)
    }

    /// Whether it is declared in a function, but not in its outermost block.
    pub(super) fn is_in_inner_block(self) -> bool {
        let function = self.parent().filter(|parent| parent.kind() == ItemKind::Function);
        let Some(body) = function.and_then(|function| function.in_file().expression()) else { return false };
        let before = tokens(body.file_text(), body.span().start as usize..self.span().start as usize);
        before.iter().skip(1).any(|token| token.kind == L_CURLY && token.closer == 0)
    }

    /// Whether a `#[cfg]` on the item itself may leave it out.
    pub fn is_conditional(self) -> bool {
        self.in_file().attributes_named("cfg").next().is_some()
    }

    pub fn derives(self, name: &str) -> bool {
        self.in_file().attributes_named("derive").any(|derive| derive.entry(name).is_some())
    }

    pub fn visibility(self) -> Visibility {
        let in_enum = |item: Item<'_>| item.kind() == ItemKind::Variant;
        let Some(parent) = self.parent() else { return Visibility::Public };
        if !self.is_own() || in_enum(self) || in_enum(parent) || self.belongs_to_trait() {
            return Visibility::Public;
        }
        let node = self.declaration().unwrap_or(self).in_file();
        let node = if node.kind() == USE_TREE {
            node.ancestors().find(|node| node.kind() == USE).unwrap_or(node)
        } else {
            node
        };
        let module = parent.module();
        let written =
            node.child(VISIBILITY).map_or("(self)", |visibility| visibility.text().trim_start_matches("pub").trim());
        let within = match written {
            "" => return Visibility::Public,
            "(self)" => module,
            "(super)" => module.parent().map_or(module, Item::module),
            _ => module.ancestors().last().unwrap_or(module),
        };
        Visibility::Within(within.id)
    }

    /// Whether its own visibility lets code in `user` use it.
    pub fn is_visible_from(self, user: Item<'_>) -> bool {
        match self.visibility() {
            Visibility::Public => true,
            Visibility::Within(module) => user.id == module || user.ancestors().any(|ancestor| ancestor.id == module),
        }
    }

    /// The segments of an import's whole path.
    pub fn import_path(self) -> Vec<Node<'p>> {
        let node = self.in_file();
        let outer = node.ancestors().take_while(|node| matches!(node.kind(), USE_TREE | USE_TREE_LIST));
        let trees: Vec<Node<'p>> = iter::once(node).chain(outer).collect();
        trees.into_iter().rev().flat_map(Node::segments).collect()
    }

    pub fn def(self) -> Def {
        let memo = &self.program.memo(self.id).def;
        memo.get_or_init(|| Def::new(self.origin(), self.def_path(), Some(self.id))).clone()
    }

    fn origin(self) -> Name {
        if self.id.index != 0 {
            return self.sibling(0).def().origin().into();
        }
        let Some(krate) = self.krate() else {
            return self.program.library_of(self.id.file).map_or("", |library| library.name).into();
        };
        self.package().map_or_else(
            || "crate".into(),
            |package| {
                let is_library = krate.kind == crate::TargetKind::Library;
                if is_library { self.program.origin_of(&package.name) } else { package.name.replace('-', "_").into() }
            },
        )
    }

    fn def_path(self) -> Name {
        let Some(parent) = self.parent() else { return self.name().into() };
        let position = || parent.fields().position(|field| field == self).unwrap_or_default().to_string();
        let name = if self.in_file().kind() == TUPLE_FIELD { &position() } else { self.name() };
        let owner = match parent.kind() {
            ItemKind::Impl => parent.node().written_types().last().map_or("", head_name),
            ItemKind::Module if self.is_own() => "",
            ItemKind::Function | ItemKind::Const | ItemKind::Static => "",
            _ => parent.name(),
        };
        if owner.is_empty() { name.into() } else { smol_str::format_smolstr!("{owner}::{name}") }
    }
}

fn head_name(ty: Node<'_>) -> &str {
    match ty.kind() {
        SLICE_TYPE => "slice",
        ARRAY_TYPE => "array",
        PTR_TYPE => "pointer",
        PATH_TYPE => ty.name(),
        _ => ty.descendants_of(PATH_TYPE).next().map_or("", Node::name),
    }
}

impl PartialEq for Item<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for Item<'_> {}

impl Hash for Item<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl fmt::Debug for Item<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?} {:?}", self.kind(), self.def())
    }
}
