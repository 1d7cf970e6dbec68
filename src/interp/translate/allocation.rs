//! New objects and arrays, boxes, and the allocations that escape analysis commits.

use super::fields::{loads, stores};
use super::{Translation, Translator};
use crate::interp::classes::ClassId;
use crate::interp::heap::ARRAY_BASE;
use crate::interp::instr::{NULL_CHECKED, Op, Slot};
use crate::interp::natives::{arrays, object};
use crate::interp::program::{Link, Target};
use crate::ir::{FieldName, JavaType, Kind, Position, Sort};
use rustc_hash::FxHashMap;

impl Translator<'_> {
    pub(super) fn allocation(&mut self, at: Position, kind: Kind) -> Translation {
        use Kind::*;
        let (graph, result) = (self.graph, self.slots.of(at));
        match kind {
            NewInstance | NewInstanceWithException => {
                let class = self.class(at, "instanceClass")?;
                self.new_instance(result, class);
            }
            NewArray | NewArrayWithException => {
                let element = self.class(at, "elementType")?;
                let class = self.program.classes.array_of(element);
                self.emit(Op::NewArray, [result, class, self.operand(at, "length")?]);
            }
            NewMultiArray | NewMultiArrayWithException => {
                let class = self.class(at, "type")?;
                let args = [vec![self.slots.constant(class.into())], self.operand_list(at, "dimensions")?].concat();
                self.builtin(at, arrays::multi_array, &args)?;
            }
            DynamicNewArray | DynamicNewArrayWithException => {
                self.builtin(at, arrays::new_array, &self.operands(at, ["elementType", "length"])?)?;
            }
            DynamicNewInstance | DynamicNewInstanceWithException => {
                self.builtin(at, object::instantiate, &self.operands(at, ["clazz"])?)?;
            }
            ValidateNewInstanceClass => {
                self.builtin(at, object::require_instantiable, &self.operands(at, ["clazz"])?)?
            }
            Box | PureBox | AllocatingBox => {
                self.boxed(result, self.java_type(at, "boxingKind")?, self.operand(at, "value")?)
            }
            Unbox => {
                let ty = self.java_type(at, "boxingKind")?;
                let field = FieldName { class: ty.box_class().unwrap_or_default(), name: "value", ty };
                self.emit_field(loads(ty)[0], field, [result, self.operand(at, "value")?, 0]);
            }
            CommitAllocation => self.commit(at)?,
            AllocatedObject => {
                let (commit, object) = (graph.input(at, "commit")?, graph.input(at, "virtualObject")?);
                let index = graph.input_list(commit, "virtualObjects").iter().position(|listed| *listed == object);
                let index = index.filter(|_| graph.is(commit, CommitAllocation));
                let index =
                    index.ok_or_else(|| graph.broken(at, "names an object that its commit does not allocate"))?;
                self.emit(Op::Move, [result, self.slots.of(commit) + index as Slot]);
            }
            _ => {}
        }
        Ok(())
    }

    fn new_instance(&mut self, result: Slot, class: ClassId) {
        self.emit(Op::Link, [result, 0, self.program.links.len() as u32]);
        self.program.links.push(Link::New(class));
    }

    /// Boxing is `valueOf`, with its caches.
    fn boxed(&mut self, result: Slot, ty: JavaType, value: Slot) {
        let class = ty.box_class().unwrap_or_default();
        let method = self.program.method(&format!("{class}.valueOf({})L{};", ty.letter(), class.replace('.', "/")));
        self.emit_call(Target::Static(method), result, &[value], None);
    }

    /// Allocates all the objects first, since their entries may refer to each other.
    fn commit(&mut self, at: Position) -> Translation {
        let (graph, first) = (self.graph, self.slots.of(at));
        let objects = graph.input_list(at, "virtualObjects");
        let slots: FxHashMap<Position, Slot> = objects.iter().copied().zip(first..).collect();
        let values = graph.input_list(at, "values");
        let mut rest = &values[..];
        let mut entries = Vec::new();
        for &object in &objects {
            let (node, slot) = (&graph.nodes[object], slots[&object]);
            let count = node.number("length").map_or(node.list("fields").len(), |length| length.max(0) as usize);
            let (own, others) = rest.split_at_checked(count).ok_or_else(|| graph.broken(at, "has too few `values`"))?;
            rest = others;
            match (graph.kinds[object], own) {
                (Some(Kind::VirtualBoxing), [value]) => {
                    self.boxed(slot, self.java_type(object, "boxingKind")?, self.slots.of(*value));
                    continue;
                }
                (Some(Kind::VirtualArray), _) => {
                    let element = self.class(object, "componentType")?;
                    let operands = [slot, self.program.classes.array_of(element), self.slots.constant(count as u64)];
                    self.emit(Op::NewArray, operands);
                }
                _ => {
                    let class = self.class(object, "type")?;
                    self.new_instance(slot, class);
                }
            }
            entries.push((object, own));
        }
        for (object, values) in entries {
            for index in 0..values.len() {
                let value = slots.get(&values[index]).copied().unwrap_or(self.slots.of(values[index]));
                self.commit_entry(object, slots[&object], index, &values[index..], value)?;
            }
        }
        let lock_ends =
            graph.nodes[at].list("lockIndexes").iter().filter_map(serde_json::Value::as_u64).collect::<Vec<_>>();
        for (object, ends) in objects.iter().zip(lock_ends.windows(2)) {
            for _ in 0..ends[1].saturating_sub(ends[0]).min(graph.input_list(at, "locks").len() as u64) {
                self.helper(object::lock, self.slots.scratch[0], &[slots[object]]);
            }
        }
        Ok(())
    }

    /// Stores the first of `values`. A value wider than its entry is followed by entries without a stamp.
    fn commit_entry(
        &mut self,
        object: Position,
        slot: Slot,
        index: usize,
        values: &[Position],
        value: Slot,
    ) -> Translation {
        let graph = self.graph;
        let is_filler = |value: &&Position| matches!(graph.sorts[**value], Sort::Void | Sort::Other);
        if is_filler(&&values[0]) || self.slots.constant_in(value) == Some(0) {
            return Ok(());
        }
        let spanned = 1 + values[1..].iter().take(7).take_while(is_filler).count() as u32;
        if graph.is(object, Kind::VirtualArray) {
            let size = JavaType::of_class(self.text(object, "componentType")?).size();
            self.emit(stores(size * spanned)[0], [value, slot, ARRAY_BASE + index as u32 * size, NULL_CHECKED]);
        } else {
            let name = graph.nodes[object].list("fields").get(index).and_then(|field| field.as_str());
            let field = self.parse_field(object, name.unwrap_or(""))?;
            self.emit_field(stores(field.ty.size() * spanned)[0], field, [value, slot, NULL_CHECKED]);
        }
        Ok(())
    }
}
