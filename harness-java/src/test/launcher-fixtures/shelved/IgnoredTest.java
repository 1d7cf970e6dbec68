package shelved;

import org.junit.Ignore;
import org.junit.Test;
import subject.Sums;

@Ignore
public class IgnoredTest {
    @Test
    public void plain() {
        Sums.add(1, 0);
    }

    @Ignore
    @Test
    public void ignoredTwice() {
        Sums.add(2, 0);
    }
}
