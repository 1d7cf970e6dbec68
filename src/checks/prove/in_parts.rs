//! Proves a step of a large method by many small questions, each about one place that the step changed.
//!
//! The later graph runs with a [guide](crate::symbolic::Guide), so most of its events come out as the very terms of the
//! earlier graph's. For each other event, the earlier graph must have one at the same position, with the same content, on
//! every input that gets there. An execution has one nth event and one ending, so the two then do the same.
//!
//! No bytecodes run here. A deoptimization is an ending with its frames, and it is also right if the earlier graph has passed
//! an *anchor* with those frames: a place where it has them as its frame state. The inputs that end so are done with, and all
//! that the run does afterwards is judged on the others. That is why everything is checked in the order in which it happens.
//! The later graph's own anchors are held against the earlier ones, so that the next step may rely on them in turn.

use super::context::{Context, conjuncts};
use super::reasoner::{Effort, Reasoner};
use super::refinement::agree;
use crate::ir::NodeId;
use crate::solver::Oracle;
use crate::symbolic::term::{Term, cone};
use crate::symbolic::{Behaviour, Claim, Event, Guide, Landmarks, Obstacle, PathFact, World};
use crate::verdict::Unproved;
use rustc_hash::{FxHashMap, FxHashSet};

/// Once the solver has been asked so often in vain whether two terms are equal, no more are aligned.
const MOST_FUTILE_QUERIES: usize = 40;
/// So many endings are tried for one that some input reaches.
const ENDINGS_TRIED: usize = 6;

pub(super) struct Parts<'a> {
    pub reasoner: Reasoner<'a>,
    before: &'a Behaviour,
    /// All that the earlier graph shows, by what it is: events, deoptimizations, checkpoints and anchors.
    shown: FxHashMap<Term, Vec<&'a Event>>,
    /// The paths and conditions of its claims and hazards.
    known: FxHashSet<(Term, Term)>,
    checked: Checked,
    futile_queries: usize,
    gap: Option<Gap>,
}

/// How many of each of the later run's lists.
#[derive(Default)]
struct Checked {
    events: usize,
    checkpoints: usize,
    anchors: usize,
    hazards: usize,
    claims: usize,
    obstacles: usize,
}

/// What could not be shown.
pub(super) enum Gap {
    /// It holds where the later graph may be wrong.
    Difference(Term),
    Stamp(NodeId, Term),
    Other(Unproved),
}

/// The items that have come since the last time.
fn news<'l, T>(list: &'l [T], checked: &mut usize) -> &'l [T] {
    &list[std::mem::replace(checked, list.len())..]
}

fn terms_of(event: &Event) -> impl Iterator<Item = Term> {
    event.seen.iter().copied().chain([event.when, event.index])
}

impl<'a> Parts<'a> {
    /// `well_typed` is what holds of the arguments.
    pub fn new(oracle: &'a Oracle, before: &'a Behaviour, well_typed: Term) -> Self {
        let claims = before
            .claims
            .iter()
            .chain(&before.parameters)
            .map(|claim| PathFact { when: claim.when, holds: claim.holds });
        let of_arguments = conjuncts(well_typed).into_iter().map(|holds| PathFact { when: true.into(), holds });
        let premises: Vec<_> =
            of_arguments.chain(before.declared.iter().chain(&before.is_safe).copied()).chain(claims).collect();
        let known = premises.iter().map(|fact| (fact.when, fact.holds)).collect();
        let all = || {
            before
                .events
                .iter()
                .chain(&before.deoptimizations)
                .chain(before.checkpoints.iter().map(|point| &point.frames))
                .chain(&before.anchors)
        };
        let mut shown: FxHashMap<_, Vec<_>> = FxHashMap::default();
        all().for_each(|event| shown.entry(kind_of(event)).or_default().push(event));
        let mut reasoner = Reasoner::new(oracle, premises);
        cone(&Vec::from_iter(before.landmarks.terms().chain(all().flat_map(terms_of))), &mut reasoner.excerpts.runs[0]);
        Parts { reasoner, before, shown, known, checked: Checked::default(), futile_queries: 0, gap: None }
    }

    /// Each input that is judged must be followed to an ending, or to a loop's bound.
    pub fn check_earlier(&mut self, world: &mut World) -> Result<(), Gap> {
        self.rule_out(world, &self.before.obstacles)?;
        self.rule_out(world, &[(self.before.is_lost, Obstacle::UnansweredDeoptimization)])
    }

    /// For the whole run of the later graph.
    pub fn check_later(&mut self, world: &mut World, after: &Behaviour) -> Result<(), Gap> {
        self.gap.take().map_or(Ok(()), Err)?;
        self.catch_up(world, after)?;
        self.rule_out(world, &[(after.is_lost, Obstacle::UnansweredDeoptimization)])?;
        for is_within_bound in conjuncts(!after.is_cut) {
            self.require(world, !is_within_bound, false.into(), &[]).map_err(Gap::Difference)?;
        }
        self.find_an_execution(world)
    }

