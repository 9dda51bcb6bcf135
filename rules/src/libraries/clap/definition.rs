//! Arguments, groups and commands, as the source defines them.

use super::value::{Gap, Id};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::sync::Arc;
use unerase_analysis::{Item, Name, Primitive, Program, Span, Ty};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Action {
    /// `Set` or `Append`.
    Store,
    /// `SetTrue` or `SetFalse`.
    Flag,
    Count,
    /// Help, version, or one that is not known.
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Arg {
    pub id: Result<Id, Gap>,
    pub origin: Span,
    /// The expression after which a method can be added, and the last call in it.
    pub end: Option<(Span, Span)>,
    pub action: Option<(Action, Span)>,
    /// What `num_args` makes of it where no action is set.
    pub implied: Option<(Action, Span)>,
    pub parser: Option<(Ty, Span)>,
    pub has_flag: bool,
    /// Whether a setting shows that it is meant to take a value.
    pub expects_value: bool,
    /// `None` where that is not known.
    pub global: Option<bool>,
    pub groups: Vec<Result<Id, Gap>>,
    /// The ids in `conflicts_with` and the like.
    pub references: Vec<(Constraint, Id)>,
    /// The ids in `default_value_if` and the like, which clap never checks.
    pub conditions: Vec<Id>,
    /// Its long flag and the name of its value, which are often taken for its id.
    pub labels: Vec<Name>,
    pub field: Option<Field>,
}

/// One of the lists of ids that clap keeps for an argument or group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Constraint {
    Conflicts,
    Overrides,
    Requires,
    RequiredUnless,
    /// Those that no method resets.
    Other,
}

/// The field that derived code reads an argument into.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Field {
    /// The type of one value.
    pub ty: Ty,
    pub span: Span,
    /// Whether a `cfg` may leave it out.
    pub is_conditional: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Group {
    pub id: Result<Id, Gap>,
    pub members: Vec<Id>,
    pub references: Vec<(Constraint, Id)>,
}

/// One thing that was added to a command.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Arg(Arc<Arg>),
    Group(Arc<Group>),
    Subcommand(Builder),
    /// The type of the values of subcommands that are not declared.
    External(Ty, Span),
    /// A `from_global` field.
    Inherited(Id, Field),
    /// The id given to `mut_arg` or `mut_group`.
    Redefined(Id),
    /// The name given to `mut_subcommand`.
    RedefinedSubcommand(Id),
    /// The `Command::new` or the derived type that this came from.
    Source(Span),
    /// Arguments that are not seen, and whether they may be global.
    UnseenArgs(Gap, bool),
    UnseenSubcommands(Gap),
}

/// A command under construction. It shares what came before, so that adding to it takes constant time.
#[derive(Clone)]
pub(super) struct Builder {
    pub name: Option<Id>,
    pub origin: Span,
    last: Rc<Step>,
}

struct Step {
    earlier: Vec<Rc<Step>>,
    parts: Vec<Part>,
}

impl Constraint {
    /// The list that a builder method adds to.
    pub fn of(method: &str) -> Option<Constraint> {
        Some(match method {
            "required_unless_present" | "required_unless_present_any" => Constraint::RequiredUnless,
            _ if method.starts_with("conflicts_with") => Constraint::Conflicts,
            _ if method.starts_with("overrides_with") => Constraint::Overrides,
            _ if method.starts_with("requires") => Constraint::Requires,
            _ if method.starts_with("required_") => Constraint::Other,
            _ => return None,
        })
    }
}

impl Arg {
    pub fn new(id: Result<Id, Gap>, origin: Span) -> Arg {
        Arg {
            id,
            origin,
            end: None,
            action: None,
            implied: None,
            parser: None,
            has_flag: false,
            expects_value: false,
            global: Some(false),
            groups: Vec::new(),
            references: Vec::new(),
            conditions: Vec::new(),
            labels: Vec::new(),
            field: None,
        }
    }

    /// The type that it stores, and what shows it.
    pub fn stored(&self, program: &Program) -> (Ty, Span) {
        let (action, span) = self.action.or(self.implied).unwrap_or((Action::Store, self.origin));
        self.parser.clone().unwrap_or_else(|| match action {
            Action::Store => (std_type(program, "String"), self.origin),
            Action::Flag => (Ty::BOOL, span),
            Action::Count => (Primitive::U8.into(), span),
            Action::Other => (Ty::Unknown, span),
        })
    }

    /// This argument after code that may have changed any of its settings.
    pub fn forgotten(self) -> Arg {
        Arg {
            parser: Some((Ty::Unknown, self.origin)),
            global: None,
            labels: self.labels,
            ..Arg::new(self.id, self.origin)
        }
    }

    /// Makes this what is known of an argument that may be either.
    pub fn merge(&mut self, other: &Arg) {
        let kind = |arg: &Arg| {
            let action = arg.action.or(arg.implied).map_or(Action::Store, |(action, _)| action);
            arg.parser.as_ref().map(|(ty, _)| ty.clone()).ok_or(action)
        };
        if kind(self) != kind(other) {
            self.parser = Some((Ty::Unknown, self.origin));
        }
        self.end = None;
        self.global = self.global.filter(|_| self.global == other.global);
        add_new(&mut self.groups, &other.groups);
        add_new(&mut self.references, &other.references);
    }
}

