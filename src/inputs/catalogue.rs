//! What made-up objects are chosen from: the classes of a dump, or those of a running JVM.

use super::objects::{Cell, can_be_made, cells};
use crate::corpus::{Case, Dump, Object};
use crate::ir::{FieldName, Graph, ObjectId, Stamp, Value};
use crate::semantics::layout::{Hierarchy, OBJECT_NAME};
use std::collections::BTreeMap;

/// What a variable of a reference type may hold.
#[derive(Clone, PartialEq)]
pub(crate) struct Declared {
    pub class: String,
    pub is_exact: bool,
    pub is_non_null: bool,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Choice {
    /// An object of this class, with made-up content.
    New(String),
    Existing(Value),
}

pub(crate) trait Catalogue {
    fn choices(&mut self, declared: &Declared) -> Vec<Choice>;

    /// The fields of a class that it has offered, or so many elements. A reference without a declaration stays as it is.
    fn cells(&mut self, class: &str, length: u32) -> Vec<(Cell, Option<Declared>)>;

    /// The content of an existing object, if a changed copy of it may be made up.
    fn original(&mut self, id: &ObjectId) -> Option<Object>;
}

impl<C: Catalogue> Catalogue for &mut C {
    fn choices(&mut self, declared: &Declared) -> Vec<Choice> {
        C::choices(self, declared)
    }

    fn cells(&mut self, class: &str, length: u32) -> Vec<(Cell, Option<Declared>)> {
        C::cells(self, class, length)
    }

    fn original(&mut self, id: &ObjectId) -> Option<Object> {
        C::original(self, id)
    }
}

impl Declared {
    pub fn any(class: &str) -> Declared {
        Declared { class: class.into(), is_exact: false, is_non_null: false }
    }

    pub fn receiver(class: &str) -> Declared {
        Declared { is_non_null: true, ..Declared::any(class) }
    }

    pub(super) fn of_stamp(stamp: &str) -> Option<Declared> {
        let stamp = Stamp::parse(stamp).filter(|parsed| stamp.starts_with("ref") && !parsed.null)?;
        Some(Declared {
            class: stamp.class.unwrap_or(OBJECT_NAME).into(),
            is_exact: stamp.exact,
            is_non_null: stamp.non_null,
        })
    }
}

/// The classes that a dump has, and that were loaded when Graal compiled.
pub(crate) struct DumpCatalogue<'a> {
    dump: &'a Dump,
    start: &'a Case,
    hierarchy: &'a Hierarchy<'a>,
    /// Those that the graphs read.
    pub(super) fields: BTreeMap<&'a str, Option<Declared>>,
    /// Those that can be made.
    classes: Vec<&'a str>,
}

impl<'a> DumpCatalogue<'a> {
    /// Of the `later` graphs it believes only what the VM has declared.
    pub fn new(
        dump: &'a Dump,
        start: &'a Case,
        hierarchy: &'a Hierarchy<'a>,
        unoptimized: &'a Graph,
        later: &[&'a Graph],
    ) -> Self {
        let mut fields = BTreeMap::new();
        for node in later
            .iter()
            .filter(|_| dump.has_declarations())
            .flat_map(|graph| &graph.nodes)
            .filter(|node| node.kind == "LoadFieldNode")
        {
            if let Some(field) = node.text("field") {
                fields.entry(field).or_insert_with(|| {
                    field.ends_with(":ref").then(|| Declared::any(node.text("declaredType").unwrap_or(OBJECT_NAME)))
                });
            }
        }
        let loads = unoptimized.nodes.iter().filter(|node| node.kind == "LoadFieldNode");
        fields.extend(loads.filter_map(|node| Some((node.text("field")?, Declared::of_stamp(&node.stamp)))));
        let usual = ["int[]", "java.lang.Object[]", "java.lang.String[]"].into_iter();
        let classes = dump
            .classes
            .keys()
            .map(String::as_str)
            .chain(usual)
            .filter(|class| can_be_made(hierarchy, class))
            .collect();
        DumpCatalogue { dump, start, hierarchy, fields, classes }
    }

    fn declaration_of(&self, class: &str, name: &str) -> Option<Declared> {
        let is_it = |field: FieldName| field.name == name && self.hierarchy.extends(class, field.class) == Some(true);
        self.fields.iter().find(|(field, _)| FieldName::parse(field).is_some_and(is_it))?.1.clone()
    }
}

impl Catalogue for DumpCatalogue<'_> {
    fn choices(&mut self, Declared { class: declared, is_exact, .. }: &Declared) -> Vec<Choice> {
        let suits =
            |class: &&str| class == declared || !is_exact && self.hierarchy.extends(class, declared) == Some(true);
        let own = Some(declared.as_str()).filter(|class| can_be_made(self.hierarchy, class));
        self.classes.iter().copied().filter(suits).chain(own).map(|class| Choice::New(class.into())).collect()
    }

    fn cells(&mut self, class: &str, length: u32) -> Vec<(Cell, Option<Declared>)> {
        let declare = |cell: Cell| {
            let declared = match &cell.field {
                Some(name) => self.declaration_of(class, name),
                None => class.strip_suffix("[]").map(Declared::any),
            };
            (cell, declared)
        };
        cells(self.hierarchy, class, length).into_iter().map(declare).collect()
    }

    fn original(&mut self, id: &ObjectId) -> Option<Object> {
        self.dump.object_before(self.start, id).filter(|object| can_be_made(self.hierarchy, &object.class)).cloned()
    }
}
