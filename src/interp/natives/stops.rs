//! Builtins that end the execution. Each takes the number of its reason among the program's texts.

use super::{Args, Outcome};
use crate::interp::stop::Stop;
use crate::interp::vm::Vm;

fn reason(vm: &Vm, args: Args) -> String {
    let [number] = args.take();
    vm.symbols.texts.get(number as usize).cloned().unwrap_or_default()
}

pub(super) fn unsupported(vm: &mut Vm, args: Args) -> Outcome {
    let method = (args.caller)(0).unwrap_or_default();
    Err(Stop::Unsupported(format!("{} of {method}", reason(vm, args))).into())
}

pub(super) fn deoptimize(vm: &mut Vm, args: Args) -> Outcome {
    Err(Stop::deoptimized(&reason(vm, args)).into())
}

pub(super) fn crash(vm: &mut Vm, args: Args) -> Outcome {
    Err(Stop::Crashed(reason(vm, args)).into())
}
