//! Expressing one case as a test of the notation, or saying what keeps it from being one.

use super::graph::{write_field, write_graph};
use crate::check::replay_case;
use crate::checks::{
    Options,
    trace::{Used, trace},
};
use crate::corpus::{Case, Dump, Ending, Object, Outcome};
use crate::ir::{FieldName, Graph, JavaType, MethodName, Node, ObjectId, Value};
use crate::isabelle::literal::{Literal, quote};
use crate::verdict::Verdict;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

const OBJECT_CONSTRUCTOR: &str = "java.lang.Object.<init>()V";
const EMPTY_METHOD: &str =
    "irgraph [\n  (0, (StartNode None 1), VoidStamp),\n  (1, (ReturnNode None None), VoidStamp)\n  ]";

/// A case in the words of the notation. All names in it are quoted.
pub(crate) struct Test {
    pub(super) id: String,
    pub(super) entry: String,
    /// The text of each graph that runs.
    pub(super) graphs: BTreeMap<String, Arc<str>>,
    /// For each class, the methods that virtual calls reach.
    pub(super) classes: BTreeMap<String, Vec<String>>,
    /// The static fields before the call.
    pub(super) statics: BTreeMap<String, Literal>,
    pub(super) args: Vec<Literal>,
    /// The result, unless it is an object.
    pub(super) result: Option<Literal>,
    /// The fields of the result, and the static fields, after the call.
    pub(super) fields_after: BTreeMap<String, Literal>,
    pub(super) statics_after: BTreeMap<String, Literal>,
    pub(super) passes: bool,
}

/// Translates the cases of one dump.
pub(super) struct Translator<'a> {
    dump: &'a Dump,
    options: &'a Options,
    written: BTreeMap<*const Graph, Result<Arc<str>, String>>,
}

impl<'a> Translator<'a> {
    pub fn new(dump: &'a Dump, options: &'a Options) -> Self {
        Translator { dump, options, written: BTreeMap::new() }
    }

    pub fn translate(&mut self, case: &Case) -> Result<Test, String> {
        let expected = case.expected.as_ref().filter(|_| case.skipped.is_none()).ok_or("a call that was skipped")?;
        let (position, verdict) = self.choose_stage(case)?;
        let graph = self.dump.stages(case).swap_remove(position).graph.map_err(|_| "a method without a graph")?;
        let entry_text = self.text_of(graph)?;
        let (result, fields_after) = self.result(case, expected)?;
        let args = arguments(case, graph)?;
        if !matches!(verdict, Verdict::Pass | Verdict::Mismatch) {
            return Err(format!("a replay that ends as {}", verdict));
        }

        let run = trace(self.dump, case, position, self.options, 0);
        let mut bodies = vec![(graph, &run.used.stage_nodes)];
        let mut graphs = BTreeMap::new();
        for (method, executed) in &run.used.methods {
            if let Ok(callee) = self.dump.method_graph(method) {
                graphs.insert(quote(method)?, self.text_of(callee)?);
                bodies.push((callee, executed));
            }
        }
        let executed: Vec<&Node> =
            bodies.iter().flat_map(|(graph, ids)| graph.nodes.iter().filter(|node| ids.contains(&node.id))).collect();
        let classes = self.resolve_calls(&bodies, &run.used, &mut graphs)?;
        if !run.used.objects.is_empty() || executed.iter().any(|node| reads_string(node)) || calls_string(&run.used) {
            return Err("an object or string that exists before the call".into());
        }
        // A recursive call runs the `bytecode` graph, whatever stage it is made from.
        let is_shadowed = position > 0 && run.used.methods.contains_key(&case.method);
        let entry = quote(&if is_shadowed { case.method.replacen('(', "$stage(", 1) } else { case.method.clone() })?;
        graphs.insert(entry.clone(), entry_text);
        let [statics, statics_after] = self.statics(case, expected, &run.used, &executed)?;
        let (id, passes) = (case.id.clone(), verdict == Verdict::Pass);
        Ok(Test { id, entry, graphs, classes, statics, args, result, fields_after, statics_after, passes })
    }

    /// The stage that was asked for, or else the one that decides the case's verdict.
    fn choose_stage(&self, case: &Case) -> Result<(usize, Verdict), String> {
        let mut all_stages = self.options.clone();
        let wanted = all_stages.stage.take();
        let result = replay_case(self.dump, case, &all_stages);
        let is_wanted = |name: &str| wanted.as_ref().is_none_or(|wanted| wanted == name);
        let candidates = result.stages.iter().enumerate().filter(|(_, stage)| is_wanted(&stage.name));
        let chosen = candidates.min_by_key(|(_, stage)| stage.verdict != Verdict::Mismatch);
        chosen.map(|(position, stage)| (position, stage.verdict)).ok_or_else(|| match wanted {
            Some(name) => format!("no stage {name}"),
            None => format!("a replay that ends as {}", result.verdict),
        })
    }

    fn text_of(&mut self, graph: &'a Graph) -> Result<Arc<str>, String> {
        self.written.entry(graph).or_insert_with(|| write_graph(graph).map(Arc::from)).clone()
    }

