//! From a model to a call that the interpreter can replay, with objects, arrays and static fields made up for it.

use crate::corpus::Case;
use crate::inputs::objects::{Cell, add_object, can_be_made, cells, fill, is_ordinary, state_of};
use crate::ir::{FieldName, JavaType, ObjectId, Value};
use crate::semantics::layout::{Hierarchy, OBJECT_NAME, STRING_NAME};
use crate::symbolic::term::{Operator, Sort, Symbol, Term, cone};
use crate::symbolic::{BOX, CLASS_OF, INITIAL_MEMORY, IS_SUBTYPE, LATER_MEMORY, LENGTH, UNBOX, World, null, statics};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// Each class that a solver may choose from costs facts.
const MAX_CLASSES: usize = 24;
const SHORT_ARRAY: u32 = 8;
const LONG_ARRAY: u32 = 4096;

/// A formula whose models can be built, and what to ask a model for.
pub(super) struct Request {
    pub formula: Term,
    pub probes: Vec<Term>,
    terms: Vec<Term>,
}

/// What a solver may choose an input from, beside made-up objects and the formula's own constants.
pub(super) struct Choice {
    longest_array: u32,
    recorded: Vec<Term>,
    /// Whether an object of a class can be made up.
    can_make: fn(&Hierarchy, &str) -> bool,
}

impl Choice {
    /// In the order in which to try them. Short arrays make a counterexample easy to read. The recorded call's objects come
    /// next, since their fields are not the solver's to choose. Last come objects that no program may be able to make.
    pub fn all(world: &mut World) -> Vec<Choice> {
        let (dump, case) = (world.dump, world.case);
        let is_unique = |arg: &&Value| {
            let object = arg.object().and_then(|id| dump.object_before(case, id));
            object.is_some_and(|object| !can_be_made(&world.hierarchy, &object.class))
        };
        let unique: Vec<_> = case.args.iter().filter(is_unique).collect();
        let recorded: Vec<_> = unique.into_iter().map(|arg| world.reference(arg)).collect();
        let choice = |longest_array, recorded, can_make| Choice { longest_array, recorded, can_make };
        let mut all = Vec::from(
            [SHORT_ARRAY, LONG_ARRAY]
                .map(|length| choice(length, Vec::new(), can_be_made as fn(&Hierarchy, &str) -> bool)),
        );
        all.extend((!recorded.is_empty()).then(|| choice(SHORT_ARRAY, recorded, can_be_made)));
        all.push(choice(LONG_ARRAY, Vec::new(), is_ordinary));
        all
    }
}

impl Request {
    /// `more` are further terms to ask for.
    pub fn new(
        world: &mut World,
        formula: Term,
        args: &[Term],
        more: Vec<Term>,
        Choice { longest_array, recorded, can_make }: Choice,
        most_terms: usize,
    ) -> Request {
        let terms = cone(&[world.with_facts(formula, most_terms)], &mut FxHashSet::default());
        let classes: Vec<_> = buildable(world, &terms, can_make).iter().map(|class| world.class(class)).collect();
        let known: Vec<_> = terms
            .iter()
            .copied()
            .filter(|term| matches!(term.operator(), Operator::Known(_)))
            .chain(recorded)
            .collect();
        let mut demands = vec![formula];
        demands.extend(terms.iter().filter_map(|term| known_to_hold(world, *term)));
        for term in &terms {
            let (Operator::Apply(symbol @ (CLASS_OF | LENGTH | INITIAL_MEMORY)), [object, ..]) = term.parts() else {
                continue;
            };
            if object.number().is_some()
                || matches!(object.operator(), Operator::Escaped | Operator::Apply(Symbol(BOX, _)))
            {
                continue;
            }
            let class = Term::apply(CLASS_OF, object.sort(), &[object]);
            let is_given = Term::any(known.iter().chain([&null()]).map(|other| object.equals(*other)));
            let is_short = if symbol == LENGTH { !term.like(longest_array.into()).below(*term) } else { true.into() };
            demands.push(is_given | Term::any(classes.iter().map(|other| class.equals(*other))) & is_short);
        }
        let formula = world.with_facts(Term::all(demands), most_terms);
        let terms = cone(&[formula], &mut FxHashSet::default());
        let mut probes = [args, &more].concat();
        for term in &terms {
            match term.operator() {
                Operator::Apply(CLASS_OF | LENGTH | INITIAL_MEMORY | LATER_MEMORY | Symbol(UNBOX, _)) => {
                    probes.extend(term.operand_list().chain([*term]))
                }
                Operator::Extract(_) if term.sort() == Sort::Bits(32) => probes.push(*term),
                _ => {}
            }
        }
        let mut seen = FxHashSet::default();
        probes.retain(|probe| seen.insert(*probe));
        Request { formula, probes, terms }
    }

