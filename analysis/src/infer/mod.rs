//! Infers the types in one body, in both directions, and resolves its names.
//!
//! It follows rustc's order closely enough to agree with it, or else answers `Unknown`. Whatever meets unknown code
//! is *tainted*: it may have been constrained there, so it gets no `i32` fallback and is not bound across a coercion.

mod calls;
mod coercion;
mod control;
mod expressions;
mod lookup;
mod macros;
mod obligations;
mod operators;
mod paths;
mod patterns;
mod rebinding;
mod semantics;
mod table;

pub(crate) use semantics::{Entry, Instance, LocalData, Semantics, Target};

use crate::syntax::Tree;
use crate::types::HOLE;
use crate::{Item, Node, Ty};
use obligations::Obligation;
use ra_ap_parser::SyntaxKind::*;
use rustc_hash::FxHashMap;
use table::Table;

struct Inference<'p, 't> {
    item: Item<'p>,
    table: Table,
    obligations: Vec<Obligation>,
    /// For each node, its position in `entries`. Entry 0 says nothing.
    slots: Vec<u32>,
    entries: Vec<Entry>,
    coercions: Vec<(u32, Ty)>,
    locals: Vec<LocalData>,
    in_scope: FxHashMap<&'t str, u32>,
    /// What each declaration hid, so that leaving a scope can bring it back.
    hidden: Vec<(&'t str, Option<u32>)>,
    /// The locals whose names a macro may have bound anew.
    obscured: Vec<u32>,
    /// What `return` gives its value to.
    result: Ty,
    loops: Vec<Loop<'t>>,
}

/// A loop or labelled block that `break` can leave.
struct Loop<'t> {
    label: Option<&'t str>,
    is_block: bool,
    /// The type of its value, once a `break` is seen.
    value: Option<Ty>,
}

/// Infers `tree`, which holds code of `item`, and attaches the result to it.
pub(crate) fn annotate(item: Item<'_>, tree: &Tree) {
    let mut inference = Inference {
        item,
        table: Table::default(),
        obligations: Vec::new(),
        slots: vec![0; tree.len()],
        entries: vec![Entry::default()],
        coercions: Vec::new(),
        locals: Vec::new(),
        in_scope: FxHashMap::default(),
        hidden: Vec::new(),
        obscured: Vec::new(),
        result: Ty::Unknown,
        loops: Vec::new(),
    };
    let root = tree.node(0);
    match root.children().next().filter(|_| root.kind() == SOURCE_FILE) {
        Some(node) if node.kind() == FN => inference.function(node),
        Some(node) if matches!(node.kind(), CONST | STATIC) => {
            let declared = inference.annotation(node);
            node.expression().into_iter().for_each(|value| _ = inference.check(value, &declared));
        }
        Some(node) => node.children_of(TOKEN_TREE).for_each(|group| inference.opaque(group)),
        None => root.expressions().for_each(|argument| _ = inference.infer(argument, &Ty::Unknown)),
    }
    tree.semantics.get_or_init(|| inference.finish());
}

