package suite;

import junit.framework.TestCase;
import subject.Sums;

/** One JUnit 3 test that passes. */
public class ThreeTest extends TestCase {
    public void testAdds() {
        assertEquals(3, Sums.add(3, 0));
    }
}
