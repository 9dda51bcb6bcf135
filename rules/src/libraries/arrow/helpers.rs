//! The program's own functions that cast an array which they are given. A call of one is a cast too.

use super::LIBRARY;
use super::cast::{Cast, Spelling};
use super::data_type::{is_about_data_types, tested_nodes};
use super::target::Target;
use crate::patterns::fate::Fate;
use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::TRY_EXPR;
use unerase_analysis::{Call, Guard, Item, ItemId, ItemKind, Node, Program, Test, Ty};

/// Longer chains of helpers are not followed.
const DEPTH: u32 = 2;

pub(super) struct Helpers<'p> {
    program: &'p Program,
    candidates: FxHashSet<ItemId>,
}

impl<'p> Helpers<'p> {
    /// `casting` are the items that hold the name of a cast.
    pub fn among(program: &'p Program, casting: &[Item<'p>]) -> Helpers<'p> {
        let candidates = casting.iter().filter(|item| takes_an_array(**item)).map(|item| item.id()).collect();
        Helpers { program, candidates }
    }

    pub fn names(&self) -> impl Iterator<Item = &'p str> {
        self.candidates.iter().map(|id| self.program.item(*id).name())
    }

    /// Every cast at or below `node`, in order.
    pub fn casts_in(&self, node: Node<'p>) -> Vec<Cast<'p>> {
        self.casts_within(node, DEPTH)
    }

    fn casts_within(&self, node: Node<'p>, depth: u32) -> Vec<Cast<'p>> {
        let mut casts = Vec::new();
        for node in node.descendants() {
            match Cast::of(self.program, node) {
                Some(cast) => casts.push(cast),
                None => casts.extend(node.call().and_then(|call| self.through(call, depth)).into_iter().flatten()),
            }
        }
        casts
    }

    fn through(&self, call: Call<'p>, depth: u32) -> Option<Vec<Cast<'p>>> {
        let program = self.program;
        let helper = program.item(call.def()?.item().filter(|id| self.candidates.contains(id))?);
        let (depth, body) = (depth.checked_sub(1)?, helper.body()?);
        let parameters = body.parameters().map(|parameter| parameter.pattern().unwrap_or(parameter).local());
        let inputs: Vec<_> = parameters.zip(call.inputs()).filter_map(|(local, input)| Some((local?, input))).collect();
        let bindings: Vec<_> = inputs.iter().map(|(local, input)| (*local, program.place(*input))).collect();
        let inner = self.casts_within(body, depth);
        let at_call = |cast: &Cast<'p>| {
            let array = cast.array.as_ref().filter(|array| array.is_repeatable())?;
            let root = *array.locals().first().filter(|root| root.changes().next().is_none())?;
            let (_, operand) = inputs.iter().find(|(local, _)| *local == root)?;
            let mut on_array = inner.iter().filter(|other| other.array == cast.array);
            let is_only_cast = on_array.next()?.node == cast.node && on_array.all(|other| other.kinds == cast.kinds);
            if !is_only_cast || !program.guards(cast.node).iter().all(says_nothing_of_types) {
                return None;
            }
            let target = chosen_by(call, helper, cast.target.clone());
            let fate = Some(cast.fate(program)).filter(|fate| *fate != Fate::Expected && *helper.ty() != Ty::BOOL)?;
            Some(Cast {
                node: call.node,
                span: call.name_span(),
                operand: *operand,
                array: Some(array.substitute(&bindings)?),
                kinds: target.kinds()?,
                target,
                spelling: Spelling::Helper { inner: cast.span, fate },
            })
        };
        Some(inner.iter().take(16).filter_map(at_call).collect())
    }
}

fn takes_an_array(item: Item<'_>) -> bool {
    let is_array = |ty: &Ty| {
        ty.is_dyn_any() || ty.is(LIBRARY, "RecordBatch") || ty.dyn_trait().is_some_and(|it| it.def.is(LIBRARY, "Array"))
    };
    item.kind() == ItemKind::Function
        && item.container().is_none_or(|container| container.kind() == ItemKind::Impl)
        && item.signature().parameters.iter().any(|parameter| parameter.any(&mut { is_array }))
}

/// `target` with the type that `call` gives to its parameter.
fn chosen_by(call: Call<'_>, helper: Item<'_>, target: Target) -> Target {
    let Some(parameter) = target.parameter.clone() else { return target };
    let position = helper.signature().generics.iter().position(|name| *name == parameter);
    let written = position.and_then(|position| call.callee.generic_arguments().nth(position));
    let chosen = call.substitution().iter().find(|(name, _)| *name == parameter);
    target.holding(chosen.map(|(_, ty)| Target::of(ty, written)).unwrap_or_default())
}

/// Whether arrays of every type get past this guard: it is a `?`, or a test of lengths or nulls.
fn says_nothing_of_types(guard: &Guard<'_>) -> bool {
    let is_size = |call: Call<'_>| matches!(call.name(), "len" | "is_empty" | "is_null" | "is_valid" | "null_count");
    let is_try = matches!(guard.test, Test::Holds(node, _) if node.kind() == TRY_EXPR);
    !is_about_data_types(guard) && (is_try || tested_nodes(guard).any(|node| node.calls().any(is_size)))
}
