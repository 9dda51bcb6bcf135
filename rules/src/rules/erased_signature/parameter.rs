//! A parameter that is only ever downcast to one type.

use super::RULE;
use crate::fixing::precedence::{self, Precedence};
use crate::fixing::unerasing::Unerasing;
use crate::patterns::callable::known_calls;
use crate::patterns::carrier::{Carrier, Reads, Supply, without_views};
use crate::patterns::type_test::TypeTest;
use crate::{Blocked, Finding, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Node, Program, Ty};

/// What the callers pass.
struct Arguments<'p> {
    typed: Vec<Supply<'p>>,
    /// Those that are erased already, or whose type is not known.
    others: Vec<Node<'p>>,
}

pub(super) fn check(function: Item<'_>, position: usize) -> Option<Finding> {
    let program = function.program();
    let parameter = function.body()?.parameters().nth(position)?;
    let reads = Reads::of(parameter.pattern()?.local()?).filter(|it| it.ty.is_fully_known() && !it.ty.is_generic())?;
    let calls = known_calls(function)?;
    let arguments = Arguments::of(&calls, position, &reads)?;
    let is_passed_on = |site: &Node<'_>| is_forwarded(program, *site) || is_tested(program, *site, reads.ty);
    let is_one_type = match reads.insists(program) {
        true if calls.is_empty() => !function.is_exported(),
        true => !arguments.typed.is_empty() || arguments.others.iter().all(is_passed_on),
        false => !calls.is_empty() && arguments.others.is_empty() && !function.is_exported(),
    };
    let message = || format!("the parameter `{}` is erased, but is always a `{}`", reads.local.name(), reads.ty);
    is_one_type.then(|| {
        Finding::new(&RULE, parameter.span(), message())
            .label("accepts any type")
            .related(reads.recoveries[0].downcast.span(), format!("read as `{}` here", reads.ty))
            .help(format!("take a `{}`, so that the compiler checks each caller", reads.ty))
            .fix(rewrite(function, &reads, arguments))
    })
}

impl<'p> Arguments<'p> {
    /// Nothing if a caller passes another type.
    fn of(calls: &[Call<'p>], position: usize, reads: &Reads<'p>) -> Option<Arguments<'p>> {
        let mut arguments = Arguments { typed: Vec::new(), others: Vec::new() };
        let sites = calls.iter().filter_map(|call| call.inputs().nth(position));
        for (site, supply) in sites.flat_map(|site| Supply::all_of(site, reads.local.ty())) {
            match supply {
                Some(supply) if supply.ty.same_as(reads.ty) => arguments.typed.push(supply),
                Some(supply) if supply.ty.likely_differs_from(reads.ty) => return None,
                _ => arguments.others.push(site),
            }
        }
        Some(arguments)
    }
}

fn rewrite<'p>(function: Item<'p>, reads: &Reads<'p>, arguments: Arguments<'p>) -> Result<Fix, Blocked> {
    let mut change = Unerasing::new(function.program());
    change.calls_of(function)?;
    let held = if reads.carrier == Carrier::Ref && change.prefers_copy(reads, function) {
        Carrier::Value
    } else {
        reads.carrier
    };
    change.retype_parameter(reads, held)?;
    // A variable that other code needs as an `Any` stays one.
    let is_free = |supply: &Supply<'p>| {
        supply.variable.and_then(Node::local).is_none_or(|it| Unerasing::are_all_uses(it, &arguments.typed))
    };
    let (free, bound): (Vec<Supply<'p>>, Vec<Supply<'p>>) = arguments.typed.iter().copied().partition(is_free);
    change.unerase(&free, held)?;
    let program = change.program;
    let unproven: Vec<Node<'p>> =
        arguments.others.iter().copied().filter(|site| !is_tested(program, *site, reads.ty)).collect();
    if let Some(first) = unproven.first() {
        if unproven.iter().filter(|site| !is_forwarded(program, **site)).count() > 1 || !reads.is_unconditional() {
            return Err(change.blocked("the type of an argument is not known", first.span()));
        }
        change.safety = Safety::Unsafe;
    }
    for site in arguments.others.iter().copied().chain(bound.iter().map(|supply| supply.site)) {
        downcast_at(&mut change, site, reads, held)?;
    }
    change.finish(format!("Take `{}` as `{}`", reads.local.name(), reads.ty))
}

/// Makes the caller do the downcast.
fn downcast_at<'p>(
    change: &mut Unerasing<'p>,
    site: Node<'p>,
    reads: &Reads<'p>,
    held: Carrier,
) -> Result<(), Blocked> {
    // Where the types differ, the argument is coerced, and the value is the argument itself.
    if Carrier::of(site.ty()).is_none()
        || site.ty().without_refs().is_dyn_any() != reads.local.ty().without_refs().is_dyn_any()
    {
        return Err(change.blocked("the type of an argument is not known", site.span()));
    }
    let value = without_views(site);
    let name = change.fix.spell_static(reads.ty, change.program.owner(site))?;
    let message =
        reads.recoveries[0].end.call().filter(|call| call.name() == "expect").and_then(|call| call.argument(0));
    let unwrap = message
        .filter(|message| message.kind() == LITERAL)
        .map_or("unwrap()".into(), |it| format!("expect({})", it.text()));
    let (open, close) = if precedence::of(value) < Precedence::Postfix { ("(", ")") } else { ("", "") };
    change
        .patch
        .replace(site.span().until(value.span()), format!("{}{open}", if held == Carrier::Value { "*" } else { "" }));
    change.patch.replace(
        value.span().after().to(site.span()),
        format!("{close}.{}::<{name}>().{unwrap}", reads.carrier.downcast_name()),
    );
    Ok(())
}

/// Whether the argument is a parameter of the caller, which can be given its type in turn.
fn is_forwarded(program: &Program, site: Node<'_>) -> bool {
    let local =
        without_views(site).local().filter(|local| local.uses().len() == 1 && Carrier::of(local.ty()).is_some());
    let caller = program.owner(site);
    local.and_then(|local| local.parameter()).is_some_and(|(function, _)| function.kind() == FN)
        && !caller.belongs_to_trait()
}

fn is_tested<'p>(program: &'p Program, site: Node<'p>, ty: &Ty) -> bool {
    TypeTest::around(program, site).iter().any(|test| test.ty.same_as(ty) && test.is_about(site))
}
