package delicate.loading;

import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.Test;
import subject.Sums;

/** Like tests of the compiler's assumptions, it needs its nested class unloaded at first. */
public class UnloadedTest {
    static class Late {}

    @Test
    public void loadsItsNestedClassItself() throws IOException {
        Sums.add(1, 1);
        assertFalse(isLateLoaded());
        new Late();
        assertTrue(isLateLoaded());
    }

    /** Reads what {@code -Xlog:class+load:file=loaded-%p.log} writes. */
    private static boolean isLateLoaded() throws IOException {
        Path log = Path.of("loaded-" + ProcessHandle.current().pid() + ".log");
        return Files.readString(log).contains("UnloadedTest$Late ");
    }
}
