package graalreplay.agent.session;

import graalreplay.agent.fork.Fork;
import graalreplay.agent.graph.HotCode;
import graalreplay.agent.vm.ExactCall;
import graalreplay.agent.vm.Snapshot;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Names;
import java.util.List;
import jdk.vm.ci.code.InstalledCode;
import jdk.vm.ci.code.InvalidInstalledCodeException;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.ResolvedJavaField;
import org.graalvm.collections.EconomicMap;

/**
 * One call that a copy of the JVM is to make: in Graal's machine code, or else as the JVM itself
 * would.
 */
final class Trial {
    private static final int BASE_MILLIS = 2000;

    /** For a call of few steps, whose classes the JVM has loaded by making it itself. */
    private static final int SHORT_MILLIS = 200;

    private static final int FEW_STEPS = 20_000;

    /** Far fewer than even the JVM's interpreter takes, where deoptimized code goes on. */
    private static final long STEPS_PER_MILLI = 10_000;

    final Call call;

    /** Null if the copy is to give the expected outcome of a made-up call. */
    final HotCode hot;

    final long millis;

    /** Whether the state that the call starts from can be put back after the JVM has made it. */
    final boolean canWait;

    int attempts;

    /** How its last attempt failed. */
    Fork.End failure;

    /** Whether the recorder has got its outcome. */
    boolean hasRun;

    /** Whether that was not the one that it expected. */
    boolean differs;

    private final Object[] args;
    private final Snapshot before = new Snapshot();
    private final ExactCall reference;

    /** {@code needs} is what the recorder has said of the call, which is about to begin. */
    Trial(Call call, Object[] args, HotCode hot, EconomicMap<?, ?> needs)
            throws ClassNotFoundException {
        this.call = call;
        this.args = args;
        this.hot = hot;
        reference = hot == null ? new ExactCall(call.subject.method, args) : null;
        canWait = Json.member(needs, "objects") != null;
        long steps = ((Number) Json.member(needs, "steps")).longValue();
        millis =
                canWait && steps <= FEW_STEPS
                        ? SHORT_MILLIS
                        : BASE_MILLIS + steps / STEPS_PER_MILLI;
        Names names = call.round.names;
        if (canWait) {
            for (Object object : (List<?>) Json.member(needs, "objects")) {
                before.addObject(names.findValue(JavaKind.Object, object));
            }
            for (Object field : (List<?>) Json.member(needs, "statics")) {
                before.addStatic(names.findField((String) field));
            }
        }
        if (Json.member(needs, "set") instanceof EconomicMap<?, ?> madeUp) {
            for (var entry = madeUp.getEntries(); entry.advance(); ) {
                ResolvedJavaField field = names.findField((String) entry.getKey());
                before.addStatic(field, names.findValue(field.getJavaKind(), entry.getValue()));
            }
        }
    }

    /**
     * Makes the call, in a copy of the JVM only. Returns its event, or null if it tells nothing.
     */
    String run(InstalledCode code) {
        Object returned = null;
        Throwable thrown = null;
        before.restore();
        Fork.limitTime(millis);
        try {
            returned = hot == null ? reference.make(args) : code.executeVarargs(args);
        } catch (InvalidInstalledCodeException | NoClassDefFoundError | ClassFormatError e) {
            // A copy cannot read the program's class files.
            return null;
        } catch (Throwable other) {
            thrown = other;
        }
        Fork.limitTime(0);
        if (hot == null && thrown instanceof VirtualMachineError) {
            // The limits of this JVM say nothing of the method.
            return null;
        }
        return Recorder.line(
                call.round,
                Events.outcome(hot == null ? "result" : "tried", call, returned, thrown));
    }
}
