package drivers;

import static drivers.Inputs.COUNTS;
import static drivers.Inputs.DISTANCES;
import static drivers.Inputs.DOUBLES;
import static drivers.Inputs.DOUBLE_PAIRS;
import static drivers.Inputs.FLOATS;
import static drivers.Inputs.INTS;
import static drivers.Inputs.INT_PAIRS;
import static drivers.Inputs.LONGS;
import static drivers.Inputs.LONG_PAIRS;
import static drivers.Inputs.attempt;

import semantics.Control;
import semantics.Conversions;
import semantics.Doubles;
import semantics.Floats;
import semantics.Ints;
import semantics.Longs;
import semantics.SmallIntegers;

/** Calls the programs on primitive values. */
public final class PrimitiveDriver {

    private PrimitiveDriver() {}

    public static void main(String[] args) {
        for (int a : INTS) {
            unary(a);
        }
        for (long a : LONGS) {
            unary(a);
        }
        for (float a : FLOATS) {
            unary(a);
        }
        for (double a : DOUBLES) {
            unary(a);
        }
        for (int[] pair : INT_PAIRS) {
            binary(pair[0], pair[1]);
            small(pair[0], pair[1]);
        }
        for (long[] pair : LONG_PAIRS) {
            binary(pair[0], pair[1]);
        }
        for (double[] pair : DOUBLE_PAIRS) {
            binary((float) pair[0], (float) pair[1]);
            binary(pair[0], pair[1]);
        }
        for (int distance : DISTANCES) {
            shifts(1, 1, distance);
            shifts(0x80000001, 0x8000000000000001L, distance);
            shifts(0x12345678, 0x0123456789abcdefL, distance);
        }
        for (int bits = 0; bits < 8; bits++) {
            logic((bits & 1) != 0, (bits & 2) != 0, (bits & 4) != 0);
        }
        for (int n : COUNTS) {
            loops(n);
            switches(n);
            switches(Integer.MAX_VALUE - n);
        }
    }

    private static void unary(int a) {
        Ints.negate(a);
        Ints.not(a);
        Ints.abs(a);
        Ints.increment(a);
        Ints.timesEight(a);
        Ints.timesMinusSeven(a);
        Ints.overEight(a);
        Ints.overSeven(a);
        Ints.overMinusOne(a);
        Ints.moduloEight(a);
        Ints.moduloMinusTen(a);
        Ints.shiftPastWidth(a);
        Ints.incrementWraps(a);
        Ints.isDigit(a);
        Ints.sharedSubexpressions(a);
        Conversions.intToByte(a);
        Conversions.intToShort(a);
        Conversions.intToChar(a);
        Conversions.intToLong(a);
        Conversions.intToUnsignedLong(a);
        Conversions.intToFloat(a);
        Conversions.intToDouble(a);
        Conversions.fitsFloat(a);
        SmallIntegers.unsignedByte((byte) a);
        SmallIntegers.byteToChar((byte) a);
        SmallIntegers.byteToLong((byte) a);
        SmallIntegers.shortToChar((short) a);
        SmallIntegers.shortToByte((short) a);
        SmallIntegers.charToShort((char) a);
        SmallIntegers.charToLong((char) a);
        Control.sparseSwitch(a);
        Control.charSwitch((char) a);
        Control.byteSwitch((byte) a);
    }

    private static void unary(long a) {
        Longs.negate(a);
        Longs.not(a);
        Longs.lowestBit(a);
        Longs.overSixteen(a);
        Longs.overBillion(a);
        Longs.moduloThree(a);
        Longs.swapHalves(a);
        Longs.foldHalves(a);
        Conversions.longToInt(a);
        Conversions.longToByte(a);
        Conversions.longToFloat(a);
        Conversions.longToDouble(a);
        Conversions.fitsInt(a);
    }

    private static void unary(float a) {
        Floats.identity(a);
        Floats.negate(a);
        Floats.plusZero(a);
        Floats.timesZero(a);
        Floats.minusItself(a);
        Floats.isNaN(a);
        Floats.roundsEachStep(a);
        Conversions.floatToInt(a);
        Conversions.floatToLong(a);
        Conversions.floatToDouble(a);
        Conversions.floatToChar(a);
    }

