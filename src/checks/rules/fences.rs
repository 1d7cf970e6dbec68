//! The part of the rule `memory-order` that a graph shows on every path.
//!
//! No phase trades a field's volatile accesses for weaker ones. A constructor's write to a final field, and a write that
//! initializes an object, have a fence between them and the place where another thread may get the object.

use super::inspection::{Breach, Inspection, Inspector, reached};
use crate::ir::{Graph, Kind, Kind::*, MethodName, Name, Node, NodeId, Position, Sort};
use crate::semantics::has_handler_at;
use crate::verdict::Rule;
use rustc_hash::FxHashMap;

const STORES: [Kind; 3] = [StoreField, StoreIndexed, Write];
const STORE_FENCES: [&str; 5] = ["ALLOCATION_INIT", "CONSTRUCTOR_FREEZE", "STORE_STORE", "STORE_RELEASE", "FULL"];
/// A constructor that throws has made no object.
const THROWS: [Kind; 4] = [ExceptionObject, BytecodeException, LoweredExceptionObjectBegin, LoadExceptionObject];

const ALIASES: [Kind; 6] = [ValuePhi, ValueProxy, Pi, PiArray, PublishWrites, FixedValueAnchor];
/// An allocation's snippet ends in a cast of new memory, or in a call of the VM.
const ALLOCATIONS: [Kind; 4] = [NewInstance, NewArray, WordCast, ForeignCall];
const ONLY_LOOK: [Kind; 9] = [
    NullCheck,
    LoadAddress,
    OffsetAddress,
    AMD64Address,
    AArch64Address,
    ArrayLength,
    IsNull,
    FrameState,
    MaterializedObjectState,
];

/// For the reads and for the writes of each volatile field, how many are volatile and how many are weaker. `Unsafe` and
/// variable handles may ask for weaker ones.
type Counts = FxHashMap<(Name, bool), [usize; 2]>;

pub(super) struct Fences {
    earlier: Counts,
    /// The writes to final fields that were seen in constructors, each with whether [it may be caught](may_be_caught).
    /// They lose their frame states in the mid tier.
    in_constructors: FxHashMap<NodeId, bool>,
}

/// The field, and whether the access writes.
fn volatile_field(node: &Node) -> Option<(Name, bool)> {
    let is_access =
        node.flag("volatile") && matches!(node.known_kind()?, LoadField | StoreField | Read | FloatingRead | Write);
    Some((node.accessed_field().filter(|_| is_access)?.into(), node.inputs.get("value").is_some()))
}

fn is_weaker(node: &Node) -> bool {
    node.text("memoryOrder") != Some("VOLATILE")
}

fn count(nodes: &[Node], is_weaker: impl Fn(&Node) -> bool) -> Counts {
    let mut counts = Counts::default();
    for node in nodes {
        volatile_field(node)
            .into_iter()
            .for_each(|field| counts.entry(field).or_default()[usize::from(is_weaker(node))] += 1);
    }
    counts
}

/// The frames that hold after a node, the innermost first.
fn states_after<'s>(stage: &'s Inspection, at: Position) -> impl Iterator<Item = &'s Node> + 's {
    let graph = &stage.graph;
    let states = std::iter::successors(graph.state_after(at), |inner| graph.optional_input(*inner, "outerFrameState"));
    states.take(graph.nodes.len()).map(|state| &graph.nodes[state])
}

/// Their methods.
fn frames_after<'s>(stage: &'s Inspection, at: Position) -> impl Iterator<Item = MethodName<'s>> + 's {
    states_after(stage, at).filter_map(|state| MethodName::parse(state.text("code")?))
}

/// Whether a caller has a handler around the inlined constructor that makes this write. A `throw` in the constructor is then
/// a plain jump, on which the method goes on without the object and without a fence.
fn may_be_caught(stage: &Inspection, write: Position) -> bool {
    let catches = |state: &Node| {
        let listing = stage.dump.bytecodes_of(state.text("code")?)?;
        Some(has_handler_at(listing, state.number("bci")?.try_into().ok()?))
    };
    states_after(stage, write).skip(1).any(|state| catches(state).unwrap_or(true))
}

impl Fences {
    /// In `bytecode`, every access to a volatile field is meant to be volatile.
    pub fn after(bytecode: Option<&Graph>) -> Fences {
        let earlier = bytecode.map(|graph| count(&graph.nodes, |_| false)).unwrap_or_default();
        Fences { earlier, in_constructors: FxHashMap::default() }
    }

    fn weakened(&mut self, stage: &Inspection) -> Option<Breach> {
        let earlier = std::mem::replace(&mut self.earlier, count(stage.graph.nodes, is_weaker));
        stage.graph.nodes.iter().enumerate().find_map(|(at, node)| {
            let field = volatile_field(node).filter(|_| is_weaker(node) && !shares_next_fence(stage, at))?;
            let ([volatile, weaker], [now_volatile, now_weaker]) = (*earlier.get(&field)?, self.earlier[&field]);
            let is_traded = now_weaker > weaker && now_volatile + now_weaker == volatile + weaker;
            is_traded.then(|| {
                stage.breach(Rule::MemoryOrder, at, format_args!("accesses {} as if it were not volatile", field.0))
            })
        })
    }

