import faults.LowByte;
import faults.ShiftedRead;
import faults.Sound;
import faults.WideTrip;
import optimized.CountDown;

/** Makes one cold call of each method that Graal 25.0.2 miscompiles. */
public final class ColdCalls {
    public static void main(String[] args) {
        LowByte.patch(0x1234, 1);
        CountDown.mix(Integer.MAX_VALUE, Integer.MAX_VALUE);
        try {
            WideTrip.walk(new int[40], Integer.MIN_VALUE, Integer.MAX_VALUE, 44);
        } catch (IndexOutOfBoundsException expected) {
            // Graal's code reads on.
        }
    }

    /** Goes wrong in loop predication, which runs only without speculative guard movement. */
    public static final class Predicated {
        public static void main(String[] args) {
            try {
                ShiftedRead.read(new int[40], 10, 40, -5);
            } catch (IndexOutOfBoundsException expected) {
                // Graal's code reads on.
            }
        }
    }

    /** Has the machine code read past the heap's end, and then makes sound calls. */
    public static final class Crashing {
        public static void main(String[] args) throws ReflectiveOperationException {
            try {
                WideTrip.walk(new int[40], Integer.MIN_VALUE, Integer.MAX_VALUE, 1 << 30);
            } catch (IndexOutOfBoundsException expected) {
                // Graal's code reads on.
            }
            int[] cells = {0};
            if (Sound.count(cells) != 1 || cells[0] != 10) {
                throw new AssertionError("the machine code's writes reached the program");
            }
            Sound.measure(new Sound.Shape());
            Class<?> late = Class.forName("faults.Sound$Square");
            Sound.measure((Sound.Shape) late.getConstructor().newInstance());
            Sound.crashesTheCompiler(1);
        }
    }
}
