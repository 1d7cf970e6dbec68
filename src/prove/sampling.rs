//! Tries a step on seeded inputs, with objects and arrays made up to suit the graph's stamps. This needs no solver, and
//! goes further round a loop than a proof does.

use super::made_up::{add_object, borrowed_case, can_be_made, cells, fill};
use super::symbolic::{OBJECT, STRING, World};
use crate::check::{Disagreement, Explored, Pool, Trial, TrialResult, relate};
use crate::corpus::{Case, content_key};
use crate::ir::{FieldName, Graph, JavaType, Kind, Stamp, Value};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

/// Boundary values make loops long, and those are better dropped than waited for.
const MAX_STEPS: u64 = 10_000;
const MOST_OBJECTS: usize = 12;
const LENGTHS: [u32; 10] = [0, 1, 2, 3, 4, 5, 8, 9, 17, 40];

/// Calls of one method.
pub(super) struct Samples(Vec<Case>);

impl Samples {
    /// `graph` is the least optimized one.
    pub fn new(world: &World, graph: &Graph, types: &[JavaType], count: u32, seed: u64) -> Samples {
        let seed = u64::from_str_radix(&content_key(&(&world.case.method, seed)), 16).unwrap_or(seed);
        let (mut parameters, mut fields) = (FxHashMap::default(), FxHashMap::default());
        for node in &graph.nodes {
            match (node.known_kind(), Stamp::parse(&node.stamp)) {
                (Some(Kind::Parameter), Some(stamp)) => parameters.extend(node.number("index").zip(Some(stamp))),
                (Some(Kind::LoadField), Some(stamp)) => fields.extend(node.text("field").zip(Some(stamp))),
                _ => {}
            }
        }
        let usual = ["int[]", "java.lang.Object[]", "java.lang.String[]"].into_iter();
        let classes = world.dump.classes.keys().map(String::as_str).chain(usual);
        let classes = classes.filter(|class| can_be_made(world, class)).collect();
        let (pool, random) = (Pool::around([graph].into_iter()), ChaCha8Rng::seed_from_u64(seed));
        let mut maker = Maker { world, pool, random, fields, classes, case: Case::default(), made: Vec::new() };
        Samples((0..count).map(|_| maker.call(types, &parameters)).collect())
    }

    /// The first call on which the graphs differ, or else on how many they were compared.
    pub fn compare<'d>(&self, trial: &mut Trial<'d>, graphs: [&'d Graph; 2]) -> Result<Explored, Box<Disagreement>> {
        let mut explored = Explored::default();
        for case in &self.0 {
            match trial.compare(case, graphs, MAX_STEPS) {
                TrialResult::Confirmed(found) => return Err(found),
                TrialResult::Agree => explored.add(None),
                TrialResult::Open(reason) => explored.add(Some(&reason)),
            }
        }
        Ok(explored)
    }
}

struct Maker<'a> {
    world: &'a World<'a>,
    pool: Pool,
    random: ChaCha8Rng,
    /// The stamps of the fields that the graph reads.
    fields: FxHashMap<&'a str, Stamp<'a>>,
    /// Those that can be made.
    classes: Vec<&'a str>,
    case: Case,
    /// The objects of the call so far, with their classes.
    made: Vec<(Value, &'a str)>,
}

impl<'a> Maker<'a> {
    fn call(&mut self, types: &[JavaType], parameters: &FxHashMap<i64, Stamp<'a>>) -> Case {
        (self.case, self.made) = (borrowed_case(self.world), Vec::new());
        let recorded = self.case.args.clone();
        let mut args = Vec::new();
        for (index, (ty, own)) in types.iter().zip(&recorded).enumerate() {
            args.push(self.value(*ty, parameters.get(&(index as i64)).cloned(), own));
        }
        if self.world.case.expected.is_some() && self.random.random_ratio(1, 3) {
            relate(&mut args, types, &recorded, &mut self.random);
        }
        let mut statics: Vec<_> = self.fields.iter().map(|(name, stamp)| (*name, stamp.clone())).collect();
        statics.sort_by_key(|(name, _)| *name);
        for (name, stamp) in statics {
            let field = FieldName::parse(name).filter(|_| self.world.variables.can_be_set(name));
            if let Some((field, own)) = field.zip(self.world.dump.static_before(self.world.case, name)) {
                let value = self.value(field.ty, Some(stamp), own);
                self.case.statics.insert(name.into(), value);
            }
        }
        Case { args, ..std::mem::take(&mut self.case) }
    }

    /// A reference stays `own` unless a stamp tells what else it may be.
    fn value(&mut self, ty: JavaType, stamp: Option<Stamp<'a>>, own: &Value) -> Value {
        match stamp {
            _ if ty != JavaType::Ref && self.random.random_ratio(1, 4) => {
                let small = self.random.random_range(0..48);
                if matches!(ty, JavaType::Float | JavaType::Double) { own.clone() } else { Value::of_bits(small, ty) }
            }
            _ if ty != JavaType::Ref => self.pool.pick(ty, own, &mut self.random),
            Some(stamp) if !stamp.non_null && self.random.random_ratio(1, 8) => Value::Null,
            Some(stamp) => self.object(stamp.class.unwrap_or(OBJECT), stamp.exact).unwrap_or_else(|| own.clone()),
            None => own.clone(),
        }
    }

    fn object(&mut self, declared: &'a str, is_exact: bool) -> Option<Value> {
        let world = self.world;
        let suits = |class: &str| class == declared || !is_exact && world.extends(class, declared) == Some(true);
        let earlier: Vec<_> = self.made.iter().filter(|(_, class)| suits(class)).collect();
        let is_full = self.made.len() >= MOST_OBJECTS;
        if is_full || !earlier.is_empty() && self.random.random_ratio(1, 3) {
            return earlier.choose(&mut self.random).map(|(value, _)| value.clone());
        }
        let own = Some(declared).filter(|class| can_be_made(world, class));
        let candidates: Vec<_> = self.classes.iter().copied().filter(|class| suits(class)).chain(own).collect();
        let class = *candidates.choose(&mut self.random)?;
        if class == STRING {
            return Some(Value::string(["", "a", "text"].choose(&mut self.random)?));
        }
        let id = add_object(&mut self.case, class);
        self.made.push((Value::Object(id.clone()), class));
        for cell in cells(world, class, *LENGTHS.choose(&mut self.random)?) {
            let stamp = match &cell.field {
                Some(name) => self.stamp_of(class, name),
                None => Some(Stamp { class: class.strip_suffix("[]"), ..Stamp::default() }),
            };
            let value = self.value(cell.ty, stamp, &Value::of_bits(0, cell.ty));
            fill(&mut self.case, &id, cell, value);
        }
        Some(Value::Object(id))
    }

    fn stamp_of(&self, class: &str, name: &str) -> Option<Stamp<'a>> {
        let is_it = |field: FieldName| field.name == name && self.world.extends(class, field.class) == Some(true);
        let found = self.fields.iter().filter(|(field, _)| FieldName::parse(field).is_some_and(is_it));
        found.min_by_key(|(field, _)| **field).map(|(_, stamp)| stamp.clone())
    }
}
