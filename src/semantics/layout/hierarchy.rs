//! What a dump tells of classes by their names, for checks that go beyond the recorded call. A dump has only the classes
//! that the call met, so an answer may be open.

use super::classes::{Classes, FieldInfo};
use super::subtyping::{
    ARRAY_SUPERTYPES, CLASS_NAME, OBJECT_NAME, STRING_NAME, direct_supertypes, is_declared, split_dimensions,
};
use crate::corpus::{Case, Class, Dump};
use crate::ir::{ClassAssumption, Graph, JavaType, Kind, MethodName, ObjectLayout, Stamp};
use crate::semantics::source::Recorded;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// HotSpot keeps so many of a class's superclasses in a table.
const PRIMARY_SUPERTYPES: u64 = 8;

pub(crate) struct Hierarchy<'d> {
    source: Recorded<'d>,
    /// The classes that are final, or that the compilation has recorded to have no subclass. A dump without
    /// declarations has only the parser's word for that.
    leaves: FxHashSet<String>,
    assumptions: Vec<ClassAssumption>,
    /// The classes that were loaded when Graal compiled: the method's own, those of the case's objects, and those that stamps name.
    loaded: FxHashSet<&'d str>,
    supertypes: RefCell<FxHashMap<String, Rc<Supertypes>>>,
    layouts: RefCell<Classes>,
    /// Whether to be as strict as `javac` and reflection are.
    pub enforces_interfaces: bool,
}

/// A type itself, and all that it is known to be assignable to.
pub(crate) struct Supertypes {
    pub names: BTreeSet<String>,
    /// The dump has each of their declarations.
    pub is_complete: bool,
}

impl<'d> Hierarchy<'d> {
    pub fn new(dump: &'d Dump, case: &'d Case) -> Self {
        let arguments = case.args.iter().filter_map(|value| dump.object_before(case, value.object()?));
        let of_objects = case.heap.values().chain(arguments).map(|object| split_dimensions(&object.class).0);
        let loaded = of_objects.chain(MethodName::parse(&case.method).map(|method| method.class)).collect();
        let (leaves, assumptions, supertypes, layouts) = Default::default();
        Hierarchy {
            source: Recorded { dump, case },
            leaves,
            assumptions,
            loaded,
            supertypes,
            layouts,
            enforces_interfaces: false,
        }
    }

    /// Takes for granted what a compilation has recorded.
    pub fn assuming(mut self, assumptions: &[ClassAssumption]) -> Self {
        for assumption in assumptions {
            if let ClassAssumption::LeafType { context } = assumption {
                self.leaves.insert(context.clone());
            }
        }
        Hierarchy { assumptions: assumptions.into(), ..self }
    }

    pub fn assumptions(&self) -> &[ClassAssumption] {
        &self.assumptions
    }

    pub fn leaves(&self) -> impl Iterator<Item = &String> {
        self.leaves.iter()
    }

    /// Whether the JVM keeps values of other types out of a variable of this one. It does not for an interface.
    pub fn is_enforced(&self, declared: &str) -> bool {
        let (base, _) = split_dimensions(declared);
        match self.source.dump.classes.get(base) {
            Some(class) => !class.interface || self.enforces_interfaces,
            None => self.enforces_interfaces || !is_declared(base) || base == OBJECT_NAME || self.loaded.contains(base),
        }
    }

    /// Learns from the stamps which classes are loaded, and which are final.
    pub fn learn_from(&mut self, graph: &'d Graph, is_unoptimized: bool) {
        for node in &graph.nodes {
            let checked = node.text("checkedStamp");
            let stamps = [Some(&*node.stamp), checked].into_iter().flatten();
            self.loaded.extend(stamps.filter_map(Stamp::class_in).map(|class| split_dimensions(class).0));
            let declared = match node.known_kind() {
                _ if self.source.dump.has_declarations() => {
                    Some(checked.unwrap_or(&node.stamp)).filter(|_| node.flag("finalType"))
                }
                Some(Kind::Parameter | Kind::LoadField) if is_unoptimized => Some(&*node.stamp),
                Some(Kind::InstanceOf) if is_unoptimized => checked,
                _ => None,
            };
            let leaf = declared.and_then(Stamp::exact_class_in).map(|class| split_dimensions(class).0);
            self.leaves.extend(leaf.filter(|leaf| !self.leaves.contains(*leaf)).map(String::from));
        }
    }

