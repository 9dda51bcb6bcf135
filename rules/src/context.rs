//! What a rule is given: the program, the facts that rules share, and a way to visit just the bodies that it needs.

use crate::Options;
use crate::stores::model::Store;
use crate::stores::pairing::Pairing;
use rayon::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, OnceLock, PoisonError};
use unerase_analysis::{FileId, Item, Node, Problem, Program, Span};

pub(crate) struct Context<'p> {
    pub program: &'p Program,
    pub options: &'p Options,
    stores: OnceLock<Vec<Store<'p>>>,
    pairing: OnceLock<Pairing>,
    panics: Mutex<Vec<Problem>>,
}

impl<'p> Context<'p> {
    /// Finds and pairs the stores at once: a parallel task that waited for them could block the thread that makes them.
    pub fn new(program: &'p Program, options: &'p Options) -> Context<'p> {
        let cx = Context::empty(program, options);
        _ = cx.stores.set(crate::stores::find(&cx));
        _ = cx.pairing.set(cx.contained("pairing", || Pairing::new(&cx)));
        cx
    }

    /// With the hand-written stores alone, and no pairing.
    pub fn with_maps(program: &'p Program, options: &'p Options) -> Context<'p> {
        let cx = Context::empty(program, options);
        _ = cx.stores.set(cx.contained("maps", || crate::stores::maps::stores(&cx)));
        cx
    }

    fn empty(program: &'p Program, options: &'p Options) -> Context<'p> {
        Context { program, options, stores: OnceLock::new(), pairing: OnceLock::new(), panics: Mutex::default() }
    }

    /// Empty while the sources of stores run.
    pub fn stores(&self) -> &[Store<'p>] {
        self.stores.get().map_or(&[], Vec::as_slice)
    }

    pub fn pairing(&self) -> &Pairing {
        self.pairing.get_or_init(Pairing::default)
    }

    pub fn reports_warnings_in(&self, item: Item<'_>) -> bool {
        self.options.tests || !item.is_test()
    }

    /// The items that hold one of `words`. This is a shortcut, so it must give a rule all that it could report on.
    pub fn mentioning<W: AsRef<str>>(&self, words: impl IntoIterator<Item = W>) -> Vec<Item<'p>> {
        if self.options.exhaustive { self.program.items().collect() } else { self.program.mentioning(words) }
    }

    /// Those of `items` that also hold one of `words`.
    pub fn also_mentioning<W: AsRef<str>>(
        &self,
        mut items: Vec<Item<'p>>,
        words: impl IntoIterator<Item = W>,
    ) -> Vec<Item<'p>> {
        if !items.is_empty() && !self.options.exhaustive {
            let others = self.program.mentioning(words);
            items.retain(|item| others.binary_search_by_key(&item.id(), |other| other.id()).is_ok());
        }
        items
    }

    /// Those of `items` in which a warning or hint would be reported.
    pub fn outside_tests(&self, mut items: Vec<Item<'p>>) -> Vec<Item<'p>> {
        items.retain(|item| self.options.exhaustive || self.reports_warnings_in(*item));
        items
    }

    /// Visits the body of each item that has one, in parallel, and gives the results in order.
    pub fn each_body<T: Send, I: IntoIterator<Item = T>>(
        &self,
        items: Vec<Item<'p>>,
        visit: impl Fn(Item<'p>, Node<'p>) -> I + Sync,
    ) -> Vec<T> {
        self.each_item(items, |item| item.body().map(|body| visit(item, body)).into_iter().flatten())
    }

    /// Visits items in parallel. A panic costs the results of one item, and is reported for its file.
    pub fn each_item<T: Send, I: IntoIterator<Item = T>>(
        &self,
        items: Vec<Item<'p>>,
        visit: impl Fn(Item<'p>) -> I + Sync,
    ) -> Vec<T> {
        let results = |item: Item<'p>| -> Vec<T> {
            self.catching(item.span().before(), "a rule", || {
                panic_on_request(&self.program.files()[item.id().file.index()].path);
                visit(item).into_iter().collect()
            })
        };
        items.into_par_iter().with_min_len(8).flat_map_iter(results).collect()
    }

    /// Runs work that spans the program. A panic costs its results, and is reported for the first file.
    pub fn contained<T: Default>(&self, what: &str, work: impl FnOnce() -> T) -> T {
        self.catching(Span::new(FileId(0), 0..0), what, work)
    }

    fn catching<T: Default>(&self, span: Span, what: &str, work: impl FnOnce() -> T) -> T {
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
            let text = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
            let message = format!(
                "not fully checked: {what} panicked ({}), which is a bug in Unerase",
                text.unwrap_or("no message")
            );
            self.panics.lock().unwrap_or_else(PoisonError::into_inner).push(Problem { span, message, fatal: true });
            T::default()
        })
    }

    /// One for each file.
    pub fn panics(&self) -> Vec<Problem> {
        let mut panics = std::mem::take(&mut *self.panics.lock().unwrap_or_else(PoisonError::into_inner));
        panics.sort_by(|a, b| (a.span, &a.message).cmp(&(b.span, &b.message)));
        panics.dedup_by_key(|problem| problem.span.file);
        panics
    }
}

/// Lets the tests of a debug build see what a panic costs.
fn panic_on_request(path: &std::path::Path) {
    static REQUESTED: OnceLock<Option<String>> = OnceLock::new();
    let requested = || REQUESTED.get_or_init(|| std::env::var("UNERASE_PANIC_IN").ok()).as_ref();
    assert!(!cfg!(debug_assertions) || requested().is_none_or(|file| !path.ends_with(file)), "requested");
}
