//! The Isabelle notation in which the Veriopt project writes its tests. docs/isabelle.md describes the mapping.

mod constructors;
pub(crate) mod export;
pub(crate) mod import;
mod literal;
mod source;
mod term;

use std::collections::BTreeSet;

/// Why a part of a theory cannot be read or imported.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Problem {
    /// The byte offset in the theory's text.
    at: usize,
    message: String,
}

type Parsed<T> = Result<T, Problem>;

fn problem<T>(at: usize, message: impl Into<String>) -> Parsed<T> {
    Err(Problem { at, message: message.into() })
}

/// The class at the root of every hierarchy.
const OBJECT: &str = "java.lang.Object";

/// The name of the method that runs before the tested one.
const INITIALIZER: &str = "";

/// The first name that is not taken, of those that `spell` gives for the suffixes ``, `_2`, `_3` and so on.
fn unique(taken: &mut BTreeSet<String>, spell: impl Fn(&str) -> String) -> String {
    let mut name = spell("");
    let mut number = 1;
    while !taken.insert(name.clone()) {
        // Leaping keeps the search short however many names collide.
        number = if number < 9 { number + 1 } else { (number + 1).max(taken.len()) };
        name = spell(&format!("_{number}"));
    }
    name
}
