//! The form in which settings describe a store. The comments on these types are the schema's descriptions.

use schemars::JsonSchema;
use serde::Deserialize;
use std::fmt;

/// A store, described by the functions that write and read it.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(try_from = "Declaration")]
pub struct DeclaredStore(pub(crate) Declaration);

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[schemars(inline)]
pub(crate) struct Declaration {
    /// What findings call the store.
    pub name: String,
    /// Every function that puts a value in.
    pub writes: Vec<DeclaredWrite>,
    /// The functions that take a value out, or ask for its key.
    #[serde(default)]
    pub reads: Vec<DeclaredRead>,
    /// Types such as `State<T>`, which a framework fills from the store when a handler has one as a parameter.
    #[serde(default)]
    pub extractors: Vec<DeclaredExtractor>,
    /// Functions that install a dependency's code, which may write the types that it was built from.
    #[serde(default)]
    pub plugins: Vec<ItemPath>,
    /// Code that is not in the project writes to it too. Then no key is unknown, and a mismatch is a warning.
    #[serde(default)]
    pub open: bool,
}

/// A function that writes. Positions start at 0, and do not count `self`.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct DeclaredWrite {
    pub function: ItemPath,
    /// The argument that is the key. Without one, the store is keyed by type.
    pub key: Option<usize>,
    /// The argument that is the value.
    pub value: Option<usize>,
    /// The generic argument that is the value's type, where no argument is the value.
    pub type_argument: Option<usize>,
    /// A generic type that the function puts the value in before it stores it.
    pub wrapper: Option<ItemPath>,
}

/// A function that reads. Positions start at 0, and do not count `self`.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct DeclaredRead {
    pub function: ItemPath,
    /// The argument that is the key. Without one, the store is keyed by type.
    pub key: Option<usize>,
    /// The generic argument that is the type asked for. Without one, only the key is checked.
    pub type_argument: Option<usize>,
    /// A miss is normal, so a call is checked only where its result is unwrapped or made an error.
    #[serde(default)]
    pub optional: bool,
}

/// A type whose first generic argument says what a handler asks for.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct DeclaredExtractor {
    #[serde(rename = "type")]
    pub ty: ItemPath,
    /// The key is the whole type, such as `Data<T>`, and not `T`.
    #[serde(default)]
    pub whole: bool,
    /// What happens on a miss, for findings to say.
    pub failure: Option<String>,
}

/// A name, after its type or trait if it has one, and after its crate or modules if you like: `app::Context::get`.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(inline)]
pub(crate) struct ItemPath(String);

impl ItemPath {
    pub fn is(&self, path: &str) -> bool {
        self.0 == path
    }

    pub fn name(&self) -> &str {
        self.0.rsplit("::").next().unwrap_or_default()
    }

    /// The type or trait of a method.
    pub fn owner(&self) -> Option<&str> {
        self.0.rsplit("::").nth(1).filter(|owner| owner.starts_with(char::is_uppercase))
    }

    /// The crate and modules.
    pub fn modules(&self) -> impl Iterator<Item = &str> {
        self.0.split("::").take(self.0.matches("::").count() - usize::from(self.owner().is_some()))
    }
}

impl fmt::Display for ItemPath {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl TryFrom<String> for ItemPath {
    type Error = String;

    fn try_from(path: String) -> Result<ItemPath, String> {
        let is_name = |name: &str| {
            name.starts_with(|first: char| !first.is_numeric())
                && name.chars().all(|it| it.is_alphanumeric() || it == '_')
        };
        if !path.split("::").all(is_name) {
            return Err(format!("`{path}` is not a path such as `Context::get`, without `<..>` or `(..)`"));
        }
        Ok(ItemPath(path))
    }
}

impl Declaration {
    pub fn is_keyed_by_type(&self) -> bool {
        self.keys().all(|(_, key)| key.is_none())
    }

    fn keys(&self) -> impl Iterator<Item = (&ItemPath, Option<usize>)> {
        let writes = self.writes.iter().map(|write| (&write.function, write.key));
        writes.chain(self.reads.iter().map(|read| (&read.function, read.key)))
    }

    fn check(&self) -> Result<(), String> {
        if self.writes.is_empty() {
            return Err("`writes` is empty".into());
        }
        if self.reads.is_empty() && self.extractors.is_empty() {
            return Err("it has neither `reads` nor `extractors`, so there is nothing to check".into());
        }
        for DeclaredWrite { function, key, value, type_argument, .. } in &self.writes {
            if value.is_some() && type_argument.is_some() {
                return Err(format!("`{function}` has both `value` and `type-argument`; give one"));
            }
            if key.is_some() && key == value {
                return Err(format!("`{function}` has the same argument as `key` and as `value`"));
            }
        }
        if self.is_keyed_by_type() {
            let untyped = self.reads.iter().find(|read| read.type_argument.is_none());
            return untyped
                .map_or(Ok(()), |read| Err(format!("`{}` needs a `key` or a `type-argument`", read.function)));
        }
        match self.keys().find(|(_, key)| key.is_none()) {
            Some((function, _)) => Err(format!("`{function}` has no `key`, but another function has")),
            None if self.extractors.is_empty() && self.plugins.is_empty() => Ok(()),
            None => Err("`extractors` and `plugins` are for a store that is keyed by type".into()),
        }
    }
}

impl TryFrom<Declaration> for DeclaredStore {
    type Error = String;

    fn try_from(declaration: Declaration) -> Result<DeclaredStore, String> {
        if declaration.name.trim().is_empty() {
            return Err("a store's `name` is empty".into());
        }
        declaration.check().map_err(|fault| format!("in the store `{}`: {fault}", declaration.name))?;
        Ok(DeclaredStore(declaration))
    }
}
