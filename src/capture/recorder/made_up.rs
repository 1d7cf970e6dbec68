//! Makes up calls of a method while the JVM is there to answer.
//!
//! Many more calls are drawn than are wanted, and the interpreter tries each. Those that end are safe for a copy of the JVM
//! to make. A solver adds calls for the branches that none has taken, and the calls that do most that is new are kept.

use super::draft::Draft;
use super::live::{Live, MadeUp, State};
use super::probe::fetch_around;
use super::protocol::{Agent, Order, PlannedCall};
use super::rehearsal::{Feature, MAX_STEPS, rehearse};
use super::stock::{LAST_REAL, LiveCatalogue, Stock};
use crate::checks::prove::aim_at;
use crate::corpus::model::{Maker, Origin, Start, Uncalled};
use crate::corpus::{Case, Object, Omitted, Undone, content_key};
use crate::inputs::{Catalogue, Choice, Declared, Generator, NoReceiver, Roots};
use crate::interp::Program;
use crate::ir::{FieldName, Graph, JavaType, Kind, MethodName, NodeId, ObjectId, Value};
use crate::reason::Reason;
use crate::semantics::code::Observed;
use crate::semantics::layout::OBJECT_NAME;
use crate::semantics::source::Source;
use crate::solver::{Limits, Oracle, find_solver};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::time::Duration;

const DRAWS_FOR_A_CALL: usize = 6;
const LEAST_DRAWS: usize = 60;
/// So many of the program's own calls lend their objects.
const LENDERS: usize = 4;
const SOLVER_LIMITS: Limits = Limits { time: Duration::from_secs(1), mebibytes: 1024 };

/// What lasts from one method to the next, until the agent's names change.
pub(super) struct Explorer {
    stock: Stock,
    program: Program,
}

impl Default for Explorer {
    fn default() -> Self {
        Explorer { stock: Stock::default(), program: Program::new(Observed::All) }
    }
}

/// The solver, once it was needed, or why there is none.
pub(super) type LazySolver = OnceCell<Result<Oracle, String>>;

/// The calls that the interpreter has followed to their ends.
struct Candidates<'o> {
    order: &'o Order,
    calls: Vec<(Case, FxHashSet<Feature>)>,
    seen: FxHashSet<String>,
    /// Why it has not followed the others, with their number.
    failures: BTreeMap<String, usize>,
}

/// Adds the calls to the draft, and says what is left out.
pub(super) fn make_up(
    explorer: &mut Explorer,
    solver: &LazySolver,
    draft: &mut Draft,
    agent: &mut Agent,
    order: &Order,
    max_steps: u64,
) -> (Vec<PlannedCall>, Vec<Omitted>) {
    let is_lender = |case: &&Case| case.method == order.method && case.expected.is_some();
    let recorded: Vec<_> = draft
        .calls
        .values()
        .map(|call| &call.case)
        .filter(is_lender)
        .take(LENDERS)
        .map(|case| case.args.clone())
        .collect();
    let made_up = MadeUp { initializes: order.initializes, ..MadeUp::default() };
    let state = &mut State::default();
    let live = &mut Live { made_up: Some(made_up.clone()), ..Live::new(agent, &mut draft.facts, state) };
    let jvm = &mut LiveCatalogue { live, stock: &mut explorer.stock, program: &mut explorer.program, max_steps };
    let mut candidates = Candidates { order, calls: Vec::new(), seen: FxHashSet::default(), failures: BTreeMap::new() };
    let mut omitted = Vec::new();
    // The call would run its class's initializer first, which no graph of the method shows.
    let initialized = MethodName::parse(&order.method).map_or(Ok(()), |method| jvm.live.initialize(method.class));
    jvm.live.interruption = None;
    match initialized.and_then(|()| jvm.live.graph(&order.method).cloned()) {
        Ok(graph) => {
            let starts = starting_cases(order, recorded);
            for (start, seed) in starts.iter().zip(0..) {
                let draws = (order.count * DRAWS_FOR_A_CALL).max(LEAST_DRAWS).div_ceil(starts.len());
                let calls = draw(jvm, order, &graph, start, seed, draws);
                if calls.is_empty() {
                    candidates.fail(Reason::new(NoReceiver));
                }
                calls.into_iter().for_each(|call| candidates.try_out(jvm, call));
            }
            omitted.extend(candidates.aim(jvm, solver, &graph, &starts[0]));
            fetch_around(jvm.program, jvm.live, &order.method).ok();
        }
        Err(stop) => candidates.fail(stop.reason()),
    }
    let built: Vec<_> = candidates.choose().into_iter().map(|call| jvm.build(call)).collect();
    let mut planned = Vec::new();
    for (call, number) in built.into_iter().zip(order.first..) {
        let plan = call.and_then(|Case { args, statics: set, .. }| {
            let case =
                Case { test: order.test.clone(), method: order.method.clone(), args: args.clone(), ..Case::default() };
            draft.begin(agent, number, case, Some(MadeUp { set: set.clone(), ..made_up.clone() }), 2 * MAX_STEPS);
            let trial = draft.plan_trial(number).ok_or("the interpreter could not finish it on the JVM's objects")?;
            Ok(PlannedCall { call: number, args, set, throws: draft.calls[&number].seems_to_throw(), trial })
        });
        match plan {
            Ok(plan) => planned.push(plan),
            Err(why) => {
                draft.calls.remove(&number);
                candidates.fail(Reason::new(why));
            }
        }
    }
    // Without a failure, the method just has no more inputs.
    if let Some((reason, _)) =
        candidates.failures.into_iter().max_by_key(|(_, count)| *count).filter(|_| planned.len() < order.count)
    {
        omitted.push(Omitted { what: Undone::MadeUpCall, reason, count: order.count - planned.len() });
    }
    (planned, omitted)
}

