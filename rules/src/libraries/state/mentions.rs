//! Which items may use a function of a store, and whether an `insert` of unknown kind may be the store's.

use super::Source;
use super::callee::is_owner_def;
use crate::patterns::upstream::upstream;
use crate::stores::declared::ItemPath;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Def, Item, ItemKind, Node, Program, tokens};

/// The items that may call a function. One with a name that every map has is looked for only beside its type, and in
/// the macros that are called there.
pub(super) fn users<'p>(program: &'p Program, source: Source<'_>, path: &ItemPath) -> Vec<Item<'p>> {
    let mut items = program.mentioning([path.name()]);
    if has_a_common_name(source, path) {
        let beside = beside_owner(program, path);
        let is_beside = |item: &Item<'_>| beside.binary_search_by_key(&item.id(), |other| other.id()).is_ok();
        items.retain(|item| {
            is_beside(item)
                || item.kind() == ItemKind::MacroRules && program.mentioning([item.name()]).iter().any(is_beside)
        });
    }
    items
}

/// Whether an item has an `insert` that is not plainly `map.insert(key, value)`. Most are, and the tokens show that,
/// so those bodies need not be inferred.
pub(super) fn may_insert_by_type(item: Item<'_>) -> bool {
    let text = item.node().file_text();
    let all = tokens(text, item.span().range());
    let has_two_arguments = |open: usize| {
        let after = |at: &usize| Some((all.get(*at)?.closer as usize).max(*at) + 1);
        let mut outermost =
            std::iter::successors(Some(open + 1), after).take_while(|at| at + 1 < all[open].closer as usize);
        // Generic arguments and the parameters of a closure have commas too.
        outermost.find(|at| matches!(all[*at].kind, COMMA | L_ANGLE | PIPE)).is_some_and(|at| all[at].kind == COMMA)
    };
    all.windows(3).enumerate().any(|(at, window)| {
        let is_method = window[0].kind == DOT && window[2].kind == L_PAREN;
        &text[window[1].range()] == "insert" && !(is_method && has_two_arguments(at + 2))
    })
}

/// The items that name the type of a method, or a function, field or alias of that type.
pub(super) fn beside_owner<'p>(program: &'p Program, path: &ItemPath) -> Vec<Item<'p>> {
    let has_the_type = |item: &Item<'_>| item.ty().defs().iter().any(|def| is_owner_def(program, def, path));
    let declared = program.mentioning(path.owner()).into_iter().flat_map(|item| item.fields().chain([item]));
    let holders = declared.filter(has_the_type).map(|holder| holder.name().to_owned());
    program.mentioning(holders.chain(accessors(path)))
}

/// `Extensions::insert` and its kin, where a value goes into a map that can be handed about.
pub(super) fn is_insert(source: Source<'_>, path: &ItemPath) -> bool {
    source.library.is_some() && path.name() == "insert"
}

fn has_a_common_name(source: Source<'_>, path: &ItemPath) -> bool {
    source.library.is_some() && matches!(path.name(), "insert" | "get" | "get_mut" | "remove" | "new")
}

/// `Extensions`, and what libraries call the fields and methods that lead to one.
fn accessors(path: &ItemPath) -> [String; 3] {
    let owner = path.owner().unwrap_or_default();
    [owner.to_owned(), owner.to_lowercase(), format!("{}_mut", owner.to_lowercase())]
}

/// Whether a body has a dependency's `extensions_mut()` or the like.
pub(super) fn reaches_the_map(body: Node<'_>, path: &ItemPath) -> bool {
    let names = accessors(path);
    body.descendants().any(|node| {
        matches!(node.kind(), METHOD_CALL_EXPR | FIELD_EXPR | PATH_TYPE)
            && !node.def().is_some_and(Def::is_own)
            && names.iter().any(|name| name == node.name())
    })
}

/// Whether a value is taken from a request, from a response, or from a lock or guard around the map.
pub(super) fn may_be_the_map(value: Node<'_>, path: &ItemPath) -> bool {
    let holds_it = |def: &Def| {
        let name = def.name();
        !def.is_own()
            && (Some(name) == path.owner() || ["Request", "Response", "Parts"].iter().any(|it| name.ends_with(it)))
    };
    // The entry of any map has an `insert` with one argument too.
    upstream(value)
        .take_while(|node| node.call().map(Call::foreign_name) != Some("entry"))
        .any(|node| node.ty().defs().iter().any(holds_it))
}
