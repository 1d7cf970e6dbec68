//! The test for Graal's own suite. It makes the calls that showed a fault on the JIT.

use super::call::{JavaCall, quoted};
use super::java::{SHOW, fill};
use super::trial::{Calls, Compared, WarmUp, as_objects, indented, is_source_name, source_name};
use crate::ir::JavaType;
use std::collections::BTreeSet;

const TEST: &str = include_str!("templates/test.java.in");
const SPECULATION: &str = "
    @Override
    protected SpeculationLog getSpeculationLog() {
        return getCodeCache().createSpeculationLog();
    }
";
const PRUNING: &str = "
    @Override
    protected OptimisticOptimizations getOptimisticOptimizations() {
        return OptimisticOptimizations.ALL;
    }
";

/// The source of the method's class, as a member of another class.
pub(crate) struct NestedSource {
    pub imports: Vec<String>,
    pub members: String,
}

/// What the test needs beside the calls.
pub(crate) struct Setting<'a> {
    /// Absent if the method compiles the same without a profile.
    pub warm_up: Option<&'a WarmUp>,
    /// With it, the test needs nothing on its class path.
    pub source: Option<&'a NestedSource>,
    pub flags: &'a [String],
}

impl Calls<'_> {
    /// Such as `SumsWrapsTest`.
    pub fn test_name(&self) -> String {
        let class = self.method.class.rsplit(['.', '$']).find(|part| is_source_name(part)).unwrap_or("Finding");
        format!("{}{}Test", capitalized(class), capitalized(self.method.name))
    }

    /// Whether the test could name the method's class by a copy of its source.
    pub fn can_nest_source(&self) -> bool {
        self.can_be_direct() && self.method.parameter_classes().iter().all(|class| is_known_everywhere(class))
    }

    pub fn regression_test(&self, setting: &Setting) -> String {
        let Setting { warm_up, source, flags } = *setting;
        let calls = warm_up.into_iter().flat_map(|warm_up| self.of_warm_up(warm_up)).chain([&self.failing]);
        let helpers = JavaCall::helpers(calls);
        let shows_state = self.compared != Compared::Ending;
        let (speculates, prunes) = (warm_up.is_some(), warm_up.is_some_and(|warm_up| !warm_up.keeps_unseen_branches));
        let needs = |is_needed: bool, text: &'static str| if is_needed { text } else { "" };
        let imports = [
            needs(shows_state || !helpers.is_empty(), "java.lang.reflect.*"),
            needs(shows_state || !helpers.is_empty(), "java.util.*"),
            needs(shows_state || self.returns_float(), "org.junit.Assert"),
            "org.junit.Test",
            needs(prunes, "jdk.graal.compiler.phases.OptimisticOptimizations"),
            "jdk.vm.ci.meta.ResolvedJavaMethod",
            needs(speculates, "jdk.vm.ci.meta.SpeculationLog"),
        ];
        let imports = imports.into_iter().filter(|name| !name.is_empty()).map(|name| format!("import {name};"));
        let imports = BTreeSet::from_iter(imports.chain(source.into_iter().flat_map(|source| source.imports.clone())));
        fill(TEST, |name| match name {
            "IMPORTS" => indented(0, imports.iter().cloned()),
            "TITLE" => self.title.clone(),
            "OPTIONS" if !flags.is_empty() => format!(" * It was found with {}.\n", flags.join(" ")),
            "TEST" => self.test_name(),
            "MEMBERS" => {
                let loader =
                    format!("\n    static final ClassLoader loader = {}.class.getClassLoader();\n", self.test_name());
                let nested = source.map(|source| format!("\n{}", source.members)).unwrap_or_default();
                [
                    if helpers.is_empty() { "" } else { &loader },
                    &nested,
                    needs(speculates, SPECULATION),
                    needs(prunes, PRUNING),
                ]
                .concat()
            }
            "METHOD" => format!("test{}", capitalized(self.method.name)),
            "LOOKUP" => self.lookup(source.is_some()),
            "BODY" => self.body(warm_up),
            "HELPERS" => [needs(shows_state, SHOW), &helpers].concat(),
            _ => String::new(),
        })
    }

    fn lookup(&self, is_nested: bool) -> String {
        let by_name = |class: &str| {
            let element = class.trim_end_matches("[]");
            format!("Class.forName({}){}", quoted(element), ".arrayType()".repeat((class.len() - element.len()) / 2))
        };
        let class_of = |class: &String| {
            if is_known_everywhere(class) { format!("{}.class", source_name(class)) } else { by_name(class) }
        };
        let owner = match is_nested {
            true => format!("{}.class", source_name(self.method.class.rsplit('.').next().unwrap_or_default())),
            false => by_name(self.method.class),
        };
        let parameters = self.method.parameter_classes();
        // An empty list would select the overload that takes any parameters.
        let none = parameters.is_empty().then(|| "new Class<?>[0]".into());
        Vec::from_iter([owner, quoted(self.method.name)].into_iter().chain(parameters.iter().map(class_of)).chain(none))
            .join(", ")
    }

    fn body(&self, warm_up: Option<&WarmUp>) -> String {
        let mut body = String::new();
        if let Some(warm_up) = warm_up {
            let run = |call: &JavaCall| {
                call.setup().into_iter().chain([format!("executeExpected({});", self.passed(&call.args))])
            };
            body +=
                "        // The fault needs the profile of these calls.\n        for (int i = 0; i < 10_000; i++) {\n";
            body += &(indented(3, self.of_warm_up(warm_up).flat_map(run)) + "        }\n        getCode(method);\n");
        }
        let has_objects = !self.failing.is_plain() || self.failing.args.iter().any(|arg| arg.contains("new "));
        if self.compared == Compared::Ending && !has_objects && !self.returns_float() {
            return body + &indented(2, [format!("test({});", self.passed(&self.failing.args))]);
        }
        let mut statements = [self.side("expected", "executeExpected"), self.side("actual", "executeActual")].concat();
        if self.compared != Compared::Ending {
            statements.push("Assert.assertEquals(expectedState, actualState);".into());
        } else {
            statements.push("assertEquals(expected, actual);".into());
            let exactly = [
                "// That allows for a small error, and takes -0.0 for 0.0.",
                "Assert.assertEquals(expected.returnValue, actual.returnValue);",
            ];
            statements.extend(exactly.into_iter().filter(|_| self.returns_float()).map(String::from));
        }
        body + &indented(2, statements)
    }

    fn returns_float(&self) -> bool {
        self.method.signature().is_some_and(|(_, result)| matches!(result, JavaType::Float | JavaType::Double))
    }

    /// The statements that make the failing call on objects of its own, and leave its result in a variable of this name.
    fn side(&self, name: &str, execute: &str) -> Vec<String> {
        let mut statements = self.failing.setup();
        if self.compared == Compared::Ending {
            statements.push(format!("Result {name} = {execute}({});", self.passed(&self.failing.args)));
            return statements;
        }
        let args = format!("{name}Args");
        let passed = match self.has_receiver {
            true => format!("{args}[0], Arrays.copyOfRange({args}, 1, {args}.length)"),
            false => format!("null, {args}"),
        };
        let state = format!("show({args}, 5){}", self.failing.shown_statics());
        statements.extend([
            format!("Object[] {args} = {{{}}};", self.failing.args.join(", ")),
            format!("Result {name} = {execute}(method, {passed});"),
            format!("String {name}State = show({name}.returnValue, 4) + \" \" + {name}.exception + \" \" + {state};"),
        ]);
        statements
    }

    /// The arguments of `test` and `executeExpected`.
    fn passed(&self, args: &[String]) -> String {
        let (receiver, rest) = if self.has_receiver { (&*args[0], &args[1..]) } else { ("null", args) };
        let rest = Some(as_objects(rest)).filter(|rest| !rest.is_empty());
        Vec::from_iter(["method".into(), receiver.into()].into_iter().chain(rest)).join(", ")
    }
}

fn is_known_everywhere(class: &str) -> bool {
    let element = class.trim_end_matches("[]");
    JavaType::of_class(element) != JavaType::Ref || ["java.lang.String", "java.lang.Object"].contains(&element)
}

/// The letters and digits of a name, the first in upper case.
fn capitalized(name: &str) -> String {
    let plain = name.chars().filter(char::is_ascii_alphanumeric).take(60);
    plain.enumerate().map(|(index, c)| if index == 0 { c.to_ascii_uppercase() } else { c }).collect()
}
