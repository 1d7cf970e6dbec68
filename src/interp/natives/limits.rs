//! What a replay cannot reproduce: threads, clocks, input and output, class loading, and the VM's own state.

use super::{Args, Native, Outcome};
use crate::interp::stop::Stop;
use crate::interp::vm::Vm;
use crate::ir::MethodName;

/// Why calling the method ends the replay. It is known before any graph runs, so that the verdict comes quickly.
fn cause(method: MethodName) -> Option<&'static str> {
    let starts_with = |prefixes: &[&str]| prefixes.iter().any(|prefix| method.class.starts_with(prefix));
    Some(match (method.class, method.name) {
        ("java.lang.Thread", "holdsLock" | "onSpinWait") => return None,
        ("java.lang.Thread" | "java.lang.VirtualThread" | "java.lang.ThreadGroup", _)
        | ("java.lang.Object", "wait" | "wait0")
        | ("jdk.internal.misc.Unsafe", "park" | "unpark")
        | ("java.util.concurrent.ForkJoinPool" | "java.util.concurrent.Executors", _) => "threads",
        ("java.lang.System", "nanoTime" | "currentTimeMillis") | ("jdk.internal.misc.VM", "getNanoTimeAdjustment") => {
            "clocks"
        }
        ("java.lang.Class", "forName" | "forName0")
        | ("java.lang.ClassLoader", "<init>" | "loadClass" | "defineClass" | "getSystemClassLoader")
        | ("java.lang.invoke.InvokerBytecodeGenerator" | "java.lang.invoke.MethodHandles$Lookup$ClassDefiner", _)
        | ("java.lang.reflect.Proxy", "newProxyInstance")
        | ("java.util.ServiceLoader", _) => "class loading",
        ("java.lang.Throwable", "getOurStackTrace")
        | ("java.lang.StackWalker", "walk" | "forEach" | "getCallerClass") => "stack traces",
        ("java.lang.Runtime", "gc" | "freeMemory" | "totalMemory" | "maxMemory" | "availableProcessors")
        | ("java.lang.Runtime", "exit" | "halt" | "runFinalization") => "the state of the VM",
        ("java.io.File", _) | ("java.lang.ClassLoader" | "java.lang.Class", "getResource" | "getResourceAsStream") => {
            "I/O"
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
            "I/O"
        }
        _ => return None,
    })
}

pub(super) fn model(method: MethodName) -> Option<Native> {
    cause(method).map(|_| refuse as Native)
}

fn refuse(vm: &mut Vm, args: Args) -> Outcome {
    let name = args.method_name(vm);
    Err(Stop::Unsupported(format!("{}: {name}", MethodName::parse(&name).and_then(cause).unwrap_or_default())).into())
}
