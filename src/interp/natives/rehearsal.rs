//! What initializers often ask the JDK for, and only put away: loggers and handles. Making one is beyond the interpreter,
//! but touches no state of the application. So the rehearsal of an initializer goes on with null.

use super::Native;
use crate::interp::vm::Abrupt;
use crate::ir::MethodName;

pub(super) fn model(method: MethodName) -> Option<Native> {
    let is_put_away = match (method.class, method.name) {
        ("java.util.logging.Logger" | "java.lang.System", "getLogger") => true,
        ("java.lang.invoke.MethodHandles$Lookup", name) => name.starts_with("find") && name != "findClass",
        _ => false,
    };
    is_put_away.then_some(|vm, _| if vm.source.is_rehearsal() { Ok(0) } else { Err(Abrupt::Proceed) })
}
