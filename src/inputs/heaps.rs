//! Makes up the objects, arrays and static fields of a call, to suit a graph's stamps.

use super::objects::{add_object, can_be_made, cells, fill, state_of};
use super::values::{Pool, RELATED_EVERY, relate};
use crate::corpus::{Case, Variables};
use crate::ir::{FieldName, Graph, JavaType, Kind, Stamp, Value};
use crate::semantics::layout::{Hierarchy, OBJECT_NAME, STRING_NAME};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeMap;

const MOST_OBJECTS: usize = 12;
const LENGTHS: [u32; 10] = [0, 1, 2, 3, 4, 5, 8, 9, 17, 40];
/// A quarter of the integers are below this, so that they can index those arrays.
const SMALL: u64 = 48;

pub(super) struct HeapMaker<'a> {
    hierarchy: &'a Hierarchy<'a>,
    variables: &'a Variables<'a>,
    /// The stamps of the parameters, and of the fields that the graph reads.
    parameters: BTreeMap<i64, Stamp<'a>>,
    fields: BTreeMap<&'a str, Stamp<'a>>,
    /// Those that can be made.
    classes: Vec<&'a str>,
}

/// One call in the making.
struct Draw<'m, 'a> {
    maker: &'m HeapMaker<'a>,
    pool: &'m Pool,
    random: &'m mut ChaCha8Rng,
    case: Case,
    /// Its objects so far, with their classes.
    made: Vec<(Value, &'a str)>,
}

impl<'a> HeapMaker<'a> {
    pub fn new(hierarchy: &'a Hierarchy<'a>, variables: &'a Variables<'a>, graph: &'a Graph) -> Self {
        let (mut parameters, mut fields) = (BTreeMap::new(), BTreeMap::new());
        for node in &graph.nodes {
            match (node.known_kind(), Stamp::parse(&node.stamp)) {
                (Some(Kind::Parameter), Some(stamp)) => parameters.extend(node.number("index").zip(Some(stamp))),
                (Some(Kind::LoadField), Some(stamp)) => fields.extend(node.text("field").zip(Some(stamp))),
                _ => {}
            }
        }
        let usual = ["int[]", "java.lang.Object[]", "java.lang.String[]"].into_iter();
        let classes = hierarchy.declarations().keys().map(String::as_str).chain(usual);
        let classes = classes.filter(|class| can_be_made(hierarchy, class)).collect();
        HeapMaker { hierarchy, variables, parameters, fields, classes }
    }

    /// Arguments, and the state of `start` with what they need.
    pub fn draw(
        &self,
        start: &Case,
        types: &[JavaType],
        is_recorded: bool,
        pool: &Pool,
        random: &mut ChaCha8Rng,
    ) -> (Vec<Value>, Case) {
        let mut draw = Draw { maker: self, pool, random, case: state_of(start), made: Vec::new() };
        let parameters = (0..).zip(types.iter().zip(&start.args));
        let mut args: Vec<_> =
            parameters.map(|(index, (ty, own))| draw.value(*ty, self.parameters.get(&index).cloned(), own)).collect();
        if is_recorded && draw.random.random_ratio(1, RELATED_EVERY) {
            relate(&mut args, types, &start.args, draw.random);
        }
        for (name, stamp) in &self.fields {
            let field = FieldName::parse(name).filter(|_| self.variables.can_be_set(name));
            if let Some((field, own)) = field.zip(self.hierarchy.static_value(name)) {
                let value = draw.value(field.ty, Some(stamp.clone()), own);
                draw.case.statics.insert((*name).into(), value);
            }
        }
        (args, draw.case)
    }
}

impl<'a> Draw<'_, 'a> {
    /// A reference stays `own` unless a stamp tells what else it may be.
    fn value(&mut self, ty: JavaType, stamp: Option<Stamp<'a>>, own: &Value) -> Value {
        match stamp {
            _ if ty != JavaType::Ref && self.random.random_ratio(1, 4) => {
                let small = self.random.random_range(0..SMALL);
                if matches!(ty, JavaType::Float | JavaType::Double) { own.clone() } else { Value::of_bits(small, ty) }
            }
            _ if ty != JavaType::Ref => self.pool.pick(ty, own, self.random),
            Some(stamp) if !stamp.non_null && self.random.random_ratio(1, 8) => Value::Null,
            Some(stamp) => self.object(stamp.class.unwrap_or(OBJECT_NAME), stamp.exact).unwrap_or_else(|| own.clone()),
            None => own.clone(),
        }
    }

    fn object(&mut self, declared: &'a str, is_exact: bool) -> Option<Value> {
        let hierarchy = self.maker.hierarchy;
        let suits = |class: &str| class == declared || !is_exact && hierarchy.extends(class, declared) == Some(true);
        let earlier: Vec<_> = self.made.iter().filter(|(_, class)| suits(class)).collect();
        let is_full = self.made.len() >= MOST_OBJECTS;
        if is_full || !earlier.is_empty() && self.random.random_ratio(1, 3) {
            return earlier.choose(self.random).map(|(value, _)| value.clone());
        }
        let own = Some(declared).filter(|class| can_be_made(hierarchy, class));
        let candidates: Vec<_> = self.maker.classes.iter().copied().filter(|class| suits(class)).chain(own).collect();
        let class = *candidates.choose(self.random)?;
        if class == STRING_NAME {
            return Some(Value::string(["", "a", "text"].choose(self.random)?));
        }
        let id = add_object(&mut self.case, class);
        self.made.push((Value::Object(id.clone()), class));
        for cell in cells(hierarchy, class, *LENGTHS.choose(self.random)?) {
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
        let is_it =
            |field: FieldName| field.name == name && self.maker.hierarchy.extends(class, field.class) == Some(true);
        let found = self.maker.fields.iter().find(|(field, _)| FieldName::parse(field).is_some_and(is_it));
        found.map(|(_, stamp)| stamp.clone())
    }
}
