//! Runs one graph once. Judging reaches the interpreter only through here.

use super::stamps::wrong_stamp;
use crate::corpus::model::{Against, NoGraph, Recording, Routine, Stage};
use crate::corpus::script::Script;
use crate::corpus::{Case, Dump, Ending, Outcome, Unfolder, address};
use crate::interp::trace::Trace;
use crate::interp::{Approximations, Machine, Program};
use crate::ir::{Graph, KindSet, Value};
use crate::semantics::stop::{Flaw, Gap, Stop};
use crate::semantics::{Coverage, FunctionId, Observed, Recorded, Source, without_graph};
use crate::verdict::compare::{Divergence, Rules, compare};
use crate::verdict::{Deoptimization, Excuses, GraphDigest, WrongStamp};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Runs graphs of one dump, and translates each once.
pub(crate) struct GraphRunner {
    /// What the counted executions ran.
    pub coverage: Coverage,
    program: Program,
    /// For each method, the translations of its stages by the addresses of their graphs.
    functions: FxHashMap<String, FxHashMap<usize, Result<FunctionId, Stop>>>,
    checks_stamps: bool,
    unfolder: Unfolder,
    /// Present if the runs are traced.
    script: Option<Arc<Script>>,
}

/// A call of a case's method, from the case's state.
#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    pub dump: &'a Dump,
    pub case: &'a Case,
    pub args: &'a [Value],
}

/// What to run, and the choices that the specification leaves open.
#[derive(Clone)]
pub(crate) struct RunPlan<'a> {
    /// It must belong to the runner's dump.
    pub routine: Routine<'a>,
    pub max_steps: u64,
    /// Whether it adds to the coverage.
    pub is_counted: bool,
    /// By how many ulps to move each distinct inexact result of `Math`.
    pub nudges: Vec<i64>,
    /// Each number but 0 makes every approximation take other values.
    pub alternative: u64,
    /// From the lowest bit up, what each call of `inCompiledCode()` answers.
    pub answers: u64,
    /// Whether each object gets another address than usual.
    pub moves_objects: bool,
    /// In a traced run, the position of the checkpoint at which the VM deoptimizes.
    pub deoptimizes_at: Option<usize>,
}

/// One run of one graph.
pub(crate) struct Execution<'a> {
    pub plan: RunPlan<'a>,
    pub outcome: Result<Outcome, Stop>,
    pub approximations: Approximations,
    pub steps: u64,
    /// How often it called `inCompiledCode()`.
    pub questions: u64,
    pub deoptimized_at: Option<Deoptimization>,
    pub resumed: bool,
    pub kinds: KindSet,
    pub wrong_stamp: Option<WrongStamp>,
    /// Empty unless the runner traces.
    pub trace: Trace,
}

impl<'a> Call<'a> {
    /// The call that the JVM made.
    pub fn recorded(dump: &'a Dump, case: &'a Case) -> Call<'a> {
        Call { dump, case, args: &case.args }
    }

    pub fn before(self) -> Recorded<'a> {
        Recorded { dump: self.dump, case: self.case }
    }

    /// The excuses with which the expected and the actual outcome of this call agree, or where they first differ.
    pub fn compare(self, outcomes: [&Outcome; 2], rules: Rules) -> Result<Excuses, Divergence> {
        compare(outcomes, self.args, &mut self.before(), rules)
    }

    pub fn agree(self, outcomes: [&Outcome; 2]) -> bool {
        self.compare(outcomes, Rules::default()).is_ok()
    }
}

impl<'a> RunPlan<'a> {
    pub fn new(routine: impl Into<Routine<'a>>, max_steps: u64) -> RunPlan<'a> {
        RunPlan {
            routine: routine.into(),
            max_steps,
            is_counted: false,
            nudges: Vec::new(),
            alternative: 0,
            answers: 0,
            moves_objects: false,
            deoptimizes_at: None,
        }
    }

    /// Has the machine make the plan's choices.
    pub fn prepare(&self, machine: &mut Machine) {
        machine.vm.approximations.nudges.clone_from(&self.nudges);
        machine.vm.approximations.alternative = self.alternative;
        machine.vm.in_compiled_code.bits = self.answers;
        if self.moves_objects {
            machine.vm.skip_addresses();
        }
    }

    /// The same again, to learn something about the first run.
    pub fn repeated(&self) -> RunPlan<'a> {
        RunPlan { is_counted: false, ..self.clone() }
    }
}

impl Execution<'_> {
    /// Its outcome, if nothing but the graph and the input decided it.
    pub fn certain_outcome(&self) -> Option<&Outcome> {
        self.outcome.as_ref().ok().filter(|_| self.is_certain())
    }

    pub fn is_certain(&self) -> bool {
        self.questions == 0 && self.approximations.names.is_empty()
    }

    /// Such a run is nothing to hold another against, since inlined code makes a new exception.
    pub fn throws_answer_of_vm(&self, dump: &Dump) -> bool {
        let is_answer = |ending: &Ending| dump.queries.iter().any(|query| query.answer == *ending);
        self.outcome.as_ref().is_ok_and(|own| matches!(own.ending, Ending::Threw(_)) && is_answer(&own.ending))
    }

    pub fn ran_out_of_steps(&self) -> bool {
        matches!(self.outcome, Err(Stop::Exhausted(_))) && self.steps > self.plan.max_steps
    }
}

