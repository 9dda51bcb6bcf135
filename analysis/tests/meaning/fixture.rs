//! Programs with the expected answers in their comments.
//!
//! `//^ answer` is about the outermost expression that ends before it. A fixture starts in `src/lib.rs`, and `//- path`
//! starts another file. The package depends on `unseen`, a crate about which nothing is known.

use unerase_analysis::{
    Dependency, FileId, Node, Package, Program, ProgramInput, SourceFile, Span, Target, TargetKind, is_expression,
};

const MARK: &str = "//^";

/// Fails with every mark whose expression gets another answer.
#[track_caller]
pub fn check(fixture: &str, answer: impl for<'p> Fn(&'p Program, Node<'p>) -> String) {
    let program = program(fixture);
    assert_eq!(program.problems(), []);
    assert!(fixture.contains(MARK), "the fixture has no mark");
    let mut wrong = Vec::new();
    for (file, SourceFile { text, .. }) in (0..).map(FileId).zip(program.files()) {
        for (mark, _) in text.match_indices(MARK) {
            let expected = text[mark + MARK.len()..].lines().next().unwrap_or_default().trim();
            let node = expression_ending_at(&program, file, text[..mark].trim_end_matches([' ', ';', ',']).len());
            let found = answer(&program, node);
            if found != expected {
                let line = text[..mark].lines().count();
                wrong.push(format!("line {line}: `{}` is `{found}`, not `{expected}`", node.text()));
            }
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

fn expression_ending_at(program: &Program, file: FileId, end: usize) -> Node<'_> {
    let body = program.item_at(Span::new(file, end - 1..end)).body().expect("a mark is in a body");
    let mut expressions = body.descendants().filter(|node| is_expression(node.kind()));
    expressions.find(|node| node.span().range().end == end).expect("a mark follows an expression")
}

fn program(fixture: &str) -> Program {
    let root = std::path::absolute("/app").unwrap();
    let file = |part: &str| {
        let (path, text) = part.split_once('\n').unwrap();
        SourceFile { path: root.join(path), text: text.into() }
    };
    let files = format!("src/lib.rs\n{fixture}").split("//- ").map(file).collect();
    let package = Package {
        name: "app".into(),
        dependencies: vec![Dependency { name: "unseen".into(), package: "unseen".into(), ..Dependency::default() }],
        targets: vec![Target { name: "app".into(), kind: TargetKind::Library, root: root.join("src/lib.rs") }],
        root,
        ..Package::default()
    };
    Program::new(ProgramInput { files, packages: vec![package] }, &[])
}
