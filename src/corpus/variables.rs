//! Which static fields can have another value than the recorded one. A dump does not say which are final, but the
//! listings and the compiler's graphs have folded those, and only `bytecode` graphs read them.

use super::dump::{Body, Dump};
use crate::ir::{FieldName, Kind};
use rustc_hash::FxHashSet;

pub(crate) struct Variables<'d> {
    /// Those that are not taken for constants.
    named: FxHashSet<&'d str>,
    /// Those of the application that surely are not final.
    settable: FxHashSet<&'d str>,
}

impl<'d> Variables<'d> {
    pub fn of(dump: &'d Dump) -> Self {
        let bodies = dump.compilations.values().flat_map(|compilation| &compilation.stages).map(|stage| &stage.body);
        let stages: FxHashSet<_> =
            bodies.filter_map(|body| if let Body::Graph(key) = body { Some(key) } else { None }).collect();
        let (mut named, mut settable, mut has_listings) = (FxHashSet::default(), FxHashSet::default(), false);
        for (key, graph) in &dump.graphs {
            let is_stage = stages.contains(key);
            for node in &graph.nodes {
                has_listings |= !is_stage && node.known_kind().is_none();
                let Some(field) = node.text("field") else { continue };
                let is_load = node.known_kind() == Some(Kind::LoadField);
                named.extend((is_stage || !is_load).then_some(field));
                settable.extend((!is_load).then_some(field));
            }
        }
        // A stage also reads a final field whose class was not initialized when Graal compiled it.
        settable.extend(named.iter().filter(|_| !has_listings));
        // One of the JDK may be constant in other ways.
        let is_own = |field: FieldName| dump.classes.get(field.class).is_some_and(|class| !class.platform);
        settable.retain(|name| FieldName::parse(name).is_some_and(is_own));
        Variables { named, settable }
    }

    pub fn is_constant(&self, field: &str) -> bool {
        !self.named.contains(field)
    }

    /// Whether a made-up call may start from any value of it.
    pub fn can_be_set(&self, field: &str) -> bool {
        self.settable.contains(field)
    }
}