impl GraphRunner {
    pub fn new(checks_stamps: bool) -> GraphRunner {
        let (coverage, functions, unfolder) = Default::default();
        let program = Program::new(if checks_stamps { Observed::Doubtful } else { Observed::None });
        GraphRunner { program, coverage, functions, checks_stamps, unfolder, script: None }
    }

    /// The same, before it has run anything, but with runs that have a trace and follow the script.
    pub fn traced(self, script: Arc<Script>) -> GraphRunner {
        GraphRunner { program: self.program.traced(), script: Some(script), ..self }
    }

    /// For a dump that was read with this unfolder.
    pub fn with_unfolder(self, unfolder: Unfolder) -> GraphRunner {
        GraphRunner { unfolder, ..self }
    }

    /// Another for the same dump, with nothing translated yet.
    pub fn sibling(&self) -> GraphRunner {
        GraphRunner::new(self.checks_stamps).with_unfolder(self.unfolder.clone())
    }

    pub fn is_folded(&self, graph: &Graph) -> bool {
        self.unfolder.is_folded(graph)
    }

    pub fn digest(&mut self, dump: &Dump, graph: &Graph) -> Option<GraphDigest> {
        self.unfolded(dump, graph).map(GraphDigest::of)
    }

    /// The nodes of one of the dump's graphs.
    pub fn unfolded<'g>(&'g mut self, dump: &Dump, graph: &'g Graph) -> Option<&'g Graph> {
        self.unfolder.unfold(dump, graph).ok()
    }

    pub fn execute<'a>(&mut self, call: Call, plan: RunPlan<'a>) -> Execution<'a> {
        self.execute_in(&mut call.before(), call, plan)
    }

    /// With another source of the state and the classes. A runner remembers classes, so it must keep to one.
    pub fn execute_in<'a>(&mut self, source: &mut dyn Source, call: Call, plan: RunPlan<'a>) -> Execution<'a> {
        let function = self.translated(call, plan.routine);
        let mut machine = Machine::new(&mut self.program, source, plan.max_steps);
        plan.prepare(&mut machine);
        let bytecode = || call.dump.graph_of_method(&call.case.method).ok();
        machine.vm.trace = self.script.clone().map(|script| Trace::new(script, plan.deoptimizes_at, bytecode()));
        let mut first_wrong = None;
        let observer = &mut |machine: &mut Machine, node, value| {
            if first_wrong.is_none() {
                first_wrong = wrong_stamp(machine, node, value);
            }
        };
        let outcome = function.and_then(|function| machine.start(function, call.case, call.args, observer));
        let (approximations, steps) = (std::mem::take(&mut machine.vm.approximations), machine.steps());
        let (questions, left) = (machine.vm.in_compiled_code.questions, machine.deoptimization.take());
        let resumed = left.as_ref().is_some_and(|left| left.resumed);
        let deoptimized_at =
            left.map(|left| Deoptimization { node: left.node, state: left.state, reason: left.reason });
        let trace = machine.vm.trace.take().unwrap_or_default();
        let kinds = match plan.is_counted {
            true => machine.finish(&mut self.coverage),
            false => machine.finish(&mut Coverage::default()),
        };
        Execution {
            plan,
            outcome,
            approximations,
            steps,
            questions,
            deoptimized_at,
            resumed,
            kinds,
            wrong_stamp: first_wrong,
            trace,
        }
    }

    fn translated(&mut self, call: Call, Routine { graph, is_listing }: Routine) -> Result<FunctionId, Stop> {
        let method = &call.case.method;
        if let Some(known) = self.functions.get(method).and_then(|stages| stages.get(&address(graph))) {
            return known.clone();
        }
        let function = match self.unfolder.unfold(call.dump, graph) {
            Ok(listing) if is_listing => self.program.translate_listing(method, listing, call.dump.layout()),
            Ok(unfolded) => self.program.translate(method, unfolded, call.dump.layout()),
            Err(id) => Err(Flaw::Graph(format!("it changes node {id}, which does not exist")).into()),
        };
        self.functions.entry(method.into()).or_default().insert(address(graph), function.clone());
        function
    }
}

/// The graph to run for a stage, or why the case cannot run there.
pub(crate) fn stage_graph<'d>(recording: &Recording, stage: &Stage<'d>) -> Result<&'d Graph, Stop> {
    if recording.against() == Against::Jvm {
        recording.expected.clone()?;
    }
    stage.graph.clone().map_err(|lack| match lack {
        NoGraph::Dangling { .. } => Flaw::Case(lack.to_string()).into(),
        NoGraph::CompilerCrash(thrown) => Gap::CompilerCrash(thrown.into()).into(),
        NoGraph::NativeMethod | NoGraph::NotCaptured | NoGraph::NotDumped(_) => {
            without_graph(&recording.case.method, &lack)
        }
    })
}
