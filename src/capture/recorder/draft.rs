//! The calls that will make one dump, from the probe before each call to the stages after it.

use super::live::{Facts, Interruption, Live, MAX_CELLS, MadeUp, State};
use super::named::Named;
use super::outcome::{
    add_new_objects, changeable_statics, old_objects_in, watched_objects, watched_statics, with_changes,
};
use super::probe::{execute, fetch_around, probe};
use super::protocol::{Agent, Done, Trial};
use super::stages::{Content, Stages};
use crate::corpus::model::{Maker, Start};
use crate::corpus::{Case, Ending, Outcome, content_key};
use crate::interp::Program;
use crate::ir::{ObjectId, Value};
use crate::semantics::stop::{Gap, Stop};
use crate::semantics::{FunctionId, is_native_word};
use crate::verdict::compare::{Rules, compare};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// The most that is kept of the objects that a test's own run of the compiled code returns.
const COMPILED_CELLS: usize = 1 << 12;

/// The most that is fetched ahead of the old objects in a made-up call's outcome, such as a cached box.
const COMPARED_CELLS: usize = 64;

/// The most state that the agent keeps a copy of, for a call whose machine code runs later.
const WAITING_CELLS: usize = 1 << 14;

/// Once the translated stages stand for graphs of this many bytes, they are forgotten.
const MAX_TRANSLATED: usize = 64 << 20;

/// Stages run here only to fetch what they need. Neighbours need nearly the same, so a long call runs to its end only
/// in the first and the last; the others stop after this many steps.
const SHORT_RUN: u64 = 500_000;

/// How many times the steps of `bytecode` the first and the last stage may take.
const SLOWDOWN: u64 = 100;

#[derive(Clone, Default)]
pub(super) struct Call {
    /// The case so far, without its state, and with the agent's numbers for objects.
    pub case: Case,
    pub state: State,
    /// The objects whose state after the call is compared.
    pub watched: BTreeSet<ObjectId>,
    /// The static fields whose values after the call are compared, with those before it.
    statics: Vec<(String, Value)>,
    /// The agent's numbers for its compilations.
    pub compilations: Vec<u64>,
    /// Those of them for OSR at a loop that the call does not go round.
    pub unentered: Vec<u64>,
    /// Nobody made the call, and it stands for a compilation.
    pub uncalled: Option<(Maker, Start)>,
    /// Only a copy of the JVM makes it.
    pub is_made_up: bool,
    /// Why the machine code, which was asked for, has not made the call so far.
    pub untried: Option<String>,
    /// Why the interpreter could not finish it.
    pub obstacle: Option<String>,
    /// The steps that `bytecode` took.
    steps: u64,
    /// The interpreter's outcome, until the JVM's is known.
    probed: Option<Outcome>,
}

impl Call {
    pub fn of_compilation(case: Case, maker: Maker, start: Start) -> Call {
        Call { case, uncalled: Some((maker, start)), ..Call::default() }
    }

    /// Whether the interpreter got to the end of it, without other threads.
    pub fn runs_alone(&self) -> bool {
        self.probed.is_some() && !self.state.needs_company
    }

    pub fn seems_to_throw(&self) -> bool {
        self.probed.as_ref().is_some_and(|outcome| matches!(outcome.ending, Ending::Threw(_)))
    }
}

#[derive(Default)]
pub(super) struct Draft {
    pub facts: Facts,
    pub calls: BTreeMap<u64, Call>,
    program: Program,
    /// The translated stages of each compilation.
    stages: FxHashMap<u64, Vec<FunctionId>>,
    translated: usize,
}

