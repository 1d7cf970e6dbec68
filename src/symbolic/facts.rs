//! What holds of the classes and objects that a formula mentions, on every JVM. No fact comes from a graph.

use super::heap::{INITIAL_MEMORY, halves};
use super::term::{Operator, Sort, Symbol, Term, cone};
use super::values::{ARGUMENT, REFERENCE};
use super::world::*;
use crate::ir::JavaType;
use crate::semantics::layout::{ARRAY_SUPERTYPES, CLASS_DATA, OBJECT_NAME};
use rustc_hash::FxHashSet;

/// Where HotSpot keeps a class's first eight superclasses.
const SUPERCLASSES: u64 = CLASS_DATA + 48;

/// The terms of a formula that facts are about.
#[derive(Default)]
struct Mentioned {
    classes: Vec<(Term, String)>,
    subtype_tests: Vec<Term>,
    superclass_reads: Vec<Term>,
    /// Those for which a size is asked.
    lengths: Vec<Term>,
    published: Vec<Term>,
    /// What may refer to an object from before the call.
    old: Vec<Term>,
}

impl World<'_> {
    /// The formula, and the facts that bear on it. Past `most_terms` nobody will ask a solver, so the rest are left out.
    pub fn with_facts(&mut self, formula: Term, most_terms: usize) -> Term {
        let (mut facts, mut mentioned) = (vec![formula], Mentioned::default());
        let (mut seen, mut stated, mut examined) = (FxHashSet::default(), FxHashSet::default(), 0);
        while examined < facts.len() {
            let mut new = Vec::new();
            let terms = cone(&facts[examined..], &mut seen);
            if seen.len() > most_terms {
                return Term::all(facts);
            }
            for term in terms {
                self.facts_of_one(term, &mut mentioned, &mut new);
            }
            self.facts_of_pairs(&mentioned, &mut new);
            examined = facts.len();
            facts.extend(new.into_iter().filter(|fact| !fact.is_true() && stated.insert(*fact)));
        }
        // Each new object differs from null, from the old ones and from the other new ones.
        let serial = |object| Term::apply(Symbol("serial", 0), Sort::Bits(32), &[object]);
        if !mentioned.published.is_empty() {
            facts.extend(mentioned.old.into_iter().chain([null()]).map(|old| serial(old).is_zero()));
            facts.extend(mentioned.published.into_iter().map(|new| serial(new).equals(new.parts().1[0])));
        }
        Term::all(facts)
    }

    fn facts_of_one(&mut self, term: Term, mentioned: &mut Mentioned, facts: &mut Vec<Term>) {
        let (operator, [first, second, _]) = term.parts();
        match operator {
            Operator::Known(_) => mentioned.old.push(term),
            Operator::Escaped => mentioned.published.push(term),
            Operator::Apply(Symbol(ARGUMENT, _)) if term.sort() == REFERENCE => mentioned.old.push(term),
            Operator::Apply(INITIAL_MEMORY) => mentioned.old.extend(halves(term)),
            Operator::Apply(SUPERCLASS_AT) => mentioned.superclass_reads.push(term),
            Operator::Apply(EXCESS_SIZE) => {
                if !mentioned.lengths.contains(&second) {
                    mentioned.lengths.push(second);
                }
                if second.constant().is_none() && first.number().is_none() {
                    let component = self.component(first);
                    let holds_references = !component.is_zero() & !self.is_primitive(component);
                    facts.push(
                        holds_references
                            .implies(self.whole_size(term).equals(self.layout.array_bytes(JavaType::Ref, second))),
                    );
                    let of_instance = Term::apply(EXCESS_SIZE, term.sort(), &[first, Term::word(0)]);
                    facts.push(component.is_zero().implies(term.equals(of_instance)));
                }
            }
            Operator::Apply(CLASS_OF) => {
                facts.extend([!term.is_zero(), !Term::apply(IS_PRIMITIVE, Sort::Bool, &[term])]);
            }
            Operator::Apply(Symbol(BOX, ty)) => {
                facts.extend([!term.is_zero(), Term::apply(Symbol(UNBOX, ty), first.sort(), &[term]).equals(first)]);
            }
            Operator::Apply(IS_SUBTYPE) => {
                mentioned.subtype_tests.push(term);
                facts.push(first.equals(second).implies(term));
                match self.name_of(second) {
                    Some(wider) if ARRAY_SUPERTYPES.contains(&wider.as_str()) || wider.ends_with("[]") => {}
                    Some(wider) if JavaType::of_class(&wider) != JavaType::Ref => {}
                    Some(_) => facts.push(term.implies(self.component(first).is_zero() & !self.is_primitive(first))),
                    None => {
                        let object = self.class(OBJECT_NAME);
                        facts.push((second.equals(object) & !self.is_primitive(first)).implies(term));
                    }
                }
            }
            _ => {}
        }
        if matches!(operator, Operator::Known(_) | Operator::Escaped | Operator::Apply(Symbol(BOX, _))) {
            facts.push(Term::apply(CLASS_OF, REFERENCE, &[term]).equals(self.class_of(term)));
            if self.name_of(term).is_none() {
                facts.push(Term::apply(LENGTH, Sort::Bits(31), &[term]).equals(self.length_of(term).low(31)));
            }
        }
        if let Some(name) = self.name_of(term) {
            facts.push(Term::apply(COMPONENT, REFERENCE, &[term]).equals(self.component(term)));
            facts.push(Term::apply(IS_PRIMITIVE, Sort::Bool, &[term]).equals(self.is_primitive(term)));
            mentioned.classes.push((term, name));
        }
    }

    fn facts_of_pairs(&mut self, mentioned: &Mentioned, facts: &mut Vec<Term>) {
        let tests: Vec<_> = mentioned.subtype_tests.iter().map(|test| (*test, test.parts().1)).collect();
        let is_tested = |class| tests.iter().any(|(_, [_, of, _])| *of == class || of.number().is_none());
        for (wider, wider_name) in mentioned.classes.iter().filter(|(class, _)| is_tested(*class)) {
            for (class, name) in &mentioned.classes {
                let test = Term::apply(IS_SUBTYPE, Sort::Bool, &[*class, *wider]);
                facts.extend(self.hierarchy.extends(name, wider_name).map(|answer| test.equals(answer.into())));
            }
        }
        let open = tests.iter().filter(|(_, [class, ..])| class.number().is_none());
        let open: Vec<_> =
            open.filter_map(|(test, [class, of, _])| Some((*test, *class, self.name_of(*of)?))).collect();
        for (test, class, name) in &open {
            for (other_test, other_class, other_name) in open.iter().filter(|(.., other)| other != name) {
                let given = *test & class.equals(*other_class);
                if self.hierarchy.extends(name, other_name) == Some(true) {
                    facts.push(given.implies(*other_test));
                } else if self.hierarchy.are_disjoint(name, other_name) {
                    facts.push(given.implies(!*other_test));
                }
            }
        }
        self.facts_of_sizes(mentioned, &open, facts);
        for read in &mentioned.superclass_reads {
            let [hub, offset, _] = read.parts().1;
            for (class, name) in &mentioned.classes {
                if let Some(depth) = self.hierarchy.depth(name) {
                    let tells = read.equals(*class).equals(self.is_subtype(hub, *class));
                    facts.push(offset.equals(Term::word(SUPERCLASSES + 8 * depth)).implies(tells));
                }
            }
        }
    }

    /// `tests` are the subtype tests of unknown classes, each with that class and the name of the wider one.
    fn facts_of_sizes(&self, mentioned: &Mentioned, tests: &[(Term, Term, String)], facts: &mut Vec<Term>) {
        // One fact for each class and length, not for each object: the solver knows that a class has one size.
        for length in &mentioned.lengths {
            let size = |class| self.whole_size(Term::apply(EXCESS_SIZE, Sort::Bits(SIZE_BITS), &[class, *length]));
            let size_of = |name: &str| {
                self.size_of_named(name, *length).filter(|_| length.constant().is_some() || name.ends_with("[]"))
            };
            for (class, name) in &mentioned.classes {
                facts.extend(size_of(name).map(|exact| size(*class).equals(exact)));
            }
            // A subclass only adds fields.
            for (test, class, name) in tests {
                facts.extend(size_of(name).map(|least| test.implies(!size(*class).below(least))));
            }
        }
    }
}
