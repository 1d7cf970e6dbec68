//! The running JVM as the interpreter's source. Whatever is asked for is written down.

use super::protocol::{Agent, Initialized, Question, Static};
use crate::corpus::{Class, Dump, Ending, Object, Query, Statics, bytecodes_key, frame_graph_key};
use crate::ir::{FieldName, Graph, LoopEntry, MethodName, ObjectId, ObjectLayout, Value};
use crate::semantics::stop::{Gap, Piece};
use crate::semantics::{Source, Stop, without_graph};
use crate::verdict::objects::is_kept_by_vm;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// The most fields and elements that are captured at once.
pub(super) const MAX_CELLS: usize = 1 << 22;

/// Only the collector acts on it, and its real value would make every capture differ.
const COLLECTOR_CLOCK: &str = "java.lang.ref.SoftReference.clock:long";

/// What holds for every call of a dump. Objects still have the agent's numbers.
#[derive(Default)]
pub(super) struct Facts {
    /// The methods, graphs, classes and queries.
    pub dump: Dump,
    /// The objects that graphs and queries name.
    pub constants: FxHashSet<ObjectId>,
    initialized: FxHashSet<String>,
    /// The state that each object was last seen in, which calls share while it stays the same.
    latest: FxHashMap<ObjectId, Rc<Object>>,
}

/// The state before one call, as far as it was asked for.
#[derive(Clone, Default)]
pub(super) struct State {
    pub objects: BTreeMap<ObjectId, Rc<Object>>,
    pub statics: BTreeMap<String, Static>,
    /// The steps of the latest run on it.
    pub steps: u64,
    /// A run counted on other threads or on the collector, which a fork of the JVM lacks.
    pub needs_company: bool,
    pub has_started_threads: bool,
    /// A run has set a property or default, which the JVM has not set yet. So nothing may be initialized early.
    pub has_configured: bool,
}

impl State {
    /// Whether it has anything that another thread could write to.
    pub fn can_change(&self) -> bool {
        self.objects.values().any(|object| object.text.is_none()) || self.statics.values().any(|found| !found.is_final)
    }
}

/// Why a run must start again.
pub(super) enum Interruption {
    /// These classes would run their initializers.
    Uninitialized(Vec<String>),
    /// An initializer ran, and may have changed what was fetched.
    Stale,
}

pub(super) struct Live<'a, 'io> {
    pub agent: &'a mut Agent<'io>,
    pub facts: &'a mut Facts,
    pub state: &'a mut State,
    /// The JVM's state is no longer known to be that from before the call.
    pub sealed: bool,
    /// Present if an initializer is being tried.
    pub initializing: Option<Initializing>,
    pub interruption: Option<Interruption>,
    /// Present if the call is made up.
    pub made_up: Option<MadeUp>,
}

/// An initializer that the interpreter tries before the JVM may run it.
#[derive(Default)]
pub(super) struct Initializing {
    pub class: String,
    /// The classes whose initializers the JVM would run around this one or within it, and which are tried apart. None of them
    /// may touch another's static fields, so their order does not matter.
    pub entangled: BTreeSet<String>,
    /// Those of them that it has needed.
    pub needed: BTreeSet<String>,
}

/// How a made-up call differs from one that the program makes.
#[derive(Clone, Default)]
pub(super) struct MadeUp {
    /// The static fields that start from another value than the JVM has.
    pub set: Statics,
    /// The application's initializers may run for it, although the program never asked for them.
    pub initializes: bool,
}

fn refused(what: Piece, name: impl std::fmt::Display, reason: &str) -> Stop {
    Stop::not_captured(what, format_args!("{name}: {reason}"))
}

impl Facts {
    /// Adds the graph that stands for the method's bytecodes from a loop on.
    pub fn note_loop_entry(&mut self, method: &str, entry: &LoopEntry) {
        let key = frame_graph_key(method, entry.bci);
        self.dump.graphs.insert(key.clone(), entry.back_to_bytecodes(method));
        self.dump.methods.insert(key.clone(), crate::corpus::Body::Graph(key));
    }

    pub fn note_constants(&mut self, graph: &Graph) {
        self.constants.extend(graph.nodes.iter().filter_map(|node| node.value("value")?.object().cloned()));
    }
}

impl<'a, 'io> Live<'a, 'io> {
    pub fn new(agent: &'a mut Agent<'io>, facts: &'a mut Facts, state: &'a mut State) -> Self {
        Live { agent, facts, state, sealed: false, initializing: None, interruption: None, made_up: None }
    }

