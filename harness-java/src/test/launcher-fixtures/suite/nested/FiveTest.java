package suite.nested;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import subject.Sums;

/** Three JUnit 5 tests that pass. */
class FiveTest {
    @ParameterizedTest
    @ValueSource(ints = {5, 55})
    void adds(int value) {
        assertEquals(value, Sums.add(value, 0));
    }

    @Nested
    class Inner {
        @Test
        void throwsInLambda() {
            assertThrows(ArithmeticException.class, () -> Sums.divide(5, 0));
        }
    }
}
