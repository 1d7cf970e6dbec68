package graalreplay.agent.graph;

import java.util.function.Consumer;
import jdk.graal.compiler.core.GraalCompiler;

/** Runs the compiler for someone else, and dumps its stages. */
public final class WatchedCompiler {
    private WatchedCompiler() {}

    /** Hands the stages to the listener before it returns, or throws what the compiler does. */
    public static void compile(
            GraalCompiler.Request<?> request, Detail detail, Consumer<Compilation> listener) {
        StageObserver observer = new StageObserver(request.graph(), detail);
        observer.start(request.suites());
        try {
            GraalCompiler.compile(request);
        } catch (Throwable failure) {
            observer.fail(failure);
            throw failure;
        } finally {
            listener.accept(observer.finish(false));
        }
    }
}
