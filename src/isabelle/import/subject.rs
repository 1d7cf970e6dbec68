//! What a theory says about one tested method, before it becomes a dump.

use crate::ir::{Graph, Node};
use crate::isabelle::literal::Literal;
use crate::isabelle::{Parsed, problem};
use std::collections::{BTreeMap, BTreeSet};

/// The most pairs of a class and a member's use, or of a return and a condition.
const MAX_PAIRS: usize = 500_000;

/// A method, with all that running it needs, and the calls made to it with one shape of arguments.
pub(super) struct Subject<'a> {
    /// The definition that the tests name.
    pub definition: &'a str,
    pub entry: &'a str,
    pub graphs: BTreeMap<String, Graph>,
    pub classes: BTreeMap<&'a str, DeclaredClass<'a>>,
    pub checker: Option<Checker<'a>>,
    pub calls: Vec<Call>,
}

/// What a class table says about a class.
pub(super) struct DeclaredClass<'a> {
    pub methods: Vec<&'a str>,
    /// The superclasses, nearest first.
    pub parents: Vec<&'a str>,
}

/// The function of an `object_test`: each place must hold its value.
pub(super) struct Checker<'a> {
    pub name: &'a str,
    /// It accepts only a reference.
    pub wants_object: bool,
    pub conditions: Vec<(Place<'a>, Literal)>,
}

/// What a checker looks at.
#[derive(Clone, Copy)]
pub(super) enum Place<'a> {
    Result,
    Field(&'a str),
    Static(&'a str),
}

/// One test line.
pub(super) struct Call {
    pub at: usize,
    pub args: Vec<Literal>,
    /// Absent where the subject has a checker.
    pub expected: Option<Literal>,
}

/// For each class that is instantiated, the method that runs for each virtual call.
pub(super) type Dispatch = BTreeMap<String, BTreeMap<String, String>>;

impl Subject<'_> {
    /// Every node, with the method that it belongs to.
    pub fn nodes(&self) -> impl Iterator<Item = (&str, &Node)> {
        self.graphs.iter().flat_map(|(method, graph)| graph.nodes.iter().map(move |node| (method.as_str(), node)))
    }

    /// Refuses a program whose classes, calls and conditions would multiply into too large a dump.
    pub fn check_size(&self, at: usize) -> Parsed<()> {
        let count = |counts: fn(&Node) -> bool| self.nodes().filter(|(_, node)| counts(node)).count();
        let classes: BTreeSet<_> = self.nodes().filter_map(|(_, node)| node.text("instanceClass")).collect();
        let uses = count(|node| is_virtual(node) || node.text("field").is_some());
        let conditions = self.checker.as_ref().map_or(0, |checker| checker.conditions.len());
        let copies = conditions * count(|node| node.kind == "ReturnNode");
        if classes.len() * (uses + copies) + copies > MAX_PAIRS {
            return problem(at, "the program has too many classes, members or conditions to import");
        }
        Ok(())
    }

    /// Resolves virtual calls by the class table. Where it has no answer, the method that the call names runs.
    pub fn dispatch(&self) -> Dispatch {
        let targets: BTreeSet<_> = self
            .nodes()
            .filter(|(_, node)| is_virtual(node))
            .filter_map(|(_, node)| node.text("targetMethod"))
            .collect();
        let classes: BTreeSet<_> = self.nodes().filter_map(|(_, node)| node.text("instanceClass")).collect();
        let table = |class: &str| {
            let parents = self.classes.get(class).map_or(&[][..], |declared| &declared.parents);
            let lineage = [class].into_iter().chain(parents.iter().copied());
            let methods: Vec<_> = lineage.map_while(|name| self.classes.get(name)).flat_map(|c| &c.methods).collect();
            let resolve = |target: &&str| {
                let found = methods.iter().find(|method| simple_signature(method) == simple_signature(target));
                (target.to_string(), found.map_or(*target, |method| **method).to_owned())
            };
            targets.iter().map(resolve).collect()
        };
        classes.into_iter().map(|class| (class.into(), table(class))).collect()
    }
}

/// Whether a call target is resolved by the receiver's class.
pub(super) fn is_virtual(target: &Node) -> bool {
    matches!(target.text("invokeKind"), Some("Virtual" | "Interface"))
}

/// A method's name and descriptor, without its class.
fn simple_signature(method: &str) -> &str {
    let name_end = method.find('(').unwrap_or(method.len());
    method[..name_end].rfind('.').map_or(method, |dot| &method[dot + 1..])
}
