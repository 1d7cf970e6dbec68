//! Making one case into a file of its own: whole (`extract`), or cut down to what its mismatch needs (`reduce`).
//!
//! Each cut is replayed, and kept only if the result is still the same.

mod branches;
mod parts;

use crate::checks::{
    Options,
    trace::{Used, trace},
};
use crate::corpus::lookup::Located;
use crate::corpus::model::MachineCode;
use crate::corpus::{COMPILED, Compilation, Dump, Salvage, Stage, content_key};
use crate::verdict::{CaseResult, Detailed, Verdict};
use anyhow::{Result, ensure};
use std::path::Path;

/// A dump of one case, and the result that every smaller dump must give too.
pub(crate) struct Single<'a> {
    pub dump: Dump,
    pub result: Detailed,
    options: &'a Options,
}

/// The case with all its stages and all the code and state that they can reach.
pub(crate) fn extract(located: Located, options: &Options) -> Single<'_> {
    let mut single = Single::of(located, options);
    // A trace of a run that exhausts its budget takes long, and the replay that checks each cut is enough.
    let mut used = Used::default();
    for (position, stage) in single.result.stages.iter().enumerate() {
        if stage.verdict != Verdict::Exhausted {
            parts::unite(&mut used, single.used_by(position));
        }
    }
    parts::add_reachable(&single.dump, &mut used);
    single.drop_unused(&used);
    single
}

/// The case with only what its first bad stage, the last good one and `bytecode` execute.
pub(crate) fn reduce(located: Located, options: &Options) -> Result<Single<'_>> {
    let mut single = Single::of(located, options);
    let CaseResult { id, verdict, .. } = &*single.result;
    ensure!(*verdict == Verdict::Mismatch, "the verdict of {id} is {verdict}, not mismatch; `extract` takes any case");
    single.drop_stages()?;
    let by_stage: Vec<Used> = (0..single.result.stages.len()).map(|position| single.used_by(position)).collect();
    let mut used = Used::default();
    by_stage.iter().for_each(|stage| parts::unite(&mut used, stage.clone()));
    // The `bytecode` graph also serves the recursive calls of every stage.
    let method = single.dump.cases[0].method.clone();
    used.methods.entry(method).or_default().extend(by_stage.iter().take(1).flat_map(|first| &first.stage_nodes));
    single.drop_unused(&used);
    single.attempt(|dump| branches::cut_methods(dump, &used.methods));
    for (position, stage) in by_stage.iter().skip(1).enumerate() {
        single.attempt(|dump| branches::cut_stage(dump, position, &stage.stage_nodes));
    }
    // Nodes that are gone no longer name their classes.
    single.attempt(|dump| parts::drop_classes(dump, &used));
    Ok(single)
}

impl<'a> Single<'a> {
    fn of(Located { mut dump, case, .. }: Located, options: &'a Options) -> Self {
        let result = crate::checks::check_call(&dump, &case, options);
        dump.cases = vec![case];
        dump.retain_cases(|_| true);
        Single { dump, result, options }
    }

    fn used_by(&self, stage: usize) -> Used {
        trace(&self.dump, &self.dump.cases[0], stage, self.options, 0).used
    }

    /// Makes a change, unless the case then ends differently.
    fn attempt(&mut self, change: impl FnOnce(&mut Dump)) {
        let mut smaller = self.dump.clone();
        change(&mut smaller);
        smaller.drop_unnamed_graphs();
        if smaller != self.dump
            && ends_alike(&self.result, &crate::checks::check_call(&smaller, &smaller.cases[0], self.options))
        {
            self.dump = smaller;
        }
    }

    fn drop_unused(&mut self, used: &Used) {
        for drop_part in [parts::drop_methods, parts::drop_queries, parts::drop_state, parts::drop_classes] {
            self.attempt(|dump| drop_part(dump, used));
        }
    }

