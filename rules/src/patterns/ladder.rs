//! A choice among tests of one subject: a `match`, a chain of `else if`, or a run of `if`s that each return.

use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Node, Span, Ty};

pub(crate) struct Ladder<'p, K> {
    /// The `match`, or the first `if`.
    pub node: Node<'p>,
    /// All of it, with `otherwise`.
    pub span: Span,
    pub rungs: Vec<Rung<'p, K>>,
    /// What runs when no test passes.
    pub otherwise: Option<Node<'p>>,
    /// It has an arm, or code to fall through to, that is neither a rung nor `otherwise`.
    pub is_irregular: bool,
}

pub(crate) struct Rung<'p, K> {
    /// The condition, or the whole `MATCH_ARM`.
    pub test: Node<'p>,
    pub keys: Vec<K>,
    pub body: Node<'p>,
}

impl<'p, K> Ladder<'p, K> {
    /// The ladders of two rungs or more. `read` gives the subject and the keys of a condition or a `MATCH_ARM`.
    pub fn all_in<S: PartialEq>(
        body: Node<'p>,
        read: impl Fn(Node<'p>) -> Option<(S, Vec<K>)>,
    ) -> Vec<(S, Ladder<'p, K>)> {
        let mut taken = FxHashSet::default();
        let ladders = body.descendants().filter_map(|node| match node.kind() {
            MATCH_EXPR => Ladder::of_match(node, &read),
            IF_EXPR if !taken.contains(&node) => Ladder::of_ifs(node, &read, &mut taken),
            _ => None,
        });
        ladders.filter(|(_, ladder)| ladder.rungs.len() > 1).collect()
    }

    fn of_match<S: PartialEq>(node: Node<'p>, read: impl Fn(Node<'p>) -> Option<(S, Vec<K>)>) -> Option<(S, Self)> {
        let (subject, _) = node.arms().find_map(&read)?;
        let rung = |arm: Node<'p>| {
            let (_, keys) = read(arm).filter(|(other, _)| *other == subject)?;
            Some(Rung { test: arm, keys, body: arm.expression()? })
        };
        let rungs: Vec<Rung<'p, K>> = node.arms().filter_map(rung).collect();
        let last = node.arms().last().filter(|arm| arm.guard().is_none() && read(*arm).is_none());
        let is_irregular = node.arms().count() != rungs.len() + 1 || node.arms().any(|arm| arm.has(ATTR));
        let otherwise = last.and_then(Node::expression);
        Some((subject, Ladder { node, span: node.span(), rungs, otherwise, is_irregular }))
    }

    fn of_ifs<S: PartialEq>(
        node: Node<'p>,
        read: impl Fn(Node<'p>) -> Option<(S, Vec<K>)>,
        taken: &mut FxHashSet<Node<'p>>,
    ) -> Option<(S, Self)> {
        let (subject, _) = read(node.expression()?)?;
        let mut ladder = Ladder { node, span: node.span(), rungs: Vec::new(), otherwise: None, is_irregular: false };
        let (mut next, mut all_return) = (Some(node), true);
        let mut statement = node.parent().filter(|parent| parent.kind() == EXPR_STMT).unwrap_or(node);
        while let Some(step) = next {
            let test = step.expression().filter(|_| step.kind() == IF_EXPR);
            let keys = test.and_then(&read).filter(|(other, _)| *other == subject);
            let (Some(test), Some((_, keys)), Some(body)) = (test, keys, step.expressions().nth(1)) else { break };
            taken.insert(step);
            all_return &= last_expression(body).kind() == RETURN_EXPR;
            ladder.is_irregular |= step.has(ATTR) || statement.has(ATTR);
            ladder.rungs.push(Rung { test, keys, body });
            next = step.expressions().nth(2);
            if next.is_none()
                && all_return
                && statement.kind() == EXPR_STMT
                && let Some(following) = statement.later_siblings().next()
            {
                statement = following;
                next = if following.kind() == EXPR_STMT { following.expression() } else { Some(following) };
                ladder.span = node.span().to(following.span());
            }
        }
        let falls_further = ladder.span != node.span() && statement.later_siblings().next().is_some();
        ladder.is_irregular |= falls_further;
        ladder.otherwise = if falls_further { statement.parent().map(last_expression) } else { next };
        Some((subject, ladder))
    }

    /// `match subject`, or `if` and its first condition.
    pub fn head(&self) -> Span {
        self.node.span().to(self.node.expression().unwrap_or(self.node).span())
    }

    /// Whether a use at `node` is inside a rung's body.
    pub fn is_in_rung(&self, node: Node<'_>) -> bool {
        let after = self.rungs.partition_point(|rung| rung.body.span().start <= node.span().start);
        after.checked_sub(1).is_some_and(|rung| self.rungs[rung].body.contains(node))
    }

    /// The function or closure that ends when the ladder does, with the ladder's value as its result.
    pub fn ended_function(&self) -> Option<Node<'p>> {
        let function = self.node.enclosing_function()?;
        let body = function.expression().filter(|_| function.kind() != BLOCK_EXPR)?;
        let last = last_expression(body);
        let last = if self.span.contains(last.span()) { last } else { returned(last) };
        let is_discarded = last.parent().is_some_and(|parent| parent.kind() == EXPR_STMT)
            && !last.diverges()
            && *last.ty() != Ty::unit();
        (self.span.contains(last.span()) && !is_discarded).then_some(function)
    }

    /// The type of its value.
    pub fn ty(&self) -> Ty {
        match self.ended_function() {
            Some(function) if function.kind() == FN => function.return_type().map_or(Ty::unit(), |ty| ty.ty().clone()),
            Some(closure) => closure.ty().arguments().last().cloned().unwrap_or_default(),
            None => {
                let mut types = [self.node].into_iter().chain(self.rungs.iter().map(|rung| rung.body)).map(Node::ty);
                types.find(|ty| !matches!(ty, Ty::Unknown | Ty::Never)).unwrap_or(self.node.ty()).clone()
            }
        }
    }

    /// Whether it may not be reached at all, other than for want of elements to work on.
    pub fn is_conditional(&self) -> bool {
        let Some(function) = self.node.ancestors().last() else { return true };
        let is_for_emptiness = |exit: &Node<'_>| {
            let condition = exit.ancestors().find(|outer| outer.kind() == IF_EXPR).and_then(Node::expression);
            condition.and_then(Node::call).is_some_and(|call| call.name() == "is_empty")
        };
        let earlier = function.descendants().take_while(|node| *node != self.node);
        let mut exits = earlier.filter(|node| matches!(node.kind(), RETURN_EXPR | CONTINUE_EXPR | BREAK_EXPR));
        let is_branch = |outer: Node<'_>| {
            outer.kind() == MATCH_ARM
                || (outer.kind() == IF_EXPR || matches!(outer.operator(), Some(AMP2 | PIPE2)))
                    && outer.expression().is_some_and(|condition| !condition.contains(self.node))
        };
        self.node.ancestors().any(is_branch) || exits.any(|exit| !is_for_emptiness(&exit))
    }
}

/// The expression that runs last in a block, or the expression itself.
pub(crate) fn last_expression(node: Node<'_>) -> Node<'_> {
    let node = node.peeled();
    if node.kind() != BLOCK_EXPR || node.is_function_like() || node.has(LABEL) {
        return node;
    }
    let statement = || node.statements().last().filter(|last| last.kind() == EXPR_STMT)?.expression();
    node.tail().or_else(statement).map_or(node, last_expression)
}

/// What a branch ends in, without `return`.
pub(crate) fn final_value(body: Node<'_>) -> Node<'_> {
    returned(last_expression(body))
}

fn returned(node: Node<'_>) -> Node<'_> {
    node.expression().filter(|_| node.kind() == RETURN_EXPR).map_or(node, Node::peeled)
}

/// The operands of `a || b || c`, or the condition itself.
pub(crate) fn disjuncts(condition: Node<'_>) -> Vec<Node<'_>> {
    let (mut pending, mut found) = (vec![condition], Vec::new());
    while let Some(node) = pending.pop().map(Node::peeled) {
        match node.operands().filter(|_| node.operator() == Some(PIPE2)) {
            Some((left, right)) => pending.extend([right, left]),
            None => found.push(node),
        }
    }
    found
}
