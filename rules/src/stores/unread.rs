//! Marks each store whose writes a syntax error or a missing file may hide, so that no error rests on that code.

use super::model::Store;
use crate::Related;
use rustc_hash::FxHashSet;
use unerase_analysis::{Crate, FileId, Item, Problem, Program, Span};

/// Where the stores of a source can be written, apart from the items in which a store was seen.
pub(super) enum Writers {
    /// In any code of the same binary. The source itself finds that unread code leaves such a store incomplete.
    Anywhere,
    /// In the items that hold one of these words.
    Naming(&'static [&'static str]),
}

pub(super) struct Unread<'p> {
    program: &'p Program,
    broken_files: Vec<Problem>,
    missing_modules: Vec<Problem>,
}

impl<'p> Unread<'p> {
    pub fn of(program: &'p Program) -> Unread<'p> {
        Unread { program, broken_files: program.problems(), missing_modules: program.missing_modules() }
    }

    /// The reason of a marked store has the span of the problem, by which a report finds what the problem cost.
    pub fn mark(&self, stores: &mut [Store<'p>], writers: &Writers) {
        if self.broken_files.is_empty() && self.missing_modules.is_empty() {
            return;
        }
        let mut suspects = match writers {
            Writers::Naming(words) => self.program.mentioning(*words),
            Writers::Anywhere => Vec::new(),
        };
        suspects.retain(|item| self.program.is_damaged(*item));
        for store in stores {
            let is_open = matches!(writers, Writers::Anywhere) && store.incomplete.is_some();
            let in_reach = |problem: &&Problem| is_open && self.runs_with(problem.span, store);
            let broken = self.broken_files.iter().find(in_reach);
            // Any wrapper of a hand-written map may be what is broken, and then every instance lacks writes.
            let hiding = self.in_its_code(store, &suspects).or(broken.filter(|_| store.erased_map.is_some()));
            let Some(problem) = hiding.or(broken).or_else(|| self.missing_modules.iter().find(in_reach)) else {
                continue;
            };
            let reason = Related { span: problem.span, message: "the code here could not be read".into() };
            if hiding.is_some() {
                store.mark_instances_incomplete(u64::MAX, reason.clone());
                (store.keys_are_declared_once, store.screens_unknown_keys) = (false, false);
            }
            store.incomplete = Some(reason);
        }
    }

    fn in_its_code(&self, store: &Store<'p>, suspects: &[Item<'p>]) -> Option<&'p Problem> {
        let program = self.program;
        let writes = store.writes.iter().flat_map(|write| [write.key_span, write.span]);
        let seen = writes.chain(store.reads.iter().map(|read| read.span)).chain([store.declaration]);
        let mut in_broken_files = seen.filter(|span| program.problem_of(span.file).is_some());
        let damaged = in_broken_files.find(|span| program.is_damaged(program.item_at(*span)));
        let suspect = || suspects.iter().map(|item| item.span()).find(|span| self.runs_with(*span, store));
        program.problem_of(damaged.or_else(suspect)?.file)
    }

    fn runs_with(&self, code: Span, store: &Store<'p>) -> bool {
        let program = self.program;
        let reads = store.reads.iter().map(|read| read.span);
        let homes: FxHashSet<FileId> = reads.chain([store.declaration]).map(|span| span.file).collect();
        let any_pair = |test: &dyn Fn(&Crate, &Crate) -> bool| {
            let mut crates = homes.iter().flat_map(|home| program.module(*home).crates());
            crates.any(|home| program.module(code.file).crates().any(|unread| test(unread, home)))
        };
        any_pair(&|unread, home| unread.index == home.index)
            || any_pair(&|unread, home| is_built_on(program, unread, home) || program.links_to(home, unread))
                && !program.belongs_to_no_crate(code.file)
    }
}

/// Whether `user` is a target other than a test, and can call the library `used`.
pub(super) fn is_built_on(program: &Program, user: &Crate, used: &Crate) -> bool {
    !program.module(user.root).is_test() && !program.is_stray(user) && program.links_to(user, used)
}
