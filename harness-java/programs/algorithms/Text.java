package algorithms;

/** Algorithms on arrays of characters and bytes. */
public final class Text {

    private Text() {}

    public static int parseInt(char[] text) {
        boolean negative = text.length > 0 && text[0] == '-';
        int start = negative ? 1 : 0;
        if (start == text.length) {
            throw new NumberFormatException("no digits");
        }
        long value = 0;
        for (int i = start; i < text.length; i++) {
            if (text[i] < '0' || text[i] > '9') {
                throw new NumberFormatException("not a digit");
            }
            value = value * 10 + text[i] - '0';
            if (value > Integer.MAX_VALUE + (long) start) {
                throw new ArithmeticException("too large");
            }
        }
        return (int) (negative ? -value : value);
    }

    public static char[] toHex(long value) {
        char[] digits = new char[16];
        for (int i = 15; i >= 0; i--, value >>>= 4) {
            int digit = (int) value & 15;
            digits[i] = (char) (digit < 10 ? '0' + digit : 'a' + digit - 10);
        }
        return digits;
    }

    public static boolean isPalindrome(char[] text) {
        for (int i = 0, j = text.length - 1; i < j; i++, j--) {
            if (text[i] != text[j]) {
                return false;
            }
        }
        return true;
    }

    public static void rot13(char[] text) {
        for (int i = 0; i < text.length; i++) {
            int letter = (text[i] | 32) - 'a';
            if (letter >= 0 && letter < 26) {
                text[i] += (char) (letter < 13 ? 13 : -13);
            }
        }
    }

    public static int editDistance(char[] a, char[] b) {
        int[] row = new int[b.length + 1];
        for (int j = 0; j <= b.length; j++) {
            row[j] = j;
        }
        for (char letter : a) {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.length; j++) {
                int replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = min(replaced, min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.length];
    }

    private static int min(int a, int b) {
        return a < b ? a : b;
    }

    public static boolean matchesGlob(char[] pattern, int p, char[] text, int t) {
        if (p == pattern.length) {
            return t == text.length;
        }
        boolean more = t < text.length;
        if (pattern[p] == '*') {
            return matchesGlob(pattern, p + 1, text, t)
                    || more && matchesGlob(pattern, p, text, t + 1);
        }
        return more
                && (pattern[p] == '?' || pattern[p] == text[t])
                && matchesGlob(pattern, p + 1, text, t + 1);
    }

    public static int crc32(byte[] data) {
        int crc = -1;
        for (byte octet : data) {
            crc ^= octet & 0xff;
            for (int bit = 0; bit < 8; bit++) {
                crc = crc >>> 1 ^ -(crc & 1) & 0xedb88320;
            }
        }
        return ~crc;
    }

    public static long fnvHash(byte[] data) {
        long hash = 0xcbf29ce484222325L;
        for (byte octet : data) {
            hash = (hash ^ octet & 0xff) * 0x100000001b3L;
        }
        return hash;
    }

    public static int writeVarint(long value, byte[] buffer) {
        int length = 0;
        for (; value >>> 7 != 0; value >>>= 7) {
            buffer[length++] = (byte) (value | 0x80);
        }
        buffer[length] = (byte) value;
        return length + 1;
    }
}
