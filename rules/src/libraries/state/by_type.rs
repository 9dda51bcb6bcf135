//! A described store whose keys are types.

use super::access::Need;
use super::doubts::{Doubt, Doubts};
use super::registry::{Registry, Typed};
use super::routes::{Reach, Routes};
use super::uses::Uses;
use super::wrappers::{core, is_concrete, key_of};
use super::{Source, order, remedy};
use crate::context::Context;
use crate::patterns::fate::Fate;
use crate::rules::unknown_key;
use crate::stores::model::{Read, Store, Write};
use crate::{Finding, Level, Related};
use rustc_hash::{FxHashMap, FxHashSet};
use unerase_analysis::{Def, Program, Span, Ty};

pub(super) fn fill<'p>(cx: &Context<'p>, store: &mut Store<'p>, source: Source<'_>, uses: &Uses<'p>) {
    let program = cx.program;
    let writes: Vec<Typed<'_, 'p>> = uses.writes.iter().map(Typed::of).collect();
    let reads: Vec<Typed<'_, 'p>> = uses.reads.iter().map(Typed::of).filter(|read| is_concrete(read.ty())).collect();
    let registry = Registry::new(&writes);
    let mut judge =
        Judge { doubts: Doubts::new(cx, source, uses, &registry), routes: Routes::new(program), reads: &reads };
    let read_types: FxHashSet<&Ty> = reads.iter().map(Typed::ty).collect();
    let (mut keys, mut all_remarks) = (FxHashMap::default(), FxHashMap::default());
    for read in &reads {
        let access = read.access;
        let (in_responses, kin): (Vec<_>, Vec<_>) =
            registry.of_key(read).into_iter().partition(|write| write.access.misses_request(access));
        // A write that is known in part takes the key of the read that it fits.
        keys.extend(kin.iter().filter(|it| !is_concrete(it.known)).map(|it| (it.access.span, key_of(read.ty()))));
        let mut verdict = judge.verdict(read, &kin);
        if let Some((verdict, write)) = verdict.as_mut().zip(in_responses.iter().find(|write| write.may_be(read.ty())))
        {
            verdict.remarks.elsewhere.get_or_insert((write.access.span, Obstacle::Response));
        }
        let (when_missing, when_mistyped) = verdict.as_ref().map_or((Fate::Expected, Fate::Expected), |it| it.fates);
        let right = kin.iter().filter(|write| verdict.is_some() && write.may_be(read.ty()));
        store.out_of_reach.extend(right.chain(&in_responses).map(|write| (access.span, write.access.span)));
        let unread = kin.iter().filter(|it| !read_types.contains(it.ty())).map(|write| write.access.clone());
        let is_proven = !read.is_guessed() && kin.iter().all(|write| is_concrete(write.known));
        store.reads.push(Read {
            key: key_of(read.ty()),
            key_span: access.span,
            ty: Some(read.ty().clone()),
            span: access.span,
            item: access.item,
            when_missing,
            when_mistyped,
            consequences: match &access.need {
                Need::Refuses(failure) => failure.clone().zip(failure.clone()),
                _ => None,
            },
            unchecked_at: Vec::new(),
            remedy: (is_proven && verdict.is_some()).then(|| remedy::of(access, unread.collect())),
        });
        all_remarks.extend(verdict.map(|verdict| (access.span, verdict.remarks)));
    }
    for write in &writes {
        let (ty, span) = (write.ty().clone(), write.access.span);
        let key = keys.get(&span).cloned().unwrap_or_else(|| key_of(&ty));
        store.writes.push(Write { key, key_span: span, ty, span, item: write.access.item });
    }
    store.weighs_gaps_itself = true;
    store.review = Some(Box::new(move |read, finding| match all_remarks.get(&read.span) {
        Some(remarks) => remarks.add_to(finding, program, read),
        None => finding,
    }));
}

struct Judge<'a, 'p> {
    doubts: Doubts<'a, 'p>,
    routes: Routes<'p>,
    reads: &'a [Typed<'a, 'p>],
}

/// For a read that no write serves.
struct Verdict<'p> {
    /// If no write has its key, and if one has it in other wrappers. `Expected` where nothing is to be said.
    fates: (Fate<'p>, Fate<'p>),
    remarks: Remarks,
}

