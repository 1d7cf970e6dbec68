//! The questions about one step, at one depth of unrolling: to the solver first, and then to the interpreter.

use super::counterexample::Request;
use super::refinement::Refinement;
use super::solver::{Oracle, Outcome, Series};
use super::symbolic::{Library, Routine};
use super::term::{Precision, Term};
use crate::check::{Disagreement, TRIAL_STEPS, Trial, TrialResult};
use crate::ir::{Graph, NodeId};
use rustc_hash::FxHashMap;

/// Short arrays make a counterexample easy to read, so they are tried first.
const ARRAY_LENGTHS: [u32; 2] = [8, 4096];

/// Why a step is not shown to be right.
pub(super) enum Doubt {
    Refuted(Box<Disagreement>),
    /// The solver has a counterexample that the interpreter does not bear out.
    Unconfirmed(String),
    /// No execution ends within the depth.
    TooShallow,
    Other(String),
}

/// What the steps of one compilation share.
pub(super) struct Inquiry<'a, 'd> {
    pub oracle: &'a Oracle,
    pub library: Library<'d>,
    pub trial: Trial<'d>,
    pub args: Vec<Term>,
    pub is_bound: bool,
    pub series: Series,
    pub answers: FxHashMap<(Term, bool), Outcome>,
    /// Why the latest difference that the solver found in this step was not borne out.
    pub unreplayed: Option<String>,
}

/// The two ends of a step.
#[derive(Clone, Copy)]
pub(super) struct Ends<'d> {
    pub before: Routine<'d>,
    pub after: &'d Graph,
}

