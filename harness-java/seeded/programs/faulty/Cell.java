package faulty;

/** An object with one field, and subclasses to tell apart. */
public class Cell {
    public int value;

    public Cell(int value) {
        this.value = value;
    }

    /** Too long for the parser to inline, and blind to its receiver. */
    final int scramble(int x) {
        return (x * 31 + 7) ^ (x >>> 3) ^ (x << 5);
    }

    public int resetIfThere(Object witness) {
        witness.getClass();
        value = 0;
        return 1;
    }

    public static class Red extends Cell {
        public Red() {
            super(1);
        }
    }

    public static final class DarkRed extends Red {
        public DarkRed() {}
    }

    public static final class Blue extends Cell {
        public Blue() {
            super(2);
        }
    }
}
