//! The spellings of an Arrow cast: which `DataType` each expects, and how to make it expect another.

use super::source::first_type;
use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::{Expr, PathArguments, PathSegment, Type};

pub struct Cast<'a> {
    pub array: &'a Expr,
    /// The `DataType` variant that it expects, in lower case.
    pub variant: String,
    pub changed: Span,
    pub replacement: String,
}

/// Where a crate finds array types, primitive types and cast functions. Full paths need no import.
fn modules(package: &str) -> [&'static str; 3] {
    match package {
        "arrow-array" => ["crate", "crate::types", "crate::cast"],
        _ if package.starts_with("datafusion") => ["arrow::array", "arrow::datatypes", "datafusion_common::cast"],
        _ => ["arrow_array", "arrow_array::types", "arrow_array::cast"],
    }
}

pub fn cast<'a>(expression: &'a Expr, package: &str) -> Option<Cast<'a>> {
    let (array, name, callee, argument) = match expression {
        Expr::MethodCall(call) if call.args.is_empty() => {
            (&*call.receiver, call.method.to_string(), call.method.span(), call.turbofish.as_ref().and_then(first_type))
        }
        Expr::Call(call) if call.args.len() == 1 => {
            let Expr::Path(function) = &*call.func else { return None };
            let last = function.path.segments.last()?;
            (&call.args[0], last.ident.to_string(), function.span(), type_argument(last))
        }
        _ => return None,
    };
    let (variant, changed, replacement) = match argument {
        Some(argument) if name == "downcast_ref" || name.starts_with("as_primitive") => by_type(argument, package)?,
        Some(argument) => by_offset(stem(name.strip_prefix("as_")?), argument)?,
        None => {
            let (variant, replacement) = by_name(&name, matches!(expression, Expr::Call(_)), package)?;
            (variant, callee, replacement)
        }
    };
    Some(Cast { array, variant, changed, replacement })
}

/// `Int32Array`, `Int32Type`, `PrimitiveArray<Int32Type>` or `GenericStringArray<i32>`.
fn by_type(written: &Type, package: &str) -> Option<(String, Span, String)> {
    let last = last_segment(written)?;
    let name = last.ident.to_string();
    match type_argument(last) {
        Some(inner) if name == "PrimitiveArray" => return by_type(inner, package),
        Some(inner) => return by_offset(stem(&name), inner),
        None => {}
    }
    let [arrays, types, _] = modules(package);
    let (module, suffix) =
        [(arrays, "Array"), (types, "Type")].into_iter().find(|(_, suffix)| name.ends_with(suffix))?;
    let variant = variant(&stem(name.strip_suffix(suffix)?));
    let other = if variant == "int32" { "Int64" } else { "Int32" };
    Some((variant, written.span(), format!("{module}::{other}{suffix}")))
}

/// `as_string::<i32>` and the like, where the offset type tells the plain variant from the large one.
fn by_offset(stem: String, offset: &Type) -> Option<(String, Span, String)> {
    match last_segment(offset)?.ident.to_string().as_str() {
        "i32" => Some((variant(&stem), offset.span(), "i64".to_string())),
        "i64" => Some((variant(&format!("large{stem}")), offset.span(), "i32".to_string())),
        _ => None,
    }
}

/// `array.as_boolean()` or `as_boolean_array(array)`.
fn by_name(name: &str, is_function: bool, package: &str) -> Option<(String, String)> {
    let variant = variant(&stem(name.strip_prefix("as_")?));
    let other = if variant == "boolean" { "struct" } else { "boolean" };
    let replacement = match is_function {
        true => format!("{}::as_{other}_array", modules(package)[2]),
        false if name.ends_with("_opt") => format!("as_{other}_opt"),
        false => format!("as_{other}"),
    };
    (is_function == name.ends_with("_array")).then_some((variant, replacement))
}

/// `GenericStringArray`, `generic_string_array` and `string_opt` are all "string".
fn stem(name: &str) -> String {
    let name = name.trim_end_matches("_opt").to_lowercase().replace('_', "");
    name.trim_start_matches("generic").trim_end_matches("array").to_string()
}

fn variant(stem: &str) -> String {
    let with_unit =
        ["timestamp", "time32", "time64", "duration", "interval"].into_iter().find(|it| stem.starts_with(it));
    with_unit.map_or_else(|| stem.replace("string", "utf8"), str::to_string)
}

fn last_segment(written: &Type) -> Option<&PathSegment> {
    if let Type::Path(it) = written { it.path.segments.last() } else { None }
}

fn type_argument(segment: &PathSegment) -> Option<&Type> {
    if let PathArguments::AngleBracketed(arguments) = &segment.arguments { first_type(arguments) } else { None }
}
