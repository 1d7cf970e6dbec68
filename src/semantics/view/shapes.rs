//! The few shapes that the meanings of all nodes take.

use crate::ir::{FieldName, JavaType, Name, Position, Value};
use crate::semantics::code::{Builtin, Op};
use crate::semantics::stop::Crash;

/// A stored value is `Some`; an access without one is a load.
pub(crate) enum View<'g> {
    /// step:seq: control goes straight on. Also a node that only describes something to another.
    Nothing,
    /// Execution stops if it gets here.
    /// The node's kind, with what sets it apart if other nodes of that kind are supported.
    Unsupported(String),
    /// The same, for a kind that this tool has never heard of.
    Unknown(Name),

    /// eval:param
    Parameter(usize),
    /// eval:const, for a number or null.
    Number(u64),
    /// eval:const, for an object.
    Object(Value),
    /// A pointer to the VM's data about this method.
    MethodPointer(&'g str),
    /// eval:phi: the value that the last end assigned.
    Phi,
    /// The value of this input, unchanged.
    Same(Position),
    Compute(Computation<'g>),
    /// Whether one of two conditions holds; each with whether it is negated.
    Either([(Position, bool); 2]),
    InstanceOf {
        object: Position,
        class: &'g str,
        exact: bool,
        admits_null: bool,
    },

    /// eval:load: later uses get the value that was loaded here. A static field has no object.
    Field {
        field: FieldName<'g>,
        full_name: &'g str,
        object: Option<Position>,
        stored: Option<Position>,
    },
    Element {
        array: Position,
        index: Position,
        ty: JavaType,
        stored: Option<Position>,
        checked: Checked,
    },
    Length(Position),
    /// The base, plus the index times its scale, plus the offset.
    Address {
        base: Base<'g>,
        index: Option<(Position, u32)>,
        offset: Operand<'g>,
    },
    /// A lowered access. One that traps is also the null check.
    Memory {
        address: Position,
        ty: JavaType,
        stored: Option<Position>,
        traps: bool,
        widened: Option<Widened>,
    },

    New {
        class: &'g str,
        filled: bool,
    },
    NewArray {
        element: &'g str,
        length: Position,
        filled: bool,
    },
    /// Boxing is `valueOf`, with its caches.
    Box(JavaType, Position),
    /// The objects that escape analysis allocates together.
    Commit(Vec<Committed<'g>>),
    Committed {
        commit: Position,
        index: usize,
    },

    /// eval:invoke: later uses get the value that the call returned.
    Invoke {
        method: &'g str,
        dispatch: Dispatch,
        arguments: Vec<Position>,
    },
    /// The static method that the user has given for the node's kind.
    Meaning {
        method: &'g str,
        operands: Vec<Operand<'g>>,
        is_condition: bool,
    },
    /// A builtin, after the null check that the node implies.
    Builtin {
        builtin: Builtin,
        operands: Vec<Operand<'g>>,
        null_check: Option<Position>,
    },
    /// `CopyRun` or `CopyElements`, by a stub that always runs from front to back.
    ForwardCopy(Builtin, Vec<Operand<'g>>),
    /// A builtin that is a condition.
    Test(Builtin, Vec<Operand<'g>>),

    /// Deoptimizes if the condition has this truth value.
    Guard {
        condition: Position,
        fails_on: bool,
        reason: &'g str,
    },
    NullCheck(Position),
    /// The graph crashes if control gets here, for this reason.
    Crash(Crash),
    Exit(Exit<'g>),
}

/// A node that ends its block.
pub(crate) enum Exit<'g> {
    /// To the merge, with the index of this end's value in its phis.
    End {
        merge: Position,
        index: usize,
    },
    If {
        condition: Position,
        yes: Position,
        no: Position,
    },
    Switch {
        value: Position,
        cases: Vec<(Operand<'g>, Position)>,
        default: Position,
        on_hub: bool,
    },
    /// Exact arithmetic.
    Overflow {
        test: Box<Computation<'g>>,
        result: Box<Computation<'g>>,
        overflow: Position,
        next: Position,
    },
    Return(Option<Position>),
    Unwind(Position),
    Deoptimize(&'g str),
    Crash(Crash),
}

#[derive(Clone, Copy)]
pub(crate) enum Operand<'g> {
    Node(Position),
    Number(u64),
    /// The number of the class with this name.
    Class(&'g str),
    /// The number of the method with this name.
    Method(&'g str),
}

impl From<JavaType> for Operand<'_> {
    fn from(ty: JavaType) -> Self {
        Operand::Number(ty as u64)
    }
}

/// One line of the table of computations, and what fits it to a node.
pub(crate) struct Computation<'g> {
    pub op: Op,
    pub operands: [Option<Operand<'g>>; 3],
    /// The first operand is taken as an unsigned number of so many bits.
    pub unsigned_bits: Option<u8>,
    /// The result is cut to so many bits.
    pub result_bits: Option<u8>,
    /// The divisor, and whether the graph claims to have checked it for zero.
    pub divisor: Option<(Position, bool)>,
    /// The machine's own division traps on this dividend and -1.
    pub trapping_dividend: Option<i64>,
    /// If the operand is zero, the result is anything in this range.
    pub range_for_zero: Option<(i64, i64)>,
}

impl<'g> Computation<'g> {
    pub fn new<const N: usize>(op: Op, operands: [Operand<'g>; N]) -> Self {
        let operands = std::array::from_fn(|index| operands.get(index).copied());
        Computation {
            op,
            operands,
            unsigned_bits: None,
            result_bits: None,
            divisor: None,
            trapping_dividend: None,
            range_for_zero: None,
        }
    }
}

/// The checks of an element access that other nodes have made.
#[derive(Clone, Copy)]
pub(crate) struct Checked {
    pub bounds: bool,
    pub stored_type: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Base<'g> {
    Object(Position),
    /// A hub, which points at the VM's data about its class.
    Hub(Position),
    Word(Operand<'g>),
}

/// The read fills a wider value with zeros.
#[derive(Clone, Copy)]
pub(crate) struct Widened {
    pub bits: u8,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dispatch {
    Static,
    Direct,
    Virtual,
}

/// One object of a commit.
pub(crate) struct Committed<'g> {
    /// The node that stands for it in entries.
    pub node: Position,
    pub shape: Shape<'g>,
    pub entries: Vec<Entry<'g>>,
    /// How often it is locked.
    pub locks: usize,
}

pub(crate) enum Shape<'g> {
    Instance(&'g str),
    Array { element: &'g str, length: usize },
    Box(JavaType, Position),
}

/// A value of so many bytes in a new object.
pub(crate) struct Entry<'g> {
    pub place: Place<'g>,
    pub size: u32,
    pub value: Position,
}

pub(crate) enum Place<'g> {
    Field(FieldName<'g>),
    Offset(u32),
}
