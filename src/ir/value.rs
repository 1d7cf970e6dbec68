//! Java values, spelled so that JSON loses none of their bits.

use super::Name;
use super::names::JavaType;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{Error, MapAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

/// A Java value. Floats are kept as bits, so that equality is exact.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Value {
    #[default]
    Null,
    Boolean(bool),
    /// A `byte`, `short`, `char` or `int`.
    Int(i32),
    Long(i64),
    Float(u32),
    Double(u64),
    /// The one inline string with this text.
    String(Text),
    Object(ObjectId),
}

/// The UTF-16 code units of a Java string, which need not be valid Unicode.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Text(pub Arc<[u16]>);

/// Names an object of a dump.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ObjectId {
    /// `@1`: belongs to one case.
    Local(u32),
    /// `#1`: the same object in every case of the dump.
    Shared(u32),
    /// `+1`: made by the call.
    New(u32),
    /// The `java.lang.Class` object of the class with this name.
    Class(Arc<str>),
}

impl Value {
    /// The primitive value in the lowest bits; null for a reference.
    pub(crate) fn of_bits(bits: u64, ty: JavaType) -> Value {
        match ty {
            JavaType::Boolean => Value::Boolean(bits & 1 == 1),
            JavaType::Byte => Value::Int((bits as i8).into()),
            JavaType::Char => Value::Int((bits as u16).into()),
            JavaType::Short => Value::Int((bits as i16).into()),
            JavaType::Int => Value::Int(bits as i32),
            JavaType::Long => Value::Long(bits as i64),
            JavaType::Float => Value::Float(bits as u32),
            JavaType::Double => Value::Double(bits),
            JavaType::Ref | JavaType::Void => Value::Null,
        }
    }

    /// The inline string with this text.
    pub fn string(text: &str) -> Value {
        Value::String(text.into())
    }

    /// The number that an integer or boolean stands for.
    pub fn integer(&self) -> Option<i64> {
        match *self {
            Value::Boolean(flag) => Some(flag.into()),
            Value::Int(number) => Some(number.into()),
            Value::Long(number) => Some(number),
            _ => None,
        }
    }

    /// The object that this value names, unless it is null, a primitive or an inline string.
    pub fn object(&self) -> Option<&ObjectId> {
        match self {
            Value::Object(id) => Some(id),
            _ => None,
        }
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Text(text.encode_utf16().collect())
    }
}

impl Text {
    /// The text, with U+FFFD in place of each lone surrogate.
    pub fn lossy(&self) -> String {
        String::from_utf16_lossy(&self.0)
    }
}

/// As a Java literal.
impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("\"")?;
        for unit in char::decode_utf16(self.0.iter().copied()) {
            match unit {
                Ok(c @ ('"' | '\\' | '\n' | '\r' | '\t')) => write!(f, "{}", c.escape_default())?,
                Ok(c) if c.is_control() => write!(f, "\\u{:04x}", c as u32)?,
                Ok(c) => write!(f, "{c}")?,
                Err(lone) => write!(f, "\\u{:04x}", lone.unpaired_surrogate())?,
            }
        }
        f.write_str("\"")
    }
}

impl fmt::Display for ObjectId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            ObjectId::Local(number) => write!(f, "@{number}"),
            ObjectId::Shared(number) => write!(f, "#{number}"),
            ObjectId::New(number) => write!(f, "+{number}"),
            ObjectId::Class(name) => write!(f, "class:{name}"),
        }
    }
}

impl FromStr for ObjectId {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = || text.get(1..)?.parse().ok();
        match text.as_bytes().first() {
            Some(b'@') => number().map(ObjectId::Local),
            Some(b'#') => number().map(ObjectId::Shared),
            Some(b'+') => number().map(ObjectId::New),
            _ => text.strip_prefix("class:").map(|name| ObjectId::Class(name.into())),
        }
        .ok_or_else(|| format!("{text:?} does not name an object, as \"@1\" does"))
    }
}

const FLOAT_NAN: u32 = 0x7fc0_0000;
const DOUBLE_NAN: u64 = 0x7ff8_0000_0000_0000;

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let spell = |digits: String| digits.replace("inf", "Infinity");
        match self {
            Value::Null => f.write_str("null"),
            Value::Boolean(flag) => write!(f, "{flag}"),
            Value::Int(number) => write!(f, "{number}"),
            Value::Long(number) => write!(f, "{number}L"),
            Value::Float(bits) if f32::from_bits(*bits).is_nan() && *bits != FLOAT_NAN => write!(f, "NaN({bits:#x})f"),
            Value::Float(bits) => write!(f, "{}f", spell(format!("{:?}", f32::from_bits(*bits)))),
            Value::Double(bits) if f64::from_bits(*bits).is_nan() && *bits != DOUBLE_NAN => {
                write!(f, "NaN({bits:#x})d")
            }
            Value::Double(bits) => write!(f, "{}d", spell(format!("{:?}", f64::from_bits(*bits)))),
            Value::String(text) => text.fmt(f),
            Value::Object(ObjectId::Class(name)) => write!(f, "{name}.class"),
            Value::Object(id) => id.fmt(f),
        }
    }
}

