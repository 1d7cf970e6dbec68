//! Writes the instructions of one function, and resolves its labels.

use super::builtin::Builtin;
use super::function::{CONSTANT_BATCH, Function, Link, Mark, Site, Stretch, SwitchTable};
use super::instr::{Instr, Op, Pc, Slot};
use super::ordering::Ordered;
use super::store::Code;
use super::symbols::{FunctionId, Global, Symbols, Target};
use crate::ir::{FieldName, JavaType, Kind, LoopEntry, ObjectLayout, Sort, Value};
use crate::semantics::Stop;
use crate::semantics::layout::Classes;
use rustc_hash::FxHashMap;

/// What a translation adds to.
pub(crate) struct Output<'a> {
    pub code: &'a mut Code,
    pub symbols: &'a mut Symbols,
    pub classes: &'a mut Classes,
    pub layout: ObjectLayout,
}

/// A frame without its constants.
#[derive(Default)]
pub(crate) struct Layout {
    pub size: Slot,
    /// Two slots for one node's own use. The first also takes the results that nothing reads.
    pub scratch: [Slot; 2],
    pub references: Vec<Slot>,
    pub parameters: Vec<(usize, Sort)>,
    pub keeps_references: bool,
}

/// A jump target that need not be placed yet.
#[derive(Clone, Copy)]
pub(crate) struct Label(usize);

/// Where a label's address must be written.
enum Fixup {
    Branch(Pc),
    Handler(usize),
    SwitchCase(usize, usize),
    SwitchDefault(usize),
    /// A side exit among the marks: the stretch, and the mark.
    Exit(usize, usize),
}

pub(crate) struct Assembler<'a> {
    pub code: &'a mut Code,
    pub symbols: &'a mut Symbols,
    pub classes: &'a mut Classes,
    pub scratch: [Slot; 2],
    pub objects: ObjectLayout,
    layout: Layout,
    entry: Pc,
    constants: Vec<u64>,
    constant_slots: FxHashMap<u64, Slot>,
    labels: Vec<Option<Pc>>,
    fixups: Vec<(Fixup, Label)>,
    stretches: Vec<Stretch>,
}

impl<'a> Assembler<'a> {
    pub fn new(Output { code, symbols, classes, layout: objects }: Output<'a>, layout: Layout) -> Self {
        let (entry, scratch) = (code.instrs.len() as Pc, layout.scratch);
        let (constants, constant_slots, labels, fixups, stretches) = Default::default();
        Assembler {
            code,
            symbols,
            classes,
            scratch,
            objects,
            layout,
            entry,
            constants,
            constant_slots,
            labels,
            fixups,
            stretches,
        }
    }

    pub fn pc(&self) -> Pc {
        self.code.instrs.len() as Pc
    }

    /// The slot that holds these bits when a frame starts.
    pub fn constant(&mut self, bits: u64) -> Slot {
        *self.constant_slots.entry(bits).or_insert_with(|| {
            self.constants.push(bits);
            self.layout.size + self.constants.len() as Slot - 1
        })
    }

    /// The bits of a slot that holds a constant.
    pub fn constant_in(&self, slot: Slot) -> Option<u64> {
        self.constants.get(slot.checked_sub(self.layout.size)? as usize).copied()
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(None);
        Label(self.labels.len() - 1)
    }

    pub fn place(&mut self, label: Label) {
        self.labels[label.0] = Some(self.pc());
    }

    pub fn address_of(&self, label: Label) -> Pc {
        self.labels[label.0].unwrap_or(self.entry)
    }

    pub fn is_placed(&self, label: Label) -> bool {
        self.labels[label.0].is_some()
    }

    /// Starts code that is only jumped to.
    pub fn begin_stretch(&mut self) {
        self.stretches.push(Stretch { head: self.pc(), marks: Vec::new() });
    }

    /// Counts one step here, for a node of this kind.
    pub fn mark(&mut self, kind: Option<Kind>) {
        let pc = self.pc();
        self.stretches.last_mut().into_iter().for_each(|stretch| stretch.marks.push((pc, Mark::Node(kind))));
    }

    /// Notes that the last instruction may leave the stretch.
    fn mark_exit(&mut self, target: Label) {
        let (pc, stretch) = (self.pc(), self.stretches.len() - 1);
        self.fixups.push((Fixup::Exit(stretch, self.stretches[stretch].marks.len()), target));
        self.stretches[stretch].marks.push((pc, Mark::Exit(0)));
    }

