//! What all graphs of a method share: the classes and objects that the dump names, as terms.
//! A class is represented by its class object, which also stands for its hub.

use super::values::{REFERENCE, java_type, width};
use crate::corpus::{Case, Dump, Object, Variables};
use crate::ir::{Graph, JavaType, Kind, ObjectId, Stamp, Value};
use crate::prove::term::{Operator, Sort, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::collections::BTreeSet;

pub(crate) const OBJECT: &str = "java.lang.Object";
pub(crate) const STRING: &str = "java.lang.String";
const CLASS: &str = "java.lang.Class";
const ARRAY_SUPERTYPES: [&str; 3] = [OBJECT, "java.lang.Cloneable", "java.io.Serializable"];

/// The functions of an object or class that never change.
pub(crate) const CLASS_OF: Symbol = Symbol("class", 0);
pub(crate) const LENGTH: Symbol = Symbol("length", 0);
pub(super) const COMPONENT: Symbol = Symbol("component", 0);
pub(super) const IS_PRIMITIVE: Symbol = Symbol("primitive", 0);
pub(crate) const IS_SUBTYPE: Symbol = Symbol("subtype", 0);
/// The box of a value, and the value in a box. The symbol's number is the type's.
pub(crate) const BOX: &str = "box";
pub(crate) const UNBOX: &str = "unbox";
/// The entry at an offset of a class's table of superclasses.
pub(super) const SUPERCLASS_AT: Symbol = Symbol("superclass", 0);

pub(crate) struct World<'d> {
    pub dump: &'d Dump,
    /// It lends its objects.
    pub case: &'d Case,
    pub variables: &'d Variables<'d>,
    pub known: Vec<Value>,
    numbers: FxHashMap<Value, u32>,
    /// The classes of constants, as their stamps give them.
    stamped: FxHashMap<Value, &'d str>,
    /// The classes that Graal, when it parsed, knew to have no subclass.
    leaves: FxHashSet<&'d str>,
    /// The classes that were loaded when Graal compiled: those of the case's objects, and those that stamps name.
    loaded: FxHashSet<&'d str>,
    /// The static fields and the instance fields without a captured offset, numbered as they are met.
    pub fields: Vec<String>,
    /// The answers of [`World::supertypes`] so far.
    ancestry: RefCell<FxHashMap<String, (BTreeSet<String>, bool)>>,
}

pub(crate) fn null() -> Term {
    Term::bits(32, 0)
}

impl<'d> World<'d> {
    pub fn new(dump: &'d Dump, case: &'d Case, variables: &'d Variables<'d>) -> Self {
        let (known, numbers, stamped, leaves, fields, ancestry) = Default::default();
        let arguments = case.args.iter().filter_map(|value| dump.object_before(case, value.object()?));
        let loaded = case.heap.values().chain(arguments).map(|object| object.class.trim_end_matches("[]")).collect();
        World { dump, case, variables, known, numbers, stamped, leaves, loaded, fields, ancestry }
    }

    /// Learns from the stamps that come from the VM. Only a graph without optimizations tells which classes are leaves.
    pub fn learn_from(&mut self, graph: &'d Graph, is_unoptimized: bool) {
        let exact = |stamp: &'d str| Stamp::parse(stamp).filter(|stamp| stamp.exact)?.class;
        for node in &graph.nodes {
            let stamps = [Some(&*node.stamp), node.text("checkedStamp")].into_iter().flatten();
            self.loaded.extend(stamps.filter_map(|stamp| Some(stamp.split_once(" type ")?.1.trim_end_matches("[]"))));
            match node.known_kind() {
                Some(Kind::Constant) => {
                    self.stamped.extend(exact(&node.stamp).and_then(|c| Some((node.value("value")?, c))))
                }
                Some(Kind::Parameter | Kind::LoadField) if is_unoptimized => self.leaves.extend(exact(&node.stamp)),
                Some(Kind::InstanceOf) if is_unoptimized => {
                    self.leaves.extend(node.text("checkedStamp").and_then(exact))
                }
                _ => {}
            }
        }
    }

