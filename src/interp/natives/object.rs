//! `java.lang.Object`: cloning, identity and interning.

use super::{Args, Native, NativeResult, nothing, types};
use crate::interp::heap::steps_for;
use crate::semantics::layout::{CLASS, Handle};

use crate::interp::vm::{Vm, scatter};
use crate::ir::{MethodName, Value};
use crate::semantics::code::TypeQuestion;

pub(super) fn model(method: MethodName) -> Option<Native> {
    Some(match (method.class, method.name) {
        ("java.lang.Object", "<init>") => nothing,
        ("java.lang.Object", "getClass") => types::answering(TypeQuestion::ClassOf),
        ("java.lang.Object", "clone") => clone,
        ("java.lang.Object", "hashCode") | ("java.lang.System", "identityHashCode") => identity_hash,

        ("jdk.internal.vm.Continuation", "pin" | "unpin") => nothing,

        ("java.lang.String", "intern") => intern,
        ("java.lang.ref.Reference" | "java.lang.ref.PhantomReference", "refersTo0") => |vm, args| {
            let [reference, object] = args.take();
            Ok((vm.field(reference, "java.lang.ref.Reference", "referent")? == object).into())
        },
        ("java.lang.ref.Reference" | "java.lang.ref.PhantomReference", "clear0") => |vm, args| {
            let [reference] = args.take();
            Ok(vm.set_field(reference, "java.lang.ref.Reference", "referent", 0).map(|()| 0)?)
        },
        _ => return None,
    })
}

pub(super) fn clone(vm: &mut Vm, args: Args) -> NativeResult {
    let [original] = args.take();
    vm.non_null(original)?;
    let class = vm.class_of(original)?;
    let cloneable = vm.classes.id("java.lang.Cloneable");
    if !vm.classes.is_subtype(class, cloneable, vm.source)? {
        let name = vm.classes.java_name(class);
        return Err(vm.raise("java.lang.CloneNotSupportedException", Some(&name)));
    }
    shallow_copy(vm, original)
}

pub(super) fn shallow_copy(vm: &mut Vm, original: Handle) -> NativeResult {
    vm.load(original)?;
    let entry = vm.heap.entry(original);
    let copy = vm.heap.reserve(entry.class);
    vm.heap.fill(copy, entry.class, entry.length, entry.size as usize)?;
    vm.heap.copy((original, 0), (copy, 0), entry.size as usize);
    vm.fuel -= steps_for(entry.size as usize);
    Ok(copy)
}

pub(super) fn require_instantiable(vm: &mut Vm, args: Args) -> NativeResult {
    let [mirror] = args.take();
    let class = types::required_class(vm, mirror)?;
    let name = vm.classes.java_name(class);
    if class == CLASS {
        return Err(vm.raise("java.lang.IllegalAccessException", Some(&name)));
    }
    if !vm.classes.resolve(class, vm.source)?.instantiable {
        let is_primitive = vm.classes.is_primitive(class);
        return Err(vm.raise("java.lang.InstantiationException", (!is_primitive).then_some(&name)));
    }
    Ok(mirror)
}

/// A new instance on which no constructor has run.
pub(super) fn instantiate(vm: &mut Vm, args: Args) -> NativeResult {
    let mirror = require_instantiable(vm, args)?;
    let class = types::required_class(vm, mirror)?;
    vm.source.initialize(&vm.classes[class].name)?;
    Ok(vm.new_instance(class)?)
}

/// A captured object has the hash that the JVM gave it. That of a new object cannot be known.
pub(super) fn identity_hash(vm: &mut Vm, args: Args) -> NativeResult {
    let [object] = args.take();
    if let Some(hash) = vm.tables.hashes.get(&object).copied().or((object == 0).then_some(0)) {
        return Ok(hash);
    }
    let hash = match vm.captured.names.get(&object).cloned() {
        Some(name) => {
            let answer = vm.source.query("java.lang.System.identityHashCode(Ljava/lang/Object;)I", &[name])?;
            answer.value().integer().unwrap_or(0) as u64
        }
        None => {
            vm.tables.hashes_made += 1;
            let bits = match vm.approximations.choose("the identity hash of a new object") {
                0 => vm.tables.hashes_made.wrapping_mul(0x9e37_79b9_7f4a_7c15),
                other => scatter((other, vm.tables.hashes_made)),
            };
            (bits >> 33).max(1)
        }
    };
    vm.tables.hashes.insert(object, hash);
    Ok(hash)
}

/// The VM's table is not captured, so a string counts as interned if it is a constant that execution has met.
fn intern(vm: &mut Vm, args: Args) -> NativeResult {
    let [string] = args.take();
    let text = vm.text_of(string)?;
    let first = match vm.approximations.choose("the table of interned strings") % 3 {
        0 => vm.known_handle(&Value::String(text.clone())).unwrap_or(string),
        1 => string,
        _ => vm.new_string(text.clone()),
    };
    Ok(*vm.tables.interned.entry(text).or_insert(first))
}
