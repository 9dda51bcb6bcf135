//! The results of calls: of the project's functions and closures, of `std`'s adapters, and of dependencies.

use super::{Flow, Frame, Input, may_matter, written_at};
use crate::libraries::clap::companions;
use crate::libraries::clap::value::{Gap, Value, Values, merged};
use std::sync::Arc;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Def, Item, ItemKind, Node, Ty};

/// They give what their first input is or holds, or a part of that.
#[rustfmt::skip]
const KEEPING: &[&str] = &[
    "Borrowed", "Ok", "Owned", "Some", "as_deref", "as_mut", "as_ref", "as_slice", "as_str", "borrow", "borrow_mut",
    "clone", "cloned", "collect", "context", "copied", "deref", "expect", "filter", "find", "first", "flatten", "from",
    "from_iter", "inspect", "inspect_err", "into", "into_boxed_str", "into_diagnostic", "into_iter", "iter", "last",
    "leak", "lock", "map_err", "next", "ok", "ok_or", "ok_or_else", "once", "read", "rev", "skip", "take", "to_owned",
    "to_string", "to_vec", "unwrap", "unwrap_or_default", "with_context", "wrap_err", "wrap_err_with",
];

/// Their last argument is called with each element of the receiver.
#[rustfmt::skip]
pub(super) const VISITING: &[&str] = &[
    "all", "and_then", "any", "filter", "filter_map", "find", "find_map", "flat_map", "for_each", "inspect",
    "is_none_or", "is_ok_and", "is_some_and", "map", "map_or", "map_or_else", "position", "try_for_each",
];

impl<'a> Flow<'a> {
    pub(super) fn call(&mut self, call: Call<'a>, frame: Frame) -> Values<'a> {
        if call.callee.local().is_some() {
            let inputs = call.inputs().map(|input| Input::Expression(input, frame)).collect();
            return self.apply_to(call.callee, inputs, frame);
        }
        if let Some(values) = self.clap_call(call, frame) {
            return values;
        }
        match call.def().filter(|def| def.is_own()).and_then(|def| self.program.item_of(def)) {
            Some(function) if function.kind() == ItemKind::Function && may_matter(call.node.ty()) => {
                self.own_call(call, function, frame)
            }
            Some(_) => Value::unknown(call.node),
            None => self.foreign_call(call, frame),
        }
    }

    fn own_call(&mut self, call: Call<'a>, function: Item<'a>, frame: Frame) -> Values<'a> {
        let receiver = self.substituted(call.self_type(), frame);
        let (versions, gap) = self.versions(function, &receiver);
        let mut values = Vec::from_iter(gap.map(Value::Unknown));
        for version in versions {
            match version.body().and_then(|body| self.enter(call, body, frame, frame)) {
                Some(entered) => values.extend(self.result_of(version, entered)),
                None => values.extend(Value::unknown(call.node)),
            }
        }
        if call.node.ty().is_text() {
            values = written_at(values, call.node);
        }
        if let ([Value::Arg(arg)], true) = (&mut values[..], call.node.ty().is("clap", "Arg")) {
            Arc::make_mut(arg).end = Some((call.node.span(), call.name_span()));
        }
        merged(values)
    }

    pub fn result_of(&mut self, function: Item<'a>, frame: Frame) -> Values<'a> {
        let Some(body) = function.body() else { return Value::unknown(function.node()) };
        self.remembered(body, frame, |flow| flow.returned(body, frame))
    }

    /// What one of the project's functions gives for `inputs`.
    pub fn result_for(&mut self, function: Item<'a>, inputs: Vec<Values<'a>>, frame: Frame) -> Values<'a> {
        let inputs = inputs.into_iter().map(Input::Known).collect();
        let entered = function.body().and_then(|body| self.enter_with(body, inputs, &[], frame, frame));
        entered.map_or_else(|| Value::unknown(function.node()), |entered| self.result_of(function, entered))
    }

