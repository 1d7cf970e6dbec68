//! Each access to a reference has the barriers that its collector needs.
//!
//! G1 must hear of the value that a write overwrites, unless the write initializes, and of a referent that is read. Every
//! collector must have the card of a written reference marked, unless that is null, or the write initializes the object
//! that was allocated last: the VM marks all of such an object's cards if it is not young.
//!
//! ZGC has no cards, and no nodes for its barriers. The back end makes them from the type that each read and write of a reference names.

use super::inspection::{Breach, Inspection, Inspector, reached};
use crate::ir::{Collector, Kind, Kind::*, NodeId, Position, Sort};
use crate::verdict::Rule;
use rustc_hash::FxHashMap;

const WRITES: [Kind; 4] = [Write, LogicCompareAndSwap, ValueCompareAndSwap, LoweredAtomicReadAndWrite];
const READS: [Kind; 2] = [Read, FloatingRead];
const ALLOCATIONS: [Kind; 5] = [NewInstance, NewArray, NewMultiArray, DynamicNewInstance, DynamicNewArray];
/// The collector may run at these, so none may stand between a write and its barrier.
const SAFEPOINTS: [Kind; 4] = [Safepoint, Invoke, InvokeWithException, ForeignCallWithException];
const REFERENT: &str = "java.lang.ref.Reference.referent:ref";

#[derive(Default)]
pub(super) struct Barriers {
    /// The collector, once the graphs have their barriers.
    added_for: Option<Collector>,
    /// Whether a write needs no card mark for its object's sake. Once allocations are lowered, that is no longer plain.
    is_deferred: FxHashMap<NodeId, bool>,
}

impl Inspector for Barriers {
    fn inspect(&mut self, stage: &Inspection) -> Option<Breach> {
        let named = stage.facts.collector.filter(|_| stage.facts.has_barriers);
        self.added_for = self.added_for.or(named).or_else(|| guessed_collector(stage));
        let collector =
            self.added_for.or(stage.facts.collector).filter(|collector| *collector != Collector::Epsilon)?;
        let are_added = self.added_for.is_some() && collector != Collector::Z;
        let reads = if collector == Collector::Z { &READS[..] } else { &[Read] };
        stage.all(&WRITES).chain(stage.all(reads)).find_map(|at| {
            let how = match are_added {
                _ if collector == Collector::Z && stage.is_any(at, &READS) => lacking_load_barrier(stage, at),
                _ if stage.is_any(at, &READS) => lacking_for_read(stage, at, collector, are_added),
                true => self.lacking_for_write(stage, at, collector),
                false => written_reference(stage, at).and_then(|_| lacking_type(stage, at)),
            };
            Some(stage.breach(Rule::Barrier, at, how?))
        })
    }
}

/// A dump without declarations does not name the collector, but its barriers do.
fn guessed_collector(stage: &Inspection) -> Option<Collector> {
    let has = |kinds| !stage.dump.has_declarations() && stage.all(kinds).next().is_some();
    has(&[G1PreWriteBarrier, G1PostWriteBarrier])
        .then_some(Collector::G1)
        .or(has(&[SerialWriteBarrier]).then_some(Collector::Serial))
}

/// The value and the address, if the node writes a reference into an object.
fn written_reference(stage: &Inspection, at: Position) -> Option<[Position; 2]> {
    let graph = &stage.graph;
    let value = graph.optional_input(at, "value").or(graph.optional_input(at, "newValue"))?;
    let address = graph.optional_input(at, "address")?;
    // Without declarations, nothing tells a write that initializes from one by `Unsafe`.
    let is_known = stage.dump.has_declarations() || graph.nodes[at].text("location").is_some();
    (graph.sorts[value] == Sort::Ref && graph.object_at(address).is_some() && is_known).then_some([value, address])
}

/// Until the barriers are added, an access says which it will get.
fn lacking_type(stage: &Inspection, at: Position) -> Option<&'static str> {
    let node = &stage.graph.nodes[at];
    match node.text("barrierType") {
        None => Some("writes a reference, and asks for no barrier"),
        Some("FIELD") if node.accesses_element() => Some("writes an element, and asks for the barrier of a field"),
        Some(_) => None,
    }
}

fn lacking_load_barrier(stage: &Inspection, at: Position) -> Option<&'static str> {
    let (graph, node) = (&stage.graph, &stage.graph.nodes[at]);
    graph.object_at(graph.optional_input(at, "address")?).filter(|_| graph.sorts[at] == Sort::Ref)?;
    match node.text("barrierType") {
        None => Some("reads a reference, and asks for no barrier"),
        Some("READ") if node.accessed_field() == Some(REFERENT) => Some("reads a referent as if it were strong"),
        Some(_) => None,
    }
}

fn lacking_for_read(stage: &Inspection, at: Position, collector: Collector, are_added: bool) -> Option<&'static str> {
    let node = &stage.graph.nodes[at];
    let only_compares = node.text("barrierType").is_some_and(|kind| kind.ends_with("REFERS_TO"));
    let is_referent = node.accessed_field() == Some(REFERENT) || node.text("barrierType") == Some("REFERENCE_GET");
    if collector != Collector::G1 || !is_referent || only_compares || !stage.dump.has_declarations() {
        return None;
    }
    let has_barrier = match are_added {
        true => {
            following(stage, at).any(|next| stage.graph.is(next, G1ReferentFieldReadBarrier))
                || has_lowered_g1_barriers(stage)
        }
        false => node.text("barrierType").is_some(),
    };
    (!has_barrier).then_some("reads a referent without telling G1")
}

