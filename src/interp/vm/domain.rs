//! The VM as the domain of the shared rules: values are numbers, and a stop ends the one execution.

use super::Vm;
use crate::ir::{JavaType, Name, ObjectLayout};
use crate::semantics::Stop;
use crate::semantics::layout::{ClassId, Handle, OBJECT};
use crate::semantics::rules::Domain;

/// Only so many of the innermost locks are searched, since Java releases them in order.
const SEARCHED_LOCKS: usize = 256;

impl Vm<'_> {
    fn position_of_lock(&self, object: Handle) -> Option<usize> {
        let first = self.tables.locks.len().saturating_sub(SEARCHED_LOCKS);
        self.tables.locks[first..].iter().rposition(|held| *held == object).map(|position| first + position)
    }
}

impl Domain for Vm<'_> {
    type Word = u64;
    type Class = Option<ClassId>;
    /// An address.
    type Place = u64;
    type Halt = Stop;

    fn layout(&self) -> ObjectLayout {
        self.heap.layout
    }

    #[inline(always)]
    fn stop_if(&mut self, condition: bool, stop: impl FnOnce(&Self) -> Stop) -> Result<(), Stop> {
        if condition { Err(stop(self)) } else { Ok(()) }
    }

    fn is_null_here(&self, object: Handle) -> bool {
        object == 0
    }

    fn class_of_object(&mut self, object: Handle) -> Result<Option<ClassId>, Stop> {
        (object != 0).then(|| self.class_of(object)).transpose()
    }

    fn class_named_by(&self, mirror: Handle) -> Option<ClassId> {
        self.mirrored(mirror)
    }

    fn mirror_of(&mut self, class: Option<ClassId>) -> Handle {
        class.map_or(0, |class| self.mirror(class))
    }

    fn component_of(&mut self, class: Option<ClassId>) -> Option<ClassId> {
        self.classes[class?].element.map(|(component, _)| component)
    }

    fn is_some(&self, class: Option<ClassId>) -> bool {
        class.is_some()
    }

    fn is_primitive(&self, class: Option<ClassId>) -> bool {
        class.is_some_and(|class| self.classes.is_primitive(class))
    }

    fn is_plainly_object(&self, class: Option<ClassId>) -> bool {
        class == Some(OBJECT)
    }

    fn is_same_class(&self, class: Option<ClassId>, other: Option<ClassId>) -> bool {
        class == other
    }

    fn is_subtype(&mut self, class: Option<ClassId>, of: Option<ClassId>) -> Result<bool, Stop> {
        class.zip(of).map_or(Ok(false), |(class, of)| self.classes.is_subtype(class, of, self.source))
    }

    fn class_name(&self, object: Handle) -> Name {
        self.classes[self.heap.entry(object).class].name.clone()
    }

    fn read(&mut self, address: u64, ty: JavaType) -> Result<u64, Stop> {
        self.read_raw(address, ty)
    }

    fn write_if(&mut self, condition: bool, address: u64, ty: JavaType, value: u64) -> Result<(), Stop> {
        if condition { self.write_raw(address, ty, value) } else { Ok(()) }
    }

    fn lock_count(&mut self) -> u64 {
        self.tables.locks.len() as u64
    }

    fn holds_lock(&mut self, object: Handle) -> bool {
        self.position_of_lock(object).is_some()
    }

    fn holds_lock_of_old_object(&mut self) -> bool {
        self.tables.locks.iter().any(|object| self.captured.names.contains_key(object))
    }

    fn add_lock(&mut self, object: Handle) {
        self.tables.locks.push(object);
    }

    fn remove_lock(&mut self, object: Handle) {
        if let Some(position) = self.position_of_lock(object) {
            self.tables.locks.remove(position);
        }
    }

    fn remove_all_locks(&mut self) {
        self.tables.locks.clear();
    }
}
