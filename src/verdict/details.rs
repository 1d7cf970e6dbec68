//! What a replay finds out beyond the library's frozen [`CaseResult`], and how the two share an entry of results.json.

use super::depth::Depth;
use super::digest::GraphDigest;
use super::excuse::Excuses;
use super::explored::Explored;
use super::result::{CaseResult, Difference, Disagreement, Side, StageResult, Verdict, WrongStamp};
use super::rule::BrokenRule;
use crate::corpus::Case;
use crate::ir::{KindSet, Name, NodeId};
use crate::reason::{Reason, one_line};
use serde::{Deserialize, Serialize, Serializer};
use std::collections::BTreeSet;
use std::ops::{Deref, Not};
use std::time::Duration;

/// A case's result with its details.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(from = "ReadCase")]
pub(crate) struct Detailed {
    pub summary: CaseResult,
    /// One for each of the summary's stages.
    details: Vec<StageDetails>,
    /// How many stages of a long case were not run to their end, and are not listed.
    pub skipped_stages: usize,
    /// Under `--explore`, on the one case of a method that the made-up calls are derived from.
    pub explored: Option<Explored>,
    /// The call of its disagreement, which results hold only as Java.
    pub disagreeing_call: Option<Box<Case>>,
    pub broken_rules: Vec<BrokenRule>,
    /// Where no JVM made the call, the name of what stands for it.
    pub held_against: Option<String>,
    /// How long its replay took. That differs from run to run, so results.json leaves it out.
    pub time: Duration,
}

/// What is known of a stage beyond its verdict.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct StageDetails {
    /// What blocked it, in words that all the stages share that it blocks.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blocker: Option<Box<str>>,
    /// The kind of node that is the blocker, if it has no meaning.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unknown_node: Option<Box<str>>,
    #[serde(default, skip_serializing_if = "Excuses::is_empty")]
    pub excuses: Excuses,
    /// It deoptimized, and went on in unoptimized code.
    #[serde(default, skip_serializing_if = "<&bool>::not")]
    pub resumed: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deoptimized_at: Option<Box<Deoptimization>>,
    /// What a mismatch gave in place of the right value, such as `result = 671`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wrong: Option<Box<str>>,
    /// The phase threw, and the stage's reason says what.
    #[serde(default, skip_serializing_if = "<&bool>::not")]
    pub compiler_crash: bool,
    /// Why the machine code, which the capture was asked for, did not run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub not_run: Option<Box<str>>,
    /// Absent for a stage without a graph, and in older results.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub graph: Option<GraphDigest>,
}

/// Where a stage left its graph.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Deoptimization {
    pub node: NodeId,
    /// The frame state that it went on from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub state: Option<NodeId>,
    /// Graal's word for it, such as `BoundsCheckException`.
    pub reason: String,
}

/// What can fail a run although it leaves the case's verdict alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Finding {
    InvalidStage,
    WrongStamp,
    Disagreement,
    CompilerCrash,
    BrokenRule,
}

impl Finding {
    pub const ALL: [Finding; 5] = [
        Finding::CompilerCrash,
        Finding::InvalidStage,
        Finding::BrokenRule,
        Finding::WrongStamp,
        Finding::Disagreement,
    ];

    pub fn words(self) -> &'static str {
        match self {
            Finding::InvalidStage => "invalid later stage",
            Finding::WrongStamp => "wrong stamp",
            Finding::Disagreement => "explored disagreement",
            Finding::CompilerCrash => "compiler crash",
            Finding::BrokenRule => "broken rule",
        }
    }

    pub fn is_in(self, case: &Detailed) -> bool {
        match self {
            Finding::InvalidStage => {
                case.verdict != Verdict::Invalid && case.stages.iter().any(|stage| stage.verdict == Verdict::Invalid)
            }
            Finding::WrongStamp => !case.wrong_stamps.is_empty(),
            Finding::BrokenRule => !case.broken_rules.is_empty(),
            Finding::Disagreement => !case.disagreements.is_empty(),
            Finding::CompilerCrash => case.details.iter().any(|stage| stage.compiler_crash),
        }
    }
}

impl Detailed {
    /// For a case that could not be replayed at all.
    pub fn invalid(case: &Case, reason: impl std::fmt::Display) -> Detailed {
        CaseResult { verdict: Verdict::Invalid, reason: Some(one_line(reason)), ..CaseResult::of(case) }.into()
    }

