//! The type of each kind of expression.

use super::table::Kind;
use super::{Inference, Target};
use crate::index::Namespace;
use crate::types::generic_names;
use crate::{Item, Literal, Mutability, Name, Node, Primitive, Ty};
use ra_ap_parser::SyntaxKind::*;
use std::sync::Arc;

impl<'p, 't> Inference<'p, 't> {
    /// `hint` is what the surroundings expect. It guides closures and coercions inside, and binds nothing itself.
    pub(super) fn infer(&mut self, node: Node<'t>, hint: &Ty) -> Ty {
        let ty = match node.kind() {
            LITERAL => self.literal(node),
            PATH_EXPR => self.path(node),
            CALL_EXPR => self.call(node, hint),
            METHOD_CALL_EXPR => self.method_call(node, hint),
            CLOSURE_EXPR => self.closure(node, hint),
            MACRO_EXPR => self.macro_call(node, hint),
            BLOCK_EXPR => self.block(node, hint),
            IF_EXPR => self.conditional(node, hint),
            LOOP_EXPR | WHILE_EXPR | FOR_EXPR => self.repetition(node),
            BREAK_EXPR => self.leave_loop(node),
            CONTINUE_EXPR => Ty::Never,
            BIN_EXPR => self.binary(node),
            PREFIX_EXPR => self.prefix(node),
            INDEX_EXPR => self.index(node),
            RANGE_EXPR => self.range(node),
            FIELD_EXPR => self.field(node),
            RECORD_EXPR => self.record_literal(node, hint),
            ARRAY_EXPR => self.array(node, hint),
            CAST_EXPR => self.cast(node),
            REF_EXPR => self.reference(node, hint),
            TUPLE_EXPR => self.tuple(node, hint),
            PAREN_EXPR => node.expression().map_or(Ty::Unknown, |inner| self.infer(inner, hint)),
            _ => self.around_operand(node, hint),
        };
        self.record(node, ty.clone());
        ty
    }

    fn around_operand(&mut self, node: Node<'t>, hint: &Ty) -> Ty {
        if node.kind() == RETURN_EXPR {
            node.expression().map(|value| self.check(value, &self.result.clone()));
            return Ty::Never;
        }
        let operand = self.operand(node);
        match node.kind() {
            MATCH_EXPR => self.arms(node, &operand, hint),
            LET_EXPR => {
                node.pattern().into_iter().for_each(|pattern| self.bind(pattern, &operand));
                Ty::BOOL
            }
            AWAIT_EXPR => self.project(&operand, &"Output".into()),
            TRY_EXPR if operand.is_std("Option") || operand.is_std("Result") => {
                self.table.taint(operand.argument(1));
                operand.argument(0).clone()
            }
            _ => self.unknown(&operand),
        }
    }

    /// Infers the first child expression, for an operation that needs to know its type.
    pub(super) fn operand(&mut self, node: Node<'t>) -> Ty {
        let ty = node.expression().map_or(Ty::Unknown, |operand| self.infer(operand, &Ty::Unknown));
        self.settled(&ty)
    }

    /// The result of doing something unknown with a `ty`.
    pub(super) fn unknown(&mut self, ty: &Ty) -> Ty {
        self.table.taint(ty);
        Ty::Unknown
    }

    pub(super) fn literal(&mut self, node: Node<'t>) -> Ty {
        if node.text().starts_with(['"', 'r']) {
            return Ty::from(Primitive::Str).borrowed();
        }
        match node.literal() {
            Some(Literal::Integer(_, Some(suffix)) | Literal::Float(Some(suffix))) => suffix.into(),
            Some(Literal::Integer(..)) => self.table.variable_of(Kind::Integer),
            Some(Literal::Float(_)) => self.table.variable_of(Kind::Float),
            Some(Literal::Bool(_)) => Ty::BOOL,
            Some(Literal::Char(_)) => Primitive::Char.into(),
            Some(Literal::Byte(_)) => Primitive::U8.into(),
            Some(Literal::ByteString(length)) => {
                Ty::Array(Arc::new(Primitive::U8.into()), Some(length as u64)).borrowed()
            }
            Some(Literal::String(_)) | None => Ty::Unknown,
        }
    }

    fn reference(&mut self, node: Node<'t>, hint: &Ty) -> Ty {
        let Some(operand) = node.expression() else { return Ty::Unknown };
        // A block would take the hint for a fact, and deref coercion may still lie between.
        let passes_hint = !matches!(operand.kind(), BLOCK_EXPR | IF_EXPR | MATCH_EXPR | PAREN_EXPR);
        let hint = self.table.shallow(hint).pointee().filter(|_| passes_hint).cloned().unwrap_or_default();
        let inner = Arc::new(self.infer(operand, &hint));
        let mutability = if node.has(MUT_KW) { Mutability::Mutable } else { Mutability::Shared };
        if node.has(RAW_KW) { Ty::Pointer(mutability, inner) } else { Ty::Ref(mutability, inner) }
    }

    fn tuple(&mut self, node: Node<'t>, hint: &Ty) -> Ty {
        let hint =
            Some(self.table.shallow(hint).clone()).filter(|hint| matches!(hint, Ty::Tuple(_))).unwrap_or_default();
        let element = |(position, element)| {
            let mut ty = Ty::Never;
            self.merge(&mut ty, element, hint.argument(position));
            ty
        };
        Ty::Tuple(node.expressions().enumerate().map(element).collect())
    }

