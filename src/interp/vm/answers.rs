//! What an execution is told when it asks whether it is compiled code.

#[derive(Clone, Copy, Default)]
pub(crate) struct Answers {
    /// From the lowest bit up, the answer to each question. The last bit serves all further ones.
    pub bits: u64,
    pub questions: u64,
}

impl Answers {
    /// What code gets that is compiled throughout.
    pub const ALL_TRUE: u64 = u64::MAX;

    pub(crate) fn answer(&mut self) -> bool {
        self.questions += 1;
        self.bits >> (self.questions - 1).min(63) & 1 == 1
    }
}
