//! Where a pair is built, taken apart and called.

use super::openings::Opening;
use super::pair::{Member, Pair};
use super::spread::Spread;
use crate::patterns::callable::given_function;
use crate::patterns::carrier::Supply;
use crate::patterns::fate::is_unwrap;
use crate::patterns::round_trip::success_value;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Node, Place, Span, Ty};

#[derive(Default)]
pub(super) struct Uses<'p> {
    /// For a tuple or a tuple struct, the items that it travels through.
    pub spread: Option<Spread<'p>>,
    pub creations: Vec<Parts<'p>>,
    pub patterns: Vec<Parts<'p>>,
    /// Every `.0` and `.1` of a pair whose members have no names.
    pub projections: Vec<Node<'p>>,
    /// The callback's and the data's, where a pattern binds them.
    pub openings: [Vec<Opening<'p>>; 2],
    /// The calls of the callback with its own data.
    pub invocations: Vec<Node<'p>>,
    /// The first use that is none of these.
    pub stray: Option<Span>,
    /// The expressions that give the callback, and those that give the data.
    accesses: [Vec<(Node<'p>, Owner<'p>)>; 2],
    assignments: [Vec<Node<'p>>; 2],
}

/// A literal or pattern with its entries for the two members, or two statements that assign them.
#[derive(Clone, Copy)]
pub(super) struct Parts<'p> {
    pub whole: Node<'p>,
    pub callback: Node<'p>,
    pub data: Node<'p>,
}

