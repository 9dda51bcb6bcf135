//! Gives the typed map to each written type that held the erased one.

use super::Replacing;
use crate::rules::erased_store::rewrite::{Outcome, obstacle};
use crate::stores::maps::shape::is_erased_map;
use rustc_hash::FxHashSet;
use unerase_analysis::Node;
use unerase_analysis::SyntaxKind::*;

impl<'p> Replacing<'_, 'p> {
    pub(super) fn holders(&mut self) -> Outcome {
        let (program, flow) = (self.program, &self.map.flow);
        let (mut places, mut seen) = (self.places()?, FxHashSet::default());
        for (id, uses) in places.aliased {
            let alias = program.item(id);
            if !is_erased_map(self.program, alias.ty()) {
                return Err(obstacle(alias.span(), format!("other maps share the alias `{}`", alias.name())));
            }
            self.retired.push(alias);
            places.direct.extend(uses.into_iter().filter(|(_, node)| node.kind() == PATH_TYPE));
        }
        let mut named = Vec::new();
        for &made in flow.constructors.iter().filter(|made| seen.insert(made.span())) {
            let kept = made.descendants_of(PATH_SEGMENT).find(|segment| places.renamed.contains(&segment.span()));
            named.extend(self.constructor(made, kept)?.then_some(made));
        }
        let named: FxHashSet<Node<'p>> = named.into_iter().collect();
        for (owner, written) in places.direct {
            let is_plain = |statement: &Node<'p>| {
                statement.kind() == LET_STMT && statement.expression().is_some_and(|value| named.contains(&value))
            };
            match written.parent().filter(is_plain) {
                Some(statement) => self.draft.remove_annotation(statement),
                None => {
                    let map = self.typed_map(owner)?;
                    self.draft.replace(written.span(), map)
                }
            }
        }
        Ok(())
    }
}
