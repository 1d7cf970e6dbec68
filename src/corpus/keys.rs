//! The keys and names in which a dump spells whose a graph or a compilation is.
//!
//! | fact | spelling |
//! | --- | --- |
//! | A compilation without a call | its key: `MAKER HASH START TEST METHOD` |
//! | A method's bytecodes | the graph of a method named `METHOD bytecodes` |
//! | What they do from a loop on | the graph of a method named `METHOD from BCI` |

use super::model::{Maker, Start, Uncalled};
use crate::ir::{LoopEntry, MethodName};

const MAKERS: [(Maker, &str); 3] = [(Maker::Test, "uncalled"), (Maker::Jit, "jit"), (Maker::Agent, "agent")];

/// The name under which a dump has a method's bytecodes, and under which the agent gives them.
pub(crate) fn bytecodes_key(method: &str) -> String {
    format!("{method} bytecodes")
}

/// The name of the graph that stands for those bytecodes from a loop on.
pub(crate) fn frame_graph_key(method: &str, bci: u32) -> String {
    format!("{method} from {bci}")
}

/// What the names of the stages for OSR at this loop end in.
pub(crate) fn osr_ending(entry: &LoopEntry) -> String {
    if entry.number > 1 { format!(" (osr {})", entry.number) } else { " (osr)".into() }
}

/// The key of a compilation with this hash. No case need name it, so its key says whose it is.
pub(crate) fn uncalled_key(hash: &str, Uncalled { test, method, maker, start, .. }: Uncalled) -> String {
    let start = match start {
        Start::Static => "static".into(),
        Start::Instance => "instance".into(),
        Start::Loop(bci) => format!("loop:{bci}"),
    };
    format!("{} {hash} {start} {test} {method}", MAKERS[maker as usize].1)
}

/// What such a key says. It has no frame graph.
pub(super) fn uncalled_in(key: &str) -> Option<Uncalled<'_>> {
    let [maker, _, start, test, method] = key.splitn(5, ' ').collect::<Vec<_>>()[..] else { return None };
    let (maker, _) = MAKERS.into_iter().find(|(_, word)| *word == maker)?;
    MethodName::parse(method)?.signature()?;
    let start = match start.strip_prefix("loop:") {
        Some(bci) => Start::Loop(bci.parse().ok()?),
        None if start == "instance" => Start::Instance,
        None => Start::Static,
    };
    Some(Uncalled { test, method, maker, start, frame_graph: None })
}
