//! The values that an integer can have. All of its type's is the unknown answer.

use crate::fixture;

#[track_caller]
fn check(source: &str) {
    fixture::check(source, |program, node| {
        let range = program.range_of(node);
        range.single().map_or_else(|| format!("{}..={}", range.low, range.high), |value| value.to_string())
    });
}

#[test]
fn constants_and_discriminants_are_exact() {
    check(
        "
        const BASE: u8 = 0x10;
        const DERIVED: u8 = BASE * 2 + 1;
        enum Level { Low = -1, Middle, High = 7 }
        fn test(level: Level) {
            DERIVED; //^ 33
            i8::MIN; //^ -128
            b'a'; //^ 97
            Level::Middle as i8; //^ 0
            level as i8; //^ -1..=7
        }",
    );
}

#[test]
fn arithmetic_narrows() {
    check(
        "
        fn test(unsigned: u16, signed: i16, byte: u8, flag: bool) {
            unsigned % 10; //^ 0..=9
            signed % 10; //^ -9..=9
            signed & 0xf; //^ 0..=15
            unsigned >> 8; //^ 0..=255
            unsigned / 256; //^ 0..=255
            byte as u16 + 1; //^ 1..=256
            -(byte as i16); //^ -255..=0
            (if flag { 1 } else { 5_u8 }); //^ 1..=5
        }",
    );
}

#[test]
fn what_wraps_may_be_anything() {
    check(
        "
        fn test(unsigned: u16, signed: i8, ratio: f32) {
            (unsigned % 300) as u8; //^ 0..=255
            (signed % 2) as u8; //^ 0..=255
            (unsigned % 4 + 1) << 15; //^ 0..=65535
            !(unsigned % 4); //^ 0..=65535
            ratio as u8; //^ 0..=255
        }",
    );
}

#[test]
fn guards_patterns_and_loops_bound_a_value() {
    check(
        "
        fn test(number: i16, flag: bool) {
            if 0 <= number && number < 10 {
                number; //^ 0..=9
            } else {
                number; //^ -32768..=32767
            }
            if number < 10 || flag {
                number; //^ -32768..=32767
            }
            match number {
                -3..=3 | 9 => number, //^ -3..=9
                _ => number, //^ -32768..=32767
            };
            for index in 1..8_u8 {
                index; //^ 1..=7
            }
            if number <= 0 { return; }
            number; //^ 1..=32767
        }",
    );
}

#[test]
fn a_value_that_changes_or_varies_is_not_its_first() {
    check(
        "
        #[cfg(unix)] const VARIES: u8 = 1;
        #[cfg(windows)] const VARIES: u8 = 200;
        static mut COUNT: u8 = 1;
        trait Limited { const LIMIT: u8 = 1; }
        fn test<T: Limited>(other: u8) {
            let fixed = other % 4;
            let mut lent = 1_u8;
            let mut assigned = 1_u8;
            assigned = other;
            unseen::change(&mut lent);
            fixed; //^ 0..=3
            assigned; //^ 0..=255
            lent; //^ 0..=255
            VARIES as u16 as u8; //^ 0..=255
            unsafe { COUNT }; //^ 0..=255
            T::LIMIT; //^ 0..=255
        }",
    );
}
