//! Passes a value as it is, where it was erased.

use super::Unerasing;
use crate::Blocked;
use crate::fixing::precedence::{self, Precedence};
use crate::patterns::carrier::{Carrier, Supply};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Local, Node};

impl<'p> Unerasing<'p> {
    /// Makes each site give its value, held as `wanted` says.
    pub fn unerase(&mut self, supplies: &[Supply<'p>], wanted: Carrier) -> Result<(), Blocked> {
        for supply in supplies {
            let Some(variable) = supply.variable else {
                self.convert(supply.site, *supply, wanted);
                continue;
            };
            self.unerase_variable(*supply, supplies)?;
            if (supply.held, wanted) != (Carrier::Shared, Carrier::Shared) {
                self.keep_with(supply.site, variable, conversion(supply.held, wanted));
            }
        }
        Ok(())
    }

    /// Gives the variable of `supply` its type, once, if `supplies` are all its uses.
    pub fn unerase_variable(&mut self, supply: Supply<'p>, supplies: &[Supply<'p>]) -> Result<(), Blocked> {
        let Some(local) = supply.variable.and_then(Node::local).filter(|local| !self.settled.contains(local)) else {
            return Ok(());
        };
        if !Unerasing::are_all_uses(local, supplies) {
            return Err(self.blocked(&format!("`{}` is also used as an `Any`", local.name()), local.declaration.span()));
        }
        self.settled.push(local);
        self.remove_annotation(local);
        self.convert(supply.erasing, supply, supply.held);
        Ok(())
    }

    pub fn are_all_uses(local: Local<'p>, supplies: &[Supply<'p>]) -> bool {
        supplies.iter().filter(|supply| supply.variable.and_then(Node::local) == Some(local)).count()
            == local.uses().len()
    }

    pub fn remove_annotation(&mut self, local: Local<'p>) {
        let Some((statement, written)) = local.statement().and_then(|it| Some((it, it.written_type()?))) else {
            return;
        };
        self.retire(self.program.owner(statement), written);
        self.patch.remove_annotation(statement);
    }

    fn convert(&mut self, outer: Node<'p>, supply: Supply<'p>, wanted: Carrier) {
        let cast = supply.erasing.peeled();
        if let Some(written) = cast.written_type().filter(|_| cast.kind() == CAST_EXPR) {
            self.retire(self.program.owner(cast), written);
        }
        let lent = supply.kept.expression().filter(|_| supply.kept.kind() == REF_EXPR && supply.held == Carrier::Ref);
        match (lent, wanted) {
            (Some(value), Carrier::Value) => self.keep_with(outer, value, ""),
            (_, Carrier::Value) if supply.is_in_box => self.keep_with(outer, supply.kept, "*"),
            _ => self.keep_with(outer, supply.kept, conversion(supply.held, wanted)),
        }
    }

    /// Leaves `prefix` and `inner` in place of `outer`.
    pub fn keep_with(&mut self, outer: Node<'_>, inner: Node<'_>, prefix: &str) {
        let has_own = |inner: Node<'_>| inner.kind() == PAREN_EXPR && prefix.is_empty() && !inner.text().contains('/');
        let inner = if has_own(inner) { inner.expression().unwrap_or(inner) } else { inner };
        let is_loose = !prefix.is_empty() && precedence::of(inner) < Precedence::Prefix;
        let (open, close) = if is_loose { ("(", ")") } else { ("", "") };
        for (span, text) in [
            (outer.span().until(inner.span()), format!("{prefix}{open}")),
            (inner.span().after().to(outer.span()), close.into()),
        ] {
            if self.program.text(span) != text {
                self.patch.replace(span, text);
            }
        }
    }
}

/// What to write before a value that is held in one way, for a place that wants it in another.
fn conversion(held: Carrier, wanted: Carrier) -> &'static str {
    match (held, wanted) {
        (Carrier::Value | Carrier::Shared, Carrier::Ref | Carrier::Mut) => wanted.sigil(),
        (Carrier::Ref | Carrier::Mut | Carrier::Shared, Carrier::Value) => "*",
        _ => "",
    }
}
