//! Turns each declaration of an interface into probes. One of them must compile, and none may have another type.

use crate::calls::{self, Call, Choice, real_type, value};
use crate::compiler::{self, Probe, Verdict, path_of};
use crate::libraries;
use unerase_analysis::{Bound, Edition, FileId, Item, ItemKind, Name, Program, Ty};

/// Traits that an interface makes up, to declare once what several types have.
const MADE_UP_TRAITS: [&str; 5] = ["Convertible", "Float", "Integer", "Map", "Set"];
/// What cannot be called here.
const OUT_OF_REACH: [&str; 6] = [
    // Older names of unstable methods.
    "Any::downcast_ref_unchecked",
    "Any::downcast_mut_unchecked",
    // Behind features that `tests/libraries` leaves off.
    "Arg::add",
    "Command::add",
    "Runtime::new",
    // The one `Parts` stands for a request's here.
    "Response::from_parts",
];

#[derive(Default)]
pub struct Confirmed {
    pub count: usize,
    pub faults: Vec<String>,
    pub types: Vec<Ty>,
    pub methods: Vec<Method>,
}

/// A call that compiles.
pub struct Method {
    pub declaration: unerase_analysis::ItemId,
    pub receiver: Ty,
    pub call: Call,
}

/// One way to try a declaration.
struct Attempt<'p> {
    item: Item<'p>,
    probe: Probe,
    /// `Self` for a member, or the type that is declared.
    subject: Ty,
    call: Call,
}

/// The elements of a tuple in `samples.rsi`.
pub fn samples<'p>(program: &'p Program, path: &str) -> &'p [Ty] {
    path.split("::").try_fold(program.module(FileId(0)), Item::child).map_or(&[], |alias| alias.ty().arguments())
}

pub fn confirm(program: &Program) -> Confirmed {
    let mut open: Vec<Item<'_>> =
        libraries::ALL.iter().flat_map(|it| it.items(program)).filter(|it| is_judged(*it)).collect();
    let mut confirmed = Confirmed { count: open.len(), ..Confirmed::default() };
    let mut reasons = Vec::new();
    for with_fallbacks in [false, true] {
        let attempts =
            open.iter().flat_map(|item| choices(*item, with_fallbacks).into_iter().map(|it| attempt(*item, &it)));
        let (probes, owners): (Vec<_>, Vec<_>) = attempts.map(|it| (it.probe, (it.item, it.subject, it.call))).unzip();
        let verdicts = compiler::judge(&probes, Edition::E2021);
        let mut settled = Vec::new();
        for ((probe, verdict), (item, subject, call)) in probes.iter().zip(verdicts).zip(owners) {
            match verdict {
                Verdict::Invalid(why) => {
                    reasons.push((item, format!("`{}` does not compile: {why}", probe.expression)));
                    continue;
                }
                Verdict::Wrong(why) => {
                    confirmed.faults.push(format!("`{}` is not `{}`: {why}", probe.expression, probe.claim));
                }
                Verdict::Right if with_fallbacks && settled.contains(&item) => {}
                Verdict::Right if item.signature().has_self => {
                    confirmed.methods.push(Method { declaration: item.id(), receiver: subject, call });
                }
                Verdict::Right if matches!(item.kind(), ItemKind::Struct | ItemKind::Enum) => {
                    confirmed.types.push(subject);
                }
                Verdict::Right => {}
            }
            settled.push(item);
        }
        open.retain(|item| !settled.contains(item));
    }
    for item in open {
        let reason = reasons.iter().find(|(tried, _)| *tried == item).map_or("it has no sample for `Self`", |it| &it.1);
        confirmed.faults.push(format!("{:?} in `{}`: {reason}", item.def(), item.parent().map_or("", Item::name)));
    }
    confirmed
}

