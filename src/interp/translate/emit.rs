//! What all the families of nodes share: reading operands and writing instructions.

use super::{Fixup, Label, Translation, Translator};
use crate::interp::classes::ClassId;
use crate::interp::instr::{Instr, Op, Slot};
use crate::interp::machine::MAX_ARGUMENTS;
use crate::interp::natives::Native;
use crate::interp::program::{Pc, Site, Target};
use crate::ir::{JavaType, Kind, Position};

impl<'a> Translator<'a> {
    pub(super) fn pc(&self) -> Pc {
        self.program.code.len() as Pc
    }

    /// Writes an instruction with its first operands.
    pub(super) fn emit<const N: usize>(&mut self, op: Op, operands: [u32; N]) {
        let operand = |index: usize| operands.get(index).copied().unwrap_or(0);
        self.program.code.push(Instr { op, a: operand(0), b: operand(1), c: operand(2), d: operand(3) });
    }

    /// The slot of a required input.
    pub(super) fn operand(&self, at: Position, name: &str) -> Translation<Slot> {
        Ok(self.slots.of(self.graph.input(at, name)?))
    }

    pub(super) fn operands<const N: usize>(&self, at: Position, names: [&str; N]) -> Translation<[Slot; N]> {
        let mut slots = [0; N];
        for (slot, name) in slots.iter_mut().zip(names) {
            *slot = self.operand(at, name)?;
        }
        Ok(slots)
    }

    pub(super) fn operand_list(&self, at: Position, name: &str) -> Translation<Vec<Slot>> {
        let inputs = self.graph.input_list(at, name);
        if inputs.len() > MAX_ARGUMENTS - 2 {
            return Err(self.graph.broken(at, format_args!("has {} `{name}`", inputs.len())).into());
        }
        Ok(inputs.into_iter().map(|input| self.slots.of(input)).collect())
    }

    /// A required datum that is text.
    pub(super) fn text(&self, at: Position, name: &str) -> Translation<&'a str> {
        let graph = self.graph;
        Ok(graph.nodes[at].text(name).ok_or_else(|| graph.broken(at, format_args!("lacks its datum `{name}`")))?)
    }

    pub(super) fn class(&mut self, at: Position, name: &str) -> Translation<ClassId> {
        let class = self.text(at, name)?;
        Ok(self.program.classes.id(class))
    }

    /// A datum that is one of Graal's `JavaKind`s.
    pub(super) fn java_type(&self, at: Position, name: &str) -> Translation<JavaType> {
        self.text(at, name).map(JavaType::of_kind)
    }

    /// A constant slot that tells a builtin about a type.
    pub(super) fn type_operand(&mut self, ty: JavaType) -> Slot {
        self.slots.constant(ty as u64)
    }

    /// A constant slot that tells a builtin about a text.
    pub(super) fn text_operand(&mut self, text: impl Into<String>) -> Slot {
        self.program.texts.push(text.into());
        self.slots.constant(self.program.texts.len() as u64 - 1)
    }

    pub(super) fn label(&self, head: Position) -> Label {
        Label::Block(self.schedule.block_of[head].unwrap_or_default())
    }

    /// Writes a call. With `edges`, an exception goes to that node's exception edge, if it has one.
    pub(super) fn emit_call(&mut self, target: Target, result: Slot, args: &[Slot], edges: Option<Position>) {
        let site = self.program.sites.len();
        let op = match target {
            Target::Builtin(_) => Op::Builtin,
            Target::Virtual(..) => Op::CallVirtual,
            Target::Static(_) | Target::Direct(_) => Op::Call,
        };
        self.emit(op, [result, site as u32, 0, args.first().copied().unwrap_or(0)]);
        let edge = edges.and_then(|at| self.graph.optional_successor(at, "exceptionEdge"));
        let handler = edge.map(|edge| {
            self.fixups.push((Fixup::Handler(site), self.label(edge)));
            self.mark_exit(self.label(edge));
            let is_object = self.graph.is(edge, Kind::ExceptionObject);
            (0, if is_object { self.slots.of(edge) } else { self.slots.scratch[0] })
        });
        self.program.sites.push(Site { target, args: args.into(), handler });
    }

    /// Gives a node the meaning of a function written in Rust.
    pub(super) fn builtin(&mut self, at: Position, builtin: Native, args: &[Slot]) -> Translation {
        self.emit_call(Target::Builtin(builtin), self.slots.of(at), args, Some(at));
        Ok(())
    }

    /// Runs a function written in Rust as one part of a node's meaning.
    pub(super) fn helper(&mut self, builtin: Native, result: Slot, args: &[Slot]) {
        self.emit_call(Target::Builtin(builtin), result, args, None);
    }

    /// Ends the execution with one of the builtins in `stops`.
    pub(super) fn stop(&mut self, builtin: Native, reason: String) {
        let reason = self.text_operand(reason);
        self.helper(builtin, self.slots.scratch[0], &[reason]);
    }

    /// A side exit, taken if the two slots compare as the operation says.
    pub(super) fn emit_branch(&mut self, op: Op, operands: [Slot; 2], target: Label) {
        self.fixups.push((Fixup::Branch(self.pc()), target));
        self.emit(op, operands);
        self.mark_exit(target);
    }

    pub(super) fn deoptimization(&mut self, reason: &str) -> Label {
        self.stubs.push(reason.into());
        Label::Stub(self.stubs.len() - 1)
    }

    pub(super) fn deoptimize_if_zero(&mut self, slot: Slot, reason: &str) {
        let (zero, stub) = (self.slots.constant(0), self.deoptimization(reason));
        self.emit_branch(Op::IfEqual, [slot, zero], stub);
    }

    pub(super) fn is_non_null(&self, at: Position) -> bool {
        self.graph.nodes[at].stamp.split(' ').take(3).any(|claim| claim == "non-null")
    }

    /// The null check that is implicit in a node whose input may be null.
    pub(super) fn null_check(&mut self, object: Position) {
        if !self.is_non_null(object) {
            self.deoptimize_if_zero(self.slots.of(object), "NullCheckException");
        }
    }
}
