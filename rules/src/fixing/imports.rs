//! Adds the imports that a fix needs, and removes those that it leaves unused.

use super::{layout, setting};
use crate::Edit;
use std::collections::BTreeSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemId, ItemKind, Node, Program, Span, comments, is_item, tokens};

pub(super) fn added(program: &Program, imports: &BTreeSet<(ItemId, String)>) -> Vec<Edit> {
    let imports: Vec<&(ItemId, String)> = imports.iter().collect();
    let in_module = |group: &[&(ItemId, String)]| {
        let module = program.item(group[0].0).node();
        let list = module.child(ITEM_LIST).unwrap_or(module);
        let mut items = list.children().filter(|node| is_item(node.kind()) || node.kind() == MACRO_CALL);
        let leading = items.clone().take_while(|node| {
            matches!(node.kind(), USE | EXTERN_CRATE) || node.kind() == MODULE && !node.has(ITEM_LIST)
        });
        let anchor = leading.clone().filter(|node| node.kind() == USE).last().or(leading.last());
        let first = anchor.or(items.next())?;
        let indentation = layout::indentation(program, first.span());
        let lines = statements(group.iter().map(|(_, path)| path.as_str()), indentation);
        let after = layout::next_line_start(program, first.span());
        Some(match anchor {
            Some(_) if layout::with_own_lines(program, first.span()) == first.span() => {
                Edit { span: first.span().after(), text: format!("\n{}", lines.trim_end()) }
            }
            Some(last) if last.kind() == USE => Edit { span: after, text: lines },
            Some(_) => Edit { span: after, text: format!("\n{lines}") },
            None => Edit { span: layout::above_comments(program, first.span()), text: lines + "\n" },
        })
    };
    imports.chunk_by(|a, b| a.0 == b.0).filter_map(in_module).collect()
}

/// A `use` for each module that `paths` lead into.
fn statements<'a>(paths: impl Iterator<Item = &'a str>, indentation: &str) -> String {
    let mut parts: Vec<(&str, &str)> =
        paths.map(|path| path.split_at(path.rfind(':').map_or(0, |at| at + 1))).collect();
    parts.sort_unstable();
    let statement = |group: &[(&str, &str)]| {
        let (module, names) = (group[0].0, Vec::from_iter(group.iter().map(|(_, name)| *name)));
        let line = format!("{indentation}use {module}{{{}}};\n", names.join(", "));
        match &names[..] {
            [only] => format!("{indentation}use {module}{only};\n"),
            _ if line.len() <= 100 => line,
            _ => {
                let lines: String = names.iter().map(|name| format!("{indentation}    {name},\n")).collect();
                format!("{indentation}use {module}{{\n{lines}{indentation}}};\n")
            }
        }
    };
    parts.chunk_by(|a, b| a.0 == b.0).map(statement).collect()
}

/// `edits` are sorted.
pub(super) fn made_unused(program: &Program, edits: &[Edit]) -> Vec<Edit> {
    let mut removals = Vec::new();
    for in_file in edits.chunk_by(|a, b| a.span.file == b.span.file) {
        let text = &*program.files()[in_file[0].span.file.index()].text;
        let mut unused: Vec<Node<'_>> = Vec::new();
        for import in candidates(program, text, in_file) {
            if !is_still_used(import, in_file, true) {
                unused.push(import.node());
            } else if !import.is_test() && !setting::is_conditional(import) && !is_still_used(import, in_file, false) {
                let only_for_tests = for_tests(import);
                unused.extend(only_for_tests.as_ref().map(|_| import.node()));
                removals.extend(only_for_tests);
            }
        }
        unused.sort_by_key(|node| node.span());
        let statement = |node: Node<'_>| node.ancestors().find(|outer| outer.kind() == USE).map(Node::span);
        for group in unused.chunk_by(|a, b| statement(*a) == statement(*b)) {
            removals.extend(
                group[0]
                    .ancestors()
                    .find(|outer| outer.kind() == USE)
                    .into_iter()
                    .flat_map(|statement| without(program, statement, group)),
            );
        }
    }
    removals
}

