package semantics;

/** Instance and static fields, and objects that are shared or form cycles. */
public final class Fields {
    private static final int[] SQUARES = {0, 1, 4, 9, 16};
    private static final Link SENTINEL = new Link(-1, null);
    private static int counter;
    private static long total = 1L << 40;
    private static double scale = 1.5;
    private static byte small;
    private static Link stack;

    private Fields() {}

    /** A field of every type. */
    public static final class Mixed {
        boolean flag;
        byte tiny;
        short small;
        char letter;
        int number;
        long wide;
        float single;
        double twice;
        volatile long shared;
        Object reference;
    }

    /** A node of a linked list. */
    public static final class Link {
        int value;
        Link next;

        Link(int value, Link next) {
            this.value = value;
            this.next = next;
        }
    }

    private static class Base {
        int value = 1;
    }

    private static final class Hiding extends Base {
        int value = 2;
    }

    public static Mixed blank() {
        return new Mixed();
    }

    public static void fill(Mixed target, long value) {
        target.flag = value < 0;
        target.tiny = (byte) value;
        target.small = (short) value;
        target.letter = (char) value;
        target.number = (int) value;
        target.wide = value;
        target.single = value;
        target.twice = value;
        target.shared = ~value;
        target.reference = target;
    }

    public static double total(Mixed source) {
        long whole = source.tiny + source.small + source.letter + source.number + source.wide;
        return (source.flag ? whole : source.shared) + source.single + source.twice;
    }

    public static Object hiddenField(int value) {
        Hiding hiding = new Hiding();
        hiding.value += value;
        ((Base) hiding).value -= value;
        return hiding;
    }

    public static Link chain(int length) {
        Link head = null;
        for (int i = length; i > 0; i--) {
            head = new Link(i, head);
        }
        return head;
    }

    public static Link ring(int length) {
        Link last = new Link(0, null);
        last.next = last;
        for (int i = 1; i < length; i++) {
            last.next = new Link(i, last.next);
        }
        return last;
    }

    public static Link[] sharedTail(Link tail) {
        return new Link[] {new Link(1, tail), new Link(2, tail), tail};
    }

    public static boolean hasCycle(Link head) {
        Link slow = head;
        Link fast = head;
        while (fast != null && fast.next != null) {
            slow = slow.next;
            fast = fast.next.next;
            if (slow == fast) {
                return true;
            }
        }
        return false;
    }

    public static int secondValue(Link head) {
        return head.next.value;
    }

    public static int writeBoth(Link first, Link second) {
        first.value = 10;
        second.value += 5;
        return first.value;
    }

    public static void swapTails(Link first, Link second) {
        Link tail = first.next;
        first.next = second.next;
        second.next = tail;
    }

    public static Link reverse(Link head) {
        Link reversed = null;
        while (head != null) {
            Link rest = head.next;
            head.next = reversed;
            reversed = head;
            head = rest;
        }
        return reversed;
    }

    public static int nextTicket() {
        return ++counter;
    }

    public static void accumulate(int amount) {
        total += amount;
        scale *= -1.25;
        small += (byte) amount;
    }

    public static int square(int index) {
        return SQUARES[index];
    }

    public static Link orSentinel(Link link) {
        return link == null ? SENTINEL : link;
    }

    public static void push(int value) {
        stack = new Link(value, stack);
    }

    public static int pop() {
        int value = stack.value;
        stack = stack.next;
        return value;
    }
}
