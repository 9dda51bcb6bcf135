//! Mutants of the Arrow casts that agree with a `DataType` arm around them.

use super::arrow_casts::{self, Cast};
use super::source::{self, Source};
use super::{Kind, Mutant};
use std::collections::HashMap;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{Block, Expr, ExprMatch, Local, Macro, Pat, Path};

pub fn mutants(source: &Source, package: &str) -> Vec<Mutant> {
    let mut finder = Finder { source, package, arms: Vec::new(), data_types: HashMap::new(), mutants: Vec::new() };
    finder.visit_file(&source.syntax);
    finder.mutants
}

/// One `DataType` variant of an enclosing arm.
struct Arm {
    variant: String,
    /// The value whose `data_type()` is matched.
    array: Option<String>,
}

struct Finder<'a> {
    source: &'a Source,
    package: &'a str,
    arms: Vec<Arm>,
    /// The locals that hold a `data_type()`, and whose it is.
    data_types: HashMap<String, String>,
    mutants: Vec<Mutant>,
}

impl Finder<'_> {
    fn place(&self, expression: &Expr) -> String {
        self.source.text_of(without_adapters(expression)).split_whitespace().collect()
    }

    fn array_of(&self, data_type: &Expr) -> Option<String> {
        match without_adapters(data_type) {
            Expr::MethodCall(call) if call.method == "data_type" => Some(self.place(&call.receiver)),
            other => self.data_types.get(&self.place(other)).cloned(),
        }
    }

    fn enter(&mut self, pattern: &Pat, matched: &Expr) {
        let variant = match (pattern, matched) {
            (Pat::Or(or), _) => return or.cases.iter().for_each(|case| self.enter(case, matched)),
            (Pat::Paren(inner), _) => return self.enter(&inner.pat, matched),
            (Pat::Reference(inner), _) => return self.enter(&inner.pat, matched),
            (Pat::Ident(syn::PatIdent { subpat: Some((_, inner)), .. }), _) => return self.enter(inner, matched),
            (Pat::Tuple(patterns), Expr::Tuple(values)) => {
                return patterns
                    .elems
                    .iter()
                    .zip(&values.elems)
                    .for_each(|(pattern, value)| self.enter(pattern, value));
            }
            (Pat::Ident(name), _) => Some(name.ident.to_string()).filter(|name| name.starts_with(char::is_uppercase)),
            (Pat::Path(it), _) => variant_named(&it.path),
            (Pat::TupleStruct(it), _) => variant_named(&it.path),
            _ => None,
        };
        let array = self.array_of(matched);
        self.arms.extend(variant.map(|variant| Arm { variant: variant.to_lowercase(), array }));
    }

    fn mutate(&mut self, cast: Cast<'_>, call: &Expr) {
        let array = Some(self.place(cast.array));
        let mut agreeing = self.arms.iter().filter(|arm| arm.variant == cast.variant).peekable();
        if agreeing.peek().is_none() {
            return;
        }
        let kind = if agreeing.any(|arm| arm.array == array) { Kind::Arrow } else { Kind::ArrowIndirect };
        let lines = cast.changed.start().line..=call.span().end().line;
        self.mutants.push(Mutant { kind, range: cast.changed.byte_range(), replacement: cast.replacement, lines });
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_expr(&mut self, expression: &Expr) {
        if let Some(cast) = arrow_casts::cast(expression, self.package) {
            self.mutate(cast, expression);
        }
        visit::visit_expr(self, expression);
    }

    fn visit_expr_match(&mut self, choice: &ExprMatch) {
        self.visit_expr(&choice.expr);
        for arm in &choice.arms {
            let outer = self.arms.len();
            self.enter(&arm.pat, &choice.expr);
            self.visit_expr(&arm.body);
            self.arms.truncate(outer);
        }
    }

    fn visit_block(&mut self, block: &Block) {
        let outer = self.data_types.clone();
        visit::visit_block(self, block);
        self.data_types = outer;
    }

    fn visit_local(&mut self, local: &Local) {
        visit::visit_local(self, local);
        if let (Pat::Ident(name), Some(array)) =
            (&local.pat, local.init.as_ref().and_then(|it| self.array_of(&it.expr)))
        {
            self.data_types.insert(name.ident.to_string(), array);
        }
    }

    fn visit_macro(&mut self, call: &Macro) {
        source::macro_arguments(call).iter().for_each(|argument| self.visit_expr(argument));
    }
}

/// The last name of `DataType::X`, of that under one of its usual aliases, or of a bare `X`.
fn variant_named(path: &Path) -> Option<String> {
    let mut names = path.segments.iter().rev().map(|segment| segment.ident.to_string());
    let variant = names.next()?;
    names.next().is_none_or(|owner| owner.ends_with("DataType") || owner == "ArrowType").then_some(variant)
}

fn without_adapters(expression: &Expr) -> &Expr {
    match expression {
        Expr::Reference(inner) => without_adapters(&inner.expr),
        Expr::Unary(inner) => without_adapters(&inner.expr),
        Expr::Paren(inner) => without_adapters(&inner.expr),
        Expr::MethodCall(call) if ["as_any", "as_ref", "clone"].iter().any(|name| call.method == name) => {
            without_adapters(&call.receiver)
        }
        _ => expression,
    }
}
