//! Finds the loops of translated bytecodes, which mark none themselves, with Bourdoncle's recursive search.

use crate::semantics::code::{Builtin, Code, Op, Pc, Region, Regions, Resumable, Target};
use std::collections::{BTreeSet, VecDeque};

/// Where an instruction may jump to, and whether it may go on to the next.
fn exits(code: &Code, pc: Pc) -> (Vec<Pc>, bool) {
    let instr = code.instrs[pc as usize];
    match instr.op {
        Op::Jump => (vec![instr.d], false),
        Op::Switch => {
            let table = &code.switches[instr.b as usize];
            (table.cases.iter().map(|(_, target)| *target).chain([table.default]).collect(), false)
        }
        Op::Return | Op::Unwind | Op::Resume => (Vec::new(), false),
        Op::Call | Op::CallVirtual | Op::Builtin => {
            let site = &code.sites[instr.b as usize];
            let stops = matches!(site.target, Target::Builtin(Builtin::Stop(_)));
            (site.handler.map(|(handler, _)| handler).into_iter().collect(), !stops)
        }
        op => (op.is_branch().then_some(instr.d).into_iter().collect(), true),
    }
}

/// Each place at which the function may be entered begins a block.
pub(super) fn regions(code: &Code, resumable: &Resumable) -> Regions {
    let function = &code.functions[resumable.function as usize];
    let entrances = resumable.entries.values().flat_map(|entrance| {
        [entrance.pc, entrance.on_exception].into_iter().chain(entrance.call.map(|call| call + 1))
    });
    let targets = (function.entry..function.end).flat_map(|pc| exits(code, pc).0);
    let heads: BTreeSet<Pc> = targets.chain(entrances).chain([function.entry, resumable.start]).collect();
    let heads: Vec<Pc> = heads.into_iter().filter(|head| *head < function.end).collect();
    let successors = |(index, head): (usize, &Pc)| {
        let (end, mut targets) = (heads.get(index + 1).copied().unwrap_or(function.end), Vec::new());
        let falls_through = (*head..end).map(|pc| exits(code, pc)).all(|(jumps, goes_on)| {
            targets.extend(jumps);
            goes_on
        });
        targets.extend(falls_through.then_some(end));
        targets.iter().filter_map(|target| heads.binary_search(target).ok()).collect()
    };
    let successors: Vec<Vec<usize>> = heads.iter().enumerate().map(successors).collect();
    let numbers = vec![0; heads.len()];
    let mut search = Search { heads: &heads, successors: &successors, numbers, count: 0, open: Vec::new() };
    let mut outermost = VecDeque::new();
    for block in 0..heads.len() {
        search.visit(block, &mut outermost);
    }
    Regions::new(outermost.into())
}

struct Search<'a> {
    heads: &'a [Pc],
    successors: &'a [Vec<usize>],
    /// 0 before a block is visited, and the greatest number once it has its place.
    numbers: Vec<usize>,
    count: usize,
    open: Vec<usize>,
}

impl Search<'_> {
    /// Returns the least number of an open block that this one leads to.
    fn visit(&mut self, block: usize, placed: &mut VecDeque<Region>) -> usize {
        if self.numbers[block] != 0 {
            return self.numbers[block];
        }
        self.count += 1;
        let (own, successors, depth) = (self.count, &self.successors[block], self.open.len());
        self.numbers[block] = own;
        self.open.push(block);
        let least = successors.iter().map(|next| self.visit(*next, placed)).min().unwrap_or(usize::MAX);
        if least < own {
            return least;
        }
        for member in self.open.drain(depth..) {
            self.numbers[member] = 0;
        }
        self.numbers[block] = usize::MAX;
        let mut body = VecDeque::new();
        for next in successors {
            self.visit(*next, &mut body);
        }
        let head = self.heads[block];
        placed.push_front(if least == own { Region::Loop(head, body.into()) } else { Region::Block(head) });
        own
    }
}
