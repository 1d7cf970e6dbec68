//! Shrinks suspects' source. A JVM's start costs as much as dozens of programs, so each round tries many candidates.

use super::program::{Edit, Program};
use super::suspect::Suspect;
use std::collections::HashSet;

/// The search for a smaller program with the same cause.
pub(super) struct Reduction {
    /// From the original to the smallest so far.
    pub steps: Vec<Suspect>,
    /// Edits that kept the fault on their own, and may do so together.
    promising: Vec<Edit>,
    failed: HashSet<Edit>,
    proposed: Vec<Vec<Edit>>,
}

impl Reduction {
    pub fn of(suspect: Suspect) -> Reduction {
        Reduction { steps: vec![suspect], promising: Vec::new(), failed: HashSet::new(), proposed: Vec::new() }
    }

    pub fn smallest(&self) -> &Suspect {
        self.steps.last().expect("the original is a step")
    }

    /// The programs to try next: ever more of the promising edits, and then the untried ones that remove most.
    /// None once no edit helps.
    pub fn propose(&mut self, most: usize) -> Vec<Program> {
        let base = self.smallest().program.clone();
        let mut seen = HashSet::from([base.text()]);
        let mut singles = base.edits();
        singles.retain(|edit| !self.failed.contains(edit));
        singles.sort_by_cached_key(|edit| base.edited(&[*edit]).size());
        let together = (2..=self.promising.len()).rev().map(|count| self.promising[..count].to_vec());
        let is_new = |edits: &Vec<Edit>| {
            let candidate = base.edited(edits);
            candidate.size() < base.size() && seen.insert(candidate.text())
        };
        let candidates = together.take(most / 2).chain(singles.into_iter().map(|edit| vec![edit]));
        self.proposed = candidates.filter(is_new).take(most).collect();
        self.proposed.iter().map(|edits| base.edited(edits)).collect()
    }

    /// Takes, for each proposed program, its suspect with the same cause.
    pub fn learn(&mut self, outcomes: Vec<Option<Suspect>>) {
        self.promising.clear();
        for (edits, outcome) in self.proposed.iter().zip(&outcomes) {
            match (&edits[..], outcome) {
                ([edit], Some(_)) => self.promising.push(*edit),
                ([edit], None) => drop(self.failed.insert(*edit)),
                _ => {}
            }
        }
        self.steps.extend(outcomes.into_iter().flatten().min_by_key(|suspect| suspect.program.size()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hunt::suspect::{Charge, Symptom};

    #[test]
    fn only_what_the_fault_needs_is_left() {
        let suspect = |program: Program| {
            let (stage, reason, explored) = Default::default();
            let charge = Charge { stage, symptom: Symptom::Mismatch, reason, machine_code_agrees: false, explored };
            program.text().contains("Math.floorMod").then(|| Suspect { charge, program, case: "".into(), dump: vec![] })
        };
        let mut large = (0..).map(|number| Program::generate(1, number)).filter(|program| program.size() > 200);
        let mut reduction = Reduction::of(large.find_map(suspect).unwrap());
        for _ in 0..8 {
            let outcomes = reduction.propose(24).into_iter().map(suspect).collect();
            reduction.learn(outcomes);
        }
        assert!(reduction.propose(24).is_empty());
        assert!(reduction.smallest().program.size() < 50, "{}", reduction.smallest().program.text());
    }
}
