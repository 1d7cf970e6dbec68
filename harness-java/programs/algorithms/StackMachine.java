package algorithms;

/** A tiny bytecode interpreter: a switch in a loop over mutable state. */
public final class StackMachine {
    private final long[] stack = new long[4];
    private int depth;

    public StackMachine() {}

    public void push(long value) {
        if (depth == stack.length) {
            throw new IllegalStateException("stack full");
        }
        stack[depth++] = value;
    }

    public long pop() {
        return stack[--depth];
    }

    /**
     * A digit pushes itself, and {@code <} pops a value and jumps to the last {@code >} unless it
     * is 0.
     */
    public long run(byte[] code) {
        int label = 0;
        for (int next = 0; next < code.length; next++) {
            switch (code[next]) {
                case '+' -> push(pop() + pop());
                case '-' -> push(-pop() + pop());
                case '*' -> push(pop() * pop());
                case 'd' -> push(stack[depth - 1]);
                case '>' -> label = next;
                case '<' -> next = pop() != 0 ? label : next;
                default -> push(code[next] - '0');
            }
        }
        return pop();
    }
}
