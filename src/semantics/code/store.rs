//! All the code of one dump. It grows as execution reaches more methods, and serves case after case.

use super::claim::{Claim, Observed};
use super::function::{Function, Link, Origin, Resumable, Resumption, Site, SwitchTable, Tally, Watched};
use super::instr::{Instr, Pc, Slot};
use super::regions::Regions;
use super::symbols::FunctionId;
use crate::ir::Name;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Code {
    pub instrs: Vec<Instr>,
    pub tallies: Vec<Tally>,
    pub functions: Vec<Function>,
    pub sites: Vec<Site>,
    pub switches: Vec<SwitchTable>,
    pub links: Vec<Link>,
    /// In the order of their instructions.
    pub origins: Vec<Origin>,
    pub resumptions: Vec<Resumption>,
    /// Whether graphs are translated with an instruction wherever a frame state begins to hold.
    pub has_anchors: bool,
    pub resumables: FxHashMap<Name, Resumable>,
    /// For a method and one of its loops, the bytecodes that lead to a graph for OSR there.
    pub ways_to_loops: FxHashMap<(Name, u32), FunctionId>,
    pub watched: Vec<Watched>,
    /// For each watched node, the values that the observer need not see.
    pub claims: Vec<Claim>,
    pub observed: Observed,
    /// The code shows its ordered events, and the places where the VM may deoptimize it.
    pub is_traced: bool,
    /// The regions of each function that is translated while this is present.
    pub regions: Option<FxHashMap<FunctionId, Arc<Regions>>>,
    /// The slots of the largest frame.
    pub widest_frame: u32,
    /// For each instruction at which a collection found a frame, the slots that it keeps.
    pub(super) needed_references: FxHashMap<Pc, Vec<Slot>>,
}

impl Code {
    /// The node that an instruction of a graph's function belongs to.
    pub fn origin(&self, pc: Pc) -> Option<Origin> {
        self.origins[..self.origins.partition_point(|origin| origin.pc <= pc)].last().copied()
    }

    /// The method that a function was translated from.
    pub fn method_of(&self, function: FunctionId) -> &str {
        &self.functions[function as usize].method
    }
}
