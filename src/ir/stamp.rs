//! Stamps: what Graal claims about a node's value.

use super::JavaType;
use std::fmt;

/// The part of a stamp that execution needs: which sort of value, and how wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Sort {
    /// No value.
    Void,
    /// An integer of this many bits.
    Int(u8),
    Float,
    Double,
    Ref,
    /// A pointer into the VM, such as a hub.
    Pointer,
    /// A vector, or anything else that the interpreter has no values for.
    Other,
}

impl Sort {
    /// The sort of a stamp's text.
    pub fn of_stamp(stamp: &str) -> Sort {
        let end = stamp.bytes().position(|byte| byte == b' ').unwrap_or(stamp.len());
        match &stamp.as_bytes()[..end] {
            b"" => Sort::Void,
            b"i32" => Sort::Int(32),
            b"ref" => Sort::Ref,
            b"i64" => Sort::Int(64),
            b"i16" => Sort::Int(16),
            b"i8" => Sort::Int(8),
            b"i1" => Sort::Int(1),
            b"f32" => Sort::Float,
            b"f64" => Sort::Double,
            b"ptr" => Sort::Pointer,
            _ => Sort::Other,
        }
    }

    /// The sort that values of a Java type have on the operand stack.
    pub fn of_type(ty: JavaType) -> Sort {
        match ty {
            JavaType::Long => Sort::Int(64),
            JavaType::Float => Sort::Float,
            JavaType::Double => Sort::Double,
            JavaType::Ref => Sort::Ref,
            JavaType::Void => Sort::Void,
            _ => Sort::Int(32),
        }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Sort::Void => f.write_str("no value"),
            Sort::Int(bits) => write!(f, "i{bits}"),
            Sort::Float => f.write_str("f32"),
            Sort::Double => f.write_str("f64"),
            Sort::Ref => f.write_str("ref"),
            Sort::Pointer => f.write_str("ptr"),
            Sort::Other => f.write_str("another sort of value"),
        }
    }
}

/// All the claims of a stamp. The default claims nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stamp<'a> {
    /// No value is possible.
    pub empty: bool,
    /// The least and greatest signed integer.
    pub range: Option<(i64, i64)>,
    /// The bits that must be set, and those that may be.
    pub bits: Option<(u64, u64)>,
    /// The integer is not zero.
    pub non_zero: bool,
    /// The least and greatest float, apart from NaN.
    pub float_range: Option<(f64, f64)>,
    /// The float is a number.
    pub non_nan: bool,
    /// The reference is null.
    pub null: bool,
    /// The reference is not null.
    pub non_null: bool,
    /// The object is of `class` itself, not of a subclass.
    pub exact: bool,
    /// The object is an instance of this class.
    pub class: Option<&'a str>,
}

impl<'a> Stamp<'a> {
    /// Reads a stamp's text.
    pub fn parse(text: &'a str) -> Option<Self> {
        fn pair<T>(word: &str, parse: impl Fn(&str) -> Option<T>) -> Option<(T, T)> {
            let (low, high) = word.split_once("..")?;
            Some((parse(low)?, parse(high)?))
        }
        let (claims, class) = text.split_once(" type ").map_or((text, None), |(claims, class)| (claims, Some(class)));
        let mut stamp = Stamp { class, ..Stamp::default() };
        let mut words = claims.split(' ').skip(1);
        while let Some(word) = words.next() {
            match word {
                "empty" => stamp.empty = true,
                "non-zero" => stamp.non_zero = true,
                "non-nan" => stamp.non_nan = true,
                "null" => stamp.null = true,
                "non-null" => stamp.non_null = true,
                "exact" => stamp.exact = true,
                "method" => {}
                "bits" => {
                    stamp.bits = Some(pair(words.next()?, |hex| u64::from_str_radix(hex.strip_prefix("0x")?, 16).ok())?)
                }
                _ if text.starts_with('f') => stamp.float_range = Some(pair(word, |number| number.parse().ok())?),
                _ => stamp.range = Some(pair(word, |number| number.parse().ok())?),
            }
        }
        Some(stamp)
    }

    /// The class that a stamp's text names.
    pub(crate) fn class_in(text: &str) -> Option<&str> {
        text.split_once(" type ").map(|(_, class)| class)
    }

    /// The same, if the stamp is exact.
    pub(crate) fn exact_class_in(text: &str) -> Option<&str> {
        Stamp::parse(text).filter(|stamp| stamp.exact)?.class
    }

    /// Whether a sign-extended integer of this width keeps the claims.
    pub fn admits_integer(&self, value: i64, width: u8) -> bool {
        let mask = u64::MAX >> (64 - u32::from(width));
        let set = value as u64 & mask;
        !self.empty
            && (value != 0 || !self.non_zero)
            && self.range.is_none_or(|(low, high)| (low..=high).contains(&value))
            && self.bits.is_none_or(|(must, may)| (must & mask & !set) | (set & !may) == 0)
    }

    /// Whether a float keeps the claims. As in Graal, a range does not tell the two zeros apart.
    pub fn admits_float(&self, value: f64) -> bool {
        let in_range = || self.float_range.is_none_or(|(low, high)| (low..=high).contains(&value));
        !self.empty && if value.is_nan() { !self.non_nan } else { in_range() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_integer_claim_rejects_a_value() {
        let stamp = Stamp::parse("i32 -8..10 bits 0x0..0xfffffffe non-zero").unwrap();
        assert!(stamp.admits_integer(-8, 32) && stamp.admits_integer(10, 32));
        for outside in [-10, 12, 0, 3] {
            assert!(!stamp.admits_integer(outside, 32), "{outside}");
        }
    }

    #[test]
    fn nan_is_apart_from_the_range() {
        assert!(Stamp::parse("f64 1.0..Infinity").unwrap().admits_float(f64::NAN));
        let number = Stamp::parse("f64 1.0..Infinity non-nan").unwrap();
        assert!(number.admits_float(2.0) && !number.admits_float(f64::NAN) && !number.admits_float(0.5));
    }
}
