//! Turns the end of an execution into an outcome of the same form as the JVM's.

use super::Vm;
use crate::corpus::{Ending, Object, Outcome};
use crate::ir::{JavaType, ObjectId, Sort, Value};
use crate::semantics::code::{Claim, Global};
use crate::semantics::layout::{Handle, STRING};
use crate::semantics::rules::{locks, types};
use crate::semantics::stop::{Budget, Stop};
use rustc_hash::FxHashMap;

/// The most fields and elements that an outcome may hold.
const MAX_CELLS: usize = 1 << 23;

/// How the root frame was left.
#[derive(Clone, Copy)]
pub(crate) enum Exit {
    Returned(u64),
    Threw(Handle),
}

/// Numbers the objects that the call made, in the order in which they are met.
#[derive(Default)]
struct Numbering {
    ids: FxHashMap<Handle, u32>,
    queue: std::collections::VecDeque<(ObjectId, Handle)>,
    cells: usize,
}

fn primitive(bits: u64, ty: JavaType) -> Value {
    match ty {
        JavaType::Void | JavaType::Ref => Value::Null,
        JavaType::Boolean if bits < 2 => Value::Boolean(bits == 1),
        JavaType::Long => Value::Long(bits as i64),
        JavaType::Float => Value::Float(bits as u32),
        JavaType::Double => Value::Double(bits),
        _ => Value::Int(bits as i32),
    }
}

impl Vm<'_> {
    pub(in crate::interp) fn outcome(&mut self, exit: Exit, result: JavaType) -> Result<Outcome, Stop> {
        locks::check_none_held(self)?;
        self.check_marks()?;
        self.snapshot(exit, result)
    }

    /// The outcome, if the execution ended here.
    pub(super) fn snapshot(&mut self, exit: Exit, result: JavaType) -> Result<Outcome, Stop> {
        self.export_all(exit, result, &mut Numbering::default())
    }

    /// The value in a slot, unless it is an object that the call made and that no constant can stand for.
    pub fn as_constant(&mut self, bits: u64, ty: JavaType) -> Option<Value> {
        let value = self.export(bits, ty, &mut Numbering::default()).ok()?;
        (!matches!(value, Value::Object(ObjectId::New(_)))).then_some(value)
    }

    /// Whether a static field or an object from before the call reaches this new one.
    pub(super) fn is_published(&mut self, object: Handle) -> Result<bool, Stop> {
        let numbering = &mut Numbering::default();
        self.export_all(Exit::Returned(0), JavaType::Void, numbering)?;
        Ok(numbering.ids.contains_key(&object))
    }

    fn export_all(&mut self, exit: Exit, result: JavaType, numbering: &mut Numbering) -> Result<Outcome, Stop> {
        let mut outcome = Outcome::from(match exit {
            Exit::Returned(bits) => Ending::Returned(self.export(bits, result, numbering)?),
            Exit::Threw(exception) => Ending::Threw(self.export(exception, JavaType::Ref, numbering)?),
        });
        for (index, before) in self.captured.statics.clone() {
            let now = *self.global(index)?;
            let Global::Static(field, ty) = self.symbols.globals[index as usize].clone() else { continue };
            if now != before && !self.source.is_platform_field(&field) {
                outcome.statics.insert(field.into(), self.export(now, ty, numbering)?);
            }
        }
        for (handle, before) in &self.captured.watched {
            if let Some(Value::Object(id)) =
                self.captured.names.get(handle).filter(|_| **before != *self.heap.bytes(*handle))
            {
                numbering.queue.push_back((id.clone(), *handle));
            }
        }
        while let Some((id, handle)) = numbering.queue.pop_front() {
            outcome.heap.insert(id, self.export_object(handle, numbering)?);
        }
        Ok(outcome)
    }

    fn export(&mut self, bits: u64, ty: JavaType, numbering: &mut Numbering) -> Result<Value, Stop> {
        if ty != JavaType::Ref || bits == 0 {
            return Ok(primitive(bits, ty));
        }
        if let Some(name) = self.captured.names.get(&bits) {
            return Ok(name.clone());
        }
        if self.class_of(bits)? == STRING {
            return self.text_of(bits).map(Value::String);
        }
        let next = numbering.ids.len() as u32 + 1;
        let number = *numbering.ids.entry(bits).or_insert(next);
        if number == next {
            numbering.queue.push_back((ObjectId::New(number), bits));
        }
        Ok(Value::Object(ObjectId::New(number)))
    }

    fn export_object(&mut self, handle: Handle, numbering: &mut Numbering) -> Result<Object, Stop> {
        let entry = self.heap.entry(handle);
        let class = &self.classes[entry.class];
        numbering.cells += entry.length as usize + class.fields.len() + 4;
        if numbering.cells > MAX_CELLS {
            return Err(Budget::OutcomeValues(MAX_CELLS).into());
        }
        let mut object = Object { class: class.name.clone(), ..Object::default() };
        let (element, fields) = (class.element, class.fields.clone());
        let layout = self.heap.layout;
        let mut read = |offset: usize, ty| self.export(self.heap.read(handle, offset, ty).unwrap_or(0), ty, numbering);
        for field in fields {
            object.fields.0.push((field.key, read(field.offset as usize, field.ty)?));
        }
        if let Some((_, ty)) = element {
            let offsets = (0..entry.length as usize).map(|index| layout.element_at(ty, index));
            object.elements = offsets.map(|offset| read(offset, ty)).collect::<Result<_, _>>()?;
        }
        Ok(object)
    }

    /// A slot's value in a few words, for traces. It loads nothing.
    pub fn describe(&self, bits: u64, sort: Sort) -> Option<String> {
        let ty = match sort {
            Sort::Void | Sort::Other => return None,
            Sort::Int(1) => return Some((bits != 0).to_string()),
            Sort::Int(64) => JavaType::Long,
            Sort::Int(_) => JavaType::Int,
            Sort::Float => JavaType::Float,
            Sort::Double => JavaType::Double,
            Sort::Pointer if bits != 0 && self.mirrored(bits).is_none() => return None,
            Sort::Ref | Sort::Pointer => JavaType::Ref,
        };
        if ty != JavaType::Ref || bits == 0 {
            return Some(primitive(bits, ty).to_string());
        }
        let entry = self.heap.entry(bits);
        let class = &self.classes[entry.class];
        let text = match self.captured.names.get(&bits) {
            Some(name) => name.to_string(),
            None if let Some(text) = self.captured.texts.get(&bits) => text.to_string(),
            None if class.element.is_some() => {
                format!("new {}", class.name.replacen("[]", &format!("[{}]", entry.length), 1))
            }
            None => format!("new {}", class.name),
        };
        Some(if text.chars().count() > 80 { text.chars().take(79).chain(['…']).collect() } else { text })
    }

    /// Whether a value keeps what its stamp claims. A claim about an object that was not captured counts as kept.
    pub fn keeps(&mut self, claim: Claim, bits: u64) -> bool {
        claim.is_kept_by(bits, |class, is_exact| types::is_instance(self, bits, Some(class), is_exact).unwrap_or(true))
    }
}
