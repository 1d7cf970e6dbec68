//! What a run of traced code shows beside its outcome, and what other code does to it meanwhile.
//!
//! An event counts only if another thread could take part in it: its object is from before the call, or such an object or
//! a static field reaches it by now. Taking a lock again that is already held is no event, and neither is releasing one
//! only to take it at once. The Java memory model lets a compiler drop all of these.

use super::Vm;
use super::abrupt::Abrupt;
use super::loading::NULL_POINTER;
use super::snapshot::Exit;
use crate::corpus::Outcome;
use crate::corpus::script::{Holder, Script, Variable};
use crate::ir::{Graph, JavaType, MethodName, Name, Node, NodeId, Value};
use crate::semantics::Stop;
use crate::semantics::code::Ordered;
use crate::semantics::layout::{FIRST_PAGE, Handle, address};
use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

/// Later ones are left out.
const MAX_EVENTS: usize = 256;
const MAX_CHECKPOINTS: usize = 256;
/// So many events show the heap.
const MAX_SNAPSHOTS: usize = 32;

#[derive(Default)]
pub(crate) struct Trace {
    pub script: Arc<Script>,
    /// The position of the checkpoint at which to deoptimize.
    pub deoptimizes_at: Option<usize>,
    /// The classes that are known to have a finalizer.
    pub finalized: Vec<Name>,
    pub events: Vec<Event>,
    /// The node of each checkpoint that was passed.
    pub checkpoints: Vec<NodeId>,
    /// The arguments of the scripted calls so far, with null for a primitive one.
    passed: Vec<Handle>,
    /// The script's effects that have been used.
    spent: BTreeSet<usize>,
}

pub(crate) struct Event {
    pub what: Happening,
    /// The heap as others see it; for a call, once with each argument as the ending.
    pub seen: Vec<Outcome>,
    /// A right graph may lack it.
    pub is_optional: bool,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Happening {
    Ordered(Ordered, Subject),
    /// Of a scripted method.
    Call(Name),
    /// The run ends at a call of this method, which it cannot follow.
    Unfollowed(Name, CallIdentity),
}

/// What shows that two runs have ended at the same call. A name does not: one of them may have gone through an inlined call of
/// that name first.
#[derive(Clone, PartialEq)]
pub(crate) enum CallIdentity {
    /// The application's method that it would run. The dump has the graph of each that is inlined, so no run has passed one.
    Target(Name),
    /// The graph's call node that is under way. This is for a method of the JDK, whose earlier calls may be intrinsics.
    Node(NodeId),
}

#[derive(Clone, PartialEq)]
pub(crate) enum Subject {
    Old(Value),
    /// Of this class.
    New(Name),
    /// A static field, native memory, or a fence.
    Unnamed,
}

impl Trace {
    /// Every stage of a method learns of finalizers from its `bytecode`, since lowered code does not name them.
    pub fn new(script: Arc<Script>, deoptimizes_at: Option<usize>, bytecode: Option<&Graph>) -> Trace {
        let nodes = bytecode.into_iter().flat_map(|graph| &graph.nodes);
        let finalized = nodes.filter_map(Node::finalized_class).map(Name::from).collect();
        Trace { script, deoptimizes_at, finalized, ..Trace::default() }
    }

    pub fn is_cut_short(&self) -> bool {
        self.events.len() >= MAX_EVENTS
    }

    /// Whether the next event will show the heap.
    pub(in crate::interp) fn shows_next_event(&self) -> bool {
        self.events.len() < MAX_SNAPSHOTS
    }

    /// Whether the run has ended at a call, and not at its own end.
    pub fn is_unfinished(&self) -> bool {
        self.events.last().is_some_and(|event| matches!(event.what, Happening::Unfollowed(..)))
    }

    pub(super) fn roots(&self) -> &[Handle] {
        &self.passed
    }

