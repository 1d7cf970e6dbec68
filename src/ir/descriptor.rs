//! The classes that a method's descriptor declares.

use super::{JavaType, MethodName};

impl MethodName<'_> {
    /// The names of the parameters' types, and then of the result's.
    pub(crate) fn declared_types(&self) -> Vec<String> {
        let (mut rest, mut types, mut dimensions) = (self.descriptor, Vec::new(), 0);
        while let Some(letter) = rest.chars().next() {
            rest = &rest[letter.len_utf8()..];
            let base = match letter {
                '(' | ')' => continue,
                '[' => {
                    dimensions += 1;
                    continue;
                }
                'L' => {
                    let (class, after) = rest.split_once(';').unwrap_or((rest, ""));
                    rest = after;
                    class.replace('/', ".")
                }
                _ => primitive(letter).name().into(),
            };
            types.push(base + &"[]".repeat(std::mem::take(&mut dimensions)));
        }
        types
    }

    /// The same without the result's.
    pub(crate) fn parameter_classes(&self) -> Vec<String> {
        let mut types = self.declared_types();
        types.pop();
        types
    }
}

fn primitive(letter: char) -> JavaType {
    use JavaType::*;
    [Boolean, Byte, Char, Short, Int, Long, Float, Double].into_iter().find(|ty| ty.letter() == letter).unwrap_or(Void)
}

#[test]
fn each_type_is_spelled_as_a_dump_names_classes() {
    let method = MethodName::parse("a.B.f(I[[Lc/D$E;[JLF;)V").unwrap();
    assert_eq!(method.declared_types(), ["int", "c.D$E[][]", "long[]", "F", "void"]);
}
