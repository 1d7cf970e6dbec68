//! From a model to what callees and other threads do, so that the interpreter can replay a difference that needs them.
//!
//! A compiler knows nothing of a callee that it leaves alone, so the step must be right whatever that does. It does know
//! the JDK's methods that a replay can run, that a final field or a stable array stays as it is, and a callee that it inlines; a script keeps
//! away from these.

use super::counterexample::Builder;
use crate::corpus::model::Origin;
use crate::corpus::script::{Effect, Holder, Script, Variable};
use crate::corpus::{Dump, is_open_array};
use crate::inputs::objects::can_be_made;
use crate::interp::is_modelled;
use crate::ir::{FieldName, Graph, JavaType, MethodName, Name, NodeId, Value};
use crate::semantics::layout::STRING_NAME;
use crate::symbolic::term::Term;
use crate::symbolic::{Cause, Event, call_exception, call_result};
use std::collections::{BTreeMap, BTreeSet};

/// With more, asking the solver for all their values would take longer than the query.
const MAX_EVENTS: usize = 48;
const PLATFORM: [&str; 5] = ["java.", "javax.", "jdk.internal.", "sun.", "com.sun."];

/// The events of a step's earlier graph that a script may stand in for.
pub(super) struct Cast<'e> {
    callees: BTreeSet<Name>,
    has_same_calls: bool,
    events: Vec<&'e Event>,
}

/// The method that each call node names.
fn calls(graph: &Graph) -> BTreeMap<NodeId, &str> {
    let nodes = graph.by_id();
    let callee = |target| nodes.get(&target)?.text("targetMethod");
    graph.nodes.iter().filter_map(|node| Some((node.id, callee(node.inputs.id("callTarget")?)?))).collect()
}

/// The methods, without descriptors, of which the graph has a line or a frame.
fn inlined_into(graph: &Graph, root: &str) -> impl Iterator<Item = Name> {
    graph.nodes.iter().flat_map(move |node| {
        let lines = node.source_lines(root).into_iter().rev().skip(1).map(|line| line.method);
        let frame = node.text("code").filter(|_| node.inputs.get("outerFrameState").is_some());
        lines.chain(frame.map(|method| MethodName::without_descriptor(method).into()))
    })
}

fn result_of(callee: &str, event: &Event) -> (Term, JavaType) {
    let ty = MethodName::parse(callee).and_then(|name| name.signature()).map_or(JavaType::Void, |(_, result)| result);
    (call_result(event.index, ty), ty)
}

impl<'e> Cast<'e> {
    pub fn of(dump: &Dump, origin: Origin, before: &Graph, after: &Graph, events: &'e [Event]) -> Self {
        let (earlier, later) = (calls(before), calls(after));
        let stays = |callee: &&str| earlier.iter().all(|(id, other)| other != callee || later.get(id) == Some(callee));
        let is_of_jdk = |callee: &str| PLATFORM.iter().any(|package| callee.starts_with(package));
        let is_own = |callee: &&str| {
            !is_of_jdk(callee)
                || !dump.methods.contains_key(*callee) && !is_modelled(callee) && !callee.contains(".valueOf(")
        };
        // A script would also stand in where the bytecodes call what a graph has inlined. Without a call, a dump has the
        // bytecodes of all that is inlined, even if no node is left of it.
        let inlined: BTreeSet<_> =
            [before, after].into_iter().flat_map(|graph| inlined_into(graph, origin.method())).collect();
        let is_unknown = |callee: &&str| {
            !inlined.contains(MethodName::without_descriptor(callee))
                && (!origin.is_only_compiled() || dump.bytecodes_of(callee).is_none())
        };
        let callees: BTreeSet<Name> =
            earlier.values().copied().filter(stays).filter(is_own).filter(is_unknown).map(Name::from).collect();
        let is_cast = |event: &&Event| match &event.cause {
            Cause::Callee(callee) => callees.contains(callee),
            other => *other == Cause::OtherThread,
        };
        let events = events.iter().filter(is_cast).take(MAX_EVENTS).collect();
        Cast { callees, has_same_calls: earlier.iter().all(|(id, callee)| later.get(id) == Some(callee)), events }
    }

    /// What [`Cast::script`] needs of a model.
    pub fn probes(&self) -> Vec<Term> {
        let mut probes = Vec::new();
        for event in &self.events {
            probes.extend([event.when, event.index]);
            if let Cause::Callee(callee) = &event.cause {
                probes.extend([result_of(callee, event).0, call_exception(event.index)].iter().chain(event.operands()));
            }
        }
        probes
    }

    pub fn script(&self, builder: &mut Builder) -> Script {
        let mut happened: Vec<_> = self.events.iter().filter(|event| builder.model[&event.when] != 0).collect();
        happened.sort_by_key(|event| builder.model[&event.index]);
        let (mut passed, mut effects) = (Vec::new(), Vec::new());
        for event in happened {
            let (mut callee, mut result) = (None, None);
            if let Cause::Callee(name) = &event.cause {
                passed.extend(event.operands().iter().map(|operand| builder.model[operand]));
                let (value, ty) = result_of(name, event);
                let (bits, returns) = (builder.model[&value], builder.model[&call_exception(event.index)] == 0);
                (callee, result) = (Some(name.clone()), returns.then(|| builder.value(bits, ty)));
            }
            let words = builder.later_words.remove(&builder.model[&event.index]).unwrap_or_default();
            let writes = words.into_iter().flat_map(|((object, index), word)| match object {
                Some(object) => write_object(builder, &passed, object, index, word),
                None => Vec::from_iter(write_static(builder, index, word)),
            });
            effects.push(Effect { callee, writes: writes.collect(), result });
        }
        Script {
            callees: self.callees.clone(),
            has_same_calls: self.has_same_calls,
            effects,
            ends_at_unfollowed_call: true,
        }
    }
}

fn write_static(builder: &mut Builder, index: u64, word: u64) -> Option<(Variable, Value)> {
    let world = builder.world;
    let name = world.fields.get(index as usize).filter(|name| world.variables.can_be_set(name))?;
    let ty = FieldName::parse(name)?.ty;
    Some((Variable::Static(name.as_str().into(), ty), builder.value(word, ty)))
}

fn write_object(
    builder: &mut Builder,
    passed: &[u64],
    reference: u64,
    index: u64,
    word: u64,
) -> Vec<(Variable, Value)> {
    let (world, (class, cells)) = (builder.world, builder.shape(reference));
    let old = builder.objects.get(&reference);
    if class.ends_with("[]") && old.is_some_and(|array| !is_open_array(world.dump, world.case, array)) {
        return Vec::new();
    }
    let holder = old.cloned().map(Holder::Old);
    let holder = holder.or_else(|| passed.iter().position(|other| *other == reference).map(Holder::Passed));
    let can_change =
        can_be_made(&world.hierarchy, &class) && class != STRING_NAME && JavaType::of_box(&class).is_none();
    let Some(object) = holder.filter(|_| can_change) else { return Vec::new() };
    let is_final = |name: &Name| {
        world.final_fields.iter().filter_map(|field| FieldName::parse(field)).any(|field| field.name == name)
    };
    let cells = cells
        .into_iter()
        .filter(|cell| u64::from(cell.offset / 8) == index && !cell.field.as_ref().is_some_and(is_final));
    let write = cells.map(|cell| {
        let variable =
            Variable::Cell { object: object.clone(), class: class.as_str().into(), offset: cell.offset, ty: cell.ty };
        (variable, builder.value(word >> (cell.offset % 8 * 8), cell.ty))
    });
    write.collect()
}
