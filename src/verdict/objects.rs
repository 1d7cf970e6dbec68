//! The objects of an outcome, as comparing and describing both see them.

use crate::corpus::{Ending, Object, Outcome};
use crate::ir::ObjectId;
use crate::semantics::Source;
use std::borrow::Cow;

/// What the VM keeps in a throwable for itself. These fields are never compared.
const THROWABLE_INTERNALS: [&str; 5] = ["stackTrace", "backtrace", "depth", "extendedMessage", "extendedMessageState"];

/// An object as an outcome leaves it.
pub(crate) fn object_after<'a>(
    outcome: &'a Outcome,
    id: &ObjectId,
    before: &mut dyn Source,
) -> Option<Cow<'a, Object>> {
    match (outcome.heap.get(id), id) {
        (Some(object), _) => Some(Cow::Borrowed(object)),
        (None, ObjectId::New(_) | ObjectId::Class(_)) => None,
        (None, _) => before.object(id).ok().cloned().map(Cow::Owned),
    }
}

/// Whether the field differs from run to run, and so is neither captured nor compared.
pub(crate) fn is_kept_by_vm(class: &str, field: &str, source: &mut dyn Source) -> bool {
    THROWABLE_INTERNALS.contains(&field) && source.extends(class, "java.lang.Throwable")
        || field == "timestamp" && source.extends(class, "java.lang.ref.SoftReference")
        // A digest's scratch array, which HotSpot's own code for it does without.
        || field == "W" && source.extends(class, "sun.security.provider.DigestBase")
}

/// The exception with which an outcome ends, if it does.
pub(crate) fn thrown<'a>(outcome: &'a Outcome, before: &mut dyn Source) -> Option<Cow<'a, Object>> {
    let Ending::Threw(exception) = &outcome.ending else { return None };
    object_after(outcome, exception.object()?, before)
}
