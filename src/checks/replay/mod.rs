//! Replays each recorded call on each of its graphs, and holds the outcome against the JVM's.

mod case;
mod identities;
mod skim;
pub(crate) mod trace;

use super::workbench::{Check, Findings, Workbench};
use crate::pool::Pool;
use crate::reason::Reason;
use crate::verdict::Detailed;
use rayon::prelude::*;

pub(super) struct Replay;

impl Check for Replay {
    fn check(&self, bench: &Workbench, found: &mut Findings) -> std::io::Result<()> {
        let pool = Pool::default();
        let replayed = bench.cases.par_iter().with_max_len(1).filter_map(|case| {
            let replay = |runner: &mut _| {
                pool.lend(Default::default, |identities| {
                    case::replay(runner, identities, bench.dump, case, bench.options)
                })
            };
            let (result, time) = bench.work_on(&case.method, &case.id, || bench.with_runner(replay));
            let mut result = result.unwrap_or_else(|_| Some(Detailed::invalid(case, Reason::own_fault())))?;
            result.time = time;
            Some(result)
        });
        found.cases = replayed.collect();
        Ok(())
    }

    fn needs_whole_graphs(&self) -> bool {
        false
    }
}
