//! The rewrite to typed keys as a whole: its state, the order of its parts, and what blocks it.

use super::draft::{Draft, Rendered};
use super::leftovers::Leftovers;
use super::module::KeysModule;
use crate::fixing::moving::statement_of;
use crate::fixing::{FixBuilder, layout};
use crate::stores::maps::ErasedMap;
use crate::{Blocked, Fix, Related, Safety};
use std::collections::BTreeSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Node, Program, Span, Ty, comments};

/// What blocks the rewrite, and the use that shows it.
pub(super) struct Obstacle {
    pub reason: String,
    pub span: Option<Span>,
}

pub(super) type Outcome<T = ()> = Result<T, Obstacle>;

pub(super) fn obstacle(span: Span, reason: impl Into<String>) -> Obstacle {
    Obstacle { reason: reason.into(), span: Some(span) }
}

impl From<Blocked> for Obstacle {
    fn from(Blocked(reason): Blocked) -> Obstacle {
        Obstacle { reason, span: None }
    }
}

impl From<&Related> for Obstacle {
    fn from(place: &Related) -> Obstacle {
        obstacle(place.span, &place.message)
    }
}

pub(super) struct Rewrite<'a, 'p> {
    pub program: &'p Program,
    pub map: &'a ErasedMap<'p>,
    pub fix: FixBuilder<'p>,
    pub draft: Draft,
    pub module: KeysModule<'p>,
    /// The uses that must not go with code that can no longer run, lest something be left unused.
    pub needed: &'a BTreeSet<Span>,
    /// Aliases, enums and boxing functions that may have lost their last use.
    pub retired: Vec<Item<'p>>,
    /// The text of the new constants.
    pub declared: String,
    /// The uses of erased parameters that are stored as they are.
    pub stored_parameters: Vec<Node<'p>>,
}

pub(super) fn to_typed_keys<'p>(program: &'p Program, map: &ErasedMap<'p>) -> Outcome<Fix> {
    if let Some(place) = &map.flow.obstacle {
        return Err(place.into());
    }
    let keys = map.accesses.settled.iter().map(|(_, access)| access.key.span());
    let mut needed: BTreeSet<Span> = keys.chain(map.flow.constructors.iter().map(|node| node.span())).collect();
    loop {
        let mut rewrite = Rewrite {
            program,
            map,
            fix: FixBuilder::new(program),
            draft: Draft::default(),
            module: KeysModule::for_store(program, map)?,
            needed: &needed,
            retired: Vec::new(),
            declared: String::new(),
            stored_parameters: Vec::new(),
        };
        rewrite.reads()?;
        rewrite.operations()?;
        rewrite.holders()?;
        rewrite.constants()?;
        rewrite.wrappers()?;
        let (unused, uses) = match rewrite.remove_leftovers() {
            Leftovers::Gone(rendered) => return rewrite.finish(rendered),
            Leftovers::Unused(name, uses) => (name, uses),
        };
        if uses.iter().all(|span| needed.contains(span)) {
            return Err(obstacle(uses[0], format!("`{unused}` would be left unused")));
        }
        needed.extend(uses);
    }
}

impl<'p> Rewrite<'_, 'p> {
    /// Whether `node`, which could only run or matter if a downcast failed, can be left out.
    pub fn can_drop(&self, node: Node<'p>) -> bool {
        let span = node.span();
        let changes_a_local = |part: Node<'p>| {
            part.local().is_some_and(|local| {
                !node.contains(local.declaration)
                    && !matches!(local.ty(), Ty::Ref(..))
                    && local.changes().any(|change| change.contains(part))
            })
        };
        self.needed.range(span.before()..span.after()).next().is_none()
            && comments(node.file_text(), span.range()).is_empty()
            && !node.descendants().any(changes_a_local)
    }

    /// The same for an argument, which runs in any case unless it is a closure.
    pub fn can_drop_argument(&self, argument: Node<'p>) -> bool {
        let is_own_function = |call: Call<'p>| {
            let callee = call.def().filter(|def| def.is_own()).and_then(|def| self.program.item_of(def));
            callee.is_some_and(|callee| {
                callee.kind() == ItemKind::Function && !callee.ty().def().is_some_and(|def| def.is_own())
            })
        };
        let has_effect = || {
            argument.calls().any(is_own_function)
                || argument.descendants().any(|part| matches!(part.kind(), TRY_EXPR | AWAIT_EXPR | RETURN_EXPR))
        };
        self.can_drop(argument) && (argument.kind() == CLOSURE_EXPR || !has_effect())
    }

    fn finish(mut self, rendered: Rendered) -> Outcome<Fix> {
        rendered.dropped.iter().for_each(|span| self.rescue_comments(*span));
        rendered.edits.into_iter().for_each(|(span, text)| self.fix.replace(span, text));
        self.module.write(&mut self.fix);
        let fix = self.fix.finish("Rewrite the store to typed keys", Safety::Unsafe)?;
        Ok(Fix { goes_alone: true, ..fix })
    }

    /// Moves the comments of code that goes from within a statement to the line above that statement.
    fn rescue_comments(&mut self, span: Span) {
        let program = self.program;
        if !program.text(span).contains('/') {
            return;
        }
        let statement = statement_of(program.node_at(span));
        let (line, indentation) =
            (layout::line_start(program, statement.span()), layout::indentation(program, statement.span()));
        let is_in_block = statement.parent().is_some_and(|parent| parent.kind() == BLOCK_EXPR);
        if is_in_block && program.text(line.until(statement.span())) == indentation {
            for comment in comments(statement.file_text(), span.range()) {
                self.fix.replace(line, format!("{indentation}{}\n", statement.file_text()[comment].trim_end()));
            }
        }
    }
}
