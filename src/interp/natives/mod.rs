//! Methods and nodes whose meaning is written in Rust, by topic.
//!
//! A method is modelled only if it has no usable graph: it is native, HotSpot runs other code in its place, or its graph
//! reads the VM's own state.

pub(super) mod arrays;
mod handles;
mod limits;
pub(super) mod math;
pub(super) mod memory;
pub(super) mod object;
mod queries;
pub(super) mod regions;
mod scratch;
pub(super) mod stops;
pub(super) mod throwable;
pub(super) mod types;

pub(super) use limits::check_static;
pub(crate) use limits::without_graph;
pub(crate) use math::Approximations;

use super::heap::Handle;
use super::program::{MethodId, Target};
use super::{Machine, Stop};
use crate::ir::{JavaType, MethodName, Name, Text};
use rustc_hash::FxHashMap;

/// The meaning of a method or node. It returns its result as a slot holds it.
pub(crate) type Native = fn(&mut Machine, Args) -> Outcome;

pub(super) type Outcome = Result<u64, Abrupt>;

/// How a native ends other than with a result.
pub(crate) enum Abrupt {
    Throw(Handle),
    Stop(Stop),
    /// Make this call in its place.
    Call(Target, Vec<u64>),
}

impl From<Stop> for Abrupt {
    fn from(stop: Stop) -> Self {
        Abrupt::Stop(stop)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Args<'a> {
    /// The receiver comes first.
    pub values: &'a [u64],
    /// The method that was called, unless a node is running.
    pub method: Option<MethodId>,
}

impl Args<'_> {
    /// The first arguments. Those that a malformed call lacks are zero.
    fn take<const N: usize>(&self) -> [u64; N] {
        std::array::from_fn(|index| self.values.get(index).copied().unwrap_or(0))
    }

    fn after(&self, skipped: usize) -> &[u64] {
        self.values.get(skipped..).unwrap_or_default()
    }

    fn method_name(&self, machine: &Machine) -> Name {
        self.method.map(|method| machine.program.methods[method as usize].name.clone()).unwrap_or_default()
    }

    /// The parameter and result types of the method that was called.
    fn signature(&self, machine: &Machine) -> (Vec<JavaType>, JavaType) {
        let signature = MethodName::parse(&self.method_name(machine)).and_then(|method| method.signature());
        signature.unwrap_or((Vec::new(), JavaType::Void))
    }
}

/// Reads the operand that `Translator::type_operand` made.
fn type_operand(number: u64) -> JavaType {
    use JavaType::*;
    [Boolean, Byte, Char, Short, Int, Long, Float, Double].into_iter().find(|ty| *ty as u64 == number).unwrap_or(Ref)
}

/// What the natives remember during one execution.
#[derive(Default)]
pub(crate) struct NativeState {
    /// The monitors that are held, once for each entry.
    locks: Vec<Handle>,
    hashes: FxHashMap<Handle, u64>,
    hashes_made: u64,
    pub interned: FxHashMap<Text, Handle>,
    /// The arrays that stand for memory outside the heap.
    native_memory: Vec<Handle>,
    pub last_caught: Handle,
}

impl NativeState {
    pub fn roots(&self) -> impl Iterator<Item = Handle> + '_ {
        self.locks.iter().chain(self.interned.values()).chain(&self.native_memory).copied().chain([self.last_caught])
    }

    pub fn forget_dead(&mut self, live: &[bool]) {
        self.hashes.retain(|handle, _| live.get(*handle as usize) == Some(&true));
    }
}

/// The model of a method, if it has one.
pub(super) fn model(name: &str) -> Option<Native> {
    if !name.starts_with("java.") && !name.starts_with("jdk.internal.") && !name.starts_with("sun.") {
        return None;
    }
    let method = MethodName::parse(name)?;
    let topics =
        [object::model, types::model, throwable::model, arrays::model, math::model, memory::model, handles::model];
    topics.into_iter().chain([queries::model, scratch::model, limits::model]).find_map(|topic| topic(method))
}

/// Whether calls of the method never run its graph.
pub(crate) fn is_modelled(method: &str) -> bool {
    model(method).is_some()
}

fn nothing(_: &mut Machine, _: Args) -> Outcome {
    Ok(0)
}
