//! How a dump spells the facts of the [model](super::model) that have no field of their own.
//!
//! | fact | spelling |
//! | --- | --- |
//! | A stage's tier, and that a test edited it | its name |
//! | The machine code broke down | it "threw" a string, which no Java code can |
//! | The machine code did not run | a compilation with only the stage `compiled` |
//! | A case is the witness of a finding | a compilation with only the stage `witness`, whose one node holds the rest |
//! | Another thread ran, or the case starts at a loop | a static field that no class has |
//!
//! No other file of this crate knows these spellings, or those of `keys`.

use super::dump::{self, BYTECODE, Body, Case, Dump, Ending};
use super::hash::content_key;
use super::keys::{bytecodes_key, frame_graph_key, uncalled_in};
use super::model::{Compilation, MachineCode, NoGraph, Origin, Recording, Stage, Start, Stub, Tier, Witness};
use crate::ir::{Graph, Node, ObjectLayout, Value};
use crate::reason::Reason;
use serde::Deserialize;

/// The names of stages that are no phase's.
pub(crate) const PARSED: &str = "parsed";
pub(crate) const COMPILED: &str = "compiled";
pub(crate) const EDITED: &str = "edited";
/// What the parser starts from.
pub(crate) const CLASS_FILE: &str = "class file";
const WITNESS: &str = "witness";

const ENTRY_BCI: &str = "java.lang.Thread.<entryBci>:int";
const OTHERS_RAN: &str = "java.lang.Thread.<othersRan>:boolean";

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

/// A stage's name without the ending that tells a case's compilations apart, such as ` (bound)`.
pub(crate) fn without_ending(stage: &str) -> &str {
    stage.strip_suffix(')').and_then(|rest| rest.split_once(" (")).map_or(stage, |(name, _)| name)
}

impl Tier {
    /// The tier of a stage with this name, in a dump or in results. The high tier's phases have no prefix.
    pub(crate) fn of_stage(name: &str) -> Tier {
        let name = without_ending(name);
        match (name, name.split('/').next()) {
            (BYTECODE, _) => Tier::Bytecode,
            (PARSED, _) => Tier::Parsed,
            ("final", _) => Tier::Final,
            (COMPILED | "Backend", _) => Tier::BackEnd,
            (_, Some("MidTier")) => Tier::Mid,
            (_, Some("LowTier")) => Tier::Low,
            _ => Tier::High,
        }
    }
}

impl Ending {
    /// How the machine code broke down, if this stands for that.
    pub(crate) fn breakdown(&self) -> Option<String> {
        if let Ending::Threw(Value::String(how)) = self { Some(how.lossy()) } else { None }
    }
}

impl Case {
    /// Its arguments are then the slots of the method's frame at this bytecode.
    pub(crate) fn start_at_loop(&mut self, bci: u32) {
        self.statics.insert(ENTRY_BCI.into(), Value::Int(bci as i32));
    }

    pub(crate) fn entry_bci(&self) -> Option<u32> {
        u32::try_from(self.statics.get(ENTRY_BCI)?.integer()?).ok()
    }

    pub(crate) fn note_that_others_ran(&mut self) {
        self.statics.insert(OTHERS_RAN.into(), Value::Boolean(true));
    }
}

impl dump::Compilation {
    /// What a case has in place of `compiled`, if its machine code was asked for and not run.
    pub(crate) fn of_unrun_machine_code(reason: String) -> Self {
        Self { bound: false, stages: vec![dump::Stage { name: COMPILED.into(), body: Body::Missing(reason) }] }
    }

    /// The reason, if it is one of those.
    fn why_machine_code_is_unrun(&self) -> Option<&str> {
        match &self.stages[..] {
            [dump::Stage { name, body: Body::Missing(reason) }] if name == COMPILED => Some(reason),
            _ => None,
        }
    }

    fn witness_body(&self) -> Option<&Body> {
        if let [stage] = &self.stages[..] { (stage.name == WITNESS).then_some(&stage.body) } else { None }
    }

    /// Whether it says something about its case, and is no run of the compiler.
    pub(crate) fn is_note(&self) -> bool {
        self.why_machine_code_is_unrun().is_some() || self.witness_body().is_some()
    }
}

impl Dump {
    /// The graph that a method or stage refers to, or why there is none.
    pub fn graph(&self, body: &Body) -> Result<&Graph, String> {
        match body {
            Body::Graph(key) => {
                self.graphs.get(key).ok_or_else(|| NoGraph::Dangling { what: "graph", key }.to_string())
            }
            Body::Missing(reason) => Err(reason.clone()),
        }
    }

    /// The `bytecode` graph of a method, or why there is none.
    pub fn method_graph(&self, method: &str) -> Result<&Graph, String> {
        self.graph_of_method(method).map_err(|lack| lack.to_string())
    }

