//! Finds the `impl` blocks that apply to a type.

use super::{Primitive, Ty, generic_names};
use crate::{Def, Item, ItemId, ItemKind, Name, Program};
use ra_ap_parser::SyntaxKind::{BANG, PATH_TYPE, RENAME};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::OnceLock;

/// The outermost constructor of a type.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Head {
    Item(ItemId),
    Foreign(Name),
    Primitive(Primitive),
    Slice,
    Array,
    Tuple,
    Pointer,
    Ref(Box<Head>),
}

impl Head {
    fn of(ty: &Ty) -> Option<Head> {
        let of_def = |def: &Def| def.item().map_or_else(|| Head::Foreign(def.name().into()), Head::Item);
        Some(match ty {
            Ty::Named(def, _) => of_def(def),
            Ty::Dyn(_) => of_def(&ty.dyn_trait()?.def),
            Ty::Primitive(primitive) => Head::Primitive(*primitive),
            Ty::Slice(_) => Head::Slice,
            Ty::Array(..) => Head::Array,
            Ty::Tuple(_) => Head::Tuple,
            Ty::Pointer(..) => Head::Pointer,
            Ty::Ref(_, inner) => Head::Ref(Box::new(Head::of(inner)?)),
            _ => return None,
        })
    }
}

#[derive(Default)]
pub(crate) struct ImplIndex {
    by_head: FxHashMap<Head, Vec<ItemId>>,
    /// The impls for a plain name, which is resolved only when a type of that name is asked about.
    by_name: FxHashMap<Name, Deferred>,
    /// Each `impl<T> Trait for T`, under the name of every member that it gives.
    blanket: FxHashMap<Name, Vec<ItemId>>,
    trait_members: FxHashSet<Name>,
}

#[derive(Default)]
struct Deferred {
    impls: Vec<ItemId>,
    by_head: OnceLock<FxHashMap<Head, Vec<ItemId>>>,
}

impl ImplIndex {
    fn new(program: &Program) -> ImplIndex {
        let mut index = ImplIndex::default();
        let items = || program.items().chain(program.library_roots().flat_map(Item::descendants));
        let is_alias = |item: &Item<'_>| match item.kind() {
            ItemKind::Import => item.node().has(RENAME),
            kind => kind == ItemKind::Alias && item.container().is_none(),
        };
        let aliases: FxHashSet<&str> = items().filter(is_alias).map(Item::name).collect();
        for item in items().filter(|item| matches!(item.kind(), ItemKind::Impl | ItemKind::Trait)) {
            if item.kind() == ItemKind::Trait {
                index.trait_members.extend(item.children().map(|member| member.name().into()));
            } else if item.node().has(BANG) {
                continue;
            } else if let Some(name) = plain_name(item).filter(|name| !aliases.contains(name)) {
                index.by_name.entry(name.into()).or_default().impls.push(item.id());
            } else if let Some(head) = Head::of(item.ty()) {
                index.by_head.entry(head).or_default().push(item.id());
            } else if matches!(item.ty(), Ty::Parameter(_)) {
                for member in item.implemented_trait().unwrap_or(item).children() {
                    index.blanket.entry(member.name().into()).or_default().push(item.id());
                }
            }
        }
        index
    }

    fn get<'p>(&'p self, program: &'p Program, head: &Head, name: &str) -> &'p [ItemId] {
        let resolve = |deferred: &Deferred| {
            let mut by_head: FxHashMap<Head, Vec<ItemId>> = FxHashMap::default();
            for (head, id) in deferred.impls.iter().filter_map(|id| Some((Head::of(program.item(*id).ty())?, *id))) {
                by_head
                    .entry(head)
                    .or_insert_with_key(|head| self.by_head.get(head).cloned().unwrap_or_default())
                    .push(id);
            }
            by_head.values_mut().for_each(|impls| impls.sort_unstable());
            by_head
        };
        let named = self.by_name.get(name).and_then(|it| it.by_head.get_or_init(|| resolve(it)).get(head));
        named.or_else(|| self.by_head.get(head)).map_or(&[], Vec::as_slice)
    }
}

