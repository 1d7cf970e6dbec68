//! Finds a node's edges and data by name, and says what it lacks.

use super::shapes::{Computation, Operand, View};
use crate::ir::{FieldName, IllFormed, Indexed, JavaType, Name, Node, Position, Sort};
use crate::semantics::code::{Builtin, MAX_ARGUMENTS, Op};

/// Why a node has no meaning.
pub(super) enum Problem {
    IllFormed(IllFormed),
    Unsupported(String),
    Unknown(Name),
}

impl From<IllFormed> for Problem {
    fn from(broken: IllFormed) -> Self {
        Problem::IllFormed(broken)
    }
}

pub(super) type Read<T> = Result<T, Problem>;

#[derive(Clone, Copy)]
pub(super) struct Reader<'g> {
    pub graph: &'g Indexed<'g>,
    pub at: Position,
}

impl<'g> Reader<'g> {
    pub fn node(self) -> &'g Node {
        &self.graph.nodes[self.at]
    }

    pub fn sort(self) -> Sort {
        self.graph.sorts[self.at]
    }

    /// Another node of the graph.
    pub fn other(self, at: Position) -> Self {
        Reader { at, ..self }
    }

    pub fn broken(self, rule: impl std::fmt::Display) -> Problem {
        self.graph.broken(self.at, rule).into()
    }

    /// The node is of a kind that this tool has never heard of.
    pub fn unknown(self) -> Problem {
        Problem::Unknown(self.node().kind.clone())
    }

    /// This form of the node has no meaning here.
    pub fn unsupported(self, form: &str) -> Problem {
        let node = self.node();
        Problem::Unsupported(if form.is_empty() { node.kind.to_string() } else { format!("{} {form}", node.kind) })
    }

    pub fn input(self, name: &str) -> Read<Position> {
        Ok(self.graph.input(self.at, name)?)
    }

    pub fn optional(self, name: &str) -> Option<Position> {
        self.graph.optional_input(self.at, name)
    }

    pub fn successor(self, name: &str) -> Read<Position> {
        Ok(self.graph.successor(self.at, name)?)
    }

    pub fn operand(self, name: &str) -> Read<Operand<'g>> {
        self.input(name).map(Operand::Node)
    }

    pub fn operands(self, names: &[&str]) -> Read<Vec<Operand<'g>>> {
        names.iter().map(|name| self.operand(name)).collect()
    }

    /// A list of inputs that a call could pass.
    pub fn arguments(self, name: &str) -> Read<Vec<Position>> {
        let inputs = self.graph.input_list(self.at, name);
        if inputs.len() > MAX_ARGUMENTS - 2 {
            return Err(self.broken(format_args!("has {} `{name}`", inputs.len())));
        }
        Ok(inputs)
    }

    pub fn operand_list(self, name: &str) -> Read<Vec<Operand<'g>>> {
        Ok(self.arguments(name)?.into_iter().map(Operand::Node).collect())
    }

    pub fn flag(self, name: &str) -> bool {
        self.node().flag(name)
    }

    /// A required datum that is text.
    pub fn text(self, name: &str) -> Read<&'g str> {
        self.node().text(name).ok_or_else(|| self.broken(format_args!("lacks its datum `{name}`")))
    }

    /// A datum that is one of Graal's `JavaKind`s.
    pub fn java_type(self, name: &str) -> Read<JavaType> {
        self.text(name).map(JavaType::of_kind)
    }

    pub fn field(self, name: &'g str) -> Read<FieldName<'g>> {
        FieldName::parse(name).ok_or_else(|| self.broken(format_args!("names no field by `{name}`")))
    }

    /// The node passes this input on.
    pub fn same(self, name: &str) -> Read<View<'g>> {
        self.input(name).map(View::Same)
    }

    /// The node passes this input on, if it has it.
    pub fn same_if_any(self, name: &str) -> View<'g> {
        self.optional(name).map_or(View::Nothing, View::Same)
    }

    /// The node is a builtin on these inputs.
    pub fn builtin(self, builtin: Builtin, names: &[&str]) -> Read<View<'g>> {
        Ok(run(builtin, self.operands(names)?))
    }
}

pub(super) fn run(builtin: Builtin, operands: Vec<Operand>) -> View {
    View::Builtin { builtin, operands, null_check: None }
}

pub(super) fn compute<'g, const N: usize>(op: Op, operands: [Operand<'g>; N]) -> View<'g> {
    View::Compute(Computation::new(op, operands))
}
