//! What the rewrites of a store share: their state, what blocks one, and how one ends.

use super::constants::Declarations;
use super::draft::{Draft, Rendered};
use super::leftovers::Leftovers;
use crate::fixing::moving::statement_of;
use crate::fixing::{FixBuilder, layout};
use crate::stores::maps::ErasedMap;
use crate::{Blocked, Fix, Related, Safety};
use std::collections::BTreeSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Local, Node, Program, Span, Ty, comments};

/// What blocks a rewrite, and the use that shows it.
#[derive(Clone)]
pub(super) struct Obstacle {
    pub reason: String,
    pub span: Option<Span>,
}

pub(super) type Outcome<T = ()> = Result<T, Obstacle>;

pub(super) fn obstacle(span: Span, reason: impl Into<String>) -> Obstacle {
    Obstacle { reason: reason.into(), span: Some(span) }
}

impl From<&str> for Obstacle {
    fn from(reason: &str) -> Obstacle {
        Obstacle { reason: reason.to_owned(), span: None }
    }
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

/// `Form` is what only one of the rewrites needs.
pub(super) struct Rewrite<'a, 'p, Form> {
    pub program: &'p Program,
    pub map: &'a ErasedMap<'p>,
    pub fix: FixBuilder<'p>,
    pub draft: Draft,
    /// The uses that must not go with code that can no longer run, lest something be left unused.
    pub needed: BTreeSet<Span>,
    /// Aliases, enums and boxing functions that may have lost their last use.
    pub retired: Vec<Item<'p>>,
    /// What the new code uses.
    pub kept: Vec<Item<'p>>,
    pub kept_locals: Vec<Local<'p>>,
    /// How many downcasts became a `Some(value)` or `Ok(value)`, for code that still deals with a failure.
    pub sure_results: usize,
    pub declarations: Declarations<'p>,
    pub form: Form,
}

/// Makes `attempt` until it leaves nothing unused. Each time it is given the uses that it must not drop.
pub(super) fn without_leftovers<'a, 'p: 'a, Form>(
    mut attempt: impl FnMut(&BTreeSet<Span>) -> Outcome<Rewrite<'a, 'p, Form>>,
) -> Outcome<Rewrite<'a, 'p, Form>> {
    let mut pinned = BTreeSet::new();
    loop {
        let mut rewrite = attempt(&pinned)?;
        match rewrite.remove_leftovers() {
            Leftovers::Gone(rendered) => return Ok(rewrite.with_edits(rendered)),
            Leftovers::Unused(name, uses) if uses.iter().all(|span| pinned.contains(span)) => {
                return Err(Obstacle { reason: format!("`{name}` would be left unused"), span: uses.first().copied() });
            }
            Leftovers::Unused(_, uses) => pinned.extend(uses),
        }
    }
}

impl<'a, 'p, Form> Rewrite<'a, 'p, Form> {
    pub fn new(program: &'p Program, map: &'a ErasedMap<'p>, pinned: &BTreeSet<Span>, form: Form) -> Self {
        let keys = map.accesses.made().map(|access| access.key);
        let own = keys.chain(map.flow.constructors.iter().copied()).map(Node::span);
        Rewrite {
            program,
            map,
            fix: FixBuilder::new(program),
            draft: Draft::default(),
            needed: own.chain(pinned.iter().copied()).collect(),
            retired: Vec::new(),
            kept: Vec::new(),
            kept_locals: Vec::new(),
            sure_results: 0,
            declarations: Declarations::default(),
            form,
        }
    }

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

    fn with_edits(mut self, rendered: Rendered) -> Self {
        self.declarations.write(&mut self.fix);
        rendered.dropped.iter().for_each(|span| self.rescue_comments(*span));
        rendered.edits.into_iter().for_each(|(span, text)| self.fix.replace(span, text));
        self
    }

    pub fn finish(self, title: impl Into<String>) -> Outcome<Fix> {
        Ok(Fix { goes_alone: true, ..self.fix.finish(title, Safety::Unsafe)? })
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
