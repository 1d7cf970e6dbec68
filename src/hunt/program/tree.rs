//! A piece of a program, which can be printed and made smaller.

use super::grammar::Sort;
use std::collections::BTreeSet;
use std::fmt;

/// A rule with its holes filled.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Node {
    /// Unique in its program, and kept through edits.
    pub id: usize,
    pub sort: Sort,
    pub shape: Option<&'static str>,
    /// The number that ends the names of a statement's variables.
    pub declares: Option<usize>,
    pub pieces: Vec<Piece>,
    pub children: Vec<Node>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Piece {
    Text(String),
    Child(usize),
}

/// Replaces a node with one below it, or with the simplest of its sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edit {
    node: usize,
    descendant: Option<usize>,
}

impl Node {
    /// This node and all below it.
    fn all(&self) -> Vec<&Node> {
        [self].into_iter().chain(self.children.iter().flat_map(Node::all)).collect()
    }

    pub fn shapes(&self) -> BTreeSet<&'static str> {
        self.all().iter().filter_map(|node| node.shape).collect()
    }

    /// Every edit that leaves a valid program which still ends.
    pub fn edits(&self) -> Vec<Edit> {
        let mut edits = Vec::new();
        for node in self.all() {
            let simplest = node.sort.simplest().map(|_| None);
            let inner = node.movable().into_iter().filter(|inner| inner.sort == node.sort).map(|inner| Some(inner.id));
            edits.extend(simplest.into_iter().chain(inner).map(|descendant| Edit { node: node.id, descendant }));
        }
        edits
    }

    /// The nodes below that use no variable which is declared on the way to them.
    fn movable(&self) -> Vec<&Node> {
        let below = self.children.iter().flat_map(|child| [child].into_iter().chain(child.movable()));
        below.filter(|node| self.declares.is_none_or(|number| !node.uses_variable_of(number))).collect()
    }

    fn uses_variable_of(&self, number: usize) -> bool {
        let (text, number) = (self.to_string(), number.to_string());
        words(&text).any(|word| word != number && word.trim_start_matches(char::is_alphabetic) == number)
    }

    /// Does nothing if an earlier edit took away one of the nodes.
    pub fn apply(&mut self, edit: Edit) {
        if self.id != edit.node {
            return self.children.iter_mut().for_each(|child| child.apply(edit));
        }
        match (edit.descendant, self.sort.simplest()) {
            (Some(id), _) => {
                if let Some(inner) = self.all().into_iter().find(|node| node.id == id) {
                    *self = inner.clone();
                }
            }
            (None, Some(text)) => {
                (self.shape, self.pieces, self.children) = (None, vec![Piece::Text(text.into())], Vec::new());
            }
            (None, None) => {}
        }
    }

    /// Whether the hole at this position stands alone, as an argument or an index does.
    fn is_delimited(&self, position: usize) -> bool {
        let text = |position: Option<usize>| match self.pieces.get(position?)? {
            Piece::Text(text) => Some(text.as_str()),
            Piece::Child(_) => None,
        };
        let opens = |text: &str| text.is_empty() || ["(", "[", ", ", " = "].iter().any(|end| text.ends_with(end));
        let before = text(position.checked_sub(1)).filter(|text| opens(text));
        let after = text(Some(position + 1));
        before.zip(after).is_some_and(|(before, after)| {
            if before.is_empty() { after.is_empty() } else { after.starts_with([')', ']', ',', ';']) }
        })
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (position, piece) in self.pieces.iter().enumerate() {
            match piece {
                Piece::Text(text) => f.write_str(text)?,
                Piece::Child(index) => {
                    let child = &self.children[*index];
                    let text = child.to_string();
                    if child.sort.is_expression() && has_operator(&text) && !self.is_delimited(position) {
                        write!(f, "({text})")?;
                    } else {
                        f.write_str(&text)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// Whether the expression has an operator or a cast outside all brackets.
fn has_operator(expression: &str) -> bool {
    let mut depth = 0;
    expression.chars().any(|c| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        depth == 0 && " -~!".contains(c)
    })
}

/// The names and numbers in Java text, without the members that follow a dot.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '.').filter_map(|path| path.split('.').next())
}
