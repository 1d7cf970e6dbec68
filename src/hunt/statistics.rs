//! How much a hunt has checked.

use super::suspect::phase_of;
use crate::corpus::without_ending;
use crate::reason::Reason;
use crate::report::ProofTally;
use crate::verdict::{Depth, Detailed, Producers, ProofVerdict};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default, Serialize)]
pub(super) struct Statistics {
    pub programs: u64,
    /// Programs of which the capture gave no case.
    pub programs_lost: u64,
    pub cases: u64,
    /// The cases whose every stage through `final` was compared.
    pub cases_checked_to_the_end: u64,
    #[serde(flatten)]
    pub producers: Producers,
    /// For each phase, the number of programs whose graph it changed.
    pub phases: BTreeMap<String, u64>,
    /// What kept stages from being compared, each with its number of cases.
    pub unchecked: BTreeMap<String, u64>,
    /// How many steps got each verdict.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub proofs: BTreeMap<ProofVerdict, u64>,
    /// The same, with the proved steps that say less set apart.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof_totals: Option<ProofTally>,
    /// The programs that crashed or hung their JVM, or made this tool panic, each with how.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub programs_unfinished: BTreeMap<u64, String>,
}

impl Statistics {
    /// Adds one program's cases.
    pub fn add(&mut self, cases: &[Detailed]) {
        if cases.iter().any(|case| case.met_own_fault()) {
            self.programs_unfinished.insert(self.programs, format!("met {}", Reason::own_fault()));
        }
        self.programs += 1;
        self.programs_lost += u64::from(cases.is_empty());
        self.cases += cases.len() as u64;
        let mut phases = BTreeSet::new();
        for case in cases {
            self.cases_checked_to_the_end += u64::from(case.checked_to() >= Depth::Final);
            let names = case.stages.iter().map(|stage| without_ending(&stage.name));
            phases.extend(names.filter(|name| (Depth::HighTier..Depth::Final).contains(&Depth::of_stage(name))));
            let gap = case.blockers().next();
            if let Some(blocker) = gap {
                *self.unchecked.entry(blocker.into()).or_default() += 1;
            }
        }
        // The canonicalizers that phases call would triple the list, and say nothing new.
        let is_nested_canonicalizer =
            |name: &&str| phase_of(name) == phase_of("CanonicalizerPhase") && name.contains("Phase/");
        for phase in phases.into_iter().filter(|name| !is_nested_canonicalizer(name)) {
            *self.phases.entry(phase.into()).or_default() += 1;
        }
    }
}
