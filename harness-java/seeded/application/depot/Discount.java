package depot;

sealed interface Discount {
    Money off(Order order, Money net, Day day);

    record Bulk(int pieces, int sixtyFourths) implements Discount {
        @Override
        public Money off(Order order, Money net, Day day) {
            return order.pieces() >= pieces ? net.part(sixtyFourths) : Money.NONE;
        }
    }

    record Sale(Money most) implements Discount {
        @Override
        public Money off(Order order, Money net, Day day) {
            return day.isInSale() ? net.part(8).atMost(most) : Money.NONE;
        }
    }

    record Voucher(Money least, Money worth) implements Discount {
        @Override
        public Money off(Order order, Money net, Day day) {
            return net.exceeds(least) && !order.isUrgent() ? worth : Money.NONE;
        }
    }
}
