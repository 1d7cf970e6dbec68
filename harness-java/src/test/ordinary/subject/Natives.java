package subject;

public class Natives {
    public static Object grid(Class<?> type, int[] sizes) {
        return java.lang.reflect.Array.newInstance(type, sizes);
    }

    public static int narrow(float value) {
        return Float.floatToFloat16(value);
    }

    public static int widen(short half) {
        return Float.floatToRawIntBits(Float.float16ToFloat(half));
    }
}
