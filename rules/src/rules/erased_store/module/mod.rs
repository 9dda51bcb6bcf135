//! The generated module that holds `Key` and the typed maps: where it goes, and what an earlier rewrite left in it.

mod flavour;
mod source;

use super::rewrite::{Outcome, obstacle};
use crate::fixing::{FixBuilder, layout, names, setting};
use crate::stores::maps::ErasedMap;
use flavour::Flavour;
use std::collections::BTreeSet;
use std::path::PathBuf;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Crate, Item, ItemKind, Program, Span, is_item};

const NAME: &str = "typed_keys";

pub(super) struct KeysModule<'p> {
    pub flavour: Flavour,
    /// The methods that the rewritten code calls, and `index`.
    pub methods: BTreeSet<&'p str>,
    /// The root of the crate that every user of the store can reach.
    root: Item<'p>,
    name: String,
    existing: Option<Item<'p>>,
    map_name: String,
    /// The path of the map that holds the entries.
    container: String,
    is_public: bool,
}

impl<'p> KeysModule<'p> {
    pub fn for_store(program: &'p Program, map: &ErasedMap<'p>) -> Outcome<KeysModule<'p>> {
        let declaration = &map.declarations[0];
        let refuse = |reason: String| obstacle(declaration.span, reason);
        let lists_keys = map.flow.operations.iter().any(|operation| operation.name() == "keys");
        let flavour = Flavour::of(declaration.map, lists_keys).map_err(refuse)?;
        let (host, is_public) = host(program, map)?;
        let root = program.module(host.root);
        if host.no_std || !setting::allows_rust(root, 61) {
            return Err(refuse("typed keys need `std` and Rust 1.61".into()));
        }
        let container = match flavour.container {
            "IndexMap" => {
                let dependencies = root.package().into_iter().flat_map(|package| &package.dependencies);
                let indexmap = dependencies.into_iter().find(|dependency| dependency.package == "indexmap");
                format!("{}::IndexMap", indexmap.ok_or_else(|| refuse("`indexmap` is no dependency".into()))?.name)
            }
            container => format!("std::collections::{container}"),
        };
        let mut modules = root.children().filter(|child| child.name().starts_with(NAME)).filter_map(Item::contents);
        let existing = modules.find(|module| is_generated(*module));
        let name = existing.map_or_else(|| free_name(root), |module| module.name().to_owned());
        let map_name = existing.map_or_else(|| "TypedMap".to_owned(), |module| map_name(module, &flavour));
        Ok(KeysModule { flavour, methods: BTreeSet::new(), root, name, existing, map_name, container, is_public })
    }

    /// `Key`, as it can be written in `place`.
    pub fn key(&self, fix: &mut FixBuilder<'p>, place: Item<'p>) -> Outcome<String> {
        self.item(fix, "Key", place)
    }

    /// The typed map, as it can be written in `place`.
    pub fn map(&self, fix: &mut FixBuilder<'p>, place: Item<'p>) -> Outcome<String> {
        self.item(fix, &self.map_name, place)
    }

    fn item(&self, fix: &mut FixBuilder<'p>, name: &str, place: Item<'p>) -> Outcome<String> {
        let known = self.existing.and_then(|module| module.child(name)).map(Item::def);
        if known.is_some() && place.resolve_type_name(name) == known {
            return Ok(name.to_owned());
        }
        let root = fix.module_path(self.root, place);
        let root = root.ok_or_else(|| obstacle(place.span(), format!("`{name}` cannot be named here")))?;
        let module = format!("{root}::{}", self.name);
        if !place.sees_name(name) {
            return Ok(fix.import(&format!("{module}::{name}"), place));
        }
        let is_seen = place.module() == self.root
            || self.existing.is_some_and(|it| place.resolve_type_name(&self.name).is_some_and(|def| def == it.def()));
        Ok(format!("{}::{name}", if is_seen { self.name.clone() } else { fix.import(&module, place) }))
    }

    /// Adds the module, or else what it lacks.
    pub fn write(&self, fix: &mut FixBuilder<'p>) {
        let (map, imports) = self.missing();
        let Some(module) = self.existing else {
            let imports: String = imports.iter().map(|path| format!("use {path};\n")).collect();
            let text = format!("{}\n{imports}{}{map}", source::HEADER, source::KEY);
            let is_crlf = self.root.node().file_text().contains("\r\n");
            fix.add_file(file_for(self.root, &self.name), if is_crlf { text.replace('\n', "\r\n") } else { text });
            return self.declare(fix);
        };
        if !map.is_empty() {
            let end = module.node().file_text().len();
            fix.replace(Span::new(module.id().file, end..end), map);
        }
        for path in imports.iter().filter(|path| !module.sees_name(path.rsplit(':').next().unwrap_or(path))) {
            fix.import(path, module);
        }
        if let Some(declaration) = module.declaration().filter(|it| self.is_public && !it.node().has(VISIBILITY)) {
            fix.insert_before(declaration.span(), "pub ");
        }
    }

    /// The code that the map still needs, and the imports of the module.
    fn missing(&self) -> (String, BTreeSet<&str>) {
        let known = self.existing.and_then(|module| module.child(&self.map_name));
        let has = |name: &str| known.into_iter().flat_map(Item::impls).any(|block| block.child(name).is_some());
        let not_usual = if self.flavour.is_shared() { "get_mut" } else { "get_shared" };
        let lacks = |name: &str| {
            (self.methods.contains(name) || source::USUAL.contains(&name) && name != not_usual) && !has(name)
        };
        let methods: String = source::METHODS.iter().filter(|(name, _)| lacks(name)).map(|(_, text)| *text).collect();
        let block = format!("\nimpl $MAP {{{methods}}}\n");
        let parts = [
            (known.is_none(), source::MAP),
            (!methods.is_empty(), &block),
            (known.is_none(), source::DEBUG),
            (lacks("index"), source::INDEX),
            (lacks("entry"), source::ENTRY),
        ];
        let template: String = parts.iter().filter(|(is_needed, _)| *is_needed).map(|(_, text)| *text).collect();
        let mut imports = BTreeSet::from(["std::any::Any", "std::fmt", "std::marker::PhantomData", &self.container]);
        imports.extend(lacks("index").then_some("std::ops::Index"));
        imports.extend(["std::rc::Rc", "std::sync::Arc"].into_iter().filter(|it| it.ends_with(&self.flavour.pointer)));
        let is_const = self.flavour.container == "BTreeMap" && setting::allows_rust(self.root, 66);
        (source::filled(&template, &self.flavour, &self.map_name, &self.container, is_const), imports)
    }

    /// Puts `mod typed_keys;` among the root's other modules, or else above its first item.
    fn declare(&self, fix: &mut FixBuilder<'p>) {
        let line = format!("{}mod {};\n", if self.is_public { "pub " } else { "" }, self.name);
        let items = self.root.node().children().filter(|node| is_item(node.kind()) || node.kind() == MACRO_CALL);
        let leading = items.clone().take_while(|node| matches!(node.kind(), USE | EXTERN_CRATE | MODULE));
        let modules = leading.filter(|node| node.kind() == MODULE && !node.has(ITEM_LIST));
        let program = fix.program;
        match (modules.clone().filter(|module| module.name() < NAME).last(), modules.clone().next()) {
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

/// The crate that all code around the store can reach, and whether some of that code is in another.
fn host<'p>(program: &'p Program, map: &ErasedMap<'p>) -> Outcome<(&'p Crate, bool)> {
    let (flow, accesses) = (&map.flow, &map.accesses);
    let sites = accesses.settled.iter().map(|(_, access)| access).chain(&accesses.forwarded).map(|access| access.site);
    let written = flow.annotations.iter().map(|(_, node)| *node);
    let mut crates: Vec<(&'p Crate, Item<'p>)> = Vec::new();
    for node in written.chain(flow.constructors.iter().copied()).chain(sites) {
        let item = program.owner(node);
        let krate = item.krate().filter(|krate| !krate.detached && item.crates().count() == 1);
        let krate = krate.ok_or_else(|| obstacle(node.span(), "the file is not part of exactly one crate"))?;
        crates.extend(crates.iter().all(|(known, _)| known.index != krate.index).then_some((krate, item)));
    }
    let host = crates.iter().find(|(host, _)| crates.iter().all(|(user, _)| program.links_to(user, host)));
    let (host, _) = host.ok_or_else(|| obstacle(map.declarations[0].span, "no crate is below all users of the map"))?;
    // A library that is written for others has keys that cannot be seen. One that serves its workspace shows them.
    let serves_workspace = crates.iter().any(|(user, item)| {
        user.index != host.index && !item.is_test() && user.kind != unerase_analysis::TargetKind::Example
    });
    match &flow.exported {
        Some(exported) if !serves_workspace => Err(exported.into()),
        exported => Ok((host, crates.len() > 1 || exported.is_some())),
    }
}

fn is_generated(module: Item<'_>) -> bool {
    let has_name = |key: Item<'_>| key.child("name").is_some() && key.signature().generics.len() == 1;
    module.declaration().is_some() && module.child("Key").is_some_and(has_name)
}

/// The module's map of this flavour, or a name for a new one.
fn map_name(module: Item<'_>, flavour: &Flavour) -> String {
    let fits = |map: &Item<'_>| {
        let entries = map.child("entries").filter(|_| map.kind() == ItemKind::Struct);
        entries.is_some_and(|entries| Flavour::of(entries.ty(), true).as_ref() == Ok(flavour))
    };
    let fresh = || names::fresh(&format!("{}TypedMap", flavour.prefix()), |name| module.sees_name(name));
    module.children().find(fits).map_or_else(fresh, |map| map.name().to_owned())
}

fn free_name(root: Item<'_>) -> String {
    names::fresh(NAME, |name| {
        let path = file_for(root, name);
        let folder =
            if path.ends_with("mod.rs") { path.parent().unwrap_or(&path).into() } else { path.with_extension("") };
        let is_taken = |path: &PathBuf| path.starts_with(&folder) || *path == folder.with_extension("rs");
        // Every store asks this of every file, and a search of the text is far quicker than a comparison of paths.
        let may_be_taken = |path: &PathBuf| path.to_str().is_none_or(|path| path.contains(name));
        let mut paths = root.program().files().iter().map(|file| &file.path);
        root.sees_name(name) || paths.any(|path| may_be_taken(path) && is_taken(path))
    })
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
