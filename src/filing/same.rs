//! Whether two cases with one id say the same, though their dumps number objects differently and hold more or less.

use crate::corpus::{Case, Dump, Object, Outcome};
use crate::ir::{Graph, Node, ObjectId, Record, Value};
use std::collections::{BTreeMap, BTreeSet};
use std::mem::discriminant;

/// A case in its dump.
pub(super) type Side<'a> = (&'a Dump, &'a Case);

/// What differs between two cases, in a few words. A method or object that only one of them lists is no difference.
pub(super) fn difference(one: Side, other: Side) -> Option<String> {
    let mut walk = Walk { sides: [one, other], paired: BTreeMap::new(), pending: Vec::new(), names: BTreeSet::new() };
    let [a, b] = [one.1, other.1];
    if (&a.test, &a.method, &a.skipped) != (&b.test, &b.method, &b.skipped) {
        return Some("it is another call".into());
    }
    if !(walk.lists(&a.args, &b.args) && walk.objects_agree()) {
        return Some("its arguments, or the changes to them, differ".into());
    }
    if !(walk.outcomes(a.expected.as_ref(), b.expected.as_ref()) && walk.objects_agree()) {
        return Some("its expected outcome differs".into());
    }
    let [stages_a, stages_b] = [one.0.stages(a), other.0.stages(b)];
    if !stages_a.iter().map(|stage| &stage.name).eq(stages_b.iter().map(|stage| &stage.name)) {
        return Some("it has other stages".into());
    }
    let mut callees = Vec::new();
    for (a, b) in stages_a.iter().zip(&stages_b) {
        let agree = match (&a.graph, &b.graph) {
            (Ok(a), Ok(b)) => walk.graphs(a, b, &mut callees),
            (a, b) => a.is_err() && b.is_err(),
        };
        if !agree {
            return Some(format!("its graph at the stage {} differs", a.name));
        }
    }
    while let Some(method) = callees.pop() {
        if let (Ok(a), Ok(b)) = (one.0.method_graph(method), other.0.method_graph(method))
            && !walk.graphs(a, b, &mut callees)
        {
            return Some(format!("the graph of {method} differs"));
        }
    }
    let statics = walk
        .names
        .clone()
        .into_iter()
        .filter_map(|field| one.0.static_before(a, field).zip(other.0.static_before(b, field)));
    let agree = statics.into_iter().all(|(a, b)| walk.values(a, b)) && walk.objects_agree();
    (!agree).then(|| "the state before or after the call differs".into())
}

struct Walk<'a> {
    sides: [Side<'a>; 2],
    /// The second case's object for each of the first's.
    paired: BTreeMap<ObjectId, ObjectId>,
    /// The pairs whose content is not compared yet.
    pending: Vec<[ObjectId; 2]>,
    /// The methods and fields that the graphs name.
    names: BTreeSet<&'a str>,
}

/// Whether two records have the same names, in any order, with entries that agree.
fn records<T>(a: &Record<T>, b: &Record<T>, mut agree: impl FnMut(&T, &T) -> bool) -> bool {
    a.0.len() == b.0.len() && a.iter().all(|(name, a)| b.get(name).is_some_and(|b| agree(a, b)))
}

impl<'a> Walk<'a> {
    fn values(&mut self, a: &Value, b: &Value) -> bool {
        match (a, b) {
            (Value::Object(ObjectId::Class(_)), _) | (_, Value::Object(ObjectId::Class(_))) => a == b,
            (Value::Object(a), Value::Object(b)) => {
                let partner = self.paired.entry(a.clone()).or_insert_with(|| {
                    self.pending.push([a.clone(), b.clone()]);
                    b.clone()
                });
                partner == b
            }
            _ => a == b,
        }
    }

    fn lists(&mut self, a: &[Value], b: &[Value]) -> bool {
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| self.values(a, b))
    }

    fn outcomes(&mut self, a: Option<&Outcome>, b: Option<&Outcome>) -> bool {
        let (Some(a), Some(b)) = (a, b) else { return a.is_none() && b.is_none() };
        (discriminant(&a.ending), a.heap.len()) == (discriminant(&b.ending), b.heap.len())
            && self.values(a.ending.value(), b.ending.value())
            && a.statics.keys().eq(b.statics.keys())
            && a.statics.values().zip(b.statics.values()).all(|(a, b)| self.values(a, b))
    }

    /// Compares the objects that have been paired, before the call and after it.
    fn objects_agree(&mut self) -> bool {
        while let Some(ids) = self.pending.pop() {
            let before = [0, 1].map(|side| self.sides[side].0.object_before(self.sides[side].1, &ids[side]));
            let after = [0, 1].map(|side| self.sides[side].1.expected.as_ref()?.heap.get(&ids[side]));
            let mut agree = |[a, b]: [Option<&Object>; 2]| a.zip(b).is_none_or(|(a, b)| self.objects(a, b));
            if after[0].is_some() != after[1].is_some() || !agree(before) || !agree(after) {
                return false;
            }
        }
        true
    }

    fn objects(&mut self, a: &Object, b: &Object) -> bool {
        // The runtime's own objects change from run to run.
        let content_agrees = |walk: &mut Self| {
            a.text == b.text
                && records(&a.fields, &b.fields, |a, b| walk.values(a, b))
                && walk.lists(&a.elements, &b.elements)
        };
        a.class == b.class && ((a.internal && b.internal) || content_agrees(self))
    }

    /// Source positions do not count. Adds the methods that the graph is the first to call to `callees`.
    fn graphs(&mut self, a: &'a Graph, b: &Graph, callees: &mut Vec<&'a str>) -> bool {
        for node in &a.nodes {
            self.names.extend(node.text("field"));
            if let Some(target) = node.text("targetMethod").filter(|target| self.names.insert(target)) {
                let overriders = self.sides[0].0.classes.values().filter_map(|class| class.dispatch.get(target));
                callees.extend(overriders.map(String::as_str).chain([target]));
            }
        }
        let partners = b.by_id();
        a.nodes.len() == b.nodes.len() && a.nodes.iter().all(|a| partners.get(&a.id).is_some_and(|b| self.nodes(a, b)))
    }

    fn nodes(&mut self, a: &Node, b: &Node) -> bool {
        let object = |datum: &serde_json::Value| datum.as_str()?.parse().ok().map(Value::Object);
        let data = |node: &Node| node.meaningful_data().map(|(name, datum)| (name, datum.clone())).collect();
        (&a.kind, &a.stamp) == (&b.kind, &b.stamp)
            && records(&a.inputs, &b.inputs, PartialEq::eq)
            && records(&a.successors, &b.successors, PartialEq::eq)
            && records(&data(a), &data(b), |a, b| object(a).zip(object(b)).map_or(a == b, |(a, b)| self.values(&a, &b)))
    }
}
