//! Every stamp is a claim. Of a value that the heap or a call hands in, only what its declared type says is taken for
//! granted, so a phase that narrows such a stamp has to be right about it too.

use super::behaviour::{Claim, PathFact};
use super::executor::{Executor, Frame};
use super::state::State;
use super::term::Term;
use crate::ir::{FieldName, JavaType, Kind, MethodName, Node, Stamp};
use crate::semantics::code::{Builtin, FunctionId, Pc};
use crate::semantics::layout::Word;
use crate::semantics::rules::types::is_instance;

const THROWABLE: &str = "java.lang.Throwable";

impl Executor<'_, '_> {
    /// For the instruction that shows a node's value.
    pub(super) fn look_at_stamp(&mut self, frame: &mut Frame, pc: Pc, state: &mut State) {
        let instr = self.library.code.instrs[pc as usize];
        let watched = &self.library.code.watched[instr.b as usize];
        let (node, kind, claim, value) = (watched.node, watched.kind.clone(), watched.claim, state.get(instr.a));
        let read_from = frame.read_from.take();
        if frame.is_root && Kind::named(&kind).is_some_and(Kind::begins_a_branch) {
            self.behaviour.branches.push((node, state.path.condition()));
        }
        let own = self.library.node(frame.function, node).filter(|_| value.constant().is_none());
        let declared = own.map_or(true.into(), |own| self.declared(frame.function, &own, value, read_from));
        self.declare(state, declared);
        let Some(claim) = claim.filter(|_| frame.is_root) else { return };
        let holds = claim.is_kept_by(value, |class, is_exact| {
            let class = self.library.class(class);
            self.by_rule(frame, pc, state, |point| is_instance(point, value, class, is_exact))
        });
        match Kind::named(&kind) {
            _ if holds.is_true() || holds == declared => {}
            // A parameter's node may stand on any path, but its stamp holds on all.
            Some(Kind::Parameter | Kind::OSRLocal | Kind::OSRLock) => {
                self.behaviour.parameters.push(Claim { node, kind, when: true.into(), holds })
            }
            _ => self.behaviour.claims.push(Claim { node, kind, when: state.path.condition(), holds }),
        }
    }

    fn declare(&mut self, state: &State, fact: Term) {
        self.behaviour
            .declared
            .extend((!fact.is_true()).then(|| PathFact { when: state.path.condition(), holds: fact }));
    }

    /// What the JVM guarantees of a node's value.
    fn declared(&mut self, function: FunctionId, node: &Node, value: Term, read_from: Option<Term>) -> Term {
        use Kind::*;
        match node.known_kind() {
            Some(ExceptionObject | LoadExceptionObject) => !value.is_null() & self.fits(value, THROWABLE),
            Some(LoadField | Read | FloatingRead) if let Some(name) = node.accessed_field() => {
                match FieldName::parse(name).map(|field| field.ty) {
                    Some(JavaType::Boolean) => is_boolean(value),
                    Some(JavaType::Ref) if let Some(class) = self.library.world.declared_type(name) => {
                        self.fits(value, class)
                    }
                    _ => true.into(),
                }
            }
            Some(LoadIndexed | Read | FloatingRead)
                if let Some(array) =
                    read_from.filter(|_| node.accesses_element() || node.data.get("elementKind").is_some()) =>
            {
                // All that an array's class says of its elements cannot be stated, so it is for the class that is claimed.
                let (element, fits) = match Stamp::class_in(&node.stamp) {
                    Some(class) => (class, self.fits(value, class)),
                    None if node.stamp.contains("..") => ("boolean", is_boolean(value)),
                    None => return true.into(),
                };
                let (class, wider) = (self.class_of(array), self.library.world.class(&format!("{element}[]")));
                self.library.world.is_subtype(class, wider).implies(fits)
            }
            _ => {
                let target = node.inputs.id("callTarget").and_then(|target| self.library.node(function, target));
                let callee = target.as_deref().unwrap_or(node).text("targetMethod").and_then(MethodName::parse);
                let result =
                    callee.filter(|_| node.stamp.starts_with("ref")).and_then(|callee| callee.declared_types().pop());
                result.map_or(true.into(), |class| self.fits(value, &class))
            }
        }
    }

    /// What the stubs that make objects guarantee. `first` is their first operand.
    pub(super) fn declare_result_of(&mut self, builtin: Builtin, state: &State, first: Option<Term>, result: Term) {
        use Builtin::*;
        let class = match (builtin, first) {
            (Clone, Some(original)) => Some(self.class_of(original)),
            (NewMultiArray, Some(number)) => number.constant().map(|number| self.library.class(number as u32)),
            (NewArrayOfClass | NewMultiArrayOfClass | Instantiate, class) => class,
            (NewArray | CopyOf, _) => None,
            _ => return,
        };
        let is_of_class = class.map_or(true.into(), |class| self.class_of(result).equals(class));
        self.declare(state, !result.is_zero() & is_of_class);
    }

    /// Whether a variable of the declared type may hold the value.
    fn fits(&mut self, value: Term, declared: &str) -> Term {
        let class = self.class_of(value.low(32));
        self.library.world.fits(value, class, declared)
    }
}

fn is_boolean(value: Term) -> Term {
    value.is_in_range(32, 0, 1)
}
