//! The recorder's files: the dumps, and the word that a class broke off.

use crate::capture::error_file;
use crate::corpus::model::{Maker, Origin, Start};
use crate::corpus::{
    Breakoff, CaptureRecord, Dump, LatestCall, Omitted, TooLarge, Undone, Unfinished, content_key, files,
};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

/// A line of the log, through which `capture` hears from the recorders.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::capture) enum LogEntry {
    Dump(LoggedDump),
    Omitted {
        test: String,
        omitted: Omitted,
    },
    /// The JVM ended in the middle of this class.
    Cut {
        test: String,
        call: Option<LatestCall>,
    },
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(in crate::capture) struct LoggedDump {
    pub test: String,
    /// The file's name in the folder.
    pub name: String,
    pub methods: u64,
    pub seen: u64,
    pub kept: u64,
    /// The graphs to which a test applied phases.
    pub uncalled: u64,
    /// The other compilations without a call, and those of them that the JIT made or that are for OSR.
    pub compilations: u64,
    pub by_jit: u64,
    pub for_osr: u64,
    /// The methods of those, and of the cases that the interpreter followed to their ends.
    pub checkable: BTreeSet<String>,
    /// Why it could not be written.
    pub error: Option<String>,
}

impl LoggedDump {
    /// Without its test and name.
    fn of(dump: &Dump) -> LoggedDump {
        let followed = dump.cases.iter().filter(|case| case.skipped.is_none() && !case.partial);
        let mut logged = LoggedDump {
            methods: dump.calls.len() as u64,
            seen: dump.calls.values().map(|calls| calls.seen).sum(),
            kept: dump.cases.len() as u64,
            checkable: followed.map(|case| case.method.clone()).collect(),
            ..LoggedDump::default()
        };
        for compilation in dump.uncalled() {
            match compilation.origin {
                Origin::Uncalled(own) if own.maker != Maker::Test => {
                    logged.compilations += 1;
                    logged.by_jit += u64::from(own.maker == Maker::Jit);
                    logged.for_osr += u64::from(matches!(own.start, Start::Loop(_)));
                    logged.checkable.insert(own.method.into());
                }
                _ => logged.uncalled += 1,
            }
        }
        logged
    }
}

pub(super) struct Output {
    folder: PathBuf,
    /// Under `capture`, which keeps the classes' records itself. Under another launcher, they are kept here.
    log: Option<PathBuf>,
    jvm: u32,
    pub producer: BTreeMap<String, String>,
    /// How often classes were redefined.
    pub era: u32,
    /// For each stem, how many files were written, and the ids in them with their eras.
    written: FxHashMap<String, (u32, FxHashMap<String, u32>)>,
    /// What the flush under way has done for each test.
    flushed: BTreeMap<String, Flushed>,
    /// Under another launcher, what was left out for each test so far.
    omitted: BTreeMap<String, Vec<Omitted>>,
    /// The bytes that dumps may still take, if there is a limit.
    room: Option<u64>,
    /// A dump did not fit.
    pub is_full: bool,
}

#[derive(Default)]
struct Flushed {
    /// Names of files.
    written: BTreeSet<String>,
    /// They would have been replaced, had the class ended.
    spared: BTreeSet<String>,
    /// Why a dump is lacking.
    loss: Option<String>,
}

pub(super) fn warn(problem: &str) {
    let _ = writeln!(std::io::stderr(), "graal-replay: {problem}");
}

fn part_name(stem: &str, part: u32, is_beside_earlier: bool) -> String {
    let mark = if is_beside_earlier { "~unfinished" } else { "" };
    if part == 1 { format!("{stem}{mark}.json") } else { format!("{stem}{mark}~{part}.json") }
}

impl Output {
    pub fn new(folder: PathBuf, log: Option<PathBuf>, max_mebibytes: Option<u64>) -> Output {
        let (producer, written, flushed, omitted) = Default::default();
        let (jvm, room) =
            (std::os::unix::process::parent_id(), max_mebibytes.map(|limit| limit.saturating_mul(1 << 20)));
        Output { folder, log, jvm, producer, era: 0, written, flushed, omitted, room, is_full: false }
    }

    pub fn is_limited(&self) -> bool {
        self.room.is_some()
    }

    pub fn omit(&mut self, test: &str, omitted: Omitted) {
        self.flushed.entry(test.into()).or_default();
        match self.log {
            Some(_) => self.log(&LogEntry::Omitted { test: test.into(), omitted }),
            None => omitted.add_to(self.omitted.entry(test.into()).or_default()),
        }
    }

