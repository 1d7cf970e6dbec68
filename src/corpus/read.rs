//! Reading dumps, and saying precisely why one cannot be read.

use super::dump::{Case, Dump, FORMAT};
use super::files;
use super::folded::{self, Unfolder};
use serde::Deserialize;
use serde_json::error::Category;
use serde_json::value::RawValue;
use std::collections::BTreeMap;
use std::path::Path;

/// The most JSON objects and values in a dump. Two bytes of text can take fifty in memory, so size alone is no bound.
const MAX_OBJECTS: usize = 4_000_000;
const MAX_VALUES: usize = 16_000_000;

/// Why a file is not a dump. The message gives the place and the cause, but not the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The file cannot be read as text.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The file has no content.
    #[error("the file is empty")]
    Empty,
    /// The JSON ends too early.
    #[error("the file is cut short: {0}")]
    Truncated(serde_json::Error),
    /// The file is JSON of some other program.
    #[error("it is not a dump of graal-replay: the top level has no `format` number and `cases` list")]
    Foreign,
    /// The file is of a format that this release does not know.
    #[error("it has format {0}, and this release reads formats 1 to {FORMAT}; upgrade graal-replay")]
    Format(u64),
    /// The file would take too much memory.
    #[error("it is larger than the limit of {MAX_OBJECTS} JSON objects or {MAX_VALUES} values; capture fewer calls")]
    Crowded,
    /// The JSON is broken, or a part of it has the wrong shape.
    #[error("{0}")]
    Malformed(serde_json::Error),
}

impl Dump {
    /// Reads a dump from a file.
    pub fn read(path: &Path) -> Result<Dump, ReadError> {
        Dump::parse(&files::read_text(path)?)
    }

    /// Reads a dump from its JSON.
    pub fn parse(text: &str) -> Result<Dump, ReadError> {
        if is_crowded(text.as_bytes()) {
            return Err(ReadError::Crowded);
        }
        match serde_json::from_str::<Dump>(text) {
            Ok(dump) if is_known(dump.format.into()) => Ok(dump),
            Ok(dump) => Err(ReadError::Format(dump.format.into())),
            Err(error) => Err(diagnose(text, error)),
        }
    }
}

fn is_known(format: u64) -> bool {
    (1..=FORMAT.into()).contains(&format)
}

pub(super) fn is_crowded(text: &[u8]) -> bool {
    if text.len() <= MAX_OBJECTS {
        return false;
    }
    let (mut objects, mut values, mut in_string) = (0, 0, false);
    let mut bytes = text.iter();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => _ = bytes.next(),
            b'{' if !in_string => objects += 1,
            b',' | b'[' if !in_string => values += 1,
            _ => {}
        }
    }
    objects > MAX_OBJECTS || values > MAX_VALUES
}

fn diagnose(text: &str, error: serde_json::Error) -> ReadError {
    #[derive(Deserialize)]
    struct Head {
        format: Box<RawValue>,
        cases: Option<serde::de::IgnoredAny>,
    }
    if text.trim().is_empty() {
        return ReadError::Empty;
    }
    match serde_json::from_str::<Head>(text) {
        Ok(Head { format, cases }) => match format.get().parse() {
            Ok(format) if !is_known(format) => ReadError::Format(format),
            _ if cases.is_some() => ReadError::Malformed(error),
            _ => ReadError::Foreign,
        },
        Err(error) => match error.classify() {
            Category::Eof => ReadError::Truncated(error),
            Category::Data => ReadError::Foreign,
            Category::Syntax | Category::Io => ReadError::Malformed(error),
        },
    }
}

/// A dump without its malformed cases, so that they do not keep the others from running.
pub(crate) struct Salvage {
    pub dump: Dump,
    /// Each malformed case, as far as it names itself, with the place and cause.
    pub broken: Vec<(Case, String)>,
}

impl Salvage {
    pub fn read(path: &Path) -> Result<Salvage, ReadError> {
        Salvage::parse(&files::read_text(path)?)
    }

    /// As `read`, but the stages' graphs must be had from the unfolder.
    pub fn read_folded(path: &Path) -> Result<(Salvage, Unfolder), ReadError> {
        let text = files::read_text(path)?;
        match (!is_crowded(text.as_bytes())).then(|| folded::parse(&text)).flatten() {
            Some((dump, unfolder)) if is_known(dump.format.into()) => {
                Ok((Salvage { dump, broken: Vec::new() }, unfolder))
            }
            _ => Ok((Salvage::parse(&text)?, Unfolder::default())),
        }
    }

    fn parse(text: &str) -> Result<Salvage, ReadError> {
        match Dump::parse(text) {
            Ok(dump) => Ok(Salvage { dump, broken: Vec::new() }),
            Err(error @ ReadError::Malformed(_)) => Salvage::case_by_case(text).ok_or(error),
            Err(error) => Err(error),
        }
    }

    fn case_by_case(text: &str) -> Option<Salvage> {
        #[derive(Deserialize)]
        struct Label {
            id: String,
            test: String,
            method: String,
        }
        let mut parts: BTreeMap<String, &RawValue> = serde_json::from_str(text).ok()?;
        let cases = parts.insert("cases".into(), serde_json::from_str("[]").ok()?)?;
        let mut dump = Dump::parse(&serde_json::to_string(&parts).ok()?).ok()?;
        let (mut broken, mut line, mut counted) = (Vec::new(), 1, 0);
        for case in serde_json::from_str::<Vec<&RawValue>>(cases.get()).ok()? {
            match serde_json::from_str(case.get()) {
                Ok(case) => dump.cases.push(case),
                Err(error) => {
                    let start = case.get().as_ptr() as usize - text.as_ptr() as usize;
                    line += text[counted..start].matches('\n').count();
                    counted = start;
                    let Label { id, test, method } = serde_json::from_str(case.get()).ok()?;
                    let message = error.to_string();
                    let cause = message.rsplit_once(" at line ").map_or(&message[..], |(cause, _)| cause);
                    let place = line + error.line().saturating_sub(1);
                    broken.push((Case { id, test, method, ..Case::default() }, format!("{cause} at line {place}")));
                }
            }
        }
        Some(Salvage { dump, broken })
    }
}
