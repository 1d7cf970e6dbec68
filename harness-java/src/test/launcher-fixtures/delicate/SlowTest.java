package delicate;

import java.util.Collections;
import java.util.List;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** Takes ten seconds in all, but only one for each test. */
@RunWith(Parameterized.class)
public class SlowTest {
    @Parameterized.Parameter public int milliseconds;

    @Parameterized.Parameters
    public static List<Integer> pauses() {
        return Collections.nCopies(10, 1000);
    }

    @Test
    public void sleeps() throws InterruptedException {
        Thread.sleep(milliseconds);
    }
}
