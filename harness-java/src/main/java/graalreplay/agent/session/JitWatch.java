package graalreplay.agent.session;

import graalreplay.agent.graph.Compilation;
import graalreplay.agent.graph.WatchedCompiler;
import graalreplay.agent.vm.LoadedClasses;
import graalreplay.agent.vm.Shutdown;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Problems;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import jdk.graal.compiler.core.GraalCompiler;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/**
 * Dumps what Graal compiles as the JVM's JIT. A compilation goes to the recorder before its code is
 * installed, so code that crashes the JVM has been dumped.
 */
public final class JitWatch {
    private static final String LAUNCHER = "graalreplay.launcher.";
    private static final long LEAST_CATCH_UP_NANOS = 5_000_000_000L;

    /**
     * A program with no more hot methods than this gets the time for them all, however short it is.
     */
    private static final int FEW_METHODS = 400;

    private static final long NANOS_FOR_FEW = 60_000_000_000L;
    private static final String DISK_IS_FULL = "the dumps had reached --max-disk";

    private final Session session;
    private final Predicate<Class<?>> isWanted;
    private final boolean isNarrowed;
    private final int catchUpSeconds;
    private final HotMethods hot = new HotMethods();
    private final AtomicInteger unsaved = new AtomicInteger();
    private final String program = program();
    private long start = System.nanoTime();
    private volatile boolean isCatchingUp;

    /**
     * Watches the roots in some classes.
     *
     * @param recorded which those are; null for all
     * @param catchUpSeconds the time for hot methods that the JIT has left; -1 for the usual
     */
    public JitWatch(Session session, Predicate<Class<?>> recorded, int catchUpSeconds) {
        this.session = session;
        this.catchUpSeconds = catchUpSeconds;
        isNarrowed = recorded != null;
        isWanted =
                type ->
                        !LoadedClasses.isOfTooling(type)
                                && (recorded == null || recorded.test(type));
    }

    /** Runs one of the JIT's compilations. */
    public void compile(GraalCompiler.Request<?> request) {
        ResolvedJavaMethod method = request.graph().method();
        Class<?> owner = Vm.mirror(method.getDeclaringClass());
        String test = test();
        // Once the program has ended, only the agent heats the JDK's methods.
        if (test == null || !isWanted.test(owner) || isCatchingUp && Vm.isPlatform(owner)) {
            GraalCompiler.compile(request);
        } else if (session.isDiskFull()) {
            unsaved.incrementAndGet();
            GraalCompiler.compile(request);
        } else {
            WatchedCompiler.compile(
                    request,
                    session.detail(),
                    stages -> {
                        hot.noteCompiled(method, stages);
                        if (test.equals(test())) {
                            session.send(
                                    new Uncalled(test, method, Uncalled.Maker.JIT, () -> stages));
                        }
                    });
        }
    }

    /**
     * Compiles the hot methods that the JIT has only inlined or not got to, and counts what is
     * left.
     */
    public void endClass() {
        String test = test();
        if (test != null) {
            isCatchingUp = true;
            try {
                catchUp(test);
            } catch (Throwable failure) {
                Problems.warnOnce(
                        "catch-up", "cannot find the hot methods: " + Problems.describe(failure));
            }
            session.omit(test, Omission.COMPILATION, DISK_IS_FULL, unsaved.getAndSet(0));
            isCatchingUp = false;
        }
        start = System.nanoTime();
    }

    private void catchUp(String test) throws Throwable {
        long now = System.nanoTime();
        var classes =
                LoadedClasses.matching(
                        type -> (isNarrowed || !Vm.isPlatform(type)) && isWanted.test(type));
        List<HotMethods.Entry> entries = hot.leftIn(classes);
        long deadline = now + catchUpNanos(now - start, entries.size());
        int left = 0;
        for (HotMethods.Entry entry : entries) {
            if (hot.isCompiled(entry)) {
                continue;
            }
            if (session.isDiskFull() || System.nanoTime() - deadline >= 0) {
                left++;
            } else {
                Compilation stages =
                        session.compiler()
                                .optimize(
                                        entry.method(), entry.bci(), null, true, session.detail());
                hot.noteCompiled(entry.method(), stages);
                session.send(
                        new Uncalled(test, entry.method(), Uncalled.Maker.AGENT, () -> stages));
            }
        }
        session.omit(
                test,
                Omission.HOT_METHOD,
                session.isDiskFull() ? DISK_IS_FULL : "the time of --catch-up ran out",
                left);
    }

    private long catchUpNanos(long ofProgram, int methods) {
        long usual =
                Math.max(
                        ofProgram / 2,
                        methods <= FEW_METHODS ? NANOS_FOR_FEW : LEAST_CATCH_UP_NANOS);
        long time = catchUpSeconds < 0 ? usual : TimeUnit.SECONDS.toNanos(catchUpSeconds);
        // Whoever sends a signal will not wait for long.
        return Shutdown.isBySignal() ? Math.min(time, LEAST_CATCH_UP_NANOS) : time;
    }

    private String test() {
        return program == null ? session.runningClass() : program;
    }

    /**
     * What the {@code java} command runs, unless that is the launcher, which names each class
     * itself.
     */
    private static String program() {
        String main = System.getProperty("sun.java.command", "").split(" ")[0];
        String name = main.substring(main.lastIndexOf('/') + 1);
        return name.startsWith(LAUNCHER) ? null : name.isEmpty() ? "program" : name;
    }
}
