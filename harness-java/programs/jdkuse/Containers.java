package jdkuse;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Boxes, collections, streams and big numbers. */
public final class Containers {

    private Containers() {}

    public static Object[] box(long value) {
        return new Object[] {
            value < 0,
            (byte) value,
            (short) value,
            (char) value,
            (int) value,
            value,
            (float) value,
            (double) value
        };
    }

    public static boolean[] boxesAreCached(long value) {
        return new boolean[] {
            same((int) value, (int) value),
            same(value, value),
            same((char) value, (char) value),
            same((short) value, (short) value)
        };
    }

    private static boolean same(Object a, Object b) {
        return a == b;
    }

    public static int unbox(Object box) {
        return (Integer) box;
    }

    public static String power(long value) {
        return BigInteger.valueOf(value).pow(5).subtract(BigInteger.TEN).toString();
    }

    public static long modularPower(long value) {
        return BigInteger.valueOf(value)
                .modPow(
                        BigInteger.valueOf(65537),
                        BigInteger.ONE.shiftLeft(89).subtract(BigInteger.ONE))
                .longValue();
    }

    public static String reciprocal(long value) {
        return BigDecimal.ONE
                .divide(BigDecimal.valueOf(value), 25, RoundingMode.HALF_EVEN)
                .toPlainString();
    }

    public static List<Integer> descending(int[] values) {
        List<Integer> list = new ArrayList<>();
        for (int value : values) {
            list.add(value);
        }
        list.sort(Comparator.reverseOrder());
        return list;
    }

    public static Map<Integer, Integer> histogram(int[] values) {
        Map<Integer, Integer> counts = new HashMap<>();
        for (int value : values) {
            counts.merge(value % 4, 1, Integer::sum);
        }
        return counts;
    }

    public static int distinctConcurrently(int[] values) {
        Map<Integer, Boolean> seen = new ConcurrentHashMap<>();
        for (int value : values) {
            seen.putIfAbsent(value, true);
        }
        return seen.size();
    }

    public static int smallest(int[] values) {
        return new TreeSet<>(boxed(values)).first();
    }

    public static int queues(int[] values) {
        return new PriorityQueue<>(boxed(values)).remove()
                - new ArrayDeque<>(boxed(values)).removeLast();
    }

    public static int bitSet(int[] values) {
        BitSet bits = new BitSet();
        for (int value : values) {
            bits.flip(value & 255);
        }
        return bits.cardinality() * 1000 + bits.nextClearBit(0);
    }

    public static long sumOfOddSquares(int[] values) {
        return Arrays.stream(values)
                .filter(value -> value % 2 != 0)
                .mapToLong(value -> (long) value * value)
                .sum();
    }

    public static String joined(int[] values) {
        return boxed(values).stream()
                .distinct()
                .sorted()
                .limit(3)
                .map(String::valueOf)
                .collect(Collectors.joining(", "));
    }

    public static Optional<Integer> firstNegative(int[] values) {
        return boxed(values).stream().filter(value -> value < 0).findFirst();
    }

    public static void changeWhileIterating(int[] values) {
        List<Integer> list = new ArrayList<>(boxed(values));
        for (Integer value : list) {
            list.add(value);
        }
    }

    private static List<Integer> boxed(int[] values) {
        return Arrays.stream(values).boxed().toList();
    }
}
