//! The text of the module with a `Key` that may be made at run time. Words after `$` stand for what depends on the map.

pub(super) const HEADER: &str = "\
//! Keys that know the type of their value.

// A program seldom needs all of this, and need not export any.
#![allow(dead_code, unreachable_pub)]
";

/// `Any`, which only the traits need, and then what `Key` needs.
pub(super) const IMPORTS: [&str; 5] =
    ["std::any::Any", "std::any::type_name", "std::borrow::Cow", "std::fmt", "std::marker::PhantomData"];

pub(super) const NO_STD_IMPORTS: [&str; 5] =
    ["core::any::Any", "core::any::type_name", "alloc::borrow::Cow", "core::fmt", "core::marker::PhantomData"];

pub(super) const KEY: &str = r#"
/// The name of a value of type `T`. Declare each key once: as a constant, or as a function.
pub struct Key<T> {
    name: Cow<'static, str>,
    // This makes the key invariant in `T`, and `Send` and `Sync` for any `T`.
    value: PhantomData<fn(T) -> T>,
}

impl<T> Key<T> {
    /// Makes a key. The keys of one map need different names.
    pub const fn new(name: &'static str) -> Self {
        Key {
            name: Cow::Borrowed(name),
            value: PhantomData,
        }
    }

    /// Makes a key whose name is computed.
    pub fn named(name: impl Into<Cow<'static, str>>) -> Self {
        Key {
            name: name.into(),
            value: PhantomData,
        }
    }

    /// Makes the key that is named after `T`.
    pub fn of_type() -> Self {
        Key::new(type_name::<T>())
    }

    /// The name that the key was made with.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Gives `value` back, and compiles only if it has the type of this key.
    pub fn checked(&self, value: T) -> T {
        value
    }
}

impl<T> Clone for Key<T> {
    fn clone(&self) -> Self {
        Key::named(self.name.clone())
    }
}

impl<T> fmt::Debug for Key<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.name(), formatter)
    }
}

impl<T> fmt::Display for Key<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.name(), formatter)
    }
}
"#;

pub(super) const DOWNCASTS: &str = "
/// Downcasts to the type of a key.
pub trait DowncastByKey {
    /// The value, if it has the type of `key`.
    fn downcast_ref_by<T: Any>(&self, key: &Key<T>) -> Option<&T>;

    /// The value to change in place, if it has the type of `key`.
    fn downcast_mut_by<T: Any>(&mut self, key: &Key<T>) -> Option<&mut T>;
}
";

pub(super) const DOWNCASTS_OF: &str = "
impl DowncastByKey for dyn $BOUNDS {
    fn downcast_ref_by<T: Any>(&self, _: &Key<T>) -> Option<&T> {
        self.downcast_ref()
    }

    fn downcast_mut_by<T: Any>(&mut self, _: &Key<T>) -> Option<&mut T> {
        self.downcast_mut()
    }
}
";

/// The objects that `std` can downcast.
pub(super) const OBJECTS: [&str; 3] = ["Any", "Any + Send", "Any + Send + Sync"];

pub(super) const OWNED_DOWNCAST: &str = "
/// Turns an erased pointer into a pointer to the type of a key.
pub trait DowncastOwnedByKey<T>: Sized {
    /// The same pointer, to a `T`.
    type Typed;

    /// Gives the pointer back as it was if its value does not have the type of `key`.
    fn downcast_by(self, key: &Key<T>) -> Result<Self::Typed, Self>;
}
";

pub(super) const OWNED_DOWNCAST_OF: &str = "
impl<T: $BOUNDS> DowncastOwnedByKey<T> for $POINTER<dyn $BOUNDS> {
    type Typed = $POINTER<T>;

    fn downcast_by(self, _: &Key<T>) -> Result<Self::Typed, Self> {
        self.downcast()
    }
}
";

/// The pointers that `std` can downcast.
pub(super) const POINTERS: [(&str, &str); 5] =
    [("Box", "Any"), ("Box", "Any + Send"), ("Box", "Any + Send + Sync"), ("Rc", "Any"), ("Arc", "Any + Send + Sync")];

/// The documentation, signature and body of each method of the extension trait.
pub(super) const METHODS: [(&str, &str, &str); 5] = [
    (
        "Stores a value.$LEAKS",
        "insert_typed<T: $BOUNDS>(&mut self, key: &Key<T>, value: $VALUE)",
        "$NAMINGlet _ = self.insert($NAME, $ERASED);",
    ),
    (
        "The value of a key.",
        "get_typed<T: Any>(&self, key: &Key<T>) -> Option<&T>",
        "self.get(key.name())?.downcast_ref()",
    ),
    (
        "The value of a key, to change in place.",
        "get_mut_typed<T: Any>(&mut self, key: &Key<T>) -> Option<&mut T>",
        "self.get_mut(key.name())?.downcast_mut()",
    ),
    (
        "A new pointer to the value of a key.",
        "get_shared_typed<T: $BOUNDS>(&self, key: &Key<T>) -> Option<$VALUE>",
        "self.get(key.name())?.clone().downcast().ok()",
    ),
    (
        "Takes the value of a key out of the map.",
        "remove_typed<T: $TAKEN>(&mut self, key: &Key<T>) -> Option<$VALUE>",
        "let old = self.remove(key.name())?;\n        old.downcast().ok()$UNBOX",
    ),
];

pub(super) const STATIC_NAME: &str = "let name: &'static str = match &key.name {
            Cow::Borrowed(name) => name,
            Cow::Owned(name) => Box::leak(name.as_str().into()),
        };
        ";
