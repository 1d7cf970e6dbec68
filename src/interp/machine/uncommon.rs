//! The cases of the instructions that the step loop leaves out.

use super::fusion::fuse;
use super::{Machine, Observer};
use crate::interp::natives;
use crate::interp::vm::{Exit, monitor_at};
use crate::ir::JavaType;
use crate::semantics::code::{BOUNDS_CHECKED, Instr, Link, Op};
use crate::semantics::layout::FIRST_PAGE;
use crate::semantics::rules::accesses;
use crate::semantics::stop::{Crash, Stop};

impl Machine<'_> {
    /// Runs the current instruction, or removes what kept the step loop from running it.
    pub(super) fn step_uncommon(&mut self, observer: Observer) -> Result<Option<Exit>, Stop> {
        if self.vm.heap.wants_collection() {
            self.collect_garbage()?;
        }
        let instr = self.code.instrs[self.pc as usize];
        match instr.op {
            Op::Return => return Ok(Some(Exit::Returned(self.slot(instr.a)))),
            Op::Unwind => return self.unwind(self.slot(instr.a)),
            Op::Call | Op::CallVirtual | Op::Builtin => self.call_site(&instr)?,
            Op::Link => {
                let pc = self.pc as usize;
                self.code.instrs[pc] = self.link(instr)?;
                fuse(&mut self.code.instrs[pc.saturating_sub(1)..=pc]);
            }
            Op::Global | Op::SetGlobal => drop(self.vm.global(instr.b)?),
            Op::InstanceOf | Op::ExactlyOf => {
                let class = self.vm.class_of(self.slot(instr.b))?;
                self.vm.classes.resolve(class, self.vm.source)?;
            }
            Op::New => {
                let object = self.vm.new_instance(instr.b)?;
                self.complete(&instr, object);
            }
            Op::NewArray => {
                let length = self.slot(instr.c);
                accesses::check_new_length(&mut self.vm, length)?;
                let array = self.vm.new_array(instr.b, length.try_into().unwrap_or(u32::MAX))?;
                self.complete(&instr, array);
            }
            Op::Observe => {
                observer(self, instr.b as usize, self.slot(instr.a));
                self.pc += 1;
            }
            Op::Resume => self.resume(instr.b)?,
            op if let Some((ty, writes)) = op.addressed() => self.access_by_address(&instr, ty, writes)?,
            _ => self.explain_failed_access(&instr)?,
        }
        Ok(None)
    }

    fn access_by_address(&mut self, instr: &Instr, ty: JavaType, writes: bool) -> Result<(), Stop> {
        let address = self.slot(instr.b);
        accesses::check_null(&mut self.vm, address < FIRST_PAGE, instr.d)?;
        if let Some(object) = monitor_at(address).filter(|_| writes) {
            // Only the release of a monitor writes to it without naming the field.
            let owner = self.slot(instr.a);
            natives::set_owner(&mut self.vm, object, owner)?;
            self.pc += 1;
        } else if writes {
            self.vm.write_raw(address, ty, self.slot(instr.a))?;
            self.pc += 1;
        } else {
            let value = self.vm.read_lowered(address, ty)?;
            self.complete(instr, value);
        }
        Ok(())
    }

    /// Loads the object of an access that the step loop could not make, or else finds the rule that it breaks.
    fn explain_failed_access(&mut self, instr: &Instr) -> Result<(), Stop> {
        let object = self.slot(instr.b);
        accesses::check_null(&mut self.vm, object == 0, instr.d)?;
        let entry = self.vm.heap.entry(object);
        if entry.size == 0 {
            return self.vm.load(object);
        }
        let class = &self.vm.classes[entry.class];
        // No guard tests an index against what is no array.
        let (name, claims) = (class.name.clone(), if class.element.is_some() { instr.d } else { BOUNDS_CHECKED });
        match instr.op.accessed() {
            Some((_, true, _)) => {
                let index = self.slot(instr.c);
                accesses::check_index(&mut self.vm, [object, entry.length.into(), index], claims)?;
            }
            Some((ty, false, _)) => {
                accesses::check_field(&mut self.vm, [object, entry.size.into(), instr.c.into()], ty)?
            }
            None => {}
        }
        Err(Crash::UncheckedAccess(name).into())
    }

    fn link(&mut self, instr: Instr) -> Result<Instr, Stop> {
        match &self.code.links[instr.c as usize] {
            Link::Field { op, class, name } => {
                Ok(Instr { op: *op, c: self.vm.classes.field(*class, name, self.vm.source)?.offset, ..instr })
            }
            &Link::New(class) => {
                self.vm.source.initialize(&self.vm.classes[class].name)?;
                Ok(Instr { op: Op::New, b: class, c: self.vm.classes.resolve(class, self.vm.source)?.size, ..instr })
            }
        }
    }

    fn collect_garbage(&mut self) -> Result<(), Stop> {
        let places: Vec<_> = self.activations().map(|(function, pc, _)| (function, pc)).collect();
        let needed: Vec<_> =
            places.into_iter().map(|(function, pc)| self.code.needed_references(function, pc).to_vec()).collect();
        let frames = self.activations().zip(&needed);
        let roots =
            frames.flat_map(|((_, _, slots), needed)| needed.iter().map(|slot| slots[*slot as usize])).collect();
        self.vm.collect_garbage(roots)
    }
}
