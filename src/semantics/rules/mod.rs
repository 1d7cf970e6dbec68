//! The rules that both executors follow, each written once.
//!
//! A rule is a function over a [`Domain`]. In the interpreter's domain a value is a number and a test is a `bool`; in the
//! prover's both are terms, which stand for all inputs at once. So a rule never branches on a value. It computes both
//! sides and selects, and it ends an execution only through [`Domain::stop_if`]: the interpreter then returns the stop,
//! while the prover notes the inputs on which it happens and goes on with the rest.
//!
//! Whatever crashes the interpreter by a rule here thus crashes the symbolic execution on the same inputs, and a proof
//! cannot pass over it. What is still written twice is each domain's own store of objects and locks, the table of
//! computations, and the step loop's quick paths. Tests in `checks/prove/agreement` hold those together.

pub(crate) mod accesses;
pub(crate) mod locks;
pub(crate) mod raw;
pub(crate) mod resume;
pub(crate) mod types;

use super::Stop;
use super::layout::Word;
use crate::ir::{JavaType, Name, ObjectLayout};

pub(crate) type Truth<D> = <<D as Domain>::Word as Word>::Truth;

/// An execution under way, as the rules see it.
pub(crate) trait Domain {
    type Word: Word;
    /// A class, or none.
    type Class: Copy;
    /// Where an access by address goes.
    type Place: Copy;
    /// What keeps a rule from its end.
    type Halt;

    fn layout(&self) -> ObjectLayout;

    /// Ends the executions in which the condition holds.
    fn stop_if(&mut self, condition: Truth<Self>, stop: impl FnOnce(&Self) -> Stop) -> Result<(), Self::Halt>;

    /// [`Word::is_null`], simplified by the branches that were taken.
    fn is_null_here(&self, object: Self::Word) -> Truth<Self>;
    /// It may give anything for null.
    fn class_of_object(&mut self, object: Self::Word) -> Result<Self::Class, Self::Halt>;
    /// The class that a `java.lang.Class` or a hub stands for.
    fn class_named_by(&self, mirror: Self::Word) -> Self::Class;
    /// The reverse; null for none.
    fn mirror_of(&mut self, class: Self::Class) -> Self::Word;
    /// None, unless it is an array class.
    fn component_of(&mut self, class: Self::Class) -> Self::Class;
    fn is_some(&self, class: Self::Class) -> Truth<Self>;
    fn is_primitive(&self, class: Self::Class) -> Truth<Self>;
    /// Whether it is `java.lang.Object` whatever the input.
    fn is_plainly_object(&self, class: Self::Class) -> bool;
    fn is_same_class(&self, class: Self::Class, other: Self::Class) -> Truth<Self>;
    /// It may give anything if either is none.
    fn is_subtype(&mut self, class: Self::Class, of: Self::Class) -> Result<Truth<Self>, Self::Halt>;
    /// The name of an object's class, for a message.
    fn class_name(&self, object: Self::Word) -> Name;

    fn read(&mut self, place: Self::Place, ty: JavaType) -> Result<Self::Word, Self::Halt>;
    fn write_if(
        &mut self,
        condition: Truth<Self>,
        place: Self::Place,
        ty: JavaType,
        value: Self::Word,
    ) -> Result<(), Self::Halt>;

    /// How many locks the execution holds; one that it has taken twice counts twice.
    fn lock_count(&mut self) -> Self::Word;
    fn holds_lock(&mut self, object: Self::Word) -> Truth<Self>;
    /// Whether it holds the lock of any object that it has not made itself.
    fn holds_lock_of_old_object(&mut self) -> Truth<Self>;
    fn add_lock(&mut self, object: Self::Word);
    fn remove_lock(&mut self, object: Self::Word);
    fn remove_all_locks(&mut self);
}
