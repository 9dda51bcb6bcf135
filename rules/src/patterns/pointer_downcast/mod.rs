//! A trait object that safe code turns into a concrete type with `unsafe`, and uses.

mod evidence;

pub(crate) use evidence::Evidence;

use crate::context::Context;
use crate::fixing::unsafe_block;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Node, Program, Span, Ty};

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
        cx.each_body(cx.outside_tests(cx.also_mentioning(cx.mentioning(["unsafe"]), words)), |_, body| {
            body.descendants()
                .filter_map(PointerDowncast::at)
                .filter(|downcast| !unsafe_block::is_in_unsafe_function(downcast.used))
                .filter(|downcast| is_concrete(cx.program, downcast.target))
                .map(|downcast| (downcast, Evidence::of(cx.program, downcast)))
        })
    }

    fn at(used: Node<'p>) -> Option<PointerDowncast<'p>> {
        if used.operator() == Some(STAR) && used.kind() == PREFIX_EXPR {
            return PointerDowncast::through(used, used.expression()?);
        }
        let (call, input) = used.call().and_then(|call| Some((call, call.inputs().next()?)))?;
        let whole = |object: Node<'p>, target| {
            let erased = erased_in(object.ty())?;
            Some(PointerDowncast { conversion: used, used, object, erased, target })
        };
        match call.name() {
            name if UNCHECKED_METHODS.contains(&name) => whole(input, call.type_argument(0)),
            "transmute" | "transmute_copy" if call.is_from("std") => {
                let is_reference = |ty: &&Ty| matches!(ty, Ty::Ref(..)) || ty.boxed().is_some();
                let thin = Some(used.ty()).map(|ty| if let Ty::Tuple(_) = ty { ty.argument(0) } else { ty });
                call.type_argument(0).pointee()?.dyn_trait()?;
                whole(input, thin.filter(is_reference)?.pointee()?)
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
        let conversion = steps.iter().take_while(|step| raw_pointee(step.ty()) == Some(target)).last()?;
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
    let is_address = node.is_std_macro(&["addr_of", "addr_of_mut"]);
    if raw_pointee(node.ty()).is_none() && !is_address && !node.ty().is_unknown() && node.ty().integer().is_none() {
        return None;
    }
    let inner = match node.kind() {
        CAST_EXPR => node.expression(),
        PATH_EXPR => node.local()?.value(),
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

/// Whether it is a known type with a size, and more than a way to hold an address.
fn is_concrete(program: &Program, target: &Ty) -> bool {
    let last_field = target.def().and_then(|def| program.item_of(def)).and_then(|item| item.fields().last());
    let is_wrapper = target.boxed().is_none() && target.arguments().iter().any(is_object)
        || last_field.is_some_and(|field| is_object(field.ty()));
    !is_wrapper && !matches!(target, Ty::Unknown | Ty::Dyn(_)) && *target != Ty::unit()
}
