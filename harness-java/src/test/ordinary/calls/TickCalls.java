package calls;

import subject.Ticker;

/** Another thread writes to a field that one method ignores and the other reads. */
public class TickCalls {
    private static volatile boolean done;

    public static void main(String[] args) throws InterruptedException {
        Ticker ticker = new Ticker();
        Runnable tick =
                () -> {
                    while (!done) {
                        ticker.ticks++;
                    }
                };
        Thread clock = Thread.ofPlatform().start(tick);
        for (int n = 0; n < 20; n++) {
            Ticker.twice(ticker, n);
            ticker.read();
        }
        done = true;
        clock.join();
    }
}
