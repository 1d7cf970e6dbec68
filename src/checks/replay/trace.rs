//! Replaying one stage slowly, to show what it did.

use super::case::{LoneStage, replay_alone};
use crate::checks::options::Options;
use crate::corpus::{Case, Class, Dump, Ending, Object, bytecodes_key};
use crate::interp::{self, Machine, Program};
use crate::ir::{Graph, MethodName, NodeId, ObjectId, ObjectLayout, Value};
use crate::semantics::{FunctionId, Observed, Recorded, Source, Stop};
use crate::verdict::compare::{Rules, compare};
use crate::verdict::{StageResult, describe};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

/// One executed node.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TraceStep {
    /// The method whose graph has the node.
    pub method: String,
    /// How many calls deep; 0 in the stage's own graph.
    pub depth: usize,
    pub node: NodeId,
    pub kind: String,
    /// The node's value, if it has one.
    pub value: Option<String>,
    /// The source position, or nothing.
    pub at: String,
}

/// What one node of the stage's own graph did, outside recursive calls.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Visits {
    pub count: u64,
    /// The step at which it first ran.
    pub first_step: u64,
    /// Its first few values, in order.
    pub first_values: Vec<String>,
    pub last_value: Option<String>,
}

/// The parts of a dump that an execution used.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Used {
    /// The executed nodes of the stage's own graph.
    pub stage_nodes: BTreeSet<NodeId>,
    /// The entries of the dump's methods that were fetched, each with the nodes of it that were executed.
    pub methods: BTreeMap<String, BTreeSet<NodeId>>,
    /// The callees that returned, the outermost first, each with its first result if a constant can stand for that.
    pub results: Vec<(String, Option<Value>)>,
    pub classes: BTreeSet<String>,
    pub statics: BTreeSet<String>,
    pub objects: BTreeSet<ObjectId>,
    /// Positions in the dump's queries.
    pub queries: BTreeSet<usize>,
}

/// What one stage did.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub result: StageResult,
    /// What the stage returned or threw and changed, a value a line; empty if it did not get that far.
    pub outcome: String,
    /// The same of the JVM, or of what stands for it.
    pub expected: String,
    /// How many nodes it executed.
    pub steps: u64,
    /// The last of them.
    pub last_steps: VecDeque<TraceStep>,
    pub visits: BTreeMap<NodeId, Visits>,
    pub used: Used,
}

/// Replays the stage at this position of [`Dump::stages`], and keeps its last `keep` steps.
pub(crate) fn trace(dump: &Dump, case: &Case, stage: usize, options: &Options, keep: usize) -> Trace {
    let recording = dump.recording(case);
    let Some(LoneStage { graph, result, max_steps, expected }) = replay_alone(dump, &recording, stage, options) else {
        return Trace::default();
    };
    let mut trace = Trace { result, ..Trace::default() };

    let source = &mut Noting { source: Recorded { dump, case }, used: Used::default() };
    let script = recording.witness.and_then(|witness| witness.script).map(Arc::new);
    let program = Program::new(Observed::All);
    let program = &mut if script.is_some() { program.traced() } else { program };
    let Some(root) = graph.and_then(|graph| program.translate(&case.method, graph, dump.layout()).ok()) else {
        return trace;
    };
    let mut machine = Machine::new(program, source, max_steps);
    machine.vm.trace = script.map(|script| interp::trace::Trace::new(script, None, None));
    let mut log = Log { keep, ..Log::default() };
    let outcome = machine.start(root, case, &case.args, &mut |machine, node, value| log.note(machine, node, value));
    log.write_into(&mut trace, &mut machine, root);
    if let Some(expected) = &expected {
        trace.expected = describe::outcome(expected, expected, &case.args, &mut Recorded { dump, case });
    }
    if let (Ok(actual), Some(expected)) = (&outcome, &expected) {
        // The comparison reads objects too, and whoever keeps only what was used must keep those.
        compare([expected, actual], &case.args, source, Rules::default()).ok();
        trace.outcome = describe::outcome(actual, expected, &case.args, &mut Recorded { dump, case });
    }
    let Used { stage_nodes, methods, results, .. } =
        std::mem::replace(&mut trace.used, std::mem::take(&mut source.used));
    trace.used.stage_nodes = stage_nodes;
    trace.used.results = results;
    trace.used.methods.extend(methods);
    trace
}

/// How many of a node's first values are kept.
const FIRST_VALUES: usize = 8;

