//! Brings captured values onto the heap. An object gets its handle when it is named, and its bytes when it is touched.

use super::Vm;
use crate::interp::heap::{exhausted, steps_for};
use crate::ir::{FieldName, JavaType, Name, ObjectId, Text, Value};
use crate::semantics::code::Global;
use crate::semantics::layout::{CLASS, ClassId, HEAP_BUDGET, Handle, STRING, UNKNOWN, as_stored};
use crate::semantics::stop::{Budget, Crash, Flaw, Gap, Outside, Stop};
use rustc_hash::FxHashMap;

pub(in crate::interp) const NULL_POINTER: &str = "java.lang.NullPointerException";

/// Their buffers differ from run to run, so a call may pass them on but not use them.
const STREAMS: [&str; 3] = ["java.lang.System.in:ref", "java.lang.System.out:ref", "java.lang.System.err:ref"];

/// The values of `NullPointerException.extendedMessageState`.
#[derive(Clone, Copy)]
pub(in crate::interp) enum HelpfulMessage {
    /// `getMessage` asks the VM for it.
    Pending = 1,
    None = 2,
}

/// What the heap's objects were before the call.
#[derive(Default)]
pub(crate) struct Captured {
    handles: FxHashMap<Value, Handle>,
    /// The value that each captured object is named by.
    pub(in crate::interp) names: FxHashMap<Handle, Value>,
    /// The text of strings that did not come from a Java constructor.
    pub(in crate::interp) texts: FxHashMap<Handle, Text>,
    /// The objects whose state after the call counts, with their bytes before it.
    pub(in crate::interp) watched: Vec<(Handle, Box<[u8]>)>,
    /// The static fields that were loaded, with their values before the call.
    pub(in crate::interp) statics: Vec<(u32, u64)>,
    /// The standard streams, with their fields.
    streams: Vec<(Handle, Name)>,
    mirrors: FxHashMap<ClassId, Handle>,
    mirrored: FxHashMap<Handle, ClassId>,
}

impl Captured {
    pub fn roots(&self) -> impl Iterator<Item = Handle> + '_ {
        self.names.keys().copied()
    }

    pub fn forget_dead(&mut self, live: &[bool]) {
        self.texts.retain(|handle, _| live[*handle as usize]);
    }
}

fn ill_formed(cause: std::fmt::Arguments) -> Stop {
    Flaw::State(cause.to_string()).into()
}

