//! Whether two types are surely the same, or surely different. Often they are neither.

use super::{Bound, Ty};
use crate::Def;

/// Ordered so that the relation of two compound types is the greatest of their parts'.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Relation {
    Same,
    Unsure,
    /// They differ, unless a name in an unknown dependency is an alias.
    Likely,
    Different,
}

impl Ty {
    pub fn same_as(&self, other: &Ty) -> bool {
        relate(self, other) == Relation::Same
    }

    /// Whether no choice of the unknown parts and of the generic parameters makes the two equal.
    pub fn differs_from(&self, other: &Ty) -> bool {
        relate(self, other) == Relation::Different
    }

    /// Like [`Ty::differs_from`], but takes no name in an unknown dependency for an alias. That is no proof.
    pub fn likely_differs_from(&self, other: &Ty) -> bool {
        relate(self, other) >= Relation::Likely
    }
}

fn relate(left: &Ty, right: &Ty) -> Relation {
    let same_if = |same: bool| if same { Relation::Same } else { Relation::Different };
    match (left, right) {
        (Ty::Parameter(_) | Ty::Associated(_), _) if left == right => Relation::Same,
        (Ty::Unknown | Ty::Never | Ty::Opaque(_) | Ty::Parameter(_) | Ty::Associated(_) | Ty::Variable(_), _)
        | (_, Ty::Unknown | Ty::Never | Ty::Opaque(_) | Ty::Parameter(_) | Ty::Associated(_) | Ty::Variable(_))
        | (Ty::Function(_), Ty::Function(_))
        | (Ty::Integer, Ty::Integer)
        | (Ty::Float, Ty::Float) => Relation::Unsure,
        (Ty::Named(a, x), Ty::Named(b, y)) if a == b && a.item().is_some() => all(x, y),
        // An alias may ignore or default its arguments, and two modules of a dependency may share a name.
        (Ty::Named(a, x), Ty::Named(b, y)) if a == b => match all(x, y) {
            Relation::Different if x.len() != y.len() => Relation::Likely,
            relation => relation,
        },
        (Ty::Named(def, _), _) if def.item().is_none() => foreign(left, right),
        (_, Ty::Named(def, _)) if def.item().is_none() => foreign(right, left),
        (Ty::Integer, Ty::Primitive(known)) | (Ty::Primitive(known), Ty::Integer) if known.is_integer() => {
            Relation::Unsure
        }
        (Ty::Float, Ty::Primitive(known)) | (Ty::Primitive(known), Ty::Float) if known.is_float() => Relation::Unsure,
        (Ty::Primitive(a), Ty::Primitive(b)) => same_if(a == b),
        (Ty::Ref(m, a), Ty::Ref(n, b)) | (Ty::Pointer(m, a), Ty::Pointer(n, b)) => same_if(m == n).max(relate(a, b)),
        (Ty::Slice(a), Ty::Slice(b)) => relate(a, b),
        (Ty::Array(a, m), Ty::Array(b, n)) => {
            m.zip(*n).map_or(Relation::Unsure, |(m, n)| same_if(m == n)).max(relate(a, b))
        }
        (Ty::Tuple(a), Ty::Tuple(b)) => same_if(a.len() == b.len()).max(all(a, b)),
        (Ty::Dyn(a), Ty::Dyn(b)) => objects(a, b),
        _ => Relation::Different,
    }
}

fn all(left: &[Ty], right: &[Ty]) -> Relation {
    let lengths = if left.len() == right.len() { Relation::Same } else { Relation::Unsure };
    left.iter().zip(right).map(|(a, b)| relate(a, b)).fold(lengths, Relation::max)
}

/// `unknown` is named by a dependency that has no interface, so it may be an alias of almost anything.
fn foreign(unknown: &Ty, other: &Ty) -> Relation {
    let is_wrapped = |outer: &Ty, inner: &Ty| {
        outer.def().is_none_or(|def| def.item().is_some()) && outer.any(&mut |part| part == inner)
    };
    let may_pass_through = !unknown.arguments().is_empty();
    let name = |ty: &Ty| ty.def().map(|def| def.name().to_owned());
    if name(unknown) == name(other) && !other.def().is_some_and(Def::is_own) {
        Relation::Unsure
    } else if is_wrapped(other, unknown) || !may_pass_through && other.defs().iter().any(Def::is_own) {
        Relation::Different
    } else if unknown.def().is_some_and(|def| def.name().starts_with(char::is_lowercase)) {
        // `c_int` and its kin are aliases of one integer or another.
        if other.primitive().is_some()
            || other.def().is_some_and(|def| def.item().is_none())
            || matches!(other, Ty::Integer | Ty::Float)
        {
            Relation::Unsure
        } else {
            Relation::Likely
        }
    } else {
        Relation::Likely
    }
}

fn objects(left: &[Bound], right: &[Bound]) -> Relation {
    let one = |bound: &Bound| match right.iter().find(|other| other.def.name() == bound.def.name()) {
        Some(other) if other.def == bound.def => {
            let types = |bound: &Bound| bound.types().cloned().collect::<Vec<Ty>>();
            all(&types(bound), &types(other))
        }
        Some(_) => Relation::Unsure,
        None if left.iter().chain(right).all(|bound| bound.def.item().is_some()) => Relation::Different,
        None => Relation::Likely,
    };
    let lengths = if left.len() == right.len() { Relation::Same } else { Relation::Different };
    left.iter().map(one).fold(lengths, Relation::max)
}
