//! Calls that need more than a new frame, and exceptions on their way back.

use super::fusion::fuse_function;
use super::{Frame, Machine, backtrace};
use crate::interp::natives::{self, Args, Native};
use crate::interp::vm::{Abrupt, Exit, Vm};
use crate::ir::MethodName;
use crate::semantics::code::{Builtin, FunctionId, Instr, MethodId, Output, Target};
use crate::semantics::layout::Handle;
use crate::semantics::{Stop, translate};

impl Machine<'_> {
    pub(super) fn call_site(&mut self, instr: &Instr) -> Result<(), Stop> {
        let site = &self.code.sites[instr.b as usize];
        let mut target = site.target;
        let mut args = std::mem::take(&mut self.scratch);
        args.clear();
        args.extend(site.args.iter().map(|slot| self.slot(*slot)));
        // A method handle's linker answers with the call that it stands for.
        while self.vm.fuel >= 0 {
            let (model, method) = match target {
                Target::Builtin(Builtin::Stop(number)) => return Err(self.vm.symbols.stops[number as usize].clone()),
                Target::Builtin(Builtin::Order(event)) => {
                    if !self.is_in_vector_operation() {
                        self.vm.note_event(event, &args)?;
                    }
                    self.pc += 1;
                    break;
                }
                Target::Builtin(Builtin::Checkpoint) => {
                    self.pass_checkpoint()?;
                    break;
                }
                Target::Builtin(Builtin::LoopHeader) => {
                    self.pass_loop_header()?;
                    break;
                }
                Target::Builtin(builtin) => (natives::meaning(builtin), None),
                Target::Static(method) | Target::Direct(method) | Target::Virtual(method, _)
                    if self.vm.is_scripted(&self.vm.symbols.methods[method as usize].name)
                        && !matches!((target, args.first()), (Target::Virtual(..), Some(0))) =>
                {
                    (scripted as Native, Some(method))
                }
                Target::Static(method) | Target::Direct(method) | Target::Virtual(method, _) => {
                    let method = match self.select(target, method, args.first().copied().unwrap_or(0))? {
                        Ok(method) => method,
                        Err(exception) => {
                            self.fill_in_backtraces();
                            return self.catch(exception);
                        }
                    };
                    match self.model(method) {
                        _ if self.vm.is_scripted(&self.vm.symbols.methods[method as usize].name) => {
                            (scripted as Native, Some(method))
                        }
                        Some(model) => (model, Some(method)),
                        None => {
                            self.call_graph(instr, method, matches!(target, Target::Static(_)), &args)?;
                            break;
                        }
                    }
                }
            };
            let (code, frames, root) = (&*self.code, &self.frames, self.root);
            let caller = &|depth| {
                let function = frames.iter().rev().map(|frame| frame.function).chain([root]).nth(depth)?;
                Some(code.method_of(function).into())
            };
            let methods_at = &|pc| backtrace::methods_at(code, pc);
            let outcome = model(&mut self.vm, Args { values: &args, method, caller, methods_at });
            self.fill_in_backtraces();
            match outcome {
                Ok(result) => self.complete(instr, result),
                Err(Abrupt::Throw(exception)) => self.catch(exception)?,
                Err(Abrupt::Stop(stop)) => return Err(stop),
                Err(Abrupt::Wait) => self.switch_thread()?,
                Err(Abrupt::Proceed) => {
                    let method = method.expect("only the model of a method proceeds");
                    self.call_graph(instr, method, matches!(target, Target::Static(_)), &args)?;
                }
                Err(Abrupt::Call(next, next_args)) => {
                    (target, args) = (next, next_args);
                    self.vm.fuel -= 1;
                    continue;
                }
            }
            break;
        }
        self.scratch = args;
        Ok(())
    }

    /// What stands in for a method's graph.
    fn model(&mut self, method: MethodId) -> Option<Native> {
        let unseen = self.vm.symbols.methods.get(self.models.len()..=method as usize).unwrap_or_default();
        self.models.extend(unseen.iter().map(|method| natives::model(&method.name)));
        self.models[method as usize]
    }

    /// The method that a call runs, or the exception for a receiver that lacks the interface.
    fn select(&mut self, target: Target, method: MethodId, receiver: Handle) -> Result<Result<MethodId, Handle>, Stop> {
        let Target::Virtual(..) = target else { return Ok(Ok(method)) };
        if receiver == 0 {
            return Err(Stop::deoptimized("NullCheckException"));
        }
        let class = self.vm.class_of(receiver)?;
        self.vm.dispatch(class, method).map(Ok).or_else(|stop| {
            let name = self.vm.symbols.methods[method as usize].name.clone();
            let holder = MethodName::parse(&name).map_or("", |method| method.class);
            self.vm.missing_interface(class, holder)?.map(Err).ok_or(stop)
        })
    }

    /// The code of a method's graph.
    pub(super) fn function_of(&mut self, method: MethodId, is_static: bool) -> Result<FunctionId, Stop> {
        Ok(match self.vm.symbols.methods[method as usize].function {
            Some(function) => function,
            None => {
                let name = self.vm.symbols.methods[method as usize].name.clone();
                if let Some(method) = MethodName::parse(&name).filter(|_| is_static) {
                    self.vm.source.initialize(method.class)?;
                }
                let output = Output {
                    code: self.code,
                    symbols: self.vm.symbols,
                    classes: self.vm.classes,
                    layout: self.vm.heap.layout,
                };
                let function = translate::graph(output, &name, self.vm.source.graph(&name)?)?;
                fuse_function(self.code, function);
                *self.vm.symbols.methods[method as usize].function.insert(function)
            }
        })
    }

    fn call_graph(&mut self, instr: &Instr, method: MethodId, is_static: bool, args: &[u64]) -> Result<(), Stop> {
        let function = self.function_of(method, is_static)?;
        self.frames.push(Frame { call: self.pc, caller_base: self.base as u32, function });
        self.enter(function, args, self.base + instr.c as usize)
    }

    /// top:unwind: drops the frame, and goes on at the exception edge of its call.
    pub(super) fn unwind(&mut self, exception: Handle) -> Result<Option<Exit>, Stop> {
        let Some(frame) = self.frames.pop() else { return Ok(Some(Exit::Threw(exception))) };
        (self.pc, self.base) = (frame.call, frame.caller_base as usize);
        self.catch(exception).map(|()| None)
    }

    /// Continues at the exception edge of the current call. Compiled code without that edge deoptimizes.
    fn catch(&mut self, exception: Handle) -> Result<(), Stop> {
        let site = &self.code.sites[self.code.instrs[self.pc as usize].b as usize];
        let Some((handler, slot)) = site.handler else {
            self.uncaught = Some(exception);
            return Err(Stop::deoptimized("NotCompiledExceptionHandler"));
        };
        self.stack[self.base + slot as usize] = exception;
        self.vm.tables.last_caught = exception;
        self.jump(handler);
        Ok(())
    }
}

fn scripted(vm: &mut Vm, args: Args) -> Result<u64, Abrupt> {
    let method = args.method.map(|method| vm.symbols.methods[method as usize].name.clone());
    vm.scripted_call(method.unwrap_or_default(), args.values)
}