    /// Whether this tool panicked on the case.
    pub fn met_own_fault(&self) -> bool {
        self.reason == Some(Reason::own_fault().to_string())
    }

    /// The blocker of each stage that has one.
    pub fn blockers(&self) -> impl Iterator<Item = &str> {
        self.details.iter().filter_map(|details| details.blocker.as_deref())
    }

    pub(crate) fn push_stage(&mut self, stage: StageResult, details: StageDetails) {
        self.summary.stages.push(stage);
        self.details.push(details);
    }

    /// Adds a stage that ends as the one at this position does.
    pub(crate) fn repeat_stage(&mut self, position: usize, name: &str) {
        let stage = StageResult { name: name.into(), ..self.stages[position].clone() };
        self.push_stage(stage, self.details[position].clone());
    }

    /// Makes a mismatch of the last stage with the name of the one that breaks this rule.
    pub(crate) fn mismatch_at(&mut self, broken: &BrokenRule) {
        let position = self.stages.iter().rposition(|stage| stage.name == broken.stage);
        let Some(position) = position.filter(|_| self.verdict != Verdict::Mismatch) else { return };
        let stage = &mut self.summary.stages[position];
        (stage.verdict, stage.reason) = (Verdict::Mismatch, Some(one_line(broken.summary())));
        self.details[position].blocker = None;
        self.details[position].wrong = Some(format!("breaks the rule {}", broken.rule).into());
        self.decide();
    }

    /// A case is a mismatch if any stage is, and otherwise has its first stage's verdict.
    pub(crate) fn decide(&mut self) {
        let CaseResult { stages, verdict, reason, first_bad_stage, .. } = &mut self.summary;
        let first_bad = stages.iter().find(|stage| stage.verdict == Verdict::Mismatch);
        let deciding = first_bad.unwrap_or(&stages[0]);
        *verdict = if deciding.verdict == Verdict::Deoptimized { Verdict::Unsupported } else { deciding.verdict };
        (*reason, *first_bad_stage) = (deciding.reason.clone(), first_bad.map(|stage| stage.name.to_string()));
    }

    /// What a run of only the stages with this name shows of the case. It shows nothing of one that has none.
    pub fn narrowed_to(&self, name: &str) -> Option<Detailed> {
        let positions: Vec<usize> = (0..self.stages.len()).filter(|at| self.stages[*at].name == name).collect();
        if positions.is_empty() {
            return self.stages.is_empty().then(|| self.clone());
        }
        let mut narrowed = self.clone();
        narrowed.keep_stages(&positions);
        narrowed.summary.wrong_stamps.retain(|wrong| wrong.stage == name);
        narrowed.summary.disagreements.retain(|found| found.stage == name);
        narrowed.broken_rules.retain(|broken| broken.stage == name);
        narrowed.decide();
        Some(narrowed)
    }

    /// Keeps only the stages at these positions.
    pub fn keep_stages(&mut self, positions: &[usize]) {
        self.summary.stages = positions.iter().map(|at| self.stages[*at].clone()).collect();
        self.details = positions.iter().map(|at| self.details[*at].clone()).collect();
    }

    /// Each stage with its details.
    pub fn detailed_stages(&self) -> impl Iterator<Item = (&StageResult, &StageDetails)> {
        self.stages.iter().zip(&self.details)
    }

    pub fn passes_stage(&self, name: &str) -> bool {
        self.stages.iter().any(|stage| stage.name == name && stage.verdict == Verdict::Pass)
    }

    pub fn findings(&self) -> BTreeSet<Finding> {
        Finding::ALL.into_iter().filter(|finding| finding.is_in(self)).collect()
    }

    /// The stage of the finding that says most.
    pub fn stage_of_finding(&self) -> Option<&str> {
        let is_broken = |(stage, more): &(&StageResult, &StageDetails)| {
            more.compiler_crash || stage.verdict == Verdict::Invalid && self.verdict != Verdict::Invalid
        };
        (self.disagreements.first().map(|found| &*found.stage))
            .or_else(|| Some(&self.broken_rules.first()?.stage))
            .or_else(|| Some(&self.wrong_stamps.first()?.stage))
            .or_else(|| Some(&self.detailed_stages().find(is_broken)?.0.name))
    }

