//! Follows the erased value that a lookup gives, to the downcasts of it.

use super::keys::key_core;
use super::typed::keyed_type;
use super::usage::{family, trait_declaration};
use super::values::{holds_erased, is_cell, is_erased_value, is_view, mentions_any};
use crate::patterns::contents::returns_self;
use crate::patterns::downcast::{Downcast, Form};
use crate::patterns::fate::is_unwrap;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Def, Item, Mutability, Node, Program, Ty};

const HELPERS: u32 = 2;

/// What becomes of the result of one lookup.
#[derive(Clone, Debug, Default)]
pub(crate) struct Slot<'p> {
    pub downcasts: Vec<Downcast<'p>>,
    /// Downcasts in a function that the value is given to, each with the call of that function.
    pub delegated: Vec<(Downcast<'p>, Call<'p>)>,
    /// The values that are assigned to the entry.
    pub assigned: Vec<Node<'p>>,
    /// The enclosing function returns it.
    pub is_returned: bool,
    /// Calls that copy the pointer or look through it, such as `cloned()` and `as_ref()`, and `*` and `&`.
    pub adapters: Vec<Node<'p>>,
    /// The methods like `as_any` that it goes through.
    pub views: Vec<Item<'p>>,
    /// The `let`s and parameters that have its type written.
    pub annotated: Vec<Node<'p>>,
    /// The first use that depends on the value being erased.
    pub lost: Option<Node<'p>>,
    /// A use that may put another value in the entry.
    pub lost_mutably: Option<Node<'p>>,
}

impl<'p> Slot<'p> {
    pub fn of(program: &'p Program, lookup: Node<'p>) -> Slot<'p> {
        Slot::of_all(program, vec![lookup], HELPERS)
    }

    /// For the parameter of a closure that is given the entry.
    pub fn of_binding(program: &'p Program, pattern: Node<'p>) -> Slot<'p> {
        Slot::of_all(program, uses_of_bindings(program, pattern).collect(), 0)
    }

    pub fn is_downcast(&self) -> bool {
        !self.downcasts.is_empty() || !self.delegated.is_empty()
    }

    fn of_all(program: &'p Program, pending: Vec<Node<'p>>, helpers: u32) -> Slot<'p> {
        let mut walk = Walk { program, slot: Slot::default(), pending, helpers };
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(node) = walk.pending.pop() {
            if seen.insert(node) {
                walk.step(node);
            }
        }
        walk.slot.downcasts.sort_by_key(|downcast| downcast.span());
        walk.slot
    }
}

struct Walk<'p> {
    program: &'p Program,
    slot: Slot<'p>,
    pending: Vec<Node<'p>>,
    /// How many more of the program's functions the value is followed into.
    helpers: u32,
}

fn uses_of_bindings<'p>(program: &'p Program, pattern: Node<'p>) -> impl Iterator<Item = Node<'p>> {
    let bindings = pattern.descendants().filter(|part| matches!(part.kind(), IDENT_PAT | SELF_PARAM));
    let locals = bindings.filter_map(Node::local);
    locals.filter(|local| holds_erased(program, local.ty()) || local.ty().is_unknown()).flat_map(|local| local.uses())
}

/// Whether another value can be put in an entry through a value of this type.
pub(super) fn lends_entry(program: &Program, ty: &Ty) -> bool {
    matches!(ty, Ty::Ref(Mutability::Mutable, inner) if inner.pointee().is_some() || is_erased_value(program, inner))
}

impl<'p> Walk<'p> {
    fn lose(&mut self, node: Node<'p>) {
        self.slot.lost.get_or_insert(node);
        let is_entry = |ty: &Ty| {
            lends_entry(self.program, ty) || ty.is_unknown() || ty.def().is_some_and(|def| def.name().contains("Mut"))
        };
        // A field can be changed if what holds it can.
        let holder = |place: &Node<'p>| place.expression().filter(|_| place.kind() == FIELD_EXPR).map(Node::peeled);
        let mut places = std::iter::successors(Some(node), holder);
        let is_borrowed = node.parent().is_some_and(|parent| parent.kind() == REF_EXPR && parent.has(MUT_KW));
        if node.kind() != LITERAL && (places.any(|place| place.ty().any(&mut |part| is_entry(part))) || is_borrowed) {
            self.slot.lost_mutably.get_or_insert(node);
        }
    }

