//! Ends a traced run at a call that cannot be followed, if its script says so.
//!
//! A made-up call soon leaves the code that a dump has. Up to there two graphs can still be compared: they must make the
//! same call, with the same arguments and heap.

use super::Machine;
use crate::interp::vm::Exit;
use crate::interp::vm::trace::CallIdentity;
use crate::ir::{JavaType, MethodName, NodeId};
use crate::semantics::code::{Op, Target};
use crate::semantics::stop::{Gap, Outside, Piece, Stop};

impl Machine<'_> {
    /// Fails with the stop, unless that is such a call.
    pub(super) fn end_at_unfollowed_call(&mut self, stop: Stop) -> Result<Exit, Stop> {
        let is_wanted = self
            .vm
            .trace
            .as_ref()
            .is_some_and(|trace| trace.script.ends_at_unfollowed_call && trace.shows_next_event());
        let instr =
            self.code.instrs.get(self.pc as usize).filter(|instr| matches!(instr.op, Op::Call | Op::CallVirtual));
        let Some(site) = instr
            .filter(|_| is_wanted && self.vm.threads.running.number == 0)
            .map(|instr| &self.code.sites[instr.b as usize])
        else {
            return Err(stop);
        };
        let (Target::Static(callee) | Target::Direct(callee) | Target::Virtual(callee, _)) = site.target else {
            return Err(stop);
        };
        let callee = self.vm.symbols.methods[callee as usize].name.clone();
        // A compiler may move or drop the call that makes a box.
        let is_of_box = |method: &str| {
            MethodName::parse(method)
                .is_some_and(|method| method.name == "valueOf" && JavaType::of_box(method.class).is_some())
        };
        if is_of_box(&callee) || self.frames.iter().any(|frame| is_of_box(self.code.method_of(frame.function))) {
            return Err(stop);
        }
        let args: Vec<u64> = site.args.iter().map(|slot| self.slot(*slot)).collect();
        let target = match &stop {
            Stop::Unsupported(Gap::NoGraph { method, .. } | Gap::NativeMethod(method)) => Some(method.clone()),
            Stop::Unsupported(Gap::Outside(Outside::InputOutput, _) | Gap::NotCaptured(Piece::CallTarget, _)) => None,
            _ => return Err(stop),
        };
        let by_target = target.filter(|target| self.is_of_application(target)).map(CallIdentity::Target);
        let identity = by_target.or_else(|| self.node_under_way().map(CallIdentity::Node)).ok_or(stop)?;
        self.vm.end_at_call(callee, identity, &args).map(Exit::Threw)
    }

    /// The graph's own call that has not returned yet. Resumed bytecodes have none.
    fn node_under_way(&self) -> Option<NodeId> {
        let origin = self.code.origin(self.frames.first().map_or(self.pc, |frame| frame.call))?;
        let is_in_graph = self.deoptimization.is_none() && origin.pc >= self.code.functions[self.root as usize].entry;
        is_in_graph.then_some(origin.node)
    }

    fn is_of_application(&mut self, method: &str) -> bool {
        MethodName::parse(method)
            .is_some_and(|method| self.vm.source.class(method.class).is_ok_and(|class| !class.platform))
    }
}
