//! Types, which may be unknown in whole or in part. Lifetimes are left out.

use super::Primitive;
use crate::{Def, Name};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mutability {
    Shared,
    Mutable,
}

/// `==` compares what is known, letter for letter. To judge code, use [`Ty::same_as`] and [`Ty::differs_from`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Ty {
    #[default]
    Unknown,
    Never,
    Primitive(Primitive),
    /// Some integer type: a literal that unseen code may have given its type.
    Integer,
    Float,
    /// A struct or enum, with its type and const arguments. Aliases are gone, but for those of unknown dependencies.
    Named(Def, Arc<[Ty]>),
    Ref(Mutability, Arc<Ty>),
    Pointer(Mutability, Arc<Ty>),
    Slice(Arc<Ty>),
    Array(Arc<Ty>, Option<u64>),
    Tuple(Arc<[Ty]>),
    Dyn(Arc<[Bound]>),
    /// `impl Trait`. The iterators and futures of `std` are given in this way too.
    Opaque(Arc<[Bound]>),
    /// A function, closure or function pointer: the parameters, then the result.
    Function(Arc<[Ty]>),
    /// A generic parameter of the enclosing item, or a trait's `Self`.
    Parameter(Name),
    /// An associated type of a generic parameter.
    Associated(Arc<(Ty, Name)>),
    /// Exists only while a body is being inferred.
    Variable(u32),
}

/// A trait with its arguments. `Fn(A, B) -> R` has the arguments `A` and `B`, and `R` as its `Output`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    pub def: Def,
    pub arguments: Vec<Ty>,
    pub associated: Vec<(Name, Ty)>,
}

pub(crate) static UNKNOWN: Ty = Ty::Unknown;

impl Bound {
    pub fn is_callable(&self) -> bool {
        self.def.origin() == "std" && matches!(self.def.path(), "Fn" | "FnMut" | "FnOnce")
    }

    /// `Send`, `Sync` and the like.
    pub fn is_auto_trait(&self) -> bool {
        self.def.origin() == "std"
            && matches!(self.def.name(), "Send" | "Sync" | "Unpin" | "UnwindSafe" | "RefUnwindSafe")
    }

    pub fn associated(&self, name: &str) -> Option<&Ty> {
        self.associated.iter().find(|(known, _)| known == name).map(|(_, ty)| ty)
    }

    /// For `Fn`, `FnMut` and `FnOnce`, a [`Ty::Function`].
    pub fn as_function(&self) -> Option<Ty> {
        let result = self.associated("Output").filter(|_| self.is_callable())?;
        Some(Ty::Function(self.arguments.iter().chain([result]).cloned().collect()))
    }

    pub(crate) fn types(&self) -> impl Iterator<Item = &Ty> {
        self.arguments.iter().chain(self.associated.iter().map(|(_, ty)| ty))
    }

    pub(crate) fn map(&self, change: &mut impl FnMut(&Ty) -> Ty) -> Bound {
        Bound {
            def: self.def.clone(),
            arguments: self.arguments.iter().map(&mut *change).collect(),
            associated: self.associated.iter().map(|(name, ty)| (name.clone(), change(ty))).collect(),
        }
    }
}

impl From<Primitive> for Ty {
    fn from(primitive: Primitive) -> Ty {
        Ty::Primitive(primitive)
    }
}

impl Ty {
    pub const BOOL: Ty = Ty::Primitive(Primitive::Bool);
    pub const USIZE: Ty = Ty::Primitive(Primitive::Usize);

    pub fn unit() -> Ty {
        Ty::Tuple(Arc::default())
    }

    pub fn named(def: Def, arguments: impl IntoIterator<Item = Ty>) -> Ty {
        Ty::Named(def, arguments.into_iter().collect())
    }

