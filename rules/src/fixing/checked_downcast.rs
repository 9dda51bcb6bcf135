//! Writes the downcast of `dyn Any` in place of a pointer cast.

use super::checked_cast::Complaint;
use super::precedence::{self, Precedence};
use super::propagation::Carrier;
use super::{FixBuilder, setting};
use crate::Blocked;
use crate::patterns::pointer_downcast::{PointerDowncast, earlier, is_transmute};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Mutability, Node, Ty};

/// A checked downcast, and what it stands in for.
pub(crate) struct Checked<'p> {
    /// It gives an `Option`, or a `Result` if `is_owned`.
    pub text: String,
    pub is_owned: bool,
    /// The expression that has the reference or box as its value, or the bare dereference.
    pub replaced: Node<'p>,
    /// The `let`s of the raw pointer.
    pub statements: Vec<Node<'p>>,
}

impl<'p> FixBuilder<'p> {
    /// The object's trait must be `Any`, or have it as a supertrait.
    pub fn checked_downcast(&mut self, downcast: PointerDowncast<'p>) -> Result<Checked<'p>, Blocked> {
        setting::ensure_plain_code(downcast.used)?;
        if let Some(helper) = downcast.used.call().filter(|call| call.def().is_some_and(|def| def.is_own())) {
            return Err(format!("the cast is made in `{}`", helper.name()).into());
        }
        let item = self.program.owner(downcast.used);
        let (replaced, object) = (result_of(downcast)?, downcast.object);
        let (method, pointer) = match (replaced.ty(), object.ty()) {
            (result, given) if result.boxed().is_some() && result.def() == given.def() => ("downcast", given.def()),
            (Ty::Ref(Mutability::Mutable, _), Ty::Ref(Mutability::Mutable, _)) => ("downcast_mut", None),
            (Ty::Ref(Mutability::Shared, _), Ty::Ref(..)) => ("downcast_ref", None),
            (_, Ty::Ref(..)) if replaced.kind() == PREFIX_EXPR && !is_changed(replaced) => ("downcast_ref", None),
            _ if downcast.conversion == replaced && object.ty().boxed().is_some() => (
                if matches!(replaced.ty(), Ty::Ref(Mutability::Mutable, _)) { "downcast_mut" } else { "downcast_ref" },
                None,
            ),
            _ => return Err("the object is not held by a reference or box of the same kind as the result".into()),
        };
        if pointer.is_none() && may_outlive(replaced, object) {
            return Err("the result may live longer than the borrow of the object".into());
        }
        if pointer.is_some_and(|def| def.name() == "Arc") && !is_shareable(item, downcast) {
            return Err("`Arc::downcast` needs `Send` and `Sync`".into());
        }
        let receiver = match (downcast.erased.is_dyn_any(), pointer) {
            (true, _) => precedence::at_least(without_reborrow(object), Precedence::Postfix),
            _ if !setting::allows_rust(item, 86) => return Err("a cast to `dyn Any` needs Rust 1.86".into()),
            _ if object.ty().pointee() != Some(downcast.erased) => return Err("the object is held indirectly".into()),
            (false, pointer) => {
                let any = self.std_name("Any", item)?;
                let wanted = match pointer {
                    Some(def) if def.name() == "Arc" => format!("{}<dyn {any} + Send + Sync>", self.name(def, item)?),
                    Some(def) => format!("{}<dyn {any}>", self.name(def, item)?),
                    None => format!("&{}dyn {any}", if method == "downcast_mut" { "mut " } else { "" }),
                };
                format!("({} as {wanted})", precedence::at_least(object, Precedence::Prefix))
            }
        };
        let text = format!("{receiver}.{method}::<{}>()", self.spell(downcast.target, item)?);
        Ok(Checked { text, is_owned: pointer.is_some(), replaced, statements: statements_of(downcast)? })
    }

    pub fn replace_pointer_downcast(&mut self, downcast: PointerDowncast<'p>) -> Result<(), Blocked> {
        let Checked { text, is_owned, replaced, statements } = self.checked_downcast(downcast)?;
        let wanted = downcast.target;
        let wanted = if wanted.is_generic() { "of the requested type".into() } else { format!("of type {wanted}") };
        let complaint = Complaint::new(format!("the value is not {wanted}"), format!("the value should be {wanted}"));
        let is_dereferenced = replaced.kind() == PREFIX_EXPR;
        let (node, ending) = match () {
            () if is_owned => self.on_opaque_failure(replaced, &complaint),
            () if is_dereferenced => (replaced, format!(".expect(\"{}\")", complaint.expectation)),
            () => self.on_failure(replaced, Carrier::Option, &complaint),
        };
        for statement in statements {
            if statement.ancestors().any(|outer| outer.has(UNSAFE_KW)) {
                return Err("the pointer is made in a statement of the `unsafe` block".into());
            }
            self.remove_lines(statement.span());
        }
        let has_member = replaced.wrapped().parent().is_some_and(|parent| parent.kind() == FIELD_EXPR);
        let (star, precedence) =
            if is_dereferenced && !has_member { ("*", Precedence::Prefix) } else { ("", Precedence::Postfix) };
        self.replace_unsafe((node, downcast.object), format!("{star}{text}{ending}"), precedence)
    }
}

fn result_of(downcast: PointerDowncast<'_>) -> Result<Node<'_>, Blocked> {
    let used = downcast.used;
    let borrow = used.wrapped().parent().filter(|parent| parent.kind() == REF_EXPR && !parent.has(RAW_KW));
    match used.call() {
        None => Ok(borrow.unwrap_or(used)),
        Some(_) if used.ty().pointee() == Some(downcast.target) => Ok(used),
        Some(call) => Err(format!("`{}` has no checked form", call.name()).into()),
    }
}

/// Whether a dereferenced pointer may be written through.
fn is_changed(place: Node<'_>) -> bool {
    place.expression().is_none_or(|pointer| !matches!(pointer.ty(), Ty::Pointer(Mutability::Shared, _)))
}

fn without_reborrow(object: Node<'_>) -> Node<'_> {
    let inner = object.without_borrows();
    let is_plain = inner.ty().without_refs().boxed().unwrap_or(inner.ty().without_refs()).is_dyn_any();
    if is_plain { inner } else { object }
}

/// A raw pointer drops the lifetime, and the code may count on that.
fn may_outlive(result: Node<'_>, object: Node<'_>) -> bool {
    let Some(written) = result.ancestors().find(|outer| outer.kind() == FN).and_then(Node::return_type) else {
        return false;
    };
    if !written.text().contains(['&', '\'']) {
        return false;
    }
    let is_view =
        |name: &str| matches!(name, "as_ref" | "as_mut" | "as_any" | "as_any_mut" | "get" | "get_mut" | "unwrap");
    let origin = object.without_borrows().origin();
    let parameter = origin.descendants().find_map(Node::local).filter(|local| local.parameter().is_some());
    let declared = parameter.filter(|local| matches!(local.ty(), Ty::Ref(..))).map(|local| {
        if local.declaration.kind() == SELF_PARAM {
            local.declaration
        } else {
            local.declaration.parent().unwrap_or(local.declaration)
        }
    });
    let mut lifetimes = written.descendants_of(LIFETIME).map(Node::text).filter(|name| *name != "'_");
    let has_self = result.ancestors().flat_map(Node::parameters).any(|parameter| parameter.kind() == SELF_PARAM);
    !origin.calls().all(|call| is_view(call.name()))
        || declared.is_none_or(|declared| {
            let is_elided = !written.text().contains('\'');
            is_elided && has_self && declared.kind() != SELF_PARAM
                || lifetimes.any(|name| !declared.text().contains(&format!("&{name} ")))
        })
}

fn is_shareable(item: Item<'_>, downcast: PointerDowncast<'_>) -> bool {
    let has_both = |ty: &Ty| {
        let bounds = item.bounds_of(ty);
        ["Send", "Sync"].iter().all(|name| bounds.iter().any(|bound| bound.def.is_std(name)))
    };
    has_both(downcast.erased) && (!downcast.target.is_generic() || has_both(downcast.target))
}

/// The `let`s between the object and the use, which must stand right before the use and serve nothing else.
fn statements_of(downcast: PointerDowncast<'_>) -> Result<Vec<Node<'_>>, Blocked> {
    let pointer = downcast.used.call().map_or(downcast.used.expression(), |call| call.inputs().next());
    let steps = std::iter::successors(pointer.map(Node::peeled), |node| earlier(*node));
    if steps.clone().any(is_transmute) {
        return Err("the pointer is taken apart by a `transmute`".into());
    }
    let (mut statements, mut next) = (Vec::new(), downcast.used);
    for local in steps.take_while(|step| *step != downcast.object.peeled()).filter_map(Node::local) {
        let statement = local.statement().filter(|statement| {
            let follower = statement.later_siblings().next().filter(|follower| follower.contains(next));
            let is_repeated =
                |outer: Node<'_>| matches!(outer.kind(), CLOSURE_EXPR | LOOP_EXPR | WHILE_EXPR | FOR_EXPR | MATCH_ARM);
            local.uses().len() == 1
                && follower.is_some_and(|follower| {
                    let mut between = next.ancestors().take_while(|outer| follower.contains(*outer));
                    !between.any(|outer| is_repeated(outer) || outer.statements().any(|inner| !inner.contains(next)))
                })
        });
        next = statement.ok_or_else(|| format!("the pointer `{}` is kept for more than this use", local.name()))?;
        statements.push(next);
    }
    Ok(statements)
}

/// Whether `ty` is surely `'static` in `item`, if `any_trait` is taken to have `Any` as a supertrait.
pub(crate) fn is_static(item: Item<'_>, ty: &Ty, any_trait: Option<Item<'_>>) -> bool {
    let program = item.program();
    let says_static = |holder: Node<'_>| holder.children_of(TYPE_BOUND).any(|bound| bound.text() == "'static");
    let is_bounded = |parameter: &Ty, name: &str| {
        let declarations = [Some(item), item.container()].into_iter().flatten().flat_map(|owner| {
            let lists = owner.node().children().filter(|list| matches!(list.kind(), GENERIC_PARAM_LIST | WHERE_CLAUSE));
            lists.flat_map(Node::children)
        });
        let mut declarations = declarations.filter(|node| node.written_type().map_or(node.name(), Node::text) == name);
        let mut traits = item.bounds_of(parameter).into_iter().filter_map(|bound| program.item_of(&bound.def));
        declarations.any(says_static)
            || traits.any(|known| known.def().is_std("Any") || Some(known) == any_trait || says_static(known.node()))
    };
    !ty.any(&mut |part| match part {
        Ty::Parameter(name) => !is_bounded(part, name),
        Ty::Named(def, _) => program.item_of(def).is_none_or(|declared| {
            declared.node().child(GENERIC_PARAM_LIST).is_some_and(|list| list.has(LIFETIME_PARAM))
        }),
        Ty::Ref(..) | Ty::Associated(_) | Ty::Unknown => true,
        _ => false,
    })
}
