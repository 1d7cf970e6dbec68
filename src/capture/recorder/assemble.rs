//! Makes a dump of a draft. Objects are numbered in the order in which the dump names them, so that its bytes do not
//! depend on what else the JVM did, and state that cases have in common is stored once.

use super::draft::{Call, Draft};
use super::live::heap_object;
use super::protocol::Seen;
use super::stages::{Content, Stages};
use crate::corpus::model::{Maker, Start, Uncalled};
use crate::corpus::{Body, Calls, Case, Compilation, Dump, FORMAT, Stage, TooLarge, content_key, uncalled_key};
use crate::ir::{Graph, ObjectId, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// A dump is read whole, so a draft whose stages would take more memory than this becomes several dumps.
const MAX_FOOTPRINT: usize = 128 << 20;

type Compilations = FxHashMap<u64, Stages>;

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

/// Takes a dump, unless it is too large to be read again.
pub(super) type Sink<'a> = dyn FnMut(Dump) -> Result<(), TooLarge> + 'a;

/// Hands the dumps of a draft to the sink, one at a time.
pub(super) fn assemble(draft: Draft, compilations: &Compilations, seen: &[Seen], sink: &mut Sink) {
    assemble_in_parts(draft, compilations, seen, MAX_FOOTPRINT, sink);
}

/// A part that the sink refuses is halved, and a single call that it refuses becomes a stub.
fn assemble_in_parts(draft: Draft, compilations: &Compilations, seen: &[Seen], limit: usize, sink: &mut Sink) {
    let mut calls: Vec<Call> = draft.calls.into_values().collect();
    calls.sort_by(|a, b| a.case.method.cmp(&b.case.method));
    let mut parts = VecDeque::from(split(calls, compilations, limit));
    let mut tally = Tally::default();
    while let Some(mut calls) = parts.pop_front() {
        let has_only_stubs = calls.iter().all(|call| call.case.skipped.is_some());
        let facts = if has_only_stubs { Dump::default() } else { draft.facts.dump.clone() };
        let mut new_tally = tally.clone();
        let mut dump = assemble_part(facts, calls.clone(), compilations, &mut new_tally.uses);
        new_tally.count_calls(&mut dump, seen, parts.front().map(|calls| &calls[0].case.method));
        match (sink(dump), &mut calls[..]) {
            (Ok(()), _) => tally = new_tally,
            (Err(TooLarge), [only]) if !has_only_stubs => {
                only.case.skipped = Some("the call's state or graphs are too large for a dump".into());
                parts.push_front(calls);
            }
            (Err(TooLarge), [_]) => {}
            (Err(TooLarge), _) => {
                parts.push_front(calls.split_off(calls.len() / 2));
                parts.push_front(calls);
            }
        }
    }
}

/// What the parts so far hold.
#[derive(Clone, Default)]
struct Tally {
    /// How many cases began with each id.
    uses: FxHashMap<String, u32>,
    /// How many calls of each method were counted as seen.
    counted: FxHashMap<String, u64>,
}

impl Tally {
    /// The calls that were not kept count in the last dump that has the method.
    fn count_calls(&mut self, dump: &mut Dump, seen: &[Seen], next_method: Option<&String>) {
        for cases in dump.cases.chunk_by(|a, b| a.method == b.method) {
            let (Case { test, method, .. }, kept) = (&cases[0], cases.len() as u64);
            let is_last = next_method != Some(method);
            let all = seen.iter().find(|seen| is_last && seen.method == *method && seen.test == *test);
            let earlier = self.counted.entry(method.clone()).or_default();
            let seen = all.map_or(0, |all| all.calls).saturating_sub(*earlier).max(kept);
            *earlier += seen;
            dump.calls.insert(method.clone(), Calls { seen, kept });
        }
    }
}

fn split(calls: Vec<Call>, compilations: &Compilations, limit: usize) -> Vec<Vec<Call>> {
    let (mut parts, mut held, mut footprint) = (Vec::<Vec<Call>>::new(), FxHashSet::default(), 0);
    for call in calls {
        let added = |held: &FxHashSet<u64>| -> usize {
            call.compilations.iter().filter(|key| !held.contains(key)).map(|key| compilations[key].footprint).sum()
        };
        if parts.is_empty() || footprint > 0 && added(&held) > 0 && footprint + added(&held) > limit {
            (held, footprint) = Default::default();
            parts.push(Vec::new());
        }
        footprint += added(&held);
        held.extend(&call.compilations);
        parts.last_mut().expect("there is a part").push(call);
    }
    parts
}

/// `uses` counts the cases so far that began with each id.
fn assemble_part(
    mut facts: Dump,
    mut calls: Vec<Call>,
    compilations: &Compilations,
    uses: &mut FxHashMap<String, u32>,
) -> Dump {
    let mut dump = Dump { format: FORMAT, classes: std::mem::take(&mut facts.classes), ..Dump::default() };
    let mut shared = Numbers::default();
    move_code(facts, &mut calls, compilations, &mut dump, &mut shared);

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
    let mut contents = FxHashSet::default();
    for call in calls {
        let is_uncalled = call.uncalled.is_some();
        let mut case = finish_case(call, &shared, &mut dump);
        if is_uncalled {
            continue;
        }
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
fn move_code(mut facts: Dump, calls: &mut [Call], compilations: &Compilations, dump: &mut Dump, shared: &mut Numbers) {
    let mut insert = |mut graph: Graph, dump: &mut Dump| {
        graph.rename(&mut |id| shared.shared(id));
        dump.insert_graph(graph)
    };
    for (method, mut body) in facts.methods {
        if let Body::Graph(key) = &body {
            body = insert(facts.graphs.remove(key).unwrap_or_default(), dump);
        }
        dump.methods.insert(method, body);
    }
    let mut keys = FxHashMap::default();
    for call in calls.iter_mut().filter(|call| call.case.skipped.is_none()) {
        for number in &call.compilations {
            let key = keys.entry(*number).or_insert_with(|| {
                let mut stages: Vec<Stage> = Vec::new();
                compilations[number].for_each(|name, content| {
                    let body = match content {
                        Content::New(graph) => insert(graph.clone(), dump),
                        Content::Unchanged => stages.last().expect("`parsed` is never empty").body.clone(),
                        Content::Lacking(body) => body.clone(),
                    };
                    stages.push(Stage { name: name.into(), body });
                });
                let compilation = Compilation { bound: compilations[number].bound, stages };
                let mut key = content_key(&compilation);
                let at_loop = compilations[number].about.entry.as_ref().map(|entry| Start::Loop(entry.bci));
                if let Some((maker, start)) = call.uncalled.or(at_loop.map(|start| (Maker::Agent, start))) {
                    let (test, method) = (&call.case.test, &call.case.method);
                    key = uncalled_key(&key, Uncalled { test, method, maker, start, frame_graph: None });
                }
                dump.compilations.insert(key.clone(), compilation);
                key
            });
            // Code that can throw nothing compiles alike with implicit and explicit exceptions.
            if !call.case.compilations.contains(key) && !call.unentered.contains(number) {
                call.case.compilations.push(key.clone());
            }
        }
        if let Some(reason) = call.untried.take().filter(|_| call.case.compiled.is_none()) {
            let note = Compilation::of_unrun_machine_code(reason);
            call.case.compilations.push(content_key(&note));
            dump.compilations.insert(content_key(&note), note);
        }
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
    if case.expected.is_none() && call.uncalled.is_none() || case.skipped.is_some() {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::corpus::Ending;

    #[test]
    fn a_large_draft_becomes_whole_dumps_that_count_each_call_once() {
        let stages = |kind: &str| {
            let sent = serde_json::json!([{"name": "parsed", "nodes": [{"id": 0, "kind": kind}]}]);
            Stages::new(false, serde_json::from_value(sent).unwrap(), Default::default())
        };
        let compilations = Compilations::from_iter([(1, stages("A")), (2, stages("B"))]);
        let mut draft = Draft::default();
        for (number, compilation) in [(1, 1), (2, 1), (3, 2)] {
            let call = draft.calls.entry(number).or_default();
            let expected = Some(Ending::Returned(Value::Long(number as i64)).into());
            call.case = Case { id: "same".into(), method: "m".into(), expected, ..Case::default() };
            call.compilations = vec![compilation];
        }
        let seen = [Seen { test: String::new(), method: "m".into(), calls: 10 }];
        let mut dumps = Vec::new();
        assemble_in_parts(draft, &compilations, &seen, 1, &mut |dump| {
            dumps.push(dump);
            Ok(())
        });
        let calls: Vec<_> = dumps.iter().map(|dump| dump.calls["m"]).collect();
        assert_eq!(calls, [Calls { seen: 2, kept: 2 }, Calls { seen: 8, kept: 1 }]);
        let cases = || dumps.iter().flat_map(|dump| dump.cases.iter().map(move |case| (dump, case)));
        let kinds = cases().map(|(dump, case)| dump.stages(case)[1].graph.as_ref().unwrap().nodes[0].kind.clone());
        assert_eq!(kinds.collect::<Vec<_>>(), ["A", "A", "B"]);
        assert_eq!(cases().map(|(_, case)| &case.id).collect::<FxHashSet<_>>().len(), 3);
    }

    #[test]
    fn a_part_that_is_too_large_is_halved_and_a_call_that_is_becomes_a_stub() {
        let mut draft = Draft::default();
        for (number, size) in [1, 2, 1, 9, 3].into_iter().enumerate() {
            let (args, expected) = (vec![Value::Null; size], Some(Ending::Returned(Value::Null).into()));
            let case = Case { id: number.to_string(), method: "m".into(), args, expected, ..Case::default() };
            draft.calls.entry(number as u64).or_default().case = case;
        }
        let mut cases = Vec::new();
        assemble(draft, &Compilations::default(), &[], &mut |dump| {
            if dump.cases.iter().map(|case| case.args.len()).sum::<usize>() > 3 {
                return Err(TooLarge);
            }
            cases.extend(dump.cases.into_iter().map(|case| (case.id, case.skipped.is_some())));
            Ok(())
        });
        assert_eq!(cases, [0, 1, 2, 3, 4].map(|number| (number.to_string(), number == 3)));
    }
}
