package graalreplay.launcher;

import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import org.junit.runner.Description;
import org.junit.runner.JUnitCore;
import org.junit.runner.notification.Failure;
import org.junit.runner.notification.RunListener;

/** Runs a JUnit 3 or 4 class with plain {@code JUnitCore}. */
final class JUnit4Runner extends RunListener {
    private final Events events;
    private final Set<Description> notPassed = new HashSet<>();

    private JUnit4Runner(Events events) {
        this.events = events;
    }

    static void run(Class<?> type, Events events) {
        JUnitCore core = new JUnitCore();
        core.addListener(new JUnit4Runner(events));
        if (Boolean.getBoolean("graalreplay.runIgnored")) {
            core.run(new IgnoredTests().safeRunnerForClass(type));
        } else {
            core.run(type);
        }
    }

    @Override
    public void testStarted(Description test) {
        events.started(nameOf(test));
    }

    @Override
    public void testFailure(Failure failure) {
        Description test = failure.getDescription();
        if (notPassed.add(test)) {
            events.failed(nameOf(test), failure.getException());
        }
    }

    @Override
    public void testAssumptionFailure(Failure failure) {
        notPassed.add(failure.getDescription());
    }

    @Override
    public void testFinished(Description test) {
        if (!notPassed.remove(test)) {
            events.passed();
        }
    }

    private static String nameOf(Description test) {
        return Objects.requireNonNullElse(test.getMethodName(), "class set-up");
    }
}
