package semantics;

/** Switches, loops, and the phis that join their values. */
public final class Control {

    private Control() {}

    public static int denseSwitch(int key) {
        return switch (key) {
            case -1 -> 10;
            case 0 -> 20;
            case 1, 2 -> 30;
            case 4 -> 40;
            default -> -1;
        };
    }

    public static int sparseSwitch(int key) {
        return switch (key) {
            case Integer.MIN_VALUE -> 1;
            case -129 -> 2;
            case 1 -> 3;
            case 65536 -> 4;
            case Integer.MAX_VALUE -> 5;
            default -> 0;
        };
    }

    public static int switchAtTheTop(int key) {
        return switch (key) {
            case Integer.MAX_VALUE - 2 -> 1;
            case Integer.MAX_VALUE - 1 -> 2;
            case Integer.MAX_VALUE -> 3;
            default -> 0;
        };
    }

    @SuppressWarnings("fallthrough")
    public static int fallThrough(int key) {
        int sum = 0;
        switch (key) {
            case 0:
                sum += 1;
            case 1:
                sum += 2;
                break;
            default:
                sum += 4;
            case 3:
                sum += 8;
        }
        return sum;
    }

    public static int charSwitch(char key) {
        return switch (key) {
            case 0 -> 1;
            case 'a' -> 2;
            case 0x8000 -> 3;
            case 0xffff -> 4;
            default -> 0;
        };
    }

    public static long byteSwitch(byte key) {
        return switch (key) {
            case -128 -> Long.MIN_VALUE;
            case -1 -> -1;
            case 127 -> Long.MAX_VALUE;
            default -> key;
        };
    }

    public static int countDown(int n) {
        int sum = 0;
        while (n > 0) {
            sum += n--;
        }
        return sum;
    }

    public static int atLeastOnce(int n) {
        int rounds = 0;
        do {
            rounds++;
            n /= 2;
        } while (n > 0);
        return rounds;
    }

    /** The phis feed each other, so they must be assigned together. */
    public static int rotateThree(int n) {
        int a = 1;
        int b = 2;
        int c = 3;
        for (int i = 0; i < n; i++) {
            int first = a;
            a = b;
            b = c;
            c = first;
        }
        return a * 100 + b * 10 + c;
    }

    public static int valueOfLastRound(int n) {
        int previous = -1;
        int current = 0;
        for (int i = 0; i < n; i++) {
            previous = current;
            current += i;
        }
        return previous;
    }

    public static double phisOfEveryType(int n) {
        long whole = 1;
        float single = 0.1f;
        double twice = 0.1;
        Object token = null;
        for (int i = 0; i < n; i++) {
            whole *= -3;
            single += single / 3;
            twice += single;
            token = token == null ? "odd" : null;
        }
        return token == null ? whole + twice : whole - twice;
    }

    public static int labelledJumps(int n) {
        int count = 0;
        rows:
        for (int row = 0; row < n; row++) {
            for (int column = 0; column < n; column++) {
                if (column > row) {
                    continue rows;
                }
                if (row * column > 20) {
                    break rows;
                }
                count++;
            }
        }
        return count;
    }

    public static int returnFromInnerLoop(int n) {
        for (int a = 2; a < n; a++) {
            for (int b = a; a * b <= n; b++) {
                if (a * b == n) {
                    return a;
                }
            }
        }
        return n;
    }

    public static int switchInLoop(int n) {
        int state = 0;
        for (int i = 0; i < n; i++) {
            switch (i % 4) {
                case 0 -> state += 5;
                case 1 -> {
                    continue;
                }
                case 2 -> state *= 3;
                default -> state = -state;
            }
            state++;
        }
        return state;
    }

    public static int counterWraps(int n) {
        int rounds = 0;
        for (int i = Integer.MAX_VALUE - n; i > 0; i++) {
            rounds++;
        }
        return rounds;
    }

    public static int byteCounterWraps(int n) {
        int rounds = 0;
        for (byte b = (byte) (120 - n); b > 0; b += 7) {
            rounds++;
        }
        return rounds;
    }

    public static int shortCircuits(int a, int b) {
        int seen = 0;
        if (a > 0 && ++seen < b || b < 0 && (seen += 2) > a) {
            seen += 10;
        }
        return seen;
    }
}
