//! Macro calls. Those of `std` are understood; of any other, only what its library's interface says.

use super::{Inference, Target};
use crate::{ItemKind, Literal, MacroRule, Node, Ty, is_expression, is_type};
use ra_ap_parser::SyntaxKind::*;

impl<'t> Inference<'_, 't> {
    pub(super) fn macro_call(&mut self, node: Node<'t>, hint: &Ty) -> Ty {
        let Some(group) = node.child(TOKEN_TREE) else { return Ty::Unknown };
        let def = self.item.resolve_macro(node);
        self.entry(node).target = def.clone().map(Target::plain).unwrap_or_default();
        let declaration = def.as_ref().and_then(|def| self.item.program.item_of(def));
        let in_std = def.as_ref().filter(|def| def.origin() == "std" && def.item().is_some()).map(crate::Def::name);
        let is_list = group.children().all(|child| is_expression(child.kind()) || child.kind() == SEMICOLON);
        match (in_std, group.expression()) {
            (Some("vec"), _) if is_list => {
                let hint = Some(self.table.shallow(hint))
                    .filter(|hint| hint.is_std("Vec"))
                    .map(|hint| hint.argument(0).clone());
                let (element, _) = self.elements(group, &hint.unwrap_or_default());
                return self.std("Vec", [element]);
            }
            (Some("dbg"), Some(only)) if group.children().count() == 1 => return self.infer(only, hint),
            (Some("assert_eq" | "assert_ne" | "debug_assert_eq" | "debug_assert_ne"), _) if is_list => {
                let types = self.formatted(group);
                if let [left, right, ..] = &types[..] {
                    self.compare(left, right);
                }
            }
            (_, Some(value)) if group.has(MATCH_ARM) => {
                let ty = self.infer(value, &Ty::Unknown);
                self.arms(node, &ty, &Ty::Unknown);
                group.expressions().skip(1).for_each(|message| _ = self.check(message, &Ty::Unknown));
            }
            (Some(_), _) if is_list => _ = self.formatted(group),
            _ => match declaration.filter(|item| !item.is_own()).zip(group.children().next()) {
                Some((item, written)) if item.signature().generics.len() == 1 => {
                    let argument = self.lower(written);
                    return item.ty().substitute(&[(item.signature().generics[0].clone(), argument)]);
                }
                _ => self.own_syntax(group),
            },
        }
        self.after_macro_call(node, declaration);
        match declaration {
            Some(item) if item.has_only_macro_rules_that(MacroRule::leaves) => Ty::Never,
            Some(item) if item.kind() == ItemKind::MacroRules => Ty::Unknown,
            Some(item) => item.ty().clone(),
            None => Ty::Unknown,
        }
    }

    /// Arguments that are only borrowed and printed, which constrains none of them.
    fn formatted(&mut self, group: Node<'t>) -> Vec<Ty> {
        self.format_captures(group);
        group.expressions().map(|argument| self.infer(argument, &Ty::Unknown)).collect()
    }

    /// Arguments that the macro may do anything with.
    pub(super) fn opaque(&mut self, group: Node<'t>) {
        self.format_captures(group);
        for child in group.children() {
            match child.kind() {
                TOKEN_TREE => self.opaque(child),
                IDENT | SELF_KW => {
                    let ty = self.use_local(child, child.text()).unwrap_or_default();
                    self.table.taint(&ty);
                }
                kind if is_type(kind) => _ = self.lower(child),
                kind if is_expression(kind) => {
                    // It may have put its arguments in a closure.
                    self.returning(&Ty::Unknown, |this| this.check(child, &Ty::Unknown));
                }
                _ => {}
            }
        }
    }

    /// `{name}` and `{:name$}` in a format string use a local.
    fn format_captures(&mut self, group: Node<'t>) {
        for literal in group.children_of(LITERAL).filter(|literal| literal.text().contains('{')) {
            let Some(Literal::String(text)) = literal.literal() else { continue };
            for placeholder in
                text.replace("{{", "").split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0))
            {
                let (name, format) = placeholder.split_once(':').unwrap_or((placeholder, ""));
                self.use_local(literal, name.trim());
                for width in format.split_inclusive('$').filter_map(|part| part.strip_suffix('$')) {
                    let name = width
                        .rsplit(|letter: char| !letter.is_alphanumeric() && letter != '_')
                        .next()
                        .unwrap_or_default();
                    let ty = self.use_local(literal, name.trim_start_matches('0')).unwrap_or_default();
                    self.table.unify(&ty, &Ty::USIZE);
                }
            }
        }
    }
}
