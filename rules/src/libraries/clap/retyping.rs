//! The fix that makes a read ask for the stored type, where the code around it is sure to compile afterwards.

use crate::fixing::FixBuilder;
use crate::fixing::precedence::Precedence;
use crate::patterns::fate::is_unwrap;
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Node, Primitive, Program, Ty};

pub(super) fn change_read<'p>(program: &'p Program, call: Call<'p>, stored: &Ty) -> Result<Fix, Blocked> {
    let (mut fix, wanted) = (FixBuilder::new(program), call.type_argument(0));
    let renamed = |name: &str| {
        let (whole, old) = (call.node.span(), call.name_span());
        format!("{}{name}{}", program.text(whole.until(old)), program.text(old.after().to(whole)))
    };
    let copy = call.node.chained_call().filter(|next| matches!(next.name(), "copied" | "cloned"));
    let retype = |fix: &mut FixBuilder<'p>| {
        let ty = fix.spell(stored, program.owner(call.node))?;
        fix.replace(call.name_span(), format!("{}::<{ty}>", call.name()));
        Ok::<(), Blocked>(())
    };
    match (call.name(), copy) {
        ("get_flag", _) if stored.primitive() == Some(Primitive::U8) => {
            let is_operand = call.node.parent().is_some_and(|parent| matches!(parent.operator(), Some(AMP2 | PIPE2)));
            let precedence = if is_operand { Precedence::Cast } else { Precedence::Binary };
            fix.replace_expression(call.node, format!("{} > 0", renamed("get_count")), precedence);
        }
        ("get_count", _) if *stored == Ty::BOOL => {
            fix.replace(call.node.span(), format!("u8::from({})", renamed("get_flag")))
        }
        ("get_flag" | "get_count", _) => return Err("the argument is not a flag".into()),
        ("get_one" | "get_many", Some(copy)) if stored.is_std("String") && is_str(wanted) => {
            retype(&mut fix)?;
            fix.replace(copy.name_span().to(copy.node.span()), "map(String::as_str)");
        }
        _ if suits_any(call.node, Use::Wrapped, stored, 16) => retype(&mut fix)?,
        _ => return Err(format!("the code after the read may need a `{wanted}`").into()),
    }
    fix.finish(format!("Read it as `{stored}`"), Safety::Unsafe)
}

fn is_str(ty: &Ty) -> bool {
    matches!(ty, Ty::Ref(_, inner) if inner.primitive() == Some(Primitive::Str))
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    /// In options, results or iterators.
    Wrapped,
    Bare,
}

/// Whether the code that uses `value` compiles with `stored` in place of the type that is read now.
fn suits_any(value: Node<'_>, form: Use, stored: &Ty, depth: u32) -> bool {
    let (value, Some(depth)) = (value.wrapped(), depth.checked_sub(1)) else { return false };
    let form_of = |node: Node<'_>| {
        let is_wrapper =
            |def: &unerase_analysis::Def| matches!(def.name(), "Option" | "Result" | "ValuesRef" | "Values");
        if node.ty().def().is_some_and(is_wrapper) { Use::Wrapped } else { Use::Bare }
    };
    let goes_on = |node: Node<'_>| !node.ty().is_unknown() && suits_any(node, form_of(node), stored, depth);
    let is_plain = stored.primitive().is_some();
    let is_printable = is_plain || stored.is_std("String");
    if let Some(call) = value.chained_call() {
        return match (call.name(), form) {
            ("is_some" | "is_none" | "is_ok" | "is_err" | "count" | "len", Use::Wrapped) => true,
            ("ok" | "flatten" | "cloned", Use::Wrapped) | ("clone", _) => goes_on(call.node),
            ("copied", Use::Wrapped) => is_plain && goes_on(call.node),
            ("to_string", Use::Bare) => is_printable,
            (_, Use::Wrapped) => is_unwrap(call) && call.name() != "unwrap_or_else" && goes_on(call.node),
            _ => false,
        };
    }
    let Some(parent) = value.parent() else { return false };
    let is_debug = is_printable || stored.is_std("PathBuf") || stored.is_std("OsString") || stored.is_std("Duration");
    let prints = |call: Node<'_>| {
        let format = call.arguments().find(|argument| argument.kind() == LITERAL).map_or("", Node::text);
        let mut specs =
            format.split('{').skip(1).map(|rest| rest.split('}').next().and_then(|spec| spec.split_once(':')));
        call.is_std_macro(&["print", "println", "eprint", "eprintln", "format", "write", "writeln"])
            && specs.all(|spec| spec.map_or(is_printable, |(_, style)| is_debug && matches!(style, "?" | "#?")))
    };
    let binds = |pattern: Node<'_>| {
        pattern.descendants().all(|part| match part.local() {
            Some(local) => local.uses().all(|used| suits_any(used, form_of(local.declaration), stored, depth)),
            None => {
                !matches!(
                    part.kind(),
                    LITERAL_PAT | RANGE_PAT | REF_PAT | PATH_PAT | RECORD_PAT | TUPLE_PAT | SLICE_PAT
                ) && part.def().is_none_or(|def| def.origin() == "std")
            }
        })
    };
    match parent.kind() {
        EXPR_STMT => true,
        TRY_EXPR => goes_on(parent),
        PREFIX_EXPR => parent.operator() == Some(STAR) && is_plain && goes_on(parent),
        TOKEN_TREE => parent.parent().is_some_and(prints),
        LET_STMT | LET_EXPR | FOR_EXPR => parent.written_type().is_none() && parent.pattern().is_some_and(binds),
        MATCH_EXPR => parent.arms().filter_map(Node::pattern).all(binds),
        _ => false,
    }
}
