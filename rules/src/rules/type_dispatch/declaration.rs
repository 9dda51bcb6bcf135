//! The text of the new trait and its impls.

use super::bounds::{self, Uses};
use super::rewrite::Rewrite;
use super::round_trips::Branch;
use crate::Blocked;
use crate::fixing::moving::Patch;
use crate::fixing::moving::branch::{self, Destination, Remarks};
use crate::fixing::moving::retyping::Held;
use crate::fixing::{layout, names};
use crate::patterns::ladder::final_value;
use crate::patterns::round_trip::Erasure;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemKind, Mutability, Name, Node, Ty};

impl<'p> Rewrite<'_, 'p> {
    /// The trait and its impls, with a NUL for each step of indentation.
    pub fn declaration(
        &mut self,
        uses: &Uses<'p>,
        unlisted: &[Ty],
        default: Option<Node<'p>>,
    ) -> Result<String, Blocked> {
        let module = self.function.module();
        let visibility = branch::visibility_for(module, uses.generic.iter().map(|(function, _)| *function));
        let method = match default {
            Some(body) => self.method_for(body, None, &[])?,
            None if !unlisted.is_empty() => format!("{} {{}}", self.signature(&|_| false)?),
            None => format!("{};", self.signature(&|_| true)?),
        };
        let name = self.trait_name.clone();
        let mut text = format!("{visibility}trait {name}{} {{\n\0{method}\n}}", self.supertraits(default));
        let remarks = Remarks::of(self.ladder, |_| true);
        for (rung, remarks) in self.ladder.rungs.iter().zip(&remarks.of_rungs) {
            for ty in &rung.keys {
                let method = self.method_for(rung.body, Some(ty), remarks)?;
                text += &format!("\n\nimpl {name} for {} {{\n\0{method}\n}}", self.implementor(ty)?);
            }
        }
        for ty in unlisted {
            text += &format!("\n\nimpl {name} for {} {{}}", self.implementor(ty)?);
        }
        Ok(text)
    }

    fn implementor(&mut self, ty: &Ty) -> Result<String, Blocked> {
        let is_for_tests = |def: &unerase_analysis::Def| {
            self.fix.program.item_of(def).is_some_and(|it| it.is_test() || it.is_conditional())
        };
        if ty.defs().iter().any(is_for_tests) && !self.function.is_test() {
            return Err(format!("`{ty}` is not in every build").into());
        }
        Ok(self.fix.spell(ty, self.function)?.replace("&'static ", "&"))
    }

    /// A default method may count on the parameter's bounds; a method that takes or gives `Self` needs its size.
    fn supertraits(&self, default: Option<Node<'p>>) -> String {
        let uses_parameter = |body: Node<'p>| {
            body.descendants()
                .any(|node| node.ty().is_generic() || node.kind() == NAME_REF && node.text() == self.parameter)
                || self.inputs.iter().any(|input| input.ty.is_generic() && input.is_used_in(body, &Patch::default()))
        };
        let written = bounds::written(self.function, self.parameter);
        let inherited = written.iter().map(|bound| bound.text()).filter(|bound| !bound.starts_with('?'));
        let mut all: Vec<&str> = inherited.filter(|_| default.is_some_and(uses_parameter)).collect();
        let by_value =
            |ty: &Ty| ty.is_generic() && !matches!(ty, Ty::Ref(_, inner) if matches!(**inner, Ty::Parameter(_)));
        let is_sized = !written.iter().any(|bound| bound.text().starts_with('?'));
        if by_value(&self.result)
            || self.inputs.iter().any(|input| by_value(&input.ty))
            || is_sized && default.is_some_and(uses_parameter)
        {
            all.push("Sized");
        }
        if all.is_empty() { String::new() } else { format!(": {}", all.join(" + ")) }
    }

    fn spell(&mut self, ty: &Ty) -> Result<String, Blocked> {
        if ty.any(&mut |part| {
            matches!(part, Ty::Parameter(name) if name != self.parameter) || matches!(part, Ty::Associated(_))
        }) {
            return Err(format!("the branches use `{ty}`, which has another generic parameter").into());
        }
        self.fix.spell(&ty.substitute(&[(self.parameter.clone(), Ty::Parameter("Self".into()))]), self.function)
    }

    fn signature(&mut self, is_used: &dyn Fn(usize) -> bool) -> Result<String, Blocked> {
        let mut parameters = Vec::new();
        for index in 0..self.inputs.len() {
            let (ty, name) = (self.inputs[index].ty.clone(), self.names[index].clone());
            parameters.push(match (name.as_str(), &ty) {
                ("self", Ty::Ref(Mutability::Shared, _)) => "&self".to_owned(),
                ("self", Ty::Ref(Mutability::Mutable, _)) => "&mut self".to_owned(),
                ("self", _) => name,
                _ => format!("{}{name}: {}", if is_used(index) { "" } else { "_" }, self.spell(&ty)?),
            });
        }
        let parameters = parameters.join(", ");
        let mut result = self.spell(&self.result.clone())?;
        if let Some((outer, inner)) =
            self.fallible.and_then(|it| Some((it.span(), it.generic_arguments().next()?.span())))
        {
            let text = |span| self.fix.program.text(span);
            result = format!("{}{result}{}", text(outer.until(inner)), text(inner.after().to(outer)));
        }
        let result = match result {
            unit if unit == "()" => String::new(),
            result if !result.contains('&') && !result.contains("'_") => format!(" -> {result}"),
            result if self.gives_only_static() => {
                format!(" -> {}", result.replace('&', "&'static ").replace("'_", "'static"))
            }
            result if parameters.matches('&').count() + parameters.matches("'_").count() == 1 => {
                format!(" -> {result}")
            }
            _ => return Err("it is not plain what the branches' result borrows from".into()),
        };
        Ok(format!("fn {}({parameters}){result}", self.method))
    }

    fn gives_only_static(&self) -> bool {
        let written = self.ladder.ended_function().and_then(Node::return_type);
        let is_constant =
            |body: &Node<'_>| body.branch_values().iter().all(|value| final_value(*value).kind() == LITERAL);
        self.inputs.is_empty()
            || self.bodies.iter().all(is_constant)
            || written.is_some_and(|it| it.text().contains("&'static"))
    }

    /// The method with `body`, in the impl for `ty` or else in the trait.
    fn method_for(&mut self, body: Node<'p>, ty: Option<&Ty>, remarks: &[&str]) -> Result<String, Blocked> {
        let (program, mut moved) = (self.fix.program, Patch::default());
        let known: Vec<(Name, Ty)> = ty.map(|ty| (self.parameter.clone(), ty.clone())).into_iter().collect();
        let branch = Branch { program, body, known: &known };
        if let Some(erasure) = Erasure::of(final_value(body)).filter(|_| self.unboxes) {
            moved.discard(erasure.node.span().until(erasure.kept.span()), "");
            moved.discard(erasure.kept.span().after().to(erasure.node.span()), "");
        }
        let is_lent =
            |node: Node<'p>| self.inputs.iter().any(|input| input.is_lent && node.local() == Some(input.local));
        branch.shorten(&mut moved, is_lent);
        let mut is_used = Vec::new();
        for (input, name) in self.inputs.iter().zip(&self.names) {
            let alias = self.aliases.iter().find(|alias| alias.original == input.local);
            if let Some(alias) = alias {
                let held = if matches!(input.ty, Ty::Ref(..)) { Held::Reference } else { Held::Variable };
                let unfit = || format!("`{}` is not simply downcast to its branch's type", alias.erased.name());
                branch.bypass(*alias, name, held, &mut moved).ok_or_else(unfit)?;
            }
            input.adapt(body, name, &mut moved);
            is_used.push(
                input.is_used_in(body, &moved)
                    || alias.is_some_and(|it| it.erased.uses().any(|used| body.contains(used))),
            );
        }
        self.rename_types(body, &mut moved)?;
        if let Some(written) = self.fallible {
            let variant = if written.ty().is_std("Option") { "Some(" } else { "Ok(" };
            for value in body.branch_values().into_iter().filter(|value| !value.diverges()) {
                moved.replace(value.span().before(), variant);
                moved.replace(value.span().after(), ")");
            }
        }
        let step = layout::indentation_step(program, body.span());
        let to = Destination { indentation: step, needs_block: true, ends_function: true };
        let block = branch::render(program, body, remarks, &mut moved, to);
        self.patch.dropped.extend(moved.dropped);
        Ok(format!("{} {block}", self.signature(&|index| is_used[index])?))
    }

    /// The parameter becomes `Self`, and the old `Self` gets its name.
    fn rename_types(&mut self, body: Node<'p>, moved: &mut Patch) -> Result<(), Blocked> {
        let owners = [Some(self.function), self.function.container()];
        let is_generic =
            |name: &str| owners.iter().flatten().any(|owner| owner.signature().generics.iter().any(|it| it == name));
        for first in body.descendants_of(PATH).filter_map(|path| path.segments().next()?.child(NAME_REF)) {
            let own_type = || self.function.container().map(Item::ty).filter(|ty| ty.arguments().is_empty());
            match first.text() {
                name if name == self.parameter => moved.replace(first.span(), "Self"),
                "Self" => {
                    let ty = own_type().ok_or("a branch uses a generic `Self`")?;
                    moved.replace(first.span(), self.fix.spell(ty, self.function)?);
                }
                name if is_generic(name) => {
                    return Err(format!("a branch uses another generic parameter, `{name}`").into());
                }
                _ => {}
            }
        }
        // Through a bound, a trait's methods need no import.
        let of_bound = |call: &unerase_analysis::Call<'p>| call.self_type().is_generic() && call.name() != "type_id";
        for call in body.calls().filter(of_bound) {
            let owner = call.def().and_then(|def| self.fix.program.item_of(def)?.container());
            if owner.is_some_and(|owner| owner.kind() == ItemKind::Trait && !self.function.sees_trait(&owner.def())) {
                return Err(format!("the trait of `{}` is not imported", call.name()).into());
            }
        }
        Ok(())
    }
}

