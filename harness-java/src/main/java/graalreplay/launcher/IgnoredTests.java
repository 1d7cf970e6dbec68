package graalreplay.launcher;

import org.junit.internal.builders.AnnotatedBuilder;
import org.junit.internal.builders.JUnit3Builder;
import org.junit.internal.builders.SuiteMethodBuilder;
import org.junit.runner.Runner;
import org.junit.runners.BlockJUnit4ClassRunner;
import org.junit.runners.model.FrameworkMethod;
import org.junit.runners.model.RunnerBuilder;

/** Picks a class's runner as JUnit 4 does, but pays no heed to {@code @Ignore}. */
final class IgnoredTests extends RunnerBuilder {
    @Override
    public Runner runnerForClass(Class<?> type) throws Throwable {
        RunnerBuilder[] usual = {
            new AnnotatedBuilder(this), new SuiteMethodBuilder(), new JUnit3Builder()
        };
        for (RunnerBuilder builder : usual) {
            Runner runner = builder.runnerForClass(type);
            if (runner != null) {
                return runner;
            }
        }
        return new BlockJUnit4ClassRunner(type) {
            @Override
            protected boolean isIgnored(FrameworkMethod test) {
                return false;
            }
        };
    }
}
