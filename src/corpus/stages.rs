//! The stages of a case, each with its graph or the reason why it has none.

use super::dump::{BYTECODE, Body, Case, Compilation, Dump, Stage};
use crate::ir::Graph;

/// The name of the stage that stands for Graal's machine code.
pub(crate) const COMPILED: &str = "compiled";

/// One stage of a case.
#[derive(Clone, Debug)]
pub struct CaseStage<'a> {
    /// The name under which results list it.
    pub name: String,
    /// The graph, or why the dump has none.
    pub graph: Result<&'a Graph, String>,
    /// The graph holds only for the case's arguments, which it may have as constants.
    pub bound: bool,
}

/// Why a method or stage has no graph.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum NoGraph<'a> {
    /// Capture could not dump it, or the compiler bailed out.
    #[error("{0}")]
    NotDumped(&'a str),
    /// A key leads nowhere, so the dump is ill formed.
    #[error("the dump lacks the {what} {key}")]
    Dangling { what: &'static str, key: String },
    /// The stage's phase threw this.
    #[error("the compiler crashed: {0}")]
    CompilerCrash(&'a str),
}

/// A [`CaseStage`] whose lack of a graph is a type.
#[derive(Clone, Debug)]
pub(crate) struct TypedStage<'a> {
    pub name: String,
    pub graph: Result<&'a Graph, NoGraph<'a>>,
    pub bound: bool,
}

impl<'a> From<TypedStage<'a>> for CaseStage<'a> {
    fn from(TypedStage { name, graph, bound }: TypedStage<'a>) -> Self {
        CaseStage { name, graph: graph.map_err(|lack| lack.to_string()), bound }
    }
}

impl Compilation {
    /// What a case has in place of `compiled`, if its machine code was asked for and not run.
    pub(crate) fn of_unrun_machine_code(reason: String) -> Compilation {
        Compilation { bound: false, stages: vec![Stage { name: COMPILED.into(), body: Body::Missing(reason) }] }
    }

    /// The reason, if it is one of those.
    fn why_machine_code_is_unrun(&self) -> Option<&str> {
        match &self.stages[..] {
            [Stage { name, body: Body::Missing(reason) }] if name == COMPILED => Some(reason),
            _ => None,
        }
    }
}

impl Dump {
    /// Whether the capture was to run the machine code of each call, on the state before that call.
    pub(crate) fn asked_for_machine_code(&self) -> bool {
        self.producer.get("machine-code").is_some_and(|when| when == "before")
    }

    /// Why a case lacks the machine code's outcome, if the capture asked for one.
    pub(crate) fn why_machine_code_is_unrun(&self, case: &Case) -> Option<&str> {
        let noted = || case.compilations.iter().find_map(|key| self.compilations.get(key)?.why_machine_code_is_unrun());
        let is_unrun = self.asked_for_machine_code() && case.compiled.is_none() && case.skipped.is_none();
        is_unrun.then(|| noted().unwrap_or("the dump does not say why"))
    }

    /// The keys of a case's compilations, without the note of machine code that was not run.
    pub(crate) fn compilations_of<'a>(&'a self, case: &'a Case) -> impl Iterator<Item = &'a String> {
        let is_note =
            |key: &String| self.compilations.get(key).and_then(Compilation::why_machine_code_is_unrun).is_some();
        case.compilations.iter().filter(move |key| !is_note(key))
    }

    /// The graph that a method or stage refers to, or why there is none.
    pub fn graph(&self, body: &Body) -> Result<&Graph, String> {
        match body {
            Body::Graph(key) => {
                self.graphs.get(key).ok_or_else(|| NoGraph::Dangling { what: "graph", key: key.clone() }.to_string())
            }
            Body::Missing(reason) => Err(reason.clone()),
        }
    }

    /// The `bytecode` graph of a method, or why there is none.
    pub fn method_graph(&self, method: &str) -> Result<&Graph, String> {
        self.typed_method_graph(method).map_err(|lack| lack.to_string())
    }

