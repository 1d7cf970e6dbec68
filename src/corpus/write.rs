//! Writing dumps with one case, node, object or class on each line, so that they diff well.

use super::{Dump, files};
use serde::Serialize;
use std::collections::BTreeMap;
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
        section(out, "graphs", &self.graphs, |out, graph| list(out, &graph.nodes))?;
        section(out, "classes", &self.classes, inline)?;
        section(out, "statics", &self.statics, inline)?;
        section(out, "heap", &self.heap, inline)?;
        if !self.queries.is_empty() {
            out.write_all(b",\n\"queries\":")?;
            list(out, &self.queries)?;
        }
        out.write_all(b"\n}\n")
    }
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
    entries: &BTreeMap<K, V>,
    write_entry: impl Fn(&mut dyn Write, &V) -> io::Result<()>,
) -> io::Result<()> {
    if entries.is_empty() {
        return Ok(());
    }
    write!(out, ",\n\"{name}\":{{")?;
    for (index, (key, entry)) in entries.iter().enumerate() {
        out.write_all(if index == 0 { b"\n " } else { b",\n " })?;
        inline(out, key)?;
        out.write_all(b":")?;
        write_entry(out, entry)?;
    }
    out.write_all(b"\n}")
}
