//! The rules that show only while a call runs: its ordered events, its frame states, and its virtual calls.
//!
//! Only a stage that ends as the JVM did is held to them, since any other has a mismatch already. What a phase breaks
//! mostly stays broken, so a few stages run first, and all of them only if one of those breaks a rule.

use super::inspection::Breach;
use super::subclasses::Subclassed;
use crate::corpus::model::{Compilation, Tier};
use crate::corpus::{Case, Dump, address};
use crate::ir::{ClassAssumption, Graph, Kind::*, Node};
use crate::judging::{Call, Execution, GraphRunner, RunPlan, differing_event, wrong_checkpoint};
use crate::verdict::{Difference, Rule};

/// A longer call does not run again.
const MAX_STEPS: u64 = 20_000;

pub(super) struct Reruns<'r, 'd> {
    pub dump: &'d Dump,
    pub case: &'d Case,
    pub compilation: &'r Compilation<'d>,
    pub assumed: &'r [ClassAssumption],
}

/// Whether a graph has an ordered event, a call or a checkpoint.
pub(super) fn may_show_something(nodes: &[Node]) -> bool {
    nodes.iter().any(|node| {
        matches!(node.known_kind(), Some(Invoke | InvokeWithException | LoopBegin | Safepoint | MonitorEnter | Membar))
            || node.data.get("memoryOrder").is_some()
    })
}

fn worded(rule: Rule, node: Option<u32>, Difference { path, expected, actual, .. }: Difference) -> Breach {
    Breach { rule, node, detail: format!("{path}: expected {expected}, got {actual}") }
}

impl<'d> Reruns<'_, 'd> {
    pub fn breaches(&self, runner: &mut GraphRunner, is_thorough: bool) -> Vec<(usize, Breach)> {
        let stages = self.compilation.stages.iter().enumerate();
        let mut all: Vec<_> =
            stages.filter_map(|(position, stage)| Some((position, stage.graph.clone().ok()?))).collect();
        all.dedup_by_key(|(_, graph)| address(graph));
        let last_high = all.iter().rfind(|(position, _)| self.compilation.stages[*position].tier <= Tier::High);
        let mut milestones: Vec<_> = last_high.into_iter().chain(all.last()).copied().collect();
        milestones.dedup_by_key(|(position, _)| *position);
        if is_thorough || !self.breaches_among(runner, &milestones).is_empty() {
            return self.breaches_among(runner, &all);
        }
        Vec::new()
    }

    fn run(&self, runner: &mut GraphRunner, graph: &'d Graph) -> Option<Execution<'d>> {
        let call = Call::recorded(self.dump, self.case);
        let run = runner.execute(call, RunPlan::new(graph, MAX_STEPS));
        call.agree([self.case.expected.as_ref()?, run.certain_outcome()?]).then_some(run)
    }

    fn breaches_among(&self, runner: &mut GraphRunner, stages: &[(usize, &'d Graph)]) -> Vec<(usize, Breach)> {
        let (call, mut breaches) = (Call::recorded(self.dump, self.case), Vec::new());
        let Ok(bytecode) = self.dump.graph_of_method(&self.case.method) else { return breaches };
        let Some(mut earlier) = self.run(runner, bytecode) else { return breaches };
        let subclassed = Subclassed::of(self.dump, self.case, self.assumed).filter(|_| !self.compilation.is_bound);
        for &(position, graph) in stages {
            let Some(run) = self.run(runner, graph) else { continue };
            let order = differing_event(call, &earlier, &run).map(|found| worded(Rule::MemoryOrder, None, found));
            let state =
                wrong_checkpoint(runner, call, &run).map(|(node, found)| worded(Rule::FrameState, Some(node), found));
            // Lowered type checks need the VM's data about a class, which a made-up one lacks.
            let subclassed = subclassed.as_ref().filter(|_| self.compilation.stages[position].tier <= Tier::High);
            let assumption =
                subclassed.and_then(|call| call.unrecorded(runner, bytecode, graph, MAX_STEPS)).map(|what| Breach {
                    rule: Rule::Assumption,
                    node: None,
                    detail: format!("it takes for granted that {what}, which is not recorded"),
                });
            breaches.extend([order, state, assumption].into_iter().flatten().map(|breach| (position, breach)));
            earlier = run;
        }
        breaches
    }
}
