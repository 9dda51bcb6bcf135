//! Makes `Any` a supertrait, and asks it in place of the trait's own method.

use super::Trusting;
use crate::fixing::precedence::{self, Precedence};
use crate::fixing::{FixBuilder, checked_downcast, layout, setting};
use crate::patterns::type_test::type_of_id;
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Node, Span, Ty};

pub(super) fn with_any_as_supertrait<'p>(method: Item<'p>, casts: &[Trusting<'p>]) -> Result<Fix, Blocked> {
    let declarer = method.container().ok_or("the method has no trait")?;
    if !method.ty().is_std("TypeId") || method.signature().parameters.len() != 1 {
        return Err(format!("`{}` does more than give a `TypeId`", method.name()).into());
    }
    let mut fix = FixBuilder::new(method.program());
    add_supertrait(&mut fix, declarer)?;
    let rewritten: Vec<Node<'p>> = casts.iter().filter_map(|cast| rewrite_cast(&mut fix, declarer, *cast)).collect();
    let mut is_still_used = method.is_exported();
    for reference in references(method) {
        let call = reference.call().or_else(|| reference.parent()?.call()).filter(|call| call.callee == reference);
        if !rewritten.iter().any(|body| body.contains(reference)) && ask_any(&mut fix, call).is_err() {
            if casts.iter().any(|(_, tested)| Some(*tested) == call) {
                return Err(format!("the call of `{}` cannot be rewritten", method.name()).into());
            }
            is_still_used = true;
        }
    }
    match is_still_used {
        true if method.name() == "type_id" => return Err("the trait's `type_id` would clash with that of `Any`".into()),
        true => {}
        false => versions(method).into_iter().for_each(|version| remove_method(&mut fix, version)),
    }
    fix.finish(format!("Make `Any` a supertrait of `{}`", declarer.name()), Safety::Unsafe)
}

/// The method, and each that overrides it.
fn versions(method: Item<'_>) -> Vec<Item<'_>> {
    let blocks = method.container().into_iter().flat_map(Item::implementations);
    blocks.flat_map(|block| block.children_named(method.name())).chain([method]).collect()
}

/// Those outside the method's own versions, and what may be one in a macro or on a value of unknown type.
fn references(method: Item<'_>) -> Vec<Node<'_>> {
    let (program, versions) = (method.program(), versions(method));
    let users = program.mentioning([method.name()]).into_iter().filter(|user| !versions.contains(user));
    let is_version = |node: &Node<'_>| match node.def() {
        Some(def) => program.item_of(def).is_some_and(|item| versions.contains(&item)),
        None => {
            node.kind() == METHOD_CALL_EXPR && node.name() == method.name()
                || node.kind() == IDENT && node.text() == method.name()
        }
    };
    let in_user = |user: Item<'_>| user.kind() == unerase_analysis::ItemKind::MacroRules;
    users
        .flat_map(|user| match user.body() {
            Some(body) => body.descendants().filter(is_version).collect(),
            None => in_user(user).then(|| user.node()).into_iter().collect::<Vec<_>>(),
        })
        .collect()
}

fn add_supertrait<'p>(fix: &mut FixBuilder<'p>, declarer: Item<'p>) -> Result<(), Blocked> {
    let node = declarer.node();
    if declarer
        .bounds_of(declarer.ty())
        .iter()
        .chain(declarer.signature().bounds.iter().map(|(_, bound)| bound))
        .any(|bound| bound.def.is_std("Any"))
    {
        return Ok(());
    }
    if node.has(GENERIC_PARAM_LIST) {
        return Err(format!("`{}` is generic", declarer.name()).into());
    }
    let any = fix.std_name("Any", declarer)?;
    if let Some(lifetime) = node.children_of(TYPE_BOUND).find(|bound| bound.text() == "'static") {
        fix.replace(lifetime.span(), any);
        return Ok(());
    }
    let may_borrow = |block: &Item<'_>| !checked_downcast::is_static(*block, block.ty(), None);
    if let Some(block) = declarer.implementations().into_iter().find(may_borrow) {
        return Err(format!("the implementor `{}` is not known to be `'static`", block.ty()).into());
    }
    match node.child(TYPE_BOUND) {
        Some(first) => fix.insert_before(first.span(), format!("{any} + ")),
        None => fix.insert_after(node.name_node().ok_or("the trait has no name")?.span(), format!(": {any}")),
    }
    Ok(())
}

