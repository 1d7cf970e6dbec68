package suite;

import static org.junit.Assert.assertEquals;

import org.junit.Test;
import subject.Sums;

/** Runs only through its subclass. */
public abstract class AbstractBaseTest {
    @Test
    public void inherited() {
        assertEquals(4, Sums.add(4, 0));
    }
}
