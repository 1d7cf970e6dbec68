package depot;

record Clock(int seconds) {
    static Clock at(int hour, int minute) {
        return new Clock(3600 * hour + 60 * minute);
    }

    Clock plus(int more) {
        return new Clock(seconds + more);
    }

    boolean isBefore(Clock other) {
        return seconds < other.seconds;
    }

    boolean isWithin(Clock start, Clock end) {
        return !isBefore(start) && isBefore(end);
    }

    boolean isInBreak() {
        return isWithin(at(7, 0), at(7, 30));
    }

    boolean isLate() {
        return at(7, 45).isBefore(this);
    }

    int quartersSince(Clock start) {
        return (seconds - start.seconds >> 10) + 1;
    }
}
