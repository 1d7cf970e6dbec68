//! Isabelle's outer syntax, as far as is needed to find the quoted terms and the command that each belongs to.

use super::{Parsed, Problem, problem};

/// What the command around a quoted term does with it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// `definition` or `fun`; the number tells one command from the next.
    Defines(usize),
    /// `value` or `lemma`.
    Claims,
    /// Prose, ML, or the rules that define the test predicates themselves.
    Ignored,
    /// A proof, or a command that is not known here.
    Other,
}

/// The text between a pair of quotes or cartouche brackets.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quoted<'a> {
    pub role: Role,
    pub at: usize,
    pub text: &'a str,
}

const CARTOUCHE: [&[&str]; 2] = [&["\\<open>", "‹"], &["\\<close>", "›"]];
const COMMENT: [&[&str]; 2] = [&["(*"], &["*)"]];
const VERBATIM: [&[&str]; 2] = [&["{*"], &["*}"]];

fn role_of(word: &str, at: usize) -> Option<Role> {
    Some(match word {
        "definition" | "abbreviation" | "fun" | "primrec" => Role::Defines(at),
        "value" | "lemma" | "theorem" | "corollary" | "proposition" => Role::Claims,
        "inductive" | "code_pred" | "text" | "text_raw" | "txt" | "chapter" | "section" | "subsection"
        | "paragraph" | "subsubsection" | "ML" | "ML_val" | "theory" | "datatype" | "type_synonym" | "declare" => {
            Role::Ignored
        }
        "by" | "apply" | "proof" | "using" | "unfolding" | "oops" | "sorry" | "values" | "export_code" | "end" => {
            Role::Other
        }
        _ => return None,
    })
}

pub(super) fn is_name_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '.' | '\'')
}

/// Whether a name is that of a test predicate, importable or not.
pub(super) fn is_test(name: &str) -> bool {
    ["static_test", "program_test", "object_test", "exception_test", "assert_test"].contains(&name)
}

/// The quoted terms of a theory in order, and the faults between them.
pub(super) fn quoted_terms(text: &str) -> Vec<Parsed<Quoted<'_>>> {
    let mut found = Vec::new();
    let (mut at, mut role, mut open_theory) = (0, Role::Other, false);
    loop {
        at = match skip_blanks(text, at) {
            Ok(next) => next,
            Err(fault) => break found.push(Err(fault)),
        };
        let rest = &text[at..];
        let Some(first) = rest.chars().next() else {
            if open_theory {
                found.push(problem(at, "the theory has no `end`; the file may be cut short"));
            }
            break;
        };
        if first == '"' {
            let (length, closed) = string_length(&rest[1..]);
            found.push(match closed {
                true => Ok(Quoted { role, at: at + 1, text: &rest[1..=length] }),
                false => problem(at, "this quote is never closed"),
            });
            at += 1 + length + usize::from(closed);
        } else if let Some(inside) = bracketed(text, at, CARTOUCHE).or_else(|| bracketed(text, at, VERBATIM)) {
            let Ok((start, end, after)) = inside else { break found.extend(inside.err().map(Err)) };
            found.push(Ok(Quoted { role, at: start, text: &text[start..end] }));
            at = after;
        } else if first.is_ascii_alphabetic() {
            let word = &rest[..rest.find(|c| !is_name_part(c)).unwrap_or(rest.len())];
            if is_test(word) && role != Role::Ignored {
                found.push(problem(at, format!("`{word}` stands outside quotes; write `value \"{word} ...\"`")));
            }
            role = role_of(word, at).unwrap_or(role);
            open_theory = word == "begin" || (open_theory && word != "end");
            at += word.len();
        } else {
            at += first.len_utf8();
        }
    }
    found
}

/// The length of a string's content, and whether a quote ends it. Stopping at the next command confines a lost quote.
fn string_length(rest: &str) -> (usize, bool) {
    let bytes = rest.as_bytes();
    let mut at = 0;
    while let Some(byte) = bytes.get(at) {
        let starts = |command: &&str| bytes[at + 1..].starts_with(command.as_bytes());
        match byte {
            b'"' => return (at, true),
            b'\\' if matches!(bytes.get(at + 1), Some(b'"' | b'\\')) => at += 1,
            b'\n' | b'\r' if ["value ", "lemma ", "definition ", "fun "].iter().any(starts) => break,
            _ => {}
        }
        at += 1;
    }
    (at, false)
}

/// The offset of the next character that is neither white space nor part of a comment.
pub(super) fn skip_blanks(text: &str, mut at: usize) -> Parsed<usize> {
    let skip_spaces = |at: usize| text.len() - text[at..].trim_start().len();
    loop {
        at = skip_spaces(at);
        let marker = ["\\<comment>", "―"].iter().find(|marker| text[at..].starts_with(*marker));
        let remark = marker.and_then(|marker| bracketed(text, skip_spaces(at + marker.len()), CARTOUCHE));
        match remark.or_else(|| bracketed(text, at, COMMENT)) {
            Some(comment) => at = comment?.2,
            None => return Ok(at),
        }
    }
}

/// If brackets that nest open here: where their content starts and ends, and where the text goes on.
fn bracketed(text: &str, at: usize, [open, close]: [&[&str]; 2]) -> Option<Result<(usize, usize, usize), Problem>> {
    let length_at = |marks: &[&str], at: usize| {
        marks.iter().find(|mark| text.as_bytes()[at..].starts_with(mark.as_bytes())).map(|mark| mark.len())
    };
    let start = at + length_at(open, at)?;
    let (mut here, mut depth) = (start, 1usize);
    while here < text.len() {
        if let Some(length) = length_at(close, here) {
            depth -= 1;
            if depth == 0 {
                return Some(Ok((start, here, here + length)));
            }
            here += length;
        } else if let Some(length) = length_at(open, here) {
            depth += 1;
            here += length;
        } else {
            here += 1;
        }
    }
    Some(problem(at, format!("this `{}` is never closed", &text[at..start])))
}

/// Turns rising byte offsets into lines and columns, both counted from 1.
pub(super) struct Places<'a> {
    rest: std::iter::Peekable<std::str::CharIndices<'a>>,
    line: usize,
    column: usize,
}

impl<'a> Places<'a> {
    pub fn of(text: &'a str) -> Self {
        Places { rest: text.char_indices().peekable(), line: 1, column: 1 }
    }

    pub fn advance_to(&mut self, at: usize) -> (usize, usize) {
        while let Some((_, c)) = self.rest.next_if(|(offset, _)| *offset < at) {
            let ends_line = c == '\n' || (c == '\r' && self.rest.peek().is_none_or(|(_, next)| *next != '\n'));
            (self.line, self.column) = if ends_line { (self.line + 1, 1) } else { (self.line, self.column + 1) };
        }
        (self.line, self.column)
    }
}
