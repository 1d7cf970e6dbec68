//! Which static fields can have another value than the recorded one. A dump does not say which are final, but the
//! listings and the compiler's graphs have folded those, and only `bytecode` graphs read them.

use super::dump::{Body, Case, Dump};
use crate::ir::{FieldName, Kind, ObjectId, Value};
use rustc_hash::FxHashSet;

pub(crate) struct Variables<'d> {
    /// Those that are not taken for constants.
    named: FxHashSet<&'d str>,
    /// Those of the application that surely are not final.
    settable: FxHashSet<&'d str>,
}

/// Whether the application's source declares the field. Graal may take any other for stable, with the array that it holds:
/// one of the JDK, or one that `javac` adds for an enum or a switch.
fn is_in_source(dump: &Dump, field: &str) -> bool {
    FieldName::parse(field).is_some_and(|field| {
        !field.name.contains('$') && dump.classes.get(field.class).is_some_and(|class| !class.platform)
    })
}

/// Whether others may write to an array while the case runs. A constant one may be stable.
pub(crate) fn is_open_array(dump: &Dump, case: &Case, array: &Value) -> bool {
    let holds = |(field, value): (&String, &Value)| value == array && is_in_source(dump, field);
    matches!(array, Value::Object(ObjectId::Local(_))) || dump.statics.iter().chain(&case.statics).any(holds)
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
        settable.retain(|field| is_in_source(dump, field));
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
