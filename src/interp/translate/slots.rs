//! Gives each value its slot in the frame.

use crate::interp::computations::sign_extend;
use crate::interp::coverage::Stretch;
use crate::interp::instr::Slot;
use crate::interp::machine::MAX_ARGUMENTS;
use crate::interp::program::{CONSTANT_BATCH, Function, Pc};
use crate::ir::{IllFormed, Indexed, Kind, Position, Schedule, Sort, Value};
use rustc_hash::FxHashMap;
use std::ops::Range;

pub(super) struct Slots {
    of_node: Vec<Slot>,
    /// Conditions that only branches use, and that each of those evaluates itself.
    fused: Vec<bool>,
    /// How many uses each slot has.
    uses: Vec<u32>,
    /// Two slots for a node's own use. The first also takes the results that nothing reads.
    pub scratch: [Slot; 2],
    first_constant: Slot,
    constants: Vec<u64>,
    constant_slots: FxHashMap<u64, Slot>,
    references: Vec<Slot>,
    makes_addresses: bool,
    parameters: Vec<(usize, Sort)>,
}

/// The input that a node passes on unchanged. Such a node shares that input's slot and needs no instruction.
pub(super) fn passed_input(graph: &Indexed, at: Position) -> Option<Position> {
    use Kind::*;
    let name = match graph.kinds[at]? {
        Pi | PiArray | DynamicPi | GuardedValue | FixedValueAnchor | StateSplitProxy => "object",
        // Slots hold integers sign-extended, and references the same whether compressed or not.
        SignExtend | HotSpotCompression => "value",
        ValueProxy | OpaqueValue | OpaqueLogic | TrustedBoxedValue | SideEffect | Ref => "value",
        BranchProbability => "condition",
        PublishWrites => "allocation",
        HubGetClass => "hub",
        ProfileBoolean => "arguments",
        _ => return None,
    };
    graph.optional_input(at, name)
}

pub(super) fn is_condition(kind: Kind) -> bool {
    use Kind::*;
    let compares = kind.family() == "Conditions" && !matches!(kind, IntegerNormalizeCompare | FloatNormalizeCompare);
    compares
        || matches!(
            kind,
            InstanceOf | InstanceOfDynamic | ClassIsAssignableFrom | ClassIsArray | ObjectIsArray | OpaqueLogic
        )
        || matches!(
            kind,
            IntegerAddExactOverflow | IntegerSubExactOverflow | IntegerMulExactOverflow | IntegerNegExactOverflow
        )
}

/// Nodes with a stamp that only describe something.
pub(super) fn has_no_value(kind: Kind) -> bool {
    matches!(kind, Kind::VirtualInstance | Kind::VirtualArray | Kind::VirtualBoxing)
}

pub(super) fn can_fuse(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, IntegerEquals | ObjectEquals | PointerEquals | IsNull | IntegerLessThan | IntegerBelow)
}

/// The bits of a constant that is a number or null.
fn constant_bits(graph: &Indexed, at: Position) -> Option<u64> {
    let node = &graph.nodes[at];
    match (graph.kinds[at]?, graph.sorts[at]) {
        (Kind::LogicConstant, _) => Some(node.flag("value").into()),
        // Null and false are left out of a node's data.
        (Kind::Constant | Kind::NonFoldingConstant, sort) => {
            match (node.data.get("value").map(|_| node.value("value")), sort) {
                (None | Some(Some(Value::Null)), Sort::Ref) | (None, Sort::Int(_)) => Some(0),
                (Some(Some(Value::Float(bits))), Sort::Float) => Some(bits.into()),
                (Some(Some(Value::Double(bits))), Sort::Double) => Some(bits),
                (Some(Some(value)), Sort::Int(width)) => Some(sign_extend(value.integer()? as u64, width.into())),
                _ => None,
            }
        }
        _ => None,
    }
}