/// Which pair a member is taken from.
#[derive(PartialEq)]
enum Owner<'p> {
    Pattern(Node<'p>),
    Place(Place<'p>),
}

/// The expression or pattern of an entry of [`Parts`].
pub(super) fn content(entry: Node<'_>) -> Node<'_> {
    let inner = match entry.kind() {
        RECORD_EXPR_FIELD => entry.expression(),
        RECORD_PAT_FIELD => entry.pattern(),
        EXPR_STMT => entry.expression().and_then(Node::operands).map(|(_, value)| value),
        _ => None,
    };
    inner.unwrap_or(entry)
}

/// Like [`content`], without the `Some` of an optional member.
pub(super) fn value_of<'p>(entry: Node<'p>, member: &Member<'_>) -> Option<Node<'p>> {
    if member.is_optional { success_value(content(entry)) } else { Some(content(entry)) }
}

impl<'p> Uses<'p> {
    /// Nothing for a tuple that an earlier item declares too.
    pub fn of(pair: &Pair<'p>) -> Option<Uses<'p>> {
        let (program, mut uses) = (pair.root.program(), Uses::default());
        let items = if pair.has_field_names() {
            program.mentioning([&pair.callback.name, &pair.data.name])
        } else {
            let spread = Spread::of(pair.root, &|ty| pair.is(ty), pair.pointer() != "Box");
            let declarers = spread.written(TUPLE_TYPE).filter(|(item, written)| pair.is(&item.lower(*written)));
            let first = declarers.map(|(item, _)| item).min_by_key(|item| item.body().is_some());
            if first.is_some_and(|first| first != pair.root) {
                return None;
            }
            uses.stray = spread.leak;
            uses.spread.insert(spread).items.clone()
        };
        for item in items {
            let is_reached = item.crates().any(|user| pair.root.crates().any(|used| program.links_to(user, used)));
            match item.body().filter(|_| is_reached) {
                Some(body) => body.descendants().for_each(|node| uses.visit(pair, item, node)),
                None if is_reached && item.node().kind() == MACRO_RULES => uses.refuse(item.node()),
                None => {}
            }
        }
        uses.pair_assignments(pair);
        uses.pair_accesses(pair);
        Some(uses)
    }

    /// Whether generic code makes both members from one type, so that they cannot disagree.
    pub fn is_typed_wrapper(&self) -> bool {
        self.creations.iter().any(|parts| {
            let (callback, data) = (given_function(content(parts.callback)), content(parts.data).origin());
            let is_generic = Supply::of(data, &Ty::Unknown).is_some_and(|supply| supply.ty.is_generic());
            is_generic && callback.origin().local().is_none()
        })
    }

    fn refuse(&mut self, node: Node<'_>) {
        self.stray.get_or_insert(node.span());
    }

    fn visit(&mut self, pair: &Pair<'p>, item: Item<'p>, node: Node<'p>) {
        let members = [&pair.callback, &pair.data];
        match node.kind() {
            FIELD_EXPR => {
                let Some(base) = node.expression() else { return };
                let side = members.iter().position(|member| member.name == node.name());
                if !pair.is(behind_pointers(base.ty())) {
                    let holder = pair.root.name();
                    let is_named = pair.has_field_names() && side.is_some()
                        || !pair.has_field_names() && pair.is_tuple() && node.name() == holder;
                    return if is_named && node.def().is_none() {
                        self.refuse(node)
                    };
                }
                self.projections.extend(Some(node).filter(|_| !pair.has_field_names()));
                match (side, item.program().place(base)) {
                    (Some(side), Some(place)) => self.access(pair, side, node, place),
                    (Some(_), None) => self.refuse(node),
                    (None, _) => {}
                }
            }
            IDENT if node.local().is_none() => {
                let names =
                    if pair.has_field_names() { members.map(|it| it.name.as_str()) } else { [pair.root.name(); 2] };
                if names.contains(&node.text()) {
                    self.refuse(node);
                }
            }
            RECORD_EXPR | TUPLE_EXPR | CALL_EXPR if builds(pair, node) => match members.map(|it| entry(node, it)) {
                [Some(callback), Some(data)] => self.creations.push(Parts { whole: node, callback, data }),
                [None, None] => {}
                _ => self.refuse(node),
            },
            RECORD_PAT | TUPLE_PAT | TUPLE_STRUCT_PAT if pair.is(node.ty().without_refs()) => {
                match members.map(|member| entry(node, member)) {
                    _ if node.has(REST_PAT) => self.refuse(node),
                    [Some(callback), Some(data)] => self.destructure(pair, Parts { whole: node, callback, data }),
                    [None, None] => {}
                    _ => self.refuse(node),
                }
            }
            PATH_EXPR if node.def() == Some(&pair.root.def()) && pair.root.def().name() == node.name() => {
                let is_constructor = !pair.is_tuple() && node.parent().is_none_or(|it| it.kind() != CALL_EXPR);
                if is_constructor {
                    self.refuse(node);
                }
            }
            _ => {}
        }
    }

    fn access(&mut self, pair: &Pair<'p>, side: usize, node: Node<'p>, place: Place<'p>) {
        let assignment = node.parent().filter(|it| it.operator() == Some(EQ) && it.expression() == Some(node));
        let is_asked = node.chained_call().is_some_and(|call| matches!(call.name(), "is_some" | "is_none"));
        let opening =
            Opening::of(node, [&pair.callback, &pair.data][side].is_optional).filter(|_| pair.has_field_names());
        match (assignment.and_then(Node::parent).filter(|it| it.kind() == EXPR_STMT), opening) {
            (Some(statement), _) if pair.has_field_names() => self.assignments[side].push(statement),
            (_, Some(opening)) => {
                self.accesses[side].extend(opening.local.uses().map(|used| (used, Owner::Place(place.clone()))));
                self.openings[side].push(opening);
            }
            _ if is_asked && side == 0 => {}
            _ => self.accesses[side].push((node, Owner::Place(place))),
        }
    }

    fn destructure(&mut self, pair: &Pair<'p>, parts: Parts<'p>) {
        for (side, pattern) in [parts.callback, parts.data].map(content).into_iter().enumerate() {
            match pattern.local().filter(|_| !pair.callback.is_optional && !pair.data.is_optional) {
                Some(local) => self.accesses[side].extend(local.uses().map(|it| (it, Owner::Pattern(parts.whole)))),
                None if pattern.kind() == WILDCARD_PAT => {}
                None => self.refuse(pattern),
            }
        }
        self.patterns.push(parts);
    }

    /// Two assignments in a row, to the members of one pair, build it anew.
    fn pair_assignments(&mut self, pair: &Pair<'p>) {
        let [callbacks, data] = std::mem::take(&mut self.assignments);
        let owner =
            |statement: Node<'p>| pair.root.program().place(statement.expression()?.expression()?.expression()?);
        let follows = |first: Node<'p>, second: Node<'p>| first.later_siblings().next() == Some(second);
        for (callback, data) in callbacks.iter().copied().zip(data.iter().copied()) {
            if (follows(callback, data) || follows(data, callback)) && owner(callback) == owner(data) {
                self.creations.push(Parts { whole: callback, callback, data });
            } else {
                self.refuse(data);
            }
        }
        if let Some(unmatched) = callbacks.get(data.len()).or(data.get(callbacks.len())) {
            self.refuse(*unmatched);
        }
    }

    fn pair_accesses(&mut self, pair: &Pair<'p>) {
        let [callbacks, mut data] = std::mem::take(&mut self.accesses);
        let wanted = pair.callable.erased_parameter().map(|(_, ty, _)| ty).unwrap_or_default();
        for (callback, owner) in callbacks {
            let is_around = |it: &Node<'_>| it.kind() == PAREN_EXPR || it.kind() == PREFIX_EXPR;
            let callee = callback.ancestors().take_while(is_around).last().unwrap_or(callback);
            let call = callee.parent().filter(|it| it.kind() == CALL_EXPR && it.enclosing_unknown_macro().is_none());
            // A borrowed box that is coerced would hand over the box, and not the data.
            let argument = call
                .and_then(|call| call.arguments().nth(pair.position))
                .filter(|it| !wanted.without_refs().is_dyn_any() || it.ty().without_refs().boxed().is_none());
            let is_own = |(node, other): &(Node<'p>, Owner<'p>)| Some(*node) == argument.map(lent) && *other == owner;
            match call.zip(data.iter().position(is_own)) {
                Some((call, found)) => {
                    data.remove(found);
                    self.invocations.push(call);
                }
                None => self.refuse(callback),
            }
        }
        if let Some((unused, _)) = data.first() {
            self.refuse(*unused);
        }
    }
}

/// The member that an argument only lends or hands over.
fn lent(argument: Node<'_>) -> Node<'_> {
    let node = argument.without_borrows();
    let is_view =
        |name| matches!(name, "as_ref" | "as_mut" | "as_deref" | "as_deref_mut" | "deref" | "deref_mut" | "clone");
    let view = node.call().filter(|call| is_view(call.name()) || is_unwrap(*call));
    view.and_then(|call| call.inputs().next()).map_or(node, lent)
}

/// The type that a `.` reaches through references, boxes and guards.
fn behind_pointers(ty: &Ty) -> &Ty {
    let ty = ty.without_refs();
    let is_pointer = ty.def().is_some_and(|def| def.origin() == "std" && !def.is_own());
    if is_pointer { behind_pointers(ty.argument(0)) } else { ty }
}

fn builds(pair: &Pair<'_>, node: Node<'_>) -> bool {
    match node.kind() {
        TUPLE_EXPR if pair.is_tuple() && node.expressions().count() == pair.ty.arguments().len() => {
            let fits = |member: &Member<'_>| {
                let part = entry(node, member);
                part.is_some_and(|part| *part.coerced_to().unwrap_or(part.ty()) == member.ty)
            };
            let is_boxed = entry(node, &pair.data).is_some_and(|part| part.ty().def() == pair.data.ty.def());
            fits(&pair.data) && entry(node, &pair.callback).is_some_and(|it| is_callable(it.ty()))
                || fits(&pair.callback) && is_boxed
        }
        CALL_EXPR if !pair.is_tuple() && pair.is(node.ty()) => {
            let callee = node.call().and_then(|call| pair.root.program().item_of(call.def()?));
            callee == Some(pair.root) || node.expression().is_some_and(|callee| callee.text() == "Self")
        }
        RECORD_EXPR => pair.is(node.ty()),
        _ => false,
    }
}

fn is_callable(ty: &Ty) -> bool {
    let inner = ty.boxed().unwrap_or(ty);
    matches!(inner, Ty::Function(_) | Ty::Parameter(_) | Ty::Opaque(_) | Ty::Dyn(_))
}

fn entry<'p>(whole: Node<'p>, member: &Member<'_>) -> Option<Node<'p>> {
    let is_named = |entry: &Node<'p>| entry.child(NAME_REF).map_or(content(*entry).name(), Node::text) == member.name;
    match whole.kind() {
        RECORD_EXPR => whole.field_initializers().find(is_named),
        RECORD_PAT => whole.child(RECORD_PAT_FIELD_LIST)?.children_of(RECORD_PAT_FIELD).find(is_named),
        CALL_EXPR => whole.arguments().nth(member.index),
        TUPLE_EXPR => whole.expressions().nth(member.index),
        _ => whole.patterns().nth(member.index),
    }
}
