//! Seeded Java programs: one method each, which always ends and touches only its arguments and one static field.

mod calls;
mod expressions;
mod grammar;
mod grow;
mod layout;
mod loops;
mod statements;
mod tree;

use crate::confirm::Generated;
use calls::Call;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeSet;
pub(super) use tree::Edit;
use tree::{Node, words};

/// The classes that every program needs.
pub(super) const SUPPORT: &str = concat!(include_str!("../java/Box.java"), "\n", include_str!("../java/Call.java"));

const USUAL_CALLS: usize = 12;
const EXTREME_CALLS: usize = 17;
/// How many of the usual calls are captured. All of them warm up the JIT.
const CAPTURED_USUAL_CALLS: usize = 3;

const PARAMETERS: [(&str, &str); 13] = [
    ("int", "a"),
    ("int", "b"),
    ("int", "c"),
    ("long", "w"),
    ("double", "d"),
    ("int[]", "xs"),
    ("int[]", "ys"),
    ("byte[]", "bs"),
    ("char[]", "cs"),
    ("Box", "p"),
    ("Box", "q"),
    ("Object", "o"),
    ("Object[]", "os"),
];
const LOCALS: [(&str, &str); 3] = [("x", "int x = 1;"), ("y", "int y = c;"), ("z", "long z = 1;")];

/// A method with its calls.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Program {
    body: Node,
    calls: Vec<Call>,
    warm_up: Vec<Call>,
}

impl Program {
    /// The program with this number. It depends on nothing but that and the seed.
    pub fn generate(seed: u64, number: u64) -> Program {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(number);
        let body = grow::body(random);
        let warm_up: Vec<_> = (0..USUAL_CALLS).map(|_| Call::usual(random)).collect();
        let extreme = (0..EXTREME_CALLS).map(|_| Call::extreme(random));
        Program { body, calls: warm_up[..CAPTURED_USUAL_CALLS].iter().cloned().chain(extreme).collect(), warm_up }
    }

    /// The names of the kinds of statement in it.
    pub fn shapes(&self) -> BTreeSet<&'static str> {
        self.body.shapes()
    }

    /// Whether a program can have a statement of this shape.
    pub fn is_shape(name: &str) -> bool {
        [statements::PLAIN, statements::NESTING, loops::LOOPS].into_iter().flatten().any(|shape| shape.name == name)
    }

    pub fn size(&self) -> usize {
        self.body.to_string().split_whitespace().count()
    }

    /// The class with its method.
    pub fn text(&self) -> String {
        self.class("Program", None)
    }

    pub fn edits(&self) -> Vec<Edit> {
        self.body.edits()
    }

    pub fn edited(&self, edits: &[Edit]) -> Program {
        let mut program = self.clone();
        edits.iter().for_each(|edit| program.body.apply(*edit));
        program
    }

    /// The program with only one of its calls. `explored` replaces that call's numbers, in the order of the
    /// captured method's parameters.
    pub fn with_only_call(&self, index: usize, explored: &[String]) -> Option<Program> {
        let mut call = self.calls.get(index)?.clone();
        for ((_, name), value) in self.parameters().into_iter().zip(explored.iter().skip(1)) {
            if let Some(position) = calls::NUMBERS.iter().position(|number| *number == name) {
                call.numbers[position].clone_from(value);
            }
        }
        Some(Program { calls: vec![call], ..self.clone() })
    }

    /// The classes `Program<number>` and `Driver<number>`. The method's first argument is the index of the call.
    pub fn captured_source(&self, number: usize) -> String {
        let arguments = ["index++".to_owned()].into_iter().chain(self.arguments()).collect::<Vec<_>>().join(", ");
        let calls = self.calls.iter().map(|call| {
            format!(
                "call = {}; try {{ Program{number}.run({arguments}); }} catch (RuntimeException e) {{ }}",
                call.java()
            )
        });
        let calls = layout::lines(&format!("int index = 0; Call call; {}", calls.collect::<Vec<_>>().join(" ")), 2);
        let program = self.class(&format!("Program{number}"), Some("int index"));
        format!(
            "{program}\nfinal class Driver{number} {{\n    public static void main(String[] args) {{\n{calls}    }}\n}}\n"
        )
    }

    /// A whole Repro.java, which compares what the first call gives before and after the JIT has compiled it.
    pub fn reproducer(&self) -> String {
        let calls = self.calls.iter().take(1).chain(&self.warm_up).map(|call| call.java()).collect();
        let (class, twin) = (self.text(), self.class("Twin", None));
        Generated { class, twin, calls, arguments: self.arguments().collect(), support: SUPPORT }.program()
    }

    fn statements(&self) -> String {
        let body = self.body.to_string();
        let locals: Vec<_> = LOCALS.iter().filter(|(name, _)| words(&body).any(|word| word == *name)).collect();
        let result =
            locals.iter().map(|(name, _)| (*name).to_owned()).reduce(|sum, name| format!("{sum} + 1000003L * {name}"));
        let declarations: Vec<_> = locals.iter().map(|(_, declaration)| *declaration).collect();
        format!("{} {body} return {};", declarations.join(" "), result.as_deref().unwrap_or("0"))
    }

    /// Only those that the method uses.
    fn parameters(&self) -> Vec<(&'static str, &'static str)> {
        let statements = self.statements();
        PARAMETERS.into_iter().filter(|(_, name)| words(&statements).any(|word| word == *name)).collect()
    }

    fn arguments(&self) -> impl Iterator<Item = String> {
        self.parameters().into_iter().map(|(_, name)| format!("call.{name}"))
    }

    fn class(&self, name: &str, first_parameter: Option<&str>) -> String {
        let declared = self.parameters().into_iter().map(|(ty, name)| format!("{ty} {name}"));
        let parameters = first_parameter.map(str::to_owned).into_iter().chain(declared).collect::<Vec<_>>().join(", ");
        let body = layout::lines(&self.statements(), 2);
        format!("final class {name} {{\n    static long run({parameters}) {{\n{body}    }}\n}}\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_depends_only_on_its_seed_and_number() {
        assert_eq!(Program::generate(7, 3), Program::generate(7, 3));
        let others =
            [(7, 3), (7, 4), (8, 3), (3, 7)].map(|(seed, number)| Program::generate(seed, number).reproducer());
        assert_eq!(BTreeSet::from(others).len(), 4);
    }

    #[test]
    fn no_edit_parts_a_counter_from_its_loop() {
        let counters = |text: &str| -> BTreeSet<String> {
            let is_counter = |word: &&str| word.strip_prefix('k').is_some_and(|number| number.parse::<u32>().is_ok());
            words(text).filter(is_counter).map(str::to_owned).collect()
        };
        let mut seen = 0;
        for program in (0..12).map(|number| Program::generate(1, number)) {
            for edit in program.edits() {
                let text = program.edited(&[edit]).statements();
                for counter in counters(&text) {
                    assert!(text.contains(&format!("int {counter} = ")), "{counter} in {text}");
                    seen += 1;
                }
            }
        }
        assert!(seen > 100);
    }

    #[test]
    fn explored_arguments_go_to_the_parameters_that_the_method_has() {
        let has_only_b = |program: &Program| program.parameters().first().is_some_and(|(_, name)| *name == "b");
        let program = (0..).map(|number| Program::generate(1, number)).find(has_only_b).unwrap();
        let explored = program.with_only_call(4, &["0".into(), "77".into()]).unwrap();
        assert_eq!(explored.calls[0].numbers[..2], [program.calls[4].numbers[0].as_str(), "77"]);
        assert_eq!(program.with_only_call(99, &[]), None);
    }
}
