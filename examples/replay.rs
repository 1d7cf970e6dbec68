//! Replays a corpus from Rust, and prints each case that does not pass.
//!
//!     cargo run --release --example replay -- corpus

use graal_replay::check::{self, Options, Verdict};
use std::path::PathBuf;

fn main() -> std::io::Result<()> {
    let corpus = std::env::args_os().nth(1).map_or_else(|| "corpus".into(), PathBuf::from);
    let mut options = Options::default();
    options.max_steps = 10_000_000;
    let run = check::run(&[corpus], &options, &|_progress| {})?;
    for case in run.cases.iter().filter(|case| case.verdict != Verdict::Pass) {
        let stage = case.first_bad_stage.as_deref().unwrap_or("-");
        println!("{} {} at {stage}: {}", case.verdict, case.method, case.reason.as_deref().unwrap_or_default());
    }
    println!("{} cases", run.cases.len());
    Ok(())
}
