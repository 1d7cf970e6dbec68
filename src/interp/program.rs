//! The translated code of one dump. It grows as execution reaches more methods, and serves case after case.

use super::Stop;
use super::classes::{ClassId, Classes};
use super::coverage::Stretch;
use super::instr::{Instr, Op, Slot};
use super::natives::Native;
use crate::ir::{Graph, JavaType, Name, NodeId, Sort, Value};
use rustc_hash::FxHashMap;

pub(crate) type FunctionId = u32;
pub(crate) type MethodId = u32;
/// The index of an instruction.
pub(crate) type Pc = u32;

/// A frame's constants are padded to a multiple of this, and copied so many at a time.
pub(super) const CONSTANT_BATCH: usize = 4;

/// One translated graph. A frame holds the parameters, then the nodes' values, then the constants.
pub(crate) struct Function {
    pub method: Name,
    pub entry: Pc,
    /// Just past its last instruction.
    pub end: Pc,
    pub frame_size: u32,
    pub constants: Box<[u64]>,
    /// The slots that the collector must look at.
    pub reference_slots: Vec<Slot>,
    pub makes_addresses: bool,
    /// The parameters that the graph uses, by index.
    pub parameters: Vec<(usize, Sort)>,
    pub stretches: Vec<Stretch>,
}

pub(crate) struct Method {
    pub name: Name,
    /// Its code, once a call has reached it.
    pub function: Option<FunctionId>,
    /// What stands in for its graph.
    pub model: Option<Native>,
    selector: Option<u32>,
}

#[derive(Clone, Copy)]
pub(crate) enum Target {
    /// A method whose class must be initialized first.
    Static(MethodId),
    Direct(MethodId),
    /// The method, and its place in every class's vtable.
    Virtual(MethodId, u32),
    Builtin(Native),
}

/// A call.
pub(crate) struct Site {
    pub target: Target,
    pub args: Box<[Slot]>,
    /// Where an exception continues, and the slot that receives it.
    pub handler: Option<(Pc, Slot)>,
}

/// The targets of a switch, sorted by key.
pub(crate) struct SwitchTable {
    pub cases: Vec<(i64, Pc)>,
    pub default: Pc,
}

/// What an instruction needs from the dump before it can run.
pub(crate) enum Link {
    /// An access with this operation, which lacks the field's offset.
    Field { op: Op, class: ClassId, name: Name },
    /// An allocation, which lacks the instance's size.
    New(ClassId),
}

/// A value that comes from the state before the call.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Global {
    Static(Name, JavaType),
    Constant(Value),
}

/// For an instruction that is jumped to: how often that happened, and the steps that each time costs.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub hits: u64,
    pub cost: i64,
}

/// A node whose executions an observer sees.
pub(crate) struct Watched {
    pub function: FunctionId,
    pub node: NodeId,
    pub kind: Name,
    pub stamp: Name,
    pub at: Name,
    /// The sort of the value shown; a condition counts as one bit.
    pub sort: Sort,
}

#[derive(Default)]
pub(crate) struct Program {
    pub(super) code: Vec<Instr>,
    pub(super) tallies: Vec<Tally>,
    pub(super) functions: Vec<Function>,
    pub(super) methods: Vec<Method>,
    pub(super) sites: Vec<Site>,
    pub(super) switches: Vec<SwitchTable>,
    pub(super) links: Vec<Link>,
    pub(super) globals: Vec<Global>,
    /// Texts that builtins are given by number.
    pub(super) texts: Vec<String>,
    pub(super) classes: Classes,
    pub watched: Vec<Watched>,
    /// Every node shows itself to an observer, and nothing is fused or hoisted.
    pub(super) observed: bool,
    /// Some frame is too large for the step loop's window.
    pub(super) is_wide: bool,
    /// The slots of the running execution. They are here so that the next one need not allocate them again.
    pub(super) stack: Vec<u64>,
    /// For each instruction at which a collection found a frame, the slots that it keeps.
    pub(super) needed_references: FxHashMap<Pc, Vec<Slot>>,
    method_ids: FxHashMap<Name, MethodId>,
    global_ids: FxHashMap<Global, u32>,
    selectors: u32,
}

impl Program {
    /// An empty program; an observed one is slow, and shows each node that it executes.
    pub fn new(observed: bool) -> Program {
        Program { observed, ..Program::default() }
    }

    /// Checks a graph of the method, and translates it.
    pub fn translate(&mut self, method: &str, graph: &Graph) -> Result<FunctionId, Stop> {
        let function = super::translate::translate(self, method, graph).map_err(|broken| match Stop::from(broken) {
            Stop::Invalid(message) => Stop::Invalid(format!("{message}, in {method}")),
            other => other,
        })?;
        self.is_wide |= function.frame_size as usize > super::step::WINDOW;
        self.functions.push(function);
        Ok(self.functions.len() as FunctionId - 1)
    }

    /// The code of a method's `bytecode` graph.
    pub fn bytecode(&mut self, method: &str, source: &mut dyn super::Source) -> Result<FunctionId, Stop> {
        let id = self.method(method) as usize;
        if let Some(function) = self.methods[id].function {
            return Ok(function);
        }
        let function = self.translate(method, source.graph(method)?)?;
        // Calls must go on reaching the model, even when the method is also a case's own.
        self.methods[id].function = self.methods[id].model.is_none().then_some(function);
        Ok(function)
    }

    /// Asks the source for a class and its supertypes, as far as it has them.
    pub fn resolve_class(&mut self, name: &str, source: &mut dyn super::Source) {
        let class = self.classes.id(name);
        self.classes.resolve(class, source).ok();
    }

    /// The method that a function was translated from.
    pub fn method_of(&self, function: FunctionId) -> &str {
        &self.functions[function as usize].method
    }

    pub(super) fn method(&mut self, name: &str) -> MethodId {
        if let Some(id) = self.method_ids.get(name) {
            return *id;
        }
        let id = self.methods.len() as MethodId;
        self.methods.push(Method {
            name: name.into(),
            function: None,
            model: super::natives::model(name),
            selector: None,
        });
        self.method_ids.insert(name.into(), id);
        id
    }

    pub(super) fn virtual_target(&mut self, method: MethodId) -> Target {
        let selector = *self.methods[method as usize].selector.get_or_insert(self.selectors);
        self.selectors = self.selectors.max(selector + 1);
        Target::Virtual(method, selector)
    }

    pub(super) fn global(&mut self, global: Global) -> u32 {
        *self.global_ids.entry(global).or_insert_with_key(|global| {
            self.globals.push(global.clone());
            self.globals.len() as u32 - 1
        })
    }
}

impl Global {
    pub fn ty(&self) -> JavaType {
        match self {
            Global::Static(_, ty) => *ty,
            Global::Constant(_) => JavaType::Ref,
        }
    }
}
