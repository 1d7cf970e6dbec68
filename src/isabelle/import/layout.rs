//! Making classes for a program's objects. In the notation every object has every field, and all start as zero.

use super::sorts::{Holder, Sorts, java_type};
use super::subject::Subject;
use super::unique;
use crate::corpus::{Class, Field, Statics};
use crate::ir::{JavaType, Value};
use crate::isabelle::OBJECT;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

/// The superclass that holds each field which instances of several classes use, or which names no class.
const SHARED: &str = "veriopt.AnyObject";

const HEADER_BYTES: u32 = 16;
const FIELD_BYTES: u32 = 8;

/// The classes and static fields of a program.
#[derive(Default)]
pub(super) struct Layout<'a> {
    pub classes: BTreeMap<String, Class>,
    pub statics: Statics,
    /// The dump's name for each field.
    pub fields: FxHashMap<Holder<'a>, String>,
}

impl<'a> Layout<'a> {
    pub fn of(subject: &'a Subject, sorts: &Sorts<'a>) -> Layout<'a> {
        let mut layout = Layout::default();
        let mut accessed = Vec::new();
        let mut shared = FxHashSet::default();
        for (method, node) in subject.nodes() {
            if let Some(class) = node.text("instanceClass") {
                layout.classes.entry(class.into()).or_default();
            }
            let Some((field, written)) = Holder::accessed_by(node).zip(node.text("field")) else { continue };
            let object = node.inputs.id("object");
            let owners: Vec<_> = object.into_iter().flat_map(|id| sorts.instances(Holder::Node(method, id))).collect();
            let (class, name) = split(written);
            if owners.iter().any(|owner| *owner != class) {
                shared.insert(field);
            }
            accessed.push((field, class, name, owners));
        }
        let mut taken = BTreeSet::new();
        let mut heirs = BTreeSet::new();
        for (field, class, name, owners) in accessed {
            let class = if shared.contains(&field) { SHARED } else { class };
            heirs.extend(owners.into_iter().filter(|owner| class == SHARED && *owner != SHARED));
            if !layout.fields.contains_key(&field) {
                let qualified = unique(&mut taken, |suffix| format!("{class}.{name}{suffix}"));
                layout.declare(field, class, &qualified[class.len() + 1..], java_type(sorts.of(field)));
            }
        }
        layout.place_fields(&heirs);
        layout
    }

    fn declare(&mut self, field: Holder<'a>, class: &str, name: &str, ty: JavaType) {
        let full = format!("{class}.{name}:{}", ty.name());
        let declaring = self.classes.entry(class.into()).or_default();
        if let Holder::Static(_) = field {
            // The notation gives no state after the call, and a platform class's statics are not compared.
            declaring.platform = true;
            self.statics.insert(full.clone(), Value::zero_of(ty));
        } else {
            declaring.fields.push(Field { name: name.into(), ty: ty.name().into(), offset: 0 });
        }
        self.fields.insert(field, full);
    }

    /// `heirs` are the classes whose instances use a shared field.
    fn place_fields(&mut self, heirs: &BTreeSet<&str>) {
        let inherited = self.classes.get(SHARED).map(|shared| shared.fields.len() as u32);
        for (name, class) in &mut self.classes {
            let inherited = inherited.filter(|_| heirs.contains(name.as_str()));
            class.superclass = Some(inherited.map_or(OBJECT, |_| SHARED).into());
            class.size = HEADER_BYTES + FIELD_BYTES * inherited.unwrap_or(0);
            for field in &mut class.fields {
                field.offset = class.size;
                class.size += FIELD_BYTES;
            }
        }
        self.classes.insert(OBJECT.into(), Class { platform: true, size: HEADER_BYTES, ..Class::default() });
    }
}

/// The class and the plain name in `a.B::c`.
fn split(written: &str) -> (&str, String) {
    let class = written.split_once("::").map(|(class, _)| class).filter(|class| !["", OBJECT].contains(class));
    (class.unwrap_or(SHARED), written.rsplit(':').next().unwrap_or(written).replace('.', "_"))
}
