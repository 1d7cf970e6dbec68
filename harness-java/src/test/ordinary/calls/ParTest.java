package calls;

import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import subject.Sums;

/** The properties file has JUnit run these calls in parallel. */
class ParTest {
    static IntStream numbers() {
        return IntStream.range(0, 40);
    }

    @ParameterizedTest
    @MethodSource("numbers")
    void adds(int i) {
        Sums.add(i, 1);
    }
}
