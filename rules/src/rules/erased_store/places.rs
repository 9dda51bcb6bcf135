//! The written types that name the erased map.

use super::leftovers::mentions;
use super::rewrite::{Outcome, Rewrite, obstacle};
use crate::stores::maps::shape::{MAP_NAMES, bare_map, is_erased_map};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemId, ItemKind, Node, Span, is_type};

/// Each place has the item in which its names resolve.
#[derive(Default)]
pub(super) struct Places<'p> {
    pub direct: Vec<(Item<'p>, Node<'p>)>,
    /// The uses of aliases that other maps share.
    pub aliased: BTreeMap<ItemId, Vec<(Item<'p>, Node<'p>)>>,
    /// The uses of aliases that serve only this store. These keep their names and get a new meaning.
    pub renamed: FxHashSet<Span>,
}

impl<'p, F> Rewrite<'_, 'p, F> {
    pub(super) fn places(&self) -> Outcome<Places<'p>> {
        let (program, flow) = (self.program, &self.map.flow);
        let (mut places, mut seen) = (Places::default(), FxHashSet::default());
        for &(owner, written) in flow.annotations.iter().filter(|(_, written)| seen.insert(written.span())) {
            self.find_places(owner, written, &mut places)?;
        }
        for &made in &flow.constructors {
            let (owner, path) = (program.owner(made), made.call().map_or(made, |call| call.callee));
            let segment = path.segments().take(path.segments().count().saturating_sub(1)).last();
            if let Some((alias, segment)) =
                segment.and_then(|segment| Some((self.alias_named(owner, segment)?, segment)))
            {
                places.aliased.entry(alias.id()).or_default().push((owner, segment));
            }
        }
        while let Some(alias) = places.aliased.keys().map(|id| program.item(*id)).find(|it| places.covers(*it)) {
            let uses = places.aliased.remove(&alias.id()).into_iter().flatten();
            places.renamed.extend(uses.map(|(_, node)| node.span()));
            alias.node().written_type().map_or(Ok(()), |written| self.find_places(alias, written, &mut places))?;
        }
        Ok(places)
    }

    fn find_places(&self, owner: Item<'p>, written: Node<'p>, places: &mut Places<'p>) -> Outcome {
        let is_path = written.kind() == PATH_TYPE;
        let ty = if is_type(written.kind()) { owner.lower(written) } else { Default::default() };
        let is_partial = || {
            ty.def().is_some_and(|def| MAP_NAMES.contains(&def.name()))
                && written.generic_arguments().nth(1).is_some_and(|value| value.descendants_of(INFER_TYPE).count() > 0)
                && written
                    .parent()
                    .is_some_and(|parent| parent.pattern().is_some_and(|it| is_erased_map(self.program, it.ty())))
        };
        let holds = |node: Node<'p>| bare_map(self.program, &owner.lower(node)).is_some();
        if let Some(map) = bare_map(self.program, &ty)
            .filter(|map| is_path && map.argument(1) != self.map.declarations[0].map.argument(1))
        {
            return Err(obstacle(written.span(), format!("a `{map}` is held with the map")));
        }
        if is_path && bare_map(self.program, &ty).is_some() && !written.generic_arguments().any(holds)
            || is_path && is_partial()
        {
            let alias = written.last_segment().and_then(|segment| self.alias_named(owner, segment));
            match alias {
                Some(alias) if alias.signature().generics.is_empty() => {
                    places.aliased.entry(alias.id()).or_default().push((owner, written));
                }
                _ if bare_map(self.program, &ty).is_none_or(|map| *map == ty) => places.direct.push((owner, written)),
                _ => return Err(obstacle(written.span(), "the type of the map is not written out")),
            }
            return Ok(());
        }
        written.children().try_for_each(|child| self.find_places(owner, child, places))
    }

    /// The program's alias that a segment of a path names, if it holds an erased map.
    fn alias_named(&self, owner: Item<'p>, segment: Node<'p>) -> Option<Item<'p>> {
        let is_alias = |item: &Item<'p>| {
            item.kind() == ItemKind::Alias
                && item.is_own()
                && item.container().is_none()
                && bare_map(self.program, item.ty()).is_some()
        };
        let mut earlier = segment.parent()?.children().take_while(|other| *other != segment);
        if earlier.next().is_none() {
            return self.program.item_of(&owner.resolve_type_name(segment.name())?).filter(is_alias);
        }
        let named = self.program.mentioning([segment.name()]).into_iter().filter(|item| item.name() == segment.name());
        let mut aliases = named.filter(is_alias);
        aliases.next().filter(|_| aliases.next().is_none())
    }
}

impl<'p> Places<'p> {
    /// Whether every mention of `alias` is one of these places.
    fn covers(&self, alias: Item<'p>) -> bool {
        let uses = &self.aliased[&alias.id()];
        let names: FxHashSet<Span> = uses.iter().filter_map(|(_, node)| Some(node.name_node()?.span())).collect();
        mentions(alias).iter().all(|mention| names.contains(mention))
    }
}
