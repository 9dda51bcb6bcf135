//! Mutants of the reads of clap's `ArgMatches`.

use super::source::{self, Source};
use super::{Kind, Mutant};
use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{Expr, ExprLit, ExprMethodCall, Item, Lit, Macro};

/// Each also counts with `try_` before it.
const READS: [&str; 14] = [
    "contains_id",
    "get_count",
    "get_flag",
    "get_many",
    "get_occurrences",
    "get_one",
    "get_raw",
    "get_raw_occurrences",
    "index_of",
    "indices_of",
    "remove_many",
    "remove_occurrences",
    "remove_one",
    "value_source",
];

/// The strings of a crate that may be ids.
pub struct Ids<'s> {
    sources: &'s [Source],
    /// The path of each string constant within its file, and its value.
    constants: Vec<(Vec<String>, String)>,
}

impl<'s> Ids<'s> {
    pub fn of(sources: &'s [Source]) -> Ids<'s> {
        let mut ids = Ids { sources, constants: Vec::new() };
        sources.iter().for_each(|source| ids.collect(&source.syntax.items, &[]));
        ids
    }

    fn collect(&mut self, items: &[Item], module: &[String]) {
        for item in items {
            let path = |name: &syn::Ident| [module, &[name.to_string()]].concat();
            match item {
                Item::Const(it) => self.constants.extend(literal(&it.expr).map(|value| (path(&it.ident), value))),
                Item::Static(it) => self.constants.extend(literal(&it.expr).map(|value| (path(&it.ident), value))),
                Item::Mod(it) => it.content.iter().for_each(|(_, items)| self.collect(items, &path(&it.ident))),
                _ => {}
            }
        }
    }

    /// An id that is neither a literal nor a constant has no letter to change.
    fn value(&self, id: &Expr) -> Option<String> {
        let Expr::Path(written) = id else { return literal(id) };
        let shared_segments = |path: &[String]| {
            written.path.segments.iter().rev().zip(path.iter().rev()).take_while(|(a, b)| a.ident == b).count()
        };
        let candidates = self.constants.iter().filter(|(path, _)| shared_segments(path) > 0);
        candidates.max_by_key(|(path, _)| shared_segments(path)).map(|(_, value)| value.clone())
    }

    /// The id, as a literal, with its middle letter changed so that it is no other string of the crate.
    fn misspell(&self, id: &str) -> Option<String> {
        let letters: Vec<usize> = id.match_indices(|it: char| it.is_ascii_alphanumeric()).map(|(at, _)| at).collect();
        let at = *letters.get(letters.len() / 2)?;
        let mut spellings = ('a'..='z').map(|letter| format!("{}{letter}{}", &id[..at], &id[at + 1..]));
        let is_unused =
            |spelling: &String| !self.sources.iter().any(|source| source.text.contains(&format!("{spelling:?}")));
        spellings.find(is_unused).map(|spelling| format!("{spelling:?}"))
    }
}

fn literal(expression: &Expr) -> Option<String> {
    if let Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) = expression { Some(text.value()) } else { None }
}

pub fn mutants(source: &Source, ids: &Ids<'_>) -> Vec<Mutant> {
    let mut finder = Finder { source, ids, mutants: Vec::new() };
    finder.visit_file(&source.syntax);
    finder.mutants
}

struct Finder<'a> {
    source: &'a Source,
    ids: &'a Ids<'a>,
    mutants: Vec<Mutant>,
}

impl Finder<'_> {
    fn mutate(&mut self, read: &ExprMethodCall) {
        let lines = read.method.span().start().line..=read.paren_token.span.close().end().line;
        let mut add = |kind, span: Span, replacement: &str| {
            let replacement = replacement.to_string();
            self.mutants.push(Mutant { kind, range: span.byte_range(), replacement, lines: lines.clone() });
        };
        if let Some(written) = read.turbofish.as_ref().and_then(source::first_type) {
            let is_string = self.source.text_of(written) == "String";
            add(Kind::Type, written.span(), if is_string { "std::path::PathBuf" } else { "String" });
        }
        if read.method == "get_flag" || read.method == "get_count" {
            add(Kind::Flag, read.method.span(), if read.method == "get_flag" { "get_count" } else { "get_flag" });
        }
        if let Some(misspelt) = self.ids.value(&read.args[0]).and_then(|id| self.ids.misspell(&id)) {
            add(Kind::Id, read.args[0].span(), &misspelt);
        }
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_expr_method_call(&mut self, call: &ExprMethodCall) {
        visit::visit_expr_method_call(self, call);
        if call.args.len() == 1 && READS.contains(&call.method.to_string().trim_start_matches("try_")) {
            self.mutate(call);
        }
    }

    fn visit_macro(&mut self, call: &Macro) {
        source::macro_arguments(call).iter().for_each(|argument| self.visit_expr(argument));
    }
}
