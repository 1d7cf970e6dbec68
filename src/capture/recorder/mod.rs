//! The process that the agent talks to. It runs the interpreter beside the JVM, and writes the dumps.

mod assemble;
mod draft;
mod lazy_data;
mod live;
mod made_up;
mod named;
mod outcome;
mod output;
mod probe;
mod protocol;
mod rehearsal;
mod stages;
mod stock;

use crate::corpus::model::{Maker, Start};
use crate::corpus::producer::layout_of;
use crate::corpus::{CallPart, Case, LatestCall, Omitted, Undone, files};
use crate::ir::MethodName;
use crate::reason::Reason;
use draft::{Call, Draft};
use live::Live;
use made_up::{Explorer, LazySolver, make_up};
pub(super) use output::{LogEntry, LoggedDump};
use output::{Output, warn};
use probe::prepare_class;
use protocol::{Agent, Done, Ended, Event, Question, Seen};
use protocol::{Order, PlannedCall};
use rustc_hash::FxHashMap;
use stages::Stages;
use std::collections::BTreeMap;
use std::io::{BufRead, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

/// Where and how to record.
pub(crate) struct Settings {
    pub out: PathBuf,
    /// Gets a line for each dump, and for a class that broke off.
    pub log: Option<PathBuf>,
    pub max_steps: u64,
    /// The folder that the compiler came from, or `jdk`.
    pub graal_from: Option<String>,
    /// Present if the agent watches the JIT: how many MiB its dumps may take.
    pub max_disk: Option<u64>,
}

struct Recorder {
    max_steps: u64,
    graal_from: Option<String>,
    output: Output,
    /// The dumps in the making, by the stems of their files.
    drafts: BTreeMap<String, Draft>,
    /// The stem that each call is filed under.
    homes: FxHashMap<u64, String>,
    compilations: FxHashMap<u64, Stages>,
    /// The test that made the latest call since the last flush, and that call.
    latest: Option<(String, LatestCall)>,
    /// By the stems of their drafts.
    explorers: FxHashMap<String, Explorer>,
    solver: LazySolver,
}

/// Answers the agent until its JVM ends.
pub(crate) fn serve(settings: Settings, input: &mut dyn BufRead, output: &mut dyn Write) {
    let Settings { out, log, max_steps, graal_from, max_disk } = settings;
    let agent = &mut Agent { input, output, layout: Default::default() };
    let (drafts, homes, compilations, explorers, solver) = Default::default();
    let output = Output::new(out, log, max_disk);
    let mut recorder =
        Recorder { max_steps, graal_from, output, drafts, homes, compilations, latest: None, explorers, solver };
    while let Some(event) = agent.receive::<Event>() {
        let done = match event {
            Ok(event) => recorder.handle_safely(agent, event),
            Err(problem) => {
                warn(&problem);
                Done::default()
            }
        };
        agent.send(&Question::Done(done));
    }
    // A JVM that ends in order has had everything flushed.
    recorder.flush(&[], true);
}

/// One file for each test and each top-level class that it calls, so that recording another class overwrites nothing.
fn stem(test: &str, method: &str) -> String {
    let top_level = |class: &str| class.split('$').next().unwrap_or(class).to_owned();
    let holder = top_level(MethodName::parse(method).map_or(test, |method| method.class));
    files::file_stem(&if holder == top_level(test) { test.into() } else { format!("{test}--{holder}") })
}

impl Recorder {
    /// A fault of the recorder costs the call that it was working on, which then fails a run.
    fn handle_safely(&mut self, agent: &mut Agent, event: Event) -> Done {
        let call = match &event {
            Event::Call { call, .. }
            | Event::Compilation { call, .. }
            | Event::Disturbed { call }
            | Event::Withdraw { call } => Some(*call),
            Event::Result(ended) | Event::Compiled(ended) | Event::Tried(ended) => Some(ended.call),
            Event::Hello { .. } | Event::Skip { .. } | Event::Steps { .. } | Event::Flush { .. } => None,
            Event::Untried { .. }
            | Event::Running { .. }
            | Event::Omitted { .. }
            | Event::Prepare { .. }
            | Event::MakeUp(_) => None,
        };
        let test = match &event {
            Event::Call { test, .. } | Event::Skip { test, .. } | Event::Steps { test, .. } => Some(test.clone()),
            Event::Prepare { test, .. } | Event::MakeUp(Order { test, .. }) => Some(test.clone()),
            _ => None,
        };
        catch_unwind(AssertUnwindSafe(|| self.handle(agent, event))).unwrap_or_else(|_| {
            if let Some((call, draft)) = call.and_then(|call| Some((call, self.draft_of(call)?))) {
                draft.reset();
                draft.skip(call, Case::default(), Reason::own_fault().to_string());
            } else if let Some(test) = test {
                self.output.lose(test, String::new(), Reason::own_fault().to_string());
            }
            Done::default()
        })
    }

    fn handle(&mut self, agent: &mut Agent, event: Event) -> Done {
        let max_steps = self.max_steps;
        match event {
            Event::Hello { mut producer } => {
                // A published release is found again by its version.
                let is_unpublished = producer.get("graal").is_some_and(|version| version.contains('+'));
                producer
                    .extend(self.graal_from.clone().filter(|_| is_unpublished).map(|from| ("graal-from".into(), from)));
                agent.layout = layout_of(&producer).unwrap_or_default();
                self.output.producer = producer;
            }
            Event::Call { call, test, method, args, replaces, trial } => {
                self.latest = Some((test.clone(), LatestCall { method: method.clone(), during: CallPart::Call }));
                let case = Case { test, method, args, ..Case::default() };
                let draft = self.admit(call, &case, replaces);
                draft.begin(agent, call, case, None, max_steps);
                let trial = trial.then(|| draft.plan_trial(call)).flatten();
                let call = &draft.calls[&call];
                return Done { trial, brief: call.runs_alone(), obstacle: call.obstacle.clone(), ..Done::default() };
            }
            Event::Skip { call, test, method, reason, replaces } => {
                let case = Case { test, method, ..Case::default() };
                self.admit(call, &case, replaces).skip(call, case, reason);
            }
            Event::Result(Ended { call, ending }) => {
                self.leave_call();
                return self.draft_of(call).map(|draft| draft.end(agent, call, ending)).unwrap_or_default();
            }
            Event::Withdraw { call } => drop(self.draft_of(call).and_then(|draft| draft.calls.remove(&call))),
            Event::Disturbed { call } => {
                if let Some(call) = self.draft_of(call).and_then(|draft| draft.calls.get_mut(&call)) {
                    call.case.note_that_others_ran();
                }
            }
            Event::Compiled(Ended { call, ending }) => {
                self.draft_of(call).map(|draft| draft.add_compiled(agent, call, ending)).unwrap_or_default()
            }
            Event::Tried(Ended { call, ending }) => {
                let differs = self.draft_of(call).is_some_and(|draft| draft.add_tried(agent, call, ending));
                return Done { differs, ..Done::default() };
            }
            Event::Untried { call, reason } => {
                if let Some(call) = self.draft_of(call).and_then(|draft| draft.calls.get_mut(&call)) {
                    call.untried = Some(reason);
                }
            }
            Event::Running { test, method: Some(method) } => {
                self.latest = Some((test, LatestCall { method, during: CallPart::MachineCode }));
            }
            Event::Running { method: None, .. } => self.leave_call(),
            Event::Compilation { call, compilation, bound, stages, about } => {
                self.compilations.extend(stages.map(|stages| (compilation, Stages::new(bound, stages, about))));
                let draft = self.homes.get(&call).and_then(|stem| self.drafts.get_mut(stem));
                if let Some((draft, sent)) = draft.zip(self.compilations.get(&compilation)) {
                    draft.add_compilation(agent, call, compilation, sent, max_steps);
                }
            }
            Event::Steps { test, method, receiver, by, stages, about } => {
                let start = about
                    .entry
                    .as_ref()
                    .map_or(if receiver { Start::Instance } else { Start::Static }, |entry| Start::Loop(entry.bci));
                let call = Call::of_compilation(Case { test, method, ..Case::default() }, by, start);
                self.add_uncalled(agent, call, Stages::new(false, stages, about));
            }
            Event::Omitted { test, omitted } => self.output.omit(&test, omitted),
            Event::Prepare { test, class } => {
                let (facts, state) = &mut Default::default();
                if let Err(reason) = prepare_class(&mut Live::new(agent, facts, state), &class, max_steps) {
                    let reason = reason.replace("class loading: the call initializes", "it needs");
                    self.output.omit(&test, Omitted { what: Undone::Initializer, reason, count: 1 });
                }
            }
            Event::MakeUp(order) => return Done { calls: self.make_up(agent, &order), ..Done::default() },
            Event::Flush { seen, redefined, cut } => {
                self.flush(&seen, cut);
                self.output.era += u32::from(redefined);
                return Done { full: self.output.is_full, ..Done::default() };
            }
        }
        Done::default()
    }

    fn add_uncalled(&mut self, agent: &mut Agent, call: Call, sent: Stages) {
        // The agent counts its own numbers up from 1.
        let number = u64::MAX - self.compilations.len() as u64;
        let sent = self.compilations.entry(number).or_insert(sent);
        if sent.has_steps() || call.uncalled.is_some_and(|(maker, _)| maker != Maker::Test) {
            // Their state is not that before any call, so they share no dump with calls.
            let draft = self.drafts.entry(format!("{}.steps", files::file_stem(&call.case.test))).or_default();
            draft.add_uncalled(agent, number, call, sent, self.output.is_limited());
        }
    }

    fn make_up(&mut self, agent: &mut Agent, order: &Order) -> Vec<PlannedCall> {
        let stem = stem(&order.test, &order.method);
        let (draft, explorer) =
            (self.drafts.entry(stem.clone()).or_default(), self.explorers.entry(stem.clone()).or_default());
        let (calls, omitted) = make_up(explorer, &self.solver, draft, agent, order, self.max_steps);
        self.homes.extend(calls.iter().map(|planned| (planned.call, stem.clone())));
        omitted.into_iter().for_each(|omitted| self.output.omit(&order.test, omitted));
        calls
    }

    /// A made-up call that no copy of the JVM has answered is no case.
    fn drop_unanswered(&mut self) {
        let runs_machine_code = self.output.producer.contains_key("machine-code");
        for draft in self.drafts.values_mut() {
            for (_, call) in draft.calls.extract_if(.., |_, call| call.is_made_up && call.case.expected.is_none()) {
                let reason = call.case.skipped.or(call.untried).unwrap_or_default();
                self.output.omit(&call.case.test, Omitted { what: Undone::MadeUpCall, reason, count: 1 });
            }
            draft.calls.values_mut().filter(|_| !runs_machine_code).for_each(|call| call.untried = None);
        }
    }

    fn leave_call(&mut self) {
        self.latest.iter_mut().for_each(|(_, call)| call.during = CallPart::Afterwards);
    }

    fn draft_of(&mut self, call: u64) -> Option<&mut Draft> {
        self.drafts.get_mut(self.homes.get(&call)?)
    }

    /// The draft that a call belongs in, without the call that it pushes out of the sample.
    fn admit(&mut self, call: u64, case: &Case, replaces: Option<u64>) -> &mut Draft {
        let stem = self.homes.entry(call).or_insert_with(|| stem(&case.test, &case.method));
        let draft = self.drafts.entry(stem.clone()).or_default();
        replaces.and_then(|replaced| draft.calls.remove(&replaced));
        draft
    }

    /// Writes the dumps. `is_cut` says that their class has not reached its end.
    fn flush(&mut self, seen: &[Seen], is_cut: bool) {
        self.homes.clear();
        self.explorers.clear();
        self.drop_unanswered();
        let (compilations, drafts) = (std::mem::take(&mut self.compilations), std::mem::take(&mut self.drafts));
        let any_test = drafts.values().flat_map(|draft| draft.calls.values()).map(|call| &call.case.test).next();
        let cut =
            self.latest.take().map(|(test, call)| (test, Some(call))).or(any_test.map(|test| (test.clone(), None)));
        for (stem, draft) in drafts {
            let test = draft.calls.values().next().map(|call| call.case.test.clone()).unwrap_or_default();
            let write = &mut |dump| self.output.write(&stem, dump, is_cut);
            if catch_unwind(AssertUnwindSafe(|| assemble::assemble(draft, &compilations, seen, write))).is_err() {
                self.output.lose(test, format!("{stem}.json"), Reason::own_fault().to_string());
            } else if !is_cut {
                self.output.remove_replaced_parts(&stem);
            }
        }
        self.output.settle(cut.filter(|_| is_cut));
    }
}
