//! Classes as the interpreter knows them: numbered, with their supertypes and layout.

use super::subtyping::{
    ARRAY_SUPERTYPES, CLASS_NAME, OBJECT_NAME, STRING_NAME, direct_supertypes, is_declared, split_dimensions,
};
use crate::corpus::Class;
use crate::ir::{JavaType, Name, ObjectLayout};
use crate::semantics::Stop;
use crate::semantics::source::{MAX_DEPTH, Source};
use crate::semantics::stop::{Flaw, Piece};
use rustc_hash::FxHashMap;

pub(crate) type ClassId = u32;

/// The class of null, and of a captured object that is not loaded yet. It is never resolved.
pub(crate) const UNKNOWN: ClassId = 0;
pub(crate) const OBJECT: ClassId = 1;
pub(crate) const STRING: ClassId = 2;
pub(crate) const CLASS: ClassId = 3;

const MAX_INSTANCE_SIZE: u32 = 1 << 20;

#[derive(Clone)]
pub(crate) struct FieldInfo {
    /// Its name in a dumped object, which has the declaring class in front if a subclass hides it.
    pub key: Name,
    pub declared_in: ClassId,
    pub name: Name,
    pub ty: JavaType,
    pub offset: u32,
}

/// Only `name` and `element` are set before the class is resolved.
#[derive(Default)]
pub(crate) struct ClassInfo {
    pub name: Name,
    /// For an array, its element class and type.
    pub element: Option<(ClassId, JavaType)>,
    /// The class itself, then everything that it can be assigned to. Empty until resolved.
    pub supertypes: Vec<ClassId>,
    /// All instance fields, the inherited ones first.
    pub fields: Vec<FieldInfo>,
    pub size: u32,
    pub instantiable: bool,
    pub origin: String,
    /// For each selector, the method that it calls on this class, where that is known.
    pub vtable: Vec<Option<u32>>,
    /// What lies at the offsets past the class object's own fields, as far as execution has asked.
    pub data: FxHashMap<u64, ClassDatum>,
}

/// A static field, or a word of the VM's data about a class.
#[derive(Clone, Copy)]
pub(crate) enum ClassDatum {
    /// The number of the field among the globals.
    Static(u32),
    Number(u64),
    Class(ClassId),
    Method(u32),
    /// A pointer to this offset of the same class's data.
    Inner(u64),
}

pub(crate) struct Classes {
    pub all: Vec<ClassInfo>,
    ids: FxHashMap<Name, ClassId>,
}

impl std::ops::Index<ClassId> for Classes {
    type Output = ClassInfo;

    #[inline(always)]
    fn index(&self, id: ClassId) -> &ClassInfo {
        &self.all[id as usize]
    }
}

impl Default for Classes {
    fn default() -> Self {
        let mut classes = Classes { all: vec![ClassInfo::default()], ids: FxHashMap::default() };
        for name in [OBJECT_NAME, STRING_NAME, CLASS_NAME] {
            classes.id(name);
        }
        classes
    }
}

impl Classes {
    /// The number of the class with this name. The class need not be captured.
    pub fn id(&mut self, name: &str) -> ClassId {
        if let Some(id) = self.ids.get(name) {
            return *id;
        }
        let dimensions = (name.len() - name.trim_end_matches("[]").len()) / 2;
        let element = name.strip_suffix("[]").filter(|_| dimensions < MAX_DEPTH);
        let element = element.map(|element| (self.id(element), JavaType::of_class(element)));
        let id = self.all.len() as ClassId;
        self.all.push(ClassInfo { name: name.into(), element, ..ClassInfo::default() });
        self.ids.insert(name.into(), id);
        id
    }

    pub fn array_of(&mut self, element: ClassId) -> ClassId {
        self.id(&format!("{}[]", self[element].name))
    }

    pub fn is_primitive(&self, id: ClassId) -> bool {
        JavaType::of_class(&self[id].name) != JavaType::Ref
    }

    /// The name that `Class.getName` gives.
    pub fn java_name(&self, id: ClassId) -> String {
        let name = &self[id].name;
        let element = name.trim_end_matches("[]");
        let brackets = "[".repeat((name.len() - element.len()) / 2);
        match JavaType::of_class(element) {
            _ if brackets.is_empty() => element.into(),
            JavaType::Ref => format!("{brackets}L{element};"),
            primitive => format!("{brackets}{}", primitive.letter()),
        }
    }

