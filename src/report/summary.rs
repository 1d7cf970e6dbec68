//! Totals by case, method, stage and package, and what blocks most methods.

use super::Judged;
use super::methods::Methods;
use super::reach::Reach;
use super::tier::{TIERS, tier};
use crate::ir::MethodName;
use crate::verdict::{CaseResult, Detailed, StageDetails, StageResult, Verdict};
use rayon::{join, prelude::*};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use serde::ser::SerializeMap;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The verdicts that a stage can have, in the order of the reports' columns.
pub(super) const STAGE_VERDICTS: [Verdict; 6] = [
    Verdict::Pass,
    Verdict::Deoptimized,
    Verdict::Mismatch,
    Verdict::Unsupported,
    Verdict::Exhausted,
    Verdict::Invalid,
];

/// The verdicts that a case can have.
pub(super) const CASE_VERDICTS: [Verdict; 5] =
    [Verdict::Pass, Verdict::Mismatch, Verdict::Unsupported, Verdict::Exhausted, Verdict::Invalid];

pub(super) fn package(method: &str) -> &str {
    MethodName::parse(method).and_then(|method| method.class.rsplit_once('.')).map_or("(none)", |(package, _)| package)
}

/// How often each verdict was given.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally([usize; 6]);

impl Tally {
    fn add(&mut self, verdict: Verdict) {
        self.0[verdict as usize] += 1;
    }

    pub fn of(&self, verdict: Verdict) -> usize {
        self.0[verdict as usize]
    }

    pub fn total(&self) -> usize {
        self.0.iter().sum()
    }
}

/// As the totals of cases.
impl Serialize for Tally {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let verdicts = CASE_VERDICTS.map(|verdict| (verdict.name(), self.of(verdict)));
        serializer.collect_map([("cases", self.total())].into_iter().chain(verdicts))
    }
}

/// The verdicts of all stages with one name, or of one tier.
#[derive(Default)]
pub(super) struct StageTally<'a> {
    pub name: &'a str,
    pub tally: Tally,
    /// How many of the passing stages had deoptimized.
    pub resumed: usize,
}

impl StageTally<'_> {
    fn add(&mut self, stage: &StageResult, details: &StageDetails) {
        self.tally.add(stage.verdict);
        self.resumed += usize::from(details.resumed && stage.verdict == Verdict::Pass);
    }
}

impl Serialize for StageTally<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("name", self.name)?;
        map.serialize_entry("stages", &self.tally.total())?;
        for verdict in STAGE_VERDICTS {
            map.serialize_entry(verdict.name(), &self.tally.of(verdict))?;
        }
        map.serialize_entry("resumed", &self.resumed)?;
        map.end()
    }
}

/// The totals of some cases.
#[derive(Serialize)]
pub(super) struct Totals<'a> {
    pub name: &'a str,
    #[serde(rename = "totals")]
    pub cases: Tally,
    pub methods: Methods,
    pub tiers: Vec<StageTally<'a>>,
}

impl<'a> Totals<'a> {
    fn of(name: &'a str, results: impl Iterator<Item = &'a Detailed> + Clone) -> Totals<'a> {
        let mut cases = Tally::default();
        let mut tiers = TIERS.map(|name| StageTally { name, ..StageTally::default() });
        for case in results.clone() {
            cases.add(case.verdict);
            case.detailed_stages().for_each(|(stage, details)| tiers[tier(&stage.name)].add(stage, details));
        }
        let methods = Methods::of(results);
        Totals { name, cases, methods, tiers: tiers.into_iter().filter(|tier| tier.tally.total() > 0).collect() }
    }
}

/// Something that keeps stages from reaching their end.
#[derive(Serialize)]
pub(super) struct Blocker<'a> {
    pub blocker: &'a str,
    pub verdict: Verdict,
    pub methods: usize,
    pub cases: usize,
    /// The id of one such case.
    pub example: &'a str,
}

