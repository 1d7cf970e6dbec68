//! Compares two outcomes of one call deeply, and finds the values that differ.
//!
//! Two objects must be the same one: the same captured object, or new objects that are shared in the same way. Each
//! difference that is let pass, as between two NaNs, is noted as an [`Excuse`].

use super::describe;
use super::excuse::{Excuse, Excuses};
use super::objects::{is_kept_by_vm, object_after};
use super::result::Difference;
use crate::corpus::{Ending, Object, Outcome};
use crate::ir::{JavaType, ObjectId, Text, Value};
use crate::semantics::Source;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// The path of the place where one call returned and the other threw, or did not end at all.
pub(crate) const WHOLE_OUTCOME: &str = "outcome";

/// A place where two outcomes differ.
#[derive(Debug, PartialEq)]
pub(crate) struct Divergence {
    pub path: String,
    pub expected: String,
    pub actual: String,
    /// How far apart the values are, if both are numbers.
    pub distance: Option<f64>,
}

impl Divergence {
    /// With both whole outcomes, to show to a person.
    pub(crate) fn described(self, outcomes: [&Outcome; 2], args: &[Value], before: &mut dyn Source) -> Difference {
        let Divergence { path, expected, actual, .. } = self;
        let [expected_outcome, actual_outcome] = [(0, &expected), (1, &actual)].map(|(side, value)| {
            let text = describe::outcome(outcomes[side], outcomes[1 - side], args, before);
            let is_shown = text.lines().any(|line| line.split(" = ").next() == Some(&path));
            if is_shown || path == WHOLE_OUTCOME { text } else { format!("{text}{path} = {value}\n") }
        });
        Difference { path, expected, actual, expected_outcome, actual_outcome }
    }
}

/// How strict a comparison is.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rules {
    /// How far apart two floats may be.
    pub ulps: u64,
    /// Whether an object of the case itself may stand where a new one is expected. A shared object always may, since
    /// capture takes an object that execution never named for a new one.
    pub any_object_may_be_new: bool,
    /// Compare only the returned value or the exception, and not the state after the call.
    pub only_ending: bool,
}

/// The way to a value, as a step from an earlier place.
enum Step {
    Root(String),
    /// A captured object, whose path is only worked out if it differs.
    Captured(ObjectId),
    Field(usize, String),
    Element(usize, usize),
}

struct Comparison<'a> {
    outcomes: [&'a Outcome; 2],
    args: &'a [Value],
    before: &'a mut dyn Source,
    rules: Rules,
    steps: Vec<Step>,
    pending: VecDeque<(usize, Value, Value)>,
    /// For each side, the other side's object that an object was matched with.
    partners: [FxHashMap<ObjectId, ObjectId>; 2],
    found: Vec<Divergence>,
    excuses: Excuses,
    most: usize,
}

/// As many places were found as were asked for.
struct Enough;

/// An enum caches its identity hash on first use. A graph compiled after that has the hash as a constant.
fn is_cached_hash(class: &str, field: &str, source: &mut dyn Source) -> bool {
    field == "hash" && source.extends(class, "java.lang.Enum")
}

/// The excuses with which the expected and the actual outcome agree, or else the first place where they differ.
pub(crate) fn compare(
    outcomes: [&Outcome; 2],
    args: &[Value],
    before: &mut dyn Source,
    rules: Rules,
) -> Result<Excuses, Divergence> {
    let (mut found, excuses) = divergences(outcomes, args, before, rules, 1);
    found.pop().map_or(Ok(excuses), Err)
}

/// The first `most` places where they differ, and the excuses for the others.
pub(crate) fn divergences(
    outcomes: [&Outcome; 2],
    args: &[Value],
    before: &mut dyn Source,
    rules: Rules,
    most: usize,
) -> (Vec<Divergence>, Excuses) {
    if outcomes[0] == outcomes[1] {
        return Default::default();
    }
    let (steps, pending, partners, found, excuses) = Default::default();
    let mut comparison = Comparison { outcomes, args, before, rules, steps, pending, partners, found, excuses, most };
    let (Ok(()) | Err(Enough)) = comparison.run();
    (comparison.found, comparison.excuses)
}

