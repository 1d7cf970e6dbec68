package jdkuse;

import java.util.EnumSet;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;

/** Parts of the language that lean on the JDK: enums, records, lambdas and patterns. */
public final class Language {

    private Language() {}

    private enum Suit {
        CLUBS,
        HEARTS,
        SPADES
    }

    private sealed interface Token {}

    private record Word(String text) implements Token {}

    private record Amount(int whole, double fraction) implements Token {}

    public static String enumName(int n) {
        return Suit.values()[n].name();
    }

    public static int enumSwitch(int n) {
        return switch (Suit.valueOf(n < 2 ? "HEARTS" : n < 5 ? "SPADES" : "JOKER")) {
            case CLUBS -> 1;
            case HEARTS -> 2;
            case SPADES -> 3;
        };
    }

    public static int enumSet(int n) {
        return EnumSet.range(Suit.CLUBS, Suit.values()[Math.floorMod(n, 3)]).size();
    }

    public static String recordText(int n) {
        return token(n).toString();
    }

    public static int recordHash(int n) {
        return token(n).equals(token(3)) ? 0 : token(n).hashCode();
    }

    public static int patternSwitch(int n) {
        return switch (token(n)) {
            case Word word -> word.text().length();
            case Amount(int whole, double fraction) when fraction > 1 -> -whole;
            case Amount amount -> amount.whole();
        };
    }

    private static Token token(int n) {
        return n % 2 == 0 ? new Word("w" + n) : new Amount(n, n / 4.0);
    }

    public static int capturingLambda(int n) {
        IntUnaryOperator add = value -> value + n;
        return add.andThen(Math::abs).compose(value -> value * 3).applyAsInt(-2);
    }

    public static int[] constructorReference(int n) {
        IntFunction<int[]> create = int[]::new;
        return create.apply(n);
    }

    public static int suppressed(int n) {
        AutoCloseable resource =
                () -> {
                    throw new IllegalStateException("close");
                };
        try (resource) {
            return 1 / n;
        } catch (Exception e) {
            return e.getSuppressed().length * 100 + e.getMessage().length();
        }
    }
}
