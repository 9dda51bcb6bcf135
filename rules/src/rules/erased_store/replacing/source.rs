//! The text of the module with the typed map. Words after `$` stand for what depends on the map's flavour.

use crate::rules::erased_store::flavour::Flavour;

pub(super) const HEADER: &str = "\
//! Keys that know the type of their value, and maps that take no other keys.

// A program seldom needs every method of a map, and need not export any.
#![allow(dead_code, unreachable_pub)]
";

pub(super) const KEY: &str = r#"
/// The name of a value of type `T`. Declare each key once, as a constant.
pub struct Key<T> {
    name: &'static str,
    // This makes the key invariant in `T`, and `Send` and `Sync` for any `T`.
    value: PhantomData<fn(T) -> T>,
}

impl<T> Key<T> {
    /// Makes a key. The keys of one map need different names.
    pub const fn new(name: &'static str) -> Self {
        Key {
            name,
            value: PhantomData,
        }
    }

    /// The name that the key was made with.
    pub const fn name(self) -> &'static str {
        self.name
    }
}

impl<T> Clone for Key<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Key<T> {}

impl<T> fmt::Debug for Key<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.name, formatter)
    }
}

impl<T> fmt::Display for Key<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.name, formatter)
    }
}
"#;

pub(super) const MAP: &str = "
/// A map in which each key decides the type of its value.
#[derive($DERIVES)]
pub struct $MAP {
    entries: $CONTAINER<$NAME, $POINTER<dyn $BOUNDS>>,
}
";

pub(super) const DEBUG: &str = "
impl fmt::Debug for $MAP {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.entries, formatter)
    }
}
";

pub(super) const INDEX: &str = r#"
impl<T: Any> Index<Key<T>> for $MAP {
    type Output = T;

    fn index(&self, key: Key<T>) -> &T {
        match self.get(key) {
            Some(value) => value,
            None => panic!("no entry found for {:?}", key),
        }
    }
}
"#;

pub(super) const ENTRY: &str = r#"
/// The place of one key in a [`$MAP`].
#[derive(Debug)]
pub struct $MAPEntry<'a, T> {
    map: &'a mut $MAP,
    key: Key<T>,
}

impl<'a, T: $BOUNDS> $MAPEntry<'a, T> {
    /// Stores `value` if the key has none, and gives the key's value.
    pub fn or_insert(self, value: T) -> &'a mut T {
        self.or_insert_with(|| value)
    }

    /// Stores what `make` returns if the key has no value, and gives the key's value.
    pub fn or_insert_with(self, make: impl FnOnce() -> T) -> &'a mut T {
        if self.map.get(self.key).is_none() {
            let _ = self.map.insert(self.key, make());
        }
        self.map.get_mut(self.key).expect("the key has a value")
    }

    /// Changes the key's value, if it has one.
    pub fn and_modify(self, change: impl FnOnce(&mut T)) -> Self {
        if let Some(value) = self.map.get_mut(self.key) {
            change(value);
        }
        self
    }
}
"#;

/// The methods that every map has, if its pointer allows them.
#[rustfmt::skip]
pub(super) const USUAL: [&str; 10] =
    ["new", "insert", "get", "get_mut", "get_shared", "remove", "contains_key", "len", "is_empty", "clear"];

