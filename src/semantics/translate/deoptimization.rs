//! The code that leaves a graph: a stub for each guard, and a resumption for each frame state that a node may need.

use super::Translator;
use crate::ir::{IllFormed, Indexed, Kind, Position, Sort};
use crate::semantics::Stop;
use crate::semantics::code::{Builtin, Label, Op, Origin, Pc, Resumption, Slot};
use crate::semantics::view::{self, Computation, Exit, Moment, View};
use rustc_hash::FxHashMap;
use rustc_hash::FxHashSet;

/// A frame state, and when it is used.
type Wanted = (Position, Moment);

/// What is written after the graph's blocks.
#[derive(Default)]
pub(super) struct Exits {
    /// The node that is being translated.
    current: Option<Origin>,
    stubs: Vec<(Label, Stop, Option<Origin>)>,
    wanted: Vec<Wanted>,
    numbers: FxHashMap<Wanted, u32>,
    /// A `bytecode` graph has none, nor has any graph of format 1.
    has_states: bool,
    /// For each node that follows a call or a loop's header, that node and its state.
    checkpoints: FxHashMap<Position, (Position, Wanted)>,
    /// If anchors are wanted: each fixed node, with the one whose `next` it is.
    fixed: FxHashMap<Position, Option<Position>>,
}

impl Exits {
    pub fn of(graph: &Indexed, is_traced: bool, has_anchors: bool) -> Exits {
        let mut fixed = FxHashMap::default();
        for at in (0..if has_anchors { graph.nodes.len() } else { 0 }).filter(|at| graph.successors(*at).len() > 0) {
            fixed.entry(at).or_default();
            fixed.extend(graph.successors(at).map(|next| (next, (graph.next(at) == Some(next)).then_some(at))));
        }
        // The loops of a snippet, such as a copy's, have a state that is only right before or after them.
        let may_poll = |at: &Position| {
            graph.is(*at, Kind::LoopEnd) && graph.nodes[*at].text("safepointState") != Some("MUST_NEVER_SAFEPOINT")
        };
        let ends = (0..if is_traced { graph.nodes.len() } else { 0 }).filter(may_poll);
        let polling: FxHashSet<_> = ends.filter_map(|end| graph.optional_input(end, "loopBegin")).collect();
        let checkpoint = |at: Position| {
            let wanted = match graph.kinds[at]? {
                Kind::Invoke | Kind::InvokeWithException => {
                    (graph.optional_input(at, "stateDuring").or(graph.state_after(at))?, Moment::Returned(at))
                }
                Kind::LoopBegin if polling.contains(&at) => (graph.state_after(at)?, Moment::Own),
                _ => return None,
            };
            Some((graph.next(at)?, (at, wanted)))
        };
        let checkpoints = (0..if is_traced { graph.nodes.len() } else { 0 }).filter_map(checkpoint).collect();
        Exits { has_states: graph.kinds.contains(&Some(Kind::FrameState)), checkpoints, fixed, ..Exits::default() }
    }
}

fn may_deoptimize(view: &View) -> bool {
    match view {
        View::Compute(Computation { divisor, .. }) => divisor.is_some(),
        View::Memory { traps, .. } => *traps,
        View::Exit(exit) => matches!(exit, Exit::Deoptimize(_)),
        View::Field { object, .. } => object.is_some(),
        View::Element { .. } | View::Length(_) | View::NewArray { .. } | View::Invoke { .. } | View::Builtin { .. } => {
            true
        }
        View::Guard { .. } | View::NullCheck(_) | View::Meaning { .. } => true,
        _ => false,
    }
}

