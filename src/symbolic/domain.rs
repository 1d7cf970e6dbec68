//! One state at one instruction, as the domain of the shared rules: values are terms, and a stop takes some executions
//! away from the state.

use super::executor::{Executor, Frame};
use super::heap::Change;
use super::state::State;
use super::term::{Operator, Term};
use crate::ir::{JavaType, Name, ObjectLayout};
use crate::semantics::Stop;
use crate::semantics::code::Pc;
use crate::semantics::layout::OBJECT_NAME;
use crate::semantics::rules::Domain;
use std::convert::Infallible;

pub(super) struct Point<'p, 'a, 'd> {
    pub executor: &'p mut Executor<'a, 'd>,
    pub frame: &'p mut Frame,
    pub pc: Pc,
    pub state: &'p mut State,
}

impl<'a, 'd> Executor<'a, 'd> {
    /// Runs a rule on the state.
    pub(super) fn by_rule<T>(
        &mut self,
        frame: &mut Frame,
        pc: Pc,
        state: &mut State,
        rule: impl FnOnce(&mut Point<'_, 'a, 'd>) -> Result<T, Infallible>,
    ) -> T {
        let Ok(result) = rule(&mut Point { executor: self, frame, pc, state });
        result
    }
}

impl Point<'_, '_, '_> {
    fn change_lock(&mut self, object: Term, count: i16) {
        let (object, count) = (self.state.current(object).low(32), Term::bits(16, count as u128));
        self.executor.memory.change(&mut self.state.heap, Change::Lock { object, count });
    }
}

impl Domain for Point<'_, '_, '_> {
    type Word = Term;
    /// The reference to the class object; null for none.
    type Class = Term;
    /// An object and an offset.
    type Place = [Term; 2];
    type Halt = Infallible;

    fn layout(&self) -> ObjectLayout {
        self.executor.library.world.layout
    }

    fn stop_if(&mut self, condition: Term, stop: impl FnOnce(&Self) -> Stop) -> Result<(), Infallible> {
        if !condition.is_false() {
            let stop = stop(self);
            self.executor.stop_if(self.frame, self.pc, self.state, condition, stop);
        }
        Ok(())
    }

    fn is_null_here(&self, object: Term) -> Term {
        self.state.path.decide(object.low(32).is_zero())
    }

    fn class_of_object(&mut self, object: Term) -> Result<Term, Infallible> {
        Ok(self.executor.class_of(object.low(32)))
    }

    fn class_named_by(&self, mirror: Term) -> Term {
        mirror.low(32)
    }

    fn mirror_of(&mut self, class: Term) -> Term {
        class.zero_extend(64)
    }

    fn component_of(&mut self, class: Term) -> Term {
        self.executor.library.world.component(class)
    }

    fn is_some(&self, class: Term) -> Term {
        !class.is_zero()
    }

    fn is_primitive(&self, class: Term) -> Term {
        self.executor.library.world.is_primitive(class)
    }

    fn is_plainly_object(&self, class: Term) -> bool {
        self.executor.library.world.name_of(class).is_some_and(|name| name == OBJECT_NAME)
    }

    fn is_same_class(&self, class: Term, other: Term) -> Term {
        class.equals(other)
    }

    fn is_subtype(&mut self, class: Term, of: Term) -> Result<Term, Infallible> {
        Ok(self.executor.library.world.is_subtype(class, of))
    }

    /// Only the replay of a counterexample words a crash.
    fn class_name(&self, _: Term) -> Name {
        OBJECT_NAME.into()
    }

    fn read(&mut self, place: [Term; 2], ty: JavaType) -> Result<Term, Infallible> {
        Ok(self.executor.load(self.state, place, ty))
    }

    fn write_if(&mut self, condition: Term, place: [Term; 2], ty: JavaType, value: Term) -> Result<(), Infallible> {
        self.executor.store(self.state, place, ty, value, condition);
        Ok(())
    }

    fn lock_count(&mut self) -> Term {
        self.executor.memory.held(self.state.heap, None).zero_extend(64)
    }

    fn holds_lock(&mut self, object: Term) -> Term {
        !self.executor.memory.held(self.state.heap, Some(object.low(32))).is_zero()
    }

    fn holds_lock_of_old_object(&mut self) -> Term {
        let is_old = |object: Term| {
            object.map_choices(&mut |one| (!matches!(one.operator(), Operator::Private(_) | Operator::Escaped)).into())
        };
        let locked = self.executor.memory.ever_locked();
        Term::any(locked.into_iter().map(|object| is_old(object) & self.holds_lock(object)))
    }

    fn add_lock(&mut self, object: Term) {
        self.change_lock(object, 1);
    }

    fn remove_lock(&mut self, object: Term) {
        self.change_lock(object, -1);
    }

    fn remove_all_locks(&mut self) {
        self.executor.memory.change(&mut self.state.heap, Change::UnlockAll);
    }
}