    /// Writes the next part of a stem's dump. One of a class that broke off replaces no whole one.
    pub fn write(&mut self, stem: &str, mut dump: Dump, is_cut: bool) -> Result<(), TooLarge> {
        let (parts, ids) = self.written.entry(stem.into()).or_default();
        // The same call on other code is another case.
        for case in &mut dump.cases {
            while let Some(era) = ids.get(&case.id).filter(|era| **era != self.era) {
                case.id = content_key(&(&case.id, "redefined", era));
            }
        }
        let mut own_ids = BTreeSet::new();
        dump.retain_cases(|case| !ids.contains_key(&case.id) && own_ids.insert(case.id.clone()));
        let tests = dump.cases.iter().map(|case| &*case.test).chain(dump.uncalled().map(|own| own.origin.test()));
        let Some(test) = tests.map(String::from).next() else { return Ok(()) };
        dump.producer.clone_from(&self.producer);
        let text = dump.to_readable_text()?;
        match self.room.map(|room| room.checked_sub(text.len() as u64)) {
            Some(None) => return self.refuse(&test, &dump),
            left => self.room = left.flatten(),
        }
        ids.extend(own_ids.into_iter().map(|id| (id, self.era)));
        *parts += 1;

        let (flushed, mut name) = (self.flushed.entry(test.clone()).or_default(), part_name(stem, *parts, false));
        if is_cut && self.folder.join(&name).exists() {
            flushed.spared.insert(std::mem::replace(&mut name, part_name(stem, *parts, true)));
        }
        match files::write_atomically(&self.folder.join(&name), |out| out.write_all(&text)) {
            Ok(()) => {
                flushed.written.insert(name.clone());
                self.log(&LogEntry::Dump(LoggedDump { test, name, ..LoggedDump::of(&dump) }));
            }
            Err(error) => self.lose(test, name, error.to_string()),
        }
        Ok(())
    }

    /// For a dump that there is no room for. Half of it may still fit.
    fn refuse(&mut self, test: &str, dump: &Dump) -> Result<(), TooLarge> {
        let count = dump.uncalled().count();
        if count > 1 && !self.is_full {
            return Err(TooLarge);
        }
        if !std::mem::replace(&mut self.is_full, true) {
            warn("warning: the dumps have reached --max-disk, so later compilations are left out");
        }
        self.omit(
            test,
            Omitted { what: Undone::Compilation, reason: "the dumps had reached --max-disk".into(), count },
        );
        Ok(())
    }

    /// Notes that the class lacks the file with this name, or a part of its dumps if the name is empty.
    pub fn lose(&mut self, test: String, name: String, cause: String) {
        warn(&cause);
        let flushed = self.flushed.entry(test.clone()).or_default();
        flushed.spared.extend(Some(name.clone()).filter(|name| !name.is_empty()));
        flushed.loss = Some(cause.clone());
        self.log(&LogEntry::Dump(LoggedDump { test, name, error: Some(cause), ..LoggedDump::default() }));
    }

    /// Removes the further parts of the dump that this stem's whole one has replaced.
    pub fn remove_replaced_parts(&self, stem: &str) {
        let Some((parts @ 1.., _)) = self.written.get(stem) else { return };
        let remove = |part, is_beside| fs::remove_file(self.folder.join(part_name(stem, part, is_beside))).is_ok();
        let last = (parts + 1..).find(|part| !remove(*part, false)).unwrap_or_default();
        for part in 1..last {
            remove(part, true);
        }
    }

    /// Ends a flush. `cut` has the class that broke off, if one did.
    pub fn settle(&mut self, cut: Option<(String, Option<LatestCall>)>) {
        let mut flushed = std::mem::take(&mut self.flushed);
        if self.log.is_some() {
            return cut.into_iter().for_each(|(test, call)| self.log(&LogEntry::Cut { test, call }));
        }
        if let Some((test, _)) = &cut {
            flushed.entry(test.clone()).or_default();
        }
        for (class, Flushed { written, spared, loss }) in flushed {
            let noted = CaptureRecord::read(&CaptureRecord::path(&self.folder, &class)).unwrap_or_default();
            let is_left = |name: &String| !written.contains(name) && self.folder.join(name).exists();
            let earlier_dumps = noted.earlier_dumps.into_iter().chain(spared).filter(is_left).collect();
            error_file::forget(&self.folder, &class);
            let unfinished =
                cut.as_ref().map(|(test, call)| self.unfinished(&class, call.clone().filter(|_| *test == class)));
            let lost = |cause| Unfinished { how: Breakoff::LostDump, detail: Some(cause), ..Unfinished::default() };
            let unfinished = unfinished.or(loss.map(lost));
            let omitted = self.omitted.get(&class).cloned().unwrap_or_default();
            let record = CaptureRecord { class, unfinished, failed_tests: Vec::new(), earlier_dumps, omitted };
            record.save(&self.folder).unwrap_or_else(|error| warn(&error.to_string()));
        }
    }

    /// The recorder sees neither the JVM's exit status nor its output.
    fn unfinished(&self, class: &str, call: Option<LatestCall>) -> Unfinished {
        let error_file = error_file::of_process(self.jvm).and_then(|file| error_file::keep(&file, &self.folder, class));
        let how = if error_file.is_some() { Breakoff::Crashed } else { Breakoff::Halted };
        Unfinished { how, call, error_file, ..Unfinished::default() }
    }

    fn log(&self, entry: &LogEntry) {
        let append = |log: &Path| {
            let line = serde_json::to_string(entry)? + "\n";
            fs::OpenOptions::new().append(true).open(log)?.write_all(line.as_bytes())
        };
        if let Some((log, Err(error))) = self.log.as_ref().map(|log| (log, append(log))) {
            warn(&format!("cannot write {}: {error}", log.display()));
        }
    }
}
