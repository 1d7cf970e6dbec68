//! What made the dumps of a run.

use crate::corpus::Dump;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// All that a dump says of how its graphs were compiled.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Producer {
    pub graal: String,
    pub java: String,
    /// Graal's options, and then the JVM's flags.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub options: String,
}

/// The compilers and JDKs that made the dumps of a run's cases.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Producers {
    pub graal: BTreeSet<String>,
    pub java: BTreeSet<String>,
    /// Each with the first of its dumps. Those that name no compiler are left out.
    #[serde(skip)]
    pub distinct: BTreeMap<Producer, String>,
}

impl Producers {
    pub fn of(dump: &Dump, file: &str) -> Producers {
        let [graal, java, graal_options, jvm_flags] =
            ["graal", "java", "graal-options", "jvm-flags"].map(|key| dump.producer.get(key).cloned());
        let options = Vec::from_iter(graal_options.into_iter().chain(jvm_flags)).join(" ");
        let producer = graal.clone().map(|graal| Producer { graal, java: java.clone().unwrap_or_default(), options });
        let distinct = producer.map(|producer| (producer, file.into())).into_iter().collect();
        Producers { graal: graal.into_iter().collect(), java: java.into_iter().collect(), distinct }
    }

    pub fn add(&mut self, other: Producers) {
        self.graal.extend(other.graal);
        self.java.extend(other.java);
        for (producer, file) in other.distinct {
            let first = self.distinct.entry(producer).or_insert_with(|| file.clone());
            *first = file.min(std::mem::take(first));
        }
    }

    pub fn are_mixed(&self) -> bool {
        self.distinct.len() > 1
    }
}

impl fmt::Display for Producer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Graal {} on JDK {}", self.graal, self.java)?;
        if self.options.is_empty() { Ok(()) } else { write!(f, " with {}", self.options) }
    }
}
