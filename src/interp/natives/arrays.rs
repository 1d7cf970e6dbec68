//! `System.arraycopy` and `java.lang.reflect.Array`.

use super::{Args, Native, NativeResult, types};
use crate::interp::heap::{ENTRY_SIZE, exhausted, steps_for};
use crate::interp::vm::{ARRAY_STORE, Abrupt, ILLEGAL_ARGUMENT, NEGATIVE_SIZE, OUT_OF_BOUNDS, Vm};
use crate::ir::{JavaType, MethodName, ObjectLayout};
use crate::semantics::Stop;
use crate::semantics::layout::{Cell, ClassId, HEAP_BUDGET, Handle};
use crate::semantics::rules::types::can_store;

pub(super) fn model(method: MethodName) -> Option<Native> {
    Some(match (method.class, method.name) {
        ("java.lang.System", "arraycopy") => copy,
        ("java.lang.reflect.Array", "newArray") => new_array,
        ("java.lang.reflect.Array", "multiNewArray") => new_multi_array,
        ("java.lang.reflect.Array", "getLength") => |vm, args| Ok(Array::reflected(vm, args)?.length as u64),
        ("java.lang.reflect.Array", name) if name.starts_with("get") => get,
        ("java.lang.reflect.Array", name) if name.starts_with("set") => set,
        _ => return None,
    })
}

/// A loaded array.
#[derive(Clone, Copy)]
struct Array {
    handle: Handle,
    element: ClassId,
    ty: JavaType,
    length: i64,
    layout: ObjectLayout,
}

impl Array {
    fn of(vm: &mut Vm, handle: Handle) -> Result<Option<Array>, Abrupt> {
        vm.non_null(handle)?;
        let class = vm.class_of(handle)?;
        let length = vm.heap.entry(handle).length.into();
        Ok(vm.classes[class].element.map(|(element, ty)| Array { handle, element, ty, length, layout: vm.heap.layout }))
    }

    fn reflected(vm: &mut Vm, args: Args) -> Result<Array, Abrupt> {
        let array = Array::of(vm, args.take::<1>()[0])?;
        array.ok_or_else(|| vm.raise(ILLEGAL_ARGUMENT, Some("Argument is not an array")))
    }

    fn offset(self, index: i64) -> usize {
        self.layout.element_at(self.ty, index as usize)
    }

    fn read(self, vm: &Vm, index: i64) -> u64 {
        vm.heap.read(self.handle, self.offset(index), self.ty).unwrap_or(0)
    }

    /// What HotSpot's messages call the elements.
    fn word(self) -> &'static str {
        if self.ty == JavaType::Ref { "object array" } else { self.ty.name() }
    }
}

pub(super) fn copy(vm: &mut Vm, args: Args) -> NativeResult {
    copy_counting(vm, args, &mut 0)
}

/// The VM's generic stub may get the arrays by their addresses, and leaves the exception to its caller.
pub(super) fn try_copy(vm: &mut Vm, args: Args) -> NativeResult {
    let (mut values, mut copied) = (args.take::<5>(), 0);
    for array in [0, 2] {
        values[array] = vm.split(values[array]).map_or(values[array], |(object, _)| object);
    }
    match copy_counting(vm, Args { values: &values, ..args }, &mut copied) {
        Err(Abrupt::Throw(_)) => Ok(!copied as u64),
        other => other,
    }
}

