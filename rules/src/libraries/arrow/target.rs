//! The type that a cast asks for, and which kinds of array it can be.

use super::LIBRARY;
use super::kinds::Kinds;
use rustc_hash::FxHashMap;
use std::iter;
use std::sync::LazyLock;
use unerase_analysis::{Name, Node, Ty};

/// Each of Arrow's array types takes at most one argument, so it is a list of names from the outside in.
#[derive(Clone, Debug, Default)]
pub(super) struct Target {
    names: Vec<Name>,
    /// The generic parameter that the list ends in.
    pub parameter: Option<Name>,
}

/// Each kind by its stem.
static STEMS: LazyLock<FxHashMap<String, Kinds>> = LazyLock::new(|| {
    let entry = |kind| Kinds::such_that(|other| std::ptr::eq(other, kind));
    Kinds::ALL.iter().map(|kind| (kind.stem(), entry(kind))).collect()
});

impl Target {
    pub fn named(name: &str) -> Target {
        Target { names: vec![name.into()], parameter: None }
    }

    pub fn of(ty: &Ty, written: Option<Node<'_>>) -> Target {
        let mut target = Target::default();
        for part in iter::successors(Some(ty), |ty| ty.arguments().first()) {
            match part {
                Ty::Named(def, _) if def.origin() == LIBRARY => target.names.push(def.name().into()),
                Ty::Primitive(offset) => target.names.push(offset.name().into()),
                Ty::Parameter(name) => target.parameter = Some(name.clone()),
                // In Arrow's own source a macro declares `Int32Type` and its kin, so only their names are there.
                Ty::Unknown => return written.map(Target::written).filter(Target::is_exact).unwrap_or(target),
                _ => break,
            }
        }
        target
    }

    fn written(node: Node<'_>) -> Target {
        let parts = iter::successors(Some(node), |node| node.generic_arguments().next());
        Target { names: parts.map(|part| part.name().into()).collect(), parameter: None }
    }

    fn is_exact(&self) -> bool {
        let is_known = |name: &Name| name.strip_suffix("Type").is_some_and(|stem| STEMS.contains_key(stem));
        self.names.last().is_some_and(is_known) || self.kinds().is_some_and(|kinds| kinds.only().is_some())
    }

    /// This type with `argument` as its innermost argument.
    pub fn holding(mut self, argument: Target) -> Target {
        self.names.extend(argument.names);
        Target { parameter: argument.parameter, ..self }
    }

    /// `None` for what is no Arrow array.
    pub fn kinds(&self) -> Option<Kinds> {
        let name = |position: usize| self.names.get(position).map_or("", Name::as_str);
        let by_offset = |position: usize, variants: [&str; 2]| match name(position) {
            "i32" => Kinds::of_variants(&variants[..1]),
            "i64" => Kinds::of_variants(&variants[1..]),
            _ => Kinds::of_variants(&variants),
        };
        let by_key = |variant: &str, ending: &str| {
            let stem = name(1).strip_suffix("Type").map(|key| format!("{key}{ending}"));
            stem.and_then(|stem| STEMS.get(&stem).copied()).unwrap_or_else(|| Kinds::of_variants(&[variant]))
        };
        let argument = name(1).strip_suffix("Type").and_then(|stem| STEMS.get(stem)).copied();
        Some(match (name(0), name(1)) {
            ("", _) if self.parameter.is_some() => Kinds::ALL,
            ("PrimitiveArray", _) => argument.unwrap_or(Kinds::PRIMITIVE),
            ("GenericByteViewArray", _) => argument.unwrap_or_else(|| Kinds::of_variants(&["Utf8View", "BinaryView"])),
            ("GenericByteArray", "GenericStringType") => by_offset(2, ["Utf8", "LargeUtf8"]),
            ("GenericByteArray", "GenericBinaryType") => by_offset(2, ["Binary", "LargeBinary"]),
            ("GenericByteArray", _) => Kinds::of_variants(&["Utf8", "LargeUtf8", "Binary", "LargeBinary"]),
            ("GenericStringArray", _) => by_offset(1, ["Utf8", "LargeUtf8"]),
            ("GenericBinaryArray", _) => by_offset(1, ["Binary", "LargeBinary"]),
            ("GenericListArray", _) => by_offset(1, ["List", "LargeList"]),
            ("GenericListViewArray", _) => by_offset(1, ["ListView", "LargeListView"]),
            ("DictionaryArray", _) => by_key("Dictionary", "Dictionary"),
            ("RunArray", _) => by_key("RunEndEncoded", "Run"),
            (name, _) => *STEMS.get(name.strip_suffix("Array")?)?,
        })
    }
}
