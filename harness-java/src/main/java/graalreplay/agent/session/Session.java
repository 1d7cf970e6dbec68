package graalreplay.agent.session;

import graalreplay.agent.graph.Compilation;
import graalreplay.agent.graph.Compiler;
import graalreplay.agent.session.Recorder.Reply;
import graalreplay.agent.vm.StackReserve;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Link;
import graalreplay.agent.wire.Problems;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import jdk.graal.compiler.nodes.graphbuilderconf.GraphBuilderConfiguration.Plugins;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/**
 * Turns intercepted calls into the protocol's events. No method here throws: a failure costs the
 * case at hand. No lock is held while the intercepted call runs.
 */
public final class Session {
    private static final String OVERLAPPED = "another thread's recorded call ran at the same time";
    private static final String WRONG_LAYOUT =
            "the JVM's object layout is not the corpus format's; run it with -XX:+UseCompressedOops"
                    + " -XX:-UseCompactObjectHeaders and a heap under 32 GB";

    private static final int EXIT_POLL_MILLIS = 100;
    private static final int EXIT_POLLS = 300;

    /** Whose turn it is to talk to the recorder. */
    private static final class Turn extends ReentrantLock {
        private static final long serialVersionUID = 1;

        boolean isHeldByExitingThread() {
            Thread owner = getOwner();
            return owner != null
                    && Arrays.stream(owner.getStackTrace())
                            .anyMatch(frame -> frame.getClassName().equals("java.lang.Shutdown"));
        }
    }

    private final Turn turn = new Turn();
    private final AtomicLong callNumbers = new AtomicLong();
    private final Recorder recorder;
    private final Consumer<Plugins> disguise;
    private final int maxCases;
    private final boolean phases;
    private volatile Round round;
    private volatile String runningClass;
    private Compiler compiler;

    /** {@code disguise} adds the plugins that hide instrumentation from Graal's parser. */
    public Session(Link.Opener opener, Consumer<Plugins> disguise, int maxCases, boolean phases) {
        this.disguise = disguise;
        this.maxCases = maxCases;
        this.phases = phases;
        recorder = new Recorder(opener, this::compiler);
        round = new Round(maxCases, callNumbers);
    }

    /** Whether a stage is dumped for each phase. */
    public boolean dumpsPhases() {
        return phases;
    }

    /** The class that the launcher says is running, or null. */
    public String runningClass() {
        return runningClass;
    }

    /** Whether this thread is working for the recorder, so that its calls are not the user's. */
    public boolean isAnswering() {
        return turn.isHeldByCurrentThread();
    }

    /** Reports a call that is about to run. Unless this returns null, {@link #end} must follow. */
    public Call begin(String test, ResolvedJavaMethod method, Object[] args) {
        Call call = null;
        try {
            call = new Call(round);
            call.subject = call.round.subject(test, method);
            ContentHash hash = new ContentHash(call.subject.argumentKinds, args);
            call.ticket = call.subject.sampler.offer(hash.value(), hash.isPartial());
            if (call.ticket != null) {
                announce(call, args);
            }
        } catch (Throwable failure) {
            drop(call, failure);
        }
        return call;
    }

    /** Reports how the call ended; {@code thrown} is null if it returned. */
    public void end(Call call, Object returned, Throwable thrown) {
        try {
            boolean alone = call.ranAlone();
            call.round.running.decrementAndGet();
            if (call.ticket != null) {
                inTurn(() -> sendResult(call, alone, returned, thrown));
            }
        } catch (Throwable failure) {
            drop(call, failure);
        }
    }

    /** Counts a call that cannot be recorded; the first for each reason becomes a stub. */
    public void skip(String test, ResolvedJavaMethod method, String reason) {
        try {
            Round current = round;
            Subject subject = current.subject(test, method);
            Sampler.Ticket ticket = subject.sampler.offer(reason.hashCode(), false);
            if (ticket != null) {
                current.skip(subject, ticket.call(), ticket.replaces(), reason);
            }
        } catch (Throwable failure) {
            drop(null, failure);
        }
    }

    /** Adds a compilation to a kept call. */
    public void addCompilation(Call call, Compilation compilation) {
        follow(call, () -> sendCompilation(call, compilation));
    }

    /** Adds the agent's own compilation of the method to a kept call. */
    public void compile(Call call) {
        follow(
                call,
                () -> {
                    Subject subject = call.subject;
                    if (subject.compilation == null) {
                        subject.compilation = compiler().compile(subject.method, phases);
                    }
                    sendCompilation(call, subject.compilation);
                });
    }

