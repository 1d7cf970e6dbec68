package drivers;

import static drivers.Inputs.COUNTS;
import static drivers.Inputs.DOUBLES;
import static drivers.Inputs.DOUBLE_PAIRS;
import static drivers.Inputs.FLOATS;
import static drivers.Inputs.INTS;
import static drivers.Inputs.INT_PAIRS;
import static drivers.Inputs.LONGS;
import static drivers.Inputs.LONG_PAIRS;
import static drivers.Inputs.attempt;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import jdkuse.Atomics;
import jdkuse.Bits;
import jdkuse.Containers;
import jdkuse.Copies;
import jdkuse.Language;
import jdkuse.Localized;
import jdkuse.Maths;
import jdkuse.OutsideWorld;
import jdkuse.RawMemory;
import jdkuse.Reflection;
import jdkuse.Strings;

/** Calls the programs that use the JDK. */
public final class JdkDriver {
    private static final String[] TEXTS = {
        null,
        "",
        "a",
        "Aa",
        "BB",
        " banana,split ",
        "-2147483648",
        "1e-3",
        "stra\u00dfe",
        "\u20ac\ud83d\ude00a",
        "\ud800"
    };
    private static final int[][] SEQUENCES = {{}, {1}, {3, -1, 4, -1, 5}, INTS};
    private static final Class<?>[] TYPES = {
        int.class,
        void.class,
        Object.class,
        String.class,
        CharSequence.class,
        Number.class,
        TimeUnit.class,
        long[].class,
        Object[].class,
        String[][].class,
        JdkDriver.class
    };

    private JdkDriver() {}

    public static void main(String[] args) {
        localized(12345);
        localized(-1);
        for (String text : TEXTS) {
            strings(text);
        }
        for (int[] values : SEQUENCES) {
            containers(values);
        }
        for (int n : COUNTS) {
            small(n);
        }
        for (int a : INTS) {
            unary(a);
        }
        for (long a : LONGS) {
            unary(a);
        }
        for (float a : FLOATS) {
            Bits.bitsOf(a);
        }
        for (double a : DOUBLES) {
            unary(a);
        }
        for (int[] pair : INT_PAIRS) {
            Bits.mixInts(pair[0], pair[1]);
            attempt(() -> Bits.divideInts(pair[0], pair[1]));
            attempt(() -> Bits.addExact(pair[0], pair[1]));
            attempt(() -> Bits.subtractExact(pair[0], pair[1]));
            attempt(() -> Bits.multiplyExact(pair[0], pair[1]));
        }
        for (long[] pair : LONG_PAIRS) {
            Bits.mixLongs(pair[0], pair[1]);
            attempt(() -> Bits.divideLongs(pair[0], pair[1]));
            attempt(() -> Bits.addExact(pair[0], pair[1]));
            attempt(() -> Bits.subtractExact(pair[0], pair[1]));
            attempt(() -> Bits.multiplyExact(pair[0], pair[1]));
        }
        for (double[] pair : DOUBLE_PAIRS) {
            Maths.pow(pair[0], pair[1]);
            Maths.strict(pair[0], pair[1]);
            Maths.combined(pair[0], pair[1]);
            Maths.fused(pair[0], pair[1]);
            Maths.combined((float) pair[0], (float) pair[1]);
        }
        for (Class<?> type : TYPES) {
            classes(type);
        }
        for (Object value : samples()) {
            objects(value);
        }
        attempt(() -> RawMemory.withoutConstructor());
        attempt(() -> Reflection.sharesFieldObjects());
        Reflection.swapProperty("first");
        Reflection.swapProperty("second");
        outsideWorld();
    }

    private static void localized(int n) {
        Localized.grouped(n);
        Localized.pattern(n);
        Localized.money(n);
        Localized.date(n);
        Localized.hourInTokyo(n);
        Localized.codePage(n);
        Localized.throughBuffer(n);
    }

    private static void strings(String text) {
        attempt(() -> Strings.hash(text));
        attempt(() -> Strings.upperCase(text));
        attempt(() -> Strings.reverse(text));
        attempt(() -> Strings.split(text));
        attempt(() -> Strings.encode(text));
        attempt(() -> Strings.throughChars(text));
        attempt(() -> Strings.internsToLiteral(text));
        attempt(() -> Strings.switchOn(text));
        attempt(() -> Strings.parse(text));
        attempt(() -> Strings.parseDouble(text));
        for (int index : new int[] {-1, 0, 1}) {
            attempt(() -> Strings.charAt(text, index));
            attempt(() -> Strings.tail(text, index));
            attempt(() -> Strings.codePointAt(text, index));
        }
        for (String other : new String[] {"a", "\u20ac"}) {
            attempt(() -> Strings.equal(text, other));
            attempt(() -> Strings.compare(text, other));
            attempt(() -> Strings.find(text, other));
            Strings.concatenate(text, other);
            attempt(() -> Strings.replace(text, other));
        }
    }

    private static void containers(int[] values) {
        Containers.descending(values);
        Containers.histogram(values);
        Containers.distinctConcurrently(values);
        attempt(() -> Containers.smallest(values));
        attempt(() -> Containers.queues(values));
        Containers.bitSet(values);
        Containers.sumOfOddSquares(values);
        Containers.joined(values);
        Containers.firstNegative(values);
        attempt(() -> Containers.changeWhileIterating(values));
        Copies.cloneArrays(values.clone());
        attempt(() -> Copies.sortedMiddle(values.clone()));
        for (int[] other : SEQUENCES) {
            Copies.compare(values, other.clone());
        }
    }