    fn unfenced(&mut self, stage: &Inspection) -> Option<Breach> {
        stage.all(&STORES).find_map(|at| {
            let node = &stage.graph.nodes[at];
            let freezes =
                node.flag("final") && frames_after(stage, at).next().is_some_and(|method| method.name == "<init>");
            if freezes {
                self.in_constructors.entry(node.id).or_insert_with(|| may_be_caught(stage, at));
            }
            let (what, may_be_caught) = match self.in_constructors.get(&node.id) {
                Some(may_be_caught) => ("a final field", *may_be_caught),
                None => (node.flag("init") && !is_on_stack(stage, at)).then_some(("a new object", false))?,
            };
            lacks_fence(stage, at, may_be_caught)
                .then(|| stage.breach(Rule::MemoryOrder, at, format_args!("writes {what}, and no fence follows")))
        })
    }
}

impl Inspector for Fences {
    fn inspect(&mut self, stage: &Inspection) -> Option<Breach> {
        self.weakened(stage).or_else(|| self.unfenced(stage))
    }
}

/// Of two volatile writes in a row, the first need only release.
fn shares_next_fence(stage: &Inspection, at: Position) -> bool {
    let is_write = |next: &Position| !stage.is_any(*next, &[LoadField, Read]);
    stage.graph.nodes[at].text("memoryOrder") == Some("RELEASE")
        && stage.straight_on(at).take_while(is_write).any(|next| !is_weaker(&stage.graph.nodes[next]))
}

fn is_on_stack(stage: &Inspection, write: Position) -> bool {
    let base =
        stage.graph.optional_input(write, "address").and_then(|address| stage.graph.optional_input(address, "base"));
    base.is_some_and(|base| stage.is_any(base, &[Dimensions, Alloca]))
}

/// Whether the object can get to others after the write, on a path without a fence.
fn lacks_fence(stage: &Inspection, write: Position, may_be_caught: bool) -> bool {
    let graph = &stage.graph;
    let address = graph.optional_input(write, "address");
    let object =
        graph.optional_input(write, "object").or_else(|| graph.object_at(address?)).map(|at| graph.original(at));
    let is_fence = |at: Position| {
        graph.is(at, FinalFieldBarrier)
            || graph.nodes[at].text("fence").is_some_and(|kind| STORE_FENCES.contains(&kind))
    };
    let has_object =
        |at, input| graph.optional_input(at, input).is_some_and(|value| Some(graph.original(value)) == object);
    // A constructor may hand out its object early, at its own risk.
    let stores_object = |at: Position| {
        stage.is_any(at, &STORES)
            && has_object(at, "value")
            && graph.state_after(at).is_some()
            && frames_after(stage, at).all(|method| method.name != "<init>")
    };
    let publishes =
        |at: Position| graph.is(at, Return) && (!may_be_caught || has_object(at, "result")) || stores_object(at);
    let onwards = |at| (!is_fence(at) && !publishes(at) && !stage.is_any(at, &THROWS)).then(|| stage.successors(at));
    reached([write], onwards).into_iter().any(publishes)
        && object.or_else(|| object_behind(stage, address?)).is_none_or(|object| may_escape(stage, object))
}

/// The object into which a vector loop's raw address points.
fn object_behind(stage: &Inspection, address: Position) -> Option<Position> {
    let graph = &stage.graph;
    let is_sum = |at: Position| {
        stage.is_any(at, &[OffsetAddress, AMD64Address, AArch64Address, LoadAddress, Add, Sub, ValuePhi])
            && graph.sorts[at] != Sort::Ref
    };
    let parts = reached([address], |at| is_sum(at).then(|| graph.inputs(at)));
    let mut objects = parts.into_iter().filter(|at| graph.sorts[*at] == Sort::Ref).map(|at| graph.original(at));
    objects.next().filter(|first| objects.all(|other| other == *first))
}

/// Whether the object came from elsewhere, or anything stores, passes, returns or throws it.
fn may_escape(stage: &Inspection, object: Position) -> bool {
    let graph = &stage.graph;
    let all = || 0..graph.nodes.len();
    let is_alias = |at: &Position| graph.sorts[*at] == Sort::Ref && stage.is_any(*at, &ALIASES);
    let aliases = reached([object], |at| {
        let users = all().filter(move |user| is_alias(user) && graph.inputs(*user).any(|input| input == at));
        Some(users.chain(graph.inputs(at).filter(move |input| is_alias(&at) && graph.sorts[*input] == Sort::Ref)))
    });
    let hands_on = |user: Position| {
        !is_alias(&user) && !stage.is_any(user, &ONLY_LOOK) && graph.inputs(user).any(|input| aliases.contains(&input))
    };
    let is_new = |at: &Position| is_alias(at) || stage.is_any(*at, &ALLOCATIONS);
    !aliases.iter().all(is_new) || all().any(hands_on)
}
