//! What all graphs of a method share: the classes and objects that the dump names, as terms.
//! A class is represented by its class object, which also stands for its hub.

use super::term::{Operator, Sort, Symbol, Term};
use super::values::{REFERENCE, width};
use crate::corpus::{Case, Dump, Object, Variables};
use crate::ir::{ClassAssumption, Graph, JavaType, Kind, LoopEntry, MethodName, ObjectId, ObjectLayout, Stamp, Value};
use crate::semantics::code::type_operand;
use crate::semantics::layout::{CLASS_NAME, Hierarchy, OBJECT_NAME, STRING_NAME};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// An object's size has no more bits than this.
pub(super) const SIZE_BITS: u8 = 35;

/// The functions of an object or class that never change.
pub(crate) const CLASS_OF: Symbol = Symbol("class", 0);
pub(crate) const LENGTH: Symbol = Symbol("length", 0);
pub(super) const COMPONENT: Symbol = Symbol("component", 0);
/// By how much an object of a class and a length is larger than the smallest.
pub(super) const EXCESS_SIZE: Symbol = Symbol("size", 0);
pub(super) const IS_PRIMITIVE: Symbol = Symbol("primitive", 0);
pub(crate) const IS_SUBTYPE: Symbol = Symbol("subtype", 0);
/// The box of a value, and the value in a box. The symbol's number is the type's.
pub(crate) const BOX: &str = "box";
pub(crate) const UNBOX: &str = "unbox";
/// The entry at an offset of a class's table of superclasses.
pub(super) const SUPERCLASS_AT: Symbol = Symbol("superclass", 0);

pub(crate) struct World<'d> {
    pub dump: &'d Dump,
    /// Its objects are the constants of the graphs.
    pub case: &'d Case,
    pub variables: &'d Variables<'d>,
    pub hierarchy: Hierarchy<'d>,
    pub layout: ObjectLayout,
    pub known: Vec<Value>,
    numbers: FxHashMap<Value, u32>,
    /// The classes of constants, as their stamps give them.
    stamped: FxHashMap<Value, &'d str>,
    /// The declared classes of fields, by their full names.
    declared: FxHashMap<&'d str, &'d str>,
    /// The instance fields that are final.
    pub final_fields: FxHashSet<&'d str>,
    /// The classes with a finalizer that the graphs allocate.
    finalized: BTreeSet<&'d str>,
    /// The static fields and the instance fields without a captured offset, numbered as they are met.
    pub fields: Vec<String>,
    /// Where the VM keeps some methods in the tables of their classes and of all subclasses.
    pub(super) vtable_offsets: FxHashMap<String, u64>,
}

pub(crate) fn null() -> Term {
    Term::bits(32, 0)
}

impl<'d> World<'d> {
    pub fn new(dump: &'d Dump, case: &'d Case, variables: &'d Variables<'d>, assumed: &[ClassAssumption]) -> Self {
        let (known, numbers, stamped, declared, final_fields, finalized, fields) = Default::default();
        let hierarchy = Hierarchy::new(dump, case).assuming(assumed);
        let asked = dump.queries.iter().filter(|query| query.method == "vm.vtableOffset");
        let vtable_offsets = asked
            .filter_map(|query| match &query.args[..] {
                [Value::String(method)] => Some((method.lossy(), query.answer.value().integer()? as u64)),
                _ => None,
            })
            .collect();
        World {
            dump,
            layout: dump.layout(),
            case,
            variables,
            hierarchy,
            known,
            numbers,
            stamped,
            declared,
            final_fields,
            finalized,
            fields,
            vtable_offsets,
        }
    }

    /// Learns from the stamps that come from the VM.
    pub fn learn_from(&mut self, graph: &'d Graph, is_unoptimized: bool) {
        self.hierarchy.learn_from(graph, is_unoptimized);
        for node in graph.nodes.iter().filter(|node| node.known_kind() == Some(Kind::Constant)) {
            self.stamped
                .extend(Stamp::exact_class_in(&node.stamp).and_then(|class| Some((node.value("value")?, class))));
        }
        for node in &graph.nodes {
            self.finalized.extend(node.finalized_class());
            let Some(field) = node.accessed_field() else { continue };
            self.final_fields.extend(node.flag("final").then_some(field));
            // Without declarations, the first stamp that is met has to do.
            let declared =
                if self.dump.has_declarations() { node.text("declaredType") } else { Stamp::class_in(&node.stamp) };
            declared.into_iter().for_each(|class| _ = self.declared.entry(field).or_insert(class));
        }
    }

