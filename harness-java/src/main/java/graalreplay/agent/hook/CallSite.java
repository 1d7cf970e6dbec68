package graalreplay.agent.hook;

import graalreplay.agent.vm.StackReserve;
import graalreplay.agent.vm.Vm;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.meta.ResolvedJavaType;

/** The calls that one driver class makes of one method. Instrumented code knows it by number. */
final class CallSite {
    /** A method as a call instruction names it. */
    record Callee(String owner, String name, String descriptor, boolean virtual) {}

    private record Role(String runningClass, boolean drives) {}

    private static volatile CallSite[] sites = new CallSite[256];
    private static int count;

    /** The caller's top-level class. */
    final String test;

    private final String caller;
    private final Callee callee;
    private final Hierarchy hierarchy;
    private final RecordedClasses recorded;

    /** By the receiver's class; {@code void} stands for all if the call is not virtual. */
    private final Map<Class<?>, Optional<ResolvedJavaMethod>> cases = new ConcurrentHashMap<>();

    private Role role = new Role(null, true);

    CallSite(String caller, Callee callee, Hierarchy hierarchy, RecordedClasses recorded) {
        this.caller = caller;
        this.callee = callee;
        this.hierarchy = hierarchy;
        this.recorded = recorded;
        test = ClassFacts.topLevel(caller);
    }

    /** Gives the site its number. */
    static synchronized int register(CallSite site) {
        CallSite[] grown = count < sites.length ? sites : Arrays.copyOf(sites, 2 * count);
        grown[count] = site;
        sites = grown;
        return count++;
    }

    static CallSite get(int number) {
        return sites[number];
    }

    /** Whether the caller is driver code while this class runs. */
    boolean drives(String runningClass) {
        Role known = role;
        if (known.runningClass() != runningClass) {
            known = new Role(runningClass, recorded.drives(caller, runningClass, hierarchy));
            role = known;
        }
        return known.drives();
    }

    /** The method that runs for this receiver, if calling it is a case; else null. */
    ResolvedJavaMethod target(Object receiver) {
        Class<?> key = callee.virtual() ? receiver.getClass() : void.class;
        Optional<ResolvedJavaMethod> target = cases.get(key);
        if (target == null) {
            StackReserve.require();
            target = resolve().map(named -> callee.virtual() ? Vm.dispatch(key, named) : named);
            target = target.filter(recorded::isCase);
            cases.put(key, target);
        }
        return target.orElse(null);
    }

    /** Looks in the named class and its superclasses, then in their interfaces. */
    private Optional<ResolvedJavaMethod> resolve() {
        try {
            Deque<ResolvedJavaType> candidates = new ArrayDeque<>();
            Class<?> owner = Class.forName(callee.owner(), false, hierarchy.loader());
            for (Class<?> c = owner;
                    c != null;
                    c = c.isInterface() ? Object.class : c.getSuperclass()) {
                candidates.add(Vm.type(c));
            }
            ResolvedJavaMethod found = null;
            while (!candidates.isEmpty()) {
                ResolvedJavaType type = candidates.remove();
                ResolvedJavaMethod method = Vm.method(type, callee.name(), callee.descriptor());
                if (method != null && (!type.isInterface() || Vm.mirror(type) == owner)) {
                    return Optional.of(method);
                }
                if (method != null && isMoreSpecific(method, found)) {
                    found = method;
                }
                candidates.addAll(List.of(type.getInterfaces()));
            }
            return Optional.ofNullable(found);
        } catch (ClassNotFoundException | LinkageError e) {
            // The call itself will report this.
            return Optional.empty();
        }
    }

    private static boolean isMoreSpecific(ResolvedJavaMethod method, ResolvedJavaMethod than) {
        return !method.isStatic()
                && !method.isPrivate()
                && (than == null
                        || than.getDeclaringClass().isAssignableFrom(method.getDeclaringClass()));
    }
}