    /** Adds what the compiled code did to a kept call. */
    public void addCompiled(Call call, Object returned, Throwable thrown) {
        follow(
                call,
                () -> recorder.send(round, Events.outcome("compiled", call, returned, thrown)));
    }

    /** Has the dumps written, and notes which class runs next, if that is known. */
    public void switchTo(String nextClass) {
        try {
            inTurn(this::flush);
        } catch (Throwable failure) {
            drop(null, failure);
        }
        runningClass = nextClass;
    }

    /** Has the dumps written and ends the recorder, as the JVM exits. */
    public void close() {
        try {
            // An initializer that the recorder asked for may have called System.exit.
            boolean mine = false;
            for (int i = 0; i < EXIT_POLLS && !mine && !turn.isHeldByExitingThread(); i++) {
                mine = turn.tryLock(EXIT_POLL_MILLIS, TimeUnit.MILLISECONDS);
            }
            if (!mine && !turn.isHeldByExitingThread()) {
                Problems.warnOnce("exit", "the recorder is stuck; the last class's cases are lost");
                return;
            }
            if (!mine) {
                recorder.abandon(round, "the JVM is exiting");
            }
            try {
                flush();
            } finally {
                recorder.close();
                if (mine) {
                    turn.unlock();
                }
            }
        } catch (Throwable failure) {
            drop(null, failure);
        }
    }

    private Compiler compiler() {
        if (compiler == null) {
            compiler = new Compiler(disguise);
        }
        return compiler;
    }

    private void announce(Call call, Object[] args) {
        if (!call.startedAlone || !Vm.hasCorpusLayout()) {
            giveUp(call, call.startedAlone ? WRONG_LAYOUT : OVERLAPPED);
            return;
        }
        inTurn(
                () -> {
                    if (call.round == round) {
                        Class<?> owner = Vm.mirror(call.subject.method.getDeclaringClass());
                        round.names.searchIn(owner.getClassLoader());
                        round.awaitingResult.add(call);
                        recorder.send(round, Events.call(call, args));
                    }
                });
    }

    private void sendResult(Call call, boolean alone, Object returned, Throwable thrown) {
        if (call.round != round || !round.awaitingResult.remove(call)) {
            return;
        }
        if (!alone) {
            giveUp(call, OVERLAPPED);
            return;
        }
        Reply reply = recorder.send(round, Events.outcome("result", call, returned, thrown));
        if (reply == Reply.STATEFUL) {
            call.subject.sampler.markStateful(call.ticket);
        }
        call.recorder = reply == Reply.LOST ? 0 : recorder.generation();
    }

    private void sendCompilation(Call call, Compilation compilation) {
        Integer known = round.sentCompilations.get(compilation);
        int number = known == null ? round.sentCompilations.size() + 1 : known;
        var event = Events.compilation(call, compilation, number, known == null);
        if (recorder.send(round, event) != Reply.LOST) {
            round.sentCompilations.put(compilation, number);
        }
    }

    /** Sends more about a call, if the recorder that holds it is still there. */
    private void follow(Call call, Runnable sender) {
        try {
            inTurn(
                    () -> {
                        if (call.round == round && call.recorder == recorder.generation()) {
                            sender.run();
                        }
                    });
        } catch (Throwable failure) {
            drop(null, failure);
        }
    }

    private void flush() {
        Round ended = round;
        round = new Round(maxCases, callNumbers);
        for (Call call : List.copyOf(ended.awaitingResult)) {
            giveUp(call, "the call had not ended when its class or the JVM did");
        }
        if (!ended.subjects.isEmpty() && recorder.send(ended, Events.flush(ended)) == Reply.LOST) {
            // A new recorder can still write the stubs.
            recorder.send(ended, Events.flush(ended));
        }
    }

    private void inTurn(Runnable action) {
        StackReserve.require();
        turn.lock();
        try {
            action.run();
        } finally {
            turn.unlock();
        }
    }

    private static void giveUp(Call call, String reason) {
        Sampler.Ticket ticket = call.ticket;
        call.ticket = null;
        if (ticket != null) {
            call.round.skip(call.subject, ticket.call(), ticket.replaces(), reason);
        }
    }

    private static void drop(Call call, Throwable failure) {
        try {
            if (call != null && call.ticket != null) {
                giveUp(call, "the agent failed: " + Problems.describe(failure));
            } else if (!(failure instanceof VirtualMachineError)) {
                Problems.warnOnce("failure", "the agent failed: " + Problems.describe(failure));
            }
        } catch (VirtualMachineError e) {
            // No stack or memory is left even for the stub.
        }
    }
}
