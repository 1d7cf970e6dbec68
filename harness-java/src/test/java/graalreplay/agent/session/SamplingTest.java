package graalreplay.agent.session;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import jdk.vm.ci.meta.JavaKind;
import org.junit.jupiter.api.Test;

class SamplingTest {
    private static ContentHash hash(Object... objects) {
        JavaKind[] kinds = new JavaKind[objects.length];
        Arrays.fill(kinds, JavaKind.Object);
        return new ContentHash(kinds, objects);
    }

    private static TreeSet<Integer> sample(IntStream arguments) {
        Sampler sampler = new Sampler(100, new AtomicLong()::incrementAndGet);
        Map<Long, Integer> kept = new HashMap<>();
        arguments.forEach(
                argument -> {
                    var hash =
                            new ContentHash(new JavaKind[] {JavaKind.Int}, new Object[] {argument});
                    Sampler.Ticket ticket = sampler.offer(hash.value(), hash.isPartial());
                    if (ticket != null) {
                        kept.remove(ticket.replaces());
                        kept.put(ticket.call(), argument);
                    }
                });
        assertEquals(100, kept.size());
        return new TreeSet<>(kept.values());
    }

    @Test
    void theSampleIsSpreadAndIgnoresOrderAndRepeats() {
        TreeSet<Integer> sample = sample(IntStream.range(0, 100_000));
        assertEquals(sample, sample(IntStream.range(0, 200_000).map(i -> 99_999 - i / 2)));
        for (int start = 0; start < 100_000; start += 20_000) {
            assertTrue(sample.subSet(start, start + 20_000).size() >= 10);
        }
    }

    @Test
    void aRepeatIsKeptOnlyIfItMayDiffer() {
        Sampler sampler = new Sampler(10, new AtomicLong()::incrementAndGet);
        Sampler.Ticket first = sampler.offer(7, false);
        assertNull(sampler.offer(7, false));
        assertNotNull(sampler.offer(7, true));
        sampler.markStateful(first);
        assertNotNull(sampler.offer(7, false));
        assertNotNull(sampler.offer(7, false));
        assertEquals(5, sampler.seen());
    }

    @Test
    void theHashFollowsContentAndSharing() {
        int[] array = {1, 2};
        assertEquals(hash(array).value(), hash(array.clone()).value());
        assertNotEquals(hash(array).value(), hash(new int[] {1, 3}).value());
        assertNotEquals(hash(array, array).value(), hash(array, array.clone()).value());
        assertNotEquals(hash("Aa").value(), hash("BB").value());
        assertNotEquals(hash(0.0).value(), hash(-0.0).value());
    }

    @Test
    void theHashEndsOnCyclesAndSaysWhenItIsPartial() {
        Object[] cycle = new Object[1];
        cycle[0] = cycle;
        assertFalse(hash(cycle, null).isPartial());
        assertTrue(hash(new long[100_000]).isPartial());
    }
}
