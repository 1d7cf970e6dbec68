//! Locks must balance: in a method, and across a deoptimization.

use super::Domain;
use crate::semantics::code::Described;
use crate::semantics::layout::Word;
use crate::semantics::stop::{Crash, Misfit};

pub(crate) fn unlock<D: Domain>(domain: &mut D, object: D::Word) -> Result<(), D::Halt> {
    let is_held = domain.holds_lock(object);
    domain.stop_if(!is_held, |_| Crash::UnheldLock.into())?;
    domain.remove_lock(object);
    Ok(())
}

/// For a call that returns or throws.
pub(crate) fn check_none_held<D: Domain>(domain: &mut D) -> Result<(), D::Halt> {
    let count = domain.lock_count();
    domain.stop_if(!count.equals(Word::of(0)), |_| Crash::LeakedLock.into())
}

/// Gives the interpreter's frames the locks that a frame state describes, with those that the graph has left out.
///
/// The graph must hold just the locks that the state says it took. It may also have made and locked an object that is
/// still virtual in the state; that one is garbage from here on, so no program can tell.
pub(crate) fn hand_over<D: Domain>(domain: &mut D, frames: &[Described<D::Word>]) -> Result<(), D::Halt> {
    let Some(innermost) = frames.last() else { return Ok(()) };
    let misfit = |_: &D| innermost.misfit(Misfit::Locks);
    let locks = || frames.iter().flat_map(|frame| &frame.locks);
    for (object, _) in locks().filter(|(_, is_left_out)| !is_left_out) {
        let is_held = domain.holds_lock(*object);
        domain.stop_if(!is_held, misfit)?;
        domain.remove_lock(*object);
    }
    let left_out = locks().filter(|(_, is_left_out)| *is_left_out).count() as u64;
    let mut holds_more = D::Word::of(left_out).is_below(domain.lock_count());
    if left_out > 0 {
        holds_more = holds_more | domain.holds_lock_of_old_object();
    }
    domain.stop_if(holds_more, misfit)?;
    domain.remove_all_locks();
    for (object, _) in locks() {
        domain.add_lock(*object);
    }
    Ok(())
}
