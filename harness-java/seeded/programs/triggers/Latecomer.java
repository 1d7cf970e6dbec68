package triggers;

import faulty.Shape.Square;

/** Loads a subclass of Square, which must deoptimize all code that assumes there is none. */
final class Latecomer {
    private Latecomer() {}

    /** By name, since the verifier would load a class that the code mentions. */
    static Square load() {
        try {
            Class<?> loaded = Class.forName("triggers.Latecomer$Clipped");
            return (Square) loaded.getDeclaredConstructor().newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    static final class Clipped extends Square {
        @Override
        public int sides() {
            return 5;
        }
    }
}
