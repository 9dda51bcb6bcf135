//! Paths in expressions and patterns, and the instances of the items that they name.

use super::{Inference, Instance, Target};
use crate::index::{Named, Namespace};
use crate::types::{Member, generic_names};
use crate::{Def, Item, ItemKind, Mutability, Name, Node, Ty};
use ra_ap_parser::SyntaxKind::*;

impl<'p, 't> Inference<'p, 't> {
    pub(super) fn path(&mut self, node: Node<'t>) -> Ty {
        let mut segments = node.segments();
        if let (Some(only), None) = (segments.next(), segments.next())
            && let Some(ty) = self.use_local(node, only.name())
        {
            return ty;
        }
        match self.resolve(node, Namespace::Value) {
            Some((item, arguments)) => self.value_of(item, &arguments),
            None => Ty::Unknown,
        }
    }

    /// The type of an item that is used as a value.
    pub(super) fn value_of(&mut self, item: Item<'p>, arguments: &[(Name, Ty)]) -> Ty {
        if item.varies_by_cfg() {
            arguments.iter().for_each(|(_, ty)| self.table.taint(ty));
            return Ty::Unknown;
        }
        let ty = self.instantiate(&item.ty().substitute(arguments));
        if item.kind() != ItemKind::Function && !item.node().has(TUPLE_FIELD_LIST) {
            return ty;
        }
        let mut parts = Vec::with_capacity(item.signature().parameters.len() + 1);
        for parameter in &item.signature().parameters {
            // An `impl Trait` that comes in through `arguments` is not the caller's to choose.
            let has_choice = parameter.any(&mut |part| matches!(part, Ty::Opaque(_)));
            let parameter = self.instantiate(&parameter.substitute(arguments));
            parts.push(if has_choice { self.revealed(&parameter) } else { parameter });
        }
        parts.push(ty);
        Ty::Function(parts.into())
    }

    /// Resolves the path of `node`, and records what it names.
    pub(super) fn resolve(&mut self, node: Node<'t>, namespace: Namespace) -> Option<(Item<'p>, Vec<(Name, Ty)>)> {
        let mut segments: Vec<Node<'t>> = node.segments().collect();
        if node.kind() == IDENT_PAT {
            segments.push(node);
        }
        let (first, last) = (*segments.first()?, *segments.last()?);
        let starts_with_type = first.has(TYPE_ANCHOR) || self.item.generic_named(first.name()).is_some();
        let found = if starts_with_type { None } else { self.item.resolve_segments(&segments, namespace) };
        let member = match found {
            Some((Named::Item(id), used)) if used == segments.len() => {
                self.direct(self.item.program.item(id), &segments)
            }
            Some((named, used)) if used == segments.len() => {
                self.entry(node).target = self.item.program.def_of(&named).map(Target::plain).unwrap_or_default();
                None
            }
            None if !starts_with_type => None,
            _ if segments.len() == 1 => self.constructor(&segments),
            _ => self.associated(node, &segments),
        };
        match member {
            Some(member) => Some((member.item, self.instance(node, member, last))),
            None => {
                last.generic_arguments().for_each(|written| _ = self.lower(written));
                None
            }
        }
    }

