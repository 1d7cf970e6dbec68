//! What a lowered access says of itself is true.
//!
//! A proof and later phases go by its location, so its offset must be that field's. And the heap holds compressed
//! references while everything else takes whole ones, which the interpreter does not tell apart.

use super::inspection::{Breach, Inspection, Inspector};
use crate::ir::{FieldName, Kind::*, Position, Sort, Value};
use crate::verdict::Rule;

pub(super) struct Accesses;

impl Inspector for Accesses {
    fn inspect(&mut self, stage: &Inspection) -> Option<Breach> {
        let misplaced = stage.all(&[Read, FloatingRead, Write]).find_map(|at| {
            let field =
                stage.graph.nodes[at].accessed_field().filter(|field| is_elsewhere(stage, at, field) == Some(true))?;
            Some(stage.breach(Rule::Location, at, format_args!("names {field}, which does not lie at its offset")))
        });
        let compresses = stage.dump.layout().reference < 8;
        misplaced
            .or_else(|| (0..stage.graph.nodes.len()).filter(|_| compresses).find_map(|at| miscompressed(stage, at)))
    }
}

/// Absent if the graph or the dump does not tell.
fn is_elsewhere(stage: &Inspection, at: Position, name: &str) -> Option<bool> {
    let (graph, dump, field) = (&stage.graph, stage.dump, FieldName::parse(name)?);
    if let Some(place) = graph.static_place(at) {
        let own = Value::string(name);
        let is_known =
            || dump.queries.iter().any(|query| query.method == "vm.staticAt" && *query.answer.value() == own);
        return Some(dump.answer("vm.staticAt", &place).map_or_else(is_known, |found| *found != own));
    }
    let offset = graph.constant_offset(graph.optional_input(at, "address")?)?;
    let declared = dump.classes.get(field.class)?.fields.iter().find(|declared| declared.name == field.name)?;
    Some(
        !(declared.offset..declared.offset + dump.layout().size_of(field.ty))
            .contains(&u32::try_from(offset).unwrap_or(0)),
    )
}

fn is_in_heap(stage: &Inspection, access: Position) -> bool {
    let node = &stage.graph.nodes[access];
    node.accessed_field().is_some() || node.accesses_element() || node.flag("init")
}

/// Absent for what is no reference, or may be either.
fn is_compressed(stage: &Inspection, mut at: Position) -> Option<bool> {
    let graph = &stage.graph;
    for _ in 0..graph.nodes.len() {
        at = match graph.kinds[at].filter(|_| graph.sorts[at] == Sort::Ref)? {
            HotSpotCompression => return Some(graph.nodes[at].text("op")? == "Compress"),
            Read | FloatingRead => return is_in_heap(stage, at).then_some(true),
            Parameter | Invoke | InvokeWithException | ForeignCall | LoadField | LoadIndexed | NewInstance
            | NewArray | PublishWrites | ExceptionObject => return Some(false),
            Pi | PiArray => graph.optional_input(at, "object")?,
            _ => return None,
        };
    }
    None
}

fn miscompressed(stage: &Inspection, at: Position) -> Option<Breach> {
    let graph = &stage.graph;
    let (input, needs_compressed) = match graph.kinds[at]? {
        Write if is_in_heap(stage, at) => ("value", true),
        HotSpotCompression => ("value", graph.nodes[at].text("op")? == "Uncompress"),
        Return => ("result", false),
        Unwind => ("exception", false),
        OffsetAddress => ("base", false),
        MethodCallTarget | HotSpotDirectCallTarget | HotSpotIndirectCallTarget | ForeignCall => ("arguments", false),
        ObjectEquals => ("y", is_compressed(stage, graph.optional_input(at, "x")?)?),
        _ => return None,
    };
    let wrong = graph
        .input_list(at, input)
        .into_iter()
        .find(|value| is_compressed(stage, *value) == Some(!needs_compressed))?;
    let (id, is) = (graph.nodes[wrong].id, if needs_compressed { "is not" } else { "is" });
    Some(stage.breach(Rule::Compression, at, format_args!("takes node {id} as its `{input}`, which {is} compressed")))
}
