//! Fields and array elements.

use super::{Translation, Translator};
use crate::interp::instr::{BOUNDS_CHECKED, NULL_CHECKED, Op, Slot};
use crate::interp::natives::types;
use crate::interp::program::{Global, Link};
use crate::ir::{FieldName, JavaType, Kind, Position, Sort};

/// The operations that load a field and an element of this type.
pub(super) fn loads(ty: JavaType) -> [Op; 2] {
    match ty {
        JavaType::Byte => [Op::LoadI8, Op::ElementI8],
        JavaType::Boolean | JavaType::Void => [Op::LoadU8, Op::ElementU8],
        JavaType::Short => [Op::LoadI16, Op::ElementI16],
        JavaType::Char => [Op::LoadU16, Op::ElementU16],
        JavaType::Int => [Op::LoadI32, Op::ElementI32],
        JavaType::Float | JavaType::Ref => [Op::LoadU32, Op::ElementU32],
        JavaType::Long | JavaType::Double => [Op::Load64, Op::Element64],
    }
}

/// The operations that store a field and an element of this many bytes.
pub(super) fn stores(size: u32) -> [Op; 2] {
    match size {
        1 => [Op::Store8, Op::SetElement8],
        2 => [Op::Store16, Op::SetElement16],
        4 => [Op::Store32, Op::SetElement32],
        _ => [Op::Store64, Op::SetElement64],
    }
}

impl Translator<'_> {
    pub(super) fn access(&mut self, at: Position, kind: Kind) -> Translation {
        match kind {
            Kind::LoadField | Kind::StoreField => self.field_access(at, kind == Kind::StoreField),
            Kind::LoadIndexed | Kind::StoreIndexed => self.element_access(at, kind == Kind::StoreIndexed),
            _ => {
                let array = self.graph.input(at, "array")?;
                self.emit(Op::Length, [self.slots.of(at), self.slots.of(array), 0, self.null_claim(array)]);
                Ok(())
            }
        }
    }

    fn null_claim(&self, object: Position) -> u32 {
        if self.is_non_null(object) { NULL_CHECKED } else { 0 }
    }

    /// The slot that is loaded or stored, after checking that it suits the type.
    fn accessed_value(&self, at: Position, is_store: bool, ty: JavaType) -> Translation<Slot> {
        let value = if is_store { self.graph.input(at, "value")? } else { at };
        let is_narrow = matches!((self.graph.sorts[value], Sort::of_type(ty)), (Sort::Int(..32), Sort::Int(32)));
        if !is_narrow {
            self.graph.require(at, "value", value, Sort::of_type(ty))?;
        }
        Ok(self.slots.of(value))
    }

    pub(super) fn parse_field<'n>(&self, at: Position, name: &'n str) -> Translation<FieldName<'n>> {
        Ok(FieldName::parse(name).ok_or_else(|| self.graph.broken(at, format_args!("names no field by `{name}`")))?)
    }

    /// An access whose offset is looked up when it first runs.
    pub(super) fn emit_field(&mut self, op: Op, field: FieldName, [value, object, claims]: [u32; 3]) {
        self.emit(Op::Link, [value, object, self.program.links.len() as u32, claims]);
        let class = self.program.classes.id(field.class);
        self.program.links.push(Link::Field { op, class, name: field.name.into() });
    }

    fn field_access(&mut self, at: Position, is_store: bool) -> Translation {
        let name = self.text(at, "field")?;
        let field = self.parse_field(at, name)?;
        let mut value = self.accessed_value(at, is_store, field.ty)?;
        if let Some(object) = self.graph.optional_input(at, "object") {
            self.graph.require(at, "object", object, Sort::Ref)?;
            let op = if is_store { stores(field.ty.size())[0] } else { loads(field.ty)[0] };
            self.emit_field(op, field, [value, self.slots.of(object), self.null_claim(object)]);
            return Ok(());
        }
        if is_store && field.ty.size() < 4 {
            let wide = std::mem::replace(&mut value, self.slots.scratch[1]);
            match field.ty {
                JavaType::Boolean | JavaType::Char => self.zero_extend(value, wide, field.ty.size() as u8 * 8),
                _ => self.narrow(value, wide, field.ty.size() as u8 * 8),
            }
        }
        let global = self.program.global(Global::Static(name.into(), field.ty));
        self.emit(if is_store { Op::SetGlobal } else { Op::Global }, [value, global]);
        Ok(())
    }

    fn element_access(&mut self, at: Position, is_store: bool) -> Translation {
        let graph = self.graph;
        let (array, ty) = (graph.input(at, "array")?, self.java_type(at, "elementKind")?);
        let (value, index) = (self.accessed_value(at, is_store, ty)?, self.operand(at, "index")?);
        if is_store && ty == JavaType::Ref && graph.optional_input(at, "storeCheck").is_none() {
            self.helper(types::store_check, self.slots.scratch[0], &[self.slots.of(array), value]);
        }
        let claims = self.null_claim(array) | graph.optional_input(at, "boundsCheck").map_or(0, |_| BOUNDS_CHECKED);
        let op = if is_store { stores(ty.size())[1] } else { loads(ty)[1] };
        self.emit(op, [value, self.slots.of(array), index, claims]);
        Ok(())
    }
}
