//! The text of a rung's body for its new place, and of what takes the ladder's.

use super::{Patch, statement_of};
use crate::Blocked;
use crate::fixing::precedence::{self, Precedence};
use crate::fixing::{FixBuilder, layout, setting};
use crate::patterns::ladder::{Ladder, last_expression};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Node, Program, Span, Ty, comments, is_item};

/// The comments of a ladder that are in no body.
pub(crate) struct Remarks<'p> {
    /// For each rung, those above it and at the end of its line.
    pub of_rungs: Vec<Vec<&'p str>>,
    pub others: Vec<&'p str>,
}

impl<'p> Remarks<'p> {
    /// The comments in and around a rung that does not stay count as `others`.
    pub fn of<K>(ladder: &Ladder<'p, K>, stays: impl Fn(usize) -> bool) -> Remarks<'p> {
        let text = ladder.node.file_text();
        let mut remarks = Remarks { of_rungs: vec![Vec::new(); ladder.rungs.len()], others: Vec::new() };
        for comment in comments(text, ladder.span.range()) {
            let next = ladder.rungs.partition_point(|rung| rung.body.span().end as usize <= comment.start);
            let trails =
                |rung: &usize| !text[ladder.rungs[*rung].body.span().end as usize..comment.start].contains('\n');
            let owner = next.checked_sub(1).filter(trails).unwrap_or(next);
            match ladder.rungs.get(owner).filter(|_| stays(owner)) {
                Some(rung) if rung.body.span().range().contains(&comment.start) => {}
                Some(_) => remarks.of_rungs[owner].push(text[comment].trim_end()),
                None => remarks.others.push(text[comment].trim_end()),
            }
        }
        remarks
    }
}

/// Where a body goes.
#[derive(Clone, Copy)]
pub(crate) struct Destination<'a> {
    pub indentation: &'a str,
    pub needs_block: bool,
    /// The body's value is the function's, so a last `return` is needless.
    pub ends_function: bool,
}

pub(crate) fn render(
    program: &Program,
    body: Node<'_>,
    remarks: &[&str],
    patch: &mut Patch,
    to: Destination<'_>,
) -> String {
    let last = last_expression(body);
    let mut shown = without_braces(body);
    if last.kind() == RETURN_EXPR && to.ends_function {
        let statement = last.parent().filter(|parent| parent.kind() == EXPR_STMT).unwrap_or(last);
        match last.expression() {
            Some(value) if shown == last => shown = value,
            Some(value) => patch.strip(statement.span(), value.span()),
            None if shown != last => patch.replace(layout::with_own_lines(program, statement.span()), ""),
            None => {}
        }
    }
    let Destination { indentation, .. } = to;
    let inner = format!("{indentation}{}", layout::indentation_step(program, body.span()));
    let lines: String = remarks.iter().map(|remark| format!("\n{inner}{remark}")).collect();
    let text = patch.clone().render(program, shown.span(), indentation);
    let is_block = text.starts_with('{') && matches!(shown.kind(), BLOCK_EXPR | IF_EXPR);
    let indented = patch.render(program, shown.span(), &inner);
    match text.strip_prefix('{').filter(|_| is_block) {
        _ if remarks.is_empty() && (is_block || !to.needs_block) => text,
        Some(rest) if rest.starts_with('\n') => format!("{{{lines}{rest}"),
        Some(rest) => format!("{{{lines}\n{inner}{}", rest.trim_start()),
        None => format!("{{{lines}\n{inner}{indented}\n{indentation}}}"),
    }
}

