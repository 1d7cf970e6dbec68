//! The classes whose capture is known to break off.

use super::Expectations;
use super::accepted::Accepted;
use super::entry::{AUTOMATIC, KnownUnfinished};
use super::file::ExpectationsFile;
use crate::verdict::NotedClass;
use anyhow::Result;
use std::collections::BTreeSet;

impl Expectations {
    /// A class that did not finish must be listed. A listed one may finish, since crashes and time-outs come and go.
    pub fn judge_classes(&mut self, classes: &mut [NotedClass]) -> Result<()> {
        for NotedClass { file, record, cause, failure } in classes {
            let Some(unfinished) = &record.unfinished else { continue };
            let known = self.governing(file)?.into_iter().flat_map(|index| &self.files[index].unfinished);
            let listed = known.into_iter().find(|known| known.covers(&record.class, unfinished));
            *cause = listed.map(|known| known.cause.clone());
            *failure = listed.is_none().then(|| format!("its class {}", unfinished.how));
        }
        Ok(())
    }
}

/// For a class that did not finish, the cause that a person has written, if there is one.
pub(super) fn written_for_class<'f>(file: &'f ExpectationsFile, noted: &NotedClass) -> Option<Option<&'f String>> {
    let unfinished = noted.record.unfinished.as_ref()?;
    let known = file.unfinished.iter().find(|known| known.covers(&noted.record.class, unfinished));
    Some(known.map(|known| &known.cause).filter(|cause| !cause.starts_with(AUTOMATIC)))
}

/// Lists the classes that did not finish, and drops the entries of those that have.
pub(super) fn update_unfinished(
    file: &mut ExpectationsFile,
    classes: &[&NotedClass],
    finished: &BTreeSet<&String>,
    cause: Option<&str>,
    replaces: bool,
    accepted: &mut Accepted,
) {
    let broken_off =
        || classes.iter().filter_map(|noted| Some((&noted.record.class, noted.record.unfinished.as_ref()?)));
    let is_outdated = |known: &mut KnownUnfinished| match broken_off().find(|(class, _)| **class == known.class) {
        Some((class, unfinished)) => !known.covers(class, unfinished),
        None => finished.contains(&known.class),
    };
    for gone in file.unfinished.extract_if(.., is_outdated) {
        accepted.retire(gone.cause);
    }
    for (class, unfinished) in broken_off() {
        match file.unfinished.iter_mut().find(|known| known.class == *class) {
            Some(known) => accepted.explain(&mut known.cause, cause, replaces),
            None => {
                let cause = cause.map_or_else(|| format!("{AUTOMATIC}not yet explained"), String::from);
                let (class, how, test) = (class.clone(), Some(unfinished.how), unfinished.test.clone());
                file.unfinished.push(KnownUnfinished { class, how, test, cause });
                accepted.added += 1;
            }
        }
    }
    accepted.unexplained += file.unfinished.iter().filter(|known| known.cause.starts_with(AUTOMATIC)).count();
}
