//! Removes the trips through `dyn Any` that only convince the compiler that `T` is a branch's type.

use crate::fixing::moving::Patch;
use crate::fixing::moving::retyping::{Held, retype, retype_result};
use crate::fixing::precedence::{self, Precedence};
use crate::patterns::downcast::Downcast;
use crate::patterns::ladder::{Ladder, Rung, final_value};
use crate::patterns::round_trip::{Erasure, Recovery, bound_local, is_erased};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Local, Name, Node, Program, Ty};

/// A variable that holds another one erased, such as `let any: &dyn Any = &value;`.
#[derive(Clone, Copy)]
pub(super) struct Alias<'p> {
    pub erased: Local<'p>,
    pub original: Local<'p>,
}

impl<'p> Alias<'p> {
    pub fn of(erased: Local<'p>) -> Option<Alias<'p>> {
        let erasure = Erasure::of(erased.initializer().filter(|_| is_erased(erased.ty()))?)?;
        Some(Alias { erased, original: plain(erasure).0.local()? })
    }
}

/// The shortest expression for what was erased, and what that is.
fn plain(erasure: Erasure<'_>) -> (Node<'_>, Held) {
    let borrowed = erasure.kept.expression().filter(|_| !erasure.is_boxed && erasure.kept.kind() == REF_EXPR);
    match borrowed.or(Some(erasure.kept).filter(|_| erasure.is_boxed)) {
        Some(value) if value.local().is_some() || value.kind() == FIELD_EXPR => (value, Held::Variable),
        Some(value) if erasure.is_boxed => (value, Held::Temporary),
        _ => (erasure.kept, Held::Reference),
    }
}

/// If the branches erase their values only for a downcast after the ladder: the edits that remove that, and the type.
pub(super) fn typed_result(program: &Program, ladder: &Ladder<'_, Ty>, parameter: &Name) -> Option<(Patch, Ty)> {
    let erased = Some(ladder.ty()).filter(is_erased)?;
    let source = bound_local(ladder.node).map_or(Some(ladder.node), |local| local.uses().next())?;
    let target = Recovery::of(source)?.downcast.target;
    let (held, result) = match erased {
        Ty::Ref(mutability, _) => (Held::Reference, Ty::Ref(mutability, target.clone().into())),
        _ => (Held::Temporary, target.clone()),
    };
    let gives_target = |rung: &Rung<'_, Ty>| {
        let is_target = |ty: &Ty, key: &Ty| target.substitute(&[(parameter.clone(), key.clone())]).same_as(ty);
        let erasure = Erasure::of(final_value(rung.body)).filter(|it| it.is_boxed == (held == Held::Temporary));
        erasure.is_some_and(|erasure| rung.keys.iter().all(|key| is_target(erasure.ty, key)))
    };
    let mut patch = Patch::default();
    retype_result(program, ladder.node, target, held, &mut patch).filter(|()| ladder.rungs.iter().all(gives_target))?;
    Some((patch, result))
}

/// One branch, in which the type parameter is known to be one type.
pub(super) struct Branch<'a, 'p> {
    pub program: &'p Program,
    pub body: Node<'p>,
    pub known: &'a [(Name, Ty)],
}

impl<'p> Branch<'_, 'p> {
    /// Rewrites the downcast of `source`, which was a `ty` before it was erased. Nothing changes if that fails.
    fn recover(&self, source: Node<'p>, ty: &Ty, held: Held, patch: &mut Patch) -> Option<()> {
        let recovery = Recovery::of(source)?;
        let target = recovery.downcast.target;
        target.substitute(self.known).same_as(&ty.substitute(self.known)).then_some(())?;
        retype(self.program, recovery, target, held, patch)
    }

    /// Makes the uses of an alias from outside the ladder read the original, which is `name` and is a reference or not.
    pub fn bypass(&self, alias: Alias<'p>, name: &str, held: Held, patch: &mut Patch) -> Option<()> {
        let erasure = Erasure::of(alias.erased.initializer()?)?;
        for used in alias.erased.uses().filter(|used| self.body.contains(*used)) {
            self.recover(used, erasure.ty, held, patch)?;
            patch.replace(used.span(), name);
        }
        Some(())
    }

    /// Shortens the trips that begin and end in the branch. Any other stays, and still works.
    pub fn shorten(&self, patch: &mut Patch, is_lent: impl Fn(Node<'p>) -> bool) {
        for cast in Downcast::all_in(self.body).map(|it| it.operand.peeled()).filter(|it| it.kind() == CAST_EXPR) {
            let Some(erasure) = Erasure::of(cast) else { continue };
            let (value, held) =
                Some(plain(erasure)).filter(|(value, _)| !is_lent(*value)).unwrap_or((erasure.kept, Held::Reference));
            let held = if erasure.is_boxed && held == Held::Reference { Held::Variable } else { held };
            let is_tight = precedence::of(value) == Precedence::Postfix || value.expression().is_some_and(&is_lent);
            let source = cast.wrapped();
            if self.recover(source, erasure.ty, held, patch).is_some() {
                let is_whole = Recovery::of(source).is_some_and(|it| ends_statement(it.end));
                let (open, close) = if is_tight || is_whole { ("", "") } else { ("(", ")") };
                patch.discard(source.span().until(value.span()), open);
                patch.discard(value.span().after().to(source.span()), close);
            }
        }
        let declared = self.body.descendants_of(IDENT_PAT).filter_map(Node::local);
        for local in declared.filter(|local| is_erased(local.ty())) {
            let mut attempt = patch.clone();
            if self.unerase(local, &mut attempt).is_some() {
                *patch = attempt;
            }
        }
    }

    fn unerase(&self, local: Local<'p>, patch: &mut Patch) -> Option<()> {
        let erasure = Erasure::of(local.initializer()?)?;
        let held = if erasure.is_boxed { Held::Variable } else { Held::Reference };
        patch.remove_annotation(local.statement()?);
        patch.discard(erasure.node.span().until(erasure.kept.span()), "");
        patch.discard(erasure.kept.span().after().to(erasure.node.span()), "");
        local.uses().try_for_each(|used| self.recover(used, erasure.ty, held, patch))
    }
}

/// Whether `*node` is all of a statement, a result or an argument, where any expression can stand.
fn ends_statement(node: Node<'_>) -> bool {
    let dereference = node.parent().filter(|parent| parent.kind() == PREFIX_EXPR && parent.operator() == Some(STAR));
    let outer = dereference.and_then(Node::parent).map(Node::kind);
    matches!(outer, Some(BLOCK_EXPR | RETURN_EXPR | LET_STMT | MATCH_ARM | ARG_LIST))
}
