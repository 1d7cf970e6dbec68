//! The exceptions that the VM raises itself, with HotSpot's messages.

use super::Vm;
use super::abrupt::Abrupt;
use super::loading::{HelpfulMessage, NULL_POINTER};
use crate::semantics::Stop;
use crate::semantics::code::Raised;
use crate::semantics::layout::{ClassId, Handle};

pub(in crate::interp) const THROWABLE: &str = "java.lang.Throwable";
pub(in crate::interp) const OUT_OF_BOUNDS: &str = Raised::OutOfBounds.class();
pub(in crate::interp) const CLASS_CAST: &str = Raised::ClassCast.class();
pub(in crate::interp) const ARRAY_STORE: &str = Raised::ArrayStore.class();
pub(in crate::interp) const NEGATIVE_SIZE: &str = Raised::NegativeSize.class();
pub(in crate::interp) const ARITHMETIC: &str = Raised::DivisionByZero.class();
pub(in crate::interp) const ILLEGAL_ARGUMENT: &str = Raised::NotAnArray.class();

/// The classes of the exceptions that ordinary bytecodes raise.
pub(crate) const VM_EXCEPTIONS: [&str; 6] =
    [NULL_POINTER, OUT_OF_BOUNDS, CLASS_CAST, ARRAY_STORE, NEGATIVE_SIZE, ARITHMETIC];

/// The fields of a new throwable that start out as a static field's value.
pub(crate) const THROWABLE_STATICS: [(&str, &str); 2] = [
    ("stackTrace", "java.lang.Throwable.UNASSIGNED_STACK:ref"),
    ("suppressedExceptions", "java.lang.Throwable.SUPPRESSED_SENTINEL:ref"),
];

impl Vm<'_> {
    /// What every constructor of `Throwable` does.
    pub(in crate::interp) fn init_throwable(
        &mut self,
        this: Handle,
        message: Handle,
        cause: Handle,
    ) -> Result<(), Stop> {
        self.tables.untraced.push(this);
        self.set_field(this, THROWABLE, "detailMessage", message)?;
        self.set_field(this, THROWABLE, "cause", cause)?;
        THROWABLE_STATICS.iter().try_for_each(|(field, initial)| {
            let initial = *self.static_field(initial)?;
            self.set_field(this, THROWABLE, field, initial)
        })
    }

    pub(in crate::interp) fn new_exception(&mut self, class: &str, message: Option<&str>) -> Result<Handle, Stop> {
        let id = self.classes.id(class);
        let exception = self.new_instance(id)?;
        if class == NULL_POINTER {
            self.set_helpful_message(exception, HelpfulMessage::Pending)?;
        }
        let message = message.map_or(0, |message| self.new_string(message.into()));
        self.init_throwable(exception, message, exception).map(|()| exception)
    }

    /// Throws from a native method.
    pub(in crate::interp) fn raise(&mut self, class: &str, message: Option<&str>) -> Abrupt {
        self.new_exception(class, message).map_or_else(Abrupt::Stop, Abrupt::Throw)
    }

    /// The object itself, or a `NullPointerException`.
    pub(in crate::interp) fn non_null(&mut self, object: Handle) -> Result<Handle, Abrupt> {
        if object == 0 { Err(self.raise(NULL_POINTER, None)) } else { Ok(object) }
    }

    pub(in crate::interp) fn class_cast_message(&mut self, from: ClassId, to: ClassId) -> Result<String, Stop> {
        let (from_origin, to_origin) = (self.origin(from)?, self.origin(to)?);
        let (from, to) = (self.classes.java_name(from), self.classes.java_name(to));
        let origins = if from_origin == to_origin {
            format!("{from} and {to} are in {from_origin}")
        } else {
            format!("{from} is in {from_origin}; {to} is in {to_origin}")
        };
        Ok(format!("class {from} cannot be cast to class {to} ({origins})"))
    }

    /// The exception for calling a method of an interface on a class that does not implement it, if that is the case.
    pub(in crate::interp) fn missing_interface(
        &mut self,
        class: ClassId,
        interface: &str,
    ) -> Result<Option<Handle>, Stop> {
        let id = self.classes.id(interface);
        let implements = self.classes.is_subtype(class, id, self.source) != Ok(false);
        if implements || !self.source.class(interface).is_ok_and(|class| class.interface) {
            return Ok(None);
        }
        let name = self.classes.java_name(class);
        let message = format!("Class {name} does not implement the requested interface {interface}");
        self.new_exception("java.lang.IncompatibleClassChangeError", Some(&message)).map(Some)
    }

    fn origin(&mut self, mut class: ClassId) -> Result<String, Stop> {
        while let Some((element, _)) = self.classes[class].element {
            class = element;
        }
        if self.classes.is_primitive(class) {
            return Ok("module java.base of loader 'bootstrap'".into());
        }
        Ok(self.classes.resolve(class, self.source)?.origin.clone())
    }
}
