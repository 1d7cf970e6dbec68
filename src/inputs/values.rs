//! Which arguments to try, and which are simpler.

use crate::ir::{Graph, JavaType, Kind, Value};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeSet;

/// One call in so many has arguments that depend on each other or on the recorded ones.
pub(super) const RELATED_EVERY: u32 = 3;

/// With numbers, spaces, both cases, and letters that Latin-1 has and lacks.
const TEXTS: [&str; 8] = ["", "a", "text", "42", "-1.5", " Some words, and more ", "\u{e9}t\u{e9}", "\u{20ac}5"];

/// Values nearer to zero, the simplest first.
pub(crate) fn simpler(value: &Value) -> Vec<Value> {
    let integers = |number: i64| {
        let halvings = (0..64).map(move |shift| (i128::from(number) - (i128::from(number) / (1 << shift))) as i64);
        [0, number.signum()].into_iter().chain(halvings).filter(move |smaller| *smaller != number)
    };
    let floats = |number: f64| {
        let plain = [0.0, 1.0, -1.0];
        let rank = plain.iter().position(|simple: &f64| simple.to_bits() == number.to_bits()).unwrap_or(plain.len());
        plain.into_iter().take(rank).chain(Some(number.trunc()).filter(|whole| number.is_finite() && *whole != number))
    };
    match *value {
        Value::Boolean(true) => vec![Value::Boolean(false)],
        Value::Int(number) => integers(number.into()).map(|number| Value::Int(number as i32)).collect(),
        Value::Long(number) => integers(number).map(Value::Long).collect(),
        Value::Float(bits) => {
            floats(f32::from_bits(bits).into()).map(|number| Value::Float((number as f32).to_bits())).collect()
        }
        Value::Double(bits) => floats(f64::from_bits(bits)).map(|number| Value::Double(number.to_bits())).collect(),
        _ => Vec::new(),
    }
}

/// The values worth trying: small ones, boundaries, and the graphs' constants, each with its neighbours.
pub(super) struct Pool {
    integers: [Vec<i64>; 3],
    floats: Vec<f64>,
    texts: Vec<Value>,
}

impl Pool {
    pub fn around<'g>(graphs: impl Iterator<Item = &'g Graph>) -> Pool {
        let nodes = graphs.flat_map(|graph| &graph.nodes);
        let (mut constants, mut floats) = (BTreeSet::from([0]), BTreeSet::new());
        let mut texts = Vec::from(TEXTS.map(Value::string));
        for node in nodes {
            constants.extend(node.list("keys").iter().filter_map(serde_json::Value::as_i64));
            match node.value("value").filter(|_| node.known_kind() == Some(Kind::Constant)) {
                Some(Value::Float(bits)) => drop(floats.insert(f64::from(f32::from_bits(bits)).to_bits())),
                Some(Value::Double(bits)) => drop(floats.insert(bits)),
                Some(text @ Value::String(_)) => texts.extend((!texts.contains(&text)).then_some(text)),
                other => constants.extend(other.and_then(|value| value.integer())),
            }
        }
        let with_neighbours = |centres: Vec<i64>| {
            centres
                .into_iter()
                .flat_map(|n| [n, n.wrapping_neg(), n.wrapping_sub(1), n.wrapping_add(1)])
                .collect::<Vec<_>>()
        };
        let boundaries = [5, 6, 7, 8, 15, 16, 30, 31, 31, 31, 32, 63, 63].map(|bit| 1i64 << bit).into();
        let extremes =
            [f64::INFINITY, f64::MAX, f32::MAX.into(), f32::MIN_POSITIVE.into(), f64::from_bits(1), 0.0, 0.5, 1.0];
        let floats = floats.into_iter().map(f64::from_bits).chain(extremes).chain([2f64.powi(31), 2f64.powi(63)]);
        Pool {
            integers: [
                (-4..=8).collect(),
                with_neighbours(boundaries),
                with_neighbours(constants.into_iter().collect()),
            ],
            floats: floats.flat_map(|x| [x, -x, x.next_up(), x.next_down()]).chain([f64::NAN; 4]).collect(),
            texts,
        }
    }

    pub fn pick_text(&self, random: &mut ChaCha8Rng) -> Option<Value> {
        self.texts.choose(random).cloned()
    }

    /// A value of the type; an object stays the case's own.
    pub fn pick(&self, ty: JavaType, own: &Value, random: &mut ChaCha8Rng) -> Value {
        let source = self.integers.get(random.random_range(0..8u32) as usize / 2);
        let integer = source
            .and_then(|values| values.choose(random).copied())
            .unwrap_or_else(|| random.random::<i64>() >> random.random_range(0..64u32));
        let float = self.floats.choose(random).copied().filter(|_| random.random_bool(0.75)).unwrap_or(integer as f64);
        match ty {
            JavaType::Boolean => Value::Boolean(random.random()),
            JavaType::Byte => Value::Int((integer as i8).into()),
            JavaType::Short => Value::Int((integer as i16).into()),
            JavaType::Char => Value::Int((integer as u16).into()),
            JavaType::Int => Value::Int(integer as i32),
            JavaType::Long => Value::Long(integer),
            JavaType::Float => Value::Float((float as f32).to_bits()),
            JavaType::Double => Value::Double(float.to_bits()),
            JavaType::Ref | JavaType::Void => own.clone(),
        }
    }
}

/// Gives some arguments their recorded value, and some nearly that of an earlier one. Faults of loops need bounds that
/// meet, which independent draws hardly give.
pub(super) fn relate(args: &mut [Value], types: &[JavaType], recorded: &[Value], random: &mut ChaCha8Rng) {
    for index in 0..args.len() {
        let earlier = (0..index).rfind(|earlier| types[*earlier] == types[index]).map(|earlier| &args[earlier]);
        let step = [0, 0, 0, -1, 1].choose(random).copied().unwrap_or(0);
        args[index] = match (random.random_range(0..3u32), types[index], earlier) {
            (0, ..) => recorded[index].clone(),
            (1, JavaType::Int, Some(Value::Int(number))) => Value::Int(number.wrapping_add(step)),
            (1, JavaType::Long, Some(Value::Long(number))) => Value::Long(number.wrapping_add(step.into())),
            _ => continue,
        };
    }
}
