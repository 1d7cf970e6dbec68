//! The operations that need more of the VM than an instruction has. Code only names them; an executor gives the meaning.

use super::ordering::Ordered;
use crate::ir::JavaType;

/// The operands follow each name. A *type* is a `JavaType` as a number, and a *class* is a class object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Builtin {
    /// Ends the execution, or leaves the graph, with this one of the symbols' stops.
    Stop(u32),
    /// Only in traced code: object, offset. A static field or a fence has neither; with null, the offset is an address.
    Order(Ordered),
    /// Only in traced code: the VM may deoptimize the frame here.
    Checkpoint,
    /// Only for a proof in parts: a frame state holds from here on.
    Anchor,
    /// Only in bytecodes that lead to a graph for OSR: they are at its loop.
    LoopHeader,
    /// One of its two operands, and nothing says which.
    Undefined,

    Type(TypeQuestion),
    /// The number that the class has in instructions: class.
    ClassNumber,
    /// The reverse, for the number in a compact header.
    HubOfNumber,
    InlinedCallerClass,

    /// Class.
    Instantiate,
    /// Class.
    RequireInstantiable,
    /// The element class, length.
    NewArray,
    /// The array class's number, then the lengths.
    NewMultiArray,
    /// Object.
    Clone,
    /// Object.
    IdentityHash,
    /// Object.
    Lock,
    /// The slow way of `Lock`, which may inflate the monitor: object.
    LockByStub,
    /// Object.
    Unlock,
    /// Compares and sets a word by which lowered code locks: address, the expected word, the new one.
    SwapLockWord,
    /// Object.
    Notify,
    /// Object.
    NotifyAll,

    NanoTime,
    CurrentTimeMillis,
    /// The sum so far, address, count.
    UpdateChecksum(Checksum),

    /// Makes the exception, from the operands that its message needs.
    Raise(Raised),
    LastCaught,
    Math(MathFunction),

    /// Reads a field of the VM's own: address.
    ReadVm(VmField),
    /// Address, value.
    WriteVm(VmField),
    /// The reference or hub at which a word points.
    ObjectOfWord,
    /// Zeroed memory for one frame's own use: bytes.
    StackMemory,
    /// Makes a new object's content garbage, for the graph to fill: object.
    Unfill,
    /// Address, bytes.
    ZeroMemory,
    /// Class.
    LayoutHelper,
    /// A pointer to the method that a virtual call would run: class, the method's number.
    LoadMethod,
    /// Calls the method at which the first operand points, with the others.
    CallPointer,
    /// The array's class, length.
    NewArrayOfClass,
    /// The array's class, the number of lengths, their address.
    NewMultiArrayOfClass,
    /// Class, the address of another class's secondary supertypes.
    IsSecondarySupertype,
    /// Checks nothing: the operands of `System.arraycopy`, and the element size.
    CopyElements,
    /// Two addresses, count, element size.
    CopyRun,
    /// Crashes if a copy from front to back would overwrite its source: two pairs of object and position, count, and by
    /// how much a position moves from one element to the next.
    RequireForwards,
    /// Array, its length, the first index, the new length, and the new class or null.
    CopyOf,
    /// Two addresses, count, an offset in class data, the element class. Gives 0, or the complement of the count copied.
    CopyCasting,
    /// Like `ArrayCopy`, but gives the complement of the count copied where that would throw.
    TryArrayCopy,
    /// The operands of `BigInteger.implMultiplyToLen`, with addresses for arrays.
    MultiplyToLen,
    /// The operands of `BigInteger.implMulAdd`, with addresses for arrays.
    MulAdd,

    /// Type, object, offset, and then the access's values. With null, the offset is an address.
    Raw(RawAccess),
    /// The operands of `Unsafe.copyMemory`, receiver first.
    CopyMemory,
    /// The operands of `Unsafe.setMemory`, receiver first.
    FillMemory,

    /// The operands of `System.arraycopy`.
    ArrayCopy,
    /// Two pairs of object and offset, count, two element sizes, type.
    RegionsEqual,
    /// Two pairs of address and bytes, two element sizes.
    RegionsCompare,
    /// Two addresses, count, the logarithm of the element size.
    RegionsMismatch,
    /// Object, offset, count, the first index, element size, whether the values must follow each other, the values.
    RegionIndexOf,
    /// Address, count, the initial hash, type.
    RegionHash,
    /// Object, offset, count, value, element size.
    RegionFill,
    /// Address, count.
    CountPositives,
    /// Two addresses, count.
    Inflate,
    /// Two addresses, count, the greatest char that fits.
    Compress,
}

