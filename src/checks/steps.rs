//! The steps that a dump holds: each pair of a graph and the next one that its compilation made.
//!
//! Where graphs hold a node without a meaning, one more step bridges them: from the last graph before to the first after.

use super::options::Options;
use crate::corpus::model::{Compilation, Maker, NoGraph, Origin, Routine, Stage, Start, Tier};
use crate::corpus::{BYTECODE, CLASS_FILE, Case, Dump, content_key};
use crate::ir::{ClassAssumption, Graph};
use crate::verdict::Proof;
use rustc_hash::FxHashSet;
use std::borrow::Cow;
use std::collections::BTreeSet;

pub(super) struct Step<'d> {
    /// With no verdict yet.
    pub proof: Proof,
    /// The later stage's, in its compilation.
    pub position: usize,
    /// How many graphs lie between its two. Only a bridge has any.
    pub skipped: usize,
    pub before: Routine<'d>,
    pub after: Result<&'d Graph, NoGraph<'d>>,
}

/// The steps of one compilation.
pub(super) struct Chain<'d> {
    pub key: &'d str,
    pub origin: Origin<'d>,
    /// The origin's state, whose objects are the constants of the graphs.
    pub state: Cow<'d, Case>,
    /// The graphs hold for the call's own arguments alone.
    pub is_bound: bool,
    /// The method's `bytecode` graph, if the steps began with it.
    pub reference: Option<&'d Graph>,
    /// The graph that no phase has touched.
    pub unoptimized: Option<&'d Graph>,
    /// All that the compilation has recorded.
    pub assumptions: Vec<ClassAssumption>,
    pub steps: Vec<Step<'d>>,
}

/// The selected steps. The first case that has a compilation speaks for it, whatever is selected.
pub(super) fn chains<'d>(dump: &'d Dump, options: &Options) -> Vec<Chain<'d>> {
    let (mut chains, mut seen) = (Vec::new(), FxHashSet::default());
    let of_parser = |origin: Origin<'d>| {
        let graph = dump.bytecodes_of(origin.method())?;
        let stage = Stage {
            name: BYTECODE.into(),
            tier: Tier::Bytecode,
            is_edited: false,
            graph: dump.graph_of_method(origin.method()),
        };
        let start = Some((CLASS_FILE.into(), Routine { graph, is_listing: true }));
        Some(Chain::new(Compilation { key: BYTECODE, origin, is_bound: false, stages: vec![stage] }, None, start))
    };
    let from = |compilation, reference: Option<&'d Graph>| {
        Chain::new(compilation, reference, reference.map(|graph| (BYTECODE.into(), graph.into())))
    };
    let uncalled: Vec<_> = dump.uncalled().collect();
    for case in dump.cases.iter().filter(|case| case.skipped.is_none() && dump.witness_of(case).is_none()) {
        let mut is_new =
            |key: &'d str| uncalled.iter().all(|own| own.key != key) && seen.insert((&*case.test, &*case.method, key));
        let recording = dump.recording(case);
        chains.extend(is_new(BYTECODE).then(|| of_parser(Origin::Call(case))).flatten());
        for compilation in recording.compilations.into_iter().filter(|compilation| is_new(compilation.key)) {
            chains.push(from(compilation, recording.bytecode.graph.clone().ok()));
        }
    }
    for compilation in uncalled {
        let Origin::Uncalled(own) = compilation.origin else { continue };
        let reference = match (own.maker, own.start) {
            (_, Start::Loop(_)) => own.frame_graph,
            // A test may have changed the graph before its first phase, so `bytecode` does not speak for it.
            (Maker::Test, _) => None,
            (Maker::Jit | Maker::Agent, _) => {
                chains.extend(
                    seen.insert((own.test, own.method, BYTECODE)).then(|| of_parser(compilation.origin)).flatten(),
                );
                dump.graph_of_method(own.method).ok()
            }
        };
        chains.push(from(compilation, reference));
    }
    for chain in &mut chains {
        chain.steps.retain(|step| options.selects_step(&step.proof, chain.origin));
    }
    chains.retain(|chain| !chain.steps.is_empty());
    chains
}

/// A bridge's id is that of the plain step to its stage, and then this.
const BRIDGE_ENDING: &str = "000";

/// The graphs with unknown nodes since the last one without.
#[derive(Default)]
struct Bridge<'d> {
    start: Option<(String, Routine<'d>)>,
    kinds: BTreeSet<&'d str>,
    skipped: usize,
}

impl<'d> Bridge<'d> {
    /// Takes in the next graph, and gives the bridge that ends there. None leads over a test's own edit.
    fn pass(&mut self, next: (String, Routine<'d>), is_edited: bool) -> Option<Bridge<'d>> {
        self.start.take_if(|_| is_edited);
        let mut unknown = next.1.graph.nodes.iter().filter(|node| node.is_unknown()).peekable();
        if unknown.peek().is_none() {
            return Some(std::mem::replace(self, Bridge { start: Some(next), ..Bridge::default() }));
        }
        self.kinds.extend(unknown.map(|node| node.kind.as_str()));
        self.skipped += 1;
        None
    }
}

impl<'d> Chain<'d> {
    /// `last` is what the first stage was made from, with its name.
    fn new(
        compilation: Compilation<'d>,
        reference: Option<&'d Graph>,
        mut last: Option<(String, Routine<'d>)>,
    ) -> Self {
        let Compilation { key, origin, is_bound, stages } = compilation;
        let first = stages.first().and_then(|stage| stage.graph.clone().ok());
        let assumptions = recorded_assumptions(stages.iter().filter_map(|stage| stage.graph.clone().ok()));
        let (test, method, mut steps) = (origin.test(), origin.method(), Vec::new());
        let id = content_key(&(test, method, key));
        let mut bridge = Bridge { start: last.clone(), ..Bridge::default() };
        for (index, stage) in stages.into_iter().enumerate() {
            let next = stage.graph.clone().ok().map(|graph| (stage.name.clone(), graph.into()));
            let step = |ending: &str, (from, before)| {
                let (id, test, method) = (format!("{}-{index:03}{ending}", &id[..12]), test.into(), method.into());
                let proof = Proof { id, test, method, from, to: stage.name.clone(), ..Proof::default() };
                Step { proof, position: index, skipped: 0, before, after: stage.graph.clone() }
            };
            steps.extend(last.clone().filter(|_| !stage.is_edited).map(|start| step("", start)));
            if let Some(Bridge { start: Some(start), kinds, skipped: skipped @ 1.. }) =
                next.clone().and_then(|next| bridge.pass(next, stage.is_edited))
            {
                let mut step = Step { skipped, ..step(BRIDGE_ENDING, start) };
                step.proof.bridges = kinds.into_iter().map(Into::into).collect();
                steps.push(step);
            }
            last = next.or(last);
        }
        let (state, unoptimized) = (origin.state(), reference.or(first));
        Chain { key, origin, state, is_bound, reference, unoptimized, assumptions, steps }
    }
}

pub(super) fn recorded_assumptions<'g>(graphs: impl Iterator<Item = &'g Graph>) -> Vec<ClassAssumption> {
    graphs.flat_map(|graph| graph.facts().assumptions).collect::<BTreeSet<_>>().into_iter().collect()
}