impl Comparison<'_> {
    fn run(&mut self) -> Result<(), Enough> {
        let [expected, actual] = self.outcomes;
        let root = match (&expected.ending, &actual.ending) {
            (Ending::Returned(_), Ending::Returned(_)) => "result",
            (Ending::Threw(_), Ending::Threw(_)) => "exception",
            _ => {
                let [expected, actual] = self.outcomes.map(|outcome| describe::ending(outcome, self.before));
                return self.note(Divergence { path: WHOLE_OUTCOME.into(), expected, actual, distance: None });
            }
        };
        self.check_from(Step::Root(root.into()), expected.ending.value(), actual.ending.value())?;
        if self.rules.only_ending {
            return Ok(());
        }
        for id in expected.heap.keys().chain(actual.heap.keys().filter(|id| !expected.heap.contains_key(id))) {
            if !matches!(id, ObjectId::New(_)) {
                self.steps.push(Step::Captured(id.clone()));
                if let [Some(a), Some(b)] = self.outcomes.map(|outcome| object_after(outcome, id, self.before)) {
                    self.compare_content(self.steps.len() - 1, &a, &b)?;
                }
                self.drain()?;
            }
        }
        for field in expected.statics.keys().chain(actual.statics.keys()) {
            let unchanged = self.before.static_field(field).unwrap_or_default();
            let [a, b] = self.outcomes.map(|outcome| outcome.statics.get(field).unwrap_or(&unchanged));
            self.check_from(Step::Root(describe::static_name(field).into()), a, b)?;
        }
        Ok(())
    }

    fn check_from(&mut self, step: Step, expected: &Value, actual: &Value) -> Result<(), Enough> {
        self.enqueue(|| step, expected, actual);
        self.drain()
    }

    fn enqueue(&mut self, step: impl FnOnce() -> Step, expected: &Value, actual: &Value) {
        let is_new = matches!(expected, Value::Object(ObjectId::New(_)));
        if is_new || !self.same_scalar(expected, actual) {
            self.steps.push(step());
            self.pending.push_back((self.steps.len() - 1, expected.clone(), actual.clone()));
        }
    }

    fn same_scalar(&mut self, a: &Value, b: &Value) -> bool {
        let (distance, are_nans) = match (a, b) {
            (Value::Float(a), Value::Float(b)) => {
                (a.abs_diff(*b).into(), [a, b].iter().all(|bits| f32::from_bits(**bits).is_nan()))
            }
            (Value::Double(a), Value::Double(b)) => {
                (a.abs_diff(*b), [a, b].iter().all(|bits| f64::from_bits(**bits).is_nan()))
            }
            _ => return a == b || a.integer().is_some_and(|number| b.integer() == Some(number)),
        };
        let is_same = are_nans || distance <= self.rules.ulps;
        self.excuse_unless(!is_same || distance == 0, if are_nans { Excuse::AnyNan } else { Excuse::NearFloat });
        is_same
    }

    fn excuse_unless(&mut self, is_needless: bool, excuse: Excuse) {
        if !is_needless {
            self.excuses.add(excuse);
        }
    }

    fn drain(&mut self) -> Result<(), Enough> {
        while let Some((place, expected, actual)) = self.pending.pop_front() {
            let values = [&expected, &actual];
            let objects = [0, 1].map(|side| object_after(self.outcomes[side], values[side].object()?, self.before));
            let texts = [0, 1].map(|side| text(values[side], objects[side].as_deref()));
            match (&expected, &actual, objects) {
                _ if texts[0].is_some() && texts[0] == texts[1] => {
                    let are_new = values.iter().all(|value| matches!(value, Value::Object(ObjectId::New(_))));
                    self.excuse_unless(are_new, Excuse::StringByValue);
                }
                _ if are_messages_of_one_cast(&texts) => self.excuses.add(Excuse::CastMessage),
                (Value::Object(a), Value::Object(b), [Some(x), Some(y)])
                    if x.class == y.class && texts == [None, None] =>
                {
                    let is_box = JavaType::of_box(&x.class).is_some();
                    self.excuse_unless(
                        !is_box || [a, b].iter().all(|id| matches!(id, ObjectId::New(_))),
                        Excuse::BoxByValue,
                    );
                    if is_box || self.pair_up(place, a, b)? {
                        self.compare_content(place, &x, &y)?;
                    }
                }
                _ => self.differ(place, values, "")?,
            }
        }
        Ok(())
    }

    /// Notes that two objects stand for each other, and says whether that is news.
    fn pair_up(&mut self, place: usize, expected: &ObjectId, actual: &ObjectId) -> Result<bool, Enough> {
        let may_be_new = !matches!(actual, ObjectId::Local(_)) || self.rules.any_object_may_be_new;
        match (self.partners[0].get(expected), self.partners[1].get(actual)) {
            (Some(partner), _) if partner == actual => Ok(false),
            (None, None) if matches!(expected, ObjectId::New(_)) && may_be_new => {
                self.excuse_unless(matches!(actual, ObjectId::New(_)), Excuse::OldObjectForNew);
                self.partners[0].insert(expected.clone(), actual.clone());
                self.partners[1].insert(actual.clone(), expected.clone());
                Ok(true)
            }
            _ => {
                let values = [expected, actual].map(|id| Value::Object(id.clone()));
                self.differ(place, values.each_ref(), ", another object").map(|()| false)
            }
        }
    }

    fn compare_content(&mut self, place: usize, expected: &Object, actual: &Object) -> Result<(), Enough> {
        if expected.internal || actual.internal {
            self.excuse_unless(expected == actual, Excuse::RuntimeObject);
            return Ok(());
        }
        if expected.elements.len() != actual.elements.len() {
            let [expected, actual] = [expected, actual].map(|array| array.elements.len().to_string());
            let path = self.path(place) + ".length";
            return self.note(Divergence { path, expected, actual, distance: None });
        }
        for (index, (a, b)) in expected.elements.iter().zip(&actual.elements).enumerate() {
            self.enqueue(|| Step::Element(place, index), a, b);
        }
        let only_actual = actual.fields.iter().filter(|(name, _)| expected.fields.get(name).is_none());
        let mut fields: Vec<_> = expected.fields.iter().chain(only_actual).collect();
        fields.sort_unstable_by_key(|(name, _)| (*name != "detailMessage", *name));
        for (name, present) in fields {
            let zero = zero_like(present);
            let [a, b] = [expected, actual].map(|object| object.fields.get(name).unwrap_or(&zero));
            if is_kept_by_vm(&actual.class, name, self.before) {
                self.excuse_unless(a == b, Excuse::VmField);
            } else if is_cached_hash(&actual.class, name, self.before) {
                self.excuse_unless(a == b, Excuse::EnumHash);
            } else {
                self.enqueue(|| Step::Field(place, name.into()), a, b);
            }
        }
        Ok(())
    }

    fn differ(&mut self, place: usize, values: [&Value; 2], remark: &str) -> Result<(), Enough> {
        let [expected, actual] = [0, 1].map(|side| describe::value(values[side], self.outcomes[side], self.before));
        let actual = if expected == actual { actual + remark } else { actual };
        let (path, distance) = (self.path(place), distance(values));
        self.note(Divergence { path, expected, actual, distance })
    }

    fn note(&mut self, divergence: Divergence) -> Result<(), Enough> {
        self.found.push(divergence);
        if self.found.len() < self.most { Ok(()) } else { Err(Enough) }
    }

    fn path(&mut self, mut place: usize) -> String {
        let mut parts = Vec::new();
        let root = loop {
            let (parent, part) = match &self.steps[place] {
                Step::Root(name) => break name.clone(),
                Step::Captured(id) => {
                    self.steps[place] = Step::Root(describe::path_to(id, self.args, self.before));
                    continue;
                }
                Step::Field(parent, name) => (*parent, format!(".{name}")),
                Step::Element(parent, index) => (*parent, format!("[{index}]")),
            };
            parts.push(part);
            place = parent;
        };
        describe::join_path(root, parts)
    }
}