impl Translator<'_> {
    /// In traced code, marks a place where HotSpot may deoptimize although no guard has failed: after a call, and at a
    /// safepoint. A loop's header counts too, since its state becomes that of the loop's safepoint.
    pub(super) fn checkpoint_before(&mut self, at: Position) {
        if !self.out.code.is_traced {
            return;
        }
        let graph = self.graph;
        let own = graph.optional_input(at, "stateBefore").or(self.schedule.states[at]);
        let own = own.filter(|_| graph.is(at, Kind::Safepoint)).map(|state| (at, (state, Moment::Own)));
        for (node, wanted) in self.exits.checkpoints.remove(&at).into_iter().chain(own) {
            let (pc, node, resumption) = (self.out.pc(), graph.nodes[node].id, Some(self.resumption(wanted)));
            self.out.code.origins.push(Origin { pc, node, resumption, on_exception: None, lacks_state: false });
            self.out.builtin(Builtin::Checkpoint, self.out.scratch[0], &[]);
        }
    }

    /// For a block's nodes, the index before which each `stateAfter` holds and has its values, with the node that has it.
    pub(super) fn anchors_in(&self, nodes: &[Position]) -> Vec<(usize, Position)> {
        let (mut anchors, mut first_floating) = (Vec::new(), 0);
        if self.exits.fixed.is_empty() {
            return anchors;
        }
        for (index, at) in nodes.iter().enumerate().filter(|(_, at)| self.exits.fixed.contains_key(at)) {
            if let Some((owner, state)) =
                self.exits.fixed[at].and_then(|owner| Some((owner, self.graph.state_after(owner)?)))
            {
                anchors.push((first_floating + self.needed_by(state, &nodes[first_floating..index]), owner));
            }
            first_floating = index + 1;
        }
        anchors
    }

    /// How many of these floating nodes must have run for the state to have its values.
    fn needed_by(&self, state: Position, floating: &[Position]) -> usize {
        let (mut needed, mut count) = (vec![state], 0);
        for (index, at) in floating.iter().enumerate().rev() {
            if needed.contains(at) {
                needed.extend(self.graph.inputs(*at));
                count = if matches!(self.views[*at], View::Nothing) { count } else { count.max(index + 1) };
            }
        }
        count
    }

    /// After a call, the frames that it returns into hold too. A floating guard may run before its checkpoint.
    pub(super) fn anchor(&mut self, owner: Position) {
        let graph = self.graph;
        let can_resume = |state: &Position| view::state(graph, *state, Moment::Own).is_ok_and(|state| state.is_some());
        let own = graph.state_after(owner).filter(can_resume).map(|state| (state, Moment::Own));
        let returned =
            own.and(graph.next(owner)).and_then(|next| self.exits.checkpoints.get(&next)).map(|(_, wanted)| *wanted);
        for wanted in own.into_iter().chain(returned.filter(|wanted| Some(*wanted) != own)) {
            let (pc, node, resumption) = (self.out.pc(), graph.nodes[owner].id, Some(self.resumption(wanted)));
            self.out.code.origins.push(Origin { pc, node, resumption, on_exception: None, lacks_state: false });
            self.out.builtin(Builtin::Anchor, self.out.scratch[0], &[]);
        }
    }

    /// Notes where the instructions from here on deoptimize to.
    pub(super) fn begin_node(&mut self, at: Position) {
        let (graph, view) = (self.graph, &self.views[at]);
        if !may_deoptimize(view) {
            return;
        }
        let (own, during) = (graph.optional_input(at, "stateBefore"), graph.optional_input(at, "stateDuring"));
        let is_call = matches!(view, View::Invoke { .. } | View::Builtin { builtin: Builtin::CallPointer, .. });
        let after = graph
            .state_after(at)
            .filter(|_| is_call && graph.has_bytecode_of_call(at))
            .map(|state| (state, Moment::Threw(at)));
        // Any other node that throws has done nothing yet, so the interpreter can do it again.
        let thrown = during.map(|state| (state, Moment::Own)).or(after).filter(|_| graph.exception_edge(at).is_none());
        // A stub that fails is left in the state that holds during it.
        let in_stub = during.filter(|_| !is_call);
        let before = own.or(in_stub).or(self.schedule.states[at]).map(|state| (state, Moment::Own));
        let [resumption, on_exception] = [before, thrown].map(|wanted| wanted.map(|wanted| self.resumption(wanted)));
        let lacks_state = self.exits.has_states && before.is_none();
        let origin = Origin { pc: self.out.pc(), node: graph.nodes[at].id, resumption, on_exception, lacks_state };
        self.out.code.origins.push(origin);
        self.exits.current = Some(origin);
    }

    fn resumption(&mut self, wanted: Wanted) -> u32 {
        *self.exits.numbers.entry(wanted).or_insert_with(|| {
            self.exits.wanted.push(wanted);
            (self.out.code.resumptions.len() + self.exits.wanted.len() - 1) as u32
        })
    }

    fn stub(&mut self, stop: Stop) -> Label {
        let label = self.out.label();
        self.exits.stubs.push((label, stop, self.exits.current));
        label
    }

    pub(super) fn deoptimization(&mut self, reason: &str) -> Label {
        self.stub(Stop::deoptimized(reason))
    }

    pub(super) fn deoptimize_if_zero(&mut self, value: Position, reason: &str) {
        self.stop_if_zero(self.slots.of(value), Stop::deoptimized(reason));
    }

    pub(super) fn stop_if_zero(&mut self, value: Slot, stop: Stop) {
        let (zero, stub) = (self.out.constant(0), self.stub(stop));
        self.out.branch(Op::IfEqual, [value, zero], stub);
    }

    /// Returns where each stub begins.
    pub(super) fn write_exits(&mut self) -> Result<Vec<Pc>, IllFormed> {
        let Exits { stubs, wanted, .. } = std::mem::take(&mut self.exits);
        let mut starts = Vec::with_capacity(stubs.len());
        for (label, stop, origin) in stubs {
            let pc = self.out.pc();
            starts.push(pc);
            self.out.code.origins.extend(origin.map(|origin| Origin { pc, ..origin }));
            self.out.place(label);
            self.out.begin_stretch();
            self.out.stop(stop);
        }
        wanted.into_iter().try_for_each(|wanted| self.write_resumption(wanted))?;
        Ok(starts)
    }

    /// A state that the interpreter cannot go on from gets no frames.
    fn write_resumption(&mut self, (at, moment): Wanted) -> Result<(), IllFormed> {
        let returned = match moment {
            Moment::Returned(call) if self.graph.sorts[call] == Sort::Void => Some(self.out.constant(0)),
            Moment::Returned(call) => Some(self.slots.of(call)),
            Moment::Own | Moment::Threw(_) => None,
        };
        let (state, entry) = (self.graph.nodes[at].id, self.out.pc());
        let mut resumption = Resumption { state, entry, frames: Vec::new(), rethrows: false, returned };
        if let Some(state) = view::state(self.graph, at, moment)? {
            self.out.begin_stretch();
            self.commit(self.slots.first_virtual, &state.objects);
            self.out.emit(Op::Resume, [0, self.out.code.resumptions.len() as u32]);
            let slot = |value: Position| match state.objects.iter().position(|object| object.node == value) {
                Some(index) => self.slots.first_virtual + index as Slot,
                None => self.slots.of(value),
            };
            resumption.frames.extend(state.frames.iter().map(|frame| frame.map(|value| slot(*value))));
            resumption.rethrows = state.rethrows;
        }
        self.out.code.resumptions.push(resumption);
        Ok(())
    }
}
