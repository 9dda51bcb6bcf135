//! A chain of lookups in a JSON, TOML or YAML value, such as `reply["repo"].get("owner").unwrap().as_str()`.

use super::fate::is_unwrap;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Node, Span, Ty};

pub(crate) const LIBRARIES: [&str; 3] = ["serde_json", "serde_yaml", "toml"];

#[rustfmt::skip]
pub(crate) const ACCESSORS: [&str; 19] = [
    "as_str", "as_bool", "as_u64", "as_i64", "as_integer", "as_f64", "as_float", "as_number", "as_datetime", "as_array",
    "as_array_mut", "as_sequence", "as_sequence_mut", "as_object", "as_object_mut", "as_table", "as_table_mut",
    "as_mapping", "as_mapping_mut",
];

#[derive(Clone, Copy)]
pub(crate) enum Step<'p> {
    /// `[key]`: the index expression, and the key.
    Index(Node<'p>, Node<'p>),
    /// `get(key)`, `get_mut(key)` or `pointer(path)`.
    Get(Call<'p>),
    /// `as_str()` and the like.
    Accessor(Call<'p>),
}

pub(crate) struct Lookup<'p> {
    /// The value that the first step reads.
    pub root: Node<'p>,
    /// Never empty. Between two steps there may be an `unwrap()`, a `?` or an `and_then`.
    pub steps: Vec<Step<'p>>,
    /// The whole chain, without what consumes its last step.
    pub node: Node<'p>,
}

/// Whether it is a `Value`, or the map inside one.
pub(crate) fn is_dynamic(ty: &Ty) -> bool {
    let ty = ty.without_refs();
    ty.def().is_some_and(|def| LIBRARIES.contains(&def.origin()) && matches!(def.name(), "Value" | "Map" | "Mapping"))
}

impl<'p> Step<'p> {
    fn of(node: Node<'p>) -> Option<(Step<'p>, Node<'p>)> {
        if node.kind() == INDEX_EXPR {
            return node.operands().map(|(owner, key)| (Step::Index(node, key), owner));
        }
        let call = node
            .call()
            .filter(|call| call.def().is_none_or(|def| LIBRARIES.contains(&def.origin()) || def.owner() == "slice"))?;
        let step = match (call.name(), call.arguments().count()) {
            ("get" | "get_mut" | "pointer", 1) => Step::Get(call),
            (name, 0) if accessed_kind(name).is_some() => Step::Accessor(call),
            _ => return None,
        };
        Some((step, call.receiver()?))
    }

    /// The step in `and_then(|value| value.as_str())`.
    fn in_closure(node: Node<'p>) -> Option<(Step<'p>, Node<'p>)> {
        let call = node.call().filter(|call| call.foreign_name() == "and_then")?;
        let closure = call.argument(0).filter(|closure| closure.kind() == CLOSURE_EXPR)?;
        let (step, owner) = Step::of(closure.expression()?.peeled())?;
        (owner.local()?.parameter()?.0 == closure).then_some((step, call.receiver()?))
    }

    pub fn node(self) -> Node<'p> {
        match self {
            Step::Index(node, _) => node,
            Step::Get(call) | Step::Accessor(call) => call.node,
        }
    }

    pub fn key(self) -> Option<Node<'p>> {
        match self {
            Step::Index(_, key) => Some(key),
            Step::Get(call) => call.argument(0),
            Step::Accessor(_) => None,
        }
    }

    pub fn has_text_key(self) -> bool {
        self.key().is_some_and(|key| key.ty().is_text())
    }
}

/// What `as_str` and its kin ask for, such as "a string".
pub(crate) fn accessed_kind(method: &str) -> Option<&'static str> {
    ACCESSORS.contains(&method).then(|| match method[3..].trim_end_matches("_mut") {
        "str" => "a string",
        "bool" => "a boolean",
        "u64" => "an unsigned integer",
        "i64" | "integer" => "an integer",
        "f64" | "float" | "number" => "a number",
        "array" | "sequence" => "an array",
        "datetime" => "a date",
        _ => "an object",
    })
}

/// Whether `accessor` succeeds on every value that passes `test`, such as `is_string`.
pub(crate) fn test_settles(test: &str, accessor: &str) -> bool {
    let accessor = accessor.strip_prefix("as_").unwrap_or_default().trim_end_matches("_mut");
    match test.strip_prefix("is_") {
        Some("string") => accessor == "str",
        Some("boolean") => accessor == "bool",
        // JSON and YAML read any number as a float. TOML, whose tests are `is_integer` and `is_float`, does not.
        Some(kind @ ("u64" | "i64" | "f64" | "number")) => accessor == kind || matches!(accessor, "f64" | "number"),
        kind => kind == Some(accessor),
    }
}

impl<'p> Lookup<'p> {
    /// The longest chains in a body. They may be on any type: see [`Lookup::is_on_dynamic_value`].
    pub fn all_in(body: Node<'p>) -> Vec<Lookup<'p>> {
        let (mut found, mut taken) = (Vec::new(), rustc_hash::FxHashSet::default());
        for node in body.descendants().filter(|node| matches!(node.kind(), INDEX_EXPR | METHOD_CALL_EXPR)) {
            if let Some(lookup) = (!taken.contains(&node)).then(|| Lookup::ending_at(node)).flatten() {
                taken.extend(lookup.links().chain(lookup.steps.iter().map(|step| step.node())));
                found.push(lookup);
            }
        }
        found
    }

    pub fn ending_at(node: Node<'p>) -> Option<Lookup<'p>> {
        let step = |node: Node<'p>| Step::of(node).or_else(|| Step::in_closure(node));
        let (last, mut root) = step(node)?;
        let mut steps = vec![last];
        // A chain starts at the first dynamic value: `rows[0]["id"]` on a `Vec` starts at `rows[0]`.
        let reads_dynamic = |(_, owner): &(Step<'p>, Node<'p>)| {
            let ty = if owner.ty().is_std("Option") { owner.ty().argument(0) } else { owner.ty() };
            ty.is_unknown() || is_dynamic(ty) || matches!(step(unwrapped(*owner)), Some((Step::Accessor(_), _)))
        };
        while let Some((earlier, owner)) = step(unwrapped(root)).filter(reads_dynamic) {
            steps.push(earlier);
            root = owner;
        }
        steps.reverse();
        Some(Lookup { root, steps, node })
    }

    /// The expressions from the whole chain down to the first step.
    pub fn links(&self) -> impl Iterator<Item = Node<'p>> + use<'p> {
        let root = self.root;
        std::iter::successors(Some(self.node), |node| node.expression()).take_while(move |node| *node != root)
    }

    pub fn last(&self) -> Step<'p> {
        self.steps[self.steps.len() - 1]
    }

    pub fn is_on_dynamic_value(&self) -> bool {
        let owner = self.steps[0].node().def().filter(|def| LIBRARIES.contains(&def.origin()));
        owner.is_some() || is_dynamic(self.root.ty())
    }

    /// Where every rule reports it.
    pub fn span(&self) -> Span {
        self.node.span()
    }
}

fn unwrapped(node: Node<'_>) -> Node<'_> {
    let node = node.peeled();
    let inner = if node.kind() == TRY_EXPR {
        node.expression()
    } else {
        node.call().filter(|call| is_unwrap(*call)).and_then(Call::receiver)
    };
    inner.map_or(node, Node::peeled)
}
