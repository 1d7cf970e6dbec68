//! `GraalDirectives.inCompiledCode()`, the one directive whose value tells compiled code from the JVM's interpreter.

use super::{Args, NativeResult};
use crate::interp::vm::Vm;

/// Graal's parser folds this method to true. The JVM's interpreter runs it, and gets false.
pub(crate) const IN_COMPILED_CODE: &str = "jdk.graal.compiler.api.directives.GraalDirectives.inCompiledCode()Z";

pub(super) fn in_compiled_code(vm: &mut Vm, _: Args) -> NativeResult {
    Ok(vm.in_compiled_code.answer().into())
}
