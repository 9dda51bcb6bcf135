//! What the guards around a cast say of one data type.

use super::cast::Cast;
use super::data_type::{Alternative, Role, alternatives, is_about_data_types, matched_value, takes_all, variant};
use super::kinds::Kinds;
use super::{LIBRARY, macros};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Guard, Node, Place, Program, Test};

/// A data type, under each of its names.
pub(super) struct Subject<'p> {
    program: &'p Program,
    places: Vec<Place<'p>>,
    /// An expression that gives it.
    source: Option<Node<'p>>,
    used: Node<'p>,
}

/// A test that has passed.
pub(super) struct Claim<'p> {
    pub alternatives: Vec<Alternative<'p>>,
    /// Where it was made, in the body of the cast.
    pub at: Node<'p>,
    /// A later test that is not understood may keep some of the alternatives away from the cast.
    pub is_narrowed: bool,
}

pub(super) struct Knowledge<'p> {
    /// No other kind reaches the cast.
    pub possible: Kinds,
    /// These may not reach it either.
    pub doubtful: Kinds,
    /// The nearest first.
    pub claims: Vec<Claim<'p>>,
    /// Those that a test has turned away.
    pub excluded: Vec<Alternative<'p>>,
}

impl<'p> Subject<'p> {
    /// The data type of the array that is cast.
    pub fn of_array(program: &'p Program, cast: &Cast<'p>, guards: &[Guard<'p>]) -> Subject<'p> {
        let array = cast.array.clone().filter(|array| array.is_repeatable_in(program));
        let source = array.as_ref().and_then(requested_type);
        let holders = array.iter().flat_map(fields_of).chain(array.clone());
        let mut places: Vec<Place<'p>> = holders.map(|holder| Place::Call("data_type", vec![holder])).collect();
        let is_stable = |place: &Place<'p>| {
            place.is_repeatable_in(program)
                && source.is_some_and(|source| !place.changes_between(program, source, cast.node))
        };
        places.extend(source.and_then(|source| program.place(source)).filter(is_stable));
        let mut subject = Subject { program, places, source, used: cast.node };
        for guard in guards {
            let Test::Compare(left, EQ2, right) = guard.test else { continue };
            let sides = [(left, right), (right, left)];
            let equal = sides.into_iter().find(|(own, _)| subject.is(guard, *own)).and_then(|(_, it)| guard.place(it));
            let holds = |place: &Place<'p>| {
                place.is_repeatable_in(program) && !place.changes_between(program, guard.at, cast.node)
            };
            subject.places.extend(equal.filter(holds));
        }
        subject.places.retain(|place| !matches!(place, Place::Constant(_) | Place::Item(_)));
        subject
    }

