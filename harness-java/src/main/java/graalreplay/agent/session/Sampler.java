package graalreplay.agent.session;

import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongSupplier;

/**
 * Chooses the calls of one method that become cases: those with the smallest hashes. So the sample
 * is spread over the whole run, and is the same each time.
 */
final class Sampler {
    /**
     * A call's place in the sample.
     *
     * @param call the call's number
     * @param replaces the number of the call that had to leave, or 0
     * @param hash the hash of its arguments
     */
    record Ticket(long call, long replaces, long hash) {}

    private final int capacity;
    private final LongSupplier callNumbers;
    private final TreeMap<Long, Long> keptCalls = new TreeMap<>();
    private final Map<Long, Long> statefulRepeats = new HashMap<>();
    private long largestKey = Long.MAX_VALUE;
    private long seen;

    Sampler(int capacity, LongSupplier callNumbers) {
        this.capacity = capacity;
        this.callNumbers = callNumbers;
    }

    /**
     * Counts a call, and returns its ticket if it is sampled. A call with a {@code partial} hash is
     * never taken for a repeat.
     */
    synchronized Ticket offer(long hash, boolean partial) {
        seen++;
        long key = hash;
        if (partial) {
            key = ContentHash.mix(hash, seen);
        } else if (!statefulRepeats.isEmpty() && statefulRepeats.containsKey(hash)) {
            key = ContentHash.mix(hash, statefulRepeats.merge(hash, 1L, Long::sum));
        }
        if (key > largestKey || keptCalls.containsKey(key)) {
            return null;
        }
        long replaces = keptCalls.size() == capacity ? keptCalls.pollLastEntry().getValue() : 0;
        long call = callNumbers.getAsLong();
        keptCalls.put(key, call);
        if (keptCalls.size() == capacity) {
            largestKey = keptCalls.lastKey();
        }
        return new Ticket(call, replaces, hash);
    }

    /** Notes that the call used state beyond its arguments, so that its repeats differ. */
    synchronized void markStateful(Ticket ticket) {
        statefulRepeats.putIfAbsent(ticket.hash(), 0L);
    }

    /** Takes back the latest offer of a call. The ticket is null if it was not sampled. */
    synchronized void withdraw(Ticket ticket) {
        seen--;
        if (ticket != null) {
            keptCalls.values().remove(ticket.call());
        }
    }

    /** Empties the sample, whose cases were lost. */
    synchronized void forgetKept() {
        keptCalls.clear();
        statefulRepeats.clear();
        largestKey = Long.MAX_VALUE;
    }

    synchronized long seen() {
        return seen;
    }
}