    /// Whether a stage of this name passes only as far as the outcome of the recorded call goes.
    pub fn has_finding_at(&self, stage: &str) -> bool {
        self.disagreements.iter().any(|found| found.stage == stage)
            || self.broken_rules.iter().any(|broken| broken.stage == stage)
            || self.wrong_stamps.iter().any(|wrong| wrong.stage == stage)
    }

    /// How far the case's stages were all compared with the JVM, whether or not they agreed.
    pub fn checked_to(&self) -> Depth {
        Depth::reached_by(&self.stages)
    }
}

impl Deref for Detailed {
    type Target = CaseResult;

    fn deref(&self) -> &CaseResult {
        &self.summary
    }
}

impl From<CaseResult> for Detailed {
    fn from(summary: CaseResult) -> Detailed {
        let details = vec![StageDetails::default(); summary.stages.len()];
        Detailed { details, summary, ..Detailed::default() }
    }
}

impl PartialEq for Detailed {
    fn eq(&self, other: &Detailed) -> bool {
        (&self.summary, &self.details, self.skipped_stages, &self.explored, &self.broken_rules)
            == (&other.summary, &other.details, other.skipped_stages, &other.explored, &other.broken_rules)
            && self.held_against == other.held_against
    }
}

#[derive(Deserialize)]
struct ReadCase {
    stages: Vec<ReadStage>,
    #[serde(default)]
    skipped_stages: usize,
    explored: Option<Explored>,
    #[serde(default)]
    broken_rules: Vec<BrokenRule>,
    held_against: Option<String>,
    #[serde(flatten)]
    summary: CaseResult,
}

#[derive(Deserialize)]
struct ReadStage {
    name: Name,
    verdict: Verdict,
    reason: Option<String>,
    #[serde(flatten)]
    details: StageDetails,
}

impl From<ReadCase> for Detailed {
    fn from(ReadCase { stages, skipped_stages, explored, broken_rules, held_against, summary }: ReadCase) -> Detailed {
        let mut case = Detailed { skipped_stages, explored, broken_rules, held_against, ..Detailed::from(summary) };
        for ReadStage { name, verdict, reason, mut details } in stages {
            let stage = StageResult { name, verdict, reason };
            // Older results have only the reason.
            details.blocker = details.blocker.or_else(|| stage.blocker().map(Into::into));
            case.push_stage(stage, details);
        }
        case
    }
}

#[derive(Serialize)]
struct WrittenCase<'a> {
    id: &'a str,
    test: &'a str,
    method: &'a str,
    file: &'a str,
    verdict: Verdict,
    reason: Option<&'a str>,
    first_bad_stage: Option<&'a str>,
    checked_to: Depth,
    #[serde(skip_serializing_if = "Option::is_none")]
    held_against: Option<&'a str>,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    findings: BTreeSet<Finding>,
    stages: Vec<WrittenStage<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    skipped_stages: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explored: Option<&'a Explored>,
    #[serde(skip_serializing_if = "Option::is_none")]
    difference: Option<&'a Difference>,
    #[serde(skip_serializing_if = "Option::is_none")]
    compiled_sides_with: Option<Side>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    approximations: &'a [String],
    #[serde(skip_serializing_if = "KindSet::is_empty")]
    executed: KindSet,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    wrong_stamps: &'a [WrongStamp],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    disagreements: &'a [Disagreement],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    broken_rules: &'a [BrokenRule],
}

#[derive(Serialize)]
struct WrittenStage<'a> {
    #[serde(flatten)]
    result: &'a StageResult,
    #[serde(flatten)]
    details: &'a StageDetails,
}

impl Serialize for Detailed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let written = WrittenCase {
            id: &self.id,
            test: &self.test,
            method: &self.method,
            file: &self.file,
            verdict: self.verdict,
            reason: self.reason.as_deref(),
            first_bad_stage: self.first_bad_stage.as_deref(),
            checked_to: self.checked_to(),
            held_against: self.held_against.as_deref(),
            findings: self.findings(),
            stages: self.detailed_stages().map(|(result, details)| WrittenStage { result, details }).collect(),
            skipped_stages: Some(self.skipped_stages).filter(|count| *count > 0),
            explored: self.explored.as_ref(),
            difference: self.difference.as_deref(),
            compiled_sides_with: self.compiled_sides_with,
            approximations: &self.approximations,
            executed: self.executed,
            wrong_stamps: &self.wrong_stamps,
            disagreements: &self.disagreements,
            broken_rules: &self.broken_rules,
        };
        written.serialize(serializer)
    }
}
