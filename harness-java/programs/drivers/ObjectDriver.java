package drivers;

import static drivers.Inputs.COUNTS;
import static drivers.Inputs.INTS;
import static drivers.Inputs.INT_PAIRS;
import static drivers.Inputs.LONGS;
import static drivers.Inputs.attempt;

import semantics.ArrayAccess;
import semantics.Dispatch;
import semantics.Exceptions;
import semantics.Fields;
import semantics.Initialization;
import semantics.References;

/** Calls the programs on arrays, objects and exceptions. */
public final class ObjectDriver {

    private ObjectDriver() {}

    public static void main(String[] args) {
        for (int index : new int[] {0, 1, 2, 3, -1, Integer.MAX_VALUE, Integer.MIN_VALUE}) {
            elements(index);
        }
        for (int length : new int[] {0, 1, 3, -1, Integer.MIN_VALUE}) {
            allocations(length);
        }
        aliasedArrays();
        fields();
        for (int first = 0; first < 5; first++) {
            for (int second = 0; second < 5; second++) {
                links(first, second);
            }
        }
        for (Object value : samples()) {
            references(value);
        }
        strings();
        for (int n : COUNTS) {
            initialization(n);
        }
        dispatch();
        for (int kind = 0; kind < 10; kind++) {
            exceptions(kind);
        }
    }

    private static void elements(int index) {
        attempt(() -> ArrayAccess.toggle(new boolean[] {true, false, true}, index));
        attempt(() -> ArrayAccess.bump(new byte[] {127, -1, -128}, index));
        attempt(() -> ArrayAccess.bump(new short[] {32767, -1, -32768}, index));
        attempt(() -> ArrayAccess.bump(new char[] {0xffff, 0x7fff, 0xd7ff}, index));
        attempt(() -> ArrayAccess.bump(new int[] {Integer.MAX_VALUE, -1, 0}, index));
        attempt(() -> ArrayAccess.bump(new long[] {Long.MAX_VALUE, -1, 0xffffffffL}, index));
        attempt(() -> ArrayAccess.bump((int[]) null, index));
        attempt(() -> ArrayAccess.halve(new float[] {Float.MIN_VALUE, -0f, Float.NaN}, index));
        attempt(() -> ArrayAccess.halve(new double[] {Double.MIN_VALUE, -0d, 1 / 0d}, index));
        attempt(() -> ArrayAccess.exchange(new String[] {"a", null, "c"}, index, "new"));
        attempt(() -> Fields.square(index));
        for (int row = 0; row < 4; row++) {
            int chosen = row;
            attempt(() -> ArrayAccess.element(new int[][] {{1, 2}, null, {}}, chosen, index));
        }
        attempt(() -> ArrayAccess.copyForwards(new int[] {1, 2, 3}, new int[4], index));
    }

    private static void allocations(int length) {
        attempt(() -> ArrayAccess.newBooleans(length));
        attempt(() -> ArrayAccess.newBytes(length));
        attempt(() -> ArrayAccess.newShorts(length));
        attempt(() -> ArrayAccess.newChars(length));
        attempt(() -> ArrayAccess.newInts(length));
        attempt(() -> ArrayAccess.newLongs(length));
        attempt(() -> ArrayAccess.newFloats(length));
        attempt(() -> ArrayAccess.newDoubles(length));
        attempt(() -> ArrayAccess.newStrings(length));
        attempt(() -> ArrayAccess.newCube(length));
        attempt(() -> ArrayAccess.triangle(length));
        // Given two different negative lengths, the JVM's message names the first and Graal's the
        // last.
        for (int columns : new int[] {0, 2, length < 0 ? length : -2}) {
            attempt(() -> ArrayAccess.newMatrix(length, columns));
            attempt(() -> ArrayAccess.newWithoutLastLevel(length, columns));
        }
        attempt(() -> ArrayAccess.length(length < 0 ? null : new int[length]));
    }

    private static void aliasedArrays() {
        int[] shared = {1, 2, 3};
        ArrayAccess.writeThenReadOther(new int[1], shared);
        ArrayAccess.writeThenReadOther(shared, shared);
        attempt(() -> ArrayAccess.copyForwards(shared, shared, 1));
        Object[] holdsItself = new Object[1];
        ArrayAccess.exchange(holdsItself, 0, holdsItself);
        ArrayAccess.exchange(holdsItself, 0, null);
        ArrayAccess.sum();
        ArrayAccess.sum(INTS);
    }

    private static void fields() {
        for (long value : LONGS) {
            Fields.Mixed mixed = Fields.blank();
            Fields.fill(mixed, value);
            Fields.total(mixed);
        }
        attempt(() -> Fields.fill(null, 1));
        attempt(() -> Fields.total(null));
        for (int value : INTS) {
            ArrayAccess.narrowed(value);
            Fields.hiddenField(value);
            Fields.accumulate(value);
            Fields.nextTicket();
            Dispatch.argumentsOfEveryWidth(value);
        }
        for (int value : COUNTS) {
            Fields.push(value);
        }
        for (int i = 0; i <= COUNTS.length; i++) {
            attempt(() -> Fields.pop());
        }
    }

