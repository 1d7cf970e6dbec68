//! Answers by the hash of their solver and query, kept between runs in a file that only grows, a line at a time. No
//! solver is served another's answer, so a faulty one can do harm only where it is used.

use super::process::Answer;
use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

const FILE: &str = "solver-answers.jsonl";
/// A larger file is started afresh.
const MAX_BYTES: u64 = 64 << 20;

pub(super) struct Cache {
    /// A thread that asks while another solves the same query waits for that answer.
    answers: Mutex<FxHashMap<String, Arc<OnceLock<Answer>>>>,
    file: Option<File>,
    /// Each key starts from this.
    solver: Sha256,
}

impl Cache {
    /// Without a folder that can be written, answers last for the run. A damaged line is skipped.
    pub fn open(folder: Option<&Path>, solver: Sha256) -> Cache {
        let path = folder.filter(|folder| fs::create_dir_all(folder).is_ok()).map(|folder| folder.join(FILE));
        if let Some(path) = path.as_ref().filter(|path| path.metadata().is_ok_and(|file| file.len() > MAX_BYTES)) {
            fs::remove_file(path).ok();
        }
        let bytes = path.as_ref().and_then(|path| fs::read(path).ok()).unwrap_or_default();
        let entries =
            bytes.split(|byte| *byte == b'\n').filter_map(|line| serde_json::from_slice::<(String, Answer)>(line).ok());
        let answers = entries.map(|(key, answer)| (key, Arc::new(answer.into()))).collect();
        let file = path.and_then(|path| File::options().create(true).append(true).open(path).ok());
        Cache { answers: Mutex::new(answers), file, solver }
    }

    /// A time-out is kept for this limit alone, and a failure not at all.
    pub fn get_or_solve(&self, query: &str, limit: Duration, solve: impl FnOnce() -> Answer) -> Answer {
        let answers = || self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        let key = self.key(query);
        let own_key = self.key(&format!("{limit:?} {key}"));
        if answers().contains_key(&own_key) {
            return Answer::TimedOut;
        }
        let cell = answers().entry(key.clone()).or_default().clone();
        let answer = cell.get_or_init(|| {
            let answer = solve();
            match answer {
                Answer::Sat(_) | Answer::Unsat => self.append(&key, &answer),
                Answer::TimedOut => self.append(&own_key, &answer),
                Answer::Failed(_) => drop(answers().remove(&key)),
            }
            answer
        });
        answer.clone()
    }

    /// One write keeps the lines of several runs apart, and the line end in front closes what a killed run left open.
    fn append(&self, key: &str, answer: &Answer) {
        if let (Some(mut file), Ok(line)) = (self.file.as_ref(), serde_json::to_string(&(key, answer))) {
            file.write_all(format!("\n{line}").as_bytes()).ok();
        }
    }

    fn key(&self, text: &str) -> String {
        self.solver.clone().chain_update(text).finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
    }
}
