//! How classes, methods and fields are named.

/// A name or other short text; most need no allocation.
pub type Name = compact_str::CompactString;

/// The type of a field, array element, parameter or result, with all reference types as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum JavaType {
    Boolean,
    Byte,
    Char,
    Short,
    Int,
    Long,
    Float,
    Double,
    Ref,
    Void,
}

const PRIMITIVES: [(JavaType, &str, char); 9] = [
    (JavaType::Int, "int", 'I'),
    (JavaType::Long, "long", 'J'),
    (JavaType::Boolean, "boolean", 'Z'),
    (JavaType::Byte, "byte", 'B'),
    (JavaType::Char, "char", 'C'),
    (JavaType::Short, "short", 'S'),
    (JavaType::Float, "float", 'F'),
    (JavaType::Double, "double", 'D'),
    (JavaType::Void, "void", 'V'),
];

const BOXES: [(JavaType, &str); 8] = [
    (JavaType::Int, "java.lang.Integer"),
    (JavaType::Long, "java.lang.Long"),
    (JavaType::Boolean, "java.lang.Boolean"),
    (JavaType::Byte, "java.lang.Byte"),
    (JavaType::Char, "java.lang.Character"),
    (JavaType::Short, "java.lang.Short"),
    (JavaType::Float, "java.lang.Float"),
    (JavaType::Double, "java.lang.Double"),
];

impl JavaType {
    /// The type called `int`, `long` and so on, or by Graal's `Int`, `Long`; any other name is a reference type.
    pub fn of_kind(name: &str) -> JavaType {
        PRIMITIVES.iter().find(|known| known.1.eq_ignore_ascii_case(name)).map_or(JavaType::Ref, |known| known.0)
    }

    /// The type of the class with this name.
    pub fn of_class(name: &str) -> JavaType {
        PRIMITIVES.iter().find(|known| known.1 == name).map_or(JavaType::Ref, |known| known.0)
    }

    /// The Java keyword, or `ref`.
    pub fn name(self) -> &'static str {
        PRIMITIVES.iter().find(|known| known.0 == self).map_or("ref", |known| known.1)
    }

    /// The letter that stands for the type in a descriptor.
    pub fn letter(self) -> char {
        PRIMITIVES.iter().find(|known| known.0 == self).map_or('L', |known| known.2)
    }

    /// The class whose instances box this type.
    pub fn box_class(self) -> Option<&'static str> {
        BOXES.iter().find(|known| known.0 == self).map(|known| known.1)
    }

    /// The type that instances of this class box.
    pub fn of_box(class: &str) -> Option<JavaType> {
        BOXES.iter().find(|known| known.1 == class).map(|known| known.0)
    }

    /// The bytes that a value takes in an object.
    pub fn size(self) -> u32 {
        match self {
            JavaType::Boolean | JavaType::Byte | JavaType::Void => 1,
            JavaType::Char | JavaType::Short => 2,
            JavaType::Int | JavaType::Float | JavaType::Ref => 4,
            JavaType::Long | JavaType::Double => 8,
        }
    }
}

/// The parts of a name such as `demo.Sums.wraps(II)Z`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MethodName<'a> {
    /// The declaring class.
    pub class: &'a str,
    /// The method's own name.
    pub name: &'a str,
    /// The JVM descriptor, such as `(II)Z`.
    pub descriptor: &'a str,
}

impl<'a> MethodName<'a> {
    /// Splits a full method name.
    pub fn parse(full: &'a str) -> Option<Self> {
        let dot = full[..full.rfind('(')?].rfind('.')?;
        let (class, rest) = (&full[..dot], &full[dot + 1..]);
        let split_at = |open| Self { class, name: &rest[..open], descriptor: &rest[open..] };
        // The JVM allows brackets in the names of methods and classes, and Kotlin's and Groovy's tests have them.
        let mut splits = rest.match_indices('(').map(|(open, _)| split_at(open));
        let first = splits.next()?;
        if splits.clone().next().is_none() {
            return Some(first);
        }
        [first].into_iter().chain(splits.clone()).find(|method| method.signature().is_some()).or(splits.next_back())
    }

    /// A full method name without its descriptor; any other text stays whole.
    pub(crate) fn without_descriptor(full: &str) -> &str {
        MethodName::parse(full).map_or(full, |method| &full[..full.len() - method.descriptor.len()])
    }

    /// The parameter types, without the receiver, and the result type.
    pub fn signature(&self) -> Option<(Vec<JavaType>, JavaType)> {
        let (mut rest, mut parameters) = (self.descriptor.strip_prefix('(')?, Vec::new());
        while !rest.starts_with(')') {
            parameters.push(take_type(&mut rest)?);
        }
        rest = &rest[1..];
        Some((parameters, take_type(&mut rest).filter(|_| rest.is_empty())?))
    }
}

fn take_type(rest: &mut &str) -> Option<JavaType> {
    let element = rest.trim_start_matches('[');
    let is_array = element.len() < rest.len();
    let (found, after) = match element.strip_prefix('L') {
        Some(class) => (JavaType::Ref, class.split_once(';')?.1),
        None => PRIMITIVES.iter().find_map(|known| Some((known.0, element.strip_prefix(known.2)?)))?,
    };
    *rest = after;
    Some(if is_array { JavaType::Ref } else { found })
}

/// The parts of a name such as `demo.Cell.i:int`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FieldName<'a> {
    /// The declaring class.
    pub class: &'a str,
    /// The field's own name.
    pub name: &'a str,
    /// What the field holds.
    pub ty: JavaType,
}

impl<'a> FieldName<'a> {
    /// Splits a full field name.
    pub fn parse(full: &'a str) -> Option<Self> {
        let (qualified, ty) = full.rsplit_once(':')?;
        let (class, name) = qualified.rsplit_once('.')?;
        Some(Self { class, name, ty: JavaType::of_class(ty) })
    }
}

#[cfg(test)]
mod tests {
    use super::JavaType::*;
    use super::*;

    #[test]
    fn a_descriptor_gives_its_types() {
        let method = MethodName::parse("a.B$$Lambda/1.<init>(I[[JLa/B;D)[Z").unwrap();
        assert_eq!((method.class, method.name), ("a.B$$Lambda/1", "<init>"));
        assert_eq!(method.signature(), Some((vec![Int, Ref, Ref, Double], Ref)));
    }

    #[test]
    fn a_broken_descriptor_gives_none() {
        for name in ["a.b(Q)V", "a.b(La)V", "a.b(I)", "a.b([)V", "a.b(é)V"] {
            assert_eq!(MethodName::parse(name).unwrap().signature(), None, "{name}");
        }
    }

    #[test]
    fn a_bracket_in_a_name_is_no_descriptor() {
        for (class, name, descriptor) in [
            ("demo.Sums", "adds (twice)", "(II)I"),
            ("demo.Sums", "f(I)V", "()V"),
            ("demo.Sums (all)", "of", "(Ldemo/Sums (all);I)Ldemo/Sums (all);"),
        ] {
            let full = format!("{class}.{name}{descriptor}");
            assert_eq!(MethodName::parse(&full), Some(MethodName { class, name, descriptor }));
            assert!(MethodName::parse(&full).unwrap().signature().is_some());
        }
    }
}
