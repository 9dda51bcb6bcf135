//! What loses its last use in the rewrite. Aliases, constants and enums of keys go; anything else must keep a use.

use super::draft::{Code, Rendered, code};
use super::rewrite::Rewrite;
use crate::fixing::layout;
use crate::fixing::moving::orphans::{anchor, is_orphaned, used_in};
use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Def, Item, ItemKind, Local, Node, Program, Span, Ty, comments, tokens};

pub(super) enum Leftovers {
    Gone(Rendered),
    /// The name of something that cannot go, and its uses in the code that is dropped.
    Unused(String, Vec<Span>),
}

/// Methods whose trait is imported for them alone.
const EXTENSIONS: [&str; 2] = ["context", "with_context"];

/// A `const`, or a `static` that only holds a text.
pub(super) fn is_constant(item: Item<'_>) -> bool {
    item.kind() == ItemKind::Const
        || item.kind() == ItemKind::Static && matches!(item.ty(), Ty::Ref(..)) && item.ty().is_text()
}

/// Each word that may name `item`, but for its declaration and imports. A format string that captures it counts.
pub(super) fn mentions(item: Item<'_>) -> Vec<Span> {
    let (program, name, def) = (item.program(), item.name(), item.def());
    let links = |user: &Item<'_>| user.crates().any(|a| item.crates().any(|b| program.links_to(a, b)));
    let mut found = Vec::new();
    for user in program.mentioning([name]).into_iter().filter(|user| *user != item && user.kind() != ItemKind::Import) {
        let (text, own_name) = (user.node().file_text(), user.node().name_node().map(Node::span));
        let meaning = user.resolve_type_name(name).or_else(|| user.resolve_value_name(name));
        for token in tokens(text, user.span().range()).into_iter().filter(|token| &text[token.range()] == name) {
            let span = Span::new(user.id().file, token.range());
            let is_qualified = text[..span.start as usize].ends_with("::");
            let may_be_it = match is_qualified {
                true => named_at(program, span).is_none_or(|named| *named == def),
                false => meaning.as_ref().is_none_or(|meaning| *meaning == def),
            };
            found.extend((may_be_it && links(&user) && Some(span) != own_name).then_some(span));
        }
    }
    if is_constant(item) {
        let capture = format!("{{{name}");
        let importers = program.mentioning([name]).into_iter().map(|user| user.id().file).collect::<FxHashSet<_>>();
        for file in importers {
            let places =
                program.files()[file.index()].text.match_indices(&capture).map(|(at, _)| Span::new(file, at..at + 1));
            found.extend(places.filter(|span| program.node_at(*span).kind() == LITERAL));
        }
    }
    found
}

