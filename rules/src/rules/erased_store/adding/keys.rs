//! Moves the uses of one key, and finds or declares the `Key` for them.

use super::Adding;
use super::agreement::Agreed;
use super::moves::Move;
use super::template::Template;
use super::uses::{Name, Use};
use crate::fixing::FixBuilder;
use crate::patterns::formatting::is_formatted;
use crate::rules::erased_store::constants::{Constant, name_of_constant};
use crate::rules::erased_store::draft::{Code, code};
use crate::rules::erased_store::homes::{Need, crate_of, is_optional_in};
use crate::rules::erased_store::rewrite::Outcome;
use crate::stores::maps::keys::key_core;
use crate::stores::model::Key;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemKind, Node, TargetKind, Ty};

pub(super) type Moves<'a, 'p> = Vec<Move<'a, 'p>>;

pub(super) fn places<'p>(moves: &[Move<'_, 'p>]) -> Vec<(Node<'p>, Item<'p>)> {
    moves.iter().map(|planned| (planned.used.key, planned.used.user)).collect()
}

impl<'a, 'p> Adding<'a, 'p> {
    pub(super) fn move_key(&mut self, key: &Agreed<'a, 'p>) -> Outcome {
        let mut moves = Vec::new();
        for &used in key.uses.iter().filter(|used| !used.is_typed) {
            match self.plan(used) {
                Ok(planned) => moves.push(planned),
                Err(reason) => self.form.staying.add(used, reason),
            }
        }
        if !matches!(key.name, Name::Fixed(_)) {
            self.keep_whole_variables(&mut moves);
        }
        match key.name {
            Name::Fixed(name) => self.move_to_constant(key, name, moves),
            Name::Family(_) => self.move_to_family(key, moves),
            _ => self.move_to_type(moves),
        }
    }

