//! Answers the small questions of a proof in parts: does a path imply a goal?

use super::context::{Context, conjuncts};
use super::excerpt::{Excerpts, Reach};
use crate::solver::{Decision, Oracle, Series};
use crate::symbolic::term::{Precision, Term};
use crate::symbolic::{PathFact, World};
use rustc_hash::{FxHashMap, FxHashSet};

/// Each is tried if the one before has a model.
const REACHES: [(Reach, Precision); 3] = [
    (Reach { goal_depth: 3, premise_depth: 3, rounds: 1, most_terms: 150, shows_logic: false }, Precision::Coarse),
    (Reach { goal_depth: 6, premise_depth: 5, rounds: 2, most_terms: 600, shows_logic: true }, Precision::Exact),
    (Reach { goal_depth: 14, premise_depth: 8, rounds: 2, most_terms: 2000, shows_logic: true }, Precision::Coarse),
];
/// A step gets no more queries than this, and none after so many time-outs.
const MOST_QUERIES: usize = 500;
const MOST_TIME_OUTS: u32 = 6;

/// How far to look for an answer.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// The proof may do without it.
    Slight,
    Full,
}

pub(super) struct Reasoner<'a> {
    oracle: &'a Oracle,
    pub series: Series,
    /// What holds on the inputs that are judged.
    pub premises: Vec<PathFact>,
    pub excerpts: Excerpts,
    answers: FxHashMap<Term, bool>,
}

impl<'a> Reasoner<'a> {
    pub fn new(oracle: &'a Oracle, premises: Vec<PathFact>) -> Self {
        let (excerpts, answers) = Default::default();
        Reasoner { oracle, series: Series::hurried(), premises, excerpts, answers }
    }

    /// How many questions have needed the solver.
    pub fn queries(&self) -> usize {
        self.answers.len()
    }

    /// `more` are further premises. It says no to what it cannot show.
    pub fn implies(&mut self, world: &mut World, path: Term, goal: Term, more: &[PathFact], effort: Effort) -> bool {
        let mut context = Context::of(path);
        let goal = context.rest(goal);
        if goal.is_true() {
            return true;
        }
        let facts = self.premises.iter().chain(more).filter(|fact| context.value(fact.when) == Some(true));
        let mut facts: Vec<_> = facts.flat_map(|fact| conjuncts(fact.holds)).collect();
        // The guide may have put the path into other terms since such a fact was noted.
        facts.extend(more.iter().filter_map(|fact| {
            let open = context.rest(fact.when);
            open.constant().is_none().then(|| open.implies(fact.holds))
        }));
        let mut seen = FxHashSet::default();
        // The latest are likeliest to matter.
        let premises =
            context.passed.iter().rev().chain(facts.iter().rev()).copied().filter(|premise| seen.insert(*premise));
        let premises: Vec<_> = premises.collect();
        // Only a path that no input takes implies what is false, and mostly its last turn is the one that none takes.
        let goal = context.passed.last().filter(|_| goal.is_false()).map_or(goal, |last| !*last);
        let goal = Context::of(Term::all(facts)).rest(goal);
        conjuncts(goal).into_iter().all(|part| self.follows(world, &premises, part, effort))
    }

    fn follows(&mut self, world: &mut World, premises: &[Term], goal: Term, effort: Effort) -> bool {
        REACHES.into_iter().take(REACHES.len() - usize::from(effort == Effort::Slight)).any(|(reach, precision)| {
            let excerpt = self.excerpts.of(premises, goal, reach);
            if !self.answers.contains_key(&excerpt)
                && self.queries() < MOST_QUERIES
                && self.series.hurried_time_outs() < MOST_TIME_OUTS
            {
                let is_impossible = matches!(self.decide(world, excerpt, precision), Decision::Impossible);
                self.answers.insert(excerpt, is_impossible);
            }
            self.answers.get(&excerpt) == Some(&true)
        })
    }

    fn decide(&mut self, world: &mut World, formula: Term, precision: Precision) -> Decision {
        let formula = world.with_facts(formula, self.oracle.most_terms());
        self.oracle.decide(formula, &[], precision, &mut self.series)
    }

    /// The formula with all the premises that can concern its inputs. Nothing is cut from it.
    pub fn with_premises(&self, formula: Term) -> Term {
        let mut context = Context::of(formula);
        let implications = self.premises.iter().map(|fact| (context.rest(fact.when), fact.holds));
        formula & Term::all(implications.filter(|(when, _)| !when.is_false()).map(|(when, holds)| when.implies(holds)))
    }

    /// Whether some input that is judged surely takes the path.
    pub fn is_taken(&mut self, world: &mut World, path: Term) -> bool {
        let formula = self.with_premises(path);
        formula.is_true() || matches!(self.decide(world, formula, Precision::Exact), Decision::Possible(_))
    }
}
