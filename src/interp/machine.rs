//! One execution: its stack, heap and budgets, and the uncommon cases of the instructions.

use super::classes::ClassId;
use super::coverage::Coverage;
use super::heap::{Handle, Heap};
use super::instr::{BOUNDS_CHECKED, Instr, NULL_CHECKED, Op, chain};
use super::loading::Captured;
use super::natives::{Abrupt, Approximations, Args, NativeState};
use super::program::{FunctionId, Link, MethodId, Pc, Program, Target};
use super::step::WINDOW;
use super::{Source, Stop};
use crate::corpus::Outcome;
use crate::ir::{JavaType, KindSet, MethodName, Sort, Value};

/// The deepest that calls may nest. The step loop leaves when the list of frames is full, which it is at a power of two.
const MAX_FRAMES: usize = 1 << 18;
/// The most slots that all frames together may take: 64 MiB.
const MAX_STACK_SLOTS: usize = 1 << 23;
/// More than a JVM method can have.
pub(crate) const MAX_ARGUMENTS: usize = 260;

/// A call in progress.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    /// The caller's call instruction.
    pub call: Pc,
    pub caller_base: u32,
    /// The callee.
    pub function: FunctionId,
}

/// Sees each node of an observed program: its index in `Program::watched`, and its value.
pub(crate) type Observer<'o> = &'o mut dyn FnMut(&mut Machine, usize, u64);

/// How the root frame was left.
#[derive(Clone, Copy)]
pub(super) enum Exit {
    Returned(u64),
    Threw(Handle),
}

