//! A type test with the unwrapped downcasts that rely on it.

use crate::fixing::moving::{Patch, statement_of};
use crate::fixing::names;
use crate::fixing::precedence::{self, Precedence};
use crate::patterns::downcast::{Downcast, Form};
use crate::patterns::fate::is_unwrap;
use crate::patterns::round_trip::bound_local;
use crate::patterns::type_test::{Subject, TypeTest};
use crate::{Blocked, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Local, Node, Span, Test};

#[derive(Clone)]
pub(super) struct Check<'p> {
    /// The condition that asks for the type.
    pub test: Node<'p>,
    /// Whether `test` is false for a value of the type.
    pub is_negated: bool,
    pub span: Span,
    pub tested: Node<'p>,
    /// In order, and at least one.
    pub reads: Vec<Read<'p>>,
    /// A free name for the value.
    pub name: String,
}

#[derive(Clone, Copy)]
pub(super) struct Read<'p> {
    pub downcast: Downcast<'p>,
    /// With its `unwrap()`.
    pub whole: Node<'p>,
    /// `copied` or `cloned`, if that comes before the `unwrap()`.
    pub copy: Option<&'p str>,
}

impl<'p> Read<'p> {
    fn of(downcast: Downcast<'p>) -> Option<Read<'p>> {
        let (mut call, mut copy) = (downcast.node().chained_call()?, None);
        while !is_unwrap(call) {
            match call.name() {
                "copied" | "cloned" => copy = Some(call.name()),
                "ok" | "map_err" => {}
                _ => return None,
            }
            call = call.node.chained_call()?;
        }
        (downcast.form != Form::Test).then_some(Read { downcast, whole: call.node, copy })
    }
}

impl<'p> Check<'p> {
    /// In the order of their tests.
    pub fn all_in(item: Item<'p>, body: Node<'p>) -> Vec<Check<'p>> {
        let mut singles: Vec<Check<'p>> =
            Downcast::all_in(body).filter_map(Read::of).filter_map(|read| Check::of(item, body, read)).collect();
        singles.sort_by_key(|check| check.test.span());
        singles.dedup_by(|later, first| {
            first.reads.extend(later.reads.iter().filter(|_| later.test == first.test));
            later.test == first.test
        });
        // The bindings of checks that overlap must differ, as their fixes may be applied together.
        let mut open: Vec<(u32, String)> = Vec::new();
        for check in &mut singles {
            open.retain(|(end, _)| *end > check.test.span().start);
            let is_taken = |name: &str| open.iter().any(|(_, other)| other == name) || check.would_clash(item, name);
            let noun = names::noun_for(check.reads[0].downcast.target);
            let owner = check.tested.descendants().find(|it| matches!(it.kind(), FIELD_EXPR | PATH_EXPR));
            let qualified = format!("{}_{noun}", names::snake_case(owner.map_or("", Node::name)));
            let is_named = !qualified.starts_with('_') && qualified != format!("{noun}_{noun}");
            let wanted = if is_taken(&noun) && is_named { &qualified } else { &noun };
            check.name = names::fresh(wanted, is_taken);
            open.push((check.last().span().end, check.name.clone()));
        }
        singles
    }

