//! What the typed map must keep of the erased one: its pointer, its bounds and its order.

use crate::stores::maps::values::is_plain_value;
use unerase_analysis::Ty;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Flavour {
    /// `HashMap`, `BTreeMap` or `IndexMap`.
    pub container: &'static str,
    /// `Box`, `Rc` or `Arc`.
    pub pointer: String,
    pub is_send: bool,
    pub is_sync: bool,
    /// The names are `String`s, as code that lists them expects.
    pub owns_names: bool,
}

impl Flavour {
    /// The error says what no typed map can stand in for.
    pub fn of(map: &Ty, lists_keys: bool) -> Result<Flavour, String> {
        let (name, key, value) = (map.def().map_or("", |def| def.name()), map.argument(0), map.argument(1));
        let container = match name {
            "BTreeMap" => "BTreeMap",
            "IndexMap" => "IndexMap",
            "HashMap" if map.arguments().len() == 2 => "HashMap",
            "HashMap" | "FxHashMap" | "AHashMap" | "FnvHashMap" if !lists_keys => "HashMap",
            _ => return Err(format!("no typed map stands in for this `{name}`")),
        };
        if !is_plain_value(value) {
            return Err("no typed map keeps its values in a cell or lock".into());
        }
        let (Some(pointer), Some(Ty::Dyn(bounds))) = (value.def(), value.boxed()) else {
            return Err("the map only borrows its values".into());
        };
        let has = |name: &str| bounds.iter().any(|bound| bound.def.name() == name);
        let (is_send, is_sync) = (has("Send"), has("Sync"));
        if !has_downcast(pointer.name(), is_send, is_sync)
            || bounds.len() > 1 + usize::from(is_send) + usize::from(is_sync)
        {
            return Err(format!("a `{value}` cannot be turned back into its value"));
        }
        if lists_keys && !key.is_text() {
            return Err(format!("the keys are listed as `{key}`"));
        }
        let owns_names = lists_keys && key.is_std("String");
        Ok(Flavour { container, pointer: pointer.name().to_owned(), is_send, is_sync, owns_names })
    }

    pub fn is_shared(&self) -> bool {
        self.pointer != "Box"
    }

    /// What follows `Any` in the bounds of a value.
    pub fn auto_traits(&self) -> &'static str {
        match (self.is_send, self.is_sync) {
            (_, true) => " + Send + Sync",
            (true, _) => " + Send",
            _ => "",
        }
    }

    /// Puts what depends on the pointer in the place of the words after `$`.
    pub fn filled(&self, template: &str) -> String {
        let bounds = format!("Any{}", self.auto_traits());
        let [value, taken, erased, unbox] = match self.is_shared() {
            true => [&format!("{}<T>", self.pointer), &bounds, "value", ""],
            false => ["T", "Any", "Box::new(value)", ".map(|old| *old)"],
        };
        let words = [
            ("$POINTER", self.pointer.as_str()),
            ("$BOUNDS", &bounds),
            ("$TAKEN", taken),
            ("$VALUE", value),
            ("$ERASED", erased),
            ("$UNBOX", unbox),
        ];
        words.iter().fold(template.to_owned(), |text, (word, meaning)| text.replace(word, meaning))
    }

    /// What tells this map from the others of its module, in its name.
    pub fn prefix(&self) -> String {
        let order = match self.container {
            "BTreeMap" => "Sorted",
            "IndexMap" => "Ordered",
            _ => "",
        };
        let sharing = match () {
            () if self.is_shared() => &self.pointer,
            () if self.is_sync => "Sync",
            () if self.is_send => "Send",
            () if order.is_empty() => "Local",
            () => "",
        };
        format!("{order}{sharing}")
    }
}

/// Whether `std` can downcast a `Box`, `Rc` or `Arc` of `dyn Any` with these auto traits. A reference is like a `Box`.
pub(super) fn has_downcast(pointer: &str, is_send: bool, is_sync: bool) -> bool {
    match pointer {
        "Box" => is_send || !is_sync,
        "Rc" => !is_send && !is_sync,
        _ => is_send && is_sync,
    }
}
