//! Dropping the stages that a mismatch does not need.

use crate::checks::OneCase;
use crate::corpus::model::Against;
use crate::corpus::{COMPILED, Compilation, Dump, Stage};
use crate::verdict::{Detailed, Verdict};

/// The dump with `bytecode`, the first bad stage, the last stage of its compilation that passes before it, and `compiled`;
/// and the result that it should give.
pub(super) fn around_first_bad(OneCase { dump: whole, result }: &OneCase) -> (Dump, Detailed) {
    let case = &whole.cases[0];
    let recording = whole.recording(case);
    let positions = recording.positions_of(result.stages.iter().map(|stage| &*stage.name));
    let verdict_at =
        |position| positions.iter().position(|own| *own == Some(position)).map(|at| result.stages[at].verdict);
    let bad = result.stages.iter().position(|stage| stage.verdict == Verdict::Mismatch).and_then(|at| positions[at]);
    // For the machine code, that is what the back end was given: the last graph of the first compilation.
    let last = bad.unwrap_or_else(|| recording.compilations.first().map_or(0, |first| first.stages.len()));

    let (mut dump, mut wanted, mut first) = (whole.clone(), vec![0], 1);
    let is_note = |key: &&String| whole.compilations.get(*key).is_some_and(Compilation::is_note);
    let mut keys: Vec<String> = case.compilations.iter().filter(is_note).cloned().collect();
    for compilation in &recording.compilations {
        let own = first..first + compilation.stages.len();
        if let Some(written) = whole.compilations.get(compilation.key).filter(|_| own.contains(&last)) {
            wanted.extend((recording.against() == Against::FirstStage).then_some(first));
            wanted.extend((first..last).rfind(|at| bad.is_some() && verdict_at(*at) == Some(Verdict::Pass)));
            wanted.push(last);
            let stage = |at: &usize| Stage {
                name: compilation.stages[at - first].name.clone(),
                body: written.stages[at - first].body.clone(),
            };
            let stages = wanted[1..].iter().map(stage).collect();
            keys.insert(0, dump.insert_compilation(Compilation { bound: written.bound, stages }));
        }
        first = own.end;
    }
    dump.cases[0].compilations = keys;
    dump.retain_cases(|_| true);

    let is_kept = |at: &usize| positions[*at].map_or(result.stages[*at].name == COMPILED, |own| wanted.contains(&own));
    let mut narrowed = result.clone();
    narrowed.keep_stages(&Vec::from_iter((0..positions.len()).filter(is_kept)));
    (dump, narrowed)
}
