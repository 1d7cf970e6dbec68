//! Isabelle's inner syntax, as far as tests use it: literals, lists, tuples, applications and three operators.

use super::source::{Quoted, is_name_part, skip_blanks};
use super::{Parsed, problem};

/// Real terms nest about six deep.
const MAX_DEPTH: usize = 64;

/// A term, and its offset in the theory.
#[derive(Debug)]
pub(super) struct Term<'a> {
    pub at: usize,
    pub form: Form<'a>,
}

#[derive(Debug)]
pub(super) enum Form<'a> {
    Name(&'a str),
    Number(i128),
    /// `''text''`
    Text(&'a str),
    List(Vec<Term<'a>>),
    Tuple(Vec<Term<'a>>),
    /// A function and its arguments.
    Apply(Vec<Term<'a>>),
    /// Two or more operands of one operator.
    Chain(Operator, Vec<Term<'a>>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    MapsTo,
    And,
    Equals,
}

/// The operators and their spellings, from the loosest to the tightest.
const OPERATORS: [(Operator, &[&str]); 3] = [
    (Operator::MapsTo, &["\\<mapsto>", "↦", "|->"]),
    (Operator::And, &["\\<and>", "∧", "&"]),
    (Operator::Equals, &["\\<equiv>", "≡", "==", "="]),
];

impl<'a> Term<'a> {
    /// Reads all of a quoted term. `theory` is the text that it is a part of.
    pub fn parse(theory: &'a str, quoted: Quoted<'a>) -> Parsed<Term<'a>> {
        let mut parser = Parser { text: &theory[..quoted.at + quoted.text.len()], at: quoted.at, depth: 0 };
        let term = parser.chain(0)?;
        if parser.rest()?.is_empty() { Ok(term) } else { parser.unexpected("the closing quote") }
    }

    /// The name and arguments of `f a b`, or of `f` alone.
    pub fn call(&self) -> Option<(&'a str, &[Term<'a>])> {
        match &self.form {
            Form::Name(name) => Some((name, &[])),
            Form::Apply(parts) => Some((parts[0].name()?, &parts[1..])),
            _ => None,
        }
    }

    pub fn name(&self) -> Option<&'a str> {
        if let Form::Name(name) = self.form { Some(name) } else { None }
    }

    /// The operands of an operator, or the term itself if it is no use of that operator.
    pub fn operands(&self, operator: Operator) -> &[Term<'a>] {
        match &self.form {
            Form::Chain(used, operands) if *used == operator => operands,
            _ => std::slice::from_ref(self),
        }
    }

    /// The parts of a conjunction, however it is bracketed.
    pub fn conjuncts(&self) -> Vec<&Term<'a>> {
        match self.operands(Operator::And) {
            [only] => vec![only],
            parts => parts.iter().flat_map(Term::conjuncts).collect(),
        }
    }

    pub fn list(&self) -> Parsed<&[Term<'a>]> {
        if let Form::List(items) = &self.form { Ok(items) } else { self.expected("a list") }
    }

    pub fn text(&self) -> Parsed<&'a str> {
        if let Form::Text(text) = self.form { Ok(text) } else { self.expected("a string such as ''name''") }
    }

    pub fn number(&self) -> Parsed<i128> {
        if let Form::Number(number) = self.form { Ok(number) } else { self.expected("a number") }
    }

    /// The content of `Some x`, or nothing for `None`.
    pub fn option(&self) -> Parsed<Option<&Term<'a>>> {
        match self.call() {
            Some(("None", [])) => Ok(None),
            Some(("Some", [content])) => Ok(Some(content)),
            _ => self.expected("`None` or `(Some ...)`"),
        }
    }

    pub fn expected<T>(&self, what: &str) -> Parsed<T> {
        problem(self.at, format!("expected {what}"))
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// The text from the next token on.
    fn rest(&mut self) -> Parsed<&'a str> {
        self.at = skip_blanks(self.text, self.at)?;
        Ok(&self.text[self.at..])
    }

    fn eat(&mut self, spellings: &[&str]) -> Parsed<bool> {
        let rest = self.rest()?;
        let length = spellings.iter().find(|spelling| rest.starts_with(*spelling)).map_or(0, |found| found.len());
        self.at += length;
        Ok(length > 0)
    }

    fn unexpected<T>(&mut self, wanted: &str) -> Parsed<T> {
        let word: String =
            self.rest()?.chars().take_while(|c| !c.is_whitespace() && !c.is_control()).take(20).collect();
        let found = if self.at == self.text.len() { "the closing quote".into() } else { format!("`{word}`") };
        problem(self.at, format!("syntax error: expected {wanted}, found {found}"))
    }

    fn chain(&mut self, level: usize) -> Parsed<Term<'a>> {
        let Some((operator, spellings)) = OPERATORS.get(level) else { return self.application() };
        let first = self.chain(level + 1)?;
        if !self.eat(spellings)? {
            return Ok(first);
        }
        let (at, mut operands) = (first.at, vec![first, self.chain(level + 1)?]);
        while self.eat(spellings)? {
            operands.push(self.chain(level + 1)?);
        }
        Ok(Term { at, form: Form::Chain(*operator, operands) })
    }

    fn application(&mut self) -> Parsed<Term<'a>> {
        let Some(first) = self.atom()? else { return self.unexpected("a term") };
        let Some(second) = self.atom()? else { return Ok(first) };
        let at = first.at;
        let mut parts = if let Form::Apply(parts) = first.form { parts } else { vec![first] };
        parts.push(second);
        while let Some(next) = self.atom()? {
            parts.push(next);
        }
        Ok(Term { at, form: Form::Apply(parts) })
    }

    fn atom(&mut self) -> Parsed<Option<Term<'a>>> {
        let rest = self.rest()?;
        let at = self.at;
        let form = if let Some(inside) = rest.strip_prefix("''") {
            let end = inside.find("''").filter(|end| !inside[..*end].contains(['\n', '\r']));
            let Some(end) = end else { return problem(at, "syntax error: this string has no closing ''") };
            self.at += end + 4;
            Form::Text(&inside[..end])
        } else if self.eat(&["["])? {
            Form::List(self.items("]")?)
        } else if self.eat(&["("])? {
            match <[Term; 1]>::try_from(self.items(")")?) {
                Ok([only]) => return Ok(Some(only)),
                Err(items) => Form::Tuple(items),
            }
        } else if rest.starts_with(|c: char| c.is_ascii_digit() || c == '-') {
            self.number()?
        } else if rest.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            Form::Name(self.word()?)
        } else {
            return Ok(None);
        };
        Ok(Some(Term { at, form }))
    }

    fn word(&mut self) -> Parsed<&'a str> {
        let rest = self.rest()?;
        let word = &rest[..rest.find(|c| !is_name_part(c)).unwrap_or(rest.len())];
        self.at += word.len();
        Ok(word)
    }

    fn number(&mut self) -> Parsed<Form<'a>> {
        let at = self.at;
        let sign = if self.eat(&["-"])? { -1 } else { 1 };
        let word = self.word()?;
        let prefixed = |prefix, radix| word.strip_prefix(prefix).map(|digits| (digits, radix));
        let (digits, radix) = prefixed("0x", 16).or(prefixed("0b", 2)).unwrap_or((word, 10));
        match u64::from_str_radix(digits, radix) {
            Ok(magnitude) => Ok(Form::Number(sign * i128::from(magnitude))),
            Err(_) => problem(at, "syntax error: expected a whole number of at most 64 bits"),
        }
    }

    /// The terms up to a closing bracket.
    fn items(&mut self, close: &str) -> Parsed<Vec<Term<'a>>> {
        if self.depth == MAX_DEPTH {
            return problem(self.at - 1, format!("brackets nest deeper than the limit of {MAX_DEPTH}"));
        }
        self.depth += 1;
        let mut items = Vec::new();
        while !self.eat(&[close])? {
            if !items.is_empty() && !self.eat(&[","])? {
                return self.unexpected(&format!("`,` or `{close}`"));
            }
            items.push(self.chain(0)?);
        }
        self.depth -= 1;
        Ok(items)
    }
}