/// Names for the trait and its method that nothing in the program uses for anything else.
pub(super) fn fresh_names(function: Item<'_>, wanted: &str, has_receiver: bool) -> (String, String) {
    let program = function.program();
    let is_other_method = |name: &str| {
        let users = program
            .mentioning([name])
            .into_iter()
            .filter(|user| user.id().file == function.id().file || user.belongs_to_trait());
        users.into_iter().any(|user| {
            let calls = user.body().into_iter().flat_map(Node::calls);
            user != function && user.name() == name
                || calls.into_iter().any(|call| {
                    call.name() == name
                        && (has_receiver || call.callee != call.node)
                        && call.def() != Some(&function.def())
                })
        })
    };
    let is_taken = |name: &str| function.sees_name(name) || !program.mentioning([name]).is_empty();
    // Two getters of one type must not both bring a `FromCell`.
    let has_sibling = |other: Item<'_>| {
        other != function && other.kind() == ItemKind::Function && other.node().text().contains("TypeId")
    };
    let is_contested = wanted != function.name() && function.module().descendants().any(has_sibling);
    let wanted = if is_contested { format!("{}_{wanted}", function.name()) } else { wanted.to_owned() };
    (names::fresh(&names::camel_case(&wanted), is_taken), names::fresh(&wanted, is_other_method))
}
