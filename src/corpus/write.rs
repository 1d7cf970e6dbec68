//! Writing dumps with one case, node, object or class on each line, so that they diff well.

use super::change::Change;
use super::dump::{Body, Dump};
use super::files;
use crate::ir::Graph;
use serde::Serialize;
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

impl Dump {
    /// Replaces the file in one step.
    pub fn write(&self, path: &Path) -> io::Result<()> {
        files::write_atomically(path, |out| self.write_to(out))
    }

    /// Writes the dump's JSON. Equal dumps give equal bytes.
    pub fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{{\n\"format\":{},\n\"producer\":", self.format)?;
        inline(out, &self.producer)?;
        section(out, "calls", &self.calls, inline)?;
        out.write_all(b",\n\"cases\":")?;
        list(out, &self.cases)?;
        section(out, "methods", &self.methods, inline)?;
        section(out, "compilations", &self.compilations, |out, compilation| {
            out.write_all(if compilation.bound { b"{\"bound\":true,\"stages\":" } else { b"{\"stages\":" })?;
            list(out, &compilation.stages)?;
            out.write_all(b"}")
        })?;
        section(out, "graphs", self.graphs_in_order(), write_graph)?;
        section(out, "classes", &self.classes, inline)?;
        section(out, "statics", &self.statics, inline)?;
        section(out, "heap", &self.heap, inline)?;
        if !self.queries.is_empty() {
            out.write_all(b",\n\"queries\":")?;
            list(out, &self.queries)?;
        }
        out.write_all(b"\n}\n")
    }

    /// The graphs by their keys: those of the methods, then those of the stages, each with the one before it.
    fn graphs_in_order(&self) -> Vec<(&String, Lineage<'_>)> {
        let named = |body: &Body| if let Body::Graph(key) = body { self.graphs.get_key_value(key) } else { None };
        let mut order = Vec::new();
        // Format 1 has no changes.
        if self.format > 1 {
            order.extend(self.methods.values().filter_map(named).map(|(key, graph)| (key, (None, graph))));
            for compilation in self.compilations.values() {
                let mut before = None;
                for (key, graph) in compilation.stages.iter().filter_map(|stage| named(&stage.body)) {
                    order.push((key, (before.replace((key, graph)), graph)));
                }
            }
        }
        order.extend(self.graphs.iter().map(|(key, graph)| (key, (None, graph))));
        let mut written = BTreeSet::new();
        order.retain(|(key, _)| written.insert(*key));
        order
    }
}

/// A graph, after the key and graph of the stage before it.
type Lineage<'a> = (Option<(&'a String, &'a Graph)>, &'a Graph);

fn write_graph(out: &mut dyn Write, (before, graph): Lineage) -> io::Result<()> {
    let Some((from, change)) = before.and_then(|(key, old)| Some((key, Change::between(old, graph)?))) else {
        return list(out, &graph.nodes);
    };
    out.write_all(b"{\"from\":")?;
    inline(out, from)?;
    if !change.removed.is_empty() {
        out.write_all(b",\"removed\":")?;
        inline(out, &change.removed)?;
    }
    out.write_all(b",\"nodes\":")?;
    list(out, &change.nodes)?;
    out.write_all(b"}")
}

fn inline<T: Serialize>(out: &mut dyn Write, item: &T) -> io::Result<()> {
    out.write_all(&serde_json::to_vec(item)?)
}

fn list<T: Serialize>(out: &mut dyn Write, items: &[T]) -> io::Result<()> {
    out.write_all(b"[")?;
    for (index, item) in items.iter().enumerate() {
        out.write_all(if index == 0 { b"\n  " } else { b",\n  " })?;
        inline(out, item)?;
    }
    out.write_all(b"\n ]")
}

fn section<K: Serialize, V>(
    out: &mut dyn Write,
    name: &str,
    entries: impl IntoIterator<Item = (K, V)>,
    write_entry: impl Fn(&mut dyn Write, V) -> io::Result<()>,
) -> io::Result<()> {
    let mut entries = entries.into_iter().peekable();
    if entries.peek().is_none() {
        return Ok(());
    }
    write!(out, ",\n\"{name}\":{{")?;
    for (index, (key, entry)) in entries.enumerate() {
        out.write_all(if index == 0 { b"\n " } else { b",\n " })?;
        inline(out, &key)?;
        out.write_all(b":")?;
        write_entry(out, entry)?;
    }
    out.write_all(b"\n}")
}