/// The one expression of a block that holds nothing else.
pub(crate) fn without_braces(body: Node<'_>) -> Node<'_> {
    let mut parts = body.children().filter(|child| child.kind() != L_CURLY);
    let (BLOCK_EXPR | PAREN_EXPR, Some(only), None) = (body.kind(), parts.next(), parts.next()) else { return body };
    let inner = match only.kind() {
        EXPR_STMT => only.expression().filter(|inner| inner.kind() == RETURN_EXPR || *inner.ty() == Ty::unit()),
        _ => body.expression(),
    };
    let count = |node: Node<'_>| comments(node.file_text(), node.span().range()).len();
    inner.filter(|inner| count(*inner) == count(body)).map_or(body, without_braces)
}

/// Puts `call` in place of the ladder, and `remarks` above its statement.
pub(crate) fn replace_ladder<K>(fix: &mut FixBuilder<'_>, ladder: &Ladder<'_, K>, call: String, remarks: &[&str]) {
    keep_above(fix, ladder.node, remarks);
    let parent = ladder.node.parent().unwrap_or(ladder.node);
    let is_last_of_arm = parent.kind() == MATCH_ARM && !parent.text().ends_with(',');
    let is_statement = match parent.kind() {
        _ if ladder.span != ladder.node.span() => ladder.ty() == Ty::unit(),
        EXPR_STMT => !parent.text().ends_with(';'),
        kind => kind == BLOCK_EXPR && ladder.ty() == Ty::unit(),
    };
    let (span, text) = match parent.kind() {
        _ if is_statement => (ladder.span, call + ";"),
        IF_EXPR if parent.expression() != Some(ladder.node) => (ladder.span, format!("{{ {call} }}")),
        _ if is_last_of_arm && parent.later_siblings().next().is_some() => (ladder.span, call + ","),
        PAREN_EXPR => precedence::in_place_of(ladder.node, call, Precedence::Postfix),
        _ => (ladder.span, call),
    };
    fix.replace(span, text);
}

/// Writes comments on lines of their own, above the statement that `node` is in.
pub(crate) fn keep_above(fix: &mut FixBuilder<'_>, node: Node<'_>, remarks: &[&str]) {
    let statement = statement_of(node).span();
    let indentation = layout::indentation(fix.program, statement);
    remarks.iter().for_each(|remark| fix.insert_before(statement, format!("{remark}\n{indentation}")));
}

/// Fails unless `bodies`, less the expressions that are `going`, mean the same in a function of their own.
pub(crate) fn ensure_movable<K>(
    ladder: &Ladder<'_, K>,
    bodies: &[Node<'_>],
    going: &[Node<'_>],
) -> Result<(), Blocked> {
    setting::ensure_plain_code(ladder.node)?;
    let ends_function = ladder.ended_function().is_some();
    if ladder.is_irregular || ladder.span != ladder.node.span() && !ends_function {
        return Err("not every branch is a plain test".into());
    }
    if ladder.node.ancestors().any(|outer| outer.has(UNSAFE_KW)) {
        return Err("the branches are in `unsafe` code".into());
    }
    for (body, node) in bodies.iter().flat_map(|body| body.descendants().map(|node| (*body, node))) {
        let stays_inside =
            |is_target: fn(Node<'_>) -> bool| node.ancestors().take_while(|outer| body.contains(*outer)).any(is_target);
        let leaves = match node.kind() {
            RETURN_EXPR | TRY_EXPR => !ends_function && !stays_inside(|outer| outer.is_function_like()),
            MACRO_EXPR => !ends_function && node.def().is_none_or(|def| def.origin() != "std"),
            AWAIT_EXPR => !stays_inside(|outer| outer.is_function_like()),
            BREAK_EXPR | CONTINUE_EXPR => {
                node.has(LIFETIME) || !stays_inside(|outer| matches!(outer.kind(), LOOP_EXPR | WHILE_EXPR | FOR_EXPR))
            }
            kind => is_item(kind),
        };
        if leaves && !going.iter().any(|gone| gone.contains(node)) {
            let code = node.text().lines().next().unwrap_or_default().replace('`', "'");
            return Err(format!("`{code}` would mean something else outside this function").into());
        }
    }
    Ok(())
}

/// Writes an item above `function`, or above its `impl`.
pub(crate) fn declare_above(fix: &mut FixBuilder<'_>, function: Item<'_>, text: &str) -> Result<(), Blocked> {
    let top = function.container().unwrap_or(function);
    let is_in_macro = top.surroundings().any(|outer| outer.kind() == MACRO_CALL);
    if top.parent() != Some(function.module()) || is_in_macro || top.is_conditional() || function.is_conditional() {
        return Err(format!("`{}` is nested in other code, or under a `#[cfg]`", function.name()).into());
    }
    let (indentation, step) =
        (layout::indentation(fix.program, top.span()), layout::indentation_step(fix.program, top.span()));
    let text = super::shifted(&format!("\n{}", text.replace('\0', step)), "", indentation);
    let place: Span = layout::above_comments(fix.program, top.span());
    fix.replace(place, format!("{}\n\n", &text[1..]));
    Ok(())
}

/// The visibility of the widest of `functions`, with its space, for an item of `module` that their signatures name.
pub(crate) fn visibility_for<'p>(module: Item<'p>, functions: impl IntoIterator<Item = Item<'p>>) -> &'static str {
    let needed = |function: Item<'p>| match function.visibility() {
        unerase_analysis::Visibility::Public => "pub ",
        unerase_analysis::Visibility::Within(within) if within == module.id() => "",
        unerase_analysis::Visibility::Within(_) => "pub(crate) ",
    };
    let all: Vec<&str> = functions.into_iter().map(needed).collect();
    ["pub ", "pub(crate) "].into_iter().find(|wanted| all.contains(wanted)).unwrap_or_default()
}

/// How `user` writes the item `name` that the fix adds to `module`.
pub(crate) fn name_new_item<'p>(
    fix: &mut FixBuilder<'p>,
    module: Item<'p>,
    name: &str,
    user: Item<'p>,
) -> Result<String, Blocked> {
    let inherits = |glob: Item<'_>| glob.import_path().iter().map(|segment| segment.text()).eq(["super"]);
    let is_child = user.module().parent() == Some(module) && user.module().children_named("*").any(inherits);
    if user.module() == module || is_child && !user.sees_name(name) {
        return Ok(name.to_owned());
    }
    let unreachable = || Blocked(format!("`{}` cannot reach the module that `{name}` would be in", user.name()));
    let mut chain: Vec<Item<'p>> = [module].into_iter().chain(module.ancestors()).collect();
    let (home, visitor) = chain.pop().and_then(Item::krate).zip(user.krate()).ok_or_else(unreachable)?;
    if !chain.iter().all(|step| step.is_visible_from(user)) || module.crates().count() > 1 {
        return Err(unreachable());
    }
    let dependency = || {
        let mut dependencies = user.package()?.dependencies.iter();
        dependencies.find(|dependency| dependency.local == home.package).map(|dependency| dependency.name.as_str())
    };
    let root = match home.package == visitor.package {
        true if home.index == visitor.index => "crate",
        true => &home.name,
        false => dependency().ok_or_else(unreachable)?,
    };
    let path: Vec<&str> = [root].into_iter().chain(chain.iter().rev().map(|step| step.name())).chain([name]).collect();
    Ok(fix.import(&path.join("::"), user))
}