    fn result(&self, case: &Case, expected: &Outcome) -> Result<(Option<Literal>, BTreeMap<String, Literal>), String> {
        let Ending::Returned(value) = &expected.ending else { return Err("an exception as the outcome".into()) };
        if expected.heap.keys().any(|id| !matches!(id, ObjectId::New(_))) {
            return Err("a change to an object that exists before the call".into());
        }
        let signature = MethodName::parse(&case.method).and_then(|name| name.signature());
        let made = value.object().and_then(|id| expected.heap.get(id));
        match made.filter(|object| object.text.is_none() && !object.class.ends_with("[]")) {
            Some(object) => Ok((None, self.fields(object)?)),
            None if signature.is_some_and(|(_, ty)| ty == JavaType::Void) => Ok((Some(Literal::Void), BTreeMap::new())),
            None => Ok((Some(literal(value, "the result")?), BTreeMap::new())),
        }
    }

    /// Every field of an object, inherited ones too.
    fn fields(&self, object: &Object) -> Result<BTreeMap<String, Literal>, String> {
        let (mut fields, mut seen_names, mut seen_classes) = (BTreeMap::new(), BTreeSet::new(), BTreeSet::new());
        let mut next = Some(object.class.as_str());
        while let Some((name, class)) = next.and_then(|name| self.dump.classes.get_key_value(name)) {
            if !seen_classes.insert(name) {
                break;
            }
            for field in &class.fields {
                let qualified = format!("{name}.{}", field.name);
                let key = if seen_names.insert(&field.name) { &field.name } else { &qualified };
                let value = object.fields.get(key).cloned().unwrap_or(Value::zero_of(JavaType::of_class(&field.ty)));
                fields.insert(write_field(&format!("{qualified}:"))?, literal(&value, "a field of the result")?);
            }
            next = class.superclass.as_deref();
        }
        Ok(fields)
    }

    /// Checks that each call that was made has a graph, and gives the class table for the virtual ones.
    fn resolve_calls(
        &self,
        bodies: &[(&Graph, &BTreeSet<u32>)],
        used: &Used,
        graphs: &mut BTreeMap<String, Arc<str>>,
    ) -> Result<BTreeMap<String, Vec<String>>, String> {
        let has_graph = |method: &str| used.methods.contains_key(method) && self.dump.method_graph(method).is_ok();
        let mut classes: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
        for (graph, executed) in bodies {
            let nodes = graph.by_id();
            let targets = executed.iter().filter_map(|id| nodes.get(&nodes.get(id)?.inputs.id("callTarget")?));
            for (target, method) in targets.filter_map(|target| Some((target, target.text("targetMethod")?))) {
                let mut reached = has_graph(method);
                if matches!(target.text("invokeKind"), Some("Virtual" | "Interface")) {
                    for (name, class) in &self.dump.classes {
                        if let Some(run) = class.dispatch.get(method).filter(|run| has_graph(run)) {
                            classes.entry(quote(name)?).or_default().insert(quote(run)?);
                            reached = true;
                        }
                    }
                }
                if !reached && method == OBJECT_CONSTRUCTOR {
                    graphs.insert(quote(method)?, EMPTY_METHOD.into());
                } else if !reached {
                    return Err(format!("a call of {method}, which has no graph"));
                }
            }
        }
        Ok(classes.into_iter().map(|(class, methods)| (class, methods.into_iter().collect())).collect())
    }

    /// The static fields before the call, and after it those that it stores or should store.
    fn statics(
        &self,
        case: &Case,
        expected: &Outcome,
        used: &Used,
        executed: &[&Node],
    ) -> Result<[BTreeMap<String, Literal>; 2], String> {
        let stores = executed.iter().filter(|node| node.kind == "StoreFieldNode");
        let stored: BTreeSet<_> = stores.filter_map(|node| node.text("field")).collect();
        let (mut before, mut after) = (BTreeMap::new(), BTreeMap::new());
        for name in used.statics.iter().chain(expected.statics.keys()) {
            let class = FieldName::parse(name).and_then(|field| self.dump.classes.get(field.class));
            let old = self.dump.static_before(case, name);
            if let Some(old) = old {
                before.insert(write_field(name)?, literal(old, "a static field")?);
            }
            let new = expected.statics.get(name).or(old.filter(|_| stored.contains(name.as_str())));
            if let Some(new) = new.filter(|_| class.is_none_or(|class| !class.platform)) {
                after.insert(write_field(name)?, literal(new, "a static field")?);
            }
        }
        Ok([before, after])
    }
}

fn literal(value: &Value, role: &str) -> Result<Literal, String> {
    Literal::of_value(value).map_err(|value| format!("{value} as {role}"))
}

/// An argument that the graph never reads, such as the receiver of a test, may be anything.
fn arguments(case: &Case, graph: &Graph) -> Result<Vec<Literal>, String> {
    let inputs: BTreeSet<_> = graph.nodes.iter().flat_map(Node::all_inputs).collect();
    let parameters = graph.nodes.iter().filter(|node| node.kind == "ParameterNode" && inputs.contains(&node.id));
    let read: BTreeSet<_> = parameters.filter_map(|node| node.number("index")).collect();
    let argument = |(index, value): (i64, &Value)| match value {
        Value::Object(_) if !read.contains(&index) => Ok(Literal::Null),
        _ => literal(value, "an argument"),
    };
    (0..).zip(&case.args).map(argument).collect()
}

/// A string of the notation has no fields.
fn reads_string(node: &Node) -> bool {
    node.text("field").and_then(FieldName::parse).is_some_and(|field| field.class == "java.lang.String")
}

/// Nor has it a class to dispatch on.
fn calls_string(used: &Used) -> bool {
    used.methods.keys().any(|method| MethodName::parse(method).is_some_and(|name| name.class == "java.lang.String"))
}