fn is_judged(item: Item<'_>) -> bool {
    let is_made_up = |item: Item<'_>| compiler::has_no_path(item.ty());
    let is_real = !item.ancestors().any(|outer| outer.name() == "macros" || is_made_up(outer))
        && !OUT_OF_REACH.contains(&item.def().path());
    let real_trait = |block: Item<'_>| {
        let is_blanket = matches!(block.ty(), Ty::Parameter(_));
        !is_blanket && block.implemented_trait().is_some_and(|it| !MADE_UP_TRAITS.contains(&it.name()))
    };
    is_real
        && match item.kind() {
            ItemKind::Function | ItemKind::Const | ItemKind::Variant => true,
            ItemKind::Struct | ItemKind::Enum => !is_made_up(item),
            ItemKind::Field => item.parent().is_some_and(|owner| owner.kind() == ItemKind::Struct),
            ItemKind::Alias => item.container().is_none_or(real_trait),
            ItemKind::Impl => real_trait(item) && !is_made_up(item),
            _ => false,
        }
}

/// The types to try for the generic parameters of `item` and of its owner.
fn choices(item: Item<'_>, with_fallbacks: bool) -> Vec<Choice> {
    let program = item.program();
    let owner = item.parent().filter(|owner| owner.kind() != ItemKind::Module);
    let Some(declaration) = owner.filter(|owner| owner.kind() == ItemKind::Trait) else {
        return choices_with(item, owner, &Choice::new(), with_fallbacks);
    };
    let impls = libraries::ALL.iter().flat_map(|library| library.items(program));
    let impls = impls.filter(|block| block.kind() == ItemKind::Impl && block.implemented_trait() == Some(declaration));
    let impls = impls.filter(|block| !matches!(block.ty(), Ty::Parameter(_)) && block.child(item.name()).is_none());
    let of_impl = |block: Item<'_>| {
        let arguments = &block.signature().implemented.as_ref().expect("it has a trait").arguments;
        let names = declaration.signature().generics.iter().cloned();
        let fixed = names.zip(arguments.iter().cloned()).chain([("Self".into(), block.ty().clone())]).collect();
        choices_with(item, Some(block), &fixed, with_fallbacks)
    };
    let of_sample = |ty: &Ty| {
        let open = declaration.signature().generics.iter().map(|name| (name.clone(), Ty::Unknown));
        choices_with(item, None, &open.chain([("Self".into(), ty.clone())]).collect(), with_fallbacks)
    };
    let implementors = samples(program, &format!("implementors::{}", declaration.name()));
    implementors.iter().flat_map(of_sample).chain(impls.flat_map(of_impl)).collect()
}

/// `fixed` gives `Self` and a trait's parameters in terms of those of `owner`.
fn choices_with(item: Item<'_>, owner: Option<Item<'_>>, fixed: &Choice, with_fallbacks: bool) -> Vec<Choice> {
    let generics =
        owner.into_iter().chain([item]).flat_map(|it| it.signature().generics.iter().map(move |name| (it, name)));
    let (mut free, mut implied) = (Vec::new(), Choice::new());
    for (declaring, name) in generics {
        match calls::implied_type(declaring, name) {
            Some(ty) => implied.push((name.clone(), ty)),
            None => free.push(name.clone()),
        }
    }
    let first = samples(item.program(), "First")[..free.len()].to_vec();
    let mut lists = Vec::new();
    for fallback in samples(item.program(), "Fallback").iter().filter(|_| with_fallbacks) {
        let with_one =
            |position: usize| [&first[..position], std::slice::from_ref(fallback), &first[position + 1..]].concat();
        lists.extend((0..free.len()).map(with_one));
        lists.extend((free.len() > 1).then(|| vec![fallback.clone(); free.len()]));
    }
    lists.extend((!with_fallbacks).then_some(first));
    let complete = |types: Vec<Ty>| {
        let mut choice: Choice = free.iter().cloned().zip(types).collect();
        let own = owner.map(|owner| ("Self".into(), owner.ty().clone())).filter(|_| fixed.is_empty());
        for (name, ty) in fixed.iter().cloned().chain(own).chain(implied.iter().cloned()) {
            let ty = item.normalize(&ty.substitute(&choice));
            choice.insert(0, (name, with_lengths(&ty)));
        }
        // `Self` may hold a parameter that was implied after it.
        choice.iter().map(|(name, ty)| (name.clone(), ty.substitute(&choice))).collect()
    };
    lists.into_iter().map(complete).collect()
}