    /// Writes an instruction with its first operands.
    pub fn emit<const N: usize>(&mut self, op: Op, operands: [u32; N]) {
        let operand = |index: usize| operands.get(index).copied().unwrap_or(0);
        self.code.instrs.push(Instr { op, a: operand(0), b: operand(1), c: operand(2), d: operand(3) });
    }

    pub fn jump(&mut self, target: Label) {
        self.fixups.push((Fixup::Branch(self.pc()), target));
        self.emit(Op::Jump, []);
    }

    /// A side exit, taken if the two slots compare as the operation says. Nothing else may lead to its target.
    pub fn branch(&mut self, op: Op, operands: [Slot; 2], target: Label) {
        self.fixups.push((Fixup::Branch(self.pc()), target));
        self.emit(op, operands);
        self.mark_exit(target);
    }

    pub fn switch(&mut self, value: Slot, mut cases: Vec<(i64, Label)>, default: Label) {
        cases.sort_by_key(|(key, _)| *key);
        let table = self.code.switches.len();
        self.fixups.extend(cases.iter().enumerate().map(|(case, (_, to))| (Fixup::SwitchCase(table, case), *to)));
        self.fixups.push((Fixup::SwitchDefault(table), default));
        self.code.switches.push(SwitchTable { cases: cases.iter().map(|(key, _)| (*key, 0)).collect(), default: 0 });
        self.emit(Op::Switch, [value, table as u32]);
    }

    /// Writes a call. With a handler, an exception goes into that slot and on to that label.
    pub fn call(&mut self, target: Target, result: Slot, args: &[Slot], handler: Option<(Label, Slot)>) {
        let site = self.code.sites.len();
        let op = match target {
            Target::Builtin(_) => Op::Builtin,
            Target::Virtual(..) => Op::CallVirtual,
            Target::Static(_) | Target::Direct(_) => Op::Call,
        };
        self.emit(op, [result, site as u32, 0, args.first().copied().unwrap_or(0)]);
        if let Some((label, _)) = handler {
            self.fixups.push((Fixup::Handler(site), label));
            self.mark_exit(label);
        }
        self.code.sites.push(Site { target, args: args.into(), handler: handler.map(|(_, slot)| (0, slot)) });
    }

    /// Runs a builtin that throws nothing.
    pub fn builtin(&mut self, builtin: Builtin, result: Slot, args: &[Slot]) {
        self.call(Target::Builtin(builtin), result, args, None);
    }

    /// Writes an access, and in traced code its event. `place` has the operands of [`Builtin::Order`].
    pub fn ordered<T>(&mut self, event: Option<Ordered>, place: &[Slot], access: impl FnOnce(&mut Self) -> T) -> T {
        self.before_access(event, place);
        let result = access(self);
        self.after_access(event, place);
        result
    }

    /// The two halves of [`ordered`](Self::ordered), for an access that needs more than the assembler.
    pub fn before_access(&mut self, event: Option<Ordered>, place: &[Slot]) {
        self.order(event.filter(|event| !event.follows_its_access()), place);
    }

    pub fn after_access(&mut self, event: Option<Ordered>, place: &[Slot]) {
        self.order(event.filter(|event| event.follows_its_access()), place);
    }

    pub fn order(&mut self, event: Option<Ordered>, place: &[Slot]) {
        if let Some(event) = event.filter(|_| self.code.is_traced) {
            self.builtin(Builtin::Order(event), self.scratch[0], place);
        }
    }

    pub fn stop(&mut self, stop: Stop) {
        self.symbols.stops.push(stop);
        self.builtin(Builtin::Stop(self.symbols.stops.len() as u32 - 1), self.scratch[0], &[]);
    }

    /// An instruction that is completed when it first runs.
    pub fn link(&mut self, link: Link, [value, object, claims]: [u32; 3]) {
        self.emit(Op::Link, [value, object, self.code.links.len() as u32, claims]);
        self.code.links.push(link);
    }

    /// An access to an instance field: the value's slot, the object's, and what is claimed to be checked.
    pub fn field(&mut self, op: Op, field: FieldName, operands: [u32; 3]) {
        let class = self.classes.id(field.class);
        self.link(Link::Field { op, class, name: field.name.into() }, operands);
    }