    fn of(item: Item<'p>, body: Node<'p>, read: Read<'p>) -> Option<Check<'p>> {
        let is_relied_on =
            |test: &TypeTest<'p>| test.ty.same_as(read.downcast.target) && test.is_about(read.downcast.operand);
        let found = TypeTest::around(item.program(), read.downcast.node()).into_iter().find(is_relied_on)?;
        let Subject::Value(tested, call) = found.subject else { return None };
        let (test, is_negated) = match found.guard.test {
            Test::Holds(test, holds) if test == call.node => (test, !holds),
            Test::Holds(test, holds) if call.node.chained_call()?.node == test && test.arguments().count() == 0 => {
                (test, !holds)
            }
            Test::Compare(left, ..) if call.self_type().is_dyn_any() => {
                let asks =
                    |test: &Node<'p>| test.expressions().any(|side| side.without_borrows().origin() == call.node);
                let test = left.parent().filter(|test| test.kind() == BIN_EXPR && asks(test))?;
                (test, test.operator() == Some(NEQ))
            }
            _ => return None,
        };
        let is_kept = !test.contains(call.node);
        let test = flag_for(test).unwrap_or(test);
        let is_asserted = test.ancestors().any(|outer| outer.kind() == MACRO_EXPR && !outer.contains(read.whole));
        // A generic `downcast` of the program's own tests first, as it cannot give the value back once it is converted.
        let is_implementation = read.downcast.form == Form::Owned
            && read.downcast.target.is_generic()
            && read.downcast.operand.local().is_none();
        let span = if is_kept { test.span() } else { call.node.span() };
        let check = Check { test, is_negated, span, tested, reads: vec![read], name: String::new() };
        (body.contains(test) && !is_asserted && !is_implementation).then_some(check)
    }

    /// Whether a binding called `name` would hide something that is still used, or be hidden before the last read.
    fn would_clash(&self, item: Item<'p>, name: &str) -> bool {
        let holder = self.test.ancestors().find(|outer| outer.contains(self.last())).unwrap_or(self.test);
        let (start, end) = (self.test.span().start, holder.span().end);
        let is_gone = |used: Node<'_>| self.test.contains(used) || self.reads.iter().any(|it| it.whole.contains(used));
        let is_rival = |local: Local<'p>| match local.declaration.span().start {
            declared if declared < start => {
                local.uses().any(|it| (start..end).contains(&it.span().start) && !is_gone(it))
            }
            declared => {
                declared < self.last().span().start && local.statement().is_none_or(|it| !it.contains(self.last()))
            }
        };
        item.resolve_value_name(name).is_some() || self.test.body_locals().filter(|it| it.name() == name).any(is_rival)
    }

    /// The variables that the test compares, such as a `TypeId` that was asked for earlier.
    pub fn compared_variables(&self) -> impl Iterator<Item = Node<'p>> + use<'p> {
        let sides = Some(self.test).filter(|test| test.kind() == BIN_EXPR).into_iter().flat_map(Node::expressions);
        sides.map(Node::without_borrows).filter(|side| side.local().is_some())
    }

    /// This check, as if its test stood at `node`.
    pub fn at(&self, node: Node<'p>) -> Check<'p> {
        Check { test: node, ..self.clone() }
    }

    pub fn last(&self) -> Node<'p> {
        self.reads[self.reads.len() - 1].whole
    }

