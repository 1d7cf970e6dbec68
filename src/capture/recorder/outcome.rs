//! Reads the JVM's outcome of a call: what it returned or threw, and what it changed.

use super::live::{Live, heap_object};
use super::protocol::{Question, Static};
use crate::corpus::{Ending, Object, Outcome};
use crate::ir::{ObjectId, Value};
use crate::semantics::Source;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// The application's static fields among those that were captured.
pub(super) fn watched_statics(live: &mut Live) -> Vec<(String, Static)> {
    live.state.statics.clone().into_iter().filter(|(field, _)| !live.is_platform_field(field)).collect()
}

/// Those of them that can change, with their values.
pub(super) fn changeable_statics(live: &mut Live) -> Vec<(String, Value)> {
    let changeable = watched_statics(live).into_iter().filter(|(_, found)| !found.is_final);
    changeable.map(|(field, found)| (field, found.value)).collect()
}

/// The captured objects that the arguments and the application's static fields reach.
pub(super) fn watched_objects(live: &mut Live, args: &[Value]) -> BTreeSet<ObjectId> {
    let statics = watched_statics(live);
    let mut pending: Vec<_> =
        args.iter().chain(statics.iter().map(|(_, found)| &found.value)).filter_map(heap_object).collect();
    let mut watched = BTreeSet::new();
    while let Some(id) = pending.pop() {
        if let Some(object) = live.state.objects.get(&id).filter(|object| !object.internal && watched.insert(id)) {
            pending.extend(object.values().filter_map(heap_object));
        }
    }
    watched
}

/// The outcome with the changes to the watched objects and statics.
pub(super) fn with_changes(
    live: &mut Live,
    ending: Ending,
    watched: &BTreeSet<ObjectId>,
    statics: &[(String, Value)],
) -> Result<Outcome, String> {
    let mut outcome = Outcome::from(ending);
    let ids: Vec<_> = watched.iter().cloned().collect();
    for (id, now) in ids.iter().zip(live.look_at(&ids, usize::MAX >> 33, false)?) {
        outcome.heap.extend(now.filter(|now| *now != *live.state.objects[id]).map(|now| (id.clone(), now)));
    }
    for (field, before) in statics {
        let now: Static = live.agent.ask(&Question::Static { field })?;
        outcome.statics.extend((now.value != *before).then_some((field.clone(), now.value)));
    }
    Ok(outcome)
}

/// Adds the objects that an outcome reaches and that nothing named before the call.
pub(super) fn add_new_objects(
    live: &mut Live,
    outcome: &mut Outcome,
    args: &[Value],
    mut cells: usize,
) -> Result<(), String> {
    let statics = live.state.statics.values().map(|found| &found.value);
    let named = args.iter().chain(statics).chain(live.state.objects.values().flat_map(|object| object.values()));
    let old: FxHashSet<ObjectId> = named.filter_map(heap_object).collect();
    let mut renamed: FxHashMap<ObjectId, Value> = FxHashMap::default();
    let mut made: Vec<(ObjectId, Object)> = Vec::new();
    let changed = outcome.statics.values().chain(outcome.heap.values().flat_map(Object::values));
    let mut level: Vec<_> = [outcome.ending.value()].into_iter().chain(changed).filter_map(heap_object).collect();
    while !level.is_empty() {
        let mut is_first = FxHashSet::default();
        level.retain(|id| {
            !old.contains(id)
                && !live.facts.constants.contains(id)
                && !renamed.contains_key(id)
                && is_first.insert(id.clone())
        });
        let mut next = Vec::new();
        for (id, object) in level.iter().zip(live.look_at(&level, cells, false)?) {
            let left = object.as_ref().and_then(|object| cells.checked_sub(1 + object.values().count()));
            let (object, left) = object.zip(left).ok_or("an outcome too large to capture")?;
            cells = left;
            next.extend(object.values().filter_map(heap_object));
            let new_id = ObjectId::New(made.len() as u32 + 1);
            renamed.insert(id.clone(), object.text.clone().unwrap_or(Value::Object(new_id.clone())));
            if object.text.is_none() {
                made.push((new_id, object));
            }
        }
        level = next;
    }
    outcome.heap.extend(made);
    outcome.rename(&mut |id| renamed.get(id).cloned());
    Ok(())
}

/// The objects from before the call that it returned, threw or stored.
pub(super) fn old_objects_in(outcome: &Outcome) -> Vec<Value> {
    let stored = outcome.statics.values().chain(outcome.heap.values().flat_map(Object::values));
    let is_old = |value: &&Value| heap_object(value).is_some_and(|id| !matches!(id, ObjectId::New(_)));
    [outcome.ending.value()].into_iter().chain(stored).filter(is_old).cloned().collect()
}
