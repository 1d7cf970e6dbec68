//! The constructors of `java.lang`'s throwables, and the exceptions that bytecodes raise.

use super::{Args, Native, NativeResult, types};
use crate::interp::vm::{
    ARITHMETIC, ARRAY_STORE, Abrupt, CLASS_CAST, HelpfulMessage, ILLEGAL_ARGUMENT, NEGATIVE_SIZE, NULL_POINTER,
    OUT_OF_BOUNDS, Vm,
};
use crate::ir::MethodName;
use crate::semantics::Stop;
use crate::semantics::code::{Raised, Target};
use crate::semantics::layout::Handle;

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
        ("NullPointerException", "getExtendedNPEMessage", _) => extended_message,
        _ => return None,
    })
}

fn construct(vm: &mut Vm, args: Args) -> NativeResult {
    let [this, message] = args.take();
    vm.init_throwable(this, message, args.values.get(2).copied().unwrap_or(this))?;
    let class = vm.class_of(this)?;
    if vm.classes[class].name == NULL_POINTER {
        vm.set_helpful_message(this, HelpfulMessage::None)?;
    }
    if vm.classes[class].name.starts_with("java.lang.") {
        return Ok(0);
    }
    let declared = vm.symbols.method("java.lang.Throwable.fillInStackTrace()Ljava/lang/Throwable;");

    let selected = vm.dispatch(class, declared)?;
    let is_overridden = !vm.symbols.methods[selected as usize].name.starts_with("java.lang.");
    if is_overridden { Err(Abrupt::Call(Target::Direct(selected), vec![this])) } else { Ok(0) }
}

/// HotSpot words this message from the bytecode, which a graph no longer has. A subclass has none.
fn extended_message(vm: &mut Vm, args: Args) -> NativeResult {
    let class = vm.class_of(args.take::<1>()[0])?;
    if vm.classes[class].name != NULL_POINTER {
        return Ok(0);
    }
    let message = some_message(vm, "the helpful message of a NullPointerException");
    Ok(message.map_or(0, |message| vm.new_string(message.as_str().into())))
}

/// Stands for a message that is not known. Usually there is none.
fn some_message(vm: &mut Vm, approximation: &'static str) -> Option<String> {
    let length = vm.approximations.choose(approximation) as usize * 8;
    (length > 0).then(|| "?".repeat(length))
}

pub(super) fn last_caught(vm: &mut Vm, _: Args) -> NativeResult {
    Ok(vm.tables.last_caught)
}

fn make(vm: &mut Vm, class: &str, message: Option<&str>) -> NativeResult {
    Ok(vm.new_exception(class, message)?)
}

fn class_name(vm: &mut Vm, object: Handle) -> Result<String, Stop> {
    let class = vm.class_of(object)?;
    Ok(vm.classes.java_name(class))
}

/// What makes the exception of a `BytecodeExceptionNode`.
pub(super) fn raised_by_bytecode(kind: Raised) -> Native {
    match kind {
        Raised::NullPointer => |vm, _| make(vm, NULL_POINTER, None),
        Raised::OutOfBounds => |vm, args| {
            let [index, length] = args.take().map(|number| number as i32);
            make(vm, OUT_OF_BOUNDS, Some(&format!("Index {index} out of bounds for length {length}")))
        },
        Raised::ClassCast => |vm, args| {
            // Lowered code passes a hub, and a primitive class has none.
            let [object, mirror @ 1..=u64::MAX] = args.take() else { return without_detail(vm, CLASS_CAST) };
            let (from, to) = (vm.class_of(object)?, types::required_class(vm, mirror)?);
            let message = vm.class_cast_message(from, to)?;
            make(vm, CLASS_CAST, Some(&message))
        },
        Raised::ArrayStore => |vm, args| {
            let name = class_name(vm, args.take::<1>()[0])?;
            make(vm, ARRAY_STORE, Some(&name))
        },
        Raised::NegativeSize => |vm, args| make(vm, NEGATIVE_SIZE, Some(&(args.take::<1>()[0] as i32).to_string())),
        Raised::DivisionByZero => |vm, _| make(vm, ARITHMETIC, Some("/ by zero")),
        Raised::IntOverflow => |vm, _| make(vm, ARITHMETIC, Some("integer overflow")),
        Raised::LongOverflow => |vm, _| make(vm, ARITHMETIC, Some("long overflow")),
        Raised::IntrinsicOutOfBounds => |vm, _| without_detail(vm, OUT_OF_BOUNDS),
        Raised::IncompatibleClassChange => |vm, _| without_detail(vm, Raised::IncompatibleClassChange.class()),
        Raised::NotAnArray => |vm, _| make(vm, ILLEGAL_ARGUMENT, Some("Argument is not an array")),
        Raised::NegativeLength => |vm, _| make(vm, ILLEGAL_ARGUMENT, Some("Negative length")),
    }
}

/// The node has no operands to word the JVM's message from.
fn without_detail(vm: &mut Vm, class: &str) -> NativeResult {
    let message = some_message(vm, "the message of an exception raised without operands");
    make(vm, class, message.as_deref())
}
