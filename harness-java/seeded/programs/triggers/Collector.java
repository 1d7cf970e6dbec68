package triggers;

import faulty.Cell;
import faulty.Link;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.Arrays;

/**
 * Lets the collector run after a store whose barrier may be missing. A weak reference tells whether
 * it took a reachable object for dead, without touching that object.
 */
final class Collector {
    private static final int CHAIN_LENGTH = 1_000_000;
    private static final int ATTEMPTS = 8;
    private static byte[] litter;

    private Collector() {}

    /** The link's neighbours are never written, so that no other store marks its card. */
    static String youngInOldField() {
        Link[] old = new Link[10_000];
        Arrays.setAll(old, _ -> new Link(null));
        System.gc();
        Link.renew(old[5_000], 5);
        return afterYoungCollection(new WeakReference<>(old[5_000].target), old);
    }

    /** The element is many cards away from the array's header. */
    static String youngInOldArray() {
        Cell[] old = new Cell[10_000];
        System.gc();
        Link.renewElement(old, 5_000, 5);
        return afterYoungCollection(new WeakReference<>(old[5_000]), old);
    }

    private static String afterYoungCollection(WeakReference<Object> young, Object holder) {
        long before = pauses();
        while (pauses() == before) {
            litter = new byte[16_384];
        }
        Reference.reachabilityFence(holder);
        return young.refersTo(null) ? "lost" : "kept";
    }

    /**
     * Moves an object from the far end of a long chain to the stack while G1 marks the chain. Only
     * the pre barrier then tells G1 of it. The marker may get there first, hence the attempts.
     */
    static String takenDuringMarking() throws Exception {
        Link end = new Link(null);
        WeakReference<Link> shortcut = new WeakReference<>(end);
        Link chain = end;
        // On the stack, it would be marked first.
        end = null;
        for (int i = 0; i < CHAIN_LENGTH; i++) {
            chain = new Link(chain);
        }
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            shortcut.get().target = new Cell(attempt);
            WeakReference<Object> watched = new WeakReference<>(shortcut.get().target);
            // Makes both old.
            System.gc();
            long before = pauses();
            Thread marking = Thread.ofPlatform().start(System::gc);
            while (pauses() == before) {
                Thread.onSpinWait();
            }
            Object taken = Link.take(shortcut.get());
            marking.join();
            if (!watched.refersTo(taken)) {
                return "lost";
            }
        }
        Reference.reachabilityFence(chain);
        return "kept";
    }

    private static long pauses() {
        return ManagementFactory.getGarbageCollectorMXBeans().stream()
                .mapToLong(GarbageCollectorMXBean::getCollectionCount)
                .sum();
    }
}
