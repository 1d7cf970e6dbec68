//! Runs the interpreter just before the JVM makes a call, to learn which code and state the case needs.

use super::lazy_data::{self, Lookup};
use super::live::{Facts, Initializing, Interruption, Live, MAX_CELLS, State};
use super::protocol::{Agent, Initialized, Question};
use crate::corpus::{Ending, Outcome};
use crate::interp::{Answers, Machine, Program, THROWABLE_STATICS, VM_EXCEPTIONS, is_modelled};
use crate::ir::{FieldName, Kind, MethodName, Node, Value};
use crate::semantics::{Coverage, FunctionId, Source, Stop};
use std::collections::BTreeSet;

/// How much is captured untouched from a static field that can change, and from a final one.
const STATIC_CELLS: [usize; 2] = [1 << 16, 1 << 10];
/// The most methods that are captured although no call reached them.
const EAGER_METHODS: usize = 48;
const MAX_RESTARTS: usize = 1000;
/// How deep initializers may set each other off.
const MAX_INITIALIZER_DEPTH: usize = 8;

/// Also gives the JDK's look-ups of lazy data that the run got stuck in.
pub(super) fn execute(
    program: &mut Program,
    live: &mut Live,
    function: FunctionId,
    args: &[Value],
    max_steps: u64,
) -> (Result<Outcome, Stop>, Vec<Lookup>) {
    let mut machine = Machine::new(program, live, max_steps);
    let outcome = machine.call(function, args, &mut |_, _, _| {});
    let unfinished = match outcome {
        Err(Stop::Unsupported(_)) => machine.calls_in_progress(lazy_data::is_lookup),
        _ => Vec::new(),
    };
    let (steps, questions) = (machine.steps(), machine.vm.in_compiled_code.questions);
    let company = (machine.vm.needs_company(), machine.vm.has_started_threads());
    machine.finish(&mut Coverage::default());
    live.state.steps = steps;
    (live.state.needs_company, live.state.has_started_threads) = company;
    if questions > 0 && live.interruption.is_none() {
        execute_as_compiled(program, live, function, args, max_steps);
    }
    (outcome, unfinished)
}

/// Later stages are held against a run in which `inCompiledCode()` is true, so the dump needs what that run touches.
fn execute_as_compiled(program: &mut Program, live: &mut Live, function: FunctionId, args: &[Value], max_steps: u64) {
    let mut machine = Machine::new(program, live, max_steps);
    machine.vm.in_compiled_code.bits = Answers::ALL_TRUE;
    machine.call(function, args, &mut |_, _, _| {}).ok();
    let steps = machine.steps();
    machine.finish(&mut Coverage::default());
    live.state.steps = live.state.steps.max(steps);
    // The JVM's own call does not go this way, and must not have a class initialized for it.
    live.interruption.take_if(|interruption| matches!(interruption, Interruption::Uninitialized(_)));
}

/// Fills the state. It returns how the interpreter ended, or why there can be no case.
pub(super) fn probe(
    program: &mut Program,
    live: &mut Live,
    method: &str,
    args: &[Value],
    max_steps: u64,
) -> Result<Result<Outcome, Stop>, String> {
    let is_first_call = !live.facts.dump.methods.contains_key(method);
    let outcome = run_to_end(program, live, method, args, max_steps, &mut Vec::new())?;
    if is_first_call {
        fetch_untaken_paths(program, live, method);
    }
    fetch_own_statics(live, method)?;
    Ok(outcome)
}

/// Captures what any call of the method is likely to need.
pub(super) fn fetch_around(program: &mut Program, live: &mut Live, method: &str) -> Result<(), String> {
    fetch_untaken_paths(program, live, method);
    fetch_own_statics(live, method)
}

