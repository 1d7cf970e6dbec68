//! The function behind each builtin.

use super::{Native, arrays, math, memory, object, regions, stops, throwable, types};
use crate::interp::code::Builtin;

pub(crate) fn meaning(builtin: Builtin) -> Native {
    use Builtin::*;
    match builtin {
        Unsupported => stops::unsupported,
        Crash => stops::crash,
        Deoptimize => stops::deoptimize,

        ClassOf => types::class_of,
        ClassNumber => types::class_number,
        HubOfClass => types::hub_of_class,
        ComponentType => types::component_type,
        ClassIsArray => types::is_array,
        ObjectIsArray => types::object_is_array,
        InstanceOf => types::instance_of,
        IsAssignableFrom => types::is_assignable_from,
        StoreCheck => types::store_check,
        InlinedCallerClass => types::inlined_caller_class,

        Instantiate => object::instantiate,
        RequireInstantiable => object::require_instantiable,
        NewArray => arrays::new_array,
        NewMultiArray => arrays::multi_array,
        Clone => object::clone,
        IdentityHash => object::identity_hash,
        Lock => object::lock,
        Unlock => object::unlock,
        Notify => object::notify,

        Raise(kind) => throwable::raised_by_bytecode(kind),
        LastCaught => throwable::last_caught,
        Math(function) => math::intrinsic(function),

        Address => memory::address_of,
        Load => memory::load,
        LoadNormalized => memory::load_normalized,
        Store => memory::store,
        CompareAndSet => memory::compare_and_set,
        Exchange => memory::exchange,
        GetAndAdd => memory::get_and_add,
        GetAndSet => memory::get_and_set,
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