    private static Fields.Link list(int shape) {
        return shape < 3 ? Fields.chain(shape * shape) : Fields.ring(2 * shape - 5);
    }

    private static void links(int firstShape, int secondShape) {
        Fields.Link first = list(firstShape);
        Fields.Link second = firstShape == secondShape ? first : list(secondShape);
        Fields.hasCycle(first);
        Fields.sharedTail(first);
        Fields.orSentinel(first);
        attempt(() -> Fields.secondValue(first));
        attempt(() -> Fields.writeBoth(first, second));
        attempt(() -> Fields.swapTails(first, second));
        Fields.reverse(first);
    }

    private static Object[] samples() {
        return new Object[] {
            null,
            new Object(),
            "text",
            Dispatch.create(0, 2),
            Dispatch.create(1, 2),
            Dispatch.create(2, 2),
            new int[] {1},
            new long[0],
            new int[][] {{1}, null},
            new Object[2],
            new String[] {"a"},
            new Dispatch.Square[1],
            new Dispatch.Shape[0][]
        };
    }

    private static void references(Object value) {
        References.isNull(value);
        References.identity(value);
        References.orDefault(value);
        References.isShape(value);
        References.isRectangle(value);
        References.isSquare(value);
        References.isText(value);
        References.isCloneable(value);
        References.isIntArray(value);
        References.isObjectArray(value);
        References.isShapeArray(value);
        attempt(() -> References.asShape(value));
        attempt(() -> References.asRectangle(value));
        attempt(() -> References.asString(value));
        attempt(() -> References.asMatrix(value));
        References.size(value);
        References.same(value, value);
        References.same(value, new int[] {1});
        attempt(() -> ArrayAccess.exchange(new Dispatch.Shape[1], 0, value));
        attempt(() -> ArrayAccess.exchange(new Object[1][], 0, value));
        attempt(() -> Exceptions.lockTwice(value, value));
        attempt(() -> Exceptions.lockTwice("text", value));
    }

    private static void strings() {
        String[] texts = {
            null,
            "",
            "literal",
            new String("literal"),
            "\ud800",
            "\udc00\ud800",
            "\u0000\u00ff\u0100"
        };
        for (String text : texts) {
            References.isTheLiteral(text);
            References.pair(text, "literal");
            References.same(text, "literal");
            attempt(() -> Exceptions.raiseWith(text));
        }
        for (int which = 0; which < 7; which++) {
            References.constant(which);
        }
    }

    private static void dispatch() {
        for (int kind = 0; kind < 4; kind++) {
            for (int size : new int[] {0, 3, 50000}) {
                Dispatch.Figure figure = Dispatch.create(kind, size);
                Dispatch.Figure square = Dispatch.create(2, 4);
                attempt(() -> Dispatch.interfaceCall(figure));
                attempt(() -> Dispatch.defaultCall(figure));
                attempt(() -> Dispatch.abstractCall(figure));
                attempt(() -> Dispatch.inheritedInterfaceCall(figure));
                attempt(() -> Dispatch.superCall(figure));
                attempt(() -> Dispatch.bridgeCall(figure));
                attempt(() -> Dispatch.staticInterfaceCall(figure, square));
                attempt(() -> Dispatch.totalArea(new Dispatch.Shape[] {square, figure, square}));
            }
        }
        for (int n = 0; n < 12; n++) {
            Dispatch.factorial(2 * n);
            Dispatch.fibonacci(n);
            Dispatch.ackermann(n % 3, n / 3);
            Dispatch.isEven(n * n);
        }
        for (int[] pair : INT_PAIRS) {
            Exceptions.divideOrDefault(pair[0], pair[1]);
        }
    }

    private static void exceptions(int kind) {
        attempt(() -> Exceptions.provoke(kind));
        Exceptions.classify(kind);
        attempt(() -> Exceptions.catchOnlyArithmetic(kind));
        attempt(() -> Exceptions.wrap(kind));
        attempt(() -> Exceptions.raise(kind));
        attempt(() -> Exceptions.catchChecked(kind));
        Exceptions.localsSurviveThrow(kind);
        attempt(() -> Exceptions.finallyOverrides(kind));
        attempt(() -> Exceptions.finallyThrows(kind));
        Exceptions.finallyInLoop(kind);
        Exceptions.rethrowKeepsIdentity(kind);
        attempt(() -> Exceptions.lockClass(kind));
        Exceptions.lockReceiver(kind);
        attempt(() -> Exceptions.finallyRuns(new int[2], kind));
        attempt(() -> Exceptions.unwindFrames(new int[2], kind));
        attempt(() -> Exceptions.lock(new Object(), kind));
    }

    private static void initialization(int n) {
        attempt(() -> Initialization.readsStatic(n));
        Initialization.allocatesSubclass(n);
        Initialization.callsStatic(n);
    }
}
