//! The code that a syntax error or a missing file keeps out of sight.

use super::{Program, is_parsed_in_full};
use crate::index::summary::Summary;
use crate::syntax::{lex, parse_outline};
use crate::{FileId, Item, ItemId, ItemKind, Problem};
use ra_ap_parser::SyntaxKind::ERROR;
use rayon::prelude::*;
use std::sync::Arc;

#[doc(hidden)]
impl Program {
    /// One for each `mod name;` outside test code whose file is not in the program.
    pub fn missing_modules(&self) -> Vec<Problem> {
        let problem = |module: Item<'_>| {
            let message = format!("the file of module `{}` is missing or unreadable", module.name());
            Problem { span: module.node().name_node().unwrap_or(module.node()).span(), message, fatal: false }
        };
        self.links.missing_modules.iter().map(|id| problem(self.item(*id))).collect()
    }

    /// Whether the parser may have lost or misread a part of `item`.
    pub fn is_damaged(&self, item: Item<'_>) -> bool {
        let Some(first) = self.problem_of(item.id.file) else { return false };
        let is_container = |item: &Item<'_>| matches!(item.kind(), ItemKind::Module | ItemKind::Impl | ItemKind::Trait);
        let in_file = std::iter::once(item).chain(item.ancestors()).take_while(|outer| outer.id.index != 0);
        let Some(whole) = in_file.filter(|outer| !is_container(outer)).last() else {
            // What the parser skips between items counts as the text of their container.
            return item.node().descendants_of(ERROR).next().is_some();
        };
        whole.span().contains(first.span) || whole.kind() != ItemKind::Import && self.has_syntax_error(whole)
    }

    /// The program with every syntax error known that is in a body which was asked for, if it had overlooked one.
    pub fn with_overlooked_syntax_errors(&self) -> Option<Program> {
        if is_parsed_in_full(&self.files) {
            return None;
        }
        let reparsed = |(index, summary): (usize, &Arc<Summary>)| {
            let (file, memos) = (FileId(index as u32), self.memos[index].get()?);
            let parsed = memos.iter().zip(0..).filter(|(memo, _)| memo.get().is_some_and(|it| it.body.get().is_some()));
            let mut items = parsed.map(|(_, index)| self.item(ItemId { file, index }));
            (summary.problem.is_none() && items.any(|item| self.has_syntax_error(item))).then_some(())?;
            let summary = Summary::new(file, &self.files[index].text, summary.edition, true);
            summary.problem.is_some().then(|| (index, Arc::new(summary)))
        };
        let broken: Vec<_> = self.summaries.par_iter().enumerate().filter_map(reparsed).collect();
        (!broken.is_empty()).then(|| {
            let mut summaries = self.summaries.clone();
            broken.into_iter().for_each(|(index, summary)| summaries[index] = summary);
            Program::linked(self.files.clone(), Arc::clone(&self.packages), self.libraries, summaries)
        })
    }

    fn has_syntax_error(&self, item: Item<'_>) -> bool {
        *self.memo(item.id).has_syntax_error.get_or_init(|| {
            let (file, edition) = (item.id.file, self.summary(item.id.file).edition);
            let text = &self.files[file.index()].text;
            let lexed = lex(text, item.span().range(), edition);
            !matches!(parse_outline(file, text, &lexed, edition, true), Ok((_, None)))
        })
    }
}
