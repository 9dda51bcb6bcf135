//! Items that take each other's place under `cfg`. A name resolves to the first, so only what they share is known.

use super::{Item, ItemKind};

impl<'p> Item<'p> {
    /// The other items at this one's path.
    pub fn twins(self) -> Vec<Item<'p>> {
        let item = self.declaration().unwrap_or(self);
        let Some(parent) = item.parent().filter(|_| item.is_own()) else { return Vec::new() };
        if item.kind() == ItemKind::Impl {
            let is_twin = |other: &Item<'p>| {
                *other != item
                    && other.ty().to_string() == item.ty().to_string()
                    && other.implemented_trait() == item.implemented_trait()
            };
            let others = item.is_conditional().then(|| self.program.impls_for(item.ty()));
            return others.into_iter().flatten().filter(is_twin).collect();
        }
        let scopes = parent.twins().into_iter().filter_map(Item::contents).chain([parent]);
        let namesakes = scopes.flat_map(|scope| scope.children_named(item.name()));
        namesakes.filter(|other| *other != item && other.kind() == item.kind()).collect()
    }

    /// Whether a twin has another type or other parameters. Their own twin types count as one.
    pub(crate) fn varies_by_cfg(self) -> bool {
        let written = |item: Item<'p>| item.signature().parameters.iter().chain([item.ty()]).map(ToString::to_string);
        let varies = || self.twins().into_iter().any(|twin| written(twin).ne(written(self)));
        self.is_own() && *self.program.memo(self.id).varies_by_cfg.get_or_init(varies)
    }
}
