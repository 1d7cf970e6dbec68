//! The methods, static fields, constants and stops that code names by number.

use super::builtin::Builtin;
use crate::ir::{JavaType, Name, Value};
use crate::semantics::Stop;
use rustc_hash::FxHashMap;

pub(crate) type FunctionId = u32;
pub(crate) type MethodId = u32;

pub(crate) struct Method {
    pub name: Name,
    /// Its code, once a call has reached it.
    pub function: Option<FunctionId>,
    selector: Option<u32>,
}

/// What a call runs.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    /// A method whose class must be initialized first.
    Static(MethodId),
    Direct(MethodId),
    /// The method, and its place in every class's vtable.
    Virtual(MethodId, u32),
    Builtin(Builtin),
}

/// A value that comes from the state before the call.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Global {
    Static(Name, JavaType),
    Constant(Value),
}

#[derive(Default)]
pub(crate) struct Symbols {
    pub methods: Vec<Method>,
    pub globals: Vec<Global>,
    pub stops: Vec<Stop>,
    method_ids: FxHashMap<Name, MethodId>,
    global_ids: FxHashMap<Global, u32>,
    selectors: u32,
}

impl Symbols {
    pub fn method(&mut self, name: &str) -> MethodId {
        if let Some(id) = self.method_ids.get(name) {
            return *id;
        }
        let id = self.methods.len() as MethodId;
        self.methods.push(Method { name: name.into(), function: None, selector: None });
        self.method_ids.insert(name.into(), id);
        id
    }

    /// The method's place in every class's vtable.
    pub fn selector(&mut self, method: MethodId) -> u32 {
        let selector = *self.methods[method as usize].selector.get_or_insert(self.selectors);
        self.selectors = self.selectors.max(selector + 1);
        selector
    }

    pub fn virtual_target(&mut self, method: MethodId) -> Target {
        Target::Virtual(method, self.selector(method))
    }

    pub fn global(&mut self, global: Global) -> u32 {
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
