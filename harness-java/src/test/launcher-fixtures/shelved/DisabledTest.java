package shelved;

import org.junit.jupiter.api.Disabled;
import org.junit.jupiter.api.Test;
import subject.Sums;

class DisabledTest {
    @Disabled
    @Test
    void disabled() {
        Sums.add(3, 0);
    }
}
