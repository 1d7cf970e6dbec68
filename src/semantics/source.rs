//! Where the interpreter gets code and the state before a call. It has no way to the expected outcome.

use super::stop::{Gap, Piece, Stop};
use crate::corpus::model::NoGraph;
use crate::corpus::{Case, Class, Dump, Ending, Object};
use crate::ir::{FieldName, Graph, MethodName, ObjectId, ObjectLayout, Value};

/// Deeper than the JVM's 255 array dimensions; it also ends a hierarchy that is a cycle.
pub(super) const MAX_DEPTH: usize = 300;

const NATIVE_WORD: &str = "jdk.internal.misc.Unsafe.<0x";

/// A dump during replay, or the live JVM during capture.
pub(crate) trait Source {
    fn layout(&self) -> ObjectLayout;

    /// A method's `bytecode` graph.
    fn graph(&mut self, method: &str) -> Result<&Graph, Stop>;

    /// The listing of a method's bytecodes, as nodes that are none of Graal's.
    fn bytecodes(&mut self, method: &str) -> Option<&Graph>;

    fn class(&mut self, name: &str) -> Result<&Class, Stop>;

    /// The method that a virtual call runs on an instance of the class.
    fn dispatch(&mut self, class: &str, method: &str) -> Result<&str, Stop>;

    fn static_field(&mut self, field: &str) -> Result<Value, Stop>;

    fn object(&mut self, id: &ObjectId) -> Result<&Object, Stop>;

    /// The VM's answer to a question about a class.
    fn query(&mut self, method: &str, args: &[Value]) -> Result<Ending, Stop>;

    /// Execution is about to use the class. A dump's state is always from after the initializers that it needs.
    fn initialize(&mut self, _class: &str) -> Result<(), Stop> {
        Ok(())
    }

    /// The graph asks for the class to be initialized, as the JDK does for the sake of an initializer's effects.
    fn ensure_initialized(&mut self, class: &str) -> Result<(), Stop> {
        self.initialize(class)
    }

    /// Whether execution only tries an initializer, to learn which state of the application it touches.
    fn is_rehearsal(&self) -> bool {
        false
    }

    /// Execution changes a setting that initializers and the JDK's look-ups may read.
    fn note_configuration(&mut self) {}

    /// Whether a class is the other one or a subclass of it, as far as the source knows.
    fn extends(&mut self, class: &str, ancestor: &str) -> bool {
        let superclass = |class: &String| self.class(class).ok()?.superclass.clone();
        std::iter::successors(Some(class.to_owned()), superclass).take(MAX_DEPTH).any(|class| class == ancestor)
    }

    /// Whether a field belongs to the JDK or to Graal, whose statics are not compared.
    fn is_platform_field(&mut self, field: &str) -> bool {
        !is_native_word(field)
            && FieldName::parse(field).is_some_and(|field| self.class(field.class).is_ok_and(|class| class.platform))
    }

    /// The static fields that are known, to name objects by.
    fn known_statics(&self) -> Vec<(String, Value)> {
        Vec::new()
    }
}

/// One case of a dump as a source.
#[derive(Clone, Copy)]
pub(crate) struct Recorded<'d> {
    pub dump: &'d Dump,
    pub case: &'d Case,
}

impl Recorded<'_> {
    /// The position of a query in the dump.
    pub fn find_query(&self, method: &str, args: &[Value]) -> Option<usize> {
        self.dump.queries.iter().position(|query| query.args == args && query.method == method)
    }
}

impl Source for Recorded<'_> {
    fn layout(&self) -> ObjectLayout {
        self.dump.layout()
    }

    fn graph(&mut self, method: &str) -> Result<&Graph, Stop> {
        self.dump.graph_of_method(method).map_err(|lack| without_graph(method, &lack))
    }

    fn bytecodes(&mut self, method: &str) -> Option<&Graph> {
        self.dump.bytecodes_of(method)
    }

    fn class(&mut self, name: &str) -> Result<&Class, Stop> {
        self.dump.classes.get(name).ok_or_else(|| Stop::not_captured(Piece::Class, name))
    }

    fn dispatch(&mut self, class: &str, method: &str) -> Result<&str, Stop> {
        let target = self.class(class)?.dispatch.get(method).map(String::as_str);
        target.ok_or_else(|| Stop::not_captured(Piece::CallTarget, format_args!("{method} on a {class}")))
    }

    fn static_field(&mut self, field: &str) -> Result<Value, Stop> {
        self.dump.static_before(self.case, field).cloned().ok_or_else(|| Stop::not_captured(Piece::StaticField, field))
    }

    fn object(&mut self, id: &ObjectId) -> Result<&Object, Stop> {
        self.dump.object_before(self.case, id).ok_or_else(|| Stop::not_captured(Piece::Object, id))
    }

    fn query(&mut self, method: &str, args: &[Value]) -> Result<Ending, Stop> {
        let found = self.find_query(method, args).ok_or_else(|| Stop::not_captured(Piece::ClassQuery, method))?;
        Ok(self.dump.queries[found].answer.clone())
    }

    fn known_statics(&self) -> Vec<(String, Value)> {
        let shared = self.dump.statics.iter().filter(|(field, _)| !self.case.statics.contains_key(*field));
        self.case.statics.iter().chain(shared).map(|(field, value)| (field.clone(), value.clone())).collect()
    }
}

/// Why a call cannot go on, given why the method has no graph.
pub(crate) fn without_graph(method: &str, lack: &NoGraph) -> Stop {
    Stop::Unsupported(match lack {
        NoGraph::NativeMethod => Gap::NativeMethod(MethodName::without_descriptor(method).into()),
        _ => Gap::NoGraph { method: method.into(), why: lack.to_string() },
    })
}

/// The name under which a source gives eight bytes of native memory, as a static field.
pub(crate) fn native_word(address: u64) -> String {
    format!("{NATIVE_WORD}{address:x}>:long")
}

pub(crate) fn is_native_word(field: &str) -> bool {
    field.starts_with(NATIVE_WORD)
}
