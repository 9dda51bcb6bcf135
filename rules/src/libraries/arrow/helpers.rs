//! The program's own functions that cast an array which they are given. A call of one is a cast too.

use super::LIBRARY;
use super::cast::{Cast, Spelling};
use super::data_type::{is_about_data_types, tested_nodes, variant};
use super::names::ROW_METHODS;
use super::target::Target;
use crate::patterns::fate::Fate;
use rustc_hash::FxHashMap;
use std::sync::OnceLock;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Guard, Item, ItemId, ItemKind, Node, Place, Program, Test, Ty};

/// Longer chains of helpers are not followed.
const DEPTH: usize = 2;
/// No more of a helper's casts are looked at.
const CASTS: usize = 16;

pub(super) struct Helpers<'p> {
    program: &'p Program,
    /// What each does to its parameters, for each depth to which its own calls are followed.
    candidates: FxHashMap<ItemId, [OnceLock<Vec<Cast<'p>>>; DEPTH]>,
}

impl<'p> Helpers<'p> {
    /// `casting` are the items that hold the name of a cast.
    pub fn among(program: &'p Program, casting: &[Item<'p>]) -> Helpers<'p> {
        let helpers = casting.iter().filter(|item| takes_an_array(**item));
        Helpers { program, candidates: helpers.map(|item| (item.id(), Default::default())).collect() }
    }

    pub fn names(&self) -> impl Iterator<Item = &'p str> {
        self.candidates.keys().map(|id| self.program.item(*id).name())
    }

    /// The casts of a body that come after it first names a data type, in order.
    pub fn tested_casts_in(&self, body: Node<'p>) -> Vec<Cast<'p>> {
        let is_test =
            |node: &Node<'p>| variant(*node).is_some() || node.kind() == METHOD_CALL_EXPR && node.name() == "data_type";
        self.casts_among(body.descendants().skip_while(|node| !is_test(node)), DEPTH)
    }

    fn casts_among(&self, nodes: impl Iterator<Item = Node<'p>>, depth: usize) -> Vec<Cast<'p>> {
        let mut casts = Vec::new();
        for node in nodes.filter(|node| matches!(node.kind(), CALL_EXPR | METHOD_CALL_EXPR | MACRO_EXPR)) {
            match Cast::of(self.program, node) {
                Some(cast) => casts.push(cast),
                None => casts.extend(node.call().and_then(|call| self.through(call, depth)).into_iter().flatten()),
            }
        }
        casts
    }

    fn through(&self, call: Call<'p>, depth: usize) -> Option<Vec<Cast<'p>>> {
        let (program, id, depth) = (self.program, call.def()?.item()?, depth.checked_sub(1)?);
        let (memo, helper) = (&self.candidates.get(&id)?[depth], program.item(id));
        let body = helper.body()?;
        let inner = Some(memo.get_or_init(|| self.sure_casts(body, depth))).filter(|casts| !casts.is_empty())?;
        let parameters = body.parameters().map(|parameter| parameter.pattern().unwrap_or(parameter).local());
        let inputs: Vec<_> = parameters.zip(call.inputs()).filter_map(|(local, input)| Some((local?, input))).collect();
        let bindings: Vec<_> = inputs.iter().map(|(local, input)| (*local, program.place(*input))).collect();
        let at_call = |cast: &Cast<'p>| {
            let (array, target) = (cast.array.as_ref()?, chosen_by(call, helper, cast.target.clone()));
            let (_, operand) = inputs.iter().find(|(local, _)| array.locals().first() == Some(local))?;
            Some(Cast {
                node: call.node,
                span: call.name_span(),
                operand: *operand,
                array: Some(array.substitute(&bindings)?),
                kinds: target.kinds()?,
                target,
                spelling: Spelling::Helper {
                    inner: cast.span,
                    fate: cast.fate(program),
                    is_of_a_part: !matches!(array, Place::Local(_)),
                },
            })
        };
        Some(inner.iter().filter_map(at_call).collect())
    }

    /// The casts that a helper makes of its parameters, whatever their types.
    fn sure_casts(&self, body: Node<'p>, depth: usize) -> Vec<Cast<'p>> {
        let program = self.program;
        // A function that tells data types apart is no plain cast, so what it calls need not be read.
        let dispatches = body
            .descendants_of(MATCH_ARM)
            .filter_map(Node::pattern)
            .any(|it| it.descendants().any(|it| variant(it).is_some()));
        let all = self.casts_among(body.descendants(), if dispatches { 0 } else { depth });
        let is_sure = |cast: &&Cast<'p>| {
            let root = cast
                .array
                .as_ref()
                .filter(|array| array.is_repeatable_in(program))
                .and_then(|it| it.locals().first().copied());
            let mut on_array = all.iter().filter(|other| other.array == cast.array);
            root.is_some_and(|root| root.parameter().is_some() && root.changes().next().is_none())
                && on_array.next().is_some_and(|first| first.node == cast.node)
                && on_array.all(|other| other.kinds == cast.kinds)
                && cast.fate(program) != Fate::Expected
                && program.guards(cast.node).iter().all(says_nothing_of_types)
        };
        all.iter().take(CASTS).filter(is_sure).cloned().collect()
    }
}

fn takes_an_array(item: Item<'_>) -> bool {
    let is_array = |ty: &Ty| {
        ty.is_dyn_any() || ty.is(LIBRARY, "RecordBatch") || ty.dyn_trait().is_some_and(|it| it.def.is(LIBRARY, "Array"))
    };
    item.kind() == ItemKind::Function
        && item.container().is_none_or(|container| container.kind() == ItemKind::Impl)
        && item.signature().parameters.iter().any(|parameter| parameter.any(&mut { is_array }))
        && *item.ty() != Ty::BOOL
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
    let is_size = |call: Call<'_>| ROW_METHODS.contains(&call.name());
    let is_try = matches!(guard.test, Test::Holds(node, _) if node.kind() == TRY_EXPR);
    !is_about_data_types(guard) && (is_try || tested_nodes(guard).any(|node| node.calls().any(is_size)))
}
