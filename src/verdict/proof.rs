//! The verdict on one step from a graph to the next.

use super::counterexample::Counterexample;
use super::explored::Explored;
use super::gate_result::GateResult;
use super::result::Difference;
use super::rule::BrokenRule;
use super::unproved::Unproved;
use crate::ir::SourceLine;
use crate::reason::{Reason, one_line};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;
use std::ops::Not;

/// From the best to the worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ProofVerdict {
    Proved,
    Bounded,
    #[default]
    Unknown,
    Refuted,
}

impl fmt::Display for ProofVerdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(["proved", "bounded", "unknown", "refuted"][*self as usize])
    }
}

/// A verdict as totals count it. A `proved` that says less than "right for all inputs" is set apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ProofKind {
    Proved,
    /// The test had compiled its arguments in.
    OneCall,
    /// The step compares a graph with itself.
    Unchanged,
    Bounded,
    Refuted,
    Unknown,
}

impl ProofKind {
    pub const ALL: [ProofKind; 6] =
        [Self::Proved, Self::OneCall, Self::Unchanged, Self::Bounded, Self::Refuted, Self::Unknown];
}

impl fmt::Display for ProofKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(["proved", "for one call", "unchanged", "bounded", "refuted", "unknown"][*self as usize])
    }
}

/// What a verdict rests on, beyond what every proof does. Results hold these words.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Assumption {
    #[serde(rename = "a deoptimization whose frame state or bytecodes the dump lacks resumes rightly")]
    DeoptimizationResumes,
    #[serde(rename = "the arguments are those that the test bound")]
    BoundArguments,
    #[serde(rename = "each class that the method uses has run its initializer, which one had not when it was captured")]
    ClassesInitialized,
    #[serde(
        rename = "no field is volatile, no class has a finalizer or a pending initializer, and the parser's stamps are right"
    )]
    NoDeclarations,
    #[serde(rename = "the stamps and frame states of the earlier graph are right")]
    EarlierStamps,
    #[serde(rename = "each node with a given meaning does what its method does")]
    GivenMeanings,
    /// One of a later release.
    #[serde(untagged)]
    Other(String),
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Assumption::Other(text) => f.write_str(text),
            known => known.serialize(f),
        }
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
    /// One line, unless it is proved.
    pub reason: Option<String>,
    /// Absent in older results; see [`Proof::blocker`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blocker: Option<String>,
    /// The kind of node that is the blocker, if it has no meaning.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unknown_node: Option<Box<str>>,
    /// The kinds without a meaning in the stages between `from` and `to`, which the step leaves out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bridges: Vec<Box<str>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumes: Vec<Assumption>,
    /// The two graphs are the same.
    #[serde(default, skip_serializing_if = "<&bool>::not")]
    pub unchanged: bool,
    /// What kept the interpreter from bearing out a difference that the solver found.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unreplayed: Option<String>,
    /// The made-up calls of a step that is not proved.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub explored: Option<Explored>,
    /// The earlier graph is `expected`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Box<Counterexample>>,
    /// The line at which the graphs part on the counterexample, and then each call that it is inlined into.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts_at: Vec<SourceLine>,
    #[serde(default)]
    pub file: String,
    #[serde(flatten)]
    pub gate: GateResult,
}

impl Proof {
    /// Whether a text has the form of a step's id.
    pub fn is_id(text: &str) -> bool {
        text.split_once('-').is_some_and(|(hash, number)| {
            let has_hash = hash.len() == 12 && hash.bytes().all(|digit| digit.is_ascii_hexdigit());
            has_hash && number.len() >= 3 && number.bytes().all(|digit| digit.is_ascii_digit())
        })
    }

    /// The same step, `bounded` or `unknown`.
    pub fn with_verdict(self, verdict: ProofVerdict, reason: Reason) -> Proof {
        let blocker = (verdict == ProofVerdict::Unknown).then(|| reason.blocker.clone());
        Proof { verdict, reason: Some(reason.to_string()), blocker, unknown_node: reason.unknown_node, ..self }
    }

    /// What leaves it `unknown`, in words that all the steps share that it blocks.
    pub fn blocker(&self) -> Option<&str> {
        let of_older_results = || self.reason.as_deref().filter(|_| self.verdict == ProofVerdict::Unknown);
        self.blocker.as_deref().or_else(|| of_older_results().map(Reason::blocker_in))
    }

    /// Whether this tool panicked on the step.
    pub fn met_own_fault(&self) -> bool {
        self.blocker() == Some(&Reason::own_fault().blocker)
    }

    pub fn kind(&self) -> ProofKind {
        match self.verdict {
            ProofVerdict::Proved if self.unchanged => ProofKind::Unchanged,
            ProofVerdict::Proved if self.assumes.contains(&Assumption::BoundArguments) => ProofKind::OneCall,
            ProofVerdict::Proved => ProofKind::Proved,
            ProofVerdict::Bounded => ProofKind::Bounded,
            ProofVerdict::Refuted => ProofKind::Refuted,
            ProofVerdict::Unknown => ProofKind::Unknown,
        }
    }

    /// The verdict with all that qualifies it, such as `proved, assuming that …`.
    pub fn qualified_verdict(&self) -> String {
        let unchanged = if self.kind() == ProofKind::Unchanged { ", as the graph is unchanged" } else { "" };
        let assumed: Vec<String> = self.assumes.iter().map(|assumption| format!(" that {assumption}")).collect();
        let assuming = if assumed.is_empty() { "" } else { ", assuming" };
        format!("{}{unchanged}{assuming}{}", self.verdict, assumed.join(" and"))
    }

    /// Whether anything is known of what its phase did.
    pub fn is_checked(&self) -> bool {
        match self.kind() {
            ProofKind::Unchanged => false,
            ProofKind::Unknown => self.blocker() == Some(&Unproved::OnlyExplored(0).reason().blocker),
            _ => true,
        }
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
    pub fn refuted_by(self, mut found: Box<Counterexample>) -> Proof {
        found.described.stage.clone_from(&self.to);
        let (args, Difference { path, expected, actual, .. }) = (found.args.join(", "), &found.difference);
        let reason = format!("{path}: expected {expected}, got {actual}, on ({args})");
        Proof { counterexample: Some(found), ..self.refuted(&reason) }
    }

    fn refuted(self, reason: &str) -> Proof {
        let (verdict, reason) = (ProofVerdict::Refuted, Some(one_line(reason)));
        Proof { verdict, reason, blocker: None, unknown_node: None, assumes: Vec::new(), unreplayed: None, ..self }
    }

    /// The same step, to a graph that is the first to break a rule. A counterexample says more, so it stays.
    pub fn breaking(self, rule: &BrokenRule) -> Proof {
        self.refuted_without_call(rule.summary())
    }

    /// The same step, whose phase threw.
    pub fn crashing(self, thrown: &str) -> Proof {
        self.refuted_without_call(format!("the compiler crashed: {thrown}"))
    }

    /// Notes where its graphs part. A method that was inlined is named in the reason, since nothing else names it.
    pub fn locate(&mut self, lines: Vec<SourceLine>) {
        if let (Some(reason), [inlined, _, ..]) = (&mut self.reason, &lines[..]) {
            *reason += &one_line(format_args!(", in the inlined {inlined}"));
        }
        self.parts_at = lines;
    }

    fn refuted_without_call(self, reason: String) -> Proof {
        if self.verdict == ProofVerdict::Refuted {
            return self;
        }
        Proof { unchanged: false, ..self.refuted(&reason) }
    }

    pub fn fails(&self) -> bool {
        self.gate.failure.is_some()
    }
}
