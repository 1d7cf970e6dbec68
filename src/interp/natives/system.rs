//! The clocks, the collector, settings and the standard streams.

use super::{Args, Native, NativeResult, nothing};
use crate::interp::vm::{Abrupt, NANOS_PER_MILLI, Vm};
use crate::ir::MethodName;

pub(super) fn model(method: MethodName) -> Option<Native> {
    Some(match (method.class, method.name) {
        ("java.lang.System", "nanoTime") => nano_time,
        ("java.lang.System", "currentTimeMillis") => current_time_millis,
        ("jdk.internal.misc.VM", "getNanoTimeAdjustment") => nanos_since,
        ("java.lang.Runtime", "gc") => |vm, _| {
            vm.approximations.note("what the collector frees");
            vm.threads.needs_company = true;
            Ok(0)
        },
        ("java.lang.Runtime", "totalMemory") => |vm, _| heap_size(vm, 1 << 28),
        ("java.lang.Runtime", "freeMemory") => |vm, _| heap_size(vm, 1 << 27),
        ("java.lang.System", "setIn0") => |vm, args| set_stream(vm, args, "java.lang.System.in:ref"),
        ("java.lang.System", "setOut0") => |vm, args| set_stream(vm, args, "java.lang.System.out:ref"),
        ("java.lang.System", "setErr0") => |vm, args| set_stream(vm, args, "java.lang.System.err:ref"),
        ("java.lang.System", "setProperty" | "clearProperty" | "setProperties")
        | ("java.security.Security", "setProperty")
        | ("java.util.Locale" | "java.util.TimeZone", "setDefault") => |vm, _| {
            vm.source.note_configuration();
            Err(Abrupt::Proceed)
        },
        // They count in the VM's own memory, for tools to read.
        ("jdk.internal.perf.PerfCounter", "add" | "addElapsedTimeFrom") => nothing,
        _ => return None,
    })
}

pub(super) fn nano_time(vm: &mut Vm, _: Args) -> NativeResult {
    Ok(vm.nano_time()?)
}

pub(super) fn current_time_millis(vm: &mut Vm, _: Args) -> NativeResult {
    Ok((vm.wall_time()? / i128::from(NANOS_PER_MILLI)) as u64)
}

/// The nanoseconds since a second of the epoch, or -1 if that is too far away.
fn nanos_since(vm: &mut Vm, args: Args) -> NativeResult {
    const SECOND: i128 = 1_000_000_000;
    let nanos = vm.wall_time()? - i128::from(args.take::<1>()[0] as i64) * SECOND;
    Ok(if nanos.abs() < SECOND << 32 { nanos as u64 } else { u64::MAX })
}

fn heap_size(vm: &mut Vm, bytes: u64) -> NativeResult {
    vm.approximations.note("the size of the heap");
    Ok(bytes + 1)
}

fn set_stream(vm: &mut Vm, args: Args, field: &str) -> NativeResult {
    *vm.static_field(field)? = args.take::<1>()[0];
    Ok(0)
}
