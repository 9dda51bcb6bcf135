//! What can go wrong in a `transmute`.

use crate::fixing::unsafe_block::is_in_unsafe_function;
use crate::patterns::cast::{conventional_type, widest_c_type};
use crate::patterns::type_test::{Subject, TypeTest, is_open_in_release};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Guard, IntRange, Item, ItemKind, Node, Primitive, Program, Test, Ty};

#[derive(Clone, Copy)]
pub(super) struct Transmute<'p> {
    pub call: Call<'p>,
    pub argument: Node<'p>,
    pub source: &'p Ty,
    pub target: &'p Ty,
}

#[derive(Clone, Copy)]
pub(super) enum Hazard<'p> {
    /// The integer can have a value that the target cannot: this one, if the target's values are known.
    Invalid(Option<i128>),
    Elements,
    Parameter(&'p Ty),
}

const OWNING_COLLECTIONS: [&str; 8] =
    ["Vec", "VecDeque", "LinkedList", "BinaryHeap", "HashMap", "HashSet", "BTreeMap", "BTreeSet"];

impl<'p> Transmute<'p> {
    pub fn of(call: Call<'p>) -> Option<Transmute<'p>> {
        let argument =
            call.argument(0).filter(|_| call.is_std("mem::transmute") || call.is_std("mem::transmute_copy"))?;
        Some(Transmute { call, argument, source: call.type_argument(0), target: call.type_argument(1) })
    }

    pub fn hazard(self, program: &'p Program) -> Option<Hazard<'p>> {
        let (mut source, mut target) = (without_wrappers(self.source), without_wrappers(self.target));
        while let Some((from, to)) = source.pointee().zip(target.pointee()) {
            (source, target) = (without_wrappers(from), without_wrappers(to));
        }
        let assumed = || conventional_type(program, self.argument).filter(|_| self.source.is_unknown());
        if let Some(integer) = source.integer().or_else(|| widest_c_type(source)).or_else(assumed) {
            if let Some(valid) = valid_values(program, integer, target) {
                return self.invalid_value(program, integer, &valid).map(|value| Hazard::Invalid(Some(value)));
            }
            if let Some(count) = count_of_values(program, target) {
                let possible: i128 = self.values(program, integer).iter().map(|part| width(*part)).sum();
                return (possible > count).then_some(Hazard::Invalid(None));
            }
        }
        if let Some((parameter, other)) = parameter_against(source, target) {
            return (!self.is_tested(program, parameter, other)).then_some(Hazard::Parameter(parameter));
        }
        elements_differ(program, source, target).then_some(Hazard::Elements)
    }

    /// Whether it is for the caller of an `unsafe fn` to rule the hazard out. No caller can promise a collection's layout.
    pub fn is_promised(self, hazard: Hazard<'p>) -> bool {
        let is_collection = self.source.def().is_some_and(|def| OWNING_COLLECTIONS.contains(&def.name()));
        is_in_unsafe_function(self.call.node) && !(is_collection && matches!(hazard, Hazard::Elements))
    }

    fn invalid_value(self, program: &'p Program, integer: Primitive, valid: &[IntRange]) -> Option<i128> {
        let first_gap = |range: IntRange| {
            let past = |next: i128, part: &IntRange| {
                if part.low <= next { next.max(part.high.saturating_add(1)) } else { next }
            };
            Some(valid.iter().fold(range.low, past)).filter(|gap| *gap <= range.high)
        };
        self.values(program, integer).into_iter().find_map(first_gap)
    }

    /// What the integer can be. It is nothing after a test whose limit is not known.
    fn values(self, program: &'p Program, integer: Primitive) -> Vec<IntRange> {
        let (value, Some(limits)) = (self.argument.without_borrows(), integer.range()) else { return Vec::new() };
        if value.local().is_some() && is_open_in_release(program, value, self.call.node) {
            return vec![limits];
        }
        let uncast = |node: &Node<'p>| Some(node.origin()).filter(|node| node.kind() == CAST_EXPR)?.expression();
        if std::iter::successors(Some(value), uncast).any(|node| program.has_unknown_bound(node.peeled())) {
            return Vec::new();
        }
        let within = |part: IntRange| IntRange::new(part.low.max(limits.low), part.high.min(limits.high));
        program.ranges_of(value).into_iter().map(within).collect()
    }

    fn is_tested(self, program: &'p Program, parameter: &Ty, other: &Ty) -> bool {
        let mentions = |ty: &Ty| ty.any(&mut |part| part == parameter);
        let is_test = |guard: Guard<'p>| match (TypeTest::of(guard.clone()), guard.test) {
            (Some(TypeTest { subject: Subject::Type(subject), ty, .. }), _) if subject == *parameter => {
                !ty.differs_from(other)
            }
            (Some(TypeTest { subject: Subject::Type(subject), ty, .. }), _) => mentions(&subject) || mentions(&ty),
            (Some(_), _) => true,
            (None, Test::Compare(left, EQ2, right)) => [left, right].into_iter().any(|side| asks_type(side, &mentions)),
            (None, Test::Holds(condition, true)) => asks_type(condition, &mentions),
            (None, Test::Matches { value, holds: true, .. }) => asks_type(value, &mentions),
            _ => false,
        };
        // An `unsafe` trait, or one that is not seen, may promise a layout.
        let may_promise = |bound: unerase_analysis::Bound| {
            bound.def.origin() != "std" && program.item_of(&bound.def).is_none_or(|known| known.node().has(UNSAFE_KW))
        };
        program.guards(self.call.node).into_iter().any(is_test)
            || program.owner(self.call.node).bounds_of(parameter).into_iter().any(may_promise)
    }
}

fn width(range: IntRange) -> i128 {
    range.high.saturating_sub(range.low).min(u64::MAX.into()) + 1
}

/// How many values a fieldless enum, or an `Option` of one, has on every target.
fn count_of_values(program: &Program, ty: &Ty) -> Option<i128> {
    if ty.is_std("Option") {
        return Some(count_of_values(program, ty.argument(0))? + 1);
    }
    let declared = program.item_of(ty.def()?).filter(|item| item.is_own() && item.kind() == ItemKind::Enum)?;
    let is_fieldless = declared.children().all(|variant| variant.fields().next().is_none());
    // Two variants of one name are each other's alternative.
    let is_everywhere = |variant: &Item<'_>| {
        !variant.is_conditional() || declared.children_named(variant.name()).nth(1) == Some(*variant)
    };
    declared.children().filter(is_everywhere).count().try_into().ok().filter(|count| is_fieldless && *count > 0)
}

