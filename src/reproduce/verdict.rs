//! What the JIT made of a finding.

pub(crate) struct Verdict {
    pub interpreted: String,
    pub compiled: String,
    /// Of the Graal and the JDK that ran.
    pub versions: [String; 2],
}

impl Verdict {
    pub fn is_confirmed(&self) -> bool {
        self.interpreted != self.compiled
    }
}
