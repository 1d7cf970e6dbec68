//! Which nodes ran, and how often.
//!
//! The step loop only counts jumps. Code between two jump targets is a stretch with one entry and some side exits, so
//! the count of each node in it follows from the counts of the entry and of the exits before the node.

use super::function::Mark;
use super::instr::Pc;
use super::store::Code;
use crate::ir::{Kind, KindSet};

/// How many nodes of each kind were executed.
#[derive(Clone)]
pub(crate) struct Coverage(Vec<u64>);

impl Default for Coverage {
    fn default() -> Self {
        Coverage(vec![0; Kind::ALL.len()])
    }
}

impl Coverage {
    pub fn add(&mut self, other: &Coverage) {
        self.0.iter_mut().zip(&other.0).for_each(|(count, more)| *count += more);
    }

    /// The kinds that were executed, with their counts.
    pub fn iter(&self) -> impl Iterator<Item = (Kind, u64)> + '_ {
        Kind::ALL.iter().copied().zip(self.0.iter().copied()).filter(|(_, count)| *count > 0)
    }
}

impl Code {
    /// Adds the nodes of the last execution to the coverage, returns their kinds, and resets the counts.
    /// `stops` are the instructions at which its frames were left unfinished.
    pub fn harvest(&mut self, mut stops: Vec<Pc>, coverage: &mut Coverage) -> KindSet {
        stops.sort_unstable();
        let stops_before = |pc: Pc| stops.partition_point(|stop| *stop < pc) as u64;
        let mut kinds = KindSet::default();
        for function in &self.functions {
            if self.tallies[function.entry as usize].hits == 0 {
                continue;
            }
            for stretch in &function.stretches {
                let mut flow = self.tallies[stretch.head as usize].hits;
                for &(pc, mark) in if flow == 0 { &[] } else { &stretch.marks[..] } {
                    match mark {
                        Mark::Exit(target) => flow = flow.saturating_sub(self.tallies[target as usize].hits),
                        Mark::Node(None) => {}
                        Mark::Node(Some(kind)) => {
                            let count = flow.saturating_sub(stops_before(pc) - stops_before(stretch.head));
                            if count > 0 {
                                coverage.0[kind as usize] += count;
                                kinds.insert(kind);
                            }
                        }
                    }
                }
            }
            function.stretches.iter().for_each(|stretch| self.tallies[stretch.head as usize].hits = 0);
        }
        kinds
    }
}
