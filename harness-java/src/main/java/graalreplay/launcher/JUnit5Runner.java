package graalreplay.launcher;

import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;
import static org.junit.platform.launcher.EngineFilter.excludeEngines;

import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.TestExecutionResult.Status;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** Runs a class on the JUnit Platform, using only calls that all its versions have. */
final class JUnit5Runner implements TestExecutionListener {
    private final Events events;

    private JUnit5Runner(Events events) {
        this.events = events;
    }

    static void run(Class<?> type, Events events) {
        var request =
                LauncherDiscoveryRequestBuilder.request()
                        .selectors(selectClass(type))
                        // JUnit4Runner has already run these.
                        .filters(excludeEngines("junit-vintage"))
                        .build();
        LauncherFactory.create().execute(request, new JUnit5Runner(events));
    }

    @Override
    public void executionStarted(TestIdentifier test) {
        events.started(test.isTest() ? test.getLegacyReportingName() : "class set-up");
    }

    @Override
    public void executionFinished(TestIdentifier test, TestExecutionResult result) {
        if (result.getStatus() == Status.FAILED) {
            events.failed(test.getLegacyReportingName(), result.getThrowable().orElse(null));
        } else if (result.getStatus() == Status.SUCCESSFUL && test.isTest()) {
            events.passed();
        }
    }
}
