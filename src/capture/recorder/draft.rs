//! The calls that will make one dump, from the probe before each call to the stages after it.

use super::live::{Facts, Live, MAX_CELLS, State};
use super::outcome::{add_new_objects, watched_objects, watched_statics, with_changes};
use super::probe::{execute, probe};
use super::protocol::{Agent, SentStage};
use crate::check::compare::{Rules, compare};
use crate::corpus::{Body, Case, Compilation, Ending, Outcome, Stage, content_key};
use crate::interp::{FunctionId, Program};
use crate::ir::{ObjectId, Value};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// The compiled code's result is only evidence, and not worth much space.
const COMPILED_CELLS: usize = 1 << 12;

#[derive(Default)]
pub(super) struct Call {
    /// The case so far, without its state, and with the agent's numbers for objects.
    pub case: Case,
    pub state: State,
    /// The objects whose state after the call is compared.
    pub watched: BTreeSet<ObjectId>,
    /// The interpreter's outcome, until the JVM's is known.
    probed: Option<Outcome>,
}

#[derive(Default)]
pub(super) struct Draft {
    pub facts: Facts,
    pub calls: BTreeMap<u64, Call>,
    program: Program,
    /// The translated stages of each compilation.
    stages: FxHashMap<u64, Vec<FunctionId>>,
}

impl Draft {
    pub fn begin(&mut self, agent: &mut Agent, number: u64, case: Case, max_steps: u64) {
        let call = self.calls.entry(number).or_default();
        call.case = case;
        let mut live = Live::new(agent, &mut self.facts, &mut call.state);
        match probe(&mut self.program, &mut live, &call.case.method, &call.case.args, max_steps) {
            Ok(outcome) => (call.case.partial, call.probed) = (outcome.is_none(), outcome),
            Err(reason) => {
                call.case.skipped = Some(reason);
                live.fetch_reachable(&call.case.args, MAX_CELLS).ok();
            }
        }
        call.watched = watched_objects(&mut live, &call.case.args);
        call.case.id = case_id(&mut live, &call.case);
    }

    /// Takes the JVM's outcome, and says whether the call used state that its arguments do not reach.
    pub fn end(&mut self, agent: &mut Agent, number: u64, ending: Ending) -> bool {
        let Some(call) = self.calls.get_mut(&number) else { return false };
        if call.case.skipped.is_some() {
            // The class that it initialized is ready for the next such call.
            return true;
        }
        let mut live = Live::new(agent, &mut self.facts, &mut call.state);
        let expected = with_changes(&mut live, ending, &call.watched).and_then(|mut outcome| {
            add_new_objects(&mut live, &mut outcome, &call.case.args, MAX_CELLS).map(|()| outcome)
        });
        let is_stateful = expected
            .as_ref()
            .is_ok_and(|outcome| outcome.heap.keys().any(|id| !matches!(id, ObjectId::New(_))))
            || watched_statics(&mut live).iter().any(|(_, found)| !found.is_final || found.value.object().is_some());
        (call.case.expected, call.case.skipped) =
            expected.map_or_else(|reason| (None, Some(reason)), |outcome| (Some(outcome), None));
        if let Some(actual) = call.probed.take() {
            fetch_for_comparison(&mut live, &call.case, &actual);
        }
        is_stateful
    }

    /// Adds a compilation's stages to a call, and runs them to capture what only they need.
    ///
    /// The JVM has made the call by now. What the first run left untouched is still as it was, if that run was whole.
    pub fn add_compilation(
        &mut self,
        agent: &mut Agent,
        number: u64,
        compilation: u64,
        (bound, sent): &(bool, Vec<SentStage>),
        max_steps: u64,
    ) {
        let Some(call) = self.calls.get_mut(&number).filter(|call| call.case.skipped.is_none()) else { return };
        let functions = self.stages.entry(compilation).or_insert_with(|| {
            let stages = sent.iter().enumerate().map(|(index, stage)| {
                let body = stage.nodes.as_ref().map(|graph| {
                    self.facts.note_constants(graph);
                    let key = format!("{compilation}.{index}");
                    self.facts.dump.graphs.insert(key.clone(), graph.clone());
                    Body::Graph(key)
                });
                Stage {
                    name: stage.name.clone(),
                    body: body.unwrap_or(Body::Missing(stage.missing.clone().unwrap_or_default())),
                }
            });
            let stages = stages.collect();
            self.facts.dump.compilations.insert(compilation.to_string(), Compilation { bound: *bound, stages });
            sent.iter()
                .filter_map(|stage| self.program.translate(&call.case.method, stage.nodes.as_ref()?).ok())
                .collect()
        });
        call.case.compilations.push(compilation.to_string());
        let mut live = Live { sealed: call.case.partial, ..Live::new(agent, &mut self.facts, &mut call.state) };
        for &function in functions.iter() {
            let (mut outcome, _) = execute(&mut self.program, &mut live, function, &call.case.args, max_steps);
            while matches!(live.interruption.take(), Some(super::live::Interruption::Stale)) {
                (outcome, _) = execute(&mut self.program, &mut live, function, &call.case.args, max_steps);
            }
            outcome.iter().for_each(|actual| fetch_for_comparison(&mut live, &call.case, actual));
        }
    }

    pub fn add_compiled(&mut self, agent: &mut Agent, number: u64, ending: Ending) {
        let Some(call) = self.calls.get_mut(&number).filter(|call| call.case.skipped.is_none()) else { return };
        let mut outcome = Outcome::from(ending);
        let live = &mut Live::new(agent, &mut self.facts, &mut call.state);
        call.case.compiled =
            add_new_objects(live, &mut outcome, &call.case.args, COMPILED_CELLS).ok().map(|()| outcome);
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
        (self.program, self.stages) = Default::default();
    }
}

/// A comparison reads objects that execution only named, such as a cached box. Its verdict plays no part here.
fn fetch_for_comparison(live: &mut Live, case: &Case, actual: &Outcome) {
    if let Some(expected) = &case.expected {
        compare([expected, actual], &[], live, Rules { any_object_may_be_new: true, ..Rules::default() });
    }
}

/// A hash of who calls what, on which arguments and changeable statics. It does not depend on objects' numbers.
fn case_id(live: &mut Live, case: &Case) -> String {
    let statics: Vec<_> = watched_statics(live).into_iter().filter(|(_, found)| !found.is_final).collect();
    let mut roots: Vec<Value> =
        case.args.iter().chain(statics.iter().map(|(_, found)| &found.value)).cloned().collect();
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
