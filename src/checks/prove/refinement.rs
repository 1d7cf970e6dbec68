//! The formulas that have a model if a step is wrong. They know behaviours, and neither graphs nor solvers.
//!
//! A [`Behaviour`] is all that others can see of a graph, for every input at once. It is a set of events, each with the
//! condition under which it happens: the calls of unknown code, the ordered events, and one ending. An event shows its operands, and the
//! visible heap and locks at one place that the solver picks, so asking for a difference asks about every place.
//!
//! A step is right if, on each input of the [domain](Refinement::domain), the later graph does not crash and its nth
//! event equals the earlier graph's nth. Both runs name the results of the nth unknown call, and the heap after it, by n
//! alone. That is sound by induction on n: if the first n events agree, both graphs have called the same code in the same
//! visible state, and it answers both alike. If some event differs, the first one that does is compared on terms that
//! are true of both, so the solver finds it.
//!
//! "No model of [`differs`](Refinement::differs)" says nothing of inputs that a run did not follow to an ending. So each
//! way of losing an input has its own formula, and the inquiry asks them all:
//!
//! | an input on which | formula | the step is |
//! | --- | --- | --- |
//! | a graph meets something without a symbolic meaning | `obstacles` | `unknown` |
//! | a loop goes round more often than it was unrolled | `is_cut` | at best `bounded` |
//! | the earlier graph crashes or breaks an assumed stamp | outside the `domain` | not judged on it |
//!
//! `is_compared` must have a model, so that a proof cannot hold for lack of inputs. Stamps that the later graph adds are
//! claims of their own (`new_claims`), since the next phase may rely on them.
//!
//! The VM may also deoptimize where no guard fails. Frames that the earlier graph could have given it there are that
//! graph's concern. At any other checkpoint (`new_checkpoints`), the later graph runs again with the VM free to do so.

use crate::ir::NodeId;
use crate::symbolic::term::Term;
use crate::symbolic::{Behaviour, Checkpoint, Claim, Event, Obstacle};
use rustc_hash::{FxHashMap, FxHashSet};

/// More pairs of events than this would drown a solver.
const MAX_PAIRS: usize = 20_000;

pub(super) struct Refinement<'a> {
    pub before: &'a Behaviour,
    pub after: &'a Behaviour,
    /// What the method does, for where `before` deoptimizes and cannot be followed.
    pub reference: Option<&'a Behaviour>,
    /// What holds of the arguments and the heap.
    pub given: Term,
}

