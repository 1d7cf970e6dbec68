//! Values and outcomes as text, a value a line, named by the path that leads to each.

use super::objects::{is_kept_by_vm, object_after, thrown};
use crate::corpus::{Case, Dump, Ending, Object, Outcome};
use crate::ir::{JavaType, ObjectId, Value};
use crate::semantics::{Recorded, Source};
use rustc_hash::FxHashMap;
use std::collections::{BTreeSet, VecDeque};

const MAX_LINES: usize = 200;
const MAX_ELEMENTS: usize = 48;
const MAX_TEXT: usize = 400;
/// A longer path loses its middle.
const MAX_PATH_STEPS: usize = 12;

/// The arguments of a case, with the objects that they reach.
pub(crate) fn describe_arguments(dump: &Dump, case: &Case) -> String {
    let roots = case.args.iter().enumerate().map(|(index, value)| (format!("arg{index}"), value.clone()));
    let statics = case.statics.iter().map(|(field, value)| (static_name(field).into(), value.clone()));
    let unchanged = Ending::Returned(Value::Null).into();
    lines(roots.chain(statics).collect(), &unchanged, &mut Recorded { dump, case })
}

/// What the JVM returned or threw and changed.
pub(crate) fn describe_expected(dump: &Dump, case: &Case) -> String {
    let describe = |expected| outcome(expected, expected, &case.args, &mut Recorded { dump, case });
    case.expected.as_ref().map(describe).unwrap_or_default()
}

/// An outcome, with the state that it or the other one changed.
pub(crate) fn outcome(own: &Outcome, other: &Outcome, args: &[Value], before: &mut dyn Source) -> String {
    let name = if matches!(own.ending, Ending::Returned(_)) { "result" } else { "exception" };
    let mut roots = vec![(name.to_owned(), own.ending.value().clone())];
    let changed: BTreeSet<_> =
        own.heap.keys().chain(other.heap.keys()).filter(|id| !matches!(id, ObjectId::New(_))).collect();
    roots.extend(changed.into_iter().take(16).map(|id| (path_to(id, args, before), Value::Object(id.clone()))));
    for field in own.statics.keys().chain(other.statics.keys()).collect::<BTreeSet<_>>() {
        let value = own.statics.get(field).cloned().or_else(|| before.static_field(field).ok());
        roots.push((static_name(field).into(), value.unwrap_or_default()));
    }
    lines(roots, own, before)
}

/// The parts of an object, with the step to each.
fn parts(object: &Object) -> impl Iterator<Item = (String, &Value)> {
    let fields = object.fields.iter().map(|(name, value)| (format!(".{name}"), value));
    fields.chain(object.elements.iter().enumerate().map(|(index, value)| (format!("[{index}]"), value)))
}

fn lines(roots: Vec<(String, Value)>, outcome: &Outcome, before: &mut dyn Source) -> String {
    let mut shown: FxHashMap<ObjectId, String> = FxHashMap::default();
    let mut pending: Vec<_> = roots.into_iter().rev().map(|(path, value)| (path, Some(value))).collect();
    let mut text = String::new();
    for _ in 0..MAX_LINES {
        let Some((path, next)) = pending.pop() else { return text };
        let Some(next) = next else {
            text += &format!("{path}\n");
            continue;
        };
        let object = next.object().and_then(|id| Some((id, object_after(outcome, id, before)?)));
        let object = object.filter(|(_, object)| !object.internal && JavaType::of_box(&object.class).is_none());
        if let Some(first) = object.as_ref().and_then(|(id, _)| shown.get(id)) {
            text += &format!("{path} = the same object as {first}\n");
            continue;
        }
        text += &format!("{path} = {}\n", value(&next, outcome, before));
        let Some((id, object)) = object else { continue };
        let is_throwable = before.extends(&object.class, "java.lang.Throwable");
        let mut is_noise = |step: &str, part: &Value| {
            let says_nothing = step == ".suppressedExceptions" || *part == next;
            is_throwable && (says_nothing || is_kept_by_vm(&object.class, &step[1..], before))
        };
        let limit = object.fields.0.len() + MAX_ELEMENTS;
        let mut inner: Vec<_> = parts(&object).take(limit).filter(|(step, part)| !is_noise(step, part)).collect();
        if object.elements.is_empty() {
            inner.sort_unstable();
        } else if object.elements.len() > MAX_ELEMENTS {
            pending.push((format!("{path}[{MAX_ELEMENTS}] and later are left out"), None));
        }
        pending.extend(inner.into_iter().rev().map(|(step, part)| (format!("{path}{step}"), Some(part.clone()))));
        shown.insert(id.clone(), path);
    }
    if pending.is_empty() { text } else { text + "the rest is left out\n" }
}