    /// Whether the class's initializer is being tried, or is entangled with one that is.
    pub fn is_under_way(&self, class: &str) -> bool {
        self.initializing.as_ref().is_some_and(|own| own.class == class || own.entangled.contains(class))
    }

    fn is_initializing(&self, class: &str) -> bool {
        self.initializing.as_ref().is_some_and(|own| own.class == class)
    }

    /// Forgets the state that was fetched.
    pub fn start_over(&mut self) {
        *self.state = State::default();
        let set = self.made_up.iter().flat_map(|made_up| made_up.set.clone());
        self.state.statics.extend(set.map(|(field, value)| (field, Static { value, is_final: false })));
    }

    /// The present state of some objects; `None` for an array that is too long.
    pub fn look_at(
        &mut self,
        ids: &[ObjectId],
        max_length: usize,
        internals: bool,
    ) -> Result<Vec<Option<Object>>, String> {
        if ids.is_empty() {
            return Ok(Vec::new());
        }
        let objects: Vec<_> = ids.iter().cloned().map(Value::Object).collect();
        let mut objects: Vec<Option<Object>> =
            self.agent.ask(&Question::Objects { objects: &objects, max_length, internals })?;
        for object in objects.iter_mut().flatten() {
            object.fields.0.retain(|(name, _)| !is_kept_by_vm(&object.class, name, self));
        }
        Ok(objects)
    }

    /// Captures the bytecodes of an application's method, so that a stage can also resume on other arguments.
    pub fn fetch_bytecodes(&mut self, method: &str) {
        if MethodName::parse(method).is_some_and(|method| self.class(method.class).is_ok_and(|class| !class.platform)) {
            self.bytecodes(method);
        }
    }

    fn keep(&mut self, id: ObjectId, object: Object) {
        let latest = self.facts.latest.entry(id.clone()).or_default();
        if **latest != object {
            *latest = Rc::new(object);
        }
        self.state.objects.insert(id, latest.clone());
    }

    /// Captures what the values reach, short of the runtime's own objects, whether or not execution touches it.
    pub fn fetch_reachable(&mut self, roots: &[Value], mut cells: usize) -> Result<(), String> {
        let mut seen = FxHashSet::default();
        let mut level: Vec<_> = roots.iter().filter_map(heap_object).collect();
        while !level.is_empty() && cells > 0 {
            level.retain(|id| seen.insert(id.clone()));
            level.truncate(cells);
            let missing: Vec<_> = level.iter().filter(|id| !self.state.objects.contains_key(id)).cloned().collect();
            for (id, object) in missing.iter().zip(self.look_at(&missing, cells, false)?) {
                if let Some(object) = object.filter(|object| !object.internal) {
                    cells = cells.saturating_sub(1 + object.values().count());
                    self.keep(id.clone(), object);
                }
            }
            let objects = level.iter().filter_map(|id| self.state.objects.get(id)).filter(|object| !object.internal);
            level = objects.flat_map(|object| object.values()).filter_map(heap_object).collect();
        }
        Ok(())
    }
}

/// The object that a value names, unless it is a class object.
pub(super) fn heap_object(value: &Value) -> Option<ObjectId> {
    value.object().filter(|id| !matches!(id, ObjectId::Class(_))).cloned()
}

impl Source for Live<'_, '_> {
    fn layout(&self) -> ObjectLayout {
        self.agent.layout
    }

    fn graph(&mut self, method: &str) -> Result<&Graph, Stop> {
        if !self.facts.dump.methods.contains_key(method) {
            let body = match self.agent.ask(&Question::Graph { method }) {
                Ok(graph) => {
                    self.facts.note_constants(&graph);
                    self.facts.dump.graphs.insert(method.into(), graph);
                    crate::corpus::Body::Graph(method.into())
                }
                Err(reason) => crate::corpus::Body::Missing(reason),
            };
            self.facts.dump.methods.insert(method.into(), body);
        }
        self.facts.dump.graph_of_method(method).map_err(|lack| without_graph(method, &lack))
    }

    fn bytecodes(&mut self, method: &str) -> Option<&Graph> {
        self.graph(&bytecodes_key(method)).ok()
    }

    fn class(&mut self, class: &str) -> Result<&Class, Stop> {
        let classes = &mut self.facts.dump.classes;
        if !classes.contains_key(class) {
            classes.insert(
                class.into(),
                self.agent.ask(&Question::Class { class }).map_err(|e| refused(Piece::Class, class, &e))?,
            );
        }
        Ok(&classes[class])
    }

