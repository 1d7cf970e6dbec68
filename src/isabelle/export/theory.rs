//! Assembling tests into the text of a theory.

use super::test::Test;
use crate::ir::MethodName;
use crate::isabelle::literal::Literal;
use crate::isabelle::{INITIALIZER, OBJECT};
use std::collections::BTreeMap;

/// A theory that is being written. Each graph, program and checker is defined once, before its first use.
pub(super) struct Theory {
    pub name: String,
    body: String,
    /// The name of each definition, by its right side.
    defined: BTreeMap<String, String>,
}

/// Any text as a name of Isabelle's.
pub(super) fn identifier(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    let mut name = words.collect::<Vec<_>>().join("_");
    name.truncate(180);
    let name = name.trim_end_matches('_');
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name.into() } else { format!("T{name}") }
}

impl Theory {
    pub fn new(name: String) -> Theory {
        Theory { name, body: String::new(), defined: BTreeMap::new() }
    }

    pub fn bytes(&self) -> usize {
        self.body.len()
    }

    pub fn text(&self) -> String {
        format!("{}\ntheory \"{}\"\n  imports UnitTesting\nbegin\n{}\nend\n", super::MARK, self.name, self.body)
    }

    pub fn add(&mut self, test: &Test) {
        let (program, classes) = (self.program(test), self.classes(test));
        let args: Vec<_> = test.args.iter().map(Literal::to_string).collect();
        let (predicate, last) = match &test.result {
            Some(result) if test.statics_after.is_empty() => ("program_test", result.to_string()),
            _ => ("object_test", self.checker(test)),
        };
        let claim =
            format!("{predicate} ({program}, JVMClasses {classes}) {} [{}] {last}", test.entry, args.join(", "));
        let id: String = test.id.chars().filter(|c| c.is_ascii_alphanumeric() || "-_.".contains(*c)).collect();
        // A false lemma would stop the build, so a case that mismatches here is only evaluated.
        self.body += &match test.passes {
            true => format!("lemma \"{claim}\" by eval (* {id} *)\n"),
            false => format!("value \"{claim}\" (* {id}: mismatch *)\n"),
        };
    }

    /// The name for a right side. `command` gives the text that defines it, if it is new.
    fn define(&mut self, stem: &str, right: &str, command: impl FnOnce(&str) -> String) -> String {
        if let Some(name) = self.defined.get(right) {
            return name.clone();
        }
        let name = format!("{stem}_{}", self.defined.len() + 1);
        self.body += &format!("\n{}\n", command(&name));
        self.defined.insert(right.into(), name.clone());
        name
    }

    fn definition(&mut self, stem: &str, ty: &str, right: &str) -> String {
        self.define(stem, right, |name| format!("definition {name} :: {ty} where\n  \"{name} = {right}\""))
    }

    fn program(&mut self, test: &Test) -> String {
        let initializer = (!test.statics.is_empty()).then(|| (format!("''{INITIALIZER}''"), initializer(test).into()));
        let mut entries = Vec::new();
        for (method, graph) in test.graphs.clone().into_iter().chain(initializer) {
            let name = self.definition(&format!("graph_{}", short_name(&method)), "IRGraph", &graph);
            entries.push(format!("  {method} \\<mapsto> {name}"));
        }
        let right = format!("Map.empty (\n{}\n  )", entries.join(",\n"));
        self.definition(&format!("unit_{}", short_name(&test.entry)), "Program", &right)
    }

    /// Each class lists the methods that run for it, inherited ones too, so the table needs no hierarchy.
    fn classes(&mut self, test: &Test) -> String {
        if test.classes.is_empty() {
            return "[]".into();
        }
        let entry = |(class, methods): (&String, &Vec<String>)| {
            let method = |method: &String| format!("NewMethod ''{}'' '''' [] {method}", short_name(method));
            let methods = methods.iter().map(method).collect::<Vec<_>>().join(", ");
            format!("  NewClass {class} [] [{methods}] [] [''{OBJECT}'', ''None''] ''{OBJECT}'',\n")
        };
        let right = format!("[\n{}  jlObject]", test.classes.iter().map(entry).collect::<String>());
        self.definition("classes", "\"JVMClass list\"", &right)
    }

    fn checker(&mut self, test: &Test) -> String {
        let mut conditions = vec![test.result.as_ref().map_or("True".into(), |result| format!("r = {result}"))];
        for (owner, fields) in [("x", &test.fields_after), ("None", &test.statics_after)] {
            conditions.extend(fields.iter().map(|(field, value)| format!("h_load_field {field} {owner} h = {value}")));
        }
        let pattern = if test.result.is_some() { "r" } else { "(ObjRef x)" };
        let equation = format!("{pattern} h = ({})", conditions.join(" \\<and> "));
        self.define("check", &equation, |name| {
            let otherwise = if test.result.is_some() { String::new() } else { format!(" |\n  \"{name} _ _ = False\"") };
            let ty = "Value \\<Rightarrow> FieldRefHeap \\<Rightarrow> bool";
            format!("fun {name} :: \"{ty}\" where\n  \"{name} {equation}\"{otherwise}")
        })
    }
}

fn short_name(quoted_method: &str) -> String {
    identifier(MethodName::parse(quoted_method).map_or("initializer", |method| method.name))
}

/// A graph that stores the state before the call.
fn initializer(test: &Test) -> String {
    let mut lines = vec!["(0, (StartNode None 1), VoidStamp)".to_owned()];
    for (field, value) in &test.statics {
        let (store, constant, next) = (lines.len(), lines.len() + 1, lines.len() + 2);
        let stamp = match value {
            Literal::Int(bits, number) => format!("IntegerStamp {bits} ({number}) ({number})"),
            _ => "ObjectStamp '''' False False False".into(),
        };
        lines.push(format!("({store}, (StoreFieldNode {store} {field} {constant} None None {next}), VoidStamp)"));
        lines.push(format!("({constant}, (ConstantNode {value}), {stamp})"));
    }
    lines.push(format!("({}, (ReturnNode None None), VoidStamp)", lines.len()));
    format!("irgraph [\n  {}\n  ]", lines.join(",\n  "))
}
