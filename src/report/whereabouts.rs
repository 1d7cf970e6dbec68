//! Where a fault lies: in the program, and in Graal. Each is a few lines of text, for the terminal, a page and a bug report.

use super::graph::naming::title;
use super::graph::{Mark, Marks, Traced};
use super::sources::Sources;
use super::text::{clipped, counted, printable};
use crate::ir::{Node, Rewrite, SourceLine};
use std::collections::BTreeMap;

const MOST_OTHER_PLACES: usize = 8;
const CONTEXT_LINES: u32 = 2;
const MOST_CHARACTERS: usize = 160;

/// The nodes of a graph that a phase changed.
#[derive(Clone, Copy)]
pub(super) struct Changed<'a, 'd> {
    pub graph: &'a Traced<'d>,
    pub marks: &'a Marks,
}

impl<'d> Changed<'_, 'd> {
    /// Those that ran.
    fn nodes(self) -> impl Iterator<Item = (&'d Node, Mark)> {
        self.marks
            .iter()
            .filter(move |(id, _)| self.graph.ran(**id))
            .map(move |(id, mark)| (self.graph.nodes[id], *mark))
    }
}

/// The lines of the changed nodes that ran, each with the calls that it is inlined into. The one with most nodes comes first.
fn changed_places(method: &str, changed: &[Changed]) -> Vec<Vec<SourceLine>> {
    let mut counts: BTreeMap<Vec<SourceLine>, usize> = BTreeMap::new();
    for (node, _) in changed.iter().flat_map(|changed| changed.nodes()) {
        *counts.entry(node.source_lines(method)).or_default() += 1;
    }
    let mut places: Vec<_> = counts.into_iter().filter(|(chain, _)| !chain.is_empty()).collect();
    places.sort_by_key(|(_, nodes)| std::cmp::Reverse(*nodes));
    places.into_iter().map(|(chain, _)| chain).collect()
}

/// The line at which two graphs part, and the calls that it is inlined into.
pub(super) fn parting(method: &str, trail: &[&Node], changed: &[Changed]) -> Vec<SourceLine> {
    let (suspect, places) = (suspect(method, trail).map(|(_, lines)| lines), changed_places(method, changed));
    // A node that the step left alone only shows the difference.
    suspect.clone().filter(|lines| places.contains(lines)).or(places.into_iter().next()).or(suspect).unwrap_or_default()
}

/// The last node of the trail that has a position, with its line and the calls that it is inlined into.
fn suspect<'n>(method: &str, trail: &[&'n Node]) -> Option<(&'n Node, Vec<SourceLine>)> {
    trail.iter().rev().map(|node| (*node, node.source_lines(method))).find(|(_, chain)| !chain.is_empty())
}

/// The line and the inlining chain of the node that goes wrong, and then those of the other changed nodes. `trail` ends
/// with that node, and those before it stand in if it has no position.
pub(super) fn in_program(method: &str, trail: &[&Node], changed: &[Changed], sources: &Sources) -> Vec<String> {
    let mut lines = Vec::new();
    let suspect = suspect(method, trail);
    if let Some((node, chain)) = &suspect {
        lines.push(format!("node {} is at {}", printable(&title(node)), place(&chain[0])));
        lines.extend(excerpt(&chain[0], CONTEXT_LINES, sources));
        for caller in &chain[1..] {
            lines.push(format!("inlined into {}", place(caller)));
            lines.extend(excerpt(caller, 0, sources));
        }
    }
    if !changed.is_empty() && changed.iter().flat_map(|own| own.graph.nodes.values()).all(|node| node.at.is_empty()) {
        lines.push(
            "these graphs have no source positions; GraalVM's tests keep them only under `capture --rewrites`".into(),
        );
    }
    let mut others = changed_places(method, changed);
    others.retain(|chain| suspect.as_ref().is_none_or(|(_, own)| own != chain));
    if !others.is_empty() {
        lines.push(format!("{}changed nodes that ran are at:", if suspect.is_some() { "other " } else { "" }));
    }
    let chain_text = |chain: &[SourceLine]| Vec::from_iter(chain.iter().map(place)).join(" in ");
    lines.extend(others.iter().take(MOST_OTHER_PLACES).map(|chain| format!("  {}", chain_text(chain))));
    if let left @ 1.. = others.len().saturating_sub(MOST_OTHER_PLACES) {
        lines.push(format!("  … and {}", counted(left, "more line")));
    }
    lines
}

