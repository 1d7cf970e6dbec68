package depot;

import java.util.ArrayList;
import java.util.List;

final class OrderParser {
    private static final char END = 0;

    private final String text;
    private final Catalogue catalogue;
    private int at;

    OrderParser(String text, Catalogue catalogue) {
        this.text = text;
        this.catalogue = catalogue;
    }

    Order order() {
        int customer = number();
        expect('@');
        int town = number();
        boolean isUrgent = skip('!');
        List<Order.Line> lines = new ArrayList<>();
        while (skip(' ')) {
            lines.add(line());
        }
        return new Order(customer, town, isUrgent, lines);
    }

    private Order.Line line() {
        int count = number();
        expect('x');
        return new Order.Line(catalogue.article(number()), count);
    }

    private int number() {
        int value = 0;
        while (isDigit(peek())) {
            value = 10 * value + text.charAt(at++) - '0';
        }
        return value;
    }

    private static boolean isDigit(char letter) {
        return letter >= '0' && letter <= '9';
    }

    private char peek() {
        return at < text.length() ? text.charAt(at) : END;
    }

    private boolean skip(char letter) {
        boolean isThere = peek() == letter;
        at += isThere ? 1 : 0;
        return isThere;
    }

    private void expect(char letter) {
        if (!skip(letter)) {
            throw new IllegalArgumentException(text);
        }
    }
}
