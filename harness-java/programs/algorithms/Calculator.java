package algorithms;

/** Parses arithmetic by recursive descent, into a tree that evaluates itself. */
public final class Calculator {
    private final char[] text;
    private int position;

    /** A node of the tree. */
    public interface Expression {
        long value();
    }

    private static final class Literal implements Expression {
        private long number;

        @Override
        public long value() {
            return number;
        }
    }

    private static final class Operation implements Expression {
        private final Expression left;
        private final char operator;
        private final Expression right;

        Operation(Expression left, char operator, Expression right) {
            this.left = left;
            this.operator = operator;
            this.right = right;
        }

        @Override
        public long value() {
            return switch (operator) {
                case '+' -> left.value() + right.value();
                case '-' -> left.value() - right.value();
                case '*' -> left.value() * right.value();
                default -> left.value() / right.value();
            };
        }
    }

    public Calculator(char[] text) {
        this.text = text;
    }

    public static long evaluateOr(char[] text, long fallback) {
        try {
            return new Calculator(text).parse().value();
        } catch (IllegalArgumentException | ArithmeticException e) {
            return fallback;
        }
    }

    public Expression parse() {
        Expression tree = sum();
        if (position < text.length) {
            throw new IllegalArgumentException("unexpected character");
        }
        return tree;
    }

    private Expression sum() {
        Expression tree = product();
        while (peek() == '+' || peek() == '-') {
            tree = new Operation(tree, text[position++], product());
        }
        return tree;
    }

    private Expression product() {
        Expression tree = atom();
        while (peek() == '*' || peek() == '/') {
            tree = new Operation(tree, text[position++], atom());
        }
        return tree;
    }

    private Expression atom() {
        if (peek() == '(') {
            position++;
            Expression inner = sum();
            if (peek() != ')') {
                throw new IllegalArgumentException("unclosed bracket");
            }
            position++;
            return inner;
        }
        int start = position;
        Literal literal = new Literal();
        while (peek() >= '0' && peek() <= '9') {
            literal.number = literal.number * 10 + text[position++] - '0';
        }
        if (position == start) {
            throw new IllegalArgumentException("expected a number");
        }
        return literal;
    }

    private char peek() {
        return position < text.length ? text[position] : 0;
    }
}
