//! What an erased value holds, where the code that erased it can be seen.

use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Constant, ItemKind, Local, Node, Program, Ty};

/// A place where a concrete type is thrown away.
pub(crate) struct Erasure<'p> {
    /// The pointer that is coerced, such as `Box::new(1)` or `&text`.
    pub node: Node<'p>,
    pub ty: Ty,
}

/// The most expressions that one value is traced through.
const FUEL: u32 = 64;

/// Every erasure that `value`, a pointer to a trait object, can come from. `None` if any source is unknown.
pub(crate) fn erasures<'p>(program: &'p Program, value: Node<'p>) -> Option<Vec<Erasure<'p>>> {
    let mut trace = Trace { program, fuel: FUEL, found: Vec::new() };
    trace.value(value)?;
    Some(trace.found).filter(|found| !found.is_empty())
}

struct Trace<'p> {
    program: &'p Program,
    fuel: u32,
    found: Vec<Erasure<'p>>,
}

impl<'p> Trace<'p> {
    fn value(&mut self, node: Node<'p>) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        let node = node.peeled();
        let is_coerced = node.coerced_to().and_then(Ty::pointee).is_some_and(|target| matches!(target, Ty::Dyn(_)));
        if let Some(ty) = node.ty().pointee().filter(|ty| is_coerced && !matches!(ty, Ty::Dyn(_))) {
            self.found.push(Erasure { node, ty: ty.clone() });
            return Some(());
        }
        match node.kind() {
            REF_EXPR | CAST_EXPR => self.value(node.expression()?),
            PREFIX_EXPR if node.operator() == Some(STAR) && node.expression()?.ty().pointee().is_some() => {
                self.value(node.expression()?)
            }
            PATH_EXPR => self.local(node.local()?),
            FIELD_EXPR | INDEX_EXPR => self.value(self.part(node)?),
            CALL_EXPR | METHOD_CALL_EXPR => self.call(node.call()?),
            IF_EXPR | MATCH_EXPR | BLOCK_EXPR if node.branch_values() != [node] => self.all(node.branch_values()),
            _ => None,
        }
    }

    fn all(&mut self, nodes: Vec<Node<'p>>) -> Option<()> {
        nodes.into_iter().filter(|node| !node.diverges()).try_for_each(|node| self.value(node))
    }

    fn local(&mut self, local: Local<'p>) -> Option<()> {
        let assigned = |change: Node<'p>| {
            change
                .parent()
                .filter(|parent| parent.operator() == Some(EQ) && change.kind() == PATH_EXPR)?
                .expressions()
                .nth(1)
        };
        let mut values: Vec<Node<'p>> = local.changes().map(assigned).collect::<Option<_>>()?;
        values.extend(local.statement()?.expression());
        self.all(values)
    }

    /// The initialiser of a field or element of a literal that never changes.
    fn part(&self, access: Node<'p>) -> Option<Node<'p>> {
        let whole = access.expression()?.origin();
        let position = || match access.expressions().nth(1).map(|index| self.program.constant(index)) {
            Some(Some(Constant::Integer(position))) => usize::try_from(position).ok(),
            Some(_) => None,
            None => access.name().parse().ok(),
        };
        match whole.kind() {
            RECORD_EXPR => whole
                .field_initializers()
                .find(|field| field.def().is_some() && field.def() == access.def())?
                .expression(),
            TUPLE_EXPR | ARRAY_EXPR if !whole.has(SEMICOLON) => whole.expressions().nth(position()?),
            _ if whole.is_std_macro(&["vec"]) && !whole.child(TOKEN_TREE)?.has(SEMICOLON) => {
                whole.arguments().nth(position()?)
            }
            _ => None,
        }
    }

    fn call(&mut self, call: Call<'p>) -> Option<()> {
        let keeps_contents = matches!(call.name(), "as_ref" | "as_mut" | "clone" | "deref" | "deref_mut");
        if keeps_contents && call.is_from("std") && call.self_type().pointee().is_some() {
            return self.value(call.receiver()?);
        }
        let function = self.program.item_of(call.def()?)?;
        let can_be_overridden = function.container().is_some_and(|container| container.kind() == ItemKind::Trait);
        let body =
            function.body().filter(|body| body.kind() == FN && !can_be_overridden && !function.is_conditional())?;
        let first = self.found.len();
        self.all(body.returned_values())?;
        self.found[first..].iter_mut().for_each(|erasure| erasure.ty = erasure.ty.substitute(call.substitution()));
        Some(())
    }
}
