package algorithms;

/** Graph search, backtracking and dynamic programming. */
public final class Search {

    private Search() {}

    public static int[] distances(int[][] neighbours, int source) {
        int[] distances = new int[neighbours.length];
        int[] queue = new int[neighbours.length];
        int end = 0;
        queue[end++] = source;
        distances[source] = 1;
        for (int next = 0; next < end; next++) {
            for (int neighbour : neighbours[queue[next]]) {
                if (distances[neighbour] == 0) {
                    distances[neighbour] = distances[queue[next]] + 1;
                    queue[end++] = neighbour;
                }
            }
        }
        return distances;
    }

    public static int longestPath(int[][] neighbours, int node, boolean[] onPath) {
        if (onPath[node]) {
            throw new IllegalArgumentException("cycle");
        }
        onPath[node] = true;
        int longest = 0;
        for (int neighbour : neighbours[node]) {
            int length = 1 + longestPath(neighbours, neighbour, onPath);
            longest = length > longest ? length : longest;
        }
        onPath[node] = false;
        return longest;
    }

    public static int findRoot(int[] parents, int node) {
        return parents[node] == node ? node : (parents[node] = findRoot(parents, parents[node]));
    }

    public static int queens(int size) {
        return placeQueens((1 << size) - 1, 0, 0, 0);
    }

    private static int placeQueens(int board, int columns, int rising, int falling) {
        int solutions = columns == board ? 1 : 0;
        for (int free = board & ~(columns | rising | falling); free != 0; free &= free - 1) {
            int queen = free & -free;
            solutions +=
                    placeQueens(
                            board, columns | queen, (rising | queen) << 1, (falling | queen) >> 1);
        }
        return solutions;
    }

    public static long waysToPay(int[] coins, int amount) {
        long[] ways = new long[amount + 1];
        ways[0] = 1;
        for (int coin : coins) {
            for (int paid = coin; paid <= amount; paid++) {
                ways[paid] += ways[paid - coin];
            }
        }
        return ways[amount];
    }
}
