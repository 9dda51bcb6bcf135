//! The project's macros that hand their arguments to a read, such as `($m:expr, $id:expr) => { $m.get_flag($id) }`.

use super::reads::is_read;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Node, Token, Ty, tokens};

/// The first read in a macro, by the positions of the arguments that it is given.
pub(super) struct Forwarding<'p> {
    pub definition: Item<'p>,
    pub method: &'p str,
    /// `None` where the matches are not an argument.
    pub matches: Option<usize>,
    pub id: usize,
    /// An argument, or the name that the macro writes.
    ty: Option<Result<usize, &'p str>>,
}

impl<'p> Forwarding<'p> {
    /// Only a macro with one rule and a plain list of parameters is understood.
    pub fn of(definition: Item<'p>) -> Option<Forwarding<'p>> {
        let source = definition.node().file_text();
        let all = tokens(source, definition.span().range());
        let text = |token: &Token| &source[token.range()];
        let rules = all.iter().position(|token| text(token) == "macro_rules")? + 3;
        let matcher_end = all.get(rules + 1)?.closer as usize;
        let body_end = all.get(matcher_end + 3)?.closer as usize;
        let (matcher, body) = (all.get(rules + 2..matcher_end)?, all.get(matcher_end + 4..body_end)?);
        let is_parameter = |part: &[Token]| matches!(part, [dollar, _, _, _] if dollar.kind == DOLLAR);
        let parts = matcher.split(|token| token.kind == COMMA);
        let parameters: Vec<&str> =
            parts.map(|part| is_parameter(part).then(|| text(&part[1]))).collect::<Option<_>>()?;
        let parameter = |part: &[Token]| match part {
            [dollar, name] if dollar.kind == DOLLAR => parameters.iter().position(|known| *known == text(name)),
            _ => None,
        };
        let at = body.iter().position(|token| is_read(text(token))).filter(|at| *at > 1 && body[at - 1].kind == DOT)?;
        let opens_branch = |token: &Token| token.kind == L_CURLY || token.kind == PIPE;
        let first_test = body[..at].iter().position(|token| matches!(token.kind, IF_KW | MATCH_KW));
        if all[rules].closer as usize > body_end + 2
            || first_test.is_some_and(|test| body[test..at].iter().any(opens_branch))
        {
            return None;
        }
        let open = at + body[at..].iter().position(|token| token.kind == L_PAREN)?;
        let ty = match body.get(at + 4..open - 1) {
            Some([name]) => Some(Err(text(name))),
            written => written.and_then(parameter).map(Ok),
        };
        Some(Forwarding {
            definition,
            method: text(&body[at]),
            matches: at.checked_sub(3).and_then(|start| parameter(&body[start..at - 1])),
            id: parameter(body.get(open + 1..open + 3)?)
                .filter(|_| body.get(open + 3).is_some_and(|next| next.kind == R_PAREN))?,
            ty,
        })
    }

    /// The type in the read's turbofish, for one call of the macro.
    pub fn written_type(&self, call: Node<'p>) -> Ty {
        let name = match self.ty {
            Some(Ok(position)) => call.arguments().nth(position).map(Node::text),
            Some(Err(name)) => Some(name),
            None => None,
        };
        let scope = self.definition.program().owner(call);
        name.map(|name| super::parsers::named_type(scope, name)).unwrap_or_default()
    }
}
