//! Changing dumps so that they still parse, and often still validate.

use super::Dice;
use crate::corpus::{Dump, Object};
use crate::ir::{Kind, Node, ObjectId, Value};

const NUMBERS: [i64; 14] = [0, 1, -1, 2, 7, 8, 12, 31, 64, 255, 65536, i32::MAX as i64, i32::MIN as i64, i64::MIN];
const STAMPS: [&str; 12] =
    ["", "i1", "i8", "i16", "i32", "i64", "f32", "f64", "ref", "ptr", "i32 5..1", "ref exact type é[]"];
const TYPES: [&str; 8] = ["int", "long", "byte", "double", "ref", "void", "int[]", "java.lang.String"];

/// A seed with a few changes, which may borrow from another seed.
pub(super) fn mutate(seeds: &[Dump], dice: &mut Dice) -> Dump {
    let mut dump = dice.pick(seeds).clone();
    // One later stage is enough, and makes it likely that a change lands in a graph that runs.
    for compilation in dump.compilations.values_mut().filter(|compilation| !compilation.stages.is_empty()) {
        compilation.stages = vec![dice.pick(&compilation.stages).clone()];
    }
    dump.drop_unnamed_graphs();
    for _ in 0..=dice.below(3) {
        let donor = if dice.below(2) == 0 { dump.clone() } else { dice.pick(seeds).clone() };
        match dice.below(8) {
            0 => change_class(&mut dump, dice),
            1 => change_object(&mut dump, dice),
            2 => change_case(&mut dump, dice),
            _ => change_node(&mut dump, &donor, dice),
        };
    }
    dump
}

fn any<T>(items: impl IntoIterator<Item = T>, dice: &mut Dice) -> Option<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    (!items.is_empty()).then(|| items.swap_remove(dice.below(items.len())))
}

/// Mostly another value of the same type.
fn other_value(old: &Value, dice: &mut Dice) -> Value {
    let (number, small) = (*dice.pick(&NUMBERS), dice.below(4) as u32);
    let choices = [
        Value::Int(number as i32),
        Value::Long(number),
        Value::Double((number as f64).to_bits()),
        Value::Float(number as u32),
        Value::Null,
        Value::string("é"),
        Value::Object(ObjectId::Local(small)),
        Value::Object(ObjectId::Shared(small)),
        Value::Object(ObjectId::New(small)),
        Value::Object(ObjectId::Class((*dice.pick(&TYPES)).into())),
    ];
    let alike = choices.iter().filter(|value| std::mem::discriminant(*value) == std::mem::discriminant(old));
    any(alike, dice).filter(|_| dice.below(4) > 0).unwrap_or_else(|| dice.pick(&choices)).clone()
}

fn change_node(dump: &mut Dump, donor: &Dump, dice: &mut Dice) -> Option<()> {
    let nodes = &mut any(dump.graphs.values_mut(), dice)?.nodes;
    let position = dice.below(nodes.len());
    let old = nodes.get(position)?.clone();
    let width = |node: &Node| node.stamp.split(' ').next().map(String::from);
    let alike = any(nodes.iter().filter(|node| width(node) == width(&old)), dice)?.clone();
    let donors = || donor.graphs.values().flat_map(|graph| &graph.nodes);
    let edges =
        |node: &Node| node.inputs.iter().chain(node.successors.iter()).map(|(name, _)| name).collect::<String>();
    let twin = any(donors().filter(|node| edges(node) == edges(&old)), dice).unwrap_or(&old);
    let anywhere = dice.pick(nodes).id;
    let node = &mut nodes[position];
    match dice.below(12) {
        0 => node.kind = dice.pick(Kind::ALL).name().into(),
        1 => node.stamp = (*dice.pick(&STAMPS)).into(),
        2 | 3 => (node.kind, node.data) = (twin.kind.clone(), twin.data.clone()),
        4 => node.inputs.redirect(|_, id| *dice.pick(&[id, anywhere])),
        5 => node.successors.redirect(|_, id| *dice.pick(&[id, anywhere])),
        6 => node.inputs.0.retain(|_| dice.below(2) == 0),
        7 => *node = Node { id: old.id, ..any(donors(), dice)?.clone() },
        8 | 9 => {
            let (name, datum) = any(node.data.0.iter_mut(), dice)?;
            *datum = match old.value(name) {
                Some(value) => serde_json::to_value(other_value(&value, dice)).ok()?,
                None => any(donors().filter_map(|node| node.data.get(name)), dice)?.clone(),
            };
        }
        _ => any(nodes.iter_mut().filter(|user| user.all_inputs().any(|id| id == old.id)), dice)?
            .inputs
            .redirect(|_, id| if id == old.id { alike.id } else { id }),
    }
    Some(())
}

fn change_class(dump: &mut Dump, dice: &mut Dice) -> Option<()> {
    let other = any(dump.classes.keys(), dice)?.clone();
    let method = any(dump.methods.keys(), dice)?.clone();
    let class = any(dump.classes.values_mut(), dice)?;
    match dice.below(8) {
        0 => class.superclass = Some(other),
        1 => class.interfaces.push(other),
        2 => class.size = *dice.pick(&NUMBERS) as u32,
        3 => any(&mut class.fields, dice)?.offset = *dice.pick(&NUMBERS) as u32,
        4 => any(&mut class.fields, dice)?.offset = 8 + 4 * dice.below(6) as u32,
        5 => any(&mut class.fields, dice)?.ty = (*dice.pick(&TYPES)).into(),
        6 => *any(class.dispatch.values_mut(), dice)? = method,
        _ => dump.classes.retain(|name, _| *name != other),
    }
    Some(())
}

fn change_object(dump: &mut Dump, dice: &mut Dice) -> Option<()> {
    let class = any(dump.classes.keys().map(String::as_str).chain(TYPES), dice)?.into();
    let case = dump.cases.first_mut()?;
    let after = case.expected.iter_mut().flat_map(|outcome| outcome.heap.values_mut());
    let object: &mut Object = any(dump.heap.values_mut().chain(case.heap.values_mut()).chain(after), dice)?;
    match dice.below(6) {
        0 => object.class = class,
        1 => object.elements.truncate(dice.below(3)),
        2 => object.text = Some(other_value(&Value::string(""), dice)),
        _ => {
            let value = any(object.fields.0.iter_mut().map(|(_, value)| value).chain(&mut object.elements), dice)?;
            *value = other_value(value, dice);
        }
    }
    Some(())
}

fn change_case(dump: &mut Dump, dice: &mut Dice) -> Option<()> {
    let case = dump.cases.first_mut()?;
    match dice.below(8) {
        0 => case.method = any(dump.methods.keys(), dice)?.clone(),
        1 => case.args.truncate(dice.below(2)),
        2 => case.partial = true,
        3 => {
            let expected = case.expected.as_mut()?;
            expected.ending = expected.ending.with(other_value(expected.ending.value(), dice));
        }
        _ => {
            let value =
                any(case.args.iter_mut().chain(case.statics.values_mut()).chain(dump.statics.values_mut()), dice)?;
            *value = other_value(value, dice);
        }
    }
    Some(())
}
