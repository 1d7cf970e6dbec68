//! Joining the results of shards.

use super::{Results, Settings};
use crate::verdict::{GateResult, Proof};
use anyhow::{Result, bail, ensure};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// Reads the results of all shards of one run, or of whole runs over different cases, and joins them.
pub(crate) fn merge(paths: &[PathBuf]) -> Result<Results> {
    let parts = paths.iter().map(|path| {
        let mut part = Results::read(path)?;
        part.read_times(path);
        Ok((path.display().to_string(), part))
    });
    let parts = parts.collect::<Result<Vec<_>>>()?;
    check_settings(&parts)?;
    check_shards(&parts)?;
    check_cases(&parts)?;
    let mut parts = parts.into_iter().map(|(_, part)| part);
    let mut whole = parts.next().unwrap_or_default();
    whole.settings.shard = None;
    for part in parts {
        whole.cases.extend(part.cases);
        part.proofs.into_iter().for_each(|more| whole.proofs.get_or_insert_default().extend(more));
        whole.producers.add(part.producers);
        part.classes.into_iter().for_each(|more| whole.classes.get_or_insert_default().extend(more));
        whole.vanished.extend(part.vanished);
        add_new(&mut whole.expectations, part.expectations);
        add_new(&mut whole.settings.paths, part.settings.paths);
        for (kind, count) in part.coverage {
            let total = whole.coverage.entry(kind).or_default();
            *total = total.saturating_add(count);
        }
    }
    whole.cases.sort_by(|a, b| a.result.id.cmp(&b.result.id));
    whole.proofs.iter_mut().for_each(Proof::sort);
    // Each shard has all the classes, and machines may keep them in different places.
    if let Some(classes) = &mut whole.classes {
        classes.sort_by(|a, b| a.record.class.cmp(&b.record.class));
        classes.dedup_by(|a, b| a.record == b.record && a.failure == b.failure);
    }
    let stood_for = settle_stand_ins(&mut whole);
    let is_missing = |id: &String| whole.cases.binary_search_by_key(&id, |case| &case.result.id).is_err();
    whole.vanished.retain(|id| is_missing(id) && !stood_for.contains(id));
    whole.vanished.sort();
    whole.vanished.dedup();
    Ok(whole)
}

/// A listed id that is gone excuses one new case, though each shard may have found one. Returns those ids.
fn settle_stand_ins(whole: &mut Results) -> FxHashSet<String> {
    let mut taken = FxHashSet::default();
    for case in &mut whole.cases {
        if case.gate.stands_for.clone().is_some_and(|id| !taken.insert(id)) {
            let failure = Some("not listed, and another case has taken the place of the one that was".into());
            case.gate = GateResult { failure, ..GateResult::default() };
        }
    }
    taken
}

fn add_new(list: &mut Vec<String>, more: Vec<String>) {
    for entry in more {
        if !list.contains(&entry) {
            list.push(entry);
        }
    }
}

/// Paths are left out, because machines may keep the corpus in different places.
fn check_settings(parts: &[(String, Results)]) -> Result<()> {
    let flags = |results: &Results| {
        let settings = Settings { paths: Vec::new(), ..results.settings.clone() };
        format!("run{}{}", settings.arguments(), if settings.only_failed { " --failed" } else { "" })
    };
    for ((name, one), (other_name, other)) in parts.iter().zip(parts.iter().skip(1)) {
        let (one, other) = (flags(one), flags(other));
        ensure!(one == other, "{name} is from `{one}`, but {other_name} is from `{other}`; run all shards alike");
    }
    Ok(())
}

fn check_shards(parts: &[(String, Results)]) -> Result<()> {
    let Some((first, count)) = parts.iter().find_map(|(name, part)| Some((name, part.settings.shard?.count))) else {
        return Ok(());
    };
    let mut seen = BTreeMap::new();
    for (name, part) in parts {
        let Some(shard) = part.settings.shard.filter(|shard| shard.count == count) else {
            bail!("{first} is one of {count} shards, but {name} is not; give the shards of one run");
        };
        if let Some(earlier) = seen.insert(shard.index, name) {
            bail!("shard {shard} is repeated, in {earlier} and {name}; give each shard once");
        }
    }
    let missing: Vec<String> = (1..=count)
        .filter(|index| !seen.contains_key(index))
        .take(10)
        .map(|index| format!("{index}/{count}"))
        .collect();
    if let Some(first) = missing.first() {
        bail!("missing shard {}; add the results.json of `graal-replay run --shard {first}`", missing.join(", "));
    }
    Ok(())
}

fn check_cases(parts: &[(String, Results)]) -> Result<()> {
    let mut homes = FxHashMap::default();
    for (index, (name, part)) in parts.iter().enumerate() {
        for id in part.cases.iter().map(|case| &case.result.id) {
            if let Some(earlier) = homes.insert(id, index).filter(|earlier| *earlier != index) {
                bail!("case {id:?} is repeated, in {} and {name}; split the run with --shard", parts[earlier].0);
            }
        }
    }
    Ok(())
}
