//! What is kept from one execution to the next: the translated code of a dump, with its classes and symbols.

use super::fusion::fuse_function;
use crate::interp::natives::{self, Native};
use crate::ir::{Graph, ObjectLayout};
use crate::semantics::code::{Code, FunctionId, Observed, Output, Symbols};
use crate::semantics::layout::Classes;
use crate::semantics::source::Source;
use crate::semantics::{Stop, translate};

#[derive(Default)]
pub(crate) struct Program {
    pub(super) code: Code,
    pub(super) symbols: Symbols,
    pub(super) classes: Classes,
    /// What stands in for each method's graph, as far as calls have asked.
    pub(super) models: Vec<Option<Native>>,
}

impl Program {
    /// An empty program, which will show these nodes to the observer.
    pub fn new(observed: Observed) -> Program {
        let mut program = Program::default();
        program.code.observed = observed;
        program
    }

    /// The same empty program, with runs that can be [traced](crate::interp::trace).
    pub fn traced(mut self) -> Program {
        self.code.is_traced = true;
        self
    }

    fn output(&mut self, layout: ObjectLayout) -> Output<'_> {
        Output { code: &mut self.code, symbols: &mut self.symbols, classes: &mut self.classes, layout }
    }

    /// Checks a graph of the method, and translates it.
    pub fn translate(&mut self, method: &str, graph: &Graph, layout: ObjectLayout) -> Result<FunctionId, Stop> {
        let output = self.output(layout);
        let function = translate::graph(output, method, graph)?;
        Ok(fuse_function(&mut self.code, function))
    }

    /// Translates the listing of a method's bytecodes, to be called from its start.
    pub fn translate_listing(
        &mut self,
        method: &str,
        listing: &Graph,
        layout: ObjectLayout,
    ) -> Result<FunctionId, Stop> {
        let output = self.output(layout);
        let function = translate::bytecodes(output, method, listing)?.function;
        Ok(fuse_function(&mut self.code, function))
    }

    /// The code of a method's `bytecode` graph.
    pub fn bytecode(&mut self, method: &str, source: &mut dyn Source) -> Result<FunctionId, Stop> {
        let id = self.symbols.method(method) as usize;
        if let Some(function) = self.symbols.methods[id].function {
            return Ok(function);
        }
        let layout = source.layout();
        let function = self.translate(method, source.graph(method)?, layout)?;
        // Calls must go on reaching the model, even when the method is also a case's own.
        self.symbols.methods[id].function = (!natives::is_modelled(method)).then_some(function);
        Ok(function)
    }

    /// Asks the source for a class and its supertypes, as far as it has them.
    pub fn resolve_class(&mut self, name: &str, source: &mut dyn Source) {
        let class = self.classes.id(name);
        self.classes.resolve(class, source).ok();
    }
}
