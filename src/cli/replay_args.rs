//! The arguments that `run`, `accept`, `show` and `merge` share.

use super::complain;
use crate::checks;
use crate::checks::Options;
use crate::checks::prove::Prove;
use crate::report::progress::Meter;
use crate::report::text::{counted, printable};
use crate::report::{Results, Settings, Sources};
use anyhow::{Context, Result, ensure};
use clap::builder::NonEmptyStringValueParser;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

/// How each case is replayed.
#[derive(clap::Args)]
pub(super) struct Checks {
    /// The most nodes that one stage of one case may execute [default: 200000000]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Check each computed value against its node's stamp
    #[arg(long)]
    check_stamps: bool,
    /// Run each stage of a long case to its end, even if its first and last graphs pass
    #[arg(long)]
    every_stage: bool,
    /// Try N more argument lists on each method, and compare the later stages with `bytecode`
    #[arg(long, value_name = "N")]
    explore: Option<u32>,
    /// The seed of the explored argument lists [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Checks {
    /// The settings, with what was given here in place of their own.
    pub(super) fn over(&self, paths: &[PathBuf], mut settings: Settings) -> Result<Settings> {
        if !paths.is_empty() {
            settings.paths = paths.iter().map(|path| as_text(path)).collect::<Result<_>>()?;
        } else if settings.paths.is_empty() {
            settings.paths = vec!["corpus".into()];
        }
        for path in settings.path_list() {
            let advice = "give a case file or a folder of them, or make one with `graal-replay capture`";
            ensure!(path.try_exists().unwrap_or(true), "{} does not exist; {advice}", path.display());
        }
        Ok(Settings {
            max_steps: self.max_steps.or(settings.max_steps),
            check_stamps: self.check_stamps || settings.check_stamps,
            every_stage: self.every_stage || settings.every_stage,
            explore: self.explore.unwrap_or(settings.explore),
            seed: self.seed.unwrap_or(settings.seed),
            ..settings
        })
    }
}

/// Which cases are replayed, and on how many threads.
#[derive(clap::Args)]
pub(super) struct Selection {
    /// Case files, and folders to search for them [default: corpus]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Only the cases whose id, test or method contains this text
    #[arg(long, value_name = "TEXT")]
    pub filter: Option<String>,
    /// The number of threads [default: all cores]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}

impl Selection {
    /// Runs the checks with a progress display, and warns of the links that were not followed.
    pub(super) fn check(&self, settings: Settings, options: &Options, prove: Option<Prove>) -> Result<Results> {
        // The reports share this pool with the replay, so `--jobs` bounds both.
        rayon::ThreadPoolBuilder::new().num_threads(self.jobs.map_or(0, NonZeroUsize::get)).build_global()?;
        let meter = Meter::start();
        let (paths, update) = (settings.path_list(), |progress| meter.update(progress));
        let wanted = checks::all(options, prove.as_ref());
        let run = meter.naming_long_cases(|activity| checks::run(&paths, &wanted, options, &update, activity))?;
        drop(meter);
        if let Some(prove) = &prove {
            complain(&format!("{} solved {}\n", prove.solver_name, counted(prove.solved(), "new formula")));
        }
        if run.uncalled > 0 && prove.is_none() && options.explore == 0 && !run.cases.is_empty() {
            complain(&format!(
                "note: no case runs {}; --prove or --explore checks them\n",
                counted(run.uncalled, "compilation")
            ));
        }
        if let Some(first) = run.links.first() {
            let (links, first) = (counted(run.links.len(), "symbolic link"), first.to_string_lossy());
            complain(&format!(
                "warning: skipped {links}, such as {}; give a link as a PATH to follow it\n",
                printable(&first)
            ));
        }
        Ok(Results::new(settings, run))
    }
}

/// Which expectations apply.
#[derive(clap::Args)]
pub(super) struct Gate {
    /// Judge all cases by this file, and not by the nearest expectations.toml
    #[arg(long, value_name = "FILE", conflicts_with = "no_expectations")]
    expectations: Option<PathBuf>,
    /// Read no expectations: every mismatch and invalid case fails the run
    #[arg(long)]
    no_expectations: bool,
    #[command(flatten)]
    pub required: Required,
}

/// Where Java sources are looked for.
#[derive(clap::Args)]
pub(super) struct SourcePath {
    /// A folder with sources of the program or of Graal, whose lines are then shown; repeatable [default: .]
    #[arg(long = "source-path", value_name = "DIR")]
    folders: Vec<PathBuf>,
}

impl SourcePath {
    pub(super) fn open(&self) -> Result<Sources> {
        for folder in &self.folders {
            ensure!(folder.is_dir(), "--source-path {}: there is no such folder", folder.display());
        }
        Ok(Sources::below(if self.folders.is_empty() { vec![".".into()] } else { self.folders.clone() }))
    }
}

/// How deep every case must be checked.
#[derive(clap::Args)]
pub(super) struct Required {
    /// Fail each case that has no passing stage of this name, unless the expectations list it; repeatable
    #[arg(long = "require-stage", value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    pub stages: Vec<String>,
}

impl Gate {
    /// Whether a flag names or ignores the expectations.
    pub(super) fn is_given(&self) -> bool {
        self.expectations.is_some() || self.no_expectations
    }

    /// The settings, with what was given here in place of their own.
    pub(super) fn over(&self, mut settings: Settings) -> Result<Settings> {
        settings.require(&self.required.stages);
        if !self.is_given() {
            return Ok(settings);
        }
        let expectations = self.expectations.as_deref().map(as_text).transpose()?;
        Ok(Settings { expectations, no_expectations: self.no_expectations, ..settings })
    }
}

/// results.json records paths, and can hold only text.
fn as_text(path: &Path) -> Result<String> {
    path.to_str().map(String::from).with_context(|| format!("{} is not a Unicode path; rename it", path.display()))
}
