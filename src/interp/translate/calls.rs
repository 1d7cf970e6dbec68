//! Calls, the exceptions that bytecodes raise, and monitors.

use super::{Translation, Translator};
use crate::interp::instr::Op;
use crate::interp::natives::{math, object, throwable, types};
use crate::interp::program::Target;
use crate::ir::{JavaType, Kind, MethodName, Position, Sort};

impl Translator<'_> {
    pub(super) fn call(&mut self, at: Position, kind: Kind) -> Translation {
        match kind {
            Kind::Invoke | Kind::InvokeWithException => self.invoke(at, self.graph.input(at, "callTarget")?),
            Kind::MethodHandle | Kind::MethodHandleWithException | Kind::CallSiteTarget | Kind::SnippetSubstitution => {
                self.invoke(at, at)
            }
            Kind::HotSpotReflectionGetCallerClass => self.builtin(at, types::inlined_caller_class, &[]),
            Kind::ForeignCall => {
                let name = self.text(at, "descriptor")?;
                let stub = name.strip_prefix("arithmetic").and_then(|name| math::intrinsic(&name.to_ascii_lowercase()));
                self.builtin(at, stub.ok_or_else(|| self.unsupported(at, name))?, &self.operand_list(at, "arguments")?)
            }
            Kind::FastNotify => self.builtin(at, object::notify, &self.operands(at, ["object"])?),
            Kind::BytecodeException => {
                let name = self.text(at, "exceptionKind")?;
                let builtin = throwable::raised_by_bytecode(name).ok_or_else(|| self.unsupported(at, name))?;
                self.builtin(at, builtin, &self.operand_list(at, "arguments")?)
            }
            Kind::MonitorEnter | Kind::MonitorExit => {
                self.null_check(self.graph.input(at, "object")?);
                let builtin = if kind == Kind::MonitorEnter { object::lock } else { object::unlock };
                self.builtin(at, builtin, &self.operands(at, ["object"])?)
            }
            Kind::LoadExceptionObject => self.builtin(at, throwable::last_caught, &[]),
            _ => Ok(()),
        }
    }

    /// Calls the method that `description` names. A macro node describes its own call.
    pub(super) fn invoke(&mut self, at: Position, description: Position) -> Translation {
        let graph = self.graph;
        if graph.kinds[description].is_none() {
            return Err(self.unsupported(description, ""));
        }
        let name = self.text(description, "targetMethod")?;
        let signature = MethodName::parse(name).and_then(|method| method.signature());
        let (mut parameters, _) =
            signature.ok_or_else(|| graph.broken(description, "has a malformed `targetMethod`"))?;
        let method = self.program.method(name);
        let target = match self.text(description, "invokeKind")? {
            "Static" => Target::Static(method),
            "Special" => Target::Direct(method),
            _ => self.program.virtual_target(method),
        };
        let arguments = graph.input_list(description, "arguments");
        if !matches!(target, Target::Static(_)) {
            parameters.insert(0, JavaType::Ref);
        }
        if arguments.len() != parameters.len() {
            let (given, wanted) = (arguments.len(), parameters.len());
            return Err(graph
                .broken(description, format_args!("passes {given} arguments, but {name} takes {wanted}"))
                .into());
        }
        for (argument, ty) in arguments.iter().zip(parameters).filter(|(at, _)| graph.sorts[**at] != Sort::Other) {
            // Graal treats its `Word` types as objects in descriptors and as longs in graphs.
            if ty != JavaType::Ref || graph.sorts[*argument] != Sort::Int(64) {
                graph.require(description, "arguments", *argument, Sort::of_type(ty))?;
            }
        }
        if let Target::Direct(_) = target {
            self.null_check(arguments[0]);
        }
        let (result, args) = (self.slots.of(at), self.operand_list(description, "arguments")?);
        // The commonest models need not leave the step loop.
        match (name, &args[..]) {
            ("java.lang.Object.<init>()V", _) => {}
            ("java.lang.Math.sqrt(D)D" | "java.lang.StrictMath.sqrt(D)D", &[x]) => {
                self.emit(Op::SqrtDouble, [result, x])
            }
            _ => self.emit_call(target, result, &args, Some(at)),
        }
        Ok(())
    }
}
