package graalreplay.agent.session;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import fixtures.Library;
import graalreplay.agent.FakeRecorder;
import graalreplay.agent.graph.Detail;
import graalreplay.agent.wire.ProcessLink;
import java.util.List;
import org.junit.jupiter.api.Test;

class SessionTest {
    private static final String NAMED = "'test':'T','method':'fixtures.Library.add(II)I'";

    private final FakeRecorder recorder = new FakeRecorder();
    private Session session = recorder.session(256, false);

    private Call begin(int argument) {
        return session.begin("T", Library.method(Library.class, "add"), new Object[] {argument, 0});
    }

    private Call call(int argument) {
        Call call = begin(argument);
        session.end(call, argument, null);
        return call;
    }

    @Test
    void sendsEachDistinctCallAndCountsAll() {
        call(1);
        call(1);
        session.close();
        assertEquals(
                List.of(
                        "{'event':'call','call':1," + NAMED + ",'args':[1,0]}",
                        "{'event':'result','call':1,'returned':1}",
                        "{'event':'flush','seen':[{" + NAMED + ",'calls':2}]}"),
                recorder.heard.subList(1, recorder.heard.size()));
        assertEquals(1, recorder.closed);
    }

    @Test
    void repeatsAStatefulCall() {
        recorder.script.addAll(List.of("{'ask':'done'}", "{'ask':'done','stateful':true}"));
        call(1);
        assertTrue(call(1).isKept());
    }

    @Test
    void keepsBothOfTwoOverlappingCalls() throws InterruptedException {
        Call outer = begin(1);
        Thread.ofPlatform().start(() -> call(2)).join();
        session.end(outer, 1, null);
        assertEquals(List.of("2", "1"), recorder.find("result", "'call':(\\d+)"));
    }

    @Test
    void saysOfACallThatDiffersThatAnotherThreadRan() throws InterruptedException {
        for (String reply : List.of("{'ask':'done'}", "{'ask':'done','differs':true}")) {
            Call call = begin(reply.length());
            Thread.ofPlatform().start(() -> {}).join();
            recorder.script.add(reply);
            session.end(call, 1, null);
        }
        assertEquals(List.of("2"), recorder.find("disturbed", "'call':(\\d+)"));
    }

    @Test
    void skipsACallThatExitsTheJvm() {
        begin(1);
        session.close();
        assertEquals(List.of("1"), recorder.find("skip", "'call':(\\d+).*had not ended"));
    }

    @Test
    void replacesADeadRecorderAndLeavesAStub() {
        call(1);
        recorder.dies = true;
        assertFalse(call(2).isKept());
        assertTrue(call(1).isKept());
        assertEquals(2, recorder.events("hello").size());
        assertEquals(1, recorder.find("skip", "(recorder died)").size());
    }

    @Test
    void goesOnWhenNoRecorderStarts() {
        session =
                new Session(
                        () -> new ProcessLink(List.of("./no such program")),
                        _ -> {},
                        new Settings(9, new Detail(false, true, false), false));
        assertFalse(call(1).isKept());
        session.close();
    }

    @Test
    void aCallAtTheEndOfTheStackCostsOnlyItsCase() {
        call(0);
        assertFalse(callNearOverflow(new int[1]).isKept());
        assertTrue(call(2).isKept());
        assertEquals(1, recorder.events("hello").size());
        assertEquals(1, recorder.find("skip", "(StackOverflowError)").size());
    }

    private Call callNearOverflow(int[] framesFreed) {
        try {
            return callNearOverflow(framesFreed);
        } catch (StackOverflowError e) {
            if (++framesFreed[0] < 300) {
                throw e;
            }
            return call(1);
        }
    }
}
