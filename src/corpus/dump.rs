//! A dump as its file has it, and as the library released it. docs/corpus-format.md describes the JSON.

use super::expand::{self, WrittenGraph};
use super::hash::content_key;
use crate::ir::{Graph, Name, ObjectId, Record, Value};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::Not;

/// The format version that this release writes. It also reads all earlier ones.
pub const FORMAT: u32 = 3;

/// The name of every case's first stage.
pub const BYTECODE: &str = "bytecode";

/// Objects by id.
pub type Objects = BTreeMap<ObjectId, Object>;

/// Static fields by their full names.
pub type Statics = BTreeMap<String, Value>;

/// One file of a corpus: cases, and all that they need.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Dump {
    /// The format version.
    pub format: u32,
    /// What made the dump.
    #[serde(default, deserialize_with = "super::producer::deserialize")]
    #[schemars(with = "BTreeMap<String, String>")]
    pub producer: BTreeMap<String, String>,
    /// How many calls of each method were seen and kept.
    #[serde(default)]
    pub calls: BTreeMap<String, Calls>,
    /// The recorded calls.
    pub cases: Vec<Case>,
    /// The `bytecode` graph of each method.
    #[serde(default)]
    pub methods: BTreeMap<String, Body>,
    /// The later stages, by the keys that cases name.
    #[serde(default)]
    pub compilations: BTreeMap<String, Compilation>,
    /// The graphs, by the keys that methods and stages name.
    #[serde(default, deserialize_with = "expand::deserialize")]
    #[schemars(with = "BTreeMap<String, WrittenGraph>")]
    pub graphs: BTreeMap<String, Graph>,
    /// The classes, by name.
    #[serde(default)]
    pub classes: BTreeMap<String, Class>,
    /// The static fields that the cases share.
    #[serde(default)]
    pub statics: Statics,
    /// The objects that the cases share.
    #[serde(default)]
    #[schemars(with = "BTreeMap<String, Object>")]
    pub heap: Objects,
    /// The VM's answers to questions about classes.
    #[serde(default)]
    pub queries: Vec<Query>,
}

/// How a method's calls were sampled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Calls {
    /// The calls that were made.
    pub seen: u64,
    /// The calls that became cases.
    pub kept: u64,
}

/// One call: a method, its arguments, the state before it, and what the JVM did.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Case {
    /// Stable between runs and machines.
    pub id: String,
    /// The class that made the call.
    pub test: String,
    /// The method that was called.
    pub method: String,
    /// The arguments, receiver first.
    #[serde(default)]
    pub args: Vec<Value>,
    /// Objects before the call, where the shared heap lacks them or differs.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[schemars(with = "BTreeMap<String, Object>")]
    pub heap: Objects,
    /// Static fields before the call, where the shared ones lack them or differ.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub statics: Statics,
    /// What the JVM did. Only a skipped case lacks it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expected: Option<Outcome>,
    /// What Graal's compiled code did. If it crashed the JVM or hung, it "threw" a string that says so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub compiled: Option<Outcome>,
    /// The compilations that give the stages after `bytecode`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub compilations: Vec<String>,
    /// The dump's shared state does not hold for this case.
    #[serde(default, skip_serializing_if = "<&bool>::not")]
    pub partial: bool,
    /// Why the call cannot be replayed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub skipped: Option<String>,
}

/// How a call ended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Ending {
    /// With this value; null for a `void` method.
    Returned(Value),
    /// With this exception.
    Threw(Value),
}

impl Ending {
    /// The value or the exception.
    pub fn value(&self) -> &Value {
        let (Ending::Returned(value) | Ending::Threw(value)) = self;
        value
    }

    /// The same sort of ending with another value.
    pub fn with(&self, value: Value) -> Ending {
        match self {
            Ending::Returned(_) => Ending::Returned(value),
            Ending::Threw(_) => Ending::Threw(value),
        }
    }
}

/// How a call ended, and what it changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "WrittenOutcome")]
#[schemars(!try_from)]
pub struct Outcome {
    /// The value or exception.
    #[serde(flatten)]
    pub ending: Ending,
    /// The objects that the call changed or made.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[schemars(with = "BTreeMap<String, Object>")]
    pub heap: Objects,
    /// The static fields that the call changed.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub statics: Statics,
}

impl From<Ending> for Outcome {
    fn from(ending: Ending) -> Self {
        Outcome { ending, heap: Objects::new(), statics: Statics::new() }
    }
}

/// Reading through this gives precise errors, which a flattened enum cannot.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenOutcome {
    #[serde(default, deserialize_with = "present")]
    returned: Option<Value>,
    #[serde(default, deserialize_with = "present")]
    threw: Option<Value>,
    #[serde(default)]
    heap: Objects,
    #[serde(default)]
    statics: Statics,
}

pub(super) fn present<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Option<Value>, D::Error> {
    Value::deserialize(deserializer).map(Some)
}

impl TryFrom<WrittenOutcome> for Outcome {
    type Error = &'static str;

    fn try_from(written: WrittenOutcome) -> Result<Self, Self::Error> {
        let ending = match (written.returned, written.threw) {
            (Some(value), None) => Ending::Returned(value),
            (None, Some(exception)) => Ending::Threw(exception),
            _ => return Err("an outcome needs either `returned` or `threw`"),
        };
        Ok(Outcome { ending, heap: written.heap, statics: written.statics })
    }
}

