//! Which cases and steps are checked, and how.

use crate::corpus::Case;
use crate::corpus::model::Origin;
use crate::verdict::Proof;
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

/// The default budget of executed nodes for one stage of one case.
pub const DEFAULT_MAX_STEPS: u64 = 200_000_000;

/// How to replay.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The most nodes that one stage may execute.
    pub max_steps: u64,
    /// Run only the stages with this name, and only the cases that have one.
    pub stage: Option<String>,
    /// Run only the cases whose id, test or method contains this text.
    pub filter: Option<String>,
    /// Run only the cases with these ids.
    pub ids: Option<BTreeSet<String>>,
    /// Run only this part of the cases.
    pub shard: Option<Shard>,
    /// The number of threads; all cores if absent.
    pub jobs: Option<usize>,
    /// Check each computed value against its node's stamp.
    pub check_stamps: bool,
    /// How many more argument lists to try on each method.
    pub explore: u32,
    /// The seed of those argument lists.
    pub seed: u64,
    /// The stages that each case must pass, unless the expectations list it.
    pub(crate) required_stages: Vec<String>,
    /// A long case may skip stages.
    pub(crate) skims: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            max_steps: DEFAULT_MAX_STEPS,
            stage: None,
            filter: None,
            ids: None,
            shard: None,
            jobs: None,
            check_stamps: false,
            explore: 0,
            seed: 0,
            required_stages: Vec::new(),
            skims: false,
        }
    }
}

impl Options {
    /// Those of a replay that selects everything and looks for nothing more.
    pub(crate) fn plain(&self) -> Options {
        Options { max_steps: self.max_steps, ..Options::default() }
    }

    /// Whether the filter, the ids and the shard all let this case run.
    pub(crate) fn selects(&self, case: &Case) -> bool {
        let matches = |text: &String| [&case.id, &case.test, &case.method].iter().any(|name| name.contains(text));
        self.filter.as_ref().is_none_or(matches) && self.selects_id(&case.id)
    }

    /// The same for a step. All steps of a method fall in one shard.
    pub(crate) fn selects_step(&self, step: &Proof, origin: Origin) -> bool {
        let names = || [&step.id, &step.test, &step.method].into_iter().chain(origin.call().map(|case| &case.id));
        self.filter.as_ref().is_none_or(|text| names().any(|name| name.contains(text)))
            && self.selects_stage(&step.to)
            && self.ids.as_ref().is_none_or(|ids| ids.contains(&step.id))
            && self.shard.is_none_or(|shard| shard.contains(&step.method))
    }

    pub(crate) fn selects_stage(&self, name: &str) -> bool {
        self.stage.as_ref().is_none_or(|wanted| wanted == name)
    }

    /// Whether the ids and the shard let this id run.
    pub(crate) fn selects_id(&self, id: &str) -> bool {
        self.ids.as_ref().is_none_or(|ids| ids.contains(id)) && self.shard.is_none_or(|shard| shard.contains(id))
    }
}

/// Part `index` of `count`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Shard {
    /// Which part.
    pub index: u32,
    /// How many parts there are.
    pub count: u32,
}

impl Shard {
    /// Whether the id or name falls in this part. That depends on nothing else, in any release.
    pub fn contains(self, id: &str) -> bool {
        let hash = Sha256::digest(id)[..8].iter().fold(0, |hash, byte| hash << 8 | u64::from(*byte));
        hash.checked_rem(self.count.into()).is_some_and(|part| part + 1 == u64::from(self.index))
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.split_once('/')
            .and_then(|(index, count)| Some(Shard { index: index.parse().ok()?, count: count.parse().ok()? }))
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or_else(|| "a shard is K/N with K from 1 to N, such as 2/3".into())
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
