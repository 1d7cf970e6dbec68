//! What a capture notes beside the dumps of a class for which something went wrong or was left out. A class that went well has no
//! record. docs/corpus-format.md describes the file.

use super::files;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

/// The ending of a record's file. It is not `json`, so that nothing takes a record for a dump.
pub(super) const RECORD_ENDING: &str = "capture";

const FORMAT: u32 = 1;

/// How the latest capture of a class went.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct CaptureRecord {
    pub class: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unfinished: Option<Unfinished>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub failed_tests: Vec<FailedTest>,
    /// The names of the class's dumps that this capture did not replace. They are of an earlier compiler.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub earlier_dumps: BTreeSet<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub omitted: Vec<Omitted>,
}

/// What was asked of a capture and not done, for one reason.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Omitted {
    pub what: Undone,
    pub reason: String,
    pub count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Undone {
    /// The JIT made it, and it was not dumped.
    Compilation,
    /// The JIT did not compile it on its own, and neither did the agent.
    HotMethod,
    /// It was to be compiled.
    Method,
    /// Its class was compiled without it.
    Initializer,
    MadeUpCall,
    /// No call was made up to take it.
    AimedCall,
}

impl Undone {
    pub fn noun(self) -> &'static str {
        match self {
            Undone::Compilation => "compilation",
            Undone::HotMethod => "hot method",
            Undone::Method => "method",
            Undone::Initializer => "initializer",
            Undone::MadeUpCall => "made-up call",
            Undone::AimedCall => "untaken branch",
        }
    }
}

impl Omitted {
    /// Adds it to a list in which each reason stands once.
    pub fn add_to(self, all: &mut Vec<Omitted>) {
        match all.iter_mut().find(|known| (known.what, &known.reason) == (self.what, &self.reason)) {
            Some(known) => known.count += self.count,
            None => all.push(self),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct FailedTest {
    pub test: String,
    pub cause: String,
}

/// Where and how a class stopped before its end.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Unfinished {
    pub how: Breakoff,
    /// Such as the JVM's exit status, or the time limit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
    /// The JUnit test, or `main`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub test: Option<String>,
    #[serde(flatten)]
    pub call: Option<LatestCall>,
    /// A copy of HotSpot's `hs_err` file. In a record it is a name in the same folder, and in results a path.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error_file: Option<String>,
    /// The last lines that the JVM printed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub output: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Breakoff {
    Crashed,
    /// The JVM ended without its shutdown hooks, and without an error file.
    Halted,
    /// A JUnit test called `System.exit`.
    Exited,
    Killed,
    TimedOut,
    LostDump,
    /// Each class starts out so, in case the capture itself is ended.
    #[default]
    Interrupted,
}

/// The last call that the agent followed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LatestCall {
    pub method: String,
    pub during: CallPart,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum CallPart {
    /// The JVM's own run of the method.
    Call,
    MachineCode,
    /// Whatever came after those, such as its compilation.
    Afterwards,
}

#[derive(Serialize, Deserialize)]
struct Written<R> {
    format: u32,
    #[serde(flatten)]
    record: R,
}

impl CaptureRecord {
    pub fn path(folder: &Path, class: &str) -> PathBuf {
        folder.join(format!("{}.{RECORD_ENDING}", files::file_stem(class)))
    }

    pub fn read(path: &Path) -> io::Result<CaptureRecord> {
        let Written { format, record } = serde_json::from_str(&files::read_text(path)?)?;
        if format != FORMAT {
            let advice =
                format!("it has format {format}, and this release reads format {FORMAT}; upgrade graal-replay");
            return Err(io::Error::other(advice));
        }
        Ok(record)
    }

    /// Writes the record into the folder of the dumps, or removes the class's record if this one has nothing to say.
    pub fn save(&self, folder: &Path) -> io::Result<()> {
        let path = CaptureRecord::path(folder, &self.class);
        let saved = if self.unfinished.is_none()
            && self.failed_tests.is_empty()
            && self.earlier_dumps.is_empty()
            && self.omitted.is_empty()
        {
            fs::remove_file(&path).or_else(|error| if path.exists() { Err(error) } else { Ok(()) })
        } else {
            // A capture writes one for each class at its start, so it does not wait for the disk. Half a record fails
            // a run as well.
            fs::write(&path, serde_json::to_string_pretty(&Written { format: FORMAT, record: self })? + "\n")
        };
        saved.map_err(|error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display())))
    }
}

impl fmt::Display for Breakoff {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Breakoff::Crashed => "crashed the JVM",
            Breakoff::Halted => "halted the JVM",
            Breakoff::Exited => "exited the JVM",
            Breakoff::Killed => "was killed with its JVM",
            Breakoff::TimedOut => "timed out",
            Breakoff::LostDump => "lost a dump",
            Breakoff::Interrupted => "was not finished when its capture ended",
        })
    }
}

impl fmt::Display for LatestCall {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let place = match self.during {
            CallPart::Call => "in the call of",
            CallPart::MachineCode => "in Graal's machine code of",
            CallPart::Afterwards => "after a call of",
        };
        write!(f, "{place} {}", self.method)
    }
}

/// Such as `crashed the JVM (signal: 6) in the test walks, in the call of demo.Sums.add(II)I`.
impl fmt::Display for Unfinished {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.how)?;
        self.detail.iter().try_for_each(|detail| write!(f, " ({detail})"))?;
        self.test.iter().try_for_each(|test| write!(f, " in the test {test}"))?;
        self.call.iter().try_for_each(|call| write!(f, ", {call}"))
    }
}
