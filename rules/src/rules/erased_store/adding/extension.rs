//! The trait that gives typed methods to a map which the program uses directly.

use super::source;
use crate::fixing::{names, setting};
use crate::rules::erased_store::flavour::Flavour;
use crate::rules::erased_store::keys_module::KeysModule;
use unerase_analysis::{Item, ItemKind, Ty};

const NAME: &str = "TypedAccess";

pub(super) struct Extension<'p> {
    pub name: String,
    pub flavour: Flavour,
    map: &'p Ty,
}

impl<'p> Extension<'p> {
    /// Only `std`'s maps get one: the maps of other crates differ in what their methods give.
    pub fn of(map: &'p Ty, module: &KeysModule<'p>) -> Option<Extension<'p>> {
        let (key, is_std) = (map.argument(0), map.is_std("HashMap") || map.is_std("BTreeMap"));
        let is_str = matches!(key, Ty::Ref(_, text) if text.primitive().is_some());
        let is_usual = is_std && (key.is_std("String") || is_str) && !setting::is_no_std(module.root);
        let flavour = Flavour { owns_names: !is_str, ..Flavour::of(map, false).ok().filter(|_| is_usual)? };
        let mut extension = Extension { name: NAME.to_owned(), flavour, map };
        if let Some(module) = module.existing {
            let blocks = module.children().filter(|it| it.kind() == ItemKind::Impl && extension.serves(it.ty()));
            let known = blocks.filter_map(Item::implemented_trait).next().map(|declared| declared.name().to_owned());
            let second = format!("{}{NAME}", extension.flavour.prefix());
            let wanted = if module.sees_name(NAME) { &second } else { NAME };
            extension.name = known.unwrap_or_else(|| names::fresh(wanted, |name| module.sees_name(name)));
        }
        module.offers(&extension.name).then_some(extension)
    }

    pub fn serves(&self, map: &Ty) -> bool {
        let map = map.without_refs();
        map.def() == self.map.def() && (0..2).all(|position| map.argument(position) == self.map.argument(position))
    }

    pub fn imports(&self) -> Vec<&'static str> {
        let mut paths = match self.flavour.container {
            "HashMap" => vec!["std::collections::HashMap", "std::hash::BuildHasher"],
            _ => vec!["std::collections::BTreeMap"],
        };
        paths.extend(["std::rc::Rc", "std::sync::Arc"].into_iter().filter(|it| it.ends_with(&self.flavour.pointer)));
        paths
    }

    pub fn source(&self) -> String {
        let (flavour, name) = (&self.flavour, &self.name);
        let lacking = if flavour.is_shared() { "get_mut" } else { "get_shared" };
        let methods = || source::METHODS.iter().filter(|(_, signature, _)| !signature.starts_with(lacking));
        let declared =
            Vec::from_iter(methods().map(|(about, signature, _)| format!("    /// {about}\n    fn {signature};\n")));
        let defined = Vec::from_iter(
            methods().map(|(_, signature, body)| format!("    fn {signature} {{\n        {body}\n    }}\n")),
        );
        let entries = format!("{}, $POINTER<dyn $BOUNDS>", if flavour.owns_names { "String" } else { "&str" });
        let head = match flavour.container {
            "HashMap" => format!("impl<S: BuildHasher> {name} for HashMap<{entries}, S>"),
            _ => format!("impl {name} for BTreeMap<{entries}>"),
        };
        let (declared, defined) = (declared.join("\n"), defined.join("\n"));
        let text = format!(
            "\n/// The methods of a map, for typed keys.\npub trait {name} {{\n{declared}}}\n\n{head} {{\n{defined}}}\n"
        );
        let [leaks, naming, key] = match flavour.owns_names {
            true => ["", "", "key.name().to_owned()"],
            false => [" The map borrows its names, so a computed one is leaked.", source::STATIC_NAME, "name"],
        };
        flavour.filled(&text.replace("$LEAKS", leaks).replace("$NAMING", naming).replace("$NAME", key))
    }
}