    /// The stages of a case: `bytecode`, then those of each compilation. A later compilation's names have a suffix.
    pub fn stages(&self, case: &Case) -> Vec<CaseStage<'_>> {
        let mut stages =
            vec![CaseStage { name: BYTECODE.into(), graph: self.method_graph(&case.method), bound: false }];
        for compilation in self.recording(case).compilations {
            let written = self.compilations.get(compilation.key).map_or(&[][..], |written| &written.stages);
            for (index, Stage { name, graph, .. }) in compilation.stages.into_iter().enumerate() {
                // The model's graph borrows from the case too, which this signature does not allow.
                let graph = graph.map_err(|lack| lack.to_string()).and_then(|_| self.graph(&written[index].body));
                stages.push(CaseStage { name, graph, bound: compilation.is_bound });
            }
        }
        stages
    }

    /// Whether its nodes have the VM's declarations, their memory order, and their graph's assumptions.
    pub(crate) fn has_declarations(&self) -> bool {
        self.format >= 3
    }

    /// What the VM answered to a question, if it was asked.
    pub(crate) fn answer(&self, question: &str, args: &[Value]) -> Option<&Value> {
        Some(self.queries.iter().find(|query| query.method == question && query.args == args)?.answer.value())
    }

    /// As [`Dump::method_graph`].
    pub(crate) fn graph_of_method(&self, method: &str) -> Result<&Graph, NoGraph<'_>> {
        self.graph_in(self.methods.get(method).ok_or(NoGraph::NotCaptured)?)
    }

    /// The graph that stands for the bytecodes that a case runs.
    fn reference_of(&self, case: &Case) -> Result<&Graph, NoGraph<'_>> {
        match case.entry_bci() {
            Some(bci) => self.graph_of_method(&frame_graph_key(&case.method, bci)),
            None => self.graph_of_method(&case.method),
        }
    }

    pub(crate) fn bytecodes_of(&self, method: &str) -> Option<&Graph> {
        self.graph_of_method(&bytecodes_key(method)).ok()
    }

    pub(crate) fn recording<'d>(&'d self, case: &'d Case) -> Recording<'d> {
        let expected = match case.skipped.as_deref().map(Reason::from_line) {
            Some(reason) if reason == Reason::own_fault() => Err(Stub::OwnFault),
            Some(reason) => Err(Stub::Skipped(reason)),
            None => case.expected.as_ref().ok_or(Stub::Unexplained),
        };
        let graph = self.reference_of(case);
        let bytecode = Stage { name: BYTECODE.into(), tier: Tier::Bytecode, is_edited: false, graph };
        // How many later compilations have come, of those that say that they are bound and of the others.
        let mut later = [0, 0];
        let mut is_first = true;
        let compilations = self.keys_of_compilations(case).map(|key| {
            let has_ending = |written: &dump::Compilation| {
                written.stages.first().is_some_and(|stage| without_ending(&stage.name) != stage.name)
            };
            let Some(written) = self.compilations.get(key).filter(|written| !has_ending(written)) else {
                return self.compilation(key, Origin::Call(case), "");
            };
            let count = &mut later[usize::from(written.bound)];
            *count += usize::from(!std::mem::take(&mut is_first));
            let ending = match (*count, if written.bound { "bound" } else { "again" }) {
                (0, _) => String::new(),
                (1, kind) => format!(" ({kind})"),
                (count, kind) => format!(" ({kind} {count})"),
            };
            self.compilation(key, Origin::Call(case), &ending)
        });
        Recording {
            case,
            expected,
            others_ran: case.statics.contains_key(OTHERS_RAN),
            bytecode,
            compilations: compilations.collect(),
            machine_code: self.machine_code_of(case),
            witness: self.witness_of(case),
        }
    }

    pub(crate) fn has_witnesses(&self) -> bool {
        self.compilations.values().any(|compilation| compilation.witness_body().is_some())
    }

    pub(crate) fn witness_of(&self, case: &Case) -> Option<Witness> {
        let body = case.compilations.iter().find_map(|key| self.compilations.get(key)?.witness_body())?;
        Witness::deserialize(self.graph_in(body).ok()?.nodes.first()?.data.get(WITNESS)?).ok()
    }

    /// Stores a witness, and gives the key by which its case must name it among its compilations.
    pub(crate) fn insert_witness(&mut self, witness: &Witness) -> String {
        let body = self.insert_graph(Graph { nodes: vec![Node::of_kind("Witness").with_datum(WITNESS, witness)] });
        self.insert_compilation(dump::Compilation {
            bound: false,
            stages: vec![dump::Stage { name: WITNESS.into(), body }],
        })
    }

    pub(crate) fn insert_compilation(&mut self, compilation: dump::Compilation) -> String {
        let key = content_key(&compilation);
        self.compilations.insert(key.clone(), compilation);
        key
    }

    /// The compilations whose steps belong to no call. Calls may still run one for OSR.
    pub(crate) fn uncalled(&self) -> impl Iterator<Item = Compilation<'_>> {
        self.compilations.keys().filter_map(|key| {
            let mut own = uncalled_in(key)?;
            if let Start::Loop(bci) = own.start {
                own.frame_graph = self.graph_of_method(&frame_graph_key(own.method, bci)).ok();
            }
            Some(self.compilation(key, Origin::Uncalled(own), ""))
        })
    }

    /// The keys of a case's compilations, without the notes.
    pub(crate) fn keys_of_compilations<'a>(&'a self, case: &'a Case) -> impl Iterator<Item = &'a String> {
        let is_note = |key: &String| self.compilations.get(key).is_some_and(dump::Compilation::is_note);
        case.compilations.iter().filter(move |key| !is_note(key))
    }

    pub(crate) fn layout(&self) -> ObjectLayout {
        super::producer::layout_of(&self.producer).unwrap_or_default()
    }

    /// Whether the case has graphs that hold for other arguments too.
    pub(crate) fn has_unbound_compilation(&self, case: &Case) -> bool {
        self.keys_of_compilations(case).filter_map(|key| self.compilations.get(key)).any(|it| !self.is_bound(it))
    }

    pub(crate) fn machine_code_of<'d>(&'d self, case: &'d Case) -> Option<MachineCode<'d>> {
        let was_asked_for = self.producer.get("machine-code").is_some_and(|when| when == "before");
        let why_not =
            || case.compilations.iter().find_map(|key| self.compilations.get(key)?.why_machine_code_is_unrun());
        match &case.compiled {
            _ if case.skipped.is_some() || self.witness_of(case).is_some() => None,
            None => was_asked_for.then(|| MachineCode::NotRun(why_not().unwrap_or("the dump does not say why"))),
            Some(outcome) if let Some(how) = outcome.ending.breakdown() => Some(MachineCode::BrokeDown(how)),
            Some(outcome) if was_asked_for => Some(MachineCode::Whole(outcome)),
            Some(outcome) => Some(MachineCode::AfterReferenceCall(outcome)),
        }
    }

    fn compilation<'d>(&'d self, key: &'d str, origin: Origin<'d>, ending: &str) -> Compilation<'d> {
        let Some(written) = self.compilations.get(key) else {
            let graph = Err(NoGraph::Dangling { what: "compilation", key });
            let stages = vec![Stage { name: PARSED.into(), tier: Tier::Parsed, is_edited: false, graph }];
            return Compilation { key, origin, is_bound: false, stages };
        };
        let stages = written.stages.iter().map(|stage| Stage {
            name: [&stage.name, ending].concat(),
            tier: Tier::of_stage(&stage.name),
            is_edited: stage.name == EDITED,
            graph: self.graph_in(&stage.body),
        });
        let is_bound = origin.call().is_some() && self.is_bound(written);
        Compilation { key, origin, is_bound, stages: stages.collect() }
    }

    /// The agent does not see each way of binding the arguments.
    fn is_bound(&self, compilation: &dump::Compilation) -> bool {
        let first = compilation.stages.first().and_then(|stage| self.graph_in(&stage.body).ok());
        compilation.bound || first.is_some_and(Graph::replaces_a_parameter)
    }

    fn graph_in<'d>(&'d self, body: &'d Body) -> Result<&'d Graph, NoGraph<'d>> {
        match body {
            Body::Graph(key) => self.graphs.get(key).ok_or(NoGraph::Dangling { what: "graph", key }),
            Body::Missing(_) if let Some(thrown) = body.crash() => Err(NoGraph::CompilerCrash(thrown)),
            Body::Missing(reason) if reason == "native method" => Err(NoGraph::NativeMethod),
            Body::Missing(reason) => Err(NoGraph::NotDumped(reason)),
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
        let recording = dump.recording(&dump.cases[0]);
        let found: Vec<_> =
            recording.stages().map(|stage| (&stage.name[..], stage.graph.clone().unwrap_err())).collect();
        let expected = [
            ("bytecode", NoGraph::NotCaptured),
            ("P", NoGraph::CompilerCrash("Error")),
            ("P (bound)", NoGraph::NotDumped("Bailout")),
            ("P (again)", NoGraph::CompilerCrash("Error")),
            ("P (bound 2)", NoGraph::NotDumped("Bailout")),
            ("P (again 2)", NoGraph::Dangling { what: "graph", key: "g" }),
            ("parsed", NoGraph::Dangling { what: "compilation", key: "x" }),
        ];
        assert_eq!(found, expected);
        assert_eq!(
            serde_json::to_string(&dump.compilations["a"].stages).unwrap(),
            r#"[{"name":"P","crashed":"Error"}]"#
        );
    }
}
