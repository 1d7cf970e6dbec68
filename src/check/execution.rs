//! Runs one graph once. Judging reaches the interpreter only through here.

use super::compare::{Divergence, Rules, compare};
use super::details::Deoptimization;
use super::digest::GraphDigest;
use super::result::{OWN_FAULT, WrongStamp};
use super::stamps::StampChecker;
use crate::corpus::{Case, Dump, NoGraph, Outcome, TypedStage, Unfolder, address};
use crate::interp::{Approximations, Coverage, FunctionId, Machine, Observed, Program, Recorded, Stop};
use crate::interp::{bytecodes_key, without_graph};
use crate::ir::{Graph, KindSet, Value};
use rustc_hash::FxHashMap;

/// Runs graphs of one dump, and translates each once.
pub(super) struct Executor {
    /// What the counted executions ran.
    pub coverage: Coverage,
    program: Program,
    /// For each method, the translations of its stages by the addresses of their graphs.
    functions: FxHashMap<String, FxHashMap<usize, Result<FunctionId, Stop>>>,
    stamps: StampChecker,
    checks_stamps: bool,
    unfolder: Unfolder,
}

/// A call of a case's method, from the case's state.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub dump: &'a Dump,
    pub case: &'a Case,
    pub args: &'a [Value],
}

/// What to run, and the choices that the specification leaves open.
#[derive(Clone)]
pub(super) struct Plan<'a> {
    /// It must belong to the executor's dump.
    pub graph: &'a Graph,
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
}

/// One run of one graph.
pub(super) struct Execution<'a> {
    pub plan: Plan<'a>,
    pub outcome: Result<Outcome, Stop>,
    pub approximations: Approximations,
    pub steps: u64,
    /// How often it called `inCompiledCode()`.
    pub questions: u64,
    pub deoptimized_at: Option<Deoptimization>,
    pub resumed: bool,
    pub kinds: KindSet,
    pub wrong_stamp: Option<WrongStamp>,
}

impl<'a> Call<'a> {
    /// The call that the JVM made.
    pub fn recorded(dump: &'a Dump, case: &'a Case) -> Call<'a> {
        Call { dump, case, args: &case.args }
    }

    pub fn before(self) -> Recorded<'a> {
        Recorded { dump: self.dump, case: self.case }
    }

    /// The first place where the expected and the actual outcome of this call differ.
    pub fn compare(self, outcomes: [&Outcome; 2], rules: Rules) -> Option<Divergence> {
        compare(outcomes, self.args, &mut self.before(), rules)
    }

    pub fn agree(self, outcomes: [&Outcome; 2]) -> bool {
        self.compare(outcomes, Rules::default()).is_none()
    }
}

impl<'a> Plan<'a> {
    pub fn new(graph: &'a Graph, max_steps: u64) -> Plan<'a> {
        Plan {
            graph,
            max_steps,
            is_counted: false,
            nudges: Vec::new(),
            alternative: 0,
            answers: 0,
            moves_objects: false,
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
    pub fn repeated(&self) -> Plan<'a> {
        Plan { is_counted: false, ..self.clone() }
    }
}

impl Execution<'_> {
    pub fn ran_out_of_steps(&self) -> bool {
        matches!(self.outcome, Err(Stop::Exhausted(_))) && self.steps > self.plan.max_steps
    }
}

impl Executor {
    pub fn new(checks_stamps: bool) -> Executor {
        let (coverage, functions, stamps, unfolder) = Default::default();
        let program = Program::new(if checks_stamps { Observed::Doubtful } else { Observed::None });
        Executor { program, coverage, functions, stamps, checks_stamps, unfolder }
    }

    /// For a dump that was read with this unfolder.
    pub fn with_unfolder(self, unfolder: Unfolder) -> Executor {
        Executor { unfolder, ..self }
    }

