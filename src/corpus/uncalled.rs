//! Steps without a call: the phases that a test applied to a graph. No case names such a compilation, so its key says
//! whose it is.

use super::dump::{Case, Dump};
use super::hash::content_key;
use crate::ir::{JavaType, MethodName, Value};

/// The name of a graph that a test's own code has changed. No step leads to it.
pub(crate) const EDITED: &str = "edited";

/// The key for a compilation with this hash.
pub(crate) fn uncalled_key(hash: &str, has_receiver: bool, test: &str, method: &str) -> String {
    format!("uncalled {hash} {} {test} {method}", if has_receiver { "instance" } else { "static" })
}

/// A look at a dump's text, which costs far less than reading it.
pub(crate) fn may_hold_uncalled(text: &str) -> bool {
    text.contains("\"uncalled ")
}

/// A call on zeros and nulls, which nobody made.
pub(super) fn stand_in(key: &str) -> Option<Case> {
    let ["uncalled", _, kind, test, method] = key.splitn(5, ' ').collect::<Vec<_>>()[..] else { return None };
    let (parameters, _) = MethodName::parse(method)?.signature()?;
    let args =
        (kind == "instance").then_some(JavaType::Ref).into_iter().chain(parameters).map(|ty| Value::of_bits(0, ty));
    let (id, test, method) = (content_key(&key), test.into(), method.into());
    Some(Case { id, test, method, args: args.collect(), compilations: vec![key.into()], ..Case::default() })
}

impl Dump {
    /// For each compilation without a call, a case that stands for one. It has no `expected`.
    pub(crate) fn uncalled(&self) -> Vec<Case> {
        self.compilations.keys().filter_map(|key| stand_in(key)).collect()
    }
}
