//! The rewrite in which the name becomes an enum with `FromStr`.

use super::callers::{Callers, Name, Site};
use crate::fixing::moving::branch::{self, Destination, Remarks};
use crate::fixing::moving::inputs::is_formatted;
use crate::fixing::moving::{Patch, orphans};
use crate::fixing::precedence::{self, Precedence};
use crate::fixing::{FixBuilder, layout, names, setting};
use crate::patterns::ladder::final_value;
use crate::patterns::wording::location;
use crate::stores::dispatch::{Dispatch, compared, same_text};
use crate::{Blocked, Fix, Safety};
use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Literal, Local, Node, Ty, is_keyword};

struct Enumeration<'a, 'p> {
    dispatch: &'a Dispatch<'p>,
    name: String,
    /// For each rung, its variants and the names of each.
    variants: Vec<Vec<(String, &'a [String])>>,
    /// Something still needs the name as text.
    has_labels: bool,
    is_formatted: bool,
}

pub(super) fn fix<'p>(dispatch: &Dispatch<'p>, callers: &Callers<'p>) -> Result<Fix, Blocked> {
    let (function, program) = (dispatch.function, dispatch.function.program());
    setting::ensure_plain_code(dispatch.ladder.node)?;
    ensure_others_panic(dispatch, callers)?;
    let (mut fix, mut patch) = (FixBuilder::new(program), Patch::default());
    let mut labels = Vec::new();
    for (index, carrier) in callers.carriers.iter().enumerate() {
        for used in callers.label_uses(dispatch, index) {
            keep_label(carrier.name, used, &mut patch)?;
            labels.push(used);
        }
    }
    let enumeration = Enumeration::new(dispatch, callers, &labels)?;
    let spell = |fix: &mut FixBuilder<'p>, user| branch::name_new_item(fix, function.module(), &enumeration.name, user);
    for carrier in &callers.carriers {
        let written = carrier.parameter().written_type().ok_or("the name has no type")?;
        patch.replace(written.span(), spell(&mut fix, carrier.function)?);
    }
    for site in &callers.sites {
        match &site.name {
            Name::Fixed(key, rung) => {
                let variant = enumeration.variants[*rung].iter().find(|(_, keys)| keys.contains(key));
                let variant = variant.map_or("", |(variant, _)| variant);
                patch.discard(site.argument.span(), format!("{}::{variant}", spell(&mut fix, site.caller)?));
            }
            Name::Forwarded(_) => patch.strip(site.argument.span(), same_text(site.argument).span()),
            Name::Computed => parse_argument(site, &mut patch)?,
        }
    }
    enumeration.rewrite_ladder(&mut fix, &mut patch, callers.carriers[0].name)?;
    let visibility = branch::visibility_for(function.module(), callers.carriers.iter().map(|carrier| carrier.function));
    let is_shared = callers.sites.iter().any(|site| {
        site.caller.module() != function.module() && !site.caller.ancestors().any(|it| it == function.module())
    });
    let visibility = if visibility.is_empty() && is_shared { "pub(crate) " } else { visibility };
    branch::declare_above(&mut fix, function, &enumeration.declaration(visibility))?;
    let dropped = patch.commit(&mut fix);
    orphans::remove(&mut fix, dropped, &callers.carriers.iter().map(|carrier| carrier.name).collect::<Vec<_>>())?;
    fix.finish(format!("Take an enum `{}` in `{}`", enumeration.name, function.name()), Safety::Unsafe)
}

/// A computed name is parsed at the call, so there must be nothing to do with a wrong one but panic.
fn ensure_others_panic(dispatch: &Dispatch<'_>, callers: &Callers<'_>) -> Result<(), Blocked> {
    let Some(site) = callers.sites.iter().find(|site| site.name == Name::Computed) else { return Ok(()) };
    if dispatch.is_lenient {
        return Err("a name that is computed may be spelled in other ways than the arms".into());
    }
    let is_only_panic =
        dispatch.ladder.otherwise.is_some_and(|it| it.descendants_of(EXPR_STMT).count() <= 1 && dispatch.panics());
    if is_only_panic && !dispatch.ladder.is_conditional() {
        return Ok(());
    }
    let place = location(dispatch.function.program(), site.argument.span());
    Err(format!("the call at {place} may pass a name that has no arm, which need not panic").into())
}

/// Makes a use of the name get its text from the enum.
fn keep_label(name: Local<'_>, used: Node<'_>, patch: &mut Patch) -> Result<(), Blocked> {
    let is_debugged = |text: &str| {
        text.split('{').filter_map(|rest| rest.split_once('}')).any(|(inside, _)| {
            inside.split_once(':').is_some_and(|(captured, format)| captured == name.name() && format.contains('?'))
        })
    };
    let is_str = matches!(name.ty(), Ty::Ref(_, inner) if inner.primitive().is_some());
    let is_shorthand = used.parent().is_some_and(|it| it.kind() == RECORD_EXPR_FIELD && !it.has(NAME_REF));
    match used.kind() {
        LITERAL if !is_debugged(used.text()) => Ok(()),
        PATH_EXPR if used.local() == Some(name) && (is_str || is_formatted(used)) => {
            let field = if is_shorthand { format!(": {}", used.text()) } else { String::new() };
            patch.replace(used.span().after(), format!("{field}.as_str()"));
            Ok(())
        }
        _ => Err(format!("`{}` has a use that needs it to be a string", name.name()).into()),
    }
}

