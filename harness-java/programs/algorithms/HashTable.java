package algorithms;

/** A chained hash table from longs to objects, which grows as it fills. */
public final class HashTable {
    private Entry[] buckets = new Entry[2];
    private int size;

    private static final class Entry {
        long key;
        Object value;
        Entry next;
    }

    public HashTable() {}

    public Object get(long key) {
        Entry entry = find(key);
        return entry == null ? null : entry.value;
    }

    public void put(long key, Object value) {
        Entry entry = find(key);
        if (entry == null) {
            if (++size > buckets.length) {
                grow();
            }
            entry = new Entry();
            entry.key = key;
            link(entry);
        }
        entry.value = value;
    }

    private Entry find(long key) {
        Entry entry = buckets[bucketOf(key)];
        while (entry != null && entry.key != key) {
            entry = entry.next;
        }
        return entry;
    }

    private int bucketOf(long key) {
        return (int) (key * 0x9e3779b97f4a7c15L >>> 40) & buckets.length - 1;
    }

    private void link(Entry entry) {
        int bucket = bucketOf(entry.key);
        entry.next = buckets[bucket];
        buckets[bucket] = entry;
    }

    private void grow() {
        Entry[] old = buckets;
        buckets = new Entry[old.length * 2];
        for (Entry entry : old) {
            while (entry != null) {
                Entry next = entry.next;
                link(entry);
                entry = next;
            }
        }
    }
}
