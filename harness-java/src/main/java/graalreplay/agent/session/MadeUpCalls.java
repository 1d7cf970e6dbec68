package graalreplay.agent.session;

import graalreplay.agent.session.Recorder.Reply;
import graalreplay.agent.vm.OtherThreads;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Problems;
import java.util.ArrayList;
import java.util.List;
import org.graalvm.collections.EconomicMap;

/**
 * Has the recorder make up calls of a method, and copies of the JVM make them. The program's own
 * JVM only allocates their arguments. Only the thread whose turn it is may use this.
 */
final class MadeUpCalls {
    private final Settings settings;
    private final Jit jit;
    private final Recorder recorder;
    private final Trials trials;
    private final Compilations compilations;

    MadeUpCalls(
            Settings settings,
            Jit jit,
            Recorder recorder,
            Trials trials,
            Compilations compilations) {
        this.settings = settings;
        this.jit = jit;
        this.recorder = recorder;
        this.trials = trials;
        this.compilations = compilations;
    }

    /** {@code mayInitialize} lets the calls have the initializers run that they need. */
    void add(Round round, Subject subject, boolean mayInitialize) {
        int count = settings.madeUpCalls();
        if (count == 0 || subject.method.isNative()) {
            return;
        }
        String obstacle = round.isOutdated() ? "a class was redefined first" : null;
        try {
            if (obstacle == null) {
                make(round, subject, count, mayInitialize);
            }
        } catch (Throwable failure) {
            obstacle = "the agent failed with " + Problems.describe(failure);
        }
        if (obstacle != null) {
            compilations.omit(round, subject.test, Omission.MADE_UP_CALL, obstacle, count);
        }
    }

    private void make(Round round, Subject subject, int count, boolean mayInitialize)
            throws ClassNotFoundException {
        round.names.searchIn(Vm.mirror(subject.method.getDeclaringClass()).getClassLoader());
        OtherThreads others = OtherThreads.now();
        Reply reply =
                recorder.send(
                        round,
                        Events.makeUp(subject, round.reserveNumbers(count), count, mayInitialize));
        List<?> plans = (List<?>) reply.done().get("calls", List.of());
        List<Trial> references = new ArrayList<>();
        List<Object> fitting = new ArrayList<>();
        for (Object plan : plans) {
            Call call = new Call(round);
            call.subject = subject;
            call.ticket =
                    new Sampler.Ticket(((Number) Json.member(plan, "call")).longValue(), 0, 0);
            Object[] args = arguments(call, plan);
            if (fitParameters(subject, args)) {
                references.add(new Trial(call, args, null, (EconomicMap<?, ?>) plan));
                fitting.add(plan);
            } else {
                recorder.sendUntried(call, "an argument does not fit its parameter");
            }
        }
        int generation = recorder.generation();
        trials.runNow(references, round);
        List<Trial> inMachineCode = new ArrayList<>();
        for (int i = 0; i < fitting.size() && recorder.generation() == generation; i++) {
            Call call = references.get(i).call;
            if (!references.get(i).hasRun) {
                continue;
            }
            subject.hasCases = true;
            if (references.get(i).differs && others.haveRun()) {
                recorder.send(round, Events.about("disturbed", call.ticket.call(), 0));
            }
            compilations.addOwn(call, Boolean.TRUE.equals(Json.member(fitting.get(i), "throws")));
            if (settings.machineCode() && !jit.hotCode(call).hasCode()) {
                recorder.sendUntried(call, Trials.NO_CODE);
            } else if (settings.machineCode()) {
                inMachineCode.add(
                        new Trial(
                                call,
                                arguments(call, fitting.get(i)),
                                jit.hotCode(call),
                                (EconomicMap<?, ?>) fitting.get(i)));
            }
        }
        trials.runNow(inMachineCode, round);
    }

    /**
     * The solver may put any object in the place of an interface, and reflection would refuse it.
     */
    private static boolean fitParameters(Subject subject, Object[] args) {
        Class<?>[] types = Vm.JVMCI.getMirror(subject.method).getParameterTypes();
        int first = args.length - types.length;
        for (int i = 0; i < types.length; i++) {
            if (!types[i].isPrimitive()
                    && args[first + i] != null
                    && !types[i].isInstance(args[first + i])) {
                return false;
            }
        }
        return true;
    }

    private static Object[] arguments(Call call, Object plan) throws ClassNotFoundException {
        List<?> spelled = (List<?>) Json.member(plan, "args");
        Object[] args = new Object[spelled.size()];
        for (int i = 0; i < args.length; i++) {
            args[i] = call.round.names.findValue(call.subject.argumentKinds[i], spelled.get(i));
        }
        return args;
    }
}
