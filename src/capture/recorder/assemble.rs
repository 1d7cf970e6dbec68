//! Makes a dump of a draft. Objects are numbered in the order in which the dump names them, so that its bytes do not
//! depend on what else the JVM did, and state that cases have in common is stored once.

use super::draft::{Call, Draft};
use super::live::heap_object;
use crate::corpus::{Body, Case, Dump, FORMAT, content_key};
use crate::ir::{ObjectId, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// The new numbers of objects, in order of first mention.
#[derive(Default)]
struct Numbers(FxHashMap<ObjectId, u32>);

impl Numbers {
    fn assign(&mut self, id: &ObjectId) -> u32 {
        let next = self.0.len() as u32 + 1;
        *self.0.entry(id.clone()).or_insert(next)
    }

    fn shared(&mut self, id: &ObjectId) -> Option<Value> {
        matches!(id, ObjectId::Local(_)).then(|| Value::Object(ObjectId::Shared(self.assign(id))))
    }

    /// Numbers what the roots reach in a call's state, breadth first, apart from the objects that `taken` has.
    fn assign_reachable(&mut self, roots: impl Iterator<Item = ObjectId>, call: &Call, taken: &Numbers) {
        let (mut queue, mut seen): (VecDeque<_>, _) = (roots.collect(), FxHashSet::default());
        while let Some(id) = queue.pop_front() {
            if !taken.0.contains_key(&id) && seen.insert(id.clone()) {
                if matches!(id, ObjectId::Local(_)) {
                    self.assign(&id);
                }
                queue.extend(
                    call.state.objects.get(&id).iter().flat_map(|object| object.values()).filter_map(heap_object),
                );
            }
        }
    }
}

pub(super) fn assemble(draft: Draft) -> Dump {
    let mut facts = draft.facts.dump;
    let mut calls: Vec<Call> = draft.calls.into_values().collect();
    calls.sort_by(|a, b| a.case.method.cmp(&b.case.method));
    let mut dump = Dump { format: FORMAT, classes: std::mem::take(&mut facts.classes), ..Dump::default() };
    let mut shared = Numbers::default();
    move_code(facts, &mut calls, &mut dump, &mut shared);

    for call in calls.iter().filter(|call| call.case.skipped.is_none()) {
        let mut named: Vec<_> = call
            .state
            .objects
            .keys()
            .filter(|id| shared.0.contains_key(id) || matches!(id, ObjectId::Class(_)))
            .cloned()
            .collect();
        named.sort_by_key(|id| shared.0.get(id).copied());
        let statics = call.state.statics.values().filter_map(|found| heap_object(&found.value));
        shared.assign_reachable(statics.chain(named), call, &Numbers::default());
    }
    let (mut contents, mut uses) = (FxHashSet::default(), FxHashMap::<String, u32>::default());
    for call in calls {
        let mut case = finish_case(call, &shared, &mut dump);
        // Calls on equal arguments differ only where they met other state, and then each gets an id of its own.
        if contents.insert(content_key(&Case { compiled: None, compilations: Vec::new(), ..case.clone() })) {
            let earlier = uses.entry(case.id.clone()).or_default();
            if *earlier > 0 {
                case.id = content_key(&(&case.id, *earlier));
            }
            *earlier += 1;
            dump.cases.push(case);
        }
    }
    dump
}

/// Moves the graphs, the compilations that are used and the queries into the dump, under keys made from their content.
fn move_code(mut facts: Dump, calls: &mut [Call], dump: &mut Dump, shared: &mut Numbers) {
    let mut move_graph = |body: &mut Body, dump: &mut Dump| {
        if let Body::Graph(key) = body {
            let mut graph = facts.graphs.remove(key).unwrap_or_default();
            graph.rename(&mut |id| shared.shared(id));
            *body = dump.insert_graph(graph);
        }
    };
    for (method, mut body) in facts.methods {
        move_graph(&mut body, dump);
        dump.methods.insert(method, body);
    }
    let mut keys: FxHashMap<String, String> = FxHashMap::default();
    for key in calls.iter_mut().filter(|call| call.case.skipped.is_none()).flat_map(|call| &mut call.case.compilations)
    {
        if let Some(mut compilation) = facts.compilations.remove(key) {
            compilation.stages.iter_mut().for_each(|stage| move_graph(&mut stage.body, dump));
            keys.insert(key.clone(), content_key(&compilation));
            dump.compilations.insert(keys[key].clone(), compilation);
        }
        key.clone_from(&keys[key].clone());
    }
    for mut query in facts.queries {
        let mut answer = query.answer.value().clone();
        query.args.iter_mut().chain([&mut answer]).for_each(|value| value.rename(&mut |id| shared.shared(id)));
        query.answer = query.answer.with(answer);
        dump.queries.push(query);
    }
}

fn finish_case(mut call: Call, shared: &Numbers, dump: &mut Dump) -> Case {
    let mut case = std::mem::take(&mut call.case);
    if case.expected.is_none() || case.skipped.is_some() {
        let skipped = case.skipped.or(Some("the call never returned".into()));
        return Case { id: case.id, test: case.test, method: case.method, skipped, ..Case::default() };
    }
    let mut local = Numbers::default();
    local.assign_reachable(case.args.iter().filter_map(heap_object), &call, shared);
    let renaming = &mut |id: &ObjectId| match (id, shared.0.get(id)) {
        (_, Some(number)) => Some(Value::Object(ObjectId::Shared(*number))),
        (ObjectId::Local(_), None) => Some(Value::Object(ObjectId::Local(local.assign(id)))),
        _ => None,
    };
    case.args.iter_mut().for_each(|value| value.rename(renaming));
    for (old_id, object) in call.state.objects {
        let id = renaming(&old_id).and_then(|renamed| renamed.object().cloned()).unwrap_or(old_id.clone());
        let mut object = std::rc::Rc::unwrap_or_clone(object);
        object.internal |= !call.watched.contains(&old_id)
            && object.text.is_none()
            && crate::ir::JavaType::of_box(&object.class).is_none();
        object.rename(renaming);
        if case.partial
            || matches!(id, ObjectId::Local(_))
            || *dump.heap.entry(id.clone()).or_insert_with(|| object.clone()) != object
        {
            case.heap.insert(id, object);
        }
    }
    for (field, mut found) in call.state.statics {
        found.value.rename(renaming);
        if case.partial || *dump.statics.entry(field.clone()).or_insert_with(|| found.value.clone()) != found.value {
            case.statics.insert(field, found.value);
        }
    }
    case.expected.iter_mut().chain(&mut case.compiled).for_each(|outcome| outcome.rename(renaming));
    case
}
