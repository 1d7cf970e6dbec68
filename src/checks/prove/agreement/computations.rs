//! Holds the symbolic meaning of each computation against the concrete one, through the simplifier and the solver.

use crate::semantics::code::Op;
use crate::solver::{Decision, Limits, Oracle, find_solver};
use crate::symbolic::computations::{COMPUTATIONS, on_numbers, on_terms};
use crate::symbolic::term::{Model, Operator, Precision, Sort, Term, cone};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use std::time::Duration;

const SAMPLES: usize = 40;

/// What a slot may hold: any bits, or a number at which something changes.
fn slot() -> impl Strategy<Value = u64> {
    let floats = [0.0, 0.5, 0.499_999_999_999_999_94, 1.0, 1.5, 2.5, 65520.0, 2f64.powi(31), 2f64.powi(63), 1e-40];
    let floats: Vec<f64> = floats.into_iter().chain([f64::INFINITY, f64::NAN]).flat_map(|x| [x, -x]).collect();
    let near_power = (0..64u32, -1..=1i64).prop_map(|(bit, step)| (1i64 << bit).wrapping_add(step));
    prop_oneof![
        any::<u64>(),
        any::<i32>().prop_map(|number| number as u64),
        (-2..3i64).prop_map(|number| number as u64),
        select(vec![i32::MIN as u64, i64::MIN as u64, u64::MAX, 0xff, 0xffff]),
        near_power.prop_map(|number| number as u64),
        select(floats.clone()).prop_map(f64::to_bits),
        select(floats).prop_map(|number| (number as f32).to_bits().into()),
    ]
}

/// The number in one of the shapes that the simplifier tells apart. All but the first hide its value from it.
fn disguised(number: u64, shape: u8) -> Term {
    let hidden = |bits: Term| Term::new(Operator::Xor, bits.sort(), &[bits, bits.like(0)]);
    let word = Term::word(number);
    match shape {
        0 => word,
        1 if number as i32 as u64 == number => hidden(word.low(32)).sign_extend(64),
        2 if number >> 32 == 0 => hidden(word.low(32)).zero_extend(64),
        3 => hidden(Term::word(number.wrapping_sub(7))) + Term::word(7),
        4 => Term::new(Operator::Equal, Sort::Bool, &[word, word]).choose(word, !word),
        _ => hidden(word),
    }
}

/// Which NaN an operation gives is not specified.
fn is_same(op: Op, symbolic: Term, concrete: u64) -> Term {
    let (name, concrete) = (format!("{op:?}"), Term::word(concrete));
    let is_nan = |bits: Term| match name.rsplit("To").next().unwrap_or_default() {
        _ if ["Round", "Compare"].iter().any(|start| name.starts_with(start)) => false.into(),
        result if result.ends_with("Float") => bits.low(32).is_nan(),
        result if result.ends_with("Double") => bits.is_nan(),
        "Half" => Term::bits(15, 0x7c00).below(bits.low(15)),
        _ => false.into(),
    };
    symbolic.equals(concrete) | is_nan(symbolic) & is_nan(concrete)
}

#[test]
fn each_computation_means_the_same_on_terms_and_on_numbers() {
    let limits = Limits { time: Duration::from_secs(120), mebibytes: 2048 };
    let oracle = Oracle::new(find_solver(None, limits).unwrap(), None);
    let (operands, runner) = ([(); 3].map(|()| (slot(), 0..6u8)), &mut TestRunner::deterministic());
    for &op in COMPUTATIONS {
        let mut samples: Vec<_> = (0..SAMPLES).map(|_| operands.new_tree(runner).unwrap().current()).collect();
        if op == Op::Narrow {
            samples.iter_mut().for_each(|[_, (bits, _), _]| *bits = *bits % 64 + 1);
        }
        if op == Op::AddressOf {
            samples.iter_mut().for_each(|[(handle, _), ..]| *handle %= 1 << 30);
        }
        let agrees = |sample: &[(u64, u8); 3]| {
            let symbolic = on_terms(op, sample.map(|(number, shape)| disguised(number, shape)));
            let concrete = on_numbers(op, sample.map(|(number, _)| Some(number)));
            is_same(op, symbolic.unwrap_or_else(|| panic!("{op:?} has no symbolic meaning")), concrete.unwrap())
        };
        let ask = |formula| oracle.decide(formula, &[], Precision::Exact, &mut Default::default());
        if matches!(op, Op::RemFloat | Op::RemDouble) {
            // These are unknown functions, which must allow the true values.
            assert!(matches!(ask(Term::all(samples.iter().map(agrees))), Decision::Possible(_)), "{op:?}");
            continue;
        }
        let claims: Vec<_> = samples.iter().map(agrees).collect();
        let values = Model::default().values(&cone(&claims, &mut Default::default()));
        let has_floats = ["Float", "Double", "Half"].iter().any(|kind| format!("{op:?}").contains(kind));
        assert!(claims.iter().all(|claim| values.get(claim) != Some(&0)), "a model gets {op:?} wrong");
        assert!(has_floats || claims.iter().any(|claim| values.contains_key(claim)), "a model cannot compute {op:?}");
        if !matches!(ask(!Term::all(claims)), Decision::Impossible) {
            let wrong = samples.iter().find(|sample| !matches!(ask(!agrees(sample)), Decision::Impossible));
            panic!("{op:?} differs on {wrong:x?}");
        }
    }
}
