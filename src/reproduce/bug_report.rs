//! The text of a bug report, in Markdown. All that comes from a dump or a program stands in code blocks.

use super::verdict::Verdict;
use crate::report::text::{printable, shell_word};

pub(super) struct BugReport<'a> {
    pub verdict: &'a Verdict,
    pub method: &'a str,
    pub input: &'a str,
    pub stage: &'a str,
    /// What the graphs showed, and with which compiler.
    pub finding: &'a str,
    pub in_program: &'a [String],
    pub in_graal: &'a [String],
    /// For a JDK that has this Graal in it.
    pub flags: &'a [String],
    pub program: &'a str,
    pub source: Option<&'a str>,
    pub test_file: &'a str,
}

fn block(text: &str) -> String {
    text.lines()
        .map(|line| format!("    {}", printable(&line.replace('\t', "    "))).trim_end().to_owned() + "\n")
        .collect()
}

impl BugReport<'_> {
    pub fn text(&self) -> String {
        let Verdict { interpreted, compiled, versions: [graal, java], .. } = self.verdict;
        let title = if self.verdict.is_confirmed() {
            "Graal compiles a method to code that does not do what the interpreter does"
        } else {
            "A graph goes wrong, but the JIT did not show it"
        };
        let facts = format!(
            "method:      {}\narguments:   {}\ninterpreted: {interpreted}\ncompiled:    {compiled}\nphase:       {}\nGraal:       {graal}\nJDK:         {java}\nplatform:    {} {}",
            printable(self.method),
            printable(self.input),
            printable(self.stage),
            std::env::consts::OS,
            std::env::consts::ARCH,
        );
        let flags = Vec::from_iter(self.flags.iter().map(|flag| shell_word(flag))).join(" \\\n    ");
        let commands = format!("javac -cp CLASSES -d . Confirm.java\njava {flags} \\\n    -cp .:CLASSES Confirm");
        let mut text = format!("# {title}\n\n{}", block(&facts));
        let mut section = |title: &str, lead: &str, body: &str| {
            if !body.is_empty() {
                text += &format!("\n## {title}\n\n{lead}\n\n{}", block(body));
            }
        };
        section("Steps to reproduce", "On a JDK with that Graal, and with the method's class in CLASSES:", &commands);
        section("The method", "Its source file:", self.source.unwrap_or_default());
        let lead =
            format!("`{}` makes the same calls as a `GraalCompilerTest`. This is `Confirm.java`:", self.test_file);
        section("The program", &lead, self.program);
        section(
            "The graphs",
            "graal-replay ran the compiler's graphs on this call. `case.json` has them.",
            self.finding,
        );
        section("Where in the program", "The node that is likeliest to be at fault:", &self.in_program.join("\n"));
        section("Where in Graal", "The code that made the wrong graph:", &self.in_graal.join("\n"));
        text
    }
}
