//! What the definitions of commands ask for: the ids in constraints and groups, and the values of derived fields.

use super::commands::Commands;
use super::definition::{Field, Part};
use super::lookup::{Kind, Lookup, SubcommandUse};
use super::value::Id;
use rustc_hash::FxHashMap;

pub(super) fn find<'p>(commands: &Commands) -> Vec<Lookup<'p>> {
    let of_field = |id: &Id, field: &Field| Lookup {
        ty: Some(field.ty.clone()),
        span: field.span,
        ..Lookup::new(Kind::Field, id.clone(), Vec::new())
    };
    let of_ids = |kind, ids: &[Id]| ids.iter().map(|id| Lookup::new(kind, id.clone(), Vec::new())).collect::<Vec<_>>();
    let (mut lookups, mut positions) = (Vec::new(), FxHashMap::default());
    for command in commands.ids() {
        for part in &commands[command].parts {
            let found = match part {
                Part::Arg(arg) => {
                    let filled = arg.id.iter().zip(&arg.field).map(|(id, field)| of_field(id, field));
                    lookups.extend(filled.map(|lookup| Lookup { commands: vec![command], ..lookup }));
                    [of_ids(Kind::Reference, &arg.references), of_ids(Kind::Condition, &arg.conditions)].concat()
                }
                Part::Group(group) => {
                    [of_ids(Kind::Member, &group.members), of_ids(Kind::Reference, &group.references)].concat()
                }
                Part::Redefined(id) => of_ids(Kind::Redefinition, std::slice::from_ref(id)),
                Part::RedefinedSubcommand(name) => {
                    of_ids(Kind::Subcommand(SubcommandUse::Redefined), std::slice::from_ref(name))
                }
                Part::Inherited(id, field) => vec![of_field(id, field)],
                _ => Vec::new(),
            };
            // A helper that serves several commands may name an id for only some of them.
            for lookup in found {
                let position =
                    *positions.entry((lookup.ids[0].clone(), lookup.kind == Kind::Member)).or_insert_with(|| {
                        lookups.push(lookup);
                        lookups.len() - 1
                    });
                lookups[position].commands.push(command);
            }
        }
    }
    lookups
}
