use crate::context::Context;
use crate::fixing::checked_cast::{Complaint, subject_of};
use crate::fixing::precedence::Precedence;
use crate::fixing::propagation::Carrier;
use crate::fixing::{FixBuilder, setting, unsafe_block};
use crate::{Blocked, Finding, Fix, Level, Rule, Safety};
use unerase_analysis::{Call, Edition, Node, Primitive, Program, Ty};

pub(crate) static RULE: Rule = Rule {
    name: "unchecked-conversion",
    level: Level::Hint,
    summary: "a conversion that skips its check, such as `from_utf8_unchecked`",
    explanation: "
`from_utf8_unchecked`, `from_u32_unchecked`, and `unwrap_unchecked` on a conversion all take the value on trust. If it
is ever wrong, the behaviour is undefined. The checked form needs no `unsafe`, and often costs little.

The rule stays silent in an `unsafe fn`, whose caller makes the promise.",
    fix: "
Calls the checked form, and removes an `unsafe` that is no longer needed. The failure is returned with `?` where the
function can return it, and otherwise panics. The fix is unsafe, because it adds a check that can fail and takes time.",
    bad: "
pub fn text(bytes: &[u8]) -> Option<&str> {
    Some(unsafe { std::str::from_utf8_unchecked(bytes) })
}",
    good: "
pub fn text(bytes: &[u8]) -> Option<&str> {
    std::str::from_utf8(bytes).ok()
}",
    example_dependencies: &[],
    clippy: &[],
    check,
};

const WORDS: [&str; 4] = ["from_utf8_unchecked", "from_utf8_unchecked_mut", "from_u32_unchecked", "unwrap_unchecked"];

fn check(cx: &Context<'_>) -> Vec<Finding> {
    cx.each_body(cx.outside_tests(cx.mentioning(WORDS)), |_, body| {
        let calls = body.calls().filter(|call| WORDS.contains(&call.name()));
        calls
            .filter(|call| !unsafe_block::is_in_unsafe_function(call.node))
            .filter_map(|call| finding(cx.program, call))
    })
}

fn finding<'p>(program: &'p Program, call: Call<'p>) -> Option<Finding> {
    let (what, help, fix) = if call.name() == "unwrap_unchecked" {
        let conversion = call
            .receiver()
            .and_then(|value| conversion_of(program, value))
            .filter(|_| !call.def().is_some_and(|def| def.is_own()))?;
        let what = format!("that `{}` succeeded", conversion.name());
        (what, "handle the failure, or use `expect`".to_owned(), with_expect(program, call, conversion))
    } else if call.is_from("std") {
        let checked = call.name().replace("_unchecked", "");
        let what = if checked == "from_u32" { "that the number is a `char`" } else { "that the bytes are UTF-8" };
        (what.to_owned(), format!("use `{checked}`"), with_checked_form(program, call, &checked))
    } else {
        return None;
    };
    let finding = Finding::new(&RULE, call.name_span(), format!("`{}` assumes {what}", call.name()));
    Some(finding.label("undefined behaviour if that is not so").help(help).fix(fix))
}

fn conversion_of<'p>(program: &Program, value: Node<'p>) -> Option<Call<'p>> {
    let call = value.origin().call().filter(|call| call.def().is_none() || !program.may_have_named(*call))?;
    match call.name() {
        "ok" | "map_err" | "copied" | "cloned" => conversion_of(program, call.receiver()?),
        "try_from" | "try_into" | "parse" | "from_str" | "from_str_radix" | "from_utf8" | "from_utf8_mut"
        | "to_str" | "from_u32" | "from_digit" | "to_digit" | "downcast" | "downcast_ref" | "downcast_mut" => {
            Some(call)
        }
        name => name.strip_prefix("to_").and_then(Primitive::named).map(|_| call),
    }
}

fn with_checked_form<'p>(program: &'p Program, call: Call<'p>, checked: &str) -> Result<Fix, Blocked> {
    setting::ensure_plain_code(call.node)?;
    let (item, argument) = (program.owner(call.node), call.argument(0).ok_or("the call has no argument")?);
    let (is_char, name) = (checked == "from_u32", call.callee.name_node().ok_or("the call has no name")?);
    let module = match (setting::is_no_std(item), setting::edition(item)) {
        _ if call.callee.segments().count() > 1 && name.text() == call.name() => {
            program.text(call.callee.span().until(name.span())).to_owned()
        }
        (no_std, edition) => {
            let root = if edition == Edition::E2015 { "::" } else { "" };
            format!("{root}{}::{}::", if no_std { "core" } else { "std" }, if is_char { "char" } else { "str" })
        }
    };
    let (subject, wanted) = (subject_of(argument), if is_char { "a valid char" } else { "valid UTF-8" });
    let complaint = Complaint::new(format!("{subject} is not {wanted}"), format!("{subject} should be {wanted}"));
    let error =
        program.library_item("std", if call.node.ty().is_std("String") { "FromUtf8Error" } else { "Utf8Error" });
    let carrier = if is_char { Carrier::Option } else { Carrier::Result(error.map_or(&Ty::Unknown, |item| item.ty())) };
    let mut fix = FixBuilder::new(program);
    let (replaced, ending) = fix.on_failure(call.node, carrier, &complaint);
    let text = format!("{module}{checked}{}{ending}", program.text(call.callee.span().after().to(call.node.span())));
    fix.replace_unsafe((replaced, argument), text, Precedence::Postfix)?;
    fix.finish(format!("Convert with `{checked}`"), Safety::Unsafe)
}

fn with_expect<'p>(program: &'p Program, call: Call<'p>, conversion: Call<'p>) -> Result<Fix, Blocked> {
    setting::ensure_plain_code(call.node)?;
    let receiver = call.receiver().filter(|_| call.callee == call.node).ok_or("it is not called as a method")?;
    let complaint = Complaint::new("the conversion failed", "the conversion should succeed");
    let (ty, mut fix) = (receiver.ty(), FixBuilder::new(program));
    let error = ty.argument(1);
    let is_std_error = error.def().is_some_and(|def| def.origin() == "std" && def.name().ends_with("Error"));
    let (replaced, ending) = if ty.is_std("Option") {
        fix.on_failure(call.node, Carrier::Option, &complaint)
    } else if ty.is_std("Result") && is_std_error {
        fix.on_failure(call.node, Carrier::Result(error), &complaint)
    } else if ty.is_std("Result") {
        fix.on_opaque_failure(call.node, &complaint)
    } else if conversion.name().starts_with("to_") {
        (call.node, format!(".expect(\"{}\")", complaint.expectation))
    } else {
        return Err("the type of the conversion's result is not known".into());
    };
    fix.replace_unsafe((replaced, receiver), format!("{}{ending}", receiver.text()), Precedence::Postfix)?;
    fix.finish("Check the conversion", Safety::Unsafe)
}
