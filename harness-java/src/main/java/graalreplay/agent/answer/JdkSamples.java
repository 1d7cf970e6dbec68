package graalreplay.agent.answer;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.Date;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.ListIterator;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Random;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Small objects of the JDK's common classes. Their invariants are not ours to know, so their own
 * code builds them.
 */
final class JdkSamples {
    private record Sample(Class<?> type, Supplier<?> maker) {}

    private static final List<String> WORDS = List.of("b", "a", "text");

    private JdkSamples() {}

    /**
     * New objects that a variable of this type can hold. Strings and boxes are the recorder's to
     * make.
     */
    static List<?> of(Class<?> declared) {
        if (declared == Object.class) {
            return List.of(new Object(), new ArrayList<>(WORDS));
        }
        return all().filter(sample -> declared.isAssignableFrom(sample.type))
                .map(sample -> sample.maker.get())
                .toList();
    }

    private static Stream<Sample> all() {
        return Stream.of(collections(), values(), streams(), functions())
                .flatMap(samples -> samples);
    }

    private static Stream<Sample> collections() {
        return Stream.of(
                sample(ArrayList.class, ArrayList::new),
                sample(ArrayList.class, () -> new ArrayList<>(WORDS)),
                sample(ArrayList.class, () -> new ArrayList<>(List.of(3, -1, 3, 70_000))),
                sample(LinkedList.class, () -> new LinkedList<>(WORDS)),
                sample(ArrayDeque.class, () -> new ArrayDeque<>(WORDS)),
                sample(LinkedHashSet.class, () -> new LinkedHashSet<>(WORDS)),
                sample(TreeSet.class, () -> new TreeSet<>(WORDS)),
                sample(HashMap.class, HashMap::new),
                sample(LinkedHashMap.class, () -> filled(new LinkedHashMap<>())),
                sample(TreeMap.class, () -> filled(new TreeMap<>())),
                sample(ConcurrentHashMap.class, () -> filled(new ConcurrentHashMap<>())),
                sample(Properties.class, Properties::new),
                sample(Map.Entry.class, () -> new AbstractMap.SimpleEntry<>("a", 1)),
                sample(ListIterator.class, () -> new ArrayList<>(WORDS).listIterator()),
                sample(Enumeration.class, () -> Collections.enumeration(new ArrayList<>(WORDS))),
                sample(BitSet.class, () -> BitSet.valueOf(new long[] {5, 1})),
                sample(Optional.class, Optional::empty),
                sample(Optional.class, () -> Optional.of("a")));
    }

    private static Stream<Sample> values() {
        return Stream.of(
                sample(StringBuilder.class, () -> new StringBuilder("some text")),
                sample(StringBuffer.class, () -> new StringBuffer("a")),
                sample(BigInteger.class, () -> BigInteger.valueOf(-12)),
                sample(BigInteger.class, () -> BigInteger.TEN.pow(20)),
                sample(BigDecimal.class, () -> BigDecimal.valueOf(125, 2)),
                sample(AtomicInteger.class, () -> new AtomicInteger(3)),
                sample(AtomicLong.class, () -> new AtomicLong(3)),
                sample(AtomicBoolean.class, AtomicBoolean::new),
                sample(AtomicReference.class, () -> new AtomicReference<>("a")),
                sample(Random.class, () -> new Random(1)),
                sample(UUID.class, () -> new UUID(1, 2)),
                sample(Date.class, () -> new Date(86_400_000)),
                sample(Duration.class, () -> Duration.ofMillis(1500)),
                sample(Instant.class, () -> Instant.ofEpochSecond(86_400)),
                sample(LocalDate.class, () -> LocalDate.of(2024, 2, 29)),
                sample(Locale.class, () -> Locale.ROOT),
                sample(Charset.class, () -> StandardCharsets.UTF_8),
                sample(Pattern.class, () -> Pattern.compile("a+")),
                sample(Class.class, () -> String.class),
                sample(Class.class, () -> int[].class),
                sample(
                        IllegalStateException.class,
                        () -> withoutTrace(new IllegalStateException("a"))),
                sample(IOException.class, () -> withoutTrace(new IOException("a"))));
    }

    private static Stream<Sample> streams() {
        return Stream.of(
                sample(
                        ByteBuffer.class,
                        () -> ByteBuffer.wrap(new byte[] {1, -2, 3, 4, 5, 6, 7, 8, 9})),
                sample(CharBuffer.class, () -> CharBuffer.wrap("some text".toCharArray())),
                sample(StringReader.class, () -> new StringReader("a, b\n1")),
                sample(StringWriter.class, StringWriter::new),
                sample(
                        ByteArrayInputStream.class,
                        () -> new ByteArrayInputStream(new byte[] {1, -2, 3})),
                sample(ByteArrayOutputStream.class, ByteArrayOutputStream::new),
                sample(
                        DataInputStream.class,
                        () -> new DataInputStream(new ByteArrayInputStream(new byte[16]))),
                sample(
                        DataOutputStream.class,
                        () -> new DataOutputStream(new ByteArrayOutputStream())));
    }

    private static Stream<Sample> functions() {
        return Stream.of(
                sample(Comparator.class, Comparator::<String>naturalOrder),
                sample(UnaryOperator.class, UnaryOperator::identity),
                sample(IntUnaryOperator.class, IntUnaryOperator::identity),
                sample(Predicate.class, () -> Predicate.isEqual("a")),
                sample(
                        BinaryOperator.class,
                        () -> BinaryOperator.<String>minBy(Comparator.naturalOrder())),
                sample(Supplier.class, () -> (Supplier<?>) () -> "a"),
                sample(Callable.class, () -> (Callable<?>) () -> "a"),
                sample(Runnable.class, () -> (Runnable) () -> {}),
                sample(Consumer.class, () -> (Consumer<?>) _ -> {}),
                sample(BiConsumer.class, () -> (BiConsumer<?, ?>) (_, _) -> {}));
    }

    private static Sample sample(Class<?> type, Supplier<?> maker) {
        return new Sample(type, maker);
    }

    private static Map<String, Integer> filled(Map<String, Integer> map) {
        WORDS.forEach(word -> map.put(word, map.size()));
        return map;
    }

    private static Throwable withoutTrace(Throwable thrown) {
        thrown.setStackTrace(new StackTraceElement[0]);
        return thrown;
    }
}
