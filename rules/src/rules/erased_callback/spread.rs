//! The declarations and bodies that values of one type travel through, starting from one declaration.

use crate::fixing::moving::inputs::is_formatted;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemKind, Node, Span, Ty, is_expression};

pub(super) struct Spread<'p> {
    /// The fields, aliases, statics and functions, in order.
    pub items: Vec<Item<'p>>,
    /// Where a value goes that cannot be followed, or is used in a way that a closure would not allow.
    pub leak: Option<Span>,
}

/// Past this many, a type is not the business of one rewrite.
const MOST_ITEMS: usize = 256;

/// Methods that need more of an element than that it can be moved.
const COPYING: [&str; 6] = ["clone", "cloned", "copied", "to_vec", "to_owned", "extend_from_slice"];
const INSPECTING: [&str; 4] = ["contains", "dedup", "unzip", "sort"];

impl<'p> Spread<'p> {
    /// `is_wanted` tells the type. `stays_cloneable` says that it can be cloned after the rewrite as well.
    pub fn of(root: Item<'p>, is_wanted: &dyn Fn(&Ty) -> bool, stays_cloneable: bool) -> Spread<'p> {
        let carries = |ty: &Ty| ty.any(&mut |part| is_wanted(part));
        let declares = |item: Item<'p>| carries(item.ty()) || item.signature().parameters.iter().any(carries);
        let (program, mut spread, mut searched) = (root.program(), Spread { items: vec![root], leak: None }, 0);
        while let Some(&item) = spread.items.get(searched) {
            let mut found = if declares(item) { users_of(item) } else { Vec::new() };
            for node in item.body().into_iter().flat_map(Node::descendants) {
                let named = node.def().filter(|def| def.is_own()).and_then(|def| program.item_of(def));
                found.extend(named.filter(|named| declares(*named)));
                if is_expression(node.kind()) && carries(node.ty()) && leaks(item, node, &carries, stays_cloneable) {
                    spread.leak.get_or_insert(node.span());
                }
            }
            found.extend(aliases_in(item).filter(|alias| declares(*alias)));
            let is_fixed = item.kind() == ItemKind::MacroRules || item.belongs_to_trait() && declares(item);
            if is_fixed || searched > MOST_ITEMS {
                spread.leak.get_or_insert(item.span());
                break;
            }
            for new in found {
                if !spread.items.contains(&new) {
                    spread.items.push(new);
                }
            }
            searched += 1;
        }
        spread.items.sort_by_key(|item| item.id());
        spread
    }

    /// Every written type of this kind in the items.
    pub fn written(&self, kind: unerase_analysis::SyntaxKind) -> impl Iterator<Item = (Item<'p>, Node<'p>)> {
        let is_leaf = |item: &&Item<'p>| !matches!(item.kind(), ItemKind::Struct | ItemKind::Impl);
        self.items.iter().filter(is_leaf).flat_map(move |item| {
            item.body().unwrap_or(item.node()).descendants_of(kind).map(move |node| (*item, node))
        })
    }
}

/// The first trait that the holder of one of `fields` derives and a closure lacks.
pub(super) fn lost_derive<'p>(
    fields: impl IntoIterator<Item = Item<'p>>,
    stays_cloneable: bool,
) -> Option<(Item<'p>, &'static str)> {
    let holders = fields.into_iter().filter(|item| item.kind() == ItemKind::Field).filter_map(Item::parent);
    let mut holders = holders.map(|it| it.parent().filter(|_| it.kind() == ItemKind::Variant).unwrap_or(it));
    holders.find_map(|holder| {
        let mut traits = ["Debug", "PartialEq", "Hash", "Copy", "Clone"].into_iter();
        traits.find(|name| holder.derives(name) && !(stays_cloneable && *name == "Clone")).map(|name| (holder, name))
    })
}

fn users_of(item: Item<'_>) -> Vec<Item<'_>> {
    let program = item.program();
    match item.kind() {
        ItemKind::Impl => item.children().collect(),
        ItemKind::Field if item.name().is_empty() => {
            let holder = item.parent().into_iter().flat_map(|holder| program.mentioning([holder.name()]));
            holder.flat_map(Item::descendants).collect()
        }
        ItemKind::Alias | ItemKind::Struct => program.mentioning([item.name()]),
        _ => {
            let def = item.def();
            let may_name = |node: Node<'_>| match node.def() {
                Some(other) => *other == def,
                None => {
                    matches!(node.kind(), FIELD_EXPR | RECORD_PAT_FIELD | IDENT) && node.text().contains(item.name())
                }
            };
            let mut users = program.mentioning([item.name()]);
            users.retain(|user| {
                user.kind() == ItemKind::MacroRules || user.body().is_some_and(|body| body.descendants().any(may_name))
            });
            users
        }
    }
}

fn aliases_in(item: Item<'_>) -> impl Iterator<Item = Item<'_>> {
    let paths = item.body().unwrap_or(item.node()).descendants_of(PATH_TYPE);
    paths.filter_map(move |path| crate::patterns::callable::alias_named_by(item, path))
}

fn leaks(user: Item<'_>, node: Node<'_>, carries: &dyn Fn(&Ty) -> bool, stays_cloneable: bool) -> bool {
    let is_vague = |node: Node<'_>| node.ty().any(&mut Ty::is_unknown);
    if is_formatted(node)
        || node.enclosing_unknown_macro().is_some()
        || node.coerced_to().is_some_and(|it| !carries(it))
    {
        return true;
    }
    let Some((call, position)) = node.passed_to() else {
        let parent = node.wrapped().parent();
        return parent.is_some_and(|it| it.kind() == FOR_EXPR && it.pattern().is_none_or(is_vague));
    };
    if let Some(callee) = call.def().filter(|def| def.is_own()).and_then(|def| user.program().item_of(def)) {
        return !callee.signature().parameters.get(position).is_some_and(carries);
    }
    let is_hidden = |argument: Node<'_>| match argument.kind() {
        CLOSURE_EXPR => argument.parameters().filter_map(Node::pattern).any(|pattern| pattern.ty().is_unknown()),
        _ => argument.ty().is_unknown() && call.arguments().last() == Some(argument) && call.may_change_receiver(),
    };
    let is_discarded = call.node.parent().is_some_and(|parent| parent.kind() == EXPR_STMT);
    let clones_pointer = node.ty().without_refs().boxed().is_some_and(|inner| !matches!(inner, Ty::Dyn(_)));
    COPYING.contains(&call.name()) && !stays_cloneable && !clones_pointer
        || INSPECTING.contains(&call.name())
        || call.arguments().any(is_hidden)
        || is_vague(call.node) && !is_discarded && !carries(call.node.ty())
}
