//! The function behind each builtin.

use super::{
    Native, arrays, big_integers, checksums, fast_locks, math, memory, monitors, object, regions, runtime, stubs,
    system, throwable, types,
};
use crate::semantics::code::Builtin;

pub(crate) fn meaning(builtin: Builtin) -> Native {
    use Builtin::*;
    match builtin {
        Stop(_) | Order(_) | Checkpoint | LoopHeader => unreachable!("the machine runs these itself"),
        Anchor => unreachable!("only a proof's code has anchors"),
        Undefined => |_, args| Ok(args.take::<1>()[0]),

        Type(question) => types::answering(question),
        ClassNumber => types::class_number,
        HubOfNumber => runtime::hub_of_number,
        InlinedCallerClass => types::inlined_caller_class,

        Instantiate => object::instantiate,
        RequireInstantiable => object::require_instantiable,
        NewArray => arrays::new_array,
        NewMultiArray => arrays::multi_array,
        Clone => object::clone,
        IdentityHash => object::identity_hash,
        Lock => monitors::lock,
        LockByStub => fast_locks::lock_by_stub,
        Unlock => monitors::unlock,
        SwapLockWord => fast_locks::swap_lock_word,
        Notify => monitors::notify,
        NotifyAll => monitors::notify_all,

        NanoTime => system::nano_time,
        CurrentTimeMillis => system::current_time_millis,
        UpdateChecksum(checksum) => checksums::stub(checksum),

        Raise(kind) => throwable::raised_by_bytecode(kind),
        LastCaught => throwable::last_caught,
        Math(function) => math::intrinsic(function),

        ReadVm(field) => runtime::reader(field),
        WriteVm(field) => runtime::writer(field),
        ObjectOfWord => runtime::object_of_word,
        StackMemory => stubs::stack_memory,
        Unfill => stubs::unfill,
        ZeroMemory => stubs::zero_memory,
        LayoutHelper => stubs::layout_helper,
        LoadMethod => stubs::load_method,
        CallPointer => stubs::call_pointer,
        NewArrayOfClass => stubs::new_array,
        NewMultiArrayOfClass => stubs::new_multi_array,
        IsSecondarySupertype => stubs::is_secondary_supertype,
        CopyElements => stubs::copy_elements,
        CopyOf => stubs::copy_of,
        CopyRun => stubs::copy_run,
        RequireForwards => stubs::require_forwards,
        CopyCasting => stubs::copy_casting,
        TryArrayCopy => arrays::try_copy,
        MultiplyToLen => big_integers::multiply_to_len,
        MulAdd => big_integers::mul_add,

        Raw(kind) => memory::accessing(kind),
        CopyMemory => memory::copy,
        FillMemory => memory::fill,

        ArrayCopy => arrays::copy,
        RegionsEqual => regions::equal,
        RegionsCompare => regions::compare,
        RegionsMismatch => regions::mismatch,
        RegionIndexOf => regions::index_of,
        RegionHash => regions::hash,
        RegionFill => regions::fill,
        CountPositives => regions::count_positives,
        Inflate => regions::inflate,
        Compress => regions::compress,
    }
}
