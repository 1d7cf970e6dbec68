//! The process that the agent talks to. It runs the interpreter beside the JVM, and writes the dumps.

mod assemble;
mod draft;
mod lazy_data;
mod live;
mod named;
mod outcome;
mod probe;
mod protocol;
mod stages;

use crate::check::OTHERS_RAN;
use crate::corpus::{Case, Dump, content_key, files};
use crate::ir::{MethodName, Value};
use draft::{Call, Draft};
use protocol::{Agent, Done, Ended, Event, Question, Seen};
use rustc_hash::FxHashMap;
use stages::Stages;
use std::collections::BTreeMap;
use std::io::{BufRead, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

/// Where and how to record.
pub(crate) struct Settings {
    pub out: PathBuf,
    /// Gets a line for each dump.
    pub log: Option<PathBuf>,
    pub max_steps: u64,
}

struct Recorder<'a> {
    settings: &'a Settings,
    producer: BTreeMap<String, String>,
    /// The dumps in the making, by the stems of their files.
    drafts: BTreeMap<String, Draft>,
    /// The stem that each call is filed under.
    homes: FxHashMap<u64, String>,
    compilations: FxHashMap<u64, Stages>,
    /// For each stem, how many files were written, and the ids in them with their eras.
    written: FxHashMap<String, (u32, FxHashMap<String, u32>)>,
    /// How often classes were redefined.
    era: u32,
}

/// Answers the agent until its JVM ends.
pub(crate) fn serve(settings: &Settings, input: &mut dyn BufRead, output: &mut dyn Write) {
    let agent = &mut Agent { input, output };
    let (producer, drafts, homes, compilations, written) = Default::default();
    let mut recorder = Recorder { settings, producer, drafts, homes, compilations, written, era: 0 };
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
    recorder.flush(&[], false);
}

fn warn(problem: &str) {
    let _ = writeln!(std::io::stderr(), "graal-replay: {problem}");
}

/// One file for each test and each top-level class that it calls, so that recording another class overwrites nothing.
fn stem(test: &str, method: &str) -> String {
    let top_level = |class: &str| class.split('$').next().unwrap_or(class).to_owned();
    let holder = top_level(MethodName::parse(method).map_or(test, |method| method.class));
    files::file_stem(&if holder == top_level(test) { test.into() } else { format!("{test}--{holder}") })
}

