//! The reproducer of a made-up call of a recorded method. It finds the method on the class path, by reflection.

use super::java::{JIT_FLAGS, KEEP_UNSEEN_BRANCHES, fill, literal};
use crate::corpus::{Case, Dump, Variables};
use crate::ir::{FieldName, JavaType, MethodName, ObjectId, Value};
use std::collections::BTreeSet;

const PROGRAM: &str = include_str!("templates/recorded.java.in");
/// What builds the arguments that are objects.
const HELPERS: &str = include_str!("templates/helpers.java.in");
/// What shares objects between arguments, and reaches static fields.
const STATE_HELPERS: &str = include_str!("templates/state.java.in");
const KEEP_MESSAGES: &str = "-XX:-OmitStackTraceInFastThrow";
/// How deep objects are built: those of the failing call, and those of the harmless ones.
const LEVELS: [u32; 2] = [5, 3];

/// A call as Java.
pub(crate) struct Reproducer {
    /// An expression for each argument.
    pub args: Vec<String>,
    /// An assignment for each static field that it sets.
    pub statics: Vec<String>,
    /// It prints what the call gives in the JVM's interpreter, and what once Graal has compiled the method.
    pub program: String,
}

/// The objects that are named more than once, and which of them the program has made so far.
#[derive(Default)]
struct Sharing {
    repeated: Vec<ObjectId>,
    made: BTreeSet<usize>,
}

/// The static fields that a call starts from, as Java.
#[derive(Default)]
struct Statics {
    /// Statements that set them.
    setup: String,
    /// What adds their values to a text.
    shown: String,
}

/// A Java expression for a value. An object is built field by field.
fn nested(value: &Value, ty: JavaType, dump: &Dump, case: &Case, levels: u32, sharing: &mut Sharing) -> String {
    let spelled = value.to_string();
    match value {
        Value::Int(_) if ty.size() < 4 => format!("({}) {spelled}", ty.name()),
        Value::Float(bits) if !f32::from_bits(*bits).is_finite() => format!("Float.intBitsToFloat({bits:#x})"),
        Value::Double(bits) if !f64::from_bits(*bits).is_finite() => format!("Double.longBitsToDouble({bits:#x}L)"),
        Value::String(text) => literal(text.0.iter().copied()),
        Value::Object(ObjectId::Class(name)) => format!("type({})", literal(name.encode_utf16())),
        Value::Object(id) => {
            let Some(object) = dump.object_before(case, id).filter(|object| levels > 0 && !object.internal) else {
                return "null".into();
            };
            if let Some(text) = &object.text {
                return nested(text, ty, dump, case, 0, sharing);
            }
            let element = object.class.strip_suffix("[]").map_or(JavaType::Ref, JavaType::of_class);
            let number = sharing.repeated.iter().position(|repeated| repeated == id);
            if let Some(number) = number.filter(|number| !sharing.made.insert(*number)) {
                return format!("SHARED.get({number})");
            }
            let elements = object.elements.iter().take(1000);
            let elements: Vec<_> =
                elements.map(|value| nested(value, element, dump, case, levels - 1, sharing)).collect();
            let fields = object.fields.iter().flat_map(|(name, value)| {
                [literal(name.encode_utf16()), nested(value, JavaType::Ref, dump, case, levels - 1, sharing)]
            });
            let parts: Vec<_> =
                [literal(object.class.encode_utf16())].into_iter().chain(elements).chain(fields).collect();
            let made = format!("make({})", parts.join(", "));
            number.map_or(made.clone(), |number| format!("share({number}, {made})"))
        }
        _ => spelled,
    }
}

/// A pattern of `-XX:CompileCommand` that covers the name, and is safe in a comment and in a shell.
fn name_pattern(name: &str) -> String {
    match name.find(|c: char| !c.is_ascii_alphanumeric() && !"._$".contains(c)) {
        Some(end) => format!("{}*", &name[..end]),
        None => name.into(),
    }
}

/// The options with which the dump's compiler ran, as far as they are safe in a comment and in a shell.
fn graal_options(dump: &Dump) -> impl Iterator<Item = &str> {
    let is_plain = |word: &&str| word.chars().all(|c| c.is_ascii_alphanumeric() || "-._=,:".contains(c));
    let words = dump.producer.get("graal-options").into_iter().flat_map(|options| options.split(' '));
    words.filter(|word| word.starts_with("-Djdk.graal.")).filter(is_plain)
}

