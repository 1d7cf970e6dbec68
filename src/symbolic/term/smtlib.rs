//! Spells a formula in SMT-LIB. The text depends on the formula's shape alone, so equal queries are equal texts.

use super::table::{Operator, Sort, Symbol, Term, cone};
use crate::semantics::layout::address;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::fmt::Write;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Precision {
    /// Products, quotients and floats are unknown functions. What has no model so has none at all, and is found quickly.
    Coarse,
    Exact,
}

/// Declarations and one assertion.
pub(crate) struct Script {
    pub text: String,
    /// It declares `probe0` and so on, to ask a model for.
    pub probes: usize,
    /// It spells every operation exactly.
    pub is_exact: bool,
    pub has_floats: bool,
}

struct Writer {
    precision: Precision,
    names: FxHashMap<Term, String>,
    declarations: BTreeSet<String>,
    definitions: Vec<String>,
    is_exact: bool,
    has_floats: bool,
}

impl Script {
    pub fn new(formula: Term, probes: &[Term], precision: Precision) -> Script {
        let (names, declarations, definitions) = Default::default();
        let mut writer = Writer { precision, names, declarations, definitions, is_exact: true, has_floats: false };
        let (mut bindings, mut count) = (String::new(), 0);
        for term in cone(&[&[formula], probes].concat(), &mut FxHashSet::default()) {
            let mut spelled = writer.spell(term);
            if term.operand_list().next().is_some() {
                writeln!(bindings, "(let ((t{count} {spelled}))").ok();
                (spelled, count) = (format!("t{count}"), count + 1);
            }
            writer.names.insert(term, spelled);
        }
        for (index, probe) in probes.iter().enumerate() {
            writer.declarations.insert(format!("(declare-const probe{index} {})\n", writer.sort(probe.sort())));
            writer.definitions.push(format!("(= probe{index} {})", writer.names[probe]));
        }
        let text = format!(
            "(set-logic {})\n{}(assert\n{bindings}(and true {} {}){})\n",
            if writer.has_floats { "ALL" } else { "QF_UFBV" },
            writer.declarations.iter().map(String::as_str).collect::<String>(),
            writer.names[&formula],
            writer.definitions.join("\n"),
            ")".repeat(count),
        );
        Script { text, probes: probes.len(), is_exact: writer.is_exact, has_floats: writer.has_floats }
    }
}

/// The bits of the exponent, and those of the significand.
fn layout(width: u8) -> &'static str {
    match width {
        16 => "5 11",
        32 => "8 24",
        _ => "11 53",
    }
}

impl Writer {
    fn sort(&self, sort: Sort) -> String {
        match sort {
            Sort::Bool => "Bool".into(),
            Sort::Float(width) if self.precision == Precision::Exact => format!("(_ FloatingPoint {})", layout(width)),
            Sort::Bits(width) | Sort::Float(width) => format!("(_ BitVec {width})"),
        }
    }

    /// Declares a function for the term's operands and sort. One name may serve for several widths.
    fn unknown(&mut self, name: &str, term: Term) -> String {
        let name = name.chars().filter(|c| c.is_ascii_alphanumeric() || *c == '_').collect::<String>();
        let letter = |part: Term| if matches!(part.sort(), Sort::Float(_)) { "f" } else { "" };
        let parts = term.operand_list().chain([term]);
        let widths: String = parts.map(|part| format!(".{}{}", letter(part), part.width())).collect();
        let operands: Vec<_> = term.operand_list().map(|operand| self.sort(operand.sort())).collect();
        let (operands, result) = (operands.join(" "), self.sort(term.sort()));
        self.declarations.insert(format!("(declare-fun {name}{widths} ({operands}) {result})\n"));
        name + &widths
    }

    fn spell(&mut self, term: Term) -> String {
        use Operator::*;
        let ((operator, [x, y, _]), width, is_bool) = (term.parts(), term.width(), term.sort() == Sort::Bool);
        let operands: String = term.operand_list().map(|operand| format!(" {}", self.names[&operand])).collect();
        let is_hard = matches!(operator, Div | Rem | UnsignedDiv | UnsignedRem | Ieee(_) | FromBits | ToBits)
            || operator == Mul && y.constant().is_none();
        let head = match operator {
            _ if is_hard && self.precision == Precision::Coarse => {
                self.is_exact = false;
                self.unknown(&format!("{operator:?}"), term)
            }
            Constant(truth) if is_bool => (truth == 1).to_string(),
            Constant(_) | Known(_) | Private(_) => format!("(_ bv{} {width})", term.number().unwrap_or(0)),
            Apply(Symbol(name, index)) => self.unknown(&format!("{name}{index}"), term),
            Escaped => self.unknown("published", term),
            Not | And | Or | Xor if is_bool => format!("{operator:?}").to_lowercase(),
            Not | And | Or | Xor | Add | Sub | Mul => format!("bv{operator:?}").to_lowercase(),
            Ite => "ite".into(),
            Equal => "=".into(),
            Less => "bvslt".into(),
            Below => "bvult".into(),
            Div => "bvsdiv".into(),
            Rem => "bvsrem".into(),
            UnsignedDiv => "bvudiv".into(),
            UnsignedRem => "bvurem".into(),
            ShiftLeft => "bvshl".into(),
            ShiftRight => "bvashr".into(),
            ShiftRightUnsigned => "bvlshr".into(),
            Extract(from) => format!("(_ extract {} {from})", from + width - 1),
            SignExtend => format!("(_ sign_extend {})", width - x.width()),
            ZeroExtend => format!("(_ zero_extend {})", width - x.width()),
            Ieee(function) => {
                self.has_floats = true;
                function.replace("LAYOUT", layout(width)).replace("WIDTH", &width.to_string())
            }
            FromBits => {
                self.has_floats = true;
                format!("(_ to_fp {})", layout(width))
            }
            ToBits => {
                let bits = self.unknown("bits", term);
                self.definitions.push(format!("(= ((_ to_fp {}) ({bits}{operands})){operands})", layout(width)));
                bits
            }
            Address => {
                let (object, offset, base) = (&self.names[&x], &self.names[&y], address(1, 0) - (1 << 32));
                let start = format!("(bvor (_ bv{base} 64) (concat {object} #x00000000))");
                return format!("(bvadd (ite (= {object} #x00000000) (_ bv0 64) {start}) {offset})");
            }
        };
        if operands.is_empty() { head } else { format!("({head}{operands})") }
    }
}