/// The import once more, for tests alone, above its statement.
fn for_tests(import: Item<'_>) -> Option<Edit> {
    let (program, node) = (import.program(), import.node());
    let statement = node.ancestors().find(|outer| outer.kind() == USE)?;
    let is_plain = comments(node.file_text(), statement.span().range()).is_empty() && !statement.has(ATTR);
    let names = import.import_path().into_iter().map(Node::text).enumerate();
    let path: Vec<&str> =
        names.filter(|(position, name)| *position == 0 || *name != "self").map(|(_, name)| name).collect();
    let rename = node.child(RENAME).map(|rename| format!(" {}", rename.text())).unwrap_or_default();
    let line = format!("use {}{rename};", path.join("::"));
    let (start, indentation) =
        (layout::line_start(program, statement.span()), layout::indentation(program, statement.span()));
    let edit = match program.text(start.until(statement.span())) == indentation {
        true => Edit { span: start, text: format!("{indentation}#[cfg(test)]\n{indentation}{line}\n") },
        false => Edit { span: statement.span().before(), text: format!("#[cfg(test)] {line} ") },
    };
    (is_plain && import.name() != "*").then_some(edit)
}

/// The blank line after the last import stays for those that are added.
pub(super) fn stop_at_addition(removal: &mut Edit, edits: &[Edit]) {
    let is_inside = |new: &&Edit| {
        new.span.range().is_empty() && removal.span.contains(new.span) && new.span != removal.span.before()
    };
    removal.span = edits.iter().find(is_inside).map_or(removal.span, |new| removal.span.until(new.span));
}

fn words_in(text: &str, range: std::ops::Range<usize>) -> impl Iterator<Item = (&str, u32)> {
    tokens(text, range)
        .into_iter()
        .filter(|token| token.kind == IDENT)
        .map(move |token| (&text[token.range()], token.start))
}

/// The private imports of names that an edit takes out.
fn candidates<'p>(program: &'p Program, text: &str, edits: &[Edit]) -> Vec<Item<'p>> {
    let mut found: Vec<Item<'p>> = Vec::new();
    for edit in edits.iter().filter(|edit| !edit.span.range().is_empty()) {
        let item = program.item_at(edit.span);
        for (word, _) in words_in(text, edit.span.range()).filter(|(word, _)| {
            !edit.text.contains(word) || words_in(&edit.text, 0..edit.text.len()).all(|(kept, _)| kept != *word)
        }) {
            let scopes =
                [item].into_iter().chain(item.ancestors()).take_while(|scope| scope.id().file == edit.span.file);
            let is_private = |import: &Item<'_>| {
                import
                    .node()
                    .ancestors()
                    .find(|outer| outer.kind() == USE)
                    .is_some_and(|statement| !statement.has(VISIBILITY))
            };
            let imports = scopes
                .flat_map(|scope| {
                    scope.children_named(word).chain(scope.children_named("*").filter(move |it| brings(*it, word)))
                })
                .filter(|import| import.kind() == ItemKind::Import)
                .filter(is_private);
            found.extend(imports.take(1).filter(|import| !found.contains(import)).collect::<Vec<_>>());
        }
    }
    found
}

/// The module of the program that a glob takes from, if all that it gives has a name in sight.
fn globbed(import: Item<'_>) -> Option<Item<'_>> {
    let source =
        import.program().item_of(&import.imported().filter(|def| import.name() == "*" && def.is_own())?)?.contents()?;
    let is_plain = |child: Item<'_>| !matches!(child.kind(), ItemKind::Import | ItemKind::MacroCall | ItemKind::Trait);
    (source.kind() == ItemKind::Module && source.children().all(is_plain)).then_some(source)
}

fn brings(glob: Item<'_>, name: &str) -> bool {
    globbed(glob).is_some_and(|source| source.child(name).is_some())
}

fn is_still_used(import: Item<'_>, edits: &[Edit], with_tests: bool) -> bool {
    let (program, text, Some(scope)) = (import.program(), import.node().file_text(), import.parent()) else {
        return true;
    };
    let target = import.imported().and_then(|def| program.item_of(&def));
    let methods =
        target.filter(|target| target.kind() == ItemKind::Trait).into_iter().flat_map(Item::children).map(Item::name);
    let brought = globbed(import).into_iter().flat_map(Item::children).map(Item::name);
    let names: Vec<&str> = [import.name()].into_iter().chain(methods).chain(brought).collect();
    let statement = import.node().ancestors().find(|outer| outer.kind() == USE).map_or(import.span(), Node::span);
    let is_use = |text: &str, (word, start): (&str, u32)| {
        names.contains(&word) && (word != import.name() || !text[..start as usize].ends_with("::"))
    };
    let stays = |start: u32| {
        let edit = edits.get(edits.partition_point(|edit| edit.span.end <= start));
        !statement.range().contains(&(start as usize)) && edit.is_none_or(|edit| edit.span.start > start)
    };
    let inherits = |user: &Item<'_>| {
        user.id().file != import.id().file
            && (with_tests || !user.is_test())
            && user.ancestors().any(|outer| outer == scope)
            && (import.name() == "*" || user.module().children_named(import.name()).next().is_none())
    };
    let range = if scope.node().kind() == SOURCE_FILE { 0..text.len() } else { scope.span().range() };
    let nested = scope.descendants().filter(|inner| *inner != scope && inner.kind() == ItemKind::Module);
    let has_its_own = |inner: Item<'_>| {
        let own = inner.child(import.name()).filter(|_| import.name() != "*");
        let is_from_scope = |own: Item<'_>| {
            let source = own.import_path().into_iter().rev().nth(1).map(Node::name);
            source.is_none_or(|source| matches!(source, "super" | "crate") || source == scope.name())
        };
        own.is_some_and(|own| own.kind() != ItemKind::Import || !is_from_scope(own))
    };
    // An inline module sees the import only through a path.
    let apart: Vec<Span> = nested
        .filter(|inner| {
            inner.id().file == import.id().file
                && (["super::", "crate::"].iter().all(|path| !inner.text().contains(path)) || has_its_own(*inner))
        })
        .map(Item::span)
        .collect();
    let is_in_scope = |at: u32| {
        (range.start..=range.end).contains(&(at as usize))
            && apart.iter().all(|inner| at < inner.start || inner.end <= at)
            && (with_tests || !program.item_at(Span { start: at, end: at, ..statement }).is_test())
    };
    words_in(text, range.clone()).any(|word| is_use(text, word) && stays(word.1) && is_in_scope(word.1))
        || edits.iter().any(|edit| {
            !statement.overlaps(edit.span)
                && words_in(&edit.text, 0..edit.text.len()).any(|word| is_use(&edit.text, word))
                && (is_in_scope(edit.span.start)
                    || edit.span.range().is_empty() && is_in_scope(edit.span.start.saturating_sub(1)))
        })
        || scope.descendants().any(|inner| inner.contents().is_some_and(|it| it.id().file != import.id().file))
            && program.mentioning(if import.name() == "*" { &names[1..] } else { &names[..1] }).iter().any(inherits)
}

