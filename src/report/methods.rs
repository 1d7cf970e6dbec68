//! Totals by method.

use super::text::number;
use crate::verdict::{Depth, Detailed, Verdict};
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::ops::Add;

/// A method passes when all its cases do, and mismatches when one does.
#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Methods {
    pub methods: usize,
    pub pass: usize,
    pub pass_at_parsed: usize,
    pub mismatch: usize,
    /// Every stage of every case was compared, up to and with `final`.
    pub checked_to_end: usize,
    /// It also passes.
    pub pass_to_end: usize,
}

/// One of those numbers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum MethodCount {
    All,
    Pass,
    PassAtParsed,
    Mismatch,
    CheckedToEnd,
    PassToEnd,
}

impl MethodCount {
    pub const ALL: [MethodCount; 6] =
        [Self::All, Self::Pass, Self::PassAtParsed, Self::Mismatch, Self::CheckedToEnd, Self::PassToEnd];

    pub fn words(self) -> &'static str {
        match self {
            Self::All => "all",
            Self::Pass => "pass",
            Self::PassAtParsed => "pass at parsed",
            Self::Mismatch => "mismatch",
            Self::CheckedToEnd => "checked to the end",
            Self::PassToEnd => "pass to the end",
        }
    }
}

impl Methods {
    pub fn of<'a>(cases: impl Iterator<Item = &'a Detailed>) -> Methods {
        Methods::by_method(cases)
            .into_values()
            .fold(Methods::default(), |sum, one| sum.join(one, usize::add, usize::add))
    }

    /// What each method adds to the totals.
    pub fn by_method<'a>(cases: impl Iterator<Item = &'a Detailed>) -> FxHashMap<&'a str, Methods> {
        let mut by_method: FxHashMap<&str, Methods> = FxHashMap::default();
        for case in cases.filter(|case| !case.method.is_empty()) {
            let own = Methods::of_case(case);
            let method = by_method.entry(&case.method).or_insert(own);
            *method = method.join(own, usize::min, usize::max);
        }
        by_method
    }

    pub fn count(&self, which: MethodCount) -> usize {
        match which {
            MethodCount::All => self.methods,
            MethodCount::Pass => self.pass,
            MethodCount::PassAtParsed => self.pass_at_parsed,
            MethodCount::Mismatch => self.mismatch,
            MethodCount::CheckedToEnd => self.checked_to_end,
            MethodCount::PassToEnd => self.pass_to_end,
        }
    }

    fn of_case(case: &Detailed) -> Methods {
        let (passes, is_complete) = (case.verdict == Verdict::Pass, case.checked_to() >= Depth::Final);
        let passes_parsed = case.stages.iter().any(|stage| stage.name == "parsed" && stage.verdict == Verdict::Pass);
        Methods {
            methods: 1,
            pass: passes.into(),
            pass_at_parsed: passes_parsed.into(),
            mismatch: (case.verdict == Verdict::Mismatch).into(),
            checked_to_end: is_complete.into(),
            pass_to_end: (passes && is_complete).into(),
        }
    }

    /// Joins the mismatches by `any`, and every other count by `all`.
    fn join(self, other: Methods, all: fn(usize, usize) -> usize, any: fn(usize, usize) -> usize) -> Methods {
        Methods {
            methods: all(self.methods, other.methods),
            pass: all(self.pass, other.pass),
            pass_at_parsed: all(self.pass_at_parsed, other.pass_at_parsed),
            mismatch: any(self.mismatch, other.mismatch),
            checked_to_end: all(self.checked_to_end, other.checked_to_end),
            pass_to_end: all(self.pass_to_end, other.pass_to_end),
        }
    }

    pub fn describe(&self) -> String {
        let [pass, parsed, mismatch, checked, passed] =
            [self.pass, self.pass_at_parsed, self.mismatch, self.checked_to_end, self.pass_to_end].map(number);
        format!(
            "{pass} pass, {parsed} pass at parsed, {mismatch} mismatch; {checked} checked to the end, of which {passed} pass"
        )
    }
}
