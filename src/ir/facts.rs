//! What holds of a whole graph. A dump has it as the data of the start node.

use super::Graph;
use serde::Deserialize;
use std::fmt;

/// What a compilation takes for granted about the loaded classes. The VM discards the code if a new class breaks it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(tag = "kind")]
pub(crate) enum ClassAssumption {
    /// The class has no subclass.
    LeafType {
        context: String,
    },
    /// Every instance of the abstract class is one of `subtype`.
    ConcreteSubtype {
        context: String,
        subtype: String,
    },
    /// A call of `method` on any instance of the class runs `target`.
    ConcreteMethod {
        context: String,
        method: String,
        target: String,
    },
    NoFinalizableSubclass {
        context: String,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub(crate) enum Collector {
    G1,
    Serial,
    Parallel,
    Z,
    Epsilon,
}

#[derive(Default)]
pub(crate) struct GraphFacts {
    pub assumptions: Vec<ClassAssumption>,
    /// Only a graph with a lowered access to a reference names it.
    pub collector: Option<Collector>,
    /// Graal has run the phase that adds them.
    pub has_barriers: bool,
    pub has_polls: bool,
}

impl Graph {
    pub(crate) fn facts(&self) -> GraphFacts {
        let Some(start) = self.nodes.iter().find(|node| node.id == 0) else { return GraphFacts::default() };
        GraphFacts {
            assumptions: start.list("assumptions").iter().flat_map(ClassAssumption::deserialize).collect(),
            collector: start.data.get("collector").and_then(|name| Collector::deserialize(name).ok()),
            has_barriers: start.flag("barriersAdded"),
            has_polls: start.flag("pollsAdded"),
        }
    }
}

impl fmt::Display for ClassAssumption {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::LeafType { context } => write!(f, "{context} has no subclass"),
            Self::ConcreteSubtype { context, subtype } => write!(f, "every {context} is a {subtype}"),
            Self::ConcreteMethod { context, target, .. } => write!(f, "nothing below {context} overrides {target}"),
            Self::NoFinalizableSubclass { context } => write!(f, "no {context} has a finalizer"),
        }
    }
}