impl Draft {
    pub fn begin(&mut self, agent: &mut Agent, number: u64, case: Case, made_up: Option<MadeUp>, max_steps: u64) {
        if self.translated > MAX_TRANSLATED {
            self.reset();
        }
        let call = self.calls.entry(number).or_default();
        call.case = case;
        call.is_made_up = made_up.is_some();
        let mut live = Live { made_up, ..Live::new(agent, &mut self.facts, &mut call.state) };
        match probe(&mut self.program, &mut live, &call.case.method, &call.case.args, max_steps) {
            Ok(Ok(outcome)) => {
                if live.made_up.is_some() {
                    live.fetch_reachable(&old_objects_in(&outcome), COMPARED_CELLS).ok();
                }
                call.probed = Some(outcome);
            }
            Ok(Err(stop)) => {
                call.case.partial = true;
                call.obstacle = Some(stop.reason().to_string());
            }
            Err(reason) => {
                call.obstacle = Some(reason.clone());
                call.case.skipped = Some(reason);
                live.fetch_reachable(&call.case.args, MAX_CELLS).ok();
            }
        }
        call.watched = watched_objects(&mut live, &call.case.args);
        call.statics = changeable_statics(&mut live);
        call.case.id = case_id(&mut live, &call.case);
        call.steps = call.state.steps;
    }

    /// A call that the interpreter could not finish may act on the outside world, and gets no trial. Nor does one that
    /// counts on other threads, which a fork of the JVM lacks.
    pub fn plan_trial(&mut self, number: u64) -> Option<Trial> {
        let call = self.calls.get_mut(&number)?;
        call.untried = Some(String::from(match call.probed {
            None => "the interpreter could not finish the call, so it may act on the outside world",
            Some(_) if call.state.needs_company => "the call needs other threads or the collector",
            Some(_) => "the JVM ended before its turn",
        }));
        if !call.runs_alone() {
            return None;
        }
        let (probed, State { objects, statics, .. }) = (call.probed.as_ref()?, &call.state);
        let is_compared = |id: &ObjectId| matches!(id, ObjectId::New(_)) || call.watched.contains(id);
        let can_wait = probed.heap.keys().all(is_compared)
            && statics.values().filter(|found| !found.is_final).count() == call.statics.len()
            && !statics.keys().any(|field| is_native_word(field))
            && objects.values().all(|object| !object.internal)
            && objects.values().map(|object| 1 + object.elements.len()).sum::<usize>() <= WAITING_CELLS;
        let changeable = objects.iter().filter(|(_, object)| object.text.is_none());
        Some(Trial {
            steps: call.steps,
            objects: can_wait.then(|| changeable.map(|(id, _)| Value::Object(id.clone())).collect()),
            statics: call.statics.iter().map(|(field, _)| field.clone()).collect(),
        })
    }

    /// Takes the JVM's outcome.
    pub fn end(&mut self, agent: &mut Agent, number: u64, ending: Ending) -> Done {
        let Some(call) = self.calls.get_mut(&number) else { return Done::default() };
        if call.case.skipped.is_some() {
            // The class that it initialized is ready for the next such call.
            return Done { stateful: true, ..Done::default() };
        }
        let mut live = Live::new(agent, &mut self.facts, &mut call.state);
        let expected = with_changes(&mut live, ending, &call.watched, &call.statics).and_then(|mut outcome| {
            add_new_objects(&mut live, &mut outcome, &call.case.args, MAX_CELLS).map(|()| outcome)
        });
        let stateful = expected
            .as_ref()
            .is_ok_and(|outcome| outcome.heap.keys().any(|id| !matches!(id, ObjectId::New(_))))
            || watched_statics(&mut live).iter().any(|(_, found)| !found.is_final || found.value.object().is_some());
        (call.case.expected, call.case.skipped) =
            expected.map_or_else(|reason| (None, Some(reason)), |outcome| (Some(outcome), None));
        // A second copy of the JVM may give a made-up call's outcome again.
        let probed = if call.is_made_up { call.probed.clone() } else { call.probed.take() };
        // A copy numbers the objects that it names first, and the JVM will give those numbers to others.
        live.sealed = call.is_made_up;
        let agrees = probed.is_some_and(|actual| fetch_for_comparison(&mut live, &call.case, &actual));
        Done { stateful, differs: !agrees && (call.is_made_up || call.state.can_change()), ..Done::default() }
    }