/// Runs a method, starting again each time a class or the JDK's data has to be loaded. `outer` holds the states of
/// the runs that wait for this one.
fn run_to_end(
    program: &mut Program,
    live: &mut Live,
    method: &str,
    args: &[Value],
    max_steps: u64,
    outer: &mut Vec<State>,
) -> Result<Result<Outcome, Stop>, String> {
    let mut looked_up = Vec::new();
    for _ in 0..MAX_RESTARTS {
        live.start_over();
        live.fetch_reachable(args, MAX_CELLS)?;
        let (outcome, unfinished) = match program.bytecode(method, live) {
            Ok(function) => execute(program, live, function, args, max_steps),
            Err(stop) => (Err(stop), Vec::new()),
        };
        match live.interruption.take() {
            None if !live.state.has_configured && lazy_data::load_early(live, unfinished, &mut looked_up) => {}
            None => return Ok(outcome),
            Some(Interruption::Stale) => {}
            Some(Interruption::Uninitialized(classes)) => initialize_all(live, &classes, max_steps, outer)?,
        }
    }
    Err("class loading: the call initializes too many classes".into())
}

/// Has the JVM run the initializers of these classes, which the live run needs.
pub(super) fn initialize_all(
    live: &mut Live,
    classes: &[String],
    max_steps: u64,
    outer: &mut Vec<State>,
) -> Result<(), String> {
    if live.made_up.as_ref().is_some_and(|made_up| !made_up.initializes) {
        return Err("class loading: it needs an initializer that the program has not run".into());
    }
    outer.push(std::mem::take(live.state));
    let mut done = BTreeSet::new();
    for class in classes {
        if live.is_under_way(class) || done.contains(class) {
            continue;
        }
        let around =
            live.initializing.iter().flat_map(|own| own.entangled.iter().chain([&own.class])).cloned().collect();
        let needed = classes.iter().filter(|other| live.is_under_way(other)).cloned().collect();
        let tried = try_initializer(
            live.agent,
            Initializing { class: class.clone(), entangled: around, needed },
            max_steps,
            outer,
        )?;
        match live.initializing.as_mut().filter(|_| tried.waits) {
            Some(own) => {
                own.entangled.extend(
                    tried.own.entangled.into_iter().chain([tried.own.class]).filter(|other| *other != own.class),
                );
                own.needed.extend(tried.own.needed);
            }
            None => {
                live.agent.ask::<Initialized>(&Question::Initialize { class, force: true, platform_too: false })?;
                done.extend(tried.own.entangled);
            }
        }
    }
    outer.pop();
    Ok(())
}

/// Initializes a class apart from any call, if its initializers do nothing that the interpreter cannot follow.
pub(super) fn prepare_class(live: &mut Live, class: &str, max_steps: u64) -> Result<(), String> {
    let _ = live.initialize(class);
    match live.interruption.take() {
        Some(Interruption::Uninitialized(classes)) => {
            initialize_all(live, &classes, max_steps, &mut Vec::new())?;
            // Those may all have been its superclasses.
            live.initialize(class).map_err(|stop| stop.reason().to_string())
        }
        _ => Ok(()),
    }
}

/// An initializer that does no harm.
struct Tried {
    own: Initializing,
    /// It needs one that is being tried around it, and so runs when that one does.
    waits: bool,
}

/// The JVM may run an initializer before the call rather than during it, if nobody could tell: tried in the interpreter,
/// it must end normally and touch nothing changeable that the call has touched so far.
fn try_initializer(
    agent: &mut Agent,
    own: Initializing,
    max_steps: u64,
    outer: &mut Vec<State>,
) -> Result<Tried, String> {
    let (class, around) = (own.class.clone(), own.entangled.clone());
    let refuse = |why: &str| Err(format!("class loading: the call initializes {class}, whose initializer {why}"));
    if outer.len() > MAX_INITIALIZER_DEPTH {
        return refuse("sets off too many others");
    }
    if outer.iter().any(|state| state.has_configured) {
        return refuse("may read a setting that the call changes");
    }
    let (facts, state) = (&mut Facts::default(), &mut State::default());
    let mut live = Live { initializing: Some(own), ..Live::new(agent, facts, state) };
    let outcome =
        match run_to_end(&mut Program::default(), &mut live, &format!("{class}.<clinit>()V"), &[], max_steps, outer)? {
            Ok(_) if live.state.has_configured => return refuse("changes a setting of the JDK"),
            Ok(_) if live.state.has_started_threads => return refuse("starts a thread"),
            Ok(outcome @ Outcome { ending: Ending::Returned(_), .. }) => outcome,
            Ok(_) => return refuse("throws"),
            Err(stop) => return refuse(&format!("meets {}", stop.reason())),
        };
    let fields: Vec<_> =
        live.state.statics.iter().filter(|(_, found)| !found.is_final).map(|(field, _)| field.clone()).collect();
    let shares_field = fields
        .iter()
        .any(|field| outer.iter().any(|state| state.statics.contains_key(field)) && !live.is_platform_field(field));
    let reachable = super::outcome::watched_objects(&mut live, &[]);
    let shares_object = |id| outer.iter().any(|state| state.objects.contains_key(id));
    if shares_field
        || reachable.iter().any(|id| shares_object(id) && (outcome.heap.contains_key(id) || is_array(&live, id)))
    {
        return refuse("shares state with the call");
    }
    let own = live.initializing.unwrap_or_default();
    Ok(Tried { waits: !own.needed.is_disjoint(&around), own })
}