pub(crate) struct Machine<'a> {
    pub program: &'a mut Program,
    pub(super) source: &'a mut dyn Source,
    pub(super) heap: Heap,
    pub(super) captured: Captured,
    pub(super) natives: NativeState,
    pub approximations: Approximations,
    pub(super) globals: Vec<Option<u64>>,
    /// The calls below the root.
    pub(super) frames: Vec<Frame>,
    root: FunctionId,
    pub(super) pc: Pc,
    pub(super) base: usize,
    pub(super) fuel: i64,
    max_steps: i64,
    /// The arguments of the native call under way; kept to save an allocation for each.
    scratch: Vec<u64>,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a mut Program, source: &'a mut dyn Source, max_steps: u64) -> Self {
        let max_steps = max_steps.min(1 << 62) as i64;
        Machine {
            program,
            source,
            heap: Heap::default(),
            captured: Captured::default(),
            natives: NativeState::default(),
            approximations: Approximations::default(),
            globals: Vec::new(),
            frames: Vec::new(),
            root: 0,
            pc: Pc::MAX,
            base: 0,
            fuel: max_steps,
            max_steps,
            scratch: Vec::new(),
        }
    }

    /// Calls the function. A Java exception is an outcome like any other.
    pub fn call(&mut self, root: FunctionId, args: &[Value], observer: Observer) -> Result<Outcome, Stop> {
        self.root = root;
        let (args, result) = self.arguments(root, args)?;
        self.enter(root, &args, 0)?;
        loop {
            if self.fuel >= 0 {
                self.step_while_common();
            }
            if self.fuel < 0 {
                let limit = self.max_steps;
                return Err(Stop::Exhausted(format!("step budget: more than {limit} steps; raise --max-steps")));
            }
            if let Some(exit) = self.step_uncommon(observer)? {
                return self.outcome(exit, result);
            }
        }
    }

    /// Ends the execution: adds its nodes to the coverage, and returns their kinds.
    pub fn finish(self, coverage: &mut Coverage) -> KindSet {
        let stops = self.frames.iter().map(|frame| frame.call).chain([self.pc]).collect();
        self.program.harvest(stops, coverage)
    }

    /// How many calls deep execution is.
    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    /// About how many nodes were executed.
    pub fn steps(&self) -> u64 {
        (self.max_steps - self.fuel).max(0) as u64
    }

    /// What handling this many bytes at once costs, so that a loop over huge arrays ends too.
    #[inline(always)]
    pub(super) fn steps_for(bytes: usize) -> i64 {
        (bytes / 32) as i64
    }

    /// The running function, then its callers.
    pub(super) fn call_stack(&self) -> impl Iterator<Item = FunctionId> + '_ {
        self.frames.iter().rev().map(|frame| frame.function).chain([self.root])
    }

    fn arguments(&mut self, root: FunctionId, args: &[Value]) -> Result<(Vec<u64>, JavaType), Stop> {
        let function = &self.program.functions[root as usize];
        let invalid = |cause: String| Stop::Invalid(format!("ill-formed case: {cause}"));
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
        let args = args.iter().zip(types).map(|(value, ty)| self.slot_of(value, ty));
        Ok((args.collect::<Result<_, _>>()?, result))
    }

    /// Starts a frame at this base of the stack.
    fn enter(&mut self, function: FunctionId, args: &[u64], base: usize) -> Result<(), Stop> {
        let callee = &self.program.functions[function as usize];
        let end = base + callee.frame_size as usize;
        if end > MAX_STACK_SLOTS || self.frames.len() > MAX_FRAMES {
            return Err(Stop::Exhausted(format!("stack budget: {} nested calls", self.frames.len())));
        }
        if self.program.stack.is_empty() {
            // Zeroed memory costs nothing until it is touched.
            self.program.stack = vec![0; 2 * WINDOW];
        }
        if end + WINDOW > self.program.stack.len() {
            self.program.stack.resize((end * 2).min(MAX_STACK_SLOTS) + WINDOW, 0);
        }
        self.program.stack[base..][..args.len()].copy_from_slice(args);
        self.program.stack[end - callee.constants.len()..end].copy_from_slice(&callee.constants);
        self.base = base;
        self.jump(callee.entry);
        Ok(())
    }

    fn jump(&mut self, target: Pc) {
        let tally = &mut self.program.tallies[target as usize];
        tally.hits += 1;
        self.fuel -= tally.cost;
        self.pc = target;
    }

    fn slot(&self, slot: u32) -> u64 {
        self.program.stack[self.base + slot as usize]
    }

    fn complete(&mut self, instr: &Instr, result: u64) {
        self.program.stack[self.base + instr.a as usize] = result;
        self.pc += 1;
    }

    /// Runs the current instruction, or removes what kept the step loop from running it.
    fn step_uncommon(&mut self, observer: Observer) -> Result<Option<Exit>, Stop> {
        if self.heap.wants_collection() {
            self.collect_garbage()?;
        }
        let instr = self.program.code[self.pc as usize];
        match instr.op {
            Op::Return => return Ok(Some(Exit::Returned(self.slot(instr.a)))),
            Op::Unwind => return self.unwind(self.slot(instr.a)),
            Op::Call | Op::CallVirtual | Op::Builtin => self.call_site(&instr)?,
            Op::Link => {
                let pc = self.pc as usize;
                self.program.code[pc] = self.link(instr)?;
                chain(&mut self.program.code[pc.saturating_sub(1)..=pc]);
            }
            Op::Global | Op::SetGlobal => drop(self.global(instr.b)?),
            Op::InstanceOf | Op::ExactlyOf => {
                let class = self.class_of(self.slot(instr.b))?;
                self.program.classes.resolve(class, self.source)?;
            }
            Op::New => {
                let object = self.new_instance(instr.b)?;
                self.complete(&instr, object);
            }
            Op::NewArray => {
                let length = u32::try_from(self.slot(instr.c));
                let array = self.new_array(instr.b, length.map_err(|_| deoptimized("NegativeArraySizeException"))?)?;
                self.complete(&instr, array);
            }
            Op::Observe => {
                observer(self, instr.b as usize, self.slot(instr.a));
                self.pc += 1;
            }
            _ => self.explain_failed_access(&instr)?,
        }
        Ok(None)
    }

    /// A check that the graph leaves implicit is a guard in compiled code; one that it claims to have made must hold.
    fn explain_failed_access(&mut self, instr: &Instr) -> Result<(), Stop> {
        let object = self.slot(instr.b);
        if object == 0 {
            let crash = || Stop::Crashed("it accessed null without a check".into());
            return Err(if instr.d & NULL_CHECKED == 0 { deoptimized("NullCheckException") } else { crash() });
        }
        if self.heap.entry(object).size == 0 {
            return self.load(object);
        }
        let class = &self.program.classes[self.heap.entry(object).class];
        if class.element.is_some() && instr.d & BOUNDS_CHECKED == 0 {
            return Err(deoptimized("BoundsCheckException"));
        }
        Err(Stop::Crashed(format!("it accessed memory outside a {} without a check", class.name)))
    }

    fn link(&mut self, instr: Instr) -> Result<Instr, Stop> {
        match &self.program.links[instr.c as usize] {
            Link::Field { op, class, name } => {
                Ok(Instr { op: *op, c: self.program.classes.field(*class, name, self.source)?.offset, ..instr })
            }
            &Link::New(class) => {
                self.source.initialize(&self.program.classes[class].name)?;
                Ok(Instr { op: Op::New, b: class, c: self.program.classes.resolve(class, self.source)?.size, ..instr })
            }
        }
    }

    fn call_site(&mut self, instr: &Instr) -> Result<(), Stop> {
        let site = &self.program.sites[instr.b as usize];
        let mut target = site.target;
        let mut args = std::mem::take(&mut self.scratch);
        args.clear();
        args.extend(site.args.iter().map(|slot| self.slot(*slot)));
        // A method handle's linker answers with the call that it stands for.
        while self.fuel >= 0 {
            let (model, method) = match target {
                Target::Builtin(builtin) => (builtin, None),
                Target::Static(method) | Target::Direct(method) | Target::Virtual(method, _) => {
                    let method = match self.select(target, method, args.first().copied().unwrap_or(0))? {
                        Ok(method) => method,
                        Err(exception) => return self.catch(exception),
                    };
                    match self.program.methods[method as usize].model {
                        Some(model) => (model, Some(method)),
                        None => {
                            self.call_graph(instr, method, matches!(target, Target::Static(_)), &args)?;
                            break;
                        }
                    }
                }
            };
            match model(self, Args { values: &args, method }) {
                Ok(result) => self.complete(instr, result),
                Err(Abrupt::Throw(exception)) => self.catch(exception)?,
                Err(Abrupt::Stop(stop)) => return Err(stop),
                Err(Abrupt::Call(next, next_args)) => {
                    (target, args) = (next, next_args);
                    self.fuel -= 1;
                    continue;
                }
            }
            break;
        }
        self.scratch = args;
        Ok(())
    }

    /// The method that a call runs, or the exception for a receiver that lacks the interface.
    fn select(&mut self, target: Target, method: MethodId, receiver: Handle) -> Result<Result<MethodId, Handle>, Stop> {
        let Target::Virtual(_, selector) = target else { return Ok(Ok(method)) };
        if receiver == 0 {
            return Err(deoptimized("NullCheckException"));
        }
        let class = self.class_of(receiver)?;
        self.dispatch(class, method, selector as usize).map(Ok).or_else(|stop| {
            let name = self.program.methods[method as usize].name.clone();
            let holder = MethodName::parse(&name).map_or("", |method| method.class);
            self.missing_interface(class, holder)?.map(Err).ok_or(stop)
        })
    }

    pub(super) fn dispatch(&mut self, class: ClassId, method: MethodId, selector: usize) -> Result<MethodId, Stop> {
        let info = &self.program.classes[class];
        if let Some(Some(known)) = info.vtable.get(selector) {
            return Ok(*known);
        }
        let holder = if info.element.is_some() { "java.lang.Object" } else { &info.name };
        let selected = self.source.dispatch(holder, &self.program.methods[method as usize].name)?;
        let selected = self.program.method(selected);
        let vtable = &mut self.program.classes.all[class as usize].vtable;
        vtable.resize(vtable.len().max(selector + 1), None);
        vtable[selector] = Some(selected);
        Ok(selected)
    }

    fn call_graph(&mut self, instr: &Instr, method: MethodId, is_static: bool, args: &[u64]) -> Result<(), Stop> {
        let function = match self.program.methods[method as usize].function {
            Some(function) => function,
            None => {
                let name = self.program.methods[method as usize].name.clone();
                if let Some(method) = MethodName::parse(&name).filter(|_| is_static) {
                    self.source.initialize(method.class)?;
                }
                self.program.bytecode(&name, self.source)?
            }
        };
        self.frames.push(Frame { call: self.pc, caller_base: self.base as u32, function });
        self.enter(function, args, self.base + instr.c as usize)
    }

    fn unwind(&mut self, exception: Handle) -> Result<Option<Exit>, Stop> {
        let Some(frame) = self.frames.pop() else { return Ok(Some(Exit::Threw(exception))) };
        (self.pc, self.base) = (frame.call, frame.caller_base as usize);
        self.catch(exception).map(|()| None)
    }

    /// Continues at the exception edge of the current call. Compiled code without that edge deoptimizes.
    fn catch(&mut self, exception: Handle) -> Result<(), Stop> {
        let site = &self.program.sites[self.program.code[self.pc as usize].b as usize];
        let (handler, slot) = site.handler.ok_or_else(|| deoptimized("NotCompiledExceptionHandler"))?;
        self.program.stack[self.base + slot as usize] = exception;
        self.natives.last_caught = exception;
        self.jump(handler);
        Ok(())
    }
}

/// Names the reason as HotSpot's `DeoptimizationReason` does.
pub(super) fn deoptimized(reason: &str) -> Stop {
    Stop::Deoptimized(format!("deoptimized for {reason}"))
}
