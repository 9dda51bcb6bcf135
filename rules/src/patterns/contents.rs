//! What an erased value holds, where the code that erased it can be seen.

use super::fate::is_unwrap;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Constant, Item, ItemKind, Local, Node, Program, Ty};

/// A place where a concrete type is thrown away.
pub(crate) struct Erasure<'p> {
    /// The pointer that is coerced, such as `Box::new(1)` or `&text`.
    pub node: Node<'p>,
    pub ty: Ty,
    /// It is an element of a list, or a trait object: code may well ask it for types that it does not have here.
    pub is_one_of_many: bool,
}

/// The most expressions that one value is traced through.
const FUEL: u32 = 64;

/// Every erasure that `value`, a pointer to a trait object, can come from. `None` if any source is unknown.
pub(crate) fn erasures<'p>(program: &'p Program, value: Node<'p>) -> Option<Vec<Erasure<'p>>> {
    let mut trace = Trace { program, fuel: FUEL, found: Vec::new(), is_one_of_many: false };
    trace.value(value, &[])?;
    Some(trace.found).filter(|found| !found.is_empty())
}

/// What the pointer is inside of. In a list of them, the outermost is the last.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Layer {
    /// `Some` or `Ok`.
    Success,
    /// A sequence or an iterator.
    Element,
}

struct Trace<'p> {
    program: &'p Program,
    fuel: u32,
    found: Vec<Erasure<'p>>,
    is_one_of_many: bool,
}

impl<'p> Trace<'p> {
    fn value(&mut self, node: Node<'p>, layers: &[Layer]) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        let node = node.peeled();
        let is_coerced = node.coerced_to().and_then(Ty::pointee).is_some_and(|target| matches!(target, Ty::Dyn(_)));
        if let Some(ty) = node.ty().pointee().filter(|ty| is_coerced && !matches!(ty, Ty::Dyn(_))) {
            let erasure = Erasure { node, ty: ty.clone(), is_one_of_many: self.is_one_of_many };
            return layers.is_empty().then(|| self.found.push(erasure));
        }
        if let Some((elements, [inner @ .., Layer::Element])) = listed(node).zip(Some(layers)) {
            return self.all(elements, inner);
        }
        match node.kind() {
            REF_EXPR | CAST_EXPR | AWAIT_EXPR => self.value(node.expression()?, layers),
            PREFIX_EXPR if node.operator() == Some(STAR) && node.expression()?.ty().pointee().is_some() => {
                self.value(node.expression()?, layers)
            }
            TRY_EXPR => self.inside(node.expression()?, layers, Layer::Success),
            PATH_EXPR if node.def().is_some_and(|def| def.is_std("Option::None")) => Some(()),
            PATH_EXPR => self.local(node.local()?, layers),
            FIELD_EXPR | INDEX_EXPR => match self.part(node) {
                Some(part) => self.value(part, layers),
                None if node.kind() == INDEX_EXPR && node.expressions().nth(1)?.ty().integer().is_some() => {
                    self.inside(node.expression()?, layers, Layer::Element)
                }
                None => None,
            },
            CALL_EXPR | METHOD_CALL_EXPR => self.call(node.call()?, layers),
            IF_EXPR | MATCH_EXPR | BLOCK_EXPR if node.branch_values() != [node] => {
                self.all(node.branch_values(), layers)
            }
            _ => None,
        }
    }

    fn inside(&mut self, holder: Node<'p>, layers: &[Layer], layer: Layer) -> Option<()> {
        self.is_one_of_many |= layer == Layer::Element;
        self.value(holder, &[layers, &[layer]].concat())
    }

    fn all(&mut self, nodes: Vec<Node<'p>>, layers: &[Layer]) -> Option<()> {
        nodes.into_iter().filter(|node| !node.diverges()).try_for_each(|node| self.value(node, layers))
    }

    fn local(&mut self, local: Local<'p>, layers: &[Layer]) -> Option<()> {
        if local.twin().is_some() {
            return None;
        }
        for change in local.changes() {
            let parent = change.parent().filter(|_| change.kind() == PATH_EXPR)?;
            match (change.chained_call(), layers) {
                (Some(call), [inner @ .., Layer::Element]) if call.is_std("Vec::push") => {
                    self.value(call.argument(0)?, inner)?
                }
                _ if parent.operator() == Some(EQ) => self.value(parent.expressions().nth(1)?, layers)?,
                _ => return None,
            }
        }
        match local.statement() {
            Some(statement) => self.all(statement.expression().into_iter().collect(), layers),
            None => self.bound(local.declaration, layers),
        }
    }

