//! Calls methods on every form of receiver, and asks Unerase for the type of each call.

use crate::calls::{Call, real_type};
use crate::compiler::{Probe, path_of};
use crate::declarations::{Confirmed, Method, samples};
use crate::libraries;
use unerase_analysis::{Edition, ItemKind, Program, SyntaxKind, Ty};

/// Each makes one form of receiver from a reference, which lets unsized types take part.
pub const FORMS: &str = "
    fn shared<T: ?Sized>(_: &T) -> &T { any() }
    fn mutable<T: ?Sized>(_: &T) -> &mut T { any() }
    fn twice_shared<T: ?Sized>(_: &T) -> &&T { any() }
    fn shared_mutable<T: ?Sized>(_: &T) -> &&mut T { any() }
    fn boxed<T: ?Sized>(_: &T) -> Box<T> { any() }
    fn shared_box<T: ?Sized>(_: &T) -> &Box<T> { any() }
    fn counted<T: ?Sized>(_: &T) -> std::sync::Arc<T> { any() }
    fn pinned<T: ?Sized>(_: &T) -> std::pin::Pin<Box<T>> { any() }
    fn guarded<T: ?Sized>(_: &T) -> std::cell::RefMut<T> { any() }
    fn undropped<T>(_: &T) -> std::mem::ManuallyDrop<T> { any() }
    fn on_write<T: ?Sized + ToOwned>(_: &T) -> std::borrow::Cow<T> { any() }
";

/// The traits that wrappers have too, so that it depends on the receiver which `impl` is called.
const WIDESPREAD: [&str; 8] = ["Clone", "ToOwned", "Ord", "IntoIterator", "Deref", "DerefMut", "AsRef", "AsMut"];
/// The integer types are alike, so few of them are receivers.
const INTEGERS: [&str; 2] = ["u8", "i64"];

/// Each method of `std` on each type that has it, and the widespread ones on every type, in each form.
pub fn method_calls(program: &Program, Confirmed { types, methods, .. }: &Confirmed) -> Vec<String> {
    let scope = program.items().next().expect("the samples have a module");
    let owner = |method: &Method| program.item(method.declaration).def();
    let is_widespread = |method: &&Method| WIDESPREAD.contains(&owner(method).owner());
    let widespread: Vec<Call> = methods.iter().filter(is_widespread).map(|it| it.call.with_open_arguments()).collect();
    let mut receivers: Vec<&Ty> = types.iter().chain(methods.iter().map(|it| &it.receiver)).collect();
    receivers.extend(samples(program, "Receivers"));
    receivers.retain(|ty| ty.integer().is_none_or(|integer| INTEGERS.contains(&integer.name())));
    receivers.sort_by_cached_key(|ty| real_type(ty));
    receivers.dedup();
    let mut calls = Vec::new();
    for receiver in receivers {
        let unsized_step = if let Ty::Array(element, _) = receiver { Some(Ty::Slice(element.clone())) } else { None };
        let steps: Vec<Ty> = scope.autoderef(receiver).chain(unsized_step).collect();
        let is_own = |it: &&Method| steps.contains(&it.receiver) && owner(it).origin() == "std" && !is_widespread(it);
        let mut found: Vec<&Call> = methods.iter().filter(is_own).map(|it| &it.call).chain(&widespread).collect();
        found.sort_by_key(|call| &call.name);
        found.dedup_by_key(|call| &call.name);
        let is_of_std = receiver.defs().iter().all(|def| def.origin() == "std");
        let forms = forms_of(receiver);
        for form in &forms[..if is_of_std { forms.len() } else { 2 }] {
            calls.extend(found.iter().map(|call| call.on(form)));
        }
    }
    calls
}

/// The widespread methods as `Trait::method(value)`, where nothing is dereferenced to find them.
pub fn calls_by_path(program: &Program, methods: &[Method]) -> Vec<String> {
    let mut calls = Vec::new();
    for method in methods {
        let def = program.item(method.declaration).def();
        let forms =
            samples(program, "Receivers").iter().flat_map(forms_of).filter(|_| WIDESPREAD.contains(&def.owner()));
        calls.extend(forms.map(|form| method.call.with_open_arguments().with_receiver(form).by_path(&path_of(&def))));
    }
    calls.sort();
    calls.dedup();
    calls
}

/// The value itself, then each of [`FORMS`].
fn forms_of(ty: &Ty) -> Vec<String> {
    let reference = match ty {
        Ty::Opaque(bounds) if bounds[0].def.is_std("Iterator") => {
            format!("&any::<Vec<{}>>().into_iter().peekable()", real_type(&bounds[0].associated[0].1))
        }
        _ => format!("any::<&({})>()", real_type(ty)),
    };
    let names = FORMS.lines().filter_map(|line| Some(line.trim().strip_prefix("fn ")?.split_once('<')?.0));
    [format!("(*{reference})")].into_iter().chain(names.map(|name| format!("{name}({reference})"))).collect()
}

/// The expressions whose type Unerase claims to know, in whole or in part.
pub fn probes(expressions: &[String], edition: Edition) -> Vec<Probe> {
    let function = |(number, expression)| format!("fn probe{number}() {{ let _ = {expression}; }}\n");
    let code: String = expressions.iter().enumerate().map(function).collect();
    let program = libraries::program(&format!("{FORMS}{code}"), edition);
    assert_eq!(program.problems(), []);
    let functions =
        program.items().filter(|item| item.kind() == ItemKind::Function && item.name().starts_with("probe"));
    let values = functions.map(|it| it.body()?.descendants_of(SyntaxKind::LET_STMT).next()?.expression());
    let probe = |(expression, value): (&String, Option<unerase_analysis::Node<'_>>)| Probe {
        expression: expression.clone(),
        claim: value.expect("each probe has a value").ty().clone(),
    };
    expressions.iter().zip(values).map(probe).filter(|probe| !probe.claim.is_unknown()).collect()
}