    /// The operation that loads or stores an element of this type.
    pub fn element_op(&self, ty: JavaType, writes: bool) -> Op {
        match (self.objects.size_of(ty) > ty.size(), writes) {
            (true, true) => Op::SetWideReference,
            (true, false) => Op::WideReference,
            (false, true) => Op::stores(ty.size())[1],
            (false, false) => Op::loads(ty)[1],
        }
    }

    pub fn narrow(&mut self, result: Slot, value: Slot, bits: u8) {
        let bits = self.constant(bits.into());
        self.emit(Op::Narrow, [result, value, bits]);
    }

    pub fn zero_extend(&mut self, result: Slot, value: Slot, bits: u8) {
        let mask = self.constant(u64::MAX >> (64 - bits));
        self.emit(Op::And, [result, value, mask]);
    }

    pub fn new_instance(&mut self, result: Slot, class: &str) {
        let class = self.classes.id(class);
        self.link(Link::New(class), [result, 0, 0]);
    }

    pub fn new_array(&mut self, result: Slot, element: &str, length: Slot) {
        let element = self.classes.id(element);
        let class = self.classes.array_of(element);
        self.emit(Op::NewArray, [result, class, length]);
    }

    /// An object differs from case to case, so it is not among the frame's constants.
    pub fn object(&mut self, result: Slot, value: Value) {
        let global = self.symbols.global(Global::Constant(value));
        self.emit(Op::Global, [result, global]);
    }

    /// The slot of an `int` as a variable of this type would hold it.
    pub fn as_stored(&mut self, ty: JavaType, value: Slot) -> Slot {
        let (result, bits) = (self.scratch[1], ty.size() as u8 * 8);
        match ty {
            JavaType::Boolean | JavaType::Char => self.zero_extend(result, value, bits),
            JavaType::Byte | JavaType::Short => self.narrow(result, value, bits),
            _ => return value,
        }
        result
    }

    pub fn finish(self, method: &str) -> FunctionId {
        self.finish_entered_at(method, None)
    }

    pub fn finish_entered_at(mut self, method: &str, loop_entry: Option<LoopEntry>) -> FunctionId {
        self.constants.resize(self.constants.len().next_multiple_of(CONSTANT_BATCH), 0);
        let frame_size = self.layout.size + self.constants.len() as u32;
        self.resolve_labels();
        self.price_jumps();
        let (end, instrs) = (self.pc(), &mut self.code.instrs[self.entry as usize..]);
        for call in instrs.iter_mut().filter(|instr| matches!(instr.op, Op::Call | Op::CallVirtual | Op::Builtin)) {
            call.c = frame_size;
        }
        self.code.widest_frame = self.code.widest_frame.max(frame_size);
        self.code.functions.push(Function {
            method: method.into(),
            entry: self.entry,
            end,
            frame_size,
            constants: self.constants.into(),
            reference_slots: self.layout.references,
            keeps_references: self.layout.keeps_references,
            parameters: self.layout.parameters,
            loop_entry,
            stretches: self.stretches,
        });
        self.code.functions.len() as FunctionId - 1
    }

    fn resolve_labels(&mut self) {
        let code = &mut *self.code;
        for (fixup, label) in self.fixups.drain(..) {
            let address = self.labels[label.0].unwrap_or(self.entry);
            match fixup {
                Fixup::Branch(pc) => code.instrs[pc as usize].d = address,
                Fixup::Handler(site) => code.sites[site].handler.iter_mut().for_each(|to| to.0 = address),
                Fixup::SwitchCase(table, case) => code.switches[table].cases[case].1 = address,
                Fixup::SwitchDefault(table) => code.switches[table].default = address,
                Fixup::Exit(stretch, mark) => self.stretches[stretch].marks[mark].1 = Mark::Exit(address),
            }
        }
    }

    /// Entering a stretch pays for all of it, and a side exit gets back what it skips.
    fn price_jumps(&mut self) {
        let tallies = &mut self.code.tallies;
        tallies.resize(self.code.instrs.len(), Default::default());
        for stretch in &self.stretches {
            let mut rest = 0;
            for (_, mark) in stretch.marks.iter().rev() {
                match mark {
                    Mark::Node(_) => rest += 1,
                    Mark::Exit(target) => tallies[*target as usize].cost -= rest,
                }
            }
            tallies[stretch.head as usize].cost += rest;
        }
    }
}
