package graalreplay.agent.hook;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.function.Function;

/** A method handle's call, with something done before and after it. */
record Around(MethodHandle spread, Function<Object[], Object> before, After after) {
    /** Hears how the call ended, with what {@code before} gave. */
    interface After {
        void accept(Object token, Object returned, Throwable thrown);
    }

    /** A handle of the same type. */
    static MethodHandle wrap(MethodHandle callee, Function<Object[], Object> before, After after) {
        int count = callee.type().parameterCount();
        var general = MethodType.methodType(Object.class, Object[].class);
        var around =
                new Around(
                        callee.asFixedArity().asSpreader(Object[].class, count).asType(general),
                        before,
                        after);
        try {
            return MethodHandles.lookup()
                    .bind(around, "call", general)
                    .asCollector(Object[].class, count)
                    .asType(callee.type());
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("the method below must exist", e);
        }
    }

    Object call(Object[] args) throws Throwable {
        Object token = before.apply(args);
        Object returned;
        try {
            returned = (Object) spread.invokeExact(args);
        } catch (Throwable thrown) {
            after.accept(token, null, thrown);
            throw thrown;
        }
        after.accept(token, returned, null);
        return returned;
    }
}