impl Barriers {
    fn lacking_for_write(&mut self, stage: &Inspection, at: Position, collector: Collector) -> Option<&'static str> {
        let (graph, [value, address]) = (&stage.graph, written_reference(stage, at)?);
        let (node, object) = (&graph.nodes[at], graph.object_at(address)?);
        let last_allocation = || stage.straight_back(at).find(|earlier| stage.is_any(*earlier, &ALLOCATIONS));
        let is_deferred =
            *self.is_deferred.entry(node.id).or_insert_with(|| node.flag("init") && last_allocation() == Some(object));
        if collector == Collector::G1 && has_lowered_g1_barriers(stage) {
            return None;
        }
        let is_for_address =
            |barrier| graph.optional_input(barrier, "address").is_some_and(|own| is_same_address(stage, own, address));
        let logs_old_value = |barrier: Position| {
            let has_value = graph.nodes[barrier].flag("doLoad") || graph.optional_input(barrier, "value").is_some();
            graph.is(barrier, G1PreWriteBarrier) && is_for_address(barrier) && has_value
        };
        let keeps_alive = !node.flag("init") && node.text("barrierType") != Some("AS_NO_KEEPALIVE_WRITE");
        let mut preceding = stage.straight_back(at).take_while(|earlier| !stage.is_any(*earlier, &SAFEPOINTS));
        if collector == Collector::G1 && keeps_alive && !preceding.any(logs_old_value) {
            return Some("overwrites a reference without G1's barrier before it");
        }
        // The cards of an array are scanned one by one, and those of any other object all with its first.
        let needs_own_card = node.accesses_element() || node.text("barrierType") == Some("ARRAY");
        let marks_card = |barrier: Position| match (graph.kinds[barrier], collector) {
            (Some(G1PostWriteBarrier), Collector::G1) => {
                let is_for_value =
                    graph.optional_input(barrier, "value").is_some_and(|own| is_same_value(stage, own, value));
                is_for_address(barrier) && is_for_value && (!needs_own_card || graph.nodes[barrier].flag("precise"))
            }
            (_, Collector::G1) => false,
            (Some(SerialWriteBarrier), _) => {
                is_for_address(barrier) && (!needs_own_card || graph.nodes[barrier].flag("precise"))
            }
            _ => is_card_mark_for(stage, barrier, object),
        };
        let is_null = graph.nodes[value].stamp == "ref null" || graph.nodes[graph.original(value)].stamp == "ref null";
        (!is_null && !is_deferred && !following(stage, at).any(marks_card))
            .then_some("writes a reference, and no barrier marks its card")
    }
}

fn following<'s>(stage: &'s Inspection, at: Position) -> impl Iterator<Item = Position> + 's {
    stage.straight_on(at).take_while(|next| !stage.is_any(*next, &SAFEPOINTS))
}

/// Under `-Djdk.graal.AssemblyGCBarriers=false`, G1's barriers become snippets, which this rule does not read.
fn has_lowered_g1_barriers(stage: &Inspection) -> bool {
    let is_collectors =
        |at: Position| stage.graph.nodes[at].text("location").is_some_and(|name| name.starts_with("GC-"));
    stage.all(&[G1PreWriteBarrier, G1PostWriteBarrier]).next().is_none()
        && stage.all(&[Read, FloatingRead]).any(is_collectors)
}

fn is_same_value(stage: &Inspection, one: Position, other: Position) -> bool {
    let [one, other] = [one, other].map(|at| stage.graph.original(at));
    let is_constant = [one, other].iter().all(|at| stage.graph.is(*at, Constant));
    one == other || is_constant && stage.graph.nodes[one].value("value") == stage.graph.nodes[other].value("value")
}

fn is_same_address(stage: &Inspection, one: Position, other: Position) -> bool {
    let graph = &stage.graph;
    let has_same_parts = || {
        graph.inputs(one).count() == graph.inputs(other).count()
            && graph.inputs(one).zip(graph.inputs(other)).all(|(x, y)| is_same_value(stage, x, y))
    };
    one == other || graph.nodes[one].has_data_of(&graph.nodes[other]) && has_same_parts()
}

/// Whether the node is a lowered card mark whose card is computed from the object.
fn is_card_mark_for(stage: &Inspection, at: Position, object: Position) -> bool {
    let graph = &stage.graph;
    let is_mark = graph.is(at, Write) && graph.nodes[at].text("location") == Some("GC-Card");
    let address = graph.optional_input(at, "address").filter(|_| is_mark);
    let parts =
        reached(address, |part| (graph.sorts[part] != Sort::Ref && !graph.is_phi(part)).then(|| graph.inputs(part)));
    parts.into_iter().any(|part| graph.sorts[part] == Sort::Ref && is_same_value(stage, part, object))
}
