package depot;

final class Statistics {
    private final int[] recentPieces = new int[16];
    private final long[] parcelsByKilo = new long[20];
    private int orders;
    private int busiestStretch;
    private double meanCents;

    void note(Order order, Money price) {
        recentPieces[orders++ & 15] = order.pieces();
        busiestStretch = Math.max(busiestStretch, sumOfFirst(recentPieces, 8 + (orders & 7)));
        meanCents += (price.cents() - meanCents) / orders;
    }

    private static int sumOfFirst(int[] values, int count) {
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += values[i];
        }
        return sum;
    }

    void weigh(int grams) {
        parcelsByKilo[grams >> 10]++;
    }

    String report() {
        return orders
                + " orders of "
                + Math.round(meanCents)
                + " cents, at most "
                + busiestStretch
                + " pieces in a stretch, "
                + parcelsByKilo[0]
                + " light parcels\n";
    }
}
