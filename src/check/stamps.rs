//! Checks computed values against their nodes' stamps.
//!
//! A node never runs before its guard, so each value is checked only where its stamp has to hold.

use super::WrongStamp;
use crate::interp::Machine;
use crate::ir::{Name, Stamp};

/// Keeps each watched node's stamp parsed.
#[derive(Default)]
pub(super) struct StampChecker {
    claims: Vec<(Stamp<'static>, Option<Name>)>,
}

impl StampChecker {
    pub fn check(&mut self, machine: &mut Machine, node: usize, value: u64) -> Option<WrongStamp> {
        for watched in &machine.code.watched[self.claims.len()..] {
            let stamp = Stamp::parse(&watched.stamp).unwrap_or_default();
            self.claims.push((stamp.with_class(None), stamp.class.map(Name::from)));
        }
        let ((stamp, class), sort) = (&self.claims[node], machine.code.watched[node].sort);
        if machine.vm.fits(value, sort, &stamp.with_class(class.as_deref())) {
            return None;
        }
        let value = machine.vm.describe(value, sort).unwrap_or_default();
        let watched = &machine.code.watched[node];
        Some(WrongStamp {
            stage: String::new(),
            method: machine.code.method_of(watched.function).into(),
            node: watched.node,
            kind: watched.kind.to_string(),
            stamp: watched.stamp.to_string(),
            value,
        })
    }
}
