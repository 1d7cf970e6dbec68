//! Inferring the sort of every node, parameter and field.
//!
//! In the notation a value carries its own width and stamps are only comments, often `default_stamp`. So values that
//! flow together get one sort: first by constants and conversions, then by arguments, and only then by what is declared.

use super::subject::{Dispatch, Subject};
use crate::ir::{JavaType, MethodName, Node, NodeId, Sort};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

pub(super) const INT: Sort = Sort::Int(32);

/// Something that holds a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Holder<'a> {
    Node(&'a str, NodeId),
    Parameter(&'a str, usize),
    Result(&'a str),
    Field(&'a str),
    Static(&'a str),
    /// The elements of all arrays of references.
    Elements,
}

impl<'a> Holder<'a> {
    /// The field that a node loads or stores.
    pub fn accessed_by(node: &'a Node) -> Option<Holder<'a>> {
        let field = node.text("field")?;
        Some(if node.inputs.get("object").is_some() { Holder::Field(field) } else { Holder::Static(field) })
    }
}

/// Sets of holders between which values flow, each with its sort.
#[derive(Default)]
pub(super) struct Sorts<'a> {
    indices: FxHashMap<Holder<'a>, usize>,
    sets: Vec<Set>,
    /// The classes that are instantiated into each set, and the elements of the arrays that are.
    instances: BTreeMap<usize, BTreeSet<&'a str>>,
    arrays: BTreeMap<usize, Vec<JavaType>>,
}

struct Set {
    parent: usize,
    size: usize,
    sort: Option<Sort>,
}

/// Whether a kind of node is a condition in Graal. In the notation it is an integer.
pub(super) fn is_logic(kind: &str) -> bool {
    is_comparison(kind) || matches!(kind, "IsNullNode" | "LogicNegationNode" | "ShortCircuitOrNode")
}

fn is_comparison(kind: &str) -> bool {
    matches!(kind, "IntegerEqualsNode" | "IntegerLessThanNode" | "IntegerBelowNode" | "IntegerTestNode")
}

pub(super) fn is_shift(kind: &str) -> bool {
    kind.ends_with("ShiftNode")
}

/// The sort that a node has whatever its inputs are.
fn own_sort(node: &Node) -> Option<Sort> {
    match node.kind.as_str() {
        "ConstantNode" => Some(Sort::of_stamp(&node.stamp)),
        "NewInstanceNode" | "NewArrayNode" | "ExceptionObjectNode" | "BytecodeExceptionNode" => Some(Sort::Ref),
        "BitCountNode" | "IntegerNormalizeCompareNode" | "ArrayLengthNode" => Some(INT),
        "LogicNegationNode" => None,
        kind if is_logic(kind) => Some(INT),
        _ => node.number("resultBits").map(|bits| Sort::Int(bits as u8)),
    }
}

impl<'a> Sorts<'a> {
    /// Infers all that follows from the graphs and from the sorts of the entry's arguments.
    pub fn infer(subject: &'a Subject, dispatch: &'a Dispatch, entry: &'a str, args: &[Sort]) -> Sorts<'a> {
        let mut sorts = Sorts::default();
        for (method, node) in subject.nodes() {
            own_sort(node).into_iter().for_each(|sort| sorts.suggest(Holder::Node(method, node.id), sort));
        }
        subject.nodes().for_each(|(method, node)| sorts.join_operands(method, node));
        args.iter().enumerate().for_each(|(index, sort)| sorts.suggest(Holder::Parameter(entry, index), *sort));
        sorts.join_calls(subject, dispatch);
        subject.nodes().for_each(|(method, node)| sorts.join_memory(method, node));
        for (method, node) in subject.nodes() {
            let root = sorts.root_of(Holder::Node(method, node.id));
            sorts.instances.entry(root).or_default().extend(node.text("instanceClass"));
            sorts.arrays.entry(root).or_default().extend(node.text("elementType").map(JavaType::of_class));
        }
        sorts.follow_declarations(subject);
        sorts
    }

    fn join_operands(&mut self, method: &'a str, node: &'a Node) {
        let at = |id| Holder::Node(method, id);
        let kind = node.kind.as_str();
        let same_as_result: &[&str] = match kind {
            _ if is_comparison(kind) || kind == "IntegerNormalizeCompareNode" => {
                node.inputs.id("x").zip(node.inputs.id("y")).into_iter().for_each(|(x, y)| self.join(at(x), at(y)));
                &[]
            }
            _ if is_shift(kind) => &["x"],
            _ if own_sort(node).is_some() || kind.starts_with("Store") => &[],
            "PiNode" => &["object"],
            _ => &["x", "y", "value", "values", "trueValue", "falseValue"],
        };
        same_as_result.iter().flat_map(|edge| node.inputs.ids(edge)).for_each(|id| self.join(at(node.id), at(id)));
    }

    fn join_calls(&mut self, subject: &'a Subject, dispatch: &'a Dispatch) {
        let mut arities = BTreeMap::new();
        for (method, graph) in &subject.graphs {
            let (nodes, at) = (graph.by_id(), |id| Holder::Node(method, id));
            for node in &graph.nodes {
                if let Some(index) = node.number("index") {
                    self.join(at(node.id), Holder::Parameter(method, index as usize));
                }
                node.inputs.id("result").into_iter().for_each(|result| self.join(at(result), Holder::Result(method)));
                let target = node.inputs.id("callTarget").and_then(|id| nodes.get(&id));
                let Some((target, callee)) = target.and_then(|target| Some((target, target.text("targetMethod")?)))
                else {
                    continue;
                };
                self.join(at(node.id), Holder::Result(callee));
                for (index, argument) in target.inputs.ids("arguments").into_iter().enumerate() {
                    self.join(at(argument), Holder::Parameter(callee, index));
                    arities.insert(callee, index + 1);
                }
            }
        }
        for (named, run) in dispatch.values().flatten() {
            self.join(Holder::Result(named), Holder::Result(run));
            for index in 0..arities.get(named.as_str()).copied().unwrap_or(0) {
                self.join(Holder::Parameter(named, index), Holder::Parameter(run, index));
            }
        }
    }

    fn join_memory(&mut self, method: &'a str, node: &'a Node) {
        let moved = Holder::Node(method, node.inputs.id("value").unwrap_or(node.id));
        if let Some(field) = Holder::accessed_by(node) {
            self.join(moved, field);
        } else if node.kind.ends_with("IndexedNode")
            && (self.known(moved) == Some(Sort::Ref) || node.stamp.starts_with("ref"))
        {
            self.join(moved, Holder::Elements);
        }
    }

    fn follow_declarations(&mut self, subject: &'a Subject) {
        for (method, node) in subject.nodes() {
            let operand = |edge| node.inputs.id(edge).map(|id| Holder::Node(method, id));
            if let Some((value, bits)) = operand("value").zip(node.number("inputBits")) {
                self.suggest(value, Sort::Int(bits as u8));
            }
            let owner = operand("object").filter(|_| node.kind != "PiNode").or(operand("array"));
            owner
                .or(operand("value").filter(|_| node.kind == "IsNullNode"))
                .into_iter()
                .for_each(|o| self.suggest(o, Sort::Ref));
        }
        for (method, node) in subject.nodes() {
            if let sort @ (Sort::Int(_) | Sort::Ref) = Sort::of_stamp(&node.stamp) {
                self.suggest(Holder::Node(method, node.id), sort);
            }
        }
        let called = subject.nodes().filter_map(|(_, node)| node.text("targetMethod"));
        for method in subject.graphs.keys().map(String::as_str).chain(called) {
            let result = MethodName::parse(method).and_then(|name| name.signature()).map(|(_, ty)| Sort::of_type(ty));
            if let Some(sort @ (Sort::Int(_) | Sort::Ref)) = result {
                self.suggest(Holder::Result(method), sort);
            }
        }
    }

    /// Gives a holder a sort, unless it has one.
    pub fn suggest(&mut self, holder: Holder<'a>, sort: Sort) {
        let root = self.root_of(holder);
        self.sets[root].sort.get_or_insert(sort);
    }

    /// Holders of different sorts stay apart, and the check of the graph then names the node.
    fn join(&mut self, one: Holder<'a>, other: Holder<'a>) {
        let mut roots = [self.root_of(one), self.root_of(other)];
        roots.sort_by_key(|root| self.sets[*root].size);
        let [small, large] = roots;
        let sorts = roots.map(|root| self.sets[root].sort);
        if small != large && (sorts.contains(&None) || sorts[0] == sorts[1]) {
            self.sets[small].parent = large;
            self.sets[large].size += self.sets[small].size;
            self.sets[large].sort = sorts[0].or(sorts[1]);
        }
    }

    fn root_of(&mut self, holder: Holder<'a>) -> usize {
        let fresh = self.sets.len();
        if *self.indices.entry(holder).or_insert(fresh) == fresh {
            self.sets.push(Set { parent: fresh, size: 1, sort: None });
        }
        self.root(holder).unwrap_or(fresh)
    }

    fn root(&self, holder: Holder<'a>) -> Option<usize> {
        let mut index = *self.indices.get(&holder)?;
        while self.sets[index].parent != index {
            index = self.sets[index].parent;
        }
        Some(index)
    }

    /// The sort of a holder, if anything decides it.
    pub fn known(&self, holder: Holder<'a>) -> Option<Sort> {
        self.sets[self.root(holder)?].sort
    }

    /// The sort of a holder; `i32` where nothing decides it.
    pub fn of(&self, holder: Holder<'a>) -> Sort {
        self.known(holder).unwrap_or(INT)
    }

    /// The classes whose instances may reach a holder.
    pub fn instances(&self, holder: Holder<'a>) -> impl Iterator<Item = &'a str> {
        self.root(holder).and_then(|root| self.instances.get(&root)).into_iter().flatten().copied()
    }

    /// The element type of the arrays that may reach `array`, given what is moved in or out.
    pub fn element_type(&self, array: Holder<'a>, moved: Holder<'a>) -> JavaType {
        let mut candidates = self.root(array).and_then(|root| self.arrays.get(&root)).into_iter().flatten().copied();
        let fallback = java_type(self.of(moved));
        candidates.find(|ty| Sort::of_type(*ty) == Sort::of_type(fallback)).unwrap_or(fallback)
    }
}

/// The Java type that holds a sort in a field, a parameter or a result.
pub(super) fn java_type(sort: Sort) -> JavaType {
    match sort {
        Sort::Int(64) => JavaType::Long,
        Sort::Ref => JavaType::Ref,
        Sort::Void => JavaType::Void,
        _ => JavaType::Int,
    }
}
