//! Notes where an execution went on with a value that the JVM need not share.

use std::hash::BuildHasher;

/// How many distinct inexact results an execution keeps apart.
const TRACKED: usize = 3;

/// Where an execution went on with a value that the JVM need not share.
#[derive(Clone, Default)]
pub(crate) struct Approximations {
    /// What was approximated, in order of first use.
    pub names: Vec<&'static str>,
    /// Something other than a `Math` result was approximated.
    pub unbounded: bool,
    /// Something was approximated that has no alternatives, so nothing tells what depends on it.
    pub opaque: bool,
    /// Only `bytecode` notes one of them, although it holds for the later stages too.
    pub is_inherited: bool,
    /// How many `Math` results were inexact.
    pub inexact_results: u64,
    /// The first distinct calls that gave one. If there are more than `TRACKED`, the rest are not told apart.
    calls: Vec<(&'static str, [u64; 2])>,
    /// By how many ulps to move the result of each of those calls.
    pub nudges: Vec<i64>,
    /// Each number but 0 makes the approximations take other values, which shows what depends on them.
    pub alternative: u64,
}

/// How far apart two results of a method may be, in ulps. Each may be off by 2.5 for `tanh`, and otherwise by 1.
fn tolerance(name: &str) -> i64 {
    if name == "Math.tanh" { 5 } else { 2 }
}

impl Approximations {
    /// Notes an approximation that excuses any difference. [`Self::choose`] excuses less.
    pub(crate) fn note(&mut self, name: &'static str) {
        self.opaque = true;
        self.choose(name);
    }

    /// Notes an approximation, and says which of the permitted values to take: 0 for the usual one.
    pub(crate) fn choose(&mut self, name: &'static str) -> u64 {
        self.unbounded = true;
        self.name(name);
        self.alternative
    }

    /// Notes an approximation of `bytecode` and all its later stages.
    pub(crate) fn note_for_all_stages(&mut self, name: &'static str) {
        self.is_inherited = true;
        self.choose(name);
    }

    /// Notes an inexact result of a `Math` method, and says by how many ulps to move it.
    pub(crate) fn inexact(&mut self, name: &'static str, args: [u64; 2]) -> i64 {
        self.name(name);
        self.inexact_results += 1;
        if self.calls.len() <= TRACKED && !self.calls.contains(&(name, args)) {
            self.calls.push((name, args));
        }
        let call = self.calls.iter().position(|call| *call == (name, args));
        match self.alternative {
            0 => call.and_then(|call| self.nudges.get(call)).copied().unwrap_or(0),
            1 => tolerance(name),
            2 => -tolerance(name),
            other => tolerance(name) * ((scatter((other, name, args)) % 3) as i64 - 1),
        }
    }

    fn name(&mut self, name: &'static str) {
        if !self.names.contains(&name) {
            self.names.push(name);
        }
    }

    /// For each distinct inexact call, how many ulps the JVM's result may be away; `None` if they are too many.
    pub fn tolerances(&self) -> Option<Vec<i64>> {
        (self.calls.len() <= TRACKED).then(|| self.calls.iter().map(|(name, _)| tolerance(name)).collect())
    }
}

/// Bits that look random, and are the same in every run.
pub(crate) fn scatter(seed: impl std::hash::Hash) -> u64 {
    std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default().hash_one(seed)
}
