//! Finds a case by its id or by its method's name.

use super::found::Found;
use crate::checks;
use crate::cli::complain;
use crate::corpus::lookup::{self, Matches};
use crate::gate::{Expectations, Replay};
use crate::report::text::{counted, printable};
use crate::report::{Judged, Settings};
use crate::verdict::{Detailed, Verdict};
use anyhow::{Result, bail};

const OTHER_CASES_NAMED: usize = 8;

/// Replays the cases that have the wanted stage, and takes the one with most to explain.
pub(super) fn find_case(name: &str, settings: &Settings) -> Result<Found> {
    let (mut found, options) = (lookup::locate_case_or_method(name, &settings.path_list())?, &settings.options());
    let mut expectations = Expectations::open(settings.source(), &[])?;
    let mut replayed = Vec::new();
    for (index, Matches { file, dump, cases }) in found.iter().enumerate() {
        for case in cases {
            let mut result = checks::check_call(dump, case, options);
            result.summary.file = file.display().to_string();
            replayed.push((index, case, Judged { result, gate: Default::default() }));
        }
    }
    let cases: &Vec<&Detailed> = &replayed.iter().map(|(.., judged)| &judged.result).collect();
    let unselected = &found.iter().flat_map(|found| &found.dump.cases).map(|case| case.id.clone()).collect();
    let replay = Replay { cases, unselected, paths: &[], options, only_failed: false, has_broken_class: false };
    let (gate_results, _) = expectations.judge(replay)?;
    replayed.iter_mut().zip(gate_results).for_each(|((.., judged), gate)| judged.gate = gate);
    if let Some(name) = &options.stage {
        let &(index, case, _) = &replayed[0];
        replayed.retain(|(.., judged)| !judged.result.stages.is_empty());
        if replayed.is_empty() {
            let names: Vec<String> = found[index].dump.stages(case).into_iter().map(|stage| stage.name).collect();
            bail!("the case has no stage {name:?}; its stages are {names:?}");
        }
    }
    replayed.sort_by_key(|(.., case)| {
        let verdict = case.result.verdict;
        (!case.fails(), verdict != Verdict::Mismatch, case.result.findings().is_empty(), verdict == Verdict::Pass)
    });
    name_other_cases(&replayed.iter().skip(1).map(|(.., judged)| &judged.result).collect::<Vec<_>>());
    let (index, case, judged) = replayed.swap_remove(0);
    let (case, Matches { file, dump, .. }) = (case.clone(), found.swap_remove(index));
    Ok(Found::of_case(&file, dump, &case, judged, options))
}

fn name_other_cases(others: &[&Detailed]) {
    if !others.is_empty() {
        let name = |case: &&Detailed| format!("{} ({})", printable(&case.id), case.verdict);
        let named = others.iter().take(OTHER_CASES_NAMED).map(name).collect::<Vec<_>>().join(", ");
        let more = if others.len() > OTHER_CASES_NAMED { ", …" } else { "" };
        complain(&format!("The method has {}: {named}{more}\n", counted(others.len(), "other case")));
    }
}
