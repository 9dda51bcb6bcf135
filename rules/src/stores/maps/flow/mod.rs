//! Follows a store from one of its holders to all the others, both ways, and notes where the trail is lost.

mod calls;
mod holders;
mod values;

use super::graph::{Graph, Vertex};
use super::shape::{Wrappers, bare_map};
use super::usage::Usage;
use super::values::is_plain_value;
use crate::Related;
use unerase_analysis::{Item, Node, Program, Span, Ty};

/// All that is connected to one store.
#[derive(Default)]
pub(crate) struct Flow<'p> {
    pub graph: Graph<'p>,
    /// The calls and indexings of the map itself, and the loops over it.
    pub operations: Vec<Node<'p>>,
    /// The expressions that make a map, and the paths to functions that do.
    pub constructors: Vec<Node<'p>>,
    /// The written types that hold the map, each with the item in which its names resolve.
    pub annotations: Vec<(Item<'p>, Node<'p>)>,
    /// Why the instances of a vertex may have unseen writes.
    pub gaps: Vec<(Vertex<'p>, Related)>,
    /// The first use that would not compile if the map had another type.
    pub obstacle: Option<Related>,
    /// The first reason why the map's type is part of a public interface.
    pub exported: Option<Related>,
    /// The bare map goes to, or comes from, the call of a closure or of a function pointer.
    pub is_called_back: bool,
}

impl<'p> Flow<'p> {
    /// The type of the map's values. It is unknown where maps with different cells around their values have met.
    pub fn value_type(&self, program: &Program) -> &'p Ty {
        let mut types = self.graph.vertices.iter().filter_map(|vertex| match *vertex {
            Vertex::Item(item) => bare_map(program, item.ty()),
            Vertex::Local(local) => bare_map(program, local.ty()),
            _ => None,
        });
        let first = types.next().map_or(&Ty::Unknown, |map| map.argument(1));
        let is_alike = |other: &Ty| other == first || is_plain_value(other) && is_plain_value(first);
        if types.all(|map| is_alike(map.argument(1))) { first } else { &Ty::Unknown }
    }

    pub fn obstruct(&mut self, span: Span, message: impl Into<String>) {
        self.obstacle.get_or_insert_with(|| Related { span, message: message.into() });
    }

    pub fn add_gap(&mut self, vertex: Vertex<'p>, span: Span, message: impl Into<String>) {
        self.graph.add(vertex);
        self.gaps.push((vertex, Related { span, message: message.into() }));
    }
}

pub(super) struct Explorer<'a, 'p> {
    program: &'p Program,
    wrappers: &'a Wrappers<'p>,
    usage: &'a mut Usage<'p>,
    flow: Flow<'p>,
    /// Every callback that takes the map is among the starts.
    sees_callbacks: bool,
}

impl<'a, 'p> Explorer<'a, 'p> {
    pub fn explore(
        program: &'p Program,
        wrappers: &'a Wrappers<'p>,
        usage: &'a mut Usage<'p>,
        starts: &[Vertex<'p>],
        sees_callbacks: bool,
    ) -> Flow<'p> {
        let mut explorer = Explorer { program, wrappers, usage, flow: Flow::default(), sees_callbacks };
        starts.iter().for_each(|start| explorer.reach(*start));
        let mut next = 0;
        while let Some(&vertex) = explorer.flow.graph.vertices.get(next) {
            match vertex {
                Vertex::Value(node) => explorer.visit_value(node),
                Vertex::Local(local) => explorer.visit_local(local),
                Vertex::Item(item) => explorer.visit_item(item),
                Vertex::Elsewhere => {}
            }
            next += 1;
        }
        explorer.flow
    }

    fn carries(&self, ty: &Ty) -> bool {
        self.wrappers.carries(ty)
    }

    fn alias(&mut self, from: Vertex<'p>, to: Vertex<'p>) {
        self.flow.graph.alias(from, to);
    }

    fn reach(&mut self, vertex: Vertex<'p>) {
        self.flow.graph.add(vertex);
    }

    fn own_item(&self, node: Node<'p>) -> Option<Item<'p>> {
        self.program.item_of(node.def()?).filter(|item| item.is_own())
    }

    fn annotate(&mut self, item: Item<'p>, ty: &Ty, written: Option<Node<'p>>) {
        self.flow
            .annotations
            .extend(written.filter(|_| bare_map(self.program, ty).is_some()).map(|written| (item, written)));
    }

    /// The value comes from code that is not followed. That code can fill a bare map, but a wrapper only through its
    /// field, every use of which is known.
    fn enter(&mut self, vertex: Vertex<'p>, ty: &Ty, span: Span, reason: &str) {
        self.alias(Vertex::Elsewhere, vertex);
        if bare_map(self.program, ty).is_some() {
            self.flow.add_gap(Vertex::Elsewhere, span, reason);
        }
    }

    /// The value goes to code that is not followed.
    fn leave(&mut self, vertex: Vertex<'p>, ty: &Ty, span: Span, reason: &str) {
        if self.wrappers.is_read_only(ty) {
            return;
        }
        self.alias(vertex, Vertex::Elsewhere);
        self.flow.graph.pour(Vertex::Elsewhere, vertex);
        if bare_map(self.program, ty).is_some() {
            self.flow.add_gap(vertex, span, reason);
        }
    }

    fn obstruct_if_bare(&mut self, ty: &Ty, span: Span, reason: &str) {
        if bare_map(self.program, ty).is_some() {
            self.flow.obstruct(span, reason);
        }
    }

    fn lose_origin(&mut self, vertex: Vertex<'p>, node: Node<'p>) {
        let reason = "the map comes from code that could not be followed";
        self.enter(vertex, node.ty(), node.span(), reason);
        self.obstruct_if_bare(node.ty(), node.span(), reason);
    }

    fn lose(&mut self, node: Node<'p>) {
        let reason = match node.enclosing_unknown_macro() {
            Some(call) => format!("the map is given to the macro `{}!`", call.name()),
            None => "the map goes to code that could not be followed".to_owned(),
        };
        self.leave(Vertex::Value(node), node.ty(), node.span(), &reason);
        self.obstruct_if_bare(node.ty(), node.span(), &reason);
    }
}
