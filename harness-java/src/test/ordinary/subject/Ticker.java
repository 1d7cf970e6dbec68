package subject;

public class Ticker {
    public volatile int ticks;

    public static int twice(Ticker ticker, int n) {
        return 2 * n;
    }

    public int read() {
        return ticks;
    }
}
