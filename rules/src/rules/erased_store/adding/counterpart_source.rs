//! The text of a counterpart: its wrapper's signature with a `Key` in the place of the name, and a call of that wrapper.

use super::counterparts::Counterpart;
use super::role::{Role, written};
use crate::fixing::{FixBuilder, layout, names};
use crate::rules::erased_store::keys_module::KeysModule;
use crate::rules::erased_store::reads::{Held, erased_part};
use crate::rules::erased_store::rewrite::{Outcome, obstacle};
use crate::stores::maps::values::layers;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Node, Ty};

const WIDTH: usize = 100;
const COPIED: [&str; 5] = ["allow", "cfg", "inline", "must_use", "track_caller"];

/// The parts of a function, as text.
#[derive(Default)]
struct Parts {
    generics: Vec<String>,
    parameters: Vec<String>,
    result: Option<String>,
    predicates: Vec<String>,
    arguments: Vec<String>,
    /// What follows the call of the wrapper.
    downcast: &'static str,
}

impl<'p> Counterpart<'_, 'p> {
    /// What goes after `function`, which is the wrapper in one build.
    pub fn source(
        &self,
        fix: &mut FixBuilder<'p>,
        module: &KeysModule<'p>,
        function: Item<'p>,
        may_be_unused: bool,
    ) -> Outcome<String> {
        let (program, node) = (fix.program, function.node());
        let parts = self.parts(fix, module, function)?;
        let (outer, step) = (layout::indentation(program, node.span()), layout::indentation_step(program, node.span()));
        let link = if function.container().is_some() {
            format!("Self::{}", function.name())
        } else {
            format!("{}()", function.name())
        };
        let mut lines = vec![format!("/// Like [`{link}`], with a key that knows the type of its value.")];
        let is_copied = |attribute: &Node<'p>| {
            let name =
                attribute.text().trim_start_matches("#[").split(|it: char| !it.is_alphanumeric() && it != '_').next();
            name.is_some_and(|name| COPIED.contains(&name))
        };
        lines.extend(node.children_of(ATTR).filter(is_copied).map(|attribute| attribute.text().to_owned()));
        let is_allowed = lines.iter().any(|line| line.contains("dead_code") || line.contains("(unused)"));
        lines.extend((may_be_unused && !is_allowed).then(|| "#[allow(dead_code)]".to_owned()));
        let keywords: String = [VISIBILITY, ASYNC_KW]
            .iter()
            .filter_map(|it| node.child(*it))
            .map(|it| format!("{} ", it.text()))
            .collect();
        let head = format!("{keywords}fn {}(", Ty::with_arguments(&self.name, &parts.generics));
        let result = parts.result.as_ref().map(|result| format!(" -> {result}")).unwrap_or_default();
        let tail = format!("){result}{}", if parts.predicates.is_empty() { " {" } else { "" });
        let in_one_line = format!("{head}{}{tail}", parts.parameters.join(", "));
        if outer.len() + in_one_line.len() <= WIDTH {
            lines.push(in_one_line);
        } else {
            lines.extend(
                [head].into_iter().chain(parts.parameters.iter().map(|it| format!("{step}{it},"))).chain([tail]),
            );
        }
        if !parts.predicates.is_empty() {
            let predicates = parts.predicates.iter().map(|predicate| format!("{step}{predicate},"));
            lines.extend(["where".to_owned()].into_iter().chain(predicates).chain(["{".to_owned()]));
        }
        lines.extend([format!("{step}{}", self.call(function, &parts)), "}".to_owned()]);
        Ok(lines.iter().fold("\n".to_owned(), |text, line| format!("{text}\n{outer}{line}")))
    }

    fn call(&self, function: Item<'p>, parts: &Parts) -> String {
        let signature = function.signature();
        let owner = match function.container() {
            Some(_) if signature.has_self => "self.",
            Some(_) => "Self::",
            None => "",
        };
        let is_inferred = |name: &unerase_analysis::Name| {
            let mut types = signature.parameters.iter().chain([function.ty()]);
            types.any(|ty| ty.any(&mut |part| matches!(part, Ty::Parameter(it) if it == name)))
        };
        let given =
            signature.generics.iter().map(|name| if Some(name) == self.passing.generic { "_" } else { name.as_str() });
        let turbofish = match signature.generics.iter().all(is_inferred) {
            true => String::new(),
            false => format!("::<{}>", Vec::from_iter(given).join(", ")),
        };
        let awaited = if function.node().has(ASYNC_KW) { ".await" } else { "" };
        let end = if parts.result.is_none() { ";" } else { "" };
        format!(
            "{owner}{}{turbofish}({}){awaited}{}{end}",
            name_as_written(function),
            parts.arguments.join(", "),
            parts.downcast
        )
    }

    fn parts(&self, fix: &mut FixBuilder<'p>, module: &KeysModule<'p>, function: Item<'p>) -> Outcome<Parts> {
        let node = function.node();
        let is_kept = |part: &Node<'p>| {
            let is_name = |word: Node<'p>| self.passing.generic.is_some_and(|name| word.text() == name);
            !part.descendants().any(|word| matches!(word.kind(), NAME | NAME_REF) && is_name(word))
        };
        let kept =
            |kind| node.child(kind).into_iter().flat_map(Node::children).filter(is_kept).map(|it| it.text().to_owned());
        let mut parts = Parts {
            generics: kept(GENERIC_PARAM_LIST).collect(),
            predicates: kept(WHERE_CLAUSE).collect(),
            result: node.return_type().map(|result| result.text().to_owned()),
            ..Parts::default()
        };
        if self.needs_sized() && !parts.predicates.iter().any(|predicate| predicate == "Self: Sized") {
            parts.predicates.push("Self: Sized".to_owned());
        }
        let mut names: Vec<String> = Vec::new();
        for (position, parameter) in node.parameters().enumerate() {
            let is_plain = parameter.pattern().is_some_and(|pattern| pattern.kind() == IDENT_PAT);
            let own = parameter.pattern().filter(|_| is_plain).and_then(Node::name_node).map(Node::text);
            let is_taken = |name: &str| {
                names.iter().any(|it| it == name)
                    || node
                        .parameters()
                        .enumerate()
                        .any(|(at, other)| at != position && other.pattern().is_some_and(|it| it.name() == name))
            };
            let name = match own {
                _ if position == self.position => names::fresh("key", is_taken),
                Some(own) => own.to_owned(),
                None => names::fresh("argument", is_taken),
            };
            match parameter.written_type().filter(|_| parameter.kind() == PARAM) {
                Some(ty) => parts.parameters.push(format!("{name}: {}", ty.text())),
                None => parts.parameters.push(parameter.text().trim_start_matches("mut ").to_owned()),
            }
            names.push(name);
        }
        parts.arguments = names.clone();
        let is_freed = self.passing.generic.is_some_and(|name| name == "T");
        let generic = if is_freed { "T".to_owned() } else { names::fresh_in(function, "T") };
        let value = match self.role {
            Role::Typed(ty) => fix.spell_static(ty, function)?,
            Role::Writer(position) => type_value(fix, function, position, &generic, &mut parts).map(|()| generic)?,
            Role::Reader(held) => type_result(fix, function, held, &generic, &mut parts).map(|()| generic)?,
        };
        let (name, key) = (&names[self.position], module.key(fix, function)?);
        parts.parameters[self.position] = format!("{name}: &{}{key}<{value}>", self.passing.lifetime);
        parts.arguments[self.position] = self.passing.argument(fix, function, name)?;
        parts.arguments.drain(..usize::from(function.signature().has_self));
        Ok(parts)
    }
}