    /// The items that a name may stand for: one for each `cfg`, or for each impl of a trait. There may be more if there
    /// is a gap.
    pub(super) fn versions(&self, item: Item<'a>, receiver: &Ty) -> (Vec<Item<'a>>, Option<Gap>) {
        if let Some(declaration) = item.container().filter(|container| container.kind() == ItemKind::Trait) {
            let is_open = receiver.def().is_none();
            let mut blocks = declaration.implementations();
            blocks.retain(|block| is_open || block.applied_to(receiver).is_some());
            let is_partial =
                blocks.is_empty() || is_open && (declaration.is_exported() || self.is_in_macro(declaration));
            let versions = blocks.into_iter().map(|block| block.child(item.name()).unwrap_or(item)).collect();
            return (versions, is_partial.then(|| Gap::computed(item.span())));
        }
        let has_other_file = |module: Item<'a>| {
            module.declaration().is_some_and(|declaration| declaration.node().attributes_named("path").count() > 1)
        };
        let is_partial = item.ancestors().any(has_other_file);
        ([vec![item], item.twins()].concat(), is_partial.then(|| Gap::computed(item.span())))
    }

    fn is_in_macro(&self, item: Item<'a>) -> bool {
        self.program.mentioning([item.name()]).iter().any(|user| user.kind() == ItemKind::MacroRules)
    }

    /// What the function or closure `callable` gives for `inputs`.
    pub fn apply(&mut self, callable: Node<'a>, inputs: Vec<Values<'a>>, frame: Frame) -> Values<'a> {
        self.apply_to(callable, inputs.into_iter().map(Input::Known).collect(), frame)
    }

    fn apply_to(&mut self, callable: Node<'a>, inputs: Vec<Input<'a>>, frame: Frame) -> Values<'a> {
        let mut values = Vec::new();
        for value in self.values(callable, frame) {
            let result = match value {
                Value::Callable(closure, outer) if closure.kind() == CLOSURE_EXPR => {
                    let entered = self.enter_with(closure, inputs.clone(), &[], outer, frame);
                    entered.map(|entered| self.returned(closure, entered))
                }
                Value::Callable(path, _) => self.apply_path(path, &inputs, frame),
                _ => None,
            };
            values.extend(result.unwrap_or_else(|| Value::unknown(callable)));
        }
        merged(values)
    }

    fn apply_path(&mut self, path: Node<'a>, inputs: &[Input<'a>], frame: Frame) -> Option<Values<'a>> {
        let def = path.def()?;
        if def.is_own() {
            let (versions, gap) = self.versions(self.program.item_of(def)?, &Ty::Unknown);
            let mut values = Vec::from_iter(gap.map(Value::Unknown));
            for version in versions {
                let entered = self.enter_with(version.body()?, inputs.to_vec(), &[], frame, frame)?;
                values.extend(self.result_of(version, entered));
            }
            return Some(values);
        }
        let mut inputs = inputs.iter().map(|input| self.input(input)).collect::<Vec<_>>().into_iter();
        match def.path() {
            "Arg::new" | "Command::new" if def.origin() == "clap" => {
                Some(crate::libraries::clap::builder::construct(def.owner(), &inputs.next()?, path.span()))
            }
            _ => inputs.next().filter(|given| {
                let converts_parser =
                    matches!(def.name(), "from" | "into") && given.iter().any(|it| matches!(it, Value::Parser(_)));
                KEEPING.contains(&def.name()) && !converts_parser
            }),
        }
    }

    pub(super) fn input(&mut self, input: &Input<'a>) -> Values<'a> {
        match input {
            Input::Expression(node, frame) => self.remembered(*node, *frame, |flow| flow.values(*node, *frame)),
            Input::Known(values) => values.clone(),
        }
    }

    fn foreign_call(&mut self, call: Call<'a>, frame: Frame) -> Values<'a> {
        if let Some(ty) = call.def().and_then(|def| companions::parser(self.program, def)) {
            return vec![Value::Parser(ty)];
        }
        let is_function_of_dependency = call.receiver().is_none() && call.def().is_some_and(|def| def.item().is_none());
        let makes_own_type = matches!(call.name(), "into" | "from") && call.node.ty().def().is_some_and(Def::is_own);
        if makes_own_type {
            return Value::unknown(call.node);
        }
        let is_lazy = call.def().is_some_and(|def| def.path() == "Lazy::new");
        if let Some(values) = (!is_function_of_dependency || is_lazy).then(|| self.adapter(call, frame)).flatten() {
            return values;
        }
        let may_be_own = call.def().is_none() && self.is_own_name(call.name());
        if may_be_own || call.is_from("std") {
            return Value::unknown(call.node);
        }
        self.handed_over(call.inputs(), Gap::dependency(call.name_span()), frame)
    }

    fn is_own_name(&self, name: &str) -> bool {
        self.program.mentioning([name]).iter().any(|item| item.kind() == ItemKind::Function && item.name() == name)
    }

    /// What comes back from unseen code. It is taken to be the command that went in, or that command's matches.
    pub(super) fn handed_over(&mut self, inputs: impl Iterator<Item = Node<'a>>, gap: Gap, frame: Frame) -> Values<'a> {
        let may_be_command = |part: &Ty| {
            matches!(part, Ty::Unknown | Ty::Parameter(_))
                || part.def().is_some_and(|def| def.item().is_none() || def.is("clap", "Command"))
        };
        let (mut commands, mut widest) = (Vec::new(), Some(gap));
        for input in inputs.filter(|input| input.ty().any(&mut { may_be_command })) {
            let values = match input.ty() {
                Ty::Function(parts) if parts.len() == 1 => self.apply(input, Vec::new(), frame),
                _ => self.values(input, frame),
            };
            for value in values {
                match value {
                    Value::Command(builder) => commands.push(Value::Command(builder.with_gap(gap.remote()))),
                    Value::Unknown(lost) if input.ty().without_refs().is("clap", "Command") => lost.widen(&mut widest),
                    _ => {}
                }
            }
        }
        if commands.is_empty() { vec![Value::Unknown(widest.unwrap_or(gap))] } else { merged(commands) }
    }

    /// The methods of options, results, iterators and wrappers. The receiver's type may be unknown.
    fn adapter(&mut self, call: Call<'a>, frame: Frame) -> Option<Values<'a>> {
        let (first, last) = (call.inputs().next(), call.inputs().last());
        let owner = call.def().map_or("", Def::owner);
        let mut values = match (owner, call.name()) {
            (_, "Err" | "empty") | ("Vec", "new" | "with_capacity") | ("OnceLock" | "OnceCell", "new") => Vec::new(),
            ("LazyLock" | "LazyCell" | "Lazy", "new") | (_, "then") => self.apply(last?, Vec::new(), frame),
            ("Box" | "Rc" | "Arc" | "Mutex" | "RwLock" | "RefCell", "new") | (_, "then_some") => {
                self.values(last?, frame)
            }
            (_, "get") if first == last => self.values(first?, frame),
            (_, "from" | "into") => {
                let given = self.values(first?, frame);
                self.converted(given, call.node, frame)
            }
            (_, name) if KEEPING.contains(&name) => self.values(first?, frame),
            (_, "unwrap_or" | "or" | "chain") => self.all(call.inputs(), frame),
            (_, "concat") if !call.node.ty().is_text() && !call.node.ty().is_unknown() => self.values(first?, frame),
            (_, "unwrap_or_else" | "or_else" | "get_or_init") => {
                let fallback = self.apply(last?, Vec::new(), frame);
                [self.values(first?, frame), fallback].concat()
            }
            (_, "map" | "and_then" | "filter_map" | "flat_map" | "find_map" | "map_or" | "try_map") => {
                let elements = self.values(first?, frame);
                if let ([Value::Parser(_)], false) = (&elements[..], call.is_from("std")) {
                    return Some(vec![Value::Parser(self.mapped_type(call, frame))]);
                }
                let mut values = self.all(call.argument(0).filter(|default| Some(*default) != last), frame);
                for element in elements {
                    values.extend(self.apply(last?, vec![vec![element]], frame));
                }
                values
            }
            (_, "fold") => {
                let mut values = self.values(call.argument(0)?, frame);
                for element in self.values(first?, frame) {
                    let next = self.apply(last?, vec![values.clone(), vec![element]], frame);
                    values = merged([values, next].concat());
                }
                values
            }
            (_, "enumerate") => {
                let pair = |element| Value::Tuple([Value::unknown(call.node), vec![element]].into());
                self.values(first?, frame).into_iter().map(pair).collect()
            }
            _ => return None,
        };
        if call.name() == "collect" && call.node.ty().is_text() {
            values = Value::unknown(call.node);
        }
        Some(merged(values))
    }
}
