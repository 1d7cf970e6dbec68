//! What became of the mutants.

use super::mutations::Mutation;
use crate::ir::Graph;
use crate::verdict::{Proof, ProofVerdict};
use std::collections::BTreeMap;
use std::fmt;

/// What tells a mutant from its original. A rule refutes its step by itself.
pub(super) enum Witness {
    Nothing,
    Rule,
    /// With the difference and its input.
    Interpreter(String),
}

const COLUMNS: [&str; 7] =
    ["mutants", "told apart by a rule", "by the interpreter", "refuted", "unknown", "bounded", "proved"];

#[derive(Default)]
pub(crate) struct Tally {
    rows: BTreeMap<Mutation, [usize; COLUMNS.len()]>,
    /// Each false proof or panic, in words.
    faults: Vec<String>,
}

impl Tally {
    pub(super) fn count(&mut self, mutation: Mutation, witness: &Witness) {
        let row = self.rows.entry(mutation).or_default();
        row[0] += 1;
        row[1] += usize::from(matches!(witness, Witness::Rule));
        row[2] += usize::from(matches!(witness, Witness::Interpreter(_)));
    }

    /// Takes the prover's verdict on a mutant that the interpreter has told apart.
    pub(super) fn judge(
        &mut self,
        mutation: Mutation,
        proof: &Proof,
        difference: &str,
        [original, mutant]: [&Graph; 2],
    ) {
        use ProofVerdict::*;
        let column = [Refuted, Unknown, Bounded, Proved].iter().position(|verdict| *verdict == proof.verdict);
        self.rows.entry(mutation).or_default()[3 + column.unwrap_or(0)] += 1;
        if proof.verdict == Proved || proof.met_own_fault() {
            let only_in = |own: &Graph, other: &Graph| {
                serde_json::json!(own.nodes.iter().filter(|node| !other.nodes.contains(node)).collect::<Vec<_>>())
            };
            let (verdict, removed, added) =
                (proof.qualified_verdict(), only_in(original, mutant), only_in(mutant, original));
            self.faults.push(format!(
                "{} [{}], {}: {verdict}\n  but {difference}\n  - {removed}\n  + {added}",
                proof.method, proof.id, proof.to
            ));
        }
    }

    /// An audit that gave the prover nothing to refute has shown nothing.
    pub fn is_passed(&self) -> bool {
        self.faults.is_empty() && self.rows.values().any(|row| row[2] > 0)
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "| mutation | {} |\n| --- |{}", COLUMNS.join(" | "), " ---: |".repeat(COLUMNS.len()))?;
        let all = std::array::from_fn(|column| self.rows.values().map(|row| row[column]).sum());
        let rows = self.rows.iter().map(|(mutation, row)| (format!("{mutation:?}").to_lowercase(), *row));
        for (name, row) in rows.chain([("all".into(), all)]) {
            writeln!(f, "| {name} | {} |", row.map(|count: usize| count.to_string()).join(" | "))?;
        }
        self.faults.iter().try_for_each(|fault| write!(f, "\n{fault}\n"))
    }
}

#[test]
fn a_proof_of_a_mutant_that_differs_fails_the_audit() {
    let graph = Graph::default();
    let mut tally = Tally::default();
    assert!(!tally.is_passed());
    tally.count(Mutation::Store, &Witness::Interpreter("1 for 2".into()));
    tally.judge(Mutation::Store, &Proof { verdict: ProofVerdict::Refuted, ..Proof::default() }, "1 for 2", [&graph; 2]);
    assert!(tally.is_passed());
    tally.judge(Mutation::Store, &Proof { verdict: ProofVerdict::Proved, ..Proof::default() }, "1 for 2", [&graph; 2]);
    assert!(!tally.is_passed() && tally.to_string().contains("but 1 for 2"));
}
