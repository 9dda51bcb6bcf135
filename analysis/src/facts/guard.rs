//! What must have been true for control to reach a node. One mechanism serves every rule.

use super::{Local, Place};
use crate::{Name, Node, Program, Ty};
use ra_ap_parser::SyntaxKind::{self, *};
use std::rc::Rc;

#[derive(Clone, Copy, Debug)]
pub enum Test<'p> {
    /// A condition that splits no further, such as a call, was `true` or `false`.
    Holds(Node<'p>, bool),
    /// A comparison was true. One that was false is given with the opposite operator.
    Compare(Node<'p>, SyntaxKind, Node<'p>),
    /// A value matched a pattern, or did not.
    Matches { value: Node<'p>, pattern: Node<'p>, holds: bool },
}

/// The nodes of its test may be in a helper function: [`Guard::place`] and [`Guard::ty`] bring them to the user's terms.
#[derive(Clone)]
pub struct Guard<'p> {
    pub test: Test<'p>,
    /// Where the test was made, in the body that was asked about.
    pub at: Node<'p>,
    program: &'p Program,
    frame: Option<Rc<Frame<'p>>>,
}

/// What the parameters of a helper or closure stand for.
struct Frame<'p> {
    places: Vec<(Local<'p>, Option<Place<'p>>)>,
    types: Vec<(Name, Ty)>,
    depth: u32,
}

/// Farther statements and arms are not looked at, which keeps long bodies linear.
const NEAREST: usize = 48;
const HELPER_DEPTH: u32 = 3;

impl<'p> Guard<'p> {
    pub fn place(&self, node: Node<'p>) -> Option<Place<'p>> {
        let place = self.program.place(node)?;
        if let Some(frame) = &self.frame { place.substitute(&frame.places) } else { Some(place) }
    }

    pub fn ty(&self, ty: &Ty) -> Ty {
        ty.substitute(self.frame.as_ref().map_or(&[], |frame| &frame.types))
    }

    /// Whether `tested`, a node of the test, is the value that `used` stands for, unchanged since.
    pub fn is_about(&self, tested: Node<'p>, used: Node<'p>) -> bool {
        self.program.place(used).is_some_and(|place| self.is_about_place(tested, &place, used))
    }

    /// Like [`Guard::is_about`], but with no assumption, as an error needs.
    #[doc(hidden)]
    pub fn is_surely_about(&self, tested: Node<'p>, used: Node<'p>) -> bool {
        let places = self.place(tested).zip(self.program.place(used));
        places.is_some_and(|(tested, place)| {
            tested.is_surely(self.program, &place) && place.surely_stays(self.program, self.at, used)
        })
    }

    /// Whether `tested` is `place`, and that is unchanged when `used` is reached.
    pub fn is_about_place(&self, tested: Node<'p>, place: &Place<'p>, used: Node<'p>) -> bool {
        self.place(tested).as_ref() == Some(place) && !place.changes_between(self.program, self.at, used)
    }

    /// For `a || b` that was true, or `a && b` that was false: the guards of each way in which that can be.
    pub fn alternatives(&self) -> Vec<Vec<Guard<'p>>> {
        let Test::Holds(condition, value) = self.test else { return Vec::new() };
        let (mut pending, mut found) = (vec![condition], Vec::new());
        while let Some(node) = pending.pop().map(Node::peeled) {
            if node.operator() == Some(if value { PIPE2 } else { AMP2 }) {
                pending.extend(node.expressions());
            } else if node != condition {
                let mut search =
                    Search { program: self.program, frame: self.frame.clone(), at: self.at, found: Vec::new() };
                search.condition(node, value);
                found.push(search.found);
            }
        }
        found
    }
}

impl Program {
    /// The guards of a node in a body, nearest first.
    pub fn guards<'p>(&'p self, node: Node<'p>) -> Vec<Guard<'p>> {
        let mut search = Search { program: self, frame: None, at: node, found: Vec::new() };
        search.around(node);
        search.found
    }

    /// What follows from `condition` being `value`.
    pub fn guards_from<'p>(&'p self, condition: Node<'p>, value: bool) -> Vec<Guard<'p>> {
        let mut search = Search { program: self, frame: None, at: condition, found: Vec::new() };
        search.condition(condition, value);
        search.found
    }
}

struct Search<'p> {
    program: &'p Program,
    frame: Option<Rc<Frame<'p>>>,
    at: Node<'p>,
    found: Vec<Guard<'p>>,
}

