package graalreplay.agent.graph;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.meta.ResolvedJavaType;

/** The classes on which each method was called virtually, in the order in which they were met. */
public final class Receivers {
    private final Map<ResolvedJavaMethod, List<ResolvedJavaType>> met = new HashMap<>();

    /** Notes a call. */
    public void add(ResolvedJavaMethod method, ResolvedJavaType receiver) {
        List<ResolvedJavaType> known = met.computeIfAbsent(method, _ -> new ArrayList<>());
        if (!known.contains(receiver)) {
            known.add(receiver);
        }
    }

    List<ResolvedJavaType> of(ResolvedJavaMethod method) {
        return met.getOrDefault(method, List.of());
    }
}
