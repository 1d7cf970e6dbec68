//! Reading a theory's definitions and test lines into programs and the calls made on them.

use super::definitions::{Definition, Reader};
use super::subject::{Call, Subject};
use crate::ir::Sort;
use crate::isabelle::literal::Literal;
use crate::isabelle::source::{Quoted, Role, is_name_part, is_test, quoted_terms};
use crate::isabelle::term::{Form, Term};
use crate::isabelle::{Parsed, Problem, problem};
use std::collections::BTreeMap;
use std::rc::Rc;

/// All that a theory holds.
#[derive(Default)]
pub(super) struct Theory<'a> {
    pub subjects: Vec<Subject<'a>>,
    /// Each problem, with the number of calls that it keeps from being imported.
    pub problems: BTreeMap<Problem, usize>,
    /// The graphs and programs that no test names, by their offsets.
    pub unused: BTreeMap<usize, &'a str>,
    definitions: BTreeMap<&'a str, Definition<'a>>,
    nodes_read: usize,
    /// The position in `subjects`, by what a test names and by the sorts of its arguments.
    groups: BTreeMap<(Vec<usize>, &'a str, String), Parsed<usize>>,
}

impl<'a> Theory<'a> {
    pub fn read(text: &'a str) -> Theory<'a> {
        let mut theory = Theory::default();
        for quoted in quoted_terms(text) {
            match quoted {
                Ok(quoted) => theory.read_quoted(text, quoted),
                Err(fault) => theory.note(fault, 0),
            }
        }
        theory
    }

    pub fn note(&mut self, fault: Problem, lost_calls: usize) {
        *self.problems.entry(fault).or_default() += lost_calls;
    }

    fn read_quoted(&mut self, text: &'a str, quoted: Quoted<'a>) {
        let words = || quoted.text.split(|c| !is_name_part(c)).filter(|word| !word.is_empty());
        let tests = words().filter(|word| is_test(word)).count();
        match quoted.role {
            Role::Ignored => {}
            // A misspelt predicate is no reason to pass over a claim about a graph.
            Role::Claims if tests > 0 || words().next().is_some_and(|word| word.to_lowercase().ends_with("_test")) => {
                match Term::parse(text, quoted) {
                    Ok(claim) => claim.conjuncts().into_iter().for_each(|test| {
                        self.read_test(test).unwrap_or_else(|fault| self.note(fault, 1));
                    }),
                    Err(fault) => self.note(fault, tests.max(1)),
                }
            }
            _ if tests > 0 => {
                let message = "a test is imported only from a `value` or `lemma` command".into();
                self.note(Problem { at: quoted.at, message }, tests);
            }
            Role::Defines(_)
                if quoted.text.contains('=') || quoted.text.contains("\\<equiv>") || quoted.text.contains('≡') =>
            {
                let Some(name) = words().next() else { return };
                // A function's first equation decides, since it covers every result that a checker can accept.
                let is_later_equation = |known: &Definition| known.quoted.role == quoted.role;
                if quoted.text.contains("=>") || self.definitions.get(name).is_some_and(is_later_equation) {
                    return;
                }
                let equation = Term::parse(text, quoted).map(Rc::new);
                match &equation {
                    _ if !words().any(|word| word == "irgraph") => {}
                    Ok(_) => self.unused.extend([(quoted.at, name)]),
                    Err(fault) => self.note(fault.clone(), 0),
                }
                self.definitions.insert(name, Definition { quoted, equation });
            }
            _ => {}
        }
    }

    fn read_test(&mut self, test: &Term<'a>) -> Parsed<()> {
        let (predicate, system, entry, args, last) = match test.call() {
            Some((name @ "static_test", [graph, args, expected])) => (name, graph, None, args, expected),
            Some((name @ ("program_test" | "object_test"), [system, entry, args, last])) => {
                (name, system, Some(entry), args, last)
            }
            Some(("static_test", _)) => return test.expected("`static_test GRAPH [ARGUMENTS] RESULT`"),
            Some(("program_test", _)) => return test.expected("`program_test PROGRAM ''METHOD'' [ARGUMENTS] RESULT`"),
            Some(("object_test", _)) => return test.expected("`object_test PROGRAM ''METHOD'' [ARGUMENTS] CHECKER`"),
            _ => return problem(test.at, "only `static_test`, `program_test` and `object_test` can be imported"),
        };
        let checker = Some(last).filter(|_| predicate == "object_test");
        let call = Call {
            at: test.at,
            args: args.list()?.iter().map(Literal::read).collect::<Parsed<_>>()?,
            expected: checker.is_none().then(|| Literal::read(last)).transpose()?,
        };
        let sorts: Vec<Sort> = call.args.iter().map(Literal::sort).collect();
        if sorts.contains(&Sort::Void) {
            return args.expected("integers, strings or `ObjRef None` as arguments");
        }
        let mut identity = Vec::new();
        [system].into_iter().chain(checker).for_each(|term| self.identify(term, &mut identity));
        let key = (identity, entry.map_or(Ok(""), Term::text)?, format!("{predicate}{sorts:?}"));
        if !self.groups.contains_key(&key) {
            let position = self.read_subject(system, entry, checker).map(|subject| {
                self.subjects.push(subject);
                self.subjects.len() - 1
            });
            self.groups.insert(key.clone(), position);
        }
        self.subjects[self.groups[&key].clone()?].calls.push(call);
        Ok(())
    }

    /// Lists offsets that are equal for two terms only if they mean the same.
    fn identify(&self, term: &Term, offsets: &mut Vec<usize>) {
        match &term.form {
            Form::Name("JVMClasses") => {}
            Form::Name(name) => offsets.push(self.definitions.get(name).map_or(term.at, |known| known.quoted.at)),
            Form::List(parts) | Form::Tuple(parts) | Form::Apply(parts) => {
                parts.iter().for_each(|part| self.identify(part, offsets));
            }
            _ => offsets.push(term.at),
        }
    }

    fn read_subject(
        &mut self,
        system: &Term<'a>,
        entry: Option<&Term<'a>>,
        checker: Option<&Term<'a>>,
    ) -> Parsed<Subject<'a>> {
        let first = if let Form::Tuple(parts) = &system.form { parts.first() } else { Some(system) };
        let definition = first.and_then(Term::name).unwrap_or("graph");
        let (graphs, classes, calls) = Default::default();
        let mut subject = Subject { definition, entry: definition, graphs, classes, checker: None, calls };
        let mut reader = Reader::new(&self.definitions, &mut self.nodes_read);
        let read = (|| {
            let Some(entry) = entry else {
                subject.graphs.insert(definition.into(), reader.graph(system)?);
                return Ok(());
            };
            reader.system(system, &mut subject)?;
            subject.entry = entry.text()?;
            if !subject.graphs.contains_key(subject.entry) {
                return problem(entry.at, format!("`{definition}` has no method {:?}", subject.entry));
            }
            subject.checker = checker.map(|checker| reader.checker(checker)).transpose()?;
            Ok(())
        })();
        for at in &reader.used {
            self.unused.remove(at);
        }
        read.map(|()| subject)
    }
}
