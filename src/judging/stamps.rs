//! Checks computed values against their nodes' stamps.
//!
//! A node never runs before its guard, so each value is checked only where its stamp has to hold.

use crate::interp::Machine;
use crate::verdict::WrongStamp;

/// What is wrong with the value of this watched node, if anything.
pub(super) fn wrong_stamp(machine: &mut Machine, node: usize, value: u64) -> Option<WrongStamp> {
    let watched = &machine.code.watched[node];
    if machine.vm.keeps(watched.claim?, value) {
        return None;
    }
    Some(WrongStamp {
        stage: String::new(),
        method: machine.code.method_of(watched.function).into(),
        node: watched.node,
        kind: watched.kind.to_string(),
        stamp: watched.stamp.to_string(),
        value: machine.vm.describe(value, watched.sort).unwrap_or_default(),
    })
}