/// Each method of a map, in the order of the module.
pub(super) const METHODS: [(&str, &str); 19] = [
    (
        "new",
        "
    /// Makes an empty map.
    pub $CONSTfn new() -> Self {
        $MAP {
            entries: $CONTAINER::new(),
        }
    }
",
    ),
    (
        "with_capacity",
        "
    /// Makes an empty map with room for `capacity` values.
    pub fn with_capacity(capacity: usize) -> Self {
        $MAP {
            entries: $CONTAINER::with_capacity(capacity),
        }
    }
",
    ),
    (
        "with",
        "
    /// This map with one more value.
    pub fn with<T: $BOUNDS>(mut self, key: Key<T>, value: $VALUE) -> Self {
        let _ = self.insert(key, value);
        self
    }
",
    ),
    (
        "insert",
        "
    /// Stores a value, and returns the one that the key had before.
    pub fn insert<T: $BOUNDS>(&mut self, key: Key<T>, value: $VALUE) -> Option<$VALUE> {
        let old = self.entries.insert(key.name$OWN, $ERASED)?;
        old.downcast().ok()$UNBOX
    }
",
    ),
    (
        "get",
        "
    /// The value of a key.
    pub fn get<T: Any>(&self, key: Key<T>) -> Option<&T> {
        self.entries.get(key.name)?.downcast_ref()
    }
",
    ),
    (
        "get_mut",
        "
    /// The value of a key, to change in place.
    pub fn get_mut<T: Any>(&mut self, key: Key<T>) -> Option<&mut T> {
        self.entries.get_mut(key.name)?.downcast_mut()
    }
",
    ),
    (
        "get_shared",
        "
    /// A new pointer to the value of a key.
    pub fn get_shared<T: $TAKEN>(&self, key: Key<T>) -> Option<$VALUE> {
        self.entries.get(key.name)?.clone().downcast().ok()
    }
",
    ),
    (
        "entry",
        "
    /// The place of a key, to fill or to change.
    pub fn entry<T>(&mut self, key: Key<T>) -> $MAPEntry<'_, T> {
        $MAPEntry { map: self, key }
    }
",
    ),
    (
        "remove",
        "
    /// Takes the value of a key out of the map.
    pub fn remove<T: $TAKEN>(&mut self, key: Key<T>) -> Option<$VALUE> {
        let old = self.entries.$REMOVE(key.name)?;
        old.downcast().ok()$UNBOX
    }
",
    ),
    (
        "swap_remove",
        "
    /// Takes the value of a key out of the map, and moves the last entry to its place.
    pub fn swap_remove<T: $TAKEN>(&mut self, key: Key<T>) -> Option<$VALUE> {
        let old = self.entries.swap_remove(key.name)?;
        old.downcast().ok()$UNBOX
    }
",
    ),
    (
        "contains_key",
        "
    /// Whether a key has a value.
    pub fn contains_key<T>(&self, key: Key<T>) -> bool {
        self.entries.contains_key(key.name)
    }
",
    ),
    (
        "keys",
        "
    /// The names of the keys that have a value.
    pub fn keys(&self) -> $KEYS<'_, $NAME, $POINTER<dyn $BOUNDS>> {
        self.entries.keys()
    }
",
    ),
    (
        "extend",
        "
    /// Takes over the values of another map.
    pub fn extend(&mut self, other: Self) {
        self.entries.extend(other.entries);
    }
",
    ),
    (
        "append",
        "
    /// Takes over the values of another map, and leaves it empty.
    pub fn append(&mut self, other: &mut Self) {
        self.entries.append(&mut other.entries);
    }
",
    ),
    (
        "reserve",
        "
    /// Makes room for `additional` more values.
    pub fn reserve(&mut self, additional: usize) {
        self.entries.reserve(additional);
    }
",
    ),
    (
        "shrink_to_fit",
        "
    /// Gives back the room that no value needs.
    pub fn shrink_to_fit(&mut self) {
        self.entries.shrink_to_fit();
    }
",
    ),
    (
        "len",
        "
    /// The number of values.
    pub fn len(&self) -> usize {
        self.entries.len()
    }
",
    ),
    (
        "is_empty",
        "
    /// Whether there is no value.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }
",
    ),
    (
        "clear",
        "
    /// Removes every value.
    pub fn clear(&mut self) {
        self.entries.clear();
    }
",
    ),
];

/// `container` is the path of the map that holds the entries.
pub(super) fn filled(template: &str, flavour: &Flavour, name: &str, container: &str, is_const: bool) -> String {
    let either = |condition: bool, yes: &'static str, no: &'static str| if condition { yes } else { no };
    let module = match flavour.container {
        "HashMap" => "hash_map",
        "BTreeMap" => "btree_map",
        _ => "map",
    };
    let keys = container.replace(flavour.container, &format!("{module}::Keys"));
    let words = [
        ("$MAP", name),
        ("$CONTAINER", flavour.container),
        ("$KEYS", &keys),
        ("$DERIVES", either(flavour.is_shared(), "Clone, Default", "Default")),
        ("$NAME", either(flavour.owns_names, "String", "&'static str")),
        ("$OWN", either(flavour.owns_names, ".to_owned()", "")),
        ("$REMOVE", either(flavour.container == "IndexMap", "shift_remove", "remove")),
        ("$CONST", either(is_const, "const ", "")),
    ];
    words.iter().fold(flavour.filled(template), |text, (word, meaning)| text.replace(word, meaning))
}
