//! A typed value that a lookup gave, written in the form that the code after a downcast expects.

use crate::fixing::layout;
use crate::fixing::precedence::Precedence;
use crate::patterns::formatting::is_formatted;
use crate::rules::erased_store::draft::{Code, code};
use crate::rules::erased_store::rewrite::{Outcome, Rewrite, obstacle};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Local, Node};

/// What an expression is after the rewrite, for a key of type `T`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Held {
    Ref,
    Mut,
    /// `T`
    Owned,
    /// `Rc<T>` or `Arc<T>`
    Shared,
    /// `map[KEY]`
    Place,
}

/// What the old code had made of the value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Ref,
    Mut,
    Boxed,
    Shared,
    /// A `T` that is moved or copied.
    Plain,
    Cloned,
}

#[derive(Clone, Copy)]
pub(super) struct Value<'p> {
    pub node: Node<'p>,
    pub held: Held,
}

impl Held {
    pub fn as_it_is(self) -> Option<Wanted> {
        match self {
            Held::Ref | Held::Place => Some(Wanted::Ref),
            Held::Mut => Some(Wanted::Mut),
            Held::Shared => Some(Wanted::Shared),
            Held::Owned => None,
        }
    }

    /// What turns an `Option` of this into an `Option` of what is wanted.
    pub fn adapter(self, wanted: Wanted) -> Option<&'static str> {
        match (self, wanted) {
            (Held::Ref, Wanted::Ref) | (Held::Mut, Wanted::Mut) | (Held::Shared, Wanted::Shared) => Some(""),
            (Held::Owned, Wanted::Plain | Wanted::Cloned) => Some(""),
            (Held::Ref | Held::Mut, Wanted::Plain) => Some(".copied()"),
            (Held::Ref | Held::Mut, Wanted::Cloned) => Some(".cloned()"),
            (Held::Owned, Wanted::Boxed) => Some(".map(Box::new)"),
            _ => None,
        }
    }
}

impl Wanted {
    pub fn is_pointer(self) -> bool {
        !matches!(self, Wanted::Plain | Wanted::Cloned)
    }
}

impl<'p> Value<'p> {
    /// Whether moving it leaves nothing behind that is needed.
    pub fn is_only_use(self) -> bool {
        self.node.local().is_none_or(|local| {
            let mut around = self.node.ancestors().take_while(|outer| !outer.contains(local.declaration));
            local.uses().len() == 1
                && !around.any(|outer| matches!(outer.kind(), CLOSURE_EXPR | FOR_EXPR | WHILE_EXPR | LOOP_EXPR))
        })
    }