    /// The data type that `value` gives, whoever's it is.
    pub fn of_value(program: &'p Program, value: Node<'p>, used: Node<'p>) -> Subject<'p> {
        Subject { program, places: program.place(value).into_iter().collect(), source: Some(value), used }
    }

    pub fn knowledge(&self, guards: &[Guard<'p>]) -> Knowledge<'p> {
        let mut known = self.tested_by(guards);
        if let Some((at, fixed)) = self.source.and_then(|it| Some((it, alternatives(self.program, it, Role::Whole)?))) {
            known.claim(fixed, at, false);
        }
        let is_its_array = |array| {
            self.program.place(array).is_some_and(|it| self.places.contains(&Place::Call("data_type", vec![it])))
        };
        let arm = macros::arm_around(self.used).filter(|(array, _)| is_its_array(*array));
        if let Some((at, listed)) = arm.and_then(|(_, it)| Some((it, alternatives(self.program, it, Role::Whole)?))) {
            known.claim(listed, at, !known.claims.is_empty());
        }
        known
    }

    fn tested_by(&self, guards: &[Guard<'p>]) -> Knowledge<'p> {
        let mut known =
            Knowledge { possible: Kinds::ALL, doubtful: Kinds::NONE, claims: Vec::new(), excluded: Vec::new() };
        let mut obscure: Vec<Node<'p>> = Vec::new();
        for guard in guards {
            match self.outcome(guard) {
                Some((true, found)) => {
                    // A helper is first listed whole, and then by what it tests.
                    let is_in_helper =
                        found.iter().any(|it| !self.used.ancestors().any(|outer| outer.contains(it.node)));
                    known.claim(found, guard.at, obscure.iter().any(|at| !is_in_helper || *at != guard.at));
                }
                Some((false, found)) => known.exclude(found),
                None if is_about_data_types(guard) && !self.is_about_another(guard) => obscure.push(guard.at),
                None => {}
            }
        }
        known
    }

    /// Whether the subject is or is not one of some alternatives.
    fn outcome(&self, guard: &Guard<'p>) -> Option<(bool, Vec<Alternative<'p>>)> {
        let compared = |left, right| {
            let found = self.matching(guard, left, right).or_else(|| self.matching(guard, right, left))?;
            Some(found.into_iter().map(|it| Alternative { is_careless: false, ..it }).collect())
        };
        match guard.test {
            Test::Matches { value, pattern, holds } => Some((holds, self.matching(guard, value, pattern)?)),
            Test::Compare(left, operator @ (EQ2 | NEQ), right) => Some((operator == EQ2, compared(left, right)?)),
            Test::Compare(..) => None,
            Test::Holds(condition, holds) => match condition.call().map(|call| (call.name(), call)) {
                Some(("eq" | "equals_datatype", call)) => Some((holds, compared(call.receiver()?, call.argument(0)?)?)),
                Some(("contains", call)) => Some((holds, self.listed(guard, call)?)),
                _ => Some((true, self.in_each_way(guard)?)),
            },
        }
    }

    /// `[A, B].contains(subject)`
    fn listed(&self, guard: &Guard<'p>, call: Call<'p>) -> Option<Vec<Alternative<'p>>> {
        let list = Some(call.receiver()?.without_borrows().origin()).filter(|list| list.kind() == ARRAY_EXPR)?;
        let each = list.expressions().map(|element| self.matching(guard, call.argument(0)?, element));
        Some(each.collect::<Option<Vec<_>>>()?.concat())
    }

    /// `subject == A || subject == B`
    fn in_each_way(&self, guard: &Guard<'p>) -> Option<Vec<Alternative<'p>>> {
        let first_claim = |way: &Vec<Guard<'p>>| Some(self.tested_by(way).claims.into_iter().next()?.alternatives);
        let each: Option<Vec<_>> = guard.alternatives().iter().rev().map(first_claim).collect();
        Some(each?.concat()).filter(|found| !found.is_empty())
    }

    /// What the subject is when `value` matches `pattern`, which may be a constant.
    fn matching(&self, guard: &Guard<'p>, value: Node<'p>, pattern: Node<'p>) -> Option<Vec<Alternative<'p>>> {
        if let Some(role) = self.role(guard, value) {
            return alternatives(self.program, pattern, role);
        }
        let tuple = Some(value.without_borrows().origin()).filter(|value| value.kind() == TUPLE_EXPR)?;
        let in_tuple = |pattern: Node<'p>| {
            let parts = Some(pattern).filter(|it| it.kind() == TUPLE_PAT && !it.has(REST_PAT))?.patterns();
            let is_alone = parts.clone().filter(|part| !takes_all(*part)).count() == 1;
            let found = tuple.expressions().zip(parts).find_map(|(value, part)| self.matching(guard, value, part))?;
            Some(found.into_iter().map(|it| Alternative { is_whole: it.is_whole && is_alone, ..it }).collect())
        };
        Some(pattern.alternatives().into_iter().map(in_tuple).collect::<Option<Vec<Vec<_>>>>()?.concat())
    }

    fn role(&self, guard: &Guard<'p>, value: Node<'p>) -> Option<Role> {
        if self.is(guard, value) {
            return Some(Role::Whole);
        }
        let Place::Local(local) = self.program.place(value)? else { return None };
        let (binding, owner) = (local.declaration, local.declaration.parent()?);
        let has_details = variant(owner).is_some_and(|def| Kinds::of_variants(&[def.name()]).only().is_none());
        let is_first = owner.pattern() == Some(binding) && local.changes().next().is_none();
        (has_details && is_first && self.is(guard, matched_value(owner)?)).then_some(Role::Detail)
    }

    fn is(&self, guard: &Guard<'p>, value: Node<'p>) -> bool {
        let Some(place) = guard.place(value) else { return self.source == Some(value) };
        let is_bound_to_it = || match &place {
            Place::Local(local) if local.statement().is_none() && local.changes().next().is_none() => {
                let is_unchanged =
                    |bound| self.places.iter().all(|it| !it.changes_between(self.program, bound, self.used));
                matched_value(local.declaration).is_some_and(|bound| {
                    bound.span().end <= value.span().start && is_unchanged(bound) && self.is(guard, bound)
                })
            }
            _ => false,
        };
        self.source == Some(value)
            || self.places.contains(&place) && !place.changes_between(self.program, guard.at, self.used)
            || is_bound_to_it()
    }

    /// Whether it matches the data type of a plainly different array against a pattern, beside the subject's.
    fn is_about_another(&self, guard: &Guard<'p>) -> bool {
        matches!(guard.test, Test::Matches { value, holds: true, .. }
            if value.wrapped().parent().is_some_and(|parent| parent.kind() == TUPLE_EXPR) && !self.is(guard, value))
    }
}

impl<'p> Knowledge<'p> {
    fn claim(&mut self, alternatives: Vec<Alternative<'p>>, at: Node<'p>, is_narrowed: bool) {
        self.possible = self.possible & alternatives.iter().map(|it| it.kinds).collect();
        self.claims.push(Claim { alternatives, at, is_narrowed });
    }

    fn exclude(&mut self, alternatives: Vec<Alternative<'p>>) {
        for alternative in alternatives {
            if alternative.is_whole {
                self.possible = self.possible - alternative.kinds;
                self.excluded.push(alternative);
            } else {
                self.doubtful = self.doubtful | alternative.kinds;
            }
        }
    }
}

/// The data type that an array was converted to or made with: `cast(array, &data_type)`.
pub(super) fn requested_type<'p>(array: &Place<'p>) -> Option<Node<'p>> {
    let Place::Local(local) = array else { return None };
    let inner = |node: &Node<'p>| match node.call() {
        Some(call) => call.receiver().filter(|_| matches!(call.name(), "unwrap" | "expect" | "map_err")),
        None => node.expression().filter(|_| node.kind() == TRY_EXPR),
    };
    let call = std::iter::successors(Some(local.value()?.peeled()), inner).last()?.call()?;
    match call.def().filter(|def| def.origin() == LIBRARY)?.path() {
        "cast" | "cast_with_options" => call.argument(1),
        "new_null_array" | "new_empty_array" => call.argument(0),
        _ => None,
    }
}

/// For a column of a batch, the field of the batch's own schema that describes it.
fn fields_of<'p>(array: &Place<'p>) -> Vec<Place<'p>> {
    let Place::Call("column", inputs) = array else { return Vec::new() };
    let [batch, index] = &inputs[..] else { return Vec::new() };
    let in_schema = |accessor| {
        let schema = Place::Call(accessor, vec![batch.clone()]);
        let fields = Place::Call("fields", vec![schema.clone()]);
        [Place::Call("field", vec![schema, index.clone()]), Place::Index(Box::new(fields), Box::new(index.clone()))]
    };
    ["schema", "schema_ref"].into_iter().flat_map(in_schema).collect()
}
