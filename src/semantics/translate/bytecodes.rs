//! Translates a method's bytecodes into instructions, so that a graph that deoptimizes can go on at any of them.
//! The locals and the operand stack are slots, and every exception is explicit.

mod loops;
mod operations;

use crate::ir::{Graph, JavaType, MethodName, ObjectId, Value};
use crate::semantics::code::{Assembler, Builtin, Entrance, Label, Layout, Op, Output, Pc, Raised, Resumable, Slot};
use crate::semantics::stop::{Flaw, Stop};
use crate::semantics::view::{Bytecode, Bytecodes};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

struct Writer<'a> {
    name: &'a str,
    method: &'a Bytecodes<'a>,
    result: JavaType,
    out: Assembler<'a>,
    labels: FxHashMap<u32, Label>,
    exception: Slot,
    monitor: Slot,
    /// The code that dispatches an exception, for each set of handlers.
    dispatchers: Vec<(Vec<usize>, Label)>,
    /// The code that raises an exception from some operands, and then goes to a dispatcher.
    raisers: Vec<(Label, Raised, Vec<Slot>, Label)>,
    /// The dispatcher of the bytecode being translated.
    on_exception: Label,
    /// The instruction that makes that bytecode's call.
    call: Option<Pc>,
}

pub(crate) fn bytecodes(output: Output, name: &str, listing: &Graph) -> Result<Resumable, Stop> {
    bytecodes_with_header(output, name, listing, None)
}

/// The same, but the machine hears whenever they come to the bytecode `header`.
pub(crate) fn bytecodes_with_header(
    output: Output,
    name: &str,
    listing: &Graph,
    header: Option<u32>,
) -> Result<Resumable, Stop> {
    let ill_formed = || Flaw::Bytecodes(name.into());
    let method = &Bytecodes::read(listing).ok_or_else(ill_formed)?;
    let depths = stack_depths(method).ok_or_else(ill_formed)?;
    let declared = MethodName::parse(name).ok_or_else(ill_formed)?;
    let (mut parameters, result) = declared.signature().ok_or_else(ill_formed)?;
    if !method.is_static {
        parameters.insert(0, JavaType::Ref);
    }
    if parameters.iter().map(|ty| Bytecode::slots(*ty)).sum::<u32>() > method.locals {
        return Err(ill_formed().into());
    }
    // One more slot holds an appendix, or the exception of a method without a stack.
    let exception = method.locals + method.stack + 1;
    let (monitor, scratch) = (exception + 1, [exception + 2, exception + 3]);
    let references = (0..=scratch[1]).collect();
    let layout = Layout { size: scratch[1] + 1, scratch, references, parameters: Vec::new(), keeps_references: true };
    let Output { code, symbols, classes, layout: objects } = output;
    let mut out = Assembler::new(Output { code, symbols, classes, layout: objects }, layout);
    let (labels, on_exception) = (depths.keys().map(|bci| (*bci, out.label())).collect(), out.label());
    let (dispatchers, raisers) = Default::default();
    let mut writer = Writer {
        name,
        method,
        result,
        out,
        labels,
        exception,
        monitor,
        dispatchers,
        raisers,
        on_exception,
        call: None,
    };
    let start = writer.prologue(declared.class, &parameters);
    let entries = writer.body(&depths, header);
    writer.write_handlers();
    let address = |label| writer.out.address_of(label);
    let entries = entries
        .into_iter()
        .map(|(bci, entrance, label)| (bci, Entrance { on_exception: address(label), ..entrance }))
        .collect();
    let monitor = method.is_synchronized.then_some(monitor);
    let function = writer.out.finish(name);
    let resumable = Resumable { function, locals: method.locals, monitor, exception, start, entries };
    if let Some(mut all) = code.regions.take() {
        all.insert(function, Arc::new(loops::regions(code, &resumable)));
        code.regions = Some(all);
    }
    Ok(resumable)
}

/// The depth of the stack before each bytecode that control reaches, unless the method would not verify.
fn stack_depths(method: &Bytecodes) -> Option<FxHashMap<u32, u32>> {
    let mut depths = FxHashMap::default();
    let mut pending: Vec<(u32, u32)> =
        method.handlers.iter().map(|handler| (handler.target, 1)).chain([(0, 0u32)]).collect();
    while let Some((bci, depth)) = pending.pop() {
        match depths.insert(bci, depth) {
            Some(known) if known == depth => continue,
            Some(_) => return None,
            None => {}
        }
        let index = method.code.binary_search_by_key(&bci, |(bci, _)| *bci).ok()?;
        let bytecode = &method.code[index].1;
        let last_local = match *bytecode {
            Bytecode::Load { local, .. } | Bytecode::Store { local, .. } | Bytecode::Increment { local, .. } => {
                Some(local)
            }
            _ => None,
        };
        let ((taken, left), (targets, goes_on)) = (bytecode.effect(), bytecode.successors());
        let after = depth.checked_sub(taken)? + left;
        if after > method.stack || last_local.is_some_and(|local| local >= method.locals) {
            return None;
        }
        pending.extend(targets.into_iter().map(|target| (target, after)));
        if goes_on {
            pending.push((method.code.get(index + 1)?.0, after));
        }
    }
    Some(depths)
}

