//! The fixes for a wrong type: change the read, or make the argument store what is read.

use super::commands::Commands;
use super::definition::{Action, Arg};
use super::derive::is_spelled;
use super::lookup::{Kind, Outcome};
use super::retyping;
use super::verdict::Placed;
use crate::fixing::{FixBuilder, layout};
use crate::stores::model::Remedy;
use crate::{Blocked, Fix, Safety};
use rustc_hash::{FxHashMap, FxHashSet};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Literal, Name, Primitive, Program, Span, Ty, tokens};

/// For each place that defines arguments, the ids that it defines and the types that they are read as.
pub(super) struct Usage(FxHashMap<Span, (FxHashSet<Name>, FxHashSet<Ty>)>);

impl Usage {
    pub fn new(commands: &Commands, placed: &[Placed<'_>]) -> Usage {
        let mut usage: FxHashMap<Span, (FxHashSet<Name>, FxHashSet<Ty>)> = FxHashMap::default();
        for entry in commands.ids().flat_map(|command| &commands[command].entries) {
            if let Some(place) = entry.arg.as_deref().and_then(edited_place) {
                usage.entry(place).or_default().0.insert(entry.id.text.clone());
            }
        }
        for one in placed {
            let args = commands[one.command].entries_of(&one.id.text).filter_map(|entry| entry.arg.as_deref());
            args.filter_map(edited_place)
                .for_each(|place| usage.entry(place).or_default().1.extend(one.lookup.ty.clone()));
        }
        Usage(usage)
    }

    /// Whether an edit of the argument affects one id, which is read as one type.
    fn is_single(&self, arg: &Arg) -> bool {
        edited_place(arg)
            .and_then(|place| self.0.get(&place))
            .is_some_and(|(ids, types)| ids.len() == 1 && types.len() == 1)
    }
}

fn edited_place(arg: &Arg) -> Option<Span> {
    arg.parser.as_ref().map(|(_, span)| *span).or(arg.end.map(|(end, _)| end))
}

pub(super) fn of<'p>(
    program: &'p Program,
    commands: &Commands,
    placed: &Placed<'p>,
    usage: &Usage,
) -> Option<Remedy<'p>> {
    let mut entries = commands[placed.command].entries_of(&placed.id.text);
    let only = entries.next().filter(|_| entries.next().is_none());
    let entry = only.filter(|_| placed.outcome == Outcome::Mistyped && placed.through.is_none())?;
    let (arg, wanted, kind) = (entry.arg.clone(), placed.lookup.ty.clone()?, placed.lookup.kind);
    let is_single = arg.as_ref().is_some_and(|arg| usage.is_single(arg));
    Some(Box::new(move |read, write| {
        let redefinition = match &arg {
            Some(arg) if kind == Kind::Field => return vec![mend_field(program, arg, &wanted)],
            Some(arg) if is_single && arg.field.is_none() => redefine(program, arg, &wanted),
            _ => Err("other code relies on the type that is stored".into()),
        };
        let retyping = match kind {
            Kind::Read(call) if call.name_span() == read.span && call.node.span().contains(read.key_span) => {
                retyping::change_read(program, call, &write.ty)
            }
            _ => Err("the read is in a helper".into()),
        };
        let is_deliberate = arg.as_ref().is_none_or(|arg| arg.parser.is_some() || wanted.is_text());
        if is_deliberate { vec![retyping, redefinition] } else { vec![redefinition, retyping] }
    }))
}

/// Puts the id of an argument in place of the name of its flag or value.
pub(super) fn use_id(program: &Program, written: Span, id: &str) -> Result<Fix, Blocked> {
    Literal::parse(program.text(written)).ok_or("the id is not written here as a literal")?;
    let mut fix = FixBuilder::new(program);
    fix.replace(written, format!("{id:?}"));
    fix.finish(format!("Use `{id}`"), Safety::Unsafe)
}

fn redefine(program: &Program, arg: &Arg, wanted: &Ty) -> Result<Fix, Blocked> {
    if let Some((_, parser)) = arg.parser {
        return replace_parser(program, parser, wanted);
    }
    let (end, last) = arg.end.ok_or("the argument is built in several ways")?;
    if arg.action.or(arg.implied).is_some_and(|(action, _)| action != Action::Store) {
        return Err("the argument is a flag".into());
    }
    let (mut fix, place) = (FixBuilder::new(program), program.item_at(end));
    let is_meant_as_flag = *wanted == Ty::BOOL && arg.has_flag && !arg.expects_value && arg.action.is_none();
    let (setting, title) = match *wanted == Ty::BOOL {
        true if !is_meant_as_flag => return Err("the argument takes a value, and may be meant as a flag".into()),
        true => (format!("action({}::SetTrue)", clap_name(place, "ArgAction")?), "Make it a flag".into()),
        false => (format!("value_parser({})", parser_of(&mut fix, wanted, place)?), format!("Parse it as `{wanted}`")),
    };
    let starts_line = program.text(layout::line_start(program, last).until(last)).trim() == ".";
    let separator = if starts_line { format!("\n{}", layout::indentation(program, last)) } else { String::new() };
    fix.insert_after(end, format!("{separator}.{setting}"));
    fix.finish(title, Safety::Unsafe)
}

