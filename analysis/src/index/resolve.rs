//! Name resolution: scopes, imports, globs, other crates and the prelude.

use super::library::is_in_prelude;
use super::{Def, Item, ItemId, ItemKind, Program};
use crate::{Edition, Name, Node, Primitive, TargetKind};
use ra_ap_parser::SyntaxKind::*;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    Type,
    Value,
    Macro,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Named {
    Item(ItemId),
    Primitive(Primitive),
    /// Something in a dependency that no interface declares. A crate's root has an empty name.
    Foreign {
        origin: Name,
        name: Name,
    },
    /// There is such a name, but what it means depends on `cfg`, or on code that is unseen.
    Ambiguous,
}

impl<'p> Item<'p> {
    /// What `name` means in this item, as a type, trait or module.
    pub fn resolve_type_name(self, name: &str) -> Option<Def> {
        self.program.def_of(&self.lookup(name, Namespace::Type)?)
    }

    /// What `name` means in this item, as a function, constant, static or variant.
    pub fn resolve_value_name(self, name: &str) -> Option<Def> {
        self.program.def_of(&self.lookup(name, Namespace::Value)?)
    }

    /// Whether a new item or import called `name` could clash with, or hide, one that this item sees.
    pub fn sees_name(self, name: &str) -> bool {
        let mut search = Search::new(self.program);
        [Namespace::Type, Namespace::Value]
            .into_iter()
            .any(|namespace| search.in_scopes(self, name, namespace).is_some())
    }

    /// What an import brings in. For a glob, that is the module or enum.
    pub fn imported(self) -> Option<Def> {
        let mut search = Search::new(self.program);
        let found =
            [Namespace::Type, Namespace::Value].into_iter().find_map(|namespace| search.import(self, namespace));
        self.program.def_of(&found?)
    }

    /// Whether the methods of a trait can be called in this item.
    pub fn sees_trait(self, wanted: &Def) -> bool {
        let is_wanted =
            |import: Item<'_>| import.kind() == ItemKind::Import && import.imported().as_ref() == Some(wanted);
        let is_renamed = |import: &Item<'_>| import.node().has(RENAME);
        let module = self.module();
        self.resolve_type_name(wanted.name()).as_ref() == Some(wanted)
            || self
                .container()
                .and_then(|container| container.signature().implemented.as_ref())
                .is_some_and(|bound| bound.def == *wanted)
            || self.children().chain(module.children()).filter(is_renamed).any(is_wanted)
    }

    pub(crate) fn lookup(self, name: &str, namespace: Namespace) -> Option<Named> {
        Search::new(self.program).lexical(self, name, namespace)
    }

    /// Resolves the leading segments that name modules, enums and what is in them. Gives the last thing found, and the
    /// number of segments used; the rest are members of a type.
    pub(crate) fn resolve_segments(self, segments: &[Node<'_>], namespace: Namespace) -> Option<(Named, usize)> {
        Search::new(self.program).path(self, segments, namespace, false)
    }
}

impl Program {
    pub(crate) fn def_of(&self, named: &Named) -> Option<Def> {
        match named {
            Named::Item(id) => Some(self.item(*id).def()),
            Named::Foreign { origin, name } => Some(Def::new(origin.clone(), name.clone(), None)),
            Named::Primitive(_) | Named::Ambiguous => None,
        }
    }
}

/// A name in a scope, or an import with an empty name.
pub(crate) type Query = (ItemId, Namespace, Name);

/// One query. It remembers what it is in the middle of, because imports may form cycles.
struct Search<'p> {
    program: &'p Program,
    imports: Vec<ItemId>,
    /// Each scope whose globs were searched for a name, with the answer once there is one.
    globbed: FxHashMap<Query, Option<Named>>,
    /// How often it has come back to an import or a glob.
    cycles: u32,
}

/// Longer chains of re-exports are not followed.
const IMPORT_DEPTH: usize = 64;

