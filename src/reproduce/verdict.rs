//! What the JIT made of a finding.

pub(crate) struct Verdict {
    pub interpreted: String,
    pub compiled: String,
    /// Of the Graal and the JDK that ran.
    pub versions: [String; 2],
    /// Without any, the JIT has seen the failing call before it compiles.
    pub had_harmless_calls: bool,
}

impl Verdict {
    pub fn is_confirmed(&self) -> bool {
        self.interpreted != self.compiled
    }
}
