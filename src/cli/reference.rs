//! Commands that print facts about the program itself.

use super::{Cli, say};
use crate::corpus::Dump;
use crate::ir::{ALIASES, Kind};
use crate::verdict::Excuse;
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

pub(super) fn expectations() -> anyhow::Result<ExitCode> {
    say(include_str!("../../expectations/graalvm-25.0.2.toml"))?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn excuses() -> anyhow::Result<ExitCode> {
    say(&Excuse::reference())?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn nodes() -> anyhow::Result<ExitCode> {
    let mut page = format!(
        "# Supported nodes\n\n\
         `graal-replay nodes` prints this page. The interpreter has a meaning for these {} kinds. A stage that executes\n\
         any other is `unsupported`, and its reason names the kind.\n\n\
         | family | kinds |\n| --- | --- |\n",
        Kind::ALL.len()
    );
    for family in Kind::ALL.chunk_by(|a, b| a.family() == b.family()) {
        let names: Vec<_> = family.iter().map(|kind| kind.name()).collect();
        page += &format!("| {} | {} |\n", family[0].family(), names.join(", "));
    }
    page += "\nThese kinds count as others.\n\n| kind | counts as |\n| --- | --- |\n";
    page.extend(ALIASES.map(|(alias, kind)| format!("| {alias} | {} |\n", kind.name())));
    say(&page)?;
    Ok(ExitCode::SUCCESS)
}
