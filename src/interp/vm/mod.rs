//! The state of one execution, apart from its frames. This is all that a native can reach.

mod abrupt;
mod answers;
mod approximations;
mod arguments;
mod class_data;
mod clock;
mod domain;
mod exceptions;
mod loading;
mod marks;
mod native_memory;
mod raw;
mod schedule;
mod snapshot;
mod tables;
mod threads;
pub(crate) mod trace;

pub(super) use abrupt::Abrupt;
pub(crate) use answers::Answers;
pub(crate) use approximations::Approximations;
pub(super) use approximations::scatter;
pub(super) use clock::NANOS_PER_MILLI;
pub(crate) use exceptions::*;
pub(super) use loading::{HelpfulMessage, NULL_POINTER};
pub(super) use marks::{OWNER_ID, monitor_at};
pub(super) use schedule::{Duty, SCHEDULE, THREAD_CLASS};
pub(super) use snapshot::Exit;
pub(super) use threads::{Pause, Wait, Waker};

use crate::interp::heap::{Heap, steps_for};
use crate::ir::JavaType;
use crate::semantics::Stop;
use crate::semantics::code::{MethodId, Symbols};
use crate::semantics::layout::{ClassId, Classes, Handle};
use crate::semantics::source::Source;
use loading::Captured;
use tables::Tables;
use threads::Threads;
use trace::Trace;

pub(crate) struct Vm<'a> {
    pub(super) classes: &'a mut Classes,
    pub(super) symbols: &'a mut Symbols,
    pub(super) source: &'a mut dyn Source,
    pub(super) heap: Heap,
    pub(super) captured: Captured,
    pub(super) tables: Tables,
    pub(super) threads: Threads,
    /// The values of the symbols' globals, once they are loaded.
    pub(super) globals: Vec<Option<u64>>,
    /// The steps that are left.
    pub(super) fuel: i64,
    pub approximations: Approximations,
    pub in_compiled_code: Answers,
    /// Only a run of traced code has one.
    pub trace: Option<Trace>,
    /// No program has made the call, so no caller holds a lock.
    pub is_made_up: bool,
}

impl<'a> Vm<'a> {
    pub(super) fn new(
        classes: &'a mut Classes,
        symbols: &'a mut Symbols,
        source: &'a mut dyn Source,
        fuel: i64,
    ) -> Self {
        let heap = Heap::new(source.layout());
        let (captured, tables, threads, globals, approximations, in_compiled_code) = Default::default();
        Vm {
            classes,
            symbols,
            source,
            heap,
            captured,
            tables,
            threads,
            globals,
            fuel,
            approximations,
            in_compiled_code,
            trace: None,
            is_made_up: false,
        }
    }

    /// The method that a virtual call runs on an instance of the class.
    pub(super) fn dispatch(&mut self, class: ClassId, method: MethodId) -> Result<MethodId, Stop> {
        let (selector, info) = (self.symbols.selector(method) as usize, &self.classes[class]);
        if let Some(Some(known)) = info.vtable.get(selector) {
            return Ok(*known);
        }
        let holder = if info.element.is_some() { "java.lang.Object" } else { &info.name };
        let selected = self.source.dispatch(holder, &self.symbols.methods[method as usize].name)?;
        let selected = self.symbols.method(selected);
        let vtable = &mut self.classes.all[class as usize].vtable;
        vtable.resize(vtable.len().max(selector + 1), None);
        vtable[selector] = Some(selected);
        Ok(selected)
    }

    /// Frees the objects that neither the VM nor these references of the frames reach.
    pub(super) fn collect_garbage(&mut self, mut roots: Vec<Handle>) -> Result<(), Stop> {
        roots.extend(self.captured.roots().chain(self.tables.roots()).chain(self.threads.roots()));
        roots.extend(self.trace.iter().flat_map(Trace::roots));
        let globals = self.globals.iter().zip(&self.symbols.globals);
        roots.extend(globals.filter_map(|(value, global)| value.filter(|_| global.ty() == JavaType::Ref)));
        self.fuel -= steps_for(roots.len() * 8);
        let live = self.heap.collect(roots, self.classes)?;
        self.captured.forget_dead(&live);
        self.tables.forget_dead(&live);
        self.threads.forget_dead(&live);
        Ok(())
    }
}
