use super::{Agreement, compare, compare_folder};
use crate::setup::repository;

#[test]
fn the_sources_of_the_repository_agree() {
    let folders =
        "analysis editors/fixture project rules server src tests/cases tests/cli tests/demo/src tests/server xtask";
    for folder in folders.split(' ') {
        compare_folder(&repository().join(folder)).unwrap();
    }
}

#[test]
fn awkward_literals_agree() {
    let literals = r####"
        0 1. 1.0 1.e3 1.0e3 1e3 1E-3 1e+_3 1_.0_1f32 1f64 1_u8 1..2 1...2 1..=2 1._a 1.é 1.max(2) 1.0.1 1e3.0 1.0. 0_
        0x1e+3 0xffu8 0x1.f 0b1_0 0o7i8 0e0 00.5 1em 1px x.0 x.0.1 x.0.1.2 x.0. x..0.5 x.0.a x.0.1e3 x.1e3
        'a' 'é' '🦀' '\'' '"' '\\' '\n' '\x7f' '\u{1F980}' 'a 'é '_ 'static 'r#fn 'a'b '_' b'a' b'\'' b'\\' b'a'b
        "" "\"" "\\" "//" "/*" "a"b "a"_b "a"é "a"1 b"\xff" c"é" r"\" r#"""# r##""#"## br"a" br#"a"#b cr"a" cr#"""#
        r#fn r#é _ _a __ é aé a·b ℘ br cr b c r Self self union gen try dyn async macro_rules
        /**/ /***/ /*/*/**/*/*/ /*"*/ /*!*/ <<= >>= ..= ::: -> => &&& ||| #! $a ~ @ ? ##
    "####;
    let spaced = ["1.\u{2028}", "1.\u{85}a", "a\u{200e}b", "' '", "\"\\\n\"", "// '\n", "//\r \n", "a\u{b}\u{c}b"];
    for literal in literals.split_whitespace().chain(spaced) {
        assert_eq!(compare(&format!("m! {{ {literal} }}")).err(), None, "{literal}");
    }
}

#[test]
fn broken_tokens_agree() {
    let broken = r###"" "\ r" r#" r##""# r#1 r# r## b" b' ' '' ''' 'ab' '1 '1a '\ '\u{ 0x 0b2 0b1.5 0x1.5 0b1e3 1e 1e+ /* /*/ \ ` § 🦀 a🦀b"###;
    let differences: Vec<_> = broken.split(' ').filter_map(|text| compare(&format!("{text} a\nb")).err()).collect();
    assert_eq!(differences, []);
}

#[test]
fn awkward_code_agrees() {
    let sources = [
        "",
        "// only a comment",
        "#!/bin/sh\nfn main() {}",
        "#![allow(unused)]\n#! [no_std]",
        "#!/usr/bin/env cargo\n\n---cargo\na = '\"'\n---\nfn main() {}",
        "fn f() { x.0.1; x.0.1.2.a(); x.0. a; x.0 .1; 1..2.0; x.0.1.await; }",
        "fn f<const N: usize>(a: [u8; { struct A; 1 }]) -> B<{ N }> where for<'a> &'a u8: Copy { a < b && c > d }",
        "fn f() { union U { a: u8 } let union = 1; if a { #[cfg(b)] const unsafe fn g() {} } *const_(); }",
        "fn f() { thread_local!(static A: u8 = 1); macro_rules! m { () => {} } let a: *const u8 = &raw const b; }",
        "fn f() { let a: fn(u8) -> u8 = const { |b| b }; extern \"C\" { fn g(); } impl A for B {} static || 1; }",
        "fn f() { const _: () = (); a as *const _; } fn g() { crate::a::lazy_static! { static ref A: u8 = 1; } }",
        "fn f() { let async = try!(dyn); } type A = Box<dyn B + 'static>;",
        "unsafe extern \"C\" { safe fn f(a: u8, ...); } fn g() -> impl Sized + use<> { if let A = b && c {} }",
    ];
    for source in sources {
        assert_eq!(compare(source), Ok(Agreement::Whole), "{source}");
    }
}

#[test]
fn a_file_that_is_parsed_in_sections_agrees() {
    let item =
        format!("#[a({})] struct A {{}} const B: C = if d {{ C {{}} }} else {{ e }}; m! {{}}\n", "a ".repeat(999));
    assert_eq!(compare(&item.repeat(200)), Ok(Agreement::Whole));
}
