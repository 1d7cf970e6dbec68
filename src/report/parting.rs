//! Finds the line at which the two graphs of a refuted step part. In a large compilation, that is mostly in an inlined method.

use super::{Explanation, Replayed, Results, Sources};
use crate::checks::OneCase;
use crate::corpus::Salvage;
use crate::verdict::Proof;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::path::Path;

/// For the results of a run, whose counterexamples can still be replayed.
pub(crate) fn locate_refuted_steps(results: &mut Results, sources: &Sources) {
    let options = &results.settings.options_for_tracing();
    let mut by_file: BTreeMap<String, Vec<&mut Proof>> = BTreeMap::new();
    for step in results.proofs.iter_mut().flatten().filter(|step| step.counterexample.is_some()) {
        by_file.entry(step.file.clone()).or_default().push(step);
    }
    by_file.into_par_iter().for_each(|(file, steps)| {
        // A pipe cannot be read twice.
        let Some(Ok(Salvage { dump, .. })) = Path::new(&file).is_file().then(|| Salvage::read(Path::new(&file))) else {
            return;
        };
        for step in steps {
            if let Some(witness) = OneCase::of_step(&dump, step, options) {
                let replayed = Replayed::new(&witness.dump, witness.case(), &witness.result, options);
                step.locate(Explanation::new(&replayed, 1, sources).suspect_lines);
            }
        }
    });
}
