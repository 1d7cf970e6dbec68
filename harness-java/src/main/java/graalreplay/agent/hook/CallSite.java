package graalreplay.agent.hook;

import graalreplay.agent.vm.StackReserve;
import graalreplay.agent.vm.Vm;
import java.lang.classfile.Opcode;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.VarHandle;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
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
    record Callee(String owner, String name, String descriptor, boolean virtual) {
        static Callee of(InvokeInstruction call) {
            boolean isVirtual =
                    call.opcode() == Opcode.INVOKEVIRTUAL
                            || call.opcode() == Opcode.INVOKEINTERFACE;
            return new Callee(
                    ClassFacts.binaryName(call.owner()),
                    call.name().stringValue(),
                    call.type().stringValue(),
                    isVirtual);
        }

        boolean isReflective() {
            return owner.equals(Method.class.getName()) && name.equals("invoke");
        }

        boolean isOfHandle() {
            return owner.equals(MethodHandle.class.getName()) && name.startsWith("invoke");
        }

        /** Whether a bridge can make the call, and it may end in a recorded class. */
        boolean isWatched(RecordedClasses recorded, Hierarchy hierarchy) {
            // These calls take any signature, or are protected so that no bridge could make them.
            boolean isUnbridgeable =
                    owner.equals(MethodHandle.class.getName())
                            || owner.equals(VarHandle.class.getName())
                            || owner.equals(Object.class.getName())
                                    && (name.equals("clone") || name.equals("finalize"));
            return isReflective()
                    || isOfHandle()
                    || !owner.startsWith("[")
                            && !name.startsWith("<")
                            && !name.startsWith("lambda$")
                            && !isUnbridgeable
                            && recorded.mayReach(owner, virtual, hierarchy);
        }
    }

    private record Role(String runningClass, boolean drives) {}

    private static volatile CallSite[] sites = new CallSite[256];
    private static int count;

    /** The caller's top-level class. */
    final String test;

    /** Whether its calls count only within a recorded call that cannot be replayed. */
    final boolean isNested;

    private final String caller;
    private final Callee callee;
    private final Hierarchy hierarchy;
    private final RecordedClasses recorded;

    /** By the receiver's class; {@code void} stands for all if the call is not virtual. */
    private final Map<Class<?>, Optional<ResolvedJavaMethod>> cases = new ConcurrentHashMap<>();

    private Role role = new Role(null, true);

    CallSite(
            String caller,
            Callee callee,
            Hierarchy hierarchy,
            RecordedClasses recorded,
            boolean isNested) {
        this.isNested = isNested;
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

    boolean isReflective() {
        return callee.isReflective();
    }

    /** Whether a call on this receiver is a case, or by reflection or a handle may lead to one. */
    boolean mayBeCase(Object receiver) {
        if (callee.isOfHandle()) {
            // A handle that has been bound or adapted no longer tells its method.
            boolean isDirect =
                    receiver.getClass().getName().startsWith("java.lang.invoke.DirectMethodHandle")
                            || ((MethodHandle) receiver).isVarargsCollector();
            return isDirect
                    && Vm.LOOKUP
                                    .revealDirect((MethodHandle) receiver)
                                    .reflectAs(Member.class, Vm.LOOKUP)
                            instanceof Method method
                    && mayLeadToCase(method);
        }
        return isReflective() ? mayLeadToCase((Method) receiver) : target(receiver) != null;
    }

    private boolean mayLeadToCase(Method method) {
        Class<?> owner = method.getDeclaringClass();
        boolean mayBeOverridden =
                !Modifier.isStatic(method.getModifiers())
                        && (owner.isInterface() || !Vm.isPlatform(owner));
        return mayBeOverridden || recorded.contains(owner.getName());
    }

    /**
     * The method that runs if reflection or a handle names this one, if calling it is a case; else
     * null.
     */
    ResolvedJavaMethod target(Method method, Object receiver, boolean isVirtual) {
        ResolvedJavaMethod named = Vm.META.lookupJavaMethod(method);
        if (!named.isStatic() && receiver == null) {
            return null;
        }
        ResolvedJavaMethod target =
                named.isStatic() || !isVirtual ? named : Vm.dispatch(receiver.getClass(), named);
        return target != null && recorded.isCase(target) ? target : null;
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
