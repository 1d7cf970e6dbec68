//! Making the dump for one tested method.

use super::entry::{self, Checked, EXTENDED};
use super::layout::Layout;
use super::signatures::{Signature, signatures};
use super::sorts::{Holder, Sorts};
use super::subject::{Call, Subject};
use super::typed::Types;
use crate::corpus::{Body, Case, Dump, Ending, Object, Outcome};
use crate::ir::{FieldName, JavaType, ObjectId, Sort, Value};
use crate::isabelle::literal::Literal;
use crate::isabelle::{Parsed, Problem, problem};

/// The dump of a subject, whose cases have no id or test yet, and a problem for each call that is not in it.
pub(super) fn to_dump(mut subject: Subject) -> (Dump, Vec<Problem>) {
    let Some(first) = subject.calls.first() else { return (Dump::new(), Vec::new()) };
    let (at, args): (_, Vec<_>) = (first.at, first.args.iter().map(Literal::sort).collect());
    let checked = match subject.check_size(at).and_then(|()| entry::extend(&mut subject, at)) {
        Ok(checked) => checked,
        Err(fault) => return (Dump::new(), vec![fault; subject.calls.len()]),
    };
    let entry = if subject.graphs.contains_key(EXTENDED) { EXTENDED } else { subject.entry };
    let dispatch = subject.dispatch();
    let mut sorts = Sorts::infer(&subject, &dispatch, entry, &args);
    // What nothing else decides, such as a field that is never stored, has the sort that is expected of it.
    let fields = checked.iter().flat_map(|checked| &checked.fields).map(|(name, value)| (Holder::Field(name), value));
    let result = subject.calls[0].expected.iter().map(|value| (Holder::Result(entry), value));
    for (holder, value) in fields.chain(result).filter(|(_, value)| **value != Literal::Void) {
        sorts.suggest(holder, value.sort());
    }
    let signatures = signatures(&subject, &dispatch, &sorts, (entry, args.len()));
    let types = Types { layout: Layout::of(&subject, &sorts), signatures, sorts };

    let mut dump = Dump { classes: types.layout.classes.clone(), statics: types.layout.statics.clone(), ..Dump::new() };
    for (method, signature) in &types.signatures {
        let body = match subject.graphs.get(*method) {
            Some(graph) => dump.insert_graph(types.apply(method, graph)),
            None => Body::Missing("the imported program lacks it".into()),
        };
        dump.methods.insert(signature.name.clone(), body);
    }
    for (class, table) in &dispatch {
        let name = |method: &String| types.signatures[method.as_str()].name.clone();
        let table = table.iter().map(|(named, run)| (name(named), name(run)));
        dump.classes.entry(class.clone()).or_default().dispatch = table.collect();
    }
    let mut problems = Vec::new();
    let signature = &types.signatures[entry];
    for call in &subject.calls {
        let expected = match (&checked, &call.expected) {
            (Some(checked), _) => checked_outcome(call, checked, &types),
            (_, expected) => {
                let sort =
                    if signature.result == JavaType::Void { Sort::Void } else { types.sorts.of(Holder::Result(entry)) };
                expected_value(call, expected.as_ref().unwrap_or(&Literal::Void), sort, signature.result)
                    .map(|value| Ending::Returned(value).into())
            }
        };
        match expected {
            Ok(expected) => dump.cases.push(case(call, signature, expected)),
            Err(fault) => problems.push(fault),
        }
    }
    (dump, problems)
}

fn case(call: &Call, signature: &Signature, expected: Outcome) -> Case {
    let args = call.args.iter().zip(&signature.parameters).map(|(arg, ty)| arg.value(*ty)).collect();
    Case { method: signature.name.clone(), args, expected: Some(expected), ..Case::default() }
}

/// Integers of two widths are never equal in the notation, and a case would compare only their values.
fn expected_value(call: &Call, expected: &Literal, sort: Sort, ty: JavaType) -> Parsed<Value> {
    match (expected, sort) {
        (Literal::Int(bits, _), Sort::Int(given)) if *bits != given => {
            problem(call.at, format!("this test cannot hold: it expects {expected}, but the graph gives {sort}"))
        }
        (Literal::Void, _) if sort != Sort::Void => {
            problem(call.at, "this test expects no result, but the graph gives one")
        }
        _ => Ok(expected.value(ty)),
    }
}

fn checked_outcome(call: &Call, checked: &Checked, types: &Types) -> Parsed<Outcome> {
    let mut object = Object { class: checked.class.as_str().into(), ..Object::default() };
    for (written, expected) in &checked.fields {
        let holder = Holder::Field(written);
        if let Some(field) = types.layout.fields.get(&holder).and_then(|name| FieldName::parse(name)) {
            object.fields.put(field.name, expected_value(call, expected, types.sorts.of(holder), field.ty)?);
        }
    }
    let id = ObjectId::New(1);
    Ok(Outcome { heap: [(id.clone(), object)].into(), ..Ending::Returned(Value::Object(id)).into() })
}