fn distance(values: [&Value; 2]) -> Option<f64> {
    match values {
        [Value::Float(a), Value::Float(b)] => Some((f32::from_bits(*a) - f32::from_bits(*b)).abs().into()),
        [Value::Double(a), Value::Double(b)] => Some((f64::from_bits(*a) - f64::from_bits(*b)).abs()),
        [a, b] => Some(a.integer()?.abs_diff(b.integer()?) as f64),
    }
}

fn text(value: &Value, object: Option<&Object>) -> Option<Text> {
    match object.and_then(|object| object.text.as_ref()).unwrap_or(value) {
        Value::String(text) => Some(text.clone()),
        _ => None,
    }
}

/// Graal compiles `Class.cast` as a `checkcast`, which words the same failure differently.
fn are_messages_of_one_cast(texts: &[Option<Text>; 2]) -> bool {
    let [Some(reflective), Some(bytecode)] = texts else { return false };
    let reflective = reflective.lossy();
    let classes = reflective.strip_prefix("Cannot cast ").and_then(|classes| classes.split_once(" to "));
    classes
        .is_some_and(|(from, to)| bytecode.lossy().starts_with(&format!("class {from} cannot be cast to class {to} (")))
}

fn zero_like(value: &Value) -> Value {
    match value {
        Value::Boolean(_) => Value::Boolean(false),
        Value::Int(_) => Value::Int(0),
        Value::Long(_) => Value::Long(0),
        Value::Float(_) => Value::Float(0),
        Value::Double(_) => Value::Double(0),
        Value::Null | Value::String(_) | Value::Object(_) => Value::Null,
    }
}
