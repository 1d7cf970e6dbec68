//! Methods and nodes whose meaning is written in Rust, by topic.
//!
//! A method is modelled only if it has no usable graph: it is native, HotSpot runs other code in its place, or its graph
//! reads the VM's own state. A native sees the [`Vm`] and its arguments, but no frame, slot or instruction.

/// One native for each variant of an enum, which calls the function with that variant. A native cannot capture it.
macro_rules! natives_for {
    ($value:expr, $function:ident: $kind:ident { $($variant:ident),* }) => {
        match $value {
            $($kind::$variant => |vm, args| $function(vm, args, $kind::$variant),)*
        }
    };
}

mod arrays;
mod big_integers;
mod builtins;
mod checksums;
mod class_loading;
mod directives;
mod fast_locks;
mod handles;
mod limits;
mod math;
mod memory;
mod monitors;
mod object;
mod queries;
mod regions;
mod rehearsal;
mod runtime;
mod scratch;
mod stack_traces;
mod stack_walks;
mod stubs;
mod system;
mod threads;
mod throwable;
mod types;

pub(super) use builtins::meaning;
pub(crate) use directives::IN_COMPILED_CODE;
pub(super) use fast_locks::set_owner;

use super::vm::{Abrupt, Vm};
use crate::ir::{JavaType, MethodName, Name};
use crate::semantics::code::{MethodId, Pc};

/// The meaning of a method or node. It returns its result as a slot holds it.
pub(crate) type Native = fn(&mut Vm, Args) -> NativeResult;

pub(super) type NativeResult = Result<u64, Abrupt>;

#[derive(Clone, Copy)]
pub(crate) struct Args<'a> {
    /// The receiver comes first.
    pub values: &'a [u64],
    /// The method that was called, unless a node is running.
    pub method: Option<MethodId>,
    /// The method of the frame at this depth, where 0 is the one that makes the call.
    pub caller: &'a dyn Fn(usize) -> Option<Name>,
    /// The methods that an instruction stands in, innermost first.
    pub methods_at: &'a dyn Fn(Pc) -> Vec<Name>,
}

impl Args<'_> {
    /// The first arguments. Those that a malformed call lacks are zero.
    fn take<const N: usize>(&self) -> [u64; N] {
        std::array::from_fn(|index| self.values.get(index).copied().unwrap_or(0))
    }

    fn after(&self, skipped: usize) -> &[u64] {
        self.values.get(skipped..).unwrap_or_default()
    }

    fn method_name(&self, vm: &Vm) -> Name {
        self.method.map(|method| vm.symbols.methods[method as usize].name.clone()).unwrap_or_default()
    }

    /// The parameter and result types of the method that was called.
    fn signature(&self, vm: &Vm) -> (Vec<JavaType>, JavaType) {
        let signature = MethodName::parse(&self.method_name(vm)).and_then(|method| method.signature());
        signature.unwrap_or((Vec::new(), JavaType::Void))
    }
}

/// The model of a method, if it has one.
pub(super) fn model(name: &str) -> Option<Native> {
    if name == IN_COMPILED_CODE {
        return Some(directives::in_compiled_code);
    }
    if !name.starts_with("java.") && !name.starts_with("jdk.internal.") && !name.starts_with("sun.") {
        return None;
    }
    let method = MethodName::parse(name)?;
    let topics = [
        object::model,
        monitors::model,
        types::model,
        throwable::model,
        arrays::model,
        math::model,
        memory::model,
        handles::model,
        threads::model,
        system::model,
        stack_traces::model,
        stack_walks::model,
        class_loading::model,
        checksums::model,
        rehearsal::model,
    ];
    topics.into_iter().chain([queries::model, scratch::model, limits::model]).find_map(|topic| topic(method))
}

/// Whether calls of the method never run its graph.
pub(crate) fn is_modelled(method: &str) -> bool {
    model(method).is_some()
}

fn nothing(_: &mut Vm, _: Args) -> NativeResult {
    Ok(0)
}
