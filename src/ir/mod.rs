//! Graal's IR as data: nodes, graphs, stamps, constants, and what makes a graph well formed.

pub(crate) mod edit;
mod graph;
mod kind;
mod names;
mod record;
mod stamp;
mod value;

pub use graph::{Edge, Graph, Node, NodeId};
pub use kind::{Kind, KindSet};
pub use names::{FieldName, JavaType, MethodName, Name};
pub use record::Record;
pub use stamp::{Sort, Stamp};
pub use value::{ObjectId, Text, Value};
