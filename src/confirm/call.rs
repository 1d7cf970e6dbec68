//! A call's arguments and static fields as Java.

use super::java::literal;
use crate::corpus::{Case, Dump, Object, Variables};
use crate::ir::{FieldName, JavaType, ObjectId, Value};
use std::collections::BTreeSet;

/// How deep objects are built: those of a failing call, and those of a harmless one.
pub(super) const LEVELS: [u32; 2] = [5, 3];
/// A method's code has room for no more.
const MOST_ELEMENTS: usize = 1000;

#[derive(Default)]
pub(super) struct JavaCall {
    pub args: Vec<String>,
    pub statics: Vec<StaticField>,
    helpers: BTreeSet<Helper>,
    /// The classes whose fields are reached by reflection.
    pub made: BTreeSet<String>,
}

/// A method that a call's Java needs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Helper {
    Type,
    Make,
    Share,
    Field,
}

impl Helper {
    fn source(self) -> &'static str {
        match self {
            Helper::Type => include_str!("templates/type.java.in"),
            Helper::Make => include_str!("templates/make.java.in"),
            Helper::Share => include_str!("templates/share.java.in"),
            Helper::Field => include_str!("templates/field.java.in"),
        }
    }
}

pub(super) struct StaticField {
    /// With its class.
    pub name: String,
    /// An expression for its `Field`.
    pub field: String,
    pub value: String,
}

struct Speller<'a> {
    dump: &'a Dump,
    case: &'a Case,
    variables: &'a Variables<'a>,
    /// The objects that are named more than once, and which of them the program has made so far.
    repeated: Vec<&'a ObjectId>,
    shared: BTreeSet<usize>,
    call: JavaCall,
}

pub(super) fn quoted(text: &str) -> String {
    literal(text.encode_utf16())
}

impl JavaCall {
    /// `types` are those of the arguments.
    pub fn of(dump: &Dump, variables: &Variables, case: &Case, types: &[JavaType], levels: u32) -> JavaCall {
        let fields = case.statics.iter().filter(|(name, _)| variables.can_be_set(name));
        let fields: Vec<_> = fields.filter_map(|(name, value)| Some((FieldName::parse(name)?, value))).collect();
        let mut pending: Vec<&Value> = case.args.iter().chain(fields.iter().map(|(_, value)| *value)).collect();
        let (mut repeated, mut seen) = (Vec::new(), BTreeSet::new());
        while let Some(value) = pending.pop() {
            match value.object() {
                Some(id) if seen.insert(id) => {
                    pending.extend(dump.object_before(case, id).into_iter().flat_map(Object::values))
                }
                Some(id) if !repeated.contains(&id) => repeated.push(id),
                _ => {}
            }
        }
        let call = JavaCall::default();
        let mut speller = Speller { dump, case, variables, repeated, shared: BTreeSet::new(), call };
        for (field, value) in fields {
            let (name, value) = (format!("{}.{}", field.class, field.name), speller.spell(value, field.ty, levels));
            let field = speller.field(field);
            speller.call.statics.push(StaticField { name, field, value });
        }
        let args = case.args.iter().zip(types).map(|(value, ty)| speller.spell(value, *ty, levels)).collect();
        JavaCall { args, ..speller.call }
    }

    /// The statements that must come before the arguments are made.
    pub fn setup(&self) -> Vec<String> {
        let assignments = self.statics.iter().map(|own| format!("{}.set(null, {});", own.field, own.value));
        self.helpers.contains(&Helper::Share).then(|| "SHARED.clear();".into()).into_iter().chain(assignments).collect()
    }

    /// Its static fields, each as `name = value`.
    pub fn named_statics(&self) -> impl Iterator<Item = String> {
        self.statics.iter().map(|own| format!("{} = {}", own.name, own.value))
    }

    /// What adds the values of its static fields to a text.
    pub fn shown_statics(&self) -> String {
        let shown = |own: &StaticField| {
            format!(" + {} + show({}.get(null), 4)", quoted(&format!(", {} = ", own.name)), own.field)
        };
        self.statics.iter().map(shown).collect()
    }

    /// Whether literals are enough.
    pub fn is_plain(&self) -> bool {
        self.helpers.is_empty()
    }

