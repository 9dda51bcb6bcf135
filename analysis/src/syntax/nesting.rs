//! Bounds the depth of a file's trees from its tokens, because the parser recurses with no limit of its own.

use super::{SyntaxError, Token, tokens};
use crate::limits::{CHAIN, NESTING};
use ra_ap_parser::SyntaxKind::{self, *};

/// What is open inside one pair of brackets.
#[derive(Default)]
struct Level {
    /// Operators and calls since the expression began.
    chain: usize,
    /// The longest chain inside brackets that are part of this expression.
    inner: usize,
    /// The longest chain that has ended here.
    longest: usize,
    angles: usize,
    /// The angles that were open at a `<<`, which is taken for a shift until a `>::` shows a qualified path.
    shift_at: Option<usize>,
    in_closure_parameters: bool,
    in_let: bool,
}

impl Level {
    fn end_expression(&mut self) {
        *self = Level { longest: self.longest.max(self.chain + self.inner), ..Level::default() };
    }
}

pub(super) fn check(tokens: &[Token]) -> Result<(), SyntaxError> {
    check_within(tokens, NESTING, CHAIN)
}

/// Whether a file's text stays within a twentieth of the limits on depth, as nearly all code does.
#[doc(hidden)]
pub fn is_shallow(text: &str) -> bool {
    check_within(&tokens(text, 0..text.len()), NESTING / 20, CHAIN / 20).is_ok()
}

fn check_within(tokens: &[Token], nesting: usize, chain: usize) -> Result<(), SyntaxError> {
    if tokens.len() <= nesting {
        return Ok(());
    }
    let (mut outer, mut level, mut previous) = (Vec::new(), Level::default(), SEMICOLON);
    // The sums over `outer`, which count even if their brackets never close.
    let (mut outer_chains, mut outer_angles) = (0, 0);
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        // Most brackets hold too few tokens to matter.
        let is_small = token.closer != 0 && outer.len() + (token.closer as usize - at) < nesting / 2;
        at = if is_small { token.closer as usize } else { at + 1 };
        if previous == R_CURLY && (matches!(token.kind, IDENT | POUND) || starts_statement(token.kind)) {
            level.end_expression();
        }
        match token.kind {
            IDENT | COLON => {
                previous = token.kind;
                continue;
            }
            L_PAREN | L_BRACK | L_CURLY => {
                level.chain += usize::from(matches!(previous, R_PAREN | R_BRACK));
                (outer_chains, outer_angles) = (outer_chains + level.chain, outer_angles + level.angles);
                outer.push(std::mem::take(&mut level));
            }
            R_PAREN | R_BRACK | R_CURLY => {
                level.end_expression();
                let longest = level.longest;
                level = outer.pop().unwrap_or_default();
                (outer_chains, outer_angles) = (outer_chains - level.chain, outer_angles - level.angles);
                level.inner = level.inner.max(longest);
            }
            SEMICOLON => level.end_expression(),
            R_ANGLE if previous == EQ => level.end_expression(),
            COMMA if level.angles == 0 && !level.in_closure_parameters => level.end_expression(),
            L_ANGLE if previous == L_ANGLE => {
                level.angles = level.angles.saturating_sub(1);
                level.shift_at = level.shift_at.xor(Some(level.angles));
            }
            R_ANGLE if level.shift_at == Some(level.angles) && tokens.get(at).is_some_and(|it| it.kind == COLON) => {
                (level.angles, level.shift_at) = (level.angles + 1, None);
            }
            L_ANGLE if matches!(previous, IDENT | COLON | FOR_KW | SELF_TYPE_KW) => level.angles += 1,
            R_ANGLE if previous != MINUS && level.angles > 0 => level.angles -= 1,
            PIPE => {
                level.in_closure_parameters = !level.in_closure_parameters && !ends_operand(previous);
                level.chain += usize::from(previous != PIPE);
            }
            // Broken code may lack the `=` that counts for a `let`.
            LET_KW => level.chain += usize::from(std::mem::replace(&mut level.in_let, true)),
            EQ if level.in_let => (level.chain, level.in_let) = (level.chain + 1, false),
            BANG if previous == POUND => {}
            DOT | QUESTION | PLUS | MINUS | STAR | SLASH | PERCENT | CARET | AMP | BANG | EQ | AT | L_ANGLE
            | R_ANGLE | AS_KW | IF_KW | MATCH_KW | WHILE_KW | FOR_KW | RETURN_KW | BREAK_KW | YIELD_KW | BECOME_KW
            | BOX_KW | DO_KW | DYN_KW | IMPL_KW => level.chain += 1,
            _ => {}
        }
        // A run of `<` opens qualified paths, and `|` runs open closures.
        level.chain += usize::from(token.kind == previous && matches!(previous, L_ANGLE | PIPE));
        if outer.len().max(outer_angles) + level.angles > nesting {
            return Err(past_limit(token, format!("code is nested more than {nesting} deep")));
        }
        if outer_chains + level.chain + level.inner > chain {
            return Err(past_limit(token, format!("an expression chains more than {chain} operators")));
        }
        previous = token.kind;
    }
    Ok(())
}

fn past_limit(token: &Token, what: String) -> SyntaxError {
    SyntaxError { offset: token.start, message: format!("{what}, which is the limit") }
}

fn starts_statement(kind: SyntaxKind) -> bool {
    !kind.is_punct() && !matches!(kind, ELSE_KW | AS_KW | IN_KW)
}

pub(super) fn ends_operand(kind: SyntaxKind) -> bool {
    kind.is_literal()
        || matches!(kind, IDENT | R_PAREN | R_BRACK | R_CURLY | QUESTION | SELF_KW | TRUE_KW | FALSE_KW | UNDERSCORE)
}
