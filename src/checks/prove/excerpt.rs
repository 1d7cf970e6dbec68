//! Cuts a question about a large method down to what lies near it.
//!
//! An excerpt leaves out the premises that share nothing with the goal, and puts an unknown in the place of each term that
//! lies deeper than it reaches. Both only add models. So if the excerpt has none, neither has the whole question.

use crate::symbolic::term::{Operator, Sort, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// How much of a question an excerpt shows.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// How many operators below the goal, and below each premise.
    pub goal_depth: u32,
    pub premise_depth: u32,
    /// How often the premises that were taken may bring in further ones.
    pub rounds: u32,
    pub most_terms: usize,
    /// The `and`s and `or`s of conditions do not count towards the depths.
    pub shows_logic: bool,
}

/// A premise is about the terms that lie so near its top.
const SUBJECT: Reach = Reach { goal_depth: 3, premise_depth: 0, rounds: 0, most_terms: 100, shows_logic: true };

/// What lasts from one question about a step to the next.
#[derive(Default)]
pub(super) struct Excerpts {
    /// The terms of each graph's run. One that only one of them has is what the step changed, and is always shown.
    pub runs: [FxHashSet<Term>; 2],
    subjects: FxHashMap<Term, Vec<Term>>,
}

/// The terms that were met, and which of them show their operands.
#[derive(Default)]
struct View {
    met: FxHashSet<Term>,
    /// With how far below each the view still reaches.
    opened: FxHashMap<Term, u32>,
}

impl Excerpts {
    /// A formula that has a model if all the premises can hold while the goal does not.
    pub fn of(&mut self, premises: &[Term], goal: Term, reach: Reach) -> Term {
        let mut view = View::default();
        self.look(&mut view, !goal, reach.goal_depth, Reach { most_terms: reach.most_terms / 2, ..reach });
        let (mut left, mut taken) = (premises.to_vec(), Vec::new());
        for _ in 0..reach.rounds {
            let first = taken.len();
            taken.extend(
                left.extract_if(.., |premise| self.subjects_of(*premise).iter().any(|term| view.met.contains(term))),
            );
            for premise in &taken[first..] {
                self.look(&mut view, *premise, reach.premise_depth, reach);
            }
        }
        let mut copies = FxHashMap::default();
        let shown = taken
            .into_iter()
            .filter(|premise| view.opened.contains_key(premise) || premise.operand_list().next().is_none());
        Term::all([!goal].into_iter().chain(shown).map(|root| view.copy(root, &mut copies)))
    }

    fn subjects_of(&mut self, premise: Term) -> &[Term] {
        if !self.subjects.contains_key(&premise) {
            let mut view = View::default();
            self.look(&mut view, premise, SUBJECT.goal_depth, SUBJECT);
            self.subjects.insert(premise, view.met.into_iter().collect());
        }
        &self.subjects[&premise]
    }

    /// The nearest terms come first.
    fn look(&self, view: &mut View, root: Term, depth: u32, reach: Reach) {
        let mut pending = VecDeque::from([(root, depth)]);
        while let Some((term, depth)) = pending.pop_front() {
            if term.number().is_some() {
                continue;
            }
            view.met.insert(term);
            let is_logic = reach.shows_logic
                && term.sort() == Sort::Bool
                && matches!(term.operator(), Operator::And | Operator::Or);
            let is_free = is_logic
                || !self.runs.iter().all(|run| run.contains(&term))
                || matches!(
                    term.operator(),
                    Operator::Not | Operator::Extract(_) | Operator::SignExtend | Operator::ZeroExtend
                );
            let Some(below) = depth.checked_sub(u32::from(!is_free)) else { continue };
            if view.opened.get(&term).map_or(view.opened.len() >= reach.most_terms, |known| *known >= below) {
                continue;
            }
            view.opened.insert(term, below);
            for operand in term.operand_list() {
                pending.push_back((operand, below));
            }
        }
    }
}

impl View {
    /// The unknowns are numbered as they come, so that questions of one shape are one text.
    fn copy(&self, term: Term, copies: &mut FxHashMap<Term, Term>) -> Term {
        if let Some(known) = copies.get(&term) {
            return *known;
        }
        let copy = match term.operand_list().next() {
            None => term,
            Some(_) if self.opened.contains_key(&term) => {
                let operands: Vec<_> = term.operand_list().map(|operand| self.copy(operand, copies)).collect();
                Term::new(term.operator(), term.sort(), &operands)
            }
            Some(_) => Term::apply(Symbol("deeper", copies.len() as u32), term.sort(), &[]),
        };
        *copies.entry(term).or_insert(copy)
    }
}
