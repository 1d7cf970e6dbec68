//! How far into its compilations a case was checked.

use super::result::{StageResult, Verdict};
use crate::corpus::model::Tier;
use serde::{Deserialize, Serialize};
use std::fmt;

/// Nothing, or a tier, as results and expectations name it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Depth {
    #[default]
    Nothing,
    Bytecode,
    Parsed,
    HighTier,
    MidTier,
    LowTier,
    Final,
    Compiled,
}

impl Depth {
    /// The part that the stage with this name belongs to.
    pub fn of_stage(name: &str) -> Depth {
        match Tier::of_stage(name) {
            Tier::Bytecode => Depth::Bytecode,
            Tier::Parsed => Depth::Parsed,
            Tier::High => Depth::HighTier,
            Tier::Mid => Depth::MidTier,
            Tier::Low => Depth::LowTier,
            Tier::Final => Depth::Final,
            Tier::BackEnd => Depth::Compiled,
        }
    }

    /// The first part with a stage that was not compared.
    pub fn first_gap(stages: &[StageResult]) -> Option<Depth> {
        let is_compared = |stage: &StageResult| matches!(stage.verdict, Verdict::Pass | Verdict::Mismatch);
        stages.iter().filter(|stage| !is_compared(stage)).map(|stage| Depth::of_stage(&stage.name)).min()
    }

    /// The last part up to which every stage was compared. The machine code counts only after a `final` graph.
    pub(crate) fn reached_by(stages: &[StageResult]) -> Depth {
        let gap = Depth::first_gap(stages);
        let before_gap =
            stages.iter().map(|stage| Depth::of_stage(&stage.name)).filter(|part| gap.is_none_or(|gap| *part < gap));
        let (mut deepest_graph, mut has_machine_code) = (Depth::Nothing, false);
        for part in before_gap {
            match part {
                Depth::Compiled => has_machine_code = true,
                _ => deepest_graph = deepest_graph.max(part),
            }
        }
        if has_machine_code && deepest_graph == Depth::Final { Depth::Compiled } else { deepest_graph }
    }
}

impl fmt::Display for Depth {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_case_is_checked_up_to_the_part_before_its_first_gap() {
        let depth = |names: &str| {
            let stage = |name: &str| match name.strip_prefix('?') {
                Some(name) => StageResult { name: name.into(), verdict: Verdict::Unsupported, reason: None },
                None => StageResult { name: name.into(), ..StageResult::default() },
            };
            Depth::reached_by(&names.split(',').map(stage).collect::<Vec<_>>()).to_string()
        };
        assert_eq!(depth("?bytecode,parsed,final"), "nothing");
        assert_eq!(depth("bytecode,parsed,compiled"), "parsed");
        assert_eq!(depth("bytecode,parsed,A,MidTier/B,?MidTier/C,LowTier/D,final"), "high-tier");
        assert_eq!(depth("bytecode,parsed,final,parsed (bound),?final (bound)"), "parsed");
        assert_eq!(depth("bytecode,parsed,LowTier/D,final,?compiled"), "final");
        assert_eq!(depth("bytecode,parsed,final,compiled"), "compiled");
    }
}