fn origin(order: &Order) -> Origin<'_> {
    let start = if order.receiver { Start::Instance } else { Start::Static };
    Origin::Uncalled(Uncalled {
        test: &order.test,
        method: &order.method,
        maker: Maker::Agent,
        start,
        frame_graph: None,
    })
}

/// One for each recorded list of arguments, or else one with zeros and nulls.
fn starting_cases(order: &Order, recorded: Vec<Vec<Value>>) -> Vec<Case> {
    let mut blank = origin(order).state().into_owned();
    // New objects are numbered after this one, so none takes the name of one of the JVM's.
    blank.heap.insert(ObjectId::Local(LAST_REAL), Object { class: OBJECT_NAME.into(), ..Object::default() });
    if recorded.is_empty() {
        vec![blank]
    } else {
        recorded.into_iter().map(|args| Case { args, ..blank.clone() }).collect()
    }
}

fn draw(jvm: &mut LiveCatalogue, order: &Order, graph: &Graph, start: &Case, seed: u64, count: usize) -> Vec<Case> {
    let Some(method) = MethodName::parse(&order.method) else { return Vec::new() };
    let receiver = order.receiver.then(|| Declared::receiver(method.class));
    let declared =
        receiver.clone().into_iter().chain(method.parameter_classes().into_iter().map(|class| Declared::any(&class)));
    let mut parameters: BTreeMap<_, _> = declared.enumerate().collect();
    let mut start = start.clone();
    if let Some(receiver) = receiver.filter(|_| method.name == "<init>") {
        parameters.remove(&0);
        if let Some(Choice::New(class)) = jvm.choices(&receiver).first() {
            start.args[0] = Value::Object(crate::inputs::objects::add_object(&mut start, class));
        }
    }
    let roots = Roots { parameters, statics: settable_statics(jvm.live, graph) };
    let origin = if start.args.iter().any(|arg| arg.object().is_some()) { Origin::Call(&start) } else { origin(order) };
    let calls = Generator::new(origin, &start, [graph].into_iter(), seed).with_heaps(roots, jvm);
    calls.take(count).map(|call| call.into_case(&start)).collect()
}

/// The application's static fields that the graph reads, and that are not final.
fn settable_statics(live: &mut Live, graph: &Graph) -> Vec<(String, Option<Declared>, Value)> {
    let loads = graph
        .nodes
        .iter()
        .filter(|node| node.known_kind() == Some(Kind::LoadField) && node.inputs.get("object").is_none());
    let fields: BTreeMap<_, _> = loads
        .filter_map(|node| Some((node.text("field")?, node.text("declaredType").unwrap_or(OBJECT_NAME))))
        .collect();
    let settable = fields.into_iter().filter_map(|(name, class)| {
        let value = live.static_field(name).ok();
        live.interruption = None;
        let field = FieldName::parse(name).filter(|_| can_be_set(live, name))?;
        Some((name.into(), (field.ty == JavaType::Ref).then(|| Declared::any(class)), value?))
    });
    settable.collect()
}

