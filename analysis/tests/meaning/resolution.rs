//! What a name refers to: an item by its full path, a local by its `let`, or `?`.

use crate::fixture;

#[track_caller]
fn check(source: &str) {
    fixture::check(source, |program, node| {
        if let Some(local) = node.local() {
            return local.statement().map_or("a binding", |statement| statement.text()).into();
        }
        let Some(def) = node.def() else { return "?".into() };
        let Some(item) = program.item_of(def).filter(|item| item.is_own()) else { return format!("{def:?}") };
        let mut names: Vec<&str> = [item].into_iter().chain(item.ancestors()).map(|item| item.name()).collect();
        names.retain(|name| !name.is_empty());
        names.reverse();
        names.join("::")
    });
}

#[test]
fn paths_lead_through_modules_and_files() {
    check(
        r#"
        mod outer;
        #[path = "elsewhere.rs"]
        mod moved;
        fn run() {}
        fn test() {
            run; //^ run
            outer::run; //^ outer::run
            crate::outer::inner::run; //^ outer::inner::run
            self::moved::run; //^ moved::run
        }
        //- src/outer.rs
        pub mod inner;
        pub fn run() {}
        //- src/outer/inner.rs
        pub fn run() {
            run; //^ outer::inner::run
            super::run; //^ outer::run
            super::super::run; //^ run
        }
        //- src/elsewhere.rs
        pub fn run() {}
        //- src/moved.rs
        pub fn other() {}
        "#,
    );
}

#[test]
fn imports_are_followed_through_renames_and_re_exports() {
    check(
        "
        mod deep { pub fn first() {} pub fn r#type() {} pub enum Mode { Fast } }
        mod facade { pub use crate::deep::{self as all, first as second, Mode::*}; }
        use facade::{all, second as third};
        use std::mem::{self as memory};
        fn test() {
            third; //^ deep::first
            all::r#type; //^ deep::type
            facade::Fast; //^ deep::Mode::Fast
            memory::transmute::<u8, i8>; //^ std::mem::transmute
            ::core::mem::transmute::<u8, i8>; //^ std::mem::transmute
        }",
    );
}

#[test]
fn the_nearer_name_wins() {
    check(
        "
        mod all { pub fn declared() {} pub fn imported() {} pub fn globbed() {} pub fn drop() {} fn Some() {} }
        mod one { pub fn imported() {} }
        use all::*;
        use one::imported;
        fn declared() {}
        fn test() {
            declared; //^ declared
            imported; //^ one::imported
            globbed; //^ all::globbed
            drop; //^ all::drop
            Some::<u8>; //^ std::Option::Some
        }
        fn nested() {
            declared; //^ nested::declared
            fn declared() {}
        }",
    );
}

#[test]
fn a_local_is_in_scope_from_after_its_statement_to_the_end_of_its_block() {
    check(
        "
        fn value() {}
        fn test(given: Option<u8>) {
            let value = value; //^ value
            let value = 1;
            {
                let value = 2;
                value; //^ let value = 2;
            }
            if let Some(value) = given {
                value; //^ a binding
            } else {
                value; //^ let value = 1;
            }
            |value: u8| value;
            value; //^ let value = 1;
        }",
    );
}

#[test]
fn types_and_values_have_names_of_their_own() {
    check(
        "
        mod both { pub fn inside() {} }
        fn both() {}
        const LIMIT: u8 = 1;
        fn test(number: u8) {
            both; //^ both
            both::inside; //^ both::inside
            match number {
                LIMIT => LIMIT, //^ LIMIT
                other => other, //^ a binding
            };
        }",
    );
}

#[test]
fn an_ambiguous_or_cyclic_name_is_unknown() {
    check(
        "
        mod unix { pub fn open() {} }
        mod windows { pub fn open() {} }
        #[cfg(unix)]
        use unix::open;
        #[cfg(windows)]
        use windows::open;
        mod left { pub use crate::right::*; pub use crate::right::round; }
        mod right { pub use crate::left::*; pub use crate::left::round; }
        mod missing;
        fn test() {
            open; //^ ?
            left::round; //^ ?
            left::absent; //^ ?
            missing::open; //^ ?
        }",
    );
}
