package jdkuse;

import java.nio.charset.StandardCharsets;
import java.util.Locale;

/** Strings, builders, concatenation and the formatting of numbers. */
public final class Strings {

    private Strings() {}

    public static int hash(String text) {
        return text.hashCode();
    }

    public static char charAt(String text, int index) {
        return text.charAt(index);
    }

    public static String tail(String text, int index) {
        return text.substring(index);
    }

    public static int codePointAt(String text, int index) {
        return text.codePointAt(index);
    }

    public static boolean equal(String a, String b) {
        return a.equals(b);
    }

    public static int compare(String a, String b) {
        return a.compareTo(b);
    }

    public static int find(String text, String part) {
        return text.indexOf(part) * 100 + text.lastIndexOf('a');
    }

    public static String concatenate(String a, String b) {
        return a + "-" + b;
    }

    public static String replace(String text, String part) {
        return text.replace(part, "<>");
    }

    public static String upperCase(String text) {
        return text.strip().toUpperCase(Locale.ROOT);
    }

    public static String reverse(String text) {
        return new StringBuilder(text).reverse().insert(0, '[').append(']').toString();
    }

    public static String[] split(String text) {
        return text.split(",");
    }

    public static byte[] encode(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    public static String throughChars(String text) {
        return new String(text.toCharArray()).repeat(2);
    }

    public static boolean internsToLiteral(String text) {
        return new String(text).intern() == "a";
    }

    public static int switchOn(String text) {
        return switch (text) {
            case "Aa" -> 1;
            case "BB" -> 2;
            case "" -> 3;
            default -> 0;
        };
    }

    public static int parse(String text) {
        return Integer.parseInt(text);
    }

    public static double parseDouble(String text) {
        return Double.parseDouble(text);
    }

    public static String spell(long value) {
        return value + " " + (int) value + (char) value + (value < 0);
    }

    public static String spellInBases(long value) {
        return Long.toHexString(value) + Long.toString(value, 36) + Long.toUnsignedString(value);
    }

    public static String format(long value) {
        return String.format(Locale.ROOT, "%08x|%-5d|%s", value, (short) value, "end");
    }

    public static String spell(double value) {
        return new StringBuilder().append(value).append(' ').append((float) value).toString();
    }
}
