//! The meaning of each kind of node. There is no default, so a new kind does not compile without a line here.

use super::osr;
use super::reader::{Read, Reader, compute, run};
use super::shapes::{Exit, Operand, View};
use super::{allocation, arithmetic, calls, control, intrinsics, raw, stubs, values};
use crate::ir::Kind;
use crate::semantics::code::{Builtin as B, Checksum, Op, RawAccess, TypeQuestion, VmField};
use crate::semantics::layout::THREAD;

#[rustfmt::skip]
pub(super) fn read(node: Reader, kind: Kind) -> Read<View> {
    use Kind::*;
    let test = |builtin, names| node.operands(names).map(|operands| View::Test(builtin, operands));
    let filled = || node.flag("fillContents") || !matches!(kind, NewInstance | NewArray);
    Ok(match kind {
        // Control flow
        Start | Begin | LoweredExceptionObjectBegin | CaptureStateBegin | Merge | LoopBegin | LoopExit => View::Nothing,
        End | LoopEnd => control::end(node)?,
        If => control::branch(node)?,
        IntegerSwitch | TypeSwitch => control::switch(node, kind == TypeSwitch)?,
        Return => View::Exit(Exit::Return(node.optional("result"))),
        Unwind => View::Exit(Exit::Unwind(node.input("exception")?)),
        Ref => node.same_if_any("value"),

        // Values
        Constant | NonFoldingConstant => values::constant(node)?,
        LogicConstant => View::Number(node.flag("value").into()),
        // The only parameter of a graph for OSR is the address of its frame, and only `osr` reads through that.
        Parameter if node.graph.entry.is_some() => View::Number(0),
        Parameter => values::parameter(node)?,
        OSRLocal | OSRLock => osr::local(node, kind == OSRLock)?,
        ValuePhi => View::Phi,
        ValueProxy => node.same("value")?,
        Conditional => {
            compute(Op::Select, [node.operand("condition")?, node.operand("trueValue")?, node.operand("falseValue")?])
        }

        // Arithmetic
        Add | Sub | Mul | Negate | Abs | Min | Max | UnsignedMin | UnsignedMax | IntegerMulHigh | UnsignedMulHigh
        | SignedDiv | SignedRem | UnsignedDiv | UnsignedRem | SignedFloatingIntegerDiv | SignedFloatingIntegerRem
        | IntegerAddExact | IntegerSubExact | IntegerMulExact | IntegerNegExact
        | And | Or | Xor | Not | LeftShift | RightShift | UnsignedRightShift | BitCount | CountLeadingZeros
        | CountTrailingZeros | BitScanForward | BitScanReverse | ReverseBits | ReverseBytes | CompressBits | ExpandBits
        | FloatDiv | Rem | Sqrt | Signum | CopySign | Round | RoundFloatToInteger | FusedMultiplyAdd | FloatTypeTest
        | FloatToHalfFloat | HalfFloatToFloat => View::Compute(arithmetic::computation(node, kind)?),
        IntegerAddExactOverflow | IntegerSubExactOverflow | IntegerMulExactOverflow | IntegerNegExactOverflow => {
            View::Compute(arithmetic::overflow_test(node, kind)?)
        }
        IntegerAddExactSplit | IntegerSubExactSplit | IntegerMulExactSplit | IntegerNegExactSplit => {
            arithmetic::exact_split(node, kind)?
        }
        UnaryMathIntrinsic | AMD64X87MathIntrinsic => calls::math(node, &["value"])?,
        BinaryMathIntrinsic => calls::math(node, &["x", "y"])?,
        // Slots hold integers sign-extended.
        SignExtend => node.same("value")?,
        Narrow | ZeroExtend | FloatConvert | Reinterpret => arithmetic::conversion(node, kind)?,
        UnpackEndianHalf => arithmetic::half(node)?,

        // Conditions
        IntegerEquals | IntegerLessThan | IntegerBelow | IntegerTest | FloatEquals | FloatLessThan | ObjectEquals
        | PointerEquals | IntegerNormalizeCompare | FloatNormalizeCompare => values::comparison(node, kind)?,
        IsNull | LogicNegation => compute(Op::Equal, [node.operand("value")?, Operand::Number(0)]),
        ShortCircuitOr => {
            View::Either([(node.input("x")?, node.flag("xNegated")), (node.input("y")?, node.flag("yNegated"))])
        }

        // Guards
        FixedGuard | Guard => control::guard(node)?,
        NullCheck => View::NullCheck(node.input("object")?),
        Deoptimize | DynamicDeoptimize => View::Exit(Exit::Deoptimize(control::reason(node))),
        Pi | PiArray | DynamicPi | GuardedValue => node.same("object")?,
        FixedValueAnchor | StateSplitProxy => node.same_if_any("object"),
        UnreachableBegin | Unreachable => View::Crash(control::unreachable(node)),
        DeadEnd | UnreachableControlSink => View::Exit(Exit::Crash(control::unreachable(node))),
        GuardPhi | GuardProxy | MultiGuard | ValueAnchor | ConditionAnchor => View::Nothing,
        // Every class of a replay is initialized.
        KlassBeingInitializedCheck | KlassFullyInitializedCheck => View::Nothing,

        // Fields and arrays
        LoadField | StoreField => values::field(node, kind == StoreField)?,
        LoadIndexed | StoreIndexed => values::element(node, kind == StoreIndexed)?,
        ArrayLength => View::Length(node.input("array")?),

        // Allocation
        NewInstance | NewInstanceWithException => {
            View::New { class: node.text("instanceClass")?, filled: filled() }
        }
        NewArray | NewArrayWithException => {
            View::NewArray { element: node.text("elementType")?, length: node.input("length")?, filled: filled() }
        }
        NewMultiArray | NewMultiArrayWithException => allocation::multi_array(node)?,
        DynamicNewInstance | DynamicNewInstanceWithException => node.builtin(B::Instantiate, &["clazz"])?,
        DynamicNewArray | DynamicNewArrayWithException => node.builtin(B::NewArray, &["elementType", "length"])?,
        ValidateNewInstanceClass => node.builtin(B::RequireInstantiable, &["clazz"])?,
        Box | PureBox | AllocatingBox => View::Box(node.java_type("boxingKind")?, node.input("value")?),
        Unbox => allocation::unbox(node)?,
        TrustedBoxedValue => node.same_if_any("value"),
        PublishWrites => node.same_if_any("allocation"),
        CommitAllocation => allocation::commit(node)?,
        AllocatedObject => allocation::committed(node)?,
        RegisterFinalizer | FinalFieldBarrier | EnsureVirtualized => View::Nothing,
        VirtualInstance | VirtualArray | VirtualBoxing => View::Nothing,

        // Types. A hub is represented by its class object.
        InstanceOf => values::instance_of(node)?,
        InstanceOfDynamic => values::instance_of_dynamic(node)?,
        ClassIsAssignableFrom => test(B::Type(TypeQuestion::IsAssignableFrom), &["x", "y"])?,
        ClassIsArray => test(B::Type(TypeQuestion::ClassIsArray), &["value"])?,
        ObjectIsArray => test(B::Type(TypeQuestion::ObjectIsArray), &["value"])?,
        GetClass => node.builtin(B::Type(TypeQuestion::ClassOf), &["object"])?,
        LoadHub | LoadHubOrNull => node.builtin(B::Type(TypeQuestion::ClassOf), &["value"])?,
        LoadArrayComponentHub => node.builtin(B::Type(TypeQuestion::ComponentType), &["value"])?,
        ClassGetHub => node.builtin(B::Type(TypeQuestion::HubOfClass), &["clazz"])?,
        HubGetClass => node.same("hub")?,

        // Calls and exceptions
        Invoke | InvokeWithException => calls::invoke(node.other(node.input("callTarget")?))?,
        // A macro node describes its own call.
        MethodHandle | MethodHandleWithException | CallSiteTarget | SnippetSubstitution => calls::invoke(node)?,
        MethodCallTarget | HotSpotDirectCallTarget | ResolvedMethodHandleCallTarget | ExceptionObject => View::Nothing,
        LoadExceptionObject => node.builtin(B::LastCaught, &[])?,
        BytecodeException => calls::bytecode_exception(node)?,
        ForeignCall | ForeignCallWithException => stubs::foreign_call(node)?,
        ProfileBoolean => node.same_if_any("arguments"),
        HotSpotReflectionGetCallerClass => node.builtin(B::InlinedCallerClass, &[])?,

        // Monitors
        MonitorEnter => calls::monitor(node, B::Lock)?,
        MonitorExit => calls::monitor(node, B::Unlock)?,
        FastNotify => node.builtin(if node.flag("notifyAll") { B::NotifyAll } else { B::Notify }, &["object"])?,
        MonitorId | Membar => View::Nothing,
        // The frame comes with its locks held.
        OSRMonitorEnter => View::Nothing,

        // Raw memory
        RawLoad | GuardedUnsafeLoad => raw::typed(node, B::Raw(RawAccess::LoadNormalized), "accessKind", &[])?,
        RawStore => raw::typed(node, B::Raw(RawAccess::Store), "accessKind", &["value"])?,
        UnsafeMemoryLoad => raw::typed(node, B::Raw(RawAccess::LoadNormalized), "kind", &[])?,
        UnsafeMemoryStore => raw::typed(node, B::Raw(RawAccess::Store), "kind", &["value"])?,
        UnsafeCompareAndSwap => raw::typed(node, B::Raw(RawAccess::CompareAndSet), "valueKind", &["expected", "newValue"])?,
        UnsafeCompareAndExchange => raw::typed(node, B::Raw(RawAccess::Exchange), "valueKind", &["expected", "newValue"])?,
        AtomicReadAndAdd => raw::typed(node, B::Raw(RawAccess::GetAndAdd), "valueKind", &["delta"])?,
        AtomicReadAndWrite => raw::typed(node, B::Raw(RawAccess::GetAndSet), "valueKind", &["newValue"])?,
        UnsafeCopyMemory => {
            node.builtin(B::CopyMemory, &["receiver", "srcBase", "srcOffset", "destBase", "desOffset", "bytes"])?
        }
        UnsafeSetMemory => node.builtin(B::FillMemory, &["receiver", "obj", "offset", "bytes", "value"])?,
        JavaRead => raw::typed(node, B::Raw(RawAccess::Load), "readKind", &[])?,
        JavaWrite => raw::typed(node, B::Raw(RawAccess::Store), "writeKind", &["value"])?,
        Read | FloatingRead => osr::read_of_buffer(node).unwrap_or_else(|| raw::read(node))?,
        Write | SideEffectFreeWrite => raw::write(node)?,
        LogicCompareAndSwap => raw::atomic(node, B::Raw(RawAccess::CompareAndSet), &["expectedValue", "newValue"])?,
        ValueCompareAndSwap => raw::atomic(node, B::Raw(RawAccess::Exchange), &["expectedValue", "newValue"])?,
        LoweredAtomicReadAndAdd => raw::atomic(node, B::Raw(RawAccess::GetAndAdd), &["delta"])?,
        LoweredAtomicReadAndWrite => raw::atomic(node, B::Raw(RawAccess::GetAndSet), &["newValue"])?,
        OffsetAddress => raw::offset_address(node, "base")?,
        ComputeObjectAddress => raw::offset_address(node, "object")?,
        IndexAddress => raw::index_address(node)?,
        // A handle is the same whether it is compressed or not.
        HotSpotCompression => node.same_if_any("value"),
        MemoryAnchor => View::Nothing,

        // Array and object intrinsics
        ArrayCopy | ArrayCopyWithDelayedLowering | HotSpotArrayCopyCallWithException => {
            node.builtin(B::ArrayCopy, &stubs::COPY)?
        }
        ArrayCopyCall => stubs::plain_copy(node)?,
        // Its checks before the call leave only the elements' classes open.
        CheckcastArrayCopyCall | GenericArrayCopyCall => node.builtin(B::TryArrayCopy, &stubs::COPY)?,
        BigIntegerMultiplyToLen => node.builtin(B::MultiplyToLen, &["x", "xlen", "y", "ylen", "z"])?,
        BigIntegerSquareToLen => node.builtin(B::MultiplyToLen, &["x", "len", "x", "len", "z"])?,
        BigIntegerMulAdd => node.builtin(B::MulAdd, &["out", "in", "offset", "len", "k"])?,
        ArrayEquals => intrinsics::arrays_equal(node)?,
        ArrayRegionEquals => {
            intrinsics::strided(node, B::RegionsEqual, &["arrayA", "offsetA", "arrayB", "offsetB", "length"])?
        }
        ArrayCompareTo => intrinsics::strided(node, B::RegionsCompare, &["arrayA", "lengthA", "arrayB", "lengthB"])?,
        ArrayIndexOf => intrinsics::index_of(node)?,
        ArrayFill => intrinsics::fill(node)?,
        VectorizedMismatch => node.builtin(B::RegionsMismatch, &["arrayA", "arrayB", "length", "stride"])?,
        VectorizedHashCode => intrinsics::hash(node)?,
        CountPositives => node.builtin(B::CountPositives, &["array", "len"])?,
        StringLatin1Inflate => node.builtin(B::Inflate, &["src", "dst", "len"])?,
        EncodeArray | StringUTF16Compress => intrinsics::compress(node)?,
        ObjectClone => run(B::Clone, node.operand_list("arguments")?),
        HotSpotIdentityHashCode => node.builtin(B::IdentityHash, &["object"])?,

        // Frame states and memory edges only describe something to other nodes.
        FrameState | VirtualObjectState | MaterializedObjectState | MemoryPhi | MemoryProxy => View::Nothing,

        // The VM's data
        AMD64Address => raw::x86_address(node)?,
        WordCast | PointerCast => raw::cast(node, "input")?,
        GetObjectAddress => raw::cast(node, "object")?,
        ZeroMemory => node.builtin(B::ZeroMemory, &["address", "length"])?,
        LoadMethod => run(B::LoadMethod, vec![node.operand("hub")?, Operand::Method(node.text("method")?)]),
        KlassLayoutHelper => node.builtin(B::LayoutHelper, &["klass"])?,
        StoreHub => stubs::store_hub(node)?,
        Dimensions => run(B::StackMemory, vec![Operand::Number(4 * node.node().number("rank").unwrap_or(0) as u64)]),
        Alloca => run(B::StackMemory, vec![Operand::Number(node.node().number("sizeInBytes").unwrap_or(0) as u64)]),
        // Code reads no other register as a number, and a lock's record is never read.
        ReadRegister | CurrentJavaThread | BeginLockScope | CurrentLock => View::Number(THREAD),
        HeapBase => View::Number(0),
        // The lock stack is never full.
        CheckFastPathMonitorEnter | EndLockScope | PrefetchAllocate | LoweredRegisterFinalizer | SnippetAnchor
        | Assertion | SpinWait | PlaceholderWithException | HotSpotIndirectCallTarget => View::Nothing,
        // The collector here needs no barrier.
        SerialWriteBarrier | SerialArrayRangeWriteBarrier | G1PreWriteBarrier | G1PostWriteBarrier
        | G1ArrayRangePreWriteBarrier | G1ArrayRangePostWriteBarrier | G1ReferentFieldReadBarrier => View::Nothing,

        // Graal 25.4
        CopyOf | CopyOfRange => calls::invoke(node)?,
        UncheckedCopyOf => intrinsics::copy_of(node)?,
        DoubleModStub => compute(Op::RemDouble, [node.operand("x")?, node.operand("y")?]),
        DuplicationProxy => node.same("original")?,
        ThreadedSwitch => node.same("value")?,
        PreBlindedConstant => node.same("wrappedNode")?,
        OptimisticMemoryEdge | OptimisticLoopAliasGuard | DuplicationAnchor | MethodDuplicationAnchor | LoopBeginAnchor
        | FieldAlias => View::Nothing,

        LoadAddress => raw::address_as_word(node)?,
        SaturatingAdd | SaturatingSub | SaturatingUAdd | SaturatingUSub => arithmetic::saturating(node, kind)?,
        CRC32UpdateBytes => node.builtin(B::UpdateChecksum(Checksum::Crc32), &["crc", "bufferAddress", "length"])?,
        CRC32CUpdateBytes => node.builtin(B::UpdateChecksum(Checksum::Crc32c), &["crc", "bufferAddress", "length"])?,
        Adler32UpdateBytes => node.builtin(B::UpdateChecksum(Checksum::Adler32), &["adler", "bufferAddress", "length"])?,
        CRC32Table => node.builtin(B::ReadVm(VmField::CrcTableStart), &[])?,

        // AArch64
        AArch64Address => raw::aarch64_address(node)?,
        AArch64PointerAdd => raw::offset_address(node, "base")?,

        // Until the Vector API is expanded, each of its nodes is a call of the JDK's own code for it.
        VectorAPIBinaryOp | VectorAPIBlend | VectorAPIBroadcastInt | VectorAPICompare | VectorAPICompressExpandOp
        | VectorAPIConvert | VectorAPIExtract | VectorAPIFromBitsCoerced | VectorAPIIndexPartiallyInUpperRange
        | VectorAPIIndexVector | VectorAPIInsert | VectorAPILibraryBinaryOp | VectorAPILibraryUnaryOp | VectorAPILoad
        | VectorAPILoadMasked | VectorAPIMaskReductionCoerced | VectorAPIRearrangeOp | VectorAPIReductionCoerced
        | VectorAPIStore | VectorAPIStoreMasked | VectorAPITernaryOp | VectorAPITest | VectorAPIUnaryOp => calls::invoke(node)?,

        // `ir::vectors` says what these mean, and has left only those that it could not rewrite.
        VectorWrite | FoldVector | VectorGuard | VectorSafepoint | VectorReachabilityFence | LoweredMaterializeVector
        | VectorLoop | VectorLoopMarker | PrimitiveVectorAllocator | ObjectVectorAllocator | DynamicObjectVectorAllocator
        | VectorRead | VectorGather | FillVector | SequenceVector | UnitSequenceVector | MapVector | ConcatVector
        | CompareVector | VectorIsNull | InvariantVectorLogic | VectorPhi | Accumulator | VectorHashStep | VectorHashInit
        | VectorSubtractStep | VectorSubtractInit | VectorInitialIterator | PartialVectorConsumer | VectorShift
        | VectorHasNext | HasNextConditional | VectorAlignment | VectorConsumerProxy | CommitVectorConsumer
        | FinishVectorConsumer | SimdBroadcast | SimdFromScalar | SimdCut | SimdInsert | SimdConcat | SimdPermute
        | SimdPermuteWithVectorIndices | SimdCompress | SimdExpand | SimdNarrowingReinterpret | SimdPrimitiveCompare
        | SimdBlendWithConstantMask | SimdBlendWithLogicMask | SimdMaskLogic | SimdToBitMask | SimdMaskedRead
        | SimdMaskedWrite | GeneralSimdPermute | LaneSymmetricSimdPermute | AMD64SimdSlice | AMD64SimdPairwiseMultiplyAdd
        | AVX512MaskedOp | IntegerToOpMask | OpMaskToInteger | OpMaskTest | OpMaskOrTest | AArch64Permute
        | AArch64AcrossVector => return Err(node.unsupported("on a vector")),

        // Directives
        BranchProbability => node.same_if_any("condition"),
        OpaqueValue | OpaqueLogic | SideEffect => node.same_if_any("value"),
        SwitchCaseProbability | OpaqueGuard | Blackhole | BindToRegister | ControlFlowAnchor | SpillRegisters
        | NeverStripMine | NeverWriteSink | ReachabilityFence | Safepoint | Pause | SpeculationFence
        | FullInfopoint => View::Nothing,
    })
}