    /// The downcast that can serve every read.
    pub fn leading(&self) -> Downcast<'p> {
        let downcasts = self.reads.iter().map(|read| read.downcast);
        downcasts
            .min_by_key(|downcast| (downcast.form != Form::Owned, downcast.form != Form::Mut))
            .unwrap_or(self.reads[0].downcast)
    }

    /// The text of the one downcast that stays, on one line and with its type.
    pub fn downcast_text(&self) -> Result<String, Blocked> {
        let downcast = self.leading();
        let written =
            downcast.written_target().or_else(|| self.test.descendants().find_map(|it| it.generic_arguments().next()));
        let target = written.ok_or("the type is not written down")?.text();
        if downcast.call.callee != downcast.node() {
            return downcast
                .written_target()
                .map(|_| downcast.node().text().to_owned())
                .ok_or("the type is inferred".into());
        }
        let operand = downcast.operand.text();
        let operand: String =
            if operand.contains(['/', '"']) { operand.into() } else { operand.lines().map(str::trim).collect() };
        Ok(format!("{operand}.{}::<{target}>()", downcast.call.name()))
    }

    /// Like [`Check::downcast_text`], as an `Option`.
    pub fn optional_text(&self) -> Result<String, Blocked> {
        Ok(self.downcast_text()? + if self.leading().form == Form::Owned { ".ok()" } else { "" })
    }

    pub fn safety(&self) -> Safety {
        let is_exact = self.leading().call.def().is_some_and(|def| matches!(def.origin(), "std" | "anyhow" | "eyre"));
        if is_exact { Safety::Safe } else { Safety::Unsafe }
    }

    /// Puts the name in place of each read.
    pub fn substitute(&self, patch: &mut Patch) {
        let is_mutable = self.leading().form == Form::Mut;
        for read in &self.reads {
            let place = read.whole.wrapped();
            let is_followed = place.parent().is_some_and(|parent| {
                parent.operator() == Some(STAR) && parent.kind() == PREFIX_EXPR
                    || matches!(parent.kind(), FIELD_EXPR | INDEX_EXPR | METHOD_CALL_EXPR)
                        && parent.expression() == Some(place)
                        && !parent.name().starts_with("into")
            });
            let is_repeated = self.reads.len() > 1 || self.repeats(read.whole).is_some();
            let (text, tightness) = match (read.copy, read.downcast.form) {
                (Some("cloned"), _) => (format!("{}.clone()", self.name), Precedence::Postfix),
                (Some(_), _) => (format!("*{}", self.name), Precedence::Prefix),
                (_, Form::Ref) if is_mutable && !is_followed => (format!("&*{}", self.name), Precedence::Prefix),
                (_, Form::Mut) if is_repeated && !is_followed => (format!("&mut *{}", self.name), Precedence::Prefix),
                _ => (self.name.clone(), Precedence::Postfix),
            };
            let (span, text) = precedence::in_place_of(read.whole, text, tightness);
            patch.replace(span, text);
            patch.dropped.push(read.downcast.node().span().after().to(read.whole.span()));
        }
    }

    /// The outermost loop or closure that holds `node` but not the test.
    pub fn repeats(&self, node: Node<'p>) -> Option<Node<'p>> {
        let between = node.ancestors().take_while(|outer| !outer.contains(self.test));
        between.filter(|outer| matches!(outer.kind(), LOOP_EXPR | WHILE_EXPR | FOR_EXPR | CLOSURE_EXPR)).last()
    }
}

/// For `let flag = test;`, the one use of `flag`, if that is all of the condition of the next statement.
fn flag_for(test: Node<'_>) -> Option<Node<'_>> {
    let flag = bound_local(test).filter(|flag| flag.uses().len() == 1)?;
    let (used, next) = flag.uses().next().zip(flag.statement()?.later_siblings().next())?;
    (statement_of(used) == next).then_some(used)
}

/// The chain of `&&` that a test is a term of; or of `||`, if the test is negated.
pub(super) struct Condition<'p> {
    pub whole: Node<'p>,
    pub terms: Vec<Node<'p>>,
    /// The test's own term, with its `!` and parentheses.
    pub term: Node<'p>,
    /// Whether that is false for a value of the type.
    pub is_negated: bool,
}

impl<'p> Condition<'p> {
    pub fn of(check: &Check<'p>) -> Condition<'p> {
        let (mut term, mut is_negated) = (check.test, check.is_negated);
        while let Some(outer) = term.parent().filter(|it| it.kind() == PAREN_EXPR || it.operator() == Some(BANG)) {
            (term, is_negated) = (outer, is_negated != (outer.kind() == PREFIX_EXPR));
        }
        let joins = |node: &Node<'p>| node.operator() == Some(if is_negated { PIPE2 } else { AMP2 });
        let whole = term.ancestors().take_while(joins).last().unwrap_or(term);
        let (mut terms, mut rest) = (Vec::new(), whole);
        while let Some((left, right)) = rest.operands().filter(|_| joins(&rest)) {
            terms.push(right);
            rest = left;
        }
        terms.push(rest);
        terms.reverse();
        Condition { whole, terms, term, is_negated }
    }

    /// The terms after the test's own.
    pub fn later(&self) -> &[Node<'p>] {
        &self.terms[self.terms.partition_point(|term| term.span().start <= self.term.span().start)..]
    }
}
