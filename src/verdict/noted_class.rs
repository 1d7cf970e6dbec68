//! A class for which its capture has left a record, as results list it.

use crate::corpus::CaptureRecord;
use serde::{Deserialize, Serialize};
use std::path::Path;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct NotedClass {
    #[serde(flatten)]
    pub record: CaptureRecord,
    /// The record's path.
    pub file: String,
    /// Why it does not finish, as the expectations say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    /// Why it fails the run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
}

impl NotedClass {
    pub fn new(file: &Path, mut record: CaptureRecord) -> NotedClass {
        let error_file = record.unfinished.as_mut().and_then(|unfinished| unfinished.error_file.as_mut());
        error_file.into_iter().for_each(|name| *name = file.with_file_name(&name).display().to_string());
        NotedClass { record, file: file.display().to_string(), cause: None, failure: None }
    }

    pub fn fails(&self) -> bool {
        self.failure.is_some()
    }
}
