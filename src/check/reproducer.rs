//! Writes the Java program that would confirm an explored disagreement on a real JVM.

use crate::corpus::{Case, Dump};
use crate::ir::{JavaType, MethodName, ObjectId, Value};

/// A Java string literal. Every character but printable ASCII is escaped, so no name can end it.
fn literal(units: impl IntoIterator<Item = u16>) -> String {
    let escape = |unit: u16| match unit {
        0x20..=0x7e if !b"\"\\".contains(&(unit as u8)) => char::from(unit as u8).to_string(),
        // A Unicode escape of a quote or a line end would act as one.
        ..=0xff => format!("\\{unit:03o}"),
        _ => format!("\\u{unit:04x}"),
    };
    format!("\"{}\"", units.into_iter().map(escape).collect::<String>())
}

/// A Java expression for an argument. An object is built field by field, to a few levels.
pub(super) fn expression(value: &Value, ty: JavaType, dump: &Dump, case: &Case) -> String {
    nested(value, ty, dump, case, 3)
}

fn nested(value: &Value, ty: JavaType, dump: &Dump, case: &Case, levels: u32) -> String {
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
                return nested(text, ty, dump, case, 0);
            }
            let element = object.class.strip_suffix("[]").map_or(JavaType::Ref, JavaType::of_class);
            let elements =
                object.elements.iter().take(1000).map(|value| nested(value, element, dump, case, levels - 1));
            let fields = object.fields.iter().flat_map(|(name, value)| {
                [literal(name.encode_utf16()), nested(value, JavaType::Ref, dump, case, levels - 1)]
            });
            let parts: Vec<_> =
                [literal(object.class.encode_utf16())].into_iter().chain(elements).chain(fields).collect();
            format!("make({})", parts.join(", "))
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

/// A program that calls the method until Graal has compiled it, and prints the first and the last outcome.
pub(super) fn program(_dump: &Dump, case: &Case, args: &[String]) -> Option<String> {
    let method = MethodName::parse(&case.method)?;
    let has_receiver = args.len() > method.signature()?.0.len();
    let [class, name, descriptor] =
        [method.class, method.name, method.descriptor].map(|text| literal(text.encode_utf16()));
    let needs_helpers = args.iter().any(|arg| arg.starts_with("make(") || arg.starts_with("type("));
    let (find, helpers) =
        (if has_receiver { "findVirtual" } else { "findStatic" }, if needs_helpers { HELPERS } else { "" });
    let args = args.join(", ");
    // Otherwise Graal may still be busy with the JDK's methods when the loop ends.
    let pattern = format!("{}::{}", name_pattern(method.class), name_pattern(method.name));
    Some(format!(
        r#"// With Graal as the JIT and the class on the class path, run
// java -Xbatch -XX:-TieredCompilation -Djdk.graal.RemoveNeverExecutedCode=false '-XX:CompileCommand=compileonly,{pattern}' Confirm.java
import java.lang.invoke.*;

public class Confirm {{
    public static void main(String[] unused) throws Throwable {{
        Class<?> owner = Class.forName({class});
        MethodType type = MethodType.fromMethodDescriptorString({descriptor}, owner.getClassLoader());
        MethodHandle method = MethodHandles.privateLookupIn(owner, MethodHandles.lookup()).{find}(owner, {name}, type);
        System.out.println("interpreted: " + call(method));
        for (int i = 0; i < 50_000; i++) call(method);
        System.out.println("compiled:    " + call(method));
    }}

    static Object call(MethodHandle method) {{
        try {{
            return method.invokeWithArguments(new Object[] {{{args}}});
        }} catch (Throwable thrown) {{
            return thrown;
        }}
    }}
{helpers}}}
"#
    ))
}

const HELPERS: &str = r#"
    static Class<?> type(String name) throws Exception {
        if (name.endsWith("[]")) return type(name.substring(0, name.length() - 2)).arrayType();
        return Class.forPrimitiveName(name) != null ? Class.forPrimitiveName(name) : Class.forName(name);
    }

    /** An array from its elements, or an instance from the names and values of its fields. */
    static Object make(String name, Object... parts) throws Exception {
        Class<?> type = type(name);
        if (type.isArray()) {
            Object array = java.lang.reflect.Array.newInstance(type.componentType(), parts.length);
            for (int i = 0; i < parts.length; i++) java.lang.reflect.Array.set(array, i, parts[i]);
            return array;
        }
        Object made = sun.reflect.ReflectionFactory.getReflectionFactory()
                .newConstructorForSerialization(type, Object.class.getConstructor()).newInstance();
        for (; type != null; type = type.getSuperclass()) {
            for (var field : type.getDeclaredFields()) {
                for (int i = 0; i < parts.length; i += 2) {
                    if (!field.getName().equals(parts[i]) || !field.trySetAccessible()) continue;
                    Object value = parts[i + 1];
                    if (field.getType() == byte.class) value = (byte) (int) value;
                    if (field.getType() == short.class) value = (short) (int) value;
                    if (field.getType() == char.class) value = (char) (int) value;
                    field.set(made, value);
                }
            }
        }
        return made;
    }
"#;
