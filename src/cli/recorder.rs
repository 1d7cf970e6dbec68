//! The hidden command that the agent starts.

use crate::capture::recorder::{Settings, serve};
use crate::checks::DEFAULT_MAX_STEPS;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub(super) struct Recorder {
    /// The folder for the dumps
    #[arg(long)]
    out: PathBuf,
    /// The file that gets a line for each dump
    #[arg(long)]
    log: Option<PathBuf>,
    /// What `--graal` said, if that was no release
    #[arg(long)]
    graal_from: Option<String>,
    /// The most nodes that one stage of a call may execute
    #[arg(long, default_value_t = DEFAULT_MAX_STEPS)]
    max_steps: u64,
    /// The MiB that the dumps of the JIT's compilations may take
    #[arg(long)]
    max_disk: Option<u64>,
}

impl Recorder {
    pub(super) fn run(self) -> anyhow::Result<ExitCode> {
        let settings = Settings {
            out: self.out,
            log: self.log,
            max_steps: self.max_steps,
            graal_from: self.graal_from,
            max_disk: self.max_disk,
        };
        serve(settings, &mut std::io::stdin().lock(), &mut std::io::stdout().lock());
        Ok(ExitCode::SUCCESS)
    }
}