/// Makes a cast checked, where that can be done. Gives the expression, if the test went with the cast.
fn rewrite_cast<'p>(fix: &mut FixBuilder<'p>, declarer: Item<'p>, (downcast, call): Trusting<'p>) -> Option<Node<'p>> {
    let item = fix.program.owner(downcast.used);
    // A trial, so that a cast that has to stay leaves no import behind.
    let mut trial = FixBuilder::new(fix.program);
    let is_possible = checked_downcast::is_static(item, downcast.target, Some(declarer))
        && trial.replace_pointer_downcast(downcast).is_ok()
        && trial.finish("", Safety::Unsafe).is_ok();
    let checked = is_possible.then(|| fix.checked_downcast(downcast).ok())??;
    let Some((whole, span)) = test_and_cast(call, checked.replaced).filter(|_| !checked.is_owned) else {
        return fix.replace_pointer_downcast(downcast).ok().and(None);
    };
    fix.replace(span, checked.text);
    Some(whole)
}

/// The body of a function that does nothing but test, and give `Some` of the cast or else `None`.
fn test_and_cast<'p>(test: Call<'p>, cast: Node<'p>) -> Option<(Node<'p>, Span)> {
    let function = cast.ancestors().find(|outer| outer.kind() == FN).filter(|function| function.contains(test.node))?;
    let block = function.expression().filter(|block| !block.text().contains("//") && !block.text().contains("/*"))?;
    let is_part = |call: Call<'p>| {
        call == test
            || call.is_std("Option::Some")
            || call.is_std("bool::then")
            || type_of_id(call.node).is_some()
            || cast.contains(call.node)
    };
    let is_plain = |node: Node<'p>| {
        !matches!(node.kind(), LET_STMT | MACRO_EXPR | FIELD_EXPR)
            && (node.kind() != BIN_EXPR || node.contains(test.node) && matches!(node.operator(), Some(EQ2 | NEQ)))
    };
    let result = function.return_type()?.ty();
    let is_all = result.is_std("Option")
        && result.argument(0).same_as(cast.ty())
        && block.calls().all(is_part)
        && block.descendants().all(is_plain)
        && block.descendants_of(IF_EXPR).count() + block.descendants_of(CLOSURE_EXPR).count() == 1;
    let (first, last) = (block.children().nth(1)?, block.children().last()?);
    is_all.then(|| (block, first.span().to(last.span())))
}

fn ask_any<'p>(fix: &mut FixBuilder<'p>, call: Option<Call<'p>>) -> Result<(), Blocked> {
    let (call, receiver) = call.and_then(|call| Some((call, call.receiver()?))).ok_or("it is not called")?;
    setting::ensure_plain_code(call.node)?;
    // Only the object itself knows its type: a box or reference around it is an `Any` too.
    let depth = std::iter::successors(Some(receiver.ty()), |ty| ty.pointee()).position(|ty| matches!(ty, Ty::Dyn(_)));
    let argument = match (depth.ok_or("the receiver is no trait object")?, receiver.ty()) {
        (1, Ty::Ref(..)) => precedence::bare(receiver).to_owned(),
        (depth, _) => format!("&{}{}", "*".repeat(depth), precedence::at_least(receiver, Precedence::Prefix)),
    };
    let any = fix.std_name("Any", fix.program.owner(call.node))?;
    fix.replace_expression(call.node, format!("{any}::type_id({argument})"), Precedence::Postfix);
    Ok(())
}

fn remove_method(fix: &mut FixBuilder<'_>, method: Item<'_>) {
    let (program, list) = (method.program(), method.surroundings().next());
    let is_alone = |list: &Node<'_>| list.text().get(1..list.text().len() - 1).map(str::trim) == Some(method.text());
    if let Some(list) = list.filter(is_alone) {
        return fix.replace(list.span(), "{}");
    }
    let lines = layout::with_own_lines(program, method.span());
    let below = lines.after().until(layout::next_line_start(program, lines));
    let above = layout::line_start(program, Span { start: lines.start - 1, ..lines }).until(lines);
    let is_blank = |line: Span| lines != method.span() && program.text(line).trim().is_empty();
    fix.remove(if is_blank(below) {
        lines.to(below)
    } else if is_blank(above) {
        above.to(lines)
    } else {
        lines
    });
}
