//! All that a hunt knows of one cause, and the folder that tells it.

use super::confirm::Confirmation;
use super::suspect::{Charge, Suspect};
use crate::corpus::files::write_atomically;
use serde::Serialize;
use std::collections::BTreeSet;
use std::path::Path;
use std::{fs, io};

pub(super) const CONFIRMED_FOLDER: &str = "findings";
pub(super) const UNCONFIRMED_FOLDER: &str = "unconfirmed";

/// How many programs of one cause the JIT is tried on before the finding stays unconfirmed.
const MOST_ATTEMPTS: usize = 6;

pub(super) struct Finding {
    pub number: usize,
    /// The one that the folder shows.
    pub shown: Suspect,
    pub confirmation: Option<Confirmation>,
    pub is_reduced: bool,
    pub programs: u64,
    first_program: u64,
    /// Those that the JIT has yet to be tried on, the likeliest first.
    untried: Vec<Suspect>,
    attempts: usize,
}

/// A finding in hunt.json.
#[derive(Serialize)]
pub(super) struct Entry<'f> {
    #[serde(flatten)]
    charge: &'f Charge,
    confirmed: bool,
    program: String,
    reduced: bool,
    shapes: BTreeSet<&'static str>,
    programs: u64,
    first_program: u64,
    #[serde(flatten)]
    confirmation: Option<&'f Confirmation>,
}

impl Finding {
    pub fn new(number: usize, first_program: u64, suspect: &Suspect) -> Finding {
        let (shown, untried) = (suspect.clone(), Vec::new());
        Finding {
            number,
            shown,
            confirmation: None,
            is_reduced: false,
            programs: 0,
            first_program,
            untried,
            attempts: 0,
        }
    }

    pub fn add(&mut self, suspect: Suspect) {
        self.programs += 1;
        self.untried.push(suspect);
        self.untried.sort_by_cached_key(|suspect| (suspect.charge.rank(), suspect.program.size()));
        self.untried.truncate(if self.confirmation.is_some() { 0 } else { MOST_ATTEMPTS - self.attempts });
    }

    /// The next suspect to try on the JIT, while none is confirmed.
    pub fn next_attempt(&mut self) -> Option<Suspect> {
        let next = (self.confirmation.is_none() && !self.untried.is_empty()).then(|| self.untried.remove(0));
        self.attempts += usize::from(next.is_some());
        next
    }

    fn folder_under(&self, parent: &str) -> String {
        format!("{parent}/{}", self.number)
    }

    /// Its folder within the hunt's.
    pub fn folder(&self) -> String {
        self.folder_under(if self.confirmation.is_some() { CONFIRMED_FOLDER } else { UNCONFIRMED_FOLDER })
    }

    pub fn entry(&self) -> Entry<'_> {
        Entry {
            charge: &self.shown.charge,
            confirmed: self.confirmation.is_some(),
            program: format!("{}/Repro.java", self.folder()),
            reduced: self.is_reduced,
            shapes: self.shown.program.shapes(),
            programs: self.programs,
            first_program: self.first_program,
            confirmation: self.confirmation.as_ref(),
        }
    }

    pub fn write(&self, out: &Path, compiler: &str) -> io::Result<()> {
        let folder = out.join(self.folder());
        fs::create_dir_all(&folder)?;
        let (source, readme) = (self.shown.program.reproducer(), self.readme(compiler));
        for (name, bytes) in
            [("Repro.java", source.as_bytes()), ("README.md", readme.as_bytes()), ("dump.json", &self.shown.dump)]
        {
            write_atomically(&folder.join(name), |file| file.write_all(bytes))?;
        }
        let outdated = out.join(self.folder_under(UNCONFIRMED_FOLDER));
        if self.confirmation.is_some() && outdated.exists() {
            fs::remove_dir_all(outdated)?;
            // Only if that was the last one.
            let _ = fs::remove_dir(out.join(UNCONFIRMED_FOLDER));
        }
        Ok(())
    }

    /// All that is not our own text stands in indented blocks, where Markdown leaves it alone.
    fn readme(&self, compiler: &str) -> String {
        let block = |text: &str| text.lines().map(|line| format!("    {line}\n")).collect::<String>();
        let Suspect { charge, program, case, .. } = &self.shown;
        let (title, jit) = match &self.confirmation {
            Some(Confirmation { interpreted, compiled, command }) => (
                "Graal miscompiles this method",
                format!(
                    "With Graal as the JIT, this command in the folder of Repro.java shows it:\n\n{}\n{}",
                    block(command),
                    block(&format!("interpreted: {interpreted}\ncompiled:    {compiled}"))
                ),
            ),
            None => (
                "An unconfirmed finding",
                "The JIT gave no wrong result. Its profile may lead to another graph, or graal-replay is at fault.\n"
                    .into(),
            ),
        };
        let (stage, shapes) = (&charge.stage, Vec::from_iter(program.shapes()));
        let facts = block(&format!("compiler: {compiler}\nstage:    {stage}\nreplay:   {}", charge.reason));
        let known = block(&format!("[[known]]\nstage = {stage:?}\nshapes = {shapes:?}\ncause = \"\""));
        format!(
            "# {title}\n\n{}\n{facts}\n{jit}\nTo see the graphs: `graal-replay show {case} dump.json`\n\n\
             To hear no more of it, add this to the file that `hunt --known` reads:\n\n{known}",
            block(&program.text())
        )
    }
}