/// Only a range, or the plain parser of another number, says nothing that the new parser would lose.
fn replace_parser(program: &Program, parser: Span, wanted: &Ty) -> Result<Fix, Blocked> {
    let (mut fix, place, text) = (FixBuilder::new(program), program.item_at(parser), program.text(parser));
    let all = tokens(text, 0..text.len());
    let kinds: Vec<_> = all.iter().map(|token| token.kind).collect();
    if let [.., name, _, _, argument, _] = all[..]
        && kinds.ends_with(&[IDENT, BANG, L_PAREN, IDENT, R_PAREN])
        && kinds.iter().all(|kind| *kind != DOT)
        && &text[name.range()] == "value_parser"
        && Primitive::named(&text[argument.range()]).is_some_and(Primitive::is_integer)
        && let Some(number) = wanted.integer()
    {
        fix.replace(
            Span { start: parser.start + argument.start, end: parser.start + argument.end, ..parser },
            number.name(),
        );
        return fix.finish(format!("Parse it as `{wanted}`"), Safety::Unsafe);
    }
    let limit: u128 = match wanted.integer().map(Primitive::name) {
        Some("u8") => u8::MAX.into(),
        Some("u16") => u16::MAX.into(),
        Some("u32") => u32::MAX.into(),
        Some("u64") => i64::MAX as u128,
        Some("i8") => i8::MAX as u128,
        Some("i16") => i16::MAX as u128,
        Some("i32") => i32::MAX as u128,
        _ => return Err("the parser is chosen on purpose".into()),
    };
    let fits = |token: &unerase_analysis::Token| {
        text[token.range()].replace('_', "").parse().is_ok_and(|end: u128| end <= limit)
    };
    if !kinds.contains(&DOT) || !all.iter().all(|token| matches!(token.kind, DOT | EQ) || fits(token)) {
        return Err("the parser is chosen on purpose".into());
    }
    let plain = parser_of(&mut fix, wanted, place)?;
    fix.replace(parser, format!("{plain}.range({text})"));
    fix.finish(format!("Parse the range as `{wanted}`"), Safety::Unsafe)
}

fn mend_field(program: &Program, arg: &Arg, wanted: &Ty) -> Result<Fix, Blocked> {
    let (field, (stored, parser)) =
        arg.field.as_ref().zip(arg.parser.as_ref()).ok_or("the field's users need its type")?;
    let written = program.item_at(field.span).node().written_type();
    let list =
        written.and_then(|written| is_spelled(written, "Option")).filter(|list| is_spelled(*list, "Vec").is_some());
    match list.filter(|_| stored.is_std("Vec") && stored.argument(0).same_as(wanted)) {
        Some(list) => {
            let mut fix = FixBuilder::new(program);
            fix.insert_before(list.span(), "std::vec::");
            fix.finish("Take the whole list as one value", Safety::Unsafe)
        }
        None => replace_parser(program, *parser, wanted),
    }
}

/// `value_parser!(T)`, for a type that surely has one.
fn parser_of<'p>(fix: &mut FixBuilder<'p>, ty: &Ty, place: Item<'p>) -> Result<String, Blocked> {
    let is_parsed_by_std =
        ["PathBuf", "OsString", "IpAddr", "Ipv4Addr", "Ipv6Addr", "SocketAddr"].iter().any(|name| ty.is_std(name));
    let is_value_enum = ty.def().and_then(|def| fix.program.item_of(def)).is_some_and(|item| item.derives("ValueEnum"));
    if !(ty.primitive().is_some_and(|primitive| primitive != Primitive::Str) || is_parsed_by_std || is_value_enum) {
        return Err(format!("clap may have no parser for `{ty}`").into());
    }
    Ok(format!("{}!({})", clap_name(place, "value_parser")?, fix.spell(ty, place)?))
}

/// One of clap's names as it can be written in `place`.
fn clap_name(place: Item<'_>, name: &str) -> Result<String, Blocked> {
    let imports = [place, place.module()].into_iter().flat_map(|scope| scope.children_named(name));
    let mut unconditional = imports.filter(|import| !import.is_conditional());
    if unconditional.any(|import| import.imported().is_some_and(|def| def.is("clap", name))) {
        return Ok(name.to_owned());
    }
    let Some(package) = place.package() else { return Ok(format!("clap::{name}")) };
    let dependency = package.dependencies.iter().find(|dependency| dependency.package == "clap");
    Ok(format!("{}::{name}", dependency.ok_or("clap is not a direct dependency")?.name))
}
