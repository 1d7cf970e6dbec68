//! A call on which the replay holds something against the compiler.

use super::program::Program;
use crate::corpus::without_ending;
use crate::verdict::{Detailed, Proof, Side, Verdict};
use serde::Serialize;

/// What the replay saw, the strongest evidence first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Symptom {
    Mismatch,
    Disagreement,
    Refuted,
    CompilerCrash,
    InvalidStage,
    BrokenRule,
    WrongStamp,
}

/// What a case says against one stage.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Charge {
    pub stage: String,
    pub symptom: Symptom,
    pub reason: String,
    /// The machine code of the captured compilation went wrong as the graph did.
    #[serde(skip)]
    pub machine_code_agrees: bool,
    /// The arguments that exploration or the solver found, if it was not the case's own that went wrong.
    #[serde(skip)]
    pub explored: Vec<String>,
}

#[derive(Clone)]
pub(super) struct Suspect {
    pub charge: Charge,
    /// With the one call that went wrong.
    pub program: Program,
    pub case: String,
    pub dump: Vec<u8>,
}

/// What findings with one cause have in common.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cause {
    phase: String,
    is_crash: bool,
}

/// A phase is the same code wherever it is called from, and all canonicalizers apply the same rules.
pub(super) fn phase_of(stage: &str) -> &str {
    const CANONICALIZER: &str = "CanonicalizerPhase";
    let phase = without_ending(stage).rsplit('/').next().unwrap_or_default();
    if phase.ends_with(CANONICALIZER) { CANONICALIZER } else { phase }
}

impl Charge {
    pub fn of(case: &Detailed) -> Option<Charge> {
        let charge = |stage: &str, symptom, reason: Option<&String>| Charge {
            stage: without_ending(stage).into(),
            symptom,
            reason: reason.cloned().unwrap_or_default(),
            machine_code_agrees: case.compiled_sides_with == Some(Side::Graph),
            explored: Vec::new(),
        };
        if let Some(stage) = &case.first_bad_stage {
            return Some(charge(stage, Symptom::Mismatch, case.reason.as_ref()));
        }
        if let Some(found) = case.disagreements.first() {
            let difference = &found.difference;
            let reason =
                format!("{} is {}, but {} in bytecode", difference.path, difference.actual, difference.expected);
            return Some(Charge {
                explored: found.args.clone(),
                ..charge(&found.stage, Symptom::Disagreement, Some(&reason))
            });
        }
        let broken =
            case.detailed_stages().find(|(stage, details)| details.compiler_crash || stage.verdict == Verdict::Invalid);
        if let Some((stage, details)) = broken {
            let symptom = if details.compiler_crash { Symptom::CompilerCrash } else { Symptom::InvalidStage };
            return Some(charge(&stage.name, symptom, stage.reason.as_ref()));
        }
        if let Some(broken) = case.broken_rules.first() {
            return Some(charge(&broken.stage, Symptom::BrokenRule, Some(&broken.summary())));
        }
        let wrong = case.wrong_stamps.first()?;
        let reason = format!("a {} with the stamp {} is {}", wrong.kind, wrong.stamp, wrong.value);
        Some(charge(&wrong.stage, Symptom::WrongStamp, Some(&reason)))
    }

    pub fn of_proof(proof: &Proof) -> Option<Charge> {
        let found = proof.counterexample.as_ref()?;
        Some(Charge {
            stage: without_ending(&proof.to).into(),
            // No program can show a wrong stamp.
            symptom: if found.program.is_empty() { Symptom::WrongStamp } else { Symptom::Refuted },
            reason: proof.reason.clone().unwrap_or_default(),
            machine_code_agrees: false,
            explored: found.args.clone(),
        })
    }

    pub fn cause(&self) -> Cause {
        Cause { phase: phase_of(&self.stage).into(), is_crash: self.symptom == Symptom::CompilerCrash }
    }

    /// Lower for the charge that the JIT is likelier to confirm, and that names its phase more plainly.
    pub fn rank(&self) -> impl Ord + use<> {
        (self.symptom, !self.machine_code_agrees, self.stage.matches('/').count())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_phase_is_one_cause_wherever_it_runs() {
        assert_eq!(phase_of("MidTier/Iterative/ConditionalEliminationPhase (hot)"), "ConditionalEliminationPhase");
        assert_eq!(phase_of("LoopPeelingPhase/IncrementalCanonicalizerPhase"), phase_of("CanonicalizerPhase"));
        assert_ne!(phase_of("HighTierLoweringPhase"), phase_of("MidTier/MidTierLoweringPhase"));
    }
}
