//! What callees and other threads do during a call that a solver has made up.

use super::dump::present;
use crate::ir::{JavaType, MethodName, Name, Value};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::fmt;
use std::ops::Not;

/// Stands in for code that no graph knows: some callees, and other threads.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Script {
    pub callees: BTreeSet<Name>,
    /// No call is inlined or bound anew between the graphs that follow it, so both must make the same calls.
    pub has_same_calls: bool,
    /// Each call of such a callee takes its next effect, and each event that acquires takes the next one of no callee.
    pub effects: Vec<Effect>,
    /// A call that no graph and no effect stands for ends the run, which is then compared as far as it got.
    #[serde(default, skip_serializing_if = "<&bool>::not")]
    pub ends_at_unfollowed_call: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Effect {
    pub callee: Option<Name>,
    pub writes: Vec<(Variable, Value)>,
    /// Absent if the call throws.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "present")]
    pub result: Option<Value>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Variable {
    Static(Name, JavaType),
    /// A field or element at an offset, if the object is of this class.
    Cell {
        object: Holder,
        class: Name,
        offset: u32,
        ty: JavaType,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Holder {
    Old(Value),
    /// By its position among the arguments of all scripted calls.
    Passed(usize),
}

impl fmt::Display for Effect {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.callee.as_deref().map_or("another thread", MethodName::without_descriptor))?;
        for (variable, value) in &self.writes {
            match variable {
                Variable::Static(field, _) => write!(f, " sets {field} to {value},")?,
                Variable::Cell { class, offset, .. } => write!(f, " sets offset {offset} of a {class} to {value},")?,
            }
        }
        match (&self.callee, &self.result) {
            (None, _) => f.write_str(" releases"),
            (_, Some(result)) => write!(f, " returns {result}"),
            (_, None) => f.write_str(" throws"),
        }
    }
}
