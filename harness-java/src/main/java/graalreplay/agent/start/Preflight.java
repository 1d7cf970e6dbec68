package graalreplay.agent.start;

import graalreplay.agent.vm.JvmFlags;
import graalreplay.agent.vm.Producer;
import graalreplay.agent.wire.Problems;
import java.io.File;
import java.io.IOException;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.IllegalClassFormatException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import jdk.graal.compiler.api.runtime.GraalJVMCICompiler;
import jdk.vm.ci.runtime.JVMCI;

/** Makes sure, before any test runs, that the agent fits this Graal and that Graal starts. */
public final class Preflight {
    /** The agent is compiled and tested against this release. */
    private static final String BUILT_AGAINST = "25.0.2";

    private static final int MAX_CAUSES = 16;

    private Preflight() {}

    /**
     * Refuses a JVM that the interpreter cannot model. If a test has started that JVM with its own
     * flags, the agent among them, it must run all the same: then this only returns false.
     */
    public static boolean acceptsFlags(boolean runsMachineCode) throws Refusal, URISyntaxException {
        List<String> obstacles = JvmFlags.obstacles(runsMachineCode);
        if (!obstacles.isEmpty() && !parentHasAgent()) {
            throw new Refusal("the interpreter cannot model a JVM with these flags:", obstacles);
        }
        return obstacles.isEmpty();
    }

    /** Whether this Graal is known to fit, so that a start can save the time of the checks. */
    public static boolean isKnownToFit() {
        return Producer.graal().equals(BUILT_AGAINST);
    }

    /** Checks the classes and members that the agent uses. It loads none of them. */
    public static void checkLinkage(boolean isKnownToFit)
            throws Refusal, IOException, URISyntaxException {
        HiddenCopies.warn();
        if (!isKnownToFit) {
            requireNone(List.copyOf(linkage().misfits()));
        }
    }

    /** Checks the methods that these transformers rewrite. */
    public static void checkHooks(List<ClassFileTransformer> transformers, boolean isKnownToFit)
            throws Refusal, IllegalClassFormatException {
        List<String> fatal = new ArrayList<>();
        for (HookSites sites : HookSites.ALL) {
            if (!sites.isOfTests() && isKnownToFit) {
                continue;
            }
            byte[] original = ClassFiles.installed(sites.owner());
            for (ClassFileTransformer transformer : transformers) {
                boolean isRequired = sites.isNeededBy(transformer);
                HookSites.Misfits misfits = sites.rehearse(transformer, original, isRequired);
                fatal.addAll(misfits.fatal());
                for (String misfit : misfits.partial()) {
                    Problems.warnOnce(misfit, "warning: stages may be left out, since " + misfit);
                }
            }
        }
        requireNone(fatal);
    }

    /** Refuses a Graal of a later line on a JDK that lacks the JVMCI of that line. */
    public static void checkJdk() throws Refusal {
        Module compiler = ModuleLayer.boot().findModule(Producer.COMPILER).orElseThrow();
        if (compiler.getPackages().contains("jdk.graal.compiler.annotation")
                && !Producer.hasJvmciPackage("jdk.vm.ci.meta.annotation")) {
            throw cannotStart(
                    List.of(
                            "it needs a Labs JDK of its own line.",
                            "Name one with --java-home, or add --adapt-jdk to run it on this JDK."));
        }
    }

    /** Starts Graal, or gives its reason in full: that is where its advice is. */
    public static void startGraal() throws Refusal {
        try {
            if (!(JVMCI.getRuntime().getCompiler() instanceof GraalJVMCICompiler compiler)) {
                throw new IllegalStateException("JVMCI has selected another compiler, or none");
            }
            compiler.getGraalRuntime();
        } catch (RuntimeException | Error failure) {
            Throwable root = failure;
            for (int i = 0; i < MAX_CAUSES && root.getCause() != null; i++) {
                root = root.getCause();
            }
            throw cannotStart(root.toString().lines().toList());
        }
    }

    private static Refusal cannotStart(List<String> reason) {
        return new Refusal(
                "Graal " + Producer.graal() + " cannot start on Java " + Runtime.version() + ":",
                reason);
    }

    /** How many of the classes and members of Graal and JVMCI the agent depends on. */
    public static int linkedCount() throws IOException, URISyntaxException {
        return linkage().checked();
    }

    /** Only Linux shows which files a process has open. */
    private static boolean parentHasAgent() throws URISyntaxException {
        long parent = ProcessHandle.current().parent().map(ProcessHandle::pid).orElse(0L);
        File[] files = new File("/proc/" + parent + "/fd").listFiles();
        for (File file : files == null ? new File[0] : files) {
            try {
                if (Files.isSameFile(file.toPath(), agentJar().toPath())) {
                    return true;
                }
            } catch (IOException e) {
                // It was closed meanwhile.
            }
        }
        return false;
    }

    private static File agentJar() throws URISyntaxException {
        return new File(
                Preflight.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    }

    private static Linkage linkage() throws IOException, URISyntaxException {
        try (ZipFile jar = new ZipFile(agentJar())) {
            List<String> names =
                    jar.stream()
                            .map(ZipEntry::getName)
                            .filter(name -> name.matches("graalreplay/agent/.*\\.class"))
                            .map(name -> name.substring(0, name.lastIndexOf('.')))
                            .toList();
            return new Linkage(new ClassFiles(ClassFiles::installed), names)
                    .withMethodNamed(
                            "jdk/graal/compiler/core/target/Backend", "createInstalledCode");
        }
    }

    private static void requireNone(List<String> misfits) throws Refusal {
        if (!misfits.isEmpty()) {
            throw new Refusal("the agent does not fit Graal " + Producer.graal() + ":", misfits);
        }
    }
}
