//! How deep the cases of a corpus are checked, so that losing their later stages fails a run.

use crate::verdict::{Depth, Detailed};
use serde::Deserialize;
use std::collections::BTreeMap;

/// The depth for the cases of each method, and under their ids for those that differ from their method.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
pub(super) struct Depths(pub BTreeMap<String, Depth>);

/// The verdict of a case already says whether `bytecode` was checked.
fn depth_of(case: &Detailed) -> Option<Depth> {
    Some(case.checked_to()).filter(|depth| *depth >= Depth::Bytecode)
}

impl Depths {
    /// The same with the depths of these cases. A method that `is_whole` among them gets the depth of its shallowest
    /// case, which therefore holds under any id; the others keep theirs, for the sake of the cases that did not run.
    /// With `may_lack_dumps`, a method's depth is never raised.
    pub fn with(mut self, cases: &[&Detailed], is_whole: impl Fn(&Detailed) -> bool, may_lack_dumps: bool) -> Depths {
        let mut shallowest: BTreeMap<&str, Depth> = BTreeMap::new();
        for (case, depth) in cases.iter().filter(|case| is_whole(case)).filter_map(|case| Some((case, depth_of(case)?)))
        {
            let earlier = self.0.get(&case.method).copied().filter(|_| may_lack_dumps);
            let least = shallowest.entry(&case.method).or_insert(earlier.unwrap_or(depth));
            *least = depth.min(*least);
        }
        for (method, depth) in shallowest {
            self.0.remove(method);
            self.0.extend((depth > Depth::Bytecode).then(|| (method.into(), depth)));
        }
        for case in cases {
            self.0.remove(&case.id);
        }
        for (case, depth) in cases.iter().filter_map(|case| Some((case, depth_of(case)?))) {
            // Of two copies of a case, the shallower one counts.
            self.0.entry(case.id.clone()).and_modify(|other| *other = depth.min(*other)).or_insert(depth);
        }
        for case in cases {
            if self.0.get(&case.id) == Some(self.0.get(&case.method).unwrap_or(&Depth::Bytecode)) {
                self.0.remove(&case.id);
            }
        }
        self
    }

    /// How many depths are new, other or gone.
    pub fn changes_from(&self, Depths(old): &Depths) -> usize {
        let gone = old.keys().filter(|key| !self.0.contains_key(*key)).count();
        gone + self.0.iter().filter(|(key, depth)| old.get(*key) != Some(depth)).count()
    }

    fn demanded_of(&self, case: &Detailed) -> Depth {
        self.0.get(&case.id).or_else(|| self.0.get(&case.method)).copied().unwrap_or(Depth::Bytecode)
    }

    /// Why the case fails the run, if it is checked less deeply than listed.
    pub fn failure(&self, case: &Detailed) -> Option<String> {
        let listed = Some(self.demanded_of(case)).filter(|listed| *listed > Depth::Bytecode)?;
        let now = depth_of(case).filter(|now| *now < listed)?;
        Some(format!("listed as checked to {listed}, now only to {now}"))
    }
}
