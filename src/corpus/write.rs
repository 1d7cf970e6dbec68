//! Writing dumps with one case, node, object or class on each line, so that they diff well.

use super::change::Change;
use super::dump::{Body, Dump};
use super::expand::MAX_FOOTPRINT;
use super::files::{self, MAX_FILE_BYTES};
use super::read::is_crowded;
use crate::ir::Graph;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use std::io::{self, Write};
use std::path::Path;

/// A dump is beyond a limit of the reader.
#[derive(Debug)]
pub(crate) struct TooLarge;

/// A buffer that refuses to grow beyond the largest file that is read.
struct Capped(Vec<u8>);

impl Write for Capped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if (self.0.len() + bytes.len()) as u64 > MAX_FILE_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Dump {
    /// The dump's JSON, if [`Dump::read`] would take it.
    pub(crate) fn to_readable_text(&self) -> Result<Vec<u8>, TooLarge> {
        let mut text = Capped(Vec::new());
        // The reader counts the graph before each change, and several changes may start from one.
        let footprint: usize = self.graphs_in_order().iter().map(|(_, lineage)| lineage.footprint()).sum();
        let fits = footprint <= MAX_FOOTPRINT && self.write_to(&mut text).is_ok() && !is_crowded(&text.0);
        fits.then_some(text.0).ok_or(TooLarge)
    }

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

    /// The graphs: those of the methods, then those of each case's stages, then any others.
    fn graphs_in_order(&self) -> Vec<(&String, Lineage<'_>)> {
        let named = |body: &Body| if let Body::Graph(key) = body { self.graphs.get_key_value(key) } else { None };
        let alone = |(key, graph)| (key, Lineage { graph, relatives: [None; 2] });
        let mut order = Vec::new();
        // Format 1 has no changes.
        if self.format > 1 {
            order.extend(self.methods.values().filter_map(named).map(alone));
            let (mut visited, mut namesakes) = (FxHashSet::default(), FxHashMap::default());
            let called = self.cases.iter().flat_map(|case| case.compilations.iter().map(|key| (&*case.method, &**key)));
            let uncalled = self.uncalled().map(|compilation| (compilation.origin.method(), compilation.key));
            for (method, key) in called.chain(uncalled) {
                let Some(compilation) = self.compilations.get(key).filter(|_| visited.insert(key)) else { continue };
                let (mut before, mut occurrences) = (None, FxHashMap::<_, u32>::default());
                for stage in &compilation.stages {
                    let Some((key, graph)) = named(&stage.body) else { continue };
                    let occurrence = *occurrences.entry(&stage.name).and_modify(|count| *count += 1).or_default();
                    let namesake = namesakes.insert((method, &stage.name, occurrence), (key, graph));
                    order.push((key, Lineage { graph, relatives: [before.replace((key, graph)), namesake] }));
                }
            }
        }
        order.extend(self.graphs.iter().map(alone));
        let mut written = FxHashSet::default();
        order.retain(|(key, _)| written.insert(*key));
        order
    }
}

struct Lineage<'a> {
    graph: &'a Graph,
    /// Earlier graphs that may be much like it: the stage before, and the same stage of the method's last compilation.
    relatives: [Option<(&'a String, &'a Graph)>; 2],
}

impl Lineage<'_> {
    fn footprint(&self) -> usize {
        self.relatives.iter().flatten().map(|(_, graph)| graph.footprint()).max().unwrap_or(0)
    }
}

fn write_graph(out: &mut dyn Write, Lineage { graph, relatives }: Lineage) -> io::Result<()> {
    let changes = relatives.into_iter().flatten().filter_map(|(key, old)| Some((key, Change::between(old, graph)?)));
    let smallest = changes.min_by_key(|(_, change)| change.length());
    let Some((from, change)) = smallest.filter(|(_, change)| change.length() < Change::WHOLE_NODE * graph.nodes.len())
    else {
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
