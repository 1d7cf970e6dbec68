//! The ways in which a native hands control back to the machine.

use crate::semantics::Stop;
use crate::semantics::code::Target;
use crate::semantics::layout::Handle;

/// How a native ends other than with a result.
pub(crate) enum Abrupt {
    Throw(Handle),
    Stop(Stop),
    /// Make this call in its place.
    Call(Target, Vec<u64>),
    /// The thread has paused. Make the same call again when it goes on.
    Wait,
    /// Run the method's own graph after all.
    Proceed,
}

impl<S: Into<Stop>> From<S> for Abrupt {
    fn from(stop: S) -> Self {
        Abrupt::Stop(stop.into())
    }
}
