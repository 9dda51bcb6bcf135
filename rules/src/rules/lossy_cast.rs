use crate::context::Context;
use crate::fixing::checked_cast;
use crate::libraries::clap;
use crate::patterns::cast::{self, Cast, Loss, Source, SourceKind};
use crate::{Finding, Level, Rule};

pub(crate) static RULE: Rule = Rule {
    name: "lossy-cast",
    level: Level::Warning,
    summary: "an `as` that narrows an unbounded length, a parsed or dynamic value, or a parameter",
    explanation: "
`as` never fails. When the value does not fit, it keeps the low bits: a length of 65,540 becomes 4 as a `u16`. In a
length prefix, that lets the rest of the data pass for the next message.

The rule follows the value back through locals, arithmetic, `?` and small helper functions. It stays silent when the
value is known to fit, from a test, an assertion, a mask, `%`, `min` or `clamp`. It also stays silent on `u64 as usize`,
on a value that is split into bytes, and on a length that the callers or the constructors test. C types have no one
width, so of those only a length cast to `c_int` or a narrower type is reported. Other casts that may lose a value are
reported by `narrowing-cast`.

Where a dependency hides a type, `len()` is taken to give a `usize`, and `read_u32()` or `get_u32()` a parsed `u32`.
The project's own functions are judged by their bodies, whatever their names. A clap argument is known to fit when its
parser has a range that does.",
    fix: "
Converts with `try_from`. The failure is returned with `?` where the function can return it, and otherwise panics with
`expect`. The fix is unsafe, because a value that wrapped around now fails. There is no fix in a `const` context.",
    bad: "
pub fn header(body: &[u8]) -> Option<[u8; 2]> {
    Some((body.len() as u16).to_be_bytes())
}",
    good: "
pub fn header(body: &[u8]) -> Option<[u8; 2]> {
    Some(u16::try_from(body.len()).ok()?.to_be_bytes())
}",
    example_dependencies: &[],
    clippy: cast::CLIPPY,
    check,
};

fn check(cx: &Context<'_>) -> Vec<Finding> {
    Cast::each(cx, |cast| {
        let (source, loss) = cast.unbounded_source(cx.program)?;
        if clap::keeps_within(cx, source.origin, cast.to.range()?) {
            return None;
        }
        Some(finding(cast, source, loss).fix(checked_cast::with_try_from(cx.program, cast)))
    })
}

fn finding(cast: Cast<'_>, source: Source<'_>, loss: Loss) -> Finding {
    let (what, origin) = match source.kind {
        SourceKind::Length => ("a length", "this length has no upper bound"),
        SourceKind::Parsed => ("a parsed value", "the value is parsed here"),
        SourceKind::Dynamic => ("a dynamic value", "the value is read here"),
        SourceKind::Parameter => ("a parameter", "the caller chooses this value"),
    };
    let finding = Finding::new(&RULE, cast.node.span(), format!("{what} is cast from {} unchecked", cast.types()))
        .label(cast.consequence(loss))
        .help(format!("convert it with `{}::try_from`, or test its range first", checked_cast::target_of(cast)));
    if cast.node.contains(source.node) { finding } else { finding.related(source.node.span(), origin) }
}
