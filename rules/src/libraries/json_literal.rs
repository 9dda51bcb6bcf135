//! A `json!({ .. })` value that never changes is a store, whose keys and kinds are all in sight.

use crate::context::Context;
use crate::patterns::fate::Fate;
use crate::patterns::lookup::{self, Lookup, Step};
use crate::stores::model::{Key, Read, Store, Write};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Guard, Item, Node, Primitive, Program, Ty};

pub(crate) fn stores<'p>(cx: &Context<'p>) -> Vec<Store<'p>> {
    let program = cx.program;
    if !program.uses_library("serde_json") {
        return Vec::new();
    }
    let makers =
        program.mentioning(["json"]).into_iter().filter(|item| item.ty().is("serde_json", "Value")).map(Item::name);
    let readers =
        cx.also_mentioning(cx.mentioning(makers.chain(["json"])), lookup::ACCESSORS.into_iter().chain(["get"]));
    let mut reads = cx.each_body(readers, |item, body| {
        Lookup::all_in(body).into_iter().filter_map(move |lookup| read(item, &lookup))
    });
    reads.sort_by_key(|(object, ..)| object.span());
    let mut stores: Vec<Store<'p>> = Vec::new();
    for (object, read) in reads {
        if stores.last().is_none_or(|store| store.declaration != object.span()) {
            stores.push(store(program, object));
        }
        stores.last_mut().into_iter().zip([read]).for_each(|(store, read)| store.reads.push(read));
    }
    stores
}

/// The braces of the `json!` call that `value` is, or that the function it calls returns.
fn literal<'p>(program: &'p Program, value: Node<'p>) -> Option<Node<'p>> {
    let mut value = value.without_borrows().origin().without_borrows().origin();
    if let Some(function) =
        value.call().and_then(|call| program.item_of(call.def()?)).filter(|function| !function.belongs_to_trait())
    {
        let [result] = function.body()?.returned_values()[..] else { return None };
        value = result.origin();
    }
    value.def().filter(|def| value.kind() == MACRO_EXPR && def.origin() == "serde_json" && def.name() == "json")?;
    value.child(TOKEN_TREE)?.children().next().filter(|object| is_object(*object))
}

fn is_object(node: Node<'_>) -> bool {
    node.kind() == TOKEN_TREE && node.text().starts_with('{')
}

/// Each key with its value, or `None` where that is not one expression or group.
fn entries(object: Node<'_>) -> Vec<Option<(Node<'_>, Node<'_>)>> {
    let children: Vec<Node<'_>> = object.children().collect();
    let entry = |entry: &[_]| {
        if let [key, colon, value] = *entry { Some((key, value)).filter(|_| Node::kind(colon) == COLON) } else { None }
    };
    children.split(|child| child.kind() == COMMA).filter(|entry| !entry.is_empty()).map(entry).collect()
}

fn store<'p>(program: &'p Program, object: Node<'p>) -> Store<'p> {
    let mut store = Store::new("this `json!` object", object.span());
    for entry in entries(object) {
        match entry.and_then(|(key, value)| Some((program.constant_text(key)?, key, value))) {
            Some((name, key, value)) => store.writes.push(Write {
                key: Key::Text(name),
                key_span: key.span(),
                ty: stored_type(program, value),
                span: value.span(),
                item: program.owner(object),
            }),
            None => store.mark_incomplete(object.span(), "a key is computed"),
        }
    }
    store
}

/// The Rust type that stands for the value's kind, which is what its accessor gives.
fn stored_type(program: &Program, value: Node<'_>) -> Ty {
    let of_accessor = |name: &str| accessed_type(program, name);
    match value.ty().without_refs() {
        _ if is_object(value) || value.kind() == BLOCK_EXPR && value.tail().is_none() => of_accessor("as_object"),
        _ if value.kind() == ARRAY_EXPR || value.kind() == TOKEN_TREE && value.text().starts_with('[') => {
            of_accessor("as_array")
        }
        ty if ty.is_text() => of_accessor("as_str"),
        Ty::Integer => Primitive::I64.into(),
        Ty::Primitive(primitive) if primitive.is_integer() => Primitive::I64.into(),
        Ty::Float | Ty::Primitive(Primitive::F32 | Primitive::F64) => Primitive::F64.into(),
        Ty::Primitive(Primitive::Bool) => Ty::BOOL,
        _ => Ty::Unknown,
    }
}

