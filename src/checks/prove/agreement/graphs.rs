//! Runs whole graphs through both executors. On each input, the symbolic run must end as the interpreter's does: with the
//! same value, crash and broken stamp, and through the same deoptimizations.

use super::programs::{METHOD, dump, graphs};
use crate::corpus::{Dump, Ending, Variables};
use crate::ir::{JavaType, Value};
use crate::judging::{Call, GraphRunner, RunPlan};
use crate::semantics::Stop;
use crate::symbolic::term::{Model, Term, cone, forget_all};
use crate::symbolic::{Behaviour, Event, Library, Unrolling, World, argument, execute};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use std::collections::BTreeMap;

const GRAPHS: usize = 1500;
const INPUTS: [[i32; 2]; 7] = [[0, 0], [0, 1], [1, 0], [2, 3], [3, 1], [-1, 2], [1, -1]];

#[derive(Debug, PartialEq)]
enum End {
    Returns { value: i32, breaks_stamp: bool },
    Crashes,
}

/// How the interpreter's run ends, and a word for what it met.
fn on_numbers(runner: &mut GraphRunner, dump: &Dump, input: [i32; 2]) -> (End, String) {
    let call = Call { dump, case: &dump.cases[0], args: &input.map(Value::Int) };
    let run = runner.execute(call, RunPlan::new(&dump.graphs["g"], 10_000));
    match run.outcome.map(|outcome| outcome.ending) {
        Ok(Ending::Returned(Value::Int(value))) => {
            let breaks_stamp = run.wrong_stamp.is_some();
            let met = run.deoptimized_at.map_or(format!("breaks a stamp: {breaks_stamp}"), |at| at.reason);
            (End::Returns { value, breaks_stamp }, met)
        }
        Err(stop @ (Stop::Crashed(_) | Stop::WildAccess(_))) => (End::Crashes, stop.reason().blocker),
        other => panic!("no such graph ends with {other:?}"),
    }
}

fn on_terms(behaviour: &Behaviour, args: [Term; 2], input: [i32; 2]) -> End {
    let unknowns = cone(&args, &mut Default::default());
    let given = Model::unknowns(&unknowns).map(|unknown| input[usize::from(unknown == args[1].low(32))] as u32 as u64);
    let model = Model::of(&unknowns, &given.collect::<Vec<_>>());
    let value_of = |term: Term| model.values(&cone(&[term], &mut Default::default()))[&term];
    assert_eq!(value_of(behaviour.is_stuck() | behaviour.is_lost | behaviour.is_cut), 0, "it was not followed");
    let is_reached = |event: &&Event| event.is_ending() && value_of(event.when) == 1;
    let endings: Vec<_> = behaviour.events.iter().filter(is_reached).collect();
    match (value_of(behaviour.crashes), &endings[..]) {
        (1, []) => End::Crashes,
        (0, [ending]) => End::Returns {
            value: value_of(*ending.seen.last().unwrap()) as i32,
            breaks_stamp: behaviour.claims.iter().any(|claim| value_of(claim.when & !claim.holds) == 1),
        },
        (crashes, _) => panic!("it has {} endings and {crashes} crashes", endings.len()),
    }
}

#[test]
fn each_graph_ends_alike_on_terms_and_on_numbers() {
    let (random, mut met) = (&mut TestRunner::deterministic(), BTreeMap::<String, usize>::new());
    for text in (0..GRAPHS).map(|_| graphs().new_tree(random).unwrap().current()) {
        forget_all();
        let dump = &dump(&text);
        let (variables, args) = (Variables::of(dump), [0, 1].map(|index| argument(index, JavaType::Int)));
        let library = &mut Library::new(World::new(dump, &dump.cases[0], &variables, &[]));
        let unrolling = Unrolling {
            depth: 1,
            resumes: true,
            opaque: Default::default(),
            interrupted: Default::default(),
            in_parts: false,
        };
        let behaviour = execute(library, METHOD, (&dump.graphs["g"]).into(), &args, &unrolling).unwrap();
        let runner = &mut GraphRunner::new(true);
        for input in INPUTS {
            let (end, what) = on_numbers(runner, dump, input);
            assert_eq!(
                on_terms(&behaviour, args, input),
                end,
                "on {input:?}, where the interpreter meets `{what}`:{text}"
            );
            *met.entry(what).or_default() += 1;
        }
    }
    for rule in [
        "breaks a stamp: true",
        "breaks a stamp: false",
        "NullCheckException",
        "BoundsCheckException",
        "ArrayStoreException",
        "memory outside a t.Cell",
        "raw access outside an object",
        "header",
        "released a lock",
        "lock still held",
        "locks are not the ones held",
        "stack has the wrong depth",
    ] {
        assert!(met.keys().any(|what| what.contains(rule)), "no graph meets `{rule}`, among {met:#?}");
    }
}
