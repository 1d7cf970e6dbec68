package graalreplay.agent.graph;

import java.util.ArrayList;
import java.util.List;
import jdk.graal.compiler.phases.BasePhase;
import jdk.graal.compiler.phases.tiers.Suites;

/** The phases that are now running on a graph, and the name of the stage that they make. */
final class PhasePath {
    /** Stands for the tier of a phase that a test applies by itself. */
    private static final Object NO_TIER = new Object();

    /** Null if a test applies the phases. */
    private final Suites suites;

    /** The tier comes first. */
    private final List<Object> running = new ArrayList<>();

    PhasePath(Suites suites) {
        this.suites = suites;
    }

    /** 0 outside the tiers, 1 between the phases of a tier, 2 in such a phase, and so on. */
    int depth() {
        return running.size();
    }

    boolean isInLowTier() {
        return suites != null && !running.isEmpty() && running.getFirst() == suites.getLowTier();
    }

    boolean isApplied() {
        return suites == null;
    }

    /** Forgets all phases, which have thrown or have handed control to the test. */
    void clear() {
        running.clear();
    }

    /** Notes the start of a phase, unless it runs outside the tiers. */
    void enter(Object phase) {
        if (isApplied() && running.isEmpty() && tierPrefix(phase) == null) {
            running.add(NO_TIER);
        }
        if (!running.isEmpty() || tierPrefix(phase) != null) {
            running.add(phase);
        }
    }

    /** Forgets the inner phases that ended by throwing, and says whether this one is running. */
    boolean unwindTo(Object phase) {
        int index = running.lastIndexOf(phase);
        if (index >= 0) {
            running.subList(index + 1, running.size()).clear();
        }
        return index >= 0;
    }

    /** Notes the end of the innermost phase. */
    void leave() {
        running.removeLast();
        if (depth() == 1 && running.getFirst() == NO_TIER) {
            clear();
        }
    }

    String name() {
        Module compiler = BasePhase.class.getModule();
        if (isApplied()
                && running.stream().skip(1).anyMatch(p -> p.getClass().getModule() != compiler)) {
            return Stage.EDITED;
        }
        List<String> names = running.stream().skip(1).map(PhasePath::name).toList();
        return tierPrefix(running.getFirst()) + String.join("/", names);
    }

    private String tierPrefix(Object phase) {
        if (isApplied()) {
            return switch (phase.getClass().getSimpleName()) {
                case "HighTier", "EconomyHighTier" -> "";
                case "MidTier", "EconomyMidTier" -> "MidTier/";
                case "LowTier", "EconomyLowTier" -> "LowTier/";
                default -> phase == NO_TIER ? "" : null;
            };
        } else if (phase == suites.getHighTier()) {
            return "";
        } else if (phase == suites.getMidTier()) {
            return "MidTier/";
        }
        return phase == suites.getLowTier() ? "LowTier/" : null;
    }

    private static String name(Object phase) {
        if (!phase.getClass().isAnonymousClass()) {
            return phase.getClass().getSimpleName();
        }
        String name = ((BasePhase<?>) phase).getName().toString();
        return name.substring(name.lastIndexOf('.') + 1);
    }
}