/// The statements that import all variants of `item`.
fn globs_of(item: Item<'_>) -> Vec<Node<'_>> {
    let users = item.program().mentioning([item.name()]);
    let scopes = users.iter().flat_map(|user| [*user].into_iter().chain(user.children()));
    let globs = scopes.filter(|import| import.name() == "*" && import.imported() == Some(item.def()));
    let mut statements: Vec<Node<'_>> =
        globs.filter_map(|glob| glob.node().ancestors().find(|outer| outer.kind() == USE)).collect();
    statements.dedup();
    statements
}

/// What the path that ends in `word` resolves to.
fn named_at(program: &Program, word: Span) -> Option<&Def> {
    let path = program.node_at(word).ancestors().take(4).find(|outer| matches!(outer.kind(), PATH_EXPR | PATH_PAT))?;
    path.def().filter(|def| path.span().end == word.end && def.name() == program.text(word))
}

impl<'p, F> Rewrite<'_, 'p, F> {
    pub(super) fn remove_leftovers(&mut self) -> Leftovers {
        let (program, mut removed) = (self.program, FxHashSet::default());
        // What is removed may itself have been the last user of something.
        loop {
            let (rendered, count) = (self.draft.render(program), removed.len());
            let is_dropped = |node: Node<'_>| rendered.drops(anchor(node));
            let (mut locals, mut items) = used_in(program, &rendered.dropped);
            locals.retain(|local| !self.kept_locals.contains(local));
            items.retain(|item| !self.kept.contains(item));
            let named = self.retired.clone().into_iter().chain(self.aliases_in(&rendered.dropped));
            for item in named.chain(items.iter().copied().filter(|item| is_constant(*item))) {
                if !removed.contains(&item.span()) && !self.kept.contains(&item) && self.is_unused(item, &rendered) {
                    removed.insert(item.span());
                    self.remove_item(item);
                }
            }
            let is_unused = |local: &Local<'p>| {
                !local.name().starts_with('_')
                    && local.name() != "self"
                    && !is_dropped(local.declaration)
                    && local.uses().all(is_dropped)
            };
            // A `let` that only renamed a key has left its uses to the name that it hid.
            let is_renamed = |local: &Local<'p>| {
                local.uses().any(|it| {
                    it.ancestors().any(|outer| {
                        outer.kind() == LET_STMT
                            && outer.pattern().is_some_and(|new| {
                                new.descendants().any(|part| part.kind() == IDENT_PAT && part.name() == local.name())
                            })
                    })
                })
            };
            for local in locals.into_iter().filter(|local| is_unused(local) && !is_renamed(local)) {
                let Some(statement) =
                    local.statement().filter(|_| local.value().and_then(|it| program.constant(it)).is_some())
                else {
                    return Leftovers::Unused(local.name().to_owned(), local.uses().map(Node::span).collect());
                };
                removed.insert(statement.span());
                self.draft.replace(layout::with_own_lines(program, statement.span()), "");
            }
            if removed.len() > count {
                continue;
            }
            let is_settled =
                |item: Item<'p>| [item].into_iter().chain(item.parent()).any(|it| removed.contains(&it.span()));
            let is_left =
                |item: &Item<'p>| !is_constant(*item) && !is_settled(*item) && is_orphaned(*item, &is_dropped);
            let Some(item) = items.iter().copied().find(is_left) else {
                let idle = items
                    .iter()
                    .filter(|item| is_constant(**item))
                    .find_map(|item| self.last_of_glob(*item, &rendered));
                return idle.or_else(|| self.last_extension(&rendered)).unwrap_or(Leftovers::Gone(rendered));
            };
            // The variant for a wrong type may still be matched, or be part of an interface.
            if item.kind() != ItemKind::Variant || item.parent().is_some_and(|keys| self.retired.contains(&keys)) {
                let uses = item.references().into_iter().filter(|node| is_dropped(*node)).map(anchor);
                return Leftovers::Unused(item.def().path().to_owned(), uses.collect());
            }
            removed.insert(item.span());
            self.allow_dead_code(item);
        }
    }

    fn words_in(&self, span: Span) -> impl Iterator<Item = Span> + use<F> {
        let words = tokens(&self.program.files()[span.file.index()].text, span.range()).into_iter();
        words.filter(|token| token.kind == IDENT).map(move |token| Span::new(span.file, token.range()))
    }

    fn aliases_in(&self, dropped: &[Span]) -> Vec<Item<'p>> {
        let (program, mut seen) = (self.program, FxHashSet::default());
        let words = dropped.iter().flat_map(|span| self.words_in(*span));
        let names = words.filter(|word| program.text(*word).starts_with(char::is_uppercase));
        let places = names.map(|word| (program.item_at(word), program.text(word)));
        let types = places.filter_map(|(place, name)| program.item_of(&place.resolve_type_name(name)?));
        types.filter(|item| item.kind() == ItemKind::Alias && item.is_own() && seen.insert(*item)).collect()
    }

    fn is_unused(&self, item: Item<'p>, rendered: &Rendered) -> bool {
        let is_in = |text: &str| {
            let mut words = tokens(text, 0..text.len()).into_iter();
            words.any(|token| &text[token.range()] == item.name() && !text[token.range().end..].starts_with(['<', ':']))
        };
        let globs = globs_of(item);
        let variants = item.children().filter(|_| !globs.is_empty());
        let goes_with_it = |mention: Span| globs.iter().chain([&item.node()]).any(|node| node.span().contains(mention));
        !item.is_exported()
            && !item.belongs_to_trait()
            && [item]
                .into_iter()
                .chain(variants)
                .flat_map(mentions)
                .all(|mention| rendered.drops(mention) || goes_with_it(mention))
            && (item.kind() != ItemKind::Enum || !is_in(&self.declarations.text))
    }

    /// It stays if a comment would be lost, or if a `pub use` or an `impl` would be left idle.
    fn remove_item(&mut self, item: Item<'p>) {
        let (program, text) = (self.program, item.node().file_text());
        let lines = layout::with_own_lines(program, layout::above_comments(program, item.span()).to(item.span()));
        let is_kept = |comment: &str| self.declarations.text.contains(comment.trim().trim_start_matches('/'));
        let globs = globs_of(item);
        let is_reexported = |user: &Item<'p>| {
            user.kind() == ItemKind::Import
                && user.imported() == Some(item.def())
                && user.node().ancestors().any(|it| it.kind() == USE && it.has(VISIBILITY))
        };
        if !comments(text, lines.range()).into_iter().all(|comment| is_kept(&text[comment]))
            || item.container().is_some()
            || globs.iter().any(|glob| glob.has(VISIBILITY) || glob.text().contains('{'))
            || program.mentioning([item.name()]).iter().any(is_reexported)
        {
            return self.allow_dead_code(item);
        }
        globs.iter().for_each(|glob| self.draft.replace(layout::with_own_lines(program, glob.span()), ""));
        let next = lines.after().until(layout::next_line_start(program, lines));
        let before = text[..lines.start as usize].trim_end_matches(['\r', '\n']);
        let follows_gap = before.is_empty() || text[before.len()..lines.start as usize].matches('\n').count() > 1;
        let is_spare = follows_gap && program.text(lines).ends_with('\n') && program.text(next).trim().is_empty();
        self.draft.replace(if is_spare { lines.to(next) } else { lines }, "");
    }

    fn allow_dead_code(&mut self, item: Item<'p>) {
        let (span, indentation) = (item.span(), layout::indentation(self.program, item.span()));
        let starts_line = self.program.text(layout::line_start(self.program, span).until(span)) == indentation;
        let gap = if starts_line { format!(" // Unused since the keys are typed.\n{indentation}") } else { " ".into() };
        self.draft.replace(span, code!["#[allow(dead_code)]", gap, span]);
    }

    /// A dropped use of a constant, if a glob import was there for it alone.
    fn last_of_glob(&self, constant: Item<'p>, rendered: &Rendered) -> Option<Leftovers> {
        let (program, source) = (self.program, constant.module());
        let is_idle = |module: Item<'p>| {
            let takes_all = |glob: Item<'p>| glob.imported() == Some(source.def());
            let needs_it =
                |word: Span| !rendered.drops(word) && source.children_named(program.text(word)).next().is_some();
            source.children_named("*").next().is_none()
                && module.children_named("*").any(takes_all)
                && !self.words_in(module.span()).any(needs_it)
        };
        let uses = constant.references().into_iter().filter(|used| rendered.drops(anchor(*used)));
        let last = uses.into_iter().find(|used| is_idle(program.owner(*used).module()))?;
        Some(Leftovers::Unused(format!("{}::*", source.name()), vec![anchor(last)]))
    }

    /// A dropped call such as `.context(..)`, if it is the last one in its file and so needs an import to go with it.
    fn last_extension(&self, rendered: &Rendered) -> Option<Leftovers> {
        let program = self.program;
        let is_call = |word: &Span| {
            EXTENSIONS.contains(&program.text(*word))
                && program.node_at(*word).parent().is_some_and(|it| it.kind() == METHOD_CALL_EXPR)
        };
        let mut dropped = rendered.dropped.iter().flat_map(|span| self.words_in(*span)).filter(is_call);
        let last = dropped.find(|call| {
            self.words_in(program.item_at(*call).module().span()).filter(is_call).all(|other| rendered.drops(other))
        })?;
        Some(Leftovers::Unused(program.text(last).to_owned(), vec![last]))
    }
}
