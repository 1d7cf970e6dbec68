package graalreplay.agent.session;

import graalreplay.agent.graph.Compilation;
import graalreplay.agent.graph.Compiler;
import graalreplay.agent.graph.Detail;
import graalreplay.agent.session.Recorder.Reply;
import graalreplay.agent.vm.OtherThreads;
import graalreplay.agent.vm.Shutdown;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Link;
import graalreplay.agent.wire.Problems;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import jdk.graal.compiler.nodes.graphbuilderconf.GraphBuilderConfiguration.Plugins;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/**
 * Turns intercepted calls into the protocol's events. No method here throws: a failure costs the
 * case at hand. No lock is held while the intercepted call runs, so the calls of several threads
 * may overlap.
 */
public final class Session {
    private static final String REDEFINED = "class loading: a class was redefined during the call";
    private static final String UNFINISHED = "the call had not ended when its class or the JVM did";

    /**
     * The recorder writes its dumps after so many compilations without a call, and forgets them.
     */
    private static final int UNCALLED_IN_A_ROUND = 64;

    private final Turn turn = new Turn();
    private final AtomicLong callNumbers = new AtomicLong();
    private final Recorder recorder;
    private final Jit jit;
    private final Trials trials;
    private final Compilations compilations;
    private final MadeUpCalls madeUpCalls;
    private final Settings settings;
    private volatile Runnable beforeEndOfClass = () -> {};
    private volatile boolean isDiskFull;
    private volatile boolean endsBySignal;
    private volatile Round round;
    private volatile String runningClass;
    private volatile boolean mayExit;

    /** {@code disguise} adds the plugins that hide instrumentation from Graal's parser. */
    public Session(Link.Opener opener, Consumer<Plugins> disguise, Settings settings) {
        this.settings = settings;
        jit = new Jit(disguise, settings);
        recorder = new Recorder(opener, jit::compiler, settings);
        trials = new Trials(jit, recorder);
        compilations = new Compilations(jit, recorder);
        madeUpCalls = new MadeUpCalls(settings, jit, recorder, trials, compilations);
        round = new Round(settings.maxCases(), callNumbers);
    }

    /** Starts the recorder and the compiler now, rather than within the first call. */
    public void warmUp() {
        try {
            recorder.start(round);
            WarmUp.run(jit.compiler(), settings);
        } catch (Throwable failure) {
            drop(null, failure);
        }
    }

    /** Has this run as each class ends, before its dumps are written. */
    public void atEndOfClass(Runnable action) {
        beforeEndOfClass = action;
    }

    /** From now on a signal is a normal end of a {@code main}, as it is for a server. */
    public void letSignalsEndMain() {
        endsBySignal = true;
    }

    /** The agent's own Graal. */
    Compiler compiler() {
        return jit.compiler();
    }

    /** Whether the recorder keeps no more of the JIT's compilations. */
    boolean isDiskFull() {
        return isDiskFull;
    }