impl Writer<'_> {
    /// A call passes each argument in one slot, so the wide ones are spread out first. Returns what follows that.
    fn prologue(&mut self, class: &str, parameters: &[JavaType]) -> Pc {
        self.out.begin_stretch();
        let mut local: u32 = parameters.iter().map(|ty| Bytecode::slots(*ty)).sum();
        for (index, ty) in parameters.iter().enumerate().rev() {
            local -= Bytecode::slots(*ty);
            self.out.emit(Op::Move, [local, index as Slot]);
        }
        let start = self.out.pc();
        if self.method.is_synchronized {
            match self.method.is_static {
                true => self.out.object(self.monitor, Value::Object(ObjectId::Class(class.into()))),
                false => self.out.emit(Op::Move, [self.monitor, 0]),
            }
            self.out.builtin(Builtin::Lock, self.out.scratch[0], &[self.monitor]);
        }
        start
    }

    fn body(&mut self, depths: &FxHashMap<u32, u32>, header: Option<u32>) -> Vec<(u32, Entrance, Label)> {
        let method = self.method;
        let targets: FxHashSet<u32> = method.code.iter().flat_map(|(_, bytecode)| bytecode.successors().0).collect();
        let mut entries = Vec::new();
        for (index, (bci, bytecode)) in method.code.iter().enumerate() {
            let Some(&depth) = depths.get(bci) else { continue };
            self.out.place(self.labels[bci]);
            // A jump pays for the bytecodes up to the next place that is jumped to.
            if targets.contains(bci) {
                self.out.begin_stretch();
                let straight = method.code[index + 1..].iter().take_while(|(next, _)| !targets.contains(next)).count();
                (0..=straight).for_each(|_| self.out.mark(None));
            }
            let pc = self.out.pc();
            if header == Some(*bci) {
                self.out.builtin(Builtin::LoopHeader, self.out.scratch[0], &[]);
            }
            self.on_exception = self.dispatcher(*bci);
            self.operation(bytecode, method.locals + depth - bytecode.effect().0);
            // A label needs an instruction of its own, since that is where its cost is kept.
            if self.out.pc() == pc && targets.contains(bci) {
                self.out.emit(Op::Move, self.out.scratch);
            }
            entries.push((*bci, Entrance { pc, depth, call: self.call.take(), on_exception: 0 }, self.on_exception));
        }
        entries
    }

    fn dispatcher(&mut self, bci: u32) -> Label {
        let handlers = &self.method.handlers;
        let covering: Vec<_> = (0..handlers.len()).filter(|index| handlers[*index].covers.contains(&bci)).collect();
        if let Some((_, label)) = self.dispatchers.iter().rfind(|(known, _)| *known == covering) {
            return *label;
        }
        let label = self.out.label();
        self.dispatchers.push((covering, label));
        label
    }

    /// Raises an exception if the two slots compare as the operation says.
    fn raise_if(&mut self, op: Op, compared: [Slot; 2], raised: Raised, operands: &[Slot]) {
        let label = self.out.label();
        self.raisers.push((label, raised, operands.into(), self.on_exception));
        self.out.branch(op, compared, label);
    }

    fn leave(&mut self, op: Op, value: Slot) {
        if self.method.is_synchronized {
            self.out.builtin(Builtin::Unlock, self.out.scratch[0], &[self.monitor]);
        }
        self.out.emit(op, [value]);
    }

    fn write_handlers(&mut self) {
        for (label, raised, operands, dispatcher) in std::mem::take(&mut self.raisers) {
            self.out.place(label);
            self.out.builtin(Builtin::Raise(raised), self.exception, &operands);
            self.out.jump(dispatcher);
        }
        for (covering, label) in std::mem::take(&mut self.dispatchers) {
            self.out.place(label);
            self.out.begin_stretch();
            self.out.mark(None);
            self.out.emit(Op::Move, [self.method.locals, self.exception]);
            for handler in covering.into_iter().map(|index| &self.method.handlers[index]) {
                let class = self.out.classes.id(handler.class.unwrap_or("java.lang.Object"));
                let (catches, zero) = (self.out.scratch[0], self.out.constant(0));
                self.out.emit(Op::InstanceOf, [catches, self.exception, class]);
                self.out.branch(Op::IfNotEqual, [catches, zero], self.labels[&handler.target]);
            }
            self.leave(Op::Unwind, self.exception);
        }
    }
}