/// Whether it is a question about the type itself, and not only about its size.
fn asks_type(node: Node<'_>, mentions: &impl Fn(&Ty) -> bool) -> bool {
    let node = node.origin();
    let is_about_layout =
        node.calls().any(|call| call.foreign_name().starts_with("size_of") || call.foreign_name() == "align_of");
    let mut segments = node.descendants().filter(|part| matches!(part.kind(), PATH_SEGMENT | PATH_TYPE));
    !is_about_layout && segments.any(|segment| mentions(segment.ty()))
}

fn without_wrappers(ty: &Ty) -> &Ty {
    if ty.is_std("ManuallyDrop") || ty.is_std("MaybeUninit") { without_wrappers(ty.argument(0)) } else { ty }
}

/// Each variant of a fieldless enum, with its discriminant as an integer of the given type.
pub(super) fn variants<'p>(program: &'p Program, integer: Primitive, ty: &Ty) -> Option<Vec<(Item<'p>, i128)>> {
    let (limits, mut variants) = (integer.range()?, program.discriminants(program.item_of(ty.def()?)?)?);
    let span = limits.high.saturating_sub(limits.low).saturating_add(1);
    for (_, value) in variants.iter_mut().filter(|(_, value)| !limits.contains(IntRange::exactly(*value))) {
        *value = (*value - limits.low).rem_euclid(span) + limits.low;
    }
    Some(variants)
}

