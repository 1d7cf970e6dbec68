//! Embeds the agent's sources in the binary, so that `capture` works far from a checkout.

use std::{env, error::Error, fmt::Write, fs, path::Path};

const INPUTS: [&str; 2] = ["pom.xml", "src/main"];

fn main() -> Result<(), Box<dyn Error>> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("harness-java");
    let mut table = String::from("&[\n");
    for input in INPUTS {
        println!("cargo::rerun-if-changed=harness-java/{input}");
        for entry in walkdir::WalkDir::new(root.join(input)).sort_by_file_name() {
            let entry = entry?;
            if entry.file_type().is_file() {
                let name = entry.path().strip_prefix(&root)?.to_string_lossy().replace('\\', "/");
                writeln!(table, "({name:?}, {:?}),", fs::read_to_string(entry.path())?)?;
            }
        }
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("agent_sources.rs"), table + "]")?;
    Ok(())
}