    /// The bytecodes repeat all that has happened since the frame state, which may be the last reads and fences.
    pub(in crate::interp) fn note_deoptimization(&mut self) {
        let is_repeatable =
            |event: &&mut Event| matches!(event.what, Happening::Ordered(Ordered::Read(_) | Ordered::Fence(_), _));
        self.events.iter_mut().rev().take_while(is_repeatable).for_each(|event| event.is_optional = true);
    }

    /// Notes a checkpoint, and says whether to deoptimize there.
    pub(in crate::interp) fn pass_checkpoint(&mut self, node: NodeId) -> bool {
        let is_chosen = self.deoptimizes_at == Some(self.checkpoints.len());
        self.checkpoints.extend((self.checkpoints.len() < MAX_CHECKPOINTS).then_some(node));
        is_chosen
    }
}

impl Vm<'_> {
    /// `place` has the operands of `Builtin::Order`.
    pub(in crate::interp) fn note_event(&mut self, event: Ordered, place: &[u64]) -> Result<(), Stop> {
        let is_open = self.trace.as_ref().is_some_and(|trace| !trace.is_cut_short());
        if !is_open || self.threads.running.number != 0 {
            return Ok(());
        }
        if let (Ordered::RegisterFinalizer, [object, ..]) = (event, place) {
            return self.note_finalizer(*object as Handle);
        }
        let mut is_optional = matches!(event, Ordered::UnusedRead(_));
        let subject = match place.first().map(|object| address(*object, place.get(1).copied().unwrap_or(0))) {
            Some(..FIRST_PAGE) => return Ok(()),
            Some(address) => match self.split(address) {
                Ok((object, _)) if let Some(class) = self.mirrored(object) => {
                    // The JDK may declare its static fields stable, and Graal then folds a read in any order.
                    let is_of_jdk = self.source.class(&self.classes[class].name).is_ok_and(|class| class.platform);
                    is_optional |= is_of_jdk && matches!(event, Ordered::Read(_));
                    Some(Subject::Unnamed)
                }
                Ok((object, _)) => self.subject(object)?,
                Err(_) => Some(Subject::Unnamed),
            },
            None => Some(Subject::Unnamed),
        };
        let (Some(subject), Some(trace)) = (subject, &mut self.trace) else { return Ok(()) };
        let released = Happening::Ordered(Ordered::Unlock, subject.clone());
        if event == Ordered::Lock && trace.events.pop_if(|last| last.what == released).is_some() {
            return Ok(());
        }
        let is_old = !matches!(subject, Subject::New(_));
        self.record(Happening::Ordered(event.as_seen(), subject), &[(0, JavaType::Void)], is_optional)?;
        if event.acquires() && is_old {
            self.take_effect(None)?;
        }
        Ok(())
    }

    /// The finalizer's thread gets the object, however private it is.
    fn note_finalizer(&mut self, object: Handle) -> Result<(), Stop> {
        let class = self.class_of(object)?;
        let class = self.classes[class].name.clone();
        if self.trace.as_ref().is_some_and(|trace| trace.finalized.contains(&class)) {
            self.record(Happening::Ordered(Ordered::RegisterFinalizer, Subject::New(class)), &[], false)?;
        }
        Ok(())
    }

    /// Absent if no other thread can reach the object.
    fn subject(&mut self, object: Handle) -> Result<Option<Subject>, Stop> {
        if let Some(name) = self.captured.names.get(&object) {
            return Ok(Some(Subject::Old(name.clone())));
        }
        let class = self.class_of(object)?;
        Ok(self.is_published(object)?.then(|| Subject::New(self.classes[class].name.clone())))
    }

    fn record(&mut self, what: Happening, values: &[(u64, JavaType)], is_optional: bool) -> Result<(), Stop> {
        let is_shown = self.trace.as_ref().is_some_and(Trace::shows_next_event);
        let seen = values.iter().filter(|_| is_shown).map(|(bits, ty)| self.snapshot(Exit::Returned(*bits), *ty));
        let event = Event { what, seen: seen.collect::<Result<_, _>>()?, is_optional };
        if let Some(trace) = self.trace.as_mut().filter(|trace| !trace.is_cut_short()) {
            trace.events.push(event);
        }
        Ok(())
    }

