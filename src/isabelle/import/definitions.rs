//! Reading the graphs, programs, class tables and checkers that a test names.

use super::graph::read_graph;
use super::subject::{Checker, DeclaredClass, Place, Subject};
use crate::ir::Graph;
use crate::isabelle::literal::Literal;
use crate::isabelle::source::Quoted;
use crate::isabelle::term::{Form, Operator, Term};
use crate::isabelle::{Parsed, problem};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// How many definitions may stand between a test and its graph.
const MAX_INDIRECTIONS: usize = 64;

/// The most nodes of one file, where a graph counts once for each tested method that it serves.
const MAX_NODES: usize = 500_000;

/// The equation of a `definition` or `fun`.
pub(super) struct Definition<'a> {
    pub quoted: Quoted<'a>,
    pub equation: Parsed<Rc<Term<'a>>>,
}

/// Gives terms their meaning, following names to their definitions.
pub(super) struct Reader<'t, 'a> {
    definitions: &'t BTreeMap<&'a str, Definition<'a>>,
    /// The offsets of the definitions that were followed.
    pub used: BTreeSet<usize>,
    nodes_read: &'t mut usize,
    depth: usize,
}

impl<'t, 'a> Reader<'t, 'a> {
    pub fn new(definitions: &'t BTreeMap<&'a str, Definition<'a>>, nodes_read: &'t mut usize) -> Self {
        Reader { definitions, used: BTreeSet::new(), nodes_read, depth: 0 }
    }

    /// Calls `read` with the two sides of the equation that defines a name.
    fn follow<T>(
        &mut self,
        name: &Term<'a>,
        read: impl FnOnce(&mut Self, &Term<'a>, &Term<'a>) -> Parsed<T>,
    ) -> Parsed<T> {
        let Some(text) = name.name() else { return name.expected("the name of a definition") };
        let Some(definition) = self.definitions.get(text) else {
            return problem(name.at, format!("`{text}` is not defined earlier in this file"));
        };
        self.used.insert(definition.quoted.at);
        let equation = definition.equation.clone()?;
        let [left, right] = equation.operands(Operator::Equals) else {
            return equation.expected("`name = (...)`, with brackets around a right side that has operators");
        };
        if self.depth == MAX_INDIRECTIONS {
            return problem(
                name.at,
                format!("`{text}` is defined by itself, or through over {MAX_INDIRECTIONS} names"),
            );
        }
        self.depth += 1;
        let meaning = read(self, left, right);
        self.depth -= 1;
        meaning
    }

    pub fn graph(&mut self, term: &Term<'a>) -> Parsed<Graph> {
        match term.call() {
            Some(("irgraph", [nodes])) => {
                *self.nodes_read += nodes.list()?.len() + 1;
                if *self.nodes_read > MAX_NODES {
                    return problem(term.at, format!("the file's tests use over {MAX_NODES} nodes; split the file"));
                }
                read_graph(nodes)
            }
            Some((_, [])) => self.follow(term, |reader, _, body| reader.graph(body)),
            _ => term.expected("a graph, `irgraph [...]`"),
        }
    }

    /// Reads a program, with or without its class table.
    pub fn system(&mut self, term: &Term<'a>, subject: &mut Subject<'a>) -> Parsed<()> {
        let updates = match &term.form {
            Form::Name("Map.empty" | "empty") => &[][..],
            Form::Name(_) => return self.follow(term, |reader, _, body| reader.system(body, subject)),
            Form::Tuple(parts) if parts.len() == 2 => {
                self.system(&parts[0], subject)?;
                return self.classes(&parts[1], subject);
            }
            Form::Apply(parts) if parts[0].name() != Some("irgraph") => {
                self.system(&parts[0], subject)?;
                &parts[1..]
            }
            Form::List(_) => std::slice::from_ref(term),
            _ => return term.expected("a program, `Map.empty (''method'' \\<mapsto> irgraph [...])`"),
        };
        for update in updates {
            let entries = match &update.form {
                Form::Tuple(entries) | Form::List(entries) => entries,
                _ => std::slice::from_ref(update),
            };
            for entry in entries {
                let [method, graph] = entry.operands(Operator::MapsTo) else {
                    return entry.expected("`''method'' \\<mapsto> irgraph [...]`");
                };
                subject.graphs.insert(method.text()?.into(), self.graph(graph)?);
            }
        }
        Ok(())
    }

    fn classes(&mut self, term: &Term<'a>, subject: &mut Subject<'a>) -> Parsed<()> {
        match term.call() {
            Some(("jlObject" | "Class.empty", [])) => Ok(()),
            Some(("JVMClasses", [list])) => self.classes(list, subject),
            Some(("NewClass", [name, _, methods, _, parents, _])) => {
                let unique_name = |method: &Term<'a>| match method.call() {
                    Some(("NewMethod", [_, _, _, name])) => name.text(),
                    _ => method.expected("`NewMethod ''name'' ''result'' [PARAMETERS] ''signature''`"),
                };
                let methods = methods.list()?.iter().map(unique_name).collect::<Parsed<_>>()?;
                let parents = parents.list()?.iter().map(Term::text).collect::<Parsed<_>>()?;
                subject.classes.entry(name.text()?).or_insert(DeclaredClass { methods, parents });
                Ok(())
            }
            // The first entry of a class counts, so a second reading would add nothing.
            Some((name, []))
                if self.definitions.get(name).is_some_and(|known| self.used.contains(&known.quoted.at)) =>
            {
                Ok(())
            }
            Some((_, [])) => self.follow(term, |reader, _, body| reader.classes(body, subject)),
            Some(_) => term.expected("a class table, `JVMClasses [NewClass ...]`"),
            None => term.list()?.iter().try_for_each(|class| self.classes(class, subject)),
        }
    }

    pub fn checker(&mut self, term: &Term<'a>) -> Parsed<Checker<'a>> {
        self.follow(term, |_, left, body| {
            let Some((name, [pattern, heap])) = left.call() else { return left.expected("`checker (ObjRef x) h`") };
            let (result, object) = match pattern.call() {
                Some(("ObjRef", [object])) if object.name().is_some() => (None, object.name()),
                Some((result, [])) => (Some(result), None),
                _ => return pattern.expected("`(ObjRef x)` or a variable"),
            };
            let place = |term: &Term<'a>| match term.call()? {
                (name, []) if Some(name) == result => Some(Place::Result),
                ("h_load_field", [field, owner, from]) if from.name() == heap.name() => match owner.name()? {
                    "None" => Some(Place::Static(field.text().ok()?)),
                    // The semantics keep an object's class and an array's elements in these two fields.
                    owner => field
                        .text()
                        .ok()
                        .filter(|f| Some(owner) == object && !["class", ""].contains(f))
                        .map(Place::Field),
                },
                _ => None,
            };
            let conditions = body.conjuncts().into_iter().filter(|condition| condition.name() != Some("True"));
            let conditions = conditions.map(|condition| match condition.operands(Operator::Equals) {
                [left, right] => match (place(left), place(right)) {
                    (Some(place), _) => Ok((place, Literal::read(right)?)),
                    (_, Some(place)) => Ok((place, Literal::read(left)?)),
                    _ => condition.expected("`h_load_field ''Class::field'' x h = VALUE`"),
                },
                _ => condition.expected("`h_load_field ''Class::field'' x h = VALUE`"),
            });
            Ok(Checker { name, wants_object: object.is_some(), conditions: conditions.collect::<Parsed<_>>()? })
        })
    }
}
