//! Scratch objects that the JDK keeps for each thread. A new one does as well, and needs no thread.

use super::{Abrupt, Args, Native, Outcome};
use crate::interp::Machine;
use crate::ir::MethodName;

pub(super) fn model(method: MethodName) -> Option<Native> {
    match (method.class, method.name) {
        ("jdk.internal.math.FloatingDecimal", "getBinaryToASCIIBuffer") => Some(new_digit_buffer),
        ("sun.nio.cs.ThreadLocalCoders$Cache", "forName") => Some(new_coder),
        _ => None,
    }
}

fn new_digit_buffer(machine: &mut Machine, _: Args) -> Outcome {
    let holder = *machine.static_field("jdk.internal.math.FloatingDecimal.threadLocalBinaryToASCIIBuffer:ref")?;
    Err(call_virtual(machine, "java.lang.ThreadLocal.initialValue()Ljava/lang/Object;", &[holder]))
}

fn new_coder(machine: &mut Machine, args: Args) -> Outcome {
    let create = "sun.nio.cs.ThreadLocalCoders$Cache.create(Ljava/lang/Object;)Ljava/lang/Object;";
    Err(call_virtual(machine, create, args.values))
}

fn call_virtual(machine: &mut Machine, method: &str, args: &[u64]) -> Abrupt {
    let method = machine.program.method(method);
    let target = machine.program.virtual_target(method);
    Abrupt::Call(target, args.to_vec())
}