    pub fn is_subtype(&mut self, class: ClassId, of: ClassId, source: &mut dyn Source) -> Result<bool, Stop> {
        Ok(class == of || self.resolve(class, source)?.supertypes.contains(&of))
    }

    /// The field that this class itself declares under the name.
    pub fn field(&mut self, class: ClassId, name: &str, source: &mut dyn Source) -> Result<&FieldInfo, Stop> {
        let info = self.resolve(class, source)?;
        let field = info.fields.iter().find(|field| field.declared_in == class && field.name == name);
        field.ok_or_else(|| Stop::not_captured(Piece::Field, format_args!("{}.{name}", info.name)))
    }

    /// Works out the supertypes and the layout, unless that is done.
    pub fn resolve(&mut self, id: ClassId, source: &mut dyn Source) -> Result<&ClassInfo, Stop> {
        self.resolve_at(id, source, 0)?;
        Ok(&self[id])
    }

    fn resolve_at(&mut self, id: ClassId, source: &mut dyn Source, depth: usize) -> Result<(), Stop> {
        if !self[id].supertypes.is_empty() {
            return Ok(());
        }
        if depth > MAX_DEPTH || id == UNKNOWN {
            return Err(Flaw::Class(format!("the supertypes of {} never end", self[id].name)).into());
        }
        let name = self[id].name.clone();
        let (base, brackets) = split_dimensions(&name);
        let is_read = is_declared(base) || name == OBJECT_NAME;
        let declaration = is_read.then(|| source.class(base).cloned()).transpose()?;
        if let Some((element, _)) = self[id].element {
            self.resolve_at(element, source, depth + 1)?;
        }
        let mut supertypes = Vec::new();
        for parent in direct_supertypes(&name, declaration.as_ref()) {
            // A dump need not declare the supertypes that no class file names.
            let is_given = match brackets {
                "" => {
                    parent == OBJECT_NAME
                        && declaration.as_ref().is_some_and(|class| class.superclass.as_ref() != Some(&parent))
                }
                _ => ARRAY_SUPERTYPES.contains(&split_dimensions(&parent).0),
            };
            if is_given {
                supertypes.extend(self.given_supertypes(&parent));
            } else {
                let parent = self.id(&parent);
                self.resolve_at(parent, source, depth + 1)?;
                supertypes.extend(&self[parent].supertypes);
            }
        }
        if let Some(declaration) = declaration.filter(|_| brackets.is_empty()) {
            self.lay_out(id, &declaration, source.layout())?;
        }
        supertypes.retain(|class| *class != id);
        supertypes.sort_unstable();
        supertypes.dedup();
        supertypes.insert(0, id);
        self.all[id as usize].supertypes = supertypes;
        Ok(())
    }

    /// A type and its supertypes, as far as they follow without any declaration.
    fn given_supertypes(&mut self, name: &str) -> Vec<ClassId> {
        let (mut found, mut pending) = (Vec::new(), vec![name.to_owned()]);
        while let Some(name) = pending.pop() {
            let id = self.id(&name);
            if !found.contains(&id) {
                found.push(id);
                pending.extend(direct_supertypes(&name, None));
            }
        }
        found
    }

    /// The superclass must be resolved.
    fn lay_out(&mut self, id: ClassId, class: &Class, layout: ObjectLayout) -> Result<(), Stop> {
        let superclass = class.superclass.as_deref().map(|name| self.id(name));
        let mut fields = superclass.map(|parent| self[parent].fields.clone()).unwrap_or_default();
        for inherited in fields.iter_mut().filter(|field| class.fields.iter().any(|own| field.key == own.name)) {
            inherited.key = format!("{}.{}", self[inherited.declared_in].name, inherited.name).into();
        }
        fields.extend(class.fields.iter().map(|field| {
            let (name, ty) = (Name::from(&field.name), JavaType::of_class(&field.ty));
            FieldInfo { key: name.clone(), declared_in: id, name, ty, offset: field.offset }
        }));
        let ends = fields.iter().map(|field| field.offset.saturating_add(layout.size_of(field.ty)));
        let size = ends.fold(class.size.max(layout.header), u32::max);
        let info = &mut self.all[id as usize];
        if size > MAX_INSTANCE_SIZE {
            return Err(Flaw::Class(format!("an instance of {} takes {size} bytes", info.name)).into());
        }
        (info.fields, info.size, info.origin) = (fields, size.next_multiple_of(layout.alignment), class.origin.clone());
        info.instantiable = !class.interface && !class.is_abstract;
        Ok(())
    }
}
