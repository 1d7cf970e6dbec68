//! The node kinds that have a meaning here.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

macro_rules! kinds {
    ($($family:literal: $($kind:ident)*;)*) => {
        /// A node kind that the interpreter supports: Graal's class name without `Node`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[allow(missing_docs)]
        #[non_exhaustive]
        pub enum Kind { $($($kind,)*)* }

        impl Kind {
            /// Every supported kind, family by family.
            pub const ALL: &[Kind] = &[$($(Kind::$kind,)*)*];

            /// The kind with this class name.
            pub fn named(name: &str) -> Option<Kind> {
                match name.strip_suffix("Node").unwrap_or(name) {
                    $($(stringify!($kind) => Some(Kind::$kind),)*)*
                    _ => ALIASES.iter().find(|(alias, _)| *alias == name).map(|(_, kind)| *kind),
                }
            }

            /// Graal's class name, such as `AddNode`.
            pub fn name(self) -> &'static str {
                let name = match self { $($(Kind::$kind => concat!(stringify!($kind), "Node"),)*)* };
                let has_no_ending = matches!(
                    self,
                    Kind::TrustedBoxedValue | Kind::FrameState | Kind::VirtualObjectState | Kind::MaterializedObjectState
                        | Kind::LoweredExceptionObjectBegin | Kind::CopyOf | Kind::CopyOfRange | Kind::OptimisticMemoryEdge
                        | Kind::VectorPhi | Kind::UnitSequenceVector | Kind::PrimitiveVectorAllocator
                        | Kind::ObjectVectorAllocator | Kind::DynamicObjectVectorAllocator);
                if has_no_ending { &name[..name.len() - "Node".len()] } else { name }
            }

            /// The group that the kind is documented in.
            pub fn family(self) -> &'static str {
                match self { $($(Kind::$kind)|* => $family,)* }
            }
        }
    };
}

