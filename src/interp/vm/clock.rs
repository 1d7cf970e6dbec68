//! The time of an execution. It starts at what the JVM's clocks showed before the call, and then runs by a fixed rule.

use super::Vm;
use super::approximations::scatter;
use crate::semantics::Stop;

const WALL_CLOCK: &str = "java.lang.System.<currentTimeMillis>:long";
const TIMER: &str = "java.lang.System.<nanoTime>:long";

pub(in crate::interp) const NANOS_PER_MILLI: u64 = 1_000_000;
/// What each look at the clock takes. Steps take no time, so that all stages of a single thread read the same times.
const TICK: u64 = 10_000;
const DAY: u64 = 86_400_000 * NANOS_PER_MILLI;

impl Vm<'_> {
    /// Lets a moment pass, and gives the nanoseconds since the call began.
    pub(in crate::interp) fn tick(&mut self) -> u64 {
        let tick = match self.approximations.choose("the clock") {
            0 => TICK,
            1 => 400 * DAY + scatter(self.threads.elapsed) % DAY,
            2 => 1,
            other => 1 + scatter((other, self.threads.elapsed)) % 40u64.pow(other.min(9) as u32),
        };
        self.threads.elapsed = self.threads.elapsed.saturating_add(tick);
        self.threads.elapsed
    }

    pub(in crate::interp) fn nano_time(&mut self) -> Result<u64, Stop> {
        let start = *self.static_field(TIMER)?;
        Ok(start.wrapping_add(self.tick()))
    }

    /// The nanoseconds since 1970.
    pub(in crate::interp) fn wall_time(&mut self) -> Result<i128, Stop> {
        let start = *self.static_field(WALL_CLOCK)? as i64;
        Ok(i128::from(start) * i128::from(NANOS_PER_MILLI) + i128::from(self.tick()))
    }
}