impl Recorder<'_> {
    /// A fault of the recorder costs the call that it was working on.
    fn handle_safely(&mut self, agent: &mut Agent, event: Event) -> Done {
        let call = match &event {
            Event::Call { call, .. } | Event::Compilation { call, .. } | Event::Disturbed { call } => Some(*call),
            Event::Result(ended) | Event::Compiled(ended) | Event::Tried(ended) => Some(ended.call),
            Event::Hello { .. } | Event::Skip { .. } | Event::Steps { .. } | Event::Flush { .. } => None,
        };
        catch_unwind(AssertUnwindSafe(|| self.handle(agent, event))).unwrap_or_else(|_| {
            if let Some((call, draft)) = call.and_then(|call| Some((call, self.draft_of(call)?))) {
                draft.reset();
                draft.skip(call, Case::default(), "a fault of graal-replay during capture".into());
            }
            Done::default()
        })
    }

    fn handle(&mut self, agent: &mut Agent, event: Event) -> Done {
        let max_steps = self.settings.max_steps;
        match event {
            Event::Hello { producer } => self.producer = producer,
            Event::Call { call, test, method, args, replaces, trial } => {
                let case = Case { test, method, args, ..Case::default() };
                let draft = self.admit(call, &case, replaces);
                draft.begin(agent, call, case, max_steps);
                let trial = trial.then(|| draft.plan_trial(call)).flatten();
                return Done { trial, brief: draft.calls.get(&call).is_some_and(Call::runs_alone), ..Done::default() };
            }
            Event::Skip { call, test, method, reason, replaces } => {
                let case = Case { test, method, ..Case::default() };
                self.admit(call, &case, replaces).skip(call, case, reason);
            }
            Event::Result(Ended { call, ending }) => {
                return self.draft_of(call).map(|draft| draft.end(agent, call, ending)).unwrap_or_default();
            }
            Event::Disturbed { call } => {
                if let Some(call) = self.draft_of(call).and_then(|draft| draft.calls.get_mut(&call)) {
                    call.case.statics.insert(OTHERS_RAN.into(), Value::Boolean(true));
                }
            }
            Event::Compiled(Ended { call, ending }) => {
                self.draft_of(call).map(|draft| draft.add_compiled(agent, call, ending)).unwrap_or_default()
            }
            Event::Tried(Ended { call, ending }) => {
                let differs = self.draft_of(call).is_some_and(|draft| draft.add_tried(agent, call, ending));
                return Done { differs, ..Done::default() };
            }
            Event::Compilation { call, compilation, bound, stages } => {
                self.compilations.extend(stages.map(|stages| (compilation, Stages::new(bound, stages))));
                let draft = self.homes.get(&call).and_then(|stem| self.drafts.get_mut(stem));
                if let Some((draft, sent)) = draft.zip(self.compilations.get(&compilation)) {
                    draft.add_compilation(agent, call, compilation, sent, max_steps);
                }
            }
            Event::Steps { test, method, receiver, stages } => {
                // The agent counts its own numbers up from 1.
                let number = u64::MAX - self.compilations.len() as u64;
                let sent = self.compilations.entry(number).or_insert(Stages::new(false, stages));
                if sent.has_steps() {
                    // Their state is that of the class's end, so they share no dump with calls.
                    let draft = self.drafts.entry(format!("{}.steps", files::file_stem(&test))).or_default();
                    draft.add_uncalled(agent, number, Case { test, method, ..Case::default() }, receiver, sent);
                }
            }
            Event::Flush { seen, redefined } => {
                self.flush(&seen, true);
                self.era += u32::from(redefined);
            }
        }
        Done::default()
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

    /// Writes the dumps. Those of a JVM that was killed are incomplete, so they replace nothing.
    fn flush(&mut self, seen: &[Seen], is_complete: bool) {
        self.homes.clear();
        let compilations = std::mem::take(&mut self.compilations);
        for (stem, draft) in std::mem::take(&mut self.drafts) {
            for dump in assemble::assemble(draft, &compilations, seen) {
                self.write(&stem, dump, is_complete);
            }
        }
    }

    fn write(&mut self, stem: &str, mut dump: Dump, is_complete: bool) {
        let (files, ids) = self.written.entry(stem.into()).or_default();
        // The same call on other code is another case.
        for case in &mut dump.cases {
            while let Some(era) = ids.get(&case.id).filter(|era| **era != self.era) {
                case.id = content_key(&(&case.id, "redefined", era));
            }
        }
        dump.retain_cases(|case| ids.insert(case.id.clone(), self.era).is_none());
        let name = if *files == 0 { format!("{stem}.json") } else { format!("{stem}~{}.json", *files + 1) };
        let path = self.settings.out.join(name);
        let uncalled = dump.uncalled().len();
        if dump.cases.is_empty() && uncalled == 0 || !is_complete && path.exists() {
            return;
        }
        *files += 1;
        dump.producer.clone_from(&self.producer);
        let seen: u64 = dump.calls.values().map(|calls| calls.seen).sum();
        let file = path.display().to_string();
        self.log(&match dump.write(&path) {
            Ok(()) if uncalled > 0 => serde_json::json!({"file": file, "uncalled": uncalled}),
            Ok(()) => {
                serde_json::json!({"file": file, "methods": dump.calls.len(), "seen": seen, "kept": dump.cases.len()})
            }
            Err(error) => {
                warn(&error.to_string());
                serde_json::json!({"file": file, "error": error.to_string()})
            }
        });
    }

    fn log(&self, entry: &serde_json::Value) {
        let Some(log) = &self.settings.log else { return };
        let file = std::fs::OpenOptions::new().create(true).append(true).open(log);
        if let Err(error) = file.and_then(|mut file| file.write_all(format!("{entry}\n").as_bytes())) {
            warn(&format!("cannot write {}: {error}", log.display()));
        }
    }
}
