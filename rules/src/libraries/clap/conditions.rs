//! Whether code runs for every caller or element, or may be kept from some by a test that the analysis cannot follow.

use super::reads::is_read;
use rustc_hash::FxHashMap;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{ItemKind, Node, Program};

/// For each function, closure or loop, where the first exit starts that only some runs take.
#[derive(Default)]
pub(super) struct Exits<'a>(FxHashMap<Node<'a>, u32>);

impl<'a> Exits<'a> {
    /// Whether nothing but the command line decides if a run of `scope` reaches `node`.
    pub fn always_reach(&mut self, program: &Program, node: Node<'a>, scope: Node<'a>) -> bool {
        let first_exit = *self.0.entry(scope).or_insert_with(|| {
            let is_exit = |node: &Node<'_>| match node.kind() {
                TRY_EXPR => node.expression().is_some_and(|value| value.ty().is_std("Option") && !is_neutral(value, 4)),
                RETURN_EXPR | CONTINUE_EXPR | BREAK_EXPR | MACRO_EXPR | CALL_EXPR => {
                    node.diverges() && !is_unguarded(program, *node, scope)
                }
                _ => false,
            };
            scope.descendants().find(is_exit).map_or(u32::MAX, |exit| exit.span().end)
        });
        node.span().start < first_exit && is_unguarded(program, node, scope)
    }
}

fn is_unguarded(program: &Program, node: Node<'_>, scope: Node<'_>) -> bool {
    node.ancestors().take_while(|outer| *outer != scope).all(|outer| {
        let condition = match outer.kind() {
            IF_EXPR | WHILE_EXPR | MATCH_EXPR | LET_STMT => outer.expression(),
            FOR_EXPR => outer.expression().filter(|list| !is_fixed(program, *list)),
            BIN_EXPR if matches!(outer.operator(), Some(AMP2 | PIPE2)) => outer.expression(),
            CLOSURE_EXPR => match outer.passed_to().and_then(|(call, _)| call.receiver()) {
                Some(receiver) => Some(receiver).filter(|list| !is_fixed(program, *list)),
                None => return false,
            },
            _ => None,
        };
        let mut guards = outer.arms().filter_map(Node::guard).chain(condition);
        guards.all(|condition| condition.contains(node) || is_neutral(condition, 4))
    })
}

/// Whether a condition depends on nothing but reads that panic for a wrong id.
fn is_neutral(node: Node<'_>, depth: u32) -> bool {
    match node.call() {
        Some(call) if is_read(call.name()) => !call.name().starts_with("try_"),
        Some(call) if call.def().is_none_or(|def| def.origin() != "std") => false,
        _ if matches!(node.kind(), PATH_EXPR | IDENT) => match node.local() {
            Some(local) => depth > 0 && local.value().is_some_and(|value| is_neutral(value, depth - 1)),
            None => node.def().is_some_and(|def| !def.is_own() || node.ty().is_text()),
        },
        _ => node.children().all(|child| is_neutral(child, depth)),
    }
}

/// Whether an expression is surely all that it may be: an id or a list of ids, with no choice or filter.
pub(super) fn is_fixed(program: &Program, node: Node<'_>) -> bool {
    let node = node.origin().without_borrows();
    match node.kind() {
        LITERAL => true,
        ARRAY_EXPR | TUPLE_EXPR => true,
        MACRO_EXPR => node.is_std_macro(&["vec", "concat"]),
        PATH_EXPR => match node.local() {
            Some(local) if local.value().is_some() => local.value().is_some_and(|value| is_fixed(program, value)),
            Some(local) => local.parameter().is_some_and(|(owner, _)| owner.kind() == FN) && local.ty().is_text(),
            None => node.def().and_then(|def| program.item_of(def)).is_some_and(|item| {
                matches!(item.kind(), ItemKind::Const | ItemKind::Static) && !item.is_conditional()
            }),
        },
        METHOD_CALL_EXPR => {
            matches!(node.name(), "iter" | "into_iter" | "copied" | "cloned" | "into" | "to_vec" | "enumerate")
                && node.expression().is_some_and(|receiver| is_fixed(program, receiver))
        }
        _ => false,
    }
}

/// The loop or closure in which `key` is each element of a fixed list in turn.
pub(super) fn loop_over_fixed_list<'a>(program: &Program, key: Node<'a>) -> Option<Node<'a>> {
    let declaration = key.without_borrows().local()?.declaration;
    let binder =
        declaration.ancestors().find(|outer| !matches!(outer.kind(), REF_PAT | TUPLE_PAT | PARAM | PARAM_LIST))?;
    let list = match binder.kind() {
        FOR_EXPR => binder.expression()?,
        CLOSURE_EXPR => binder.passed_to()?.0.receiver()?,
        _ => return None,
    };
    is_fixed(program, list).then_some(binder)
}
