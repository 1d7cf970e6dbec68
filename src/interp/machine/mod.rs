//! The top floor: one execution's frames and budgets.
//!
//! `step` runs the common case of each instruction. Whatever is rare (linking, loading a captured object, a native
//! method) leaves that loop for `uncommon`.

mod backtrace;
mod calls;
mod fusion;
mod nans;
mod osr;
mod program;
mod resume;
mod stack;
mod step;
mod threads;
mod uncommon;
mod unfollowed;

use crate::corpus::{Case, Outcome};
pub(crate) use program::Program;
use resume::Deoptimization;

use super::natives::Native;
use super::vm::{Exit, Vm};
use crate::ir::{JavaType, KindSet, MethodName, Sort, Value};
use crate::semantics::code::{Code, Coverage, FunctionId, Instr, MAX_ARGUMENTS, Pc};
use crate::semantics::layout::Handle;
use crate::semantics::source::Source;
use crate::semantics::stop::{Budget, Flaw, Stop};
use rustc_hash::FxHashMap;
use stack::Stack;
use step::WINDOW;
use threads::Suspended;

/// The deepest that calls may nest. The step loop leaves when the list of frames is full, which it is at a power of two.
const MAX_FRAMES: usize = 1 << 18;
/// The most slots that all frames together may take: 64 MiB.
const MAX_STACK_SLOTS: usize = 1 << 23;

/// A call in progress.
#[derive(Clone, Copy)]
struct Frame {
    /// The caller's call instruction.
    call: Pc,
    caller_base: u32,
    /// The callee.
    function: FunctionId,
}

/// Sees each node of an observed program: its index in `Code::watched`, and its value.
pub(crate) type Observer<'o> = &'o mut dyn FnMut(&mut Machine, usize, u64);