fn accessed_type(program: &Program, accessor: &str) -> Ty {
    let value = program.library_item("serde_json", "Value").into_iter().flat_map(Item::impls);
    value
        .filter_map(|block| block.child(accessor.trim_end_matches("_mut")))
        .next()
        .map_or(Ty::Unknown, |method| method.ty().argument(0).clone())
}

/// The innermost visible object that the chain reads a key of, and that read.
fn read<'p>(item: Item<'p>, lookup: &Lookup<'p>) -> Option<(Node<'p>, Read<'p>)> {
    let program = item.program();
    let mut object = literal(program, lookup.root)?;
    let (accessor, keyed) = match lookup.steps.split_last()? {
        (Step::Accessor(call), keyed) => (Some(*call), keyed),
        (Step::Get(_), _) => (None, &lookup.steps[..]),
        (Step::Index(..), _) => return None,
    };
    let fate = Fate::of(program, lookup.node);
    for (position, step) in keyed.iter().enumerate() {
        let key = step.key().filter(|_| step.node().name() != "pointer")?;
        let name = program.constant_text(key)?;
        let value = entries(object)
            .into_iter()
            .flatten()
            .rfind(|(key, _)| program.constant_text(*key).as_ref() == Some(&name))
            .map(|(_, value)| value);
        if let Some(inner) = value.filter(|_| position + 1 < keyed.len()) {
            object = Some(inner).filter(|inner| is_object(*inner))?;
            continue;
        }
        // An integer can be read as any kind of number, but a negative one is no `u64`.
        let is_integer = value.is_some_and(|value| stored_type(program, value) == Primitive::I64.into());
        let as_unsigned = value.filter(|_| is_integer && accessor.is_some_and(|call| call.name() == "as_u64"));
        let signed = as_unsigned.map(|value| program.range_of(value)).filter(|range| range.low < 0);
        if signed.is_some_and(|range| range.high >= 0) {
            return None;
        }
        let takes_integer =
            |name: &str| is_integer && signed.is_none() && matches!(name, "as_u64" | "as_f64" | "as_number");
        let ty = accessor
            .filter(|call| call.name() != "as_number" || is_integer)
            .map(|call| accessed_type(program, if takes_integer(call.name()) { "as_i64" } else { call.name() }));
        let read = Read {
            key: Key::Text(name),
            key_span: key.span(),
            ty,
            span: accessor.map_or(key.span(), |call| call.name_span()),
            item,
            when_missing: fate,
            when_mistyped: if is_tried_otherwise(program, lookup, fate) { Fate::Expected } else { fate },
            consequences: None,
            unchecked_at: vec![lookup.span()],
            remedy: None,
        };
        // Under a test of the same value, the read may never be reached.
        let root = lookup.root.local();
        let tests_value = |guard: &Guard<'p>| {
            guard.at.kind() != MACRO_EXPR && root.is_some() && guard.at.descendants().any(|node| node.local() == root)
        };
        return (!program.guards(lookup.node).iter().any(tests_value)).then_some((object, read));
    }
    None
}

/// Whether the same key is also read as another kind, as a fallback is.
fn is_tried_otherwise<'p>(program: &'p Program, lookup: &Lookup<'p>, fate: Fate<'p>) -> bool {
    let subject = |lookup: &Lookup<'p>| program.place(lookup.last().node().expression()?);
    let others = || program.owner(lookup.node).body().map(Lookup::all_in).unwrap_or_default();
    fate == Fate::Handled
        && others().iter().any(|other| other.node.name() != lookup.node.name() && subject(other) == subject(lookup))
}
