//! Replacing a callee by one that only returns a constant. All that it called then goes too.

use crate::corpus::Dump;
use crate::ir::{Graph, JavaType, MethodName, Node, Value};

/// Without a result that a constant can stand for, the callee returns null.
pub(super) fn replace(dump: &mut Dump, method: &str, result: Option<&Value>) {
    let Some((_, ty)) = MethodName::parse(method).and_then(|method| method.signature()) else { return };
    let mut nodes = vec![Node::of_kind("StartNode").with_successor("next", 1), Node::of_kind("ReturnNode")];
    let stamp = match ty {
        JavaType::Void => None,
        JavaType::Ref => Some("ref"),
        JavaType::Long => Some("i64"),
        JavaType::Float => Some("f32"),
        JavaType::Double => Some("f64"),
        JavaType::Boolean | JavaType::Byte | JavaType::Char | JavaType::Short | JavaType::Int => Some("i32"),
    };
    if let Some(stamp) = stamp {
        let value = match result {
            Some(Value::Boolean(flag)) => Value::Int((*flag).into()),
            other => other.cloned().unwrap_or_default(),
        };
        nodes[1] = Node::of_kind("ReturnNode").with_input("result", 2);
        nodes.push(Node::of_kind("ConstantNode").with_stamp(stamp).with_datum("value", value));
    }
    let body =
        dump.insert_graph(Graph { nodes: nodes.into_iter().zip(0..).map(|(node, id)| Node { id, ..node }).collect() });
    dump.methods.insert(method.into(), body);
}
