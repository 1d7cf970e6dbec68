//! The state of all the executions that take some paths, and how states join.

use super::heap::{Change, Heap, Memory};
use super::term::{Operator, Term};
use super::values::REFERENCE;
use std::collections::BTreeMap;

/// Conditions that all hold, each with the conjunction up to it.
#[derive(Clone, Default)]
pub(super) struct Path(Vec<(Term, Term)>);

#[derive(Clone)]
pub(super) struct State {
    pub path: Path,
    pub slots: Vec<Term>,
    pub heap: Heap,
    /// The number of events so far.
    pub calls: Term,
    /// The object that the last event unlocked, or else null.
    pub released: Term,
    pub last_caught: Term,
    /// The serial number of the next object to be published.
    serial: Term,
    /// For a new object, whether others can see it, and under which name.
    names: BTreeMap<Term, (Term, Term)>,
}

impl Path {
    pub fn condition(&self) -> Term {
        self.0.last().map_or(true.into(), |(_, all)| *all)
    }

    /// The path up to its last condition, and that condition.
    pub fn last_turn(&self) -> Option<(Term, Term)> {
        let ((turn, _), earlier) = self.0.split_last()?;
        Some((earlier.last().map_or(true.into(), |(_, all)| *all), *turn))
    }

    pub fn is_dead(&self) -> bool {
        self.0.last().is_some_and(|(_, all)| all.is_false())
    }

    /// The condition, or its truth value if the path plainly decides it.
    pub fn decide(&self, condition: Term) -> Term {
        let negation = !condition;
        let found = self.0.iter().find(|(known, _)| *known == condition || *known == negation);
        found.map_or(condition, |(known, _)| (*known == condition).into())
    }

    pub fn add(&mut self, condition: Term) {
        let condition = self.decide(condition);
        if !condition.is_true() {
            self.0.push((condition, self.condition() & condition));
        }
    }

    fn split_off(&mut self, length: usize) -> Term {
        Term::all(self.0.drain(length..).map(|(condition, _)| condition))
    }
}

/// Counts up within each choice, so that two counts stay easy to compare.
pub(super) fn successor(count: Term) -> Term {
    count.map_choices(&mut |count| count + count.like(1))
}

impl State {
    pub fn new() -> State {
        let (path, slots, heap, names) = Default::default();
        let (calls, serial) = (Term::bits(32, 0), Term::bits(32, 1));
        State { path, slots, heap, calls, released: Term::bits(32, 0), last_caught: Term::word(0), serial, names }
    }

    /// Takes away the executions in which the condition holds, if there can be any.
    pub fn split(&mut self, condition: Term) -> Option<State> {
        let condition = self.path.decide(condition);
        if condition.is_false() || self.path.is_dead() {
            return None;
        }
        let mut taken = self.clone();
        taken.path.add(condition);
        self.path.add(!condition);
        Some(taken)
    }

    /// Joins states that exclude each other. Values become choices along the tree of branches that led to the states.
    pub fn join(states: Vec<State>, memory: &mut Memory) -> Option<State> {
        State::join_below(states, 0, memory)
    }

    fn join_below(mut states: Vec<State>, mut shared: usize, memory: &mut Memory) -> Option<State> {
        if states.len() <= 1 {
            return states.pop();
        }
        let next = |state: &State, at: usize| state.path.0.get(at).map(|(condition, _)| *condition);
        while next(&states[0], shared).is_some() && states.iter().all(|s| next(s, shared) == next(&states[0], shared)) {
            shared += 1;
        }
        let mut branches: BTreeMap<Option<Term>, Vec<State>> = BTreeMap::new();
        states.into_iter().for_each(|state| branches.entry(next(&state, shared)).or_default().push(state));
        let mut joined = branches.remove(&None).unwrap_or_default();
        joined.extend(branches.into_values().filter_map(|states| State::join_below(states, shared + 1, memory)));
        // Short conditions make the choices, and the longest is left over.
        joined.sort_by_key(|state| std::cmp::Reverse(state.path.0.len()));
        let mut joined = joined.into_iter();
        let mut all = joined.next()?;
        let mut reached = all.path.split_off(shared);
        for mut state in joined {
            let condition = state.path.split_off(shared);
            all.take_over(condition, state, memory);
            reached = reached | condition;
        }
        all.path.add(reached);
        Some(all)
    }

