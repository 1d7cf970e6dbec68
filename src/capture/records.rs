//! Keeps the record of each class of a capture true, whenever that capture ends.
//!
//! As the first test starts, every class gets a record that says "interrupted" and lists its earlier dumps. When a class
//! ends, its record is rewritten with what happened, or removed if all went well.

use super::error_file;
use super::files::sorted_entries;
use super::lines::GrowingFile;
use super::recorder::{LogEntry, LoggedDump};
use crate::corpus::{Breakoff, CaptureRecord, Contents, LatestCall, Omitted, Unfinished, may_be_dump_of};
use crate::ir::MethodName;
use anyhow::Result;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What the jobs of one capture share.
pub(super) struct Records {
    out: PathBuf,
    /// For each class, the dumps from before this capture that it is to replace.
    earlier: BTreeMap<String, BTreeSet<String>>,
    state: Mutex<State>,
}

struct State {
    has_begun: bool,
    log: GrowingFile,
    dumps: Vec<LoggedDump>,
    /// The classes that the recorder saw break off, with their latest calls.
    cut: BTreeMap<String, Option<LatestCall>>,
    omitted: BTreeMap<String, Vec<Omitted>>,
}

impl Records {
    /// Looks at what the folder holds, and changes nothing yet. `recorded` has the patterns of `--record`.
    pub fn new(out: &Path, classes: &[&str], recorded: &[String], log: GrowingFile) -> Result<Records> {
        let files = sorted_entries(out)?;
        let names: Vec<&str> = files.iter().filter_map(|file| file.file_name()?.to_str()).collect();
        let earlier_of = |class: &&str| {
            let own = names.iter().filter(|name| may_be_dump_of(name, class));
            let replaced = own.filter(|name| is_replaced(&out.join(name), class, recorded)).map(|name| (*name).into());
            // Those that a capture with other patterns has left behind are no newer now.
            let noted = CaptureRecord::read(&CaptureRecord::path(out, class)).unwrap_or_default().earlier_dumps;
            ((*class).to_owned(), replaced.chain(noted).collect())
        };
        let state = State { has_begun: false, log, dumps: Vec::new(), cut: BTreeMap::new(), omitted: BTreeMap::new() };
        Ok(Records { out: out.into(), earlier: classes.par_iter().map(earlier_of).collect(), state: state.into() })
    }

    pub fn folder(&self) -> &Path {
        &self.out
    }

    /// Says that a class has begun. Before the first, the JVM may still refuse, and then the old dumps stay good.
    pub fn begin(&self) -> Result<()> {
        let mut state = self.state()?;
        if !std::mem::replace(&mut state.has_begun, true) {
            for (class, earlier) in &self.earlier {
                let (class, earlier_dumps) = (class.clone(), earlier.clone());
                let unfinished = Some(Unfinished::default());
                CaptureRecord { class, unfinished, earlier_dumps, ..CaptureRecord::default() }.save(&self.out)?;
            }
        }
        Ok(())
    }

    /// Whether the recorder saw the class break off.
    pub fn was_cut(&self, class: &str) -> Result<bool> {
        Ok(self.state()?.cut.contains_key(class))
    }

    /// Completes the record of a class that has ended with what the recorder knows, and saves it.
    pub fn settle(&self, record: &mut CaptureRecord) -> Result<()> {
        let state = self.state()?;
        let own = || state.dumps.iter().filter(|dump| dump.test == record.class);
        if let Some(unfinished) = &mut record.unfinished {
            unfinished.call = state.cut.get(&record.class).cloned().flatten();
        } else if let Some(error) = own().find_map(|dump| dump.error.clone()) {
            record.unfinished =
                Some(Unfinished { how: Breakoff::LostDump, detail: Some(error), ..Unfinished::default() });
        }
        record.omitted = state.omitted.get(&record.class).cloned().unwrap_or_default();
        let is_left = |name: &&String| {
            self.out.join(name).exists() && !own().any(|dump| dump.error.is_none() && dump.name == **name)
        };
        record.earlier_dumps = self.earlier.get(&record.class).into_iter().flatten().filter(is_left).cloned().collect();
        if record.unfinished.as_ref().is_none_or(|unfinished| unfinished.error_file.is_none()) {
            error_file::forget(&self.out, &record.class);
        }
        Ok(record.save(&self.out)?)
    }

    /// The dumps that the recorders wrote or lost.
    pub fn dumps(&self) -> Result<Vec<LoggedDump>> {
        Ok(self.state()?.dumps.clone())
    }

    /// With all that the recorders have logged so far.
    fn state(&self) -> Result<MutexGuard<'_, State>> {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        for line in state.log.new_lines()? {
            match serde_json::from_str(&line)? {
                LogEntry::Dump(dump) => state.dumps.push(dump),
                LogEntry::Omitted { test, omitted } => omitted.add_to(state.omitted.entry(test).or_default()),
                LogEntry::Cut { test, call } => drop(state.cut.insert(test, call)),
            }
        }
        Ok(state)
    }
}

/// Whether a capture of the class with these patterns would write this dump again. Those of other recorded classes stay.
fn is_replaced(dump: &Path, class: &str, recorded: &[String]) -> bool {
    let matches = |holder: &str| {
        recorded
            .iter()
            .any(|pattern| pattern.strip_suffix('*').map_or(pattern == holder, |start| holder.starts_with(start)))
    };
    let is_recorded = |method: &str| MethodName::parse(method).is_some_and(|method| matches(method.class));
    Contents::read(dump).is_ok_and(|contents| {
        contents.calls().iter().any(|(test, method)| test == class && (recorded.is_empty() || is_recorded(method)))
    })
}
