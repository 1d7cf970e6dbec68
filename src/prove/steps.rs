//! The steps that a dump holds.

use super::symbolic::Routine;
use crate::check::{Options, Proof};
use crate::corpus::{BYTECODE, Case, Dump, EDITED, TypedStage, content_key};
use crate::interp::bytecodes_key;
use crate::ir::{Graph, JavaType, MethodName};
use rustc_hash::FxHashSet;
use std::borrow::Cow;

/// The name of what the parser starts from.
const CLASS_FILE: &str = "class file";

pub(super) struct Step<'d> {
    /// With no verdict yet.
    pub proof: Proof,
    pub before: Routine<'d>,
    /// Or why the stage has no graph.
    pub after: Result<&'d Graph, String>,
}

/// The steps of one compilation.
pub(super) struct Chain<'d> {
    /// It names the method, and lends its constant objects.
    pub case: Cow<'d, Case>,
    /// The graphs hold for the case's own arguments alone.
    pub is_bound: bool,
    /// The method's `bytecode` graph, if the steps began with it.
    pub reference: Option<&'d Graph>,
    /// The graph that no phase has touched.
    pub unoptimized: Option<&'d Graph>,
    pub steps: Vec<Step<'d>>,
}

/// The selected steps. The first case that has a compilation speaks for it, whatever is selected.
pub(super) fn chains<'d>(dump: &'d Dump, options: &Options) -> Vec<Chain<'d>> {
    let (mut chains, mut seen) = (Vec::new(), FxHashSet::default());
    for case in dump.cases.iter().filter(|case| case.skipped.is_none()) {
        let mut stages = dump.typed_stages(case).into_iter();
        let Some(bytecode) = stages.next() else { continue };
        let reference = bytecode.graph.clone().ok();
        if let Ok(graph) = dump.typed_method_graph(&bytecodes_key(&case.method))
            && seen.insert((&case.test, &case.method, BYTECODE))
        {
            let start = Some((CLASS_FILE.into(), Routine { graph, is_listing: true }));
            chains.push(Chain::new(Cow::Borrowed(case), BYTECODE, None, start, vec![bytecode]));
        }
        for key in dump.compilations_of(case) {
            let count = dump.compilations.get(key).map_or(1, |compilation| compilation.stages.len());
            let own = stages.by_ref().take(count).collect();
            if seen.insert((&case.test, &case.method, key)) {
                let start = reference.map(|graph| (BYTECODE.into(), Routine { graph, is_listing: false }));
                chains.push(Chain::new(Cow::Borrowed(case), key, reference, start, own));
            }
        }
    }
    for case in dump.uncalled() {
        let (key, stages) = (case.compilations[0].clone(), dump.typed_stages(&case).split_off(1));
        // The test may have changed the graph before its first phase, so `bytecode` does not speak for it.
        chains.push(Chain::new(Cow::Owned(case), &key, None, None, stages));
    }
    chains.iter_mut().for_each(|chain| chain.steps.retain(|step| is_selected(&step.proof, &chain.case, options)));
    chains.retain(|chain| !chain.steps.is_empty());
    chains
}

/// All steps of a method fall in one shard.
fn is_selected(proof: &Proof, case: &Case, options: &Options) -> bool {
    let matches =
        |text: &String| [&proof.id, &case.id, &proof.test, &proof.method].iter().any(|name| name.contains(text));
    options.filter.as_ref().is_none_or(matches)
        && options.stage.as_ref().is_none_or(|stage| *stage == proof.to)
        && options.ids.as_ref().is_none_or(|ids| ids.contains(&proof.id))
        && options.shard.is_none_or(|shard| shard.contains(&proof.method))
}

impl<'d> Chain<'d> {
    fn new(
        case: Cow<'d, Case>,
        key: &str,
        reference: Option<&'d Graph>,
        mut last: Option<(String, Routine<'d>)>,
        stages: Vec<TypedStage<'d>>,
    ) -> Chain<'d> {
        let is_bound = case.expected.is_some() && stages.iter().any(|stage| stage.bound);
        let first = stages.first().and_then(|stage| stage.graph.clone().ok());
        let (unoptimized, mut steps) = (reference.or(first), Vec::new());
        for (index, TypedStage { name, graph, .. }) in stages.into_iter().enumerate() {
            let after = graph.map_err(|lack| lack.to_string());
            let next = after.clone().ok().map(|graph| (name.clone(), Routine { graph, is_listing: false }));
            if let Some((from, before)) = last.clone().filter(|_| name != EDITED) {
                let (test, method) = (case.test.clone(), case.method.clone());
                let id = format!("{}-{index:03}", &content_key(&(&test, &method, key))[..12]);
                steps.push(Step {
                    proof: Proof { id, test, method, from, to: name, ..Proof::default() },
                    before,
                    after,
                });
            }
            last = next.or(last);
        }
        Chain { case, is_bound, reference, unoptimized, steps }
    }

    pub fn is_uncalled(&self) -> bool {
        self.case.expected.is_none()
    }

    /// The types of the arguments, receiver first.
    pub fn parameters(&self) -> Vec<JavaType> {
        let mut types =
            MethodName::parse(&self.case.method).and_then(|name| name.signature()).unzip().0.unwrap_or_default();
        if self.case.args.len() > types.len() {
            types.insert(0, JavaType::Ref);
        }
        types
    }
}
