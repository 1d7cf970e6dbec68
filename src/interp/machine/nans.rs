//! Java fixes the bits of a NaN that is only passed on, and leaves open those of one that is computed.

use super::Machine;
use crate::semantics::code::{Function, Op};

/// Whether the operation can give a NaN.
fn makes_floats(op: Op) -> bool {
    use Op::*;
    matches!(op, AddFloat | SubFloat | MulFloat | DivFloat | RemFloat | FmaFloat | NegateFloat | SqrtFloat)
        || matches!(
            op,
            AddDouble | SubDouble | MulDouble | DivDouble | RemDouble | FmaDouble | NegateDouble | SqrtDouble
        )
        || matches!(op, FloatToDouble | DoubleToFloat)
}

impl Machine<'_> {
    /// To follow each value would slow the step loop. So a NaN whose bits were read counts as computed if any method
    /// that ran has arithmetic on floats, or may have been replaced by HotSpot's.
    pub(super) fn note_computed_nans(&mut self) {
        let code = &*self.code;
        let computes = |function: &Function| {
            let instrs = &code.instrs[function.entry as usize..function.end as usize];
            let is_math = ["java.lang.Math.", "java.lang.StrictMath."].iter().any(|of| function.method.starts_with(of));
            code.tallies[function.entry as usize].hits > 0
                && (is_math || instrs.iter().any(|instr| makes_floats(instr.op)))
        };
        if self.vm.tables.has_read_nan && (self.vm.tables.has_made_nan || code.functions.iter().any(computes)) {
            self.vm.approximations.note_for_all_stages("the bits of a computed NaN");
        }
    }
}
