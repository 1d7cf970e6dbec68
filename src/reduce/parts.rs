//! Dropping the methods, queries, state and classes that the one case of a dump does not use.

use crate::checks::trace::Used;
use crate::corpus::{Dump, Object, Outcome, bytecodes_key};
use crate::ir::{FieldName, Graph, MethodName, Node, ObjectId, Stamp, Value};
use std::collections::BTreeSet;
use std::collections::btree_map::Entry;

/// Adds to `all` what another run used, apart from the nodes of its own graph.
pub(super) fn unite(all: &mut Used, more: Used) {
    for (method, nodes) in more.methods {
        all.methods.entry(method).or_default().extend(nodes);
    }
    all.results.extend(more.results);
    all.classes.extend(more.classes);
    all.statics.extend(more.statics);
    all.objects.extend(more.objects);
    all.queries.extend(more.queries);
}

/// Adds what another path through the graphs could use, so that the case still replays once its fault is mended.
pub(super) fn add_reachable(dump: &Dump, used: &mut Used) {
    let case = &dump.cases[0];
    let mut graphs: Vec<&Graph> = dump.stages(case).into_iter().filter_map(|stage| stage.graph.ok()).collect();
    graphs.extend(used.methods.keys().filter_map(|method| dump.method_graph(method).ok()));
    let mut values: Vec<Value> = case.args.clone();
    let mut targets = BTreeSet::new();
    while let Some(graph) = graphs.pop() {
        for node in &graph.nodes {
            values.extend(node.value("value"));
            used.statics.extend(node.text("field").map(String::from));
            // A frame state names the method that a deoptimization goes on in, and a bytecode the one that it calls.
            let target = node.text("targetMethod").or_else(|| node.text("method"));
            let Some(target) = target.filter(|target| targets.insert(*target)) else { continue };
            let overriders = dump.classes.values().filter_map(|class| class.dispatch.get(target)).map(String::as_str);
            for method in overriders.chain([target]).map(String::from).chain([bytecodes_key(target)]) {
                if let Entry::Vacant(unused) = used.methods.entry(method) {
                    graphs.extend(dump.method_graph(unused.key()));
                    unused.insert(BTreeSet::new());
                }
            }
        }
    }
    used.queries.extend(0..dump.queries.len());
    values.extend(used.statics.iter().filter_map(|field| dump.static_before(case, field)).cloned());
    values.extend(dump.queries.iter().map(|query| query.answer.value().clone()));
    let mut pending: Vec<ObjectId> = values.iter().filter_map(Value::object).cloned().collect();
    pending.extend(std::mem::take(&mut used.objects));
    while let Some(id) = pending.pop() {
        let object = dump.object_before(case, &id);
        if used.objects.insert(id) {
            pending.extend(object.into_iter().flat_map(Object::values).filter_map(Value::object).cloned());
        }
    }
}

pub(super) fn drop_methods(dump: &mut Dump, used: &Used) {
    let own = &dump.cases[0].method;
    let is_dropped = |method: &String| method != own && !used.methods.contains_key(method);
    // An entry of a dispatch table may lead to a method that the interpreter models, and that is not in the dump.
    for class in dump.classes.values_mut() {
        class.dispatch.retain(|_, run| !(is_dropped(run) && dump.methods.contains_key(run)));
    }
    dump.methods.retain(|method, _| !is_dropped(method));
}

pub(super) fn drop_queries(dump: &mut Dump, used: &Used) {
    let queries = std::mem::take(&mut dump.queries).into_iter().enumerate();
    dump.queries = queries.filter(|(position, _)| used.queries.contains(position)).map(|(_, query)| query).collect();
}

/// What the JVM changed or gave back stays even if the graph never touched it: the expected outcome speaks of it.
pub(super) fn drop_state(dump: &mut Dump, used: &Used) {
    let case = &mut dump.cases[0];
    let outcomes = || case.expected.iter().chain(&case.compiled);
    let mut statics: BTreeSet<String> = outcomes().flat_map(|outcome| outcome.statics.keys().cloned()).collect();
    statics.extend(used.statics.iter().cloned());
    let named = outcomes().flat_map(outcome_values).chain(&case.args).filter_map(Value::object);
    let changed = outcomes().flat_map(|outcome| outcome.heap.keys());
    let objects: BTreeSet<ObjectId> = named.chain(changed).chain(&used.objects).cloned().collect();
    for fields in [&mut dump.statics, &mut case.statics] {
        fields.retain(|field, _| statics.contains(field));
    }
    for heap in [&mut dump.heap, &mut case.heap] {
        heap.retain(|id, _| objects.contains(id));
    }
}

fn outcome_values(outcome: &Outcome) -> impl Iterator<Item = &Value> {
    outcome.heap.values().flat_map(Object::values).chain(outcome.statics.values()).chain([outcome.ending.value()])
}

pub(super) fn drop_classes(dump: &mut Dump, used: &Used) {
    let case = &dump.cases[0];
    let heaps = [&dump.heap, &case.heap].into_iter().chain(case.expected.iter().chain(&case.compiled).map(|o| &o.heap));
    let mut pending: Vec<&str> = heaps.flat_map(|heap| heap.values().map(|object| object.class.as_str())).collect();
    pending.extend(used.classes.iter().map(String::as_str));
    let statics = dump.statics.keys().chain(case.statics.keys());
    pending.extend(statics.filter_map(|field| Some(FieldName::parse(field)?.class)));
    pending.extend(dump.graphs.values().flat_map(|graph| &graph.nodes).flat_map(classes_named_by));
    let mut kept = BTreeSet::new();
    while let Some(name) = pending.pop() {
        let name = name.trim_end_matches("[]");
        if let Some(class) = dump.classes.get(name).filter(|_| kept.insert(name.to_owned())) {
            pending.extend(class.superclass.iter().chain(&class.interfaces).map(String::as_str));
        }
    }
    dump.classes.retain(|name, _| kept.contains(name));
}

/// Everything in a node that may be the name of a class.
fn classes_named_by(node: &Node) -> impl Iterator<Item = &str> {
    let texts = node.data.0.iter().filter_map(|(_, datum)| datum.as_str());
    let owners = texts.clone().filter_map(|text| {
        MethodName::parse(text).map(|method| method.class).or(FieldName::parse(text).map(|field| field.class))
    });
    let stamps = texts.clone().chain([node.stamp.as_str()]).filter_map(|text| Stamp::parse(text)?.class);
    texts.chain(owners).chain(stamps)
}
