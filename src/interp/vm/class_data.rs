//! What lies past a class object's own fields: its static fields, and the VM's data about the class. Capture asks the VM
//! for each word that a graph reads.

use super::Vm;
use crate::ir::{FieldName, JavaType, ObjectId, Value};
use crate::semantics::code::Global;
use crate::semantics::layout::{CLASS_DATA, ClassDatum, ClassId};
use crate::semantics::stop::{Stop, WildAccess};

impl Vm<'_> {
    pub(in crate::interp) fn class_datum(
        &mut self,
        class: ClassId,
        offset: u64,
        ty: JavaType,
    ) -> Result<ClassDatum, Stop> {
        // A word is asked for whole, and a pointer is one.
        let size = if ty == JavaType::Ref { 8 } else { ty.size() };
        let key = offset << 4 | u64::from(size);
        if let Some(known) = self.classes[class].data.get(&key) {
            return Ok(*known);
        }
        let named = Value::Object(ObjectId::Class(self.classes[class].name.as_str().into()));
        let datum = match offset.checked_sub(CLASS_DATA) {
            None => self.static_at(named, offset)?,
            Some(offset) => match self
                .source
                .query("vm.classData", &[named, Value::Long(offset as i64), Value::Int(size as i32)])?
                .value()
            {
                Value::Null => Some(ClassDatum::Number(0)),
                Value::Long(bits) => Some(ClassDatum::Number(*bits as u64)),
                Value::Int(inner) => Some(ClassDatum::Inner(CLASS_DATA.wrapping_add(*inner as u64))),
                Value::Object(ObjectId::Class(name)) => Some(ClassDatum::Class(self.classes.id(name))),
                Value::String(method) => Some(ClassDatum::Method(self.symbols.method(&method.lossy()))),
                _ => None,
            },
        };
        let datum = datum.ok_or(WildAccess::OutsideObject)?;
        self.classes.all[class as usize].data.insert(key, datum);
        Ok(datum)
    }

    fn static_at(&mut self, class: Value, offset: u64) -> Result<Option<ClassDatum>, Stop> {
        let answer = self.source.query("vm.staticAt", &[class, Value::Long(offset as i64)])?;
        let Value::String(name) = answer.value() else { return Ok(None) };
        let name = name.lossy();
        let global = FieldName::parse(&name).map(|field| Global::Static(name.as_str().into(), field.ty));
        Ok(global.map(|global| ClassDatum::Static(self.symbols.global(global))))
    }
}
