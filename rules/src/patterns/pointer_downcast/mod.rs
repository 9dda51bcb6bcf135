//! A trait object that safe code turns into a concrete type with `unsafe`, and uses.

mod evidence;

pub(crate) use evidence::Evidence;

use crate::context::Context;
use crate::fixing::unsafe_block;
use crate::patterns::skimming::may_spell;
use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Local, Node, Program, Span, Ty, is_pattern};

#[rustfmt::skip]
const UNCHECKED_METHODS: [&str; 5] = [
    "downcast_unchecked", "downcast_ref_unchecked", "downcast_mut_unchecked", "downcast_unchecked_ref",
    "downcast_unchecked_mut",
];

#[derive(Clone, Copy)]
pub(crate) struct PointerDowncast<'p> {
    /// The cast or call that changes the type.
    pub conversion: Node<'p>,
    /// The dereference or call that takes the result for a value.
    pub used: Node<'p>,
    /// The reference, box or pointer that holds the trait object.
    pub object: Node<'p>,
    /// The `dyn Trait`.
    pub erased: &'p Ty,
    pub target: &'p Ty,
}

impl<'p> PointerDowncast<'p> {
    pub fn all(cx: &Context<'p>) -> Vec<(PointerDowncast<'p>, Evidence<'p>)> {
        let words = ["as", "cast", "transmute", "transmute_copy"].into_iter().chain(UNCHECKED_METHODS);
        let mut items = cx.outside_tests(cx.also_mentioning(cx.mentioning(["unsafe"]), words));
        items.retain(|item| cx.options.exhaustive || may_change_pointee(item.text()));
        let judged = |downcast: PointerDowncast<'p>| {
            is_concrete(cx.program, downcast.target).then(|| (downcast, Evidence::of(cx.program, downcast)))
        };
        let found =
            cx.each_body(items, |_, body| body.descendants().filter_map(PointerDowncast::at).filter_map(judged));
        let (promised, mut found): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|(downcast, _)| unsafe_block::is_in_unsafe_function(downcast.used));

        // A call of an `unsafe fn` that only casts its first parameter is a cast itself.
        let helpers: FxHashSet<Item<'p>> = promised
            .into_iter()
            .filter(|(downcast, evidence)| matches!(evidence, Evidence::Missing) && downcast.is_of_first_parameter(cx))
            .map(|(downcast, _)| cx.program.owner(downcast.used))
            .filter(|helper| !UNCHECKED_METHODS.contains(&helper.name()))
            .collect();
        let callers = cx.also_mentioning(cx.mentioning(helpers.iter().map(|helper| helper.name())), ["unsafe"]);
        found.extend(cx.each_body(cx.outside_tests(callers), |_, body| {
            let is_helper = |call: &Call<'p>| {
                call.def().and_then(|def| cx.program.item_of(def)).is_some_and(|item| helpers.contains(&item))
            };
            let calls = body.calls().filter(is_helper).filter(|call| !unsafe_block::is_in_unsafe_function(call.node));
            calls.filter_map(|call| PointerDowncast::whole(call, call.type_argument(0))).filter_map(judged)
        }));
        found
    }

    /// Whether its function takes the object first, and the target as its first type parameter.
    fn is_of_first_parameter(self, cx: &Context<'p>) -> bool {
        let parameter = self.object.without_borrows().local().and_then(Local::parameter);
        let first = cx.program.owner(self.used).signature().generics.first();
        parameter.is_some_and(|(function, position)| function.kind() == FN && position == 0)
            && matches!(self.target, Ty::Parameter(name) if first == Some(name))
    }

    /// A call that is given the object, and gives the value.
    fn whole(call: Call<'p>, target: &'p Ty) -> Option<PointerDowncast<'p>> {
        let (used, object) = (call.node, call.inputs().next()?);
        Some(PointerDowncast { conversion: used, used, object, erased: erased_in(object.ty())?, target })
    }

    fn at(used: Node<'p>) -> Option<PointerDowncast<'p>> {
        if used.operator() == Some(STAR) && used.kind() == PREFIX_EXPR {
            return PointerDowncast::through(used, used.expression()?);
        }
        let (call, input) = used.call().and_then(|call| Some((call, call.inputs().next()?)))?;
        match call.name() {
            name if UNCHECKED_METHODS.contains(&name) => PointerDowncast::whole(call, call.type_argument(0)),
            "transmute" | "transmute_copy" if call.is_from("std") => {
                let is_reference = |ty: &&Ty| matches!(ty, Ty::Ref(..)) || ty.boxed().is_some();
                let thin = Some(used.ty()).map(|ty| if let Ty::Tuple(_) = ty { ty.argument(0) } else { ty });
                let target = thin.filter(is_reference)?.pointee()?;
                if raw_pointee(input.ty()).is_some() {
                    let earlier = PointerDowncast::through(used, input)?;
                    return Some(PointerDowncast { conversion: used, target, ..earlier });
                }
                call.type_argument(0).pointee()?.dyn_trait()?;
                PointerDowncast::whole(call, target)
            }
            "from_raw" | "as_ref" | "as_mut" | "read" if call.is_from("std") => PointerDowncast::through(used, input),
            _ => None,
        }
    }

    /// Follows a raw pointer back to the trait object that it was made from.
    fn through(used: Node<'p>, pointer: Node<'p>) -> Option<PointerDowncast<'p>> {
        let target = raw_pointee(pointer.ty())?;
        let steps: Vec<Node<'p>> =
            std::iter::successors(Some(pointer.peeled()), |node| earlier(*node)).take(16).collect();
        let is_converted =
            |step: &&Node<'p>| raw_pointee(step.ty()).or_else(|| raw_pointee(step.ty().argument(0))) == Some(target);
        let conversion = steps.iter().take_while(is_converted).last()?;
        let holds_object = |step: &&Node<'p>| step.ty().pointee().or(raw_pointee(step.ty())).is_some_and(is_object);
        let first = steps.iter().find(holds_object)?;
        let erased = first.ty().pointee().or(raw_pointee(first.ty()))?;
        // The pointer was made from the concrete type in the first place.
        let object = *steps.last().filter(|last| holds_object(last) || erased_in(last.ty()).is_some())?;
        Some(PointerDowncast { conversion: *conversion, used, object, erased, target })
    }

    pub fn span(self) -> Span {
        let named = self.conversion.call().filter(|call| UNCHECKED_METHODS.contains(&call.name()));
        named.map_or(self.conversion.span(), Call::name_span)
    }
}

