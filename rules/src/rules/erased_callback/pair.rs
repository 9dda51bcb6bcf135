//! A callback and the erased data for it, declared side by side in a struct or a tuple.

use crate::patterns::callable::{Callable, Wrapping};
use crate::patterns::carrier::Carrier;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemKind, Node, Span, Ty};

pub(super) struct Pair<'p> {
    /// The struct, or the item in which the tuple is written.
    pub root: Item<'p>,
    pub span: Span,
    /// The type of the struct or tuple.
    pub ty: Ty,
    pub callable: Callable<'p>,
    pub callback: Member<'p>,
    pub data: Member<'p>,
    /// Which of the callback's parameters takes the data, and how.
    pub position: usize,
    pub carrier: Carrier,
}

#[derive(Clone)]
pub(super) struct Member<'p> {
    pub owner: Item<'p>,
    pub index: usize,
    /// The field's name, or else its index.
    pub name: String,
    /// Its written type, and what that stands for, both without an `Option`.
    pub written: Node<'p>,
    pub ty: Ty,
    pub is_optional: bool,
}

impl<'p> Member<'p> {
    pub fn new(owner: Item<'p>, index: usize, name: &str, written: Node<'p>) -> Member<'p> {
        let inner = written.generic_arguments().next().filter(|_| owner.lower(written).is_std("Option"));
        let (name, written) = (if name.is_empty() { index.to_string() } else { name.into() }, inner.unwrap_or(written));
        Member { owner, index, name, written, ty: owner.lower(written), is_optional: inner.is_some() }
    }
}

impl<'p> Pair<'p> {
    /// The pair of which `item` is the data field, and the first of each type of tuple that it spells out.
    pub fn all_in(item: Item<'p>) -> Vec<Pair<'p>> {
        let holds_tuples =
            || item.words().windows(2).any(|pair| matches!(pair, ["<" | "[" | "," | ":" | "&" | ">", "("]));
        let syntax = match item.kind() {
            ItemKind::Function if holds_tuples() => item.body(),
            ItemKind::Field | ItemKind::Alias | ItemKind::Static | ItemKind::MacroCall => Some(item.node()),
            _ => None,
        };
        let tuples = syntax.into_iter().flat_map(|node| node.descendants_of(TUPLE_TYPE));
        let mut pairs: Vec<Pair<'p>> = tuples.filter_map(|tuple| Pair::of_tuple(item, tuple)).collect();
        pairs.dedup_by(|later, first| later.ty == first.ty);
        pairs.extend(Pair::of_field(item));
        pairs
    }

    fn of_tuple(item: Item<'p>, tuple: Node<'p>) -> Option<Pair<'p>> {
        let members = tuple.written_types().enumerate().map(|(index, written)| Member::new(item, index, "", written));
        Pair::of(item, item.lower(tuple), &members.collect::<Vec<_>>()).map(|pair| Pair { span: tuple.span(), ..pair })
    }

    fn of_field(field: Item<'p>) -> Option<Pair<'p>> {
        let owner = field.parent().filter(|it| it.kind() == ItemKind::Struct && field.kind() == ItemKind::Field)?;
        let member = |(index, field): (usize, Item<'p>)| {
            Some(Member::new(field, index, field.name(), field.node().written_type()?))
        };
        let members: Vec<Member<'p>> = owner.fields().enumerate().filter_map(member).collect();
        Pair::of(owner, owner.ty().clone(), &members).filter(|pair| pair.data.owner == field)
    }

    fn of(root: Item<'p>, ty: Ty, members: &[Member<'p>]) -> Option<Pair<'p>> {
        let data = members.iter().find(|it| matches!(Carrier::of(&it.ty), Some(Carrier::Value | Carrier::Shared)))?;
        members.iter().find_map(|callback| {
            let callable = Callable::of(callback.owner, callback.written)?;
            let (position, _, carrier) = callable.erased_parameter()?;
            let span =
                callback.written.parent()?.name_node().unwrap_or(callback.written).span().to(callback.written.span());
            let (ty, callback, data) = (ty.clone(), callback.clone(), data.clone());
            matches!(callable.wrapping, Wrapping::Pointer | Wrapping::Boxed).then_some(Pair {
                root,
                span,
                ty,
                callable,
                callback,
                data,
                position,
                carrier,
            })
        })
    }

    pub fn is_tuple(&self) -> bool {
        matches!(self.ty, Ty::Tuple(_))
    }

    pub fn has_field_names(&self) -> bool {
        self.data.owner.node().kind() == RECORD_FIELD && !self.is_tuple()
    }

    /// Whether the closure is all that is left of it.
    pub fn collapses(&self) -> bool {
        self.is_tuple() && self.ty.arguments().len() == 2
    }

    pub fn is(&self, ty: &Ty) -> bool {
        if self.is_tuple() { *ty == self.ty } else { ty.def() == self.ty.def() }
    }

    /// The trait of the closure that does the work of both.
    pub fn closure_kind(&self) -> &'static str {
        match (self.carrier, self.callable.kind()) {
            (Carrier::Value, _) | (_, "FnOnce") => "FnOnce",
            (Carrier::Mut, _) | (_, "FnMut") => "FnMut",
            _ => "Fn",
        }
    }

    /// `Box`; or the data's `Rc` or `Arc`, where the pair could be cloned.
    pub fn pointer(&self) -> &str {
        let is_shared = self.closure_kind() == "Fn" && !self.callback.ty.is_std("Box");
        self.data.ty.def().filter(|_| is_shared).map_or("Box", |pointer| pointer.path())
    }

    /// The auto traits that both have, each after a ` + `.
    pub fn auto_traits(&self) -> String {
        let has = |ty: &Ty, name: &str| match ty.pointee() {
            Some(Ty::Dyn(bounds)) => bounds.iter().any(|bound| bound.def.name() == name),
            _ => true,
        };
        let shared =
            ["Send", "Sync"].into_iter().filter(|name| has(&self.data.ty, name) && has(&self.callback.ty, name));
        shared.map(|name| format!(" + {name}")).collect()
    }
}
