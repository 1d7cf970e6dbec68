package depot;

import java.util.ArrayList;
import java.util.List;

final class Stock {
    private final int[] onShelf;

    private final Object shelfLock;
    private final Object journalLock;
    private int movements;

    /** A small depot has one lock for both. */
    Stock(int articles, Object shelfLock, Object journalLock) {
        onShelf = new int[articles];
        this.shelfLock = shelfLock;
        this.journalLock = journalLock;
    }

    void refillFor(Order order) {
        for (Order.Line line : order.lines()) {
            if (isShort(line)) {
                change(line.article(), 50);
            }
        }
    }

    private boolean isShort(Order.Line line) {
        return onShelf[line.article().number()] < 5 * line.count();
    }

    private void change(Article article, int count) {
        Object journal = journalLock;
        synchronized (shelfLock) {
            onShelf[article.number()] += count;
        }
        synchronized (journal) {
            movements++;
        }
    }

    String report() {
        return movements + " movements of stock\n";
    }

    List<Article> pick(Order order) {
        List<Article> picked = new ArrayList<>();
        for (Order.Line line : order.lines()) {
            change(line.article(), -line.count());
            for (int i = 0; i < line.count(); i++) {
                picked.add(line.article());
            }
        }
        return picked;
    }
}
