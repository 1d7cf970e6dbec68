package semantics;

/** Arrays of every type, with the checks that guard them. */
public final class ArrayAccess {

    private ArrayAccess() {}

    public static boolean toggle(boolean[] array, int index) {
        return array[index] ^= true;
    }

    public static byte bump(byte[] array, int index) {
        return ++array[index];
    }

    public static short bump(short[] array, int index) {
        return ++array[index];
    }

    public static char bump(char[] array, int index) {
        return ++array[index];
    }

    public static int bump(int[] array, int index) {
        return array[index]++;
    }

    public static long bump(long[] array, int index) {
        return array[index]++;
    }

    public static float halve(float[] array, int index) {
        return array[index] /= 2;
    }

    public static double halve(double[] array, int index) {
        return array[index] /= 2;
    }

    public static Object exchange(Object[] array, int index, Object value) {
        Object old = array[index];
        array[index] = value;
        return old;
    }

    public static int length(int[] array) {
        return array.length;
    }

    public static boolean[] newBooleans(int length) {
        return new boolean[length];
    }

    public static byte[] newBytes(int length) {
        return new byte[length];
    }

    public static short[] newShorts(int length) {
        return new short[length];
    }

    public static char[] newChars(int length) {
        return new char[length];
    }

    public static int[] newInts(int length) {
        return new int[length];
    }

    public static long[] newLongs(int length) {
        return new long[length];
    }

    public static float[] newFloats(int length) {
        return new float[length];
    }

    public static double[] newDoubles(int length) {
        return new double[length];
    }

    public static String[] newStrings(int length) {
        return new String[length];
    }

    public static int[][] newMatrix(int rows, int columns) {
        return new int[rows][columns];
    }

    public static long[][][] newWithoutLastLevel(int rows, int columns) {
        return new long[rows][columns][];
    }

    public static Object[][][] newCube(int side) {
        return new Object[side][2][side];
    }

    public static int[][] triangle(int rows) {
        int[][] triangle = new int[rows][];
        for (int row = 0; row < rows; row++) {
            triangle[row] = new int[row];
        }
        return triangle;
    }

    public static Object[] narrowed(int value) {
        return new Object[] {
            new byte[] {(byte) value}, new short[] {(short) value}, new char[] {(char) value}
        };
    }

    public static int element(int[][] matrix, int row, int column) {
        return matrix[row][column];
    }

    public static int writeThenReadOther(int[] written, int[] read) {
        written[0] = 7;
        return read[0];
    }

    public static void copyForwards(int[] from, int[] to, int offset) {
        for (int i = 0; i < from.length; i++) {
            to[i + offset] = from[i];
        }
    }

    public static int sum(int... values) {
        int sum = 0;
        for (int value : values) {
            sum += value;
        }
        return sum;
    }
}
