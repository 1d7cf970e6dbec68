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
    private static final int BASE_SECONDS = 2;

    /** Far fewer than even the JVM's interpreter takes, where deoptimized code goes on. */
    private static final long STEPS_PER_SECOND = 10_000_000;

    final Call call;
    final HotCode hot;
    final long seconds;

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
        seconds = BASE_SECONDS + ((Number) needs.get("steps")).longValue() / STEPS_PER_SECOND;
        canWait = needs.get("objects") != null;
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
        try {
            returned = code.executeVarargs(args);
        } catch (InvalidInstalledCodeException | NoClassDefFoundError | ClassFormatError e) {
            // A copy cannot read the program's class files.
            return null;
        } catch (Throwable other) {
            thrown = other;
        }
        return Recorder.line(call.round, Events.outcome("tried", call, returned, thrown));
    }
}
