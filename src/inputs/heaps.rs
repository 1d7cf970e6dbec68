//! Makes up the objects, arrays and static fields of a call.

use super::catalogue::{Catalogue, Choice, Declared, DumpCatalogue};
use super::objects::{Cell, add_object, fill, state_of};
use super::values::{Pool, RELATED_EVERY, relate};
use crate::corpus::{Case, Object, Variables};
use crate::ir::{FieldName, Graph, JavaType, Kind, Value};
use crate::semantics::layout::STRING_NAME;
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeMap;

const MOST_OBJECTS: usize = 12;
const LENGTHS: [u32; 10] = [0, 1, 2, 3, 4, 5, 8, 9, 17, 40];
/// A quarter of the integers are below this, so that they can index those arrays.
const SMALL: u64 = 48;
/// A longer array is not copied.
const MOST_ELEMENTS: usize = 4096;

/// The variables that a call starts from.
pub(crate) struct Roots {
    /// By index. A reference without a declaration stays as it is.
    pub parameters: BTreeMap<usize, Declared>,
    /// The static fields that can be set, each with its value.
    pub statics: Vec<(String, Option<Declared>, Value)>,
}

impl Roots {
    /// Those that an unoptimized graph and the catalogue's graphs use.
    pub fn of(
        unoptimized: &Graph,
        catalogue: &DumpCatalogue,
        variables: &Variables,
        value_of: impl Fn(&str) -> Option<Value>,
    ) -> Roots {
        let first_lock = unoptimized.loop_entry().map_or(0, |entry| entry.locals.len());
        let parameters = unoptimized.nodes.iter().filter_map(|node| {
            let first = match node.known_kind()? {
                Kind::Parameter | Kind::OSRLocal => 0,
                Kind::OSRLock => first_lock,
                _ => return None,
            };
            Some((first + usize::try_from(node.number("index")?).ok()?, Declared::of_stamp(&node.stamp)?))
        });
        let statics = catalogue.fields.iter().filter(|(name, _)| variables.can_be_set(name));
        let statics = statics.filter_map(|(name, declared)| Some(((*name).into(), declared.clone(), value_of(name)?)));
        Roots { parameters: parameters.collect(), statics: statics.collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.parameters.is_empty() && self.statics.is_empty()
    }
}

/// One call in the making.
pub(super) struct Draw<'m> {
    catalogue: &'m mut dyn Catalogue,
    pool: &'m Pool,
    random: &'m mut ChaCha8Rng,
    case: Case,
    /// Its objects so far, with their classes.
    made: Vec<(Value, String)>,
}

impl<'m> Draw<'m> {
    pub fn new(start: &Case, catalogue: &'m mut dyn Catalogue, pool: &'m Pool, random: &'m mut ChaCha8Rng) -> Self {
        Draw { catalogue, pool, random, case: state_of(start), made: Vec::new() }
    }

    /// The starting case with other arguments and static fields, and the objects that those need.
    pub fn call(mut self, roots: &Roots, types: &[JavaType], is_recorded: bool) -> Case {
        let recorded = std::mem::take(&mut self.case.args);
        let parameters = types.iter().zip(&recorded).enumerate();
        let mut args: Vec<_> =
            parameters.map(|(index, (ty, own))| self.value(*ty, roots.parameters.get(&index), own)).collect();
        if is_recorded && self.random.random_ratio(1, RELATED_EVERY) {
            relate(&mut args, types, &recorded, self.random);
        }
        for (name, declared, own) in &roots.statics {
            if let Some(field) = FieldName::parse(name) {
                let value = self.value(field.ty, declared.as_ref(), own);
                self.case.statics.insert(name.clone(), value);
            }
        }
        Case { args, ..self.case }
    }

    fn value(&mut self, ty: JavaType, declared: Option<&Declared>, own: &Value) -> Value {
        match declared {
            _ if ty != JavaType::Ref && self.random.random_ratio(1, 4) => {
                let small = self.random.random_range(0..SMALL);
                if matches!(ty, JavaType::Float | JavaType::Double) { own.clone() } else { Value::of_bits(small, ty) }
            }
            _ if ty != JavaType::Ref => self.pool.pick(ty, own, self.random),
            Some(declared) if !declared.is_non_null && self.random.random_ratio(1, 8) => Value::Null,
            // A program's own objects keep its invariants, so they and their near copies get deeper into its code.
            Some(_) if *own != Value::Null && self.random.random_ratio(1, 6) => own.clone(),
            Some(_)
                if *own != Value::Null
                    && self.random.random_ratio(1, 3)
                    && let Some(copy) = self.changed_copy(own) =>
            {
                copy
            }
            Some(declared) => self.object(declared).unwrap_or_else(|| own.clone()),
            None => own.clone(),
        }
    }

    fn object(&mut self, declared: &Declared) -> Option<Value> {
        let mut choices = self.catalogue.choices(declared);
        let earlier: Vec<_> = self
            .made
            .iter()
            .filter(|(_, class)| choices.iter().any(|choice| matches!(choice, Choice::New(own) if own == class)))
            .collect();
        let is_full = self.made.len() >= MOST_OBJECTS;
        if !earlier.is_empty() && (is_full || self.random.random_ratio(1, 3)) {
            return earlier.choose(self.random).map(|(value, _)| value.clone());
        }
        choices.retain(|choice| !is_full || !matches!(choice, Choice::New(class) if class != STRING_NAME));
        match choices.choose(self.random)? {
            Choice::Existing(value) => Some(value.clone()),
            Choice::New(class) if class == STRING_NAME => self.pool.pick_text(self.random),
            Choice::New(class) => {
                let length = *LENGTHS.choose(self.random)?;
                Some(self.build(class, length, |draw, _, cell, declared| {
                    draw.value(cell.ty, declared, &Value::of_bits(0, cell.ty))
                }))
            }
        }
    }

    /// A few of its cells differ, and an array may be longer or shorter.
    fn changed_copy(&mut self, own: &Value) -> Option<Value> {
        let can_copy = |object: &Object| {
            object.text.is_none()
                && !object.internal
                && object.elements.len() <= MOST_ELEMENTS
                && self.made.len() < MOST_OBJECTS
        };
        let original = self.catalogue.original(own.object()?).filter(can_copy)?;
        let own_length = original.elements.len() as u32;
        let length = *[own_length, own_length, own_length.saturating_sub(1), own_length + 1, own_length / 2, 0]
            .choose(self.random)?;
        let cells = original.values().count().max(1) as u32;
        Some(self.build(&original.class, length, |draw, index, cell, declared| {
            let own = cell.field.as_ref().map_or(original.elements.get(index), |name| original.fields.get(name));
            let own = own.cloned().unwrap_or(Value::of_bits(0, cell.ty));
            if draw.random.random_ratio(1, cells.div_ceil(2).max(2)) {
                draw.value(cell.ty, declared, &own)
            } else {
                own
            }
        }))
    }

    fn build(
        &mut self,
        class: &str,
        length: u32,
        mut content: impl FnMut(&mut Self, usize, &Cell, Option<&Declared>) -> Value,
    ) -> Value {
        let id = add_object(&mut self.case, class);
        self.made.push((Value::Object(id.clone()), class.into()));
        for (index, (cell, declared)) in self.catalogue.cells(class, length).into_iter().enumerate() {
            let value = content(self, index, &cell, declared.as_ref());
            fill(&mut self.case, &id, cell, value);
        }
        Value::Object(id)
    }
}