    private static void small(int n) {
        attempt(() -> Language.enumName(n));
        attempt(() -> Language.enumSwitch(n));
        Language.enumSet(n);
        Language.recordText(n);
        Language.recordHash(n);
        Language.patternSwitch(n);
        Language.capturingLambda(n);
        attempt(() -> Language.constructorReference(n));
        Language.suppressed(n);
        attempt(() -> Copies.cloneObject(n));
        attempt(() -> Copies.resize(n));
        attempt(() -> Copies.filled(n));
        attempt(() -> Copies.shiftInts(new int[] {1, 2, 3, 4, 5}, n, 1, 3));
        attempt(() -> Copies.shiftInts(new int[] {1, 2, 3, 4, 5}, 1, n, 3));
        attempt(() -> Copies.shiftInts(new int[] {1, 2, 3, 4, 5}, 1, 0, n));
        Atomics.atomicReference(n);
        attempt(() -> Atomics.atomicArray(n));
        attempt(() -> Atomics.element(new int[3], n));
        attempt(() -> Atomics.narrowElement(new byte[] {1, -1, 3, -4, 5, -1, 7, -8, 9, 10}, n));
        attempt(() -> Atomics.viewOfBytes(new byte[] {1, -1, 3, -4, 5, -1, 7, -8, 9, 10}, n));
        attempt(() -> Atomics.buffer(new byte[] {1, -1, 3, -4, 5, -1, 7, -8, 9, 10}, n));
    }

    private static void unary(int a) {
        Bits.countInt(a);
        Bits.reverseInt(a);
        attempt(() -> Bits.stepExact(a));
        Bits.floatOf(a);
        Bits.widenHalf(a);
        Containers.boxesAreCached(a);
        Atomics.atomicInt(new AtomicInteger(7), a);
        Atomics.narrowField(a);
    }

    private static void unary(long a) {
        Bits.countLong(a);
        Bits.reverseLong(a);
        attempt(() -> Bits.stepExact(a));
        Bits.doubleOf(a);
        Strings.spell(a);
        Strings.spellInBases(a);
        Strings.format(a);
        Containers.box(a);
        Containers.power(a);
        Containers.modularPower(a);
        attempt(() -> Containers.reciprocal(a));
        Atomics.atomicLong(new AtomicLong(9), a);
        Atomics.staticField(a);
        RawMemory.partsOfField(a);
        RawMemory.overwriteParts(a);
        RawMemory.punField(a);
        RawMemory.compareAndSwap(a);
        RawMemory.fetchAndAdd(a);
        RawMemory.longIntoBytes(a);
        RawMemory.longAcrossInts(a);
        RawMemory.floatInInts(a);
        RawMemory.referenceElement(a);
        RawMemory.copyAndFill(a);
    }

    private static void unary(double a) {
        Maths.sqrt(a);
        Maths.cbrt(a);
        Maths.sin(a);
        Maths.cos(a);
        Maths.tan(a);
        Maths.tanh(a);
        Maths.exp(a);
        Maths.log(a);
        Maths.log10(a);
        Maths.strict(a);
        Maths.rounded(a);
        Maths.roundedToWhole(a);
        Maths.classified(a);
        Bits.bitsOf(a);
        Strings.spell(a);
    }

    private static Object[] samples() {
        return new Object[] {
            null,
            "text",
            7,
            new byte[] {-1, 2},
            new long[] {1, 2},
            new double[0],
            new String[] {"a", "b"},
            new Object[] {"a", 1}
        };
    }

    private static void classes(Class<?> type) {
        Reflection.names(type);
        Reflection.kind(type);
        Reflection.relatives(type);
        Reflection.modifiers(type);
        for (Class<?> other : TYPES) {
            Reflection.isAssignable(type, other);
        }
        for (Object value : samples()) {
            Reflection.isInstance(type, value);
            attempt(() -> Reflection.cast(type, value));
        }
        for (int length : new int[] {-1, 2}) {
            attempt(() -> Reflection.newArray(type, length));
            attempt(() -> Reflection.newMatrix(type, length));
        }
    }

    private static void objects(Object value) {
        attempt(() -> Reflection.classOf(value));
        attempt(() -> Reflection.length(value));
        attempt(() -> Reflection.first(value));
        attempt(() -> Reflection.firstAsLong(value));
        Reflection.hashIsStable(value);
        Reflection.identityHash(value);
        attempt(() -> Containers.unbox(value));
        for (Object target : samples()) {
            attempt(() -> Copies.copy(value, 0, target, 0, 2));
            attempt(() -> Reflection.setFirst(target, value));
        }
    }

    private static void outsideWorld() {
        OutsideWorld.nanoTime();
        OutsideWorld.wrapNullAccess(null);
        try {
            OutsideWorld.class.getSuperclass().getSuperclass().getName();
        } catch (NullPointerException raisedByTheVm) {
            OutsideWorld.message(raisedByTheVm);
        }
        OutsideWorld.instant();
        Thread older = new Thread(() -> attempt(() -> Thread.sleep(Long.MAX_VALUE)));
        older.start();
        attempt(() -> OutsideWorld.awaitOlder(older));
        OutsideWorld.print();
        OutsideWorld.freeMemory();
        OutsideWorld.fileExists(System.getProperty("java.home") + "/release");
        attempt(() -> OutsideWorld.firstByte(System.getProperty("java.home") + "/release"));
    }
}
