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

/// A line of the difference between two outcomes. Only one that is known to be right is green.
pub(super) fn outcome_line(line: &str, is_expected_right: bool) -> StyledObject<&str> {
    match line.chars().next() {
        Some('-') if is_expected_right => style(line).green(),
        Some('+') if is_expected_right => style(line).red(),
        _ => signed(line),
    }
}

/// A line in the colour of its sign, which says nothing of right and wrong.
pub(super) fn signed(line: &str) -> StyledObject<&str> {
    match line.chars().next() {
        Some('-') => style(line).magenta(),
        Some('+') => style(line).cyan(),
        _ => style(line),
    }
}