/// One value in a few words.
pub(crate) fn value(value: &Value, outcome: &Outcome, before: &mut dyn Source) -> String {
    let text = match value.object().and_then(|id| Some((id, object_after(outcome, id, before)?))) {
        None => value.to_string(),
        Some((id, object)) => match (&object.text, object.fields.get("value")) {
            (Some(text), _) => text.to_string(),
            (_, Some(boxed)) if JavaType::of_box(&object.class).is_some() => format!("({}) {boxed}", object.class),
            _ => {
                let class = object.class.replacen("[]", &format!("[{}]", object.elements.len()), 1);
                if matches!(id, ObjectId::New(_)) { format!("new {class}") } else { format!("{class} {id}") }
            }
        },
    };
    if text.chars().count() > MAX_TEXT { text.chars().take(MAX_TEXT).chain(['…']).collect() } else { text }
}

/// How a call ended, in a few words.
pub(crate) fn ending(outcome: &Outcome, before: &mut dyn Source) -> String {
    let Ending::Threw(exception) = &outcome.ending else {
        return format!("returned {}", value(outcome.ending.value(), outcome, before));
    };
    match thrown(outcome, before) {
        None => format!("threw {exception}"),
        Some(object) => match object.fields.get("detailMessage").filter(|message| **message != Value::Null) {
            None => format!("threw {}", object.class),
            Some(message) => format!("threw {}({})", object.class, value(message, outcome, before)),
        },
    }
}

pub(crate) fn static_name(field: &str) -> &str {
    field.rsplit_once(':').map_or(field, |(name, _)| name)
}

/// A path from its root and its steps, last step first.
pub(crate) fn join_path(root: String, mut steps: Vec<String>) -> String {
    if steps.len() > MAX_PATH_STEPS {
        let gap = MAX_PATH_STEPS / 2..steps.len() - MAX_PATH_STEPS / 2;
        steps.splice(gap.clone(), [format!(".<{} more>", gap.len())]);
    }
    steps.into_iter().rev().fold(root, |path, step| path + &step)
}

/// The shortest way to a captured object from an argument, or else from a static field.
pub(crate) fn path_to(target: &ObjectId, args: &[Value], before: &mut dyn Source) -> String {
    let arguments = args.iter().enumerate().map(|(index, value)| (format!("arg{index}"), value.clone())).collect();
    let statics =
        before.known_statics().into_iter().map(|(field, value)| (static_name(&field).into(), value)).collect();
    let mut ways: FxHashMap<ObjectId, (Option<ObjectId>, String)> = FxHashMap::default();
    for roots in [arguments, statics] as [Vec<(String, Value)>; 2] {
        let mut queue: VecDeque<_> =
            roots.into_iter().filter_map(|(name, value)| Some((value.object()?.clone(), None, name))).collect();
        while let Some((id, parent, step)) = queue.pop_front().filter(|_| !ways.contains_key(target)) {
            if ways.contains_key(&id) {
                continue;
            }
            if let Ok(object) = before.object(&id) {
                queue.extend(
                    parts(object).filter_map(|(step, part)| Some((part.object()?.clone(), Some(id.clone()), step))),
                );
            }
            ways.insert(id, (parent, step));
        }
    }
    let mut steps: Vec<_> = std::iter::successors(ways.get(target), |(parent, _)| ways.get(parent.as_ref()?))
        .map(|way| way.1.clone())
        .collect();
    join_path(steps.pop().unwrap_or_else(|| target.to_string()), steps)
}