    fn array(&mut self, node: Node<'t>, hint: &Ty) -> Ty {
        let hint = match self.table.shallow(hint) {
            Ty::Array(element, _) | Ty::Slice(element) => Ty::clone(element),
            _ => Ty::Unknown,
        };
        let (element, length) = self.elements(node, &hint);
        Ty::Array(Arc::new(element), length)
    }

    /// The element type and length of `[a, b]` or `[a; n]`, and of the same in `vec!`.
    pub(super) fn elements(&mut self, list: Node<'t>, hint: &Ty) -> (Ty, Option<u64>) {
        let mut element = Ty::Never;
        if let Some((value, length)) = list.operands().filter(|_| list.has(SEMICOLON)) {
            self.merge(&mut element, value, hint);
            self.check(length, &Ty::USIZE);
            return (element, self.item.length(length, 8));
        }
        list.expressions().for_each(|value| self.merge(&mut element, value, hint));
        (if element == Ty::Never { self.table.variable() } else { element }, Some(list.expressions().count() as u64))
    }

    fn cast(&mut self, node: Node<'t>) -> Ty {
        let target = self.annotation(node);
        let Some(operand) = node.expression() else { return target };
        let is_coercion = matches!(target, Ty::Ref(..) | Ty::Function(_)) || target.boxed().is_some();
        let source = self.infer(operand, if is_coercion { &target } else { &Ty::Unknown });
        // A literal takes the type that it is cast to, through any operators on it.
        let takes_target = || {
            let mut inner = std::iter::successors(Some(operand.peeled()), |node| {
                node.expression().filter(|_| node.kind() == PREFIX_EXPR).map(Node::peeled)
            });
            inner.any(|node| node.kind() == LITERAL) && self.table.free_kind(&source) == Some(Kind::Integer)
        };
        match &target {
            _ if is_coercion => _ = self.coerce(operand, &source, &target),
            Ty::Primitive(Primitive::Char) if takes_target() => _ = self.table.unify(&source, &Primitive::U8.into()),
            Ty::Primitive(integer) if integer.is_integer() && takes_target() => _ = self.table.unify(&source, &target),
            Ty::Pointer(_, pointee)
                if self.table.is_open(pointee) && matches!(self.table.shallow(&source), Ty::Ref(..)) =>
            {
                self.coerce(operand, &source, &target);
            }
            Ty::Primitive(_) if self.table.free_kind(&source) != Some(Kind::Any) => {}
            _ => self.table.taint(&source),
        }
        target
    }

    fn field(&mut self, node: Node<'t>) -> Ty {
        let (owner, name, scope) = (self.operand(node), node.name(), self.item);
        for step in scope.autoderef(&owner) {
            if let (Ty::Tuple(elements), Ok(position)) = (&step, name.parse::<usize>()) {
                return elements.get(position).cloned().unwrap_or_default();
            }
            let Some(declaration) = step.def().and_then(|def| scope.program.item_of(def)) else { continue };
            let is_hidden = |field: &Item<'_>| !field.is_visible_from(scope) && scope.dereferenced(&step).is_some();
            if declaration.kind() == crate::ItemKind::Struct
                && declaration.child(name).is_some_and(|field| !is_hidden(&field))
            {
                let arguments: Vec<(Name, Ty)> =
                    generic_names(declaration).map(Name::new).zip(step.arguments().iter().cloned()).collect();
                return self.field_type(node, declaration, name, &arguments);
            }
        }
        self.unknown(&owner)
    }

    /// The type of a field of a struct or variant, which `node` is recorded to name.
    pub(super) fn field_type(&mut self, node: Node<'t>, owner: Item<'p>, name: &str, arguments: &[(Name, Ty)]) -> Ty {
        let Some(field) = owner.child(name) else { return Ty::Unknown };
        self.entry(node).target = Target::plain(field.def());
        if field.varies_by_cfg() { Ty::Unknown } else { self.instantiate(&field.ty().substitute(arguments)) }
    }

    fn record_literal(&mut self, node: Node<'t>, hint: &Ty) -> Ty {
        let resolved = self.resolve(node, Namespace::Type);
        let ty = match &resolved {
            Some((item, arguments)) => item.ty().substitute(arguments),
            None => self.foreign_record(node),
        };
        let mut advice = Vec::new();
        self.take_advice(&ty, hint, &mut advice);
        for field in node.field_initializers() {
            let Some(value) = field.expression() else { continue };
            let name = if field.has(NAME_REF) { field.name() } else { value.name() };
            let declared = resolved
                .as_ref()
                .map_or(Ty::Unknown, |(item, arguments)| self.field_type(field, *item, name, arguments));
            self.argument(value, &declared, &advice);
        }
        node.child(RECORD_EXPR_FIELD_LIST).and_then(Node::expression).map(|base| self.check(base, &ty));
        ty
    }

    /// `dependency::Name { .. }` is a `Name`, unless it is an imported variant, which cannot be told here.
    fn foreign_record(&mut self, node: Node<'t>) -> Ty {
        match &self.entry(node).target {
            Target::Item(instance) if instance.def.owner().is_empty() => Ty::named(instance.def.clone(), []),
            _ => Ty::Unknown,
        }
    }
}
