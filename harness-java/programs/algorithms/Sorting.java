package algorithms;

/** Sorting and searching in place. */
public final class Sorting {

    private Sorting() {}

    private static void swap(int[] values, int i, int j) {
        int held = values[i];
        values[i] = values[j];
        values[j] = held;
    }

    public static void insertionSort(int[] values) {
        for (int i = 1; i < values.length; i++) {
            for (int j = i; j > 0 && values[j - 1] > values[j]; j--) {
                swap(values, j - 1, j);
            }
        }
    }

    public static void quickSort(int[] values, int from, int to) {
        if (to - from < 2) {
            return;
        }
        int split = from;
        for (int i = from; i < to - 1; i++) {
            if (values[i] < values[to - 1]) {
                swap(values, i, split++);
            }
        }
        swap(values, split, to - 1);
        quickSort(values, from, split);
        quickSort(values, split + 1, to);
    }

    public static void heapSort(int[] values) {
        for (int root = values.length / 2 - 1; root >= 0; root--) {
            siftDown(values, root, values.length);
        }
        for (int end = values.length - 1; end > 0; end--) {
            swap(values, 0, end);
            siftDown(values, 0, end);
        }
    }

    private static void siftDown(int[] heap, int root, int end) {
        for (int child = 2 * root + 1; child < end; root = child, child = 2 * root + 1) {
            if (child + 1 < end && heap[child + 1] > heap[child]) {
                child++;
            }
            if (heap[root] >= heap[child]) {
                return;
            }
            swap(heap, root, child);
        }
    }

    public static int[] mergeSorted(int[] values, int from, int to) {
        if (to - from < 2) {
            return to > from ? new int[] {values[from]} : new int[0];
        }
        int middle = (from + to) >>> 1;
        int[] left = mergeSorted(values, from, middle);
        int[] right = mergeSorted(values, middle, to);
        int[] merged = new int[to - from];
        for (int l = 0, r = 0; l + r < merged.length; ) {
            boolean takeLeft = r == right.length || l < left.length && left[l] <= right[r];
            merged[l + r] = takeLeft ? left[l++] : right[r++];
        }
        return merged;
    }

    public static int binarySearch(int[] sorted, int key) {
        int low = 0;
        int high = sorted.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (sorted[middle] == key) {
                return middle;
            } else if (sorted[middle] < key) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return ~low;
    }

    public static boolean nextPermutation(int[] values) {
        int pivot = values.length - 2;
        while (pivot >= 0 && values[pivot] >= values[pivot + 1]) {
            pivot--;
        }
        if (pivot < 0) {
            return false;
        }
        int larger = values.length - 1;
        while (values[larger] <= values[pivot]) {
            larger--;
        }
        swap(values, pivot, larger);
        for (int i = pivot + 1, j = values.length - 1; i < j; i++, j--) {
            swap(values, i, j);
        }
        return true;
    }

    public static long bestRangeSum(int[] values) {
        long best = 0;
        long current = 0;
        for (int value : values) {
            current = current + value < 0 ? 0 : current + value;
            best = current > best ? current : best;
        }
        return best;
    }
}