    /// `&self`.
    pub fn borrowed(self) -> Ty {
        Ty::Ref(Mutability::Shared, Arc::new(self))
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self, Ty::Unknown)
    }

    pub fn primitive(&self) -> Option<Primitive> {
        if let Ty::Primitive(primitive) = self { Some(*primitive) } else { None }
    }

    pub fn integer(&self) -> Option<Primitive> {
        self.primitive().filter(|primitive| primitive.is_integer())
    }

    pub fn def(&self) -> Option<&Def> {
        if let Ty::Named(def, _) = self { Some(def) } else { None }
    }

    pub fn is(&self, origin: &str, path: &str) -> bool {
        self.def().is_some_and(|def| def.is(origin, path))
    }

    pub fn is_std(&self, path: &str) -> bool {
        self.is("std", path)
    }

    /// The generic arguments of a named type, the elements of a tuple, or a function's parameters and result.
    pub fn arguments(&self) -> &[Ty] {
        match self {
            Ty::Named(_, arguments) | Ty::Tuple(arguments) | Ty::Function(arguments) => arguments,
            _ => &[],
        }
    }

    pub fn argument(&self, position: usize) -> &Ty {
        self.arguments().get(position).unwrap_or(&UNKNOWN)
    }

    /// The type behind any number of references.
    pub fn without_refs(&self) -> &Ty {
        if let Ty::Ref(_, inner) = self { inner.without_refs() } else { self }
    }

    /// What a `Box`, `Rc` or `Arc` holds.
    pub fn boxed(&self) -> Option<&Ty> {
        let is_box = |def: &Def| matches!(def.path(), "Box" | "Rc" | "Arc") && def.origin() == "std";
        self.def().is_some_and(is_box).then(|| self.argument(0))
    }

    /// What a reference, raw pointer, `Box`, `Rc` or `Arc` points to.
    pub fn pointee(&self) -> Option<&Ty> {
        match self {
            Ty::Ref(_, inner) | Ty::Pointer(_, inner) => Some(inner),
            _ => self.boxed(),
        }
    }

    /// The trait of a trait object, auto traits aside.
    pub fn dyn_trait(&self) -> Option<&Bound> {
        if let Ty::Dyn(bounds) = self { bounds.iter().find(|bound| !bound.is_auto_trait()) } else { None }
    }

    /// Whether it is `dyn Any`, with or without `Send` and `Sync`.
    pub fn is_dyn_any(&self) -> bool {
        self.dyn_trait().is_some_and(|bound| bound.def.is_std("Any"))
    }

    /// Whether it is `String` or a reference to `str`.
    pub fn is_text(&self) -> bool {
        let ty = self.without_refs();
        ty.primitive() == Some(Primitive::Str) || ty.is_std("String")
    }

    pub(crate) fn is_unsized(&self) -> bool {
        matches!(self, Ty::Dyn(_) | Ty::Slice(_) | Ty::Primitive(Primitive::Str))
            || self.def().is_some_and(|def| matches!(def.path(), "Path" | "OsStr" | "CStr"))
    }

    /// Whether this type, or any that it is made of, passes `test`.
    pub fn any(&self, test: &mut impl FnMut(&Ty) -> bool) -> bool {
        test(self)
            || match self {
                Ty::Named(_, parts) | Ty::Tuple(parts) | Ty::Function(parts) => parts.iter().any(|part| part.any(test)),
                Ty::Ref(_, part) | Ty::Pointer(_, part) | Ty::Slice(part) | Ty::Array(part, _) => part.any(test),
                Ty::Dyn(bounds) | Ty::Opaque(bounds) => bounds.iter().flat_map(Bound::types).any(|part| part.any(test)),
                Ty::Associated(parts) => parts.0.any(test),
                _ => false,
            }
    }

    /// Whether every part is known and can be written down. It may hold generic parameters.
    pub fn is_fully_known(&self) -> bool {
        !self
            .any(&mut |part| matches!(part, Ty::Unknown | Ty::Integer | Ty::Float | Ty::Opaque(_) | Ty::Array(_, None)))
    }

    pub fn is_generic(&self) -> bool {
        self.any(&mut |part| matches!(part, Ty::Parameter(_)))
    }

    /// Every type and trait that it names.
    pub fn defs(&self) -> Vec<Def> {
        let mut defs = Vec::new();
        self.any(&mut |part| {
            defs.extend(part.def().cloned());
            if let Ty::Dyn(bounds) | Ty::Opaque(bounds) = part {
                defs.extend(bounds.iter().map(|bound| bound.def.clone()));
            }
            false
        });
        defs
    }

    /// This type, with each of its direct parts changed.
    pub fn map(&self, change: &mut impl FnMut(&Ty) -> Ty) -> Ty {
        match self {
            Ty::Named(_, parts) | Ty::Tuple(parts) if parts.is_empty() => self.clone(),
            Ty::Named(def, parts) => Ty::Named(def.clone(), parts.iter().map(change).collect()),
            Ty::Tuple(parts) => Ty::Tuple(parts.iter().map(change).collect()),
            Ty::Function(parts) => Ty::Function(parts.iter().map(change).collect()),
            Ty::Ref(mutability, part) => Ty::Ref(*mutability, Arc::new(change(part))),
            Ty::Pointer(mutability, part) => Ty::Pointer(*mutability, Arc::new(change(part))),
            Ty::Slice(part) => Ty::Slice(Arc::new(change(part))),
            Ty::Array(part, length) => Ty::Array(Arc::new(change(part)), *length),
            Ty::Dyn(bounds) => Ty::Dyn(bounds.iter().map(|bound| bound.map(change)).collect()),
            Ty::Opaque(bounds) => Ty::Opaque(bounds.iter().map(|bound| bound.map(change)).collect()),
            Ty::Associated(parts) => Ty::Associated(Arc::new((change(&parts.0), parts.1.clone()))),
            _ => self.clone(),
        }
    }

    /// This type with generic parameters replaced. Those that `arguments` does not name stay.
    pub fn substitute(&self, arguments: &[(Name, Ty)]) -> Ty {
        match self {
            Ty::Parameter(name) => arguments.iter().find(|(known, _)| known == name).map_or(self, |(_, ty)| ty).clone(),
            _ if arguments.is_empty() || !self.is_generic() => self.clone(),
            _ => self.map(&mut |part| part.substitute(arguments)),
        }
    }

    /// Whether it has so many parts that it must come from types that double at each step.
    pub(crate) fn is_huge(&self) -> bool {
        let mut parts = 0;
        self.any(&mut |_| {
            parts += 1;
            parts > 256
        })
    }
}
