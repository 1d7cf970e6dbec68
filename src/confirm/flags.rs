//! The flags with which Graal, as the JIT, compiles one recorded method.

use super::java::JIT_FLAGS;
use crate::corpus::Dump;
use crate::ir::MethodName;

const KEEP_MESSAGES: &str = "-XX:-OmitStackTraceInFastThrow";

/// With less, Graal 25.4 calls its accessors so often as it starts that it waits for itself to compile them.
const OTHERS_STAY_COLD: &str = "-XX:CompileCommand=CompileThresholdScaling,*::*,100000.0";

/// A pattern of `-XX:CompileCommand` that covers the name, and is safe in a comment and in a shell.
fn name_pattern(name: &str) -> String {
    match name.find(|c: char| !c.is_ascii_alphanumeric() && !"._$".contains(c)) {
        Some(end) => format!("{}*", &name[..end]),
        None => name.into(),
    }
}

/// Only this method gets hot, or Graal would be busy with the JDK's. `compileonly` would also forbid inlining.
pub(crate) fn jit_flags(method: MethodName) -> Vec<String> {
    let pattern = format!("{}::{}", name_pattern(method.class), name_pattern(method.name));
    let own = format!("-XX:CompileCommand=CompileThresholdScaling,{pattern},1.0");
    JIT_FLAGS.into_iter().chain([KEEP_MESSAGES, OTHERS_STAY_COLD, &own]).map(String::from).collect()
}

/// The options with which the dump's compiler and JVM ran. A dump may be anybody's, so only plain values pass, and no path.
pub(crate) fn recorded_flags(dump: &Dump) -> Vec<String> {
    let words = |key| dump.producer.get(key).into_iter().flat_map(|options| options.split(' '));
    let is_plain = |word: &&str| word.chars().all(|c| c.is_ascii_alphanumeric() || "-+._=,:".contains(c));
    let is_switch_or_number = |word: &&str| {
        word.strip_prefix("-XX:").is_some_and(|flag| match flag.split_once('=') {
            Some((_, value)) => value.parse::<i64>().is_ok(),
            None => flag.starts_with(['+', '-']),
        })
    };
    let of_graal = words("graal-options").filter(|word| word.starts_with("-Djdk.graal."));
    of_graal.chain(words("jvm-flags").filter(is_switch_or_number)).filter(is_plain).map(String::from).collect()
}