    /// Graal may assume that a class which is not loaded yet does not exist.
    pub fn was_loaded(&self, class: &str) -> bool {
        self.loaded.contains(class) || self.loaded.iter().any(|other| self.extends(other, class) == Some(true))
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
            ((Operator::Published, [_, class, _]), _) => return class,
            ((Operator::Apply(Symbol(BOX, ty)), _), _) => java_type(ty.into()).box_class(),
            (_, Some(Value::String(_))) => Some(STRING),
            (_, Some(Value::Object(ObjectId::Class(_)))) => Some(CLASS),
            (_, Some(value)) => self.recorded(object).map(|o| o.class.as_str()).or(self.stamped.get(value).copied()),
            _ => None,
        };
        name.map_or_else(|| Term::apply(CLASS_OF, REFERENCE, &[object]), |name| self.class(name))
    }

    pub(super) fn length_of(&self, array: Term) -> Term {
        match (array.parts(), self.recorded(array)) {
            ((Operator::Published, [.., length]), _) => length,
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
            (Some(name), Some(wider)) if let Some(answer) = self.extends(name, wider) => answer.into(),
            (_, Some(OBJECT)) => !self.is_primitive(class),
            (_, Some(wider)) if self.is_leaf(wider) => class.equals(of),
            (_, Some(wider)) if let Some(element) = wider.strip_suffix("[]") => {
                let (component, element) = (self.component(class), self.class(element));
                !component.is_zero() & self.is_subtype(component, element)
            }
            _ => Term::apply(IS_SUBTYPE, Sort::Bool, &[class, of]),
        }
    }

    fn is_leaf(&self, class: &str) -> bool {
        let element = class.trim_end_matches("[]");
        let has_subclass = || self.dump.classes.values().any(|other| other.superclass.as_deref() == Some(element));
        JavaType::of_class(element) != JavaType::Ref
            || JavaType::of_box(element).is_some()
            || [STRING, CLASS].contains(&element)
            || element != OBJECT && (self.leaves.contains(element) || self.leaves.contains(class)) && !has_subclass()
    }

    /// The supertypes of a class that is no array, and whether the dump has them all.
    pub fn supertypes(&self, class: &str) -> (BTreeSet<String>, bool) {
        let (mut found, mut is_whole) = (BTreeSet::from([OBJECT.to_owned()]), true);
        let mut pending = vec![class];
        while let Some(name) = pending.pop() {
            if found.insert(name.into()) {
                let class = self.dump.classes.get(name);
                is_whole &= class.is_some();
                pending.extend(class.iter().flat_map(|c| c.superclass.iter().chain(&c.interfaces)).map(String::as_str));
            }
        }
        (found, is_whole)
    }

    /// Whether one class can be assigned to the other, if the dump tells.
    pub fn extends(&self, class: &str, wider: &str) -> Option<bool> {
        match (class.strip_suffix("[]"), wider.strip_suffix("[]")) {
            _ if class == wider => Some(true),
            _ if JavaType::of_class(class) != JavaType::Ref => Some(false),
            (Some(element), Some(wider)) => self.extends(element, wider),
            (Some(_), None) => Some(ARRAY_SUPERTYPES.contains(&wider)),
            (None, Some(_)) => Some(false),
            (None, None) => {
                let mut ancestry = self.ancestry.borrow_mut();
                if !ancestry.contains_key(class) {
                    ancestry.insert(class.into(), self.supertypes(class));
                }
                let (found, is_whole) = &ancestry[class];
                if found.contains(wider) { Some(true) } else { (*is_whole || self.is_leaf(wider)).then_some(false) }
            }
        }
    }

    /// Whether no class extends both.
    pub(super) fn are_disjoint(&self, one: &str, other: &str) -> bool {
        let is_class = |name: &str| self.dump.classes.get(name).is_some_and(|class| !class.interface);
        [(one, other), (other, one)].iter().all(|(a, b)| is_class(a) && self.extends(a, b) == Some(false))
    }

    pub(super) fn admits_arrays(class: &str) -> bool {
        ARRAY_SUPERTYPES.contains(&class)
    }

    /// How many superclasses a class or array class has in the VM's table, if it is in such tables at all.
    pub(super) fn depth(&self, class: &str) -> Option<u64> {
        let (mut name, mut depth) = (class.trim_end_matches("[]"), class.matches("[]").count() as u64);
        if JavaType::of_class(name) != JavaType::Ref {
            return Some(depth);
        }
        while name != OBJECT && depth < 8 {
            name = self.dump.classes.get(name).filter(|class| !class.interface)?.superclass.as_deref()?;
            depth += 1;
        }
        Some(depth).filter(|depth| *depth < 8)
    }
}