    /// Adds a compilation's stages to a call, and runs them to capture what only they need.
    ///
    /// The JVM has made the call by now. What the first run left untouched is still as it was, if that run was whole.
    pub fn add_compilation(&mut self, agent: &mut Agent, number: u64, compilation: u64, sent: &Stages, max_steps: u64) {
        let Some(call) = self.calls.get_mut(&number).filter(|call| call.case.skipped.is_none()) else { return };
        let (mut named, layout) = (Named::default(), agent.layout);
        let functions = self.stages.entry(compilation).or_insert_with(|| {
            let mut functions = Vec::new();
            sent.for_each(|_, content| {
                if let Content::New(graph) = content {
                    self.facts.note_constants(graph);
                    named.add(graph);
                    functions.extend(self.program.translate(&call.case.method, graph, layout));
                }
            });
            self.translated += sent.footprint;
            functions
        });
        call.compilations.push(compilation);
        let long_run = match (call.case.partial, call.steps < max_steps) {
            (false, _) => call.steps.saturating_mul(SLOWDOWN).max(SHORT_RUN),
            // An intrinsic may take a later stage past the point where `bytecode` stopped.
            (true, true) => max_steps,
            (true, false) => SHORT_RUN,
        };
        let mut live = Live { sealed: call.case.partial, ..Live::new(agent, &mut self.facts, &mut call.state) };
        named.fetch_meanings(&mut live);
        named.fetch_bytecodes(&mut live);
        if let Some(entry) = &sent.about.entry {
            live.facts.note_loop_entry(&call.case.method, entry);
            entry.declared_types().flatten().for_each(|class| named.add_class(class));
        }
        if sent.has_steps() {
            named.fetch_classes(&mut self.program, &mut live);
            named.fetch_layout(&mut live);
            named.fetch_untouched_statics(&mut live);
        }
        for (index, &function) in functions.iter().enumerate() {
            let is_outer = index == 0 || index + 1 == functions.len();
            let max_steps = max_steps.min(if is_outer { long_run } else { SHORT_RUN });
            let (mut outcome, _) = execute(&mut self.program, &mut live, function, &call.case.args, max_steps);
            while matches!(live.interruption.take(), Some(Interruption::Stale)) {
                (outcome, _) = execute(&mut self.program, &mut live, function, &call.case.args, max_steps);
            }
            match outcome {
                Ok(actual) => drop(fetch_for_comparison(&mut live, &call.case, &actual)),
                Err(Stop::Unsupported(Gap::LoopNotReached)) => return call.unentered.push(compilation),
                Err(_) => {}
            }
        }
    }

    /// Adds the stages of a compilation that no call ran, under this number, with all that they name. Unless it is `sparing`,
    /// it also captures the callees that a made-up call may need.
    pub fn add_uncalled(&mut self, agent: &mut Agent, number: u64, mut call: Call, sent: &Stages, sparing: bool) {
        let mut named = Named::default();
        sent.for_each(|_, content| {
            if let Content::New(graph) = content {
                self.facts.note_constants(graph);
                named.add(graph);
            }
        });
        let (method, is_by_test) = (&call.case.method, call.uncalled.is_some_and(|(maker, _)| maker == Maker::Test));
        call.compilations = vec![number];
        // The numbers count down, so the first is the latest. The dump keeps one state for all.
        call.state = self.calls.values().next().map(|latest| latest.state.clone()).unwrap_or_default();
        let live = &mut Live::new(agent, &mut self.facts, &mut call.state);
        if let Some(entry) = &sent.about.entry {
            live.facts.note_loop_entry(method, entry);
            entry.declared_types().flatten().for_each(|class| named.add_class(class));
        }
        if !is_by_test {
            named.fetch_inlined(live, [method].into_iter().chain(&sent.about.inlined));
        }
        named.fetch_meanings(live);
        named.fetch_bytecodes(live);
        named.fetch_classes(&mut self.program, live);
        named.fetch_layout(live);
        named.fetch_state(live);
        if !is_by_test {
            named.fetch_call_targets(live);
        }
        if !sparing {
            fetch_around(&mut self.program, live, method).ok();
        }
        self.calls.insert(number, call);
    }

