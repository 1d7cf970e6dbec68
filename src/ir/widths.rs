//! The rule that operands have the widths that their nodes need.

use super::{IllFormed, Indexed, Kind, Position, Sort};

impl Indexed<'_> {
    pub(super) fn check_widths(&self) -> Result<(), IllFormed> {
        (0..self.nodes.len()).try_for_each(|at| self.check_operands(at))
    }

    /// Whether the node or one of its operands is a vector. Its widths are then those of lanes, which dumps lack.
    pub(crate) fn touches_vector(&self, at: Position) -> bool {
        self.has_vectors && self.inputs(at).chain([at]).any(|node| self.sorts[node] == Sort::Other)
    }

    fn check_operands(&self, at: Position) -> Result<(), IllFormed> {
        use Kind::*;
        let Some(kind) = self.kinds[at].filter(|_| !self.touches_vector(at)) else { return Ok(()) };
        let own = self.sorts[at];
        let require = |name: &str, sort: Sort| self.require(at, name, self.input(at, name)?, sort);
        let bits = |name: &str| self.nodes[at].number(name).map(|bits| Sort::Int(bits.clamp(0, 255) as u8));
        match kind {
            Add
            | Sub
            | Mul
            | Min
            | Max
            | UnsignedMin
            | UnsignedMax
            | SignedDiv
            | SignedRem
            | UnsignedDiv
            | UnsignedRem
            | SignedFloatingIntegerDiv
            | SignedFloatingIntegerRem
            | IntegerMulHigh
            | UnsignedMulHigh
            | IntegerAddExact
            | IntegerSubExact
            | IntegerMulExact
            | IntegerAddExactSplit
            | IntegerSubExactSplit
            | IntegerMulExactSplit
            | And
            | Or
            | Xor
            | CompressBits
            | ExpandBits
            | FloatDiv
            | Rem
            | CopySign => require("x", own).and(require("y", own)),
            FusedMultiplyAdd => require("x", own).and(require("y", own)).and(require("z", own)),
            Negate | Abs | Not | Sqrt | Signum | Round | IntegerNegExact | IntegerNegExactSplit => {
                require("value", own)
            }
            LeftShift | RightShift | UnsignedRightShift => require("x", own).and(require("y", Sort::Int(32))),
            IntegerEquals
            | IntegerLessThan
            | IntegerBelow
            | IntegerTest
            | FloatEquals
            | FloatLessThan
            | ObjectEquals
            | IntegerNormalizeCompare
            | FloatNormalizeCompare
            | IntegerAddExactOverflow
            | IntegerSubExactOverflow
            | IntegerMulExactOverflow => require("y", self.sorts[self.input(at, "x")?]),
            Narrow | SignExtend | ZeroExtend => {
                self.require(at, "result", at, bits("resultBits").unwrap_or(own))?;
                bits("inputBits").map_or(Ok(()), |sort| require("value", sort))
            }
            Conditional => require("trueValue", own).and(require("falseValue", own)),
            ValuePhi => self.input_list(at, "values").into_iter().try_for_each(|v| self.require(at, "values", v, own)),
            LoadIndexed | StoreIndexed => require("array", Sort::Ref).and(require("index", Sort::Int(32))),
            ArrayLength => require("array", Sort::Ref),
            Unwind => require("exception", Sort::Ref),
            _ => Ok(()),
        }
    }

    /// Checks that an operand of a node has this sort.
    pub(crate) fn require(&self, at: Position, name: &str, operand: Position, sort: Sort) -> Result<(), IllFormed> {
        match self.sorts[operand] {
            found if found == sort => Ok(()),
            found => {
                let id = self.nodes[operand].id;
                Err(self.broken(at, format_args!("needs {sort} for `{name}`, but node {id} gives {found}")))
            }
        }
    }
}
