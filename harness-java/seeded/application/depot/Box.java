package depot;

/** Lengths are in centimetres. */
record Box(int length, int width, int height) {
    static Box forLitres(int litres) {
        return new Box(20 + litres, 18 + (litres >> 1), 10 + (litres >> 2));
    }

    int volume() {
        return length * width * height;
    }

    int girth() {
        return length + 2 * (width + height);
    }

    int surface() {
        return 2 * (length * width + width * height + height * length);
    }

    int longest() {
        return Math.max(length, Math.max(width, height));
    }

    Box turned() {
        return new Box(width, length, height);
    }

    Box padded(int margin) {
        return new Box(length + margin, width + margin, height + margin);
    }

    boolean fitsAsItIs(Box room) {
        return length <= room.length && width <= room.width && height <= room.height;
    }

    boolean fitsIn(Box room) {
        return fitsAsItIs(room) || turned().fitsAsItIs(room);
    }

    boolean isBulky() {
        return longest() > 38 || girth() > 120;
    }
}
