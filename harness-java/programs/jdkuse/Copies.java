package jdkuse;

import java.util.Arrays;

/** Copying, cloning and comparing arrays and objects. */
public final class Copies {

    private Copies() {}

    private static final class Sheep implements Cloneable {
        long age;
        Object mother;

        Sheep copy() throws CloneNotSupportedException {
            return (Sheep) clone();
        }
    }

    private static final class Unique {
        Object copy() throws CloneNotSupportedException {
            return clone();
        }
    }

    public static void copy(Object from, int start, Object to, int offset, int length) {
        System.arraycopy(from, start, to, offset, length);
    }

    public static void shiftInts(int[] values, int start, int offset, int length) {
        System.arraycopy(values, start, values, offset, length);
    }

    public static Object[] cloneArrays(int[] values) {
        Object[] both = {values, values.clone()};
        return both.clone();
    }

    public static Object cloneObject(int age) throws CloneNotSupportedException {
        Sheep sheep = new Sheep();
        sheep.age = age;
        sheep.mother = sheep;
        return age < 0 ? new Unique().copy() : sheep.copy();
    }

    public static String[] resize(int length) {
        return Arrays.copyOf(new String[] {"a", "b"}, length);
    }

    public static int[] sortedMiddle(int[] values) {
        Arrays.sort(values);
        return Arrays.copyOfRange(values, 1, 3);
    }

    public static int[] compare(int[] a, int[] b) {
        return new int[] {
            Arrays.equals(a, b) ? 1 : 0,
            Arrays.mismatch(a, b),
            Arrays.compare(a, b),
            Arrays.hashCode(a)
        };
    }

    public static byte[] filled(int length) {
        byte[] bytes = new byte[length];
        Arrays.fill(bytes, (byte) -length);
        return bytes;
    }
}
