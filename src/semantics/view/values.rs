//! Constants, parameters, comparisons, type tests, fields and elements.

use super::reader::{Read, Reader, compute};
use super::shapes::{Checked, Operand, View};
use crate::ir::{JavaType, Kind, Position, Sort, Stamp, Value};
use crate::semantics::code::{Builtin, MAX_ARGUMENTS, Op, TypeQuestion};
use crate::semantics::layout::sign_extend;

pub(super) fn constant(node: Reader) -> Read<View> {
    // Null and false are left out of a node's data.
    let value = node.node().data.get("value").map(|_| node.node().value("value"));
    Ok(match (value, node.sort()) {
        (None | Some(Some(Value::Null)), Sort::Ref) | (None, Sort::Int(_)) => View::Number(0),
        (Some(Some(Value::Float(bits))), Sort::Float) => View::Number(bits.into()),
        (Some(Some(Value::Double(bits))), Sort::Double) => View::Number(bits),
        (Some(Some(value)), Sort::Int(width)) if let Some(number) = value.integer() => {
            View::Number(sign_extend(number as u64, width.into()))
        }
        (Some(Some(object @ (Value::String(_) | Value::Object(_)))), Sort::Ref | Sort::Pointer) => View::Object(object),
        (_, Sort::Pointer) if let Some(method) = node.node().text("method") => View::MethodPointer(method),
        (Some(Some(Value::Null | Value::Long(0))), Sort::Pointer) => View::Number(0),
        (_, Sort::Pointer) => return Err(node.unsupported("of a VM pointer")),
        (_, Sort::Void) => View::Nothing,
        (_, sort) => return Err(node.broken(format_args!("has a `value` that is no {sort}"))),
    })
}

pub(super) fn parameter(node: Reader) -> Read<View> {
    let index = usize::try_from(node.node().number("index").unwrap_or(0)).ok().filter(|index| *index < MAX_ARGUMENTS);
    index.map(View::Parameter).ok_or_else(|| node.broken("has an impossible `index`"))
}

pub(super) fn comparison(node: Reader, kind: Kind) -> Read<View> {
    use Sort::{Double, Float, Int};
    let unordered = i64::from(node.flag("unorderedIsTrue"));
    let unordered_order = if node.flag("isUnorderedLess") { -1 } else { 1 };
    let (op, on_unordered) = match (kind, node.graph.sorts[node.input("x")?]) {
        (Kind::IntegerEquals, Int(_)) | (Kind::ObjectEquals | Kind::PointerEquals, _) => (Op::Equal, None),
        (Kind::IntegerLessThan, Int(_)) => (Op::Less, None),
        (Kind::IntegerBelow, Int(_)) => (Op::Below, None),
        (Kind::IntegerTest, Int(_)) => (Op::NoCommonBits, None),
        (Kind::IntegerNormalizeCompare, Int(_)) if node.flag("unsigned") => (Op::CompareUnsigned, None),
        (Kind::IntegerNormalizeCompare, Int(_)) => (Op::Compare, None),
        (Kind::FloatEquals, Float) => (Op::EqualFloat, None),
        (Kind::FloatEquals, Double) => (Op::EqualDouble, None),
        (Kind::FloatLessThan, Float) => (Op::LessFloat, Some(unordered)),
        (Kind::FloatLessThan, Double) => (Op::LessDouble, Some(unordered)),
        (Kind::FloatNormalizeCompare, Float) => (Op::CompareFloat, Some(unordered_order)),
        (Kind::FloatNormalizeCompare, Double) => (Op::CompareDouble, Some(unordered_order)),
        (_, sort) => return Err(node.broken(format_args!("cannot compare {sort}"))),
    };
    let (x, y) = (node.operand("x")?, node.operand("y")?);
    Ok(on_unordered.map_or(compute(op, [x, y]), |value| compute(op, [x, y, Operand::Number(value as u64)])))
}

pub(super) fn instance_of(node: Reader) -> Read<View> {
    let stamp = Stamp::parse(node.text("checkedStamp")?);
    let stamp = stamp.ok_or_else(|| node.broken("has a `checkedStamp` that is no stamp"))?;
    let class = stamp.class.unwrap_or("java.lang.Object");
    Ok(View::InstanceOf { object: node.input("value")?, class, exact: stamp.exact, admits_null: !stamp.non_null })
}

pub(super) fn instance_of_dynamic(node: Reader) -> Read<View> {
    let mut operands = node.operands(&["x", "y"])?;
    operands.extend(["exact", "allowNull"].map(|flag| Operand::Number(node.flag(flag).into())));
    Ok(View::Test(Builtin::Type(TypeQuestion::InstanceOf), operands))
}

/// The inputs whose header or class a node reads with no null check of its own.
pub(super) fn dereferenced(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::GetClass => &["object"],
        Kind::LoadHub | Kind::ObjectIsArray | Kind::ClassIsArray => &["value"],
        Kind::ClassGetHub => &["clazz"],
        Kind::ClassIsAssignableFrom => &["x", "y"],
        _ => &[],
    }
}

pub(super) fn field(node: Reader, is_store: bool) -> Read<View> {
    let (full_name, object) = (node.text("field")?, node.optional("object"));
    let field = node.field(full_name)?;
    let stored = stored(node, is_store, field.ty)?;
    object.map_or(Ok(()), |object| node.graph.require(node.at, "object", object, Sort::Ref))?;
    Ok(View::Field { field, full_name, object, stored })
}

pub(super) fn element(node: Reader, is_store: bool) -> Read<View> {
    let (array, index, ty) = (node.input("array")?, node.input("index")?, node.java_type("elementKind")?);
    let [bounds, stored_type] = ["boundsCheck", "storeCheck"].map(|check| node.optional(check).is_some());
    Ok(View::Element {
        array,
        index,
        ty,
        stored: stored(node, is_store, ty)?,
        checked: Checked { bounds, stored_type },
    })
}

/// The value that is stored, after checking that it, or the one that is loaded, suits the type.
fn stored(node: Reader, is_store: bool, ty: JavaType) -> Read<Option<Position>> {
    let value = if is_store { node.input("value")? } else { node.at };
    let is_narrow = matches!((node.graph.sorts[value], Sort::of_type(ty)), (Sort::Int(..32), Sort::Int(32)));
    if !is_narrow {
        node.graph.require(node.at, "value", value, Sort::of_type(ty))?;
    }
    Ok(is_store.then_some(value))
}
