//! The translated code of a method's stages, of its callees and of their bytecodes.

use super::term::Term;
use super::values::bits_of;
use super::world::World;
use crate::corpus::model::Routine;
use crate::ir::{Graph, Indexed, JavaType, Name, Node, NodeId, Value};
use crate::semantics::code::{Code, FunctionId, Observed, Op, Output, Pc, Regions, Symbols};
use crate::semantics::layout::{ClassId, Classes};
use crate::semantics::{Recorded, Stop, translate};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::sync::Arc;

/// Where the fields go whose class was not captured: each in a word of its own, beyond any real field.
const UNCAPTURED_FIELDS: u64 = 1 << 24;

pub(crate) struct Library<'d> {
    pub world: World<'d>,
    pub(super) code: Code,
    pub(super) symbols: Symbols,
    pub(super) classes: Classes,
    /// By the addresses of their graphs, and whether they have anchors.
    functions: FxHashMap<(*const Graph, String, bool), Result<FunctionId, Stop>>,
    /// Those that stand for the lanes of vectors are in no dump.
    nodes: FxHashMap<(FunctionId, NodeId), Cow<'d, Node>>,
}

impl<'d> Library<'d> {
    pub fn new(world: World<'d>) -> Self {
        let (mut code, symbols, classes, functions, nodes): (Code, _, _, _, _) = Default::default();
        // Each node then shows its value, which is where its stamp is looked at.
        code.observed = Observed::All;
        code.is_traced = true;
        code.regions = Some(FxHashMap::default());
        Library { world, code, symbols, classes, functions, nodes }
    }

    pub(super) fn function(&mut self, method: &str, routine: Routine<'d>) -> Result<FunctionId, Stop> {
        let key = (std::ptr::from_ref(routine.graph), method.to_owned(), self.code.has_anchors);
        if !self.functions.contains_key(&key) {
            let function = self.translate(method, routine);
            self.functions.insert(key.clone(), function);
        }
        self.functions[&key].clone()
    }

    fn translate(&mut self, method: &str, Routine { graph, is_listing }: Routine<'d>) -> Result<FunctionId, Stop> {
        let output = Output {
            code: &mut self.code,
            symbols: &mut self.symbols,
            classes: &mut self.classes,
            layout: self.world.layout,
        };
        self.world.learn_from(graph, false);
        if is_listing {
            let resumable = translate::bytecodes(output, method, graph)?;
            return Ok(self.code.resumables.entry(method.into()).insert_entry(resumable).get().function);
        }
        let function = translate::graph(output, method, graph)?;
        let nodes: Vec<_> = match Indexed::new(graph).and_then(|whole| whole.without_vectors()) {
            Ok(Some(split)) => split.nodes.into_iter().map(Cow::Owned).collect(),
            _ => graph.nodes.iter().map(Cow::Borrowed).collect(),
        };
        self.nodes.extend(nodes.into_iter().map(|node| ((function, node.id), node)));
        Ok(function)
    }

    pub(super) fn has_bytecodes(&self, method: &str) -> bool {
        self.world.dump.bytecodes_of(method).is_some()
    }

    /// The function of a method's bytecodes, if the dump has them.
    pub(super) fn bytecodes(&mut self, method: &str) -> Option<FunctionId> {
        let graph = self.world.dump.bytecodes_of(method)?;
        self.function(method, Routine { graph, is_listing: true }).ok()
    }

    pub(super) fn regions(&self, function: FunctionId) -> Arc<Regions> {
        self.code.regions.as_ref().expect("a library keeps them")[&function].clone()
    }

    /// The node that an instruction of a graph's function belongs to.
    pub(super) fn node_at(&self, function: FunctionId, pc: Pc) -> Option<Cow<'d, Node>> {
        let rest = &self.code.instrs[pc as usize..self.code.functions[function as usize].end as usize];
        let observed = rest.iter().find(|instr| instr.op == Op::Observe)?;
        self.node(function, self.code.watched[observed.b as usize].node)
    }

    /// The method that an instruction's call node names.
    pub(super) fn callee_at(&self, function: FunctionId, pc: Pc) -> Option<Name> {
        self.node(function, self.node_at(function, pc)?.inputs.id("callTarget")?)?.text("targetMethod").map(Name::from)
    }

    pub(super) fn node(&self, function: FunctionId, id: NodeId) -> Option<Cow<'d, Node>> {
        self.nodes.get(&(function, id)).cloned()
    }

    pub(super) fn class(&mut self, class: ClassId) -> Term {
        self.world.class(&self.classes[class].name)
    }

    /// Absent if the class was not captured.
    pub(super) fn field_offset(&mut self, class: ClassId, name: &str) -> Option<u64> {
        let source = &mut Recorded { dump: self.world.dump, case: self.world.case };
        self.classes.field(class, name, source).ok().map(|field| field.offset.into())
    }

    /// What stands in for that offset.
    pub(super) fn made_up_offset(&mut self, class: ClassId, name: &str) -> u64 {
        UNCAPTURED_FIELDS + 8 * self.world.field_number(&format!("{}.{name}", self.classes[class].name))
    }

    /// A constant, as a slot holds it. A box is known by its value alone.
    pub fn constant(&mut self, value: &Value) -> Term {
        let object = value.object().and_then(|id| self.world.dump.object_before(self.world.case, id));
        let boxed =
            object.and_then(|object| Some((JavaType::of_box(&object.class)?, bits_of(object.fields.get("value")?)?)));
        match (bits_of(value), boxed) {
            (Some(bits), _) => Term::word(bits),
            (_, Some((ty, bits))) => World::boxed(Term::word(bits), ty).zero_extend(64),
            _ => self.world.reference(value).zero_extend(64),
        }
    }
}
