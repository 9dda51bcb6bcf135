//! The fixes for a read of a described store that disagrees with its write.

use super::access::Access;
use crate::fixing::FixBuilder;
use crate::stores::model::Remedy;
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Node, Ty};

/// `unread` are the writes of its key that no read would miss if they changed.
pub(super) fn of<'p>(read: &Access<'p>, unread: Vec<Access<'p>>) -> Remedy<'p> {
    let read = read.clone();
    Box::new(move |_, write| {
        let registration = unread.iter().find(|known| known.span == write.span);
        let rewrapped = registration.and_then(|registration| rewrap(&read, registration));
        rewrapped.into_iter().chain([ask_for(&read, &write.ty)]).collect()
    })
}

/// Makes the read ask for what is stored.
fn ask_for(read: &Access<'_>, stored: &Ty) -> Result<Fix, Blocked> {
    let (written, asked) = read.shown_by.zip(read.ty.as_ref()).ok_or("the type is not written here")?;
    let is_whole =
        read.node.kind() == PARAM && read.node.written_type().is_some_and(|it| it.ty().without_refs() == asked);
    if is_whole && asked.def() != stored.def() {
        return Err(format!("no handler can take a `{stored}`").into());
    }
    let (written, asked, stored) = match written.generic_arguments().next().filter(|_| asked.def() == stored.def()) {
        Some(inner) if asked.arguments().len() == 1 => (inner, asked.argument(0), stored.argument(0)),
        _ => (written, asked, stored),
    };
    let is_behind_a_pointer = read.item.autoderef(stored).any(|ty| ty.same_as(asked)) && stored.boxed().is_some();
    let suits = |used: Node<'_>| is_printed(used, stored) || is_behind_a_pointer && is_only_looked_into(read, used);
    if !results(read).is_some_and(|results| results.into_iter().all(suits)) {
        return Err(format!("the code that uses it may not compile with a `{stored}`").into());
    }
    let mut fix = FixBuilder::new(read.item.program());
    let text = fix.spell_static(stored, read.item)?;
    fix.replace(written.span(), text);
    fix.finish(format!("Ask for `{stored}`"), Safety::Unsafe)
}

/// The expressions that stand for the value which is read.
fn results<'p>(read: &Access<'p>) -> Option<Vec<Node<'p>>> {
    let uses = |pattern: Node<'p>| pattern.descendants().filter_map(Node::local).flat_map(|it| it.uses()).collect();
    if read.node.kind() == PARAM {
        let takes_apart =
            |pattern: &Node<'p>| pattern.patterns().any(|it| !matches!(it.kind(), IDENT_PAT | WILDCARD_PAT));
        let is_called = read.item.references().into_iter().any(|it| super::access::called(it).is_some());
        return read.node.pattern().filter(|pattern| !takes_apart(pattern) && !is_called).map(uses);
    }
    let unwrapped = |node: &Node<'p>| {
        node.parent().filter(|outer| outer.kind() == TRY_EXPR || matches!(outer.name(), "unwrap" | "expect"))
    };
    let value = std::iter::successors(Some(read.node), unwrapped).last()?;
    match value.parent()? {
        statement if statement.kind() == EXPR_STMT => Some(Vec::new()),
        statement if statement.kind() == LET_STMT && statement.written_type().is_none() => {
            statement.pattern().filter(|pattern| pattern.kind() == IDENT_PAT).map(uses)
        }
        _ => Some(vec![value]),
    }
}

/// Whether it is only turned into text, as a `stored` can be too.
fn is_printed(used: Node<'_>, stored: &Ty) -> bool {
    let call = used.parent().and_then(Node::parent);
    let in_macro = call.filter(|call| call.is_std_macro(&["format", "print", "println", "eprintln"]));
    let is_plain = in_macro.and_then(|call| call.arguments().next()).is_some_and(|text| !text.text().contains(':'));
    (stored.is_text() || stored.primitive().is_some())
        && (is_plain || used.chained_call().is_some_and(|call| call.name() == "to_string"))
}

/// Whether only a field of it is copied or borrowed, or a method of the project called that borrows it.
fn is_only_looked_into(read: &Access<'_>, used: Node<'_>) -> bool {
    let borrows = |node: Node<'_>| {
        let method = node.chained_call().and_then(|call| read.item.program().item_of(call.def()?));
        method.is_some_and(|it| {
            matches!(it.signature().parameters.first(), Some(Ty::Ref(unerase_analysis::Mutability::Shared, _)))
        })
    };
    let is_own_field = |node: &Node<'_>| node.kind() == FIELD_EXPR && node.def().is_some_and(|def| def.is_own());
    let is_kept = used.local().is_none_or(|local| local.changes().next().is_none());
    let is_borrowed = |field: Node<'_>| field.parent().is_some_and(|it| matches!(it.kind(), REF_EXPR | TOKEN_TREE));
    is_kept
        && match used.parent().filter(is_own_field) {
            Some(field) => field.ty().primitive().is_some() || borrows(field) || is_borrowed(field),
            None => borrows(used) && used.chained_call().and_then(|call| call.def()).is_some_and(|def| def.is_own()),
        }
}

/// For actix-web: registers the `Data` that the read asks for, in place of a bare value or of an `Arc` in a `Data`.
fn rewrap<'p>(read: &Access<'p>, write: &Access<'p>) -> Option<Result<Fix, Blocked>> {
    let (asked, stored, value) = (read.ty.as_ref()?, write.ty.as_ref()?, write.shown_by?);
    let (asked, is_direct) = (Some(asked).filter(|ty| ty.is("actix_web", "Data"))?.argument(0), value.ty() == stored);
    let is_shared = |ty: &Ty| ty.is_std("Arc") && ty.argument(0).same_as(asked);
    let mut fix = FixBuilder::new(read.item.program());
    let constructor = value.call().filter(|call| call.is("actix_web", "Data::new"));
    match constructor.and_then(|call| call.callee.name_node()) {
        _ if !is_direct || write.node.call().map(Call::foreign_name) != Some("app_data") => return None,
        Some(name) if is_shared(stored.argument(0)) => fix.replace(name.span(), "from"),
        None if stored.same_as(asked) || is_shared(stored) => {
            let sees = |name: &str| write.item.resolve_type_name(name).is_some_and(|def| def.is("actix_web", name));
            let data = ["Data", "web"].into_iter().find(|name| sees(name));
            let data = data.map_or("actix_web::web::Data", |name| if name == "web" { "web::Data" } else { name });
            fix.insert_before(value.span(), format!("{data}::{}(", if is_shared(stored) { "from" } else { "new" }));
            fix.insert_after(value.span(), ")");
        }
        _ => return None,
    }
    Some(fix.finish(format!("Register it as `Data<{asked}>`"), Safety::Unsafe))
}
