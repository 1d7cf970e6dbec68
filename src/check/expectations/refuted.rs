//! The steps that are known to be refuted.

use super::Expectations;
use super::file::ExpectationsFile;
use crate::check::{Proof, ProofVerdict, Verdict};
use anyhow::Result;

/// A mismatch that is listed for the same method and stage is the same fault.
pub(super) fn cause_of_mismatch<'f>(file: &'f ExpectationsFile, proof: &Proof) -> Option<&'f String> {
    let mut mismatches = file.entries().filter(|entry| entry.verdict == Verdict::Mismatch);
    mismatches
        .find(|entry| entry.method == proof.method && entry.stage.as_ref() == Some(&proof.to))
        .map(|entry| &entry.cause)
}

impl Expectations {
    /// A refuted step must be listed, and a listed one must not be proved.
    pub fn judge_proofs(&mut self, proofs: &mut [Proof]) -> Result<()> {
        let all_proved =
            Proof::worst_by_name(proofs.iter()).into_values().filter(|proof| proof.verdict == ProofVerdict::Proved);
        let all_proved: rustc_hash::FxHashSet<String> = all_proved.map(|proof| proof.id.clone()).collect();
        for proof in proofs {
            let file = self.governing(&proof.file)?.map(|index| &self.files[index]);
            let listed =
                file.and_then(|file| file.refuted.iter().find(|entry| entry.names(proof))).map(|entry| &entry.cause);
            (proof.cause, proof.failure) = match proof.verdict {
                ProofVerdict::Refuted => {
                    let cause = listed.or_else(|| cause_of_mismatch(file?, proof)).cloned();
                    (cause.clone(), cause.is_none().then(|| "a refuted step".into()))
                }
                _ if listed.is_some() && all_proved.contains(&proof.id) => {
                    (listed.cloned(), Some("listed as refuted, now proved".into()))
                }
                _ => (None, None),
            };
        }
        Ok(())
    }
}
