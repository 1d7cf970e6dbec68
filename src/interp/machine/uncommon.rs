//! The cases of the instructions that the step loop leaves out.

use super::{Machine, Observer};
use crate::interp::code::{BOUNDS_CHECKED, Instr, Link, NULL_CHECKED, Op, chain};
use crate::interp::memory::FIRST_PAGE;
use crate::interp::stop::Stop;
use crate::interp::vm::Exit;
use crate::ir::JavaType;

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
                chain(&mut self.code.instrs[pc.saturating_sub(1)..=pc]);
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
                let length = u32::try_from(self.slot(instr.c));
                let array =
                    self.vm.new_array(instr.b, length.map_err(|_| Stop::deoptimized("NegativeArraySizeException"))?)?;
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
        match self.slot(instr.b) {
            ..FIRST_PAGE if instr.d & NULL_CHECKED == 0 => return Err(Stop::deoptimized("NullCheckException")),
            ..FIRST_PAGE => return Err(Stop::Crashed("it accessed null without a check".into())),
            address if writes => {
                self.vm.write_raw(address, ty, self.slot(instr.a))?;
                self.pc += 1;
            }
            address => {
                let value = self.vm.read_lowered(address, ty)?;
                self.complete(instr, value);
            }
        }
        Ok(())
    }

    /// A check that the graph leaves implicit is a guard in compiled code; one that it claims to have made must hold.
    fn explain_failed_access(&mut self, instr: &Instr) -> Result<(), Stop> {
        let object = self.slot(instr.b);
        if object == 0 {
            let crash = || Stop::Crashed("it accessed null without a check".into());
            return Err(if instr.d & NULL_CHECKED == 0 { Stop::deoptimized("NullCheckException") } else { crash() });
        }
        if self.vm.heap.entry(object).size == 0 {
            return self.vm.load(object);
        }
        let class = &self.vm.classes[self.vm.heap.entry(object).class];
        if class.element.is_some() && instr.d & BOUNDS_CHECKED == 0 {
            return Err(Stop::deoptimized("BoundsCheckException"));
        }
        Err(Stop::Crashed(format!("it accessed memory outside a {} without a check", class.name)))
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