    /// The stages of a case: `bytecode`, then those of each compilation. A later compilation's names have a suffix.
    pub fn stages(&self, case: &Case) -> Vec<CaseStage<'_>> {
        self.typed_stages(case).into_iter().map(CaseStage::from).collect()
    }

    /// As [`Dump::method_graph`].
    pub(crate) fn typed_method_graph(&self, method: &str) -> Result<&Graph, NoGraph<'_>> {
        self.typed_graph(self.methods.get(method).ok_or(NoGraph::NotDumped("it was not captured"))?)
    }

    /// As [`Dump::stages`].
    pub(crate) fn typed_stages(&self, case: &Case) -> Vec<TypedStage<'_>> {
        let mut stages =
            vec![TypedStage { name: BYTECODE.into(), graph: self.typed_method_graph(&case.method), bound: false }];
        let mut later = [0, 0];
        for (index, key) in self.compilations_of(case).enumerate() {
            let Some(compilation) = self.compilations.get(key) else {
                let graph = Err(NoGraph::Dangling { what: "compilation", key: key.clone() });
                stages.push(TypedStage { name: "parsed".into(), graph, bound: false });
                continue;
            };
            let count = &mut later[usize::from(compilation.bound)];
            *count += usize::from(index > 0);
            let suffix = match (*count, if compilation.bound { "bound" } else { "again" }) {
                (0, _) => String::new(),
                (1, kind) => format!(" ({kind})"),
                (count, kind) => format!(" ({kind} {count})"),
            };
            let bound = self.is_bound(compilation);
            stages.extend(compilation.stages.iter().map(|stage| TypedStage {
                name: [stage.name.as_str(), &suffix].concat(),
                graph: self.typed_graph(&stage.body),
                bound,
            }));
        }
        stages
    }

    /// Whether its graphs hold only for the arguments of its case. The agent does not see each way of binding them.
    pub(crate) fn is_bound(&self, compilation: &Compilation) -> bool {
        let first = compilation.stages.first().and_then(|stage| self.typed_graph(&stage.body).ok());
        compilation.bound || first.is_some_and(Graph::replaces_a_parameter)
    }

    fn typed_graph<'a>(&'a self, body: &'a Body) -> Result<&'a Graph, NoGraph<'a>> {
        match body {
            Body::Graph(key) => {
                self.graphs.get(key).ok_or_else(|| NoGraph::Dangling { what: "graph", key: key.clone() })
            }
            Body::Missing(reason) => Err(body.crash().map_or(NoGraph::NotDumped(reason), NoGraph::CompilerCrash)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_lack_has_its_type_and_each_compilation_its_names() {
        let text = r#"{"format":1,"cases":[{"id":"","test":"","method":"m","compilations":["a","b","a","b","c","x"]}],
            "compilations":{"a":{"stages":[{"name":"P","crashed":"Error"}]},"c":{"stages":[{"name":"P","graph":"g"}]},
                "b":{"bound":true,"stages":[{"name":"P","missing":"Bailout"}]}}}"#;
        let dump = Dump::parse(text).unwrap();
        let stages = dump.typed_stages(&dump.cases[0]);
        let found: Vec<_> = stages.iter().map(|stage| (&stage.name[..], stage.graph.clone().unwrap_err())).collect();
        let expected = [
            ("bytecode", NoGraph::NotDumped("it was not captured")),
            ("P", NoGraph::CompilerCrash("Error")),
            ("P (bound)", NoGraph::NotDumped("Bailout")),
            ("P (again)", NoGraph::CompilerCrash("Error")),
            ("P (bound 2)", NoGraph::NotDumped("Bailout")),
            ("P (again 2)", NoGraph::Dangling { what: "graph", key: "g".into() }),
            ("parsed", NoGraph::Dangling { what: "compilation", key: "x".into() }),
        ];
        assert_eq!(found, expected);
        assert_eq!(
            serde_json::to_string(&dump.compilations["a"].stages).unwrap(),
            r#"[{"name":"P","crashed":"Error"}]"#
        );
    }
}
