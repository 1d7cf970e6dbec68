package drivers;

import static drivers.Inputs.attempt;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.concurrent.locks.ReentrantLock;
import jdkuse.Replaced;
import jdkuse.Services;
import jdkuse.Threads;
import jdkuse.Unspecified;

/** Calls the programs that use threads, the VM's services, and HotSpot's own code. */
public final class ServiceDriver {

    private ServiceDriver() {}

    public static void main(String[] args) throws InterruptedException, NoSuchAlgorithmException {
        threads();
        services();
        replaced();
        unspecified();
    }

    private static void threads() throws InterruptedException {
        ReentrantLock lock = new ReentrantLock();
        for (int n : new int[] {0, 3}) {
            Threads.count(n + 1);
            Threads.reenter(lock);
            Threads.contend(n);
            Threads.pipe(2 * n);
            attempt(() -> Threads.pooled(n));
            Threads.timeOut(n);
        }
        Threads.name();
        Thread other = new Thread(() -> Threads.count(5), "other");
        other.start();
        other.join();
        Threads.interruptSleeper();
        Threads.stopSpinner();
        Threads.uncaught();
        attempt(() -> Threads.waitInterrupted(lock));
    }

    private static void services() {
        byte[] bytes = {1, -2, 3, -4, 5, 127, -128};
        Services.crc(bytes);
        Services.equipped();
        Services.throughNewBuffer(bytes);
        for (ByteBuffer buffer :
                new ByteBuffer[] {ByteBuffer.allocate(40), ByteBuffer.allocateDirect(40)}) {
            Services.overwrite(buffer.put(0, bytes), bytes);
            Services.checksums(buffer.position(1));
        }
        for (String algorithm : new String[] {"SHA-256", "MD5"}) {
            attempt(() -> Services.digest(algorithm, bytes));
        }
        for (String name : new String[] {"jdkuse.Services$Late", "[[I", "no.Such", "a/b", null}) {
            attempt(() -> Services.named(name));
        }
        Services.label();
        Services.proxied(4);
        Services.isLaterThan(1_700_000_000_000L);
        Services.isLaterThan(Long.MAX_VALUE);
        Services.thrower(null);
        Services.thrower(new int[0]);
    }

    private static void replaced() throws NoSuchAlgorithmException {
        for (int[] sizes : new int[][] {null, {}, {2, -1}, new int[256], {1, 2}}) {
            attempt(() -> Replaced.grid(int.class, sizes));
        }
        for (int bits : new int[] {0x7f800001, 0x7fc00001, 0xff801000, 0x7f802000, 0x477ff000}) {
            Replaced.narrow(Float.intBitsToFloat(bits));
        }
        for (int bits : new int[] {0x7c01, 0x7e00, 0xfc01, 0x0001}) {
            Replaced.widen((short) bits);
        }
        // So much input gets the digest's code compiled, and with that replaced.
        MessageDigest.getInstance("SHA-256").update(new byte[1 << 24]);
        Replaced.feed(MessageDigest.getInstance("SHA-256"), new byte[130]);
    }

    private static void unspecified() throws InterruptedException {
        Unspecified.wallClock();
        Unspecified.elapsed();
        Unspecified.race();
        Unspecified.line();
        double quiet = Double.longBitsToDouble(0x7ff8_0000_0000_0123L);
        Unspecified.sumOfNans(quiet, Double.longBitsToDouble(0xfff0_0000_0456_0000L));
        Unspecified.foldedNan(1);
        Unspecified.invalidQuotient();
    }
}
