//! A described store whose keys are types.

use super::access::{Access, Need};
use super::routes::Routes;
use super::suspects::Suspects;
use super::uses::Uses;
use super::{Source, is_in_a_binary, remedy};
use crate::patterns::fate::Fate;
use crate::rules::unknown_key;
use crate::stores::model::{Key, Read, Store, Write};
use crate::stores::pairing::vouches_for;
use crate::{Finding, Level, Related};
use rustc_hash::{FxHashMap, FxHashSet};
use unerase_analysis::{Def, Item, Program, Span, TargetKind, Ty};

/// What state is kept in, or is left in by mistake.
#[rustfmt::skip]
const WRAPPERS: [&str; 14] = [
    "Arc", "Rc", "Box", "Mutex", "RwLock", "RefCell", "Option", "Result", "ArcSwap", "Data", "ThinData", "Extension",
    "State", "DataLoader",
];

/// A program that holds one of these runs its own server or window, and leaves that to no user.
const STARTERS: [&str; 6] = ["serve", "Server", "HttpServer", "generate_context", "launch", "Schema"];

struct Registry<'a, 'p> {
    program: &'p Program,
    source: Source<'a>,
    /// The writes whose types are known, by the name of the type inside their wrappers.
    known: FxHashMap<String, Vec<&'a Access<'p>>>,
    vague: Vec<(&'a Access<'p>, Suspects)>,
    /// What a dependency's code was given.
    given_away: FxHashSet<Def>,
    is_started: bool,
}

pub(super) fn fill<'p>(program: &'p Program, store: &mut Store<'p>, source: Source<'_>, uses: &Uses<'p>) {
    let registry = Registry::new(program, source, uses);
    for write in &uses.writes {
        let ty = type_of(write).clone();
        store.writes.push(Write { key: key_of(&ty), key_span: write.span, ty, span: write.span, item: write.item });
    }
    let (mut routes, mut remarks) = (Routes::new(program), FxHashMap::default());
    let read_types: FxHashSet<&Ty> = uses.reads.iter().map(type_of).collect();
    for read in uses.reads.iter().filter(|read| is_concrete(type_of(read))) {
        let (ty, fate) = (type_of(read), read.fate());
        let of_key = || registry.of_key(ty).filter(|write| vouches_for(program, write.item, read.item));
        let right = || of_key().filter(|write| !type_of(write).likely_differs_from(ty));
        let is_reached = right().any(|write| routes.may_reach(write, read));
        let is_silent = is_reached || fate == Fate::Expected;
        let (gap, elsewhere) = if is_silent { (None, None) } else { (registry.gap(read), right().next()) };
        store.out_of_reach.extend(right().filter(|_| !is_silent).map(|write| (read.span, write.span)));
        let is_unknown = !is_silent && gap.is_none() && registry.only_the_project_registers(ty);
        remarks.insert(read.span, Remarks { gap, elsewhere: elsewhere.map(|write| write.span) });
        let unread = of_key().filter(|write| !is_silent && !read_types.contains(type_of(write))).cloned().collect();
        store.reads.push(Read {
            key: key_of(ty),
            key_span: read.span,
            ty: Some(ty.clone()),
            span: read.span,
            item: read.item,
            when_missing: if is_unknown { fate } else { Fate::Expected },
            when_mistyped: if is_silent { Fate::Expected } else { fate },
            consequences: match &read.need {
                Need::Refuses(failure) => failure.clone().zip(failure.clone()),
                _ => None,
            },
            unchecked_at: Vec::new(),
            remedy: Some(remedy::of(read, unread)),
        });
    }
    store.review = Some(Box::new(move |read, finding| remarks[&read.span].add_to(finding, program, read)));
}

/// What the finding for one read must say besides.
struct Remarks {
    gap: Option<Related>,
    /// A write of the right type that does not reach it.
    elsewhere: Option<Span>,
}

impl Remarks {
    fn add_to(&self, mut finding: Finding, program: &Program, read: &Read<'_>) -> Finding {
        let ty = read.ty.as_ref().unwrap_or(&Ty::Unknown);
        if finding.rule == &unknown_key::RULE {
            let definition = core(ty).defs().iter().find_map(|def| program.item_of(def).filter(|it| it.is_own()));
            let name = definition.and_then(|item| item.node().name_node()).filter(|_| self.elsewhere.is_none());
            finding.related =
                name.map(|name| Related { span: name.span(), message: "defined here".into() }).into_iter().collect();
            finding = finding.help(format!("register a `{ty}` before this runs"));
            finding.message += if self.elsewhere.is_some() { " for this route" } else { "" };
        }
        if let Some(elsewhere) = self.elsewhere {
            finding = finding.related(elsewhere, format!("`{ty}` is registered here, but only for other routes"));
        }
        match &self.gap {
            Some(gap) => {
                finding.level(Level::Warning).related(gap.span, format!("other writes may be unseen: {}", gap.message))
            }
            None => finding,
        }
    }
}

