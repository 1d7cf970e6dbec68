//! Accesses by offset or address: `Unsafe`'s intrinsics, and what lowering makes of field and array accesses.

use super::{Translation, Translator};
use crate::interp::heap::ARRAY_BASE;
use crate::interp::instr::{Op, Slot};
use crate::interp::natives::{Native, memory, types};
use crate::ir::{JavaType, Kind, Position, Sort};

impl Translator<'_> {
    pub(super) fn raw_access(&mut self, at: Position, kind: Kind) -> Translation {
        use Kind::*;
        let graph = self.graph;
        let (builtin, ty, values): (Native, _, &[&str]) = match kind {
            RawLoad | GuardedUnsafeLoad => (memory::load_normalized, self.java_type(at, "accessKind")?, &[]),
            RawStore => (memory::store, self.java_type(at, "accessKind")?, &["value"]),
            UnsafeMemoryLoad => (memory::load_normalized, self.java_type(at, "kind")?, &[]),
            UnsafeMemoryStore => (memory::store, self.java_type(at, "kind")?, &["value"]),
            JavaRead => (memory::load, self.java_type(at, "readKind")?, &[]),
            JavaWrite => (memory::store, self.java_type(at, "writeKind")?, &["value"]),
            Read if graph.sorts[at] == Sort::Pointer => return self.read_hub(at),
            Read => (memory::load, self.type_of_value(at, at)?, &[]),
            LogicCompareAndSwap => {
                let ty = self.type_of_value(at, graph.input(at, "newValue")?)?;
                (memory::compare_and_set, ty, &["expectedValue", "newValue"])
            }
            ValueCompareAndSwap => (memory::exchange, self.type_of_value(at, at)?, &["expectedValue", "newValue"]),
            LoweredAtomicReadAndAdd => (memory::get_and_add, self.type_of_value(at, at)?, &["delta"]),
            LoweredAtomicReadAndWrite => (memory::get_and_set, self.type_of_value(at, at)?, &["newValue"]),
            Write => (memory::store, self.type_of_value(at, graph.input(at, "value")?)?, &["value"]),
            UnsafeCompareAndSwap => {
                (memory::compare_and_set, self.java_type(at, "valueKind")?, &["expected", "newValue"])
            }
            UnsafeCompareAndExchange => (memory::exchange, self.java_type(at, "valueKind")?, &["expected", "newValue"]),
            AtomicReadAndAdd => (memory::get_and_add, self.java_type(at, "valueKind")?, &["delta"]),
            AtomicReadAndWrite => (memory::get_and_set, self.java_type(at, "valueKind")?, &["newValue"]),
            UnsafeCopyMemory => {
                let args = self.operands(at, ["receiver", "srcBase", "srcOffset", "destBase", "desOffset", "bytes"])?;
                return self.builtin(at, memory::copy, &args);
            }
            UnsafeSetMemory => {
                return self.builtin(
                    at,
                    memory::fill,
                    &self.operands(at, ["receiver", "obj", "offset", "bytes", "value"])?,
                );
            }
            OffsetAddress | ComputeObjectAddress | IndexAddress => return self.address(at, kind),
            _ => return Ok(()),
        };
        let mut args = vec![self.type_operand(ty)];
        args.extend(match graph.optional_input(at, "address") {
            Some(address) => {
                if let Some(base) =
                    graph.optional_input(address, "base").filter(|_| graph.nodes[at].flag("usedAsNullCheck"))
                {
                    self.null_check(base);
                }
                [self.slots.constant(0), self.slots.of(address)]
            }
            None => self.operands(at, ["object", "offset"])?,
        });
        for name in values {
            args.push(self.operand(at, name)?);
        }
        self.builtin(at, builtin, &args)
    }

    /// The two reads of a VM pointer that need no more than the interpreter knows: an object's hub, and a class's.
    fn read_hub(&mut self, at: Position) -> Translation {
        let builtin: Native = match self.graph.nodes[at].text("location") {
            Some("Hub:final" | "CompressedHub:final") => types::class_of,
            Some("Class._klass:final") => types::hub_of_class,
            _ => return Err(self.unsupported(at, "of a VM pointer")),
        };
        let object = self.graph.input(self.graph.input(at, "address")?, "base")?;
        self.null_check(object);
        self.builtin(at, builtin, &[self.slots.of(object)])
    }

    /// The type of a lowered access, which only the stamp of its value tells.
    fn type_of_value(&self, at: Position, value: Position) -> Translation<JavaType> {
        Ok(match self.graph.sorts[value] {
            Sort::Int(8) => JavaType::Byte,
            Sort::Int(16) => JavaType::Short,
            Sort::Int(32) => JavaType::Int,
            Sort::Int(64) => JavaType::Long,
            Sort::Float => JavaType::Float,
            Sort::Double => JavaType::Double,
            Sort::Ref => JavaType::Ref,
            _ => return Err(self.unsupported(at, "of a VM pointer")),
        })
    }

    fn address(&mut self, at: Position, kind: Kind) -> Translation {
        let (base, offset): (_, Slot) = match kind {
            Kind::IndexAddress => {
                let scale = self.slots.constant(self.java_type(at, "elementKind")?.size().into());
                let (offset, first) = (self.slots.scratch[1], self.slots.constant(ARRAY_BASE.into()));
                self.emit(Op::Mul64, [offset, self.operand(at, "index")?, scale]);
                self.emit(Op::Add64, [offset, offset, first]);
                ("array", offset)
            }
            Kind::ComputeObjectAddress => ("object", self.operand(at, "offset")?),
            _ => ("base", self.operand(at, "offset")?),
        };
        let base = self.graph.input(at, base)?;
        match self.graph.sorts[base] {
            Sort::Ref => self.builtin(at, memory::address, &[self.slots.of(base), offset])?,
            Sort::Int(64) => self.emit(Op::Add64, [self.slots.of(at), self.slots.of(base), offset]),
            _ => return Err(self.unsupported(at, "into the VM's own data")),
        }
        Ok(())
    }
}
