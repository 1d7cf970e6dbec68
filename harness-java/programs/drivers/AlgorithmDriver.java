package drivers;

import static drivers.Inputs.COUNTS;
import static drivers.Inputs.DOUBLES;
import static drivers.Inputs.DOUBLE_PAIRS;
import static drivers.Inputs.INTS;
import static drivers.Inputs.INT_PAIRS;
import static drivers.Inputs.LONGS;
import static drivers.Inputs.LONG_PAIRS;
import static drivers.Inputs.attempt;

import algorithms.BalancedTree;
import algorithms.BitTricks;
import algorithms.Calculator;
import algorithms.Complex;
import algorithms.Dates;
import algorithms.HashTable;
import algorithms.Numbers;
import algorithms.Search;
import algorithms.Sorting;
import algorithms.StackMachine;
import algorithms.Text;
import java.nio.charset.StandardCharsets;

/** Calls the algorithms, on inputs that keep each call short. */
public final class AlgorithmDriver {
    private static final int[][] SEQUENCES = {
        {},
        {1},
        {2, 1},
        {1, 2, 3, 4},
        {4, 3, 2, 1},
        {5, 5, 5},
        {3, -1, 4, -1, 5, -9, 2, 6},
        {Integer.MAX_VALUE, 0, Integer.MIN_VALUE, Integer.MAX_VALUE},
        INTS
    };
    private static final String[] WORDS = {
        "",
        "-",
        "0",
        "level",
        "Kitten",
        "sitting",
        "2147483647",
        "2147483648",
        "-2147483648",
        "1\u00e92"
    };
    private static final String[] FORMULAS = {
        "",
        "42",
        "1+2*3",
        "(1+2)*3",
        "8-3-2",
        "7/2",
        "1/(2-2)",
        "(1",
        "1)",
        "2**3",
        "((9))",
        "9223372036854775807+1"
    };

    private AlgorithmDriver() {}

    public static void main(String[] args) {
        numbers();
        for (int[] sequence : SEQUENCES) {
            sorting(sequence);
        }
        for (String word : WORDS) {
            text(word);
        }
        for (String formula : FORMULAS) {
            Calculator.evaluateOr(formula.toCharArray(), -1);
            attempt(() -> new Calculator(formula.toCharArray()).parse());
        }
        containers();
        search();
        bitTricks();
        dates();
        complexNumbers();
        stackMachine();
    }

    private static void numbers() {
        for (long[] pair : LONG_PAIRS) {
            Numbers.gcd(pair[0], pair[1]);
            Numbers.extendedGcd(pair[0], pair[1]);
        }
        for (int[] pair : INT_PAIRS) {
            attempt(() -> Numbers.powerModulo(3, pair[0], pair[1]));
        }
        for (int n : INTS) {
            Numbers.isPrime(n % 100000);
            Numbers.collatzSteps(n);
            attempt(() -> Numbers.squareRoot(n));
            Numbers.reverseBits(n);
        }
        for (int n : COUNTS) {
            attempt(() -> Numbers.countPrimesBelow(n * 10));
            attempt(() -> Numbers.pascalRow(n));
        }
        for (long bits : LONGS) {
            Numbers.countBits(bits);
            Numbers.xorShift(bits);
            Text.toHex(bits);
            attempt(() -> Text.writeVarint(bits, new byte[8]));
        }
        for (double x : DOUBLES) {
            Numbers.newtonRoot(x);
            Numbers.exponential(x);
            Numbers.mandelbrot((float) x / 4, 0.5f);
        }
        for (double[] pair : DOUBLE_PAIRS) {
            Numbers.compensatedSum(new double[] {pair[0], pair[1], pair[1], -pair[0]});
            double[][] matrix = {pair, {1, 2}};
            Numbers.multiply(matrix, matrix);
        }
    }

    private static void sorting(int[] values) {
        Sorting.heapSort(values.clone());
        Sorting.nextPermutation(values.clone());
        Sorting.quickSort(values.clone(), 0, values.length);
        Sorting.mergeSorted(values, 0, values.length);
        Sorting.bestRangeSum(values);
        int[] sorted = values.clone();
        Sorting.insertionSort(sorted);
        for (int key : new int[] {2, 5, Integer.MIN_VALUE}) {
            Sorting.binarySearch(sorted, key);
        }
    }

