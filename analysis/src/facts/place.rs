//! Which value an expression stands for, so that a test of it can be matched with a later use.

use super::callee::GivesReceiver;
use super::conventions::{gives_receiver, is_accessor};
use super::{Call, Constant, Local};
use crate::{Def, Item, ItemKind, Node, Primitive, Program, Ty};
use ra_ap_parser::SyntaxKind::*;

/// An expression without what leaves its value as it is: borrows, `as_ref()`, `unwrap()`, widening, methods that give
/// `self` or a part of it, and locals that only name another place. `get(key)` is `[key]`.
///
/// Equal places are likely one value, which is enough to keep quiet. An error needs them proven to be.
#[derive(Clone, Debug)]
pub enum Place<'t> {
    Local(Local<'t>),
    Item(Def),
    Constant(Constant),
    Field(Box<Place<'t>>, &'t str),
    Index(Box<Place<'t>>, Box<Place<'t>>),
    /// A name, and the receiver and arguments. An operator counts as a call too.
    Call(&'t str, Vec<Place<'t>>),
}

// Two kinds of place are calls under a name that no function can have, since a new variant would break every `match`.

/// A call of one of the program's functions: its `Item`, then the receiver and arguments.
const OWN: &str = "{own}";
/// A place that compares as its first part, though only the second is proven. For an `as_any()` whose impls a macro
/// writes, those are the receiver and the call.
const ASSUMED: &str = "{assumed}";

/// The most nodes that one place is made from.
const FUEL: u32 = 64;

impl Program {
    pub fn place<'t>(&'t self, node: Node<'t>) -> Option<Place<'t>> {
        self.place_within(node, &mut { FUEL })
    }

    fn place_within<'t>(&'t self, node: Node<'t>, fuel: &mut u32) -> Option<Place<'t>> {
        *fuel = fuel.checked_sub(1)?;
        let node = node.without_borrows();
        if let Some(local) = node.local() {
            return Some(self.aliased(local, fuel).unwrap_or(Place::Local(local)));
        }
        if let Some(constant) = self.constant(node) {
            return Some(Place::Constant(constant));
        }
        let mut inner = |node: Option<Node<'t>>| self.place_within(node?, fuel);
        Some(match node.kind() {
            PATH_EXPR => Place::Item(node.def()?.clone()),
            FIELD_EXPR => Place::Field(Box::new(inner(node.expression())?), node.name()),
            INDEX_EXPR => inner(node.expression())?.indexed(inner(node.expressions().nth(1))?),
            TRY_EXPR => inner(node.expression())?,
            CAST_EXPR if keeps_value(node) => inner(node.expression())?,
            CAST_EXPR => {
                let operand = inner(node.expression())?;
                let cast = Place::Call(node.ty().integer()?.name(), vec![operand.clone()]);
                if node.expression()?.ty().is_unknown() { Place::assumed(&operand, &cast) } else { cast }
            }
            BIN_EXPR => Place::Call(
                node.children().nth(1)?.text(),
                node.expressions().map(|operand| inner(Some(operand))).collect::<Option<_>>()?,
            ),
            CALL_EXPR | METHOD_CALL_EXPR => self.of_call(node.call()?, fuel)?,
            _ => return None,
        })
    }

