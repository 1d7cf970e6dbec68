package jdkuse;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;

/** The current thread, and threads whose result no schedule changes. */
public final class Threads {
    private static final ThreadLocal<int[]> COUNTER = ThreadLocal.withInitial(() -> new int[1]);
    private static volatile boolean stopped;

    private Threads() {}

    public static int count(int step) {
        return COUNTER.get()[0] += step;
    }

    public static String name() {
        return Thread.currentThread().getName() + Thread.currentThread().getState();
    }

    public static int reenter(ReentrantLock lock) {
        lock.lock();
        return lock.getHoldCount();
    }

    /** Each thread gives way while it holds the monitor, and allocates enough for collections. */
    public static int contend(int threads) throws InterruptedException {
        int[] sum = new int[1];
        Runnable add =
                () -> {
                    for (int i = 0; i < 20; i++) {
                        int[] own = new int[20_000];
                        synchronized (sum) {
                            own[i] = sum[0];
                            Thread.yield();
                            sum[0] = own[i] + 1;
                        }
                    }
                };
        List<Thread> started = new ArrayList<>();
        for (int i = 0; i < threads; i++) {
            started.add(new Thread(add));
            started.get(i).start();
        }
        for (int i = 0; i < 20; i++) {
            synchronized (sum) {
                int seen = sum[0];
                Thread.yield();
                sum[0] = seen + 1;
            }
        }
        for (Thread thread : started) {
            thread.join();
        }
        return sum[0];
    }

    public static int pipe(int count) throws InterruptedException {
        BlockingQueue<Integer> queue = new ArrayBlockingQueue<>(2);
        Runnable produce =
                () -> {
                    try {
                        for (int i = 0; i < count; i++) {
                            queue.put(i);
                        }
                    } catch (InterruptedException e) {
                        throw new IllegalStateException(e);
                    }
                };
        new Thread(produce).start();
        int hash = 0;
        for (int i = 0; i < count; i++) {
            hash = 31 * hash + queue.take();
        }
        return hash;
    }

    public static int pooled(int divisor) throws InterruptedException, ExecutionException {
        ExecutorService pool = Executors.newFixedThreadPool(2);
        try {
            return pool.submit(() -> 84 / divisor).get();
        } finally {
            pool.shutdown();
        }
    }

    public static String interruptSleeper() throws InterruptedException {
        StringBuilder log = new StringBuilder();
        Runnable sleep =
                () -> {
                    try {
                        Thread.sleep(60_000);
                    } catch (InterruptedException e) {
                        log.append(e.getMessage()).append(Thread.interrupted());
                    }
                };
        Thread sleeper = new Thread(sleep);
        log.append(sleeper.getState());
        sleeper.start();
        while (sleeper.getState() != Thread.State.TIMED_WAITING) {
            Thread.onSpinWait();
        }
        sleeper.interrupt();
        sleeper.join();
        return log.append(sleeper.getState()).append(sleeper.isAlive()).toString();
    }

    public static boolean stopSpinner() throws InterruptedException {
        stopped = false;
        Runnable spin =
                () -> {
                    while (!stopped) {
                        Thread.onSpinWait();
                    }
                };
        Thread spinner = new Thread(spin);
        spinner.start();
        spinner.join(3);
        boolean alive = spinner.isAlive();
        stopped = true;
        spinner.join();
        return alive;
    }

    public static Throwable uncaught() throws InterruptedException {
        Throwable[] caught = new Throwable[1];
        Thread thread = new Thread(() -> caught.notifyAll());
        thread.setUncaughtExceptionHandler((failed, thrown) -> caught[0] = thrown);
        thread.start();
        thread.join();
        return caught[0];
    }

    public static void waitInterrupted(Object monitor) throws InterruptedException {
        synchronized (monitor) {
            Thread.currentThread().interrupt();
            monitor.wait();
        }
    }

    public static boolean timeOut(int millis) throws InterruptedException {
        long start = System.nanoTime();
        LockSupport.unpark(Thread.currentThread());
        LockSupport.park();
        boolean opened = new CountDownLatch(1).await(millis, TimeUnit.MILLISECONDS);
        return !opened && System.nanoTime() - start >= millis * 1_000_000L;
    }
}
