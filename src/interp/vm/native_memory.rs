//! Memory outside the heap that the call did not allocate, such as an older direct buffer's. Each word that execution
//! touches counts as a static field, so it is captured before the call and compared after it.

use super::Vm;
use crate::semantics::layout::is_native;
use crate::semantics::source::native_word;
use crate::semantics::stop::{Gap, Stop, WildAccess};

/// The address that a graph counts at, once `new Thread` is inlined into it.
const THREAD_ID_COUNTER: &str = "java.lang.Thread$ThreadIdentifiers.NEXT_TID_OFFSET:long";
/// Capture asks the JVM for each word.
const MAX_WORDS: usize = 1 << 13;

/// Why an access outside the heap fails. From 4 GiB on, the recorded JVM may have had memory there, such as a table of
/// its own whose address Graal compiled in.
pub(super) fn unknown_memory(address: u64) -> Stop {
    match is_native(address) && address >= 1 << 32 {
        true => Gap::NativeMemory.into(),
        false => WildAccess::OutsideObject.into(),
    }
}

impl Vm<'_> {
    fn native_word_at(&mut self, address: u64) -> Result<&mut u64, Stop> {
        let start = address & !7;
        if self.static_field(THREAD_ID_COUNTER).is_ok_and(|counter| *counter == start) {
            return Ok(self.thread_id_counter());
        }
        self.approximations.choose("that nothing else changes native memory");
        if self.tables.native_words.insert(start) && self.tables.native_words.len() > MAX_WORDS {
            return Err(Gap::MuchNativeMemory { kibibytes: MAX_WORDS / 128 }.into());
        }
        self.fuel -= 1;
        self.static_field(&native_word(start)).map_err(|_| unknown_memory(address))
    }

    /// The bytes at an address, in the heap or outside it.
    pub(in crate::interp) fn read_bytes(&mut self, address: u64, count: u64) -> Result<Vec<u8>, Stop> {
        if !is_native(address) {
            return self.raw_bytes(address, count).map(|bytes| bytes.to_vec());
        }
        let byte = |at: u64| Ok(self.native_word_at(at)?.to_le_bytes()[at as usize % 8]);
        (address..address.saturating_add(count)).map(byte).collect()
    }

    pub(in crate::interp) fn write_bytes(
        &mut self,
        address: u64,
        count: u64,
        bytes: impl IntoIterator<Item = u8>,
    ) -> Result<(), Stop> {
        if !is_native(address) {
            self.raw_bytes(address, count)?.iter_mut().zip(bytes).for_each(|(place, byte)| *place = byte);
            return Ok(());
        }
        for (at, byte) in (address..address.saturating_add(count)).zip(bytes) {
            let (word, shift) = (self.native_word_at(at)?, at % 8 * 8);
            *word = *word & !(0xff << shift) | u64::from(byte) << shift;
        }
        Ok(())
    }
}
