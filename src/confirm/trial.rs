//! A failing call, with one way to warm its method up. `program` and `regression_test` write it as Java.

use super::call::{JavaCall, LEVELS};
use crate::corpus::model::Origin;
use crate::corpus::{Case, Dump, Variables};
use crate::ir::MethodName;

/// What of a call's outcome is compared.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Compared {
    /// A primitive result, or the class of the exception.
    Ending,
    /// Also all that the result, the arguments and the static fields reach.
    State,
    /// Also the exception's message.
    Message,
}

/// The calls of a finding.
pub(crate) struct Calls<'a> {
    pub(super) method: MethodName<'a>,
    pub(super) has_receiver: bool,
    pub(super) failing: JavaCall,
    pub(super) harmless: Vec<JavaCall>,
    pub(super) compared: Compared,
    /// What is wrong, in words that are safe in a comment.
    pub(super) title: String,
}

/// Which calls give the JIT its profile, and what Graal makes of that.
#[derive(Clone, PartialEq)]
pub(crate) struct WarmUp {
    /// Positions among the harmless calls.
    pub harmless: std::ops::Range<usize>,
    pub has_failing: bool,
    /// Graal also compiles the paths that the warm-up did not take.
    pub keeps_unseen_branches: bool,
}

impl<'a> Calls<'a> {
    pub fn new(
        dump: &Dump,
        failing: &'a Case,
        harmless: &[Case],
        compared: Compared,
        title: &str,
    ) -> Option<Calls<'a>> {
        let (origin, variables) = (Origin::Call(failing), &Variables::of(dump));
        let spell = |case, levels| JavaCall::of(dump, variables, case, &origin.parameters(), levels);
        let is_safe = |c: char| c.is_ascii_alphanumeric() || " .,:;()[]/$_+-".contains(c);
        Some(Calls {
            method: MethodName::parse(&failing.method)?,
            has_receiver: origin.has_receiver(),
            failing: spell(failing, LEVELS[0]),
            harmless: harmless.iter().map(|case| spell(case, LEVELS[1])).collect(),
            compared,
            title: title.chars().map(|c| if is_safe(c) { c } else { '?' }).collect(),
        })
    }

    /// The failing call's arguments and static fields, as Java.
    pub fn failing_input(&self) -> String {
        Vec::from_iter(self.failing.args.iter().cloned().chain(self.failing.named_statics())).join(", ")
    }

    /// The flags that let the calls set the fields of the JDK's classes.
    pub fn access_flags(&self) -> Vec<String> {
        let made = self.all().flat_map(|call| &call.made).filter(|class| !class.ends_with("[]"));
        let is_of_base = |package: &&str| package.starts_with("java.") && is_source_name(package);
        let packages = made.filter_map(|class| Some(class.rsplit_once('.')?.0)).filter(is_of_base);
        let packages = std::collections::BTreeSet::from_iter(packages);
        packages.into_iter().map(|package| format!("--add-opens=java.base/{package}=ALL-UNNAMED")).collect()
    }

    /// Whether Java source can spell the call. Whether it may make it, only the compiler can tell.
    pub fn can_be_direct(&self) -> bool {
        let names =
            [self.method.class, self.method.name].map(String::from).into_iter().chain(self.method.parameter_classes());
        !self.has_receiver
            && self.all().all(JavaCall::is_plain)
            && names.into_iter().all(|name| is_source_name(name.trim_end_matches("[]")))
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &JavaCall> + Clone {
        [&self.failing].into_iter().chain(&self.harmless)
    }

    pub(super) fn of_warm_up(&self, warm_up: &WarmUp) -> impl Iterator<Item = &JavaCall> + Clone {
        self.harmless[warm_up.harmless.clone()].iter().chain(warm_up.has_failing.then_some(&self.failing))
    }
}

pub(super) fn is_source_name(name: &str) -> bool {
    name.split(['.', '$']).all(|part| {
        part.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && part.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    })
}

/// A class as Java source names it.
pub(super) fn source_name(class: &str) -> String {
    class.strip_prefix("java.lang.").filter(|rest| !rest.contains('.')).unwrap_or(class).replace('$', ".")
}

/// Statements, each on a line at this depth.
pub(super) fn indented(depth: usize, statements: impl IntoIterator<Item = String>) -> String {
    statements.into_iter().map(|statement| format!("{}{statement}\n", "    ".repeat(depth))).collect()
}

/// Arguments for a method that takes any number of objects. A lone array or null must not be taken for them all.
pub(super) fn as_objects(args: &[String]) -> String {
    match args {
        [only] if !only.starts_with(|c: char| c.is_ascii_digit() || "-(\"".contains(c)) => format!("(Object) {only}"),
        _ => args.join(", "),
    }
}
