//! The parts of a node, by their role.

use super::Node;
use ra_ap_parser::SyntaxKind::{self, *};

#[rustfmt::skip]
pub fn is_expression(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        ARRAY_EXPR | ASM_EXPR | AWAIT_EXPR | BECOME_EXPR | BIN_EXPR | BLOCK_EXPR | BREAK_EXPR | CALL_EXPR | CAST_EXPR
            | CLOSURE_EXPR | CONTINUE_EXPR | FIELD_EXPR | FOR_EXPR | IF_EXPR | INDEX_EXPR | LET_EXPR | LITERAL
            | LOOP_EXPR | MACRO_EXPR | MATCH_EXPR | METHOD_CALL_EXPR | PAREN_EXPR | PATH_EXPR | PREFIX_EXPR
            | RANGE_EXPR | RECORD_EXPR | REF_EXPR | RETURN_EXPR | TRY_EXPR | TUPLE_EXPR | UNDERSCORE_EXPR | WHILE_EXPR
            | YEET_EXPR | YIELD_EXPR
    )
}

#[rustfmt::skip]
pub fn is_type(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        ARRAY_TYPE | DYN_TRAIT_TYPE | FN_PTR_TYPE | FOR_TYPE | IMPL_TRAIT_TYPE | INFER_TYPE | MACRO_TYPE | NEVER_TYPE
            | PAREN_TYPE | PATH_TYPE | PTR_TYPE | REF_TYPE | SLICE_TYPE | TUPLE_TYPE
    )
}

#[rustfmt::skip]
pub fn is_pattern(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        BOX_PAT | CONST_BLOCK_PAT | IDENT_PAT | LITERAL_PAT | MACRO_PAT | OR_PAT | PAREN_PAT | PATH_PAT | RANGE_PAT
            | RECORD_PAT | REF_PAT | REST_PAT | SLICE_PAT | TUPLE_PAT | TUPLE_STRUCT_PAT | WILDCARD_PAT
    )
}

#[rustfmt::skip]
pub fn is_item(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        CONST | ENUM | EXTERN_BLOCK | EXTERN_CRATE | FN | IMPL | MACRO_DEF | MACRO_RULES | MODULE | STATIC | STRUCT
            | TRAIT | TYPE_ALIAS | UNION | USE
    )
}

impl<'t> Node<'t> {
    /// The child expressions: both operands; a condition and its branches; a callee, receiver or scrutinee.
    #[inline]
    pub fn expressions(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.children().filter(|child| is_expression(child.kind()))
    }

