//! Graal's IR as data: nodes, graphs, stamps, constants, and what makes a graph well formed.

mod accesses;
mod descriptor;
pub(crate) mod edit;
mod entry;
mod facts;
mod flow;
mod graph;
mod index;
mod kind;
mod loop_entry;
mod names;
mod object_layout;
mod overtaken;
mod positions;
mod provenance;
mod record;
mod schedule;
mod stamp;
mod states;
mod value;
mod vectors;
mod widths;

pub(crate) use facts::{ClassAssumption, Collector, GraphFacts};
pub use graph::{Edge, Graph, Node, NodeId};
pub(crate) use index::Indexed;
pub use index::{IllFormed, MAX_NODES};
pub(crate) use kind::ALIASES;
pub use kind::{Kind, KindSet};
pub(crate) use loop_entry::LoopEntry;
pub use names::{FieldName, JavaType, MethodName, Name};
pub(crate) use object_layout::ObjectLayout;
pub(crate) use positions::{Position, Positions};
pub(crate) use provenance::{Rewrite, SourceLine};
pub use record::Record;
pub(crate) use schedule::Schedule;
pub use stamp::{Sort, Stamp};
pub(crate) use states::StateValues;
pub use value::{ObjectId, Text, Value};

impl Graph {
    /// Checks the structure: the start, the edges, phis and ends, cycles, widths, and that values precede their uses.
    pub fn validate(&self) -> Result<(), IllFormed> {
        Schedule::new(&Indexed::new(self)?, false).map(drop)
    }
}
pub(crate) use flow::BlockId;
pub(crate) use overtaken::Overtaken;