    /// Becomes the other state where the condition holds.
    fn take_over(&mut self, condition: Term, other: State, memory: &mut Memory) {
        let choose = |own: &mut Term, theirs: Term| {
            if *own != theirs && theirs != Term::ABSENT {
                *own = if *own == Term::ABSENT { theirs } else { condition.choose(theirs, *own) };
            }
        };
        self.slots.iter_mut().zip(other.slots).for_each(|(own, theirs)| choose(own, theirs));
        choose(&mut self.calls, other.calls);
        choose(&mut self.released, other.released);
        choose(&mut self.last_caught, other.last_caught);
        choose(&mut self.serial, other.serial);
        let unpublished = (false.into(), Term::ABSENT);
        other.names.keys().for_each(|object| _ = self.names.entry(*object).or_insert(unpublished));
        for (object, (is_public, name)) in &mut self.names {
            let theirs = other.names.get(object).unwrap_or(&unpublished);
            choose(is_public, theirs.0);
            choose(name, theirs.1);
        }
        if self.heap != other.heap {
            memory.change(&mut self.heap, Change::Unless(condition, other.heap));
        }
    }

    /// The value, with each published object under its name.
    pub fn current(&self, value: Term) -> Term {
        if self.names.is_empty() {
            return value;
        }
        map_private(value, &mut |object| match self.names.get(&object) {
            Some((is_public, name)) => self.path.decide(*is_public).choose(*name, object),
            None => object,
        })
    }

    /// Shows others the new objects that a value reaches, if the condition holds, and returns the value as they see it.
    ///
    /// Objects are named in the order in which they are shown. So two graphs agree on the names, whenever each of them
    /// allocates, and whichever hidden objects it leaves out.
    pub fn publish(&mut self, value: Term, when: Term, memory: &mut Memory) -> Term {
        self.publish_within(value, when, memory, &mut Vec::new())
    }

    fn publish_within(&mut self, value: Term, when: Term, memory: &mut Memory, open: &mut Vec<Term>) -> Term {
        let (value, mut objects) = (self.current(value), Vec::new());
        let reference = map_private(value, &mut |object| {
            objects.extend((!objects.contains(&object)).then_some(object));
            object
        });
        for private in objects {
            let when = self.path.decide(when & refers_to(reference, private));
            let Some(mut made) = memory.made(private).cloned().filter(|_| !open.contains(&private)) else { continue };
            let name = Term::new(Operator::Escaped, REFERENCE, &[self.serial, made.class, made.length]);
            self.serial = when.choose(successor(self.serial), self.serial);
            let (was_public, old_name) = self.names.get(&private).copied().unwrap_or((false.into(), name));
            self.names.insert(private, (was_public | when, when.choose(name, old_name)));
            memory.change(&mut self.heap, Change::Publish { when, private, name });
            open.push(private);
            made.links.sort_by_key(|offset| offset.constant());
            for offset in made.links {
                let link = memory.read(self.heap, private, offset, 32);
                let value = self.publish_within(link, when, memory, open);
                memory.change(&mut self.heap, Change::Store { when, object: name, offset, value });
            }
            open.pop();
        }
        map_private(value, &mut |object| self.names.get(&object).map_or(object, |(_, name)| *name))
    }
}

/// Changes each private object that a reference or an address may be of.
pub(super) fn map_private(value: Term, change: &mut dyn FnMut(Term) -> Term) -> Term {
    if !value.may_be_private() {
        return value;
    }
    value.map_choices(&mut |choice| match choice.parts() {
        (Operator::Private(_), _) => change(choice),
        (Operator::ZeroExtend, [inner, ..]) => map_private(inner, change).zero_extend(choice.width()),
        (Operator::Address, [object, offset, _]) => map_private(object, change).address(offset),
        _ => choice,
    })
}

fn refers_to(value: Term, private: Term) -> Term {
    value.map_choices(&mut |choice| match choice.parts() {
        (Operator::ZeroExtend | Operator::Address, [inner, ..]) => refers_to(inner, private),
        _ => (choice == private).into(),
    })
}