// The order is public, so new kinds go at the end.
kinds! {
    "Control flow": Start Begin CaptureStateBegin End Merge LoopBegin LoopEnd LoopExit If IntegerSwitch TypeSwitch Return
        Unwind Ref;
    "Values": Constant NonFoldingConstant Parameter ValuePhi ValueProxy Conditional;
    "Arithmetic": Add Sub Mul Negate Abs Min Max UnsignedMin UnsignedMax SignedDiv SignedRem UnsignedDiv UnsignedRem
        SignedFloatingIntegerDiv SignedFloatingIntegerRem IntegerMulHigh UnsignedMulHigh;
    "Exact arithmetic": IntegerAddExact IntegerSubExact IntegerMulExact IntegerNegExact IntegerAddExactOverflow
        IntegerSubExactOverflow IntegerMulExactOverflow IntegerNegExactOverflow IntegerAddExactSplit IntegerSubExactSplit
        IntegerMulExactSplit IntegerNegExactSplit;
    "Bits": And Or Xor Not LeftShift RightShift UnsignedRightShift BitCount CountLeadingZeros CountTrailingZeros
        BitScanForward BitScanReverse ReverseBits ReverseBytes CompressBits ExpandBits;
    "Floating point": FloatDiv Rem Sqrt Signum CopySign Round RoundFloatToInteger FusedMultiplyAdd FloatTypeTest
        UnaryMathIntrinsic BinaryMathIntrinsic;
    "Conversions": Narrow SignExtend ZeroExtend FloatConvert Reinterpret UnpackEndianHalf FloatToHalfFloat HalfFloatToFloat;
    "Conditions": IntegerEquals IntegerLessThan IntegerBelow IntegerTest FloatEquals FloatLessThan ObjectEquals
        PointerEquals IsNull LogicConstant LogicNegation ShortCircuitOr IntegerNormalizeCompare FloatNormalizeCompare;
    "Guards": FixedGuard Guard NullCheck Deoptimize DynamicDeoptimize Pi PiArray DynamicPi GuardedValue GuardPhi GuardProxy
        MultiGuard ValueAnchor FixedValueAnchor ConditionAnchor StateSplitProxy DeadEnd UnreachableBegin Unreachable
        UnreachableControlSink KlassBeingInitializedCheck KlassFullyInitializedCheck;
    "Fields and arrays": LoadField StoreField LoadIndexed StoreIndexed ArrayLength;
    "Allocation": NewInstance NewInstanceWithException NewArray NewArrayWithException NewMultiArray
        NewMultiArrayWithException DynamicNewInstance DynamicNewInstanceWithException DynamicNewArray
        DynamicNewArrayWithException ValidateNewInstanceClass RegisterFinalizer FinalFieldBarrier PublishWrites Box PureBox
        AllocatingBox Unbox TrustedBoxedValue;
    "Escape analysis": CommitAllocation AllocatedObject VirtualInstance VirtualArray VirtualBoxing EnsureVirtualized;
    "Types": InstanceOf InstanceOfDynamic ClassIsAssignableFrom ClassIsArray ObjectIsArray GetClass LoadHub LoadHubOrNull
        LoadArrayComponentHub HubGetClass ClassGetHub;
    "Calls and exceptions": Invoke InvokeWithException MethodCallTarget HotSpotDirectCallTarget ResolvedMethodHandleCallTarget ExceptionObject
        LoadExceptionObject BytecodeException MethodHandle MethodHandleWithException ProfileBoolean
        CallSiteTarget ForeignCall SnippetSubstitution HotSpotReflectionGetCallerClass;
    "Monitors": MonitorEnter MonitorExit MonitorId FastNotify Membar;
    "Raw memory": RawLoad RawStore GuardedUnsafeLoad UnsafeMemoryLoad UnsafeMemoryStore UnsafeCompareAndSwap
        UnsafeCompareAndExchange AtomicReadAndAdd AtomicReadAndWrite UnsafeCopyMemory UnsafeSetMemory JavaRead JavaWrite Read
        Write OffsetAddress IndexAddress ComputeObjectAddress HotSpotCompression MemoryAnchor LogicCompareAndSwap
        ValueCompareAndSwap LoweredAtomicReadAndAdd LoweredAtomicReadAndWrite;
    "Array and object intrinsics": ArrayCopy ArrayEquals ArrayRegionEquals ArrayCompareTo ArrayIndexOf ArrayFill
        VectorizedMismatch VectorizedHashCode CountPositives EncodeArray StringLatin1Inflate StringUTF16Compress ObjectClone
        HotSpotIdentityHashCode ArrayCopyCall ArrayCopyWithDelayedLowering;
    "Directives": BranchProbability SwitchCaseProbability OpaqueValue OpaqueLogic OpaqueGuard Blackhole BindToRegister
        ControlFlowAnchor SideEffect SpillRegisters NeverStripMine NeverWriteSink ReachabilityFence Safepoint Pause
        SpeculationFence FullInfopoint;
    "Frame states": FrameState VirtualObjectState MaterializedObjectState;
    "Memory graph": FloatingRead MemoryPhi MemoryProxy SideEffectFreeWrite ZeroMemory AMD64Address HeapBase WordCast
        PointerCast GetObjectAddress;
    "The VM's data": LoadMethod KlassLayoutHelper StoreHub ReadRegister CurrentJavaThread Dimensions PrefetchAllocate
        BeginLockScope CurrentLock EndLockScope CheckFastPathMonitorEnter LoweredRegisterFinalizer SnippetAnchor Assertion
        SpinWait PlaceholderWithException LoweredExceptionObjectBegin Alloca;
    "Stubs": HotSpotIndirectCallTarget ForeignCallWithException CheckcastArrayCopyCall GenericArrayCopyCall
        HotSpotArrayCopyCallWithException
        AMD64X87MathIntrinsic BigIntegerMultiplyToLen BigIntegerSquareToLen BigIntegerMulAdd;
    "Barriers": SerialWriteBarrier SerialArrayRangeWriteBarrier G1PreWriteBarrier G1PostWriteBarrier
        G1ArrayRangePreWriteBarrier G1ArrayRangePostWriteBarrier G1ReferentFieldReadBarrier;
    "Graal 25.4": CopyOf CopyOfRange UncheckedCopyOf DoubleModStub OptimisticMemoryEdge OptimisticLoopAliasGuard
        DuplicationAnchor DuplicationProxy MethodDuplicationAnchor LoopBeginAnchor FieldAlias ThreadedSwitch
        PreBlindedConstant;
    "On-stack replacement": OSRLocal OSRLock OSRMonitorEnter;
    "Other machines and Graal 25.4": AArch64Address AArch64PointerAdd LoadAddress SaturatingAdd SaturatingSub SaturatingUAdd
        SaturatingUSub CRC32UpdateBytes CRC32CUpdateBytes Adler32UpdateBytes CRC32Table;
    "The Vector API": VectorAPIBinaryOp VectorAPIBlend VectorAPIBroadcastInt VectorAPICompare VectorAPICompressExpandOp
        VectorAPIConvert VectorAPIExtract VectorAPIFromBitsCoerced VectorAPIIndexPartiallyInUpperRange VectorAPIIndexVector
        VectorAPIInsert VectorAPILibraryBinaryOp VectorAPILibraryUnaryOp VectorAPILoad VectorAPILoadMasked
        VectorAPIMaskReductionCoerced VectorAPIRearrangeOp VectorAPIReductionCoerced VectorAPIStore VectorAPIStoreMasked
        VectorAPITernaryOp VectorAPITest VectorAPIUnaryOp;
    "The vectorizer": VectorWrite FoldVector VectorGuard VectorSafepoint VectorReachabilityFence LoweredMaterializeVector
        VectorLoop VectorLoopMarker PrimitiveVectorAllocator ObjectVectorAllocator DynamicObjectVectorAllocator VectorRead
        VectorGather FillVector SequenceVector UnitSequenceVector MapVector ConcatVector CompareVector VectorIsNull
        InvariantVectorLogic VectorPhi Accumulator VectorHashStep VectorHashInit VectorSubtractStep VectorSubtractInit
        VectorInitialIterator PartialVectorConsumer VectorShift VectorHasNext HasNextConditional VectorAlignment
        VectorConsumerProxy CommitVectorConsumer FinishVectorConsumer;
    "SIMD": SimdBroadcast SimdFromScalar SimdCut SimdInsert SimdConcat SimdPermute SimdPermuteWithVectorIndices SimdCompress
        SimdExpand SimdNarrowingReinterpret SimdPrimitiveCompare SimdBlendWithConstantMask SimdBlendWithLogicMask
        SimdMaskLogic SimdToBitMask SimdMaskedRead SimdMaskedWrite GeneralSimdPermute LaneSymmetricSimdPermute AMD64SimdSlice
        AMD64SimdPairwiseMultiplyAdd AVX512MaskedOp IntegerToOpMask OpMaskToInteger OpMaskTest OpMaskOrTest AArch64Permute
        AArch64AcrossVector;
}

