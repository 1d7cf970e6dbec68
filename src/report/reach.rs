//! How much of a run was really compared with the JVM. Nothing says "OK" without it.

use super::text::{counted, number, printable};
use crate::verdict::{Depth, Detailed, Verdict};
use std::collections::BTreeMap;

/// Numbers of cases.
#[derive(Default)]
pub(super) struct Reach {
    all: usize,
    /// With the verdict `pass` or `mismatch`.
    checked: usize,
    /// With another verdict, although some later stage was compared.
    partly_checked: usize,
    /// With a graph from after the parser, compared or not.
    pub dumped_optimized: usize,
    /// Checked, and with such a graph that was compared.
    pub checked_optimized: usize,
    /// Checked, but with a stage that was not compared.
    pub with_gaps: usize,
    /// Held against a graph, since no JVM made their call.
    made_up: usize,
    /// The long ones that skipped stages, and how many stages those are in all.
    skimmed: usize,
    skipped_stages: usize,
    /// By how far all their stages were compared.
    pub by_depth: BTreeMap<Depth, usize>,
}

/// One of those numbers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ReachCount {
    Checked,
    CheckedOptimized,
    PartlyChecked,
    WithGaps,
    Skimmed,
    MadeUp,
}

impl ReachCount {
    pub const ALL: [ReachCount; 6] =
        [Self::Checked, Self::CheckedOptimized, Self::PartlyChecked, Self::WithGaps, Self::Skimmed, Self::MadeUp];

    pub fn words(self) -> &'static str {
        match self {
            Self::Checked => "checked",
            Self::CheckedOptimized => "checked in optimized graphs",
            Self::PartlyChecked => "compared only in some later stages",
            Self::WithGaps => "with stages that could not be checked",
            Self::Skimmed => "long, with skipped stages",
            Self::MadeUp => "held against a graph and not the JVM",
        }
    }
}

impl Reach {
    pub fn count(&self, which: ReachCount) -> usize {
        match which {
            ReachCount::Checked => self.checked,
            ReachCount::CheckedOptimized => self.checked_optimized,
            ReachCount::PartlyChecked => self.partly_checked,
            ReachCount::WithGaps => self.with_gaps,
            ReachCount::Skimmed => self.skimmed,
            ReachCount::MadeUp => self.made_up,
        }
    }

    pub fn of<'a>(cases: impl Iterator<Item = &'a Detailed>) -> Reach {
        let mut reach = Reach::default();
        for case in cases {
            let (mut compared, mut has_gap, mut dumped_optimized, mut checked_optimized) = (false, false, false, false);
            for stage in &case.stages {
                let is_compared = matches!(stage.verdict, Verdict::Pass | Verdict::Mismatch);
                let is_optimized = || (Depth::HighTier..=Depth::Final).contains(&Depth::of_stage(&stage.name));
                (compared, has_gap) = (compared || is_compared, has_gap || !is_compared);
                if !checked_optimized && is_optimized() {
                    (dumped_optimized, checked_optimized) = (true, is_compared);
                }
            }
            let checked = compared && matches!(case.verdict, Verdict::Pass | Verdict::Mismatch);
            reach.all += 1;
            reach.checked += usize::from(checked);
            reach.partly_checked += usize::from(compared && !checked);
            reach.dumped_optimized += usize::from(dumped_optimized);
            reach.checked_optimized += usize::from(checked && checked_optimized);
            reach.with_gaps += usize::from(checked && has_gap);
            reach.made_up += usize::from(case.held_against.is_some());
            reach.skimmed += usize::from(case.skipped_stages > 0);
            reach.skipped_stages += case.skipped_stages;
            *reach.by_depth.entry(case.checked_to()).or_default() += 1;
        }
        reach
    }

    /// The cases of which any stage was compared.
    pub fn compared(&self) -> usize {
        self.checked + self.partly_checked
    }

    /// A few sentences. `to_end` of all `methods` were checked to the end, and a run may have had `only_stage`.
    pub fn describe(&self, to_end: usize, methods: usize, only_stage: Option<&str>) -> String {
        let cases = format!("Checked {} of {}", number(self.checked), counted(self.all, "case"));
        let depth = match only_stage {
            _ if self.compared() == 0 => ": no stage could be compared with the JVM".into(),
            _ if self.checked == 0 => String::new(),
            Some(stage) => format!(", at the stage {} only", printable(stage)),
            None if self.checked_optimized == 0 => ", but no optimized graph was checked".into(),
            None => format!(
                ", {} of them in optimized graphs, and {} of {} to the end",
                number(self.checked_optimized),
                number(to_end),
                counted(methods, "method")
            ),
        };
        let mut text = format!("{cases}{depth}.");
        if self.made_up > 0 {
            text += &format!(
                " No JVM has made the call of {}, so an earlier graph stands in.",
                counted(self.made_up, "case")
            );
        }
        if self.partly_checked > 0 {
            text += &format!(" Of {} more, only some later stages were compared.", number(self.partly_checked));
        }
        if self.with_gaps > 0 {
            text += &format!(" Some stages of {} could not be checked.", counted(self.with_gaps, "case"));
        }
        if self.skimmed > 0 {
            let (stages, cases) = (counted(self.skipped_stages, "stage"), counted(self.skimmed, "long case"));
            text += &format!(" Skipped {stages} of {cases}; --every-stage runs them.");
        }
        text
    }
}