    /// Another for the same dump, with nothing translated yet.
    pub fn sibling(&self) -> Executor {
        Executor::new(self.checks_stamps).with_unfolder(self.unfolder.clone())
    }

    pub fn is_folded(&self, graph: &Graph) -> bool {
        self.unfolder.is_folded(graph)
    }

    pub fn digest(&mut self, dump: &Dump, graph: &Graph) -> Option<GraphDigest> {
        self.unfolder.unfold(dump, graph).ok().map(GraphDigest::of)
    }

    pub fn execute<'a>(&mut self, call: Call, plan: Plan<'a>) -> Execution<'a> {
        let function = self.translated(call, plan.graph);
        let source = &mut call.before();
        let mut machine = Machine::new(&mut self.program, source, plan.max_steps);
        plan.prepare(&mut machine);
        let mut wrong_stamp = None;
        let observer = &mut |machine: &mut Machine, node, value| {
            if wrong_stamp.is_none() {
                wrong_stamp = self.stamps.check(machine, node, value);
            }
        };
        let outcome = function.and_then(|function| machine.call(function, call.args, observer));
        let (approximations, steps) = (std::mem::take(&mut machine.vm.approximations), machine.steps());
        let (questions, left) = (machine.vm.in_compiled_code.questions, machine.deoptimization.take());
        let resumed = left.as_ref().is_some_and(|left| left.resumed);
        let deoptimized_at =
            left.map(|left| Deoptimization { node: left.node, state: left.state, reason: left.reason });
        let kinds = match plan.is_counted {
            true => machine.finish(&mut self.coverage),
            false => machine.finish(&mut Coverage::default()),
        };
        Execution { plan, outcome, approximations, steps, questions, deoptimized_at, resumed, kinds, wrong_stamp }
    }

    /// Whether the graph ends otherwise when its objects lie elsewhere, as when it reads a reference as a number.
    pub fn depends_on_addresses(&mut self, call: Call, plan: &Plan) -> bool {
        let [usual, moved] =
            [false, true].map(|moves_objects| self.execute(call, Plan { moves_objects, ..plan.repeated() }));
        usual.outcome.is_ok_and(|usual| !moved.outcome.is_ok_and(|moved| call.agree([&usual, &moved])))
    }

    fn translated(&mut self, call: Call, graph: &Graph) -> Result<FunctionId, Stop> {
        let method = &call.case.method;
        if let Some(known) = self.functions.get(method).and_then(|stages| stages.get(&address(graph))) {
            return known.clone();
        }
        let is_listing = call.dump.typed_method_graph(&bytecodes_key(method)).is_ok_and(|it| std::ptr::eq(it, graph));
        let function = match self.unfolder.unfold(call.dump, graph) {
            Ok(listing) if is_listing => self.program.translate_listing(method, listing),
            Ok(unfolded) => self.program.translate(method, unfolded),
            Err(id) => Err(Stop::Invalid(format!("ill-formed graph: it changes node {id}, which does not exist"))),
        };
        self.functions.entry(method.into()).or_default().insert(address(graph), function.clone());
        function
    }
}

/// The graph to run for a stage, or why the case cannot run there.
pub(super) fn stage_graph<'d>(case: &Case, stage: &TypedStage<'d>) -> Result<&'d Graph, Stop> {
    match (&case.skipped, &stage.graph) {
        (Some(reason), _) if reason == OWN_FAULT => Err(Stop::Invalid(reason.clone())),
        (Some(reason), _) => Err(Stop::Unsupported(reason.clone())),
        (None, Err(lack @ NoGraph::Dangling { .. })) => Err(Stop::Invalid(format!("ill-formed case: {lack}"))),
        (None, Err(lack @ NoGraph::CompilerCrash(_))) => Err(Stop::Unsupported(lack.to_string())),
        (None, Err(NoGraph::NotDumped(reason))) => Err(without_graph(&case.method, reason)),
        (None, Ok(graph)) => Ok(graph),
    }
}
