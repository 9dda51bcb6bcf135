//! Inference variables and unification.

use crate::{Bound, Primitive, Ty};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Any,
    Integer,
    Float,
}

struct Variable {
    value: Option<Ty>,
    kind: Kind,
    tainted: bool,
}

#[derive(Default)]
pub(super) struct Table {
    variables: Vec<Variable>,
}

/// The most parts that a type is followed through. Real types have far fewer.
const FUEL: u32 = 512;

fn has_variables(ty: &Ty) -> bool {
    ty.any(&mut |part| matches!(part, Ty::Variable(_)))
}

impl Table {
    pub fn variable(&mut self) -> Ty {
        self.variable_of(Kind::Any)
    }

    pub fn variable_of(&mut self, kind: Kind) -> Ty {
        self.variables.push(Variable { value: None, kind, tainted: false });
        Ty::Variable(self.variables.len() as u32 - 1)
    }

    /// `ty`, unless it is a variable that is bound.
    pub fn shallow<'a>(&'a self, mut ty: &'a Ty) -> &'a Ty {
        while let Some(value) = self.lookup(ty).and_then(|variable| variable.value.as_ref()) {
            ty = value;
        }
        ty
    }

    fn lookup(&self, ty: &Ty) -> Option<&Variable> {
        if let Ty::Variable(index) = ty { self.variables.get(*index as usize) } else { None }
    }

    /// The kind of `ty`, if it is a variable that is still free.
    pub fn free_kind(&self, ty: &Ty) -> Option<Kind> {
        self.lookup(self.shallow(ty)).map(|variable| variable.kind)
    }

    pub fn is_tainted(&self, ty: &Ty) -> bool {
        self.lookup(self.shallow(ty)).is_some_and(|variable| variable.tainted)
    }

    /// Whether nothing is known of `ty` yet.
    pub fn is_open(&self, ty: &Ty) -> bool {
        self.shallow(ty).is_unknown() || self.free_kind(ty) == Some(Kind::Any)
    }

    /// `ty` with every bound variable replaced.
    pub fn resolve(&self, ty: &Ty) -> Ty {
        self.replace(ty, &mut { FUEL }, &|free, _| free.clone())
    }

    pub fn finish(&self, ty: &mut Ty) {
        if has_variables(ty) {
            *ty = self.replace(ty, &mut { FUEL }, &|_, variable| match (variable.kind, variable.tainted) {
                (Kind::Any, _) => Ty::Unknown,
                (Kind::Integer, true) => Ty::Integer,
                (Kind::Float, true) => Ty::Float,
                (Kind::Integer, false) => Primitive::I32.into(),
                (Kind::Float, false) => Primitive::F64.into(),
            });
        }
    }

    fn replace(&self, ty: &Ty, fuel: &mut u32, free: &impl Fn(&Ty, &Variable) -> Ty) -> Ty {
        let ty = self.shallow(ty);
        *fuel = fuel.saturating_sub(1);
        match self.lookup(ty) {
            _ if *fuel == 0 => Ty::Unknown,
            Some(variable) => free(ty, variable),
            None if matches!(ty, Ty::Variable(_)) => Ty::Unknown,
            None if has_variables(ty) => ty.map(&mut |part| self.replace(part, fuel, free)),
            None => ty.clone(),
        }
    }

    /// Whether `test` holds of a free variable in `ty`, or `ty` has too many parts to tell.
    fn any_free(&self, ty: &Ty, fuel: &mut u32, test: &mut impl FnMut(u32) -> bool) -> bool {
        ty.any(&mut |part| {
            *fuel = fuel.saturating_sub(1);
            match (part, self.shallow(part)) {
                _ if *fuel == 0 => true,
                (_, Ty::Variable(free)) => test(*free),
                (Ty::Variable(_), value) => self.any_free(value, fuel, test),
                _ => false,
            }
        })
    }

    pub fn is_huge(&self, ty: &Ty) -> bool {
        self.any_free(ty, &mut { FUEL / 2 }, &mut |_| false)
    }

