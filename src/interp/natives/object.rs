//! `java.lang.Object`: cloning, identity, monitors; and interning.

use super::{Args, Native, Outcome, nothing, types};
use crate::interp::classes::CLASS;
use crate::interp::heap::Handle;
use crate::interp::{Machine, Stop};
use crate::ir::{MethodName, Value};

pub(super) fn model(method: MethodName) -> Option<Native> {
    Some(match (method.class, method.name) {
        ("java.lang.Object", "<init>") => nothing,
        ("java.lang.Object", "getClass") => types::class_of,
        ("java.lang.Object", "clone") => clone,
        ("java.lang.Object", "hashCode") | ("java.lang.System", "identityHashCode") => identity_hash,
        ("java.lang.Object", "notify" | "notifyAll") => notify,
        ("jdk.internal.vm.Continuation", "pin" | "unpin") => nothing,
        ("java.lang.Thread", "holdsLock") => holds_lock,
        ("java.lang.String", "intern") => intern,
        ("java.lang.ref.Reference" | "java.lang.ref.PhantomReference", "refersTo0") => |machine, args| {
            let [reference, object] = args.take();
            Ok((machine.field(reference, "java.lang.ref.Reference", "referent")? == object).into())
        },
        ("java.lang.ref.Reference" | "java.lang.ref.PhantomReference", "clear0") => |machine, args| {
            let [reference] = args.take();
            Ok(machine.set_field(reference, "java.lang.ref.Reference", "referent", 0).map(|()| 0)?)
        },
        _ => return None,
    })
}

pub(crate) fn clone(machine: &mut Machine, args: Args) -> Outcome {
    let [original] = args.take();
    machine.non_null(original)?;
    let class = machine.class_of(original)?;
    let cloneable = machine.program.classes.id("java.lang.Cloneable");
    if !machine.program.classes.is_subtype(class, cloneable, machine.source)? {
        let name = machine.program.classes.java_name(class);
        return Err(machine.raise("java.lang.CloneNotSupportedException", Some(&name)));
    }
    shallow_copy(machine, original)
}

pub(super) fn shallow_copy(machine: &mut Machine, original: Handle) -> Outcome {
    machine.load(original)?;
    let entry = machine.heap.entry(original);
    let copy = machine.heap.reserve(entry.class);
    machine.heap.fill(copy, entry.class, entry.length, entry.size as usize)?;
    machine.heap.copy((original, 0), (copy, 0), entry.size as usize);
    machine.fuel -= Machine::steps_for(entry.size as usize);
    Ok(copy)
}

pub(crate) fn require_instantiable(machine: &mut Machine, args: Args) -> Outcome {
    let [mirror] = args.take();
    let class = types::required_class(machine, mirror)?;
    let name = machine.program.classes.java_name(class);
    if class == CLASS {
        return Err(machine.raise("java.lang.IllegalAccessException", Some(&name)));
    }
    if !machine.program.classes.resolve(class, machine.source)?.instantiable {
        let is_primitive = machine.program.classes.is_primitive(class);
        return Err(machine.raise("java.lang.InstantiationException", (!is_primitive).then_some(&name)));
    }
    Ok(mirror)
}

/// A new instance on which no constructor has run.
pub(crate) fn instantiate(machine: &mut Machine, args: Args) -> Outcome {
    let mirror = require_instantiable(machine, args)?;
    let class = types::required_class(machine, mirror)?;
    machine.source.initialize(&machine.program.classes[class].name)?;
    Ok(machine.new_instance(class)?)
}

/// A captured object has the hash that the JVM gave it. That of a new object cannot be known.
pub(crate) fn identity_hash(machine: &mut Machine, args: Args) -> Outcome {
    let [object] = args.take();
    if let Some(hash) = machine.natives.hashes.get(&object).copied().or((object == 0).then_some(0)) {
        return Ok(hash);
    }
    let hash = match machine.captured.names.get(&object).cloned() {
        Some(name) => {
            let answer = machine.source.query("java.lang.System.identityHashCode(Ljava/lang/Object;)I", &[name])?;
            answer.value().integer().unwrap_or(0) as u64
        }
        None => {
            machine.approximations.note("the identity hash of a new object");
            machine.natives.hashes_made += 1;
            (machine.natives.hashes_made.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 33).max(1)
        }
    };
    machine.natives.hashes.insert(object, hash);
    Ok(hash)
}

pub(crate) fn lock(machine: &mut Machine, args: Args) -> Outcome {
    const MAX_LOCKS: usize = 1 << 20;
    if machine.natives.locks.len() == MAX_LOCKS {
        return Err(Stop::Exhausted(format!("stack budget: {MAX_LOCKS} monitors are held")).into());
    }
    machine.natives.locks.extend(args.take::<1>());
    Ok(0)
}

/// Only a few of the innermost locks are searched, since Java releases them in order.
pub(crate) fn unlock(machine: &mut Machine, args: Args) -> Outcome {
    let ([object], locks) = (args.take(), &mut machine.natives.locks);
    if let Some(depth) = locks.iter().rev().take(256).position(|held| *held == object) {
        locks.remove(locks.len() - 1 - depth);
    }
    Ok(0)
}

/// The caller of a case may hold the lock of a captured object, and the dump does not say.
fn holds_lock(machine: &mut Machine, args: Args) -> Outcome {
    let [object] = args.take();
    machine.non_null(object)?;
    let is_held = machine.natives.locks.contains(&object);
    if !is_held && machine.captured.names.contains_key(&object) {
        machine.approximations.note("that the caller holds no monitor");
    }
    Ok(is_held.into())
}

pub(crate) fn notify(machine: &mut Machine, args: Args) -> Outcome {
    match holds_lock(machine, args)? {
        0 => Err(machine.raise("java.lang.IllegalMonitorStateException", Some("current thread is not owner"))),
        _ => Ok(0),
    }
}

/// The VM's table is not captured, so a string counts as interned if it is a constant that execution has met.
fn intern(machine: &mut Machine, args: Args) -> Outcome {
    let [string] = args.take();
    let text = machine.text_of(string)?;
    machine.approximations.note("the table of interned strings");
    let first = machine.known_handle(&Value::String(text.clone())).unwrap_or(string);
    Ok(*machine.natives.interned.entry(text).or_insert(first))
}
