//! Writes a call of a declared function, with a sample type for each of its generic parameters.

use crate::compiler::spell;
use unerase_analysis::{Bound, Def, Item, Name, Ty};

/// What stands for each generic parameter, and for `Self`.
pub type Choice = Vec<(Name, Ty)>;

/// A call without its receiver.
#[derive(Clone)]
pub struct Call {
    pub name: String,
    /// Such as `::<u8, _>`.
    turbofish: String,
    receiver: Option<String>,
    arguments: Vec<String>,
}

impl Call {
    pub fn new(function: Item<'_>, choice: &Choice) -> Call {
        let signature = function.signature();
        let mut arguments: Vec<String> = signature.parameters.iter().map(|ty| argument(function, ty, choice)).collect();
        let receiver = signature.has_self.then(|| arguments.remove(0));
        let is_helper = |name: &&Name| is_named_by_a_bound(function, name);
        let written = |name: &Name| real_type(&Ty::Parameter(name.clone()).substitute(choice));
        let types: Vec<String> = signature.generics.iter().take_while(|name| !is_helper(name)).map(written).collect();
        let turbofish =
            if types.iter().all(|ty| ty == "_") { String::new() } else { format!("::<{}>", types.join(", ")) };
        Call { name: function.name().into(), turbofish, receiver, arguments }
    }

    /// For a method that many types have: the compiler picks the types of its arguments.
    pub fn with_open_arguments(&self) -> Call {
        Call { arguments: vec!["any()".into(); self.arguments.len()], ..self.clone() }
    }

    pub fn with_receiver(self, receiver: String) -> Call {
        Call { receiver: Some(receiver), ..self }
    }

    pub fn by_path(&self, path: &str) -> String {
        let inputs: Vec<&str> = self.receiver.iter().chain(&self.arguments).map(String::as_str).collect();
        format!("{path}{}({})", self.turbofish, inputs.join(", "))
    }

    pub fn on(&self, receiver: &str) -> String {
        format!("{receiver}.{}{}({})", self.name, self.turbofish, self.arguments.join(", "))
    }
}

fn bounds_on<'p>(item: Item<'p>, name: &Name) -> impl Iterator<Item = &'p Bound> + use<'p> {
    let (subject, owners) = (Ty::Parameter(name.clone()), [Some(item), item.container()]);
    let bounds = owners.into_iter().flatten().flat_map(|owner| &owner.signature().bounds);
    bounds.filter(move |(ty, _)| *ty == subject).map(|(_, bound)| bound)
}

/// As `O` is in `I: SliceIndex<T, Output = O>`.
fn is_named_by_a_bound(function: Item<'_>, name: &Name) -> bool {
    let bounds = function.signature().bounds.iter().map(|(_, bound)| bound).filter(|bound| !bound.is_callable());
    let mut types = bounds.flat_map(|bound| &bound.associated).map(|(_, ty)| ty.without_refs());
    function.signature().generics.contains(name) && types.any(|ty| *ty == Ty::Parameter(name.clone()))
}

/// What the declared bounds make of a generic parameter, in terms of the others. `None` leaves the choice free.
pub fn implied_type(item: Item<'_>, name: &Name) -> Option<Ty> {
    let program = item.program();
    let list_of = |element: &Ty| Some(Ty::named(program.library_item("std", "Vec")?.def(), [element.clone()]));
    if is_named_by_a_bound(item, name) || name == "N" {
        return Some(Ty::Unknown);
    }
    bounds_on(item, name).find_map(|bound| match bound.def.name() {
        _ if bound.is_callable() => Some(Ty::Unknown),
        "IntoIterator" => list_of(bound.associated("Item")?),
        "FromIterator" => list_of(bound.arguments.first()?),
        "Sum" => bound.arguments.first().cloned(),
        "Future" => Some(Ty::Opaque([Bound { associated: vec![("Output".into(), Ty::BOOL)], ..bound.clone() }].into())),
        _ => None,
    })
}

fn argument(function: Item<'_>, declared: &Ty, choice: &Choice) -> String {
    let concrete = |ty: &Ty| function.normalize(&ty.substitute(choice));
    let closure = match declared {
        Ty::Parameter(name) => bounds_on(function, name).find_map(Bound::as_function),
        _ => None,
    };
    let Some((result, parameters)) = closure.as_ref().and_then(|closure| closure.arguments().split_last()) else {
        return value(&concrete(declared));
    };
    let parameters: Vec<String> = parameters.iter().map(|ty| format!("_: {}", real_type(&concrete(ty)))).collect();
    format!("|{}| {}", parameters.join(", "), value(&concrete(result)))
}

/// An expression of that type.
pub fn value(ty: &Ty) -> String {
    format!("any::<{}>()", real_type(ty))
}

/// The type as Rust, with a real type for each `impl Trait`.
pub fn real_type(ty: &Ty) -> String {
    fn named(ty: &Ty) -> Ty {
        let Ty::Opaque(bounds) = ty else { return ty.map(&mut named) };
        let wrapped = |outer: &str, inner: Ty| Ty::named(Def::unseen(outer), [inner]);
        match (bounds[0].def.name(), bounds[0].associated.first().map(|(_, ty)| named(ty))) {
            ("Iterator", Some(item)) => wrapped("std::iter::Peekable", wrapped("std::vec::IntoIter", item)),
            ("IntoIterator", Some(item)) => wrapped("Vec", item),
            ("Future", Some(output)) => wrapped("std::future::Ready", output),
            _ => Ty::Unknown,
        }
    }
    spell(&named(ty))
}