    fn step(&mut self, node: Node<'p>) {
        let Some(parent) = node.parent().filter(|_| !matches!(node.kind(), LITERAL | IDENT)) else {
            return self.lose(node);
        };
        // The box itself becomes the `Any`, so a downcast no longer reads the entry's value.
        let is_container = node.ty().pointee().is_some_and(|inner| inner.pointee().is_some());
        if is_container
            && (node.coerced_to().is_some() || node.wrapped().parent().is_some_and(|it| it.kind() == CAST_EXPR))
        {
            return self.lose(node);
        }
        if let Some((call, position)) = node.passed_to().filter(|_| node.wrapped() == node) {
            return self.call(node, call, position);
        }
        match parent.kind() {
            EXPR_STMT => {}
            PAREN_EXPR | AWAIT_EXPR => self.pending.push(parent),
            TRY_EXPR if holds_erased(self.program, parent.ty()) || parent.ty().is_unknown() => {
                self.pending.push(parent)
            }
            TRY_EXPR => {}
            FIELD_EXPR if parent.ty().is_fully_known() => {
                self.slot.lost.get_or_insert(node);
                self.pending.extend(Some(parent).filter(|field| holds_erased(self.program, field.ty())));
            }
            CAST_EXPR if !matches!(parent.ty(), Ty::Ref(..)) && parent.ty().boxed().is_none() => self.lose(node),
            PREFIX_EXPR | REF_EXPR | CAST_EXPR => {
                self.slot.adapters.push(parent);
                self.pending.push(parent);
            }
            BLOCK_EXPR if !parent.is_function_like() => self.pending.push(parent),
            LET_STMT | LET_EXPR => self.bind(node, parent),
            MATCH_EXPR => parent.arms().for_each(|arm| self.bind(node, arm)),
            MATCH_ARM | IF_EXPR => {
                let whole = node.ancestors().find(|outer| matches!(outer.kind(), MATCH_EXPR | IF_EXPR));
                let is_empty =
                    |value: Node<'p>| value.diverges() || value.def().is_some_and(|def| def.is_std("Option::None"));
                match whole.filter(|whole| {
                    whole.branch_values().into_iter().all(|value| node.contains(value) || is_empty(value))
                }) {
                    Some(whole) => self.pending.push(whole),
                    None => self.lose(node),
                }
            }
            BIN_EXPR
                if parent.operator() == Some(EQ)
                    && parent.expression() == Some(node)
                    && matches!(node.kind(), PREFIX_EXPR | FIELD_EXPR) =>
            {
                self.slot.assigned.extend(parent.expressions().nth(1));
            }
            FN | CLOSURE_EXPR => self.give_back(node, parent),
            RETURN_EXPR => parent.enclosing_function().into_iter().for_each(|function| self.give_back(node, function)),
            _ => self.lose(node),
        }
    }

