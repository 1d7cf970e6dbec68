package depot;

import java.util.List;

final class Tariff {
    private final List<Discount> discounts;
    private final Zones zones = new Zones();

    /** The bands of distance that postage goes by. */
    static final class Zones {
        int centsFor(int kilometres) {
            return 390 + 45 * Math.min(kilometres >> 6, 5);
        }
    }

    private Tariff(List<Discount> discounts) {
        this.discounts = discounts;
    }

    static Tariff usual() {
        return new Tariff(
                List.of(
                        new Discount.Bulk(9, 3),
                        new Discount.Sale(new Money(2500)),
                        new Discount.Voucher(new Money(30_000), new Money(500))));
    }

    Money price(Order order, Day day) {
        Money net = order.net();
        return net.minus(bestDiscount(order, net, day)).plus(order.tax());
    }

    private Money bestDiscount(Order order, Money net, Day day) {
        Money best = Money.NONE;
        for (Discount discount : discounts) {
            Money off = discount.off(order, net, day);
            best = off.exceeds(best) ? off : best;
        }
        return best;
    }

    Money postage(Parcel parcel, int kilometres) {
        return new Money(
                zones.centsFor(kilometres) + surcharge(parcel.grams() - 200, parcel.weightLimit()));
    }

    /**
     * A parcel pays by the weight beyond its allowance, unless it is too light or too heavy to
     * sort.
     */
    private static int surcharge(int grams, int limit) {
        if (grams < 0 || grams >= limit) {
            return 900;
        }
        return grams * 50 / (limit | 1);
    }
}
