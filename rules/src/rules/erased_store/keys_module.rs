//! The generated module that holds `Key`: where it goes, and whether an earlier rewrite left one.

use super::rewrite::{Outcome, obstacle};
use crate::fixing::{FixBuilder, layout, names, setting};
use std::collections::BTreeSet;
use std::path::PathBuf;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Crate, Item, Program, Span, Visibility, is_item};

const NAME: &str = "typed_keys";

pub(super) struct KeysModule<'p> {
    /// The root of the crate that the users of the store can reach.
    pub root: Item<'p>,
    pub existing: Option<Item<'p>>,
    name: String,
    /// The program wrote it, or moved it, so nothing is added to it.
    pub is_adopted: bool,
}

/// What a rewrite needs in the module.
pub(super) struct Contents<'a> {
    /// The top of a new module, above the imports.
    pub header: String,
    pub imports: BTreeSet<&'a str>,
    /// The declaration of `Key`, for a new module.
    pub key: &'a str,
    /// What the module does not have yet.
    pub rest: String,
    /// Other crates use it.
    pub is_public: bool,
}

impl<'p> KeysModule<'p> {
    /// The two forms of the rewrite have different keys. Each knows its own module, and has a second name for it.
    pub fn of(program: &'p Program, host: &Crate, second: &str, is_own: fn(Item<'_>) -> bool) -> KeysModule<'p> {
        let root = program.module(host.root);
        let named = root.children().filter(|child| child.name().starts_with(NAME) || child.name().starts_with(second));
        let existing =
            named.filter_map(Item::contents).find(|module| module.declaration().is_some() && is_own(*module));
        let name = match existing {
            Some(module) => module.name().to_owned(),
            None if is_taken(root, NAME) => names::fresh(second, |name| is_taken(root, name)),
            None => NAME.to_owned(),
        };
        KeysModule { root, existing, name, is_adopted: false }
    }

    /// The generated code has more than a program needs, and allows that.
    pub fn ensure_allowed(&self) -> Outcome {
        let mut lints = self.root.node().attributes_named("forbid").flat_map(|meta| meta.entries);
        match lints.find(|lint| matches!(lint.name(), "unused" | "dead_code" | "warnings" | "unreachable_pub")) {
            Some(lint) if self.existing.is_none() => {
                Err(obstacle(self.root.span().before(), format!("the crate forbids `{}`", lint.name())))
            }
            _ => Ok(()),
        }
    }

    /// Takes the module of the `Key` that a store has already.
    pub fn around(self, key: Item<'p>) -> KeysModule<'p> {
        let module = Some(key.module());
        KeysModule { is_adopted: self.existing != module, existing: module, ..self }
    }

    /// Whether `Key` has this function, or the module this trait; or else it can be added.
    pub fn offers(&self, name: &str) -> bool {
        let of_key =
            |module: Item<'p>| module.child("Key").into_iter().flat_map(Item::impls).any(|it| it.child(name).is_some());
        let can_be_added = name.starts_with(char::is_uppercase) && !self.is_adopted;
        can_be_added || self.existing.is_none_or(|module| of_key(module) || module.child(name).is_some())
    }

    pub fn is_reached_from(&self, place: Item<'p>) -> bool {
        let is_visible =
            || self.existing.and_then(|module| module.child("Key")).is_some_and(|it| it.is_visible_from(place));
        is_in_one_crate(place)
            && self.path(&FixBuilder::new(place.program()), place).is_ok()
            && (!self.is_adopted || is_visible())
    }

    /// `Key`, as it can be written in `place`.
    pub fn key(&self, fix: &mut FixBuilder<'p>, place: Item<'p>) -> Outcome<String> {
        self.item(fix, "Key", place)
    }

    pub fn path(&self, fix: &FixBuilder<'p>, place: Item<'p>) -> Outcome<String> {
        let path = match self.existing.filter(|_| self.is_adopted) {
            Some(module) => fix.module_path(module, place),
            None => fix
                .module_path(self.root, place)
                .or_else(|| self.facade(fix, place))
                .map(|root| format!("{root}::{}", self.name)),
        };
        path.ok_or_else(|| obstacle(place.span(), "the module of the keys cannot be named here"))
    }

    /// A crate that `place` depends on, and that has a `pub use` of all in the root.
    fn facade(&self, fix: &FixBuilder<'p>, place: Item<'p>) -> Option<String> {
        let passes_all_on = |glob: Item<'p>| {
            glob.visibility() == Visibility::Public
                && !setting::is_conditional(glob)
                && glob.imported() == Some(self.root.def())
        };
        let roots = fix.program.crates().iter().map(|krate| fix.program.module(krate.root));
        let mut facades =
            roots.filter(|root| root.children_named("*").any(passes_all_on) && root.child(&self.name).is_none());
        facades.find_map(|root| fix.module_path(root, place))
    }

    /// An item of the module, as it can be written in `place`.
    pub fn item(&self, fix: &mut FixBuilder<'p>, name: &str, place: Item<'p>) -> Outcome<String> {
        let known = self.existing.and_then(|module| module.child(name)).map(Item::def);
        if known.is_some() && place.resolve_type_name(name) == known {
            return Ok(name.to_owned());
        }
        let module = self.path(fix, place)?;
        if !names::is_in_use(place, name) {
            return Ok(fix.import(&format!("{module}::{name}"), place));
        }
        if self.is_adopted {
            return Ok(format!("{module}::{name}"));
        }
        let is_seen = place.module() == self.root
            || self.existing.is_some_and(|it| place.resolve_type_name(&self.name).is_some_and(|def| def == it.def()));
        Ok(format!("{}::{name}", if is_seen { self.name.clone() } else { fix.import(&module, place) }))
    }

    /// Adds the module, or else what it lacks.
    pub fn write(&self, fix: &mut FixBuilder<'p>, contents: Contents<'_>) {
        let Contents { header, imports, key, rest, is_public } = contents;
        let Some(module) = self.existing else {
            let imports: String = imports.iter().map(|path| format!("use {path};\n")).collect();
            let text = format!("{header}\n{imports}{key}{rest}");
            let is_crlf = self.root.node().file_text().contains("\r\n");
            fix.add_file(file_for(self.root, &self.name), if is_crlf { text.replace('\n', "\r\n") } else { text });
            return self.declare(fix, is_public);
        };
        if self.is_adopted {
            return;
        }
        if !rest.is_empty() {
            let end = module.node().file_text().len();
            fix.replace(Span::new(module.id().file, end..end), rest);
        }
        for path in imports.iter().filter(|path| !module.sees_name(path.rsplit(':').next().unwrap_or(path))) {
            fix.import(path, module);
        }
        if let Some(declaration) = module.declaration().filter(|it| is_public && !it.node().has(VISIBILITY)) {
            fix.insert_before(declaration.span(), "pub ");
        }
    }

    /// Puts `mod typed_keys;` among the root's other modules, or else above its first item.
    fn declare(&self, fix: &mut FixBuilder<'p>, is_public: bool) {
        let line = format!("{}mod {};\n", if is_public { "pub " } else { "" }, self.name);
        let items = self.root.node().children().filter(|node| is_item(node.kind()) || node.kind() == MACRO_CALL);
        let leading = items.clone().take_while(|node| matches!(node.kind(), USE | EXTERN_CRATE | MODULE));
        let modules = leading.filter(|node| node.kind() == MODULE && !node.has(ITEM_LIST));
        let program = fix.program;
        match (modules.clone().filter(|module| module.name() < self.name.as_str()).last(), modules.clone().next()) {
            (Some(before), _) => {
                let next = layout::next_line_start(program, before.span());
                let ends_line = program.text(before.span().until(next)).ends_with('\n');
                fix.replace(next, if ends_line { line } else { format!("\n{line}") });
            }
            (None, Some(after)) => fix.replace(layout::above_comments(program, after.span()), line),
            (None, None) => {
                let first = items.clone().find(|node| node.kind() != EXTERN_CRATE).unwrap_or(self.root.node());
                fix.replace(layout::above_comments(program, first.span()), line + "\n");
            }
        }
    }
}

