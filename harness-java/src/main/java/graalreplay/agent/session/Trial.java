package graalreplay.agent.session;

import graalreplay.agent.fork.Fork;
import graalreplay.agent.graph.HotCode;
import graalreplay.agent.vm.Snapshot;
import graalreplay.agent.wire.Names;
import java.util.List;
import jdk.vm.ci.code.InstalledCode;
import jdk.vm.ci.code.InvalidInstalledCodeException;
import jdk.vm.ci.meta.JavaKind;
import org.graalvm.collections.EconomicMap;

/** One call that Graal's machine code is to make too. */
final class Trial {
    private static final int BASE_MILLIS = 2000;

    /** For a call of few steps, whose classes the JVM has loaded by making it itself. */
    private static final int SHORT_MILLIS = 200;

    private static final int FEW_STEPS = 20_000;

    /** Far fewer than even the JVM's interpreter takes, where deoptimized code goes on. */
    private static final long STEPS_PER_MILLI = 10_000;

    final Call call;
    final HotCode hot;
    final long millis;

    /** Whether the state that the call starts from can be put back after the JVM has made it. */
    final boolean canWait;

    int attempts;

    /** How its last attempt failed. */
    Fork.End failure;

    private final Object[] args;
    private final Snapshot before = new Snapshot();

    /** {@code needs} is what the recorder has said of the call, which is about to begin. */
    Trial(Call call, Object[] args, HotCode hot, EconomicMap<String, Object> needs)
            throws ClassNotFoundException {
        this.call = call;
        this.args = args;
        this.hot = hot;
        canWait = needs.get("objects") != null;
        long steps = ((Number) needs.get("steps")).longValue();
        millis =
                canWait && steps <= FEW_STEPS
                        ? SHORT_MILLIS
                        : BASE_MILLIS + steps / STEPS_PER_MILLI;
        if (canWait) {
            Names names = call.round.names;
            for (Object object : (List<?>) needs.get("objects")) {
                before.addObject(names.findValue(JavaKind.Object, object));
            }
            for (Object field : (List<?>) needs.get("statics")) {
                before.addStatic(names.findField((String) field));
            }
        }
    }

    /** Runs the code, in a copy of the JVM only. Returns its event, or null if it tells nothing. */
    String run(InstalledCode code) {
        Object returned = null;
        Throwable thrown = null;
        before.restore();
        Fork.limitTime(millis);
        try {
            returned = code.executeVarargs(args);
        } catch (InvalidInstalledCodeException | NoClassDefFoundError | ClassFormatError e) {
            // A copy cannot read the program's class files.
            return null;
        } catch (Throwable other) {
            thrown = other;
        }
        Fork.limitTime(0);
        return Recorder.line(call.round, Events.outcome("tried", call, returned, thrown));
    }
}
