package jdkuse;

import java.lang.reflect.Array;

/** Questions about classes, reflective arrays, identity hashes and system properties. */
public final class Reflection {

    private Reflection() {}

    public static Class<?> classOf(Object value) {
        return value.getClass();
    }

    public static boolean sharesFieldObjects() throws NoSuchFieldException {
        return Integer.class.getField("SIZE") == Integer.class.getField("SIZE");
    }

    public static String swapProperty(String value) {
        String before = System.getProperty("jdkuse.property");
        System.setProperty("jdkuse.property", value);
        return before + System.getProperty("jdkuse.property");
    }

    public static String[] names(Class<?> type) {
        return new String[] {type.getName(), type.getSimpleName(), type.toString()};
    }

    public static boolean[] kind(Class<?> type) {
        return new boolean[] {
            type.isArray(),
            type.isPrimitive(),
            type.isInterface(),
            type.isEnum(),
            type.isRecord(),
            type.isHidden()
        };
    }

    public static Class<?>[] relatives(Class<?> type) {
        return new Class<?>[] {type.getSuperclass(), type.getComponentType()};
    }

    public static int modifiers(Class<?> type) {
        return type.getModifiers();
    }

    public static boolean isAssignable(Class<?> to, Class<?> from) {
        return to.isAssignableFrom(from);
    }

    public static boolean isInstance(Class<?> type, Object value) {
        return type.isInstance(value);
    }

    public static Object cast(Class<?> type, Object value) {
        return type.cast(value);
    }

    public static Object newArray(Class<?> element, int length) {
        return Array.newInstance(element, length);
    }

    public static Object newMatrix(Class<?> element, int length) {
        return Array.newInstance(element, 2, length);
    }

    public static int length(Object array) {
        return Array.getLength(array);
    }

    public static Object first(Object array) {
        return Array.get(array, 0);
    }

    public static long firstAsLong(Object array) {
        return Array.getLong(array, 0);
    }

    public static void setFirst(Object array, Object value) {
        Array.set(array, 0, value);
    }

    public static boolean hashIsStable(Object value) {
        return System.identityHashCode(value) == System.identityHashCode(value);
    }

    public static int identityHash(Object value) {
        return System.identityHashCode(value);
    }
}