    /// The methods that these calls need. They look classes up in a field `loader`.
    pub fn helpers<'c>(calls: impl Iterator<Item = &'c JavaCall>) -> String {
        BTreeSet::from_iter(calls.flat_map(|call| &call.helpers)).into_iter().map(|helper| helper.source()).collect()
    }
}

impl Speller<'_> {
    fn field(&mut self, field: FieldName) -> String {
        self.call.helpers.extend([Helper::Type, Helper::Field]);
        self.call.made.insert(field.class.into());
        format!("field({}, {})", quoted(field.class), quoted(field.name))
    }

    fn spell(&mut self, value: &Value, ty: JavaType, levels: u32) -> String {
        match value {
            Value::Int(number) if ty.size() < 4 => format!("({}) {number}", ty.name()),
            Value::Float(bits) if !f32::from_bits(*bits).is_finite() => format!("Float.intBitsToFloat({bits:#x})"),
            Value::Double(bits) if !f64::from_bits(*bits).is_finite() => format!("Double.longBitsToDouble({bits:#x}L)"),
            Value::String(text) => literal(text.0.iter().copied()),
            Value::Object(ObjectId::Class(name)) => {
                self.call.helpers.insert(Helper::Type);
                format!("type({})", quoted(name))
            }
            Value::Object(id) => self.spell_object(id, levels),
            _ => value.to_string(),
        }
    }

    fn spell_object(&mut self, id: &ObjectId, levels: u32) -> String {
        let object = self.dump.object_before(self.case, id);
        if let Some(text) = object.and_then(|object| object.text.as_ref()) {
            return self.spell(text, JavaType::Ref, 0);
        }
        // Such as an enum's constant, which a copy would not equal.
        let holds = |(name, value): &(&String, &Value)| value.object() == Some(id) && self.variables.is_constant(name);
        let holders = self.dump.statics.iter().chain(&self.case.statics).filter(holds);
        if let Some(field) =
            holders.filter_map(|(name, _)| FieldName::parse(name)).find(|field| !field.name.contains('<'))
        {
            return format!("{}.get(null)", self.field(field));
        }
        let Some(object) = object.filter(|object| levels > 0 && !object.internal) else { return "null".into() };
        if let Some((ty, value)) = JavaType::of_box(&object.class).zip(object.fields.get("value")) {
            return format!("{}.valueOf({})", object.class.trim_start_matches("java.lang."), self.spell(value, ty, 0));
        }
        let Some(number) = self.repeated.iter().position(|repeated| *repeated == id) else {
            return self.make(object, levels);
        };
        self.call.helpers.insert(Helper::Share);
        if self.shared.insert(number) {
            format!("share({number}, {})", self.make(object, levels))
        } else {
            format!("SHARED.get({number})")
        }
    }

    /// An object is built field by field.
    fn make(&mut self, object: &Object, levels: u32) -> String {
        let element = object.class.strip_suffix("[]").map_or(JavaType::Ref, JavaType::of_class);
        let elements = object.elements.iter().take(MOST_ELEMENTS);
        if element != JavaType::Ref {
            let zero = Value::of_bits(0, element);
            if object.elements.iter().all(|value| *value == zero) {
                return format!("new {}[{}]", element.name(), object.elements.len());
            }
            // In an array's initializer, a small integer needs no cast.
            let list = Vec::from_iter(elements.map(|value| self.spell(value, JavaType::Int, 0))).join(", ");
            let array = format!("new {}[] {{{list}}}", element.name());
            let length = object.elements.len();
            return if length > MOST_ELEMENTS { format!("java.util.Arrays.copyOf({array}, {length})") } else { array };
        }
        self.call.helpers.extend([Helper::Type, Helper::Make]);
        self.call.made.insert(object.class.to_string());
        let mut parts = vec![quoted(&object.class)];
        // A lone null or array would be taken for the whole list of parts.
        let cast = if object.elements.len() == 1 { "(Object) " } else { "" };
        parts.extend(elements.map(|value| format!("{cast}{}", self.spell(value, element, levels - 1))));
        for (name, value) in object.fields.iter() {
            parts.extend([quoted(name), self.spell(value, JavaType::Ref, levels - 1)]);
        }
        format!("make({})", parts.join(", "))
    }
}