/// What blocks the first stage of a case, or the later ones, each once.
pub(super) fn blockers_of(case: &Detailed, later: bool) -> Vec<(&str, Verdict)> {
    let is_blocked = |verdict| matches!(verdict, Verdict::Unsupported | Verdict::Exhausted);
    let stages = case.detailed_stages().enumerate().filter(|(index, _)| (*index > 0) == later);
    let blocked = stages.filter(|(_, (stage, _))| is_blocked(stage.verdict));
    let mut found: Vec<_> =
        blocked.filter_map(|(_, (stage, more))| Some((more.blocker.as_deref()?, stage.verdict))).collect();
    if !later && case.stages.is_empty() && is_blocked(case.verdict) {
        found.extend(case.reason.iter().map(|reason| (reason.as_str(), case.verdict)));
    }
    found.sort_unstable();
    found.dedup();
    found
}

fn rank_blockers(cases: &[Judged], later: bool) -> Vec<Blocker<'_>> {
    let mut blocked: BTreeMap<(&str, Verdict), Vec<&CaseResult>> = BTreeMap::new();
    for case in cases {
        for key in blockers_of(&case.result, later) {
            blocked.entry(key).or_default().push(&case.result);
        }
    }
    let mut ranked: Vec<Blocker> = blocked
        .into_iter()
        .map(|((blocker, verdict), cases)| {
            let methods = cases.iter().map(|case| &case.method).collect::<FxHashSet<_>>().len();
            Blocker { blocker, verdict, methods, cases: cases.len(), example: &cases[0].id }
        })
        .collect();
    ranked.sort_by_key(|blocker| Reverse((blocker.methods, blocker.cases)));
    ranked
}

/// Each stage name's verdicts, tier by tier, and within a tier by how early the stage comes on average.
fn tally_stages(cases: &[Judged]) -> Vec<StageTally<'_>> {
    let mut by_name: FxHashMap<&str, (StageTally, usize)> = FxHashMap::default();
    for case in cases {
        for (index, (stage, details)) in case.result.detailed_stages().enumerate() {
            let (row, places) = by_name.entry(&stage.name).or_default();
            row.name = &stage.name;
            row.add(stage, details);
            *places += index * 1000 / case.result.stages.len();
        }
    }
    let mut stages: Vec<_> = by_name.into_values().collect();
    stages.sort_by_key(|(row, places)| (tier(row.name), places / row.tally.total(), row.name));
    stages.into_iter().map(|(row, _)| row).collect()
}

/// All totals of a run.
pub(super) struct Summary<'a> {
    pub whole: Totals<'a>,
    pub reach: Reach,
    pub packages: Vec<Totals<'a>>,
    pub stages: Vec<StageTally<'a>>,
    pub blockers: Vec<Blocker<'a>>,
    pub later_blockers: Vec<Blocker<'a>>,
    /// How many cases used each approximation.
    pub approximations: BTreeMap<&'a str, usize>,
}

fn tally_packages(cases: &[Judged]) -> Vec<Totals<'_>> {
    let names: Vec<&str> = cases.par_iter().map(|case| package(&case.result.method)).collect();
    let mut by_package: BTreeMap<&str, Vec<&Detailed>> = BTreeMap::new();
    for (name, case) in names.into_iter().zip(cases) {
        by_package.entry(name).or_default().push(&case.result);
    }
    by_package.into_par_iter().map(|(name, cases)| Totals::of(name, cases.into_iter())).collect()
}

impl<'a> Summary<'a> {
    pub fn of(cases: &'a [Judged]) -> Summary<'a> {
        let results = || cases.iter().map(|case| &case.result);
        let mut approximations = BTreeMap::new();
        for name in results().flat_map(|result| &result.approximations) {
            *approximations.entry(name.as_str()).or_default() += 1;
        }
        let (((whole, packages), stages), ((blockers, later_blockers), reach)) = join(
            || join(|| join(|| Totals::of("all", results()), || tally_packages(cases)), || tally_stages(cases)),
            || join(|| join(|| rank_blockers(cases, false), || rank_blockers(cases, true)), || Reach::of(results())),
        );
        Summary { whole, reach, packages, stages, blockers, later_blockers, approximations }
    }
}