    /// Takes what a test's own run of the machine code returned or threw.
    pub fn add_compiled(&mut self, agent: &mut Agent, number: u64, ending: Ending) {
        let Some(call) = self.calls.get_mut(&number).filter(|call| call.case.skipped.is_none()) else { return };
        let mut outcome = Outcome::from(ending);
        let live = &mut Live::new(agent, &mut self.facts, &mut call.state);
        call.case.compiled =
            add_new_objects(live, &mut outcome, &call.case.args, COMPILED_CELLS).ok().map(|()| outcome);
    }

    /// Takes all that the machine code did from the state before the call, and says if the JVM did something else.
    pub fn add_tried(&mut self, agent: &mut Agent, number: u64, ending: Ending) -> bool {
        let Some(call) = self.calls.get_mut(&number).filter(|call| call.case.skipped.is_none()) else { return false };
        let live = &mut Live::new(agent, &mut self.facts, &mut call.state);
        let outcome = match ending {
            _ if ending.breakdown().is_some() => Ok(Outcome::from(ending)),
            _ => with_changes(live, ending, &call.watched, &call.statics).and_then(|mut outcome| {
                add_new_objects(live, &mut outcome, &call.case.args, MAX_CELLS).map(|()| outcome)
            }),
        };
        call.untried = outcome.as_ref().err().map(|reason| format!("what it did could not be read ({reason})"));
        call.case.compiled = outcome.ok();
        call.case.expected.is_some() && call.case.expected != call.case.compiled
    }

    /// Turns a call into a stub that says why it cannot be replayed.
    pub fn skip(&mut self, number: u64, case: Case, reason: String) {
        let call = self.calls.entry(number).or_insert_with(|| Call { case, ..Call::default() });
        if call.case.id.is_empty() {
            call.case.id = content_key(&(&call.case.test, &call.case.method, &reason));
        }
        call.case.skipped = Some(reason);
    }

    /// Forgets the translated code, which a fault may have left half made.
    pub fn reset(&mut self) {
        (self.program, self.stages, self.translated) = Default::default();
    }
}

/// A comparison reads objects that execution only named, such as a cached box. Says whether the outcomes agree.
fn fetch_for_comparison(live: &mut Live, case: &Case, actual: &Outcome) -> bool {
    let rules = Rules { any_object_may_be_new: true, ..Rules::default() };
    case.expected.as_ref().is_some_and(|expected| compare([expected, actual], &[], live, rules).is_ok())
}

/// A hash of who calls what, on which arguments and changeable statics. It does not depend on objects' numbers.
fn case_id(live: &mut Live, case: &Case) -> String {
    let statics = changeable_statics(live).into_iter().map(|(_, value)| value);
    let mut roots: Vec<Value> = case.args.iter().cloned().chain(statics).collect();
    let (mut order, mut numbers, mut objects) = (Vec::new(), FxHashMap::default(), Vec::new());
    let mut renumber = |id: &ObjectId, order: &mut Vec<ObjectId>| match (
        id,
        live.state.objects.get(id).and_then(|object| object.text.clone()),
    ) {
        (ObjectId::Class(_), _) => None,
        (_, Some(text)) => Some(text),
        _ => Some(Value::Object(ObjectId::Local(*numbers.entry(id.clone()).or_insert_with(|| {
            order.push(id.clone());
            order.len() as u32
        })))),
    };
    roots.iter_mut().for_each(|value| value.rename(&mut |id| renumber(id, &mut order)));
    while let Some(id) = order.get(objects.len()) {
        let mut object = live.state.objects.get(id).filter(|object| !object.internal).map(|object| (**object).clone());
        object.iter_mut().for_each(|object| object.rename(&mut |id| renumber(id, &mut order)));
        objects.push(object);
    }
    content_key(&(&case.test, &case.method, roots, objects))
}