fn with_lengths(ty: &Ty) -> Ty {
    if let Ty::Array(element, None) = ty { Ty::Array(element.clone(), Some(2)) } else { ty.map(&mut with_lengths) }
}

fn attempt<'p>(item: Item<'p>, choice: &Choice) -> Attempt<'p> {
    let concrete = |ty: &Ty| item.normalize(&ty.substitute(choice));
    let own = concrete(&Ty::Parameter(Name::new("Self")));
    let is_member = item.parent().is_some_and(|owner| owner.kind() != ItemKind::Module);
    let path = if is_member { member_path(item, &own) } else { path_of(&item.def()) };
    let declared = concrete(item.ty());
    let call = Call::new(item, choice);
    let (expression, claim) = match item.kind() {
        // The real one is declared for the `dyn Error`, with `self: Box<Self>`.
        ItemKind::Function if item.def().is_std("Box::downcast") => (call.on(&value(&own)), declared),
        ItemKind::Variant if item.fields().next().is_none() => (path, declared),
        ItemKind::Function | ItemKind::Variant => (call.by_path(&path), declared),
        ItemKind::Const => (path, declared),
        ItemKind::Field => (format!("{}.{}", value(&own), item.def().name()), declared),
        ItemKind::Alias => (format!("any::<&{}>()", alias_path(item, &own, choice)), declared.borrowed()),
        _ => (impl_checks(item, &with_lengths(&declared), choice), Ty::unit()),
    };
    let subject = if is_member { own } else { concrete(item.ty()) };
    Attempt { item, probe: Probe { expression, claim }, subject, call }
}

/// The traits of `std` are called as a user would, because one may declare what only some implementors have.
fn member_path(member: Item<'_>, own: &Ty) -> String {
    let declaration = member.container().filter(|it| it.kind() == ItemKind::Trait && it.def().origin() != "std");
    match declaration.filter(|_| member.signature().has_self) {
        Some(declaration) => format!("{}::{}", path_of(&declaration.def()), member.name()),
        None => format!("<{}>::{}", real_type(own), member.name()),
    }
}

fn alias_path(alias: Item<'_>, own: &Ty, choice: &Choice) -> String {
    if let Some(bound) = alias.container().and_then(|block| block.signature().implemented.as_ref()) {
        return format!("<{} as {}>::{}", real_type(own), trait_path(bound, choice), alias.name());
    }
    let written = |name: &Name| real_type(&Ty::Parameter(name.clone()).substitute(choice));
    Ty::with_arguments(&path_of(&alias.def()), &alias.signature().generics.iter().map(written).collect::<Vec<_>>())
}

fn trait_path(bound: &Bound, choice: &Choice) -> String {
    let arguments: Vec<String> = bound.arguments.iter().map(|ty| real_type(&ty.substitute(choice))).collect();
    Ty::with_arguments(&path_of(&bound.def), &arguments)
}

/// A block that compiles if the type exists, and has the traits that the `impl` or its derives give it.
fn impl_checks(item: Item<'_>, ty: &Ty, choice: &Choice) -> String {
    let derived = item.signature().bounds.iter().filter(|_| item.kind() != ItemKind::Impl).map(|(_, bound)| bound);
    let traits: String =
        derived.chain(&item.signature().implemented).map(|it| format!(" + {}", trait_path(it, choice))).collect();
    format!("{{ fn has<T: ?Sized{traits}>() {{}} has::<{}>() }}", real_type(ty))
}