    /// The classes that the dump has.
    pub fn declarations(&self) -> &'d BTreeMap<String, Class> {
        &self.source.dump.classes
    }

    /// Graal may assume that a class which is not loaded yet does not exist.
    pub fn was_loaded(&self, class: &str) -> bool {
        self.loaded.contains(class) || self.loaded.iter().any(|other| self.extends(other, class) == Some(true))
    }

    /// Whether the type has no subtype but itself.
    pub fn is_leaf(&self, class: &str) -> bool {
        let (base, _) = split_dimensions(class);
        let has_subclass = || self.source.dump.classes.values().any(|other| other.superclass.as_deref() == Some(base));
        JavaType::of_class(base) != JavaType::Ref
            || JavaType::of_box(base).is_some()
            || [STRING_NAME, CLASS_NAME].contains(&base)
            || base != OBJECT_NAME && self.leaves.contains(base) && !has_subclass()
    }

    pub fn supertypes(&self, class: &str) -> Rc<Supertypes> {
        if let Some(known) = self.supertypes.borrow().get(class) {
            return known.clone();
        }
        let mut found = Supertypes { names: BTreeSet::new(), is_complete: true };
        let mut pending = vec![class.to_owned()];
        while let Some(name) = pending.pop() {
            if !found.names.contains(&name) {
                let (base, _) = split_dimensions(&name);
                let declaration = self.source.dump.classes.get(base);
                found.is_complete &= declaration.is_some() || !is_declared(base) || ARRAY_SUPERTYPES.contains(&base);
                pending.extend(direct_supertypes(&name, declaration));
                found.names.insert(name);
            }
        }
        self.supertypes.borrow_mut().entry(class.into()).or_insert(Rc::new(found)).clone()
    }

    /// Whether one type can be assigned to the other, if the dump tells.
    pub fn extends(&self, class: &str, wider: &str) -> Option<bool> {
        let supertypes = self.supertypes(class);
        if supertypes.names.contains(wider) {
            return Some(true);
        }
        // A declaration that the dump lacks could add only types of as many dimensions.
        let (wider_base, wider_brackets) = split_dimensions(wider);
        let is_open =
            !supertypes.is_complete && split_dimensions(class).1 == wider_brackets && !self.is_leaf(wider_base);
        (!is_open).then_some(false)
    }

    /// Whether no class extends both.
    pub fn are_disjoint(&self, one: &str, other: &str) -> bool {
        let is_class = |name: &str| self.source.dump.classes.get(name).is_some_and(|class| !class.interface);
        [(one, other), (other, one)].iter().all(|(a, b)| is_class(a) && self.extends(a, b) == Some(false))
    }

    /// The place of a class or array class in HotSpot's tables of superclasses, if it is in such tables at all.
    pub fn depth(&self, class: &str) -> Option<u64> {
        let (mut name, brackets) = split_dimensions(class);
        let mut depth = (brackets.len() / "[]".len()) as u64;
        if JavaType::of_class(name) != JavaType::Ref {
            return Some(depth);
        }
        while name != OBJECT_NAME && depth < PRIMARY_SUPERTYPES {
            name = self.source.dump.classes.get(name).filter(|class| !class.interface)?.superclass.as_deref()?;
            depth += 1;
        }
        Some(depth).filter(|depth| *depth < PRIMARY_SUPERTYPES)
    }

    pub fn objects(&self) -> ObjectLayout {
        self.source.dump.layout()
    }

    /// The bytes of an instance, and its fields.
    pub fn layout(&self, class: &str) -> Option<(u32, Vec<FieldInfo>)> {
        let (mut layouts, mut source) = (self.layouts.borrow_mut(), self.source);
        let number = layouts.id(class);
        let info = layouts.resolve(number, &mut source).ok()?;
        Some((info.size.max(self.objects().smallest_object()), info.fields.clone()))
    }
}
