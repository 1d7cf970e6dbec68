//! Scratch objects that the JDK keeps for each thread. A new one does as well, and needs no thread.

use super::{Args, Native, NativeResult};
use crate::interp::vm::{Abrupt, Vm};
use crate::ir::MethodName;

pub(super) fn model(method: MethodName) -> Option<Native> {
    match (method.class, method.name) {
        ("jdk.internal.math.FloatingDecimal", "getBinaryToASCIIBuffer") => Some(new_digit_buffer),
        ("sun.nio.cs.ThreadLocalCoders$Cache", "forName") => Some(new_coder),
        _ => None,
    }
}

fn new_digit_buffer(vm: &mut Vm, _: Args) -> NativeResult {
    let holder = *vm.static_field("jdk.internal.math.FloatingDecimal.threadLocalBinaryToASCIIBuffer:ref")?;
    Err(call_virtual(vm, "java.lang.ThreadLocal.initialValue()Ljava/lang/Object;", &[holder]))
}

fn new_coder(vm: &mut Vm, args: Args) -> NativeResult {
    let create = "sun.nio.cs.ThreadLocalCoders$Cache.create(Ljava/lang/Object;)Ljava/lang/Object;";
    Err(call_virtual(vm, create, args.values))
}

fn call_virtual(vm: &mut Vm, method: &str, args: &[u64]) -> Abrupt {
    let method = vm.symbols.method(method);
    let target = vm.symbols.virtual_target(method);
    Abrupt::Call(target, args.to_vec())
}
