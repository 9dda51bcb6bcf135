//! What the definitions of commands ask for: the ids in constraints and groups, and the values of derived fields.

use super::builder::{chain_start, is_of_command};
use super::commands::Commands;
use super::definition::{Constraint, Field, Part};
use super::flow::{Flow, Frame};
use super::lookup::{Kind, Lookup, Outcome, SubcommandUse};
use super::reads::expects_panic;
use super::value::{Id, Value};
use crate::context::Context;
use rustc_hash::FxHashMap;
use unerase_analysis::Call;

pub(super) fn find<'p>(commands: &Commands) -> Vec<Lookup<'p>> {
    let of_field = |id: &Id, field: &Field| Lookup {
        ty: Some(field.ty.clone()),
        span: field.span,
        ..Lookup::new(Kind::Field, id.clone(), Vec::new())
    };
    let of_ids = |kind, ids: &[Id]| ids.iter().map(|id| Lookup::new(kind, id.clone(), Vec::new())).collect::<Vec<_>>();
    let of_constraints = |ids: &[(Constraint, Id)]| {
        ids.iter().map(|(_, id)| Lookup::new(Kind::Reference, id.clone(), Vec::new())).collect::<Vec<_>>()
    };
    let (mut lookups, mut positions) = (Vec::new(), FxHashMap::default());
    for command in commands.ids() {
        for part in &commands[command].parts {
            let found = match part {
                Part::Arg(arg) => {
                    let filled = arg.id.iter().zip(&arg.field).map(|(id, field)| of_field(id, field));
                    lookups.extend(filled.map(|lookup| Lookup { commands: vec![command], ..lookup }));
                    [of_constraints(&arg.references), of_ids(Kind::Condition, &arg.conditions)].concat()
                }
                Part::Group(group) => {
                    [of_ids(Kind::Member, &group.members), of_constraints(&group.references)].concat()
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

/// Each `mut_arg` or the like whose id is missing when it is called, unless a `known` lookup shows that. It must be in a
/// chain that starts at `Command::new`: only there is the order of the calls sure.
pub(super) fn premature<'a, 'p: 'a>(cx: &Context<'p>, flow: &mut Flow<'a>, known: &[Lookup<'p>]) -> Vec<Lookup<'p>> {
    const METHODS: [&str; 3] = ["mut_arg", "mut_group", "mut_subcommand"];
    let program = cx.program;
    let is_chained = |call: &Call<'_>| {
        chain_start(call.node, is_of_command).call().is_some_and(|start| is_of_command(start) && start.name() == "new")
    };
    let calls = cx.each_body(super::mentioning(cx, METHODS), |_, body| {
        body.calls().filter(|call| METHODS.contains(&call.name())).filter(is_chained)
    });
    let lookup = |call: Call<'p>| {
        let name = call.argument(0).filter(|_| !expects_panic(program, call.node))?;
        let id = Id { text: program.constant_text(name)?.into(), span: name.span() };
        let is_of_subcommand = call.name() == "mut_subcommand";
        let kind = if is_of_subcommand { Kind::Subcommand(SubcommandUse::Redefined) } else { Kind::Redefinition };
        let lookup = Lookup::new(kind, id.clone(), Vec::new());
        let [Value::Command(builder)] = &flow.values(call.receiver()?, Frame::of(program.owner(call.node)))[..] else {
            return None;
        };
        let lacks = |commands: &Commands, command| lookup.outcome(commands, command, &id.text) == Outcome::Missing;
        // A stage of a command becomes a store only if it is at fault.
        let mut trial = Commands::default();
        let stage = trial.finish(program, builder);
        let shows_it = |other: &Lookup<'p>| {
            other.span == id.span && other.commands.iter().all(|command| lacks(&flow.commands, *command))
        };
        (lacks(&trial, stage) && !known.iter().any(shows_it))
            .then(|| Lookup { commands: vec![flow.commands.finish(program, builder)], ..lookup })
    };
    calls.into_iter().filter_map(lookup).collect()
}
