//! Makes a downcast and the value that it reads agree, by changing one or the other.

use super::precedence::{self, Precedence};
use super::{FixBuilder, setting};
use crate::patterns::downcast::{Downcast, Form};
use crate::patterns::fate::is_unwrap;
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Literal, Node, Program, Ty};

/// Changes the downcast's turbofish to `ty`, if the code that uses the result compiles with that too.
pub(crate) fn downcast_to<'p>(program: &'p Program, downcast: Downcast<'p>, ty: &Ty) -> Result<Fix, Blocked> {
    let written = downcast.written_target().ok_or("the type that is read is inferred from its use")?;
    let prints_alike = |ty: &Ty| ty.is_text() || ty.primitive().is_some();
    if downcast.form != Form::Test
        && !takes_any_type(downcast.node(), prints_alike(ty) && prints_alike(downcast.target))
    {
        return Err(format!("the code after the downcast needs a `{}`", downcast.target).into());
    }
    let mut fix = FixBuilder::new(program);
    let text = fix.spell(ty, program.owner(written))?;
    fix.replace(written.span(), text);
    fix.finish(format!("Downcast to `{ty}`"), Safety::Unsafe)
}

/// Whether all that is done with `value` is to test it or, if `may_print`, to print it.
fn takes_any_type(value: Node<'_>, may_print: bool) -> bool {
    let value = value.wrapped();
    if let Some(call) = value.chained_call() {
        return match call.name() {
            "is_some" | "is_none" | "is_ok" | "is_err" => true,
            "to_string" => may_print,
            _ => is_unwrap(call) && takes_any_type(call.node, may_print),
        };
    }
    let Some(parent) = value.parent() else { return false };
    match parent.kind() {
        EXPR_STMT => true,
        TRY_EXPR => takes_any_type(parent, may_print),
        LET_STMT | LET_EXPR if parent.written_type().is_none() => {
            let pattern = parent.pattern().map(|pattern| {
                if pattern.kind() == TUPLE_STRUCT_PAT { pattern.pattern().unwrap_or(pattern) } else { pattern }
            });
            let uses_fit = |pattern: Node<'_>| {
                pattern.local().is_some_and(|local| local.uses().all(|used| takes_any_type(used, may_print)))
            };
            pattern.is_some_and(|pattern| pattern.kind() == WILDCARD_PAT || uses_fit(pattern))
        }
        TOKEN_TREE => may_print && parent.parent().is_some_and(prints_plainly),
        _ => false,
    }
}

/// Whether it is a formatting macro whose placeholders suit any number or string.
pub(crate) fn prints_plainly(call: Node<'_>) -> bool {
    let is_plain =
        |format: Node<'_>| {
            format.text().split('{').skip(1).filter_map(|rest| rest.split_once('}')?.0.split_once(':')).all(
                |(_, spec)| !spec.contains(|letter: char| letter.is_alphabetic() || letter == '$' || letter == '*'),
            )
        };
    call.is_std_macro(&["print", "println", "eprint", "eprintln", "format", "write", "writeln", "panic"])
        && call.arguments().find(|argument| argument.kind() == LITERAL).is_some_and(is_plain)
}

/// Changes `value`, which is about to be erased, to be a `ty`: a literal's suffix, or a conversion that loses nothing.
pub(crate) fn value_to<'p>(program: &'p Program, value: Node<'p>, ty: &Ty) -> Result<Fix, Blocked> {
    setting::ensure_plain_code(value)?;
    let fits = |number: u128| {
        ty.integer().and_then(|integer| integer.range()).is_some_and(|range| number <= range.high.unsigned_abs())
    };
    let widens = value.ty().integer().zip(ty.integer()).is_some_and(|(from, to)| {
        !from.is_pointer_sized()
            && !to.is_pointer_sized()
            && from.range().zip(to.range()).is_some_and(|(from, to)| to.contains(from))
    });
    let text = match value.literal() {
        Some(Literal::Integer(number, suffix)) if fits(number) => {
            let digits = value.text().strip_suffix(suffix.map_or("", |suffix| suffix.name())).unwrap_or_default();
            format!("{}_{ty}", digits.trim_end_matches('_'))
        }
        None if widens => format!("{ty}::from({})", precedence::bare(value)),
        _ if ty.is_std("String") && value.ty().is_text() && !setting::is_no_std(program.owner(value)) => {
            format!("{}.to_string()", precedence::at_least(value, Precedence::Postfix))
        }
        _ => return Err(format!("a `{}` cannot simply be made a `{ty}`", value.ty()).into()),
    };
    let mut fix = FixBuilder::new(program);
    fix.replace_expression(value, text, Precedence::Postfix);
    fix.finish(format!("Store it as `{ty}`"), Safety::Unsafe)
}
