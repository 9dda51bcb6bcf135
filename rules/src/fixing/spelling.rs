//! Writes a type or item so that it resolves at a given place.

use super::{FixBuilder, setting};
use crate::Blocked;
use unerase_analysis::SyntaxKind::{GENERIC_PARAM_LIST, LIFETIME_PARAM, PATH, PATH_TYPE, USE, VISIBILITY};
use unerase_analysis::{Def, Edition, Item, ItemKind, Node, TargetKind, Ty};

/// Where `std` keeps the types that its interface lists at the top, and whether `core` has them too.
#[rustfmt::skip]
const STD_MODULES: [(&str, bool, &[&str]); 18] = [
    ("any", true, &["Any", "TypeId"]),
    ("borrow", false, &["Cow"]),
    ("cell", true, &["Cell", "RefCell", "Ref", "RefMut", "OnceCell"]),
    ("collections", false, &["HashMap", "HashSet", "BTreeMap", "BTreeSet", "VecDeque"]),
    ("convert", true, &["TryFrom", "TryInto", "Infallible"]),
    ("ffi", false, &["OsString", "OsStr", "CString", "CStr"]),
    ("fmt", true, &["Debug", "Display"]),
    ("fs", false, &["File", "Metadata"]),
    ("marker", true, &["PhantomData"]),
    ("net", false, &["IpAddr", "SocketAddr", "Ipv4Addr", "Ipv6Addr"]),
    ("num", true, &["NonZero", "ParseIntError", "TryFromIntError"]),
    ("ops", true, &["Range", "RangeInclusive"]),
    ("path", false, &["Path", "PathBuf"]),
    ("rc", false, &["Rc"]),
    ("result", true, &["Result"]),
    ("str", true, &["FromStr"]),
    ("sync", false, &["Arc", "Mutex", "RwLock", "LazyLock", "OnceLock"]),
    ("time", false, &["Duration", "Instant", "SystemTime"]),
];

impl<'p> FixBuilder<'p> {
    /// `ty` as it can be written in `place`, with imports where their names are free. References get no lifetime.
    pub fn spell(&mut self, ty: &Ty, place: Item<'p>) -> Result<String, Blocked> {
        self.spell_with(ty, place, false)
    }

    /// Like [`FixBuilder::spell`], with every lifetime `'static`, as the type of an `Any` has.
    pub fn spell_static(&mut self, ty: &Ty, place: Item<'p>) -> Result<String, Blocked> {
        self.spell_with(ty, place, true)
    }

    fn spell_with(&mut self, ty: &Ty, place: Item<'p>, is_static: bool) -> Result<String, Blocked> {
        let is_declared = |name: &unerase_analysis::Name| {
            [Some(place), place.container()]
                .into_iter()
                .flatten()
                .any(|owner| owner.signature().generics.contains(name))
        };
        let is_foreign_parameter =
            |part: &Ty| matches!(part, Ty::Parameter(name) if name != "Self" && !is_declared(name));
        if !ty.is_fully_known()
            || ty.any(&mut |part| matches!(part, Ty::Function(_) | Ty::Never) || is_foreign_parameter(part))
        {
            return Err(format!("the type `{ty}` cannot be written here").into());
        }
        let mut name = |def: &Def, mut arguments: Vec<String>| {
            let generics = self.program.item_of(def).and_then(|item| item.node().child(GENERIC_PARAM_LIST));
            let lifetimes = generics.map_or(0, |list| list.children_of(LIFETIME_PARAM).count());
            arguments.splice(0..0, vec![if is_static { "'static" } else { "'_" }.to_owned(); lifetimes]);
            Some(Ty::with_arguments(&self.name(def, place).ok()?, &arguments))
        };
        ty.render(if is_static { "'static " } else { "" }, &mut name)
            .ok_or_else(|| format!("the type `{ty}` cannot be named here").into())
    }

    /// The name of an item of `std`'s interface, such as `Any` or `io::Error`, imported if need be.
    pub fn std_name(&mut self, path: &str, place: Item<'p>) -> Result<String, Blocked> {
        self.name(&self.program.library_item("std", path).ok_or("the name is not known")?.def(), place)
    }

