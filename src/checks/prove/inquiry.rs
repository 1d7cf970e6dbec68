//! The questions about one step, at one depth of unrolling: to the solver first, and then to the interpreter.

use super::counterexample::{Choice, Request};
use super::in_parts::{Gap, Parts};
use super::refinement::Refinement;
use super::script::Cast;
use crate::corpus::model::Routine;
use crate::ir::{Graph, JavaType, NodeId};
use crate::judging::{SOLVER_INPUT_STEPS, StepReplay, StepReplayer};
use crate::reason::Reason;
use crate::solver::{Decision, Oracle, Series};
use crate::symbolic::term::{Precision, Term};
use crate::symbolic::{Behaviour, Event, Library, Obstacle, Unrolling, execute_with_guide};
use crate::verdict::{Counterexample, Unproved, Unreplayed};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Why a step is not shown to be right.
pub(super) enum Doubt {
    Refuted(Box<Counterexample>),
    Unproved(Unproved),
}

impl From<Unproved> for Doubt {
    fn from(unproved: Unproved) -> Doubt {
        Doubt::Unproved(unproved)
    }
}

impl Doubt {
    /// Whether the solver has a counterexample that the interpreter does not bear out.
    pub fn is_unconfirmed(&self) -> bool {
        matches!(self, Doubt::Unproved(Unproved::Difference(_) | Unproved::Stamp(..)))
    }
}

/// What the steps of one compilation share.
pub(super) struct Inquiry<'a, 'd> {
    pub oracle: &'a Oracle,
    pub library: Library<'d>,
    pub replayer: StepReplayer<'d>,
    pub args: Vec<Term>,
    pub types: Vec<JavaType>,
    pub is_bound: bool,
    pub series: Series,
    pub answers: FxHashMap<(Term, bool), Decision>,
    /// Why the latest difference that the solver found in this step was not borne out.
    pub unreplayed: Option<Unreplayed>,
}

/// The two ends of a step.
#[derive(Clone, Copy)]
pub(super) struct Ends<'d> {
    pub before: Routine<'d>,
    pub after: &'d Graph,
}

