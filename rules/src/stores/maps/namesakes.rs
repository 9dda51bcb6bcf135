//! Code that has the name of a store's function or field and was not resolved: whether it can be a use of it.

use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Def, Item, ItemKind, Local, Node, Program, Ty};

/// How many locals and calls a value of unknown type is followed back through.
const DEPTH: u32 = 8;

/// Whether `node`, which has the name of `item`, may be a use of it.
pub(super) fn may_be(item: Item<'_>, node: Node<'_>) -> bool {
    let has_owner = || node.expression().is_none_or(|receiver| Search::new(item).may_give(receiver, DEPTH));
    node.def().is_none()
        && match node.kind() {
            METHOD_CALL_EXPR => {
                let parameters = || item.signature().parameters.iter().skip(1);
                item.kind() == ItemKind::Function
                    && item.signature().has_self
                    && node.arguments().count() == parameters().count()
                    && !node.arguments().zip(parameters()).any(|(given, taken)| cannot_pass(given.ty(), taken))
                    && has_owner()
            }
            FIELD_EXPR => {
                let is_of_tuple = node.expression().is_some_and(|it| matches!(it.ty().without_refs(), Ty::Tuple(_)));
                item.kind() == ItemKind::Field && node.ty().is_unknown() && !is_of_tuple && has_owner()
            }
            PATH_EXPR => item.kind() != ItemKind::Field || node.enclosing_unknown_macro().is_some(),
            _ => true,
        }
}

/// No coercion makes a text of a number.
fn cannot_pass(given: &Ty, taken: &Ty) -> bool {
    let given = given.without_refs();
    taken.is_text() && !given.is_text() && matches!(given, Ty::Primitive(_) | Ty::Integer | Ty::Float | Ty::Tuple(_))
}

/// Whether a `macro_rules!` that holds the name of `item` may expand to a use of it.
pub(super) fn may_expand_to(rules: Item<'_>, item: Item<'_>) -> bool {
    let words: Vec<&str> = rules.macro_rules().into_iter().flat_map(|rule| rule.body).collect();
    let def = item.def();
    let before = |at: usize| at.checked_sub(1).map_or("", |earlier| words[earlier]);
    // The `0` of `$pair.0.len()` is part of one token with the dot after it.
    let is_name = |word: &str| word.split('.').any(|part| part == def.name());
    let mut places = (0..words.len()).filter(|at| is_name(words[*at]) && before(*at) != "$");
    let is_member = item.kind() == ItemKind::Field || item.signature().has_self;
    if words.is_empty() || !is_member {
        return words.is_empty() || places.any(|at| before(at) != ".");
    }
    let mut search = Search::new(item);
    let is_mentioned = places.next().is_some() || item.node().kind() == TUPLE_FIELD;
    is_mentioned && (search.is_named_in(rules, &words) || search.is_given_to(rules))
}

/// Looks for a value of the type that a method or field belongs to.
struct Search<'p> {
    program: &'p Program,
    /// `None` for a method of a trait, which a value of any type may have.
    owner: Option<Def>,
    seen: FxHashSet<Def>,
    followed: FxHashSet<Local<'p>>,
}

