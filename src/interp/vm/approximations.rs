//! Notes where an execution went on with a value that the JVM need not share.

/// How many distinct inexact results an execution keeps apart.
const TRACKED: usize = 3;

/// Where an execution went on with a value that the JVM need not share.
#[derive(Clone, Default)]
pub(crate) struct Approximations {
    /// What was approximated, in order of first use.
    pub names: Vec<&'static str>,
    /// Something other than a `Math` result was approximated.
    pub unbounded: bool,
    /// How many `Math` results were inexact.
    pub inexact_results: u64,
    /// The first distinct calls that gave one. If there are more than `TRACKED`, the rest are not told apart.
    calls: Vec<(&'static str, [u64; 2])>,
    /// By how many ulps to move the result of each of those calls.
    pub nudges: Vec<i64>,
}

impl Approximations {
    pub(crate) fn note(&mut self, name: &'static str) {
        self.unbounded = true;
        self.name(name);
    }

    /// Notes an inexact result of a `Math` method, and says by how many ulps to move it.
    pub(crate) fn inexact(&mut self, name: &'static str, args: [u64; 2]) -> i64 {
        self.name(name);
        self.inexact_results += 1;
        if self.calls.len() <= TRACKED && !self.calls.contains(&(name, args)) {
            self.calls.push((name, args));
        }
        let call = self.calls.iter().position(|call| *call == (name, args));
        call.and_then(|call| self.nudges.get(call)).copied().unwrap_or(0)
    }

    fn name(&mut self, name: &'static str) {
        if !self.names.contains(&name) {
            self.names.push(name);
        }
    }

    /// For each distinct inexact call, how many ulps the JVM's result may be away; `None` if they are too many.
    pub fn tolerances(&self) -> Option<Vec<i64>> {
        // Both results may be off by what the specification allows: 2.5 ulps for `tanh`, else 1.
        let ulps = |(name, _): &(&str, _)| if *name == "Math.tanh" { 5 } else { 2 };
        (self.calls.len() <= TRACKED).then(|| self.calls.iter().map(ulps).collect())
    }
}
