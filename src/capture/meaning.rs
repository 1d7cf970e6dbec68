//! What `--meaning` says.

use std::fmt;
use std::str::FromStr;

/// A class of nodes, and the static method that does what such a node does.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Meaning {
    node: String,
    method: String,
}

impl FromStr for Meaning {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Meaning, Self::Err> {
        let is_part = |part: &str| !part.is_empty() && part.chars().all(|c| c.is_alphanumeric() || "_$".contains(c));
        let is_name = |name: &str| name.split('.').all(is_part);
        match text.split_once('=') {
            Some((node, method)) if is_name(node) && is_name(method) && method.contains('.') => {
                Ok(Meaning { node: node.into(), method: method.into() })
            }
            _ => Err("write NODE=CLASS.METHOD, such as AverageNode=demo.Meanings.average"),
        }
    }
}

impl fmt::Display for Meaning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}={}", self.node, self.method)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn needs_a_node_a_class_and_a_method() {
        for text in ["AverageNode=M.average", "a.b.Outer$Node=a.M$N.f"] {
            assert_eq!(text.parse::<Meaning>().unwrap().to_string(), text);
        }
        for text in ["", "A", "A=f", "=M.f", "A=M.", "A=M.f(I)I", "A=M.f,out=x", "A B=M.f"] {
            assert!(text.parse::<Meaning>().is_err(), "{text}");
        }
    }
}
