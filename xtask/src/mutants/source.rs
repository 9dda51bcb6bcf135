//! The parsed files of a crate, less its test code.

use crate::files;
use anyhow::{Context, Result};
use std::path::Path;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{AngleBracketedGenericArguments, Attribute, Expr, GenericArgument, Item, Macro, Meta, Token, Type};

pub struct Source {
    pub path: String,
    pub text: String,
    pub syntax: syn::File,
}

impl Source {
    pub fn text_of(&self, node: &impl Spanned) -> &str {
        &self.text[node.span().byte_range()]
    }
}

/// The files under `src`, without the modules and items that only tests compile.
pub fn outside_tests(package: &Path) -> Result<Vec<Source>> {
    let (mut sources, mut test_modules) = (Vec::new(), Vec::new());
    for (name, text) in files::rust_sources(&package.join("src"))? {
        let path = format!("src/{name}");
        let mut syntax =
            syn::parse_file(&text).with_context(|| format!("cannot parse {path} in {}", package.display()))?;
        let module = ["/mod.rs", "/lib.rs", "/main.rs", ".rs"].iter().find_map(|end| path.strip_suffix(end));
        remove_tests(&mut syntax.items, module.unwrap_or(&path), &mut test_modules);
        sources.push(Source { path, text, syntax });
    }
    let is_in =
        |path: &str, module: &str| path.strip_prefix(module).is_some_and(|rest| rest == ".rs" || rest.starts_with('/'));
    sources.retain(|source| !test_modules.iter().any(|module| is_in(&source.path, module)));
    Ok(sources)
}

fn remove_tests(items: &mut Vec<Item>, folder: &str, test_modules: &mut Vec<String>) {
    items.retain_mut(|item| match item {
        Item::Mod(module) => {
            let (folder, is_test) = (format!("{folder}/{}", module.ident), is_for_tests(&module.attrs));
            if is_test {
                test_modules.push(folder);
            } else if let Some((_, items)) = &mut module.content {
                remove_tests(items, &folder, test_modules);
            }
            !is_test
        }
        Item::Impl(block) => {
            block.items.retain(|item| !matches!(item, syn::ImplItem::Fn(function) if is_for_tests(&function.attrs)));
            !is_for_tests(&block.attrs)
        }
        Item::Fn(function) => !is_for_tests(&function.attrs),
        _ => true,
    });
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| match &attribute.meta {
        Meta::List(list) if list.path.is_ident("cfg") => {
            let condition = list.tokens.to_string();
            let has = |word| condition.split(['(', ')', ',', ' ']).any(|it| it == word);
            has("test") && !has("not")
        }
        meta => meta.path().segments.last().is_some_and(|segment| segment.ident == "test"),
    })
}

/// The arguments of a macro call, if they are expressions; for `matches!`, the first.
pub fn macro_arguments(call: &Macro) -> Vec<Expr> {
    let first =
        |input: syn::parse::ParseStream<'_>| Ok((input.parse::<Expr>()?, input.parse::<proc_macro2::TokenStream>()?).0);
    match call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated) {
        Ok(arguments) => arguments.into_iter().collect(),
        Err(_) if call.path.is_ident("matches") => call.parse_body_with(first).into_iter().collect(),
        Err(_) => Vec::new(),
    }
}

pub fn first_type(arguments: &AngleBracketedGenericArguments) -> Option<&Type> {
    arguments.args.iter().find_map(|argument| if let GenericArgument::Type(it) = argument { Some(it) } else { None })
}
