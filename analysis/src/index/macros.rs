//! Which macro a call names. A `macro_rules` is in scope without an import, so paths alone do not find it.

use super::{Def, Item, ItemId, ItemKind, Named, Namespace, Program};
use crate::{Name, Node};
use rustc_hash::FxHashMap;

impl Item<'_> {
    /// The macro that a call names.
    pub(crate) fn resolve_macro(self, call: Node<'_>) -> Option<Def> {
        let segments: Vec<Node<'_>> = call.segments().collect();
        let name = call.name();
        let found = self.resolve_segments(&segments, Namespace::Macro).filter(|(_, used)| *used == segments.len());
        let in_library = |root: Item<'_>| Some(root.child("macros")?.child(name)?.def());
        match found.map(|(named, _)| named) {
            Some(Named::Ambiguous) | None => {
                let own = self.program.macros_named(name).iter().map(|id| self.program.item(*id));
                let reaches = |item: &Item<'_>| {
                    self.krate().zip(item.krate()).is_some_and(|(user, used)| self.program.links_to(user, used))
                };
                let in_file = own.clone().find(|item| item.id.file == self.id.file);
                let own = in_file.or_else(|| own.clone().find(reaches)).map(Item::def);
                // Without an import, it is from the prelude or from a `#[macro_use] extern crate`.
                own.or_else(|| self.program.library_roots().find_map(in_library))
            }
            Some(named) => self.program.def_of(&named),
        }
    }
}

impl Program {
    fn macros_named(&self, name: &str) -> &[ItemId] {
        let all = self.shared.macros.get_or_init(|| {
            let mut all: FxHashMap<Name, Vec<ItemId>> = FxHashMap::default();
            for item in self.items().filter(|item| item.kind() == ItemKind::MacroRules) {
                all.entry(item.name().into()).or_default().push(item.id);
            }
            all
        });
        all.get(name).map_or(&[], Vec::as_slice)
    }
}
