package calls;

import subject.Natives;

/** Calls whose results HotSpot's own code decides. */
public class NativeCalls {
    public static void main(String[] args) {
        try {
            Natives.grid(int.class, new int[0]);
        } catch (IllegalArgumentException expected) {
            // Its message is the point.
        }
        for (int bits : new int[] {0x7f800001, 0x7fc00001, 0xff801000, 0x7f802000}) {
            Natives.narrow(Float.intBitsToFloat(bits));
        }
        for (int bits : new int[] {0x7c01, 0x7e00, 0xfc01}) {
            Natives.widen((short) bits);
        }
    }
}