impl<'p> Search<'p> {
    fn around(&mut self, node: Node<'p>) {
        let mut child = node;
        for parent in node.ancestors() {
            let first = parent.expression().filter(|first| *first != child);
            match (parent.kind(), first) {
                (IF_EXPR, Some(condition)) => self.tested(condition, parent.expressions().nth(1) == Some(child)),
                (WHILE_EXPR, Some(condition)) => self.tested(condition, true),
                (BIN_EXPR, Some(left)) if matches!(parent.operator(), Some(AMP2 | PIPE2)) => {
                    self.tested(left, parent.operator() == Some(AMP2))
                }
                (FOR_EXPR, Some(iterator)) => self.filtered(iterator, parent.pattern()),
                (MATCH_ARM, _) if !crate::is_pattern(child.kind()) => self.arm(parent, child.kind() != MATCH_GUARD),
                (BLOCK_EXPR, _) => self.earlier_statements(parent, child),
                (CLOSURE_EXPR, _) => self.closure(parent),
                _ => {}
            }
            if self.found.len() > 4 * NEAREST {
                break;
            }
            child = parent;
        }
    }

    fn push(&mut self, test: Test<'p>) {
        self.found.push(Guard { test, at: self.at, program: self.program, frame: self.frame.clone() });
    }

    /// Notes that the test is made at `node`, unless that is inside a helper.
    fn reach(&mut self, node: Node<'p>) {
        if self.frame.is_none() {
            self.at = node;
        }
    }

    fn tested(&mut self, condition: Node<'p>, value: bool) {
        self.reach(condition);
        self.condition(condition, value);
    }

    fn condition(&mut self, condition: Node<'p>, value: bool) {
        let node = condition.peeled();
        if self.found.len() > 4 * NEAREST {
            return;
        }
        match (node.kind(), node.operator(), node.operands()) {
            (PREFIX_EXPR, Some(BANG), _) => node.expressions().for_each(|inner| self.condition(inner, !value)),
            (BIN_EXPR, Some(operator @ (AMP2 | PIPE2)), Some((left, right))) if value == (operator == AMP2) => {
                self.condition(right, value);
                self.condition(left, value);
            }
            (BIN_EXPR, Some(operator), Some((left, right))) if opposite(operator).is_some() => {
                self.push(Test::Compare(left, opposite(operator).filter(|_| !value).unwrap_or(operator), right));
            }
            (LET_EXPR, ..) => self.matched(node.expression(), node.pattern(), value),
            (MACRO_EXPR, ..) if node.is_std_macro(&["matches"]) => {
                for arm in node.arms().filter(|arm| value || arm.guard().is_none()) {
                    self.matched(node.arguments().next(), arm.pattern(), value);
                    arm.guard().into_iter().for_each(|guard| self.condition(guard, true));
                }
            }
            (PATH_EXPR, ..) if node.origin() != node => {
                let at = self.at;
                self.tested(node.origin(), value);
                self.at = at;
            }
            _ => {
                self.push(Test::Holds(node, value));
                self.in_helper(node, |search, body| {
                    let block = body.expression().filter(|_| body.returned_values().len() == 1);
                    block.and_then(Node::tail).into_iter().for_each(|result| search.condition(result, value));
                });
            }
        }
    }

    fn matched(&mut self, value: Option<Node<'p>>, pattern: Option<Node<'p>>, holds: bool) {
        let Some((value, pattern)) = value.zip(pattern) else { return };
        if holds && value.peeled().kind() == TUPLE_EXPR && pattern.kind() == TUPLE_PAT && !pattern.has(REST_PAT) {
            return value
                .peeled()
                .expressions()
                .zip(pattern.patterns())
                .for_each(|(value, pattern)| self.matched(Some(value), Some(pattern), true));
        }
        match self.program.constant(pattern) {
            Some(super::Constant::Bool(literal)) => self.condition(value, literal == holds),
            _ => self.push(Test::Matches { value, pattern, holds }),
        }
        if holds && pattern.kind() == TUPLE_STRUCT_PAT {
            let at = self.at;
            self.filtered(value, Some(pattern));
            self.at = at;
        }
    }

    fn arm(&mut self, arm: Node<'p>, past_guard: bool) {
        let Some(owner) = arm.ancestors().nth(1) else { return };
        let Some(scrutinee) = owner.expression().or_else(|| owner.arguments().next()) else { return };
        arm.guard().filter(|_| past_guard).into_iter().for_each(|guard| self.tested(guard, true));
        self.reach(scrutinee);
        self.matched(Some(scrutinee), arm.pattern(), true);
        for earlier in owner.arms().take(NEAREST).take_while(|earlier| *earlier != arm) {
            if earlier.is_conditional() {
                continue;
            }
            let takes_all = earlier.pattern().is_some_and(|pattern| {
                pattern.kind() == WILDCARD_PAT || pattern.local().is_some() && pattern.pattern().is_none()
            });
            match earlier.guard() {
                Some(guard) if takes_all => self.condition(guard, false),
                Some(_) => {}
                None => self.matched(Some(scrutinee), earlier.pattern(), false),
            }
        }
    }

