//! Dropping cases from a dump.

use super::encoding::origin_in;
use super::{Body, Case, Dump};
use std::collections::BTreeSet;

impl Dump {
    /// Keeps the cases that `keep` accepts, with their compilations. What cases share stays, as do steps without
    /// a call.
    pub(crate) fn retain_cases(&mut self, keep: impl FnMut(&Case) -> bool) {
        self.cases.retain(keep);
        self.calls.values_mut().for_each(|calls| calls.kept = 0);
        for case in &self.cases {
            self.calls.get_mut(&case.method).into_iter().for_each(|calls| calls.kept += 1);
        }
        self.calls.retain(|_, calls| calls.kept > 0);
        let named: BTreeSet<_> = self.cases.iter().flat_map(|case| &case.compilations).collect();
        self.compilations.retain(|key, _| named.contains(key) || origin_in(key).is_some());
        self.drop_unnamed_graphs();
    }

    /// Drops the graphs that no method or stage has.
    pub(crate) fn drop_unnamed_graphs(&mut self) {
        let stages = self.compilations.values().flat_map(|compilation| &compilation.stages);
        let bodies = self.methods.values().chain(stages.map(|stage| &stage.body));
        let named: BTreeSet<_> =
            bodies.filter_map(|body| if let Body::Graph(key) = body { Some(key) } else { None }).collect();
        self.graphs.retain(|key, _| named.contains(key));
    }
}