    /// The call of the closure that takes this value, and has `body` as all that it does.
    pub fn mapped_by(self, body: Node<'p>) -> Option<Call<'p>> {
        let (closure, _) = self.node.local().filter(|_| self.is_only_use())?.parameter()?;
        let (call, _) = closure.passed_to().filter(|_| closure.expression() == Some(body.wrapped()))?;
        (call.is_from("std") && call.node == call.callee).then_some(call)
    }

    pub fn written(self, wanted: Wanted) -> Outcome<(Code, Precedence)> {
        let (before, after) = match (wanted, self.held) {
            (Wanted::Mut, Held::Mut) if !self.is_only_use() => ("&mut *", ""),
            (Wanted::Shared, Held::Shared) if !self.is_only_use() => ("", ".clone()"),
            (Wanted::Ref, Held::Ref) | (Wanted::Mut, Held::Mut) | (Wanted::Shared, Held::Shared) => ("", ""),
            (Wanted::Plain, Held::Owned | Held::Place) => ("", ""),
            (Wanted::Plain, _) => ("*", ""),
            (Wanted::Ref, Held::Place | Held::Owned) => ("&", ""),
            (Wanted::Ref, _) => ("&*", ""),
            (Wanted::Mut, Held::Owned) => ("&mut ", ""),
            (Wanted::Boxed, Held::Owned) => ("Box::new(", ")"),
            (Wanted::Cloned, Held::Shared) => ("(*", ").clone()"),
            (Wanted::Cloned, _) => ("", ".clone()"),
            _ => return Err(obstacle(self.node.span(), "the downcast has no typed form")),
        };
        let is_prefixed = !before.is_empty() && after.is_empty();
        Ok((
            code![before, Code::operand(self.node), after],
            if is_prefixed { Precedence::Prefix } else { Precedence::Postfix },
        ))
    }
}

/// Fails where binding `value` to `pattern` would be `let typed = erased;`.
pub(super) fn ensure_not_rebound(pattern: Option<Node<'_>>, value: Value<'_>, wanted: Wanted) -> Outcome {
    let is_bare = value.node.kind() == PATH_EXPR
        && value.held.adapter(wanted) == Some("")
        && (value.held == Held::Ref || value.held == Held::Owned || value.is_only_use());
    match pattern.filter(|pattern| is_bare && pattern.kind() == IDENT_PAT) {
        Some(pattern) => Err(obstacle(pattern.span(), "a variable would only get a second name")),
        None => Ok(()),
    }
}

/// The `*` that is applied to `node`.
pub(super) fn dereference(node: Node<'_>) -> Option<Node<'_>> {
    node.wrapped().parent().filter(|parent| parent.kind() == PREFIX_EXPR && parent.operator() == Some(STAR))
}

/// Whether a pointer can stand at `node` as well as what it points to.
pub(super) fn sees_through_pointers(node: Node<'_>) -> bool {
    let takes_pointer = |name: &str| {
        ["into", "try_into", "as_ref", "as_mut", "borrow", "clone", "to_owned"]
            .iter()
            .any(|start| name.starts_with(start))
    };
    is_formatted(node)
        || node.chained_call().is_some_and(|call| call.node == call.callee && !takes_pointer(call.name()))
        || node
            .parent()
            .is_some_and(|parent| matches!(parent.kind(), FIELD_EXPR | INDEX_EXPR) && parent.expression() == Some(node))
}

impl<'p, F> Rewrite<'_, 'p, F> {
    /// Writes `value` in the place of `old`, which is what is wanted.
    pub(super) fn put(&mut self, old: Node<'p>, value: Value<'p>, wanted: Wanted) -> Outcome {
        let clone = old.chained_call().filter(|call| call.name() == "clone" && call.node == call.callee);
        match (dereference(old), clone) {
            (Some(outer), _) if wanted.is_pointer() => return self.put(outer, value, Wanted::Plain),
            (_, Some(clone)) if wanted == Wanted::Ref => return self.put(clone.node, value, Wanted::Cloned),
            _ => {}
        }
        if let Some(call) = value.mapped_by(old).filter(|call| call.name() == "map")
            && let Some(receiver) = call.receiver()
            && value.held.adapter(wanted).is_some()
        {
            let adapter = value.held.adapter(self.unboxed(call.node, wanted)).unwrap_or_default();
            self.draft.replace(call.node.span(), code![receiver, adapter]);
            return Ok(());
        }
        let wanted = self.unboxed(old, wanted);
        let statement = old.parent().filter(|parent| parent.kind() == LET_STMT && parent.written_type().is_none());
        if let Some(statement) =
            statement.filter(|it| it.pattern().is_some_and(|name| self.rebind(name, value, wanted)))
        {
            self.draft.replace(layout::with_own_lines(self.program, statement.span()), "");
            return Ok(());
        }
        if let Some(statement) = statement {
            ensure_not_rebound(statement.pattern(), value, wanted)?;
        }
        let (code, precedence) = match wanted.is_pointer() && sees_through_pointers(old) {
            true => (Code::operand(value.node), Precedence::Postfix),
            false => value.written(wanted)?,
        };
        self.draft.replace_expression(old, code, precedence);
        Ok(())
    }

    /// Where binding `value` to `pattern` would be `let typed = erased;`, makes do with one of the names.
    /// Returns whether the binding is needless then.
    pub(super) fn rebind(&mut self, pattern: Node<'p>, value: Value<'p>, wanted: Wanted) -> bool {
        let is_as_it_is = value.node.kind() == PATH_EXPR && value.held.adapter(wanted) == Some("");
        let Some(old) = value.node.local().filter(|_| is_as_it_is) else { return false };
        if pattern.text() == old.name() && !old.declaration.has(MUT_KW) {
            return true;
        }
        let Some(new) = pattern.local().filter(|_| pattern.kind() == IDENT_PAT && !pattern.has(REF_KW)) else {
            return false;
        };
        let scope = old.declaration.ancestors().find(|outer| outer.contains(pattern)).unwrap_or(pattern);
        // Whether `name` means something else too, where one of the two would take it.
        let is_taken = |name: &str, owner: Local<'p>| {
            let means_other = |node: Node<'p>| match node.kind() {
                PATH_EXPR | IDENT_PAT | IDENT => node.name() == name || node.text() == name,
                kind => kind == LITERAL && node.text().contains(&format!("{{{name}")),
            };
            let is_of_owner = |node: Node<'p>| node == owner.declaration || owner.uses().any(|used| used == node);
            let mut later = scope.descendants().filter(|node| node.span().start >= old.declaration.span().start);
            later.any(|node| means_other(node) && !is_of_owner(node))
        };
        let is_field = old.declaration.parent().is_some_and(|parent| parent.kind() == RECORD_PAT_FIELD);
        if value.is_only_use() && !is_field && !is_taken(new.name(), new) {
            self.draft.replace(old.declaration.span(), pattern);
            return true;
        }
        let is_copy = value.held == Held::Ref && !pattern.has(MUT_KW);
        let can_do_without = is_copy && !is_taken(old.name(), old) && new.uses().all(|used| used.kind() == PATH_EXPR);
        for used in new.uses().filter(|_| can_do_without) {
            self.draft.replace_expression(used, old.name(), Precedence::Postfix);
        }
        self.kept_locals.extend(can_do_without.then_some(old));
        can_do_without
    }
}