    /// Builds the call that the probes' values describe.
    pub fn builder<'w>(&self, world: &'w World, values: &[u64], args: &[Term], types: &[JavaType]) -> Builder<'w> {
        let value: FxHashMap<Term, u64> = self.probes.iter().copied().zip(values.iter().copied()).collect();
        let (facts, words, later_words, objects, used) = Default::default();
        let (case, model) = (state_of(world.case), value.clone());
        let mut builder = Builder { world, case, model, facts, words, later_words, objects, used };
        for term in &self.terms {
            match term.parts() {
                (Operator::Known(_), _) => {
                    builder.objects.extend(term.number().map(|n| n as u64).zip(world.value_of(*term).cloned()))
                }
                (Operator::Apply(INITIAL_MEMORY), [object, index, _]) => {
                    builder.words.insert(((object != statics()).then(|| value[&object]), value[&index]), value[term]);
                }
                (Operator::Apply(LATER_MEMORY), [event, object, index]) => {
                    let place = ((object != statics()).then(|| value[&object]), value[&index]);
                    builder.later_words.entry(value[&event]).or_default().insert(place, value[term]);
                }
                (Operator::Apply(symbol @ (CLASS_OF | LENGTH | Symbol(UNBOX, _))), [object, ..]) => {
                    builder.facts.insert((symbol, value[&object]), value[term]);
                    builder.used.insert(value[&object]);
                }
                _ => builder.used.extend(value.get(term)),
            }
        }
        builder.used.extend(args.iter().map(|arg| value[arg]));
        builder.case.args = args.iter().zip(types).map(|(arg, ty)| builder.value(value[arg], *ty)).collect();
        for (index, name) in world.fields.iter().enumerate() {
            if let Some(field) = FieldName::parse(name).filter(|_| world.variables.can_be_set(name)) {
                let recorded = world.dump.static_before(world.case, name);
                let value = match (builder.words.get(&(None, index as u64)).copied(), recorded) {
                    (None, Some(recorded)) => recorded.clone(),
                    (bits, _) => builder.value(bits.unwrap_or(0), field.ty),
                };
                builder.case.statics.insert(name.clone(), value);
            }
        }
        builder
    }
}

/// A test for a subtype may succeed only where the dump says so, or else a model could have a heap that is ill typed.
fn known_to_hold(world: &mut World, test: Term) -> Option<Term> {
    let (Operator::Apply(IS_SUBTYPE), [class, wider, _]) = test.parts() else { return None };
    let wider = world.name_of(wider)?;
    let subtypes: Vec<_> =
        named_classes(world).filter(|name| world.hierarchy.extends(name, &wider) == Some(true)).collect();
    Some(test.implies(Term::any(subtypes.iter().map(|name| class.equals(world.class(name))))))
}

fn named_classes<'w>(world: &'w World) -> impl Iterator<Item = String> + 'w {
    world.known.iter().filter_map(|value| match value {
        Value::Object(ObjectId::Class(name)) => Some(name.to_string()),
        _ => None,
    })
}

