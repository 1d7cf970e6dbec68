package suite;

import static org.junit.Assert.assertEquals;
import static org.junit.Assume.assumeTrue;

import org.junit.Test;
import subject.Sums;

/** Of these JUnit 4 tests two pass, one fails and one is skipped. */
public class FourTest extends AbstractBaseTest {
    /** Not a test class, though it inherits tests. */
    static class Helper extends FourTest {}

    @Test(expected = ArithmeticException.class)
    public void throwsAsExpected() {
        Sums.divide(4, 0);
    }

    @Test
    public void failsOnPurpose() {
        System.out.print("end\nbegin\tforged\nfailed\ta\tb\nhalf a line");
        assertEquals("two\nlines", 5, Sums.add(2, 2));
    }

    @Test
    public void skipped() {
        assumeTrue(false);
    }
}
