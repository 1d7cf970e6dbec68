//! Arrays of several dimensions, boxes, and the allocations that escape analysis commits.

use super::reader::{Read, Reader, run};
use super::shapes::{Committed, Entry, Operand, Place, Shape, View};
use crate::ir::{FieldName, JavaType, Kind, Position, Sort};
use crate::semantics::code::Builtin;

pub(super) fn multi_array(node: Reader) -> Read<View> {
    let operands = [vec![Operand::Class(node.text("type")?)], node.operand_list("dimensions")?];
    Ok(run(Builtin::NewMultiArray, operands.concat()))
}

pub(super) fn unbox(node: Reader) -> Read<View> {
    let ty = node.java_type("boxingKind")?;
    let field = FieldName { class: ty.box_class().unwrap_or_default(), name: "value", ty };
    Ok(View::Field { field, full_name: "", object: Some(node.input("value")?), stored: None })
}

pub(super) fn committed(node: Reader) -> Read<View> {
    let (commit, object) = (node.input("commit")?, node.input("virtualObject")?);
    let index = node.graph.input_list(commit, "virtualObjects").iter().position(|listed| *listed == object);
    let index = index.filter(|_| node.graph.is(commit, Kind::CommitAllocation));
    Ok(View::Committed {
        commit,
        index: index.ok_or_else(|| node.broken("names an object that its commit does not allocate"))?,
    })
}

pub(super) fn commit(node: Reader) -> Read<View> {
    let list = |name| node.graph.input_list(node.at, name);
    let (values, lock_count) = (list("values"), list("locks").len() as u64);
    let lock_ends: Vec<_> = node.node().list("lockIndexes").iter().filter_map(serde_json::Value::as_u64).collect();
    let (mut rest, mut objects) = (&values[..], Vec::new());
    for (index, object) in list("virtualObjects").into_iter().map(|object| node.other(object)).enumerate() {
        let (own, others) =
            rest.split_at_checked(entry_count(object)).ok_or_else(|| node.broken("has too few `values`"))?;
        let locks = lock_ends.get(index..index + 2).map_or(0, |ends| ends[1].saturating_sub(ends[0]).min(lock_count));
        let own: Vec<_> = own.iter().copied().map(Some).collect();
        objects.push(Committed { locks: locks as usize, ..virtual_object(object, &own)? });
        rest = others;
    }
    Ok(View::Commit(objects))
}

pub(super) fn entry_count(object: Reader) -> usize {
    object.node().number("length").map_or(object.node().list("fields").len(), |length| length.max(0) as usize)
}

/// An object with these values in its entries. An entry without one is zero.
pub(super) fn virtual_object<'g>(object: Reader<'g>, values: &[Option<Position>]) -> Read<Committed<'g>> {
    let shape = match (object.graph.kinds[object.at], values) {
        (Some(Kind::VirtualBoxing), &[Some(value)]) => {
            let shape = Shape::Box(object.java_type("boxingKind")?, value);
            return Ok(Committed { node: object.at, shape, entries: Vec::new(), locks: 0 });
        }
        (Some(Kind::VirtualArray), _) => {
            Shape::Array { element: object.text("componentType")?, length: entry_count(object) }
        }
        _ => Shape::Instance(object.text("type")?),
    };
    // A value wider than its entry is followed by entries without a stamp.
    let is_filler =
        |value: &&Option<Position>| value.is_some_and(|at| matches!(object.graph.sorts[at], Sort::Void | Sort::Other));
    let mut entries = Vec::new();
    for (index, value) in values.iter().enumerate().filter(|(_, value)| !is_filler(value)) {
        let Some(value) = *value else { continue };
        let spanned = 1 + values[index + 1..].iter().take(7).take_while(is_filler).count() as u32;
        let (place, size) = if let Shape::Array { element, .. } = shape {
            let ty = JavaType::of_class(element);
            (Place::Offset(object.graph.layout.element_at(ty, index) as u32), ty.size())
        } else {
            let name = object.node().list("fields").get(index).and_then(|field| field.as_str());
            let field = object.field(name.unwrap_or(""))?;
            (Place::Field(field), field.ty.size())
        };
        entries.push(Entry { place, size: size * spanned, value });
    }
    Ok(Committed { node: object.at, shape, entries, locks: 0 })
}
