//! Each way round a loop has a safepoint poll or a call, unless the loop is brief.
//!
//! As in Graal, a loop is brief if it has no loop inside it, and counts towards a limit that it reaches within 2^32 rounds.
//! So are the loops that partial unrolling puts around its main loop, for the few rounds that are left over.
//! That is judged once, in the first stage in which the loop lacks a poll, since later phases may hide its counter.

use super::inspection::{Breach, Inspection, Inspector, reached};
use crate::ir::{Kind, Kind::*, NodeId, Position, Sort, Stamp};
use crate::verdict::Rule;
use rustc_hash::FxHashSet;

const POLLS: [Kind; 5] = [Safepoint, Invoke, InvokeWithException, ForeignCall, ForeignCallWithException];
/// What an induction variable may be derived by.
const DERIVATIONS: [Kind; 10] = [Add, Sub, Mul, Negate, LeftShift, SignExtend, ZeroExtend, Narrow, Pi, OpaqueValue];
const MOST_ROUNDS: i128 = 1 << 32;

#[derive(Default)]
pub(super) struct Polls {
    are_added: bool,
    /// The headers of the loops that are brief, and of those that have had all their polls.
    brief: FxHashSet<NodeId>,
    polled: FxHashSet<NodeId>,
}

struct Loop<'s> {
    stage: &'s Inspection<'s>,
    header: Position,
    /// Its fixed nodes.
    body: FxHashSet<Position>,
}

impl Inspector for Polls {
    fn inspect(&mut self, stage: &Inspection) -> Option<Breach> {
        let (graph, has_declarations) = (&stage.graph, stage.dump.has_declarations());
        self.are_added |=
            stage.facts.has_polls || !has_declarations && stage.name.ends_with("LoopSafepointInsertionPhase");
        stage.all(&[LoopBegin]).find_map(|header| {
            let (id, ends) =
                (graph.nodes[header].id, || stage.predecessors(header).filter(|end| graph.is(*end, LoopEnd)));
            let lacks_poll = |end: &Position| {
                let is_open = match graph.nodes[*end].text("safepointState") {
                    // A snippet's loop, or one that the source says so of.
                    Some("MUST_NEVER_SAFEPOINT") => false,
                    state => self.are_added || state.is_some(),
                };
                let onwards = |at| (at != header && !stage.is_any(at, &POLLS)).then(|| stage.predecessors(at));
                is_open && reached([*end], onwards).contains(&header)
            };
            let Some(end) = (!self.brief.contains(&id)).then(|| ends().find(lacks_poll)).flatten() else {
                self.polled.extend(self.are_added.then_some(id));
                return None;
            };
            let body = reached(ends(), |at| (at != header).then(|| stage.predecessors(at)));
            // Without declarations, a snippet's loop looks like any other.
            if !has_declarations && !self.polled.contains(&id) || (Loop { stage, header, body }).is_brief() {
                self.brief.insert(id);
                return None;
            }
            Some(stage.breach(Rule::Poll, end, "goes round without a safepoint poll, in a loop that is not brief"))
        })
    }
}

impl Loop<'_> {
    fn is_brief(&self) -> bool {
        let graph = &self.stage.graph;
        let is_inner_end = |at: Position| {
            let is_snippets = graph.nodes[at].text("safepointState") == Some("MUST_NEVER_SAFEPOINT");
            graph.is(at, LoopEnd) && graph.optional_input(at, "loopBegin") != Some(self.header) && !is_snippets
        };
        let leaves = |at: &Position| graph.is(*at, If) && graph.successors(*at).any(|next| !self.body.contains(&next));
        let tests = self.body.iter().copied().filter(leaves).filter_map(|exit| graph.optional_input(exit, "condition"));
        let sides = tests.filter_map(|test| Some([graph.optional_input(test, "x")?, graph.optional_input(test, "y")?]));
        let mut pairs = sides.flat_map(|[x, y]| [[x, y], [y, x]]);
        !self.body.iter().copied().any(is_inner_end)
            && (graph.nodes[self.header].flag("remainder")
                || pairs.any(|[value, limit]| self.counts_briefly(value, limit)))
    }

    fn counts_briefly(&self, value: Position, limit: Position) -> bool {
        let graph = &self.stage.graph;
        let Some(counter) = self.derived_from(value).filter(|_| self.is_invariant(limit)) else { return false };
        let values = graph.input_list(counter, "values");
        let is_step = |next: &Position| *next != counter && self.derived_from(*next) == Some(counter);
        let Some((start, _)) = values.split_first().filter(|(_, next)| next.iter().all(is_step)) else { return false };
        if graph.sorts[counter] != Sort::Int(64) {
            return true;
        }
        let range = |at: Position| {
            Stamp::parse(&graph.nodes[at].stamp).and_then(|stamp| stamp.range).unwrap_or((i64::MIN, i64::MAX))
        };
        let constants = graph.inputs(values[values.len() - 1]).filter(|at| graph.is(*at, Constant));
        let stride = constants
            .filter_map(|at| graph.nodes[at].number("value"))
            .next()
            .map_or(1, |step| i128::from(step).abs().max(1));
        (i128::from(range(limit).1) - i128::from(range(*start).0)).abs() / stride <= MOST_ROUNDS
    }

    /// The phi of the header from which the value is made, with nothing else that changes in the loop.
    fn derived_from(&self, mut value: Position) -> Option<Position> {
        let graph = &self.stage.graph;
        for _ in 0..graph.nodes.len() {
            if graph.is(value, ValuePhi) {
                return Some(value).filter(|phi| graph.optional_input(*phi, "merge") == Some(self.header));
            }
            let is_changing = |input: &Position| graph.sorts[*input] != Sort::Void && !self.is_invariant(*input);
            let changing: Vec<_> = graph.inputs(value).filter(is_changing).collect();
            let (true, [next]) = (self.stage.is_any(value, &DERIVATIONS), &changing[..]) else { return None };
            value = *next;
        }
        None
    }

    fn is_invariant(&self, value: Position) -> bool {
        let graph = &self.stage.graph;
        let place = |at: Position| if graph.is_phi(at) { graph.optional_input(at, "merge").unwrap_or(at) } else { at };
        let floats = |at: Position| !graph.is_phi(at) && graph.successors(at).len() == 0;
        !reached([value], |at| floats(at).then(|| graph.inputs(at)))
            .into_iter()
            .any(|at| self.body.contains(&place(at)))
    }
}
