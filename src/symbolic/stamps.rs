//! A stamp is an assumption on what the caller, the heap or a call hands in, and a claim everywhere else.

use super::behaviour::Claim;
use super::executor::{Executor, Frame};
use super::state::State;
use crate::ir::Kind;
use crate::semantics::code::Pc;
use crate::semantics::rules::types::is_instance;

impl Executor<'_, '_> {
    /// For the instruction that shows a node's value.
    pub(super) fn look_at_stamp(&mut self, frame: &mut Frame, pc: Pc, state: &mut State) {
        let instr = self.library.code.instrs[pc as usize];
        let watched = &self.library.code.watched[instr.b as usize];
        let is_loaded = std::mem::take(&mut frame.is_handed_in);
        let Some(claim) = watched.claim else { return };
        let (node, kind, value) = (watched.node, watched.kind.clone(), state.get(instr.a));
        let is_assumed = match Kind::named(&kind) {
            Some(Kind::Parameter) => frame.is_root,
            Some(Kind::ExceptionObject | Kind::LoadExceptionObject) => true,
            _ => is_loaded && value.constant().is_none(),
        };
        if !is_assumed && !frame.is_root {
            return;
        }
        let holds = claim.is_kept_by(value, |class, is_exact| {
            let class = self.library.class(class);
            self.by_rule(frame, pc, state, |point| is_instance(point, value, class, is_exact))
        });
        // A parameter's node may stand on any path, but its stamp holds on all.
        let when = if Kind::named(&kind) == Some(Kind::Parameter) { true.into() } else { state.path.condition() };
        if !holds.is_true() {
            let claims = if is_assumed { &mut self.behaviour.assumptions } else { &mut self.behaviour.claims };
            claims.push(Claim { node, kind, when, value, holds });
        }
    }
}