    /** How much of a compilation is dumped. */
    public Detail detail() {
        return settings.detail();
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
            if (round.isOutdated()) {
                turn.run(this::flushIfOutdated);
            }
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
            if (call.ticket != null) {
                turn.run(() -> sendResult(call, returned, thrown));
            }
        } catch (Throwable failure) {
            drop(call, failure);
        }
    }

    /** Forgets a call that has begun, and that is not going to be made as it was announced. */
    public void withdraw(Call call) {
        safelyInTurn(
                () -> {
                    if (call.ticket != null
                            && call.round.awaitingResult.remove(call)
                            && call.round == round) {
                        recorder.send(round, Events.about("withdraw", call.ticket.call(), 0));
                    }
                    call.subject.sampler.withdraw(call.ticket);
                });
    }

    /**
     * Writes the dumps, whose graphs and bytecodes the action is about to outdate, and then runs
     * it.
     */
    public void redefine(Runnable action) {
        safelyInTurn(
                () -> {
                    List.copyOf(round.awaitingResult).stream()
                            .filter(call -> call.obstacle != null)
                            .forEach(call -> call.giveUp(call.obstacle));
                    flush(false);
                    action.run();
                });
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
        follow(call, () -> compilations.add(call, compilation));
    }

    /** Adds the agent's own compilations of the method to a kept call. */
    public void compile(Call call, boolean threw) {
        follow(call, () -> compilations.addOwn(call, threw));
    }

    /** Adds only those for entry at its loops, if they are asked for. */
    public void compileLoops(Call call) {
        follow(call, () -> compilations.addLoops(call));
    }

    /** Sends a compilation that no call ran. */
    void send(Uncalled graph) {
        safelyInTurn(
                () -> {
                    flushIfOutdated();
                    compilations.send(round, graph);
                    if (round.sentUncalled >= UNCALLED_IN_A_ROUND) {
                        flush(false);
                    }
                });
    }

    /** Counts what was asked for and is not done. */
    void omit(String test, Omission what, String reason, int count) {
        safelyInTurn(() -> compilations.omit(round, test, what, reason, count));
    }

    /** For the methods that nothing calls. */
    public UncalledMethods uncalledMethods() {
        return new UncalledMethods(this, jit, recorder, compilations, madeUpCalls);
    }

    /** Runs the action on the present round, when it is this thread's turn. */
    void inTurn(Consumer<Round> action) {
        safelyInTurn(() -> action.accept(round));
    }

    /** Keeps the stages of a graph that no call need run. */
    public void addUncalled(ResolvedJavaMethod method, Supplier<Compilation> stages) {
        String test = runningClass != null ? runningClass : method.format("%H");
        if (!round.uncalled.offer(new Uncalled(test, method, Uncalled.Maker.TEST, stages))) {
            String kept = "only the first " + Uncalled.MOST_IN_A_CLASS + " are kept";
            Problems.warnOnce(test, test + " applies phases to many graphs; " + kept);
        }
    }

    /** Adds what the compiled code did to a kept call. */
    public void addCompiled(Call call, Object returned, Throwable thrown) {
        follow(
                call,
                () -> recorder.send(round, Events.outcome("compiled", call, returned, thrown)));
    }

    /** Says that a test enters this method's machine code, or with null that it has left it. */
    public void reportRunning(String test, ResolvedJavaMethod method) {
        safelyInTurn(
                () -> {
                    round.hasNews = true;
                    recorder.send(round, Events.running(test, method));
                });
    }

    /**
     * Has the dumps written, and notes which class runs next, if that is known. Only a {@code main}
     * ends normally by {@code System.exit}.
     */
    public void switchTo(String nextClass, boolean isMain) {
        beforeEndOfClass.run();
        safelyInTurn(() -> flush(false));
        runningClass = nextClass;
        mayExit = isMain;
    }

    /** Has the dumps written and ends the recorder, as the JVM exits. */
    public void close() {
        try {
            if (!turn.isHeldByExitingThread()) {
                beforeEndOfClass.run();
            }
            Turn.AtExit turnAtExit = turn.takeAtExit();
            if (turnAtExit == Turn.AtExit.STUCK) {
                Problems.warnOnce("exit", "the recorder is stuck; the last class's cases are lost");
                return;
            }
            if (turnAtExit == Turn.AtExit.HOLDER_IS_EXITING) {
                recorder.abandon(round, "the JVM is exiting");
            }
            try {
                flush(runningClass != null && (!mayExit || !endsBySignal && Shutdown.isBySignal()));
            } finally {
                recorder.close();
                if (turnAtExit == Turn.AtExit.TAKEN) {
                    turn.unlock();
                }
            }
        } catch (Throwable failure) {
            drop(null, failure);
        }
    }

    private void announce(Call call, Object[] args) {
        turn.run(
                () -> {
                    if (call.round == round) {
                        Class<?> owner = Vm.mirror(call.subject.method.getDeclaringClass());
                        round.names.searchIn(owner.getClassLoader());
                        round.awaitingResult.add(call);
                        call.others = OtherThreads.now();
                        Reply reply =
                                recorder.send(
                                        round, Events.call(call, args, settings.machineCode()));
                        call.obstacle = (String) reply.done().get("obstacle");
                        call.subject.isUnreplayable = call.obstacle != null;
                        if (reply.done().containsKey("steps")) {
                            trials.add(call, args, reply);
                        }
                        if (reply.says("brief")) {
                            turn.reserve();
                        }
                    }
                });
    }

    private void sendResult(Call call, Object returned, Throwable thrown) {
        if (call.round != round || !round.awaitingResult.remove(call)) {
            return;
        }
        if (round.isOutdated()) {
            call.giveUp(REDEFINED);
            return;
        }
        Reply reply = recorder.send(round, Events.outcome("result", call, returned, thrown));
        if (reply.says("stateful")) {
            call.subject.sampler.markStateful(call.ticket);
        }
        if (reply.says("differs") && call.others.haveRun()) {
            reply = recorder.send(round, Events.about("disturbed", call.ticket.call(), 0));
        }
        call.recorder = reply.lost() ? 0 : recorder.generation();
        call.subject.hasCases |= call.isKept();
    }

    /** Sends more about a call, if the recorder that holds it is still there. */
    private void follow(Call call, Runnable sender) {
        safelyInTurn(
                () -> {
                    if (call.round == round && call.recorder == recorder.generation()) {
                        sender.run();
                    }
                });
    }

    private void flushIfOutdated() {
        if (round.isOutdated()) {
            flush(false);
        }
    }

    /** {@code isCut} says that the running class has not reached its end. */
    private void flush(boolean isCut) {
        Round ended = round;
        round = new Round(settings.maxCases(), callNumbers);
        if (ended.isOutdated()) {
            jit.forget();
        }
        for (Call call : List.copyOf(ended.awaitingResult)) {
            call.giveUp(ended.isOutdated() ? REDEFINED : UNFINISHED);
        }
        trials.runWaiting(ended);
        for (Subject subject : ended.subjects) {
            if (!isCut && !subject.isExplored) {
                madeUpCalls.add(ended, subject, false);
            }
        }
        ended.uncalled.forEach(graph -> safelyInTurn(() -> compilations.send(ended, graph)));
        if (isCut || !ended.subjects.isEmpty() || ended.sentUncalled > 0 || ended.hasNews) {
            Reply reply = recorder.send(ended, Events.flush(ended, isCut));
            if (reply.lost()) {
                // A new recorder can still write the stubs.
                recorder.send(ended, Events.flush(ended, isCut));
            }
            isDiskFull |= reply.says("full");
        }
    }

    private void safelyInTurn(Runnable action) {
        try {
            turn.run(action);
        } catch (Throwable failure) {
            drop(null, failure);
        }
    }

    private static void drop(Call call, Throwable failure) {
        try {
            if (call != null && call.ticket != null) {
                call.giveUp("the agent failed: " + Problems.describe(failure));
            } else if (!(failure instanceof VirtualMachineError)) {
                Problems.warnOnce("failure", "the agent failed: " + Problems.describe(failure));
            }
        } catch (VirtualMachineError e) {
            // No stack or memory is left even for the stub.
        }
    }
}
