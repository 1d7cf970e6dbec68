package calls;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.management.ManagementFactory;
import org.junit.jupiter.api.Test;
import subject.Sums;

/** Counts classes rather than seconds: Graal's start loads thousands. */
class QuickTest {
    @Test
    void theFirstCallStartsNoCompiler() {
        var classes = ManagementFactory.getClassLoadingMXBean();
        long before = classes.getTotalLoadedClassCount();
        Sums.add(1, 2);
        long loaded = classes.getTotalLoadedClassCount() - before;
        assertTrue(loaded < 200, loaded + " classes were loaded");
    }
}
