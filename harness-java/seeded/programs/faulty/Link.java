package faulty;

/** An object with one reference, and the stores that need the collector's barriers. */
public final class Link {
    public Object target;

    public Link(Object target) {
        this.target = target;
    }

    public static int renew(Link link, int x) {
        link.target = new Cell(x);
        return x;
    }

    public static int renewElement(Cell[] cells, int index, int x) {
        cells[index] = new Cell(x);
        return x;
    }

    public static Object take(Link link) {
        Object taken = link.target;
        link.target = null;
        return taken;
    }
}
