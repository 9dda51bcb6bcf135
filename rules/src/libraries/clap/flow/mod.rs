//! Works out what an expression may be, on demand and across functions. It errs towards too many values: whatever it
//! cannot follow is a [`Value::Unknown`] among them.

mod callers;
mod calls;
mod choices;
mod locals;
mod places;
mod subcommands;

pub(super) use callers::Callers;
pub(super) use choices::named;

use super::commands::Commands;
use super::derive::Attributes;
use super::value::{Gap, Id, Value, Values, merged};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Literal, Local, Name, Node, Primitive, Program, Ty};

/// One question is given up after this many steps, which only code that doubles at each call takes.
const STEPS: usize = 2_000_000;
const CALL_DEPTH: usize = 32;
const RECURSION_DEPTH: usize = 3;

/// The calls through which an expression is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Frame {
    /// With none, a parameter may be whatever any caller passes.
    entered: Option<usize>,
    /// What tests pass counts only for tests.
    is_test: bool,
}

struct Entered<'a> {
    /// The function or closure.
    callee: Node<'a>,
    inputs: Vec<Input<'a>>,
    generics: Vec<(Name, Ty)>,
    /// For a closure, the frame of the code around it.
    outer: Frame,
    caller: Frame,
}

#[derive(Clone)]
enum Input<'a> {
    Expression(Node<'a>, Frame),
    Known(Values<'a>),
}

pub(super) struct Flow<'a> {
    pub program: &'a Program,
    pub derived: &'a Attributes,
    pub commands: Commands,
    frames: Vec<Entered<'a>>,
    frame_of_call: FxHashMap<(Node<'a>, Node<'a>, Frame), Frame>,
    /// `None` while it is being worked out.
    memo: FxHashMap<(Node<'a>, Frame), Option<Values<'a>>>,
    changes: FxHashMap<Local<'a>, Rc<[Node<'a>]>>,
    callers: FxHashMap<(Node<'a>, bool), Rc<Callers<'a>>>,
    steps: usize,
    nesting: usize,
}

impl Frame {
    /// For code in `item`, whoever calls it.
    pub fn of(item: Item<'_>) -> Frame {
        Frame { entered: None, is_test: item.is_test() }
    }

    fn outermost(self) -> Frame {
        Frame { entered: None, ..self }
    }
}

impl<'a> Flow<'a> {
    pub fn new(program: &'a Program, derived: &'a Attributes) -> Flow<'a> {
        let (commands, frames, frame_of_call, memo, changes, callers) = Default::default();
        Flow { program, derived, commands, frames, frame_of_call, memo, changes, callers, steps: 0, nesting: 0 }
    }

    pub fn values(&mut self, node: Node<'a>, frame: Frame) -> Values<'a> {
        self.steps = if self.nesting == 0 { 0 } else { self.steps + 1 };
        if self.steps > STEPS {
            return Value::unknown(node);
        }
        self.nesting += 1;
        let values = self.evaluate(node.without_borrows(), frame);
        self.nesting -= 1;
        match values[..] {
            [Value::Unknown(_)] => self.parser_by_type(node, frame).map_or(values, |ty| vec![Value::Parser(ty)]),
            _ => values,
        }
    }

    /// The one `bool` that an expression is.
    pub fn truth(&mut self, node: Node<'a>, frame: Frame) -> Option<bool> {
        let node = node.peeled();
        match node.kind() {
            PREFIX_EXPR if node.operator() == Some(BANG) => self.truth(node.expression()?, frame).map(|value| !value),
            LITERAL | PATH_EXPR => match self.values(node, frame)[..] {
                [Value::Bool(value)] => Some(value),
                _ => None,
            },
            _ => None,
        }
    }

    /// `ty` with the generic parameters that the frame's calls fix.
    pub fn substituted(&self, ty: &Ty, frame: Frame) -> Ty {
        frame.entered.map_or_else(|| ty.clone(), |entered| ty.substitute(&self.frames[entered].generics))
    }

    /// Works something out once. What depends on itself is unknown.
    pub fn remembered(
        &mut self,
        node: Node<'a>,
        frame: Frame,
        work: impl FnOnce(&mut Self) -> Values<'a>,
    ) -> Values<'a> {
        if let Some(known) = self.memo.get(&(node, frame)) {
            return known.clone().unwrap_or_else(|| Value::unknown(node));
        }
        self.memo.insert((node, frame), None);
        let values = merged(work(self));
        self.memo.insert((node, frame), Some(values.clone()));
        values
    }

    fn all(&mut self, nodes: impl IntoIterator<Item = Node<'a>>, frame: Frame) -> Values<'a> {
        merged(nodes.into_iter().flat_map(|node| self.values(node, frame)).collect())
    }

    fn evaluate(&mut self, node: Node<'a>, frame: Frame) -> Values<'a> {
        match node.kind() {
            _ if node.diverges() => Vec::new(),
            LITERAL => match node.literal() {
                Some(Literal::String(text)) => vec![Value::Text(Id { text: text.into(), span: node.span() })],
                Some(Literal::Bool(value)) => vec![Value::Bool(value)],
                _ => Value::unknown(node),
            },
            PATH_EXPR => self.path(node, frame),
            CALL_EXPR | METHOD_CALL_EXPR => node.call().map_or_else(Vec::new, |call| self.call(call, frame)),
            MACRO_EXPR => self.macro_call(node, frame),
            CLOSURE_EXPR => vec![Value::Callable(node, frame)],
            FIELD_EXPR => self.field_access(node, frame),
            TRY_EXPR | AWAIT_EXPR | CAST_EXPR => self.all(node.expression(), frame),
            INDEX_EXPR if !node.ty().is_text() || node.ty().primitive().is_none() => self.all(node.expression(), frame),
            ARRAY_EXPR if !node.has(SEMICOLON) => self.all(node.expressions(), frame),
            TUPLE_EXPR => vec![Value::Tuple(node.expressions().map(|part| self.values(part, frame)).collect())],
            IF_EXPR => match node.expression().and_then(|condition| self.truth(condition, frame)) {
                Some(holds) => self.all(node.expressions().nth(if holds { 1 } else { 2 }), frame),
                None => self.all(node.expressions().skip(1), frame),
            },
            MATCH_EXPR => {
                let arms = self.taken_arms(node, frame);
                self.all(arms.into_iter().filter_map(Node::expression), frame)
            }
            BLOCK_EXPR if node.is_function_like() => self.returned(node, frame),
            BLOCK_EXPR if !node.has(LABEL) => self.all(node.tails(), frame),
            _ => Value::unknown(node),
        }
    }

    fn path(&mut self, node: Node<'a>, frame: Frame) -> Values<'a> {
        if let Some(local) = node.local() {
            return self.local(local, node, frame);
        }
        let Some(def) = node.def() else { return Value::unknown(node) };
        let Some(item) = self.program.item_of(def) else { return vec![Value::Unknown(Gap::dependency(node.span()))] };
        match item.kind() {
            _ if def.is_std("Option::None") => Vec::new(),
            _ if def.origin() == "clap" && def.owner() == "ArgAction" => vec![super::builder::action(def.name())],
            ItemKind::Function => vec![Value::Callable(node, frame)],
            ItemKind::Variant if def.is_own() && item.fields().next().is_none() => vec![Value::Variant(def.clone())],
            ItemKind::Const | ItemKind::Static if node.ty().is_text() => written_at(self.constant(item, frame), node),
            ItemKind::Const | ItemKind::Static => self.constant(item, frame),
            _ => Value::unknown(node),
        }
    }

    fn macro_call(&mut self, node: Node<'a>, frame: Frame) -> Values<'a> {
        if node.def().is_some_and(|def| def.origin() == "clap") {
            return self.clap_macro(node, frame);
        }
        if node.is_std_macro(&["vec", "dbg"]) {
            return self.all(node.arguments(), frame);
        }
        if let Some(text) = self.program.constant_text(node) {
            return vec![Value::Text(Id { text: text.into(), span: node.span() })];
        }
        let definition = node.def().and_then(|def| self.program.item_of(def));
        if definition.is_some_and(|definition| !definition.is_own()) || self.may_redefine(node) {
            return Value::unknown(node);
        }
        let gap = if definition.is_some() { Gap::computed(node.span()) } else { Gap::dependency(node.span()) };
        self.handed_over(node.arguments(), gap, frame)
    }

    /// Whether a call of one of the project's macros could change the arguments that a command has already.
    fn may_redefine(&self, call: Node<'a>) -> bool {
        let definition = call.def().filter(|def| def.is_own()).and_then(|def| self.program.item_of(def));
        definition.is_some_and(|definition| {
            let redefiners = self.program.mentioning(super::builder::REDEFINING_METHODS);
            redefiners.contains(&definition) || redefiners.contains(&self.program.item_at(call.span()))
        })
    }

    /// What a function, closure or `async` block gives.
    fn returned(&mut self, function: Node<'a>, frame: Frame) -> Values<'a> {
        self.all(function.results(), frame)
    }

    /// The frame of `callee` for a call that is made in `frame`.
    pub fn enter(&mut self, call: Call<'a>, callee: Node<'a>, outer: Frame, frame: Frame) -> Option<Frame> {
        if let Some(known) = self.frame_of_call.get(&(call.node, callee, frame)) {
            return Some(*known);
        }
        let inputs = call.inputs().map(|input| Input::Expression(input, frame)).collect();
        let entered = self.enter_with(callee, inputs, call.substitution(), outer, frame)?;
        self.frame_of_call.insert((call.node, callee, frame), entered);
        Some(entered)
    }

    fn enter_with(
        &mut self,
        callee: Node<'a>,
        inputs: Vec<Input<'a>>,
        generics: &[(Name, Ty)],
        outer: Frame,
        frame: Frame,
    ) -> Option<Frame> {
        if inputs.is_empty() && generics.iter().all(|(name, _)| name == "Self") && !self.is_in_trait(callee) {
            return Some(if callee.kind() == FN { frame.outermost() } else { outer });
        }
        let callers = std::iter::successors(frame.entered, |entered| self.frames[*entered].caller.entered);
        let repeats = callers.clone().filter(|entered| self.frames[*entered].callee == callee).count();
        let is_within_limits = callers.count() < CALL_DEPTH && repeats < RECURSION_DEPTH;
        let generics = match outer.entered.filter(|_| callee.kind() != FN) {
            Some(outer) => self.frames[outer].generics.clone(),
            None => generics.iter().map(|(name, ty)| (name.clone(), self.substituted(ty, frame))).collect(),
        };
        is_within_limits.then(|| {
            let outer = if callee.kind() == FN { frame.outermost() } else { outer };
            self.frames.push(Entered { callee, inputs, generics, outer, caller: frame });
            Frame { entered: Some(self.frames.len() - 1), ..frame }
        })
    }

    fn is_in_trait(&self, function: Node<'a>) -> bool {
        self.program.owner(function).container().is_some_and(|container| container.kind() == ItemKind::Trait)
    }
}

/// Puts the one id that a constant or a function stands for at `node`, which names that.
fn written_at<'a>(mut values: Values<'a>, node: Node<'_>) -> Values<'a> {
    if let [Value::Text(id)] = &mut values[..]
        && !node.span().contains(id.span)
    {
        id.span = node.span();
    }
    values
}

/// Whether a value of this type could be, or hold, something that the flow follows.
fn may_matter(ty: &Ty) -> bool {
    ty.any(&mut |part| match part {
        Ty::Named(def, _) => def.origin() == "clap" || def.item().is_none() || def.is_std("String"),
        Ty::Primitive(primitive) => *primitive == Primitive::Str,
        Ty::Unknown | Ty::Parameter(_) | Ty::Associated(_) | Ty::Opaque(_) | Ty::Function(_) => true,
        _ => false,
    })
}
