//! Replaces an unsafe operation, and takes away the `unsafe` that this makes needless.

use super::precedence::{self, Precedence};
use super::{FixBuilder, layout};
use crate::Blocked;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, ItemKind, Node, Program, Ty, comments};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    No,
    Unsure,
    Yes,
}

impl<'p> FixBuilder<'p> {
    /// Puts safe code in place of `node`. `kept` is the part of `node` that the new text repeats.
    pub fn replace_unsafe(
        &mut self,
        (node, kept): (Node<'p>, Node<'p>),
        text: String,
        precedence: Precedence,
    ) -> Result<(), Blocked> {
        let Some(block) = around(kept).or_else(|| around(node)) else {
            self.replace_expression(node, text, precedence);
            return Ok(());
        };
        if node.contains(block) {
            let is_needed = kept.descendants().any(|part| need_of(self.program, part) != Need::No);
            if is_needed || expects_unsafe(self.program, block) {
                return Err("the `unsafe` block has to stay".into());
            }
            self.replace_expression(node, text, precedence);
            return Ok(());
        }
        let others = block.descendants().filter(|other| !node.contains(*other) || kept.contains(*other));
        let is_direct = |other: &Node<'_>| around(*other) == Some(block);
        let need = others.filter(is_direct).map(|other| need_of(self.program, other)).max().unwrap_or(Need::No);
        let (span, new) = precedence::in_place_of(node, text.clone(), precedence);
        // One edit for the whole block, so that two fixes in it are made one after the other.
        let spliced = |outer: Node<'_>| {
            let (before, after) = (outer.span().until(span), span.after().to(outer.span()));
            format!("{}{new}{}", self.program.text(before), self.program.text(after))
        };
        let has_comments = |node: Node<'_>| comments(node.file_text(), node.span().range()).len();
        let only = block.tail().filter(|tail| block.peeled() != block && has_comments(block) == has_comments(*tail));
        match (need, only) {
            (Need::Unsure, _) => return Err("the rest of the `unsafe` block may or may not need it".into()),
            (Need::Yes, _) => self.replace(block.span(), spliced(block)),
            _ if expects_unsafe(self.program, block) => return Err("an `#[expect]` counts on the `unsafe`".into()),
            (Need::No, Some(tail)) if !block.parent().is_some_and(|parent| is_bare_statement(parent, block)) => {
                let (text, precedence) =
                    if tail.peeled() == node { (text, precedence) } else { (spliced(tail), precedence::of(tail)) };
                let (old, new) = [tail, block].map(|node| layout::indentation(self.program, node.span())).into();
                let text =
                    if text.contains('"') && tail.text().contains('"') { text } else { dedented(&text, old, new) };
                self.replace_expression(block, text, precedence);
            }
            (Need::No, _) if block.text().contains('\n') || block.statements().next().is_some() => {
                self.replace(block.span(), spliced(block).replacen("unsafe", "", 1).trim_start());
            }
            (Need::No, _) => return Err("it would drop a comment".into()),
        }
        Ok(())
    }
}

fn around(node: Node<'_>) -> Option<Node<'_>> {
    node.ancestors().find(|outer| is_unsafe_block(*outer))
}

fn dedented(text: &str, old: &str, new: &str) -> String {
    text.replace(&format!("\n{old}"), &format!("\n{new}"))
}

fn is_unsafe_block(node: Node<'_>) -> bool {
    node.kind() == BLOCK_EXPR && node.has(UNSAFE_KW)
}

/// A block that is a statement needs no semicolon, and another expression does.
fn is_bare_statement(parent: Node<'_>, block: Node<'_>) -> bool {
    let follows = block.file_text()[block.span().end as usize..].trim_start();
    matches!(parent.kind(), EXPR_STMT | MATCH_ARM) && !follows.starts_with([';', ',', '}'])
}

fn expects_unsafe(program: &Program, block: Node<'_>) -> bool {
    let around = program.owner(block).ancestors().map(|item| item.node());
    let mut attributes =
        block.ancestors().chain(around).chain([block]).flat_map(|node| node.attributes_named("expect"));
    attributes.any(|expect| expect.entry("unsafe_code").is_some())
}

fn need_of(program: &Program, node: Node<'_>) -> Need {
    let item = node.def().and_then(|def| program.item_of(def));
    match node.kind() {
        PREFIX_EXPR if node.operator() == Some(STAR) => match node.expression().map(Node::ty) {
            Some(Ty::Pointer(..)) => Need::Yes,
            Some(Ty::Unknown) => Need::Unsure,
            _ => Need::No,
        },
        CALL_EXPR | METHOD_CALL_EXPR => node.call().map_or(Need::Unsure, |call| need_of_call(program, call)),
        PATH_EXPR if item.is_some_and(|item| item.kind() == ItemKind::Static) => Need::Unsure,
        FIELD_EXPR if item.and_then(|field| field.parent()).is_some_and(|owner| owner.node().kind() == UNION) => {
            Need::Unsure
        }
        MACRO_EXPR if !node.def().is_some_and(|def| def.origin() == "std" && def.item().is_some()) => Need::Unsure,
        ASM_EXPR => Need::Yes,
        _ => Need::No,
    }
}

fn need_of_call(program: &Program, call: Call<'_>) -> Need {
    let name = call.name();
    let is_unsafe_in_std = name.contains("unchecked")
        || name.starts_with("transmute")
        || name.starts_with("from_raw")
        || name.starts_with("assume_init");
    match call.def().and_then(|def| program.item_of(def)) {
        Some(item) if item.is_own() && item.node().has(UNSAFE_KW) => Need::Yes,
        Some(item) if item.is_own() => {
            if item.surroundings().any(|outer| outer.kind() == EXTERN_BLOCK) {
                Need::Yes
            } else {
                Need::No
            }
        }
        _ if is_unsafe_in_std && call.is_from("std") => Need::Yes,
        Some(_) if call.inputs().any(|input| matches!(input.ty(), Ty::Pointer(..)) || input.ty().is_std("NonNull")) => {
            Need::Unsure
        }
        Some(_) => Need::No,
        None => Need::Unsure,
    }
}

/// Whether `node` is in an `unsafe fn`, whose caller answers for what it is given.
pub(crate) fn is_in_unsafe_function(node: Node<'_>) -> bool {
    node.ancestors().any(|outer| outer.kind() == FN && outer.has(UNSAFE_KW))
}
