//! Builtins that end the execution. Each takes the number of its reason among the program's texts.

use super::{Args, Outcome};
use crate::interp::machine::deoptimized;
use crate::interp::{Machine, Stop};

fn reason(machine: &Machine, args: Args) -> String {
    let [number] = args.take();
    machine.program.texts.get(number as usize).cloned().unwrap_or_default()
}

pub(crate) fn unsupported(machine: &mut Machine, args: Args) -> Outcome {
    let method = machine.call_stack().next().map_or("", |function| machine.program.method_of(function));
    Err(Stop::Unsupported(format!("{} of {method}", reason(machine, args))).into())
}

pub(crate) fn deoptimize(machine: &mut Machine, args: Args) -> Outcome {
    Err(deoptimized(&reason(machine, args)).into())
}

pub(crate) fn crash(machine: &mut Machine, args: Args) -> Outcome {
    Err(Stop::Crashed(reason(machine, args)).into())
}
