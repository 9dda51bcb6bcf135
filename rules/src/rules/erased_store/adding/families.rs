//! Keys whose names one `format!` makes, and that have one type, come from one function.

use super::Adding;
use super::agreement::Agreed;
use super::keys::{Moves, places};
use super::template::{Argument, Template};
use super::uses::maker;
use crate::fixing::{FixBuilder, layout, names, setting};
use crate::rules::erased_store::draft::{Code, code};
use crate::rules::erased_store::homes::{Home, Need, is_as_visible, is_optional_in};
use crate::rules::erased_store::rewrite::{Outcome, obstacle};
use crate::stores::maps::keys::name_core;
use crate::stores::maps::typed::is_generated_key;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Def, Item, Mutability, Node, Ty};

/// How the function of a family takes one part of the name.
#[derive(Clone, Copy, PartialEq)]
enum Parameter<'t> {
    Number(&'t Ty),
    Text,
    /// Anything that has this trait of `std::fmt`.
    Shown(&'static str),
}

impl<'a, 'p> Adding<'a, 'p> {
    pub(super) fn move_to_family(&mut self, key: &Agreed<'a, 'p>, mut moves: Moves<'a, 'p>) -> Outcome {
        let program = self.program;
        let made_by = |source: Node<'p>| maker(program, source).map(|(function, _)| function);
        let typed = key.uses.iter().filter(|used| used.is_typed).filter_map(|used| made_by(used.source));
        let mut known: Vec<Item<'p>> = typed.filter(|function| is_generated_key(program, function.ty())).collect();
        while let Some(helper) = moves.iter().find_map(|planned| made_by(planned.used.source)) {
            let calls = moves.extract_if(.., |planned| made_by(planned.used.source) == Some(helper)).collect();
            known.extend(self.retype_helper(helper, key.ty, calls)?);
        }
        let mut rest = Vec::new();
        for planned in moves {
            let (user, template) = (planned.used.user, Template::of(program, planned.used.source));
            let serves = |function: &Item<'p>| {
                let is_seen = function.container().is_none() && !is_optional_in(user, *function);
                FixBuilder::new(program).name(&function.def(), user).ok().filter(|_| is_seen)?;
                Some((*function, arguments(template.as_ref()?, &parameters_of(*function)?)?))
            };
            match known.iter().find_map(serves) {
                Some((function, arguments)) => {
                    let path = self.fix.name(&function.def(), user)?;
                    self.make_computed_move(planned, code![path, arguments])?;
                }
                None => rest.push(planned),
            }
        }
        self.retain(&mut rest, |planned| !setting::is_no_std(planned.used.user), "its crate may have no `format!`");
        self.by_home(key.ty, rest).into_iter().try_for_each(|moves| self.declare_family(key.ty, moves))
    }

    /// Makes `fn score(round: u32) -> String` give the key, if all its calls move.
    fn retype_helper(&mut self, helper: Item<'p>, ty: &Ty, mut moves: Moves<'a, 'p>) -> Outcome<Option<Item<'p>>> {
        let is_moved = |call: &Call<'p>| moves.iter().any(|it| it.used.source == call.node);
        let can_change = helper.all_calls().is_ok_and(|calls| calls.iter().all(is_moved))
            && !helper.is_exported()
            && !helper.is_conditional()
            && helper.ty().is_std("String")
            && moves.iter().any(|planned| planned.checks_a_type() && self.is_worth_moving(planned.used))
            && self.form.module.is_reached_from(helper)
            && self.can_spell(ty, helper)
            && is_as_visible(ty, helper.visibility(), helper);
        let parts = helper.body().and_then(|body| Some((body.return_type()?, *body.returned_values().first()?)));
        let Some((result, value)) = parts.filter(|_| can_change) else {
            self.retain(&mut moves, |_| false, &format!("`{}` has other uses", helper.name()));
            return Ok(None);
        };
        let (key, spelled) = (self.form.module.key(&mut self.fix, helper)?, self.fix.spell_static(ty, helper)?);
        self.draft.replace(result.span(), format!("{key}<{spelled}>"));
        self.draft.replace(value.span(), code![key, "::named(", value, ")"]);
        for planned in moves {
            let call = planned.used.source;
            self.make_computed_move(planned, call.into())?;
        }
        Ok(Some(helper))
    }

    fn declare_family(&mut self, ty: &Ty, mut moves: Moves<'a, 'p>) -> Outcome {
        let templates: Vec<Template<'p>> =
            moves.iter().filter_map(|it| Template::of(self.program, it.used.source)).collect();
        let shared = |position: usize| {
            let types = || templates.iter().map(|template| template.arguments[position].ty.without_refs());
            match types().next().filter(|first| first.primitive().is_some() && types().all(|ty| ty == *first)) {
                _ if types().all(Ty::is_text) => Some(Parameter::Text),
                Some(number) => Some(Parameter::Number(number)),
                None => templates[0].formatter_of(position).map(Parameter::Shown),
            }
        };
        let Some(parameters) = (0..templates[0].arguments.len()).map(shared).collect::<Option<Vec<_>>>() else {
            self.retain(&mut moves, |_| false, "the parts of its name have no one type");
            return Ok(());
        };
        let uses = places(&moves);
        let beside = templates[0].constants().find_map(|it| self.program.item_of(it)).map(Item::module);
        let home = self.home_of(Need { ty, uses: &uses, beside })?;
        let words = names::snake_case(&templates[0].words());
        let wanted = if words.starts_with(char::is_alphabetic) { words } else { format!("key_{words}") };
        let users = uses.iter().map(|(_, user)| *user).chain([home.place]).collect();
        let name = self.free_name(&wanted, &format!("{wanted}_key"), users);
        let text = self.family_source(home, &name, ty, &templates[0], &parameters)?;
        self.declarations.add_function(home, &text);
        let paths = self.refer_all(home, &name, &uses)?;
        for ((planned, template), path) in moves.into_iter().zip(&templates).zip(paths) {
            let refusal = || obstacle(planned.used.key.span(), "the parts of the name have no one type");
            let arguments = arguments(template, &parameters).ok_or_else(refusal)?;
            self.make_computed_move(planned, code![path, arguments])?;
        }
        Ok(())
    }

    fn family_source(
        &mut self,
        home: Home<'p>,
        name: &str,
        ty: &Ty,
        template: &Template<'p>,
        parameters: &[Parameter<'_>],
    ) -> Outcome<String> {
        let Home { place, attribute, visibility } = home;
        let (mut names, mut declared): (Vec<String>, Vec<String>) = Default::default();
        for (argument, parameter) in template.arguments.iter().zip(parameters) {
            let name = names::fresh(&parameter_name(argument), |name| names.iter().any(|known| known == name));
            declared.push(match parameter {
                Parameter::Number(ty) => format!("{name}: {ty}"),
                Parameter::Text => format!("{name}: &str"),
                Parameter::Shown(formatter) => format!("{name}: impl {}", self.fix.std_name(formatter, place)?),
            });
            names.push(name);
        }
        let (key, ty) = (self.form.module.key(&mut self.fix, place)?, self.fix.spell_static(ty, place)?);
        let is_seen = |constant: &Def| {
            place.child(constant.name()).is_some_and(|it| it.def() == *constant && !it.is_conditional())
        };
        self.kept.extend(template.constants().filter(|it| is_seen(it)).filter_map(|it| self.program.item_of(it)));
        let text = template.with_holes(|position| &names[position], is_seen);
        let documentation =
            if visibility == "pub " { format!("/// The keys `{}`.\n", text.escape_debug()) } else { String::new() };
        let signature = format!("{attribute}{visibility}fn {name}({}) -> {key}<{ty}>", declared.join(", "));
        let step = layout::indentation_step(self.program, place.span());
        Ok(format!("{documentation}{signature} {{\n{step}{key}::named(format!({text:?}))\n}}\n"))
    }
}

fn parameter_name(argument: &Argument<'_>) -> String {
    let node = argument
        .node
        .map(Node::without_borrows)
        .filter(|it| matches!(it.kind(), PATH_EXPR | FIELD_EXPR | METHOD_CALL_EXPR));
    let name = names::snake_case(if argument.name.is_empty() { node.map_or("", Node::name) } else { &argument.name });
    let is_usable = name.starts_with(char::is_alphabetic) && !unerase_analysis::is_keyword(&name);
    if is_usable { name } else { "part".to_owned() }
}

/// For a function that only formats its parameters, in their order, how it takes each.
fn parameters_of<'p>(function: Item<'p>) -> Option<Vec<Parameter<'p>>> {
    let (body, signature) = (function.body()?, function.signature());
    let made = name_core(function.program(), *body.returned_values().first()?);
    let template = Template::of(function.program(), made)
        .filter(|_| body.expression().is_some_and(|it| it.statements().next().is_none()))?;
    let names = template.arguments.iter().map(|argument| argument.node.map_or(argument.name.as_str(), Node::text));
    if !names.eq(body.parameters().map(|parameter| parameter.pattern().map_or("", Node::text))) {
        return None;
    }
    let parameter = |(position, ty): (usize, &'p Ty)| match ty {
        Ty::Primitive(_) => Some(Parameter::Number(ty)),
        Ty::Ref(_, text) if text.primitive().is_some() && ty.is_text() => Some(Parameter::Text),
        Ty::Opaque(bounds) if bounds.len() == 1 => {
            template.formatter_of(position).filter(|it| *it == bounds[0].def.name()).map(Parameter::Shown)
        }
        _ => None,
    };
    signature.parameters.iter().enumerate().map(parameter).collect()
}

/// The arguments of `template` for a function with these parameters, in parentheses.
fn arguments(template: &Template<'_>, parameters: &[Parameter<'_>]) -> Option<Code> {
    let mut list = Code::default();
    for (position, (argument, parameter)) in template.arguments.iter().zip(parameters).enumerate() {
        let references =
            std::iter::successors(Some(argument.ty), |ty| matches!(ty, Ty::Ref(..)).then(|| ty.pointee())?).count() - 1;
        let is_shared = matches!(argument.ty, Ty::Ref(Mutability::Shared, _));
        let prefix = match parameter {
            Parameter::Number(ty) if *ty == argument.ty.without_refs() => "*".repeat(references),
            Parameter::Text if argument.ty.is_text() => "&".repeat(usize::from(references == 0)),
            Parameter::Shown(_) if is_shared || argument.ty.integer().is_some() => String::new(),
            Parameter::Shown(_) => "&".to_owned(),
            _ => return None,
        };
        let value = match argument.node {
            Some(node) if prefix.is_empty() => node.into(),
            Some(node) => Code::operand(node),
            None => argument.name.as_str().into(),
        };
        list = code![list, if position == 0 { "" } else { ", " }, prefix, value];
    }
    Some(code!["(", list, ")"])
}
