//! `Unsafe`'s accesses, plain and atomic. No other thread runs between an atomic one's read and its write.

use super::Domain;
use crate::ir::JavaType;
use crate::semantics::code::RawAccess;
use crate::semantics::layout::Word;

/// Makes the access with its values, and gives its result.
#[inline(always)]
pub(crate) fn access<D: Domain>(
    domain: &mut D,
    kind: RawAccess,
    place: D::Place,
    ty: JavaType,
    [first, second]: [D::Word; 2],
) -> Result<D::Word, D::Halt> {
    let found = if kind == RawAccess::Store { Word::of(0) } else { domain.read(place, ty)? };
    let is_expected = || found.equals(first.stored_as(ty));
    match kind {
        RawAccess::Load | RawAccess::LoadNormalized => {}
        RawAccess::Store | RawAccess::GetAndSet => domain.write_if(true.into(), place, ty, first)?,
        RawAccess::GetAndAdd => domain.write_if(true.into(), place, ty, found.plus(first))?,
        RawAccess::CompareAndSet | RawAccess::Exchange => domain.write_if(is_expected(), place, ty, second)?,
    }
    Ok(match kind {
        RawAccess::CompareAndSet => Word::of_truth(is_expected()),
        RawAccess::LoadNormalized if ty == JavaType::Boolean => Word::of_truth(!found.equals(Word::of(0))),
        _ => found,
    })
}
