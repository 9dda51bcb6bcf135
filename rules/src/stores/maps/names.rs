//! Types that stand for a text: newtypes, interned strings, and typed keys.

use super::keys::{key_core, parameter};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Node, Primitive, Program, Ty};

/// The small and the interned strings of libraries. Each has `From<String>`.
#[rustfmt::skip]
const STRINGS: [&str; 20] = [
    "ArcStr", "Atom", "BString", "ByteString", "CheetahString", "CompactString", "DefaultAtom", "EcoString", "FastStr",
    "GString", "HipStr", "IString", "InternedString", "JsWord", "KString", "LeanString", "SharedString", "SmartString",
    "SmolStr", "Ustr",
];

/// What a constructor may do with its text, and still make another key of each other text.
#[rustfmt::skip]
const KEEPS_TEXT: [&str; 12] = [
    "as_bytes", "as_ref", "as_str", "borrow", "clone", "hash", "into", "into_boxed_str", "is_empty", "len", "to_owned",
    "to_string",
];

/// Whether it is one of `std`'s strings, owned, borrowed or shared.
pub(crate) fn is_string(ty: &Ty) -> bool {
    let ty = ty.without_refs();
    ty.is_text() || (ty.boxed().is_some() || ty.is_std("Cow")) && ty.argument(0).primitive() == Some(Primitive::Str)
}

pub(crate) fn is_library_string(ty: &Ty) -> bool {
    ty.without_refs().def().is_some_and(|def| !def.is_own() && STRINGS.contains(&def.name()))
}

/// The program's struct that `ty` is, if it holds just a text, or the number that an interner gives to one.
pub(crate) fn name_struct<'p>(program: &'p Program, ty: &Ty) -> Option<Item<'p>> {
    let item = program.item_of(ty.without_refs().def().filter(|def| def.is_own())?)?;
    let mut fields = item.fields().filter(|field| !field.ty().is_std("PhantomData"));
    let only = fields.next().filter(|_| item.kind() == ItemKind::Struct && fields.next().is_none())?.ty();
    let is_made_of_text = || {
        let members = item.impls().flat_map(Item::children);
        program.mentioning([item.name()]).into_iter().chain(members).any(|maker| {
            maker.kind() == ItemKind::Function
                && maker.ty().def() == ty.without_refs().def()
                && maker.signature().parameters.last().is_some_and(is_string)
        })
    };
    (is_string(only) || is_library_string(only) || only.integer().is_some() && is_made_of_text()).then_some(item)
}

/// Whether it stands for a text, and is none of `std`'s strings.
pub(crate) fn is_name(program: &Program, ty: &Ty) -> bool {
    is_library_string(ty) || name_struct(program, ty).is_some()
}

/// Whether it is a key such as `Key<T>`, which knows the type of its value.
pub(crate) fn is_typed_key(program: &Program, ty: &Ty) -> bool {
    !ty.without_refs().arguments().is_empty() && name_struct(program, ty).is_some()
}

/// The operand of a step between a text and a name that keeps the text: `Name::new(text)`, or `name.as_str()`.
pub(super) fn renamed<'p>(program: &'p Program, node: Node<'p>) -> Option<Node<'p>> {
    let made = name_struct(program, node.ty()).filter(|name| is_compared_as_text(program, *name));
    match (node.kind(), node.call()) {
        (RECORD_EXPR, _) => {
            let mut values = node.field_initializers().filter_map(Node::expression);
            made.and(values.find(|value| !value.ty().is_std("PhantomData")))
        }
        (FIELD_EXPR, _) => node.expression().filter(|name| name_struct(program, name.ty()).is_some()),
        (_, Some(call)) => match made {
            Some(name) => text_of(program, call, name),
            None => call.inputs().next().filter(|only| call.inputs().count() == 1 && gives_text(program, call, *only)),
        },
        _ => None,
    }
}

/// A comparison written by hand may take `"Host"` for `"host"`. A typed key is never compared itself.
fn is_compared_as_text(program: &Program, name: Item<'_>) -> bool {
    let compares = |block: Item<'_>| block.child("eq").is_some();
    is_typed_key(program, name.ty()) || !name.impls().any(compares)
}

/// The text from which `call` makes a `name`.
fn text_of<'p>(program: &'p Program, call: Call<'p>, name: Item<'p>) -> Option<Node<'p>> {
    let callee = program.item_of(call.def()?)?;
    if callee == name {
        return call.inputs().find(|input| !input.ty().is_std("PhantomData"));
    }
    let makers: Vec<Item<'p>> = match callee.is_own() {
        true => vec![callee],
        false if matches!(call.name(), "into" | "from") => name.impls().filter_map(|it| it.child("from")).collect(),
        false => Vec::new(),
    };
    let has_other_input = callee.is_own() && call.arguments().count() != 1;
    let is_kept = !makers.is_empty() && !has_other_input && makers.into_iter().all(|it| keeps_text(program, it, 3));
    call.inputs().last().filter(|text| is_kept && name_struct(program, text.ty()).is_none())
}

/// Whether `maker` takes its last parameter as it is: it does not trim it, change its case, or format it.
pub(crate) fn keeps_text(program: &Program, maker: Item<'_>, depth: u32) -> bool {
    let text = maker.body().and_then(|body| body.parameters().last()?.pattern()?.local());
    let is_kept = |used: Node<'_>| {
        let converted = |node: &Node<'_>| node.chained_call().is_some_and(|call| KEEPS_TEXT.contains(&call.name()));
        let mut whole = used;
        while let Some(outer) = whole.parent().filter(|outer| converted(&whole) || outer.without_borrows() == whole) {
            whole = outer;
        }
        match (whole.passed_to(), whole.parent()) {
            (Some((call, _)), _) => match call.def().and_then(|def| program.item_of(def)) {
                Some(callee) if callee.is_own() && callee.kind() == ItemKind::Function => {
                    depth > 0 && keeps_text(program, callee, depth - 1)
                }
                _ => call.receiver() != Some(whole),
            },
            (None, Some(parent)) if parent.kind() == BIN_EXPR => matches!(parent.operator(), Some(EQ2 | NEQ)),
            (None, parent) => used.kind() == PATH_EXPR && parent.is_some_and(|it| it.kind() == RECORD_EXPR_FIELD),
        }
    };
    text.is_some_and(|text| text.uses().len() > 0 && text.uses().all(is_kept))
}

/// Whether `call` makes a library's string of its one input, or gives the text in a name.
fn gives_text(program: &Program, call: Call<'_>, input: Node<'_>) -> bool {
    let Some(def) = call.def() else { return false };
    if !def.is_own() {
        let is_constructor = matches!(def.name(), "new" | "new_inline" | "new_static" | "const_new" | "from_static");
        let owner = call.callee.segments().map(Node::name).filter(|name| *name != def.name()).last();
        return is_constructor && owner.is_some_and(|owner| STRINGS.contains(&owner)) || def.is("ustr", "ustr");
    }
    let is_own_field = |value: &Node<'_>| {
        let field = Some(key_core(*value)).filter(|field| field.kind() == FIELD_EXPR);
        field.and_then(Node::expression).and_then(parameter).is_some()
    };
    let body = program.item_of(def).and_then(Item::body);
    name_struct(program, input.ty()).is_some()
        && is_string(call.node.ty())
        && body.is_some_and(|body| body.returned_values().iter().all(is_own_field))
}