/// A path that starts with `crate` means one thing there.
pub(super) fn is_in_one_crate(item: Item<'_>) -> bool {
    item.crates().count() == 1 && item.crates().all(|krate| !krate.detached)
}

fn is_taken(root: Item<'_>, name: &str) -> bool {
    let path = file_for(root, name);
    let folder = if path.ends_with("mod.rs") { path.parent().unwrap_or(&path).into() } else { path.with_extension("") };
    let is_taken = |path: &PathBuf| path.starts_with(&folder) || *path == folder.with_extension("rs");
    // Every store asks this of every file, and a search of the text is far quicker than a comparison of paths.
    let may_be_taken = |path: &PathBuf| path.to_str().is_none_or(|path| path.contains(name));
    let mut paths = root.program().files().iter().map(|file| &file.path);
    root.sees_name(name) || paths.any(|path| may_be_taken(path) && is_taken(path))
}

/// Beside a root such as `src/bin/tool.rs`, Cargo would take a new file for a program.
fn file_for(root: Item<'_>, name: &str) -> PathBuf {
    let path = &root.program().files()[root.id().file.index()].path;
    let is_searched = |folder: &str| path.parent().is_some_and(|parent| parent.ends_with(folder));
    if ["bin", "examples", "tests", "benches"].into_iter().any(is_searched) {
        path.with_file_name(name).join("mod.rs")
    } else {
        path.with_file_name(format!("{name}.rs"))
    }
}