impl<'p> Search<'p> {
    fn new(program: &'p Program) -> Search<'p> {
        Search { program, imports: Vec::new(), globbed: FxHashMap::default(), cycles: 0 }
    }

    fn path(
        &mut self,
        scope: Item<'p>,
        segments: &[Node<'_>],
        last: Namespace,
        in_import: bool,
    ) -> Option<(Named, usize)> {
        let declared = self.declared_path(scope, segments, last, in_import);
        if segments.len() < 2
            || !matches!(declared, None | Some((Named::Ambiguous, _)))
            || self.program.links.strays.is_empty()
        {
            return declared;
        }
        let stray = self
            .program
            .stray_module(scope, segments)
            .filter(|(_, used)| *used < segments.len() || last == Namespace::Type);
        stray
            .and_then(|(module, used)| self.rest_of_path(Named::Item(module.id), used, segments, last, in_import))
            .or(declared)
    }

    fn declared_path(
        &mut self,
        scope: Item<'p>,
        segments: &[Node<'_>],
        last: Namespace,
        in_import: bool,
    ) -> Option<(Named, usize)> {
        let namespace = |position: usize| if position + 1 == segments.len() { last } else { Namespace::Type };
        let first = segments.first()?;
        let module = scope.module();
        let root = || module.ancestors().last().unwrap_or(module);
        let from_root =
            scope.krate().is_some_and(|krate| krate.edition == Edition::E2015) && (in_import || first.has(COLON2));
        let start = match first.name() {
            "crate" => self.crate_root(root()),
            "self" => Named::Item(module.id),
            "super" => Named::Item(module.parent()?.module().id),
            name if from_root => {
                self.lexical(root(), name, namespace(0)).or_else(|| self.external_crate(scope, name, false))?
            }
            name if first.has(COLON2) => self.external_crate(scope, name, true)?,
            // In an import, rustc refuses a glob that hides a crate, so globs need no search.
            name if in_import
                && scopes(scope).all(|scope| scope.children_named(name).next().is_none())
                && let Some(root) = self.external_crate(scope, name, false) =>
            {
                root
            }
            name => self.lexical(scope, name, namespace(0)).or_else(|| {
                let could_be_crate = (in_import || segments.len() > 1) && !is_capitalized(name);
                self.external_crate(scope, name, could_be_crate)
                    .or_else(|| self.in_foreign_glob(scope, name, namespace(0)))
            })?,
        };
        self.rest_of_path(start, 1, segments, last, in_import)
    }

    /// `current` is what the first `used` segments name.
    fn rest_of_path(
        &mut self,
        mut current: Named,
        used: usize,
        segments: &[Node<'_>],
        last: Namespace,
        in_import: bool,
    ) -> Option<(Named, usize)> {
        let namespace = |position: usize| if position + 1 == segments.len() { last } else { Namespace::Type };
        for (position, segment) in segments.iter().enumerate().skip(used) {
            let name = segment.name();
            current = match &current {
                _ if name == "self" => (last == Namespace::Type).then_some(current)?,
                Named::Item(id) if name == "super" => Named::Item(self.program.item(*id).parent()?.module().id),
                Named::Item(id) if self.program.item(*id).kind() == ItemKind::Module => {
                    let member = |search: &mut Search<'p>| search.member(&current, name, namespace(position));
                    let is_shared = self.imports.is_empty() && self.program.item(*id).is_own();
                    if is_shared {
                        self.remembered((*id, namespace(position), name.into()), member)
                    } else {
                        member(self)
                    }?
                }
                Named::Foreign { name: outer, .. } if in_import || !is_capitalized(outer) => {
                    self.member(&current, name, namespace(position))?
                }
                Named::Ambiguous => Named::Ambiguous,
                _ => match self.member(&current, name, namespace(position)) {
                    Some(Named::Foreign { .. }) | None => return Some((current, position)),
                    Some(member) => member,
                },
            };
        }
        Some((current, segments.len()))
    }

    /// A detached file's `crate` is most likely its package's main crate.
    fn crate_root(&self, root: Item<'p>) -> Named {
        let detached = root.krate().filter(|krate| krate.detached && krate.kind == TargetKind::Library);
        let main =
            detached.and_then(|detached| self.program.crates().iter().find(|krate| krate.package == detached.package));
        Named::Item(main.map_or(root, |main| self.program.module(main.root)).id)
    }

    fn lexical(&mut self, scope: Item<'p>, name: &str, namespace: Namespace) -> Option<Named> {
        let primitive = Primitive::named(name).filter(|_| namespace == Namespace::Type).map(Named::Primitive);
        let in_std = || self.program.library_root("std").and_then(|std| declared(std, name, namespace));
        let prelude = || match name {
            "Some" | "None" => Some(self.program.library_item("std", "Option")?.child(name)?),
            "Ok" | "Err" => Some(self.program.library_item("std", "Result")?.child(name)?),
            _ => in_std().filter(|_| is_in_prelude(name) || !scope.is_own()),
        };
        let fallback = || prelude().map(|item| Named::Item(item.id));
        let primitive = primitive.map(|primitive| self.hiding_primitive(scope, name).unwrap_or(primitive));
        primitive.or_else(|| Search::in_scopes(self, scope, name, namespace)).or_else(fallback)
    }

    /// `type u32 = i8;` hides the primitive, but the module of `use std::u32;` does not.
    fn hiding_primitive(&mut self, scope: Item<'p>, name: &str) -> Option<Named> {
        scopes(scope).find(|outer| outer.is_own() && outer.children_named(name).next().is_some())?;
        let program = self.program;
        let is_type = |named: &Named| matches!(named, Named::Item(id) if program.item(*id).kind() != ItemKind::Module);
        self.in_scopes(scope, name, Namespace::Type).filter(is_type)
    }

    fn in_scopes(&mut self, scope: Item<'p>, name: &str, namespace: Namespace) -> Option<Named> {
        for scope in scopes(scope) {
            let found = if self.imports.is_empty() && scope.kind() == ItemKind::Module {
                self.remembered((scope.id, namespace, name.into()), |search| search.in_scope(scope, name, namespace))
            } else {
                self.in_scope(scope, name, namespace)
            };
            if found.is_none() {
                continue;
            }
            // A use outside the inner block that declares it means something else.
            let mut hides_another = || {
                let outer = scope.parent().and_then(|outer| self.lexical(outer, name, namespace));
                outer.is_some() && outer != found
            };
            let is_declared = scope.kind() == ItemKind::Function && scope.children_named(name).next().is_some();
            let is_unsure = is_declared && hides_another() && scope.children_named(name).any(Item::is_in_inner_block);
            return if is_unsure { Some(Named::Ambiguous) } else { found };
        }
        None
    }

    /// Answers are shared only from outside any cycle, so that they do not depend on who asked first.
    fn remembered(&self, key: Query, find: impl FnOnce(&mut Search<'p>) -> Option<Named>) -> Option<Named> {
        let names = &self.program.shared.names;
        if let Some(known) = names.read().ok()?.get(&key) {
            return known.clone();
        }
        let found = find(&mut Search::new(self.program));
        names.write().ok()?.insert(key, found.clone());
        found
    }

    fn in_scope(&mut self, scope: Item<'p>, name: &str, namespace: Namespace) -> Option<Named> {
        let mut found: Option<Named> = None;
        for candidate in scope.children_named(name).filter(|item| declares(*item, namespace)) {
            let conflicts =
                matches!(candidate.kind(), ItemKind::Alias | ItemKind::Const) || scope.kind() != ItemKind::Module;
            let named = candidate.contents().map_or(Named::Ambiguous, |contents| Named::Item(contents.id));
            found = if found.is_some() && conflicts { Some(Named::Ambiguous) } else { found.or(Some(named)) };
        }
        // A name from a dependency could be in any namespace, so it yields to one that is surely in this one.
        for import in scope.children_named(name).filter(|item| item.kind() == ItemKind::Import) {
            found = match (found, self.import(import, namespace)) {
                (Some(old @ Named::Item(_)), Some(Named::Foreign { .. } | Named::Ambiguous))
                    if !import.is_conditional() =>
                {
                    Some(old)
                }
                (Some(old), Some(new)) if old != new => Some(Named::Ambiguous),
                (old, new) => old.or(new),
            };
        }
        found.or_else(|| self.in_globs(scope, name, namespace))
    }

    fn in_globs(&mut self, scope: Item<'p>, name: &str, namespace: Namespace) -> Option<Named> {
        scope.children_named("*").next()?;
        let key = (scope.id, namespace, Name::new(name));
        if let Some(known) = self.globbed.get(&key) {
            self.cycles += 1;
            return known.clone();
        }
        self.globbed.insert(key.clone(), None);
        let mut found = None;
        for glob in scope.children_named("*") {
            let member = match self.import(glob, Namespace::Type) {
                Some(Named::Item(id)) if self.program.item(id).is_own() => {
                    let source = self.program.item(id);
                    let is_hidden = |item: Item<'_>| !item.is_visible_from(scope);
                    let mut same_name = source.children_named(name).peekable();
                    let hidden = match same_name.peek() {
                        Some(_) => same_name.all(is_hidden),
                        None => source.children_named("*").all(is_hidden),
                    };
                    if hidden { None } else { self.member(&Named::Item(id), name, namespace) }
                }
                // Of a dependency, only what its interface declares is surely there.
                Some(source) => self
                    .member(&source, name, namespace)
                    .filter(|member| matches!(member, Named::Item(_)) && !is_in_prelude(name)),
                None => None,
            };
            found = match (found, member) {
                (Some(old), Some(new)) if old != new && glob.is_conditional() => Some(Named::Ambiguous),
                (old, new) => old.or(new),
            };
        }
        self.globbed.insert(key, found.clone());
        found
    }

    /// A name that nothing else explains is taken to come from a glob of a dependency.
    fn in_foreign_glob(&mut self, scope: Item<'p>, name: &str, namespace: Namespace) -> Option<Named> {
        let mut pending: Vec<Item<'p>> = scopes(scope).collect();
        let mut searched = 0;
        while let Some(&scope) =
            pending.get(searched).filter(|_| namespace != Namespace::Macro && searched < IMPORT_DEPTH)
        {
            for glob in scope.children_named("*") {
                match self.import(glob, Namespace::Type) {
                    Some(Named::Foreign { origin, .. }) if origin != "std" => {
                        return Some(Named::Foreign { origin, name: name.into() });
                    }
                    Some(Named::Item(id)) if pending.iter().all(|seen| seen.id != id) => {
                        pending.push(self.program.item(id))
                    }
                    _ => {}
                }
            }
            searched += 1;
        }
        None
    }

    fn import(&mut self, import: Item<'p>, namespace: Namespace) -> Option<Named> {
        if self.imports.is_empty() {
            return self.remembered((import.id, namespace, Name::default()), |search| search.follow(import, namespace));
        }
        // An answer that met no cycle is the same whoever asks.
        let (acyclic, cycles) = (&self.program.shared.acyclic_imports, self.cycles);
        if let Some(known) = acyclic.read().ok()?.get(&(import.id, namespace)) {
            return known.clone();
        }
        let found = self.follow(import, namespace);
        if self.cycles == cycles {
            acyclic.write().ok()?.insert((import.id, namespace), found.clone());
        }
        found
    }

    fn follow(&mut self, import: Item<'p>, namespace: Namespace) -> Option<Named> {
        if self.imports.contains(&import.id) || self.imports.len() > IMPORT_DEPTH {
            self.cycles += 1;
            return None;
        }
        let scope = import.parent()?;
        if import.node().kind() == EXTERN_CRATE {
            let root = || scope.ancestors().last().unwrap_or(scope).id;
            let name = import.node().name();
            let found = if name == "self" { Some(Named::Item(root())) } else { self.external_crate(scope, name, true) };
            return found.filter(|_| namespace == Namespace::Type);
        }
        let segments = import.import_path();
        self.imports.push(import.id);
        let found = self.path(scope, &segments, namespace, true);
        self.imports.pop();
        match found {
            Some((named, used)) if used == segments.len() => Some(named),
            // It is imported from somewhere, so it is not the prelude's.
            _ if namespace == Namespace::Type && is_in_prelude(import.name()) => Some(Named::Ambiguous),
            _ => None,
        }
    }

    fn member(&mut self, owner: &Named, name: &str, namespace: Namespace) -> Option<Named> {
        match owner {
            Named::Item(id) => {
                let owner = self.program.item(*id);
                match owner.kind() {
                    ItemKind::Enum => owner.child(name).map(|variant| Named::Item(variant.id)),
                    ItemKind::Module if owner.is_own() => self.in_scope(owner, name, namespace),
                    ItemKind::Module => {
                        let library = self.program.library_of(id.file)?;
                        declared(owner, name, namespace)
                            .map(|item| Named::Item(item.id))
                            .or_else(|| self.in_dependency(&library.name.into(), name, namespace))
                    }
                    _ => None,
                }
            }
            Named::Primitive(_) => self
                .in_dependency(&"std".into(), name, namespace)
                .filter(|_| is_capitalized(name) && namespace == Namespace::Type),
            Named::Foreign { origin, .. } => self.in_dependency(origin, name, namespace),
            Named::Ambiguous => Some(Named::Ambiguous),
        }
    }

    fn in_dependency(&mut self, origin: &Name, name: &str, namespace: Namespace) -> Option<Named> {
        let root = self.program.library_root(origin);
        let scope = if namespace == Namespace::Macro { root.and_then(|root| root.child("macros")) } else { root };
        let kept = if namespace == Namespace::Macro { Namespace::Value } else { namespace };
        let known = scope.and_then(|scope| self.in_scope(scope, name, kept));
        let primitive = || Primitive::named(name).filter(|_| origin == "std").map(Named::Primitive);
        known.or_else(primitive).or_else(|| Some(Named::Foreign { origin: origin.clone(), name: name.into() }))
    }

    /// With `assume`, loose files take any unknown name for a dependency.
    fn external_crate(&self, scope: Item<'p>, name: &str, assume: bool) -> Option<Named> {
        let foreign = |package: &str| Named::Foreign { origin: self.program.origin_of(package), name: Name::default() };
        let library_of =
            |package: usize| self.program.links.libraries[package].map(|index| &self.program.crates()[index]);
        let root = |krate: &super::Crate| Named::Item(self.program.module(krate.root).id);
        if matches!(name, "std" | "core" | "alloc") {
            return Some(Named::Foreign { origin: "std".into(), name: Name::default() });
        }
        let Some(index) = scope.krate().and_then(|krate| krate.package) else {
            return assume.then(|| foreign(name));
        };
        // A dependency is named after its library, which need not be named after its package.
        let is_named = |local: Option<usize>| local.and_then(library_of).is_some_and(|library| library.name == name);
        let mut dependencies = self.program.packages()[index].dependencies.iter();
        match dependencies.find(|dependency| dependency.name == name || is_named(dependency.local)) {
            Some(dependency) => {
                dependency.local.and_then(library_of).map(root).or_else(|| Some(foreign(&dependency.package)))
            }
            None => library_of(index).filter(|library| library.name == name).map(root),
        }
    }
}

/// The scopes that a name is looked for in, from the inside out. A function's blocks count as one scope.
fn scopes(item: Item<'_>) -> impl Iterator<Item = Item<'_>> {
    let outward = std::iter::successors(Some(item), |item| {
        if item.kind() == ItemKind::Module && item.is_own() { None } else { item.parent() }
    });
    outward.filter(|item| {
        matches!(item.kind(), ItemKind::Module | ItemKind::Function | ItemKind::Const | ItemKind::Static)
    })
}

fn declared<'p>(scope: Item<'p>, name: &str, namespace: Namespace) -> Option<Item<'p>> {
    scope.children_named(name).find(|item| declares(*item, namespace))
}

fn declares(item: Item<'_>, namespace: Namespace) -> bool {
    match item.kind() {
        ItemKind::Struct => {
            namespace == Namespace::Type || namespace == Namespace::Value && !item.node().has(RECORD_FIELD_LIST)
        }
        ItemKind::Module | ItemKind::Enum | ItemKind::Trait | ItemKind::Alias => namespace == Namespace::Type,
        ItemKind::Function | ItemKind::Const | ItemKind::Static => namespace == Namespace::Value,
        ItemKind::MacroRules => namespace == Namespace::Macro,
        _ => false,
    }
}

fn is_capitalized(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}
