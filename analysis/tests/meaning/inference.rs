//! The type of an expression. `_` is unknown, and `{integer}` an unknown integer.

use crate::fixture;

#[track_caller]
fn check(source: &str) {
    fixture::check(source, |_, node| node.ty().to_string());
}

#[test]
fn literals_and_operators() {
    check(
        r#"
        fn test(byte: u8, wide: &u64) {
            1; //^ i32
            1e3; //^ f64
            0x1f32; //^ i32
            1f32; //^ f32
            b'a'; //^ u8
            b"a\x00"; //^ &[u8; 2]
            ("a", 'a', [true; 3]); //^ (&str, char, [bool; 3])
            1 + byte; //^ u8
            wide * 2; //^ u64
            1 << byte; //^ i32
            byte < 2; //^ bool
            byte as char; //^ char
            &mut *&mut 1_i8; //^ &mut i8
        }"#,
    );
}

#[test]
fn a_later_use_decides_an_earlier_type() {
    check(
        "
        struct Size { width: u16 }
        fn take(_: u64) {}
        fn test(flag: bool) -> i8 {
            let passed = 1; //^ u64
            let stored = 1; //^ u16
            let returned = 1; //^ i8
            let mut assigned = None; //^ Option<bool>
            let joined = if flag { 1 } else { 2_u32 }; //^ u32
            take(passed);
            Size { width: stored };
            assigned = Some(flag);
            returned
        }",
    );
}

#[test]
fn generics_aliases_and_fields_are_substituted() {
    check(
        "
        struct Pair<A, B = char>(A, B);
        type Twice<T> = Pair<T, T>;
        fn swap<A, B>(pair: Pair<A, B>) -> Pair<B, A> { Pair(pair.1, pair.0) }
        fn make<T: Default>() -> T { T::default() }
        impl<A> Pair<A> {
            fn test(self: Box<Self>, twice: &Twice<u8>, nested: ((u8, i8), u16)) {
                twice.1; //^ u8
                self.1; //^ char
                &self.0; //^ &A
                nested.0.1; //^ i8
                swap(Pair(1_u8, true)); //^ Pair<bool, u8>
                make::<u16>(); //^ u16
                let _: i64 = make(); //^ i64
            }
        }",
    );
}

#[test]
fn patterns_bind_by_reference_through_a_reference() {
    check(
        "
        struct Point { x: u8, y: i8 }
        fn test(point: &mut Point, maybe: &Option<u16>, row: [u32; 3]) {
            let Point { x, .. } = point;
            x; //^ &mut u8
            let Point { ref y, .. } = *point;
            y; //^ &i8
            let Some(borrowed) = maybe else { return };
            borrowed; //^ &u16
            let &Some(copied) = maybe else { return };
            copied; //^ u16
            let [first, ..] = row;
            first; //^ u32
        }",
    );
}

#[test]
fn control_flow_and_closures() {
    check(
        "
        async fn later() -> u8 { 1 }
        fn apply<R>(function: impl Fn(u16) -> R) -> R { function(1) }
        async fn test(maybe: Option<i8>) -> Option<()> {
            maybe?; //^ i8
            later().await; //^ u8
            loop { break 1_u64 }; //^ u64
            'found: { if maybe == None { break 'found 1_i16 } 2 }; //^ i16
            match maybe { None => return None, Some(number) => number }; //^ i8
            apply(|number| (number, true)); //^ (u16, bool)
            return None; //^ !
        }",
    );
}

#[test]
fn a_type_of_the_program_hides_one_of_the_prelude() {
    check(
        "
        struct Box(u8);
        type String = i8;
        fn test(number: String) {
            number; //^ i8
            Box(1).0; //^ u8
        }",
    );
}

#[test]
fn a_literal_that_reaches_unseen_code_does_not_fall_back() {
    check(
        "
        fn test(thing: unseen::Thing) {
            let passed = 1; //^ {integer}
            let in_macro = 1; //^ {integer}
            let compared = 1.0; //^ {float}
            let alone = 1; //^ i32
            unseen::take((passed, true));
            unseen::log!(in_macro);
            thing.ratio < compared;
            thing.field; //^ _
            (thing.method(), 1_u8); //^ (_, u8)
        }",
    );
}

#[test]
fn what_varies_by_cfg_or_is_cyclic_is_unknown() {
    check(
        "
        #[cfg(unix)] type Handle = i32;
        #[cfg(windows)] type Handle = usize;
        #[cfg(unix)] fn differs() -> u8 { 1 }
        #[cfg(windows)] fn differs() -> u16 { 1 }
        type Round = Round;
        fn test(handle: Handle, round: Round) {
            handle; //^ _
            differs(); //^ _
            round; //^ _
            #[cfg(unix)] let twin = 1_u8;
            #[cfg(windows)] let twin = 1_u16;
            twin; //^ _
        }",
    );
}