    /// The first child expression.
    #[inline]
    pub fn expression(self) -> Option<Node<'t>> {
        self.expressions().next()
    }

    pub fn operands(self) -> Option<(Node<'t>, Node<'t>)> {
        let mut operands = self.expressions();
        operands.next().zip(operands.next())
    }

    /// The operator of a binary, prefix or range expression, or of a range pattern.
    pub fn operator(self) -> Option<SyntaxKind> {
        let has_one = matches!(self.kind(), BIN_EXPR | PREFIX_EXPR | RANGE_EXPR | RANGE_PAT);
        self.children().map(Node::kind).find(|kind| has_one && kind.is_punct())
    }

    /// Whether this is `a = b`, or a compound assignment.
    #[rustfmt::skip]
    pub fn is_assignment(self) -> bool {
        matches!(
            self.operator(),
            Some(EQ | PLUSEQ | MINUSEQ | STAREQ | SLASHEQ | PERCENTEQ | AMPEQ | PIPEEQ | CARETEQ | SHLEQ | SHREQ)
        )
    }

    pub fn written_types(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.children().filter(|child| is_type(child.kind()))
    }

    /// The first child type: an annotation, a cast's target, a field's or parameter's type.
    pub fn written_type(self) -> Option<Node<'t>> {
        self.written_types().next()
    }

    /// The type after `->`.
    pub fn return_type(self) -> Option<Node<'t>> {
        self.child(RET_TYPE)?.written_type()
    }

    pub fn patterns(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.children().filter(|child| is_pattern(child.kind()))
    }

    pub fn pattern(self) -> Option<Node<'t>> {
        self.patterns().next()
    }

    /// The alternatives of an or-pattern, or the pattern itself.
    pub fn alternatives(self) -> Vec<Node<'t>> {
        match self.kind() {
            OR_PAT | PAREN_PAT => self.patterns().flat_map(Node::alternatives).collect(),
            _ => vec![self],
        }
    }

    /// The `NAME` that is declared, or the `NAME_REF` of a method, field or the last segment of a path.
    pub fn name_node(self) -> Option<Node<'t>> {
        self.children().find_map(|child| match child.kind() {
            NAME | NAME_REF => Some(child),
            PATH | PATH_SEGMENT => child.last_segment()?.child(NAME_REF),
            _ => None,
        })
    }

    /// The text of [`Node::name_node`] without `r#`, or nothing.
    pub fn name(self) -> &'t str {
        let named = if self.kind() == PATH { self.last_segment() } else { Some(self) };
        let text = named.and_then(Node::name_node).map_or("", Node::text);
        if let [b'r', b'#', ..] = text.as_bytes() { &text[2..] } else { text }
    }

    /// The segments of this path, or of the path that is its child.
    pub fn segments(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.child(PATH).unwrap_or(self).children_of(PATH_SEGMENT)
    }

    pub fn last_segment(self) -> Option<Node<'t>> {
        self.segments().last()
    }

    /// The types written in `<..>` on this method call, this segment, or the last segment of this path.
    pub fn generic_arguments(self) -> impl Iterator<Item = Node<'t>> + Clone {
        let list = self.last_segment().unwrap_or(self).child(GENERIC_ARG_LIST);
        list.into_iter().flat_map(Node::children).filter(|child| is_type(child.kind()) || child.kind() == CONST_ARG)
    }

    /// What stands in the parentheses of a call, or the expressions given to a macro.
    pub fn arguments(self) -> impl Iterator<Item = Node<'t>> + Clone {
        let list = self.children().find(|child| matches!(child.kind(), ARG_LIST | TOKEN_TREE));
        list.into_iter().flat_map(Node::expressions)
    }

    /// The `SELF_PARAM` and each `PARAM` of a function or closure.
    pub fn parameters(self) -> impl Iterator<Item = Node<'t>> + Clone {
        let list = self.child(PARAM_LIST);
        list.into_iter().flat_map(Node::children).filter(|child| matches!(child.kind(), PARAM | SELF_PARAM))
    }

    /// The arms of a `match`, or the one arm of a `matches!`. An arm's value is its [`Node::expression`].
    pub fn arms(self) -> impl Iterator<Item = Node<'t>> + Clone {
        let list = self.children().find(|child| matches!(child.kind(), MATCH_ARM_LIST | TOKEN_TREE));
        list.into_iter().flat_map(|list| list.children_of(MATCH_ARM))
    }

    /// The condition after an arm's `if`.
    pub fn guard(self) -> Option<Node<'t>> {
        self.child(MATCH_GUARD)?.expression()
    }

    /// The `RECORD_EXPR_FIELD`s of a struct literal.
    pub fn field_initializers(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.child(RECORD_EXPR_FIELD_LIST).into_iter().flat_map(|list| list.children_of(RECORD_EXPR_FIELD))
    }

    /// A block's `LET_STMT`s and `EXPR_STMT`s.
    pub fn statements(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.children().filter(|child| matches!(child.kind(), LET_STMT | EXPR_STMT))
    }

    /// The expression that gives a block its value.
    pub fn tail(self) -> Option<Node<'t>> {
        self.expressions().last().filter(|_| self.kind() == BLOCK_EXPR)
    }

    /// A block's [`tail`](Node::tail), after the expressions that a `cfg` may leave in its place.
    pub fn tails(self) -> Vec<Node<'t>> {
        let Some(tail) = self.tail() else { return Vec::new() };
        if !tail.is_conditional() {
            return vec![tail];
        }
        let mut tails = Vec::new();
        for statement in self.statements() {
            match statement.expression().filter(|value| value.span() == statement.span() && value.is_conditional()) {
                Some(value) => tails.push(value),
                None => tails.clear(),
            }
        }
        tails.push(tail);
        tails
    }

    /// This expression without parentheses, and without a plain or `unsafe` block that holds nothing else.
    pub fn peeled(self) -> Node<'t> {
        match self.expression() {
            Some(inner) if self.only_wraps() => inner.peeled(),
            _ => self,
        }
    }

    /// The outermost expression that [`Node::peeled`] turns into this one.
    pub fn wrapped(self) -> Node<'t> {
        self.parent().filter(|parent| parent.only_wraps()).map_or(self, Node::wrapped)
    }

    fn only_wraps(self) -> bool {
        let is_plain = |child: Node<'_>| matches!(child.kind(), L_CURLY | UNSAFE_KW) || is_expression(child.kind());
        self.kind() == PAREN_EXPR || self.kind() == BLOCK_EXPR && self.children().all(is_plain)
    }

    /// This expression without parentheses, `&`, `&mut` and `*`.
    pub fn without_borrows(self) -> Node<'t> {
        let node = self.peeled();
        let borrows = node.kind() == REF_EXPR || node.kind() == PREFIX_EXPR && node.operator() == Some(STAR);
        node.expression().filter(|_| borrows).map_or(node, Node::without_borrows)
    }

    /// Whether `return` and `?` stop here: a function, closure or `async` block.
    pub fn is_function_like(self) -> bool {
        match self.kind() {
            FN | CLOSURE_EXPR => true,
            BLOCK_EXPR => {
                let mut modifiers = self.children().map(Node::kind).take_while(|kind| *kind != L_CURLY);
                modifiers.any(|kind| matches!(kind, ASYNC_KW | GEN_KW | TRY_BLOCK_MODIFIER))
            }
            _ => false,
        }
    }

    pub fn enclosing_function(self) -> Option<Node<'t>> {
        self.ancestors().find(|node| node.is_function_like())
    }

    /// Every expression that can give this one its value, through blocks, `if` and `match`.
    pub fn branch_values(self) -> Vec<Node<'t>> {
        let branches: Vec<Node<'t>> = match self.kind() {
            PAREN_EXPR => self.expressions().collect(),
            BLOCK_EXPR if !self.is_function_like() && !self.has(LABEL) => self.tails(),
            IF_EXPR => self.expressions().skip(1).collect(),
            MATCH_EXPR => self.arms().filter_map(Node::expression).collect(),
            _ => Vec::new(),
        };
        if branches.is_empty() { vec![self] } else { branches.into_iter().flat_map(Node::branch_values).collect() }
    }

    /// The operand of each `return` of a function, closure or `async` block, and its last expressions.
    pub fn results(self) -> impl Iterator<Item = Node<'t>> {
        let last = if self.kind() == BLOCK_EXPR { self.tails() } else { Vec::from_iter(self.expression()) };
        let returns = self.descendants_of(RETURN_EXPR).filter(move |node| node.enclosing_function() == Some(self));
        returns.filter_map(Node::expression).chain(last)
    }

    /// The value of each branch of its [`results`](Node::results).
    pub fn returned_values(self) -> Vec<Node<'t>> {
        self.results().flat_map(Node::branch_values).filter(|value| !value.diverges()).collect()
    }
}
