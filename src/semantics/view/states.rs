//! Frame states: the interpreter's frames, and the objects that escape analysis has not allocated.

use super::allocation::{entry_count, virtual_object};
use super::reader::{Read, Reader};
use super::shapes::Committed;
use crate::ir::{Kind, Position, Sort, StateValues};
use crate::semantics::code::Described;
use rustc_hash::FxHashMap;

/// Graal's `bci` for a method that has not begun.
const BEFORE_BCI: i64 = -2;

/// When a frame state is used.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Moment {
    /// At its own place.
    Own,
    /// It is the state after this call, which has thrown.
    Threw(Position),
    /// It is the state after or during this call, which has returned.
    Returned(Position),
}

pub(crate) struct State<'g> {
    /// The outermost first.
    pub frames: Vec<Described<Position>>,
    pub objects: Vec<Committed<'g>>,
    pub rethrows: bool,
}

/// The virtual objects that a state's values reach.
struct Virtuals<'g> {
    state: Reader<'g>,
    /// What the frames say about each virtual object; an inner frame's word counts.
    mappings: FxHashMap<Position, Reader<'g>>,
    reached: Vec<Position>,
}

impl Virtuals<'_> {
    /// The node that has the value: the object itself, if it has been allocated by now.
    fn resolve(&mut self, value: Position) -> Read<Position> {
        let (graph, mut value) = (self.state.graph, value);
        // Each run of escape analysis may make the last one's object virtual again.
        for _ in 0..self.mappings.len() {
            let Some(mapping) = self.mappings.get(&value).filter(|own| graph.is(own.at, Kind::MaterializedObjectState))
            else {
                break;
            };
            value = mapping.input("materializedValue")?;
        }
        if !matches!(graph.kinds[value], Some(Kind::VirtualInstance | Kind::VirtualArray | Kind::VirtualBoxing)) {
            return Ok(value);
        }
        match self.mappings.get(&value) {
            Some(mapping) if graph.is(mapping.at, Kind::MaterializedObjectState) => {
                return Err(mapping.broken("leads back to its own object"));
            }
            None if entry_count(self.state.other(value)) > 0 => {
                return Err(self
                    .state
                    .broken(format_args!("does not say what virtual object {} holds", graph.nodes[value].id)));
            }
            _ if self.reached.contains(&value) => {}
            _ => self.reached.push(value),
        }
        Ok(value)
    }

    fn resolve_all(&mut self, values: impl IntoIterator<Item = Option<Position>>) -> Read<Vec<Option<Position>>> {
        values.into_iter().map(|value| value.map(|value| self.resolve(value)).transpose()).collect()
    }
}

pub(super) fn read(state: Reader, moment: Moment) -> Read<State> {
    let graph = state.graph;
    let outer = |inner: &Reader| inner.optional("outerFrameState").map(|at| state.other(at));
    let chain: Vec<_> = std::iter::successors(Some(state), outer).take(graph.nodes.len()).collect();
    let mut virtuals = Virtuals { state, mappings: FxHashMap::default(), reached: Vec::new() };
    for mapping in chain.iter().rev().flat_map(|frame| graph.input_list(frame.at, "virtualObjectMappings")) {
        let (mapping, object) = (state.other(mapping), state.other(mapping).input("object")?);
        // Graal passes over one that says only that the object is itself.
        if mapping.optional("materializedValue") != Some(object) {
            virtuals.mappings.insert(object, mapping);
        }
    }
    let mut frames = Vec::new();
    for &described in chain.iter().rev() {
        frames.push(frame(described, if described.at == state.at { moment } else { Moment::Own }, &mut virtuals)?);
    }
    let mut objects = Vec::new();
    while let Some(&object) = virtuals.reached.get(objects.len()) {
        let (object, mapping) = (state.other(object), virtuals.mappings.get(&object).copied());
        let entries = (0..entry_count(object)).map(|index| graph.input_at(mapping?.at, "values", index));
        let count = mapping.map_or(0, |mapping| graph.input_count(mapping.at, "values"));
        objects.push(virtual_object(object, &virtuals.resolve_all(entries.take(count))?)?);
    }
    Ok(State { frames, objects, rethrows: state.node().text("stackState") == Some("Rethrow") })
}

fn frame(state: Reader, moment: Moment, virtuals: &mut Virtuals) -> Read<Described<Position>> {
    let graph = state.graph;
    let StateValues { locals, mut stack, locks } = graph.state_values(state.at);
    // As Graal does, make the state during a call from the one after it: at the call's own place, without its result.
    let (place, dropped) = match moment {
        Moment::Threw(call) => (call, stack.len()),
        Moment::Returned(call) if graph.state_after(call) == Some(state.at) => match graph.sorts[call] {
            Sort::Void => (call, 0),
            Sort::Int(64) | Sort::Double => (call, 2),
            _ => (call, 1),
        },
        Moment::Own | Moment::Returned(_) => (state.at, 0),
    };
    let is_placed = |at: Position| graph.nodes[at].number("bci").is_some_and(|bci| bci >= 0);
    if matches!(moment, Moment::Returned(_)) && !(is_placed(state.at) && is_placed(place)) {
        return Err(state.unsupported("outside a method"));
    }
    stack.truncate(stack.len().saturating_sub(dropped));
    let bci = match graph.nodes[place].number("bci").unwrap_or(0) {
        BEFORE_BCI => None,
        bci => Some(u32::try_from(bci).map_err(|_| state.unsupported("outside a method"))?),
    };
    let lock = |(index, object): (usize, Option<Position>)| {
        let object = virtuals.resolve(object.ok_or_else(|| state.broken("has a lock without an object"))?)?;
        let is_eliminated =
            graph.input_at(state.at, "monitorIds", index).is_some_and(|id| graph.nodes[id].flag("eliminated"));
        Ok((object, is_eliminated || virtuals.reached.contains(&object)))
    };
    let locks = locks.into_iter().enumerate().map(lock).collect::<Read<_>>()?;
    Ok(Described {
        method: state.node().text("code").ok_or_else(|| state.unsupported("without a method"))?.into(),
        bci,
        locals: virtuals.resolve_all(locals)?,
        stack: virtuals.resolve_all(stack)?,
        locks,
    })
}