/// Those that the formula names come first, and some subclasses of each.
fn buildable(world: &World, terms: &[Term], can_make: fn(&Hierarchy, &str) -> bool) -> Vec<String> {
    let usual = [OBJECT_NAME, STRING_NAME, "java.lang.Object[]", "java.lang.String[]"].map(String::from);
    let (mut seen, hierarchy) = (FxHashSet::default(), &world.hierarchy);
    let mentioned: Vec<_> = terms.iter().filter_map(|term| world.name_of(*term)).collect();
    let subclasses = mentioned.iter().filter(|wider| !can_make(hierarchy, wider)).flat_map(|wider| {
        let declared = world.dump.classes.keys();
        declared
            .filter(|name| hierarchy.extends(name, wider) == Some(true) && can_make(hierarchy, name))
            .take(2)
            .cloned()
    });
    let all = mentioned
        .iter()
        .cloned()
        .chain(subclasses)
        .chain(named_classes(world))
        .chain(usual)
        .chain(world.dump.classes.keys().cloned());
    let all = all.filter(|name| seen.insert(name.clone()) && can_make(hierarchy, name));
    let mut classes: Vec<_> = all.take(MAX_CLASSES).collect();
    // A store check fails only on an array of something narrower than `Object`.
    let narrower = classes.iter().find(|name| *name != OBJECT_NAME && !name.ends_with("[]"));
    classes.extend(narrower.map(|element| format!("{element}[]")).filter(|array| !seen.contains(array)));
    classes
}

/// An object's reference, or none for the static fields, and the index of a word in it.
pub(super) type WordPlace = (Option<u64>, u64);

pub(super) struct Builder<'a> {
    pub world: &'a World<'a>,
    pub case: Case,
    /// The value of each probe.
    pub model: FxHashMap<Term, u64>,
    /// The class, length and boxed value of each reference.
    facts: FxHashMap<(Symbol, u64), u64>,
    words: FxHashMap<WordPlace, u64>,
    /// The same after an event, by its number.
    pub later_words: FxHashMap<u64, BTreeMap<WordPlace, u64>>,
    pub objects: FxHashMap<u64, Value>,
    /// The numbers that the formula looks at. Any other reference is null.
    used: FxHashSet<u64>,
}

impl Builder<'_> {
    pub fn value(&mut self, bits: u64, ty: JavaType) -> Value {
        let reference = bits & 0xffff_ffff;
        match self.objects.get(&reference) {
            _ if ty != JavaType::Ref => Value::of_bits(bits, ty),
            _ if reference == 0 || !self.used.contains(&reference) => Value::Null,
            Some(known) => known.clone(),
            None => self.object(reference),
        }
    }

    /// The class of an object, and its fields or elements.
    pub fn shape(&self, reference: u64) -> (String, Vec<Cell>) {
        let class = match self.facts.get(&(CLASS_OF, reference)).and_then(|class| self.objects.get(class)) {
            Some(Value::Object(ObjectId::Class(name))) => name.to_string(),
            _ => OBJECT_NAME.into(),
        };
        let length = self.facts.get(&(LENGTH, reference)).map_or(0, |length| (*length).min(1 << 16) as u32);
        let cells = cells(&self.world.hierarchy, &class, length);
        (class, cells)
    }

    fn object(&mut self, reference: u64) -> Value {
        let (class, cells) = self.shape(reference);
        if class == STRING_NAME {
            let text = Value::string(&format!("text {}", self.objects.len()));
            return self.objects.entry(reference).or_insert(text).clone();
        }
        let id = add_object(&mut self.case, &class);
        self.objects.insert(reference, Value::Object(id.clone()));
        for cell in cells {
            let boxed = self.facts.get(&(Symbol(UNBOX, cell.ty as u32), reference));
            let value = match boxed.filter(|_| JavaType::of_box(&class).is_some()) {
                Some(bits) => Value::of_bits(*bits, cell.ty),
                None => self.read(reference, cell.offset, cell.ty),
            };
            fill(&mut self.case, &id, cell, value);
        }
        Value::Object(id)
    }

    fn read(&mut self, reference: u64, offset: u32, ty: JavaType) -> Value {
        let word = self.words.get(&(Some(reference), u64::from(offset / 8))).copied().unwrap_or(0);
        self.value(word >> (offset % 8 * 8), ty)
    }
}
