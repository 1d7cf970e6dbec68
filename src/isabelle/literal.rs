//! Values, stamps and type names of the notation, read and written.

use super::term::Term;
use super::{Parsed, problem};
use crate::ir::{JavaType, Sort, Stamp, Value};
use std::fmt;

/// A value of the notation.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Literal {
    /// An integer of this many bits, sign-extended.
    Int(u8, i64),
    Null,
    Text(String),
    /// What a `void` method is expected to return.
    Void,
}

impl Literal {
    pub fn read(term: &Term) -> Parsed<Literal> {
        let integer = |bits: u8, number: &Term| {
            let unused = 64 - bits;
            Ok(Literal::Int(bits, (number.number()? as i64) << unused >> unused))
        };
        match term.call() {
            Some(("new_int" | "IntVal", [bits, number])) => integer(read_width(bits)?, number),
            Some(("IntVal32", [number])) => integer(32, number),
            Some(("IntVal64", [number])) => integer(64, number),
            Some(("ObjStr", [text])) => Ok(Literal::Text(text.text()?.into())),
            Some(("VOID_RETURN", [])) => Ok(Literal::Void),
            Some(("ObjRef", [reference])) => match reference.option()?.map(Term::number).transpose()? {
                None => Ok(Literal::Null),
                Some(2048) => Ok(Literal::Void),
                Some(_) => problem(term.at, "a heap address is no Java value; check an object with `object_test`"),
            },
            _ => term.expected("a value: `new_int`, `IntVal`, `IntVal32`, `IntVal64`, `ObjRef None` or `ObjStr`"),
        }
    }

    /// The literal for a Java value, or what sort of value it is that has none.
    pub fn of_value(value: &Value) -> Result<Literal, String> {
        match value {
            Value::Null => Ok(Literal::Null),
            Value::Boolean(flag) => Ok(Literal::Int(32, (*flag).into())),
            Value::Int(number) => Ok(Literal::Int(32, (*number).into())),
            Value::Long(number) => Ok(Literal::Int(64, *number)),
            Value::String(text) => quote(&text.lossy()).map(|_| Literal::Text(text.lossy())),
            Value::Float(_) => Err("a float".into()),
            Value::Double(_) => Err("a double".into()),
            Value::Object(_) => Err("an object".into()),
        }
    }

    pub fn sort(&self) -> Sort {
        match self {
            Literal::Int(bits, _) => Sort::Int(*bits),
            Literal::Null | Literal::Text(_) => Sort::Ref,
            Literal::Void => Sort::Void,
        }
    }

    /// The Java value, in the spelling of this type where it fits the type.
    pub fn value(&self, ty: JavaType) -> Value {
        match *self {
            Literal::Int(64, number) => Value::Long(number),
            Literal::Int(_, number @ (0 | 1)) if ty == JavaType::Boolean => Value::Boolean(number == 1),
            Literal::Int(_, number) => Value::Int(number as i32),
            Literal::Text(ref text) => Value::string(text),
            Literal::Null | Literal::Void => Value::Null,
        }
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Literal::Int(bits, number) => write!(f, "(new_int {bits} ({number}))"),
            Literal::Null => f.write_str("(ObjRef None)"),
            Literal::Text(text) => write!(f, "(ObjStr ''{text}'')"),
            Literal::Void => f.write_str("VOID_RETURN"),
        }
    }
}

/// Reads the width of an integer.
pub(super) fn read_width(term: &Term) -> Parsed<u8> {
    match term.number()? {
        bits @ (1 | 8 | 16 | 32 | 64) => Ok(bits as u8),
        _ => term.expected("a width of 1, 8, 16, 32 or 64 bits"),
    }
}

/// A string of the notation, which has no escapes.
pub(super) fn quote(text: &str) -> Result<String, String> {
    if text.bytes().all(|byte| (b' '..=b'~').contains(&byte) && !b"'\"\\".contains(&byte)) {
        Ok(format!("''{text}''"))
    } else {
        Err("a string or name with a quote, a backslash or a character outside printable ASCII".into())
    }
}

/// Reads a stamp into the corpus format's spelling; empty where it says nothing.
pub(super) fn read_stamp(term: &Term) -> Parsed<String> {
    match term.call() {
        Some(("IntegerStamp", [bits, low, high]) | ("IntegerStampM", [bits, low, high, _, _])) => {
            let (bits, low, high) = (read_width(bits)?, low.number()?, high.number()?);
            let (least, greatest) = integer_range(bits);
            let narrower = i128::from(least) <= low && low <= high && high <= greatest.into();
            let says_more = narrower && (low, high) != (least.into(), greatest.into());
            Ok(if says_more { format!("i{bits} {low}..{high}") } else { format!("i{bits}") })
        }
        Some(("ObjectStamp", [class, _, _, _])) => Ok(match class.text()? {
            "" | "null" => "ref".into(),
            class => format!("ref type {}", class_name(class)),
        }),
        Some(("VoidStamp" | "IllegalStamp" | "default_stamp", [])) => Ok(String::new()),
        Some((name, _)) if name.contains("Pointer") => Ok(String::new()),
        _ => term.expected("a stamp such as `IntegerStamp 32 (0) (9)`, `ObjectStamp`, `VoidStamp` or `default_stamp`"),
    }
}

/// Writes a stamp of the corpus format in the notation.
pub(super) fn write_stamp(text: &str) -> Result<String, String> {
    let stamp = Stamp::parse(text).unwrap_or_default();
    let truth = |flag| if flag { "True" } else { "False" };
    match Sort::of_stamp(text) {
        Sort::Void => Ok("VoidStamp".into()),
        Sort::Int(bits) => {
            let (low, high) = stamp.range.unwrap_or(integer_range(bits));
            Ok(format!("IntegerStamp {bits} ({low}) ({high})"))
        }
        Sort::Ref => {
            let class = quote(&binary_name(stamp.class.unwrap_or("")))?;
            Ok(format!("ObjectStamp {class} {} {} {}", truth(stamp.exact), truth(stamp.non_null), truth(stamp.null)))
        }
        Sort::Float => Err("a float".into()),
        Sort::Double => Err("a double".into()),
        Sort::Pointer | Sort::Other => Err("a pointer or vector".into()),
    }
}

fn integer_range(bits: u8) -> (i64, i64) {
    (i64::MIN >> (64 - bits), i64::MAX >> (64 - bits))
}

/// Turns `[I` into `int[]` and `La/B;` into `a.B`; other names stay.
pub(super) fn class_name(written: &str) -> String {
    let element = written.trim_start_matches('[');
    let dimensions = written.len() - element.len();
    let primitive = ["int", "long", "boolean", "byte", "char", "short", "float", "double"]
        .into_iter()
        .find(|name| dimensions > 0 && element.chars().eq([JavaType::of_class(name).letter()]));
    let class =
        element.strip_prefix('L').and_then(|class| class.strip_suffix(';')).map(|class| class.replace('/', "."));
    class.unwrap_or(primitive.unwrap_or(element).into()) + &"[]".repeat(dimensions)
}

/// Turns `int[]` into `[I`, by which the notation picks the elements of a new array.
fn binary_name(class: &str) -> String {
    let element = class.trim_end_matches("[]");
    match ("[".repeat((class.len() - element.len()) / 2), JavaType::of_class(element)) {
        (brackets, _) if brackets.is_empty() => class.into(),
        (brackets, JavaType::Ref) => format!("{brackets}L{element};"),
        (brackets, primitive) => format!("{brackets}{}", primitive.letter()),
    }
}