    /// Keeps `bytecode`, the first bad stage, the last stage of its compilation that passes before it, and `compiled`.
    fn drop_stages(&mut self) -> Result<()> {
        let results = &self.result.stages;
        let case = &self.dump.cases[0];
        let (has_machine_code, unrun) = match self.dump.machine_code_of(case) {
            Some(MachineCode::NotRun(why)) => (true, Some(Compilation::of_unrun_machine_code(why.into()))),
            other => (other.is_some(), None),
        };
        let machine_code = results.iter().rposition(|stage| stage.name == COMPILED).filter(|_| has_machine_code);
        let mut bad = results.iter().position(|stage| stage.verdict == Verdict::Mismatch).unwrap_or(0);
        let is_machine_code_bad = Some(bad) == machine_code;
        if is_machine_code_bad {
            // What the back end was given is the last graph of the first compilation.
            let compilation =
                self.dump.keys_of_compilations(case).next().and_then(|key| self.dump.compilations.get(key));
            bad = compilation.map_or(0, |compilation| compilation.stages.len());
        }
        let mut first = 1;
        let mut kept = Compilation::default();
        let mut positions = vec![0];
        for compilation in self.dump.keys_of_compilations(case).map(|key| self.dump.compilations.get(key)) {
            let count = compilation.map_or(1, |compilation| compilation.stages.len());
            if let Some(compilation) = compilation.filter(|_| (first..first + count).contains(&bad)) {
                let good = (first..bad).rfind(|at| results[*at].verdict == Verdict::Pass && !is_machine_code_bad);
                positions.extend(good.into_iter().chain([bad]));
                let stage = |at: &usize| Stage {
                    name: results[*at].name.to_string(),
                    ..compilation.stages[at - first].clone()
                };
                kept = Compilation { bound: compilation.bound, stages: positions[1..].iter().map(stage).collect() };
            }
            first += count;
        }
        positions.extend(machine_code);
        self.result.keep_stages(&positions);
        let kept = [kept].into_iter().filter(|kept| !kept.stages.is_empty()).chain(unrun);
        let kept: Vec<_> = kept.map(|compilation| (content_key(&compilation), compilation)).collect();
        self.dump.cases[0].compilations = kept.iter().map(|(key, _)| key.clone()).collect();
        self.dump.compilations = kept.into_iter().collect();
        self.dump.drop_unnamed_graphs();
        let replayed = crate::checks::check_call(&self.dump, &self.dump.cases[0], self.options);
        ensure!(ends_alike(&self.result, &replayed), "the mismatch depends on the other stages; use `extract`");
        Ok(())
    }

    /// Writes the dump, unless that would lose other cases.
    pub fn write(&self, path: &Path) -> Result<()> {
        if let Ok(Salvage { dump, broken }) = Salvage::read(path) {
            let count = dump.cases.len() + broken.len();
            ensure!(count <= 1, "{} holds {count} cases, which would be lost; choose another --out", path.display());
        }
        Ok(self.dump.write(path)?)
    }
}

/// Whether each stage ends the same way, and a mismatch has the same wrong value at the same place.
fn ends_alike(one: &Detailed, other: &Detailed) -> bool {
    // The reason of a mismatch may name counts of steps, which a cut changes.
    fn endings(result: &Detailed) -> impl Iterator<Item = (&str, Verdict, Option<&str>, bool)> {
        result.detailed_stages().map(|(stage, details)| {
            (&*stage.name, stage.verdict, details.wrong.as_deref().or(stage.reason.as_deref()), details.resumed)
        })
    }
    let expected = |result: &Detailed| result.difference.as_ref().map(|difference| difference.expected.clone());
    (one.verdict, expected(one)) == (other.verdict, expected(other)) && endings(one).eq(endings(other))
}

/// How much a dump holds: a count for each noun.
pub(crate) fn sizes(dump: &Dump) -> [(&'static str, usize); 5] {
    let stages = dump.compilations.values().map(|compilation| compilation.stages.len()).sum::<usize>();
    [
        ("cases", dump.cases.len()),
        ("methods", dump.methods.len()),
        ("later stages", stages),
        ("nodes", dump.graphs.values().map(|graph| graph.nodes.len()).sum()),
        ("objects", dump.heap.len() + dump.cases.iter().map(|case| case.heap.len()).sum::<usize>()),
    ]
}