impl<'p> Search<'p> {
    fn new(member: Item<'p>) -> Search<'p> {
        let owner = member.parent().filter(|_| !member.belongs_to_trait());
        let owner = owner.and_then(|owner| owner.ty().def().cloned());
        Search { program: member.program(), owner, seen: FxHashSet::default(), followed: FxHashSet::default() }
    }

    /// Whether a value of this type is the owner, or may hold or lead to one.
    fn may_hold(&mut self, ty: &Ty) -> bool {
        ty.any(&mut |part| match part {
            Ty::Unknown | Ty::Associated(_) | Ty::Parameter(_) => true,
            Ty::Dyn(bounds) | Ty::Opaque(bounds) => bounds.iter().any(|bound| bound.def.is_own()),
            Ty::Named(def, _) if def.is_own() => self.leads_to_owner(def),
            _ => false,
        })
    }

    fn leads_to_owner(&mut self, def: &Def) -> bool {
        let Some(item) = self.program.item_of(def).filter(|_| self.owner.as_ref().is_some_and(|it| it != def)) else {
            return true;
        };
        let members = item.descendants().chain(item.impls().flat_map(Item::children));
        let mut given =
            members.filter(|it| matches!(it.kind(), ItemKind::Field | ItemKind::Function | ItemKind::Alias));
        self.seen.insert(def.clone()) && given.any(|member| self.may_hold(member.ty()))
    }

    /// Whether the value of `node` may hold the owner. A dependency can only hand back what it was given.
    fn may_give(&mut self, node: Node<'p>, depth: u32) -> bool {
        if !node.ty().any(&mut Ty::is_unknown) {
            return self.may_hold(node.ty());
        }
        let Some(depth) = depth.checked_sub(1) else { return true };
        if let Some(local) = node.local() {
            return self.followed.insert(local) && self.may_fill(local, depth);
        }
        let owner = self.program.owner(node);
        let is_foreign = |path: Node<'p>| path.def().is_some_and(|def| !def.is_own() && !def.origin().is_empty());
        let is_plain = match node.kind() {
            PATH_EXPR => is_foreign(node),
            METHOD_CALL_EXPR | FIELD_EXPR => node.def().is_none_or(|def| !def.is_own()),
            kind => {
                matches!(kind, CALL_EXPR | TRY_EXPR | AWAIT_EXPR | REF_EXPR | PAREN_EXPR | PREFIX_EXPR | INDEX_EXPR)
            }
        };
        !is_plain
            || node.descendants_of(PATH_TYPE).any(|written| self.may_hold(&owner.lower(written)))
            || node.expressions().chain(node.arguments()).any(|part| self.may_give(part, depth))
    }

    /// Whether the owner may be in a local from the start, or be put in by a call that takes both.
    fn may_fill(&mut self, local: Local<'p>, depth: u32) -> bool {
        let is_annotated = local.statement().is_some_and(|statement| statement.written_type().is_some());
        is_annotated
            || local.initializer().is_none_or(|value| self.may_give(value, depth))
            || local.uses().any(|used| {
                let borrowed = used.parent().filter(|parent| parent.kind() == REF_EXPR).unwrap_or(used);
                match (borrowed.passed_to(), borrowed.parent().map(Node::kind)) {
                    (Some((call, _)), _) => {
                        call.def().is_some_and(Def::is_own) || call.inputs().any(|input| self.may_give(input, depth))
                    }
                    (None, kind) => !matches!(kind, Some(FIELD_EXPR | INDEX_EXPR | TOKEN_TREE)),
                }
            })
    }

    /// Whether the macro's own words may lead to the owner: through an item, another macro, or a local around it.
    fn is_named_in(&mut self, rules: Item<'p>, words: &[&'p str]) -> bool {
        let program = self.program;
        let mut locals = rules.parent().and_then(Item::body).into_iter().flat_map(Node::body_locals);
        let names = words.windows(2).filter(|pair| !matches!(pair[0], "$" | ".")).map(|pair| pair[1]);
        let names: FxHashSet<&str> = names.chain(words.first().copied()).collect();
        locals.any(|local| names.contains(local.name()) && self.may_hold(local.ty()))
            || program.mentioning(&names).into_iter().filter(|item| names.contains(item.name())).any(|item| match item
                .kind()
            {
                ItemKind::MacroRules | ItemKind::Trait => item != rules,
                ItemKind::Module | ItemKind::Import | ItemKind::MacroCall | ItemKind::Field => false,
                _ => item.container().is_none() && self.may_hold(item.ty()),
            })
    }

    /// Whether some call of the macro may pass it the owner, or cannot be read.
    fn is_given_to(&mut self, rules: Item<'p>) -> bool {
        let users = self.program.mentioning([rules.name()]).into_iter();
        users.filter(|user| *user != rules && user.kind() != ItemKind::Import).any(|user| {
            let Some(body) = user.body().filter(|_| user.kind() != ItemKind::MacroCall) else { return true };
            body.descendants().any(|node| match node.kind() {
                IDENT => node.text() == rules.name(),
                MACRO_EXPR if node.name() == rules.name() => {
                    node.descendants_of(IDENT).next().is_some() || node.arguments().any(|it| self.may_give(it, DEPTH))
                }
                _ => false,
            })
        })
    }
}
