//! Type checks. A hub is represented by its class object.

use super::{Translation, Translator};
use crate::interp::instr::Op;
use crate::interp::natives::{Native, types};
use crate::ir::{Kind, Position, Stamp};

impl Translator<'_> {
    pub(super) fn type_query(&mut self, at: Position, kind: Kind) -> Translation {
        let node = &self.graph.nodes[at];
        let (builtin, input): (Native, _) = match kind {
            Kind::InstanceOf => return self.instance_of(at),
            Kind::InstanceOfDynamic => {
                let [class, object] = self.operands(at, ["x", "y"])?;
                let [exact, if_null] = ["exact", "allowNull"].map(|flag| self.slots.constant(node.flag(flag).into()));
                return self.builtin(at, types::instance_of, &[class, object, exact, if_null]);
            }
            Kind::ClassIsAssignableFrom => {
                return self.builtin(at, types::is_assignable_from, &self.operands(at, ["x", "y"])?);
            }
            Kind::ClassIsArray => (types::is_array, "value"),
            Kind::ObjectIsArray => (types::object_is_array, "value"),
            Kind::GetClass => (types::class_of, "object"),
            Kind::LoadArrayComponentHub => (types::component_type, "value"),
            Kind::ClassGetHub => (types::hub_of_class, "clazz"),
            Kind::HubGetClass => return self.operand(at, "hub").map(drop),
            _ => (types::class_of, "value"),
        };
        self.builtin(at, builtin, &self.operands(at, [input])?)
    }

    fn instance_of(&mut self, at: Position) -> Translation {
        let stamp = Stamp::parse(self.text(at, "checkedStamp")?);
        let stamp = stamp.ok_or_else(|| self.graph.broken(at, "has a `checkedStamp` that is no stamp"))?;
        let class = self.program.classes.id(stamp.class.unwrap_or("java.lang.Object"));
        let (result, object) = (self.slots.of(at), self.operand(at, "value")?);
        self.emit(if stamp.exact { Op::ExactlyOf } else { Op::InstanceOf }, [result, object, class]);
        if !stamp.non_null {
            let [matches, is_null] = self.slots.scratch;
            let zero = self.slots.constant(0);
            self.emit(Op::Move, [matches, result]);
            self.emit(Op::Equal, [is_null, object, zero]);
            self.emit(Op::Or, [result, matches, is_null]);
        }
        Ok(())
    }
}
