//! The type that a value parser stores.

use super::definition::std_type;
use super::flow::{Flow, Frame};
use super::value::{Value, Values};
use crate::patterns::upstream::upstream;
use unerase_analysis::SyntaxKind::{CLOSURE_EXPR, FN, PATH_TYPE, RANGE_EXPR};
use unerase_analysis::{Call, Def, Item, ItemKind, Node, Primitive, Ty};

/// How many of its helpers deep a parser's refusal is looked for.
const HELPER_DEPTH: u32 = 3;

impl<'a> Flow<'a> {
    /// For the argument of `value_parser(..)`.
    pub(super) fn stored_by(&mut self, parser: Node<'a>, frame: Frame) -> Ty {
        if matches!(parser.ty(), Ty::Array(..)) || parser.ty().is_std("Vec") {
            return std_type(self.program, "String");
        }
        if let Some(known) = parser.def().and_then(|def| super::companions::parsed_by(self.program, def)) {
            return known;
        }
        let values = self.values(parser, frame);
        let stored = self.stored_by_all(&values);
        // `T::from_str` gives a `T`, even where its impl is not known.
        match parser.segments().map(Node::name).collect::<Vec<_>>()[..] {
            [ty, "from_str"] if stored.is_unknown() && ty.starts_with(char::is_uppercase) => {
                named_type(self.program.owner(parser), ty)
            }
            _ => stored,
        }
    }

    fn stored_by_all(&self, parsers: &[Value<'a>]) -> Ty {
        let mut types = parsers.iter().map(|parser| match parser {
            Value::Parser(ty) => ty.clone(),
            Value::Text(_) => std_type(self.program, "String"),
            Value::Callable(node, _) if self.only_fails(*node, HELPER_DEPTH) => Ty::Unknown,
            Value::Callable(node, frame) => match result(&self.substituted(node.ty(), *frame)) {
                Ty::Unknown => self.written_success(*node).unwrap_or_default(),
                known => success(known),
            },
            _ => Ty::Unknown,
        });
        let first = types.next().unwrap_or_default();
        if types.all(|other| other == first) { first } else { Ty::Unknown }
    }

    /// A parser that refuses every value stores nothing, whatever its signature says.
    fn only_fails(&self, parser: Node<'a>, depth: u32) -> bool {
        let named = || self.program.item_of(parser.def()?)?.body();
        let function = if matches!(parser.kind(), CLOSURE_EXPR | FN) { Some(parser) } else { named() };
        let fails = |call: Call<'a>| call.is_std("Result::Err") || depth > 0 && self.only_fails(call.callee, depth - 1);
        function.is_some_and(|it| {
            it.returned_values().into_iter().all(|result| result.diverges() || result.call().is_some_and(fails))
        })
    }

    /// The `T` of a function that returns `Result<T>`, where that alias is in a missing file.
    fn written_success(&self, path: Node<'a>) -> Option<Ty> {
        let function = self.program.item_of(path.def()?).filter(|function| function.twins().is_empty())?;
        let written = function.node().return_type().filter(|written| written.name().ends_with("Result"))?;
        Some(function.lower(written.generic_arguments().next()?))
    }

    /// What an expression stores, if its type alone shows that it is a parser.
    pub(super) fn parser_by_type(&self, node: Node<'a>, frame: Frame) -> Option<Ty> {
        let ty = self.substituted(node.ty(), frame);
        let is_range = node.kind() == RANGE_EXPR
            || ty.def().is_some_and(|def| def.origin() == "std" && def.name().starts_with("Range"));
        if is_range {
            return Some(Primitive::I64.into());
        }
        let (scope, wanted) = (self.program.owner(node), self.program.library_item("clap", "TypedValueParser")?.def());
        let may_be_parser = matches!(ty, Ty::Named(..) | Ty::Opaque(_)) && !ty.is("clap", "InferredParser");
        if !may_be_parser || !scope.implements(&ty, &wanted) {
            return None;
        }
        let mut written = scope.impls_of(&ty, &wanted).filter_map(|block| block.child("parse_ref")?.body());
        let refuses_all = upstream(node).any(|inner| inner.ty().is("clap", "UnknownArgumentValueParser"))
            || written.any(|parse| self.only_fails(parse, HELPER_DEPTH));
        if refuses_all { Some(Ty::Unknown) } else { scope.associated_type(&ty, "Value") }
    }

    /// For `from` and `into`. A range stores `i64` only if it becomes a `ValueParser`, and no other kind of parser.
    pub(super) fn converted(&self, mut values: Values<'a>, conversion: Node<'a>, frame: Frame) -> Values<'a> {
        if !conversion.ty().is("clap", "ValueParser") {
            for value in values.iter_mut().filter(|value| matches!(value, Value::Parser(_))) {
                *value = Value::Parser(self.parser_by_type(conversion, frame).unwrap_or_default());
            }
        }
        values
    }

