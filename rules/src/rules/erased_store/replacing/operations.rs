//! The constructors and methods of the map, and the values that they are given.

use super::Replacing;
use crate::fixing::layout;
use crate::rules::erased_store::draft::{Code, code};
use crate::rules::erased_store::rewrite::{Outcome, obstacle};
use crate::stores::maps::operations::{listed_entries, merging_insert, merging_loop};
use crate::stores::maps::shape::{bare_map, is_erased_map};
use crate::stores::maps::slot::puts_back;
use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Node, comments};

impl<'p> Replacing<'_, 'p> {
    pub(super) fn operations(&mut self) -> Outcome {
        let mut seen = FxHashSet::default();
        for &node in self.map.flow.operations.iter().filter(|node| seen.insert(**node)) {
            match node.call() {
                // It goes with the branch for a failed downcast.
                Some(call) if puts_back(call) => {}
                Some(call) if merging_loop(self.program, call).is_some() => {}
                Some(call) if call.node == call.callee => self.method(call)?,
                Some(_) => return Err(obstacle(node.span(), "a method of the map is called by its path")),
                None if node.kind() == INDEX_EXPR => _ = self.form.map.methods.insert("index"),
                None => self.merge_all(node)?,
            }
        }
        Ok(())
    }

    /// The one loop over the entries that a typed map can stand: it moves them all to another map.
    fn merge_all(&mut self, repeated: Node<'p>) -> Outcome {
        let source = repeated.expression().unwrap_or(repeated);
        let is_statement = repeated.parent().is_some_and(|parent| matches!(parent.kind(), EXPR_STMT | BLOCK_EXPR));
        let map = merging_insert(self.program, repeated).and_then(Call::receiver).filter(|_| is_statement);
        let map = map.ok_or_else(|| obstacle(source.span(), "a loop visits every entry"))?;
        let end = if repeated.file_text()[repeated.span().end as usize..].starts_with(';') { "" } else { ";" };
        self.form.map.methods.insert("extend");
        self.draft.replace(repeated.span(), code![map, ".extend(", source, ")", end]);
        Ok(())
    }

    fn method(&mut self, call: Call<'p>) -> Outcome {
        let (name, is_shared) = (call.name(), self.form.map.flavour.is_shared());
        if let Some(list) = call.node.child(GENERIC_ARG_LIST) {
            self.draft.replace(list.span(), "");
        }
        match (name, call.argument(0), call.argument(1)) {
            ("insert", _, Some(value)) => self.store(value)?,
            ("entry", ..) if !is_shared => self.entry(call.node)?,
            ("extend", Some(entries), _) if bare_map(self.program, entries.ty()).is_none() => {
                return self.extend(call, entries);
            }
            ("extend", Some(other), _) if is_erased_map(self.program, other.ty()) => {}
            ("get_mut", ..) if !is_shared => {}
            ("shift_remove", ..) => {
                call.node.name_node().into_iter().for_each(|it| self.draft.replace(it.span(), "remove"))
            }
            ("remove", ..) if self.form.map.flavour.container != "IndexMap" => {}
            ("get" | "swap_remove" | "contains_key" | "keys" | "append" | "len" | "is_empty" | "clear", ..) => {}
            ("reserve" | "shrink_to_fit", ..) => {}
            _ => return Err(obstacle(call.name_span(), format!("a typed map has no `{name}`"))),
        }
        self.form.map.methods.insert(name);
        Ok(())
    }

    fn entry(&mut self, entry: Node<'p>) -> Outcome {
        let call = entry.chained_call();
        match call.and_then(|call| Some((call.name(), call.argument(0)?, call.node))) {
            Some(("or_insert", value, _)) => self.store(value),
            Some(("or_insert_with", make, _)) if make.kind() == CLOSURE_EXPR && make.return_type().is_none() => {
                make.returned_values().into_iter().try_for_each(|value| self.store(value))
            }
            Some(("and_modify", change, next)) if change.kind() == CLOSURE_EXPR => {
                if next.parent().is_some_and(|parent| parent.kind() == EXPR_STMT) { Ok(()) } else { self.entry(next) }
            }
            _ => Err(obstacle(entry.span(), "the entry is used in its erased form")),
        }
    }

    fn extend(&mut self, call: Call<'p>, entries: Node<'p>) -> Outcome {
        let (pairs, receiver) = (self.pairs(entries)?, call.receiver().unwrap_or(call.node));
        let is_place = receiver.descendants().all(|part| part.call().is_none() && part.kind() != INDEX_EXPR);
        let is_statement = call.node.parent().is_some_and(|parent| parent.kind() == EXPR_STMT);
        let reads_map =
            entries.descendants().any(|part| part.kind() == PATH_EXPR && receiver.text().starts_with(part.text()));
        if !is_place || !is_statement || reads_map || pairs.is_empty() {
            let map = self.typed_map(self.program.owner(entries))?;
            let filled = self.filled(map.into(), entries, &pairs);
            self.form.map.methods.insert("extend");
            self.draft.replace(entries.span(), filled);
            return Ok(());
        }
        let (indentation, mut inserts) = (layout::indentation(self.program, call.node.span()), Code::default());
        for (index, pair) in pairs.iter().enumerate() {
            let separator = if index == 0 { String::new() } else { format!(";\n{indentation}") };
            inserts = code![inserts, separator, receiver, ".insert(", self.arguments(*pair, indentation), ")"];
        }
        self.draft.replace(call.node.span(), inserts);
        Ok(())
    }

    /// Returns whether the new code names the map's type. `alias` is a name for it that stays.
    pub(super) fn constructor(&mut self, made: Node<'p>, alias: Option<Node<'p>>) -> Outcome<bool> {
        let path = made.call().map_or(made, |call| call.callee);
        let name = path.def().map_or(path.name(), |def| def.name());
        let is_inferred =
            path.segments().count() == 2 && path.segments().next().is_some_and(|it| it.name() == "Default");
        if is_inferred {
            return Ok(false);
        }
        let map: Code = match alias {
            Some(alias) => path.span().to(alias.span()).into(),
            None => self.typed_map(self.program.owner(made))?.into(),
        };
        match (name, made.call().and_then(|call| call.inputs().next())) {
            ("new" | "default" | "with_capacity", _) => {
                self.form.map.methods.insert(name);
                self.draft.replace(path.span(), code![map, "::", name]);
            }
            ("from" | "from_iter" | "into" | "collect", Some(entries)) => {
                let pairs = self.pairs(entries)?;
                let filled = self.filled(map, made, &pairs);
                self.draft.replace(made.span(), filled);
            }
            _ => return Err(obstacle(made.span(), format!("a typed map has no `{name}`"))),
        }
        Ok(true)
    }

    /// The pairs of a list that is written in place, with their values made typed.
    fn pairs(&mut self, entries: Node<'p>) -> Outcome<Vec<Node<'p>>> {
        let list = listed_entries(entries).filter(|list| entries.contains(*list) && !list.has(SEMICOLON));
        let list = list.ok_or_else(|| obstacle(entries.span(), "the entries are listed apart from the map"))?;
        list.expressions().filter_map(Node::operands).try_for_each(|(_, value)| self.store(value))?;
        Ok(list.expressions().collect())
    }

    fn arguments(&self, pair: Node<'p>, indentation: &str) -> Code {
        let old = layout::indentation(self.program, pair.span());
        pair.operands()
            .map_or_else(Code::default, |(key, value)| code![key, ", ", Code::moved(value.span(), old, indentation)])
    }

    /// `Map::new().with(..)`, on as many lines as `place` had, and with the comments between the pairs.
    fn filled(&mut self, map: Code, place: Node<'p>, pairs: &[Node<'p>]) -> Code {
        let program = self.program;
        let indentation = format!(
            "{}{}",
            layout::indentation(program, place.span()),
            layout::indentation_step(program, place.span())
        );
        let line = if place.text().contains('\n') { format!("\n{indentation}") } else { String::new() };
        let (mut chain, mut previous) = (code![map, "::new()"], place.span().before());
        for &pair in pairs {
            for comment in comments(place.file_text(), previous.until(pair.span()).range()) {
                let comment = unerase_analysis::Span::new(previous.file, comment);
                let is_trailing = !program.text(previous.until(comment)).contains('\n');
                chain = code![chain, if is_trailing { " " } else { line.as_str() }, comment];
            }
            chain = code![chain, line.as_str(), ".with(", self.arguments(pair, &indentation), ")"];
            previous = pair.span().after();
        }
        self.form.map.methods.extend(pairs.first().map(|_| "with"));
        chain
    }

    pub(super) fn store(&mut self, pointer: Node<'p>) -> Outcome {
        let parameters = self.unerase_value(pointer, self.form.map.flavour.is_shared())?;
        self.form.stored_parameters.extend(parameters);
        Ok(())
    }
}
