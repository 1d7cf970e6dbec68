//! Parts of a dump.

use super::keys::uncalled_in;
use super::{Body, Calls, Case, Compilation, Dump};
use std::collections::{BTreeMap, BTreeSet};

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
        self.compilations.retain(|key, _| named.contains(key) || uncalled_in(key).is_some());
        self.drop_unnamed_graphs();
    }

    /// A copy with all that the cases share, and with this case and these compilations in place of the others.
    pub(crate) fn with_only(&self, case: Case, compilations: BTreeMap<String, Compilation>) -> Dump {
        let calls = self.calls.get(&case.method).map(|calls| (case.method.clone(), Calls { kept: 1, ..*calls }));
        let mut dump = Dump {
            format: self.format,
            producer: self.producer.clone(),
            calls: calls.into_iter().collect(),
            cases: vec![case],
            methods: self.methods.clone(),
            compilations,
            graphs: BTreeMap::new(),
            classes: self.classes.clone(),
            statics: self.statics.clone(),
            heap: self.heap.clone(),
            queries: self.queries.clone(),
        };
        let named = dump.named_graphs().into_iter();
        dump.graphs = named.filter_map(|key| Some((key.clone(), self.graphs.get(&key)?.clone()))).collect();
        dump
    }

    /// Drops the graphs that no method or stage has.
    pub(crate) fn drop_unnamed_graphs(&mut self) {
        let named = self.named_graphs();
        self.graphs.retain(|key, _| named.contains(key));
    }

    fn named_graphs(&self) -> BTreeSet<String> {
        let stages = self.compilations.values().flat_map(|compilation| &compilation.stages);
        let bodies = self.methods.values().chain(stages.map(|stage| &stage.body));
        bodies.filter_map(|body| if let Body::Graph(key) = body { Some(key.clone()) } else { None }).collect()
    }
}
