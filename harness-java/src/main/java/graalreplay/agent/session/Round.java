package graalreplay.agent.session;

import graalreplay.agent.graph.Compilation;
import graalreplay.agent.graph.Receivers;
import graalreplay.agent.vm.Redefinitions;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Names;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** All that lasts from one flush to the next. */
final class Round {
    private record Key(String test, ResolvedJavaMethod method) {}

    /** The methods called, in order of their first calls. */
    final Queue<Subject> subjects = new ConcurrentLinkedQueue<>();

    /** Skips, which wait here so that their threads need not wait for the recorder. */
    final Queue<Json> unsent = new ConcurrentLinkedQueue<>();

    /** The graphs to which tests have applied phases. */
    final BlockingQueue<Uncalled> uncalled = new LinkedBlockingQueue<>(Uncalled.MOST_IN_A_CLASS);

    // Only the thread that talks to the recorder uses these seven.
    /** The recorder has heard of more than calls and compilations. */
    boolean hasNews;

    int sentUncalled;
    final List<Trial> waitingTrials = new ArrayList<>();
    final Receivers receivers = new Receivers();
    final Names names = new Names();
    final Set<Call> awaitingResult = new LinkedHashSet<>();
    final Map<Compilation, Integer> sentCompilations = new HashMap<>();

    private final Map<Key, Subject> byKey = new ConcurrentHashMap<>();
    private final AtomicLong callNumbers;
    private final int maxCases;
    private final int era = Redefinitions.era();

    Round(int maxCases, AtomicLong callNumbers) {
        this.maxCases = maxCases;
        this.callNumbers = callNumbers;
    }

    /** Whether a class was redefined, so that the round's graphs and code may be of the past. */
    boolean isOutdated() {
        return era != Redefinitions.era();
    }

    Subject subject(String test, ResolvedJavaMethod method) {
        Key key = new Key(test, method);
        Subject known = byKey.get(key);
        if (known != null) {
            return known;
        }
        ResolvedJavaMethod successor = Redefinitions.successorOf(method);
        if (!successor.equals(method)) {
            known = subject(test, successor);
            byKey.put(key, known);
            return known;
        }
        var fresh = new Subject(test, method, new Sampler(maxCases, callNumbers::incrementAndGet));
        known = byKey.putIfAbsent(key, fresh);
        if (known != null) {
            return known;
        }
        subjects.add(fresh);
        return fresh;
    }

    /** The first of so many numbers that no call has. */
    long reserveNumbers(int count) {
        return callNumbers.getAndAdd(count) + 1;
    }

    /** Queues the event that a call cannot be recorded. */
    void skip(Subject subject, long call, long replaces, String reason) {
        Json event = subject.write(Events.about("skip", call, replaces));
        unsent.add(event.key("reason").string(reason));
    }

    /** Starts afresh for a new recorder; a stub stands for each method's lost cases. */
    void lose(String reason) {
        unsent.clear();
        awaitingResult.clear();
        waitingTrials.clear();
        sentCompilations.clear();
        for (Subject subject : subjects) {
            subject.sampler.forgetKept();
            skip(subject, callNumbers.incrementAndGet(), 0, reason);
        }
    }
}