fn copy_counting(vm: &mut Vm, args: Args, copied: &mut i64) -> NativeResult {
    let [source, from, destination, to, count] = args.take();
    let [from, to, count] = [from, to, count].map(|number| i64::from(number as i32));
    vm.non_null(destination)?;
    let mut array = |handle: Handle, role: &str| match Array::of(vm, handle)? {
        Some(array) => Ok(array),
        None => {
            let name = vm.classes.java_name(vm.heap.entry(handle).class);
            Err(vm.raise(ARRAY_STORE, Some(&format!("arraycopy: {role} type {name} is not an array"))))
        }
    };
    let (source, destination) = (array(source, "source")?, array(destination, "destination")?);
    if source.ty != destination.ty {
        let message =
            format!("arraycopy: type mismatch: can not copy {}[] into {}[]", source.word(), destination.word());
        return Err(vm.raise(ARRAY_STORE, Some(&message)));
    }
    let bounds = |what: &str, index: i64, array: Array| {
        format!("{what} {index} out of bounds for {}[{}]", array.word(), array.length)
    };
    let problem = match () {
        () if from < 0 => Some(bounds("source index", from, source)),
        () if to < 0 => Some(bounds("destination index", to, destination)),
        () if count < 0 => Some(format!("length {count} is negative")),
        () if from + count > source.length => Some(bounds("last source index", from + count, source)),
        () if to + count > destination.length => Some(bounds("last destination index", to + count, destination)),
        () => None,
    };
    if let Some(problem) = problem {
        return Err(vm.raise(OUT_OF_BOUNDS, Some(&format!("arraycopy: {problem}"))));
    }
    let mut fitting = count;
    if !vm.classes.is_subtype(source.element, destination.element, vm.source)? {
        fitting = 0;
        while fitting < count && can_store(vm, destination.handle, source.read(vm, from + fitting))? {
            fitting += 1;
        }
    }
    let bytes = fitting as usize * source.layout.size_of(source.ty) as usize;
    vm.heap.copy((source.handle, source.offset(from)), (destination.handle, destination.offset(to)), bytes);
    vm.fuel -= steps_for(bytes);
    *copied = fitting;
    if fitting == count { Ok(0) } else { Err(element_mismatch(vm, source.element, destination.element)?) }
}

fn element_mismatch(vm: &mut Vm, from: ClassId, to: ClassId) -> Result<Abrupt, Stop> {
    let is_narrowing = vm.classes.is_subtype(to, from, vm.source)?;
    let (from, to) = (vm.classes.java_name(from), vm.classes.java_name(to));
    let message = if is_narrowing {
        format!(
            "element type mismatch: can not cast one of the elements of {from}[] to the type of the destination array, {to}"
        )
    } else {
        format!("type mismatch: can not copy {from}[] into {to}[]")
    };
    Ok(vm.raise(ARRAY_STORE, Some(&format!("arraycopy: {message}"))))
}

/// Allocates nested arrays, outermost first.
pub(super) fn allocate(vm: &mut Vm, class: ClassId, lengths: &[u64]) -> NativeResult {
    if let Some(negative) = lengths.iter().map(|length| *length as i32).find(|length| *length < 0) {
        return Err(vm.raise(NEGATIVE_SIZE, Some(&negative.to_string())));
    }
    // No collection can come between the rows, so their budget is checked before the first.
    if nested_size(vm, class, lengths) > HEAP_BUDGET {
        return Err(exhausted().into());
    }
    allocate_rows(vm, class, lengths)
}

fn nested_size(vm: &Vm, class: ClassId, lengths: &[u64]) -> usize {
    let Some(((element, ty), (length, inner))) = vm.classes[class].element.zip(lengths.split_first()) else { return 0 };
    let rows = nested_size(vm, element, inner).saturating_mul(*length as u32 as usize);
    rows.saturating_add(vm.heap.layout.array_size(ty, *length as u32) + ENTRY_SIZE)
}

fn allocate_rows(vm: &mut Vm, class: ClassId, lengths: &[u64]) -> NativeResult {
    let Some((length, inner)) = lengths.split_first() else { return Ok(0) };
    let array = vm.new_array(class, *length as u32)?;
    if let Some((element, JavaType::Ref)) = vm.classes[class].element.filter(|_| !inner.is_empty()) {
        for index in 0..*length as u32 as usize {
            vm.fuel -= 1;
            let row = allocate_rows(vm, element, inner)?;
            vm.heap.write(array, vm.heap.layout.element_at(JavaType::Ref, index), JavaType::Ref, row);
        }
    }
    Ok(array)
}

/// `multianewarray`: the number of the array class, then the lengths.
pub(super) fn multi_array(vm: &mut Vm, args: Args) -> NativeResult {
    allocate(vm, args.take::<1>()[0] as ClassId, args.after(1))
}

