//! Makes up calls of a method. Every check that needs seeded inputs draws them here.

mod catalogue;
mod heaps;
mod literals;
pub(crate) mod objects;
mod values;

pub(crate) use catalogue::{Catalogue, Choice, Declared, DumpCatalogue};
pub(crate) use heaps::Roots;
pub(crate) use literals::with_arguments;
pub(crate) use values::simpler;

use crate::corpus::model::Origin;
use crate::corpus::{Case, Dump, Variables, content_key};
use crate::ir::{Graph, JavaType, LoopEntry, MethodName, Value};
use crate::semantics::layout::Hierarchy;
use heaps::Draw;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use values::{Pool, RELATED_EVERY, relate};

/// Why a [`Generator`] gives no call.
#[derive(thiserror::Error, Debug)]
#[error("no receiver can be made")]
pub(crate) struct NoReceiver;

/// A series of calls, which depends only on the method, its graphs and the seed. It is endless, unless there is [`NoReceiver`].
pub(crate) struct Generator<'a> {
    /// Its objects and static fields are those of each call, unless the heaps vary.
    start: &'a Case,
    is_recorded: bool,
    has_receiver: bool,
    types: Vec<JavaType>,
    entry: Option<LoopEntry>,
    pool: Pool,
    random: ChaCha8Rng,
    round: u64,
    heaps: Option<(Roots, Box<dyn Catalogue + 'a>)>,
}

pub(crate) struct MadeUpCall {
    pub args: Vec<Value>,
    /// The objects and static fields, where they are not the recorded ones.
    pub state: Option<Case>,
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
        let (is_recorded, types, entry) = (origin.call().is_some(), origin.parameters(), origin.loop_entry());
        let has_receiver = origin.has_receiver();
        Generator { start, is_recorded, has_receiver, types, entry, pool, random, round: 0, heaps: None }
    }

    /// The same, but it also makes up objects and static fields.
    pub fn with_heaps(self, roots: Roots, catalogue: impl Catalogue + 'a) -> Self {
        Generator { heaps: Some((roots, Box::new(catalogue))), ..self }
    }

    /// Those that a dump has the classes for, and that suit the stamps of an unoptimized graph. `later` graphs may read
    /// more fields.
    pub fn with_heaps_of(
        self,
        dump: &'a Dump,
        hierarchy: &'a Hierarchy<'a>,
        variables: &Variables,
        unoptimized: &'a Graph,
        later: &[&'a Graph],
    ) -> Self {
        let catalogue = DumpCatalogue::new(dump, self.start, hierarchy, unoptimized, later);
        let mut roots =
            Roots::of(unoptimized, &catalogue, variables, |field| dump.static_before(self.start, field).cloned());
        // A graph has no node for a receiver that it does not use.
        if let Some(method) = MethodName::parse(&self.start.method).filter(|_| self.has_receiver && !self.is_recorded) {
            roots.parameters.entry(0).or_insert(Declared::receiver(method.class));
        }
        self.with_heaps(roots, catalogue)
    }

    pub fn varies_heaps(&self) -> bool {
        self.heaps.as_ref().is_some_and(|(roots, _)| !roots.is_empty())
    }
}

impl Iterator for Generator<'_> {
    type Item = MadeUpCall;

    fn next(&mut self) -> Option<MadeUpCall> {
        let Generator { start, types, pool, random, .. } = self;
        let mut call = match &mut self.heaps {
            Some((roots, catalogue)) => {
                let mut state = Draw::new(start, catalogue.as_mut(), pool, random).call(roots, types, self.is_recorded);
                MadeUpCall { args: std::mem::take(&mut state.args), state: Some(state) }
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
        if let Some(entry) = &self.entry {
            entry.shape(&mut call.args, |ty| Value::of_bits(0, ty));
        }
        self.round += 1;
        Some(call).filter(|call| !self.has_receiver || call.args[0] != Value::Null)
    }
}
