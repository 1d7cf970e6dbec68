//! Which types a type can be assigned to, as in section 4.10 of the Java Language Specification.
//!
//! Only the direct supertypes are spelled out. The interpreter's table of classes and the prover's hierarchy both take
//! the closure of these.

use crate::corpus::Class;
use crate::ir::JavaType;

pub(crate) const OBJECT_NAME: &str = "java.lang.Object";
pub(crate) const STRING_NAME: &str = "java.lang.String";
pub(crate) const CLASS_NAME: &str = "java.lang.Class";
pub(crate) const ARRAY_SUPERTYPES: [&str; 3] = [OBJECT_NAME, "java.lang.Cloneable", "java.io.Serializable"];

/// A type's name without its brackets, and the brackets.
pub(crate) fn split_dimensions(name: &str) -> (&str, &str) {
    name.split_at(name.trim_end_matches("[]").len())
}

/// Whether the supertypes of a type with this name before its brackets follow from a class file.
pub(super) fn is_declared(base: &str) -> bool {
    base != OBJECT_NAME && JavaType::of_class(base) == JavaType::Ref
}

/// `declaration` is that of the class before the brackets. Without it, a class is only known to extend `Object`.
pub(super) fn direct_supertypes(name: &str, declaration: Option<&Class>) -> Vec<String> {
    let (base, brackets) = split_dimensions(name);
    if is_declared(base) {
        let declared = declaration.into_iter().flat_map(|class| class.superclass.iter().chain(&class.interfaces));
        return declared.map(String::as_str).chain([OBJECT_NAME]).map(|parent| [parent, brackets].concat()).collect();
    }
    match brackets.strip_suffix("[]") {
        Some(fewer) => ARRAY_SUPERTYPES.map(|parent| [parent, fewer].concat()).into(),
        None => Vec::new(),
    }
}
