package depot;

/** The 64 lockers at the gate, in which customers of the depot's own town find their parcels. */
final class Lockers {
    private static final Box ROOM = new Box(30, 40, 16);

    private long taken;
    private int seal;

    boolean accepts(Box box) {
        return !isFull() && box.padded(2).fitsIn(ROOM);
    }

    private boolean isFull() {
        return taken == -1L;
    }

    private int firstFree() {
        return Long.numberOfTrailingZeros(~taken);
    }

    private static long bit(int locker) {
        return 1L << (locker & 63);
    }

    void put(Parcel parcel) {
        seal = mixed(seal, pin(parcel.code(), firstFree()));
        taken |= bit(firstFree());
    }

    private static int pin(int code, int locker) {
        return Integer.reverseBytes(code ^ locker) >>> 18;
    }

    private static int mixed(int seal, int pin) {
        return Integer.rotateLeft(seal, 5) ^ pin;
    }

    void collect(Day day) {
        taken &= uncollected(day);
    }

    private static long uncollected(Day day) {
        return Long.rotateLeft(0x1111_1111_1111_1111L, day.weekday());
    }

    String report() {
        return "seal " + seal + "\n";
    }
}
