package graalreplay.agent.session;

import graalreplay.agent.graph.HotCode;

/** One intercepted call, from its start until its compiled code has run. */
public final class Call {
    final Round round;

    /** Its place among the calls started; if another has started since, the two overlapped. */
    final long start;

    final boolean startedAlone;
    Subject subject;

    /** Null if the call is not sampled. */
    Sampler.Ticket ticket;

    /** Which recorder holds the call's result, or 0 if none does. */
    int recorder;

    /** The hot compilation that this call is held against, once it is chosen. */
    HotCode hotCode;

    Call(Round round) {
        this.round = round;
        start = round.started.incrementAndGet();
        startedAlone = round.running.getAndIncrement() == 0;
    }

    /** Whether the call has become a case, to which compilations can be added. */
    public boolean isKept() {
        return recorder != 0;
    }

    /** Turns a sampled call into a stub. */
    void giveUp(String reason) {
        Sampler.Ticket held = ticket;
        ticket = null;
        if (held != null) {
            round.skip(subject, held.call(), held.replaces(), reason);
        }
    }

    boolean ranAlone() {
        return startedAlone && round.started.get() == start;
    }
}
