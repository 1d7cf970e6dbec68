//! The findings that the user has seen before, and no longer wants to hear of.

use super::program::Program;
use super::suspect::phase_of;
use crate::corpus::files;
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::path::Path;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct KnownFindings {
    #[serde(default)]
    pub known: Vec<Known>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Known {
    pub stage: String,
    /// Only programs with statements of all these shapes are excused.
    #[serde(default)]
    pub shapes: Vec<String>,
    pub cause: String,
    #[serde(skip_deserializing)]
    pub programs: u64,
}

impl KnownFindings {
    pub fn read(path: &Path) -> Result<KnownFindings> {
        let text = files::read_text(path).map_err(anyhow::Error::from);
        text.and_then(|text| KnownFindings::parse(&text)).with_context(|| format!("--known {}", path.display()))
    }

    fn parse(text: &str) -> Result<KnownFindings> {
        let list: KnownFindings = toml::from_str(text)?;
        for shape in list.known.iter().flat_map(|known| &known.shapes) {
            ensure!(Program::is_shape(shape), "no statement has the shape {shape:?}; copy them from a finding");
        }
        Ok(list)
    }

    /// Whether an entry covers a program's fault, which it then counts.
    pub fn excuses(&mut self, stage: &str, shapes: &BTreeSet<&str>) -> bool {
        let covers = |known: &&mut Known| {
            phase_of(known.stage.trim()) == phase_of(stage)
                && known.shapes.iter().all(|shape| shapes.contains(&**shape))
        };
        self.known.iter_mut().find(covers).map(|known| known.programs += 1).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIST: &str = "[[known]]\nstage = 'MidTier/A'\nshapes = ['wide-loop']\ncause = 'reported'\n";

    #[test]
    fn an_entry_excuses_only_its_phase_and_shapes() {
        let mut list = KnownFindings::parse(LIST).unwrap();
        assert!(list.excuses("MidTier/A", &["locks", "wide-loop"].into()));
        assert!(!list.excuses("MidTier/A", &["locks"].into()));
        assert!(!list.excuses("MidTier/B", &["wide-loop"].into()));
        assert_eq!(list.known[0].programs, 1);
    }

    #[test]
    fn a_misspelling_is_named() {
        for (right, wrong) in [("wide-loop", "wide loop"), ("shapes", "shape"), ("[[known]]", "[[finding]]")] {
            let error = KnownFindings::parse(&LIST.replace(right, wrong)).err().unwrap().to_string();
            assert!(error.contains(wrong.trim_matches(['[', ']'])), "{error}");
        }
    }
}
