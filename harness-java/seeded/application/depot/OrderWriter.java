package depot;

/** Writes orders such as {@code 17@4! 3x120 1x7}: customer, town, haste, and counts of articles. */
final class OrderWriter {
    private final StringBuilder text = new StringBuilder();

    private OrderWriter() {}

    static String madeUp(Dice dice, Catalogue catalogue) {
        OrderWriter writer = new OrderWriter();
        writer.head(dice.below(Ledger.CUSTOMERS), dice.below(Roads.TOWNS), dice.oneIn(5));
        for (int lines = dice.between(1, 5); lines > 0; lines--) {
            writer.line(dice.between(1, 4), dice.below(catalogue.size()));
        }
        return writer.text.toString();
    }

    private void head(int customer, int town, boolean isUrgent) {
        text.append(customer).append('@').append(town).append(isUrgent ? "!" : "");
    }

    private void line(int count, int article) {
        text.append(' ').append(count).append('x').append(article);
    }
}
