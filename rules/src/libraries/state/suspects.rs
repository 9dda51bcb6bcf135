//! Which of the project's types a value of unknown type may be made of. A dependency cannot name them, so it can
//! give back only those that it was given, or was asked for.

use super::Source;
use super::access::Access;
use super::guess::is_lost;
use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Def, Item, ItemKind, Local, Node, Program, Ty, is_expression, is_type};

#[derive(Default)]
pub(super) struct Suspects {
    defs: FxHashSet<Def>,
    is_anything: bool,
    /// It comes from a method that a derive or a dependency's trait gives to one of the project's types.
    is_derived: bool,
}

/// A value that comes from more nodes than this may be anything.
const FUEL: usize = 4_000;

impl Suspects {
    pub fn of_write(write: &Access<'_>) -> Suspects {
        let shown_by = write.shown_by.filter(|value| !is_typed_by_its_place(*value));
        let mut suspects = shown_by.map_or(Suspects { is_anything: true, ..Suspects::default() }, |value| {
            Suspects::of(write.item.program(), value)
        });
        write.ty.iter().for_each(|ty| suspects.add(ty));
        // As in `AddExtensionLayer::<User>::new(value)`.
        let path = write.node.call().map(|call| call.callee).filter(|callee| callee.kind() == PATH_EXPR);
        let written = path.into_iter().flat_map(Node::descendants).filter(|node| is_type(node.kind()));
        written.for_each(|node| suspects.add(node.ty()));
        suspects
    }

