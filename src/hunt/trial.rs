//! Captures a batch of programs in one JVM, and replays them.

use super::program::{Program, SUPPORT};
use super::suspect::{Cause, Charge, Suspect};
use super::workshop::Workshop;
use crate::capture::{self, AgentOptions, CaptureOptions};
use crate::check::{self, Detailed, Options, Producers};
use crate::corpus::Dump;
use anyhow::{Context, Result, ensure};
use std::collections::BTreeMap;
use std::fs;
use std::time::Duration;

/// No program needs nearly so long, even on a busy machine.
const PROGRAM_TIME: Duration = Duration::from_secs(180);

/// What became of a batch.
pub(super) struct Trial {
    /// The cases of each program, in the batch's order.
    pub cases: Vec<Vec<Detailed>>,
    pub producers: Producers,
    /// For each program, its best suspect of each cause.
    pub suspects: Vec<BTreeMap<Cause, Suspect>>,
}

pub(super) fn run(workshop: &Workshop, programs: &[Program], explore: u32) -> Result<Trial> {
    let sources: String =
        programs.iter().enumerate().map(|(number, program)| program.captured_source(number)).collect();
    let folder = workshop.compile("Batch.java", &(sources + SUPPORT))?;
    let (settings, dumps) = (workshop.settings, folder.path().join("dumps"));
    let agent = AgentOptions {
        out: dumps.clone(),
        record: vec!["Program*".into()],
        phases: true,
        machine_code: true,
        snippets: true,
        max_steps: None,
        max_cases: None,
        portable: false,
        graal: settings.graal.clone(),
        java_home: Some(workshop.jdk.home.clone()),
    };
    let summary = capture::capture(&CaptureOptions {
        agent,
        class_path: Some(folder.path().join("classes").to_str().context("TMPDIR must be UTF-8")?.into()),
        classes: (0..programs.len()).map(|number| format!("Driver{number}")).collect(),
        packages: Vec::new(),
        shard: None,
        jobs: 1,
        jvm_args: settings.jvm_args.clone(),
        timeout: Some(PROGRAM_TIME),
        show_output: false,
        quiet: true,
    })?;
    ensure!(!summary.has_write_errors() && !summary.is_empty(), "a batch was not captured:\n{summary}");

    let mut options = Options::default();
    (options.check_stamps, options.explore, options.seed) = (true, explore, settings.seed);
    let run = check::run_in_detail(&[dumps], &options, &|_| {}, &Default::default())?;
    let mut cases = vec![Vec::new(); programs.len()];
    for case in run.cases {
        let number = case.test.strip_prefix("Driver").and_then(|number| number.parse::<usize>().ok());
        if let Some(own) = number.and_then(|number| cases.get_mut(number)) {
            own.push(case);
        }
    }
    let suspects =
        programs.iter().zip(&cases).map(|(program, cases)| suspects(program, cases)).collect::<Result<_>>()?;
    Ok(Trial { cases, producers: run.producers, suspects })
}

fn suspects(program: &Program, cases: &[Detailed]) -> Result<BTreeMap<Cause, Suspect>> {
    let mut charges: Vec<_> = cases.iter().filter_map(|case| Some((Charge::of(case)?, case))).collect();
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
