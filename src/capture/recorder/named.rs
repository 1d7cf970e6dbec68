//! Captures what graphs name on any path. A proof or an exploration goes where no recorded call went.

use super::live::Live;
use crate::corpus::{Class, Ending};
use crate::interp::{Program, THROWABLE_STATICS, VM_EXCEPTIONS, is_modelled};
use crate::ir::{FieldName, Graph, Indexed, JavaType, Kind, MethodName, Node, Stamp, Value};
use crate::semantics::Source;
use crate::semantics::layout::CLASS_NAME;
use std::collections::BTreeSet;

/// How much is captured from a constant.
const CONSTANT_CELLS: usize = 1 << 10;

/// So many of the static methods that an intrinsic's method leads to are captured.
const CALLEES_OF_INTRINSIC: usize = 4;

/// The same for the method that gives a node its meaning.
const CALLEES_OF_MEANING: usize = 32;

/// The VM's fields to which a proof gives a meaning by their names.
const VM_FIELDS: [&str; 3] = ["Class._klass", "Klass::_java_mirror", "ObjArrayKlass::_element_klass"];

#[derive(Default)]
pub(super) struct Named {
    classes: BTreeSet<String>,
    /// The methods of frame states.
    resumable: BTreeSet<String>,
    /// The methods that say what nodes do.
    meanings: BTreeSet<String>,
    statics: BTreeSet<String>,
    constants: Vec<Value>,
    /// The offsets in class objects at which lowered code accesses static fields.
    static_places: Vec<[Value; 2]>,
    vm_fields: BTreeSet<&'static str>,
    /// The methods that are called virtually, and the classes that a receiver may be tested for.
    virtual_calls: BTreeSet<String>,
    exact_classes: BTreeSet<String>,
    /// The names and descriptors of the methods that were inlined or are called directly.
    bound: BTreeSet<String>,
    /// The methods that are looked up in a class's table of virtual methods.
    vtable_methods: BTreeSet<String>,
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
            node.meaning().into_iter().for_each(|method| note(&mut self.meanings, method));
            self.add_call_facts(node);
            let location = node.text("location").map(|location| location.trim_end_matches(":final"));
            self.vm_fields.extend(VM_FIELDS.into_iter().find(|field| Some(*field) == location));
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
        self.add_static_places(graph);
    }

    pub fn add_class(&mut self, class: &str) {
        note(&mut self.classes, class.trim_end_matches("[]"));
    }

    fn add_call_facts(&mut self, node: &Node) {
        match (node.text("targetMethod"), node.text("invokeKind")) {
            (Some(method), Some("Virtual" | "Interface")) => note(&mut self.virtual_calls, method),
            (Some(method), Some("Special")) => note(&mut self.bound, selector(method)),
            _ => {}
        }
        let looked_up = match node.known_kind() {
            Some(Kind::LoadMethod) => node.text("method"),
            Some(Kind::HotSpotIndirectCallTarget) => node.text("targetMethod"),
            _ => None,
        };
        looked_up.into_iter().for_each(|method| note(&mut self.vtable_methods, method));
        let stamps = [Some(node.stamp.as_str()), node.text("checkedStamp")].into_iter().flatten();
        let keys =
            node.list("keys").iter().filter_map(serde_json::Value::as_str).filter(|_| node.kind == "TypeSwitchNode");
        let hub = node.data.get("value").and_then(|value| value.get("class")?.as_str());
        for class in stamps.filter_map(Stamp::exact_class_in).chain(keys).chain(hub) {
            note(&mut self.exact_classes, class);
        }
    }

    /// What a step that inlines these methods is held against: their graphs and bytecodes, with all that those name.
    pub fn fetch_inlined<'m>(&mut self, live: &mut Live, methods: impl Iterator<Item = &'m String>) {
        for method in methods.filter(|method| !is_modelled(method)) {
            MethodName::parse(method).into_iter().for_each(|method| self.add_class(method.class));
            note(&mut self.bound, selector(method));
            // One without a frame state may have become an intrinsic, which stands for its callees too.
            self.fetch_with_callees(
                live,
                method,
                if self.resumable.contains(method) { 0 } else { CALLEES_OF_INTRINSIC },
            );
            live.bytecodes(method);
        }
    }

    pub fn fetch_meanings(&mut self, live: &mut Live) {
        for method in std::mem::take(&mut self.meanings) {
            MethodName::parse(&method).into_iter().for_each(|method| self.add_class(method.class));
            self.fetch_with_callees(live, &method, CALLEES_OF_MEANING);
        }
    }

    fn fetch_with_callees(&mut self, live: &mut Live, method: &str, most_callees: usize) {
        let mut methods = vec![method.to_owned()];
        for index in 0..=most_callees {
            let Some(method) = methods.get(index).cloned() else { break };
            let Ok(graph) = live.graph(&method) else { continue };
            self.add(graph);
            let calls = graph.nodes.iter().filter(|node| node.text("invokeKind") == Some("Static"));
            for callee in calls.filter_map(|node| node.text("targetMethod")).filter(|callee| !is_modelled(callee)) {
                methods.extend((!methods.iter().any(|known| known == callee)).then(|| callee.into()));
            }
        }
    }

    /// What the virtual calls that the compiler has bound run on the classes that it tests for.
    pub fn fetch_call_targets(&self, live: &mut Live) {
        for method in self.virtual_calls.iter().filter(|method| self.bound.contains(selector(method))) {
            let holder = MethodName::parse(method).map_or("", |method| method.class);
            for class in &self.exact_classes {
                if is_subtype(live, class, holder) {
                    live.dispatch(class, method).ok();
                }
            }
        }
    }

    fn add_static_places(&mut self, graph: &Graph) {
        let is_lowered = |node: &Node| node.inputs.get("address").is_some() && node.accessed_field().is_some();
        let has_class = |node: &Node| node.stamp.ends_with(CLASS_NAME);
        let is_needed = graph.nodes.iter().any(is_lowered) && graph.nodes.iter().any(has_class);
        let Some(graph) = is_needed.then(|| Indexed::new(graph).ok()).flatten() else { return };
        for at in (0..graph.nodes.len()).filter(|at| is_lowered(&graph.nodes[*at])) {
            let place = graph.static_place(at).filter(|place| !self.static_places.contains(place));
            self.static_places.extend(place);
        }
    }

    /// The bytecodes in which a stage may resume.
    pub fn fetch_bytecodes(&self, live: &mut Live) {
        self.resumable.iter().for_each(|method| live.fetch_bytecodes(method));
    }

    pub fn fetch_classes(&self, program: &mut Program, live: &mut Live) {
        let classes = self.classes.iter().filter(|class| JavaType::of_class(class) == JavaType::Ref);
        classes.map(String::as_str).chain(VM_EXCEPTIONS).for_each(|class| program.resolve_class(class, live));
    }

    /// Where the fields lie that lowered code names, and what a new exception starts from.
    pub fn fetch_layout(&mut self, live: &mut Live) {
        for field in &self.vm_fields {
            live.query("vm.offsetOf", &[Value::string(field)]).ok();
        }
        for method in &self.vtable_methods {
            live.query("vm.vtableOffset", &[Value::string(method)]).ok();
        }
        for place in &self.static_places {
            if let Ok(Ending::Returned(Value::String(field))) = live.query("vm.staticAt", place) {
                self.statics.insert(field.lossy());
            }
        }
        THROWABLE_STATICS.iter().for_each(|(_, field)| _ = live.static_field(field));
    }

    /// For a call that has been made and followed to its end. A static field that it did not touch is still as it was.
    pub fn fetch_untouched_statics(&self, live: &mut Live) {
        for field in &self.statics {
            let is_known = FieldName::parse(field).is_some_and(|field| live.class(field.class).is_ok());
            if is_known && !live.is_platform_field(field) && !live.state.statics.contains_key(field) {
                let found = live.static_field(field);
                // A class that is not initialized has no state to capture.
                live.interruption = None;
                live.fetch_reachable(&Vec::from_iter(found), CONSTANT_CELLS).ok();
            }
        }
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

/// A method's name and descriptor.
fn selector(method: &str) -> &str {
    &method[MethodName::parse(method).map_or(0, |parsed| parsed.class.len())..]
}

pub(super) fn is_subtype(live: &mut Live, class: &str, wider: &str) -> bool {
    let parents = |class: &Class| Vec::from_iter(class.superclass.iter().chain(&class.interfaces).cloned());
    class == wider
        || live.class(class).map(parents).unwrap_or_default().iter().any(|parent| is_subtype(live, parent, wider))
}
