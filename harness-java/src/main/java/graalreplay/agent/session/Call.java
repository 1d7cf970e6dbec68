package graalreplay.agent.session;

import graalreplay.agent.graph.HotCode;
import graalreplay.agent.vm.OtherThreads;

/** One intercepted call, from its start until its compiled code has run. */
public final class Call {
    final Round round;

    Subject subject;

    /** Null if the call is not sampled. */
    Sampler.Ticket ticket;

    /** How far they had got before any of the call's state was read. */
    OtherThreads others;

    /** Which recorder holds the call's result, or 0 if none does. */
    int recorder;

    /** The hot compilation that this call is held against, once it is chosen. */
    HotCode hotCode;

    /** Why the interpreter could not finish it, if it was sampled and could not. */
    String obstacle;

    Call(Round round) {
        this.round = round;
    }

    /** Whether the call has become a case, to which compilations can be added. */
    public boolean isKept() {
        return recorder != 0;
    }

    /** Whether it is unlikely to be replayed to its end. */
    public boolean isUnreplayable() {
        return ticket == null ? subject != null && subject.isUnreplayable : obstacle != null;
    }

    /** Turns a sampled call into a stub. */
    void giveUp(String reason) {
        Sampler.Ticket held = ticket;
        ticket = null;
        if (held != null) {
            round.skip(subject, held.call(), held.replaces(), reason);
        }
    }
}
