package graalreplay.launcher;

import graalreplay.agent.hook.PhaseInstrumenter;
import graalreplay.agent.hook.RewriteInstrumenter;
import graalreplay.agent.start.Preflight;
import graalreplay.agent.start.Refusal;
import graalreplay.agent.vm.Producer;
import java.util.List;

/** Checks the agent against a Graal that need not be able to start. It needs an idle agent. */
public final class FitCheck {
    private FitCheck() {}

    /** Exits with 1 if something does not fit. */
    public static void main(String[] args) throws Exception {
        try {
            Preflight.checkLinkage(false);
            Preflight.checkHooks(
                    List.of(new PhaseInstrumenter((_, _) -> {}), new RewriteInstrumenter()), false);
        } catch (Refusal refusal) {
            System.err.println(refusal.getMessage());
            System.exit(1);
        }
        System.out.printf(
                "Graal %s and this JDK's JVMCI have all %d classes and members that the agent uses.%n",
                Producer.graal(), Preflight.linkedCount());
    }
}