    pub(super) fn declared_type(&self, field: &str) -> Option<&'d str> {
        self.declared.get(field).copied()
    }

    /// Whether a variable of the declared type may hold the value, which is of this class unless it is null.
    pub(super) fn fits(&mut self, value: Term, class: Term, declared: &str) -> Term {
        if declared == OBJECT_NAME || !self.hierarchy.is_enforced(declared) {
            return true.into();
        }
        let (is_null, declared) = (value.low(32).is_zero(), self.class(declared));
        is_null | !is_null & self.is_subtype(class, declared)
    }

    /// What the JVM guarantees of a method's arguments.
    pub fn are_well_typed(&mut self, method: &str, args: &[Term]) -> Term {
        let Some(method) = MethodName::parse(method) else { return true.into() };
        let mut types = method.declared_types();
        types.pop();
        let (receiver, others) = args.split_at(args.len().saturating_sub(types.len()));
        let mut facts = Vec::new();
        for (value, declared) in others.iter().zip(&types).filter(|(_, ty)| JavaType::of_class(ty) == JavaType::Ref) {
            let class = self.class_of(value.low(32));
            facts.push(self.fits(*value, class, declared));
        }
        for value in receiver {
            let (class, holder) = (self.class_of(value.low(32)), self.class(method.class));
            facts.extend([!value.low(32).is_zero(), self.is_subtype(class, holder)]);
        }
        Term::all(facts)
    }

    /// What the bytecodes before a loop guarantee of the frame there.
    pub fn is_well_typed_frame(&mut self, entry: &LoopEntry, slots: &[Term]) -> Term {
        let mut facts = Vec::from_iter(slots.iter().skip(entry.locals.len()).map(|locked| !locked.low(32).is_zero()));
        for (value, declared) in slots.iter().zip(entry.declared_types()) {
            if let Some(declared) = declared.filter(|declared| JavaType::of_class(declared) == JavaType::Ref) {
                let class = self.class_of(value.low(32));
                facts.push(self.fits(*value, class, declared));
            }
        }
        Term::all(facts)
    }

    /// The classes on whose instances the compilation takes a virtual call to have one target, each with that target.
    pub(super) fn unique_targets(&self, called: &str) -> Vec<(String, String)> {
        let selector = |method| MethodName::parse(method).map(|method| (method.name, method.descriptor));
        let targets = self.hierarchy.assumptions().iter().filter_map(|assumption| match assumption {
            ClassAssumption::ConcreteMethod { context, method, target } if selector(method) == selector(called) => {
                Some((context.clone(), target.clone()))
            }
            _ => None,
        });
        targets.collect()
    }

    pub(super) fn has_finalizer(&mut self, class: Term) -> Term {
        if !self.dump.has_declarations() {
            return false.into();
        }
        class.map_choices(&mut |class| {
            if let Some(name) = self.name_of(class) {
                return self.finalized.contains(name.as_str()).into();
            }
            let recorded = self.hierarchy.assumptions().iter().filter_map(|assumption| match assumption {
                ClassAssumption::NoFinalizableSubclass { context } => Some(context),
                _ => None,
            });
            let leaves = self.hierarchy.leaves().filter(|leaf| !self.finalized.contains(leaf.as_str()));
            let without: BTreeSet<String> = recorded.chain(leaves).cloned().collect();
            let is_without = Term::any(without.iter().map(|other| {
                let other = self.class(other);
                self.is_subtype(class, other)
            }));
            Term::apply(Symbol("finalizes", 0), Sort::Bool, &[class]) & !is_without
        })
    }

    /// Whether the VM's field with this name lies at the offset. Without declarations, the name is believed.
    pub(super) fn is_vm_field(&self, name: &str, offset: Term) -> bool {
        let known = self.dump.answer("vm.offsetOf", &[Value::string(name)]).and_then(Value::integer);
        !self.dump.has_declarations() || known.is_some() && known.map(i128::from) == offset.signed_constant()
    }

    pub fn reference(&mut self, value: &Value) -> Term {
        if *value == Value::Null {
            return null();
        }
        let number = *self.numbers.entry(value.clone()).or_insert_with(|| {
            self.known.push(value.clone());
            self.known.len() as u32 - 1
        });
        Term::new(Operator::Known(number), REFERENCE, &[])
    }

    pub fn class(&mut self, name: &str) -> Term {
        self.reference(&Value::Object(ObjectId::Class(name.into())))
    }

    pub fn value_of(&self, term: Term) -> Option<&Value> {
        if let Operator::Known(number) = term.operator() { self.known.get(number as usize) } else { None }
    }

    /// The name of the class that the term plainly is.
    pub fn name_of(&self, class: Term) -> Option<String> {
        if let Value::Object(ObjectId::Class(name)) = self.value_of(class)? { Some(name.to_string()) } else { None }
    }

    /// The recorded value of a static field that never changes.
    pub fn constant_static(&self, field: &str) -> Option<&'d Value> {
        self.dump.static_before(self.case, field).filter(|_| self.variables.is_constant(field))
    }

    pub fn field_number(&mut self, name: &str) -> u64 {
        let known = self.fields.iter().position(|field| field == name);
        known.unwrap_or_else(|| {
            self.fields.push(name.into());
            self.fields.len() - 1
        }) as u64
    }

    fn recorded(&self, object: Term) -> Option<&'d Object> {
        self.dump.object_before(self.case, self.value_of(object)?.object()?)
    }

    /// For an object that is no choice and not private.
    pub(super) fn class_of(&mut self, object: Term) -> Term {
        let name = match (object.parts(), self.value_of(object)) {
            ((Operator::Escaped, [_, class, _]), _) => return class,
            ((Operator::Apply(Symbol(BOX, ty)), _), _) => type_operand(ty.into()).box_class(),
            (_, Some(Value::String(_))) => Some(STRING_NAME),
            (_, Some(Value::Object(ObjectId::Class(_)))) => Some(CLASS_NAME),
            (_, Some(value)) => self.recorded(object).map(|o| o.class.as_str()).or(self.stamped.get(value).copied()),
            _ => None,
        };
        name.map_or_else(|| Term::apply(CLASS_OF, REFERENCE, &[object]), |name| self.class(name))
    }

    pub(super) fn length_of(&self, array: Term) -> Term {
        match (array.parts(), self.recorded(array)) {
            ((Operator::Escaped, [.., length]), _) => length,
            (_, Some(recorded)) => Term::bits(32, recorded.elements.len() as u128),
            _ => Term::apply(LENGTH, Sort::Bits(31), &[array]).zero_extend(32),
        }
    }

    pub(super) fn boxed(value: Term, ty: JavaType) -> Term {
        Term::apply(Symbol(BOX, ty as u32), REFERENCE, &[value.low(width(ty))])
    }

    /// The bits in a box.
    pub(super) fn unbox(object: Term, ty: JavaType) -> Term {
        match object.parts() {
            (Operator::Apply(Symbol(BOX, boxed)), [value, ..]) if boxed == ty as u32 => value,
            _ => Term::apply(Symbol(UNBOX, ty as u32), Sort::Bits(width(ty)), &[object]),
        }
    }

    /// The class of an array class's elements, and null for any other.
    pub(super) fn component(&mut self, class: Term) -> Term {
        class.map_choices(&mut |class| match self.name_of(class) {
            Some(name) => name.strip_suffix("[]").map_or_else(null, |element| self.class(element)),
            None if class == null() => class,
            None => Term::apply(COMPONENT, REFERENCE, &[class]),
        })
    }

    pub(super) fn is_primitive(&self, class: Term) -> Term {
        class.map_choices(&mut |class| match self.name_of(class) {
            Some(name) => (JavaType::of_class(&name) != JavaType::Ref).into(),
            None if class.operator() == Operator::Apply(CLASS_OF) => false.into(),
            None => Term::apply(IS_PRIMITIVE, Sort::Bool, &[class]),
        })
    }

    pub(super) fn is_subtype(&mut self, class: Term, of: Term) -> Term {
        of.map_choices(&mut |of| class.map_choices(&mut |class| self.is_plain_subtype(class, of)))
    }

    fn is_plain_subtype(&mut self, class: Term, of: Term) -> Term {
        let (name, wider) = (self.name_of(class), self.name_of(of));
        match (name.as_deref(), wider.as_deref()) {
            _ if class == of => true.into(),
            (Some(name), Some(wider)) if let Some(answer) = self.hierarchy.extends(name, wider) => answer.into(),
            (_, Some(OBJECT_NAME)) => !self.is_primitive(class),
            (_, Some(wider)) if self.hierarchy.is_leaf(wider) => class.equals(of),
            (None, Some(wider))
                if class.operator() == Operator::Apply(CLASS_OF)
                    && let Some(only) = self.only_concrete_subtype(wider) =>
            {
                let only = self.class(&only);
                class.equals(only)
            }
            (_, Some(wider)) if let Some(element) = wider.strip_suffix("[]") => {
                let (component, element) = (self.component(class), self.class(element));
                !component.is_zero() & self.is_subtype(component, element)
            }
            _ => Term::apply(IS_SUBTYPE, Sort::Bool, &[class, of]),
        }
    }

    /// The class of all instances of an abstract one, if the compilation has recorded that there is just one.
    fn only_concrete_subtype(&self, wider: &str) -> Option<String> {
        self.hierarchy.assumptions().iter().find_map(|assumption| match assumption {
            ClassAssumption::ConcreteSubtype { context, subtype } if context == wider => {
                self.hierarchy.is_leaf(subtype).then(|| subtype.clone())
            }
            _ => None,
        })
    }

    pub(super) fn whole_size(&self, excess: Term) -> Term {
        excess.zero_extend(64) + Term::word(self.layout.smallest_object().into())
    }

    /// The bytes of an object of this class. The length counts only for an array.
    pub(super) fn size(&self, class: Term, length: Term) -> Term {
        class.map_choices(&mut |class| {
            self.name_of(class)
                .and_then(|name| self.size_of_named(&name, length))
                .unwrap_or_else(|| self.whole_size(Term::apply(EXCESS_SIZE, Sort::Bits(SIZE_BITS), &[class, length])))
        })
    }

    /// Absent if the class was not captured.
    pub(super) fn size_of_named(&self, class: &str, length: Term) -> Option<Term> {
        match class.strip_suffix("[]") {
            Some(element) => Some(self.layout.array_bytes(JavaType::of_class(element), length)),
            // Its static fields and the VM's data lie beyond its own fields.
            None if class == CLASS_NAME => Some(Term::word(1 << SIZE_BITS)),
            None => self.hierarchy.layout(class).map(|(size, _)| Term::word(size.into())),
        }
    }
}
