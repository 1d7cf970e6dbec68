//! Which graphs of a dump run alike, so that a case runs only the first of them.

use crate::corpus::{Dump, address};
use crate::ir::Graph;
use crate::judging::GraphRunner;
use crate::verdict::GraphDigest;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Identities<'d> {
    /// By the addresses of graphs.
    known: FxHashMap<usize, Identity>,
    /// For each digest, the graphs with it of which no two run alike.
    originals: FxHashMap<GraphDigest, Vec<&'d Graph>>,
}

#[derive(Clone, Copy)]
pub(super) struct Identity {
    pub digest: Option<GraphDigest>,
    /// The address of the first graph that differs from this one only in source positions.
    pub original: usize,
}

impl<'d> Identities<'d> {
    pub fn of(&mut self, runner: &mut GraphRunner, dump: &Dump, graph: &'d Graph) -> Identity {
        *self.known.entry(address(graph)).or_insert_with(|| {
            let digest = runner.digest(dump, graph);
            let Some(shape) = digest.filter(|_| !runner.is_folded(graph)) else {
                return Identity { digest, original: address(graph) };
            };
            let originals = self.originals.entry(shape).or_default();
            let original = originals.iter().copied().find(|other| other.runs_like(graph));
            originals.extend(original.is_none().then_some(graph));
            Identity { digest, original: address(original.unwrap_or(graph)) }
        })
    }
}
