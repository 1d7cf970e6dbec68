//! What a replay cannot reproduce: input and output, defining classes, and the VM's own state.

use super::{Args, Native, NativeResult};
use crate::interp::vm::Vm;
use crate::ir::MethodName;
use crate::semantics::stop::{Gap, Outside};

/// Why calling the method ends the replay. It is known before any graph runs, so that the verdict comes quickly.
fn cause(method: MethodName) -> Option<Outside> {
    let starts_with = |prefixes: &[&str]| prefixes.iter().any(|prefix| method.class.starts_with(prefix));
    Some(match (method.class, method.name) {
        ("java.lang.VirtualThread" | "jdk.internal.vm.Continuation", _)
        | ("java.lang.Thread", "getThreads" | "dumpThreads" | "getStackTrace0" | "findScopedValueBindings") => {
            Outside::Threads
        }
        ("java.lang.ClassLoader", "defineClass")
        | ("java.lang.invoke.InvokerBytecodeGenerator" | "java.lang.invoke.MethodHandles$Lookup$ClassDefiner", _)
        | ("java.util.ServiceLoader", _) => Outside::ClassLoading,
        ("java.lang.Runtime", "exit" | "halt" | "runFinalization") => Outside::VmState,
        ("java.io.File", _) | ("java.lang.ClassLoader" | "java.lang.Class", "getResource" | "getResourceAsStream") => {
            Outside::InputOutput
        }
        _ if starts_with(&[
            "java.io.FileInput",
            "java.io.FileOutput",
            "java.io.RandomAccessFile",
            "java.nio.file.",
        ]) || starts_with(&[
            "sun.nio.fs.",
            "sun.nio.ch.",
            "java.net.Socket",
            "java.net.InetAddress",
            "java.lang.Process",
        ]) =>
        {
            Outside::InputOutput
        }
        _ => return None,
    })
}

pub(super) fn model(method: MethodName) -> Option<Native> {
    cause(method).map(|_| refuse as Native)
}

fn refuse(vm: &mut Vm, args: Args) -> NativeResult {
    let name = args.method_name(vm);
    let outside = MethodName::parse(&name).and_then(cause).expect("only a method with a cause has this model");
    Err(Gap::Outside(outside, name).into())
}
