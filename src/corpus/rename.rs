//! Gives objects other names. The function returns an object's new spelling, or `None` to keep it.

use super::{Object, Objects, Outcome};
use crate::ir::{Graph, ObjectId, Value};

pub(crate) type Renaming<'a> = &'a mut dyn FnMut(&ObjectId) -> Option<Value>;

impl Value {
    pub(crate) fn rename(&mut self, renaming: Renaming) {
        if let Some(renamed) = self.object().and_then(renaming) {
            *self = renamed;
        }
    }
}

impl Object {
    pub(crate) fn rename(&mut self, renaming: Renaming) {
        let fields = self.fields.0.iter_mut().map(|(_, value)| value);
        fields.chain(&mut self.elements).for_each(|value| value.rename(renaming));
    }
}

impl Graph {
    pub(crate) fn rename(&mut self, renaming: Renaming) {
        for node in &mut self.nodes {
            let renamed = node.value("value").and_then(|value| renaming(value.object()?));
            if let Some(((_, datum), renamed)) = node.data.0.iter_mut().find(|(name, _)| name == "value").zip(renamed) {
                *datum = serde_json::json!(renamed);
            }
        }
    }
}

impl Outcome {
    pub(crate) fn rename(&mut self, renaming: Renaming) {
        let mut value = self.ending.value().clone();
        value.rename(renaming);
        self.ending = self.ending.with(value);
        self.statics.values_mut().for_each(|value| value.rename(renaming));
        rename_objects(&mut self.heap, renaming);
    }
}

fn rename_objects(objects: &mut Objects, renaming: Renaming) {
    for (id, mut object) in std::mem::take(objects) {
        let id = renaming(&id).and_then(|renamed| renamed.object().cloned()).unwrap_or(id);
        object.rename(renaming);
        objects.insert(id, object);
    }
}