impl Refinement<'_> {
    /// The inputs on which `before` promises anything.
    pub fn domain(&self) -> Term {
        self.given & !self.before.crashes
    }

    /// When the reference has to answer for `before`.
    fn needs_reference(&self) -> Term {
        if self.before.is_lost == self.after.is_lost { false.into() } else { self.before.is_lost & !self.after.is_lost }
    }

    /// When the reference, if it is needed, has this property; without a reference, whenever it is needed.
    fn in_reference(&self, property: impl Fn(&Behaviour) -> Term, if_absent: bool) -> Term {
        self.needs_reference() & self.reference.map_or(if_absent.into(), property)
    }

    /// When the two do something different, or `after` crashes. There is none if they are too large to compare.
    pub fn differs(&self) -> Option<Term> {
        let (before, after) = (self.before, self.after);
        let from_reference =
            self.reference.map_or(Some(false.into()), |reference| mismatch(&reference.events, &after.events))?;
        Some(mismatch(&before.events, &after.events)? | self.crashes() | self.needs_reference() & from_reference)
    }

    /// To run out of memory where `before` does not is as bad, although nobody may ever see the array.
    pub fn crashes(&self) -> Term {
        let (before, after) = (self.before, self.after);
        let runs_out =
            unless_equal(after.exhausts_heap, before.exhausts_heap) & !before.exhausts_heap & !before.is_lost;
        (unless_equal(after.crashes, before.crashes) | runs_out) & !before.is_cut & !before.is_stuck()
    }

    /// When a loop of `after` goes on although `before` has ended.
    pub fn outlasts(&self) -> Term {
        unless_equal(self.after.is_cut, self.before.is_cut) & self.before.ends()
    }

    pub fn is_cut(&self) -> Term {
        self.before.is_cut | self.after.is_cut | self.in_reference(|reference| reference.is_cut, false)
    }

    /// When a behaviour cannot be followed, and why.
    pub fn obstacles(&self) -> Vec<(Term, Obstacle)> {
        let unanswered =
            self.in_reference(|reference| reference.is_lost | reference.is_stuck() | reference.crashes, true);
        let unanswered = (unanswered, Obstacle::UnansweredDeoptimization);
        let all = self.before.obstacles.iter().chain(&self.after.obstacles).cloned().chain([unanswered]);
        all.filter(|(when, _)| !when.is_false()).collect()
    }

    /// When there is an ending to compare.
    pub fn is_compared(&self) -> Term {
        self.after.ends() & (self.before.ends() | self.in_reference(Behaviour::ends, false))
    }

    /// The stamps of `after` that `before` did not have already, each with when it is broken.
    pub fn new_claims(&self) -> Vec<(&Claim, Term)> {
        let mut inherited: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
        for claim in self.before.claims.iter().chain(&self.before.parameters) {
            inherited.entry(claim.holds).or_default().push(claim.when);
        }
        let new = self.after.claims.iter().chain(&self.after.parameters).filter_map(|claim| {
            let earlier = inherited.get(&claim.holds).map_or(&[][..], Vec::as_slice);
            let is_broken = claim.when & !claim.holds & !Term::any(earlier.iter().copied());
            (!earlier.contains(&claim.when) && !is_broken.is_false()).then_some((claim, is_broken))
        });
        new.collect()
    }

    /// The nodes of `after` at which the VM may get frames that it could not get from `before`, each with when.
    pub fn new_checkpoints(&self) -> Vec<(NodeId, Term)> {
        let earlier: FxHashSet<&Event> = self.before.checkpoints.iter().map(|point| &point.frames).collect();
        let new = self.after.checkpoints.iter().filter(|point| !earlier.contains(&point.frames));
        let unmatched = new.map(|Checkpoint { node, frames }| {
            let matches = |Checkpoint { frames: other, .. }: &Checkpoint| {
                let is_same_turn = other.index.equals(frames.index);
                if is_same_turn.is_false() { is_same_turn } else { other.when & is_same_turn & agree(other, frames) }
            };
            (*node, frames.when & !self.before.is_cut & !Term::any(self.before.checkpoints.iter().map(matches)))
        });
        unmatched.filter(|(_, when)| !when.is_false()).collect()
    }
}

pub(super) fn agree(one: &Event, other: &Event) -> Term {
    let is_alike = one.seen.len() == other.seen.len() && !one.seen[0].equals(other.seen[0]).is_false();
    if is_alike { Term::all(one.seen.iter().zip(&other.seen).map(|(x, y)| x.equals(*y))) } else { false.into() }
}

fn unless_equal(condition: Term, other: Term) -> Term {
    if condition == other { false.into() } else { condition }
}

/// When the nth event of one list differs from the nth of the other. An event that both lists have cannot, since
/// each execution has only one nth event.
fn mismatch(before: &[Event], after: &[Event]) -> Option<Term> {
    let only_in = |own: &[Event], other: &[Event]| -> Vec<Event> {
        let other: FxHashSet<&Event> = other.iter().collect();
        own.iter().filter(|event| !other.contains(event)).cloned().collect()
    };
    let (before, after) = (only_in(before, after), only_in(after, before));
    let pairs = before.iter().flat_map(|one| after.iter().map(move |other| (one, other)));
    let differs = |(one, other): (&Event, &Event)| {
        let is_same_turn = one.index.equals(other.index);
        if is_same_turn.is_false() {
            return is_same_turn;
        }
        one.when & other.when & is_same_turn & !agree(one, other)
    };
    (before.len() * after.len() <= MAX_PAIRS).then(|| Term::any(pairs.map(differs)))
}
