//! Gives each value its slot in the frame.

use crate::ir::{Indexed, Kind, Position, Schedule, Sort};
use crate::semantics::code::{Assembler, Layout, Observed, Op, Output, Slot};
use crate::semantics::view::{Computation, Exit, View};

pub(super) struct Slots {
    of_node: Vec<Slot>,
    conditions: Vec<bool>,
    /// Conditions that only branches use, and that each of those evaluates itself.
    fused: Vec<bool>,
    /// How many uses each slot has.
    uses: Vec<u32>,
    /// The slot of the nodes without a value.
    nowhere: Slot,
    /// Where a deoptimization puts the objects that it allocates.
    pub first_virtual: Slot,
    /// For each overtaken read, whether memory is still as its edge says, or the first address that was written.
    pub first_freshness: Slot,
}

/// The branches that are taken if a comparison is false, and if it is true.
pub(super) fn branches(comparison: &Computation) -> Option<[Op; 2]> {
    match comparison.op {
        Op::Equal => Some([Op::IfNotEqual, Op::IfEqual]),
        Op::Less => Some([Op::IfNotLess, Op::IfLess]),
        Op::Below => Some([Op::IfNotBelow, Op::IfBelow]),
        _ => None,
    }
}

/// A condition has a value, but no stamp.
fn find_conditions(graph: &Indexed, schedule: &Schedule, views: &[View]) -> Vec<bool> {
    let mut conditions = vec![false; views.len()];
    for at in schedule.nodes().filter(|at| graph.sorts[*at] == Sort::Void) {
        conditions[at] = match views[at] {
            View::Same(input) => conditions[input],
            View::Meaning { is_condition, .. } => is_condition,
            View::Number(_) | View::Compute(_) | View::Either(_) | View::InstanceOf { .. } | View::Test(..) => true,
            _ => false,
        };
    }
    conditions
}

fn find_fused(graph: &Indexed, schedule: &Schedule, views: &[View]) -> Vec<bool> {
    let can_fuse = |view: &View| matches!(view, View::Compute(comparison) if branches(comparison).is_some());
    let mut fused: Vec<bool> = views.iter().map(can_fuse).collect();
    for user in schedule.nodes() {
        let is_branch = matches!(views[user], View::Guard { .. } | View::Exit(Exit::If { .. }));
        graph.inputs(user).for_each(|input| fused[input] &= is_branch);
    }
    schedule.blocks.iter().filter_map(|block| block.last()).for_each(|last| fused[*last] = false);
    fused
}

impl Slots {
    /// A frame holds the parameters, two scratch slots, the nodes' values, and then the constants.
    pub fn assign<'a>(
        graph: &Indexed,
        schedule: &Schedule,
        views: &[View],
        output: Output<'a>,
    ) -> (Slots, Assembler<'a>) {
        let conditions = find_conditions(graph, schedule, views);
        let fused = match output.code.observed {
            Observed::All => vec![false; views.len()],
            Observed::None | Observed::Doubtful => find_fused(graph, schedule, views),
        };
        let parameter =
            |at: Position| if let View::Parameter(index) = views[at] { Some((index, graph.sorts[at])) } else { None };
        let parameters: Vec<_> = schedule.nodes().filter_map(parameter).collect();
        let nowhere = parameters.iter().map(|(index, _)| *index as Slot + 1).max().unwrap_or(0);
        let scratch = [nowhere, nowhere + 1];
        let mut layout =
            Layout { size: nowhere + 2, scratch, references: scratch.into(), parameters, keeps_references: false };
        let mut of_node = vec![nowhere; views.len()];
        for at in schedule.nodes() {
            let (sort, first) = (graph.sorts[at], layout.size);
            let (count, holds_references) = match &views[at] {
                View::Parameter(index) => {
                    of_node[at] = *index as Slot;
                    layout.references.extend((sort == Sort::Ref).then_some(of_node[at]));
                    continue;
                }
                View::Number(_) | View::Same(_) => continue,
                View::Nothing if !graph.is(at, Kind::ExceptionObject) => continue,
                View::Commit(objects) => (objects.len().max(1) as Slot, true),
                View::Address { .. } => {
                    layout.keeps_references = true;
                    (1, false)
                }
                _ if fused[at] || sort == Sort::Void && !conditions[at] => continue,
                _ => (1, sort == Sort::Ref),
            };
            (of_node[at], layout.size) = (first, first + count);
            layout.references.extend((first..first + count).filter(|_| holds_references));
        }
        let first_freshness = layout.size;
        layout.size += schedule.overtaken.len() as Slot;
        let described = schedule.nodes().filter(|at| graph.is(*at, Kind::FrameState)).count();
        let is_virtual =
            |kind: &&Kind| matches!(kind, Kind::VirtualInstance | Kind::VirtualArray | Kind::VirtualBoxing);
        let virtual_objects =
            layout.size..layout.size + graph.kinds.iter().flatten().filter(is_virtual).count() as Slot;
        layout.references.extend(virtual_objects.clone());
        (layout.size, layout.keeps_references) = (virtual_objects.end, layout.keeps_references || described > 0);
        let mut uses = vec![0; layout.size as usize];
        let mut out = Assembler::new(output, layout);
        for at in schedule.nodes() {
            match views[at] {
                View::Number(bits) => of_node[at] = out.constant(bits),
                View::Same(input) => of_node[at] = of_node[input],
                _ => {}
            }
        }
        for user in schedule.nodes().filter(|user| !matches!(views[*user], View::Same(_))) {
            for input in graph.inputs(user) {
                uses.get_mut(of_node[input] as usize).into_iter().for_each(|uses| *uses += 1);
            }
        }
        (
            Slots { of_node, conditions, fused, uses, nowhere, first_virtual: virtual_objects.start, first_freshness },
            out,
        )
    }

    pub fn of(&self, at: Position) -> Slot {
        self.of_node[at]
    }

    pub fn has_value(&self, at: Position) -> bool {
        self.of(at) != self.nowhere
    }

    pub fn is_condition(&self, at: Position) -> bool {
        self.conditions[at]
    }

    pub fn is_fused(&self, at: Position) -> bool {
        self.fused[at]
    }

    pub fn has_one_use(&self, slot: Slot) -> bool {
        self.uses.get(slot as usize) == Some(&1)
    }
}