/// The steps as they come, with values still as bits, since most are never shown.
#[derive(Default)]
struct Log {
    keep: usize,
    steps: u64,
    /// The watched node, the depth, and the value.
    recent: VecDeque<(usize, usize, u64)>,
    /// For each watched node that ran: its visits at depth 0, and its last value there.
    nodes: Vec<Option<(Visits, u64)>>,
    /// The function and the depth of the latest step.
    latest: Option<(FunctionId, usize)>,
    /// For each callee that returned, its depth and its result on the first occasion.
    results: FxHashMap<FunctionId, (usize, Option<Value>)>,
}

impl Log {
    fn note(&mut self, machine: &mut Machine, node: usize, value: u64) {
        self.steps += 1;
        self.note_return(machine, node, value);
        self.recent.push_back((node, machine.depth(), value));
        if self.recent.len() > self.keep {
            self.recent.pop_front();
        }
        self.nodes.resize(machine.code.watched.len(), None);
        let (visits, last) =
            self.nodes[node].get_or_insert_with(|| (Visits { first_step: self.steps, ..Visits::default() }, 0));
        if machine.depth() == 0 {
            (visits.count, *last) = (visits.count + 1, value);
            if visits.count <= FIRST_VALUES as u64 {
                visits.first_values.extend(machine.vm.describe(value, machine.code.watched[node].sort));
            }
        }
    }

    /// A call's node has its step just after the callee's last.
    fn note_return(&mut self, machine: &mut Machine, node: usize, value: u64) {
        let (watched, depth) = (&machine.code.watched[node], machine.depth());
        let Some((callee, deeper)) = self.latest.replace((watched.function, depth)) else { return };
        if deeper == depth + 1 && watched.kind.starts_with("Invoke") && !self.results.contains_key(&callee) {
            let signature = MethodName::parse(machine.code.method_of(callee)).and_then(|method| method.signature());
            self.results.insert(callee, (deeper, signature.and_then(|(_, ty)| machine.vm.as_constant(value, ty))));
        }
    }

    fn write_into(self, trace: &mut Trace, machine: &mut Machine, root: FunctionId) {
        let results =
            self.results.into_iter().map(|(callee, (depth, result))| (depth, machine.code.method_of(callee), result));
        let results: BTreeSet<_> = results.collect();
        trace.used.results = results.into_iter().map(|(_, method, result)| (method.into(), result)).collect();
        trace.steps = self.steps;
        for (index, depth, value) in self.recent {
            let watched = &machine.code.watched[index];
            let (method, value) =
                (machine.code.method_of(watched.function).into(), machine.vm.describe(value, watched.sort));
            let (node, kind, at) = (watched.node, watched.kind.to_string(), watched.at.to_string());
            trace.last_steps.push_back(TraceStep { method, depth, node, kind, value, at });
        }
        for (watched, seen) in machine.code.watched.iter().zip(self.nodes) {
            let Some((visits, last)) = seen else { continue };
            if watched.function == root {
                trace.used.stage_nodes.insert(watched.node);
                trace
                    .visits
                    .insert(watched.node, Visits { last_value: machine.vm.describe(last, watched.sort), ..visits });
            } else {
                trace
                    .used
                    .methods
                    .entry(machine.code.method_of(watched.function).into())
                    .or_default()
                    .insert(watched.node);
            }
        }
    }
}

/// A source that notes what it is asked for.
struct Noting<'d> {
    source: Recorded<'d>,
    used: Used,
}

impl Source for Noting<'_> {
    fn layout(&self) -> ObjectLayout {
        self.source.layout()
    }

    fn graph(&mut self, method: &str) -> Result<&Graph, Stop> {
        self.used.methods.entry(method.into()).or_default();
        self.source.graph(method)
    }

    fn bytecodes(&mut self, method: &str) -> Option<&Graph> {
        self.used.methods.entry(bytecodes_key(method)).or_default();
        self.source.bytecodes(method)
    }

    fn class(&mut self, name: &str) -> Result<&Class, Stop> {
        self.used.classes.insert(name.into());
        self.source.class(name)
    }

    fn dispatch(&mut self, class: &str, method: &str) -> Result<&str, Stop> {
        self.used.classes.insert(class.into());
        self.source.dispatch(class, method)
    }

    fn static_field(&mut self, field: &str) -> Result<Value, Stop> {
        self.used.statics.insert(field.into());
        self.source.static_field(field)
    }

    fn object(&mut self, id: &ObjectId) -> Result<&Object, Stop> {
        self.used.objects.insert(id.clone());
        self.source.object(id)
    }

    fn query(&mut self, method: &str, args: &[Value]) -> Result<Ending, Stop> {
        self.used.queries.extend(self.source.find_query(method, args));
        self.source.query(method, args)
    }
}
