//! The node constructors of the notation, and where each argument goes in a dumped node. Import and export share it.

use Slot::*;

/// One argument of a constructor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Slot {
    /// The node's own id, repeated.
    Own,
    /// An optional frame state, guard or memory edge, which no rule of the semantics reads.
    Unread,
    Input(&'static str),
    Optional(&'static str),
    Inputs(&'static str),
    Successor(&'static str),
    Number(&'static str),
    Width(&'static str),
    Text(&'static str),
    Constant,
    /// `Static`, `Special`, `Virtual` or `Interface`; older files lack it.
    InvokeKind,
}

const NEXT: Slot = Successor("next");
const VALUE: Slot = Input("value");

/// The arguments of a constructor, in order.
pub(super) fn slots(kind: &str) -> Option<&'static [Slot]> {
    Some(match kind.strip_suffix("Node")? {
        "Abs" | "BitCount" | "IsNull" | "LogicNegation" | "Negate" | "Not" | "ReverseBytes" | "Ref" => &[VALUE],
        "Add"
        | "Sub"
        | "Mul"
        | "And"
        | "Or"
        | "Xor"
        | "LeftShift"
        | "RightShift"
        | "UnsignedRightShift"
        | "IntegerBelow"
        | "IntegerEquals"
        | "IntegerLessThan"
        | "IntegerTest"
        | "IntegerMulHigh"
        | "ShortCircuitOr"
        | "IntegerNormalizeCompare"
        | "SignedFloatingIntegerDiv"
        | "SignedFloatingIntegerRem" => &[Input("x"), Input("y")],
        "SignedDiv" | "SignedRem" => &[Own, Input("x"), Input("y"), Unread, Unread, NEXT],
        "Narrow" | "SignExtend" | "ZeroExtend" => &[Width("inputBits"), Width("resultBits"), VALUE],
        "Constant" => &[Constant],
        "Parameter" => &[Number("index")],
        "Conditional" => &[Input("condition"), Input("trueValue"), Input("falseValue")],
        "ValuePhi" => &[Own, Inputs("values"), Input("merge")],
        "ValueProxy" => &[VALUE, Input("loopExit")],
        "Pi" => &[Input("object"), Optional("guard")],

        "Start" | "ExceptionObject" => &[Unread, NEXT],
        "Begin" | "KillingBegin" | "ControlFlowAnchor" => &[NEXT],
        "If" => &[Input("condition"), Successor("trueSuccessor"), Successor("falseSuccessor")],
        "FixedGuard" => &[Input("condition"), Unread, NEXT],
        "End" => &[],
        "Merge" => &[Inputs("ends"), Unread, NEXT],
        "LoopBegin" => &[Inputs("ends"), Unread, Unread, NEXT],
        "LoopEnd" => &[Input("loopBegin")],
        "LoopExit" => &[Input("loopBegin"), Unread, NEXT],
        "Return" => &[Optional("result"), Unread],
        "Unwind" => &[Input("exception")],
        "BytecodeException" => &[Inputs("arguments"), Unread, NEXT],

        "MethodCallTarget" => &[Text("targetMethod"), Inputs("arguments"), InvokeKind],
        "Invoke" => &[Own, Input("callTarget"), Unread, Unread, Unread, NEXT],
        "InvokeWithException" => &[Own, Input("callTarget"), Unread, Unread, Unread, NEXT, Successor("exceptionEdge")],

        "NewInstance" => &[Own, Text("instanceClass"), Unread, NEXT],
        "LoadField" => &[Own, Text("field"), Optional("object"), NEXT],
        "StoreField" => &[Own, Text("field"), VALUE, Unread, Optional("object"), NEXT],
        "NewArray" => &[Input("length"), Unread, NEXT],
        "ArrayLength" => &[Input("array"), NEXT],
        "LoadIndexed" => &[Input("index"), Unread, Input("array"), NEXT],
        "StoreIndexed" => &[Unread, VALUE, Unread, Input("index"), Unread, Input("array"), NEXT],
        _ => return None,
    })
}

/// The flags of Graal's node for which the notation's rule holds, with the setting that it assumes.
pub(super) fn assumed_flags(kind: &str) -> &'static [(&'static str, bool)] {
    match kind {
        "FixedGuardNode" => &[("negated", true)],
        "IntegerNormalizeCompareNode" => &[("unsigned", true)],
        "ShortCircuitOrNode" => &[("xNegated", false), ("yNegated", false)],
        "NewInstanceNode" | "NewArrayNode" => &[("fillContents", true)],
        _ => &[],
    }
}

/// The kinds of `BytecodeExceptionNode`, with the class that the notation's stamp names and the number of arguments.
pub(super) const VM_EXCEPTIONS: [(&str, &str, usize); 9] = [
    ("NULL_POINTER", "java.lang.NullPointerException", 0),
    ("OUT_OF_BOUNDS", "java.lang.ArrayIndexOutOfBoundsException", 2),
    ("INTRINSIC_OUT_OF_BOUNDS", "java.lang.ArrayIndexOutOfBoundsException", 0),
    ("CLASS_CAST", "java.lang.ClassCastException", 2),
    ("ARRAY_STORE", "java.lang.ArrayStoreException", 1),
    ("NEGATIVE_ARRAY_SIZE", "java.lang.NegativeArraySizeException", 1),
    ("DIVISION_BY_ZERO", "java.lang.ArithmeticException", 0),
    ("ASSERTION_ERROR_NULLARY", "java.lang.AssertionError", 0),
    ("ASSERTION_ERROR_OBJECT", "java.lang.AssertionError", 1),
];