impl<'d> Inquiry<'_, 'd> {
    fn ask(&mut self, purpose: &str, formula: Term, finest: Precision) -> Decision {
        let key = (formula, finest == Precision::Exact);
        match (&mut self.series.transcript, self.answers.get(&key)) {
            (Some(transcript), _) => *transcript += &format!("\n; {purpose}\n"),
            (None, Some(known)) => return known.clone(),
            (None, None) if formula.is_false() => return Decision::Impossible,
            (None, None) if formula.is_true() => return Decision::Possible(Vec::new()),
            (None, None) => {}
        }
        let with_facts = self.library.world.with_facts(formula, self.oracle.most_terms());
        let outcome = self.oracle.decide(with_facts, &[], finest, &mut self.series);
        self.answers.insert(key, outcome.clone());
        outcome
    }

    fn is_possible(&mut self, purpose: &str, formula: Term) -> Result<bool, Doubt> {
        match self.ask(purpose, formula, Precision::Exact) {
            Decision::Impossible => Ok(false),
            Decision::Possible(_) => Ok(true),
            Decision::Undecided(reason) => Err(Unproved::Blocked(reason).into()),
        }
    }

    /// Whether the two plainly agree, with their deoptimizations taken as endings.
    pub fn agree_plainly(&mut self, step: &Refinement) -> bool {
        step.differs().is_some_and(|differs| {
            let purpose = "Do the graphs differ, or deoptimize to different frames?";
            matches!(self.ask(purpose, step.domain() & differs, Precision::Coarse), Decision::Impossible)
        })
    }

    pub fn check_behaviour(&mut self, ends: Ends<'d>, step: &Refinement) -> Result<(), Doubt> {
        let differs = step.domain() & step.differs().ok_or(Unproved::TooManyCalls)?;
        if !self.is_possible("Do the graphs differ?", differs)? {
            return Ok(());
        }
        let is_followed = !step.before.is_stuck() & !step.after.is_stuck();
        let mut doubt = self.confirm(ends, step, differs & is_followed, None);
        let crashes = step.domain() & step.crashes();
        if doubt.is_unconfirmed() && !crashes.is_false() && crashes != differs {
            // The first model may have been of a difference that only the unknown effects make.
            if let Ok(StepReplay::Confirmed(found)) =
                self.replay(ends, &step.before.events, crashes & is_followed & step.after.is_well_typed(), None)
            {
                doubt = Doubt::Refuted(found);
            }
        }
        if doubt.is_unconfirmed() {
            // What has no meaning here is the better explanation.
            self.check_obstacles(step)?;
        }
        Err(doubt)
    }

    /// The checkpoints of the later graph whose frames are not shown to be the earlier graph's.
    pub fn new_checkpoints(&mut self, step: &Refinement) -> BTreeSet<NodeId> {
        let new = step.new_checkpoints();
        let is_new = step.domain() & Term::any(new.iter().map(|(_, when)| *when));
        match self.ask("Does a call or safepoint have other frames?", is_new, Precision::Coarse) {
            Decision::Impossible => BTreeSet::new(),
            _ => new.into_iter().map(|(node, _)| node).collect(),
        }
    }

    /// A proof must have followed both graphs everywhere, and have compared something.
    pub fn check_coverage(&mut self, ends: Ends<'d>, step: &Refinement) -> Result<(), Doubt> {
        let outlasts = step.domain() & step.outlasts();
        let purpose = "Does a loop go on where the earlier graph has ended?";
        let may_hang = match self.is_possible(purpose, outlasts)? {
            true => Some(self.confirm(ends, step, outlasts, None)),
            false => None,
        };
        if let Some(Doubt::Refuted(found)) = may_hang {
            return Err(Doubt::Refuted(found));
        }
        self.check_obstacles(step)?;
        match may_hang {
            // A longer loop is no difference if it ends after all.
            None | Some(Doubt::Unproved(Unproved::Difference(Unreplayed::NothingWrong))) => self.unreplayed = None,
            Some(Doubt::Unproved(Unproved::Difference(why))) => return Err(Unproved::MayHang(why).into()),
            Some(other) => return Err(other),
        }
        if self.is_possible("Does any execution end in both graphs?", step.domain() & step.is_compared())? {
            return Ok(());
        }
        self.check_assumptions(step.given)?;
        Err(if step.is_cut().is_false() { Unproved::NothingEnds } else { Unproved::LongLoop }.into())
    }

    pub fn check_obstacles(&mut self, step: &Refinement) -> Result<(), Doubt> {
        self.rule_out(step, step.obstacles())
    }

    /// Only the obstacles in the two graphs themselves.
    pub fn check_nodes(&mut self, step: &Refinement) -> Result<(), Doubt> {
        self.rule_out(step, [&step.before.obstacles[..], &step.after.obstacles].concat())
    }

    fn rule_out(&mut self, step: &Refinement, all: Vec<(Term, Obstacle)>) -> Result<(), Doubt> {
        let mut obstacles: Vec<(Term, Obstacle)> = Vec::new();
        for (when, obstacle) in all {
            match obstacles.iter_mut().find(|(_, known)| *known == obstacle) {
                Some((known, _)) => *known = *known | when,
                None => obstacles.push((when, obstacle)),
            }
        }
        for (when, obstacle) in obstacles {
            let purpose = "Is something reached that has no symbolic meaning?";
            if !matches!(self.ask(purpose, step.domain() & when, Precision::Coarse), Decision::Impossible) {
                return Err(Unproved::Blocked(obstacle.reason()).into());
            }
        }
        Ok(())
    }

    pub fn check_assumptions(&mut self, given: Term) -> Result<(), Doubt> {
        match self.is_possible("Can the assumptions be met?", given)? {
            true => Ok(()),
            false => Err(Unproved::ImpossibleStamps.into()),
        }
    }

    pub fn check_stamps(&mut self, ends: Ends<'d>, step: &Refinement) -> Result<(), Doubt> {
        let claims = step.new_claims();
        let given = step.domain() & step.after.is_well_typed();
        let is_broken = given & Term::any(claims.iter().map(|(_, is_broken)| *is_broken));
        if !self.is_possible("Does a value break its stamp?", is_broken)? {
            return Ok(());
        }
        // The step that brought a wrong stamp has the blame for all that follows from it.
        let were_right = Term::all(step.before.claims.iter().map(|claim| claim.when.implies(claim.holds)));
        if !self.is_possible("Does it where no earlier stamp is broken?", is_broken & were_right)? {
            return Ok(());
        }
        let nodes: Vec<NodeId> = claims.iter().map(|(claim, _)| claim.node).collect();
        Err(match self.confirm(ends, step, is_broken & were_right, Some(&nodes)) {
            Doubt::Unproved(Unproved::Difference(why)) => {
                let mut open = claims.iter().filter(|(_, is_broken)| {
                    !matches!(
                        self.ask("Is it this stamp?", given & *is_broken, Precision::Coarse),
                        Decision::Impossible
                    )
                });
                Unproved::Stamp(open.next().map(|(claim, _)| (claim.node, claim.kind.clone())), why).into()
            }
            other => other,
        })
    }

    /// Proves the step [in parts](super::in_parts).
    pub fn check_in_parts(
        &mut self,
        ends: Ends<'d>,
        before: &Behaviour,
        method: &str,
        plan: &Unrolling,
        well_typed: Term,
    ) -> Result<(), Doubt> {
        let mut parts = Parts::new(self.oracle, before, well_typed);
        parts.reasoner.series.transcript = self.series.transcript.take();
        let found = parts.check_earlier(&mut self.library.world).and_then(|()| {
            let run =
                execute_with_guide(&mut self.library, method, ends.after.into(), &self.args, plan, Some(&mut parts));
            parts.check_later(
                &mut self.library.world,
                &run.map_err(|stop| Gap::Other(Unproved::Blocked(stop.reason())))?,
            )
        });
        self.series.transcript = parts.reasoner.series.transcript.take();
        let (formula, stamped) = match found {
            Ok(()) => return Ok(()),
            Err(Gap::Other(unproved)) => return Err(unproved.into()),
            Err(Gap::Difference(formula)) => (formula, None),
            Err(Gap::Stamp(node, formula)) => (formula, Some([node])),
        };
        let replayed = self.replay(
            ends,
            &before.events,
            parts.reasoner.with_premises(formula),
            stamped.as_ref().map(|nodes| &nodes[..]),
        );
        Err(if let Ok(StepReplay::Confirmed(found)) = replayed {
            Doubt::Refuted(found)
        } else {
            Unproved::LargePart.into()
        })
    }

    /// Replays a model of the formula: for a difference, or else for a wrong stamp on one of these nodes.
    fn confirm(&mut self, ends: Ends<'d>, step: &Refinement, formula: Term, stamped: Option<&[NodeId]>) -> Doubt {
        let why = match self.replay(ends, &step.before.events, formula & step.after.is_well_typed(), stamped) {
            Ok(StepReplay::Confirmed(found)) => return Doubt::Refuted(found),
            Ok(StepReplay::Agree) => Unreplayed::NothingWrong,
            Ok(StepReplay::Open(reason)) => Unreplayed::Open(reason),
            Err(None) => Unreplayed::NoInputCanBeBuilt,
            Err(Some(reason)) => {
                self.unreplayed = Some(Unreplayed::NoInput(reason.clone()));
                return Unproved::Blocked(reason).into();
            }
        };
        self.unreplayed = Some(why.clone());
        Unproved::Difference(why).into()
    }

    /// Fails if no input that can be built is found, and has the reason if the solver left that open.
    fn replay(
        &mut self,
        ends: Ends<'d>,
        events: &[Event],
        formula: Term,
        stamped: Option<&[NodeId]>,
    ) -> Result<StepReplay, Option<Reason>> {
        let cast = Cast::of(self.library.world.dump, self.replayer.origin, ends.before.graph, ends.after, events);
        for choice in Choice::all(&mut self.library.world) {
            let (world, most_terms) = (&mut self.library.world, self.oracle.most_terms());
            let request = Request::new(world, formula, &self.args, cast.probes(), choice, most_terms);
            self.series
                .transcript
                .iter_mut()
                .for_each(|text| *text += "\n; Is there such an input that can be built?\n");
            let values = match self.oracle.decide(request.formula, &request.probes, Precision::Exact, &mut self.series)
            {
                Decision::Possible(values) => values,
                Decision::Impossible => continue,
                Decision::Undecided(reason) => return Err(Some(reason)),
            };
            let mut builder = request.builder(&self.library.world, &values, &self.args, &self.types);
            let (script, mut case) = (cast.script(&mut builder), builder.case);
            if self.is_bound {
                case.args.clone_from(&self.library.world.case.args);
            }
            let replay = |replayer: &mut StepReplayer<'d>| match stamped {
                Some(nodes) => replayer.check_stamps(&case, ends.before, ends.after, nodes),
                None => replayer.compare_all(&case, ends.before, ends.after, SOLVER_INPUT_STEPS),
            };
            // The real callees come first, since a program can show what they do.
            let has_effects = !script.effects.is_empty();
            return Ok(match replay(&mut self.replayer) {
                real @ StepReplay::Confirmed(_) => real,
                StepReplay::Agree if !has_effects => StepReplay::Agree,
                real => match replay(&mut self.replayer.scripted(script)) {
                    StepReplay::Open(_) => real,
                    // Both runs have only ended at the call that stopped the real ones.
                    StepReplay::Agree if !has_effects => real,
                    scripted => scripted,
                },
            });
        }
        Err(None)
    }
}