fn is_array(live: &Live, id: &crate::ir::ObjectId) -> bool {
    live.state.objects.get(id).is_some_and(|object| !object.elements.is_empty())
}

fn top_level_class(method: &str) -> Option<&str> {
    MethodName::parse(method)?.class.split('$').next()
}

fn package(method: &str) -> Option<&str> {
    Some(MethodName::parse(method)?.class.rsplit_once('.').map_or("", |(package, _)| package))
}

/// Captures the methods of the same package that the method may call, with their classes, so that a replay that goes
/// another way, after a miscompilation or on other arguments, still finds them. Those of its own class come first.
fn fetch_untaken_paths(program: &mut Program, live: &mut Live, root: &str) {
    let mut methods = vec![root.to_owned()];
    let mut classes: Vec<String> = Vec::new();
    for index in 0..EAGER_METHODS {
        methods[index..].sort_by_key(|method| top_level_class(method) != top_level_class(root));
        let Some(method) = methods.get(index).cloned() else { break };
        for node in live.graph(&method).iter().flat_map(|graph| &graph.nodes) {
            let callee =
                node.text("targetMethod").filter(|callee| package(callee) == package(root) && !is_modelled(callee));
            methods.extend(callee.filter(|callee| !methods.iter().any(|known| known == callee)).map(String::from));
            classes.extend(
                node.text("instanceClass")
                    .or_else(|| Some(FieldName::parse(node.text("field")?)?.class))
                    .map(String::from),
            );
            if node.known_kind() == Some(Kind::BytecodeException) {
                classes.extend(VM_EXCEPTIONS.map(String::from));
            }
        }
    }
    classes.sort_unstable();
    classes.dedup();
    classes.iter().for_each(|class| program.resolve_class(class, live));
}

/// Captures the application's statics that the method names, and what those that were met reach, so that a write
/// that the graph misses still shows.
fn fetch_own_statics(live: &mut Live, method: &str) -> Result<(), String> {
    let is_static_access = |node: &&Node| node.inputs.get("object").is_none() && node.successors.get("next").is_some();
    let nodes = live.graph(method).map(|graph| &graph.nodes[..]).unwrap_or_default();
    let may_throw = nodes.iter().any(|node| node.kind == "BytecodeExceptionNode" || node.kind == "UnwindNode");
    let named: Vec<String> =
        nodes.iter().filter(is_static_access).filter_map(|node| node.text("field")).map(String::from).collect();
    for field in named {
        if !live.is_platform_field(&field) {
            // A class that is not initialized has no state to capture.
            live.static_field(&field).ok();
            live.interruption = None;
        }
    }
    for (_, field) in THROWABLE_STATICS.iter().filter(|_| may_throw) {
        live.static_field(field).ok();
    }
    for (field, found) in live.state.statics.clone() {
        if !live.is_platform_field(&field) {
            live.fetch_reachable(&[found.value], STATIC_CELLS[usize::from(found.is_final)])?;
        }
    }
    Ok(())
}
