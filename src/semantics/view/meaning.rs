//! A node that the user has given a Java method as its meaning.

use super::reader::{Read, Reader};
use super::shapes::{Operand, View};
use crate::ir::{JavaType, MethodName, Sort, Value};
use serde::Deserialize;

/// The method takes the inputs that `meaningInputs` names, and then the numbers in `meaningData`.
pub(super) fn read<'g>(node: Reader<'g>, method: &'g str) -> Read<View<'g>> {
    let (graph, at) = (node.graph, node.at);
    let edges = 1 + usize::from(graph.optional_successor(at, "exceptionEdge").is_some());
    if graph.is_phi(at) || graph.successors(at).len() > edges {
        return Err(node.unsupported("with a meaning, which cannot branch or merge"));
    }
    let signature = MethodName::parse(method).and_then(|method| method.signature());
    let (parameters, result) = signature.ok_or_else(|| node.broken("has a malformed `meaning`"))?;
    let mut operands = Vec::new();
    for name in node.node().list("meaningInputs").iter().filter_map(serde_json::Value::as_str) {
        operands.extend(node.operand_list(name)?);
    }
    for datum in node.node().list("meaningData") {
        operands.push(Operand::Number(match Value::deserialize(datum) {
            Ok(Value::Float(bits)) => bits.into(),
            Ok(Value::Double(bits)) => bits,
            Ok(value) if let Some(number) = value.integer() => number as u64,
            _ => return Err(node.broken("has `meaningData` that is no number")),
        }));
    }
    if operands.len() != parameters.len() {
        let (given, wanted) = (operands.len(), parameters.len());
        return Err(node.broken(format_args!("passes {given} arguments, but {method} takes {wanted}")));
    }
    Ok(View::Meaning { method, operands, is_condition: node.sort() == Sort::Void && result != JavaType::Void })
}
