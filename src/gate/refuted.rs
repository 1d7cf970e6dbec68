//! The steps that are known to be refuted.

use super::Expectations;
use super::accepted::Accepted;
use super::entry::{AUTOMATIC, Refuted};
use super::file::ExpectationsFile;
use crate::verdict::{Proof, ProofVerdict, Verdict};
use anyhow::Result;

/// A mismatch that is listed for the same method and stage is the same fault.
fn cause_of_mismatch<'f>(file: &'f ExpectationsFile, proof: &Proof) -> Option<&'f String> {
    let mut mismatches =
        file.of_method(&proof.method).filter(|entry| entry.verdict == Verdict::Mismatch && !entry.is_vacant());
    mismatches.find(|entry| entry.stage.as_ref() == Some(&proof.to)).map(|entry| &entry.cause)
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
            (proof.gate.cause, proof.gate.failure) = match proof.verdict {
                ProofVerdict::Refuted => {
                    let cause = listed.or_else(|| cause_of_mismatch(file?, proof)).cloned();
                    (cause.clone(), cause.is_none().then(|| "a refuted step".into()))
                }
                _ if proof.met_own_fault() => (None, Some("the prover failed".into())),
                _ if listed.is_some() && all_proved.contains(&proof.id) => {
                    (listed.cloned(), Some("listed as refuted, now proved".into()))
                }
                _ => (None, None),
            };
        }
        Ok(())
    }
}

/// Lists the refuted steps, and drops the entries of those that are proved.
pub(super) fn update_refuted(
    file: &mut ExpectationsFile,
    proofs: &[&Proof],
    cause: Option<&str>,
    replaces: bool,
    accepted: &mut Accepted,
) {
    for proof in Proof::worst_by_name(proofs.iter().copied()).into_values() {
        match (file.refuted.iter().position(|entry| entry.names(proof)), proof.verdict) {
            (Some(listed), ProofVerdict::Proved) => accepted.retire(file.refuted.remove(listed).cause),
            (Some(listed), ProofVerdict::Refuted) => accepted.explain(&mut file.refuted[listed].cause, cause, replaces),
            (None, ProofVerdict::Refuted) if cause_of_mismatch(file, proof).is_none() => {
                let cause = cause
                    .map_or_else(|| [AUTOMATIC, proof.reason.as_deref().unwrap_or("refuted")].concat(), String::from);
                let [test, method, stage] = proof.name().map(String::from);
                file.refuted.push(Refuted { test: Some(test), method, stage, cause });
                accepted.added += 1;
            }
            _ => {}
        }
    }
    accepted.unexplained += file.refuted.iter().filter(|entry| entry.cause.starts_with(AUTOMATIC)).count();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reason::Reason;

    #[test]
    fn of_the_unknown_steps_only_a_panic_fails_the_run() {
        let unknown = |reason| Proof::default().with_verdict(ProofVerdict::Unknown, reason);
        let mut proofs = [unknown(Reason::own_fault()), unknown(Reason::new("the solver gave up"))];
        Expectations::default().judge_proofs(&mut proofs).unwrap();
        assert_eq!(proofs.map(|proof| proof.fails()), [true, false]);
    }
}
