//! Branches, ends and guards.

use super::reader::{Read, Reader};
use super::shapes::{Exit, Operand, View};
use crate::ir::Value;
use crate::semantics::stop::Crash;
use serde::Deserialize;

pub(super) fn end(node: Reader) -> Read<View> {
    let (merge, index) = node.graph.merge_of(node.at).ok_or_else(|| node.broken("is not used by any merge"))?;
    Ok(View::Exit(Exit::End { merge, index }))
}

pub(super) fn branch(node: Reader) -> Read<View> {
    let (yes, no) = (node.successor("trueSuccessor")?, node.successor("falseSuccessor")?);
    Ok(View::Exit(Exit::If { condition: node.input("condition")?, yes, no }))
}

pub(super) fn switch<'g>(node: Reader<'g>, on_hub: bool) -> Read<View<'g>> {
    let (keys, successors) = (node.node().list("keys"), node.graph.successor_list(node.at, "successors"));
    let target = |index: &serde_json::Value| successors.get(usize::try_from(index.as_u64()?).ok()?).copied();
    let targets: Option<Vec<_>> = node.node().list("keySuccessors").iter().map(target).collect();
    let split = targets.as_ref().and_then(|all| all.split_last()).filter(|(_, others)| others.len() == keys.len());
    let Some((&default, targets)) = split else {
        return Err(node.broken("needs a successor for each key, and one more as the default"));
    };
    let key = |key: &'g serde_json::Value| match on_hub {
        true => key.as_str().map(Operand::Class),
        false => Some(Operand::Number(Value::deserialize(key).ok()?.integer()? as u64)),
    };
    let cases: Option<Vec<_>> = keys.iter().zip(targets).map(|(written, to)| Some((key(written)?, *to))).collect();
    let cases = cases.ok_or_else(|| node.broken("has a key of the wrong sort"))?;
    // The back end searches the keys by halving.
    let numbers =
        cases.iter().filter_map(|(key, _)| if let Operand::Number(key) = key { Some(*key as i64) } else { None });
    if !numbers.is_sorted_by(|earlier, later| earlier < later) {
        return Err(node.broken("has keys that do not ascend"));
    }
    Ok(View::Exit(Exit::Switch { value: node.input("value")?, cases, default, on_hub }))
}

pub(super) fn guard(node: Reader) -> Read<View> {
    Ok(View::Guard { condition: node.input("condition")?, fails_on: node.flag("negated"), reason: reason(node) })
}

pub(super) fn reason<'g>(node: Reader<'g>) -> &'g str {
    node.node().text("reason").unwrap_or("a reason computed at run time")
}

pub(super) fn unreachable(node: Reader) -> Crash {
    Crash::Unreachable(node.node().id, node.node().kind.clone())
}
