//! The rules for expressions. None has a result that Java leaves open, such as a NaN's bits or a sine.

use super::grammar::{Rule, Sort};

/// The rules of a sort that nest no further, and those that do.
pub(super) fn rules(sort: Sort) -> [&'static [Rule]; 2] {
    match sort {
        Sort::Int => [INT_LEAVES, INTS],
        Sort::Long => [LONG_LEAVES, LONGS],
        Sort::Double => [DOUBLE_LEAVES, DOUBLES],
        Sort::Bool => [&[(2, "a < b"), (2, "c > 12"), (2, "(a & 1) == 0"), (1, "y < $constant"), (1, "p == q")], BOOLS],
        Sort::Constant => [CONSTANTS, &[]],
        Sort::Divisor => [DIVISORS, &[]],
        Sort::Shift => {
            [&[(2, "1"), (2, "3"), (1, "8"), (1, "16"), (1, "24"), (2, "31"), (1, "33"), (1, "63"), (3, "c")], &[]]
        }
        Sort::Small => [&[(1, "0"), (1, "1"), (1, "2"), (1, "3")], &[]],
        Sort::Compare => [&[(3, "<"), (2, "<="), (1, ">"), (1, ">="), (1, "!=")], &[]],
        Sort::Exact => [&[(1, "addExact"), (1, "subtractExact"), (1, "multiplyExact")], &[]],
        Sort::Index => [&[(3, "$small"), (2, "c"), (2, "a & 3"), (2, "b & 3"), (1, "p.at")], &[(1, "$int & 31")]],
        Sort::Ints => [&[(1, "xs"), (1, "ys")], &[]],
        Sort::Box => [&[(4, "p"), (4, "q"), (1, "p.next")], &[(1, "$bool ? p : q")]],
        Sort::Object => [&[(4, "o"), (1, "(Object) q"), (1, "os[c & 3]")], &[(1, "$bool ? o : (Object) p")]],
        Sort::Statement | Sort::Range | Sort::Head | Sort::Work => [&[], &[]],
    }
}

#[rustfmt::skip]
const CONSTANTS: &[Rule] = &[
    (2, "0"), (2, "1"), (2, "-1"), (2, "2"), (2, "3"), (2, "7"), (2, "10"), (1, "16"), (1, "20"), (1, "31"), (1, "-8"),
    (1, "100"), (1, "127"), (1, "128"), (1, "-128"), (1, "255"), (1, "32767"), (1, "65535"), (1, "65536"),
    (1, "0x40000000"), (1, "0xffff0000"), (2, "Integer.MAX_VALUE"), (2, "Integer.MIN_VALUE"),
];

#[rustfmt::skip]
const DIVISORS: &[Rule] = &[
    (1, "2"), (2, "3"), (1, "5"), (2, "7"), (1, "8"), (2, "10"), (1, "641"), (1, "1000003"), (1, "-1"), (1, "-3"),
    (1, "-4"), (1, "-7"), (1, "Integer.MAX_VALUE"), (1, "Integer.MIN_VALUE"),
];

#[rustfmt::skip]
const INT_LEAVES: &[Rule] = &[
    (9, "a"), (9, "b"), (4, "c"), (4, "y"), (4, "$constant"), (2, "p.i"), (1, "q.i"), (1, "xs[$small]"),
];

#[rustfmt::skip]
const INTS: &[Rule] = &[
    // Plain operators.
    (4, "$int + $int"), (4, "$int - $int"), (3, "$int * $int"), (3, "$int & $int"), (2, "$int | $int"),
    (2, "$int ^ $int"), (1, "-$int"), (1, "~$int"), (2, "$int << $shift"), (2, "$int >> $shift"),
    (2, "$int >>> $shift"), (2, "$int * $divisor"), (3, "$int / $divisor"), (3, "$int % $divisor"),
    (1, "$int / ($int | 1)"), (1, "$int % ($int | 1)"), (3, "$bool ? $int : $int"), (2, "$bool ? 1 : 0"),
    // Narrowing.
    (2, "(int) (byte) $int"), (2, "(int) (short) $int"), (2, "(int) (char) $int"), (2, "(int) $long"),
    (2, "(int) $double"), (1, "(int) (float) $double"), (1, "(int) ($long >>> 32)"),
    // What the canonicalizer rewrites.
    (2, "$constant - ($int + $constant)"), (1, "($constant - $int) + $constant"), (1, "($int + $constant) - $int"),
    (1, "($int1 - $int) - $int1"), (1, "$int1 - ($int1 + $int)"), (1, "($int * $constant) * $constant"),
    (1, "($int << $shift) >> $shift"), (1, "($int << $shift1) >>> $shift1"), (1, "($int >> $shift) >> $shift"),
    (1, "($int >>> $shift) << $shift"), (1, "($int << $shift) << $shift"), (1, "($int & $constant) >> $shift"),
    (1, "($int | $constant) & $constant"), (1, "($int1 | $int2) - ($int1 ^ $int2)"), (1, "~$int & ~$int"),
    (1, "$int1 << $shift1 | $int1 >>> -$shift1"), (1, "$int1 < 0 ? -$int1 : $int1"), (1, "-$int * -$int"),
    (1, "$int1 < $int2 ? $int1 : $int2"), (1, "($int & 255) % $divisor"), (1, "($int & $constant) + ($int & 15)"),
    (1, "$int1 / $divisor1 * $divisor1 + $int1"), (1, "$int1 & $int1 - 1"),
    // Intrinsics.
    (1, "Math.abs($int)"), (1, "Math.min($int, $int)"), (1, "Math.max($int, $int)"), (1, "Integer.signum($int)"),
    (1, "Math.floorDiv($int, $divisor)"), (1, "Math.floorMod($int, $divisor)"), (1, "Integer.compare($int, $int)"),
    (2, "Integer.compareUnsigned($int, $int)"), (1, "Long.compare($long, $long)"),
    (2, "Long.compareUnsigned($long, $long)"), (1, "Integer.divideUnsigned($int, $divisor)"),
    (1, "Integer.remainderUnsigned($int, $int | 1)"), (1, "Integer.bitCount($int)"), (1, "Integer.reverse($int)"),
    (1, "Integer.numberOfLeadingZeros($int)"), (1, "Integer.numberOfTrailingZeros($int)"),
    (1, "Long.numberOfLeadingZeros($long)"), (1, "Long.numberOfTrailingZeros($long)"), (1, "Long.bitCount($long)"),
    (1, "Integer.reverseBytes($int)"), (1, "(int) Short.reverseBytes((short) $int)"),
    (1, "Integer.rotateLeft($int, $shift)"), (1, "Integer.compress($int, $int)"), (1, "Integer.expand($int, $int)"),
    (1, "Math.round((float) $double)"), (1, "Double.compare($double, $double)"),
    // Memory and calls.
    (4, "$ints[$index]"), (1, "(int) bs[$index]"), (1, "bs[$index] & 255"), (1, "(int) cs[$index]"), (2, "$box.i"),
    (1, "(int) $box.narrow"), (1, "$ints.length"), (1, "Box.total"), (2, "$box.scramble($int)"),
    (2, "$box.weigh($int)"), (1, "Box.clamp($int, $int)"),
];

