//! Tries a method's stages on arguments that no test passed. The `bytecode` stage takes the JVM's place.

use super::compare::{Rules, compare};
use super::judge::Judge;
use super::{Difference, Disagreement, describe, reproducer};
use crate::corpus::{Case, CaseStage, Dump, content_key};
use crate::interp::{Coverage, Recorded};
use crate::ir::{JavaType, Kind, MethodName, Value};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeSet;

/// Boundary values make loops long, and those are better dropped than waited for.
const MAX_STEPS: u64 = 100_000;
const MAX_SHRINKING_TRIES: usize = 2_000;

/// The case that lends a method its objects and statics: the first that has stages for any arguments.
fn lends_state(dump: &Dump, case: &Case) -> bool {
    let is_general = |key: &String| dump.compilations.get(key).is_some_and(|compilation| !compilation.bound);
    let suits = |other: &&Case| {
        other.method == case.method && other.skipped.is_none() && other.compilations.iter().any(is_general)
    };
    dump.cases.iter().find(suits).is_some_and(|first| std::ptr::eq(first, case))
}

impl<'d> Judge<'d> {
    /// The first disagreement that the seeded argument lists show, shrunk.
    pub(super) fn explore(&mut self, case: &'d Case) -> Option<Disagreement> {
        if self.options.explore == 0 || !lends_state(self.dump, case) {
            return None;
        }
        let mut stages = self.dump.stages(case);
        stages.retain(|stage| !stage.bound && stage.graph.is_ok());
        let (mut types, _) = MethodName::parse(&case.method)?.signature()?;
        if types.iter().all(|ty| *ty == JavaType::Ref) || stages.first()?.name != crate::corpus::BYTECODE {
            return None;
        }
        if case.args.len() > types.len() {
            types.insert(0, JavaType::Ref);
        }
        let pool = Pool::around(&stages);
        let seed = u64::from_str_radix(&content_key(&(&case.method, self.options.seed)), 16).ok()?;
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut args = (0..self.options.explore).find_map(|_| {
            let args: Vec<_> = types.iter().zip(&case.args).map(|(ty, own)| pool.pick(*ty, own, random)).collect();
            self.disagree(case, &stages, &args).map(|_| args)
        })?;
        self.shrink(case, &stages, &mut args);
        let (stage, difference) = self.disagree(case, &stages, &args)?;
        let args: Vec<_> =
            args.iter().zip(types).map(|(value, ty)| reproducer::expression(value, ty, self.dump, case)).collect();
        Some(Disagreement { stage, difference, program: reproducer::program(&case.method, &args)?, args })
    }

    /// The first stage whose outcome differs from that of `bytecode`.
    fn disagree(&mut self, case: &'d Case, stages: &[CaseStage<'d>], args: &[Value]) -> Option<(String, Difference)> {
        let (before, steps) = (&mut Recorded { dump: self.dump, case }, self.options.max_steps.min(MAX_STEPS));
        let only = self.options.stage.as_ref();
        let mut outcome = |stage| {
            let execution = self.execute(case, stage, args, steps, Vec::new(), &mut Coverage::default());
            execution.outcome.ok().filter(|_| execution.approximations.names.is_empty())
        };
        let expected = outcome(&stages[0])?;
        stages[1..].iter().filter(|stage| only.is_none_or(|name| *name == stage.name)).find_map(|stage| {
            let outcomes = [&expected, &outcome(stage)?];
            let found = compare(outcomes, args, before, Rules::default())?;
            Some((stage.name.clone(), describe::difference(found, outcomes, args, before)))
        })
    }

    fn shrink(&mut self, case: &'d Case, stages: &[CaseStage<'d>], args: &mut [Value]) {
        let mut tries = 0..MAX_SHRINKING_TRIES;
        let mut progress = true;
        while std::mem::take(&mut progress) {
            for index in 0..args.len() {
                for candidate in simpler(&args[index]).into_iter().zip(&mut tries).map(|(candidate, _)| candidate) {
                    let previous = std::mem::replace(&mut args[index], candidate);
                    if self.disagree(case, stages, args).is_some() {
                        progress = true;
                        break;
                    }
                    args[index] = previous;
                }
            }
        }
    }
}

/// Values nearer to zero, the simplest first.
fn simpler(value: &Value) -> Vec<Value> {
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
struct Pool {
    integers: [Vec<i64>; 3],
    floats: Vec<f64>,
}

impl Pool {
    fn around(stages: &[CaseStage]) -> Pool {
        let nodes = stages.iter().flat_map(|stage| stage.graph.iter().flat_map(|graph| &graph.nodes));
        let (mut constants, mut floats) = (BTreeSet::from([0]), BTreeSet::new());
        for node in nodes {
            constants.extend(node.list("keys").iter().filter_map(serde_json::Value::as_i64));
            match node.value("value").filter(|_| node.known_kind() == Some(Kind::Constant)) {
                Some(Value::Float(bits)) => drop(floats.insert(f64::from(f32::from_bits(bits)).to_bits())),
                Some(Value::Double(bits)) => drop(floats.insert(bits)),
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
        }
    }

    /// A value of the type; an object stays the case's own.
    fn pick(&self, ty: JavaType, own: &Value, random: &mut ChaCha8Rng) -> Value {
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