    fn move_to_constant(&mut self, key: &Agreed<'a, 'p>, name: &'a Key, moves: Moves<'a, 'p>) -> Outcome {
        let typed = key.uses.iter().filter(|used| used.is_typed && used.core.kind() == PATH_EXPR);
        let mut known: Vec<Item<'p>> = typed.filter_map(|used| self.program.item_of(used.core.def()?)).collect();
        known.retain(|constant| constant.ty().argument(0) == key.ty);
        known.dedup();
        let mut rest = Vec::new();
        for planned in moves {
            let user = planned.used.user;
            let serves = |constant: &&Item<'p>| {
                (constant.kind() == ItemKind::Static || !planned.keeps_key)
                    && !is_optional_in(user, **constant)
                    && name_of_constant(&mut FixBuilder::new(self.program), **constant, user).is_ok()
            };
            match known.iter().find(serves) {
                Some(constant) => {
                    let path = name_of_constant(&mut self.fix, *constant, user)?;
                    self.make_move(planned, path.into())?;
                }
                None => rest.push(planned),
            }
        }
        for moves in self.by_home(key.ty, rest) {
            let is_static = moves.iter().any(|planned| planned.keeps_key);
            let constant =
                Constant { key: name, ty: key.ty.clone(), uses: places(&moves), is_static, follows_name: true };
            let paths = self.constant(&constant, self.form.module)?;
            moves.into_iter().zip(paths).try_for_each(|(planned, path)| self.make_move(planned, path))?;
        }
        Ok(())
    }

    fn move_to_type(&mut self, moves: Moves<'a, 'p>) -> Outcome {
        for planned in moves {
            let used = planned.used;
            let ty = used.source.call().and_then(|call| call.callee.generic_arguments().next());
            match ty.filter(|_| self.is_worth_moving(used) && self.form.module.offers("of_type")) {
                Some(ty) => {
                    let key = self.form.module.key(&mut self.fix, used.user)?;
                    self.make_computed_move(planned, code![key, "::<", ty, ">::of_type()"])?;
                }
                None => self.form.staying.add(used, "no key can be named after its type"),
            }
        }
        Ok(())
    }

    /// `key` takes the place of the expression that made the name. A variable that held the name holds the key then.
    pub(super) fn make_computed_move(&mut self, planned: Move<'a, 'p>, key: Code) -> Outcome {
        let core = planned.used.core;
        let parts = Template::of(self.program, planned.used.source).into_iter().flat_map(|template| template.arguments);
        self.kept_locals.extend(parts.filter_map(|part| part.local));
        let Some(value) = core.local().and_then(|local| local.value()) else { return self.make_move(planned, key) };
        if self.form.retyped.insert(value) {
            self.draft.replace(value.span(), key);
        }
        self.make_move(planned, core.into())
    }

    /// A variable can hold a key only if each of its uses moves, or just prints it.
    fn keep_whole_variables(&mut self, moves: &mut Moves<'a, 'p>) {
        let cores: Vec<Node<'p>> = moves.iter().map(|planned| planned.used.core).collect();
        let can_move = |used: &Use<'a, 'p>| match used.core.local() {
            None => used.core == used.source,
            Some(local) => {
                local.value().is_some_and(|value| key_core(value) == used.source)
                    && local.statement().is_some_and(|statement| statement.written_type().is_none())
                    && local.uses().all(|it| cores.contains(&it) || it.kind() == LITERAL || is_formatted(it))
            }
        };
        self.retain(moves, |planned| can_move(planned.used), "the variable that holds it has other uses");
    }

    pub(super) fn retain(&mut self, moves: &mut Moves<'a, 'p>, test: impl Fn(&Move<'a, 'p>) -> bool, reason: &str) {
        moves.extract_if(.., |planned| !test(planned)).for_each(|planned| self.form.staying.add(planned.used, reason));
    }

    /// A key that only tests use is theirs to keep.
    pub(super) fn is_worth_moving(&self, used: &Use<'a, 'p>) -> bool {
        self.form.scope.moves_tests() || !used.user.is_test()
    }

    /// Splits the moves into those that can share a declaration. A key lives in the crate that uses it, and other
    /// crates of the workspace take it from there. An example or a test gets no key made public for it.
    pub(super) fn by_home(&mut self, ty: &Ty, mut moves: Moves<'a, 'p>) -> Vec<Moves<'a, 'p>> {
        let is_product = |planned: &mut Move<'a, 'p>| {
            planned.used.user.crates().all(|krate| matches!(krate.kind, TargetKind::Library | TargetKind::Binary))
        };
        let mut parts = vec![moves.extract_if(.., is_product).collect::<Moves<'a, 'p>>()];
        if parts[0].is_empty() || !self.is_shared_by_users(ty, &parts[0]) {
            moves.append(&mut parts.remove(0));
        }
        while let Some(krate) = moves.first().map(|planned| crate_of(planned.used.user)) {
            parts.push(moves.extract_if(.., |planned| crate_of(planned.used.user) == krate).collect());
        }
        for part in &mut parts {
            if self.home_of(Need::of(ty, &places(part))).is_err() {
                self.retain(part, |planned| !planned.used.user.is_test(), "");
            }
            let is_worth = part.iter().any(|planned| planned.checks_a_type() && self.is_worth_moving(planned.used));
            self.retain(part, |_| is_worth, "no use that moves gives it a type");
            if let Some(Err(obstacle)) = (!part.is_empty()).then(|| self.home_of(Need::of(ty, &places(part)))) {
                self.retain(part, |_| false, &obstacle.reason);
            }
        }
        parts.retain(|part| !part.is_empty());
        parts
    }

    fn is_shared_by_users(&self, ty: &Ty, moves: &[Move<'a, 'p>]) -> bool {
        let is_user = |place: Item<'p>| {
            moves.iter().any(|it| crate_of(it.used.user) == crate_of(place) && !it.used.user.is_test())
        };
        self.home_of(Need::of(ty, &places(moves))).is_ok_and(|home| is_user(home.place))
    }
}
