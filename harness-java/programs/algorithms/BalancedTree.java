package algorithms;

/** An AVL tree of ints. */
public final class BalancedTree {
    private Node root;

    private static final class Node {
        final int key;
        int height = 1;
        final Node[] children = new Node[2];

        Node(int key) {
            this.key = key;
        }
    }

    public BalancedTree() {}

    public void add(int key) {
        root = insert(root, key);
    }

    public boolean contains(int key) {
        Node node = root;
        while (node != null && node.key != key) {
            node = node.children[key < node.key ? 0 : 1];
        }
        return node != null;
    }

    public int smallest() {
        if (root == null) {
            throw new IllegalStateException("empty tree");
        }
        Node node = root;
        while (node.children[0] != null) {
            node = node.children[0];
        }
        return node.key;
    }

    private static Node insert(Node node, int key) {
        if (node == null || node.key == key) {
            return node == null ? new Node(key) : node;
        }
        int side = key < node.key ? 0 : 1;
        Node child = insert(node.children[side], key);
        node.children[side] = child;
        if (lean(node, side) < 2) {
            return measured(node);
        }
        if (lean(child, side) < 0) {
            node.children[side] = lift(child, 1 - side);
        }
        return lift(node, side);
    }

    private static Node lift(Node node, int side) {
        Node child = node.children[side];
        node.children[side] = child.children[1 - side];
        child.children[1 - side] = measured(node);
        return measured(child);
    }

    private static Node measured(Node node) {
        node.height = 1 + height(node.children[lean(node, 0) > 0 ? 0 : 1]);
        return node;
    }

    private static int lean(Node node, int side) {
        return height(node.children[side]) - height(node.children[1 - side]);
    }

    private static int height(Node node) {
        return node == null ? 0 : node.height;
    }
}
