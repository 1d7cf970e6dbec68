//! Why something was not checked, in the words that people read.

use std::fmt;

/// Reports group by the `blocker`, so it must be the same for every case that it blocks.
///
/// A reason is the wording of a typed value, such as a stop or an excuse. Code decides on that value, never on the words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reason {
    pub blocker: String,
    pub detail: Option<String>,
    /// The kind of node that is the blocker, if `--meaning` could lift it.
    pub unknown_node: Option<Box<str>>,
}

const SEPARATOR: &str = ": ";

impl Reason {
    pub fn new(blocker: impl fmt::Display) -> Reason {
        Reason { blocker: one_line(blocker), ..Reason::default() }
    }

    pub fn detailed(blocker: impl fmt::Display, detail: impl fmt::Display) -> Reason {
        Reason { detail: Some(one_line(detail)), ..Reason::new(blocker) }
    }

    /// For a case or step on which this tool panicked. That is never taken for a mere gap.
    pub fn own_fault() -> Reason {
        Reason::detailed("a fault of graal-replay", "please report it with this dump")
    }

    /// The same, with words before the blocker.
    pub fn prefixed(self, prefix: &str) -> Reason {
        Reason { blocker: [prefix, &self.blocker].concat(), ..self }
    }

    /// Reads the one line that a dump has for a reason, as do the library's results and older results files.
    pub fn from_line(line: &str) -> Reason {
        let blocker = Reason::blocker_in(line);
        Reason { detail: line[blocker.len()..].strip_prefix(SEPARATOR).map(one_line), ..Reason::new(blocker) }
    }

    /// The blocker of such a line.
    pub fn blocker_in(line: &str) -> &str {
        line.split_once(SEPARATOR).map_or(line, |(blocker, _)| blocker)
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.blocker)?;
        self.detail.iter().try_for_each(|detail| write!(f, "{SEPARATOR}{detail}"))
    }
}

/// The text with spaces for its line ends.
pub(crate) fn one_line(text: impl fmt::Display) -> String {
    text.to_string().replace(['\n', '\r'], " ")
}