impl Reproducer {
    /// `types` are those of the arguments. The program warms up on those of the `harmless` calls.
    pub fn of(dump: &Dump, case: &Case, types: &[JavaType], harmless: &[Case]) -> Reproducer {
        let variables = Variables::of(dump);
        let fields = case.statics.iter().filter(|(name, _)| variables.can_be_set(name));
        let fields: Vec<_> = fields.filter_map(|(name, value)| Some((FieldName::parse(name)?, value))).collect();
        let mut pending: Vec<&Value> = case.args.iter().chain(fields.iter().map(|(_, value)| *value)).collect();
        let (mut sharing, mut seen) = (Sharing::default(), BTreeSet::new());
        while let Some(value) = pending.pop() {
            match value.object() {
                Some(id) if seen.insert(id) => {
                    pending.extend(dump.object_before(case, id).into_iter().flat_map(|object| object.values()))
                }
                Some(id) if !sharing.repeated.contains(id) => sharing.repeated.push(id.clone()),
                _ => {}
            }
        }
        let (mut statics, mut described) = (Statics::default(), Vec::new());
        statics.setup += if sharing.repeated.is_empty() { "" } else { "        SHARED.clear();\n" };
        for (field, value) in fields {
            let value = nested(value, field.ty, dump, case, LEVELS[0], &mut sharing);
            let [class, name] = [field.class, field.name].map(|text| literal(text.encode_utf16()));
            statics.setup += &format!("        field({class}, {name}).set(null, {value});\n");
            statics.shown += &format!(" + \", \" + {name} + \" = \" + show(field({class}, {name}).get(null), 4)");
            described.push(format!("{}.{} = {value}", field.class, field.name));
        }
        let args: Vec<_> = case
            .args
            .iter()
            .zip(types)
            .map(|(value, ty)| nested(value, *ty, dump, case, LEVELS[0], &mut sharing))
            .collect();
        let spelled = |call: &Case| -> Vec<String> {
            let own = call.args.iter().zip(types);
            own.map(|(value, ty)| nested(value, *ty, dump, call, LEVELS[1], &mut Sharing::default())).collect()
        };
        let harmless: Vec<_> = harmless.iter().map(spelled).collect();
        let program = write_program(dump, case, &args, &harmless, &statics).unwrap_or_default();
        Reproducer { args, statics: described, program }
    }
}

fn write_program(
    dump: &Dump,
    case: &Case,
    failing: &[String],
    harmless: &[Vec<String>],
    statics: &Statics,
) -> Option<String> {
    let method = MethodName::parse(&case.method)?;
    let pattern = format!("{}::{}", name_pattern(method.class), name_pattern(method.name));
    // Only this method gets hot, or Graal would be busy with the JDK's. `compileonly` would also forbid inlining.
    let thresholds =
        format!("-XX:CompileThresholdScaling=1000 '-XX:CompileCommand=CompileThresholdScaling,{pattern},0.001'");
    let flags: Vec<&str> = JIT_FLAGS
        .into_iter()
        .chain([KEEP_MESSAGES, KEEP_UNSEEN_BRANCHES, &thresholds])
        .chain(graal_options(dump))
        .collect();
    let lists: Vec<String> = harmless.iter().map(|args| args.join(", ")).collect();
    let arm = |(index, list)| format!("            case {index} -> new Object[] {{{list}}};\n");
    let arms: String = lists.iter().enumerate().map(arm).collect();
    let needs_helpers =
        failing.iter().chain(harmless.iter().flatten()).any(|arg| arg.starts_with("make(") || arg.starts_with("type("));
    let quoted = |text: &str| literal(text.encode_utf16());
    Some(fill(PROGRAM, |name| match name {
        "FLAGS" => flags.join(" "),
        "FAILING" => failing.join(", "),
        "HARMLESS" => format!("{arms}            default -> failing();\n"),
        "HARMLESS_COUNT" => lists.len().max(1).to_string(),
        "CLASS" => quoted(method.class),
        "NAME" => quoted(method.name),
        "DESCRIPTOR" => quoted(method.descriptor),
        "SETUP" => statics.setup.clone(),
        "STATICS" => statics.shown.clone(),
        "HELPERS" if !statics.setup.is_empty() => [HELPERS, STATE_HELPERS].concat(),
        "HELPERS" if needs_helpers => HELPERS.into(),
        _ => String::new(),
    }))
}
