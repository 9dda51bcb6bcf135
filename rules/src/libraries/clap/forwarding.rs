//! The project's macros that hand their arguments to a read, such as `($m:expr, $id:expr) => { $m.get_flag($id) }`.

use super::reads::is_read;
use unerase_analysis::{Item, Node, Ty};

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
        let rule = definition.only_macro_rule()?;
        let (parameters, body) = (rule.parameters()?, &rule.body[..]);
        let parameter = |part: &[&str]| match part {
            ["$", name] => parameters.iter().position(|known| known == name),
            _ => None,
        };
        let at = body.iter().position(|word| is_read(word)).filter(|at| *at > 1 && body[at - 1] == ".")?;
        let first_test = body[..at].iter().position(|word| matches!(*word, "if" | "match"));
        if first_test.is_some_and(|test| body[test..at].iter().any(|word| matches!(*word, "{" | "|"))) {
            return None;
        }
        let open = at + body[at..].iter().position(|word| *word == "(")?;
        let ty = match body.get(at + 4..open - 1) {
            Some([name]) => Some(Err(*name)),
            written => written.and_then(parameter).map(Ok),
        };
        Some(Forwarding {
            definition,
            method: body[at],
            matches: at.checked_sub(3).and_then(|start| parameter(&body[start..at - 1])),
            id: parameter(body.get(open + 1..open + 3)?).filter(|_| body.get(open + 3) == Some(&")"))?,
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