pub(crate) struct Machine<'a> {
    pub vm: Vm<'a>,
    pub code: &'a mut Code,
    models: &'a mut Vec<Option<Native>>,
    stack: Stack,
    /// The calls below the root.
    frames: Vec<Frame>,
    root: FunctionId,
    pc: Pc,
    base: usize,
    /// The same for each other thread that has begun, by its number.
    suspended: FxHashMap<usize, Suspended>,

    max_steps: i64,
    /// Where the graph deoptimized, if it did.
    pub deoptimization: Option<Deoptimization>,
    /// The exception that a deoptimization under way is for.
    uncaught: Option<Handle>,
    /// The instructions at which the root's frame gave way to another.
    left_at: Vec<Pc>,
    replacement: Option<osr::Replacement>,
    /// The arguments of the native call under way; kept to save an allocation for each.
    scratch: Vec<u64>,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a mut Program, source: &'a mut dyn Source, max_steps: u64) -> Self {
        let max_steps = max_steps.min(1 << 62) as i64;
        let Program { code, symbols, classes, models } = program;
        Machine {
            vm: Vm::new(classes, symbols, source, max_steps),
            code,
            models,
            stack: Stack::new(),
            frames: Vec::new(),
            root: 0,
            pc: Pc::MAX,
            base: 0,
            suspended: FxHashMap::default(),

            max_steps,
            deoptimization: None,
            uncaught: None,
            left_at: Vec::new(),
            replacement: None,
            scratch: Vec::new(),
        }
    }

    /// Starts the function as the case says, with these arguments in the place of its own.
    pub fn start(
        &mut self,
        root: FunctionId,
        case: &Case,
        args: &[Value],
        observer: Observer,
    ) -> Result<Outcome, Stop> {
        self.vm.is_made_up = case.expected.is_none();
        match case.entry_bci() {
            Some(_) => self.call_at_loop(root, args, observer),
            None => self.call(root, args, observer),
        }
    }

    /// Calls the function. A Java exception is an outcome like any other.
    pub fn call(&mut self, root: FunctionId, args: &[Value], observer: Observer) -> Result<Outcome, Stop> {
        let entry = self.code.functions[root as usize].loop_entry.clone();
        let root = entry.map_or(Ok(root), |entry| self.lead_to(root, &entry))?;
        let (args, result) = self.arguments(root, args)?;
        self.run_from(root, &args, result, observer)
    }

    fn run_from(
        &mut self,
        root: FunctionId,
        args: &[u64],
        result: JavaType,
        observer: Observer,
    ) -> Result<Outcome, Stop> {
        self.root = root;
        self.enter(root, args, 0)?;
        let exit = self.run(observer).or_else(|stop| self.end_at_unfollowed_call(stop));
        self.note_computed_nans();
        self.check_replaced()?;
        self.vm.outcome(exit?, result)
    }

    /// Runs until the call ends. Threads that it started stay where they are.
    fn run(&mut self, observer: Observer) -> Result<Exit, Stop> {
        loop {
            let has_time = self.step_within_slice();
            if self.vm.fuel < 0 {
                return Err(self.out_of_steps());
            }
            if !has_time {
                self.switch_thread()?;
                continue;
            }
            match self.step_uncommon(observer) {
                Ok(None) => {}
                Ok(Some(exit)) if self.vm.threads.running.number == 0 => return Ok(exit),
                Ok(Some(exit)) => self.end_duty(exit)?,
                Err(Stop::Deoptimized(deopt)) => self.deoptimize(deopt)?,
                Err(Stop::Exhausted(_)) if self.vm.fuel < 0 => return Err(self.out_of_steps()),
                Err(stop) => return Err(stop),
            }
        }
    }

    fn out_of_steps(&self) -> Stop {
        Budget::Steps(self.max_steps as u64).into()
    }

    /// Ends the execution: adds its nodes to the coverage, and returns their kinds.
    pub fn finish(self, coverage: &mut Coverage) -> KindSet {
        let stops = self.activations().map(|(_, pc, _)| pc).chain(self.left_at.iter().copied()).collect();
        self.code.harvest(stops, coverage)
    }

    /// How many calls deep execution is.
    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    /// About how many nodes were executed.
    pub fn steps(&self) -> u64 {
        (self.max_steps - self.vm.fuel).max(0) as u64
    }

    /// Each frame of each thread: its function, the instruction that it stands at, and its slots.
    fn activations(&self) -> impl Iterator<Item = (FunctionId, Pc, &[u64])> {
        let others =
            self.suspended.values().map(|other| (&other.stack, &other.frames, other.root, other.pc, other.base));
        others.chain([(&self.stack, &self.frames, self.root, self.pc, self.base)]).flat_map(
            |(stack, frames, root, pc, base)| {
                let functions = [root].into_iter().chain(frames.iter().map(|frame| frame.function));
                let places = frames.iter().map(|frame| (frame.call, frame.caller_base as usize)).chain([(pc, base)]);
                functions.zip(places).map(|(function, (pc, base))| (function, pc, &stack[base..]))
            },
        )
    }

    fn arguments(&mut self, root: FunctionId, args: &[Value]) -> Result<(Vec<u64>, JavaType), Stop> {
        let function = &self.code.functions[root as usize];
        let invalid = |cause: String| Stop::from(Flaw::Case(cause));
        let signature = MethodName::parse(&function.method).and_then(|method| method.signature());
        let (mut types, result) = signature.ok_or_else(|| invalid(format!("{} is no method name", function.method)))?;
        if args.len() == types.len() + 1 {
            types.insert(0, JavaType::Ref);
        }
        if args.len() != types.len() || args.len() > MAX_ARGUMENTS {
            return Err(invalid(format!("{} arguments do not fit {}", args.len(), function.method)));
        }
        let misfit = |(index, sort): &&(usize, Sort)| types.get(*index).is_none_or(|ty| Sort::of_type(*ty) != *sort);
        if let Some((index, sort)) = function.parameters.iter().find(misfit) {
            return Err(invalid(format!("the graph takes {sort} as parameter {index}, unlike {}", function.method)));
        }
        let args = args.iter().zip(types).map(|(value, ty)| self.vm.slot_of(value, ty));
        Ok((args.collect::<Result<_, _>>()?, result))
    }

    /// Starts a frame at this base of the stack.
    fn enter(&mut self, function: FunctionId, args: &[u64], base: usize) -> Result<(), Stop> {
        let callee = &self.code.functions[function as usize];
        let end = base + callee.frame_size as usize;
        if end > MAX_STACK_SLOTS || self.frames.len() > MAX_FRAMES {
            return Err(Budget::NestedCalls(self.frames.len()).into());
        }
        if self.stack.is_empty() {
            // Zeroed memory costs nothing until it is touched.
            *self.stack = vec![0; 2 * WINDOW];
        }
        if end + WINDOW > self.stack.len() {
            self.stack.resize((end * 2).min(MAX_STACK_SLOTS) + WINDOW, 0);
        }
        self.stack[base..][..args.len()].copy_from_slice(args);
        self.stack[end - callee.constants.len()..end].copy_from_slice(&callee.constants);
        self.base = base;
        self.jump(callee.entry);
        Ok(())
    }

    fn jump(&mut self, target: Pc) {
        let tally = &mut self.code.tallies[target as usize];
        tally.hits += 1;
        self.vm.fuel -= tally.cost;
        self.pc = target;
    }

    fn slot(&self, slot: u32) -> u64 {
        self.stack[self.base + slot as usize]
    }

    fn complete(&mut self, instr: &Instr, result: u64) {
        self.stack[self.base + instr.a as usize] = result;
        self.pc += 1;
    }

    /// The calls below the root to the wanted methods, outermost first, as far as the JVM could repeat them.
    pub fn calls_in_progress(&mut self, is_wanted: fn(&str) -> bool) -> Vec<(String, Vec<Value>)> {
        let repeatable = |frame: &Frame| {
            let method = Some(self.code.method_of(frame.function)).filter(|method| is_wanted(method))?;
            let site = &self.code.sites[self.code.instrs[frame.call as usize].b as usize];
            let slots: Vec<u64> =
                site.args.iter().map(|slot| self.stack[(frame.caller_base + slot) as usize]).collect();
            let (parameters, _) = MethodName::parse(method)?.signature()?;
            Some((method.to_owned(), self.vm.arguments_for_jvm(method, parameters, &slots).ok()?))
        };
        self.frames.iter().filter_map(repeatable).collect()
    }
}