impl Kind {
    /// Whether it is among the kinds that are [rewritten](super::Indexed::without_vectors) before a graph runs.
    pub(crate) fn takes_vectors(self) -> bool {
        (Kind::VectorWrite..=Kind::AArch64AcrossVector).contains(&self)
    }

    /// Whether the successors of an `If` or a switch are of this kind.
    pub(crate) fn begins_a_branch(self) -> bool {
        matches!(self, Kind::Begin | Kind::LoopExit)
    }
}

/// Classes that mean what another one does, and have its edges and data.
pub(crate) const ALIASES: [(&str, Kind); 11] = [
    ("OSRStartNode", Kind::Start),
    ("LoweredNewArrayNode", Kind::NewArray),
    ("LoweredDynamicNewObjectArrayNode", Kind::DynamicNewArray),
    ("LoweredDynamicNewUnknownArrayNode", Kind::DynamicNewArray),
    ("OptimisticFixedGuardNode", Kind::FixedGuard),
    ("OptimisticGuardNode", Kind::Guard),
    ("SlowPathBeginNode", Kind::Begin),
    ("SafeSignedDivNode", Kind::SignedDiv),
    ("SafeSignedRemNode", Kind::SignedRem),
    ("SafeUnsignedDivNode", Kind::UnsignedDiv),
    ("SafeUnsignedRemNode", Kind::UnsignedRem),
];

const WORDS: usize = Kind::ALL.len().div_ceil(64);

/// A set of supported kinds. In JSON it is their names, joined by spaces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct KindSet([u64; WORDS]);

impl KindSet {
    /// Adds a kind.
    pub fn insert(&mut self, kind: Kind) {
        self.0[kind as usize / 64] |= 1 << (kind as usize % 64);
    }

    /// Whether the kind is in the set.
    pub fn contains(&self, kind: Kind) -> bool {
        self.0[kind as usize / 64] & 1 << (kind as usize % 64) != 0
    }

    /// Whether the set has no kind.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The kinds, in the order of [`Kind::ALL`].
    pub fn iter(&self) -> impl Iterator<Item = Kind> + '_ {
        Kind::ALL.iter().copied().filter(|kind| self.contains(*kind))
    }
}

impl Extend<Kind> for KindSet {
    fn extend<I: IntoIterator<Item = Kind>>(&mut self, kinds: I) {
        kinds.into_iter().for_each(|kind| self.insert(kind));
    }
}

impl FromIterator<Kind> for KindSet {
    fn from_iter<I: IntoIterator<Item = Kind>>(kinds: I) -> Self {
        let mut set = Self::default();
        set.extend(kinds);
        set
    }
}

impl Serialize for KindSet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.iter().map(Kind::name).collect::<Vec<_>>().join(" "))
    }
}

impl<'de> Deserialize<'de> for KindSet {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(String::deserialize(deserializer)?.split(' ').filter_map(Kind::named).collect())
    }
}
