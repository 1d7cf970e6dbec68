//! Calls. One is followed into its callee's graph, or else is an unknown effect: an event, after which the result, the
//! exception and the memory depend only on how many such calls there have been.

use super::behaviour::Cause;
use super::computations::compute;
use super::executor::{Executor, Frame};
use super::heap::Change;
use super::state::State;
use super::term::{Sort, Symbol, Term};
use super::values::{call_exception, call_result, in_slot, tag};
use super::world::World;
use crate::interp::is_modelled;
use crate::ir::{JavaType, MethodName, Name, Sort as ValueSort};
use crate::semantics::code::{Builtin, FunctionId, MathFunction, MethodId, Op, Pc, Target, TypeQuestion};
use crate::semantics::layout::method_pointer;

const MAX_CALL_DEPTH: usize = 8;

/// The states in which a call returns and those in which it throws, each with the value.
type Endings = [Vec<(State, Term)>; 2];

impl Executor<'_, '_> {
    pub(super) fn call_site(&mut self, frame: &mut Frame, pc: Pc, mut state: State) -> Option<State> {
        let instr = self.library.code.instrs[pc as usize];
        let site = &self.library.code.sites[instr.b as usize];
        let (target, handler) = (site.target, site.handler);
        let args: Vec<_> = site.args.iter().map(|slot| state.get(*slot)).collect();
        let mut endings = Endings::default();
        match target {
            Target::Builtin(builtin) if let Some(result) = self.builtin(frame, pc, &mut state, builtin, &args) => {
                state.set(instr.a, result);
                return Some(state);
            }
            Target::Builtin(Builtin::CallPointer)
                if let (Some(method), [pointer, args @ ..]) =
                    (self.library.callee_at(frame.function, pc), &args[..]) =>
            {
                self.call_unknown_method(state, *pointer, &method, args, &mut endings);
            }
            Target::Builtin(builtin) => {
                let sort = self.library.node_at(frame.function, pc).map(|node| ValueSort::of_stamp(&node.stamp));
                let types = [JavaType::Void, JavaType::Int, JavaType::Long, JavaType::Float, JavaType::Double];
                let result =
                    types.into_iter().find(|ty| Some(ValueSort::of_type(*ty)) == sort).unwrap_or(JavaType::Ref);
                let first = args.first().map(|first| first.low(32));
                let what = tag(&format!("{builtin:?}"));
                if builtin.is_leaf() && !state.path.is_dead() {
                    let number = self.unknown_effect(&mut state, (what, Cause::Nobody), &args);
                    endings[0].push((state, call_result(number, result)));
                } else {
                    self.unknown_call(state, (what, Cause::Nobody), &args, result, &mut endings);
                }
                for (state, result) in &endings[0] {
                    self.declare_result_of(builtin, state, first, result.low(32));
                }
            }
            Target::Static(method) | Target::Direct(method) => {
                let name = self.library.symbols.methods[method as usize].name.clone();
                self.direct_call(frame, pc, state, &name, &args, &mut endings);
            }
            Target::Virtual(method, _) => {
                self.deoptimize_if(frame, pc, &mut state, args[0].is_zero());
                self.virtual_call(frame, pc, state, method, &args, &mut endings);
            }
        }
        let [returned, thrown] = endings;
        for (mut state, exception) in thrown {
            state.last_caught = exception;
            match handler {
                Some((target, slot)) => {
                    state.set(slot, exception);
                    frame.send(target, Some(state));
                }
                None => self.deoptimize(frame, pc, state, true),
            }
        }
        let returned = returned.into_iter().map(|(mut state, result)| {
            state.set(instr.a, result);
            state
        });
        State::join(returned.collect(), &mut self.memory)
    }

    /// What stands for a method's code. A graph's constant for the method is the same.
    fn pointer_to(&mut self, method: &str) -> Term {
        Term::word(method_pointer(self.library.symbols.method(method)))
    }

    /// The method that a virtual call runs on the class.
    pub(super) fn selected(&mut self, class: Term, method: MethodId) -> Term {
        let name = self.library.symbols.methods[method as usize].name.clone();
        match self.library.world.vtable_offsets.get(name.as_str()) {
            Some(offset) => self.vtable_entry(class, *offset),
            None => self.look_up(class, tag(&name), &|called| called == name),
        }
    }

    /// The method at this offset of the class's table of virtual methods.
    pub(super) fn vtable_entry(&mut self, class: Term, offset: u64) -> Term {
        let there = self.library.world.vtable_offsets.iter().filter(|(_, own)| **own == offset);
        let there: Vec<String> = there.map(|(method, _)| method.clone()).collect();
        self.look_up(class, Term::word(offset), &|called| there.iter().any(|method| method == called))
    }

    /// `key` stands for the methods that `is_called` accepts.
    fn look_up(&mut self, class: Term, key: Term, is_called: &dyn Fn(&str) -> bool) -> Term {
        class.map_choices(&mut |class| {
            let (dump, name) = (self.library.world.dump, self.library.world.name_of(class));
            let target =
                name.and_then(|name| dump.classes.get(&name)?.dispatch.iter().find(|(called, _)| is_called(called)));
            target.map_or_else(
                || Term::apply(Symbol("selected", 0), Sort::Bits(64), &[class, key]),
                |(_, to)| self.pointer_to(to),
            )
        })
    }

