import com.google.common.base.CaseFormat;
import com.google.common.base.Joiner;
import com.google.common.base.Splitter;
import com.google.common.base.Stopwatch;
import com.google.common.base.Suppliers;
import com.google.common.base.Throwables;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.HashBiMap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Interners;
import com.google.common.collect.TreeMultimap;
import com.google.common.eventbus.EventBus;
import com.google.common.eventbus.Subscribe;
import com.google.common.hash.BloomFilter;
import com.google.common.hash.Funnels;
import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import com.google.common.io.BaseEncoding;
import com.google.common.reflect.TypeToken;
import com.google.common.util.concurrent.AtomicDouble;
import com.google.common.util.concurrent.AtomicLongMap;
import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.ListenableFuture;
import com.google.common.util.concurrent.ListeningExecutorService;
import com.google.common.util.concurrent.Monitor;
import com.google.common.util.concurrent.MoreExecutors;
import com.google.common.util.concurrent.SettableFuture;
import com.google.common.util.concurrent.Striped;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;

/** Uses Guava's caches, futures and hashes as an application would, since its tests are not published. */
final class GuavaCalls {
    static final class Listener {
        int heard;

        @Subscribe
        void hear(String event) {
            heard += event.length();
        }
    }

    public static void main(String[] args) throws ExecutionException, InterruptedException {
        caches();
        futures();
        locks();
        hashes();
        collections();
    }

    private static void caches() throws ExecutionException {
        CacheLoader<String, Integer> loader = CacheLoader.from(String::length);
        LoadingCache<String, Integer> lengths = CacheBuilder.newBuilder().maximumSize(2).build(loader);
        Cache<String, Integer> weak = CacheBuilder.from("concurrencyLevel=2").softValues().build();
        for (String key : List.of("a", "bb", "a", "ccc")) {
            lengths.get(key);
            lengths.getUnchecked(key);
            weak.get(key, () -> 1);
            weak.put(key, 2);
        }
        lengths.refresh("a");
        lengths.getAll(List.of("a", "dddd"));
        lengths.asMap().containsKey("a");
        lengths.invalidate("a");
        lengths.cleanUp();
        lengths.stats().hitRate();
        weak.getIfPresent("bb");
        weak.size();
        weak.invalidateAll();
        Suppliers.memoize(() -> 1).get();
        Interners.newStrongInterner().intern("a");
    }

    private static void futures() throws ExecutionException, InterruptedException {
        Executor direct = MoreExecutors.directExecutor();
        SettableFuture<Integer> source = SettableFuture.create();
        ListenableFuture<Integer> doubled = Futures.transform(source, x -> 2 * x, direct);
        ListenableFuture<List<Integer>> all = Futures.allAsList(List.of(source, doubled));
        source.set(4);
        source.isDone();
        source.cancel(true);
        Futures.getDone(all);
        Futures.getUnchecked(doubled);
        ListenableFuture<Integer> failed = Futures.immediateFailedFuture(new IllegalStateException());
        Futures.catching(failed, IllegalStateException.class, e -> 0, direct).get();
        ListeningExecutorService service = MoreExecutors.newDirectExecutorService();
        Uninterruptibles.getUninterruptibly(service.submit(() -> 3));
        service.shutdown();
        MoreExecutors.newSequentialExecutor(direct).execute(() -> {});
        new ThreadFactoryBuilder().setNameFormat("worker-%d").setDaemon(true).build().newThread(() -> {});
        Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(1));
        Stopwatch.createUnstarted().start().isRunning();
        EventBus bus = new EventBus();
        bus.register(new Listener());
        bus.post("event");
    }

    private static void locks() throws InterruptedException {
        Monitor monitor = new Monitor();
        monitor.enterWhen(monitor.newGuard(() -> true));
        monitor.tryEnter();
        monitor.isOccupiedByCurrentThread();
        monitor.getOccupiedDepth();
        monitor.leave();
        Striped.lock(4).get("key");
        Striped.lazyWeakReadWriteLock(4).getAt(1);
        AtomicLongMap<String> counts = AtomicLongMap.create();
        counts.incrementAndGet("a");
        counts.addAndGet("b", 5);
        counts.sum();
        new AtomicDouble(1).addAndGet(0.5);
        ConcurrentHashMultiset<String> bag = ConcurrentHashMultiset.create();
        bag.add("a", 2);
        bag.remove("a", 1);
        bag.count("a");
    }

    private static void hashes() {
        byte[] bytes = "The quick brown fox".getBytes(StandardCharsets.UTF_8);
        HashFunction[] functions = {
            Hashing.sha256(), Hashing.sha512(), Hashing.crc32(), Hashing.crc32c(), Hashing.adler32(),
            Hashing.murmur3_128(), Hashing.sipHash24(), Hashing.farmHashFingerprint64(), Hashing.hmacSha256(bytes)
        };
        for (HashFunction function : functions) {
            function.hashBytes(bytes).toString();
            function.hashBytes(ByteBuffer.allocateDirect(24).put(0, bytes)).asInt();
            function.newHasher().putLong(1).putDouble(0.5).putUnencodedChars("é").hash().asBytes();
        }
        BloomFilter<Integer> filter = BloomFilter.create(Funnels.integerFunnel(), 100);
        filter.put(1);
        filter.mightContain(2);
        BaseEncoding.base32().decode(BaseEncoding.base32().encode(bytes));
    }

    private static void collections() {
        List<String> words = Splitter.on(',').trimResults().omitEmptyStrings().splitToList("b, a,,c");
        Joiner.on('-').skipNulls().join(ImmutableList.sortedCopyOf(words).reverse());
        CaseFormat.LOWER_HYPHEN.to(CaseFormat.UPPER_CAMEL, "a-word");
        ImmutableSortedMap.of(2, "b", 1, "a").headMap(2).toString();
        TreeMultimap.<String, String>create().putAll("key", words);
        HashBiMap.create().inverse().forcePut(1, 2);
        TypeToken.of(ArrayList.class).getSupertype(Iterable.class).toString();
        Throwables.getRootCause(new IllegalStateException(new ArithmeticException()));
    }
}
