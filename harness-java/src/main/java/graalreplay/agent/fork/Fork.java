package graalreplay.agent.fork;

import graalreplay.agent.vm.Vm;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * A copy of this JVM, made by {@code fork}, in which only the calling thread lives on. It is under
 * {@link Confinement}, so nothing that it does reaches the program. It has no collector, and a lock
 * that another thread held stays held: so it may get stuck, through no fault of its task.
 */
public final class Fork implements AutoCloseable {
    /** Why a copy sends nothing more. */
    public enum End {
        CRASHED,
        OUT_OF_TIME,
        /** It would have shared memory with the program, so its task never began. */
        UNCONFINED,
        /** It got stuck or was killed, or its task ended. */
        INCONCLUSIVE
    }

    private static final int SIGKILL = 9;
    private static final int SIGVTALRM = 26;
    private static final int SIGNAL_MASK = 0x7f;
    private static final int ITIMER_VIRTUAL = 1;

    /** The exit status of a copy that could not be confined. */
    private static final int REFUSED = 77;

    /** So many looks in a row that find the copy asleep show that it is stuck. */
    private static final int SLEEPS = 5;

    private static final long WORDS = Vm.UNSAFE.allocateMemory(4 * Long.BYTES);
    private static Confinement confinement;

    private final int process;
    private final Channel channel;
    private int sleeps;
    private End end;

    private Fork(int process, Channel channel) {
        this.process = process;
        this.channel = channel;
    }

    /** Whether this system can make such copies. */
    public static boolean isAvailable() {
        return Confinement.OPEN_FILES.isDirectory();
    }

    /** Does the slow part of the first {@link #run}. */
    public static void prepare() throws IOException {
        if (confinement == null) {
            confinement = new Confinement();
            Vm.UNSAFE.ensureClassInitialized(Libc.class);
            // Linking defines classes, for which a copy needs a lock that the JIT often holds.
            Channel[] ends = Channel.pair();
            ends[0].send("rehearsal");
            ends[1].receive(() -> true);
            Arrays.stream(ends).forEach(Channel::close);
        }
    }

    /** Runs the task in a copy. */
    public static Fork run(Consumer<Channel> task) throws IOException {
        prepare();
        Channel[] ends = Channel.pair();
        int process = Libc.FORK.call(0, 0);
        if (process == 0) {
            int status = REFUSED;
            try {
                if (confinement.enter(ends[1])) {
                    status = 0;
                    task.accept(ends[1]);
                }
            } finally {
                Libc._EXIT.call(status, 0);
            }
        }
        ends[1].close();
        if (process < 0) {
            ends[0].close();
            throw new IllegalStateException("cannot fork the JVM");
        }
        return new Fork(process, ends[0]);
    }

    /** Within a copy: ends it once it has used so much more processor time; 0 is no limit. */
    public static void limitTime(long millis) {
        Vm.UNSAFE.setMemory(WORDS, 4 * Long.BYTES, (byte) 0);
        Vm.UNSAFE.putLong(WORDS + 2 * Long.BYTES, millis / 1000);
        Vm.UNSAFE.putLong(WORDS + 3 * Long.BYTES, millis % 1000 * 1000);
        Libc.SETITIMER.call(ITIMER_VIRTUAL, WORDS);
    }

    /** Sends the copy a line and returns its reply, or null if it has come to an {@link #end}. */
    public String exchange(String line) {
        if (hasEnded()) {
            return null;
        }
        channel.send(line);
        sleeps = 0;
        String reply = channel.receive(this::isAwake);
        if (reply == null) {
            end();
        }
        return reply;
    }

    /** Whether it has failed to reply, or was ended. */
    public boolean hasEnded() {
        return end != null;
    }

    /** Ends the copy if it is still there, and says how it ended. */
    public End end() {
        if (end == null) {
            // A process that is dying already keeps the signal that it dies of.
            Libc.KILL.call(process, SIGKILL);
            channel.close();
            Vm.UNSAFE.putInt(WORDS, 0);
            Libc.WAITPID.call(process, WORDS);
            int status = Vm.UNSAFE.getInt(WORDS);
            if ((status & SIGNAL_MASK) == SIGVTALRM) {
                end = End.OUT_OF_TIME;
            } else if (status == REFUSED << Byte.SIZE) {
                end = End.UNCONFINED;
            } else {
                end = status == 0 || status == SIGKILL ? End.INCONCLUSIVE : End.CRASHED;
            }
        }
        return end;
    }

    @Override
    public void close() {
        end();
    }

    private boolean isAwake() {
        try (var file = new FileInputStream("/proc/" + process + "/stat")) {
            String stat = new String(file.readAllBytes(), StandardCharsets.ISO_8859_1);
            char state = stat.charAt(stat.lastIndexOf(')') + 2);
            sleeps = state == 'R' || state == 'D' ? 0 : sleeps + 1;
        } catch (IOException e) {
            sleeps++;
        }
        return sleeps < SLEEPS;
    }
}