impl<'t> Inference<'_, 't> {
    fn function(&mut self, node: Node<'t>) {
        for (parameter, declared) in node.parameters().zip(&self.item.signature().parameters) {
            let ty = self.item.normalize(declared);
            parameter.written_type().into_iter().for_each(|written| self.record(written, ty.clone()));
            match parameter.pattern() {
                Some(pattern) => self.bind(pattern, &ty),
                None => self.declare(parameter, ty.clone()),
            }
            self.record(parameter, ty);
        }
        self.result = node.return_type().map_or_else(Ty::unit, |written| self.lower(written));
        let result = self.result.clone();
        self.result = self.revealed(&result);
        node.expression().into_iter().for_each(|body| _ = self.check(body, &self.result.clone()));
    }

    /// The type that a node is annotated with, or `Unknown`.
    fn annotation(&mut self, node: Node<'t>) -> Ty {
        node.written_type().map_or(Ty::Unknown, |written| self.lower(written))
    }

    fn lower(&mut self, written: Node<'t>) -> Ty {
        let ty = self.item.lower_with_holes(written);
        let ty = self.instantiate(&ty);
        self.record(written, ty.clone());
        ty
    }

    /// Gives each hole a variable, and looks up associated types, at once or when their owner is known.
    fn instantiate(&mut self, ty: &Ty) -> Ty {
        match ty {
            _ if *ty == HOLE => self.table.variable(),
            Ty::Associated(parts) => {
                let base = self.instantiate(&parts.0);
                self.project(&base, &parts.1)
            }
            _ if ty.any(&mut |part| matches!(part, Ty::Associated(_)) || *part == HOLE) => {
                ty.map(&mut |part| self.instantiate(part))
            }
            _ => ty.clone(),
        }
    }

    fn entry(&mut self, node: Node<'_>) -> &mut Entry {
        let slot = &mut self.slots[node.id as usize];
        if *slot == 0 {
            *slot = self.entries.len() as u32;
            self.entries.push(Entry::default());
        }
        &mut self.entries[*slot as usize]
    }

    fn record(&mut self, node: Node<'_>, ty: Ty) {
        if !ty.is_unknown() {
            self.entry(node).ty = ty;
        }
    }

    fn declare(&mut self, node: Node<'t>, ty: Ty) {
        let local = self.locals.len() as u32;
        let hidden = self.in_scope.insert(node.name(), local);
        self.hidden.push((node.name(), hidden));
        let binder = || node.ancestors().find(|outer| matches!(outer.kind(), LET_STMT | PARAM | BLOCK_EXPR));
        let twin = hidden.filter(|_| binder().is_some_and(|it| it.kind() != BLOCK_EXPR && it.is_conditional()));
        self.locals.push(LocalData { declaration: node.id, twin, ..LocalData::default() });
        let ty = if self.table.is_huge(&ty) { Ty::Unknown } else { ty };
        let ty = if let Some(twin) = twin { self.shared_with(twin, ty) } else { ty };
        *self.entry(node) = Entry { ty, target: Target::Local(local) };
    }

    /// `ty`, if the local that a `cfg` may leave in sight has it too.
    fn shared_with(&mut self, twin: u32, ty: Ty) -> Ty {
        let other = self.type_of_local(twin);
        if self.settled(&other) == self.settled(&ty) {
            return ty;
        }
        [other, ty].iter().for_each(|ty| self.table.taint(ty));
        Ty::Unknown
    }

    fn type_of_local(&self, local: u32) -> Ty {
        self.entries[self.slots[self.locals[local as usize].declaration as usize] as usize].ty.clone()
    }

    /// Records `node` as a use of the local called `name`, if there is one, and gives its type.
    fn use_local(&mut self, node: Node<'_>, name: &str) -> Option<Ty> {
        let local = *self.in_scope.get(name)?;
        self.locals[local as usize].uses.push(node.id);
        if self.obscured.contains(&local) {
            let ty = self.type_of_local(local);
            return Some(self.unknown(&ty));
        }
        if node.kind() != LITERAL {
            self.entry(node).target = Target::Local(local);
        }
        Some(self.type_of_local(local))
    }

    fn scoped<T>(&mut self, infer: impl FnOnce(&mut Self) -> T) -> T {
        let (mark, obscured) = (self.hidden.len(), self.obscured.len());
        let result = infer(self);
        self.obscured.truncate(obscured);
        for (name, hidden) in self.hidden.drain(mark..).rev() {
            match hidden {
                Some(local) => self.in_scope.insert(name, local),
                None => self.in_scope.remove(name),
            };
        }
        result
    }

    fn std(&self, path: &str, arguments: impl IntoIterator<Item = Ty>) -> Ty {
        Ty::named(self.item.program.std(path), arguments)
    }

    fn finish(mut self) -> Semantics {
        self.solve_all();
        let table = &self.table;
        for entry in &mut self.entries {
            table.finish(&mut entry.ty);
            if let Target::Item(instance) = &mut entry.target {
                instance.arguments.iter_mut().for_each(|(_, ty)| table.finish(ty));
            }
        }
        self.coercions.iter_mut().for_each(|(_, ty)| table.finish(ty));
        // The first coercion of a node is the innermost.
        self.coercions.sort_by_key(|(node, _)| *node);
        self.coercions.dedup_by_key(|(node, _)| *node);
        self.locals.iter_mut().for_each(|local| local.uses.sort_unstable());
        Semantics {
            owner: self.item.id,
            slots: self.slots.into(),
            entries: self.entries.into(),
            coercions: self.coercions.into(),
            locals: self.locals.into(),
            exits: std::sync::OnceLock::new(),
            references: std::sync::OnceLock::new(),
        }
    }
}
