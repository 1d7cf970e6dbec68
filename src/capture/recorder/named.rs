//! Captures what graphs name on any path. A proof or an exploration goes where no recorded call went.

use super::live::Live;
use crate::interp::Program;
use crate::ir::{FieldName, Graph, JavaType, Kind, Stamp, Value};
use crate::semantics::Source;
use std::collections::BTreeSet;

/// How much is captured from a constant.
const CONSTANT_CELLS: usize = 1 << 10;

#[derive(Default)]
pub(super) struct Named {
    classes: BTreeSet<String>,
    /// The methods of frame states.
    resumable: BTreeSet<String>,
    statics: BTreeSet<String>,
    constants: Vec<Value>,
}

impl Named {
    pub fn add(&mut self, graph: &Graph) {
        for node in &graph.nodes {
            let stamps = [Some(node.stamp.as_str()), node.text("checkedStamp")].into_iter().flatten();
            let stamped = stamps.filter(|stamp| stamp.contains(' ')).filter_map(|stamp| Stamp::parse(stamp)?.class);
            let holder = node.text("field").and_then(FieldName::parse).map(|field| field.class);
            for class in stamped.chain(holder).chain(node.text("instanceClass")) {
                note(&mut self.classes, class.trim_end_matches("[]"));
            }
            node.text("code").into_iter().for_each(|method| note(&mut self.resumable, method));
            match node.known_kind() {
                Some(Kind::LoadField | Kind::StoreField) if node.inputs.get("object").is_none() => {
                    node.text("field").into_iter().for_each(|field| note(&mut self.statics, field));
                }
                Some(Kind::Constant) => {
                    let object = node.value("value").filter(|value| value.object().is_some());
                    self.constants.extend(object.filter(|object| !self.constants.contains(object)));
                }
                _ => {}
            }
        }
    }

    /// The bytecodes in which a stage may resume.
    pub fn fetch_bytecodes(&self, live: &mut Live) {
        self.resumable.iter().for_each(|method| live.fetch_bytecodes(method));
    }

    pub fn fetch_classes(&self, program: &mut Program, live: &mut Live) {
        let classes = self.classes.iter().filter(|class| JavaType::of_class(class) == JavaType::Ref);
        classes.for_each(|class| program.resolve_class(class, live));
    }

    /// The state as it is now, so this is not for a call that has been made.
    pub fn fetch_state(&self, live: &mut Live) {
        let statics: Vec<_> = self.statics.iter().filter_map(|field| live.static_field(field).ok()).collect();
        for root in self.constants.iter().chain(&statics) {
            live.fetch_reachable(std::slice::from_ref(root), CONSTANT_CELLS).ok();
        }
    }
}

fn note(names: &mut BTreeSet<String>, name: &str) {
    if !names.contains(name) {
        names.insert(name.into());
    }
}