/// For a field that has been fetched. Graal may take one for stable that `javac` has added.
fn can_be_set(live: &mut Live, field: &str) -> bool {
    let is_in_source = FieldName::parse(field).is_some_and(|field| !field.name.contains('$'));
    is_in_source && live.state.statics.get(field).is_some_and(|found| !found.is_final) && !live.is_platform_field(field)
}

impl Candidates<'_> {
    fn fail(&mut self, reason: Reason) {
        *self.failures.entry(reason.blocker).or_default() += 1;
    }

    fn try_out(&mut self, jvm: &mut LiveCatalogue, call: Case) {
        if self.seen.insert(content_key(&call)) {
            match rehearse(jvm.program, jvm.live, &call, self.order.receiver, jvm.max_steps) {
                Ok(features) => self.calls.push((call, features)),
                Err(reason) => self.fail(reason),
            }
        }
    }

    fn untaken_branches(&self, graph: &Graph) -> Vec<NodeId> {
        let is_taken = |id: NodeId| self.calls.iter().any(|(_, features)| features.contains(&Feature::Branch(id)));
        let splits =
            graph.nodes.iter().filter(|node| matches!(node.known_kind(), Some(Kind::If | Kind::IntegerSwitch)));
        let reached = splits.filter(|split| split.all_successors().any(is_taken));
        reached.flat_map(|split| split.all_successors()).filter(|id| !is_taken(*id)).collect()
    }

    /// Goes on from the branches that a call has passed by, for as long as the calls that are wanted can take more.
    fn aim(&mut self, jvm: &mut LiveCatalogue, solver: &LazySolver, graph: &Graph, start: &Case) -> Option<Omitted> {
        let mut asked = FxHashSet::default();
        loop {
            let mut branches = self.untaken_branches(graph);
            branches.retain(|branch| asked.len() < self.order.count && asked.insert(*branch));
            if branches.is_empty() {
                return None;
            }
            let find = || {
                find_solver(None, SOLVER_LIMITS)
                    .map(|solver| Oracle::new(solver, None))
                    .map_err(|_| "no solver was found to aim a call".to_owned())
            };
            let oracle = match solver.get_or_init(find) {
                Ok(oracle) => oracle,
                Err(reason) => {
                    return Some(Omitted { what: Undone::AimedCall, reason: reason.clone(), count: branches.len() });
                }
            };
            let settable = settable_statics(jvm.live, graph);
            let finals = jvm
                .live
                .state
                .statics
                .iter()
                .filter(|(_, found)| found.is_final)
                .map(|(field, found)| (field.clone(), found.value.clone()));
            let known = Case { statics: finals.collect(), ..start.clone() };
            for mut call in aim_at(oracle, &jvm.live.facts.dump, &known, &branches) {
                call.statics.retain(|field, _| settable.iter().any(|(name, ..)| name == field));
                self.try_out(jvm, call);
            }
        }
    }

    /// Each next call is the one that adds most, and among equals the one drawn first.
    fn choose(&mut self) -> Vec<Case> {
        let (mut covered, mut chosen) = (FxHashSet::default(), Vec::new());
        while chosen.len() < self.order.count {
            let gain = |features: &FxHashSet<Feature>| {
                features.difference(&covered).map(|feature| feature.weight()).sum::<usize>()
            };
            let Some(best) = (0..self.calls.len()).rev().max_by_key(|index| gain(&self.calls[*index].1)) else { break };
            if gain(&self.calls[best].1) == 0 {
                // From here on the calls differ only in their values, and those that return do most with them.
                self.calls.sort_by_key(|(_, features)| !features.contains(&Feature::Returns));
                chosen.extend(self.calls.drain(..).map(|(call, _)| call).take(self.order.count - chosen.len()));
                break;
            }
            let (call, features) = self.calls.remove(best);
            covered.extend(features);
            chosen.push(call);
        }
        chosen
    }
}