/// What the one rewrite that made a stage did, and which lines of Graal decided it.
pub(super) fn of_rewrite(rewrite: &Rewrite, node: &Node, sources: &Sources) -> Vec<String> {
    let mut lines = match rewrite.by.is_empty() {
        true => vec![format!("the canonicalizer changed node {} without making a new one", printable(&title(node)))],
        false => calls(&format!("node {} was rewritten", printable(&title(node))), &rewrite.by, sources),
    };
    if !rewrite.conditions.is_empty() {
        lines.push("the last tests on the way:".into());
    }
    lines.extend(rewrite.conditions.iter().map(|(line, answer)| format!("  {} returned {answer}", place(line))));
    lines
}

/// The lines of Graal that made a phase's new nodes. Those on the trail come first, and then those at its end's position.
pub(super) fn of_new_nodes(bad: Changed, trail: &[&Node], sources: &Sources) -> Vec<String> {
    let added =
        bad.nodes().filter(|(_, mark)| *mark == Mark::Added).map(|(node, _)| (node, without_factories(node.made_by())));
    let mut added: Vec<_> = added.filter(|(_, calls)| !calls.is_empty()).collect();
    let position = trail.iter().rev().map(|node| &node.at).find(|at| !at.is_empty());
    added.sort_by_key(|(node, _)| (!trail.iter().any(|own| std::ptr::eq(*own, *node)), Some(&node.at) != position));
    let mut places: Vec<(&Node, &[SourceLine], usize)> = Vec::new();
    for (node, calls) in &added {
        match places.iter_mut().find(|(_, known, _)| known == calls) {
            Some((.., count)) => *count += 1,
            None => places.push((node, calls, 1)),
        }
    }
    let mut lines = Vec::new();
    for (index, (node, own, count)) in places.iter().take(MOST_OTHER_PLACES).enumerate() {
        let more = if *count > 1 { format!(" and {} more were", count - 1) } else { " was".into() };
        let subject = format!("node {}{more} made", printable(&title(node)));
        lines.extend(if index == 0 {
            calls(&subject, own, sources)
        } else {
            vec![format!("{subject} at {}", Vec::from_iter(own.iter().take(2).map(place)).join(" from "))]
        });
    }
    if let left @ 1.. = places.len().saturating_sub(MOST_OTHER_PLACES) {
        lines.push(format!("… and {}; --bgv has them all", counted(left, "more place")));
    }
    lines
}

/// A phase asks a node's class to create it, and it is the phase that decides what.
fn without_factories(mut calls: Vec<SourceLine>) -> Vec<SourceLine> {
    let in_nodes = calls.iter().take_while(|call| call.file.ends_with("Node.java")).count();
    let is_factory = |call: &SourceLine| {
        call.method.ends_with(".create") || ["BinaryArithmeticNode.java", "LogicNode.java"].contains(&&*call.file)
    };
    let factories = calls[..in_nodes].iter().rposition(is_factory).map_or(0, |last| last + 1);
    calls.drain(..factories.min(calls.len().saturating_sub(1)));
    calls
}

fn calls(subject: &str, calls: &[SourceLine], sources: &Sources) -> Vec<String> {
    let mut lines = vec![format!("{subject} at {}", place(&calls[0]))];
    lines.extend(excerpt(&calls[0], CONTEXT_LINES, sources));
    lines.extend(calls[1..].iter().map(|caller| format!("  called from {}", place(caller))));
    lines
}

fn place(line: &SourceLine) -> String {
    clipped(&line.to_string(), 400).into()
}

fn excerpt(line: &SourceLine, context: u32, sources: &Sources) -> Vec<String> {
    let Some(file) = sources.file_of(line) else { return Vec::new() };
    let numbered = |(number, text): (u32, &str)| {
        let (sign, text) = (if number == line.line { '>' } else { ' ' }, text.replace('\t', "    "));
        format!("  {sign} {number:>4} | {}", clipped(text.trim_end(), MOST_CHARACTERS)).trim_end().into()
    };
    let path = (context > 0).then(|| format!("    {}", printable(&file.path.to_string_lossy())));
    path.into_iter().chain(file.around(line.line, context).map(numbered)).collect()
}
