//! The form of the rules that programs grow from.
//!
//! A rule is Java text with holes. `$int` is filled from the rules of that sort, and `$int1` repeats the same filling
//! wherever it occurs in the rule. A hole written `$$int` may also use the counter `@k`. `@name` is a variable of the
//! nearest statement. No rule may rely on a hole's filling to end, since reduction replaces it with any other.

/// What may fill a hole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Int,
    Long,
    Double,
    Bool,
    Constant,
    Divisor,
    Shift,
    Small,
    /// An operator such as `<=`.
    Compare,
    /// The name of a method of `Math` that throws on overflow.
    Exact,
    Index,
    Ints,
    Box,
    Object,
    Statement,
    /// Declares the bounds `@lo` and `@hi`.
    Range,
    /// A `for` that counts `@k` through a range, if that is short.
    Head,
    /// A loop's body.
    Work,
}

/// Each sort's name in a hole, and what reduction puts in place of a filling.
const SORTS: [(Sort, &str, Option<&str>); 18] = [
    (Sort::Int, "int", Some("1")),
    (Sort::Long, "long", Some("1L")),
    (Sort::Double, "double", Some("1.0")),
    (Sort::Bool, "bool", Some("true")),
    (Sort::Constant, "constant", None),
    (Sort::Divisor, "divisor", None),
    (Sort::Shift, "shift", Some("1")),
    (Sort::Small, "small", None),
    (Sort::Compare, "compare", None),
    (Sort::Exact, "exact", None),
    (Sort::Index, "index", Some("0")),
    (Sort::Ints, "ints", None),
    (Sort::Box, "box", Some("p")),
    (Sort::Object, "object", Some("o")),
    (Sort::Statement, "statement", Some("")),
    (Sort::Range, "range", None),
    (Sort::Head, "head", None),
    (Sort::Work, "work", Some("")),
];

impl Sort {
    pub fn named(name: &str) -> Option<Sort> {
        SORTS.iter().find(|row| row.1 == name).map(|row| row.0)
    }

    pub fn simplest(self) -> Option<&'static str> {
        SORTS.iter().find(|row| row.0 == self)?.2
    }

    pub fn is_expression(self) -> bool {
        !matches!(self, Sort::Compare | Sort::Statement | Sort::Range | Sort::Head | Sort::Work)
    }
}

/// How often a rule is chosen among those of its table, and its text.
pub(super) type Rule = (u32, &'static str);

/// Rules for statements that give the same phases work. Lists of known findings use the name.
pub(super) struct Shape {
    pub name: &'static str,
    pub rules: &'static [Rule],
}
