//! The rewrite for a store whose values all have one type: a plain map of that type.

mod operations;
mod wrappers;

use super::flavour::Flavour;
use super::homes::is_as_visible;
use super::rewrite::{Outcome, Rewrite, obstacle, without_leftovers};
use super::sight::ensure_all_in_sight;
use crate::Fix;
use crate::patterns::formatting::is_formatted;
use crate::stores::maps::ErasedMap;
use crate::stores::maps::access::{Access, Action};
use crate::stores::maps::graph::Vertex;
use crate::stores::maps::typed::is_typed_use;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Node, Program, Ty};

type Plain<'a, 'p> = Rewrite<'a, 'p, Form<'a, 'p>>;

struct Form<'a, 'p> {
    ty: &'a Ty,
    /// An `Rc` or `Arc` stays around each value.
    is_shared: bool,
    stored_parameters: Vec<Node<'p>>,
}

pub(super) fn rewrite<'p>(program: &'p Program, map: &ErasedMap<'p>) -> Option<Fix> {
    let writes = map.accesses.made().filter(|access| matches!(access.action, Action::Write(_)));
    let ty = writes.filter_map(Access::ty).next().filter(|ty| ty.is_fully_known() && !ty.is_generic())?;
    let agrees = |access: &Access<'p>| {
        let is_returned = matches!(access.action, Action::Lookup(_));
        access.ty().is_none_or(|own| own == ty) && !is_returned && !is_typed_use(program, access.key)
    };
    let flavour = Flavour::of(map.declarations[0].map, false).ok().filter(|_| map.accesses.made().all(agrees))?;
    ensure_all_in_sight(program, map).ok()?;
    if is_printed(map) || derives_debug(map) && !is_debug(program, ty) {
        return None;
    }
    let attempt = |pinned: &_| {
        let form = Form { ty, is_shared: flavour.is_shared(), stored_parameters: Vec::new() };
        let mut rewrite = Rewrite::new(program, map, pinned, form);
        rewrite.holders()?;
        rewrite.operations()?;
        map.accesses.slots.iter().try_for_each(|(site, slot)| rewrite.lookup(*site, slot))?;
        rewrite.wrappers()?;
        Ok(rewrite)
    };
    without_leftovers(attempt).and_then(|it| it.finish(format!("Make it a plain map of `{ty}`"))).ok()
}

/// `dyn Any` prints as `Any { .. }`, and a plain map would show its values.
fn is_printed(map: &ErasedMap<'_>) -> bool {
    map.flow.graph.vertices.iter().any(|vertex| match *vertex {
        Vertex::Value(node) => {
            let is_debug_field =
                node.passed_to().is_some_and(|(call, position)| position > 0 && call.name() == "field");
            node.kind() == LITERAL || is_formatted(node) || is_debug_field
        }
        Vertex::Local(local) => local.uses().any(|used| used.kind() == LITERAL),
        _ => false,
    })
}

fn derives_debug(map: &ErasedMap<'_>) -> bool {
    let is_in_debug = |field: Item<'_>| field.ancestors().take(2).any(|owner| owner.derives("Debug"));
    map.flow.graph.vertices.iter().any(|vertex| matches!(vertex, Vertex::Item(field) if is_in_debug(*field)))
}

fn is_debug(program: &Program, ty: &Ty) -> bool {
    let is_debug = |block: Item<'_>| block.signature().implemented.as_ref().is_some_and(|it| it.def.is_std("Debug"));
    !ty.any(&mut |part| match part {
        Ty::Named(def, _) if def.is_own() => {
            !program.item_of(def).is_some_and(|item| item.derives("Debug") || item.impls().any(is_debug))
        }
        Ty::Named(def, _) => def.origin() != "std",
        Ty::Dyn(_) | Ty::Opaque(_) | Ty::Function(_) => true,
        _ => false,
    })
}

impl<'p> Plain<'_, 'p> {
    /// `is_interface` says that it is written outside a body, and so must be as visible as `place`.
    fn spelled(&mut self, place: Item<'p>, is_interface: bool) -> Outcome<String> {
        if !self.can_spell(self.form.ty, place)
            || is_interface && !is_as_visible(self.form.ty, place.visibility(), place)
        {
            return Err(obstacle(place.span(), format!("`{}` cannot be named here", self.form.ty)));
        }
        Ok(self.fix.spell_static(self.form.ty, place)?)
    }

    fn holders(&mut self) -> Outcome {
        let places = self.places()?;
        if let Some(alias) = places.aliased.keys().next() {
            return Err(obstacle(self.program.item(*alias).span(), "other maps share the alias"));
        }
        for (owner, written) in places.direct {
            let value = written.generic_arguments().nth(1);
            let value = value.ok_or_else(|| obstacle(written.span(), "the type of the values is not written out"))?;
            let ty = self.spelled(owner, written.ancestors().all(|outer| outer.kind() != BLOCK_EXPR))?;
            self.unerase_type(owner, value, &ty)?;
        }
        Ok(())
    }
}