    fn of_call<'t>(&'t self, call: Call<'t>, fuel: &mut u32) -> Option<Place<'t>> {
        // In the source of a library that has an interface, the names mean what the interface says.
        let own = call.def().filter(|def| def.is_own() && !self.uses_library(def.origin()));
        let own = own.and_then(|def| self.item_of(def));
        let needed = if own.is_none() && gives_receiver(call) { 1 } else { usize::MAX };
        let closure = call.callee.local().map(|_| call.callee);
        let inputs = closure.into_iter().chain(call.inputs().take(needed));
        let inputs: Vec<Place<'t>> = inputs.map(|input| self.place_within(input, fuel)).collect::<Option<_>>()?;
        let by_name = |inputs: Vec<Place<'t>>| match (call.name(), &inputs[..]) {
            (_, [receiver, ..]) if gives_receiver(call) => receiver.clone(),
            ("get" | "get_mut", [owner, key]) if call.receiver().is_some() => owner.clone().indexed(key.clone()),
            (name, _) => Place::Call(name, inputs),
        };
        Some(match own {
            _ if closure.is_some() => Place::Call("", inputs),
            Some(function) if function.has_foreign_name() => {
                Place::assumed(&by_name(inputs.clone()), &Place::own_call(function, inputs))
            }
            Some(function) => self.of_own_call(call, function, inputs, fuel),
            None => {
                let place = by_name(inputs.clone());
                let trusts_name = !matches!(place, Place::Call(name, _) if !is_accessor(name));
                let may_vary = || call.self_type().is_std("Cell") || call.def().is_none() && self.may_have_named(call);
                if trusts_name && may_vary() { Place::assumed(&place, &Place::Call("", inputs)) } else { place }
            }
        })
    }

    /// Only a function that lends is looked into, since only that can give a value that has another place.
    fn of_own_call<'t>(
        &'t self,
        call: Call<'t>,
        function: Item<'t>,
        inputs: Vec<Place<'t>>,
        fuel: &mut u32,
    ) -> Place<'t> {
        let (result, exact) = (call.node.ty(), Place::own_call(function, inputs.clone()));
        let lends =
            function.kind() == ItemKind::Function && result.any(&mut |it| matches!(it, Ty::Ref(..) | Ty::Dyn(_)));
        let Some((receiver, arguments)) = inputs.split_first().filter(|_| lends) else { return exact };
        let is_erased = result.any(&mut Ty::is_dyn_any);
        let likely = match function.gives_receiver() {
            GivesReceiver::Always => return receiver.clone(),
            GivesReceiver::Perhaps if is_erased => receiver.clone(),
            _ if !function.only_reads() => return exact,
            _ => match self.lent_by(function, &inputs, fuel) {
                // `&self.boxed` and `&*self.boxed` are one place, but two values once they are erased.
                Some((part, value))
                    if is_erased && value.coerced_to().is_some_and(|to| to.pointee() != value.ty().pointee()) =>
                {
                    return Place::assumed(&part, &exact);
                }
                Some((part, _)) => return part,
                // Such methods come in pairs that read the same field, as `state` and `state_mut` do.
                None if is_erased => {
                    let body = function.definitions().first().and_then(|first| first.body());
                    let field = body.and_then(|body| body.descendants_of(FIELD_EXPR).next_back());
                    field.map_or(receiver.clone(), |field| Place::Field(Box::new(receiver.clone()), field.name()))
                }
                None => return exact,
            },
        };
        Place::assumed(&arguments.iter().cloned().fold(likely, Place::indexed), &exact)
    }

    /// The one place that a function gives, in its caller's terms, and the expression for it in the function.
    fn lent_by<'t>(
        &'t self,
        function: Item<'t>,
        inputs: &[Place<'t>],
        fuel: &mut u32,
    ) -> Option<(Place<'t>, Node<'t>)> {
        let [only] = function.definitions()[..] else { return None };
        let body = only.small_body()?;
        let [value] = body.returned_values()[..] else { return None };
        let place = self.place_within(value, fuel)?;
        let argument = |local: Local<'t>| {
            let (_, position) = local.parameter().filter(|(owner, _)| *owner == body)?;
            Some((local, inputs.get(position).cloned()))
        };
        let bindings: Vec<_> = place.locals().into_iter().map(argument).collect::<Option<_>>()?;
        Some((place.substitute(&bindings)?, value.expression().filter(|_| value.kind() == CAST_EXPR).unwrap_or(value)))
    }

    /// What `let local = place;` names, if that stays the same for as long as the local is used.
    fn aliased<'t>(&'t self, local: Local<'t>, fuel: &mut u32) -> Option<Place<'t>> {
        let value = local.value()?;
        let place = self.place_within(value, fuel).filter(|place| !matches!(place, Place::Constant(_)))?;
        let is_kept =
            place.likely().is_repeatable_in(self) && !place.changes_between(self, value, local.uses().next_back()?);
        is_kept.then(|| if place.is_repeatable_in(self) { place } else { Place::assumed(&place, &Place::Local(local)) })
    }
}

