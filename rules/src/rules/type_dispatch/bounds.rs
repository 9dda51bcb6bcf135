//! The types that a generic function is called with, and the generic callers that need its new bound too.

use super::rewrite::Rewrite;
use crate::Blocked;
use crate::fixing::layout;
use crate::fixing::moving::{branch, calls_to_change};
use crate::patterns::round_trip::bound_local;
use crate::patterns::wording::location;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Name, Node, Span, Ty};

#[derive(Default)]
pub(super) struct Uses<'p> {
    /// The function itself first, each with the parameter that it passes on.
    pub generic: Vec<(Item<'p>, Name)>,
    pub concrete: Vec<(Ty, Span)>,
}

impl<'p> Uses<'p> {
    pub fn of(function: Item<'p>, parameter: &Name) -> Result<Uses<'p>, Blocked> {
        let program = function.program();
        let mut uses = Uses { generic: vec![(function, parameter.clone())], concrete: Vec::new() };
        let mut searched = 0;
        while let Some((callee, parameter)) = uses.generic.get(searched).cloned() {
            let position = callee.signature().generics.iter().position(|name| *name == parameter);
            for call in calls_to_change(callee)? {
                let of_impl = || call.substitution().iter().find(|(name, _)| *name == parameter).map(|(_, ty)| ty);
                match position.map(|position| call.type_argument(position)).or_else(of_impl).unwrap_or(&Ty::Unknown) {
                    Ty::Parameter(name) => {
                        let caller = (program.owner(call.node), name.clone());
                        if !uses.generic.contains(&caller) {
                            uses.generic.push(caller);
                        }
                    }
                    ty if ty.is_fully_known() && !ty.is_generic() => uses.concrete.push((ty.clone(), call.node.span())),
                    _ => return Err(format!("the type at {} is not known", location(program, call.node.span())).into()),
                }
            }
            searched += 1;
        }
        Ok(uses)
    }
}

/// Where the bounds of a parameter are written: in the `where` clause if it has some there, else in the list.
pub(super) fn holder<'p>(function: Node<'p>, parameter: &str) -> Option<Node<'p>> {
    let predicates = function.child(WHERE_CLAUSE).into_iter().flat_map(Node::children);
    let mut predicates = predicates.filter(|it| it.written_type().is_some_and(|ty| ty.text() == parameter));
    predicates.next().or_else(|| declaration(function, parameter))
}

pub(super) fn declaration<'p>(function: Node<'p>, parameter: &str) -> Option<Node<'p>> {
    function.child(GENERIC_PARAM_LIST)?.children_of(TYPE_PARAM).find(|declared| declared.name() == parameter)
}

/// Every bound that is written for a parameter, on the function or its `impl`.
pub(super) fn written<'p>(function: Item<'p>, parameter: &str) -> Vec<Node<'p>> {
    let owners = function.container().into_iter().chain([function]).map(Item::node);
    let mut holders: Vec<Node<'p>> =
        owners.flat_map(|owner| [declaration(owner, parameter), holder(owner, parameter)]).flatten().collect();
    holders.dedup();
    holders.into_iter().flat_map(|holder| holder.children_of(TYPE_BOUND)).collect()
}

/// Whether it is `'static` or `Any`, which `TypeId::of` asks for.
pub(super) fn is_for_type_id(function: Item<'_>, bound: Node<'_>) -> bool {
    let is_any = |ty: Node<'_>| {
        function.resolve_type_name(ty.name()).is_some_and(|def| def.is_std("Any")) || ty.text().ends_with("any::Any")
    };
    bound.text() == "'static" || bound.written_type().is_some_and(is_any)
}

impl<'p> Rewrite<'_, 'p> {
    pub fn add_bound(&mut self, function: Item<'p>, parameter: &Name) -> Result<(), Blocked> {
        let name = branch::name_new_item(&mut self.fix, self.function.module(), &self.trait_name, function)?;
        let Some(holder) = holder(function.node(), parameter) else {
            return self.add_predicate(function.node(), &format!("{parameter}: {name}"));
        };
        let needless = holder.children_of(TYPE_BOUND).find(|bound| is_for_type_id(function, *bound));
        match (
            needless.filter(|_| function == self.function && !self.still_needs_static()),
            holder.children_of(TYPE_BOUND).last(),
        ) {
            (Some(bound), _) => self.patch.replace(bound.span(), name),
            (None, Some(last)) => self.patch.replace(last.span().after(), format!(" + {name}")),
            (None, None) => self.patch.replace(holder.span().after(), format!(": {name}")),
        }
        Ok(())
    }

    /// A parameter of the `impl` gets its bound on the method, so that the other methods still take any type.
    fn add_predicate(&mut self, function: Node<'p>, predicate: &str) -> Result<(), Blocked> {
        let program = self.fix.program;
        let outer = layout::indentation(program, function.span());
        let inner = format!("{outer}{}", layout::indentation_step(program, function.span()));
        if let Some(last) = function.child(WHERE_CLAUSE).and_then(|clause| clause.children_of(WHERE_PRED).last()) {
            let gap = if function.child(WHERE_CLAUSE).is_some_and(|it| it.text().contains('\n')) {
                format!("\n{inner}")
            } else {
                " ".into()
            };
            self.patch.replace(last.span().after(), format!(",{gap}{predicate}"));
            return Ok(());
        }
        let end = function.child(RET_TYPE).or(function.child(PARAM_LIST)).ok_or("the function is incomplete")?.span();
        let rest = &function.file_text()[end.end as usize..];
        let gap = Span { end: end.end + (rest.len() - rest.trim_start().len()) as u32, ..end.after() };
        self.patch.replace(gap, format!("\n{outer}where\n{inner}{predicate},\n{outer}"));
        Ok(())
    }

    /// Whether the rest of the function does anything with the parameter, for which it may have to be `'static`.
    fn still_needs_static(&self) -> bool {
        let Some(block) = self.function.body().and_then(Node::expression) else { return true };
        let gone: Vec<_> = self
            .aliases
            .iter()
            .filter_map(|alias| alias.erased.statement())
            .map(Node::span)
            .chain([self.ladder.span])
            .collect();
        let is_gone = |node: Node<'_>| {
            let anchor = node.child(NAME_REF).unwrap_or(node).span();
            gone.iter().chain(&self.patch.dropped).any(|span| span.contains(anchor))
        };
        let is_for_ladder = |call: Node<'_>| {
            bound_local(call).is_some_and(|id| id.uses().all(|used| self.ladder.span.contains(used.span())))
        };
        block.descendants().filter(|node| !is_gone(*node)).any(|node| {
            let is_generic_call = node.call().is_some_and(|call| {
                call.def().is_none()
                    || call.substitution().iter().any(|(_, ty)| ty.is_generic())
                        && !(call.is_std("TypeId::of") && is_for_ladder(node))
            });
            is_generic_call || node.coerced_to().is_some() || matches!(node.kind(), CAST_EXPR | CLOSURE_EXPR)
        })
    }
}
