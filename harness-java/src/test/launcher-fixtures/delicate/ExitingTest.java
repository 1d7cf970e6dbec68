package delicate;

import org.junit.Test;

/** Ends the JVM in order, but before JUnit has finished with it. */
public final class ExitingTest {
    @Test
    public void exits() {
        System.exit(0);
    }
}