impl<'a, 'p> Registry<'a, 'p> {
    fn new(program: &'p Program, source: Source<'a>, uses: &'a Uses<'p>) -> Registry<'a, 'p> {
        let (mut known, mut vague) = (FxHashMap::<String, Vec<_>>::default(), Vec::new());
        for write in &uses.writes {
            if is_concrete(type_of(write)) {
                known.entry(head(type_of(write))).or_default().push(write);
            } else {
                vague.push((write, Suspects::of_write(write)));
            }
        }
        let given_away = uses.plugins.iter().flat_map(|plugin| Suspects::of_plugin(program, *plugin, source)).collect();
        let is_started = uses.writes.iter().any(|write| !write.item.is_test())
            || program.mentioning(STARTERS).iter().any(|item| !item.is_test());
        Registry { program, source, known, vague, given_away, is_started }
    }

    fn of_key(&self, ty: &Ty) -> impl Iterator<Item = &'a Access<'p>> {
        self.known.get(&head(ty)).into_iter().flatten().copied()
    }

    /// Why code that is not understood may register the type that `read` asks for.
    fn gap(&self, read: &Access<'p>) -> Option<Related> {
        let ty = type_of(read);
        let own: Vec<Def> = ty.defs().into_iter().filter(Def::is_own).collect();
        let may_be_it = |(write, suspects): &&(&Access<'p>, Suspects)| {
            !type_of(write).likely_differs_from(ty)
                && own.iter().all(|def| suspects.includes(def))
                && vouches_for(self.program, write.item, read.item)
        };
        if let Some((write, _)) = self.vague.iter().find(may_be_it) {
            return Some(Related { span: write.span, message: "the type of this value is not known".into() });
        }
        let can_be_named = own.iter().filter_map(|def| self.program.item_of(def)).all(Item::is_exported);
        let is_published = read.item.package().is_none_or(|package| package.publish);
        let is_for_users = !read.item.is_test() && !(self.is_started && is_in_a_binary(self.program, read.item));
        let is_library = read.item.krate().is_some_and(|krate| krate.kind == TargetKind::Library);
        let message = "the users of this library may register it".into();
        (is_library && is_published && can_be_named && is_for_users).then_some(Related { span: read.span, message })
    }

    /// Whether the type is the project's own, and no dependency knows of it.
    fn only_the_project_registers(&self, ty: &Ty) -> bool {
        let (own, foreign): (Vec<Def>, Vec<Def>) = core(ty).defs().into_iter().partition(Def::is_own);
        let is_container = |def: &Def| matches!(def.origin(), "std" | "tokio") || WRAPPERS.contains(&def.name());
        let is_plain = |def: &Def| def.is_own() || matches!(def.origin(), "std" | "serde" | "axum" | "actix_web");
        let is_private = |def: &Def| {
            let impls = self.program.item_of(def).into_iter().flat_map(Item::impls);
            let mut traits = impls.filter_map(|block| block.signature().implemented.as_ref());
            !self.given_away.contains(def)
                && traits.all(|it| is_plain(&it.def) || Some(it.def.origin()) == self.source.library)
        };
        // Settings say whether anything else writes to the project's own store.
        self.source.library.is_none() && own.iter().all(|def| !self.given_away.contains(def))
            || !own.is_empty() && foreign.iter().all(is_container) && own.iter().all(is_private)
    }
}

fn type_of<'a>(access: &'a Access<'_>) -> &'a Ty {
    access.ty.as_ref().unwrap_or(&Ty::Unknown)
}

fn is_concrete(ty: &Ty) -> bool {
    ty.is_fully_known() && !ty.is_generic()
}

/// `ty` without its wrappers.
pub(super) fn core(ty: &Ty) -> &Ty {
    match ty.without_refs() {
        Ty::Named(def, arguments) if !def.is_own() && WRAPPERS.contains(&def.name()) && !arguments.is_empty() => {
            core(&arguments[0])
        }
        ty => ty,
    }
}

fn key_of(ty: &Ty) -> Key {
    // `dyn Trait` and `dyn Trait + Send` are one key, as two wrappers are.
    let ty = core(ty);
    Key::Type(ty.dyn_trait().map_or_else(|| ty.clone(), |bound| Ty::Dyn([bound.clone()].into())))
}

/// Two types that may be the same have one head.
fn head(ty: &Ty) -> String {
    let ty = core(ty);
    ty.def().or(ty.dyn_trait().map(|bound| &bound.def)).map_or_else(String::new, |def| def.name().to_owned())
}
