//! The uses of functions, fields and statics, and the places that may hide more of them.

use super::namesakes::{may_be, may_expand_to};
use crate::Related;
use crate::stores::unread::is_built_on;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Crate, Def, Item, ItemKind, Node, Program, Span, TargetKind, Visibility};

#[derive(Default)]
pub(crate) struct Uses<'p> {
    /// The nodes that resolve to the item. For a field, also the patterns and constructors of its owner.
    pub nodes: Vec<Node<'p>>,
    /// A place from which it may be used in ways that are not listed.
    pub unseen: Option<Related>,
    /// That place, and each other one, passes it on as a function pointer or a closure.
    pub is_only_hidden_as_a_value: bool,
    /// Crates outside the program can use it.
    pub exported: Option<Related>,
}

impl<'p> Uses<'p> {
    pub fn calls(&self) -> impl Iterator<Item = Call<'p>> {
        self.nodes.iter().filter_map(|node| call_of(*node))
    }

    pub fn gap(&self) -> Option<&Related> {
        self.unseen.as_ref().or(self.exported.as_ref())
    }

    fn hide(&mut self, span: Span, message: String) {
        self.is_only_hidden_as_a_value = false;
        self.unseen.get_or_insert(Related { span, message });
    }

    fn hide_as_a_value(&mut self, used: Node<'p>, message: String) {
        let stays_in_sight = used
            .passed_to()
            .is_none_or(|(call, _)| call.def().is_some_and(|def| def.is_own() || def.origin() == "std"));
        let is_only = stays_in_sight && (self.unseen.is_none() || self.is_only_hidden_as_a_value);
        self.hide(used.span(), message);
        self.is_only_hidden_as_a_value = is_only;
    }
}

