//! How the captures behind two runs went differently.

use crate::report::Results;
use crate::verdict::NotedClass;

pub(super) struct ClassChange<'a> {
    pub class: &'a str,
    pub how: String,
    pub is_broken: bool,
}

/// The classes that no longer finish or have newly failed tests come first, and then those that are mended.
pub(super) fn changes<'a>(old: &'a Results, new: &'a Results) -> Vec<ClassChange<'a>> {
    let mut changes = Vec::new();
    for noted in new.noted_classes() {
        let (class, before) = (noted.record.class.as_str(), find(old, noted));
        if let Some(unfinished) = &noted.record.unfinished {
            let earlier = before.and_then(|before| before.record.unfinished.as_ref());
            let is_as_before =
                earlier.is_some_and(|earlier| (earlier.how, &earlier.test) == (unfinished.how, &unfinished.test));
            let file = unfinished.error_file.as_ref().map(|file| format!("; the JVM's error file is {file}"));
            let remark = match &noted.cause {
                Some(_) => "as listed, ",
                None if is_as_before => "as before, ",
                None => "",
            };
            let how = format!("{remark}it {unfinished}{}", file.unwrap_or_default());
            changes.push(ClassChange { class, how, is_broken: remark.is_empty() });
        }
        // Older results do not say which tests failed.
        for failed in noted.record.failed_tests.iter().filter(|_| old.classes.is_some()) {
            if !before.is_some_and(|before| before.record.failed_tests.iter().any(|other| other.test == failed.test)) {
                let how = format!("the test {} fails: {}", failed.test, failed.cause);
                changes.push(ClassChange { class, how, is_broken: true });
            }
        }
    }
    let has_run = |class: &str| new.cases.iter().any(|case| case.result.test == class);
    for noted in old.noted_classes().iter().filter(|noted| noted.record.unfinished.is_some()) {
        let class = noted.record.class.as_str();
        if new.classes.is_some() && has_run(class) && find(new, noted).is_none_or(|now| now.record.unfinished.is_none())
        {
            changes.push(ClassChange { class, how: "it finishes again".into(), is_broken: false });
        }
    }
    changes.sort_by_key(|change| !change.is_broken);
    changes
}

fn find<'a>(results: &'a Results, like: &NotedClass) -> Option<&'a NotedClass> {
    results.noted_classes().iter().find(|noted| noted.record.class == like.record.class)
}