#[rustfmt::skip]
const LONG_LEAVES: &[Rule] = &[
    (8, "w"), (3, "(long) a"), (2, "(long) b"), (2, "(long) $constant"), (1, "p.wide"), (1, "Long.MIN_VALUE"),
    (1, "Long.MAX_VALUE"), (1, "0xffffffffL"), (1, "0x80000000L"),
];

#[rustfmt::skip]
const LONGS: &[Rule] = &[
    (3, "$long + $long"), (3, "$long - $long"), (3, "$long * $long"), (2, "$long & $long"), (1, "$long | $long"),
    (1, "$long ^ $long"), (1, "-$long"), (2, "$long << $shift"), (3, "$long >> $shift"), (2, "$long >>> $shift"),
    (3, "$long / $divisor"), (2, "$long % $divisor"), (1, "$long / ($long | 1)"), (3, "(long) $int"),
    (2, "$int & 0xffffffffL"), (1, "(long) $double"), (2, "$bool ? $long : $long"), (1, "(long) $int * $int"),
    (1, "(long) ($int + $constant)"), (1, "($long << $shift) >> $shift"), (1, "Math.abs($long)"),
    (1, "Math.min($long, $long)"), (1, "Math.max($long, $long)"), (1, "Math.multiplyHigh($long, $long)"),
    (1, "Math.unsignedMultiplyHigh($long, $long)"), (1, "Long.divideUnsigned($long, $divisor)"),
    (1, "Long.remainderUnsigned($long, $long | 1)"), (1, "Long.reverseBytes($long)"),
    (1, "Long.rotateRight($long, $shift)"), (1, "Math.round($double)"), (1, "(long) bs[$index]"),
];

#[rustfmt::skip]
const DOUBLE_LEAVES: &[Rule] = &[
    (12, "d"), (3, "(double) a"), (1, "0.0"), (1, "-0.0"), (1, "1.0"), (1, "-1.0"), (1, "0.5"), (1, "2.0"),
    (1, "1e300"), (1, "Double.NaN"),
];

#[rustfmt::skip]
const DOUBLES: &[Rule] = &[
    (3, "$double + $double"), (3, "$double - $double"), (3, "$double * $double"), (3, "$double / $double"),
    (1, "$double % $double"), (1, "-$double"), (1, "$double1 - $double1"), (1, "(double) $long"),
    (1, "(double) (float) $int"), (1, "(double) ((float) $double * (float) $double)"), (1, "Math.abs($double)"),
    (1, "Math.min($double, $double)"), (1, "Math.max($double, $double)"), (1, "Math.sqrt($double)"),
    (1, "Math.floor($double)"), (1, "Math.ceil($double)"), (1, "Math.rint($double)"), (1, "Math.signum($double)"),
    (1, "$double1 < $double2 ? $double1 : $double2"),
];

#[rustfmt::skip]
const BOOLS: &[Rule] = &[
    (4, "$int < $int"), (2, "$int <= $constant"), (2, "$int > $constant"), (2, "$int == $int"), (1, "$int != 0"),
    (2, "($int & $constant) == 0"), (1, "$int1 + $constant < $int1"), (1, "$int - $int < 0"),
    (1, "$int + $constant < $constant"), (3, "$int1 >= 0 && $int1 < $int"), (1, "$int1 < -8 || $int1 >= 20"),
    (1, "$int + Integer.MIN_VALUE < $int + Integer.MIN_VALUE"), (2, "Integer.compareUnsigned($int, $int) < 0"),
    (1, "(byte) $int < $constant"), (1, "(char) $int == $constant"), (1, "$int >> $shift < $constant"),
    (2, "$long < $long"), (1, "$long == $long"), (1, "(long) $int < $long"), (2, "$double < $double"),
    (2, "$double > $double"), (1, "!($double >= $double)"), (1, "$double == $double"), (1, "$double1 != $double1"),
    (2, "$bool && $bool"), (2, "$bool || $bool"), (1, "$bool != $bool"), (1, "$box == $box"), (1, "$object == null"),
    (2, "$object instanceof Box"), (2, "$object instanceof Box.Heavy"), (1, "$object instanceof Box.Light"),
    (1, "$object instanceof Box.Marked"), (1, "$object instanceof Object[]"),
];
