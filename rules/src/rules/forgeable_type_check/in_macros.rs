//! The same cast in the body of a `macro_rules!`, where crates write their downcasts once for several traits. Such a
//! body has no tree, so it is read as tokens.

use super::RULE;
use crate::Finding;
use crate::context::Context;
use unerase_analysis::{Item, ItemKind, Span, tokens};

/// The tokens of a macro, where `::` and `==` are two each.
struct Body<'p> {
    words: Vec<&'p str>,
    spans: Vec<Span>,
}

pub(super) fn check(cx: &Context<'_>) -> Vec<Finding> {
    let mut macros = cx.outside_tests(cx.mentioning(["TypeId"]));
    macros.retain(|item| item.kind() == ItemKind::MacroRules);
    cx.each_item(macros, |item| {
        let body = Body::of(item);
        (0..body.words.len()).filter_map(|at| body.finding_at(cx, at)).collect::<Vec<Finding>>()
    })
}

impl<'p> Body<'p> {
    fn of(item: Item<'p>) -> Body<'p> {
        let (text, span) = (item.node().file_text(), item.span());
        let all = tokens(text, span.range());
        let spans = all.iter().map(|token| Span::new(span.file, token.range())).collect();
        Body { words: all.iter().map(|token| &text[token.range()]).collect(), spans }
    }

    fn find(&self, from: usize, wanted: &[&str]) -> Option<usize> {
        let function = self.words[from..].split(|word| *word == "fn").next()?;
        function.windows(wanted.len()).position(|window| window == wanted).map(|offset| from + offset)
    }

    /// For `if self.method() == TypeId::of::<T>()` at `at`, with a cast `as *const T` further on in that function.
    fn finding_at(&self, cx: &Context<'_>, at: usize) -> Option<Finding> {
        let ["if", "self", ".", method, "(", ")", ..] = self.words[at..] else { return None };
        let block = self.find(at, &["{"])?;
        let id = self.find(at, &["TypeId", ":", ":", "of", ":", ":", "<"]).filter(|id| *id < block)?;
        self.find(at, &["=", "="]).filter(|equals| *equals < id)?;
        let target = self.words[id + 7];
        let cast = ["const", "mut"].into_iter().find_map(|kind| self.find(block, &["as", "*", kind, target]))?;
        let function = self.words[..at].iter().rposition(|word| *word == "fn")?;
        let declaration = overridable(cx, method).filter(|_| self.words[function - 1] != "unsafe")?;
        let message = format!("the cast to `{target}` trusts `{method}`, which safe code can override");
        let finding = Finding::new(&RULE, self.spans[cast].to(self.spans[cast + 3]), message)
            .label("undefined behaviour if an implementor names another type")
            .related(self.spans[at + 3], "the type is tested here")
            .related(declaration, "any implementor can write this method")
            .help("make `Any` a supertrait, and ask it for the type");
        Some(finding.fix(Err("it is in the definition of a macro".into())))
    }
}

/// The declaration of a method with a default body: in a plain public trait, or in a macro that writes only it.
fn overridable(cx: &Context<'_>, method: &str) -> Option<Span> {
    cx.program.mentioning([method]).into_iter().find_map(|item| {
        let body = Body::of(item);
        let at = body.words.windows(6).position(|window| window == ["fn", method, "(", "&", "self", ")"])?;
        let is_open = match item.kind() {
            ItemKind::MacroRules => !body.words.iter().any(|word| matches!(*word, "impl" | "trait" | "unsafe")),
            _ => item.container().is_some_and(|owner| is_open_trait(owner) && item.body().is_some()),
        };
        is_open.then(|| body.spans[at + 1])
    })
}

/// One with a supertrait of the program's own may be sealed.
fn is_open_trait(owner: Item<'_>) -> bool {
    let is_blanket = |block: &Item<'_>| matches!(block.ty(), unerase_analysis::Ty::Parameter(_));
    owner.kind() == ItemKind::Trait
        && !owner.node().has(unerase_analysis::SyntaxKind::UNSAFE_KW)
        && owner.signature().bounds.iter().all(|(_, bound)| !bound.def.is_own() || bound.def == owner.def())
        && !owner.implementations().iter().any(is_blanket)
}
