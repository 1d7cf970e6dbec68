//! How deep the cases of a corpus are checked, so that losing their later stages fails a run.

use crate::check::Detailed;
use crate::check::stage_names::Depth;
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
    /// The depths of all the cases that a file covers.
    pub fn of_all(cases: &[&Detailed]) -> Depths {
        let mut counts: BTreeMap<&str, BTreeMap<Depth, usize>> = BTreeMap::new();
        for (case, depth) in cases.iter().filter_map(|case| Some((case, depth_of(case)?))) {
            *counts.entry(&case.method).or_default().entry(depth).or_default() += 1;
        }
        let commonest = counts.into_iter().filter_map(|(method, counts)| {
            let (depth, _) = counts.into_iter().max_by_key(|(_, count)| *count)?;
            (depth > Depth::Bytecode).then(|| (method.to_owned(), depth))
        });
        Depths(commonest.collect()).with(cases)
    }

    /// The same with the depths of these cases. Their methods keep theirs, for the sake of the cases that did not run.
    pub fn with(mut self, cases: &[&Detailed]) -> Depths {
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