impl Part {
    /// The id of an argument or group, or the name of a subcommand.
    pub fn name(&self) -> Option<&Name> {
        let id = match self {
            Part::Arg(arg) => arg.id.as_ref().ok(),
            Part::Group(group) => group.id.as_ref().ok(),
            Part::Subcommand(subcommand) => subcommand.name.as_ref(),
            _ => None,
        };
        id.map(|id| &id.text)
    }
}

impl Group {
    pub fn new(id: Result<Id, Gap>) -> Group {
        Group { id, members: Vec::new(), references: Vec::new() }
    }

    pub fn merge(&mut self, other: &Group) {
        add_new(&mut self.members, &other.members);
        add_new(&mut self.references, &other.references);
    }
}

impl Builder {
    pub fn new(name: Option<Id>, origin: Span) -> Builder {
        Builder { name, origin, last: Rc::new(Step { earlier: Vec::new(), parts: vec![Part::Source(origin)] }) }
    }

    pub fn with(self, parts: Vec<Part>) -> Builder {
        if parts.is_empty() {
            return self;
        }
        Builder { last: Rc::new(Step { earlier: vec![self.last], parts }), ..self }
    }

    /// This command after code that may have added anything to it.
    pub fn with_gap(self, gap: Gap) -> Builder {
        self.with(vec![Part::UnseenArgs(gap, true), Part::UnseenSubcommands(gap)])
    }

    /// This command after code that may also have changed what it had. Only the ids are left of that.
    pub fn forgotten(self, gap: Gap) -> Builder {
        self.forgotten_once(gap, &mut FxHashMap::default())
    }

    /// This command after code that may have changed or replaced any of its subcommands.
    pub fn with_subcommands_forgotten(self, gap: Gap) -> Builder {
        let done = &mut FxHashMap::default();
        let forget = |part| match part {
            Part::Subcommand(subcommand) => Part::Subcommand(subcommand.forgotten_once(gap, done)),
            other => other,
        };
        let parts = self.parts().into_iter().map(forget).chain([Part::UnseenSubcommands(gap)]).collect();
        self.with_only(parts)
    }

    /// One builder may be a subcommand many times over, so `done` remembers each.
    fn forgotten_once(self, gap: Gap, done: &mut FxHashMap<Builder, Builder>) -> Builder {
        if let Some(known) = done.get(&self) {
            return known.clone();
        }
        let forget = |part| match part {
            Part::Arg(arg) => Part::Arg(Arc::unwrap_or_clone(arg).forgotten().into()),
            Part::Group(group) => Part::Group(Group::new(group.id.clone()).into()),
            Part::External(_, span) => Part::External(Ty::Unknown, span),
            Part::Subcommand(subcommand) => Part::Subcommand(subcommand.forgotten_once(gap, done)),
            other => other,
        };
        let parts = self.parts().into_iter().map(forget).collect();
        let forgotten = self.clone().with_only(parts).with_gap(gap);
        done.insert(self, forgotten.clone());
        forgotten
    }

    pub fn with_only(self, parts: Vec<Part>) -> Builder {
        Builder { last: Rc::new(Step { earlier: Vec::new(), parts }), ..self }
    }

    /// Makes this a command that has all that either has.
    pub fn merge(&mut self, other: Builder) {
        if !Rc::ptr_eq(&self.last, &other.last) {
            self.last = Rc::new(Step { earlier: vec![Rc::clone(&self.last), other.last], parts: Vec::new() });
        }
    }

    /// In the order in which they were added.
    pub fn parts(&self) -> Vec<Part> {
        let (mut seen, mut parts, mut pending) = (FxHashSet::default(), Vec::new(), vec![(&self.last, false)]);
        while let Some((step, is_ready)) = pending.pop() {
            if is_ready {
                parts.extend(step.parts.iter().cloned());
            } else if seen.insert(Rc::as_ptr(step)) {
                pending.push((step, true));
                pending.extend(step.earlier.iter().rev().map(|earlier| (earlier, false)));
            }
        }
        parts
    }
}

/// Two builders are equal when one is a copy of the other.
impl PartialEq for Builder {
    fn eq(&self, other: &Builder) -> bool {
        self.name == other.name && Rc::ptr_eq(&self.last, &other.last)
    }
}

impl Eq for Builder {}

impl std::hash::Hash for Builder {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.origin.hash(state);
    }
}

pub(super) fn std_type(program: &Program, name: &str) -> Ty {
    program.library_item("std", name).map(Item::ty).cloned().unwrap_or_default()
}

fn add_new<T: Clone + PartialEq>(known: &mut Vec<T>, others: &[T]) {
    let shared = known.iter().zip(others).take_while(|(a, b)| a == b).count();
    let new: Vec<T> = others[shared..].iter().filter(|other| !known[shared..].contains(other)).cloned().collect();
    known.extend(new);
}
