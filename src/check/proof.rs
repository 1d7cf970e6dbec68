//! The verdict on one step from a graph to the next.

use super::{Difference, Disagreement};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;

/// From the best to the worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ProofVerdict {
    Proved,
    Bounded,
    #[default]
    Unknown,
    Refuted,
}

impl ProofVerdict {
    pub const ALL: [ProofVerdict; 4] = [Self::Proved, Self::Bounded, Self::Refuted, Self::Unknown];
}

impl fmt::Display for ProofVerdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(["proved", "bounded", "unknown", "refuted"][*self as usize])
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Proof {
    /// Its compilation's, and then the step's number in that.
    #[serde(default)]
    pub id: String,
    pub test: String,
    pub method: String,
    pub from: String,
    pub to: String,
    pub verdict: ProofVerdict,
    /// One line, unless it is proved. The general cause comes first, and details follow a colon and a space.
    pub reason: Option<String>,
    /// What the verdict rests on, beyond what every proof does.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumes: Vec<String>,
    /// The earlier graph is `expected`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Box<Disagreement>>,
    #[serde(default)]
    pub file: String,
    /// The cause that the expectations give.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    /// Why the step fails the run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
}

/// How the reason begins of a step that ran on made-up calls, and met no solver.
pub(crate) const ONLY_EXPLORED: &str = "only explored";

impl Proof {
    /// Whether anything is known of it.
    pub fn is_checked(&self) -> bool {
        self.verdict != ProofVerdict::Unknown || self.reason.as_ref().is_some_and(|why| why.starts_with(ONLY_EXPLORED))
    }

    /// By test and method, and then as they were compiled. A step that several dumps hold stays once, at its worst.
    pub fn sort(proofs: &mut Vec<Proof>) {
        fn key(proof: &Proof) -> impl Ord {
            (&proof.test, &proof.method, &proof.id, std::cmp::Reverse(proof.verdict), &proof.file)
        }
        proofs.sort_by(|a, b| key(a).cmp(&key(b)));
        proofs.dedup_by(|a, b| a.id == b.id && !a.id.is_empty());
    }

    /// What names a step from one compiler to the next. A phase that runs twice has two steps of one name.
    pub fn name(&self) -> [&str; 3] {
        [&self.test, &self.method, &self.to]
    }

    /// The worst step of each name.
    pub fn worst_by_name<'p>(proofs: impl IntoIterator<Item = &'p Proof>) -> BTreeMap<[&'p str; 3], &'p Proof> {
        let mut worst: BTreeMap<_, &Proof> = BTreeMap::new();
        for proof in proofs {
            let known = worst.entry(proof.name()).or_insert(proof);
            *known = if proof.verdict > known.verdict { proof } else { known };
        }
        worst
    }

    /// The same step, with a counterexample that the interpreter has replayed.
    pub fn refuted_by(self, mut found: Box<Disagreement>) -> Proof {
        found.stage.clone_from(&self.to);
        let (args, Difference { path, expected, actual, .. }) = (found.args.join(", "), &found.difference);
        let reason = Some(format!("{path}: expected {expected}, got {actual}, on ({args})").replace(['\n', '\r'], " "));
        Proof { verdict: ProofVerdict::Refuted, reason, assumes: Vec::new(), counterexample: Some(found), ..self }
    }

    pub fn fails(&self) -> bool {
        self.failure.is_some()
    }
}