    /// For `value_parser!(T)`, which is `T` unless the project's own `ValueParserFactory` says otherwise.
    pub(super) fn default_parser(&mut self, ty: &Ty, place: Node<'a>, frame: Frame) -> Ty {
        let ty = self.substituted(ty, frame);
        let factory = self.program.library_item("clap", "ValueParserFactory").map(|item| item.def());
        let block = factory.and_then(|factory| self.program.owner(place).impls_of(&ty, &factory).next());
        let Some(function) = block.and_then(|block| block.child("value_parser")) else { return ty };
        let parsers = self.result_for(function, Vec::new(), frame);
        self.stored_by_all(&parsers)
    }

    /// For a function of `ValueParser`.
    pub(super) fn plain_parser(&mut self, function: &str, inner: Option<Node<'a>>, frame: Frame) -> Ty {
        match function {
            "string" => std_type(self.program, "String"),
            "os_string" => std_type(self.program, "OsString"),
            "path_buf" => std_type(self.program, "PathBuf"),
            "bool" => Ty::BOOL,
            _ => inner.map(|inner| self.stored_by(inner, frame)).unwrap_or_default(),
        }
    }

    /// For `map` or `try_map` on a parser whose own type is unknown.
    pub(super) fn mapped_type(&self, call: Call<'a>, frame: Frame) -> Ty {
        let change = self.substituted(call.argument(0).map_or(&Ty::Unknown, Node::ty), frame);
        if call.name() == "try_map" { success(result(&change)) } else { result(&change).clone() }
    }
}

fn result(function: &Ty) -> &Ty {
    function.arguments().last().filter(|_| matches!(function, Ty::Function(_))).unwrap_or(&Ty::Unknown)
}

/// A dependency's own `Result<T>` or `ToolResult<T>` is taken to be an alias of `std`'s.
fn success(result: &Ty) -> Ty {
    if result.def().is_some_and(|def| def.name().ends_with("Result")) {
        result.argument(0).clone()
    } else {
        Ty::Unknown
    }
}

/// The type without parameters that one name stands for in `scope`.
pub(super) fn named_type(scope: Item<'_>, name: &str) -> Ty {
    let declared = |def: Def| match scope.program().item_of(&def) {
        Some(item) if item.kind() == ItemKind::Trait || item.ty().is_generic() => Ty::Unknown,
        Some(item) => item.ty().clone(),
        None => Ty::named(def, []),
    };
    Primitive::named(name).map(Ty::from).or_else(|| scope.resolve_type_name(name).map(declared)).unwrap_or_default()
}

/// `ty`, or where that is unknown because a file is missing, the name that is `written` for it.
pub(super) fn or_unseen(ty: &Ty, written: Option<Node<'_>>, scope: Item<'_>) -> Ty {
    let is_partial = || scope.crates().any(|krate| krate.has_unseen_code || krate.detached || krate.package.is_none());
    let is_name = |path: &Node<'_>| {
        let qualifiers = path.segments().map(Node::name).filter(|name| *name != path.name());
        path.kind() == PATH_TYPE
            && path.generic_arguments().next().is_none()
            && qualifiers.into_iter().all(|name| name.starts_with(char::is_lowercase))
            && scope.resolve_type_name(path.name()).is_none()
    };
    let unseen = written.filter(|path| ty.is_unknown() && is_partial() && is_name(path));
    unseen.map_or_else(|| ty.clone(), |path| Ty::named(Def::unseen(path.name()), []))
}
