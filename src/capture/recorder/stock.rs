//! The running JVM as the catalogue of made-up objects, and as the place where the chosen ones are built.

use super::live::Live;
use super::probe::prepare_class;
use super::protocol::{Blueprint, Question};
use crate::corpus::{Case, Object};
use crate::inputs::objects::{Cell, cells};
use crate::inputs::{Catalogue, Choice, Declared};
use crate::interp::Program;
use crate::ir::{JavaType, ObjectId, Value};
use crate::semantics::layout::Hierarchy;
use crate::semantics::source::Source;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use std::collections::BTreeMap;

/// Objects that the JVM does not have yet are numbered above this, and the agent's below.
pub(super) const LAST_REAL: u32 = 1 << 30;

/// What the agent has said so far.
#[derive(Default)]
pub(super) struct Stock {
    choices: FxHashMap<String, Vec<Choice>>,
    /// The declared types of the fields that may be filled, by offset.
    fields: FxHashMap<String, BTreeMap<u32, String>>,
}

#[derive(Default, Deserialize)]
struct Offer {
    classes: Vec<String>,
    enums: Vec<String>,
    objects: Vec<Value>,
}

pub(super) struct LiveCatalogue<'c, 'a, 'io> {
    pub live: &'c mut Live<'a, 'io>,
    pub stock: &'c mut Stock,
    pub program: &'c mut Program,
    /// For an initializer.
    pub max_steps: u64,
}

pub(super) fn is_made_up(id: &ObjectId) -> bool {
    matches!(id, ObjectId::Local(number) if *number >= LAST_REAL)
}

impl LiveCatalogue<'_, '_, '_> {
    fn is_ready(&mut self, class: &str) -> bool {
        self.program.resolve_class(class, self.live);
        prepare_class(self.live, class, self.max_steps).is_ok()
    }

    fn layout(&mut self, class: &str, length: u32) -> Vec<Cell> {
        self.program.resolve_class(class, self.live);
        cells(&Hierarchy::new(&self.live.facts.dump, &Case::default()), class, length)
    }

    /// Has the JVM build a call's made-up objects, and gives the call in its names.
    pub fn build(&mut self, mut call: Case) -> Result<Case, String> {
        let made: Vec<_> = std::mem::take(&mut call.heap)
            .into_iter()
            .filter(|(id, _)| is_made_up(id) && *id != ObjectId::Local(LAST_REAL))
            .collect();
        let position = |id: &ObjectId| made.iter().position(|(own, _)| own == id);
        let mut blueprints = Vec::new();
        for (_, object) in &made {
            let layout = self.layout(&object.class, object.elements.len() as u32).into_iter().enumerate();
            let filled = layout.filter_map(|(index, cell)| {
                let mut value = cell.field.map_or(object.elements.get(index), |name| object.fields.get(&name))?.clone();
                value.rename(&mut |id| Some(Value::Object(ObjectId::New(position(id)? as u32 + 1))));
                Some((cell.offset, value))
            });
            blueprints.push(Blueprint { class: object.class.clone(), cells: filled.collect() });
        }
        let real: Vec<Value> = self.live.agent.ask(&Question::Make { objects: &blueprints })?;
        for value in call.args.iter_mut().chain(call.statics.values_mut()) {
            value.rename(&mut |id| real.get(position(id)?).cloned());
        }
        Ok(call)
    }
}

impl Catalogue for LiveCatalogue<'_, '_, '_> {
    fn choices(&mut self, Declared { class, .. }: &Declared) -> Vec<Choice> {
        if !self.stock.choices.contains_key(class) {
            let Offer { mut classes, enums, mut objects } =
                self.live.agent.ask(&Question::Choices { class }).unwrap_or_default();
            classes.retain(|class| self.is_ready(class));
            for class in &enums {
                if self.is_ready(class) {
                    objects
                        .extend(self.live.agent.ask::<Vec<Value>>(&Question::Constants { class }).unwrap_or_default());
                }
            }
            let choices = classes.into_iter().map(Choice::New).chain(objects.into_iter().map(Choice::Existing));
            self.stock.choices.insert(class.clone(), choices.collect());
        }
        self.stock.choices[class].clone()
    }

    fn cells(&mut self, class: &str, length: u32) -> Vec<(Cell, Option<Declared>)> {
        let layout = self.layout(class, length).into_iter();
        if let Some(element) = class.strip_suffix("[]") {
            return layout.map(|cell| (cell, Some(Declared::any(element)))).collect();
        }
        let ask = || self.live.agent.ask(&Question::Fields { class }).unwrap_or_default();
        let fields = self.stock.fields.entry(class.into()).or_insert_with(ask);
        layout
            .filter_map(|cell| {
                let declared = fields.get(&cell.offset)?;
                let declared = (cell.ty == JavaType::Ref).then(|| Declared::any(declared));
                Some((cell, declared))
            })
            .collect()
    }

    fn original(&mut self, id: &ObjectId) -> Option<Object> {
        let object = self.live.object(id).ok()?.clone();
        let is_whole = self.cells(&object.class, 0).len() == self.layout(&object.class, 0).len();
        (is_whole && self.choices(&Declared::any(&object.class)).contains(&Choice::New(object.class.to_string())))
            .then_some(object)
    }
}
