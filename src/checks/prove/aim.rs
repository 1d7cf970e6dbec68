//! Asks the solver for calls that take given branches of a method. Nothing here is a verdict: the caller runs each call.

use super::counterexample::{Choice, Request};
use super::prover::FIRST_DEPTH;
use crate::corpus::model::Origin;
use crate::corpus::{Case, Dump, Variables};
use crate::ir::NodeId;
use crate::solver::{Decision, Oracle, Series};
use crate::symbolic::term::{Precision, Term, forget_all, within};
use crate::symbolic::{Library, Unrolling, World, argument, execute};

/// How many terms all the branches of a method may make or look up.
const ALLOWANCE: u32 = 1_000_000;

/// For each of these nodes of the method's `bytecode` graph, a variant of `start` that gets there, if one is found.
pub(super) fn aim(oracle: &Oracle, dump: &Dump, start: &Case, branches: &[NodeId]) -> Vec<Case> {
    forget_all();
    let (variables, mut found) = (Variables::of(dump), Vec::new());
    within(ALLOWANCE, || {
        let graph = dump.graph_of_method(&start.method).ok()?;
        let mut library = Library::new(World::new(dump, start, &variables, &[]));
        // A copy of the JVM builds the call, and lets no object stand for an interface that it does not implement.
        library.world.hierarchy.enforces_interfaces = true;
        library.world.learn_from(graph, true);
        let types = Origin::Call(start).parameters();
        let args: Vec<_> = types.iter().enumerate().map(|(index, ty)| argument(index, *ty)).collect();
        let plan = Unrolling::to_depth(FIRST_DEPTH);
        let behaviour = execute(&mut library, &start.method, graph.into(), &args, &plan).ok()?;
        let (world, mut series) = (&mut library.world, Series::default());
        let given = world.are_well_typed(&start.method, &args) & behaviour.assumed();
        for wanted in branches {
            let is_taken =
                Term::any(behaviour.branches.iter().filter(|(node, _)| node == wanted).map(|(_, when)| *when));
            let short_arrays = Choice::all(world).into_iter().next()?;
            let request = Request::new(world, given & is_taken, &args, Vec::new(), short_arrays, oracle.most_terms());
            if let Decision::Possible(values) =
                oracle.decide(request.formula, &request.probes, Precision::Exact, &mut series)
            {
                found.push(request.builder(world, &values, &args, &types).case);
            }
        }
        Some(())
    });
    found
}
