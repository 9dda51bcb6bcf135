//! How a counterpart makes, of its `Key`, the name that its wrapper takes.

use super::role::written;
use crate::Blocked;
use crate::fixing::{FixBuilder, setting};
use crate::stores::maps::ErasedMap;
use crate::stores::maps::keys::{key_core, name_core};
use crate::stores::maps::names::{self, is_library_string, is_string, is_typed_key, name_struct};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Bound, Item, ItemKind, Name, Node, Ty};

/// Traits that `&str` and `String` both have.
#[rustfmt::skip]
const OF_ANY_STRING: [&str; 14] = [
    "AsRef", "Borrow", "Clone", "Debug", "Display", "Eq", "Hash", "Into", "Ord", "PartialEq", "Send", "Sized", "Sync",
    "ToString",
];

pub(super) struct Passing<'p> {
    /// What follows `key.name()`.
    conversion: &'static str,
    /// The constructor of a newtype.
    pub maker: Option<Item<'p>>,
    is_borrowed: bool,
    /// The lifetime that the key must have, with a space after it; or nothing.
    pub lifetime: String,
    /// The type parameter of a generic name, which the counterpart does not have.
    pub generic: Option<&'p Name>,
}

impl<'p> Passing<'p> {
    pub fn of(map: &ErasedMap<'p>, function: Item<'p>, position: usize) -> Option<Passing<'p>> {
        let (ty, written) = (function.signature().parameters.get(position)?, written(function, position)?);
        let passing = match ty.without_refs() {
            Ty::Parameter(_) | Ty::Opaque(_) => Passing::generic(function, ty, written),
            _ if is_typed_key(function.program(), ty) => None,
            _ => Passing::text(function, ty, written).or_else(|| Passing::newtype(map, function, ty, written)),
        };
        // With one more reference among its parameters, the counterpart would not say what its result borrows from.
        passing.filter(|_| written.kind() == REF_TYPE || !borrows_a_parameter(function))
    }

    fn text(function: Item<'p>, ty: &Ty, written: Node<'p>) -> Option<Passing<'p>> {
        let (name, is_borrowed) = (ty.without_refs(), matches!(ty, Ty::Ref(..)));
        let lifetime = written.child(LIFETIME).map(|it| format!("{} ", it.text())).unwrap_or_default();
        let conversion = match name {
            _ if !is_string(ty) && !is_library_string(ty) || written.has(MUT_KW) => return None,
            _ if is_borrowed && (ty.pointee() != Some(name) || written.kind() != REF_TYPE) => return None,
            Ty::Primitive(_) => "",
            _ if !lifetime.is_empty() || is_borrowed && borrows_a_parameter(function) => return None,
            _ if is_made_from_owned(name) && setting::is_no_std(function) => return None,
            _ if is_made_from_owned(name) => ".to_owned().into()",
            _ if name.is_std("String") && !setting::is_no_std(function) => ".to_owned()",
            _ => ".into()",
        };
        let is_borrowed = is_borrowed && !conversion.is_empty();
        Some(Passing { conversion, maker: None, is_borrowed, lifetime, generic: None })
    }

    /// For `K: Into<String>`, `impl AsRef<str>`, and `&Q` where `String: Borrow<Q>`.
    fn generic(function: Item<'p>, ty: &'p Ty, written: Node<'p>) -> Option<Passing<'p>> {
        let (signature, name) = (function.signature(), ty.without_refs());
        let mentions = |other: &Ty| other.any(&mut |part| part == name);
        let (generic, bounds): (_, Vec<&Bound>) = match name {
            Ty::Parameter(generic) => {
                let is_about = |(on, bound): &&(Ty, Bound)| mentions(on) || bound.arguments.iter().any(mentions);
                let others = signature.parameters.iter().chain([function.ty()]).filter(|other| mentions(other));
                (others.count() == 1 && signature.generics.contains(generic)).then_some(())?;
                (Some(generic), signature.bounds.iter().filter(is_about).map(|(_, bound)| bound).collect())
            }
            Ty::Opaque(bounds) => (None, bounds.iter().collect()),
            _ => return None,
        };
        let is_met = |bound: &&Bound| {
            if bound.def.is_std("Into") && bound.arguments.iter().all(|it| is_made_from_any_str(function, it)) {
                return true;
            }
            let is_text = |argument: &Ty| argument == name || is_string(argument) || is_library_string(argument);
            bound.def.origin() == "std"
                && OF_ANY_STRING.contains(&bound.def.name())
                && bound.arguments.iter().all(is_text)
        };
        let declaring = [GENERIC_PARAM_LIST, WHERE_CLAUSE].into_iter().filter_map(|kind| function.node().child(kind));
        let is_of_name = |part: &Node<'p>| generic.is_some_and(|it| part.written_type().unwrap_or(*part).name() == it);
        let mut declared = declaring.flat_map(Node::children).filter(is_of_name).chain([written]);
        let outlives = declared.clone().any(|part| part.descendants_of(LIFETIME).next().is_some());
        let is_borrowed = matches!(ty, Ty::Ref(..));
        let is_sized = is_borrowed && !declared.any(|part| part.text().contains("?Sized"));
        let is_owned =
            outlives || is_sized || bounds.iter().any(|bound| bound.arguments.iter().any(is_made_from_owned));
        let needs_str = bounds.iter().any(|bound| bound.arguments.iter().any(|it| is_made_from_any_str(function, it)));
        let is_possible = !(needs_str && is_owned)
            && !(is_borrowed && (outlives || is_owned && borrows_a_parameter(function))
                || is_owned && setting::is_no_std(function));
        (is_possible && bounds.iter().all(|bound| is_met(bound) || bound.def.is_std("Copy") && !is_owned)).then(|| {
            Passing {
                conversion: if is_owned { ".to_owned()" } else { "" },
                maker: None,
                is_borrowed: is_borrowed && is_owned,
                lifetime: String::new(),
                generic,
            }
        })
    }

    /// The name is made as the program makes it, or else by the tuple struct itself.
    fn newtype(map: &ErasedMap<'p>, function: Item<'p>, ty: &Ty, written: Node<'p>) -> Option<Passing<'p>> {
        let (program, is_borrowed) = (function.program(), matches!(ty, Ty::Ref(..)));
        let newtype = name_struct(program, ty).filter(|_| !is_borrowed || !borrows_a_parameter(function))?;
        let made_by = |key: Node<'p>| {
            let core = Some(key_core(key)).filter(|core| name_core(program, *core) != *core)?;
            program.item_of(core.call().filter(|_| core.ty() == ty.without_refs())?.def()?)
        };
        let is_maker = |item: &Item<'p>| {
            let is_open = item.is_visible_from(function) && item.fields().all(|it| it.is_visible_from(function));
            item.is_own() && is_open && !item.is_test() && !item.is_conditional()
        };
        let used = map.accesses.made().filter_map(|access| made_by(access.key));
        let conversions = newtype.impls().filter_map(|block| block.child("from"));
        let (maker, inner) = used.chain(conversions).chain([newtype]).filter(is_maker).find_map(|maker| {
            let [text] = &maker.signature().parameters[..] else { return None };
            let declared =
                if maker == newtype { maker.fields().next()?.node().written_type() } else { self::written(maker, 0) };
            let inner =
                Passing::text(function, text, declared?).or_else(|| Passing::generic(maker, text, declared?))?;
            let keeps_text = maker == newtype || names::keeps_text(program, maker, 3);
            (keeps_text && !inner.is_borrowed && matches!(inner.lifetime.as_str(), "" | "'static "))
                .then_some((maker, inner))
        })?;
        (written.descendants_of(LIFETIME).next().is_none()).then_some(Passing {
            maker: Some(maker),
            is_borrowed,
            generic: None,
            ..inner
        })
    }

    /// The argument for the wrapper, in a counterpart of it whose key is called `key`.
    pub fn argument(&self, fix: &mut FixBuilder<'p>, function: Item<'p>, key: &str) -> Result<String, Blocked> {
        let (name, borrow) = (format!("{key}.name(){}", self.conversion), if self.is_borrowed { "&" } else { "" });
        let Some(maker) = self.maker else { return Ok(format!("{borrow}{name}")) };
        let path = match maker.container().filter(|_| maker.kind() == ItemKind::Function) {
            Some(block) => format!("{}::{}", fix.spell(block.ty(), function)?, maker.name()),
            None => fix.name(&maker.def(), function)?,
        };
        Ok(format!("{borrow}{path}({name})"))
    }
}

