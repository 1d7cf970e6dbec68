//! The reproducer of a generated program. It has the method's source, so it needs no class path and no reflection.

use super::java::fill;

const MAIN: &str = include_str!("templates/generated.java.in");

/// The parts of such a reproducer, as Java.
pub(crate) struct Generated<'a> {
    /// The class `Program`.
    pub class: String,
    /// The same as the class `Twin`.
    pub twin: String,
    /// Each makes a `Call`: the failing one, and then the harmless ones.
    pub calls: Vec<String>,
    /// The method's arguments, from such a `call`.
    pub arguments: Vec<String>,
    /// The other classes that all these need.
    pub support: &'a str,
}

impl Generated<'_> {
    /// A whole Repro.java.
    pub fn program(&self) -> String {
        let Generated { class, twin, calls, arguments, support } = self;
        let arm = |(index, call)| format!("            case {index} -> {call};\n");
        let main = fill(MAIN, |name| match name {
            "CALLS" => calls.iter().enumerate().map(arm).collect(),
            _ => arguments.join(", "),
        });
        format!("{class}\n{main}\n/** The same method, which stays in the interpreter. */\n{twin}\n{support}")
    }
}