pub(super) fn keeps_value(cast: Node<'_>) -> bool {
    let bits = |node: Node<'_>| node.ty().integer().and_then(Primitive::bits);
    cast.ty().pointee().is_some()
        || cast.expression().and_then(bits).zip(bits(cast)).is_some_and(|(from, to)| from <= to)
}

impl PartialEq for Place<'_> {
    fn eq(&self, other: &Self) -> bool {
        let is_alike = match (self, other) {
            (Place::Call(ASSUMED, parts), plain) | (plain, Place::Call(ASSUMED, parts)) => return parts[0] == *plain,
            (Place::Local(a), Place::Local(b)) => a == b,
            (Place::Item(a), Place::Item(b)) => a == b,
            (Place::Constant(a), Place::Constant(b)) => a == b,
            (Place::Field(_, a), Place::Field(_, b)) | (Place::Call(a, _), Place::Call(b, _)) => a == b,
            (Place::Index(..), Place::Index(..)) => true,
            _ => false,
        };
        is_alike && self.parts() == other.parts()
    }
}

impl Eq for Place<'_> {}

impl<'t> Place<'t> {
    fn assumed(likely: &Place<'t>, exact: &Place<'t>) -> Place<'t> {
        Place::Call(ASSUMED, vec![likely.likely(), exact.exact()])
    }

    fn own_call(function: Item<'_>, inputs: Vec<Place<'t>>) -> Place<'t> {
        Place::Call(OWN, [Place::Item(function.def())].into_iter().chain(inputs).collect())
    }

    fn indexed(self, index: Place<'t>) -> Place<'t> {
        Place::Index(Box::new(self), Box::new(index))
    }

    fn parts(&self) -> Vec<&Place<'t>> {
        match self {
            Place::Local(_) | Place::Item(_) | Place::Constant(_) => Vec::new(),
            Place::Field(owner, _) => vec![owner],
            Place::Call(ASSUMED, parts) => vec![&parts[0]],
            Place::Index(owner, index) => vec![owner, index],
            Place::Call(_, inputs) => inputs.iter().collect(),
        }
    }

    fn map_parts(&self, change: impl Fn(&Place<'t>) -> Option<Place<'t>>) -> Option<Place<'t>> {
        Some(match self {
            Place::Local(_) | Place::Item(_) | Place::Constant(_) => self.clone(),
            Place::Field(owner, name) => Place::Field(Box::new(change(owner)?), name),
            Place::Index(owner, index) => change(owner)?.indexed(change(index)?),
            Place::Call(ASSUMED, parts) => Place::assumed(&change(&parts[0])?, &change(&parts[1])?),
            Place::Call(name, inputs) => Place::Call(name, inputs.iter().map(change).collect::<Option<_>>()?),
        })
    }

    /// This place with every assumption taken as true.
    #[doc(hidden)]
    pub fn likely(&self) -> Place<'t> {
        match self {
            Place::Call(ASSUMED, parts) => parts[0].clone(),
            _ => self.map_parts(|part| Some(part.likely())).unwrap_or_else(|| self.clone()),
        }
    }

    /// This place with no assumption.
    fn exact(&self) -> Place<'t> {
        match self {
            Place::Call(ASSUMED, parts) => parts[1].clone(),
            _ => self.map_parts(|part| Some(part.exact())).unwrap_or_else(|| self.clone()),
        }
    }

    /// Like [`Place::is_repeatable_in`], but false for any call of the program's functions.
    pub fn is_repeatable(&self) -> bool {
        self.repeats(&|_| false)
    }

    /// Whether evaluating it twice surely gives one value. An error needs that; keeping quiet does not.
    #[doc(hidden)]
    pub fn is_repeatable_in(&self, program: &Program) -> bool {
        self.repeats(&|function| program.item_of(function).is_some_and(Item::only_reads))
    }

    fn repeats(&self, only_reads: &dyn Fn(&Def) -> bool) -> bool {
        let do_parts = || self.parts().into_iter().all(|part| part.repeats(only_reads));
        match self {
            Place::Call(ASSUMED, parts) => parts[1].repeats(only_reads),
            Place::Call(OWN, parts) => {
                matches!(&parts[..], [Place::Item(function), _, ..] if do_parts() && only_reads(function))
            }
            Place::Call(name, inputs) => {
                !inputs.is_empty() && (is_accessor(name) || Primitive::named(name).is_some()) && do_parts()
            }
            _ => do_parts(),
        }
    }

    /// Whether the two are proven to be one value.
    pub(super) fn is_surely(&self, program: &Program, other: &Place<'t>) -> bool {
        self.exact() == other.exact() && self.is_repeatable_in(program)
    }

    pub fn locals(&self) -> Vec<Local<'t>> {
        if let Place::Local(local) = self {
            vec![*local]
        } else {
            self.parts().into_iter().flat_map(Place::locals).collect()
        }
    }

    /// Whether it is `other`, or is reached through it.
    pub fn involves(&self, other: &Place<'t>) -> bool {
        self == other || self.parts().into_iter().any(|part| part.involves(other))
    }

    /// This place with locals replaced, such as parameters by arguments. `None` if it needs one that has no place.
    pub fn substitute(&self, bindings: &[(Local<'t>, Option<Place<'t>>)]) -> Option<Place<'t>> {
        match bindings.iter().find(|(known, _)| matches!(self, Place::Local(local) if local == known)) {
            Some((_, place)) => place.clone(),
            None => self.map_parts(|part| part.substitute(bindings)),
        }
    }

    /// Whether it is proven to be the same value at `to` as at `from`.
    pub(super) fn surely_stays(&self, program: &Program, from: Node<'t>, to: Node<'t>) -> bool {
        !self.exact().changes_between(program, from, to)
    }

    /// Whether it may be assigned or mutably borrowed after `from` is evaluated and before `to` is.
    pub fn changes_between(&self, program: &Program, from: Node<'t>, to: Node<'t>) -> bool {
        // In a loop that `from` is outside of, what follows `to` also comes before it.
        let is_repeated = |node: &Node<'_>| matches!(node.kind(), LOOP_EXPR | WHILE_EXPR | FOR_EXPR);
        let repeated = to.ancestors().take_while(|node| !node.contains(from)).filter(is_repeated).last();
        let end = repeated.map_or(to.span().start, |repeated| repeated.span().end);
        let mut changes = self.locals().into_iter().flat_map(|local| local.changes_between(from.span().end, end));
        changes.any(|change| {
            // `x = f(x)` changes `x` only afterwards.
            let comes_later = repeated.is_none() && change.parent().is_some_and(|parent| parent.contains(to));
            !comes_later && self.is_changed_by(program, change)
        })
    }

    fn is_changed_by(&self, program: &Program, change: Node<'t>) -> bool {
        // No other value can be put behind a `&mut dyn Any`.
        let lender = change.chained_call().filter(|call| call.node.ty().pointee().is_some_and(Ty::is_dyn_any));
        let lender = lender.and_then(|call| program.item_of(call.def()?)).filter(|lender| lender.is_own());
        if lender.is_some_and(|lender| lender.gives_receiver() != GivesReceiver::Never || lender.only_reads()) {
            return false;
        }
        // Only fields are told apart: two indices may be equal.
        let fields = |node: &Node<'t>| node.expression().filter(|_| node.kind() != PATH_EXPR);
        let whole = std::iter::successors(Some(change), fields).filter(|node| node.kind() == INDEX_EXPR).last();
        let changed = program.place(whole.and_then(Node::expression).unwrap_or(change));
        let own = self.likely();
        changed.is_none_or(|changed| {
            own.involves(&changed)
                || changed.involves(&own)
                || matches!(&own, Place::Call(_, inputs) if inputs.iter().any(|input| changed.involves(input)))
                || own.is_computed_from(&changed)
        })
    }

    /// Whether one of the program's functions is given what holds `part`, and so may read it.
    fn is_computed_from(&self, part: &Place<'t>) -> bool {
        matches!(self, Place::Call(OWN, inputs) if inputs.iter().any(|input| part.involves(input)))
            || self.parts().into_iter().any(|inner| inner.is_computed_from(part))
    }
}