    /// What `pattern` is matched against.
    fn bound(&mut self, pattern: Node<'p>, layers: &[Layer]) -> Option<()> {
        let holder = pattern.parent()?;
        match holder.kind() {
            TUPLE_STRUCT_PAT
                if holder.def().is_some_and(|def| def.is_std("Option::Some") || def.is_std("Result::Ok")) =>
            {
                self.bound(holder, &[layers, &[Layer::Success]].concat())
            }
            TUPLE_PAT if !holder.has(REST_PAT) => {
                let tuple = holder.parent().filter(|parent| parent.kind() == LET_STMT)?.expression()?.peeled();
                let position = holder.patterns().position(|part| part == pattern)?;
                self.value(tuple.expressions().nth(position).filter(|_| tuple.kind() == TUPLE_EXPR)?, layers)
            }
            LET_STMT | LET_EXPR => self.value(holder.expression()?, layers),
            MATCH_ARM => self.value(holder.ancestors().nth(1)?.expression()?, layers),
            FOR_EXPR => self.inside(holder.expression()?, layers, Layer::Element),
            PARAM => {
                let (call, _) = holder.ancestors().nth(1)?.passed_to().filter(|(call, _)| call.is_from("std"))?;
                let layer = match (call.def()?.owner(), call.name()) {
                    ("Iterator", "map" | "for_each" | "filter_map" | "find_map" | "any" | "all") => Layer::Element,
                    ("Option" | "Result", "map" | "and_then") => Layer::Success,
                    _ => return None,
                };
                self.inside(call.receiver()?, layers, layer)
            }
            _ => None,
        }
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
            TUPLE_EXPR => whole.expressions().nth(position()?),
            _ => listed(whole)?.get(position()?).copied(),
        }
    }

    fn call(&mut self, call: Call<'p>, layers: &[Layer]) -> Option<()> {
        if call.is_from("std") {
            return self.call_of_std(call, layers);
        }
        if let Some(closure) = call.callee.local().and_then(Local::value).filter(|it| it.kind() == CLOSURE_EXPR) {
            return self.all(closure.returned_values(), layers);
        }
        let function = self.program.item_of(call.def()?)?;
        let first = self.found.len();
        if let Some(declared) = function.container().filter(|container| container.kind() == ItemKind::Trait) {
            self.is_one_of_many = true;
            let object = call.receiver().filter(|_| layers.is_empty() && matches!(call.self_type(), Ty::Dyn(_)))?;
            self.value(object, layers)?;
            return self.found[first..].iter().all(|it| gives_itself(declared, call.name(), &it.ty)).then_some(());
        }
        let body = function.body().filter(|body| body.kind() == FN && !function.is_conditional())?;
        self.all(body.returned_values(), layers)?;
        self.found[first..].iter_mut().for_each(|erasure| erasure.ty = erasure.ty.substitute(call.substitution()));
        Some(())
    }

    fn call_of_std(&mut self, call: Call<'p>, layers: &[Layer]) -> Option<()> {
        let is_optional = |node: Node<'p>| ["Option", "Result"].iter().any(|it| node.ty().without_refs().is_std(it));
        match (call.name(), layers) {
            ("as_ref" | "as_mut" | "clone" | "deref" | "deref_mut", []) if call.self_type().pointee().is_some() => {
                self.value(call.inputs().next()?, layers)
            }
            _ if is_unwrap(call) => self.inside(call.inputs().next()?, layers, Layer::Success),
            ("Some" | "Ok", [inner @ .., Layer::Success]) => self.value(call.argument(0)?, inner),
            ("Err", [.., Layer::Success]) => Some(()),
            ("as_ref" | "as_deref" | "ok" | "ok_or" | "ok_or_else" | "map_err", [.., Layer::Success]) => {
                self.value(call.receiver().filter(|receiver| is_optional(*receiver))?, layers)
            }
            ("first" | "last" | "next", [inner @ .., Layer::Success]) => {
                self.inside(call.receiver()?, inner, Layer::Element)
            }
            ("iter" | "into_iter" | "rev", [.., Layer::Element]) => self.value(call.receiver()?, layers),
            ("new" | "with_capacity", [.., Layer::Element]) => call.node.ty().is_std("Vec").then_some(()),
            _ => None,
        }
    }
}

/// The elements of `[a, b]` or `vec![a, b]`.
fn listed(node: Node<'_>) -> Option<Vec<Node<'_>>> {
    match node.kind() {
        ARRAY_EXPR if !node.has(SEMICOLON) => Some(node.expressions().collect()),
        _ if node.is_std_macro(&["vec"]) && !node.child(TOKEN_TREE)?.has(SEMICOLON) => Some(node.arguments().collect()),
        _ => None,
    }
}

/// Whether the trait's method, as `ty` implements it, only returns `self`, like `as_any`.
pub(crate) fn gives_itself(declared: Item<'_>, method: &str, ty: &Ty) -> bool {
    let blocks = declared.implementations().into_iter().filter(|block| block.applied_to(ty).is_some());
    let mut bodies = blocks.map(|block| block.child(method).and_then(Item::body)).peekable();
    bodies.peek().is_some() && bodies.all(|body| body.is_some_and(returns_self))
}

pub(crate) fn returns_self(body: Node<'_>) -> bool {
    body.returned_values().into_iter().all(|value| {
        let value = value.expression().filter(|_| value.kind() == CAST_EXPR).unwrap_or(value);
        value.local().is_some_and(|local| local.declaration.kind() == SELF_PARAM)
    })
}
