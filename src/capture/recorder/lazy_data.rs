//! The JDK loads locales, charsets, time zones, security providers and annotations on first use, which the interpreter
//! cannot follow. Such a look-up gives the same answer whenever it runs, so the JVM can do it before the call.

use super::live::Live;
use super::protocol::Question;
use crate::corpus::Ending;
use crate::ir::{ObjectId, Value};
use crate::semantics::Source;

const LOOKUPS: &[&str] = &[
    "sun.util.locale.provider.",
    "sun.util.cldr.",
    "sun.util.resources.",
    "sun.nio.cs.StandardCharsets.charsetForName(",
    "sun.nio.cs.ext.AbstractCharsetProvider.charsetForName(",
    "java.time.zone.ZoneRulesProvider.getRules(",
    "java.util.Currency.getInstance(",
    "java.util.TimeZone.getTimeZone(",
    "java.util.TimeZone.getDefaultRef(",
    "java.util.ResourceBundle.getBundleImpl(",
    "java.nio.charset.Charset.lookup(",
    "sun.security.jca.",
    "java.security.Provider$Service.getDefaultConstructor(",
    "java.io.ObjectStreamClass.lookup(",
    "java.lang.Class.annotationData(",
    "java.lang.reflect.Field.declaredAnnotations(",
    "java.lang.reflect.Executable.declaredAnnotations(",
    "sun.reflect.annotation.AnnotationType.getInstance(",
];

/// A method with its arguments.
pub(super) type Lookup = (String, Vec<Value>);

pub(super) fn is_lookup(method: &str) -> bool {
    LOOKUPS.iter().any(|prefix| method.starts_with(prefix))
}

/// Has the JVM do the outermost of the look-ups that it has not done yet. False if there is none.
pub(super) fn load_early(live: &mut Live, unfinished: Vec<Lookup>, done: &mut Vec<Lookup>) -> bool {
    for lookup in unfinished {
        if !done.contains(&lookup) && lookup.1.iter().all(|arg| is_key_or_provider(live, arg)) {
            let answer = live.agent.ask::<Ending>(&Question::Query { method: &lookup.0, args: &lookup.1 });
            done.push(lookup);
            if answer.is_ok() {
                return true;
            }
        }
    }
    false
}

/// Any other object could be the application's, which an early call must not touch.
fn is_key_or_provider(live: &mut Live, value: &Value) -> bool {
    match value.object() {
        None | Some(ObjectId::Class(_)) => true,
        Some(id) => live.object(id).is_ok_and(|object| is_harmless(&object.class)),
    }
}

/// The keys never change, and the providers are the JDK's own.
fn is_harmless(class: &str) -> bool {
    matches!(class, "java.lang.String" | "java.util.Locale" | "java.util.Locale$Category" | "java.lang.Module")
        || matches!(class, "java.util.ResourceBundle$Control" | "java.security.Provider$Service")
        || matches!(class, "java.lang.reflect.Field" | "java.lang.reflect.Method" | "java.lang.reflect.Constructor")
        || class.starts_with("sun.")
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_object_that_can_change_is_no_key() {
        let classes = ["java.lang.String", "java.lang.StringBuilder", "java.lang.String[]", "java.util.Locale$Builder"];
        assert_eq!(classes.map(super::is_harmless), [true, false, false, false]);
    }
}