fn parse_argument(site: &Site<'_>, patch: &mut Patch) -> Result<(), Blocked> {
    let shorter = Some(same_text(site.argument)).filter(|text| text.ty().is_text());
    let text = shorter.or(Some(site.argument).filter(|text| text.ty().is_text())).ok_or_else(|| {
        format!("the type of the name at {} is not known", location(site.caller.program(), site.argument.span()))
    })?;
    let (open, close) = if precedence::of(text) < Precedence::Postfix { ("(", ")") } else { ("", "") };
    patch.replace(site.argument.span().until(text.span()), open);
    patch.replace(text.span().after().to(site.argument.span()), format!("{close}.parse().unwrap()"));
    Ok(())
}

impl<'a, 'p> Enumeration<'a, 'p> {
    fn new(dispatch: &'a Dispatch<'p>, callers: &Callers<'p>, labels: &[Node<'p>]) -> Result<Self, Blocked> {
        // Two names for one arm are one variant, unless a label must tell them apart.
        let variants_of = |keys: &'a [String]| -> Vec<(String, &'a [String])> {
            let groups = keys.chunks(if labels.is_empty() { keys.len() } else { 1 });
            groups.map(|keys| (variant_name(&keys[0]), keys)).collect()
        };
        let variants: Vec<_> = dispatch.ladder.rungs.iter().map(|rung| variants_of(&rung.keys)).collect();
        let mut seen = FxHashSet::default();
        let is_unfit = |(variant, _): &&(String, _)| {
            !variant.starts_with(char::is_alphabetic)
                || is_keyword(variant)
                || variant == "Err"
                || !seen.insert(variant.clone())
        };
        if let Some((_, keys)) = variants.iter().flatten().find(is_unfit) {
            return Err(format!("the name {:?} gives no name for a variant", keys[0]).replace('`', "'").into());
        }
        let parameter = names::camel_case(callers.carriers[0].name.name());
        let owner =
            dispatch.function.container().and_then(|container| container.ty().def()).map_or("", |def| def.name());
        let wanted = match parameter.as_str() {
            "Name" | "Key" | "By" | "Which" => format!("{owner}Field"),
            _ if parameter.len() < 3 => format!("{owner}Field"),
            _ => parameter,
        };
        let program = dispatch.function.program();
        let is_taken = |name: &str| dispatch.function.sees_name(name) || !program.mentioning([name]).is_empty();
        // The rewrite of another dispatch may be applied in the same pass, so the name must differ from that one's too.
        let has_rival = |other: unerase_analysis::Item<'_>| {
            let parameters = other.node().parameters().filter_map(Node::pattern);
            other != dispatch.function
                && callers.carriers.iter().all(|it| it.function != other)
                && parameters.into_iter().any(|it| it.name() == callers.carriers[0].name.name())
        };
        let qualified = format!("{}{wanted}", names::camel_case(dispatch.function.name()));
        let is_contested = is_taken(&wanted) || dispatch.function.module().descendants().any(has_rival);
        let name = names::fresh(if is_contested { &qualified } else { &wanted }, is_taken);
        let is_formatted = labels.iter().any(|used| used.kind() == LITERAL);
        Ok(Enumeration { dispatch, name, variants, has_labels: !labels.is_empty(), is_formatted })
    }

    fn pattern(&self, rung: usize) -> String {
        let paths: Vec<String> =
            self.variants[rung].iter().map(|(variant, _)| format!("{}::{variant}", self.name)).collect();
        paths.join(" | ")
    }

    fn rewrite_ladder(&self, fix: &mut FixBuilder<'p>, patch: &mut Patch, name: Local<'p>) -> Result<(), Blocked> {
        let (ladder, program) = (&self.dispatch.ladder, fix.program);
        let variable = name.declaration.name_node().map_or("", Node::text);
        let tested = compared(program, ladder).ok_or("the name is not tested")?;
        let is_hidden = |other: Local<'p>| {
            other != name && other.name() == name.name() && other.declaration.span().start < ladder.span.start
        };
        if same_text(tested).local() != Some(name) && ladder.node.body_locals().any(is_hidden) {
            return Err(format!("`{variable}` is declared again before it is tested").into());
        }
        let remarks = Remarks::of(ladder, |_| true);
        branch::keep_above(fix, ladder.node, &remarks.others);
        if let Some(last) = ladder.node.arms().last() {
            patch.discard(tested.span(), variable);
            for (index, pattern) in ladder.rungs.iter().filter_map(|rung| rung.test.pattern()).enumerate() {
                patch.discard(pattern.span(), self.pattern(index));
            }
            let previous = ladder.rungs[ladder.rungs.len() - 1].test.span();
            let start = layout::next_line_start(program, previous);
            let end = layout::next_line_start(program, last.span());
            let has_own_lines = start.start <= last.span().start && end.start < ladder.span.end;
            patch.discard(if has_own_lines { start.until(end) } else { previous.after().to(last.span()) }, "");
            return Ok(());
        }
        let ends_function = ladder.ended_function().is_some();
        if ladder.span != ladder.node.span() && !ends_function
            || ladder.node.parent().is_some_and(|it| it.kind() == IF_EXPR)
        {
            return Err("the tests are part of a longer chain".into());
        }
        let outer = layout::indentation(program, ladder.span);
        let indentation = &format!("{outer}{}", layout::indentation_step(program, ladder.span));
        let mut text = format!("match {variable} {{\n");
        for (index, rung) in ladder.rungs.iter().enumerate() {
            let body = branch::render(
                program,
                rung.body,
                &[],
                patch,
                Destination { indentation, needs_block: false, ends_function },
            );
            text.extend(remarks.of_rungs[index].iter().map(|remark| format!("{indentation}{remark}\n")));
            text += &format!(
                "{indentation}{} => {body}{}\n",
                self.pattern(index),
                if body.starts_with('{') { "" } else { "," }
            );
            patch.dropped.push(rung.test.span());
        }
        patch.dropped.extend(ladder.otherwise.map(Node::span));
        patch.replace(ladder.span, format!("{text}{outer}}}"));
        Ok(())
    }

    /// The text of the enum and its impls, with a NUL for each step of indentation.
    fn declaration(&self, visibility: &str) -> String {
        let (name, function) = (&self.name, self.dispatch.function);
        let root = match setting::edition(function) {
            _ if setting::is_no_std(function) => "core",
            unerase_analysis::Edition::E2015 => "::std",
            _ => "std",
        };
        let lines = |line: &dyn Fn(&str, &[String]) -> String| -> String {
            self.variants.iter().flatten().map(|(variant, keys)| line(variant, keys)).collect()
        };
        let variants = lines(&|variant, _| format!("\0{variant},\n"));
        let arms = lines(&|variant, keys| {
            let patterns: Vec<String> = keys.iter().map(|key| format!("{key:?}")).collect();
            format!("\0\0\0{} => Ok(Self::{variant}),\n", patterns.join(" | "))
        });
        let is_plain = function.resolve_type_name("Result").is_some_and(|def| def.is_std("Result"));
        let result = if is_plain { "Result".to_owned() } else { format!("{root}::result::Result") };
        let (error_type, error) = self.error();
        let mut text = format!(
            "#[derive(Clone, Copy, Debug, PartialEq, Eq)]\n{visibility}enum {name} {{\n{variants}}}\n\n\
             impl {root}::str::FromStr for {name} {{\n\0type Err = {error_type};\n\n\
             \0fn from_str(name: &str) -> {result}<Self, Self::Err> {{\n\0\0match name {{\n{arms}\
             \0\0\0_ => Err({error}),\n\0\0}}\n\0}}\n}}"
        );
        if self.has_labels {
            let arms = lines(&|variant, keys| format!("\0\0\0Self::{variant} => {:?},\n", keys[0]));
            text += &format!(
                "\n\nimpl {name} {{\n\0{visibility}fn as_str(self) -> &'static str {{\n\0\0match self {{\n{arms}\0\0}}\n\0}}\n}}"
            );
        }
        if self.is_formatted {
            text += &format!(
                "\n\nimpl {root}::fmt::Display for {name} {{\n\
                 \0fn fmt(&self, formatter: &mut {root}::fmt::Formatter<'_>) -> {root}::fmt::Result {{\n\
                 \0\0formatter.pad(self.as_str())\n\0}}\n}}"
            );
        }
        text
    }

    /// The type and the value of the error for another name. It keeps the words of a panic that has a fixed message.
    fn error(&self) -> (&'static str, String) {
        let last = self.dispatch.ladder.otherwise.map(final_value).filter(|last| last.kind() == MACRO_EXPR);
        let message = last.and_then(|call| call.arguments().next()?.literal()).and_then(Literal::into_string);
        let message = message.filter(|text| !text.contains(['{', '}'])).map(|text| text.into_owned());
        let message = message.unwrap_or_else(|| format!("unknown {}", names::words(&self.name).join(" ")));
        if setting::is_no_std(self.dispatch.function) {
            return ("&'static str", format!("{message:?}"));
        }
        let captures = setting::allows_rust(self.dispatch.function, 58);
        let (placeholder, argument) = if captures { ("{name}", "") } else { ("{}", ", name") };
        ("String", format!("format!({:?}{argument})", format!("{message}: {placeholder}")))
    }
}

fn variant_name(key: &str) -> String {
    let operators = [
        ("<", "Less"),
        ("<=", "LessOrEqual"),
        (">", "Greater"),
        (">=", "GreaterOrEqual"),
        ("==", "Equal"),
        ("!=", "NotEqual"),
    ];
    operators
        .iter()
        .find(|(operator, _)| *operator == key)
        .map_or_else(|| names::camel_case(key), |(_, name)| (*name).to_owned())
}
