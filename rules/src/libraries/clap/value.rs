//! What an expression may be, as far as clap is concerned.

use super::commands::CommandId;
use super::definition::{Action, Arg, Builder, Group};
use super::flow::Frame;
use crate::Related;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;
use std::sync::Arc;
use unerase_analysis::{Def, Name, Node, Span, Ty};

/// Everything that an expression may be or hold: references, options, results and lists stand for their contents.
pub(super) type Values<'a> = Vec<Value<'a>>;

#[derive(Clone)]
pub(super) enum Value<'a> {
    Unknown(Gap),
    Text(Id),
    Bool(bool),
    /// One of the project's variants, which may stand for an id.
    Variant(Def),
    Action(Action),
    /// A value parser, by the type that it stores.
    Parser(Ty),
    Arg(Arc<Arg>),
    Group(Arc<Group>),
    /// A command, or whatever a dependency made of one, which may be its matches.
    Command(Builder),
    Matches(CommandId),
    Tuple(Rc<[Values<'a>]>),
    /// A closure, or the path of a function.
    Callable(Node<'a>, Frame),
}

/// A constant string, and where it is written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Id {
    pub text: Name,
    pub span: Span,
}

/// A place past which the analysis cannot see.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Gap {
    pub cause: Cause,
    pub span: Span,
}

/// Ordered by how likely the unseen code is to define an id that resembles one of the project's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Cause {
    /// A dependency is handed the whole command, or adds to one above it.
    Remote,
    /// The code is a dependency's.
    Dependency,
    /// Code that is not seen may use this too.
    Shared,
    /// The code is the project's, but too dynamic to follow.
    Computed,
}

impl Gap {
    pub fn computed(span: Span) -> Gap {
        Gap { cause: Cause::Computed, span }
    }

    pub fn dependency(span: Span) -> Gap {
        Gap { cause: Cause::Dependency, span }
    }

    pub fn shared(span: Span) -> Gap {
        Gap { cause: Cause::Shared, span }
    }

    /// This gap, for a command to which the unseen code is not asked to add anything.
    pub fn remote(self) -> Gap {
        if self.cause == Cause::Dependency { Gap { cause: Cause::Remote, ..self } } else { self }
    }

    /// Keeps in `known` the gap that hides more.
    pub fn widen(self, known: &mut Option<Gap>) {
        if known.is_none_or(|known| known.cause < self.cause) {
            *known = Some(self);
        }
    }

    pub fn related(self) -> Related {
        Related { span: self.span, message: self.reason().into() }
    }

    pub fn reason(self) -> &'static str {
        match self.cause {
            Cause::Remote | Cause::Dependency => "a dependency may add arguments here",
            Cause::Shared => "unseen code may use this with other arguments",
            Cause::Computed => "what this adds to the command is not constant",
        }
    }
}

impl<'a> Value<'a> {
    pub fn unknown(node: Node<'_>) -> Values<'a> {
        vec![Value::Unknown(Gap::computed(node.span()))]
    }

    /// Why this is not the value that was wanted at `span`.
    pub fn gap(&self, span: Span) -> Gap {
        if let Value::Unknown(gap) = self { *gap } else { Gap::computed(span) }
    }

    pub fn into_command(self) -> Option<Builder> {
        if let Value::Command(builder) = self { Some(builder) } else { None }
    }

    pub fn id(&self, span: Span) -> Result<Id, Gap> {
        if let Value::Text(id) = self { Ok(id.clone()) } else { Err(self.gap(span)) }
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Unknown(Cause),
    Text(Id),
    Bool(bool),
    Variant(Def),
    Action(Action),
    Parser(Ty),
    Arg(Result<Id, Gap>, Span),
    Group(Result<Id, Gap>),
    Command(Option<Name>, Span),
    Matches(CommandId),
    Tuple(*const ()),
    Callable(Span, Frame),
}

/// Drops repeats, and merges the versions of one argument, group or command, so that branches do not multiply them.
pub(super) fn merged(values: Values<'_>) -> Values<'_> {
    if values.len() < 2 {
        return values;
    }
    let (mut positions, mut result) = (FxHashMap::default(), Values::new());
    for value in values {
        match positions.entry(identity(&value)) {
            Entry::Vacant(free) => {
                free.insert(result.len());
                result.push(value);
            }
            Entry::Occupied(known) => match (&mut result[*known.get()], value) {
                (Value::Arg(first), Value::Arg(other)) if *first != other => Arc::make_mut(first).merge(&other),
                (Value::Group(first), Value::Group(other)) if *first != other => Arc::make_mut(first).merge(&other),
                (Value::Command(first), Value::Command(other)) => first.merge(other),
                _ => {}
            },
        }
    }
    result
}

fn identity(value: &Value<'_>) -> Identity {
    match value {
        Value::Unknown(gap) => Identity::Unknown(gap.cause),
        Value::Text(id) => Identity::Text(id.clone()),
        Value::Bool(value) => Identity::Bool(*value),
        Value::Variant(variant) => Identity::Variant(variant.clone()),
        Value::Action(action) => Identity::Action(*action),
        Value::Parser(ty) => Identity::Parser(ty.clone()),
        Value::Arg(arg) => Identity::Arg(arg.id.clone(), arg.origin),
        Value::Group(group) => Identity::Group(group.id.clone()),
        Value::Command(builder) => Identity::Command(builder.name.as_ref().map(|id| id.text.clone()), builder.origin),
        Value::Matches(command) => Identity::Matches(*command),
        Value::Tuple(parts) => Identity::Tuple(Rc::as_ptr(parts).cast()),
        Value::Callable(node, frame) => Identity::Callable(node.span(), *frame),
    }
}