/// Whether it may take a `&str` only if that is `'static`.
fn is_made_from_owned(ty: &Ty) -> bool {
    ty.is_std("Cow") || is_library_string(ty)
}

/// Whether it is a newtype that has `From<&str>` for every lifetime.
fn is_made_from_any_str(function: Item<'_>, ty: &Ty) -> bool {
    let takes_str = |from: Item<'_>| {
        let Some(text) = from.signature().parameters.first() else { return false };
        let is_viewed = |bound: &Bound| bound.def.is_std("AsRef") && bound.arguments.iter().all(Ty::is_text);
        let is_str = matches!(text, Ty::Ref(_, text) if text.primitive().is_some()) && text.is_text();
        let is_generic = matches!(text, Ty::Parameter(_)) && from.bounds_of(text).iter().any(is_viewed);
        let head = from.container().into_iter().flat_map(|block| block.node().children());
        let mut lifetimes =
            head.filter(|part| part.kind() != ASSOC_ITEM_LIST).flat_map(|it| it.descendants_of(LIFETIME));
        (is_str || is_generic) && lifetimes.all(|lifetime| lifetime.text() != "'static")
    };
    let newtype = name_struct(function.program(), ty).filter(|_| !matches!(ty, Ty::Ref(..)));
    let blocks = newtype.into_iter().flat_map(Item::impls).filter(|block| block.signature().implemented.is_some());
    blocks.filter_map(|block| block.child("from")).any(takes_str)
}

/// Whether the result may have an elided lifetime that is not that of `self`.
fn borrows_a_parameter(function: Item<'_>) -> bool {
    let node = function.node();
    let is_elided = |part: Node<'_>| match part.kind() {
        REF_TYPE => !part.has(LIFETIME),
        LIFETIME => part.text() == "'_",
        // A guard such as `Ref<T>` may leave its lifetime out.
        PATH_TYPE => {
            let name = part.name();
            (matches!(name, "Ref" | "RefMut") || name.ends_with("Guard"))
                && part.descendants_of(LIFETIME).next().is_none()
        }
        _ => false,
    };
    let borrows_self = node.parameters().next().is_some_and(|first| first.kind() == SELF_PARAM && first.has(AMP));
    !borrows_self && node.return_type().is_some_and(|result| result.descendants().any(is_elided))
}

/// Whether what `call` gives may borrow the name at `position` for longer than the statement lasts.
pub(super) fn keeps_name(function: Item<'_>, position: usize, call: Node<'_>) -> bool {
    let node = function.node();
    let is_awaited = call.parent().is_some_and(|parent| parent.kind() == AWAIT_EXPR);
    written(function, position).is_none_or(|name| name.descendants_of(LIFETIME).next().is_some())
        || borrows_a_parameter(function)
        || node.has(ASYNC_KW) && !is_awaited
        || node.return_type().is_some_and(|result| result.descendants_of(IMPL_TRAIT_TYPE).next().is_some())
}