/// The state of an instance, an array or a string.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Object {
    /// The object's class.
    #[schemars(with = "String")]
    pub class: Name,
    /// An instance's fields; those not listed are zero.
    #[serde(default, skip_serializing_if = "Record::is_empty")]
    pub fields: Record<Value>,
    /// An array's elements.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub elements: Vec<Value>,
    /// A string's text, as an inline string.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub text: Option<Value>,
    /// The object belongs to the runtime, and its state after the call is not compared.
    #[serde(default, skip_serializing_if = "<&bool>::not")]
    pub internal: bool,
}

impl Object {
    /// The values of its fields or elements.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.fields.iter().map(|(_, value)| value).chain(&self.elements)
    }
}

/// A graph's key, or why there is no graph.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(from = "WrittenBody", into = "WrittenBody")]
pub enum Body {
    /// A key of the dump's graphs.
    Graph(String),
    /// Why the graph could not be dumped.
    Missing(String),
}

/// A graph's key, or why there is no graph.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum WrittenBody {
    /// A key of the dump's graphs.
    Graph(String),
    /// Why the graph could not be dumped.
    Missing(String),
    /// What the compiler threw instead of making the graph.
    Crashed(String),
}

/// The public [`Body`] cannot gain a variant, so in memory this tag sets a crash apart from other missing graphs.
const CRASH_TAG: &str = "the compiler crashed: ";

impl Body {
    /// The body of a stage whose phase threw.
    pub(crate) fn crashed(thrown: &str) -> Body {
        Body::Missing([CRASH_TAG, thrown].concat())
    }

    /// What the stage's phase threw, if it did.
    pub(super) fn crash(&self) -> Option<&str> {
        let Body::Missing(reason) = self else { return None };
        reason.strip_prefix(CRASH_TAG)
    }
}

impl From<WrittenBody> for Body {
    fn from(written: WrittenBody) -> Body {
        match written {
            WrittenBody::Graph(key) => Body::Graph(key),
            WrittenBody::Missing(reason) => Body::Missing(reason),
            WrittenBody::Crashed(thrown) => Body::crashed(&thrown),
        }
    }
}

impl From<Body> for WrittenBody {
    fn from(body: Body) -> WrittenBody {
        match (body.crash().map(String::from), body) {
            (Some(thrown), _) => WrittenBody::Crashed(thrown),
            (None, Body::Graph(key)) => WrittenBody::Graph(key),
            (None, Body::Missing(reason)) => WrittenBody::Missing(reason),
        }
    }
}

/// The stages of one compilation of a method.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Compilation {
    /// The arguments were compiled in as constants, so the stages hold for those arguments alone.
    #[serde(default, skip_serializing_if = "<&bool>::not")]
    pub bound: bool,
    /// The stages, in the order that Graal made them.
    pub stages: Vec<Stage>,
}

/// One graph of a compilation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Stage {
    /// `parsed`, or the path of the phase that made the graph.
    pub name: String,
    /// The graph.
    #[serde(flatten)]
    pub body: Body,
}

/// A class or interface.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Class {
    /// The superclass.
    #[serde(rename = "super", skip_serializing_if = "Option::is_none")]
    pub superclass: Option<String>,
    /// The interfaces that it names itself.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub interfaces: Vec<String>,
    /// It is an interface.
    #[serde(skip_serializing_if = "<&bool>::not")]
    pub interface: bool,
    /// It has no instances of its own.
    #[serde(rename = "abstract", skip_serializing_if = "<&bool>::not")]
    pub is_abstract: bool,
    /// It belongs to the JDK or to Graal, and its static fields are not compared.
    #[serde(skip_serializing_if = "<&bool>::not")]
    pub platform: bool,
    /// The bytes of an instance.
    pub size: u32,
    /// Its module and loader, in the words of a `ClassCastException`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub origin: String,
    /// The instance fields that it declares itself.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fields: Vec<Field>,
    /// For each method called virtually on an instance, the method that runs.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub dispatch: BTreeMap<String, String>,
}

/// An instance field.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Field {
    /// Its own name.
    pub name: String,
    /// A primitive type, or `ref`.
    #[serde(rename = "type")]
    pub ty: String,
    /// Where the VM keeps it.
    pub offset: u32,
}

/// A question about a class, and the VM's answer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Query {
    /// The method that asks.
    pub method: String,
    /// Its arguments, receiver first.
    pub args: Vec<Value>,
    /// The answer.
    #[serde(flatten)]
    pub answer: Ending,
}

impl Dump {
    /// An empty dump of the current format.
    pub fn new() -> Dump {
        Dump { format: FORMAT, ..Dump::default() }
    }

    /// Stores a graph unless an equal one is there, and returns the reference to it.
    pub fn insert_graph(&mut self, graph: Graph) -> Body {
        let key = content_key(&graph);
        self.graphs.entry(key.clone()).or_insert(graph);
        Body::Graph(key)
    }

    /// An object as it was before a case's call.
    pub fn object_before<'a>(&'a self, case: &'a Case, id: &ObjectId) -> Option<&'a Object> {
        case.heap.get(id).or_else(|| self.heap.get(id).filter(|_| !case.partial))
    }

    /// A static field as it was before a case's call.
    pub fn static_before<'a>(&'a self, case: &'a Case, field: &str) -> Option<&'a Value> {
        case.statics.get(field).or_else(|| self.statics.get(field).filter(|_| !case.partial))
    }
}