/// Reads the values that JSON holds as text.
fn parse_text(text: &str) -> Option<Value> {
    let nan_bits = |digits: &str| u64::from_str_radix(digits.strip_prefix("NaN(0x")?.strip_suffix(')')?, 16).ok();
    if let Some(digits) = text.strip_suffix('L') {
        digits.parse().ok().map(Value::Long)
    } else if let Some(digits) = text.strip_suffix('f') {
        let bits = digits.parse::<f32>().ok().map(|number| if number.is_nan() { FLOAT_NAN } else { number.to_bits() });
        bits.or_else(|| nan_bits(digits)?.try_into().ok()).map(Value::Float)
    } else if let Some(digits) = text.strip_suffix('d') {
        let bits = digits.parse::<f64>().ok().map(|number| if number.is_nan() { DOUBLE_NAN } else { number.to_bits() });
        bits.or_else(|| nan_bits(digits)).map(Value::Double)
    } else if text.starts_with(['@', '#', '+']) {
        text.parse().ok().map(Value::Object)
    } else {
        None
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        fn tagged<S: Serializer>(serializer: S, tag: &str, content: impl Serialize) -> Result<S::Ok, S::Error> {
            let mut map = serializer.serialize_map(Some(1))?;
            map.serialize_entry(tag, &content)?;
            map.end()
        }
        match self {
            Value::Null => serializer.serialize_unit(),
            Value::Boolean(flag) => serializer.serialize_bool(*flag),
            Value::Int(number) => serializer.serialize_i32(*number),
            Value::String(text) => match String::from_utf16(&text.0) {
                Ok(valid) => tagged(serializer, "string", valid),
                Err(_) => tagged(serializer, "utf16", &text.0),
            },
            Value::Object(ObjectId::Class(name)) => tagged(serializer, "class", name),
            Value::Long(_) | Value::Float(_) | Value::Double(_) | Value::Object(_) => serializer.collect_str(self),
        }
    }
}

struct Spelling;

impl<'de> Visitor<'de> for Spelling {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(r#"a Java value such as 5, "5L", "1.5d", "@1" or {"string":"a"}"#)
    }

    fn visit_unit<E: Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E: Error>(self, flag: bool) -> Result<Value, E> {
        Ok(Value::Boolean(flag))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Value, E> {
        self.visit_i128(number.into())
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Value, E> {
        self.visit_i128(number.into())
    }

    fn visit_i128<E: Error>(self, number: i128) -> Result<Value, E> {
        let too_wide = |_| E::custom(format!("{number} is no int; a long is written \"{number}L\""));
        i32::try_from(number).map(Value::Int).map_err(too_wide)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Value, E> {
        parse_text(text).ok_or_else(|| E::invalid_value(serde::de::Unexpected::Str(text), &self))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        match map.next_key::<Name>()?.as_deref() {
            Some("string") => Ok(Value::string(&map.next_value::<Name>()?)),
            Some("utf16") => Ok(Value::String(Text(map.next_value()?))),
            Some("class") => Ok(Value::Object(ObjectId::Class(map.next_value()?))),
            _ => Err(A::Error::invalid_type(serde::de::Unexpected::Map, &self)),
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Spelling)
    }
}

impl Serialize for ObjectId {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for ObjectId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Name::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}

impl JsonSchema for Value {
    fn schema_name() -> Cow<'static, str> {
        "Value".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let tagged = |tag: &str, content: Schema| json_schema!({"type": "object", "properties": {tag: content}, "required": [tag], "additionalProperties": false});
        json_schema!({"description": "A Java value.", "oneOf": [
            {"type": ["null", "boolean"]},
            {"type": "integer", "minimum": i32::MIN, "maximum": i32::MAX},
            {"type": "string", "pattern": r"^(-?\d+L|(-?([\d.]+([eE]-?\d+)?|Infinity)|NaN(\(0x[\da-f]+\))?)[fd]|[@#+]\d+)$"},
            tagged("string", json_schema!({"type": "string"})),
            tagged("utf16", json_schema!({"type": "array", "items": {"type": "integer", "minimum": 0, "maximum": 65535}})),
            tagged("class", json_schema!({"type": "string"})),
        ]})
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn reread(value: &Value) -> Value {
        serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
    }

    #[test]
    fn special_values_keep_their_bits() {
        for (value, json) in [
            (Value::Long(i64::MIN), r#""-9223372036854775808L""#),
            (Value::Float((-0.0f32).to_bits()), r#""-0.0f""#),
            (Value::Float(f32::NEG_INFINITY.to_bits()), r#""-Infinityf""#),
            (Value::Float(0xffc0_0001), r#""NaN(0xffc00001)f""#),
            (Value::Double(DOUBLE_NAN), r#""NaNd""#),
            (Value::String(Text([0xd800, 65].into())), r#"{"utf16":[55296,65]}"#),
        ] {
            assert_eq!(serde_json::to_string(&value).unwrap(), json);
            assert_eq!(reread(&value), value);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn any_bits_survive(bits: u64, units: Vec<u16>) {
            for value in [Value::Long(bits as i64), Value::Float(bits as u32), Value::Double(bits), Value::String(Text(units.into()))] {
                prop_assert_eq!(reread(&value), value);
            }
        }
    }
}
