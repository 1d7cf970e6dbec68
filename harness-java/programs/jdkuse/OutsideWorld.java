package jdkuse;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.time.Instant;

/** Calls whose results no graph decides. Each must end as unsupported, and never as a mismatch. */
public final class OutsideWorld {

    private OutsideWorld() {}

    public static long nanoTime() {
        return System.nanoTime();
    }

    public static int instant() {
        return Instant.now().getNano();
    }

    public static void awaitOlder(Thread thread) throws InterruptedException {
        thread.interrupt();
        thread.join();
    }

    public static boolean fileExists(String path) {
        return new File(path).exists();
    }

    public static int firstByte(String path) throws IOException {
        try (FileInputStream in = new FileInputStream(path)) {
            return in.read();
        }
    }

    public static void print() {
        System.out.println("printed");
    }

    /** The wrapper's message quotes one that the VM words from the bytecode. */
    public static Object wrapNullAccess(int[] array) {
        try {
            return array.length;
        } catch (NullPointerException e) {
            return new IllegalStateException(e);
        }
    }

    public static String message(NullPointerException raisedByTheVm) {
        return raisedByTheVm.getMessage();
    }

    public static long freeMemory() {
        return Runtime.getRuntime().freeMemory();
    }
}