    /// A name or path for a type, trait, function, constant or variant, in `place`.
    pub fn name(&mut self, def: &Def, place: Item<'p>) -> Result<String, Blocked> {
        let name = def.name();
        if [place.resolve_type_name(name), place.resolve_value_name(name)].contains(&Some(def.clone()))
            && is_surely_seen(def, place)
        {
            return Ok(name.to_owned());
        }
        let is_renamed = |import: &Item<'p>| {
            import.kind() == ItemKind::Import
                && import.name() != name
                && !setting::is_conditional(*import)
                && import.name().starts_with(char::is_uppercase)
                && place.resolve_type_name(import.name()).as_ref() == Some(def)
        };
        if let Some(import) = place.module().children().find(is_renamed) {
            return Ok(import.name().to_owned());
        }
        if let Some(owner) =
            self.program.item_of(def).filter(|item| item.kind() == ItemKind::Variant).and_then(Item::parent)
        {
            return Ok(format!("{}::{name}", self.name(&owner.def(), place)?));
        }
        if place.resolve_type_name(def.owner()).is_some_and(|module| module.is_std(def.owner())) {
            return Ok(def.path().to_owned());
        }
        let path = full_path(def, place)
            .or_else(|| reexported_path(def, place))
            .or_else(|| path_in_use(def, place))
            .ok_or_else(|| format!("`{name}` cannot be named in `{}`", place.name()))?;
        Ok(if def.owner().is_empty() { self.import(&path, place) } else { path })
    }

    /// The path by which `place` reaches one of the program's modules.
    pub fn module_path(&self, module: Item<'p>, place: Item<'p>) -> Option<String> {
        full_path(&module.def(), place)
    }

    /// Imports `path` into the module of `place` and gives its last name. If that name is taken, it gives the path.
    pub fn import(&mut self, path: &str, place: Item<'p>) -> String {
        let (module, name) = (place.module(), path.rsplit(':').next().unwrap_or(path));
        let mut in_module = self.imports.range((module.id(), String::new())..).take_while(|it| it.0 == module.id());
        let clashes = in_module.any(|(_, other)| other != path && other.rsplit(':').next() == Some(name));
        // An import that only conditional code uses would be unused in other builds.
        let is_conditional = [place]
            .into_iter()
            .chain(place.ancestors())
            .take_while(|item| *item != module)
            .any(|item| item.is_conditional() || item.is_test() && !module.is_test());
        let hides_prelude = name == "Result";
        if place.sees_name(name) || hides_prelude || is_conditional || clashes {
            let is_relative = setting::edition(place) == Edition::E2015 && !path.starts_with("crate::");
            return if is_relative { format!("::{path}") } else { path.to_owned() };
        }
        self.imports.insert((module.id(), path.to_owned()));
        name.to_owned()
    }
}

/// Whether a name that resolves in `place` does so in every build, and for the compiler too. What a glob brings in
/// from `std` is only guessed: `use std::io::*` gives no `Duration`, and another `Result`.
fn is_surely_seen(def: &Def, place: Item<'_>) -> bool {
    let (name, module) = (def.name(), place.module());
    let scopes = || [place].into_iter().chain(place.ancestors()).take_while(|it| *it != module).chain([module]);
    if let Some(scope) = scopes().find(|scope| scope.child(name).is_some()) {
        let is_always = |it: Item<'_>| {
            it.kind() != ItemKind::Import || !setting::is_conditional(it) && (place.is_test() || !it.is_test())
        };
        return scope.children_named(name).any(is_always) || scope.children_named(name).count() > 1;
    }
    let is_written = || {
        let paths = module
            .descendants()
            .filter(|it| !it.is_conditional())
            .filter_map(Item::body)
            .flat_map(|it| it.descendants_of(PATH));
        name != "Result"
            && module.text().contains(name)
            && paths.filter_map(|path| path.children().next()).any(|first| first.name() == name)
    };
    let has_path = STD_MODULES.iter().any(|(.., names)| names.contains(&def.path()));
    def.is_own() || !has_path || !scopes().any(|scope| has_std_glob(scope, 3)) || is_written()
}

fn has_std_glob(scope: Item<'_>, depth: u32) -> bool {
    scope.children_named("*").any(|glob| match glob.imported().filter(Def::is_own) {
        Some(own) => {
            let source = scope.program().item_of(&own).and_then(Item::contents);
            depth > 0 && source.is_some_and(|source| has_std_glob(source, depth - 1))
        }
        None => glob.import_path().first().is_some_and(|root| matches!(root.name(), "std" | "core" | "alloc")),
    })
}