    private static void unary(double a) {
        Doubles.identity(a);
        Doubles.negate(a);
        Doubles.zeroMinus(a);
        Doubles.plusNegativeZero(a);
        Doubles.half(a);
        Doubles.isNegativeZero(a);
        Conversions.doubleToInt(a);
        Conversions.doubleToLong(a);
        Conversions.doubleToFloat(a);
        Conversions.doubleToByte(a);
        Conversions.fitsFloat(a);
    }

    private static void binary(int a, int b) {
        Ints.add(a, b);
        Ints.subtract(a, b);
        Ints.multiply(a, b);
        attempt(() -> Ints.divide(a, b));
        attempt(() -> Ints.remainder(a, b));
        Ints.and(a, b);
        Ints.or(a, b);
        Ints.xor(a, b);
        Ints.equal(a, b);
        Ints.less(a, b);
        Ints.lessOrEqual(a, b);
        Ints.below(a, b);
        Ints.shareNoBit(a, b);
        Ints.max(a, b);
        Ints.average(a, b);
        Longs.widenedProduct(a, b);
        Longs.pack(a, b);
        Control.shortCircuits(a, b);
    }

    private static void binary(long a, long b) {
        Longs.add(a, b);
        Longs.subtract(a, b);
        Longs.multiply(a, b);
        attempt(() -> Longs.divide(a, b));
        attempt(() -> Longs.remainder(a, b));
        Longs.and(a, b);
        Longs.or(a, b);
        Longs.xor(a, b);
        Longs.equal(a, b);
        Longs.less(a, b);
        Longs.greaterOrEqual(a, b);
        Longs.compare(a, b);
        Longs.min(a, b);
        Longs.sumOverflows(a, b);
    }

    private static void binary(float a, float b) {
        Floats.add(a, b);
        Floats.subtract(a, b);
        Floats.multiply(a, b);
        Floats.divide(a, b);
        Floats.remainder(a, b);
        Floats.equal(a, b);
        Floats.less(a, b);
        Floats.notGreater(a, b);
        Floats.pickLarger(a, b);
    }

    private static void binary(double a, double b) {
        Doubles.add(a, b);
        Doubles.subtract(a, b);
        Doubles.multiply(a, b);
        Doubles.divide(a, b);
        Doubles.remainder(a, b);
        Doubles.notEqual(a, b);
        Doubles.lessOrEqual(a, b);
        Doubles.greater(a, b);
        Doubles.order(a, b);
        Doubles.unfusedMultiplyAdd(a, b);
    }

    private static void small(int a, int b) {
        SmallIntegers.addBytes((byte) a, (byte) b);
        attempt(() -> SmallIntegers.divideBytes((byte) a, (byte) b));
        SmallIntegers.shiftByteUnsigned((byte) a, (byte) b);
        SmallIntegers.multiplyShorts((short) a, (short) b);
        SmallIntegers.shortLess((short) a, (short) b);
        SmallIntegers.subtractChars((char) a, (char) b);
        SmallIntegers.charLess((char) a, (char) b);
        SmallIntegers.sameNumber((short) a, (char) b);
    }

    private static void shifts(int narrow, long wide, int distance) {
        Ints.shiftLeft(narrow, distance);
        Ints.shiftRight(narrow, distance);
        Ints.shiftRightUnsigned(narrow, distance);
        Ints.rotateLeft(narrow, distance);
        Longs.shiftLeft(wide, distance);
        Longs.shiftRight(wide, distance);
        Longs.shiftRightUnsigned(wide, distance);
        Longs.shiftIntByLong(narrow, distance + (1L << 32));
    }

    private static void logic(boolean a, boolean b, boolean c) {
        SmallIntegers.not(a);
        SmallIntegers.differ(a, b);
        SmallIntegers.implies(a, b);
        SmallIntegers.majority(a, b, c);
    }

    private static void switches(int key) {
        Control.denseSwitch(key);
        Control.switchAtTheTop(key);
        Control.fallThrough(key);
    }

    private static void loops(int n) {
        Control.countDown(n);
        Control.atLeastOnce(n);
        Control.rotateThree(n);
        Control.valueOfLastRound(n);
        Control.phisOfEveryType(n);
        Control.labelledJumps(n);
        Control.returnFromInnerLoop(n);
        Control.switchInLoop(n);
        Control.counterWraps(n);
        Control.byteCounterWraps(n);
    }
}
