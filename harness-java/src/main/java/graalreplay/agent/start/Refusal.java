package graalreplay.agent.start;

/** Says why nothing can be captured in this JVM. */
public final class Refusal extends Exception {
    private static final long serialVersionUID = 1;

    Refusal(String summary, Iterable<String> details) {
        super(summary + "\n  " + String.join("\n  ", details));
    }
}
