package graalreplay.agent.wire;

import java.util.List;

/**
 * Finished JSON with gaps for the names of classes and objects. Equal templates give equal text.
 *
 * @param pieces text, classes, references and nested templates
 */
public record Template(List<Object> pieces) {

    /** An object of the user's, whose own {@code equals} must not run. */
    record Reference(Object target) {
        @Override
        public boolean equals(Object other) {
            return other instanceof Reference that && that.target == target;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(target);
        }
    }

    /** The text, with names given by {@code names}. */
    public String render(Names names) {
        StringBuilder out = new StringBuilder();
        render(names, out);
        return out.toString();
    }

    private void render(Names names, StringBuilder out) {
        for (Object piece : pieces) {
            if (piece instanceof Class<?> type) {
                Literals.escape(names.ofClass(type), out);
            } else if (piece instanceof Reference reference) {
                names.spell(reference.target(), out);
            } else if (piece instanceof Template nested) {
                nested.render(names, out);
            } else {
                out.append((String) piece);
            }
        }
    }
}
