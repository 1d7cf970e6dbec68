//! What natives are told about the frames.

use super::{Frame, Machine};
use crate::ir::Name;
use crate::semantics::code::{Code, Pc};

/// Every exception pays for this many frames, and few are ever asked for theirs.
const MAX_TRACE: usize = 64;
const VECTOR_SUPPORT: &str = "jdk.internal.vm.vector.VectorSupport.";

/// The methods that an instruction stands in, innermost first. Frame states tell of the inlined ones, but only as of the
/// last side effect.
pub(super) fn methods_at(code: &Code, pc: Pc) -> Vec<Name> {
    let index = code.functions.partition_point(|function| function.end <= pc);
    let start = code.functions[..index].last().map_or(0, |before| before.end);
    let origin = code.origin(pc).filter(|origin| origin.pc >= start);
    let resumption = origin.and_then(|origin| origin.on_exception.or(origin.resumption));
    match resumption.map(|number| &code.resumptions[number as usize].frames[..]) {
        Some(frames @ [_, ..]) => frames.iter().rev().map(|frame| frame.method.clone()).collect(),
        _ => code.functions.get(index).map(|function| function.method.clone()).into_iter().collect(),
    }
}

impl Machine<'_> {
    /// Whether the JDK's stand-in for a vector instruction is running. Its fences and caches promise nothing.
    pub(super) fn is_in_vector_operation(&self) -> bool {
        let mut places = [self.pc].into_iter().chain(self.frames.iter().rev().map(|frame| frame.call)).take(MAX_TRACE);
        places.any(|pc| methods_at(self.code, pc).iter().any(|method| method.starts_with(VECTOR_SUPPORT)))
    }

    /// Notes the frames for the throwables that a native has just made or filled in.
    pub(super) fn fill_in_backtraces(&mut self) {
        while let Some(throwable) = self.vm.tables.untraced.pop() {
            let callers = self.frames.iter().rev().map(|Frame { call, .. }| *call);
            self.vm.tables.backtraces.insert(throwable, [self.pc].into_iter().chain(callers).take(MAX_TRACE).collect());
        }
    }
}
