//! What is known of a value where it is used: the tests of it that still hold, nearest first, or `nothing`.

use crate::fixture;
use unerase_analysis::{Guard, Node, SyntaxKind, Test};

#[track_caller]
fn check(source: &str) {
    fixture::check(source, |program, node| {
        let known: Vec<String> = program.guards(node).iter().filter_map(|guard| describe(guard, node)).collect();
        if known.is_empty() { "nothing".into() } else { known.join(", ") }
    });
}

fn describe<'p>(guard: &Guard<'p>, used: Node<'p>) -> Option<String> {
    let not = |holds| if holds { "" } else { "not " };
    let (tested, text) = match guard.test {
        Test::Holds(condition, holds) => {
            let call = condition.call()?;
            (call.receiver()?, format!("{}{}", not(holds), call.name()))
        }
        Test::Compare(left, operator, right) => (left, format!("{} {}", sign(operator), right.text())),
        Test::Matches { value, pattern, holds } => (value, format!("{}{}", not(holds), pattern.text())),
    };
    guard.is_about(tested, used).then_some(text)
}

fn sign(operator: SyntaxKind) -> &'static str {
    match operator {
        SyntaxKind::EQ2 => "==",
        SyntaxKind::NEQ => "!=",
        SyntaxKind::L_ANGLE => "<",
        SyntaxKind::LTEQ => "<=",
        SyntaxKind::R_ANGLE => ">",
        SyntaxKind::GTEQ => ">=",
        other => panic!("{other:?} compares nothing"),
    }
}

#[test]
fn a_condition_guards_its_branches_and_nothing_after_them() {
    check(
        "
        fn test(value: &dyn std::any::Any, other: &dyn std::any::Any) {
            if value.is::<u8>() {
                value; //^ is
                other; //^ nothing
            } else {
                value; //^ not is
            }
            value; //^ nothing
        }",
    );
}

#[test]
fn only_what_must_hold_of_a_compound_condition_is_known() {
    check(
        "
        fn test(number: u8, flag: bool) {
            if number > 1 && number != 5 {
                number; //^ != 5, > 1
            } else {
                number; //^ nothing
            }
            if number > 1 || flag {
                number; //^ nothing
            } else {
                number; //^ <= 1
            }
            if !(flag || number == 3) {
                number; //^ != 3
            }
        }",
    );
}

#[test]
fn an_early_exit_guards_what_follows_only_if_it_is_certain() {
    check(
        "
        fn test(first: u8, second: u8, third: u8, maybe: Option<u8>, flag: bool) {
            first; //^ nothing
            if first >= 9 { return; }
            first; //^ < 9
            if second >= 9 { if flag { return; } }
            if second >= 8 { let _ = || return; }
            if flag { assert!(second < 7); }
            second; //^ nothing
            assert_eq!(third, 2);
            third; //^ == 2
            let Some(_) = maybe else { panic!() };
            maybe; //^ Some(_)
        }",
    );
}

#[test]
fn an_arm_rules_out_the_earlier_ones_that_have_no_guard() {
    check(
        "
        fn test(number: u8, flag: bool) {
            match number {
                0 => number, //^ 0
                1 if flag => number, //^ 1, not 0
                _ => number, //^ _, not 0
            };
        }",
    );
}

#[test]
fn a_loop_guards_what_follows_unless_it_breaks() {
    check(
        "
        fn test(first: u8, second: u8, flag: bool) {
            while first > 9 { unseen::wait(); }
            first; //^ <= 9
            while second > 9 { if flag { break; } }
            second; //^ nothing
        }",
    );
}

#[test]
fn a_guard_ends_where_its_value_may_change() {
    check(
        "
        fn grow(_: &mut u8) {}
        fn test(mut assigned: u8, mut lent: u8, mut looped: u8, shadowed: u8, other: u8) {
            if assigned < 9 && lent < 9 && looped < 9 && shadowed < 9 {
                assigned; //^ < 9
                assigned += 1;
                assigned; //^ nothing
                grow(&mut lent);
                lent; //^ nothing
                let shadowed = other;
                shadowed; //^ nothing
                loop {
                    looped; //^ nothing
                    looped += 1;
                }
            }
        }",
    );
}

#[test]
fn a_predicate_guards_the_argument_that_it_tests() {
    check(
        "
        fn check(tested: u8, _ignored: u8) -> bool { tested < 9 }
        fn sometimes(tested: u8, flag: bool) -> bool { if flag { return true; } tested < 9 }
        fn test(first: u8, second: u8) {
            if check(first, second) && sometimes(second, true) {
                first; //^ < 9
                second; //^ nothing
            }
        }",
    );
}