fn is_object(ty: &Ty) -> bool {
    ty.dyn_trait().is_some()
}

fn erased_in(ty: &Ty) -> Option<&Ty> {
    std::iter::successors(Some(ty), |ty| ty.pointee()).find(|ty| is_object(ty))
}

fn raw_pointee(ty: &Ty) -> Option<&Ty> {
    match ty {
        Ty::Pointer(_, pointee) => Some(pointee),
        _ => ty.is_std("NonNull").then(|| ty.argument(0)),
    }
}

/// What a raw pointer was made from.
pub(crate) fn earlier(node: Node<'_>) -> Option<Node<'_>> {
    if is_transmute(node) && node.ty().pointee().is_none() {
        return node.arguments().next().map(Node::peeled);
    }
    let is_address = node.is_std_macro(&["addr_of", "addr_of_mut"]);
    if raw_pointee(node.ty()).is_none() && !is_address && !node.ty().is_unknown() && node.ty().integer().is_none() {
        return None;
    }
    let inner = match node.kind() {
        CAST_EXPR => node.expression(),
        PATH_EXPR => node.local()?.value().or_else(|| {
            let statement = node.local()?.declaration.ancestors().find(|outer| {
                !is_pattern(outer.kind()) && !matches!(outer.kind(), RECORD_PAT_FIELD | RECORD_PAT_FIELD_LIST)
            });
            statement.filter(|outer| outer.kind() == LET_STMT)?.expression().and_then(halves)
        }),
        FIELD_EXPR => halves(node.expression()?),
        REF_EXPR => node.expression()?.peeled().expression(),
        MACRO_EXPR if is_address => node.arguments().next()?.peeled().expression(),
        _ => {
            let call = node.call().filter(|call| !call.def().is_some_and(|def| def.is_own()))?;
            #[rustfmt::skip]
            let keeps_address = matches!(
                call.name(),
                "cast" | "cast_mut" | "cast_const" | "into_raw" | "as_ptr" | "from_ref" | "from_mut" | "from"
                    | "new_unchecked"
            );
            call.inputs().next().filter(|_| keeps_address)
        }
    };
    inner.map(Node::peeled)
}

pub(crate) fn is_transmute(node: Node<'_>) -> bool {
    node.call().is_some_and(|call| call.is_std("mem::transmute") || call.is_std("mem::transmute_copy"))
}

/// The `transmute` that made `pair`, which may be the two halves of a wide pointer.
fn halves(pair: Node<'_>) -> Option<Node<'_>> {
    Some(pair.origin()).filter(|origin| is_transmute(*origin))
}

/// Whether the text can make a pointer to one type from a pointer to another.
fn may_change_pointee(text: &str) -> bool {
    let spellings: [&[&str]; 7] =
        [&["*", "const"], &["*", "mut"], &[".", "cast"], &["::", "cast"], &["downcast_"], &["transmute"], &["as", "_"]];
    spellings.iter().any(|pieces| may_spell(text, pieces))
}

/// Whether it is a known type with a size, and more than a way to hold an address.
fn is_concrete(program: &Program, target: &Ty) -> bool {
    let last_field = target.def().and_then(|def| program.item_of(def)).and_then(|item| item.fields().last());
    let is_wrapper = target.boxed().is_none() && target.arguments().iter().any(is_object)
        || last_field.is_some_and(|field| is_object(field.ty()));
    !is_wrapper && !matches!(target, Ty::Unknown | Ty::Dyn(_)) && *target != Ty::unit()
}
