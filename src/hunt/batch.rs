//! Captures a batch of programs in one JVM, and replays them.

use super::program::{Program, SUPPORT};
use super::suspect::{Cause, Charge, Suspect};
use super::workshop::Workshop;
use crate::capture::{self, AgentOptions, CaptureOptions};
use crate::checks;
use crate::checks::Options;
use crate::checks::prove::Prove;
use crate::corpus::{Dump, Unfinished};
use crate::verdict::{Detailed, Producers, Proof};
use anyhow::{Context, Result, ensure};
use std::collections::BTreeMap;
use std::fs;
use std::time::Duration;

/// No program needs nearly so long, even on a busy machine.
const PROGRAM_TIME: Duration = Duration::from_secs(180);

/// A batch ends before C2 has repaid the time that it takes to compile Graal.
const QUICK_JIT: &str = "-XX:TieredStopAtLevel=1";

/// Deeper unrolling costs more than it finds in programs that are mostly loops.
const PROOF_DEPTH: u32 = 2;

/// What became of a batch.
pub(super) struct Batch {
    /// The cases of each program, in the batch's order.
    pub cases: Vec<Vec<Detailed>>,
    pub producers: Producers,
    /// The programs that broke off, by their place in the batch.
    pub unfinished: Vec<(usize, Unfinished)>,
    pub proofs: Vec<Proof>,
    /// For each program, its best suspect of each cause.
    pub suspects: Vec<BTreeMap<Cause, Suspect>>,
}

/// Which inputs are tried.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Inputs {
    /// The programs' own calls.
    Given,
    /// Also those that exploration and the solver find, as far as the settings ask for them.
    Sought,
}

pub(super) fn run(workshop: &Workshop, programs: &[Program], inputs: Inputs) -> Result<Batch> {
    let sources: String =
        programs.iter().enumerate().map(|(number, program)| program.captured_source(number)).collect();
    let folder = workshop.compile("Batch.java", &(sources + SUPPORT))?;
    let (settings, dumps) = (workshop.settings, folder.path().join("dumps"));
    let classes = folder.path().join("classes");
    let agent = AgentOptions {
        out: dumps.clone(),
        record: vec!["Program*".into()],
        phases: true,
        machine_code: true,
        snippets: true,
        graal: settings.graal.clone(),
        extensions: settings.extensions.clone(),
        java_home: Some(workshop.jdk.home.clone()),
        ..AgentOptions::default()
    };
    let summary = capture::capture(&CaptureOptions {
        agent,
        class_path: Some(
            [classes.to_str().context("TMPDIR must be UTF-8")?]
                .into_iter()
                .chain(settings.class_path.as_deref())
                .collect::<Vec<_>>()
                .join(":"),
        ),
        classes: (0..programs.len()).map(|number| format!("Driver{number}")).collect(),

        jobs: 1,
        jvm_args: [QUICK_JIT.into()].into_iter().chain(settings.jvm_args.iter().cloned()).collect(),
        timeout: Some(PROGRAM_TIME),
        quiet: true,
        ..CaptureOptions::default()
    })?;
    ensure!(!summary.has_write_errors() && !summary.is_empty(), "a batch was not captured:\n{summary}");

    let (mut options, dumps) = (Options::default(), [dumps]);
    let explore = if inputs == Inputs::Sought { settings.explore } else { 0 };
    (options.check_stamps, options.explore, options.seed) = (true, explore, settings.seed);
    let solver = workshop.solver.clone().filter(|_| inputs == Inputs::Sought);
    let prove = solver.map(|solver| Prove::new(solver, PROOF_DEPTH, None, None));
    let run = checks::run(&dumps, &checks::all(&options, prove.as_ref()), &options, &|_| {}, &Default::default())?;
    let proofs = run.steps;
    let mut cases = vec![Vec::new(); programs.len()];
    for case in run.cases {
        if let Some(own) = program_of(&case.test).and_then(|number| cases.get_mut(number)) {
            own.push(case);
        }
    }
    let suspects =
        programs.iter().zip(&cases).map(|(program, cases)| suspects(program, cases, &proofs)).collect::<Result<_>>()?;
    let unfinished = summary.classes.into_iter().filter_map(|record| program_of(&record.class).zip(record.unfinished));
    Ok(Batch { cases, producers: run.producers, unfinished: unfinished.collect(), proofs, suspects })
}

fn program_of(driver: &str) -> Option<usize> {
    driver.strip_prefix("Driver")?.parse().ok()
}

fn suspects(program: &Program, cases: &[Detailed], proofs: &[Proof]) -> Result<BTreeMap<Cause, Suspect>> {
    let mut charges: Vec<_> = cases.iter().filter_map(|case| Some((Charge::of(case)?, case))).collect();
    if let Some(case) = cases.first() {
        let own = proofs.iter().filter(|proof| proof.test == case.test);
        charges.extend(own.filter_map(|proof| Some((Charge::of_proof(proof)?, case))));
    }
    charges.sort_by_key(|(charge, _)| charge.rank());
    let mut suspects = BTreeMap::new();
    for (charge, case) in charges {
        if suspects.contains_key(&charge.cause()) {
            continue;
        }
        let text = fs::read_to_string(&case.file)?;
        let dump = Dump::parse(&text)?;
        let index = dump.cases.iter().find(|other| other.id == case.id).and_then(|case| case.args.first()?.integer());
        let program = index.and_then(|index| program.with_only_call(index.try_into().ok()?, &charge.explored));
        let program = program.with_context(|| format!("case {} is no call of its program", case.id))?;
        suspects.insert(charge.cause(), Suspect { charge, program, case: case.id.clone(), dump: text.into() });
    }
    Ok(suspects)
}
