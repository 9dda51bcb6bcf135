//! Which commands a read may belong to, where its matches cannot be followed to just one.

use super::commands::{CommandId, Commands};
use super::lookup::Lookup;
use super::value::{Cause, Id};
use rustc_hash::{FxHashMap, FxHashSet};
use unerase_analysis::{Crate, Item, ItemId, Name, Program, Span};

pub(super) struct Owners<'c, 'p> {
    program: &'p Program,
    commands: &'c Commands,
    by_id: FxHashMap<Name, Vec<CommandId>>,
    /// The commands that are made in each module, and in the methods of each type.
    by_scope: FxHashMap<ItemId, Vec<CommandId>>,
    roots: Vec<CommandId>,
    /// The roots of the trees in which the project's own code adds something unseen.
    unclear: FxHashSet<CommandId>,
}

impl<'c, 'p> Owners<'c, 'p> {
    pub fn new(program: &'p Program, commands: &'c Commands) -> Owners<'c, 'p> {
        let roots = commands.ids().filter(|id| commands[*id].parent.is_none()).collect();
        let (by_id, by_scope, unclear) = Default::default();
        let mut owners = Owners { program, commands, by_id, by_scope, roots, unclear };
        for id in commands.ids() {
            let command = &commands[id];
            command.entries.iter().for_each(|entry| owners.by_id.entry(entry.id.text.clone()).or_default().push(id));
            scopes(program.item_at(command.origin))
                .for_each(|scope| owners.by_scope.entry(scope).or_default().push(id));
            if command.gap.iter().chain(&command.subcommand_gap).any(|gap| gap.cause == Cause::Computed) {
                owners.unclear.insert(commands.root(id));
            }
        }
        owners
    }

    /// The commands that have an id.
    pub fn of(&self, id: &str) -> &[CommandId] {
        self.by_id.get(id).map_or(&[], Vec::as_slice)
    }

    pub fn is_own_constant(&self, id: &Id) -> bool {
        let mut around = self.program.node_at(id.span).ancestors().take(3).chain([self.program.node_at(id.span)]);
        around.any(|node| node.span() == id.span && node.def().is_some_and(|def| def.is_own()))
    }

    /// The commands that a lookup is judged against, and whether they are all that could give its id a type.
    pub fn candidates(&self, lookup: &Lookup<'p>) -> (Vec<CommandId>, bool) {
        let mut commands = lookup.commands.clone();
        let doubt = lookup.doubt.filter(|doubt| doubt.cause != Cause::Shared || commands.is_empty());
        let Some(doubt) = doubt.filter(|_| !lookup.is_of_subcommand()) else { return (commands, true) };
        let roots = self.roots_for(self.program.item_at(lookup.span));
        let is_below = |command: &CommandId| roots.contains(&self.commands.root(*command));
        let is_unclear = roots.iter().any(|root| self.unclear.contains(root));
        let mut others: Vec<CommandId> =
            lookup.ids.iter().flat_map(|id| self.of(&id.text)).copied().filter(is_below).collect();
        if others.is_empty() && (commands.is_empty() || is_unclear) {
            others = self.commands.ids().filter(is_below).collect();
        }
        commands.extend(others.into_iter().filter(|other| !lookup.commands.contains(other)));
        let has_unseen_code = self.program.item_at(lookup.span).crates().any(|krate| krate.has_unseen_code);
        (commands, doubt.cause == Cause::Computed && !is_unclear && !(has_unseen_code && lookup.is_lost()))
    }

    /// Whether matches can pass between two crates.
    pub fn are_linked(&self, a: &Crate, b: &Crate) -> bool {
        self.program.links_to(a, b) || self.program.links_to(b, a)
    }

    /// The trees whose matches could reach `reader`. In a partial checkout, nothing may link the two.
    fn roots_for(&self, reader: Item<'p>) -> Vec<CommandId> {
        let is_adrift =
            |a: &Crate, b: &Crate| a.package == b.package && (a.package.is_none() || a.detached || b.detached);
        let near = |is_near: &dyn Fn(&Crate, &Crate) -> bool| -> Vec<CommandId> {
            let may_feed = |root: &CommandId| {
                let owner = self.program.item_at(self.commands[*root].origin);
                (reader.is_test() || !owner.is_test()) && owner.crates().any(|a| reader.crates().any(|b| is_near(a, b)))
            };
            self.roots.iter().copied().filter(may_feed).collect()
        };
        Some(near(&|a, b| self.are_linked(a, b)))
            .filter(|linked| !linked.is_empty())
            .unwrap_or_else(|| near(&is_adrift))
    }

    /// A handler that a table or a trait object calls is most likely for the subcommand that is made beside it. Gives
    /// where that is, and the subcommand with all above and below it.
    pub fn family(&self, lookup: &Lookup<'p>) -> Option<(Span, Vec<CommandId>)> {
        let beside = scopes(lookup.handler?).find_map(|scope| self.by_scope.get(&scope))?;
        let mut family: Vec<CommandId> =
            beside.iter().copied().filter(|id| self.commands[*id].parent.is_some()).collect();
        let is_main =
            |id: &CommandId| self.commands[*id].parent.is_none() && !self.commands[*id].subcommands.is_empty();
        let origin = self.commands[*family.first().filter(|_| !beside.iter().any(is_main))?].origin;
        let mut next = 0;
        while let Some(&command) = family.get(next) {
            family.extend(self.commands[command].subcommands.iter().filter(|below| !beside.contains(below)));
            next += 1;
        }
        let mut above: Vec<CommandId> = beside.iter().flat_map(|command| self.commands.ancestors(*command)).collect();
        above.sort();
        above.dedup();
        family.extend(above);
        family.retain(|command| lookup.doubt.is_some() || lookup.commands.contains(command));
        family.iter().any(|command| beside.contains(command)).then_some((origin, family))
    }
}

/// The type that an item is a method of, then its module.
fn scopes(item: Item<'_>) -> impl Iterator<Item = ItemId> {
    let ty = item.container().and_then(|block| block.ty().def()).filter(|def| def.is_own());
    ty.and_then(|def| def.item()).into_iter().chain([item.module().id()])
}
