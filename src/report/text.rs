//! Making names and values safe to show, and other small pieces of wording.

use crate::verdict::{CaseResult, Difference, Producers, Side};
use similar::{ChangeTag, TextDiff};
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::time::Duration;

/// Appends a formatted line to a string.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        $out.push_str(&format!($($format)*));
        $out.push('\n');
    }};
}
pub(super) use put;

/// Characters that steer a terminal, reorder the text around them, or may not stand in XML.
fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// The text on one line, with each unprintable character as a Java escape.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        return text.into();
    }
    text.chars().map(|c| if is_unprintable(c) { format!("\\u{:04x}", c as u32) } else { c.into() }).collect()
}

/// Printable text of at most `most` characters.
pub(super) fn clipped(text: &str, most: usize) -> Cow<'_, str> {
    let text = printable(text);
    if text.len() <= most || text.chars().nth(most).is_none() {
        return text;
    }
    text.chars().take(most.saturating_sub(1)).chain(['…']).collect()
}

/// One word of a shell command.
pub(crate) fn shell_word(text: &str) -> String {
    if !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "_-./:,+@".contains(c)) {
        text.into()
    } else if text.contains(is_unprintable) {
        let spell =
            |byte: u8| if byte.is_ascii_alphanumeric() { char::from(byte).into() } else { format!("\\{byte:03o}") };
        format!("$'{}'", text.bytes().map(spell).collect::<String>())
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// A number with its thousands set apart.
pub(crate) fn number(count: impl TryInto<u64>) -> String {
    indicatif::HumanCount(count.try_into().unwrap_or(u64::MAX)).to_string()
}

/// Such as `1 case` or `2,000 cases`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 {
        ""
    } else if noun.ends_with("ch") || noun.ends_with("ss") {
        "es"
    } else {
        "s"
    };
    format!("{} {noun}{ending}", number(count))
}

/// The method of a case, or the file that could not be read.
pub(super) fn subject(case: &CaseResult) -> &str {
    if case.method.is_empty() { &case.file } else { &case.method }
}

/// Such as `Graal 25.0.2 on JDK 25.0.3`.
pub(super) fn compilers(Producers { graal, java, .. }: &Producers) -> String {
    const MOST: usize = 4;
    let list = |what: &str, versions: &BTreeSet<String>| {
        let named = versions.iter().take(MOST).map(|version| clipped(version, 120)).collect::<Vec<_>>().join(" and ");
        match versions.len() {
            0 => format!("an unknown {what}"),
            1..=MOST => format!("{what} {named}"),
            all => format!("{what} {named} and {} more", all - MOST),
        }
    };
    format!("{} on {}", list("Graal", graal), list("JDK", java))
}

/// What it means that the compiled code took this side, and that its own stage `is_wrong`.
pub(super) fn evidence(side: Side, is_wrong: bool) -> &'static str {
    match side {
        Side::Jvm => "Graal's compiled code agrees with the JVM: suspect the interpreter's semantics",
        Side::Graph => "Graal's compiled code agrees with the graph: suspect Graal",
        Side::Neither if is_wrong => "Graal's compiled code is wrong too, with a third result: suspect Graal",
        Side::Neither => {
            "Graal's compiled code gave a third result: suspect both, or a method that is not deterministic"
        }
    }
}

/// The changed lines of the two outcomes with some context, each after `-`, `+` or a space.
pub(super) fn diff_lines(difference: &Difference, most: usize) -> Vec<String> {
    let expected: Vec<&str> = difference.expected_outcome.lines().collect();
    let actual: Vec<&str> = difference.actual_outcome.lines().collect();
    let diff = TextDiff::configure().timeout(Duration::from_millis(200)).diff_slices(&expected, &actual);
    let mut lines = Vec::new();
    for group in diff.grouped_ops(2) {
        if !lines.is_empty() {
            lines.push("  …".into());
        }
        for operation in &group {
            // A long run of removed lines must not push out the lines that replace them.
            for (tag, sign) in [(ChangeTag::Equal, ' '), (ChangeTag::Delete, '-'), (ChangeTag::Insert, '+')] {
                let mut changes = diff.iter_changes(operation).filter(|change| change.tag() == tag);
                let shown = changes.by_ref().take(most / 3);
                lines.extend(shown.map(|change| format!("{sign} {}", clipped(change.value(), 400))));
                if let left @ 1.. = changes.count() {
                    lines.push(format!("{sign} … {}", counted(left, "more line")));
                }
            }
        }
    }
    // Long outcomes are cut, and the difference may lie beyond the cut.
    if lines.is_empty() {
        let line = |sign, value| format!("{sign} {} = {}", clipped(&difference.path, 400), clipped(value, 400));
        return vec![line('-', &difference.expected), line('+', &difference.actual)];
    }
    if lines.len() > most {
        lines.truncate(most);
        lines.push("  … and more".into());
    }
    lines
}

/// Lines such as `a[3] = 0`, with each long run of equal elements on one.
pub(super) fn fold_equal_elements(listing: &str) -> String {
    fn array_and_value(line: &str) -> Option<(&str, &str)> {
        let (path, value) = line.split_once(" = ")?;
        Some((path.strip_suffix(']')?.rsplit_once('[')?.0, value))
    }
    let (lines, mut out) = (listing.lines().collect::<Vec<_>>(), String::new());
    for run in lines.chunk_by(|a, b| array_and_value(a).is_some_and(|both| array_and_value(b) == Some(both))) {
        match run {
            [first, _, _, .., last] => put!(out, "{} … {last}", first.split(" = ").next().unwrap_or_default()),
            _ => run.iter().for_each(|line| put!(out, "{line}")),
        }
    }
    out
}

/// A path from the working folder, where it lies below that.
pub(crate) fn short_path(path: &std::path::Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    path.strip_prefix(here).unwrap_or(path).display().to_string()
}