impl Slots {
    pub fn assign(graph: &Indexed, schedule: &Schedule, fuse: bool) -> Result<Slots, IllFormed> {
        let scheduled = || schedule.blocks.iter().flatten().copied();
        let with_phis = || schedule.phis.values().flatten().copied().chain(scheduled());
        let mut parameters = Vec::new();
        let mut of_node = vec![Slot::MAX; graph.nodes.len()];
        for at in scheduled().filter(|at| graph.is(*at, Kind::Parameter)) {
            let index =
                usize::try_from(graph.nodes[at].number("index").unwrap_or(0)).ok().filter(|i| *i < MAX_ARGUMENTS);
            let index = index.ok_or_else(|| graph.broken(at, "has an impossible `index`"))?;
            parameters.push((index, graph.sorts[at]));
            of_node[at] = index as Slot;
        }
        let first = parameters.iter().map(|(index, _)| *index as Slot + 1).max().unwrap_or(0);
        let mut references: Vec<_> = parameters.iter().filter(|p| p.1 == Sort::Ref).map(|p| p.0 as Slot).collect();
        references.extend([first, first + 1]);

        let mut fused: Vec<bool> = graph.kinds.iter().map(|kind| fuse && kind.is_some_and(can_fuse)).collect();
        for user in with_phis() {
            let is_branch = matches!(graph.kinds[user], Some(Kind::If | Kind::FixedGuard | Kind::Guard));
            graph.inputs(user).for_each(|input| fused[input] &= is_branch);
        }

        schedule.blocks.iter().filter_map(|block| block.last()).for_each(|last| fused[*last] = false);

        let mut next = first + 2;
        let mut constants = Vec::new();
        for at in with_phis() {
            let kind = graph.kinds[at];
            if let Some(bits) = constant_bits(graph, at) {
                constants.push((at, bits));
            } else if kind == Some(Kind::CommitAllocation) {
                let count = graph.input_list(at, "virtualObjects").len() as Slot;
                references.extend(next..next + count);
                (of_node[at], next) = (next, next + count.max(1));
            } else if kind == Some(Kind::Parameter) || passed_input(graph, at).is_some() {
                continue;
            } else if fused[at]
                || graph.sorts[at] == Sort::Void && !kind.is_some_and(|kind| is_condition(kind) || is_address(kind))
            {
                of_node[at] = first;
            } else {
                references.extend((graph.sorts[at] == Sort::Ref).then_some(next));
                (of_node[at], next) = (next, next + 1);
            }
        }
        let mut slots = Slots {
            of_node,
            fused,
            uses: vec![0; next as usize],
            scratch: [first, first + 1],
            first_constant: next,
            constants: Vec::new(),
            constant_slots: FxHashMap::default(),
            references,
            makes_addresses: graph.kinds.iter().flatten().copied().any(is_address),
            parameters,
        };
        for (at, bits) in constants {
            slots.of_node[at] = slots.constant(bits);
        }
        for at in scheduled() {
            if let Some(input) = passed_input(graph, at) {
                slots.of_node[at] = slots.of(input);
            }
        }
        for user in with_phis().filter(|user| passed_input(graph, *user).is_none()) {
            for input in graph.inputs(user) {
                slots.uses.get_mut(slots.of_node[input] as usize).into_iter().for_each(|uses| *uses += 1);
            }
        }
        Ok(slots)
    }

    pub fn of(&self, at: Position) -> Slot {
        Some(self.of_node[at]).filter(|slot| *slot != Slot::MAX).unwrap_or(self.scratch[0])
    }

    pub fn is_fused(&self, at: Position) -> bool {
        self.fused[at]
    }

    /// The bits of a slot that holds a constant.
    pub fn constant_in(&self, slot: Slot) -> Option<u64> {
        self.constants.get(slot.checked_sub(self.first_constant)? as usize).copied()
    }

    pub fn has_one_use(&self, slot: Slot) -> bool {
        self.uses.get(slot as usize) == Some(&1)
    }

    pub fn constant(&mut self, bits: u64) -> Slot {
        *self.constant_slots.entry(bits).or_insert_with(|| {
            self.constants.push(bits);
            self.first_constant + self.constants.len() as Slot - 1
        })
    }

    pub fn frame_size(&self) -> u32 {
        self.first_constant + self.constants.len().next_multiple_of(CONSTANT_BATCH) as u32
    }

    pub fn into_function(mut self, method: &str, code: Range<Pc>, stretches: Vec<Stretch>) -> Function {
        self.constants.resize(self.constants.len().next_multiple_of(CONSTANT_BATCH), 0);
        Function {
            method: method.into(),
            entry: code.start,
            end: code.end,
            makes_addresses: self.makes_addresses,
            frame_size: self.frame_size(),
            constants: self.constants.into(),
            reference_slots: self.references,
            parameters: self.parameters,
            stretches,
        }
    }
}

fn is_address(kind: Kind) -> bool {
    matches!(kind, Kind::OffsetAddress | Kind::IndexAddress | Kind::ComputeObjectAddress)
}
