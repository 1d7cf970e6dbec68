//! The constructors of `java.lang`'s throwables, and the exceptions that bytecodes raise.

use super::{Abrupt, Args, Native, Outcome, types};
use crate::interp::exceptions::*;
use crate::interp::heap::Handle;
use crate::interp::program::Target;
use crate::interp::{Machine, Stop};
use crate::ir::MethodName;

/// The classes whose usual constructors only pass their arguments up.
#[rustfmt::skip]
const PLAIN_THROWABLES: &[&str] = &[
    "Throwable", "Exception", "RuntimeException", "Error", "ArithmeticException", "ArrayIndexOutOfBoundsException",
    "ArrayStoreException", "AssertionError", "ClassCastException", "CloneNotSupportedException", "IllegalArgumentException",
    "IllegalMonitorStateException", "IllegalStateException", "IndexOutOfBoundsException", "InternalError",
    "InterruptedException", "NegativeArraySizeException", "NullPointerException", "NumberFormatException",
    "OutOfMemoryError", "SecurityException", "StackOverflowError", "StringIndexOutOfBoundsException",
    "UnsupportedOperationException", "VirtualMachineError",
];

pub(super) fn model(method: MethodName) -> Option<Native> {
    let class = method.class.strip_prefix("java.lang.").filter(|class| PLAIN_THROWABLES.contains(class))?;
    Some(match (class, method.name, method.descriptor) {
        (_, "<init>", "()V" | "(Ljava/lang/String;)V" | "(Ljava/lang/String;Ljava/lang/Throwable;)V") => construct,
        ("Throwable", "fillInStackTrace", "(I)Ljava/lang/Throwable;") => |_, args| Ok(args.take::<1>()[0]),
        ("NullPointerException", "getExtendedNPEMessage", _) => extended_message,
        _ => return None,
    })
}

fn construct(machine: &mut Machine, args: Args) -> Outcome {
    let [this, message] = args.take();
    machine.init_throwable(this, message, args.values.get(2).copied().unwrap_or(this))?;
    let class = machine.class_of(this)?;
    if machine.program.classes[class].name == NULL_POINTER {
        machine.set_helpful_message(this, HelpfulMessage::None)?;
    }
    if machine.program.classes[class].name.starts_with("java.lang.") {
        return Ok(0);
    }
    let declared = machine.program.method("java.lang.Throwable.fillInStackTrace()Ljava/lang/Throwable;");
    let Target::Virtual(_, selector) = machine.program.virtual_target(declared) else { return Ok(0) };
    let selected = machine.dispatch(class, declared, selector as usize)?;
    let is_overridden = !machine.program.methods[selected as usize].name.starts_with("java.lang.");
    if is_overridden { Err(Abrupt::Call(Target::Direct(selected), vec![this])) } else { Ok(0) }
}

/// HotSpot words this message from the bytecode, which a graph no longer has. A subclass has none.
fn extended_message(machine: &mut Machine, args: Args) -> Outcome {
    let class = machine.class_of(args.take::<1>()[0])?;
    if machine.program.classes[class].name == NULL_POINTER {
        machine.approximations.note("the helpful message of a NullPointerException");
    }
    Ok(0)
}

pub(crate) fn last_caught(machine: &mut Machine, _: Args) -> Outcome {
    Ok(machine.natives.last_caught)
}

fn make(machine: &mut Machine, class: &str, message: Option<&str>) -> Outcome {
    Ok(machine.new_exception(class, message)?)
}

fn class_name(machine: &mut Machine, object: Handle) -> Result<String, Stop> {
    let class = machine.class_of(object)?;
    Ok(machine.program.classes.java_name(class))
}

/// What makes the exception of a `BytecodeExceptionNode`.
pub(crate) fn raised_by_bytecode(kind: &str) -> Option<Native> {
    Some(match kind {
        "NULL_POINTER" => |machine, _| make(machine, NULL_POINTER, None),
        "OUT_OF_BOUNDS" => |machine, args| {
            let [index, length] = args.take().map(|number| number as i32);
            make(machine, OUT_OF_BOUNDS, Some(&format!("Index {index} out of bounds for length {length}")))
        },
        "CLASS_CAST" => |machine, args| {
            let [object, mirror] = args.take();
            let (from, to) = (machine.class_of(object)?, types::required_class(machine, mirror)?);
            let message = machine.class_cast_message(from, to)?;
            make(machine, CLASS_CAST, Some(&message))
        },
        "ARRAY_STORE" => |machine, args| {
            let name = class_name(machine, args.take::<1>()[0])?;
            make(machine, ARRAY_STORE, Some(&name))
        },
        "NEGATIVE_ARRAY_SIZE" => {
            |machine, args| make(machine, NEGATIVE_SIZE, Some(&(args.take::<1>()[0] as i32).to_string()))
        }
        "DIVISION_BY_ZERO" => |machine, _| make(machine, ARITHMETIC, Some("/ by zero")),
        "INTEGER_EXACT_OVERFLOW" => |machine, _| make(machine, ARITHMETIC, Some("integer overflow")),
        "LONG_EXACT_OVERFLOW" => |machine, _| make(machine, ARITHMETIC, Some("long overflow")),
        "INTRINSIC_OUT_OF_BOUNDS" => |machine, _| without_detail(machine, OUT_OF_BOUNDS),
        "INCOMPATIBLE_CLASS_CHANGE" => |machine, _| without_detail(machine, "java.lang.IncompatibleClassChangeError"),
        "ILLEGAL_ARGUMENT_EXCEPTION_ARGUMENT_IS_NOT_AN_ARRAY" => {
            |machine, _| make(machine, ILLEGAL_ARGUMENT, Some("Argument is not an array"))
        }
        "ILLEGAL_ARGUMENT_EXCEPTION_NEGATIVE_LENGTH" => {
            |machine, _| make(machine, ILLEGAL_ARGUMENT, Some("Negative length"))
        }
        _ => return None,
    })
}

/// The node has no operands to word the JVM's message from.
fn without_detail(machine: &mut Machine, class: &str) -> Outcome {
    machine.approximations.note("the message of an exception raised without operands");
    make(machine, class, None)
}