/// What the finding for one read must say besides.
#[derive(Default)]
struct Remarks {
    is_unproven: bool,
    /// No handler can take what is registered, as with actix-web's `app_data(value)` without a `Data`.
    must_be_rewrapped: bool,
    doubt: Option<Related>,
    /// A write of the right type that does not reach it.
    elsewhere: Option<(Span, Obstacle)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Obstacle {
    Routes,
    Order,
    Response,
}

impl<'p> Judge<'_, 'p> {
    fn verdict(&mut self, read: &Typed<'_, 'p>, kin: &[&Typed<'_, 'p>]) -> Option<Verdict<'p>> {
        let (mut fate, mut remarks) = (read.access.fate(), Remarks::default());
        let is_optional = fate == Fate::Expected;
        if is_optional {
            fate = self.never_finds(read, kin).then_some(Fate::Handled)?;
        }
        for write in kin.iter().filter(|write| write.may_be(read.ty())) {
            let (obstacle, is_unproven) = match self.routes.reach(write.access, read.access) {
                Reach::Possible if order::comes_after(write.access, read.access) => (Obstacle::Order, true),
                Reach::Possible => return None,
                reach => (Obstacle::Routes, reach == Reach::Unlikely),
            };
            remarks.elsewhere.get_or_insert((write.access.span, obstacle));
            remarks.is_unproven |= is_unproven;
        }
        let doubts = self.doubts.about(read, kin);
        let is_unknown = doubts.iter().all(|doubt| matches!(doubt, Doubt::Slight(_)));
        remarks.doubt = doubts.into_iter().find_map(|doubt| match doubt {
            Doubt::Slight(why) | Doubt::Real(why) => Some(why),
            Doubt::Dependency => None,
        });
        let rests_on_a_guess = kin.iter().any(|write| write.is_guessed() && !write.known.differs_from(read.ty()));
        remarks.is_unproven |= is_optional || rests_on_a_guess || remarks.doubt.is_some();
        let is_extractor = |ty: &Ty| ty.is("actix_web", "Data") || ty.is("actix_web", "ThinData");
        remarks.must_be_rewrapped = matches!(read.access.need, Need::Refuses(_))
            && is_extractor(read.ty())
            && !kin.iter().all(|write| is_extractor(write.ty()));
        let fates = (if is_unknown { fate } else { Fate::Expected }, fate);
        (is_unknown || !is_optional).then_some(Verdict { fates, remarks })
    }

    /// Whether an optional read asks for the project's own type in wrappers that no write has, and tries no other.
    fn never_finds(&self, read: &Typed<'_, 'p>, kin: &[&Typed<'_, 'p>]) -> bool {
        let is_served = |ty: &Ty| kin.iter().any(|write| write.may_be(ty));
        let mut beside =
            self.reads.iter().filter(|it| it.access.item == read.access.item && core(it.ty()) == core(read.ty()));
        !kin.is_empty()
            && read.access.hopes_for_a_value()
            && core(read.ty()).defs().iter().any(Def::is_own)
            && !is_served(read.ty())
            && !beside.any(|other| is_served(other.ty()))
    }
}

impl Remarks {
    fn add_to(&self, mut finding: Finding, program: &Program, read: &Read<'_>) -> Finding {
        let ty = read.ty.as_ref().unwrap_or(&Ty::Unknown);
        if finding.rule == &unknown_key::RULE {
            let definition = core(ty).defs().iter().find_map(|def| program.item_of(def).filter(|it| it.is_own()));
            let name = definition.and_then(|item| item.node().name_node()).filter(|_| self.elsewhere.is_none());
            finding.related =
                name.map(|name| Related { span: name.span(), message: "defined here".into() }).into_iter().collect();
            finding = finding.level(Level::Error).help(format!("register a `{ty}` before this runs"));
            finding.message += match self.elsewhere {
                Some((_, Obstacle::Routes)) => " for this route",
                Some((_, Obstacle::Order)) => " before this runs",
                Some((_, Obstacle::Response)) => " for requests",
                None => "",
            };
        } else if self.must_be_rewrapped {
            finding = finding.help(format!("register it as `{ty}`"));
        }
        if let Some((span, obstacle)) = self.elsewhere {
            let but = match obstacle {
                Obstacle::Routes => "only for other routes",
                Obstacle::Order => "too late",
                Obstacle::Response => "only for the response",
            };
            finding = finding.related(span, format!("`{ty}` is registered here, but {but}"));
        }
        if let Some(doubt) = &self.doubt {
            finding = finding.related(doubt.span, format!("other writes may be unseen: {}", doubt.message));
        }
        if self.is_unproven { finding.level(Level::Warning) } else { finding }
    }
}
