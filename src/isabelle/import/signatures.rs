//! Giving each method a name whose descriptor agrees with its graph and its callers.

use super::entry::EXTENDED;
use super::sorts::{Holder, Sorts, java_type};
use super::subject::{Dispatch, Subject};
use super::unique;
use crate::ir::{JavaType, MethodName, Sort};
use crate::isabelle::INITIALIZER;
use std::collections::{BTreeMap, BTreeSet};

/// A method as the dump names it.
pub(super) struct Signature {
    pub name: String,
    pub has_receiver: bool,
    /// The types of all arguments, receiver first.
    pub parameters: Vec<JavaType>,
    pub result: JavaType,
}

/// What the program shows of a method.
#[derive(Clone, Copy, Default)]
struct Usage {
    arguments: Option<usize>,
    has_receiver: Option<bool>,
}

/// The signature of each method that is called, by its name in the notation. `entry` is called with `arity` arguments.
pub(super) fn signatures<'a>(
    subject: &'a Subject,
    dispatch: &'a Dispatch,
    sorts: &Sorts<'a>,
    (entry, arity): (&'a str, usize),
) -> BTreeMap<&'a str, Signature> {
    let mut usages = BTreeMap::from([(entry, Usage { arguments: Some(arity), has_receiver: None })]);
    for (_, node) in subject.nodes() {
        if let Some(callee) = node.text("targetMethod") {
            let usage: &mut Usage = usages.entry(callee).or_default();
            usage.arguments.get_or_insert(node.inputs.ids("arguments").len());
            usage.has_receiver = usage.has_receiver.or(node.text("invokeKind").map(|kind| kind != "Static"));
        }
    }
    for (named, run) in dispatch.values().flatten() {
        let usage = usages.get(named.as_str()).copied().unwrap_or_default();
        usages.entry(run).or_insert(usage);
    }
    let mut taken = BTreeSet::new();
    let in_order = usages.get_key_value(entry).into_iter().chain(usages.iter().filter(|(method, _)| **method != entry));
    let sign = |(method, usage): (&&'a str, &Usage)| {
        let written = if *method == EXTENDED { subject.entry } else { method };
        let (stem, descriptor) = written.split_at(written.find('(').unwrap_or(written.len()));
        let (descriptor, mut signature) = describe(subject, sorts, method, descriptor, *usage);
        let stem = match stem {
            INITIALIZER => "veriopt.Program.initialize".into(),
            _ if stem.contains('.') => stem.to_owned(),
            _ => format!("veriopt.Program.{stem}"),
        };
        signature.name = unique(&mut taken, |suffix| format!("{stem}{suffix}{descriptor}"));
        (*method, signature)
    };
    in_order.map(sign).collect()
}

/// Keeps the written descriptor where it fits, and else makes one.
fn describe<'a>(
    subject: &Subject,
    sorts: &Sorts<'a>,
    method: &'a str,
    written: &str,
    usage: Usage,
) -> (String, Signature) {
    let count = usage.arguments.unwrap_or(0);
    let returns = subject.graphs.get(method).map(|graph| graph.nodes.iter().any(|n| n.inputs.get("result").is_some()));
    let result = match returns {
        Some(false) => Some(JavaType::Void),
        Some(true) => Some(java_type(sorts.of(Holder::Result(method)))),
        None => sorts.known(Holder::Result(method)).map(java_type),
    };
    let inferred: Vec<_> =
        (0..count).map(|index| sorts.known(Holder::Parameter(method, index)).map(java_type)).collect();
    let fits = |found: &Option<JavaType>, declared: &JavaType| {
        found.is_none_or(|found| Sort::of_type(found) == Sort::of_type(*declared))
    };
    let declared = MethodName { class: "", name: "", descriptor: written }.signature();
    if let Some((mut parameters, declared_result)) = declared {
        let has_receiver = usage.has_receiver.unwrap_or(count > parameters.len());
        if has_receiver {
            parameters.insert(0, JavaType::Ref);
        }
        // A method that only throws returns nothing, whatever it declares.
        let only_throws =
            subject.graphs.get(method).is_some_and(|g| g.nodes.iter().all(|node| node.kind != "ReturnNode"));
        let parameters_fit = parameters.len() == count && inferred.iter().zip(&parameters).all(|(a, b)| fits(a, b));
        if parameters_fit && (only_throws || fits(&result, &declared_result)) {
            let signature = Signature { name: String::new(), has_receiver, parameters, result: declared_result };
            return (written.into(), signature);
        }
    }
    let has_receiver = usage.has_receiver == Some(true) && count > 0;
    let parameters: Vec<_> = inferred.iter().map(|ty| ty.unwrap_or(JavaType::Int)).collect();
    let result = result.unwrap_or(JavaType::Void);
    let spell =
        |ty: &JavaType| if *ty == JavaType::Ref { "Ljava/lang/Object;".into() } else { ty.letter().to_string() };
    let list: String = parameters.iter().skip(has_receiver.into()).map(spell).collect();
    (format!("({list}){}", spell(&result)), Signature { name: String::new(), has_receiver, parameters, result })
}
