//! The program that results hold for a made-up call. It was written without a JVM, so it tries several ways to warm the
//! method up, and finds it on the class path by reflection.

use super::call::{JavaCall, LEVELS, quoted};
use super::flags::{jit_flags, recorded_flags};
use super::java::{JIT_CHECK, KEEP_UNSEEN_BRANCHES, SHOW, fill};
use super::trial::indented;
use crate::corpus::{Case, Dump, Variables};
use crate::ir::{JavaType, MethodName};

const PROGRAM: &str = include_str!("templates/recorded.java.in");

/// A call as Java.
pub(crate) struct Reproducer {
    /// An expression for each argument.
    pub args: Vec<String>,
    /// An assignment for each static field that it sets.
    pub statics: Vec<String>,
    /// It prints what the call gives in the JVM's interpreter, and what once Graal has compiled the method.
    pub program: String,
}

impl Reproducer {
    /// `types` are those of the arguments. The program warms up on those of the `harmless` calls.
    pub fn of(dump: &Dump, case: &Case, types: &[JavaType], harmless: &[Case]) -> Reproducer {
        let variables = &Variables::of(dump);
        let failing = JavaCall::of(dump, variables, case, types, LEVELS[0]);
        let harmless: Vec<_> =
            harmless.iter().map(|call| JavaCall::of(dump, variables, call, types, LEVELS[1])).collect();
        let program = MethodName::parse(&case.method).map(|method| write_program(dump, method, &failing, &harmless));
        let statics = failing.named_statics().collect();
        Reproducer { args: failing.args, statics, program: program.unwrap_or_default() }
    }
}

fn write_program(dump: &Dump, method: MethodName, failing: &JavaCall, harmless: &[JavaCall]) -> String {
    let flags = jit_flags(method).into_iter().chain([KEEP_UNSEEN_BRANCHES.into()]).chain(recorded_flags(dump));
    let flags: Vec<_> = flags.map(|flag| if flag.contains(['*', '$']) { format!("'{flag}'") } else { flag }).collect();
    let arm = |(index, call): (_, &JavaCall)| {
        format!("            case {index} -> new Object[] {{{}}};\n", call.args.join(", "))
    };
    let arms: String = harmless.iter().enumerate().map(arm).collect();
    fill(PROGRAM, |name| match name {
        "FLAGS" => flags.join(" "),
        "FAILING" => failing.args.join(", "),
        "HARMLESS" => format!("{arms}            default -> failing();\n"),
        "HARMLESS_COUNT" => harmless.len().max(1).to_string(),
        "CLASS" => quoted(method.class),
        "NAME" => quoted(method.name),
        "DESCRIPTOR" => quoted(method.descriptor),
        "SETUP" => indented(2, failing.setup()),
        "STATICS" => failing.shown_statics(),
        _ => [JIT_CHECK, SHOW, &JavaCall::helpers([failing].into_iter().chain(harmless))].concat(),
    })
}
