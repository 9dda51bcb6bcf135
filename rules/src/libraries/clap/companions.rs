//! Arguments and parsers from crates that are made to be used with clap.

use super::definition::{Action, Arg, Field, Part, std_type};
use super::value::Id;
use unerase_analysis::{Def, Primitive, Program, Span, Ty};

/// The arguments of a dependency's struct that is flattened at `span`.
pub(super) fn flattened(ty: &Def, span: Span) -> Option<Vec<Part>> {
    let counter = |id: &str| {
        let arg = Arg {
            action: Some((Action::Count, span)),
            global: Some(true),
            field: Some(Field { ty: Primitive::U8.into(), span, is_conditional: false }),
            ..Arg::new(Ok(Id { text: id.into(), span }), span)
        };
        Part::Arg(arg.into())
    };
    let group = || Part::Group(super::definition::Group::new(Ok(Id { text: ty.name().into(), span })).into());
    ty.is("clap_verbosity_flag", "Verbosity").then(|| vec![counter("verbose"), counter("quiet"), group()])
}

/// The type stored by the parser that a dependency's function makes.
pub(super) fn parser(program: &Program, function: &Def) -> Option<Ty> {
    function.is("uucore", "ShortcutValueParser::new").then(|| std_type(program, "String"))
}

/// The type stored where a dependency's function is itself the parser.
pub(super) fn parsed_by(program: &Program, function: &Def) -> Option<Ty> {
    function.is("humantime", "parse_duration").then(|| std_type(program, "Duration"))
}
