//! Grows a method's body from the rules.

use super::grammar::{Rule, Shape, Sort};
use super::tree::{Node, Piece};
use super::{expressions, loops, statements};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

const BODIES: [&str; 3] = [
    "$statement $statement $statement",
    "$statement $statement $statement $statement $statement",
    "$statement $statement $statement $statement $statement $statement $statement",
];

/// Where in a method a hole is.
#[derive(Clone, Copy)]
struct Place {
    /// How many more levels of statements, and of expressions, may follow.
    statements: u32,
    expressions: u32,
    /// The number of the nearest statement's variables.
    variables: usize,
    /// That of the nearest counter in sight.
    counter: Option<usize>,
}

struct Grower<'r> {
    random: &'r mut ChaCha8Rng,
    nodes: usize,
    declaring_statements: usize,
}

pub(super) fn body(random: &mut ChaCha8Rng) -> Node {
    let text = BODIES[random.random_range(0..BODIES.len() as u32) as usize];
    let place = Place { statements: 2, expressions: 2, variables: 0, counter: None };
    Grower { random, nodes: 0, declaring_statements: 0 }.expand(Sort::Statement, text, place)
}

impl Grower<'_> {
    fn fill(&mut self, sort: Sort, place: Place) -> Node {
        let text = match sort {
            Sort::Statement => return self.statement(place),
            Sort::Range => self.pick(loops::RANGES),
            Sort::Head => self.pick(loops::HEADS),
            Sort::Work => self.pick(loops::WORK),
            _ => return self.expression(sort, place),
        };
        self.expand(sort, text, place)
    }

    fn statement(&mut self, place: Place) -> Node {
        let tables: &[&[Shape]] = match place.statements {
            0 => &[statements::PLAIN],
            1 if self.random.random_ratio(2, 3) => &[statements::PLAIN],
            _ => &[statements::PLAIN, statements::NESTING, loops::LOOPS],
        };
        let shapes = tables.iter().copied().flatten();
        let rules: Vec<_> = shapes.flat_map(|shape| shape.rules.iter().map(|rule| (shape.name, rule))).collect();
        let (shape, (_, text)) = *rules.choose_weighted(self.random, |(_, rule)| rule.0).expect("there are rules");
        let declares = text.contains('@') || text.contains("$range");
        self.declaring_statements += usize::from(declares);
        let (variables, statements) = (self.declaring_statements, place.statements.saturating_sub(1));
        // A statement of many holes would otherwise dwarf the others.
        let expressions = if shape == "arithmetic" { 2 } else { self.random.random_range(0..2) };
        let node = self.expand(Sort::Statement, text, Place { variables, statements, expressions, ..place });
        Node { shape: Some(shape), declares: declares.then_some(variables), ..node }
    }

    fn expression(&mut self, sort: Sort, place: Place) -> Node {
        let [leaves, nesting] = expressions::rules(sort);
        let is_leaf =
            place.expressions == 0 || nesting.is_empty() || self.random.random_ratio(1, 2 + 2 * place.expressions);
        let is_leaf = is_leaf || (nesting.len() == 1 && self.random.random_ratio(3, 4));
        if let Some(variables) = place.counter.filter(|_| is_leaf && sort == Sort::Int && self.random.random()) {
            return self.expand(sort, "@k", Place { variables, ..place });
        }
        let text = self.pick(if is_leaf { leaves } else { nesting });
        self.expand(sort, text, Place { expressions: place.expressions.saturating_sub(1), ..place })
    }

    fn pick(&mut self, rules: &[Rule]) -> &'static str {
        rules.choose_weighted(self.random, |rule| rule.0).expect("there are rules").1
    }

    fn expand(&mut self, sort: Sort, rule: &str, place: Place) -> Node {
        self.nodes += 1;
        let mut node =
            Node { id: self.nodes, sort, shape: None, declares: None, pieces: Vec::new(), children: Vec::new() };
        let (mut holes, mut rest) = (Vec::new(), rule);
        while let Some((text, marked)) = rest.split_once('$') {
            let hole;
            (hole, rest) = leading_word(marked.trim_start_matches('$'));
            let name = hole.trim_end_matches(char::is_numeric);
            let repeated = holes.iter().position(|earlier| *earlier == hole && name != hole);
            if repeated.is_none() {
                let counter = if marked.starts_with('$') { Some(place.variables) } else { place.counter };
                let sort = Sort::named(name).expect("a hole names a sort");
                node.children.push(self.fill(sort, Place { counter, ..place }));
                holes.push(hole);
            }
            let child = Piece::Child(repeated.unwrap_or(holes.len() - 1));
            node.pieces.extend([Piece::Text(with_variables(text, place.variables)), child]);
        }
        node.pieces.push(Piece::Text(with_variables(rest, place.variables)));
        node
    }
}

fn leading_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_alphanumeric()).unwrap_or(text.len()))
}

/// Spells `@lo` as `lo3`.
fn with_variables(text: &str, number: usize) -> String {
    let mut parts = text.split('@');
    let start = parts.next().unwrap_or_default().to_owned();
    parts.map(leading_word).fold(start, |text, (name, rest)| format!("{text}{name}{number}{rest}"))
}
