package depot;

/** In cents. */
record Money(long cents) {
    static final Money NONE = new Money(0);

    Money plus(Money other) {
        return new Money(Math.addExact(cents, other.cents));
    }

    Money minus(Money other) {
        return new Money(Math.subtractExact(cents, other.cents));
    }

    Money times(int factor) {
        return new Money(cents * factor);
    }

    Money part(int sixtyFourths) {
        return new Money(cents * sixtyFourths >> 6);
    }

    Money atMost(Money limit) {
        return exceeds(limit) ? limit : this;
    }

    boolean exceeds(Money other) {
        return cents > other.cents;
    }
}