/// The last name of the path that an impl is for, unless that is a primitive or a parameter.
fn plain_name(block: Item<'_>) -> Option<&str> {
    let name = block.node().written_types().last().filter(|written| written.kind() == PATH_TYPE)?.name();
    (Primitive::named(name).is_none() && generic_names(block).all(|other| other != name)).then_some(name)
}

impl Program {
    fn impl_index(&self) -> &ImplIndex {
        self.shared.impls.get_or_init(|| ImplIndex::new(self))
    }

    /// The impls for types with the same outermost constructor as `ty`.
    pub fn impls_for<'p>(&'p self, ty: &Ty) -> impl Iterator<Item = Item<'p>> + use<'p> {
        let name = ty.def().or(ty.dyn_trait().map(|bound| &bound.def)).map_or("", Def::name);
        let found = Head::of(ty).map(|head| self.impl_index().get(self, &head, name));
        found.into_iter().flatten().map(|id| self.item(*id))
    }

    pub(super) fn is_member_of_a_trait(&self, name: &str) -> bool {
        self.impl_index().trait_members.contains(name)
    }

    pub(super) fn blanket_impls_with<'p>(&'p self, member: &str) -> impl Iterator<Item = Item<'p>> + use<'p> {
        self.impl_index().blanket.get(member).into_iter().flatten().map(|id| self.item(*id))
    }
}

impl<'p> Item<'p> {
    /// The impls for this struct or enum, or for the objects of this trait.
    pub fn impls(self) -> impl Iterator<Item = Item<'p>> {
        let found = self.program.impl_index().get(self.program, &Head::Item(self.id), self.name());
        found.iter().map(move |id| self.program.item(*id))
    }

    /// The impls of this trait among the program's files.
    pub fn implementations(self) -> Vec<Item<'p>> {
        let mut mentions = self.program.mentioning([self.name()]);
        mentions.retain(|item| item.kind() == ItemKind::Impl && item.implemented_trait() == Some(self));
        mentions
    }

    /// The trait of this `impl`, when it is declared in the program or in an interface.
    pub fn implemented_trait(self) -> Option<Item<'p>> {
        self.program.item_of(&self.signature().implemented.as_ref()?.def)
    }

    /// If this `impl` may be for `ty`, what that makes of its parameters.
    pub fn applied_to(self, ty: &Ty) -> Option<Vec<(Name, Ty)>> {
        let mut arguments = Vec::new();
        matches(self.ty(), ty, &mut arguments).then_some(arguments)
    }
}

fn matches(pattern: &Ty, ty: &Ty, arguments: &mut Vec<(Name, Ty)>) -> bool {
    let mut all =
        |patterns: &[Ty], types: &[Ty]| patterns.iter().zip(types).all(|(pattern, ty)| matches(pattern, ty, arguments));
    match (pattern, ty) {
        (Ty::Parameter(name), _) => {
            arguments.push((name.clone(), ty.clone()));
            true
        }
        (Ty::Unknown | Ty::Associated(_), _) | (_, Ty::Unknown | Ty::Variable(_)) => true,
        (Ty::Named(a, x), Ty::Named(b, y)) => (a == b || a.item().is_none() && a.name() == b.name()) && all(x, y),
        (Ty::Tuple(x), Ty::Tuple(y)) | (Ty::Function(x), Ty::Function(y)) => x.len() == y.len() && all(x, y),
        (Ty::Ref(m, a), Ty::Ref(n, b)) | (Ty::Pointer(m, a), Ty::Pointer(n, b)) => m == n && matches(a, b, arguments),
        (Ty::Slice(a), Ty::Slice(b)) | (Ty::Array(a, _), Ty::Array(b, _)) => matches(a, b, arguments),
        (Ty::Dyn(_), Ty::Dyn(_)) => pattern
            .dyn_trait()
            .zip(ty.dyn_trait())
            .is_some_and(|(a, b)| a.def == b.def && all(&a.arguments, &b.arguments)),
        _ => pattern == ty,
    }
}