    fn earlier_statements(&mut self, block: Node<'p>, child: Node<'p>) {
        let Some(semantics) = block.tree.semantics.get() else { return };
        let exits = semantics.exits.get_or_init(|| {
            let statements = block.tree.node(0).descendants().filter(|node| may_exit(self.program, *node));
            let mut exits: Vec<(u32, u32)> = statements.filter_map(|node| Some((node.parent()?.id, node.id))).collect();
            exits.sort_unstable();
            exits.into()
        });
        let earlier = exits[..exits.partition_point(|exit| *exit < (block.id, child.id))].iter().rev();
        for (_, statement) in earlier.take_while(|(parent, _)| *parent == block.id).take(NEAREST) {
            let statement = block.tree.node(*statement);
            let Some(value) = statement.expression() else { continue };
            if statement.has(LET_ELSE) {
                self.reach(value);
                self.matched(Some(value), statement.pattern(), true);
            } else {
                self.passed(value);
                if let Some(found) = value.expression().filter(|_| value.kind() == TRY_EXPR) {
                    self.filtered(found, statement.pattern());
                }
            }
        }
    }

    /// What holds once control has come out of `node`.
    fn passed(&mut self, node: Node<'p>) {
        let parts: Vec<Node<'p>> = node.expressions().collect();
        match (node.kind(), &parts[..]) {
            (IF_EXPR, &[condition, then, ref otherwise @ ..]) if then.diverges() => {
                self.tested(condition, false);
                otherwise.iter().for_each(|otherwise| self.passed(*otherwise));
            }
            (IF_EXPR, &[condition, _, otherwise]) if otherwise.diverges() => self.tested(condition, true),
            (MATCH_EXPR, _) => {
                let surviving: Vec<Node<'p>> =
                    node.arms().filter(|arm| !arm.expression().is_some_and(Node::diverges)).take(2).collect();
                if let [only] = surviving[..] {
                    self.arm(only, true);
                }
            }
            (WHILE_EXPR, &[condition, body]) if body.descendants_of(BREAK_EXPR).next().is_none() => {
                self.tested(condition, false)
            }
            (MACRO_EXPR, _) => self.asserted(node),
            (TRY_EXPR, &[checked]) => {
                self.reach(checked);
                self.push(Test::Holds(node, true));
                self.passed(checked.peeled());
            }
            // A helper that returns early only with an error has passed all its checks.
            (CALL_EXPR | METHOD_CALL_EXPR, _) => self.in_helper(node, |search, body| {
                let is_failure = |value: Node<'_>| {
                    value.call().is_some_and(|call| call.is_std("Result::Err"))
                        || value.def().is_some_and(|def| def.is_std("Option::None"))
                };
                let is_checked =
                    node.wrapped().parent().is_some_and(|parent| parent.kind() == TRY_EXPR) || *node.ty() == Ty::unit();
                let only_fails = body.descendants_of(RETURN_EXPR).all(|exit| exit.expression().is_some_and(is_failure));
                let last = body.expression().and_then(|block| Some((block, block.children().last()?)));
                if let Some((block, last)) = last.filter(|_| is_checked && only_fails) {
                    search.earlier_statements(block, last);
                    search.passed(if last.kind() == EXPR_STMT { last.expression().unwrap_or(last) } else { last });
                }
            }),
            _ => {}
        }
    }

    fn asserted(&mut self, call: Node<'p>) {
        let mut arguments = call.arguments();
        self.reach(call);
        match (assertion_name(self.program, call), arguments.next(), arguments.next()) {
            ("assert" | "ensure", Some(condition), _) => self.condition(condition, true),
            ("assert_eq", Some(left), Some(right)) => self.push(Test::Compare(left, EQ2, right)),
            ("assert_ne", Some(left), Some(right)) => self.push(Test::Compare(left, NEQ, right)),
            ("assert_matches", value, _) => self.matched(value, call.arms().next().and_then(Node::pattern), true),
            _ => {}
        }
    }

    /// `condition.then(|| ..)`, and a closure that is given what a `filter` let through.
    fn closure(&mut self, closure: Node<'p>) {
        let Some((call, receiver)) = closure.passed_to().and_then(|(call, _)| Some((call, call.receiver()?))) else {
            return;
        };
        if call.name() == "then" && call.def().is_none_or(|def| def.is_std("bool::then")) {
            self.tested(receiver, true);
        } else if closure.parameters().count() == 1 {
            self.filtered(receiver, closure.parameters().next().and_then(Node::pattern));
        }
    }

    fn filtered(&mut self, source: Node<'p>, element: Option<Node<'p>>) {
        let bindings = |pattern: Node<'p>| {
            let leaves = pattern.descendants().filter(|part| matches!(part.kind(), IDENT_PAT | WILDCARD_PAT));
            leaves.map(Node::local).collect::<Vec<Option<Local<'p>>>>()
        };
        let (Some(element), Some(call)) = (element, source.origin().call()) else { return };
        let predicate = call.argument(0).filter(|closure| {
            closure.kind() == CLOSURE_EXPR && matches!(call.foreign_name(), "filter" | "take_while" | "find")
        });
        if let Some((tested, body)) =
            predicate.and_then(|closure| closure.parameters().next()?.pattern().zip(closure.expression()))
        {
            let (tested, given) = (bindings(tested), bindings(element));
            if tested.len() == given.len() && self.frame.is_none() {
                let pairs = tested.into_iter().zip(given);
                let places = pairs.filter_map(|(tested, given)| Some((tested?, given.map(Place::Local)))).collect();
                (self.at, self.frame) = (element, Some(Rc::new(Frame { places, types: Vec::new(), depth: 1 })));
                self.condition(body, true);
                self.frame = None;
            }
        }
        if predicate.is_some()
            || matches!(
                call.foreign_name(),
                "cloned" | "copied" | "rev" | "skip" | "take" | "next" | "last" | "peekable" | "ok_or" | "ok_or_else"
            )
        {
            call.receiver().into_iter().for_each(|receiver| self.filtered(receiver, Some(element)));
        }
    }

    /// Searches the body of the small function that `node` calls, with its parameters standing for the arguments.
    fn in_helper(&mut self, node: Node<'p>, search: impl FnOnce(&mut Self, Node<'p>)) {
        let depth = self.frame.as_ref().map_or(0, |frame| frame.depth);
        let Some(call) = node.call().filter(|_| depth < HELPER_DEPTH) else { return };
        let Some(body) = call.def().and_then(|def| self.program.item_of(def)?.small_body()) else { return };
        self.reach(node);
        let here =
            Guard { test: Test::Holds(node, true), at: self.at, program: self.program, frame: self.frame.clone() };
        let parameters = body.parameters().map(|parameter| parameter.pattern().unwrap_or(parameter).local());
        let places =
            parameters.zip(call.inputs()).filter_map(|(local, input)| Some((local?, here.place(input)))).collect();
        let types = call.substitution().iter().map(|(name, ty)| (name.clone(), here.ty(ty))).collect();
        self.frame = Some(Rc::new(Frame { places, types, depth: depth + 1 }));
        search(self, body);
        self.frame = here.frame;
    }
}