    private static void text(String word) {
        attempt(() -> Text.parseInt(word.toCharArray()));
        Text.isPalindrome(word.toCharArray());
        Text.rot13(word.toCharArray());
        Text.editDistance(word.toCharArray(), "kitten".toCharArray());
        for (String pattern : new String[] {"*itt*", "?*8"}) {
            Text.matchesGlob(pattern.toCharArray(), 0, word.toCharArray(), 0);
        }
        Text.crc32(word.getBytes(StandardCharsets.UTF_8));
        Text.fnvHash(word.getBytes(StandardCharsets.UTF_8));
    }

    private static void containers() {
        BalancedTree tree = new BalancedTree();
        for (int key : new int[] {1, 2, 3, 9, 7, 7, -5, -3, 4, Integer.MIN_VALUE}) {
            attempt(() -> tree.smallest());
            tree.add(key);
            tree.contains(7);
        }
        HashTable table = new HashTable();
        for (long key : new long[] {0, -1, 1L << 32, 5, -1, Long.MIN_VALUE, 77, 5}) {
            table.get(key);
            table.put(key, key < 0 ? "negative" : table);
        }
    }

    private static void search() {
        int[][] neighbours = {{1, 2}, {3}, {3}, {}, {5, 0}, {4}};
        for (int n : COUNTS) {
            attempt(() -> Search.distances(neighbours, n));
            attempt(() -> Search.longestPath(neighbours, n, new boolean[6]));
            attempt(() -> Search.findRoot(new int[] {0, 0, 1, 2, 4, 3}, n));
            attempt(() -> Search.waysToPay(new int[] {1, 2, 5}, n * 3));
        }
        for (int size = 0; size < 7; size++) {
            Search.queens(size);
        }
    }

    private static void bitTricks() {
        for (int n : INTS) {
            BitTricks.parity(n);
            BitTricks.roundUpToPowerOfTwo(n);
            BitTricks.sign(n);
            BitTricks.zigZag(n);
            BitTricks.swapBytes(n);
            attempt(() -> BitTricks.nextWithSameBitCount(n));
        }
        for (long n : LONGS) {
            BitTricks.leadingZeros(n);
            BitTricks.hasZeroByte(n);
            BitTricks.grayCode(n);
        }
        for (int[] pair : INT_PAIRS) {
            BitTricks.saturatingAdd(pair[0], pair[1]);
            BitTricks.fixedPointProduct(pair[0], pair[1]);
            BitTricks.interleave(pair[0], pair[1]);
        }
        for (long[] pair : LONG_PAIRS) {
            BitTricks.highProduct(pair[0], pair[1]);
            attempt(() -> BitTricks.unsignedQuotient(pair[0], pair[1]));
        }
    }

    private static void dates() {
        for (int year : new int[] {Integer.MIN_VALUE, -1, 0, 1900, 2000, 2024, Integer.MAX_VALUE}) {
            Dates.isLeap(year);
            Dates.daysBefore(year);
            for (int month : new int[] {2, 12, 13}) {
                attempt(() -> Dates.monthLength(year, month));
                attempt(() -> Dates.dayOfYear(year, month, 29));
                attempt(() -> Dates.weekday(year, month, 29));
            }
        }
    }

    private static void complexNumbers() {
        for (double real : DOUBLES) {
            Complex number = new Complex(real, real / 2);
            number.plus(new Complex(1, -0d));
            number.times(number);
            number.norm();
            attempt(() -> number.reciprocal());
            number.polynomial(new float[] {0.1f, 0, -3});
        }
    }

    private static void stackMachine() {
        for (String code :
                new String[] {"", "7", "23+4*", "9d*d*d*d*d*", "5>1-d<", "11111", "1+"}) {
            StackMachine machine = new StackMachine();
            attempt(() -> machine.run(code.getBytes(StandardCharsets.UTF_8)));
            attempt(() -> machine.push(Long.MIN_VALUE));
            attempt(() -> machine.pop());
        }
    }
}
