//! When an access to an object fails.
//!
//! A check that a node leaves implicit becomes a guard in compiled code, so it deoptimizes. One that the graph claims to
//! have made is gone from that code, so failing it is a crash. `claims` has the flags that tell the two apart.

use super::{Domain, Truth};
use crate::ir::{JavaType, ObjectLayout};
use crate::semantics::code::{BOUNDS_CHECKED, NULL_CHECKED};
use crate::semantics::layout::{HUB, Word};
use crate::semantics::stop::{Crash, Stop, WildAccess};

/// What an access by address does, and for whom.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    Read,
    /// Unlike a program, lowered code may read the mark word.
    LoweredRead,
    Write,
}

pub(crate) fn check_null<D: Domain>(domain: &mut D, is_null: Truth<D>, claims: u32) -> Result<(), D::Halt> {
    domain.stop_if(is_null, |_| match claims & NULL_CHECKED {
        0 => Stop::deoptimized("NullCheckException"),
        _ => Crash::UncheckedNull.into(),
    })
}

pub(crate) fn check_index<D: Domain>(
    domain: &mut D,
    [array, length, index]: [D::Word; 3],
    claims: u32,
) -> Result<(), D::Halt> {
    domain.stop_if(!index.is_below(length), |domain| match claims & BOUNDS_CHECKED {
        0 => Stop::deoptimized("BoundsCheckException"),
        _ => Crash::UncheckedAccess(domain.class_name(array)).into(),
    })
}

pub(crate) fn check_new_length<D: Domain>(domain: &mut D, length: D::Word) -> Result<(), D::Halt> {
    domain.stop_if(!length.is_in_range(64, 0, i64::MAX), |_| Stop::deoptimized("NegativeArraySizeException"))
}

/// Nothing guards a field's offset: the object must be of a class that has the field.
pub(crate) fn check_field<D: Domain>(
    domain: &mut D,
    [object, size, offset]: [D::Word; 3],
    ty: JavaType,
) -> Result<(), D::Halt> {
    domain.stop_if(ends_beyond(domain.layout(), size, offset, ty), |domain| {
        Crash::UncheckedAccess(domain.class_name(object)).into()
    })
}

/// An access by address must lie within its object's `size`, and may touch the header only to read a whole word of it.
pub(crate) fn check_address<D: Domain>(
    domain: &mut D,
    [size, offset]: [D::Word; 2],
    ty: JavaType,
    access: Access,
) -> Result<(), D::Halt> {
    let layout = domain.layout();
    let reads_header_word = match (access, ty) {
        (Access::Read | Access::LoweredRead, JavaType::Ref) if !layout.is_compact() => {
            offset.equals(Word::of(HUB.into()))
        }
        (Access::LoweredRead, JavaType::Long) => offset.equals(Word::of(0)),
        // Graal may read just the half that has the hub.
        (Access::LoweredRead, JavaType::Int) if layout.is_compact() => offset.equals(Word::of(4)),
        _ => false.into(),
    };
    domain
        .stop_if(offset.is_below(Word::of(layout.header.into())) & !reads_header_word, |_| WildAccess::Header.into())?;
    domain.stop_if(ends_beyond(domain.layout(), size, offset, ty), |_| WildAccess::OutsideObject.into())
}

/// A stub for disjoint ranges copies from front to back, so its destination must not begin inside its source.
pub(crate) fn check_forwards<D: Domain>(
    domain: &mut D,
    [source, from, destination, to, length]: [D::Word; 5],
) -> Result<(), D::Halt> {
    let distance = to.plus(from.times(u64::MAX));
    let overlaps = source.equals(destination) & !distance.equals(Word::of(0)) & distance.is_below(length);
    domain.stop_if(overlaps, |_| Crash::OverlappingCopy.into())
}

/// The first test spares the prover the size for the commonest offsets.
fn ends_beyond<W: Word>(layout: ObjectLayout, size: W, offset: W, ty: JavaType) -> W::Truth {
    let last_offset = |size: W| size.plus(W::of(u64::from(ty.size()).wrapping_neg()));
    last_offset(W::of(layout.smallest_object().into())).is_below(offset) & last_offset(size).is_below(offset)
}
