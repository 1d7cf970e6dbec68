//! The instructions.

use super::computations::with_computations;
use crate::ir::JavaType;

/// The index of a value in the current frame.
pub(crate) type Slot = u32;

/// The index of an instruction.
pub(crate) type Pc = u32;

/// An operation with up to four operands, whose use [`Op`] gives.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instr {
    pub op: Op,
    pub a: u32,
    pub b: u32,
    pub c: u32,
    pub d: u32,
}

/// Flags in operand `d` of an access: what the graph claims to have checked already.
pub(crate) const NULL_CHECKED: u32 = 1;
pub(crate) const BOUNDS_CHECKED: u32 = 2;

macro_rules! define_operations {
    ({ $($(#[$doc:meta])* $effect:ident,)* } $($name:ident $operands:tt = $result:expr;)*) => {
        /// What an instruction does. A computation puts its result in slot `a`, from slots `b`, `c` and `d`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Op { $($(#[$doc])* $effect,)* $($name,)* }

        impl Op {
            pub fn is_computation(self) -> bool {
                matches!(self, $(Op::$name)|*)
            }
        }
    };
}

with_computations!(define_operations! {
    /// Go to `d`.
    Jump,
    /// Go to `d` if slots `a` and `b` compare so.
    IfEqual, IfNotEqual, IfLess, IfNotLess, IfBelow, IfNotBelow,
    /// Go where table `b` sends slot `a`.
    Switch,
    /// Call through site `b` from a frame of `c` slots; the result goes to slot `a`.
    Call, CallVirtual,
    /// Run site `b`, whose target is written in Rust; the result goes to slot `a`.
    Builtin,
    /// Leave the frame with slot `a`.
    Return, Unwind,
    /// Slot `a` from, or into, offset `c` of object `b`.
    LoadI8, LoadU8, LoadI16, LoadU16, LoadI32, LoadU32, Load64, Store8, Store16, Store32, Store64,
    /// Slot `a` from, or into, array `b` at the index in slot `c`.
    ElementI8, ElementU8, ElementI16, ElementU16, ElementI32, ElementU32, Element64,
    SetElement8, SetElement16, SetElement32, SetElement64,
    /// The same for references that take 8 bytes.
    WideReference, SetWideReference,
    /// Slot `a` from, or into, the address in slot `b`.
    PeekI8, PeekI16, PeekI32, PeekFloat, PeekRef, Peek64, Poke8, Poke16, Poke32, PokeRef, Poke64,
    /// Leave the graph through resumption `b`.
    Resume,
    /// Slot `a` is the length of array `b`.
    Length,
    /// Slot `a` from, or into, the static field or object constant `b`.
    Global, SetGlobal,
    /// Slot `a` says whether object `b` is an instance of class `c`, or of that class itself.
    InstanceOf, ExactlyOf,
    /// Slot `a` is a new instance of class `b`.
    New,
    /// Slot `a` is a new array of class `b`, as long as slot `c` says.
    NewArray,
    /// Resolve link `c`, which replaces this instruction.
    Link,
    /// Show slot `a` to the observer as the value of watched node `b`.
    Observe,
    /// From here on, no translation has them: the interpreter fuses them in a pass of its own.
    ///
    /// An `IfEqual` that goes on with the instructions after it: a null check and what it guards.
    CheckThenBounds, CheckThenLength, CheckThenLoadI32, CheckThenLoadU32, CheckThenCallVirtual,
    CheckThenElementI8, CheckThenElementI32, CheckThenElementU32, CheckThenElement64,
    /// A `Length` that goes on with the instructions after it: a bounds check, and the load that it guards.
    LengthThenBounds, LengthThenElementI8, LengthThenElementI32, LengthThenElementU32, LengthThenElement64,
    /// An `IfNotBelow` against a length that is known, and the access that it guards. A row may be indexed in turn.
    BoundsThenElementI32, BoundsThenElementU32, BoundsThenRowOfI32, BoundsThenRowOf64,
    /// A computation that goes on with the `Jump` after it: the end of a loop's body.
    MoveThenJump, Add32ThenJump,
});

impl Op {
    /// The operations that load a field and an element of this type.
    pub fn loads(ty: JavaType) -> [Op; 2] {
        match ty {
            JavaType::Byte => [Op::LoadI8, Op::ElementI8],
            JavaType::Boolean | JavaType::Void => [Op::LoadU8, Op::ElementU8],
            JavaType::Short => [Op::LoadI16, Op::ElementI16],
            JavaType::Char => [Op::LoadU16, Op::ElementU16],
            JavaType::Int => [Op::LoadI32, Op::ElementI32],
            JavaType::Float | JavaType::Ref => [Op::LoadU32, Op::ElementU32],
            JavaType::Long | JavaType::Double => [Op::Load64, Op::Element64],
        }
    }

    /// The operations that store a field and an element of this many bytes.
    pub fn stores(size: u32) -> [Op; 2] {
        match size {
            1 => [Op::Store8, Op::SetElement8],
            2 => [Op::Store16, Op::SetElement16],
            4 => [Op::Store32, Op::SetElement32],
            _ => [Op::Store64, Op::SetElement64],
        }
    }

    /// The operations that read and write a value of this type by its address.
    pub fn by_address(ty: JavaType) -> [Op; 2] {
        match ty {
            JavaType::Boolean | JavaType::Byte | JavaType::Void => [Op::PeekI8, Op::Poke8],
            JavaType::Char | JavaType::Short => [Op::PeekI16, Op::Poke16],
            JavaType::Int => [Op::PeekI32, Op::Poke32],
            JavaType::Float => [Op::PeekFloat, Op::Poke32],
            JavaType::Ref => [Op::PeekRef, Op::PokeRef],
            JavaType::Long | JavaType::Double => [Op::Peek64, Op::Poke64],
        }
    }

    /// For an access to a field or an element: its type, whether it is to an element, and whether it writes.
    pub fn accessed(self) -> Option<(JavaType, bool, bool)> {
        use JavaType::*;
        if self.is_on_wide_reference() {
            return Some((Ref, true, self == Op::SetWideReference));
        }
        [Byte, Boolean, Short, Char, Int, Ref, Long].into_iter().find_map(|ty| {
            let found = [Op::loads(ty), Op::stores(ty.size())].as_flattened().iter().position(|op| *op == self)?;
            Some((ty, found % 2 == 1, found >= 2))
        })
    }

    pub fn is_on_wide_reference(self) -> bool {
        matches!(self, Op::WideReference | Op::SetWideReference)
    }

    /// For an access by address, its type and whether it writes.
    pub fn addressed(self) -> Option<(JavaType, bool)> {
        use JavaType::*;
        [Byte, Short, Int, Float, Ref, Long]
            .into_iter()
            .find_map(|ty| Op::by_address(ty).iter().position(|op| *op == self).map(|writes| (ty, writes == 1)))
    }

    /// Whether it may go to its operand `d`, or else to the next instruction.
    pub fn is_branch(self) -> bool {
        use Op::*;
        matches!(self.unfused(), IfEqual | IfNotEqual | IfLess | IfNotLess | IfBelow | IfNotBelow)
    }

    /// What a fused instruction itself does, without those that it goes on with.
    pub fn unfused(self) -> Op {
        use Op::*;
        match self {
            CheckThenBounds | CheckThenLength | CheckThenLoadI32 | CheckThenLoadU32 | CheckThenCallVirtual => IfEqual,
            CheckThenElementI8 | CheckThenElementI32 | CheckThenElementU32 | CheckThenElement64 => IfEqual,
            LengthThenElementI8 | LengthThenElementI32 | LengthThenElementU32 | LengthThenElement64 => Length,
            LengthThenBounds => Length,
            BoundsThenElementI32 | BoundsThenElementU32 | BoundsThenRowOfI32 | BoundsThenRowOf64 => IfNotBelow,
            MoveThenJump => Move,
            Add32ThenJump => Add32,
            other => other,
        }
    }
}