    fn bind(&mut self, value: Node<'p>, holder: Node<'p>) {
        let Some(pattern) = holder.pattern() else { return };
        let mut locals = pattern.descendants_of(IDENT_PAT).filter_map(Node::local);
        let is_reassigned = |local: unerase_analysis::Local<'p>| {
            local.changes().any(|change| change.kind() == PATH_EXPR && change.parent().is_some_and(Node::is_assignment))
        };
        if locals.any(is_reassigned) {
            return self.lose(value);
        }
        if pattern.descendants().any(|part| matches!(part.kind(), REF_PAT | REF_KW)) {
            self.slot.lost.get_or_insert(value);
        }
        self.slot.annotated.extend(holder.written_type().map(|_| holder));
        self.pending.extend(uses_of_bindings(self.program, pattern));
    }

    fn give_back(&mut self, value: Node<'p>, function: Node<'p>) {
        let adapter = function
            .passed_to()
            .filter(|(call, _)| matches!(call.name(), "map" | "and_then" | "with" | "with_borrow" | "with_borrow_mut"));
        match adapter {
            _ if function.kind() == FN => self.slot.is_returned = true,
            Some((call, _)) if call.is_from("std") => self.pending.push(call.node),
            _ => self.lose(value),
        }
    }

    fn call(&mut self, node: Node<'p>, call: Call<'p>, position: usize) {
        if let Some(target) = keyed_type(self.program, call) {
            return self.slot.downcasts.push(Downcast { call, form: Form::Ref, operand: node, target });
        }
        if let Some(downcast) = Downcast::of(call.node) {
            self.slot.downcasts.push(downcast);
            return self.retry(downcast);
        }
        if call.def().is_some_and(Def::is_own) {
            return self.own_call(node, call, position);
        }
        let closures = call.arguments().filter(|argument| argument.kind() == CLOSURE_EXPR);
        match call.name() {
            _ if puts_back(call) => {}
            _ if position != 0 => self.lose(node),
            "is_some" | "is_none" | "is_ok" | "is_err" | "drop" => {}
            _ if is_unwrap(call) => self.pending.push(call.node),
            "ok_or" | "ok_or_else" | "context" | "with_context" | "ok" | "map_err" | "Some" | "Ok" => {
                self.pending.push(call.node)
            }
            // These are methods of a trait that a library declares.
            "as_any" | "as_any_mut" | "into_any" if call.def().is_none_or(|def| def.item().is_none()) => {
                self.slot.lost.get_or_insert(node);
                self.pending.push(call.node);
            }
            _ if is_cell(call.self_type()) && call.arguments().next().is_none() => self.pending.push(call.node),
            "as_ref" | "as_mut" | "as_deref" | "as_deref_mut" | "deref" | "deref_mut" | "clone" | "cloned"
            | "copied" | "value" | "value_mut" => {
                self.slot.adapters.push(call.node);
                self.pending.push(call.node);
            }
            "map" | "and_then" | "map_or" | "map_or_else" | "is_some_and" | "is_none_or" | "filter" | "inspect"
                if call.arguments().last().is_some_and(|last| last.kind() == CLOSURE_EXPR) =>
            {
                closures.flat_map(Node::parameters).for_each(|parameter| self.bind(node, parameter));
                self.pending.extend(matches!(call.name(), "filter" | "inspect").then_some(call.node));
            }
            "map"
                if call.argument(0).and_then(Node::def).is_some_and(|def| {
                    !def.is_own() && matches!(def.name(), "as_ref" | "as_mut" | "clone" | "deref")
                }) =>
            {
                self.slot.adapters.push(call.node);
                self.pending.push(call.node);
            }
            _ => self.lose(node),
        }
    }

    /// A failed `downcast` gives the value back, and the code may try another type on it.
    fn retry(&mut self, downcast: Downcast<'p>) {
        if downcast.form != Form::Owned || mentions_any(downcast.target) {
            return;
        }
        let chain = std::iter::successors(Some(downcast.node()), |node| Some(node.chained_call()?.node));
        for result in chain.take_while(|node| node.ty().is_std("Result") && mentions_any(node.ty())) {
            let closures = result.chained_call().into_iter().flat_map(Call::arguments).flat_map(Node::parameters);
            let arms = result.parent().into_iter().flat_map(Node::arms);
            self.pending.extend(
                closures.chain(arms).filter_map(Node::pattern).flat_map(|it| uses_of_bindings(self.program, it)),
            );
        }
    }

    fn own_call(&mut self, node: Node<'p>, call: Call<'p>, position: usize) {
        let Some(callee) = call.def().and_then(|def| self.program.item_of(def)) else { return self.lose(node) };
        let is_of_object = position == 0 && matches!(call.self_type(), Ty::Dyn(_)) && callee.signature().has_self;
        let gives_self =
            |member: &Item<'p>| member.body().is_none_or(|it| it.expression().is_none() || returns_self(it));
        match trait_declaration(callee) {
            Some(view) if is_of_object && is_view(view) && family(view).iter().all(gives_self) => {
                self.slot.views.push(view);
                self.slot.adapters.push(call.node);
                self.pending.push(call.node);
            }
            // A method of the object cannot put an object of another type in its place.
            Some(_) if is_of_object => _ = self.slot.lost.get_or_insert(node),
            _ if callee.belongs_to_trait() || !self.delegate(callee, call, position) => self.lose(node),
            _ => _ = self.slot.lost.get_or_insert(node),
        }
    }

    /// A helper that tries one type is a read as that type. Returns whether it surely leaves the entry's type alone.
    fn delegate(&mut self, helper: Item<'p>, call: Call<'p>, position: usize) -> bool {
        let parameter = helper.body().filter(|_| self.helpers > 0).and_then(|body| body.parameters().nth(position));
        let Some(parameter) = parameter else { return false };
        let inner = Slot::of_all(self.program, uses_of_bindings(self.program, parameter).collect(), self.helpers - 1);
        let declared = helper.signature().parameters.get(position);
        let is_entry = declared.is_some_and(|ty| holds_erased(self.program, ty) && !mentions_any(ty));
        // The fields of an entry and the methods of an object are not uses of the erased form.
        match &inner.downcasts[..] {
            [only] if inner.lost.is_none() || is_entry => self.slot.delegated.push((*only, call)),
            [] if inner.is_returned => self.pending.push(call.node),
            _ => {}
        }
        self.slot.views.extend(inner.views);
        is_entry && inner.assigned.is_empty() && inner.lost_mutably.is_none()
    }
}

/// Whether `call` only undoes a `remove`, with the value that a failed `downcast` gave back.
pub(crate) fn puts_back(call: Call<'_>) -> bool {
    let removal = || {
        let pattern = call.argument(1).filter(|_| call.name() == "insert")?.local()?.declaration.parent()?;
        let arm = pattern.parent().filter(|arm| arm.kind() == MATCH_ARM && pattern.name() == "Err")?;
        let downcast = Downcast::of(arm.ancestors().nth(1)?.expression()?)?;
        let value = downcast.operand.origin();
        let removed = if value.kind() == TRY_EXPR { value.expression()? } else { value };
        removed.call().filter(|call| call.name() == "remove")
    };
    let key = |call: Call<'_>| call.argument(0).map(|key| key_core(key).text().to_owned());
    removal().is_some_and(|removal| {
        key(removal) == key(call) && removal.receiver().map(Node::text) == call.receiver().map(Node::text)
    })
}
