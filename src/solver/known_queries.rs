//! Holds a solver against queries whose answers are known, before any verdict rests on it.

use super::process::{Answer, Process};
use super::program::{Limits, Solver};
use crate::symbolic::term::Script;
use anyhow::{Result, anyhow, bail};
use std::time::Duration;

/// They take milliseconds, but the machine may be busy.
const PATIENCE: Duration = Duration::from_secs(20);

const DECLARATIONS: &str = "\
(declare-const x (_ BitVec 32))
(declare-const y (_ BitVec 32))
(declare-fun f ((_ BitVec 32)) (_ BitVec 32))
(declare-const probe0 (_ BitVec 32))
";

struct KnownQuery {
    topic: &'static str,
    assertion: &'static str,
    /// The only value of `x` that satisfies it, if there is one.
    model: Option<u64>,
    has_floats: bool,
}

const KNOWN_QUERIES: [KnownQuery; 6] = [
    KnownQuery {
        topic: "an overflow",
        assertion: "(bvslt (bvadd x #x00000001) x)",
        model: Some(0x7fff_ffff),
        has_floats: false,
    },
    KnownQuery {
        topic: "a law of sums",
        assertion: "(distinct (bvsub (bvadd x y) y) x)",
        model: None,
        has_floats: false,
    },
    KnownQuery {
        topic: "an unknown function of two values",
        assertion: "(and (distinct (f x) (f y)) (= y #x00000000) (bvult x #x00000002))",
        model: Some(1),
        has_floats: false,
    },
    KnownQuery {
        topic: "an unknown function of one value",
        assertion: "(and (distinct (f x) (f y)) (= (bvxor x y) #x00000000))",
        model: None,
        has_floats: false,
    },
    KnownQuery {
        topic: "the negative zero",
        assertion: "(and (fp.isZero ((_ to_fp 8 24) x)) (distinct x #x00000000))",
        model: Some(0x8000_0000),
        has_floats: true,
    },
    KnownQuery {
        topic: "the order of floats",
        assertion: "(fp.lt ((_ to_fp 8 24) x) ((_ to_fp 8 24) x))",
        model: None,
        has_floats: true,
    },
];

/// Fails unless the solver starts and gets the queries right. One without floats is still of use.
pub(super) fn examine(solver: &Solver) -> Result<()> {
    let patient = solver.with_limits(Limits { time: PATIENCE, ..solver.limits });
    let cannot_start = |cause: &str| anyhow!("the solver {} does not work: {cause}", solver.name());
    let mut process = Process::start(&patient).map_err(|cause| cannot_start(&cause.to_string()))?;
    for KnownQuery { topic, assertion, model, has_floats } in KNOWN_QUERIES {
        let logic = if has_floats { "ALL" } else { "QF_UFBV" };
        let text = format!("(set-logic {logic})\n{DECLARATIONS}(assert (and (= probe0 x) {assertion}))\n");
        let complaint = match (process.solve(&Script { text, probes: 1, is_exact: true, has_floats }, PATIENCE), model)
        {
            (Answer::Unsat, None) => continue,
            (Answer::Sat(values), Some(right)) if values == [right] => continue,
            (Answer::Sat(_), Some(_)) => "gives a wrong model",
            (Answer::Sat(_), None) => "answers sat",
            (Answer::Unsat, Some(_)) => "answers unsat",
            (Answer::TimedOut | Answer::Failed(_), _) if has_floats => break,
            (Answer::TimedOut, _) => return Err(cannot_start("it does not answer a simple query")),
            (Answer::Failed(cause), _) => return Err(cannot_start(&cause)),
        };
        bail!("the solver {} gets a known query wrong: on {topic}, it {complaint}", solver.name());
    }
    Ok(())
}
