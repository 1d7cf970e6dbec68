//! Where a node comes from, in the program and in Graal. A dump has this among the nodes' data, but it means nothing to
//! execution, so two nodes that differ only in it are the same.

use super::{Graph, Name, Node, NodeId};
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;
use std::fmt;

const INLINED: &str = "inlined";
const MADE_BY: &str = "madeBy";
const REWRITE: &str = "rewrite";

/// A line of a method, as a stack trace has it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "(Name, Name, u32)", into = "(Name, Name, u32)")]
pub(crate) struct SourceLine {
    /// With its class, and without its descriptor.
    pub method: Name,
    pub file: Name,
    pub line: u32,
}

/// The one rewrite of a canonicalizer that made a graph.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rewrite {
    /// Of the graph before.
    pub node: NodeId,
    /// The calls that made the replacement, the innermost first, or the line that chose an old node for it.
    pub by: Vec<SourceLine>,
    /// The last tests of the classes that took part: where each returned, and what.
    pub conditions: Vec<(SourceLine, bool)>,
}

impl From<(Name, Name, u32)> for SourceLine {
    fn from((method, file, line): (Name, Name, u32)) -> Self {
        SourceLine { method, file, line }
    }
}

impl From<SourceLine> for (Name, Name, u32) {
    fn from(SourceLine { method, file, line }: SourceLine) -> Self {
        (method, file, line)
    }
}

impl SourceLine {
    /// The package and the rest of the method's name.
    pub fn package_and_method(&self) -> (&str, &str) {
        let class = self.method.rsplit_once('.').map_or("", |(class, _)| class);
        class.rfind('.').map_or(("", &self.method), |dot| (&self.method[..dot], &self.method[dot + 1..]))
    }
}

impl fmt::Display for SourceLine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}({}:{})", self.package_and_method().1, self.file, self.line)
    }
}

impl Node {
    /// Its data without its provenance.
    pub(crate) fn meaningful_data(&self) -> impl Iterator<Item = (&str, &Json)> {
        self.data.iter().filter(|(name, _)| ![INLINED, MADE_BY, REWRITE].contains(name))
    }

    pub(crate) fn has_data_of(&self, other: &Node) -> bool {
        self.meaningful_data().eq(other.meaningful_data())
    }

    /// Its own line, and then those of the calls that it was inlined through. `root` is the method of its graph.
    pub(crate) fn source_lines(&self, root: &str) -> Vec<SourceLine> {
        let own = || {
            let (file, line) = self.at.rsplit_once(':')?;
            let method = super::MethodName::without_descriptor(root).into();
            Some(SourceLine { method, file: file.into(), line: line.parse().ok()? })
        };
        let inlined = self.lines(INLINED);
        if inlined.is_empty() { Vec::from_iter(own()) } else { inlined }
    }

    /// The calls in Graal that made it, the innermost first. Only `capture --rewrites` notes them.
    pub(crate) fn made_by(&self) -> Vec<SourceLine> {
        self.lines(MADE_BY)
    }

    fn lines(&self, name: &str) -> Vec<SourceLine> {
        self.list(name).iter().flat_map(SourceLine::deserialize).collect()
    }
}

impl Graph {
    pub(crate) fn rewrite(&self) -> Option<Rewrite> {
        Rewrite::deserialize(self.nodes.iter().find(|node| node.id == 0)?.data.get(REWRITE)?).ok()
    }

    pub(crate) fn set_rewrite(&mut self, rewrite: Option<&Rewrite>) {
        let Some(start) = self.nodes.iter_mut().find(|node| node.id == 0) else { return };
        start.data.take(REWRITE);
        if let Some(rewrite) = rewrite {
            start.data.put(REWRITE, serde_json::json!(rewrite));
        }
    }
}