/// The name of a macro without `debug_`. One of the program's own is `assert` if its rules assert, and else has none.
fn assertion_name<'p>(program: &Program, call: Node<'p>) -> &'p str {
    match call.def().filter(|def| def.is_own()).and_then(|def| program.item_of(def)) {
        Some(own) if own.has_only_macro_rules_that(|rule| rule.asserts(own.name())) => "assert",
        Some(_) => "",
        None => call.def().map_or(call.name(), crate::Def::name).trim_start_matches("debug_"),
    }
}

fn may_exit(program: &Program, statement: Node<'_>) -> bool {
    let Some(value) = matches!(statement.kind(), LET_STMT | EXPR_STMT).then(|| statement.expression()).flatten() else {
        return false;
    };
    let is_check = |node: Node<'_>| {
        statement.kind() == EXPR_STMT && node.call().and_then(|call| call.def()).is_some_and(crate::Def::is_own)
    };
    statement.has(LET_ELSE)
        || match value.kind() {
            IF_EXPR => value.expressions().any(Node::diverges),
            MATCH_EXPR => value.arms().filter_map(Node::expression).any(Node::diverges),
            MACRO_EXPR => {
                let name = assertion_name(program, value);
                name.starts_with("assert") || name == "ensure"
            }
            WHILE_EXPR | TRY_EXPR => true,
            _ => is_check(value),
        }
}

fn opposite(operator: SyntaxKind) -> Option<SyntaxKind> {
    let pairs = [(EQ2, NEQ), (L_ANGLE, GTEQ), (R_ANGLE, LTEQ)];
    pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).find(|(known, _)| *known == operator).map(|(_, other)| other)
}