impl Vm<'_> {
    /// A captured value as a slot holds it.
    pub(in crate::interp) fn slot_of(&mut self, value: &Value, ty: JavaType) -> Result<u64, Stop> {
        use JavaType::*;
        let bits = match (value, ty) {
            (Value::Null, Ref | Void) => 0,
            (Value::String(_) | Value::Object(_), Ref) => self.handle_of(value),
            (Value::Float(bits), Float) => (*bits).into(),
            (Value::Double(bits), Double) => *bits,
            (Value::Long(number), Long) => *number as u64,
            (Value::Int(number), Boolean | Byte | Char | Short | Int | Long) => *number as u64,
            (Value::Boolean(flag), Boolean | Int) => (*flag).into(),
            _ => return Err(ill_formed(format_args!("{value} is no {}", ty.name()))),
        };
        if as_stored(ty, bits) == bits {
            Ok(bits)
        } else {
            Err(ill_formed(format_args!("{value} is no {}", ty.name())))
        }
    }

    pub(in crate::interp) fn handle_of(&mut self, value: &Value) -> Handle {
        if let Some(handle) = self.captured.handles.get(value) {
            return *handle;
        }
        let handle = match value {
            Value::String(text) => {
                self.tables.interned.get(text).copied().unwrap_or_else(|| self.new_string(text.clone()))
            }
            Value::Object(ObjectId::Class(name)) => {
                let (class, handle) = (self.classes.id(name), self.heap.reserve(CLASS));
                self.captured.mirrors.insert(class, handle);
                self.captured.mirrored.insert(handle, class);
                handle
            }
            _ => self.heap.reserve(UNKNOWN),
        };
        self.captured.handles.insert(value.clone(), handle);
        self.captured.names.insert(handle, value.clone());
        handle
    }

    /// The handle of a captured value, if execution has named it.
    pub(in crate::interp) fn known_handle(&self, value: &Value) -> Option<Handle> {
        self.captured.handles.get(value).copied()
    }

    pub(in crate::interp) fn new_string(&mut self, text: Text) -> Handle {
        let handle = self.heap.reserve(STRING);
        self.captured.texts.insert(handle, text);
        handle
    }

    /// The `java.lang.Class` object of a class. It also stands for the class's hub.
    pub(in crate::interp) fn mirror(&mut self, class: ClassId) -> Handle {
        match self.captured.mirrors.get(&class) {
            Some(handle) => *handle,
            None => self.handle_of(&Value::Object(ObjectId::Class(self.classes[class].name.as_str().into()))),
        }
    }

    pub(in crate::interp) fn mirrored(&self, mirror: Handle) -> Option<ClassId> {
        self.captured.mirrored.get(&mirror).copied()
    }

    pub(in crate::interp) fn class_of(&mut self, object: Handle) -> Result<ClassId, Stop> {
        if self.heap.entry(object).class == UNKNOWN {
            self.load(object)?;
        }
        Ok(self.heap.entry(object).class)
    }

    pub(in crate::interp) fn new_instance(&mut self, class: ClassId) -> Result<Handle, Stop> {
        let size = self.classes.resolve(class, self.source)?.size.max(self.heap.layout.smallest_object());
        let handle = self.heap.reserve(class);
        self.heap.fill(handle, class, 0, size as usize).map(|()| handle)
    }

    pub(in crate::interp) fn new_array(&mut self, class: ClassId, length: u32) -> Result<Handle, Stop> {
        let info = &self.classes[class];
        let (_, element) = info.element.ok_or_else(|| ill_formed(format_args!("{} is no array class", info.name)))?;
        let size = self.heap.layout.array_size(element, length);
        self.pay_for_allocation(size)?;
        let handle = self.heap.reserve(class);
        self.heap.fill(handle, class, length, size)?;
        Ok(handle)
    }

    /// Takes the steps for so many new bytes before they are made, so that a short run never holds much memory.
    pub(in crate::interp) fn pay_for_allocation(&mut self, size: usize) -> Result<(), Stop> {
        if size > HEAP_BUDGET {
            return Err(exhausted());
        }
        self.fuel -= steps_for(size);
        if self.fuel < 0 { Err(Budget::StepsOfAllocation.into()) } else { Ok(()) }
    }

    /// The value of a static field or object constant.
    pub(in crate::interp) fn global(&mut self, index: u32) -> Result<&mut u64, Stop> {
        let at = index as usize;
        self.globals.resize(self.symbols.globals.len(), None);
        if self.globals[at].is_none() {
            self.globals[at] = Some(match self.symbols.globals[at].clone() {
                Global::Constant(value) => self.slot_of(&value, JavaType::Ref)?,
                Global::Static(field, ty) => {
                    let value = self.source.static_field(&field)?;
                    let bits = self.slot_of(&value, ty)?;
                    self.captured.statics.push((index, bits));
                    if STREAMS.contains(&field.as_str()) {
                        self.captured.streams.push((bits, field));
                    }
                    bits
                }
            });
        }
        Ok(self.globals[at].get_or_insert_default())
    }

    /// The value of the static field with this full name.
    pub(in crate::interp) fn static_field(&mut self, field: &str) -> Result<&mut u64, Stop> {
        let ty = FieldName::parse(field).ok_or_else(|| ill_formed(format_args!("{field} is no field name")))?.ty;
        let index = self.symbols.global(Global::Static(field.into(), ty));
        self.global(index)
    }

    /// The place of an instance field, for natives.
    fn locate(&mut self, object: Handle, class: &str, name: &str) -> Result<(usize, JavaType), Stop> {
        self.load(object)?;
        let class = self.classes.id(class);
        self.classes.field(class, name, self.source).map(|field| (field.offset as usize, field.ty))
    }

    pub(in crate::interp) fn field(&mut self, object: Handle, class: &str, name: &str) -> Result<u64, Stop> {
        let (offset, ty) = self.locate(object, class, name)?;
        self.heap.read(object, offset, ty).ok_or_else(|| Crash::WrongClass(class.into()).into())
    }

    pub(in crate::interp) fn set_field(
        &mut self,
        object: Handle,
        class: &str,
        name: &str,
        value: u64,
    ) -> Result<(), Stop> {
        let (offset, ty) = self.locate(object, class, name)?;
        self.heap.write(object, offset, ty, value).ok_or_else(|| Crash::WrongClass(class.into()).into())
    }

    pub(in crate::interp) fn set_helpful_message(
        &mut self,
        exception: Handle,
        state: HelpfulMessage,
    ) -> Result<(), Stop> {
        self.set_field(exception, NULL_POINTER, "extendedMessageState", state as u64)
    }

    /// The text of a string object.
    pub(in crate::interp) fn text_of(&mut self, string: Handle) -> Result<Text, Stop> {
        self.class_of(string)?;
        // Loaded bytes win, since `Unsafe` can change them.
        if let Some(text) = self.captured.texts.get(&string).filter(|_| self.heap.entry(string).size == 0) {
            return Ok(text.clone());
        }
        let array = self.field(string, "java.lang.String", "value")?;
        let is_latin1 = self.field(string, "java.lang.String", "coder")? == 0;
        self.load(array)?;
        let elements = self.heap.bytes(array).get(self.heap.layout.element_at(JavaType::Byte, 0)..).unwrap_or_default();
        let bytes = elements.get(..self.heap.entry(array).length as usize).unwrap_or_default();
        Ok(Text(if is_latin1 {
            bytes.iter().map(|byte| u16::from(*byte)).collect()
        } else {
            bytes.as_chunks().0.iter().map(|pair| u16::from_le_bytes(*pair)).collect()
        }))
    }

    /// Gives an object its bytes, unless it has them.
    pub(in crate::interp) fn load(&mut self, handle: Handle) -> Result<(), Stop> {
        if self.heap.entry(handle).size != 0 {
            return Ok(());
        }
        if let Some(text) = self.captured.texts.get(&handle).cloned() {
            return self.load_string(handle, &text);
        }
        match self.captured.names.get(&handle) {
            Some(Value::Object(id)) if !self.heap.is_dangling(handle) => self.load_object(handle, &id.clone()),
            _ if handle == 0 => Err(Crash::UncheckedNull.into()),
            _ => Err(Crash::NumberAsReference.into()),
        }
    }

    fn load_string(&mut self, handle: Handle, text: &Text) -> Result<(), Stop> {
        let is_latin1 = text.0.iter().all(|unit| *unit < 256);
        let width = if is_latin1 { 1 } else { 2 };
        let bytes: Vec<u8> = text.0.iter().flat_map(|unit| unit.to_le_bytes().into_iter().take(width)).collect();
        let byte_array = self.classes.id("byte[]");
        let array = self.new_array(byte_array, bytes.len() as u32)?;
        let base = self.heap.layout.element_at(JavaType::Byte, 0);
        self.heap.bytes_mut(array)[base..][..bytes.len()].copy_from_slice(&bytes);
        let size = self.classes.resolve(STRING, self.source)?.size;
        self.heap.fill(handle, STRING, 0, size as usize)?;
        self.set_field(handle, "java.lang.String", "value", array)?;
        self.set_field(handle, "java.lang.String", "coder", (!is_latin1).into())
    }

    fn load_object(&mut self, handle: Handle, id: &ObjectId) -> Result<(), Stop> {
        if let Some((_, field)) = self.captured.streams.iter().find(|(stream, _)| *stream == handle) {
            return Err(Gap::Outside(Outside::InputOutput, field.clone()).into());
        }
        let object = self.source.object(id)?.clone();
        if let Some(text) = &object.text {
            let Value::String(text) = text else { return Err(ill_formed(format_args!("the text of {id} is {text}"))) };
            return self.load_string(handle, text);
        }
        let class = self.classes.id(&object.class);
        let (length, size, places) = match self.classes[class].element {
            Some((_, ty)) => (
                object.elements.len() as u32,
                self.heap.layout.array_size(ty, object.elements.len() as u32),
                Vec::new(),
            ),
            None => {
                let info = self.classes.resolve(class, self.source)?;
                let place = |key: &Name| {
                    let field = info.fields.iter().find(|field| field.key == key).map(|field| (field.offset, field.ty));
                    field.ok_or_else(|| ill_formed(format_args!("{id} has a field `{key}`, which {} lacks", info.name)))
                };
                let places = object.fields.0.iter().map(|(key, _)| place(key)).collect::<Result<_, _>>()?;
                (0, info.size.max(self.heap.layout.smallest_object()) as usize, places)
            }
        };
        let element = self.classes[class].element.map(|(_, ty)| ty);
        let layout = self.heap.layout;
        let of_elements = element
            .into_iter()
            .flat_map(|ty| (0..length as usize).map(move |index| (layout.element_at(ty, index) as u32, ty)));
        let places = places.into_iter().chain(of_elements);
        // A stamp check goes on after an error, so a bad value must not leave the object half loaded.
        let values: Vec<u64> = match element {
            Some(ty) => object.elements.iter().map(|value| self.slot_of(value, ty)).collect::<Result<_, _>>()?,
            None => places
                .clone()
                .zip(object.values())
                .map(|((_, ty), value)| self.slot_of(value, ty))
                .collect::<Result<_, _>>()?,
        };
        self.heap.fill(handle, class, length, size)?;
        for ((offset, ty), bits) in places.zip(values) {
            self.heap.write(handle, offset as usize, ty, bits);
        }
        if object.class == NULL_POINTER {
            self.set_helpful_message(handle, HelpfulMessage::Pending)?;
        }
        if !object.internal && class != CLASS {
            self.captured.watched.push((handle, self.heap.bytes(handle).into()));
        }
        Ok(())
    }
}