    fn catch_up(&mut self, world: &mut World, after: &Behaviour) -> Result<(), Gap> {
        let checked = &mut self.checked;
        let (obstacles, hazards) =
            (news(&after.obstacles, &mut checked.obstacles), news(&after.is_safe, &mut checked.hazards));
        let (events, claims) = (news(&after.events, &mut checked.events), news(&after.claims, &mut checked.claims));
        let checkpoints = news(&after.checkpoints, &mut checked.checkpoints).iter().map(|point| &point.frames);
        let frames = checkpoints.chain(news(&after.anchors, &mut checked.anchors));
        self.rule_out(world, obstacles)?;
        events.iter().try_for_each(|event| self.find_match(world, event))?;
        frames.into_iter().try_for_each(|event| self.find_match(world, event))?;
        for PathFact { when, holds } in hazards {
            self.require(world, *when, *holds, &after.declared).map_err(Gap::Difference)?;
        }
        for Claim { node, when, holds, .. } in claims.iter().chain(&after.parameters) {
            self.require(world, *when, *holds, &after.declared).map_err(|broken| Gap::Stamp(*node, broken))?;
        }
        Ok(())
    }

    fn rule_out(&mut self, world: &mut World, obstacles: &[(Term, Obstacle)]) -> Result<(), Gap> {
        let mut met = obstacles.iter().filter(|(when, _)| !when.is_false());
        let reached = met.find(|(when, _)| !self.reasoner.implies(world, *when, false.into(), &[], Effort::Full));
        reached.map_or(Ok(()), |(_, obstacle)| Err(Gap::Other(Unproved::Blocked(obstacle.reason()))))
    }

    /// The goal must hold on the path, unless the earlier graph comes to a loop's bound. It fails with when it may not.
    fn require(&mut self, world: &mut World, path: Term, goal: Term, more: &[PathFact]) -> Result<(), Term> {
        let is_cut = self.before.is_cut;
        let mut implies = |goal| self.reasoner.implies(world, path, goal, more, Effort::Full);
        let holds = self.known.contains(&(path, goal))
            || !is_cut.is_false() && Context::of(path).value(is_cut) == Some(true)
            || implies(goal)
            || !is_cut.is_false() && implies(goal | is_cut)
            || !goal.is_false() && implies(false.into());
        if holds { Ok(()) } else { Err(path & !goal & !is_cut) }
    }

    fn find_match(&mut self, world: &mut World, event: &Event) -> Result<(), Gap> {
        let alike = self.shown.get(&kind_of(event)).map_or(&[][..], Vec::as_slice);
        let is_same = |other: &&Event| other.index == event.index && other.seen == event.seen;
        if alike.iter().any(|other| other.when == event.when && is_same(other)) {
            return Ok(());
        }
        let mut context = Context::of(event.when);
        let possible: Vec<&Event> =
            alike.iter().copied().filter(|other| context.value(other.when) != Some(false)).collect();
        let matches = |other: &Event| other.when & other.index.equals(event.index) & agree(other, event);
        // One that lies on the path, at the same position, is the likeliest by far.
        let on_path =
            possible.iter().rfind(|other| other.index == event.index && context.value(other.when) == Some(true));
        let (likeliest, any) =
            (on_path.map(|other| matches(other)), Term::any(possible.iter().map(|other| matches(other))));
        cone(&Vec::from_iter(terms_of(event)), &mut self.reasoner.excerpts.runs[1]);
        if likeliest
            .is_some_and(|goal| goal != any && self.reasoner.implies(world, event.when, goal, &[], Effort::Slight))
        {
            return Ok(());
        }
        self.require(world, event.when, any, &[]).map_err(Gap::Difference)
    }

    /// A proof must have compared something. The shortest paths make the smallest questions.
    fn find_an_execution(&mut self, world: &mut World) -> Result<(), Gap> {
        let endings = self.before.events.iter().chain(&self.before.deoptimizations).filter(|event| event.is_last);
        let mut endings: Vec<_> = endings.map(|event| event.when).collect();
        endings.sort_by_cached_key(|when| conjuncts(*when).len());
        self.reasoner.premises.retain(|fact| self.known.contains(&(fact.when, fact.holds)));
        let is_reached = endings.into_iter().take(ENDINGS_TRIED).any(|when| self.reasoner.is_taken(world, when));
        if is_reached { Ok(()) } else { Err(Gap::Other(Unproved::NothingEnds)) }
    }
}

/// Events of two kinds never agree. Calls whose target depends on the input are of one kind.
fn kind_of(event: &Event) -> Term {
    if event.is_last { event.seen[0] } else { Term::word(event.seen.len() as u64) }
}

impl<'d> Guide<'d> for Parts<'_> {
    fn landmarks(&self) -> &Landmarks {
        &self.before.landmarks
    }

    fn meet(&mut self, term: Term) {
        if !self.reasoner.excerpts.runs[1].contains(&term) {
            cone(&[term], &mut self.reasoner.excerpts.runs[1]);
        }
    }

    fn implies(&mut self, world: &mut World<'d>, path: Term, goal: Term) -> bool {
        let asked = self.reasoner.queries();
        let is_open = Context::of(path).value(goal) != Some(false);
        let holds = is_open
            && self.futile_queries < MOST_FUTILE_QUERIES
            && self.reasoner.implies(world, path, goal, &[], Effort::Slight);
        self.futile_queries += if holds { 0 } else { self.reasoner.queries() - asked };
        holds
    }

    fn deoptimizes(&mut self, world: &mut World<'d>, so_far: &Behaviour, ending: &Event, avoided: Option<PathFact>) {
        if self.gap.is_none() {
            self.gap = self.catch_up(world, so_far).and_then(|()| self.find_match(world, ending)).err();
            self.reasoner.premises.extend(avoided.filter(|_| self.gap.is_none()));
        }
    }

    fn has_given_up(&self) -> bool {
        self.gap.is_some()
    }
}
