package depot;

import java.util.List;

record Order(int customer, int town, boolean isUrgent, List<Line> lines) {
    record Line(Article article, int count) {
        Money price() {
            return article.price().times(count);
        }

        Money tax() {
            return price().part(article.taxInSixtyFourths());
        }
    }

    int pieces() {
        int pieces = 0;
        for (Line line : lines) {
            pieces += line.count();
        }
        return pieces;
    }

    Money net() {
        Money sum = Money.NONE;
        for (Line line : lines) {
            sum = sum.plus(line.price());
        }
        return sum;
    }

    Money tax() {
        Money sum = Money.NONE;
        for (Line line : lines) {
            sum = sum.plus(line.tax());
        }
        return sum;
    }
}