impl Builtin {
    /// Whether Graal runs it as a leaf, which throws nothing and so has no frame state.
    pub fn is_leaf(self) -> bool {
        use Builtin::*;
        matches!(
            self,
            NanoTime
                | CurrentTimeMillis
                | UpdateChecksum(_)
                | IsSecondarySupertype
                | ZeroMemory
                | CopyElements
                | CopyRun
                | CopyCasting
                | TryArrayCopy
                | MultiplyToLen
                | MulAdd
                | RegionsEqual
                | RegionsCompare
                | RegionsMismatch
                | RegionIndexOf
                | RegionHash
                | RegionFill
                | CountPositives
                | Inflate
                | Compress
        )
    }
}

/// The builtins of `rules::types`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TypeQuestion {
    /// An object, which may be null.
    ClassOf,
    /// Class; null for a primitive one.
    HubOfClass,
    /// Class.
    ComponentType,
    /// Class.
    ClassIsArray,
    /// Object.
    ObjectIsArray,
    /// Class, object, whether the class must be exact, and the result for null.
    InstanceOf,
    /// The wider class, the narrower class.
    IsAssignableFrom,
    /// Deoptimizes unless the array may hold the value: array, value.
    StoreCheck,
}

/// The builtins of `rules::raw`, each with its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum RawAccess {
    Load,
    /// Like `Load`, but any byte other than zero is the boolean 1.
    LoadNormalized,
    /// Value.
    Store,
    /// The expected value, the new one.
    CompareAndSet,
    /// Like `CompareAndSet`, but gives the value found.
    Exchange,
    /// Value.
    GetAndAdd,
    /// Value.
    GetAndSet,
}

/// Reads an operand that names a type.
pub(crate) fn type_operand(number: u64) -> JavaType {
    use JavaType::*;
    [Boolean, Byte, Char, Short, Int, Long, Float, Double].into_iter().find(|ty| *ty as u64 == number).unwrap_or(Ref)
}

/// The VM's data that is told by its name rather than by its address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum VmField {
    /// A class object's hub.
    Hub,
    /// The hub of the arrays of a class object's class.
    ArrayHub,
    BufferTop,
    BufferEnd,
    LockStackTop,
    LockStackEntry,
    /// The number by which a monitor names this thread as its owner.
    OwnerId,
    MonitorOwner,
    MonitorRecursions,
    /// The exception that has just arrived at a handler.
    Exception,
    /// The pointer through which the thread reaches one of the next three.
    OopHandle,
    CurrentThread,
    CarrierThread,
    ScopedValueCache,
    CrcTable,
    /// The address of that table.
    CrcTableStart,
    /// The mark word of a new object, with the number of its class.
    CompactHeader,
    /// The collector's or the runtime's bookkeeping, which reads as zero.
    Ignored,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Checksum {
    Crc32,
    Crc32c,
    Adler32,
}

/// An exception that the VM raises itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Raised {
    NullPointer,
    /// Index, length.
    OutOfBounds,
    /// Object, class.
    ClassCast,
    /// Object.
    ArrayStore,
    /// Length.
    NegativeSize,
    DivisionByZero,
    IntOverflow,
    LongOverflow,
    IntrinsicOutOfBounds,
    IncompatibleClassChange,
    NotAnArray,
    NegativeLength,
}

impl Raised {
    pub const fn class(self) -> &'static str {
        match self {
            Raised::NullPointer => "java.lang.NullPointerException",
            Raised::OutOfBounds | Raised::IntrinsicOutOfBounds => "java.lang.ArrayIndexOutOfBoundsException",
            Raised::ClassCast => "java.lang.ClassCastException",
            Raised::ArrayStore => "java.lang.ArrayStoreException",
            Raised::NegativeSize => "java.lang.NegativeArraySizeException",
            Raised::DivisionByZero | Raised::IntOverflow | Raised::LongOverflow => "java.lang.ArithmeticException",
            Raised::IncompatibleClassChange => "java.lang.IncompatibleClassChangeError",
            Raised::NotAnArray | Raised::NegativeLength => "java.lang.IllegalArgumentException",
        }
    }
}

/// A method of `Math` for which HotSpot has an intrinsic that need not equal fdlibm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum MathFunction {
    Sin,
    Cos,
    Tan,
    Tanh,
    Exp,
    Log,
    Log10,
    Cbrt,
    Pow,
}

impl MathFunction {
    /// The function with this name, in either case.
    pub fn named(name: &str) -> Option<MathFunction> {
        Some(match name.to_ascii_lowercase().as_str() {
            "sin" => Self::Sin,
            "cos" => Self::Cos,
            "tan" => Self::Tan,
            "tanh" => Self::Tanh,
            "exp" => Self::Exp,
            "log" => Self::Log,
            "log10" => Self::Log10,
            "cbrt" => Self::Cbrt,
            "pow" => Self::Pow,
            _ => return None,
        })
    }
}
