//! Makes up calls of a method. Every check that needs seeded inputs draws them here.

mod heaps;
mod literals;
pub(crate) mod objects;
mod values;

pub(crate) use literals::with_arguments;
pub(crate) use values::simpler;

use crate::corpus::model::Origin;
use crate::corpus::{Case, Variables, content_key};
use crate::ir::{Graph, JavaType, Value};
use crate::semantics::layout::Hierarchy;
use heaps::HeapMaker;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use values::{Pool, RELATED_EVERY, relate};

/// An endless series of calls, which depends only on the method, its graphs and the seed.
pub(crate) struct Generator<'a> {
    /// Its objects and static fields are those of each call, unless the heaps vary.
    start: &'a Case,
    is_recorded: bool,
    types: Vec<JavaType>,
    pool: Pool,
    random: ChaCha8Rng,
    round: u64,
    heaps: Option<HeapMaker<'a>>,
}

pub(crate) struct MadeUpCall {
    pub args: Vec<Value>,
    /// The objects and static fields, where they are not the recorded ones.
    state: Option<Case>,
}

impl MadeUpCall {
    pub fn into_case(self, start: &Case) -> Case {
        Case { args: self.args, ..self.state.unwrap_or_else(|| objects::state_of(start)) }
    }
}

impl<'a> Generator<'a> {
    /// It varies the primitive arguments, around the graphs' constants. `start` is the origin's state.
    pub fn new<'g>(origin: Origin, start: &'a Case, graphs: impl Iterator<Item = &'g Graph>, seed: u64) -> Self {
        let seed = u64::from_str_radix(&content_key(&(origin.method(), seed)), 16).unwrap_or(seed);
        let (pool, random) = (Pool::around(graphs), ChaCha8Rng::seed_from_u64(seed));
        let (is_recorded, types) = (origin.call().is_some(), origin.parameters());
        Generator { start, is_recorded, types, pool, random, round: 0, heaps: None }
    }

    /// The same, but it also makes up objects and static fields that suit the stamps of an unoptimized graph.
    pub fn with_heaps(self, hierarchy: &'a Hierarchy<'a>, variables: &'a Variables<'a>, graph: &'a Graph) -> Self {
        Generator { heaps: Some(HeapMaker::new(hierarchy, variables, graph)), ..self }
    }
}

impl Iterator for Generator<'_> {
    type Item = MadeUpCall;

    fn next(&mut self) -> Option<MadeUpCall> {
        let Generator { start, types, pool, random, .. } = self;
        let call = match &self.heaps {
            Some(heaps) => {
                let (args, state) = heaps.draw(start, types, self.is_recorded, pool, random);
                MadeUpCall { args, state: Some(state) }
            }
            None => {
                let mut args: Vec<_> =
                    types.iter().zip(&start.args).map(|(ty, own)| pool.pick(*ty, own, random)).collect();
                if self.round.is_multiple_of(RELATED_EVERY.into()) {
                    relate(&mut args, types, &start.args, random);
                }
                MadeUpCall { args, state: None }
            }
        };
        self.round += 1;
        Some(call)
    }
}
