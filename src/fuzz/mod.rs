//! Seeded mutation of real input, as tests. No input may reach a panic, and each target checks some properties too.
//!
//! `FUZZ_ROUNDS`, `FUZZ_SEED` and `FUZZ_CORPUS` turn the quick tests into a long search. That keeps its current input
//! under `target/fuzz`, so that a hang or an abort leaves a reproducer as well.

mod dumps;
mod text;

use crate::check::{replay, run};
use crate::checks::{OneCase, Options, check_call, trace::trace};
use crate::corpus::{Case, Dump, Salvage, files};
use crate::isabelle::{export, import};
use crate::reduce;
use crate::verdict::{CaseResult, Verdict};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

const THEORIES: [&str; 2] = [
    include_str!("../../tests/in_and_out/theories/Graphs.thy"),
    include_str!("../../tests/in_and_out/theories/programs.test"),
];

/// SplitMix64, so that a seed means the same in every release of every library.
struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb)]
            .iter()
            .fold(self.0, |bits, (shift, factor)| (bits ^ bits >> shift).wrapping_mul(*factor));
        ((mixed ^ mixed >> 31) % bound.max(1) as u64) as usize
    }

    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }
}

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Checks one made input each round, and fails with the files that hold the inputs which panicked.
fn search(name: &str, quick_rounds: u64, make: impl Fn(&mut Dice) -> Vec<u8>, check: impl Fn(&Path) -> bool) {
    let setting = |name| std::env::var(name).ok().map(|number| number.parse::<u64>().expect(name));
    let (rounds, seed) = (setting("FUZZ_ROUNDS"), setting("FUZZ_SEED").unwrap_or(1));
    let (scratch, kept) = (tempfile::tempdir().unwrap(), project("target/fuzz"));
    std::fs::create_dir_all(&kept).unwrap();
    let current = rounds.map_or(scratch.path(), |_| &kept).join(format!("{name}-current"));
    let (mut failures, mut read) = (Vec::new(), 0);
    for round in 0..rounds.unwrap_or(quick_rounds) {
        std::fs::write(&current, make(&mut Dice(seed << 32 | round))).unwrap();
        if catch_unwind(AssertUnwindSafe(|| read += u64::from(check(&current)))).is_err() {
            failures.push(kept.join(format!("{name}-{seed}-{round}")));
            eprintln!("the input is {}", failures[failures.len() - 1].display());
            std::fs::copy(&current, &failures[failures.len() - 1]).unwrap();
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
    assert!(read >= rounds.unwrap_or(quick_rounds) / 50, "only {read} inputs got past the reader");
}

fn options() -> Options {
    Options { max_steps: 20_000, jobs: Some(1), ..Options::default() }
}

/// One case of each method of the committed corpus, as a dump of its own with at most a few stages.
fn seeds() -> Vec<Dump> {
    let mut seeds = Vec::new();
    let chosen = std::env::var_os("FUZZ_CORPUS").map(PathBuf::from);
    for file in files::find(&[chosen.clone().unwrap_or(project("corpus"))], &["json"]).unwrap().files {
        if chosen.is_none() && file.starts_with(project("corpus/external")) {
            continue;
        }
        let whole = Dump::read(&file).unwrap();
        let by_method: std::collections::BTreeMap<_, _> = whole.cases.iter().map(|case| (&case.method, case)).collect();
        for case in by_method.into_values() {
            seeds.push(reduce::extract(one_case(&whole, case), &options()).dump);
        }
    }
    seeds
}

fn one_case(dump: &Dump, case: &Case) -> OneCase {
    OneCase::of(dump, case, check_call(dump, case, &options()))
}

fn to_bytes(dump: &Dump) -> Vec<u8> {
    let mut bytes = Vec::new();
    dump.write_to(&mut bytes).unwrap();
    bytes
}

/// The runner catches a panic, and gives its case this reason.
fn assert_no_panic(result: &CaseResult) {
    assert_ne!(result.reason.as_deref(), Some(&*crate::reason::Reason::own_fault().to_string()), "{}", result.id);
}

/// Replays a dump in every way, and checks that the ways agree.
fn exercise(dump: &Dump) -> Vec<CaseResult> {
    let results = replay(dump, &options());
    let searching = replay(dump, &Options { check_stamps: true, explore: 2, ..options() });
    assert_eq!([results.len(), searching.len()], [dump.cases.len(); 2]);
    for (result, other) in results.iter().zip(&searching) {
        assert_no_panic(result);
        assert_no_panic(other);
        assert_eq!(result.reason.is_none(), result.verdict == Verdict::Pass);
        // Checking stamps takes another translation, which may need more steps.
        let is_short = |case: &CaseResult| case.stages.iter().all(|stage| stage.verdict != Verdict::Exhausted);
        assert!(result.verdict == other.verdict || !is_short(result) || !is_short(other), "{result:?}, then {other:?}");
    }
    for (case, result) in dump.cases.iter().zip(&results).take(2) {
        let last = result.stages.len().saturating_sub(1);
        if let Some(stage) = result.stages.last().filter(|stage| stage.verdict != Verdict::Exhausted) {
            let traced = trace(dump, case, last, &options(), 8).result.verdict;
            assert!(traced == stage.verdict || traced == Verdict::Exhausted, "{traced} in a trace, else {stage:?}");
        }
        if result.verdict == Verdict::Mismatch {
            let options = options();
            let small = reduce::reduce(one_case(dump, case), &options).unwrap().dump;
            let reread = Dump::parse(&String::from_utf8(to_bytes(&small)).unwrap()).unwrap();
            assert_eq!(replay(&reread, &options)[0].first_bad_stage, result.first_bad_stage);
        }
    }
    results
}

/// Says whether the file could be read.
fn exercise_file(path: &Path) -> bool {
    // A run has a reader of its own, which leaves the graphs folded.
    run(&[path.into()], &options(), &|_| {}).unwrap().cases.iter().for_each(assert_no_panic);
    let Ok(Salvage { dump, .. }) = Salvage::read(path) else { return false };
    exercise(&dump);
    export::translate_file(path, &options());
    true
}

#[test]
fn damaged_text_is_read_or_refused() {
    let seeds: Vec<_> = seeds().iter().map(to_bytes).collect();
    search("loader", 300, |dice| text::mutate(dice.pick(&seeds).clone(), text::JSON_WORDS, dice), exercise_file);
}

#[test]
fn changed_graphs_classes_and_heaps_end_in_a_verdict() {
    let seeds = seeds();
    search("replay", 500, |dice| to_bytes(&dumps::mutate(&seeds, dice)), exercise_file);
}

#[test]
fn damaged_theories_are_imported_or_refused() {
    let make = |dice: &mut Dice| text::mutate(dice.pick(&THEORIES).as_bytes().into(), text::ISABELLE_WORDS, dice);
    search("isabelle", 500, make, |path| {
        let Ok(text) = files::read_text(path) else { return false };
        let mut summary = import::Summary::default();
        let dumps = import::convert(&text, "fuzz", ("fuzz", "fuzz"), &mut summary);
        assert!(summary.cases > 0 || !summary.problems.is_empty(), "nothing was imported, and nothing was said");
        assert_eq!(dumps.iter().map(|dump| exercise(dump).len()).sum::<usize>(), summary.cases);
        summary.cases > 0
    });
}