/// With the `r#` of a raw identifier.
fn name_as_written(function: Item<'_>) -> &str {
    function.node().name_node().map_or(function.name(), Node::text)
}

/// Makes the parameter that is stored a `T`, or a pointer to one.
fn type_value<'p>(
    fix: &mut FixBuilder<'p>,
    function: Item<'p>,
    position: usize,
    generic: &str,
    parts: &mut Parts,
) -> Outcome {
    let name = parts.arguments[position].clone();
    let erased = &function.signature().parameters[position];
    let mut ty = generic.to_owned();
    let bounds = match written(function, position).and_then(|written| written.text().strip_prefix("impl ")) {
        Some(bounds) => bounds.to_owned(),
        None => {
            let layers: Vec<&Ty> = layers(fix.program, erased).collect();
            let is_boxed_here = erased.is_std("Box") && layers.len() == 2;
            for def in layers.iter().rev().filter_map(|layer| layer.def()) {
                let outer = fix.name(def, function)?;
                match is_boxed_here {
                    true => parts.arguments[position] = format!("{outer}::new({name})"),
                    false => ty = format!("{outer}<{ty}>"),
                }
            }
            bounds_of(fix, function, layers[layers.len() - 1])?
        }
    };
    parts.generics.push(format!("{generic}: {bounds}"));
    parts.parameters[position] = format!("{name}: {ty}");
    Ok(())
}

/// Makes the erased part of the result a `T`, or a pointer to one.
fn type_result<'p>(
    fix: &mut FixBuilder<'p>,
    function: Item<'p>,
    held: Held,
    generic: &str,
    parts: &mut Parts,
) -> Outcome {
    let refusal = || obstacle(function.span(), "the erased type is not written out");
    let result = function.node().return_type().ok_or_else(refusal)?;
    let part = erased_part(function, result).ok_or_else(refusal)?;
    let erased = function.lower(part);
    let (typed, bounds) = match erased.def().zip(erased.boxed()).filter(|_| held == Held::Shared) {
        Some((pointer, object)) => {
            (format!("{}<{generic}>", fix.name(pointer, function)?), bounds_of(fix, function, object)?)
        }
        None => (generic.to_owned(), fix.std_name("Any", function)?),
    };
    let around = [result.span().until(part.span()), part.span().after().until(result.span().after())];
    let [before, after] = around.map(|span| fix.program.text(span));
    parts.result = Some(format!("{before}{typed}{after}"));
    parts.generics.push(format!("{generic}: {bounds}"));
    parts.downcast = match held {
        Held::Ref | Held::Place => "?.downcast_ref()",
        Held::Mut => "?.downcast_mut()",
        Held::Owned => "?.downcast().ok().map(|value| *value)",
        Held::Shared => "?.downcast().ok()",
    };
    Ok(())
}

/// What a type needs, to become `object`.
fn bounds_of<'p>(fix: &mut FixBuilder<'p>, function: Item<'p>, object: &Ty) -> Outcome<String> {
    let Ty::Dyn(bounds) = object else { return Err(obstacle(function.span(), "the erased type is not known")) };
    let (auto, main): (Vec<_>, Vec<_>) = bounds.iter().partition(|bound| bound.is_auto_trait());
    let mut names = main.iter().chain(&auto).map(|it| fix.name(&it.def, function)).collect::<Result<Vec<_>, _>>()?;
    names.extend((!object.is_dyn_any()).then(|| "'static".to_owned()));
    Ok(names.join(" + "))
}