/// For an item in a private module, the path of a `pub use` of it.
fn reexported_path(def: &Def, place: Item<'_>) -> Option<String> {
    let is_reexport = |import: &Item<'_>| {
        import.kind() == ItemKind::Import
            && import.name() != "_"
            && !setting::is_conditional(*import)
            && import.module() != place.module()
            && import.parent() == Some(import.module())
            && import.node().ancestors().any(|outer| outer.kind() == USE && outer.has(VISIBILITY))
            && import.is_visible_from(place)
            && import.imported().as_ref() == Some(def)
    };
    let mut imports = place.program().mentioning([def.name()]).into_iter().filter(|_| def.is_own()).filter(is_reexport);
    imports.find_map(|import| Some(format!("{}::{}", full_path(&import.module().def(), place)?, import.name())))
}

/// The path by which other code of the same package reaches an item of `std` or of a dependency.
fn path_in_use(def: &Def, place: Item<'_>) -> Option<String> {
    let package = place.package().filter(|_| !def.is_own() && !setting::is_no_std(place))?;
    let is_crate =
        |name: &str| name == "std" || package.dependencies.iter().any(|it| it.name == name && !it.development);
    let path =
        |names: Vec<&str>| (is_crate(names.first()?) && names.last() == Some(&def.name())).then(|| names.join("::"));
    let in_user = |user: Item<'_>| match user.kind() {
        ItemKind::Import => path(user.import_path().into_iter().map(Node::name).collect())
            .filter(|_| user.imported().as_ref() == Some(def)),
        _ => user
            .body()?
            .descendants_of(PATH_TYPE)
            .filter(|ty| ty.name() == def.name() && user.lower(*ty).def() == Some(def))
            .find_map(|ty| path(from_crate(user, ty.segments().map(Node::name).collect()))),
    };
    let users = place.program().mentioning([def.name()]).into_iter();
    users.filter(|user| user.package() == Some(package) && !setting::is_conditional(*user)).find_map(in_user)
}

/// After `use nalgebra as na`, `na::Vector3` is `nalgebra::Vector3`.
fn from_crate<'p>(user: Item<'p>, mut path: Vec<&'p str>) -> Vec<&'p str> {
    let import = path.first().filter(|_| path.len() > 1).and_then(|first| user.module().child(first));
    if let Some(import) = import.filter(|import| import.kind() == ItemKind::Import && !setting::is_conditional(*import))
    {
        path.splice(..1, import.import_path().into_iter().map(Node::name).filter(|name| *name != "self"));
    }
    path
}

fn full_path(def: &Def, place: Item<'_>) -> Option<String> {
    if def.origin() == "std" && !def.is_own() {
        let known = STD_MODULES.iter().find(|(.., names)| names.contains(&def.path()));
        let root = if !setting::is_no_std(place) {
            "std"
        } else {
            known.filter(|(_, in_core, _)| *in_core).map(|_| "core")?
        };
        return known
            .map(|(module, ..)| format!("{root}::{module}::{}", def.path()))
            .or_else(|| (!def.owner().is_empty()).then(|| format!("{root}::{}", def.path())));
    }
    let has_development_dependencies = place.is_test() || place.crates().all(|it| it.kind == TargetKind::Example);
    let dependency = |package: &str| {
        place.package()?.dependencies.iter().find(|dependency| {
            dependency.package == package && (has_development_dependencies || !dependency.development)
        })
    };
    let item = place.program().item_of(def).filter(|item| item.is_own())?;
    let mut chain: Vec<Item<'_>> = [item].into_iter().chain(item.ancestors()).collect();
    let home = chain.pop()?.krate().filter(|krate| !krate.detached)?;
    if chain.iter().skip(1).any(|outer| outer.kind() != ItemKind::Module)
        || !chain.iter().all(|step| step.is_visible_from(place))
    {
        return None;
    }
    let root = match item.package() {
        _ if home.index == place.krate()?.index => "crate",
        _ if !place.program().links_to(place.krate()?, home) => return None,
        Some(package) if Some(package) != place.package() => &dependency(&package.name)?.name,
        _ => &home.name,
    };
    Some([root].into_iter().chain(chain.iter().rev().map(|step| step.name())).collect::<Vec<_>>().join("::"))
}