    pub(in crate::interp) fn is_scripted(&self, method: &str) -> bool {
        self.trace.as_ref().is_some_and(|trace| trace.script.callees.contains(method))
    }

    /// Notes the call at which the run ends, and gives the string that it "throws" for that.
    pub(in crate::interp) fn end_at_call(
        &mut self,
        method: Name,
        identity: CallIdentity,
        args: &[u64],
    ) -> Result<Handle, Stop> {
        let (values, _) = typed(&method, args);
        self.record(
            Happening::Unfollowed(method.clone(), identity),
            &[&values[..], &[(0, JavaType::Void)]].concat(),
            false,
        )?;
        self.tables.locks.clear();
        Ok(self.handle_of(&Value::string(&format!("goes on in {method}"))))
    }

    /// Does what the script says in place of a call. Without an effect left, the call only returns zero.
    pub(in crate::interp) fn scripted_call(&mut self, method: Name, args: &[u64]) -> Result<u64, Abrupt> {
        let (values, result) = typed(&method, args);
        self.record(Happening::Call(method.clone()), &[&values[..], &[(0, JavaType::Void)]].concat(), false)?;
        if let Some(trace) = self.trace.as_mut().filter(|trace| !trace.is_cut_short()) {
            trace.passed.extend(values.iter().map(|(bits, ty)| if *ty == JavaType::Ref { *bits } else { 0 }));
        }
        match self.take_effect(Some(method))? {
            Some(Some(value)) if result != JavaType::Void => Ok(self.slot_of(&value, result)?),
            Some(None) => Err(self.raise(NULL_POINTER, Some("thrown by the callee"))),
            _ => Ok(0),
        }
    }

    /// Makes the writes of the next such effect, and gives its result.
    fn take_effect(&mut self, callee: Option<Name>) -> Result<Option<Option<Value>>, Stop> {
        let Some(trace) = &mut self.trace else { return Ok(None) };
        let (script, passed) = (trace.script.clone(), trace.passed.clone());
        let mut own = script.effects.iter().enumerate().filter(|(_, effect)| effect.callee == callee);
        let Some((_, effect)) = own.find(|(position, _)| trace.spent.insert(*position)) else { return Ok(None) };
        for (variable, value) in &effect.writes {
            match variable {
                Variable::Static(field, ty) => *self.static_field(field)? = self.slot_of(value, *ty)?,
                Variable::Cell { object, class, offset, ty } => {
                    let object = match object {
                        Holder::Old(name) => self.handle_of(name),
                        Holder::Passed(position) => passed.get(*position).copied().unwrap_or(0),
                    };
                    if object != 0 && self.class_of(object)? == self.classes.id(class) {
                        let bits = self.slot_of(value, *ty)?;
                        self.heap.write(object, *offset as usize, *ty, bits);
                    }
                }
            }
        }
        Ok(Some(effect.result.clone()))
    }
}

/// A call's arguments with their types, and the type of its result.
fn typed(method: &str, args: &[u64]) -> (Vec<(u64, JavaType)>, JavaType) {
    let (mut types, result) =
        MethodName::parse(method).and_then(|name| name.signature()).unwrap_or((Vec::new(), JavaType::Void));
    types.splice(0..0, (args.len() > types.len()).then_some(JavaType::Ref));
    (args.iter().copied().zip(types).collect(), result)
}

impl fmt::Display for Happening {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Happening::Ordered(event, Subject::Old(object)) => write!(f, "the {event} of {object}"),
            Happening::Ordered(event, Subject::New(class)) => write!(f, "the {event} of a new {class}"),
            Happening::Ordered(event, Subject::Unnamed) => write!(f, "the {event}"),
            Happening::Call(method) | Happening::Unfollowed(method, _) => write!(f, "the call of {method}"),
        }
    }
}