/// The call whose callee `node` is.
pub(super) fn call_of(node: Node<'_>) -> Option<Call<'_>> {
    let call = if node.kind() == METHOD_CALL_EXPR { node.call() } else { node.wrapped().parent()?.call() };
    call.filter(|call| call.callee == node)
}

/// The declaration, in one of the program's traits, that `function` is or implements.
pub(crate) fn trait_declaration(function: Item<'_>) -> Option<Item<'_>> {
    let container = function.container()?;
    let declaring = if container.kind() == ItemKind::Trait { container } else { container.implemented_trait()? };
    declaring.child(function.name()).filter(|declaration| declaration.is_own())
}

/// The functions that must keep one signature: `function` alone, or a trait's declaration and its implementations.
pub(crate) fn family(function: Item<'_>) -> Vec<Item<'_>> {
    let Some(declaration) = trait_declaration(function) else { return vec![function] };
    let blocks = declaration.container().map(Item::implementations).unwrap_or_default();
    [declaration].into_iter().chain(blocks.into_iter().filter_map(|block| block.child(function.name()))).collect()
}

pub(super) struct Usage<'p> {
    program: &'p Program,
    uses: FxHashMap<Item<'p>, Arc<Uses<'p>>>,
    /// How many of those items have each name.
    namesakes: FxHashMap<&'p str, usize>,
}

/// Past this many items of one name, it is cheaper to sort out all uses of the name than to sift them for each item.
const FEW: usize = 8;

impl<'p> Usage<'p> {
    pub fn new(program: &'p Program) -> Usage<'p> {
        Usage { program, uses: FxHashMap::default(), namesakes: FxHashMap::default() }
    }

    pub fn of(&mut self, item: Item<'p>) -> Arc<Uses<'p>> {
        if !self.uses.contains_key(&item) {
            *self.namesakes.entry(item.name()).or_default() += 1;
            let uses = Arc::new(self.find(item));
            self.uses.insert(item, uses);
        }
        Arc::clone(&self.uses[&item])
    }

    fn find(&self, item: Item<'p>) -> Uses<'p> {
        let def = item.def();
        let owner = item.parent().filter(|_| item.kind() == ItemKind::Field).map(Item::def);
        let declared = trait_declaration(item).map(Item::def);
        let mut uses = outside_uses(item, &def);
        let users = self.possible_users(item);
        users.par_iter().with_min_len(8).for_each(|user| _ = user.body());
        for user in users {
            let in_attribute = || user.node().children_of(ATTR).any(|node| node.holds_word(def.name()));
            if user.kind() == ItemKind::MacroRules && may_expand_to(user, item)
                || user.kind() == ItemKind::Field && in_attribute()
            {
                uses.hide(user.span(), format!("a macro may use `{}`", def.path()));
            }
            let Some(body) = user.body() else { continue };
            let targets = [def.item(), None].into_iter().chain(declared.iter().filter(|it| **it != def).map(Def::item));
            let mut nodes: Vec<Node<'p>> = targets.flat_map(|target| body.uses_of(def.name(), target)).collect();
            nodes.sort_by_key(|node| node.span().start);
            for node in nodes {
                if node.def().is_some_and(|found| *found == def || Some(found) == declared.as_ref()) {
                    uses.nodes.push(node);
                    if item.kind() == ItemKind::Function && call_of(node).is_none() {
                        uses.hide_as_a_value(node, format!("`{}` is used as a value", def.path()));
                    }
                } else if may_be(item, node) {
                    uses.hide(node.span(), format!("this may be a use of `{}`", def.path()));
                }
            }
            uses.nodes.extend(owner.iter().flat_map(|owner| body.uses_of(owner.name(), owner.item())));
        }
        uses
    }

    fn possible_users(&self, item: Item<'p>) -> Vec<Item<'p>> {
        let mut users = match item.parent() {
            Some(owner) if item.node().kind() == TUPLE_FIELD => self.users_of_tuple_field(item, owner),
            _ if self.namesakes[item.name()] > FEW && !item.belongs_to_trait() => item.possible_users(),
            _ => self.program.mentioning([item.name()]),
        };
        let is_static_member = item.kind() == ItemKind::Function && !item.signature().has_self;
        let owner = item
            .container()
            .filter(|_| is_static_member && self.namesakes[item.name()] <= FEW && trait_declaration(item).is_none());
        if let Some(owner) = owner.and_then(|block| block.ty().def()) {
            // `new` is a common word, and this one is only reached through the name of its type.
            let naming = self.naming(owner);
            users.retain(|user| {
                naming.binary_search_by_key(&user.id(), |other| other.id()).is_ok()
                    || user.kind() == ItemKind::MacroRules
                    || user.container().is_some_and(|block| block.ty().def() == Some(owner))
            });
        }
        let links = |user: &Item<'_>| user.crates().any(|a| item.crates().any(|b| self.program.links_to(a, b)));
        users.retain(|user| {
            user.kind() == ItemKind::MacroRules || item.belongs_to_trait() || item.is_visible_from(*user) && links(user)
        });
        users
    }

    /// The items that name a type, or an alias of it.
    pub fn naming(&self, ty: &Def) -> Vec<Item<'p>> {
        let direct = self.program.mentioning([ty.name()]);
        let aliases = direct.iter().filter(|item| item.kind() == ItemKind::Alias).map(|alias| alias.name());
        self.program.mentioning(aliases.chain([ty.name()]))
    }

    /// A position is no word, so this searches the text of the code that can see the field.
    fn users_of_tuple_field(&self, field: Item<'p>, owner: Item<'p>) -> Vec<Item<'p>> {
        let access = format!(".{}", field.def().name());
        let files =
            (0..self.program.files().len() as u32).map(|file| self.program.module(unerase_analysis::FileId(file)));
        let near = files.filter(|file| file.id().file == field.id().file || field.is_visible_from(*file));
        let is_code = |item: &Item<'_>| {
            matches!(item.kind(), ItemKind::Function | ItemKind::Static | ItemKind::MacroRules | ItemKind::MacroCall)
        };
        let may_use = |item: &Item<'_>| {
            let text = item.text();
            owner.kind() == ItemKind::Struct && text.contains(&access)
                || item.container().is_some_and(|block| block.ty().def() == owner.ty().def())
        };
        let mut users: Vec<Item<'p>> = near.flat_map(Item::descendants).filter(is_code).filter(may_use).collect();
        users.extend(self.naming(&owner.def()));
        users.sort_by_key(|user| user.id());
        users.dedup();
        users
    }
}

fn outside_uses<'p>(item: Item<'p>, def: &Def) -> Uses<'p> {
    let span = item.node().name_node().unwrap_or(item.node()).span();
    let mut uses = Uses::default();
    let declaration = trait_declaration(item);
    if item.belongs_to_trait() && declaration.is_none() {
        uses.hide(span, format!("`{}` is called through a trait", def.path()));
    }
    // Without a manifest, a file with no `main` may be a module of a crate whose other files use it.
    let is_loose = |krate: &Crate| {
        krate.package.is_none()
            && krate.kind == TargetKind::Library
            && item.node().has(VISIBILITY)
            && !item.is_exported()
    };
    if item.crates().any(|krate| krate.has_unseen_code || krate.detached || is_loose(krate)) {
        uses.hide(span, "a part of the crate could not be read".into());
    }
    let program = item.program();
    let mut partly_read = program.crates().iter().filter(|krate| krate.has_unseen_code);
    if partly_read.any(|user| item.crates().any(|own| is_built_on(program, user, own)))
        && declaration.unwrap_or(item).visibility() == Visibility::Public
    {
        uses.hide(span, "a part of a crate that can use it could not be read".into());
    }
    if item.node().attributes().any(|meta| matches!(meta.name(), "no_mangle" | "export_name" | "unsafe")) {
        uses.hide(span, format!("foreign code can use `{}`", def.path()));
    }
    if declaration.unwrap_or(item).is_exported() {
        uses.exported = Some(Related { span, message: format!("other crates can use `{}`", def.path()) });
    }
    uses
}
