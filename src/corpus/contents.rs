//! Whose calls a dump holds, read without its graphs and objects.

use super::files;
use super::keys::uncalled_in;
use serde::Deserialize;
use serde::de::IgnoredAny;
use std::collections::BTreeMap;
use std::io;
use std::path::Path;

#[derive(Deserialize)]
pub(crate) struct Contents {
    cases: Vec<Label>,
    #[serde(default)]
    compilations: BTreeMap<String, IgnoredAny>,
}

#[derive(Deserialize)]
struct Label {
    test: String,
    method: String,
}

impl Contents {
    pub fn read(path: &Path) -> io::Result<Contents> {
        Ok(serde_json::from_str(&files::read_text(path)?)?)
    }

    /// The test and the method of each case, and of each compilation without a call.
    pub fn calls(self) -> Vec<(String, String)> {
        let uncalled = self.compilations.keys().filter_map(|key| uncalled_in(key));
        let uncalled = uncalled.map(|origin| (origin.test.into(), origin.method.into()));
        self.cases.into_iter().map(|Label { test, method }| (test, method)).chain(uncalled).collect()
    }
}
