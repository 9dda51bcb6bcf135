//! Which subcommand was chosen, as patterns and tests of its name show.

use super::{Flow, Frame};
use crate::libraries::clap::commands::CommandId;
use crate::libraries::clap::value::{Id, Value, Values};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Guard, Name, Node, Test};

impl<'a> Flow<'a> {
    /// The pairs of a name and its matches that get to `tuple`, a pattern such as `("build", matches)`.
    pub(super) fn fitting(&self, mut values: Values<'a>, tuple: Node<'a>) -> Values<'a> {
        if let Some(names) = tuple.pattern().and_then(|first| self.texts_of(first)) {
            return named(values, &names);
        }
        let arm = tuple.ancestors().take(3).find(|node| node.kind() == MATCH_ARM);
        let arms = arm.and_then(Node::parent).into_iter().flat_map(|list| list.children_of(MATCH_ARM));
        let earlier = arms
            .take_while(|other| Some(*other) != arm)
            .filter(|other| other.guard().is_none() && other.attributes_named("cfg").next().is_none());
        let patterns = earlier.filter_map(Node::pattern).flat_map(Node::alternatives);
        let pairs = patterns.filter_map(|one| if one.kind() == TUPLE_STRUCT_PAT { one.pattern() } else { Some(one) });
        let takes_all = |pair: &Node<'_>| {
            pair.kind() == TUPLE_PAT
                && pair.patterns().skip(1).all(|rest| rest.kind() == WILDCARD_PAT || rest.local().is_some())
        };
        let taken: Vec<Name> =
            pairs.filter(takes_all).filter_map(|pair| self.texts_of(pair.pattern()?)).flatten().collect();
        values.retain(|value| name_of(value).is_none_or(|name| !taken.contains(name)));
        values
    }

    /// The strings that a pattern accepts, if it accepts nothing else.
    fn texts_of(&self, pattern: Node<'a>) -> Option<Vec<Name>> {
        let of_one = |one: Node<'a>| match one.pattern() {
            Some(inner) if one.kind() == IDENT_PAT || one.kind() == TUPLE_STRUCT_PAT && one.name() == "Some" => {
                self.texts_of(inner)
            }
            _ => Some(vec![self.program.constant_text(one)?.into()]),
        };
        Some(pattern.alternatives().into_iter().map(of_one).collect::<Option<Vec<_>>>()?.concat())
    }

    /// Leaves out the matches of the subcommands that the tests around `used` rule out.
    pub(super) fn narrowed(&mut self, mut values: Values<'a>, used: Node<'a>, frame: Frame) -> Values<'a> {
        if values.len() < 2 || !values.iter().any(|value| matches!(value, Value::Matches(_))) {
            return values;
        }
        for guard in self.program.guards(used) {
            let Some((tested, texts, holds)) = self.test_of_text(&guard) else { continue };
            let tested = match guard.place(tested).map(|place| place.locals()).as_deref() {
                _ if self.program.owner(tested) == self.program.owner(used) => self.values(tested, frame),
                Some([local]) if local.ty().is_text() => self.local_at(*local, used.span(), frame),
                _ => continue,
            };
            let names: Vec<Id> = tested.iter().filter_map(|value| value.id(used.span()).ok()).collect();
            let is_named = |id: &CommandId| self.commands[*id].name.as_ref().is_some_and(|name| names.contains(name));
            let chosen = |value: &Value<'a>| {
                let Value::Matches(command) = value else { return None };
                let level = [*command].into_iter().chain(self.commands.ancestors(*command)).find(is_named)?;
                Some(self.commands[level].name.as_ref()?.text.clone())
            };
            let known: Vec<Name> = values.iter().filter_map(chosen).collect();
            let is_declared = holds && texts.iter().all(|text| known.contains(text));
            values.retain(|value| match (chosen(value), value) {
                (Some(name), _) => texts.contains(&name) == holds,
                (None, Value::Matches(command)) => {
                    !is_declared || self.commands[*command].name.is_some() || self.commands[*command].parent.is_none()
                }
                (None, _) => !is_declared,
            });
        }
        values
    }

    /// What a guard compares with constant strings, those, and whether it is one of them.
    fn test_of_text(&self, guard: &Guard<'a>) -> Option<(Node<'a>, Vec<Name>, bool)> {
        let text = |node: Node<'a>| {
            let inner = node.call().filter(|call| call.name() == "Some").and_then(|call| call.argument(0));
            Some(vec![Name::from(self.program.constant_text(inner.unwrap_or(node))?)])
        };
        match guard.test {
            Test::Matches { value, pattern, holds } => Some((value, self.texts_of(pattern)?, holds)),
            Test::Compare(left, operator @ (EQ2 | NEQ), right) => {
                let (tested, texts) = text(right).map(|texts| (left, texts)).or_else(|| Some((right, text(left)?)))?;
                Some((tested, texts, operator == EQ2))
            }
            _ => None,
        }
    }

    /// The arms of a `match` that its value may take. That is known only of an enum's variants.
    pub(super) fn taken_arms(&mut self, node: Node<'a>, frame: Frame) -> Vec<Node<'a>> {
        let mut arms: Vec<Node<'a>> = node.arms().collect();
        let is_own = |value: &Node<'_>| value.ty().without_refs().def().is_some_and(|def| def.is_own());
        let Some(value) = node.expression().filter(is_own).filter(|_| node.ty().is_text()) else { return arms };
        if let [Value::Variant(variant)] = &self.values(value, frame)[..] {
            let may_fit = |one: &Node<'_>| one.def().is_none_or(|def| def == variant || def.owner() != variant.owner());
            arms.retain(|arm| arm.pattern().is_none_or(|pattern| pattern.alternatives().iter().any(may_fit)));
        }
        arms
    }
}

/// The pairs whose first part may be one of `names`. A declared subcommand comes before an unseen one.
pub(in crate::libraries::clap) fn named<'a>(mut values: Values<'a>, names: &[Name]) -> Values<'a> {
    let is_nameless =
        |value: &Value<'a>| matches!(value, Value::Tuple(parts) if parts.first().is_some_and(Vec::is_empty));
    let are_all_known = names.iter().all(|name| values.iter().any(|value| name_of(value) == Some(name)));
    values.retain(|value| name_of(value).map_or(!(are_all_known && is_nameless(value)), |name| names.contains(name)));
    values
}

fn name_of<'v>(pair: &'v Value<'_>) -> Option<&'v Name> {
    let Value::Tuple(parts) = pair else { return None };
    if let [Value::Text(id)] = &parts.first()?[..] { Some(&id.text) } else { None }
}
