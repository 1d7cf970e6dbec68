//! Spells the arguments of a call so that the JVM can repeat it.

use super::Vm;
use crate::ir::{JavaType, Value};
use crate::semantics::layout::STRING;
use crate::semantics::stop::{Gap, Stop};

impl Vm<'_> {
    /// `parameters` are those of the descriptor, without the receiver.
    pub fn arguments_for_jvm(
        &mut self,
        method: &str,
        mut parameters: Vec<JavaType>,
        slots: &[u64],
    ) -> Result<Vec<Value>, Stop> {
        if parameters.len() < slots.len() {
            parameters.insert(0, JavaType::Ref);
        }
        let value = |(&bits, ty)| {
            Ok(match self.captured.names.get(&bits).cloned() {
                _ if ty == JavaType::Boolean => Value::Boolean(bits != 0),
                _ if ty == JavaType::Long => Value::Long(bits as i64),
                _ if ty != JavaType::Ref => Value::Int(bits as i32),
                Some(value) => value,
                None if bits == 0 => Value::Null,
                None if self.class_of(bits)? == STRING => Value::String(self.text_of(bits)?),
                None => return Err(Gap::ReflectionOnNewObject(method.into()).into()),
            })
        };
        slots.iter().zip(parameters).map(value).collect()
    }
}
