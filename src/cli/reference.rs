//! Commands that print facts about the program itself.

use super::{Cli, say};
use crate::corpus::Dump;
use clap::CommandFactory;
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  graal-replay completions bash > ~/.local/share/bash-completion/completions/graal-replay"
)]
pub(super) struct Completions {
    /// The shell to complete for
    shell: clap_complete::Shell,
}

impl Completions {
    pub(super) fn run(self) -> anyhow::Result<ExitCode> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "graal-replay", &mut script);
        say(&String::from_utf8_lossy(&script))?;
        Ok(ExitCode::SUCCESS)
    }
}

pub(super) fn schema() -> anyhow::Result<ExitCode> {
    say(&format!("{:#}\n", schemars::schema_for!(Dump).as_value()))?;
    Ok(ExitCode::SUCCESS)
}
