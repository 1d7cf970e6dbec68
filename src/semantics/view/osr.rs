//! The slots of the frame that a graph for OSR starts from: as nodes of their own, and as reads once they are lowered.
//!
//! HotSpot copies the frame into a buffer of words, and passes its address. The last local comes first, and a `long` lies
//! in the word of its second half. Two words follow for each lock, the innermost first: the lock's own record, and the
//! object.

use super::reader::{Read, Reader};
use super::shapes::View;
use crate::ir::{Kind, LoopEntry, Position, Sort};
use crate::semantics::code::MAX_ARGUMENTS;
use crate::semantics::stop::Crash;

const WORD: i64 = 8;

fn entry<'g>(node: Reader<'g>) -> Read<&'g LoopEntry> {
    node.graph.entry.as_ref().ok_or_else(|| node.unsupported("without the frame of its loop"))
}

pub(super) fn local(node: Reader, is_lock: bool) -> Read<View> {
    let (entry, index) = (entry(node)?, usize::try_from(node.node().number("index").unwrap_or(0)).ok());
    let (first, count) = if is_lock { (entry.locals.len(), entry.locks.len()) } else { (0, entry.locals.len()) };
    slot(node, index.filter(|index| *index < count).map(|index| first + index))
}

/// The meaning of a read, if it is of the buffer.
pub(super) fn read_of_buffer(node: Reader) -> Option<Read<View>> {
    let (graph, entry) = (node.graph, node.graph.entry.as_ref()?);
    let address = node.optional("address").filter(|address| is_in_buffer(node, *address))?;
    let is_plain = graph.is(address, Kind::AMD64Address) && node.other(address).optional("index").is_none();
    let offset = if is_plain {
        Some(graph.nodes[address].number("displacement").unwrap_or(0))
    } else {
        graph.constant_offset(address)
    };
    let word = offset.filter(|offset| offset % WORD == 0).and_then(|offset| usize::try_from(offset / WORD).ok());
    let (locals, halves) =
        (entry.locals.len(), if matches!(node.sort(), Sort::Int(64) | Sort::Double) { 2 } else { 1 });
    Some(match word.map(|word| (word, word.checked_sub(locals))) {
        Some((word, None)) => slot(node, locals.checked_sub(word + halves)),
        Some((_, Some(word))) if word / 2 >= entry.locks.len() => slot(node, None),
        // No execution here reads a lock's record.
        Some((_, Some(word))) if word % 2 == 0 => Ok(View::Number(0)),
        Some((_, Some(word))) => slot(node, Some(locals + entry.locks.len() - 1 - word / 2)),
        None => slot(node, None),
    })
}

fn is_in_buffer(node: Reader, address: Position) -> bool {
    node.other(address).optional("base").is_some_and(|base| node.graph.is(base, Kind::Parameter))
}

/// A dead slot holds zero, whatever it is read as.
fn slot(node: Reader, slot: Option<usize>) -> Read<View> {
    let entry = entry(node)?;
    match slot.filter(|slot| entry.live_type(*slot).is_none_or(|ty| Sort::of_type(ty) == node.sort())) {
        Some(slot) if slot >= MAX_ARGUMENTS => Err(node.unsupported("of a frame with too many locals")),
        Some(slot) => Ok(View::Parameter(slot)),
        None => Ok(View::Crash(Crash::NotInFrame(node.node().id))),
    }
}
