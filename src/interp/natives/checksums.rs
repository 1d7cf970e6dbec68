//! CRC32, CRC32C and Adler32, as the JDK's natives and as the VM's stubs.

use super::{Args, Native, NativeResult};
use crate::interp::vm::Vm;
use crate::ir::{JavaType, MethodName};
use crate::semantics::code::Checksum;
use crate::semantics::layout::{Cell, address};
use crate::semantics::stop::WildAccess;

const IEEE: u32 = 0xedb8_8320;
const CASTAGNOLI: u32 = 0x82f6_3b78;

pub(super) fn model(method: MethodName) -> Option<Native> {
    match (method.class.strip_prefix("java.util.zip.")?, method.name, method.descriptor) {
        ("CRC32", "update", "(II)I") | ("CRC32", "updateBytes0" | "updateByteBuffer0", _) => {
            Some(|vm, args| native(vm, args, Checksum::Crc32))
        }
        ("Adler32", "update", "(II)I") | ("Adler32", "updateBytes" | "updateByteBuffer", _) => {
            Some(|vm, args| native(vm, args, Checksum::Adler32))
        }
        _ => None,
    }
}

fn divide(remainder: u32, polynomial: u32) -> u32 {
    (0..8).fold(remainder, |bits, _| (bits >> 1) ^ ((bits & 1) * polynomial))
}

fn update(checksum: Checksum, sum: u64, bytes: &[u8]) -> u64 {
    let crc = |start, polynomial| bytes.iter().fold(start, |crc, byte| divide(crc ^ u32::from(*byte), polynomial));
    let adler = |sum: u32, byte: &u8| {
        let low = ((sum & 0xffff) + u32::from(*byte)) % 65521;
        (((sum >> 16) + low) % 65521) << 16 | low
    };
    Cell::into_slot(match checksum {
        Checksum::Crc32 => !crc(!sum as u32, IEEE),
        // Its Java code does the inverting.
        Checksum::Crc32c => crc(sum as u32, CASTAGNOLI),
        Checksum::Adler32 => bytes.iter().fold(sum as u32, adler),
    })
}

/// The sum so far, then one byte, or an array or address with an offset and a count.
fn native(vm: &mut Vm, args: Args, checksum: Checksum) -> NativeResult {
    let [sum, data, offset, count] = args.take();
    let start = match args.method_name(vm) {
        name if name.ends_with("(II)I") => return Ok(update(checksum, sum, &[data as u8])),
        name if name.contains("[B") => address(data, vm.heap.layout.array_base(JavaType::Byte).into()),
        _ => data,
    };
    over_memory(vm, Args { values: &[sum, start.wrapping_add(offset), count], ..args }, checksum)
}

fn over_memory(vm: &mut Vm, args: Args, checksum: Checksum) -> NativeResult {
    let [sum, start, count] = args.take();
    Ok(update(checksum, sum, &vm.read_bytes(start, count)?))
}

pub(super) fn stub(checksum: Checksum) -> Native {
    match checksum {
        Checksum::Crc32 => |vm, args| over_memory(vm, args, Checksum::Crc32),
        Checksum::Crc32c => |vm, args| over_memory(vm, args, Checksum::Crc32c),
        Checksum::Adler32 => |vm, args| over_memory(vm, args, Checksum::Adler32),
    }
}

pub(super) fn table_start(vm: &mut Vm, _: Args) -> NativeResult {
    Ok(vm.source.query("vm.crcTable", &[])?.value().integer().unwrap_or(0) as u64)
}

/// For a single byte, compiled code reads the VM's table.
pub(super) fn table_entry(vm: &mut Vm, args: Args) -> NativeResult {
    match args.take::<1>()[0].wrapping_sub(table_start(vm, args)?) {
        offset @ ..1024 if offset % 4 == 0 => Ok(divide(offset as u32 / 4, IEEE).into_slot()),
        _ => Err(WildAccess::OutsideCrcTable.into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sums_of_the_digits_are_the_published_check_values() {
        let sum = |checksum, start| update(checksum, start, b"123456789") as u32;
        assert_eq!(sum(Checksum::Crc32, 0), 0xcbf4_3926);
        assert_eq!(!sum(Checksum::Crc32c, u64::MAX), 0xe306_9283);
        assert_eq!(sum(Checksum::Adler32, 1), 0x091e_01de);
    }
}