/// In order, if the type does not allow every value.
fn valid_values(program: &Program, integer: Primitive, ty: &Ty) -> Option<Vec<IntRange>> {
    match ty.primitive() {
        Some(Primitive::Bool) => Some(vec![IntRange::new(0, 1)]),
        Some(Primitive::Char) => Some(vec![IntRange::new(0, 0xD7FF), IntRange::new(0xE000, 0x10_FFFF)]),
        _ => {
            let mut values: Vec<i128> = variants(program, integer, ty)?.into_iter().map(|(_, value)| value).collect();
            values.sort_unstable();
            Some(values.into_iter().map(IntRange::exactly).collect())
        }
    }
}

/// A type parameter in one type, and what the other has in its place, if that has nothing to do with it.
fn parameter_against<'t>(source: &'t Ty, target: &'t Ty) -> Option<(&'t Ty, &'t Ty)> {
    let (source, target) = (without_wrappers(source), without_wrappers(target));
    match (source, target) {
        (_, Ty::Parameter(_)) | (Ty::Parameter(_), _) => {
            let (parameter, other) =
                if matches!(target, Ty::Parameter(_)) { (target, source) } else { (source, target) };
            let is_related = other.any(&mut |part| part == parameter || part.is_unknown());
            (!is_related).then_some((parameter, other))
        }
        (Ty::Named(from, left), Ty::Named(to, right))
            if from == to && from.origin() == "std" && from.name() != "PhantomData" =>
        {
            left.iter().zip(right.iter()).find_map(|(left, right)| parameter_against(left, right))
        }
        (
            Ty::Slice(from) | Ty::Array(from, _) | Ty::Ref(_, from),
            Ty::Slice(to) | Ty::Array(to, _) | Ty::Ref(_, to),
        ) => parameter_against(from, to),
        _ => None,
    }
}

fn elements_differ(program: &Program, source: &Ty, target: &Ty) -> bool {
    let differ = |from: &Ty, to: &Ty| without_wrappers(from).likely_differs_from(without_wrappers(to));
    match (source, target) {
        _ if source.is_std("Option") && target.is_std("Option") => {
            elements_differ(program, source.argument(0), target.argument(0))
        }
        (Ty::Named(from, left), Ty::Named(to, right)) if from == to && from.origin() == "std" => {
            OWNING_COLLECTIONS.contains(&from.name())
                && left.iter().zip(right.iter()).any(|(from, to)| differ(from, to))
        }
        (Ty::Slice(from), Ty::Slice(to)) | (Ty::Array(from, _), Ty::Array(to, _)) if differ(from, to) => {
            let (from, to) = (representation(program, from), representation(program, to));
            let is_unspecified = |ty: &Ty| {
                ty.def().and_then(|def| program.item_of(def)).is_some_and(|item| item.is_own() && !has_repr(item, ""))
            };
            let changes_length =
                matches!(source, Ty::Slice(_)) && size(from).zip(size(to)).is_some_and(|(from, to)| from != to);
            let narrows = from.integer().is_some_and(|integer| valid_values(program, integer, to).is_some());
            differ(from, to) && (changes_length || narrows || is_unspecified(from) || is_unspecified(to))
        }
        _ => false,
    }
}

fn has_repr(item: Item<'_>, name: &str) -> bool {
    item.node().attributes_named("repr").any(|repr| name.is_empty() || repr.entry(name).is_some())
}

/// What a `#[repr(transparent)]` type holds.
fn representation<'t>(program: &'t Program, ty: &'t Ty) -> &'t Ty {
    let inner = |ty: &&'t Ty| {
        let item = program.item_of(ty.def()?).filter(|item| has_repr(*item, "transparent"))?;
        item.fields().map(Item::ty).find(|field| !field.is_std("PhantomData"))
    };
    std::iter::successors(Some(without_wrappers(ty)), inner).take(8).last().unwrap_or(ty)
}

/// The bits of a number that has the same width on every target.
pub(super) fn size(ty: &Ty) -> Option<u32> {
    match ty.primitive()? {
        Primitive::F32 => Some(32),
        Primitive::F64 => Some(64),
        integer => integer.bits().filter(|_| !integer.is_pointer_sized()),
    }
}