    /// What a plugin from a dependency is built from. The project's own and the framework's register nothing unseen.
    pub fn of_plugin<'p>(program: &'p Program, plugin: Node<'p>, source: Source<'_>) -> FxHashSet<Def> {
        let is_seen = |def: &Def| def.origin() == "axum" || Some(def.origin()) == source.library;
        let maker = plugin.origin().call().and_then(Call::def);
        if maker.is_some_and(is_seen) || plugin.ty().def().is_some_and(Def::is_own) {
            return FxHashSet::default();
        }
        Suspects::of(program, plugin).defs
    }

    pub fn includes(&self, def: &Def) -> bool {
        self.is_anything || self.is_derived || self.defs.contains(def)
    }

    fn of<'p>(program: &'p Program, value: Node<'p>) -> Suspects {
        let (mut suspects, mut pending, mut seen) = (Suspects::default(), vec![value], FxHashSet::default());
        while let Some(node) = pending.pop() {
            if seen.len() > FUEL {
                suspects.is_anything = true;
                break;
            }
            if seen.insert(node) {
                pending.extend(suspects.visit(program, node));
            }
        }
        suspects.add_associated_types(program);
        suspects
    }

    /// A dependency that is given a `Backend` can also name its `<Backend as Login>::User`.
    fn add_associated_types(&mut self, program: &Program) {
        let mut pending: Vec<Def> = self.defs.iter().cloned().collect();
        while let Some(def) = pending.pop() {
            for block in program.item_of(&def).filter(|item| item.is_own()).into_iter().flat_map(Item::impls) {
                let Some(implemented) = &block.signature().implemented else { continue };
                let associated = block.children().filter(|child| child.kind() == ItemKind::Alias).map(Item::ty);
                let named = associated.chain(implemented.arguments.iter()).flat_map(Ty::defs);
                pending.extend(named.filter(|def| def.is_own() && self.defs.insert(def.clone())));
            }
        }
    }

    fn add(&mut self, ty: &Ty) {
        self.defs.extend(ty.defs().into_iter().filter(Def::is_own));
        self.is_anything |= ty.is_generic();
    }

    /// Notes what `node` shows, and gives the nodes that its type may come from.
    fn visit<'p>(&mut self, program: &'p Program, node: Node<'p>) -> Vec<Node<'p>> {
        let ty = node.ty();
        // A closure or a function gives only its result.
        self.add(if let Ty::Function(parts) = ty { parts.last().unwrap_or(ty) } else { ty });
        let is_open = ty.any(&mut |part| matches!(part, Ty::Unknown | Ty::Opaque(_) | Ty::Function(_)));
        if is_expression(node.kind()) && !is_open {
            return Vec::new();
        }
        if let Some(local) = node.local().filter(|local| local.declaration != node) {
            return self.sources_of(program, local);
        }
        let own = node.def().and_then(|def| program.item_of(def)).filter(|item| item.is_own());
        let has_own_type = |node: Node<'_>| super::wrappers::core(node.ty()).def().is_some_and(Def::is_own);
        self.is_derived |=
            node.kind() == METHOD_CALL_EXPR && node.def().is_none() && node.expression().is_some_and(has_own_type);
        // A macro such as `query_as!` takes a type where an expression would stand.
        let as_type = Some(node).filter(|path| is_lost(*path) && path.segments().count() == 1);
        let as_type = as_type.and_then(|path| program.owner(path).resolve_type_name(path.name()));
        self.defs.extend(as_type.clone().filter(Def::is_own));
        self.is_anything |= match (node.kind(), own) {
            (MACRO_EXPR, own) => own.is_some(),
            (_, Some(item)) => !item.ty().is_fully_known() && item.body().is_none(),
            // A derive may have made it.
            (PATH_EXPR, None) => node.def().is_none() && as_type.is_none(),
            _ => false,
        };
        if node.kind() == FIELD_EXPR && own.is_none() {
            let is_it = |item: &Item<'_>| item.kind() == ItemKind::Field && item.name() == node.name();
            let holders = program.mentioning([node.name()]).into_iter().flat_map(|it| it.fields().chain([it]));
            holders.filter(is_it).for_each(|field| self.add(field.ty()));
            self.is_anything |= node.name().starts_with(char::is_numeric);
        }
        if node.kind() == CLOSURE_EXPR {
            return node.returned_values();
        }
        let is_opaque = |ty: &Ty| !ty.is_fully_known() && !is_future_of_known(ty);
        let returned = own.filter(|item| is_opaque(item.ty())).and_then(|item| item.body()).map(Node::returned_values);
        node.children().chain(returned.into_iter().flatten()).collect()
    }

    /// What gives a local its value, and the parameters that it is passed to, which may fix its type.
    fn sources_of<'p>(&mut self, program: &'p Program, local: Local<'p>) -> Vec<Node<'p>> {
        let mut sources = local.twin().map(|twin| self.sources_of(program, twin)).unwrap_or_default();
        for used in local.uses() {
            let is_wrapper = |node: &Node<'_>| node.kind() == REF_EXPR || node.name() == "clone";
            let used = used.ancestors().take_while(is_wrapper).last().unwrap_or(used);
            let parameter = used.passed_to().and_then(|(call, position)| {
                program.item_of(call.def().filter(|def| def.is_own())?)?.signature().parameters.get(position)
            });
            let field = used.parent().filter(|it| it.kind() == RECORD_EXPR_FIELD).and_then(Node::def);
            let declared = parameter.or(field.and_then(|def| program.item_of(def)).map(|field| field.ty()));
            self.defs.extend(declared.into_iter().flat_map(Ty::defs));
            sources
                .extend(used.parent().filter(|parent| parent.is_assignment()).into_iter().flat_map(Node::expressions));
        }
        let is_binder = |node: &Node<'_>| matches!(node.kind(), LET_STMT | LET_EXPR | MATCH_EXPR | FOR_EXPR | PARAM);
        match local.declaration.ancestors().find(is_binder) {
            Some(binder) if binder.kind() != PARAM => sources.extend(binder.expression()),
            binder => self.is_anything |= !binder.is_some_and(|parameter| hides_no_own_type(parameter, local)),
        }
        sources
    }
}

/// `Default::default()` and `value.into()` show nothing of a type that inference did not find.
fn is_typed_by_its_place(value: Node<'_>) -> bool {
    let is_open = |call: Call<'_>| {
        matches!(call.foreign_name(), "default" | "into" | "from") && call.def().is_none_or(|def| def.origin() == "std")
    };
    value.ty().is_unknown() && value.origin().call().is_some_and(is_open)
}

fn is_future_of_known(ty: &Ty) -> bool {
    let Ty::Opaque(bounds) = ty else { return false };
    bounds.iter().find_map(|bound| bound.associated("Output")).is_some_and(Ty::is_fully_known)
}

/// Whether a parameter is Tauri's application or a handle to it.
fn hides_no_own_type(parameter: Node<'_>, local: Local<'_>) -> bool {
    let is_set_up = || {
        parameter
            .ancestors()
            .nth(1)
            .and_then(Node::passed_to)
            .is_some_and(|(call, _)| call.name() == "setup" && call.def().is_none())
    };
    let ty = local.ty().without_refs();
    ty.def().is_some_and(|def| def.origin() == "tauri") || ty.is_unknown() && is_set_up()
}