    fn dispatch(&mut self, class: &str, method: &str) -> Result<&str, Stop> {
        let Class { dispatch, platform, .. } = self.class(class)?;
        if let (false, is_own) = (dispatch.contains_key(method), !platform) {
            let target = self.agent.ask(&Question::Dispatch { class, method });
            let target: String = target.map_err(|reason| refused(Piece::CallTarget, method, &reason))?;
            if is_own {
                // The rule `assumption` needs to know what a later subclass could do.
                self.query(
                    "vm.canBeOverridden",
                    &[Value::Object(ObjectId::Class(class.into())), Value::string(&target)],
                )
                .ok();
            }
            self.facts.dump.classes.entry(class.into()).or_default().dispatch.insert(method.into(), target);
        }
        Ok(&self.facts.dump.classes[class].dispatch[method])
    }

    fn static_field(&mut self, field: &str) -> Result<Value, Stop> {
        if !self.state.statics.contains_key(field) {
            let holder = FieldName::parse(field)
                .filter(|_| !self.sealed)
                .ok_or_else(|| Stop::not_captured(Piece::StaticField, field))?;
            self.initialize(holder.class)?;
            if self.is_under_way(holder.class) && !self.is_initializing(holder.class) {
                return Err(refused(Piece::StaticField, field, "its initializer and this one need each other"));
            }
            self.class(holder.class)?;
            let mut found: Static = self
                .agent
                .ask(&Question::Static { field })
                .map_err(|reason| refused(Piece::StaticField, field, &reason))?;
            if field == COLLECTOR_CLOCK {
                found.value = Value::Long(0);
            }
            self.state.statics.insert(field.into(), found);
        }
        Ok(self.state.statics[field].value.clone())
    }

    fn object(&mut self, id: &ObjectId) -> Result<&Object, Stop> {
        if !self.state.objects.contains_key(id) && !self.sealed {
            let found = self
                .look_at(std::slice::from_ref(id), MAX_CELLS, true)
                .map_err(|reason| refused(Piece::Object, id, &reason))?;
            found.into_iter().flatten().for_each(|object| self.keep(id.clone(), object));
        }
        self.state.objects.get(id).map(Rc::as_ref).ok_or_else(|| Stop::not_captured(Piece::Object, id))
    }

    fn query(&mut self, method: &str, args: &[Value]) -> Result<Ending, Stop> {
        if let Some(known) = self.facts.dump.queries.iter().find(|query| query.args == args && query.method == method) {
            return Ok(known.answer.clone());
        }
        // These run the class's initializer.
        if let (true, [Value::Object(ObjectId::Class(class))]) =
            (method.to_ascii_lowercase().contains("enumconstant"), args)
        {
            self.initialize(class)?;
        }
        let answer: Ending =
            self.agent.ask(&Question::Query { method, args }).map_err(|e| refused(Piece::ClassQuery, method, &e))?;
        self.facts.constants.extend(args.iter().chain([answer.value()]).filter_map(heap_object));
        self.facts.dump.queries.push(Query { method: method.into(), args: args.into(), answer: answer.clone() });
        Ok(answer)
    }

    fn initialize(&mut self, class: &str) -> Result<(), Stop> {
        if self.facts.initialized.contains(class) || self.is_initializing(class) {
            return Ok(());
        }
        let platform_too = self.state.has_configured;
        let answer = self.agent.ask(&Question::Initialize { class, force: false, platform_too });
        let Initialized { pending } = answer.map_err(|reason| refused(Piece::Class, class, &reason))?;
        if pending.iter().all(|class| self.is_under_way(class)) {
            self.initializing.iter_mut().for_each(|own| own.needed.extend(pending.iter().cloned()));
            self.facts.initialized.insert(class.into());
            return Ok(());
        }
        self.interruption = Some(Interruption::Uninitialized(pending));
        Err(Gap::ClassInitializer(class.into()).into())
    }

    fn is_rehearsal(&self) -> bool {
        self.initializing.is_some()
    }

    fn note_configuration(&mut self) {
        self.state.has_configured = true;
    }

    fn ensure_initialized(&mut self, class: &str) -> Result<(), Stop> {
        let was_known = self.facts.initialized.contains(class) || self.is_initializing(class);
        self.initialize(class)?;
        if was_known {
            return Ok(());
        }
        self.interruption = Some(Interruption::Stale);
        Err(Gap::ClassInitializer(class.into()).into())
    }
}