    pub fn taint(&mut self, ty: &Ty) {
        let mut free = Vec::new();
        self.any_free(ty, &mut { FUEL }, &mut |index| {
            free.push(index);
            false
        });
        for index in free {
            self.variables.get_mut(index as usize).into_iter().for_each(|variable| variable.tainted = true);
        }
    }

    /// Makes the two equal. If they cannot be, something was misread, and both are tainted.
    pub fn unify(&mut self, left: &Ty, right: &Ty) -> bool {
        let unified = self.equate(left, right);
        if !unified {
            self.taint(left);
            self.taint(right);
        }
        unified
    }

    fn equate(&mut self, left: &Ty, right: &Ty) -> bool {
        let (left, right) = (self.shallow(left).clone(), self.shallow(right).clone());
        let is_foreign = |ty: &Ty| ty.def().is_some_and(|def| def.item().is_none());
        match (&left, &right) {
            (Ty::Never, _) | (_, Ty::Never) => true,
            (Ty::Unknown, other) | (other, Ty::Unknown) => {
                self.taint(other);
                true
            }
            // The newer points to the older, which keeps the chains short.
            (Ty::Variable(a), Ty::Variable(b)) => a == b || self.bind(*a.max(b), &Ty::Variable(*a.min(b))),
            (Ty::Variable(index), other) | (other, Ty::Variable(index)) => self.bind(*index, other),
            (Ty::Named(a, x), Ty::Named(b, y)) if a == b => self.equate_all(x, y),
            (Ty::Tuple(x), Ty::Tuple(y)) | (Ty::Function(x), Ty::Function(y)) => {
                x.len() == y.len() && self.equate_all(x, y)
            }
            (Ty::Ref(_, a), Ty::Ref(_, b)) | (Ty::Pointer(_, a), Ty::Pointer(_, b)) => self.equate(a, b),
            (Ty::Slice(a), Ty::Slice(b)) | (Ty::Array(a, _), Ty::Array(b, _)) => self.equate(a, b),
            (Ty::Dyn(x), Ty::Dyn(y)) | (Ty::Opaque(x), Ty::Opaque(y)) => self.equate_bounds(x, y),
            (Ty::Integer | Ty::Float, Ty::Primitive(_)) | (Ty::Primitive(_), Ty::Integer | Ty::Float) => true,
            // Either may stand for the other.
            (a, b)
                if [a, b].into_iter().any(|ty| is_foreign(ty) || matches!(ty, Ty::Opaque(_) | Ty::Associated(_))) =>
            {
                self.taint(a);
                self.taint(b);
                true
            }
            _ => left == right,
        }
    }

    fn equate_all(&mut self, left: &[Ty], right: &[Ty]) -> bool {
        left.iter().zip(right).all(|(a, b)| self.equate(a, b))
    }

    fn equate_bounds(&mut self, left: &[Bound], right: &[Bound]) -> bool {
        let Some((a, b)) = left.first().zip(right.first()).filter(|(a, b)| a.def == b.def) else { return false };
        a.types().zip(b.types()).all(|(a, b)| self.equate(a, b))
    }

    fn bind(&mut self, index: u32, value: &Ty) -> bool {
        let Some(&Variable { kind, tainted, .. }) = self.variables.get(index as usize) else { return false };
        let fits = match (kind, value) {
            (_, Ty::Variable(other)) => self.variables.get_mut(*other as usize).is_some_and(|other| {
                other.kind = if other.kind == Kind::Any { kind } else { other.kind };
                kind == Kind::Any || kind == other.kind
            }),
            (Kind::Any, _) => !self.any_free(value, &mut { FUEL }, &mut |free| free == index),
            (Kind::Integer, _) => value.integer().is_some(),
            (Kind::Float, _) => value.primitive().is_some_and(Primitive::is_float),
        };
        if fits {
            self.variables[index as usize].value = Some(value.clone());
        }
        if fits && tainted {
            self.taint(value);
        }
        fits
    }
}