fn without(program: &Program, statement: Node<'_>, unused: &[Node<'_>]) -> Vec<Edit> {
    let Some(tree) = statement.child(USE_TREE) else { return Vec::new() };
    let removal = |span: Span| Edit { span, text: String::new() };
    let has_comments = !comments(statement.file_text(), statement.span().range()).is_empty();
    match rendered(tree, unused) {
        _ if has_comments => Vec::new(),
        None => {
            let lines = layout::with_own_lines(program, statement.span());
            let next = lines.after().until(layout::next_line_start(program, lines));
            let before = statement.file_text()[..lines.start as usize].replace('\r', "");
            let leaves_gap = lines != statement.span()
                && program.text(next).trim().is_empty()
                && (before.trim_start_matches('\u{feff}').is_empty() || before.ends_with("\n\n"));
            vec![removal(if leaves_gap { lines.to(next) } else { lines })]
        }
        Some(text)
            if !tree.text().contains('\n')
                || unused.iter().any(|node| {
                    node.parent().is_some_and(|list| list.children().all(|other| unused.contains(&other)))
                }) =>
        {
            vec![Edit { span: tree.span(), text }]
        }
        Some(_) => {
            let with_comma = |node: &Node<'_>| {
                let rest = &node.file_text()[node.span().end as usize..];
                let length = rest.strip_prefix(',').map_or(0, |after| rest.len() - after.trim_start_matches(' ').len());
                let (start, end) = (node.span().start as usize, node.span().end as usize + length);
                // The last of a list on one line takes the comma before it, unless that goes already.
                let previous = node.parent().and_then(|list| list.children().take_while(|it| it != node).last());
                let is_last = length == 0 && rest.starts_with('}');
                let kept = previous.filter(|previous| is_last && !unused.contains(previous));
                let start = kept.map_or(start, |kept| kept.span().end as usize);
                removal(layout::with_own_lines(program, Span::new(node.span().file, start..end)))
            };
            unused.iter().map(with_comma).collect()
        }
    }
}

fn rendered(tree: Node<'_>, unused: &[Node<'_>]) -> Option<String> {
    let Some(list) = tree.child(USE_TREE_LIST) else {
        return (!unused.contains(&tree)).then(|| tree.text().to_owned());
    };
    let prefix = &tree.file_text()[tree.span().until(list.span()).range()];
    match &list.children().filter_map(|inner| rendered(inner, unused)).collect::<Vec<String>>()[..] {
        [] => None,
        [only] if only == "self" => Some(prefix.trim_end_matches(':').to_owned()),
        [only] if !only.starts_with("self ") => Some(format!("{prefix}{only}")),
        all => Some(format!("{prefix}{{{}}}", all.join(", "))),
    }
}