    fn virtual_call(
        &mut self,
        frame: &mut Frame,
        pc: Pc,
        mut state: State,
        method: MethodId,
        args: &[Term],
        endings: &mut Endings,
    ) {
        let (name, class) =
            (self.library.symbols.methods[method as usize].name.clone(), self.class_of(args[0].low(32)));
        for (context, target) in self.library.world.unique_targets(&name) {
            let context = self.library.world.class(&context);
            let is_covered = self.library.world.is_subtype(class, context);
            if let Some(state) = state.split(is_covered) {
                match self.plan.opaque.contains(&(name.clone(), true)) {
                    true => {
                        let what = self.pointer_to(&target);
                        self.call_unknown_method(state, what, &name, args, endings);
                    }
                    false => self.direct_call(frame, pc, state, &target, args, endings),
                }
            }
        }
        if !self.plan.opaque.contains(&(name.clone(), true)) {
            for (receiver, known) in &self.library.world.dump.classes {
                if let Some(target) = known.dispatch.get(name.as_str())
                    && let Some(state) = state.split(class.equals(self.library.world.class(receiver)))
                {
                    self.direct_call(frame, pc, state, target, args, endings);
                }
            }
        }
        let what = self.selected(class, method);
        self.call_unknown_method(state, what, &name, args, endings);
    }

    fn direct_call(
        &mut self,
        frame: &mut Frame,
        pc: Pc,
        mut state: State,
        name: &str,
        args: &[Term],
        endings: &mut Endings,
    ) {
        if let Some(result) = self.modelled(frame, pc, &mut state, name, args) {
            return endings[0].push((state, result));
        }
        let Some(function) = self.callee(name) else {
            let what = self.pointer_to(name);
            return self.call_unknown_method(state, what, name, args, endings);
        };
        let (mut callee, slots) = (Frame::new(function, false), std::mem::take(&mut state.slots));
        self.callees.push(function);
        self.enter(&mut callee, state, args);
        self.callees.pop();
        for (exits, endings) in callee.exits.into_iter().zip(endings) {
            if let Some(mut state) = State::join(exits, &mut self.memory) {
                let value = std::mem::replace(&mut state.slots, slots.clone())[0];
                endings.push((state, value));
            }
        }
    }

    /// The function to follow a call into.
    fn callee(&mut self, name: &str) -> Option<FunctionId> {
        let stays_unknown = self.plan.opaque.contains(&(Name::from(name), false)) || is_modelled(name);
        let graph = self.library.world.dump.graph_of_method(name).ok().filter(|_| !stays_unknown)?;
        self.library.world.learn_from(graph, true);
        let function = self.library.function(name, graph.into()).ok()?;
        (self.callees.len() < MAX_CALL_DEPTH && !self.callees.contains(&function)).then_some(function)
    }

    /// The result of a method that the parser turns into one node.
    fn modelled(&mut self, frame: &mut Frame, pc: Pc, state: &mut State, name: &str, args: &[Term]) -> Option<Term> {
        let (method, first) = (MethodName::parse(name)?, *args.first()?);
        match (method.class.strip_prefix("java.lang.")?, method.name) {
            ("Object", "getClass") => self.builtin(frame, pc, state, Builtin::Type(TypeQuestion::ClassOf), args),
            ("Math" | "StrictMath", "sqrt") => compute(Op::SqrtDouble, [first; 3]),
            ("Math", name) => self.builtin(frame, pc, state, Builtin::Math(MathFunction::named(name)?), args),
            ("Float", "floatToRawIntBits" | "intBitsToFloat")
            | ("Double", "doubleToRawLongBits" | "longBitsToDouble") => Some(in_slot(first, result_type(name))),
            (_, "valueOf") => {
                let ty =
                    JavaType::of_box(method.class).filter(|ty| method.signature().is_some_and(|s| s.0 == [*ty]))?;
                Some(World::boxed(first, ty).zero_extend(64))
            }
            _ => None,
        }
    }

    /// `what` stands for the code that a call of the method runs.
    fn call_unknown_method(&mut self, state: State, what: Term, method: &str, args: &[Term], endings: &mut Endings) {
        self.unknown_call(state, (what, Cause::Callee(method.into())), args, result_type(method), endings);
    }

    fn unknown_call(
        &mut self,
        mut state: State,
        callee: (Term, Cause),
        args: &[Term],
        result: JavaType,
        endings: &mut Endings,
    ) {
        if state.path.is_dead() {
            return;
        }
        let number = self.unknown_effect(&mut state, callee, args);
        let exception = call_exception(number);
        let thrown = state.split(!exception.is_zero());
        endings[1].extend(thrown.map(|state| (state, exception)));
        endings[0].push((state, call_result(number, result)));
    }

    /// Gives the event's number.
    fn unknown_effect(&mut self, state: &mut State, (what, cause): (Term, Cause), args: &[Term]) -> Term {
        let number = self.show(state, what, args, cause);
        self.memory.change(&mut state.heap, Change::Call(number));
        number
    }
}

fn result_type(method: &str) -> JavaType {
    MethodName::parse(method).and_then(|method| method.signature()).map_or(JavaType::Long, |(_, result)| result)
}
