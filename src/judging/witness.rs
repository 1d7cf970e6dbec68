//! Judges the stages of a case that was written to show a finding. Mostly no JVM has made its call, and an earlier graph
//! stands in for one.

use super::execution::{Call, Execution, GraphRunner, RunPlan, stage_graph};
use super::stage_judge::StageJudge;
use super::stage_verdict::{Breakdown, Decided, Mismatch, StageVerdict};
use super::traces::differing_trace;
use crate::corpus::model::{Against, Recording, Routine, Shows};
use crate::corpus::{CLASS_FILE, Dump};
use crate::semantics::stop::{Flaw, Stop};
use std::sync::Arc;

/// A runner that sees what the case is to show, and follows its script.
pub(crate) fn runner_for(recording: &Recording) -> GraphRunner {
    let runner = GraphRunner::new(recording.shows() == Shows::WrongStamp);
    match recording.witness.as_ref().and_then(|witness| witness.script.clone()) {
        Some(script) => runner.traced(Arc::new(script)),
        None if recording.shows() == Shows::Trace => runner.traced(Arc::default()),
        None => runner,
    }
}

/// What stands for the JVM, with its name.
pub(crate) fn stand_in<'d>(dump: &'d Dump, recording: &Recording<'d>) -> Option<(String, Result<Routine<'d>, Stop>)> {
    let lacks = |what: &str| Err(Flaw::Case(format!("it is held against {what}, which the dump lacks")).into());
    Some(match recording.against() {
        Against::Jvm => return None,
        Against::ClassFile => {
            let listing = dump.bytecodes_of(&recording.case.method).map(|graph| Routine { graph, is_listing: true });
            (CLASS_FILE.into(), listing.map_or_else(|| lacks("its bytecodes"), Ok))
        }
        Against::Bytecode | Against::FirstStage => match recording.stages().nth(recording.unjudged_stages() - 1) {
            Some(stage) => (stage.name.clone(), stage_graph(recording, stage).map(Routine::from)),
            None => (String::new(), lacks("a stage")),
        },
    })
}

impl<'a> StageJudge<'a> {
    /// Holds stages against the JVM, or against what stands for it.
    pub fn of_case(
        runner: &mut GraphRunner,
        dump: &'a Dump,
        recording: &Recording<'a>,
        max_steps: u64,
        is_counted: bool,
    ) -> Result<StageJudge<'a>, Stop> {
        let Some((_, routine)) = stand_in(dump, recording) else {
            return StageJudge::of_jvm(runner, dump, recording, max_steps, is_counted);
        };
        let call = Call::recorded(dump, recording.case);
        let run = runner.execute(call, RunPlan::new(routine?, max_steps));
        run.outcome.as_ref().map_err(Stop::clone)?;
        Ok(StageJudge::of_run(call, run, max_steps))
    }
}

/// A mismatch if the run shows what the case is to show, and otherwise the verdict on its outcome.
pub(crate) fn with_finding(
    runner: &mut GraphRunner,
    judge: &StageJudge,
    shows: Shows,
    run: &Execution,
    verdict: StageVerdict,
) -> StageVerdict {
    let found = match (shows, &judge.baseline.run) {
        _ if verdict.mismatch().is_some() => None,
        (Shows::WrongStamp, _) => run.wrong_stamp.as_ref().map(|wrong| wrong.difference()),
        (Shows::Trace, Some(earlier)) => {
            differing_trace(runner, judge.baseline.call, earlier.plan.repeated(), run.plan.routine.graph)
        }
        (Shows::Trace | Shows::Outcome | Shows::BrokenRule, _) => None,
    };
    found.map_or(verdict, |difference| {
        let actual = run.outcome.clone().map_err(|_| Breakdown::Crash);
        Decided::Mismatch(Box::new(Mismatch { difference, actual })).into()
    })
}
