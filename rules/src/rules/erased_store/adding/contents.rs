//! What the moves need in the module of the keys.

use super::calls::{DOWNCASTS, OWNED_DOWNCAST};
use super::{Adding, Form, source};
use crate::fixing::setting;
use crate::rules::erased_store::keys_module::Contents;
use std::collections::BTreeSet;
use unerase_analysis::Item;

impl<'p> Adding<'_, 'p> {
    pub(super) fn contents(&self) -> Contents<'static> {
        let Form { module, extension, traits, .. } = &self.form;
        let is_new = |name: &str| traits.contains(name) && module.existing.is_none_or(|it| it.child(name).is_none());
        let is_no_std = setting::is_no_std(module.root);
        let [any, of_key @ ..] = if is_no_std { source::NO_STD_IMPORTS } else { source::IMPORTS };
        let (mut imports, mut rest) = (BTreeSet::from(of_key), String::new());
        if let Some(extension) = extension.filter(|extension| is_new(&extension.name)) {
            imports.extend(extension.imports());
            rest += &extension.source();
        }
        if is_new(DOWNCASTS) {
            rest += source::DOWNCASTS;
            rest.extend(source::OBJECTS.map(|bounds| source::DOWNCASTS_OF.replace("$BOUNDS", bounds)));
        }
        if is_new(OWNED_DOWNCAST) {
            let filled =
                |(pointer, bounds)| source::OWNED_DOWNCAST_OF.replace("$POINTER", pointer).replace("$BOUNDS", bounds);
            imports.extend(["std::rc::Rc", "std::sync::Arc"]);
            rest += source::OWNED_DOWNCAST;
            rest.extend(source::POINTERS.map(filled));
        }
        imports.extend((!rest.is_empty()).then_some(any));
        let header = format!("{}{}", source::HEADER, if is_no_std { "\nextern crate alloc;\n" } else { "" });
        Contents { header, imports, key: source::KEY, rest, is_public: self.serves_other_crates() }
    }

    fn serves_other_crates(&self) -> bool {
        let is_outside = |user: Item<'p>| user.crates().any(|krate| krate.root != self.form.module.root.id().file);
        let mut wrappers = self.form.wanted.keys().map(|id| self.program.item(*id));
        self.form.moved.iter().any(|used| is_outside(used.user))
            || wrappers.any(|wrapper| is_outside(wrapper) || wrapper.is_exported())
    }
}