impl<'d> Inquiry<'_, 'd> {
    fn ask(&mut self, purpose: &str, formula: Term, finest: Precision) -> Outcome {
        let key = (formula, finest == Precision::Exact);
        match (&mut self.series.transcript, self.answers.get(&key)) {
            (Some(transcript), _) => *transcript += &format!("\n; {purpose}\n"),
            (None, Some(known)) => return known.clone(),
            (None, None) if formula.is_false() => return Outcome::Impossible,
            (None, None) if formula.is_true() => return Outcome::Possible(Vec::new()),
            (None, None) => {}
        }
        let with_facts = self.library.world.with_facts(formula, self.oracle.most_terms());
        let outcome = self.oracle.decide(with_facts, &[], finest, &mut self.series);
        self.answers.insert(key, outcome.clone());
        outcome
    }

    fn is_possible(&mut self, purpose: &str, formula: Term) -> Result<bool, Doubt> {
        match self.ask(purpose, formula, Precision::Exact) {
            Outcome::Impossible => Ok(false),
            Outcome::Possible(_) => Ok(true),
            Outcome::Undecided(reason) => Err(Doubt::Other(reason)),
        }
    }

    /// Whether the two plainly agree, with their deoptimizations taken as endings.
    pub fn agree_plainly(&mut self, step: &Refinement) -> bool {
        step.differs().is_some_and(|differs| {
            let purpose = "Do the graphs differ, or deoptimize to different frames?";
            matches!(self.ask(purpose, step.domain() & differs, Precision::Coarse), Outcome::Impossible)
        })
    }

    pub fn check_behaviour(&mut self, ends: Ends<'d>, step: &Refinement) -> Result<(), Doubt> {
        let differs = step.domain() & step.differs().ok_or_else(|| Doubt::Other("too large: too many calls".into()))?;
        if !self.is_possible("Do the graphs differ?", differs)? {
            return Ok(());
        }
        let is_followed = !step.before.is_stuck() & !step.after.is_stuck();
        Err(self.confirm(ends, differs & is_followed & step.newly_assumed(), None))
    }

    /// A proof must have followed both graphs everywhere, and have compared something.
    pub fn check_coverage(&mut self, ends: Ends<'d>, step: &Refinement) -> Result<(), Doubt> {
        let outlasts = step.domain() & step.outlasts();
        let purpose = "Does a loop go on where the earlier graph has ended?";
        if let Outcome::Possible(_) = self.ask(purpose, outlasts, Precision::Coarse) {
            // A longer loop is no difference yet, so it is no news if no input has one, or if it ends after all.
            match self.replay(ends, outlasts & step.newly_assumed(), None) {
                Ok(TrialResult::Confirmed(found)) => return Err(Doubt::Refuted(found)),
                Ok(TrialResult::Open(reason)) => {
                    self.unreplayed = Some(format!("a loop may not end, but {}", cannot_replay(&reason)))
                }
                Ok(TrialResult::Agree) | Err(_) => {}
            }
        }
        self.check_obstacles(step)?;
        if self.is_possible("Does any execution end in both graphs?", step.domain() & step.is_compared())? {
            return Ok(());
        }
        self.check_assumptions(step.given)?;
        Err(match step.is_cut().is_false() {
            true => Doubt::Other("nothing to compare: no execution ends in both graphs".into()),
            false => Doubt::TooShallow,
        })
    }

    pub fn check_obstacles(&mut self, step: &Refinement) -> Result<(), Doubt> {
        self.rule_out(step, step.obstacles())
    }

    /// Only the obstacles in the two graphs themselves.
    pub fn check_nodes(&mut self, step: &Refinement) -> Result<(), Doubt> {
        self.rule_out(step, [&step.before.obstacles[..], &step.after.obstacles].concat())
    }

    fn rule_out(&mut self, step: &Refinement, all: Vec<(Term, String)>) -> Result<(), Doubt> {
        let mut obstacles: Vec<(Term, String)> = Vec::new();
        for (when, name) in all {
            match obstacles.iter_mut().find(|(_, known)| *known == name) {
                Some((known, _)) => *known = *known | when,
                None => obstacles.push((when, name)),
            }
        }
        for (when, name) in obstacles {
            let purpose = "Is something reached that has no symbolic meaning?";
            if !matches!(self.ask(purpose, step.domain() & when, Precision::Coarse), Outcome::Impossible) {
                return Err(Doubt::Other(name));
            }
        }
        Ok(())
    }

    pub fn check_assumptions(&mut self, given: Term) -> Result<(), Doubt> {
        match self.is_possible("Can the assumptions be met?", given)? {
            true => Ok(()),
            false => Err(Doubt::Other("the assumptions cannot be met: the stamps rule out every input".into())),
        }
    }

    pub fn check_stamps(&mut self, ends: Ends<'d>, step: &Refinement) -> Result<(), Doubt> {
        let claims = step.new_claims();
        let given = step.domain() & step.newly_assumed();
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
        Err(match self.confirm(ends, is_broken & were_right, Some(&nodes)) {
            Doubt::Unconfirmed(why) => {
                let mut open = claims.iter().filter(|(_, is_broken)| {
                    !matches!(self.ask("Is it this stamp?", given & *is_broken, Precision::Coarse), Outcome::Impossible)
                });
                let node = open.next().map(|(claim, _)| format!("node {} ({})", claim.node, claim.kind));
                Doubt::Unconfirmed(format!("a stamp cannot be shown: {}; {why}", node.unwrap_or_default()))
            }
            other => other,
        })
    }

    /// Replays a model of the formula: for a difference, or else for a wrong stamp on one of these nodes.
    fn confirm(&mut self, ends: Ends<'d>, formula: Term, stamped: Option<&[NodeId]>) -> Doubt {
        let why = match self.replay(ends, formula, stamped) {
            Ok(TrialResult::Confirmed(found)) => return Doubt::Refuted(found),
            Ok(TrialResult::Agree) => "the interpreter finds nothing wrong on the solver's input".into(),
            Ok(TrialResult::Open(reason)) => cannot_replay(&reason),
            Err(None) => "no arguments and heap were found that can be built".into(),
            Err(Some(reason)) => {
                self.unreplayed = Some(format!("the solver gave no input to replay: {reason}"));
                return Doubt::Other(reason);
            }
        };
        self.unreplayed = Some(why.clone());
        Doubt::Unconfirmed(if stamped.is_some() { why } else { format!("a difference is not confirmed: {why}") })
    }

    /// Fails if no input that can be built is found, and has the reason if the solver left that open.
    fn replay(
        &mut self,
        ends: Ends<'d>,
        formula: Term,
        stamped: Option<&[NodeId]>,
    ) -> Result<TrialResult, Option<String>> {
        for length in ARRAY_LENGTHS {
            let request = Request::new(&mut self.library.world, formula, &self.args, length, self.oracle.most_terms());
            self.series
                .transcript
                .iter_mut()
                .for_each(|text| *text += "\n; Is there such an input that can be built?\n");
            let values = match self.oracle.decide(request.formula, &request.probes, Precision::Exact, &mut self.series)
            {
                Outcome::Possible(values) => values,
                Outcome::Impossible => continue,
                Outcome::Undecided(reason) => return Err(Some(reason)),
            };
            let world = &self.library.world;
            let mut case = request.case(world, &values, &self.args, &self.trial.types);
            if self.is_bound {
                case.args.clone_from(&world.case.args);
            }
            let graphs = [ends.before.graph, ends.after];
            return Ok(match stamped {
                Some(nodes) => self.trial.check_stamps(&case, graphs, nodes),
                None => self.trial.compare(&case, graphs, TRIAL_STEPS),
            });
        }
        Err(None)
    }
}

fn cannot_replay(reason: &str) -> String {
    format!("the solver's input cannot be replayed: {reason}")
}
