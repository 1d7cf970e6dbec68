//! Which entry of a file speaks for each case.
//!
//! A case's id is a hash of its input, so a fresh capture changes it wherever that holds an address or a clock. An
//! entry by method does not care. In an entry by id, a new case may stand in for a listed one that is gone, one for one,
//! if it is of the same method and ends just as that one was to.

use super::entry::Listing;
use super::file::ExpectationsFile;
use super::judge::failure;
use crate::checks::Options;
use crate::verdict::Detailed;
use rustc_hash::FxHashSet;

/// The listing of each of the file's cases. `unselected` has the ids that the corpus holds beyond these.
pub(super) fn listings<'f>(
    file: &'f ExpectationsFile,
    cases: &[&Detailed],
    unselected: &FxHashSet<String>,
    options: &Options,
) -> Vec<Option<Listing<'f>>> {
    let mut taken: FxHashSet<&str> = cases.iter().map(|case| case.id.as_str()).collect();
    let mut listing_of = |case: &Detailed| {
        let fits = |listing: &Option<Listing>| failure(case, true, *listing, options).is_none();
        if let Some(own) = file.by_id(&case.id) {
            return Some(own);
        }
        let by_method: Vec<_> = file.by_method(case).into_iter().map(|entry| Listing { entry, id: None }).collect();
        // An entry that varies is not needed by a case that simply passes.
        let may_be_unlisted = by_method.iter().all(|listing| listing.entry.varies);
        let mut choices = may_be_unlisted.then_some(None).into_iter().chain(by_method.iter().copied().map(Some));
        let is_short = options.required_stages.iter().any(|stage| !case.passes_stage(stage));
        if let Some(fitting) = choices.clone().filter(|choice| choice.is_some() || !is_short).find(fits) {
            return fitting;
        }
        let by_id = file.of_method(&case.method).filter(|_| !case.method.is_empty());
        let listed = by_id.flat_map(|entry| entry.cases.iter().flatten().map(move |id| (entry, id)));
        let gone = listed.filter(|(_, id)| !taken.contains(id.as_str()) && !unselected.contains(*id));
        let stand_in = gone.map(|(entry, id)| Some(Listing { entry, id: Some(id) })).find(fits).flatten();
        taken.extend(stand_in.and_then(|listing| listing.id));
        stand_in.or_else(|| choices.next().flatten())
    };
    cases.iter().map(|case| listing_of(case)).collect()
}