    fn direct(&mut self, item: Item<'p>, segments: &[Node<'t>]) -> Option<Member<'p>> {
        let mut arguments = Vec::new();
        match item.kind() {
            ItemKind::Alias => return self.constructor(segments),
            // `None::<T>` and `Option::<T>::None` both give the enum's arguments.
            ItemKind::Variant => {
                let written = segments.iter().rev().take(2).flat_map(|segment| segment.generic_arguments());
                arguments = generic_names(item.parent()?)
                    .zip(written)
                    .map(|(name, ty)| (name.into(), self.lower(ty)))
                    .collect();
            }
            _ => {}
        }
        Some(Member { item, arguments })
    }

    /// A struct that is named as `Self` or through an alias.
    fn constructor(&mut self, segments: &[Node<'t>]) -> Option<Member<'p>> {
        let ty = self.owner_type(segments);
        let item = self.item.program.item_of(ty.def()?)?;
        Some(Member {
            item,
            arguments: generic_names(item).map(Name::new).zip(ty.arguments().iter().cloned()).collect(),
        })
    }

    fn owner_type(&mut self, segments: &[Node<'t>]) -> Ty {
        let ty = self.item.lower_path(segments, true);
        let ty = self.instantiate(&ty);
        segments.last().into_iter().for_each(|segment| self.record(*segment, ty.clone()));
        ty
    }

    /// `Type::name`, `Trait::name` or `<Type as Trait>::name`.
    fn associated(&mut self, node: Node<'t>, segments: &[Node<'t>]) -> Option<Member<'p>> {
        let (last, owner) = segments.split_last()?;
        let (name, program) = (last.name(), self.item.program);
        let ty = self.owner_type(owner);
        let anchor = owner.last()?.child(TYPE_ANCHOR);
        let as_trait = anchor.and_then(|anchor| self.item.lower_trait(anchor.written_types().nth(1)?));
        let is_trait = anchor.is_none() && owner.last()?.name() != "Self";
        if let Some(bound) = as_trait.as_ref().or(ty.dyn_trait().filter(|_| is_trait)) {
            let own = as_trait.is_some().then(|| ("Self".into(), ty.clone()));
            let declaration = program.item_of(&bound.def)?;
            let arguments =
                generic_names(declaration).map(Name::new).zip(bound.arguments.iter().cloned()).chain(own).collect();
            if let Some(item) = declaration.child(name) {
                return Some(Member { item, arguments });
            }
        }
        let declaration = ty.def().and_then(|def| program.item_of(def));
        if let Some((owner, item)) =
            declaration.filter(|item| item.kind() == ItemKind::Enum).and_then(|owner| Some((owner, owner.child(name)?)))
        {
            return Some(Member {
                item,
                arguments: generic_names(owner).map(Name::new).zip(ty.arguments().iter().cloned()).collect(),
            });
        }
        let found = self.item.member(&ty, name, false).or_else(|| self.item.blanket_member(&ty, name, false));
        match (&found, ty.def()) {
            (Some(member), _) => {
                return Some(self.for_type(Member { item: member.item, arguments: member.arguments.clone() }, &ty));
            }
            (None, Some(def)) if !def.is_own() => {
                let path = smol_str::format_smolstr!("{}::{name}", def.name());
                self.entry(node).target = Target::plain(Def::new(def.origin().into(), path, None));
            }
            _ => {}
        }
        self.table.taint(&ty);
        None
    }

    /// Ties the variables in `ty` to the `impl` that the member is from.
    pub(super) fn for_type(&mut self, mut member: Member<'p>, ty: &Ty) -> Member<'p> {
        if let Some(block) = member.item.parent().filter(|parent| parent.kind() == ItemKind::Impl) {
            self.complete(block, &mut member.arguments);
            if !matches!(block.ty(), Ty::Dyn(_)) {
                self.table.unify(&block.ty().substitute(&member.arguments), ty);
            }
            member.arguments.push(("Self".into(), ty.clone()));
        }
        member
    }

    fn complete(&mut self, owner: Item<'p>, arguments: &mut Vec<(Name, Ty)>) {
        let own = (owner.kind() == ItemKind::Trait).then_some("Self");
        for name in owner.signature().generics.iter().map(Name::as_str).chain(own) {
            if arguments.iter().all(|(known, _)| known != name) {
                arguments.push((name.into(), self.table.variable()));
            }
        }
    }

    /// Gives every generic parameter of the member a type, from the turbofish on `written` or a variable.
    pub(super) fn instance(&mut self, node: Node<'t>, member: Member<'p>, written: Node<'t>) -> Vec<(Name, Ty)> {
        let Member { item, arguments: known } = member;
        let signature = item.signature();
        let mut given = written.generic_arguments();
        let mut arguments = Vec::with_capacity(signature.generics.len() + known.len());
        for name in &signature.generics {
            let of_constructor = known.iter().find(|(known, _)| known == name && item.kind() == ItemKind::Struct);
            let ty =
                of_constructor.map(|(_, ty)| ty.clone()).or_else(|| given.next().map(|written| self.lower(written)));
            arguments.push((name.clone(), ty.unwrap_or_else(|| self.table.variable())));
        }
        arguments.extend(known);
        if let Some(owner) =
            item.parent().filter(|owner| matches!(owner.kind(), ItemKind::Impl | ItemKind::Trait | ItemKind::Enum))
        {
            self.complete(owner, &mut arguments);
            if owner.kind() == ItemKind::Impl {
                self.require_bounds_of(owner, &arguments);
            }
        }
        if item.kind() == ItemKind::Function {
            self.require_bounds_of(item, &arguments);
        }
        self.entry(node).target = Target::Item(Box::new(Instance {
            def: item.def(),
            arguments: arguments.clone(),
            own_arguments: signature.generics.len(),
            has_self: signature.has_self,
            takes_mutable_self: signature.has_self
                && matches!(signature.parameters[0], Ty::Ref(Mutability::Mutable, _)),
        }));
        arguments
    }
}
