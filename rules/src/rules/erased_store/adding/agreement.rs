//! Sorts the uses of a store into keys that have one type.

use super::staying::Staying;
use super::uses::{Name, Use};
use crate::patterns::wording::contrast;
use crate::stores::model::Key;
use rustc_hash::FxHashMap;
use unerase_analysis::Ty;

/// The uses of one name that agree on a type. Other programs, or other instances of the store, may give it another.
pub(super) struct Agreed<'a, 'p> {
    pub name: &'a Name<'a>,
    pub ty: &'a Ty,
    pub uses: Vec<&'a Use<'a, 'p>>,
}

/// In the order of their first uses.
pub(super) fn agreed<'a, 'p>(uses: &'a [Use<'a, 'p>], staying: &mut Staying) -> Vec<Agreed<'a, 'p>> {
    let mut by_name: FxHashMap<&Name<'a>, Vec<&'a Use<'a, 'p>>> = FxHashMap::default();
    for used in uses {
        match used.name {
            Name::Outside => staying.add(used, "it is not known before the program runs"),
            Name::Fixed(Key::Variant(_)) => staying.add(used, "it is a variant, and has no name to pass on"),
            _ => by_name.entry(&used.name).or_default().push(used),
        }
    }
    let mut keys: Vec<Agreed<'a, 'p>> = by_name.into_values().flat_map(|uses| of_name(&uses, staying)).collect();
    keys.iter_mut().for_each(|key| key.uses.sort_by_key(|used| used.key.span()));
    keys.sort_by_key(|key| key.uses[0].key.span());
    keys
}

fn of_name<'a, 'p>(uses: &[&'a Use<'a, 'p>], staying: &mut Staying) -> Vec<Agreed<'a, 'p>> {
    let (mut keys, mut tests_of_presence): (Vec<Agreed<'a, 'p>>, Vec<_>) = Default::default();
    for &used in uses {
        match used.ty() {
            Err(reason) => staying.add(used, reason),
            Ok(None) => tests_of_presence.push(used),
            Ok(Some(ty)) => match keys.iter_mut().find(|key| key.ty == ty) {
                Some(key) => key.uses.push(used),
                None => keys.push(Agreed { name: &used.name, ty, uses: vec![used] }),
            },
        }
    }
    keys.iter_mut().for_each(|key| key.drop_disputed(uses, staying));
    let has_types = uses.len() > tests_of_presence.len();
    keys.retain(|key| !key.uses.is_empty());
    for used in tests_of_presence {
        match keys.iter_mut().find(|key| key.uses.iter().any(|other| other.meets(used))) {
            Some(key) => key.uses.push(used),
            None if has_types => staying.add(used, "no use that moves gives it a type"),
            None => staying.add(used, "nothing in sight gives it a type"),
        }
    }
    keys
}

impl<'a, 'p> Agreed<'a, 'p> {
    /// A test may use a wrong type on purpose, so a dispute with one keeps only that test from moving.
    fn drop_disputed(&mut self, all: &[&'a Use<'a, 'p>], staying: &mut Staying) {
        let differing =
            |other: &&'a Use<'a, 'p>| Some((*other, other.types().find(|it| it.likely_differs_from(self.ty))?));
        let rivals: Vec<(&Use<'a, 'p>, &Ty)> = all.iter().filter_map(differing).collect();
        let dispute = |used: &Use<'a, 'p>| {
            let counts = |other: &Use<'a, 'p>| !other.user.is_test() || other.user == used.user;
            let (_, other) = rivals.iter().find(|(other, _)| counts(other) && other.meets(used))?;
            let (mut ours, mut theirs) = contrast(self.ty, other);
            if theirs < ours {
                std::mem::swap(&mut ours, &mut theirs);
            }
            Some(format!("it is both `{ours}` and `{theirs}`"))
        };
        let of_program = self.uses.iter().filter(|used| !used.user.is_test()).find_map(|used| dispute(used));
        self.uses.retain(|used| {
            let reason = of_program.clone().or_else(|| dispute(used));
            reason.map(|reason| staying.add(used, reason)).is_none()
        });
    }
}
