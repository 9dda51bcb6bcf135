//! Where the values that carry a store flow, and so which instances of it each may be.

use rustc_hash::{FxHashMap, FxHashSet};
use unerase_analysis::{Item, ItemKind, Local, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Vertex<'p> {
    Value(Node<'p>),
    Local(Local<'p>),
    /// A field or static, or the result of a function.
    Item(Item<'p>),
    /// All code that is not followed.
    Elsewhere,
}

#[derive(Default)]
pub(crate) struct Graph<'p> {
    /// In the order of discovery.
    pub vertices: Vec<Vertex<'p>>,
    ids: FxHashMap<Vertex<'p>, usize>,
    /// For each vertex, those whose instance it may be.
    sources: Vec<Vec<usize>>,
    aliases: FxHashSet<(usize, usize)>,
    /// The entries of the first end up in the second, or in any instance.
    pours: Vec<(usize, Option<usize>)>,
}

impl<'p> Graph<'p> {
    pub fn add(&mut self, vertex: Vertex<'p>) -> usize {
        *self.ids.entry(vertex).or_insert_with(|| {
            self.vertices.push(vertex);
            self.sources.push(Vec::new());
            self.vertices.len() - 1
        })
    }

    /// `to` may be the same instance as `from`.
    pub fn alias(&mut self, from: Vertex<'p>, to: Vertex<'p>) {
        let (from, to) = (self.add(from), self.add(to));
        if self.aliases.insert((from, to)) {
            self.sources[to].push(from);
        }
    }

    pub fn pour(&mut self, from: Vertex<'p>, to: Vertex<'p>) {
        let edge = (self.add(from), Some(self.add(to)));
        self.pours.push(edge);
    }

    pub fn pour_everywhere(&mut self, from: Vertex<'p>) {
        let edge = (self.add(from), None);
        self.pours.push(edge);
    }

    pub fn mix(&mut self, one: Vertex<'p>, other: Vertex<'p>) {
        self.pour(one, other);
        self.pour(other, one);
    }

    /// `vertex`, its source, and so on for as long as there is exactly one.
    pub fn lineage(&self, vertex: Vertex<'p>) -> impl Iterator<Item = Vertex<'p>> {
        let only_source = |id: &usize| if let [only] = self.sources[*id][..] { Some(only) } else { None };
        let ids = std::iter::successors(self.ids.get(&vertex).copied(), only_source);
        ids.take(64).map(|id| self.vertices[id])
    }
}

/// Sets of instances, a bit for each. Past the number of bits, instances share them, which only loses precision.
pub(super) struct Instances {
    of_vertex: Vec<u64>,
    /// For each instance, those whose entries it may hold.
    holds: [u64; 64],
}

impl Instances {
    pub fn new(graph: &Graph<'_>) -> Instances {
        let mut instances = Instances { of_vertex: spread(graph), holds: std::array::from_fn(|bit| 1 << bit) };
        let elsewhere = graph.ids.get(&Vertex::Elsewhere).map(|_| (u64::MAX, 1));
        let of = |id: usize| instances.of_vertex[id];
        let pours: Vec<(u64, u64)> =
            graph.pours.iter().map(|(from, to)| (of(*from), to.map_or(u64::MAX, of))).chain(elsewhere).collect();
        for (from, to) in pours {
            bits(to).for_each(|bit| instances.holds[bit] |= from);
        }
        for through in 0..64 {
            let held = instances.holds[through];
            instances.holds.iter_mut().filter(|holds| **holds >> through & 1 == 1).for_each(|holds| *holds |= held);
        }
        instances
    }

    /// The instances that a write through `vertex` may change.
    pub fn changed<'p>(&self, graph: &Graph<'p>, vertex: Vertex<'p>) -> u64 {
        graph.ids.get(&vertex).map(|id| self.of_vertex[*id]).filter(|set| *set != 0).unwrap_or(u64::MAX)
    }

    /// The instances whose writes a read through `vertex` may find.
    pub fn seen<'p>(&self, graph: &Graph<'p>, vertex: Vertex<'p>) -> u64 {
        bits(self.changed(graph, vertex)).fold(0, |seen, bit| seen | self.holds[bit])
    }
}

fn bits(set: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|rest| *rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// Gives a bit to each vertex at which an instance starts, the first to `Elsewhere`, and passes them on.
fn spread(graph: &Graph<'_>) -> Vec<u64> {
    let mut sets = vec![0_u64; graph.vertices.len()];
    let mut targets = vec![Vec::new(); sets.len()];
    let mut pending = Vec::new();
    for (id, vertex) in graph.vertices.iter().enumerate() {
        graph.sources[id].iter().for_each(|source| targets[*source].push(id));
        sets[id] = match vertex {
            Vertex::Elsewhere => 1,
            // A derive may fill a field with a new instance.
            Vertex::Item(item) if item.kind() == ItemKind::Field => 2 << (pending.len() % 63),
            _ if graph.sources[id].is_empty() => 2 << (pending.len() % 63),
            _ => continue,
        };
        pending.push(id);
    }
    while let Some(id) = pending.pop() {
        for &target in &targets[id] {
            if sets[target] | sets[id] != sets[target] {
                sets[target] |= sets[id];
                pending.push(target);
            }
        }
    }
    sets
}
