//! Colours for a terminal.

use super::text::put;
use crate::verdict::Verdict;
use console::{Style, StyledObject, style};

pub(super) fn verdict_style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Pass => Style::new().green(),
        Verdict::Mismatch | Verdict::Invalid => Style::new().red().bold(),
        Verdict::Unsupported | Verdict::Exhausted | Verdict::Deoptimized => Style::new().yellow(),
    }
}

pub(super) fn heading(out: &mut String, title: &str) {
    put!(out, "\n{}", style(title).bold());
}

/// A line of a diff, in the colour of its sign.
pub(super) fn signed(line: &str) -> StyledObject<&str> {
    match line.chars().next() {
        Some('-') => style(line).red(),
        Some('+') => style(line).green(),
        _ => style(line),
    }
}
