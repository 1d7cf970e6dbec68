//! Damaging text.

use super::Dice;

pub(super) const JSON_WORDS: &[&str] = &[
    "{",
    "}",
    "[",
    "]",
    ",",
    ":",
    "\"",
    "null",
    "true",
    "-1",
    "0",
    "4294967295",
    "1e999",
    "\"@1\"",
    "\"#1\"",
    "\"+1\"",
    "\\ud800",
    "\\u0000",
    "é",
    "\u{feff}",
    "[]",
    "\"\"",
    "\"NaN(0xf)f\"",
    "{\"class\":\"[]\"}",
];

pub(super) const ISABELLE_WORDS: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    ",",
    "\"",
    "''",
    "''''",
    "(*",
    "*)",
    "\\<open>",
    "›",
    "\\<mapsto>",
    "∧",
    "=",
    "-",
    "None",
    "0",
    "1",
    "64",
    "255",
    "1073741823",
    "18446744073709551615",
    "RefNode",
    "(ObjStr ''s'')",
    "''[[I''",
    "''a.b(é''",
    "''::''",
];

/// Makes a few changes: to bytes, to words, or to whole lines.
pub(super) fn mutate(mut bytes: Vec<u8>, words: &[&str], dice: &mut Dice) -> Vec<u8> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let is_in_line = |byte: &u8| *byte != b'\n';
    for _ in 0..=dice.below(3) {
        let at = dice.below(bytes.len());
        let (range, new) = match dice.below(12) {
            0 => (at..bytes.len(), Vec::new()),
            1 => (at..at, vec![dice.below(256) as u8]),
            2 => (at..at, dice.pick(words).as_bytes().into()),
            3 => (around(&bytes, at, is_in_line), Vec::new()),
            4 => (around(&bytes, at, is_in_line), bytes[around(&bytes, dice.below(bytes.len()), is_in_line)].into()),
            5 | 6 => (around(&bytes, at, is_word), dice.pick(words).as_bytes().into()),
            // A word in place of a like one keeps the syntax, and so reaches further.
            _ => {
                let old = around(&bytes, at, is_word);
                let class = |at: usize| bytes.get(at).map(|byte| (byte.is_ascii_digit(), byte.is_ascii_uppercase()));
                let mut others = (0..20).map(|_| around(&bytes, dice.below(bytes.len()), is_word));
                let like = others.find(|other| !other.is_empty() && class(other.start) == class(old.start));
                (old.clone(), bytes[like.unwrap_or(old)].into())
            }
        };
        bytes.splice(range, new);
    }
    bytes
}

/// The run of bytes around a position that all belong.
fn around(bytes: &[u8], at: usize, belongs: impl Fn(&u8) -> bool) -> std::ops::Range<usize> {
    let before = bytes[..at].iter().rev().take_while(|byte| belongs(byte)).count();
    at - before..at + bytes[at..].iter().take_while(|byte| belongs(byte)).count()
}
