//! Calls, the exceptions that bytecodes raise, and monitors.

use super::reader::{Read, Reader, run};
use super::shapes::{Dispatch, Operand, View};
use crate::ir::{JavaType, MethodName, Sort};
use crate::semantics::code::{Builtin, MathFunction, Raised};

/// The call that this node describes.
pub(super) fn invoke(target: Reader) -> Read<View> {
    let graph = target.graph;
    if graph.kinds[target.at].is_none() {
        return Err(target.unknown());
    }
    let method = target.text("targetMethod")?;
    let signature = MethodName::parse(method).and_then(|method| method.signature());
    let (mut parameters, _) = signature.ok_or_else(|| target.broken("has a malformed `targetMethod`"))?;
    let dispatch = match target.text("invokeKind")? {
        "Static" => Dispatch::Static,
        "Special" => Dispatch::Direct,
        _ => Dispatch::Virtual,
    };
    if dispatch != Dispatch::Static {
        parameters.insert(0, JavaType::Ref);
    }
    let arguments = target.arguments("arguments")?;
    if arguments.len() != parameters.len() {
        let (given, wanted) = (arguments.len(), parameters.len());
        return Err(target.broken(format_args!("passes {given} arguments, but {method} takes {wanted}")));
    }
    for (argument, ty) in arguments.iter().zip(parameters).filter(|(at, _)| graph.sorts[**at] != Sort::Other) {
        // Graal treats its `Word` types as objects in descriptors and as longs in graphs.
        if ty != JavaType::Ref || graph.sorts[*argument] != Sort::Int(64) {
            graph.require(target.at, "arguments", *argument, Sort::of_type(ty))?;
        }
    }
    if let Some(entry) = target.optional("computedAddress") {
        return Ok(run(Builtin::CallPointer, [entry].into_iter().chain(arguments).map(Operand::Node).collect()));
    }
    Ok(View::Invoke { method, dispatch, arguments })
}

pub(super) fn math<'g>(node: Reader<'g>, inputs: &[&str]) -> Read<View<'g>> {
    let name = node.text("operation")?;
    let function = MathFunction::named(name).ok_or_else(|| node.unsupported(&name.to_ascii_lowercase()))?;
    node.builtin(Builtin::Math(function), inputs)
}

pub(super) fn bytecode_exception(node: Reader) -> Read<View> {
    let raised = match node.text("exceptionKind")? {
        "NULL_POINTER" => Raised::NullPointer,
        "OUT_OF_BOUNDS" => Raised::OutOfBounds,
        "CLASS_CAST" => Raised::ClassCast,
        "ARRAY_STORE" => Raised::ArrayStore,
        "NEGATIVE_ARRAY_SIZE" => Raised::NegativeSize,
        "DIVISION_BY_ZERO" => Raised::DivisionByZero,
        "INTEGER_EXACT_OVERFLOW" => Raised::IntOverflow,
        "LONG_EXACT_OVERFLOW" => Raised::LongOverflow,
        "INTRINSIC_OUT_OF_BOUNDS" => Raised::IntrinsicOutOfBounds,
        "INCOMPATIBLE_CLASS_CHANGE" => Raised::IncompatibleClassChange,
        "ILLEGAL_ARGUMENT_EXCEPTION_ARGUMENT_IS_NOT_AN_ARRAY" => Raised::NotAnArray,
        "ILLEGAL_ARGUMENT_EXCEPTION_NEGATIVE_LENGTH" => Raised::NegativeLength,
        other => return Err(node.unsupported(other)),
    };
    Ok(run(Builtin::Raise(raised), node.operand_list("arguments")?))
}

pub(super) fn monitor(node: Reader, builtin: Builtin) -> Read<View> {
    let object = node.input("object")?;
    Ok(View::Builtin { builtin, operands: vec![Operand::Node(object)], null_check: Some(object) })
}
