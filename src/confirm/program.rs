//! The short program that `confirm` runs and hands out.

use super::call::{JavaCall, quoted};
use super::java::{JIT_CHECK, SHOW, fill};
use super::trial::{Calls, Compared, WarmUp, as_objects, indented, source_name};

const PROGRAM: &str = include_str!("templates/program.java.in");
const DIRECT_CALL: &str = include_str!("templates/direct_call.java.in");
const REFLECTIVE_CALL: &str = include_str!("templates/reflective_call.java.in");
const BRIEF: &str = include_str!("templates/brief.java.in");

impl Calls<'_> {
    /// A whole Confirm.java. It calls the method by its name if `is_direct`, and otherwise by reflection.
    pub fn program(&self, warm_up: &WarmUp, is_direct: bool, interpreted: &str) -> String {
        let invocation = |call: &JavaCall| {
            let args = if is_direct { call.args.join(", ") } else { as_objects(&call.args) };
            call.setup().into_iter().chain([format!("call({args});")])
        };
        let shows_state = self.compared != Compared::Ending;
        fill(PROGRAM, |name| match name {
            "TITLE" => self.title.clone(),
            "IMPORTS" if shows_state || !is_direct => "\nimport java.lang.reflect.*;\nimport java.util.*;\n".into(),
            "INTERPRETED" => quoted(interpreted),
            "FIELDS" if !is_direct => {
                "\n    static final ClassLoader loader = Confirm.class.getClassLoader();\n    static Method method;\n"
                    .into()
            }
            "WARM_UP" => indented(3, self.of_warm_up(warm_up).flat_map(invocation)),
            "FAILING" => indented(2, self.failing_statements(is_direct)),
            "CALL" => self.call_method(is_direct),
            "HELPERS" => {
                let shown = if shows_state { [SHOW, BRIEF].concat() } else { String::new() };
                [JIT_CHECK, &shown, &JavaCall::helpers(self.of_warm_up(warm_up).chain([&self.failing]))].concat()
            }
            _ => String::new(),
        })
    }

    /// They leave what the call gave in `outcome`.
    fn failing_statements(&self, is_direct: bool) -> Vec<String> {
        let (mut statements, args) = (self.failing.setup(), &self.failing.args);
        if self.compared == Compared::Ending {
            let args = if is_direct { args.join(", ") } else { as_objects(args) };
            statements.push(format!("String outcome = String.valueOf(call({args}));"));
            return statements;
        }
        let cast = |(index, class): (usize, &String)| format!("({}) args[{index}]", source_name(class));
        let passed = match is_direct {
            true => Vec::from_iter(self.method.parameter_classes().iter().enumerate().map(cast)).join(", "),
            false => "args".into(),
        };
        statements.push(format!("Object[] args = {{{}}};", args.join(", ")));
        let state = format!("\" with the arguments \" + show(args, 5){}", self.failing.shown_statics());
        statements.push(format!("String outcome = brief(show(call({passed}), 4) + {state});"));
        statements
    }

    fn call_method(&self, is_direct: bool) -> String {
        let classes = self.method.parameter_classes();
        let names = Vec::from_iter((0..classes.len()).map(|index| format!("arg{index}")));
        let parameter = |(class, name): (&String, &String)| format!("{} {name}", source_name(class));
        let invocation = format!("{}.{}({})", source_name(self.method.class), self.method.name, names.join(", "));
        fill(if is_direct { DIRECT_CALL } else { REFLECTIVE_CALL }, |name| match name {
            "PARAMETERS" => Vec::from_iter(classes.iter().zip(&names).map(parameter)).join(", "),
            "INVOCATION" if self.method.descriptor.ends_with(")V") => {
                format!("{invocation};\n            return null;")
            }
            "INVOCATION" => format!("return {invocation};"),
            "CLASS" => quoted(self.method.class),
            "NAME" => quoted(self.method.name),
            "DESCRIPTOR" => quoted(self.method.descriptor),
            "ARGUMENTS" if self.has_receiver => "args[0], Arrays.copyOfRange(args, 1, args.length)".into(),
            "ARGUMENTS" => "null, args".into(),
            "THROWN" if self.compared != Compared::Message => ".getClass().getName()".into(),
            _ => String::new(),
        })
    }
}