fn allocate_reflectively(vm: &mut Vm, mirror: Handle, lengths: &[u64]) -> NativeResult {
    let mut class = types::required_class(vm, mirror)?;
    let name = &vm.classes[class].name;
    let is_impossible = name == "void" || name.matches("[]").count() + lengths.len() > 255;
    if is_impossible && lengths.iter().all(|length| *length as i32 >= 0) {
        return Err(vm.raise(ILLEGAL_ARGUMENT, None));
    }
    for _ in lengths {
        class = vm.classes.array_of(class);
    }
    allocate(vm, class, lengths)
}

pub(super) fn new_array(vm: &mut Vm, args: Args) -> NativeResult {
    let [mirror, length] = args.take();
    allocate_reflectively(vm, mirror, &[length])
}

fn new_multi_array(vm: &mut Vm, args: Args) -> NativeResult {
    let [mirror, dimensions] = args.take();
    vm.non_null(mirror)?;
    let Some(array @ Array { length: 1..=255, .. }) = Array::of(vm, dimensions)? else {
        return Err(vm.raise(ILLEGAL_ARGUMENT, None));
    };
    let lengths: Vec<_> = (0..array.length).map(|index| array.read(vm, index)).collect();
    allocate_reflectively(vm, mirror, &lengths)
}

/// The array and the index of a reflective access.
fn reflected_element(vm: &mut Vm, args: Args, wanted: JavaType) -> Result<(Array, i64), Abrupt> {
    let (array, index) = (Array::reflected(vm, args)?, args.take::<2>()[1] as i64);
    if array.ty == JavaType::Ref && wanted != JavaType::Ref {
        return Err(vm.raise(ILLEGAL_ARGUMENT, Some("Argument is not an array of primitive type")));
    }
    if (0..array.length).contains(&index) { Ok((array, index)) } else { Err(vm.raise(OUT_OF_BOUNDS, None)) }
}

/// A widening primitive conversion, or an `IllegalArgumentException`.
fn widen(vm: &mut Vm, value: u64, from: JavaType, to: JavaType) -> NativeResult {
    use JavaType::*;
    Ok(match (from, to) {
        _ if from == to => value,
        (Byte, Short) | (Byte | Short | Char, Int) | (Byte | Short | Char | Int, Long) => value,
        (Byte | Short | Char | Int | Long, Float) => (value as i64 as f32).into_slot(),
        (Byte | Short | Char | Int | Long, Double) => (value as i64 as f64).into_slot(),
        (Float, Double) => f64::from(f32::from_slot(value)).into_slot(),
        _ => return Err(vm.raise(ILLEGAL_ARGUMENT, Some("argument type mismatch"))),
    })
}

fn get(vm: &mut Vm, args: Args) -> NativeResult {
    let (_, wanted) = args.signature(vm);
    let (array, index) = reflected_element(vm, args, wanted)?;
    let value = array.read(vm, index);
    match array.ty.box_class().filter(|_| wanted == JavaType::Ref) {
        None => widen(vm, value, array.ty, wanted),
        // The VM makes a new box, never a cached one.
        Some(name) => {
            let class = vm.classes.id(name);
            let boxed = vm.new_instance(class)?;
            Ok(vm.set_field(boxed, name, "value", value).map(|()| boxed)?)
        }
    }
}

fn set(vm: &mut Vm, args: Args) -> NativeResult {
    let (mut value, mut ty) = (args.take::<3>()[2], args.signature(vm).0.pop().unwrap_or(JavaType::Ref));
    let is_primitive_array = Array::reflected(vm, args)?.ty != JavaType::Ref;
    if is_primitive_array && ty == JavaType::Ref {
        if value == 0 {
            return Err(vm.raise(ILLEGAL_ARGUMENT, None));
        }
        let class = vm.class_of(value)?;
        let name = vm.classes[class].name.clone();
        if let Some(boxed) = JavaType::of_box(&name) {
            (value, ty) = (vm.field(value, &name, "value")?, boxed);
        }
    }
    let (array, index) = reflected_element(vm, args, ty)?;
    if !is_primitive_array && !can_store(vm, array.handle, value)? {
        return Err(vm.raise(ILLEGAL_ARGUMENT, Some("array element type mismatch")));
    }
    let value = widen(vm, value, ty, array.ty)?;
    vm.heap.write(array.handle, array.offset(index), array.ty, value);
    Ok(0)
}
