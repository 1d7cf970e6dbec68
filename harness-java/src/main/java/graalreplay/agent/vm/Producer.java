package graalreplay.agent.vm;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.module.ModuleReader;
import java.lang.module.ResolvedModule;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.zip.CRC32;
import java.util.zip.ZipFile;
import jdk.internal.module.ModuleReferenceImpl;

/** Names the Graal and the JDK that are running. It reads Graal's files, and runs none of them. */
public final class Producer {
    /** The name of Graal's module. */
    public static final String COMPILER = "jdk.graal.compiler";

    private static final String VERSION_FILE = "META-INF/graalvm/" + COMPILER + "/version";

    /** The fingerprints of the releases on Maven Central, which go by their version alone. */
    private static final Set<String> PUBLISHED =
            Set.of(
                    "25.0.0+80e052e1",
                    "25.0.1+20f66764",
                    "25.0.2+0d3a0718",
                    "25.0.3+9b47d4a1",
                    "25.0.4+4212bb9d",
                    "25.3.4.1+b047f73f",
                    "25.4.4.1.1+1f0ef1e4");

    private static String graal;

    private Producer() {}

    /** What a dump says of its origin. A portable one must not tell updates of the JDK apart. */
    public static Map<String, String> describe() {
        Map<String, String> entries = new LinkedHashMap<>();
        entries.put("graal", graal());
        String java =
                Boolean.getBoolean("graalreplay.portable")
                        ? "" + Runtime.version().feature()
                        : Runtime.version() + " (" + System.getProperty("java.vendor") + ")";
        // Every report names the JDK, and so shows that a fault may be the adapter's.
        entries.put("java", isAdapted() ? java + ", with graal-replay's adapter" : java);
        if (isAdapted()) {
            entries.put("adapter", "--adapt-jdk");
        }
        return entries;
    }

    /** Whether the JDK adapter has added its classes to JVMCI. */
    public static boolean isAdapted() {
        return hasJvmciPackage("jdk.vm.ci.adapter");
    }

    /** Whether JVMCI's module has a package of this name. */
    public static boolean hasJvmciPackage(String name) {
        var jvmci = ModuleLayer.boot().findModule("jdk.internal.vm.ci");
        return jvmci.isPresent() && jvmci.get().getPackages().contains(name);
    }

    /** Graal's version; unless this is a known release, then {@code +} and its fingerprint. */
    public static synchronized String graal() {
        if (graal == null) {
            ResolvedModule compiler =
                    ModuleLayer.boot().configuration().findModule(COMPILER).orElseThrow();
            try {
                String build = version(compiler) + "+" + fingerprint(compiler);
                graal = PUBLISHED.contains(build) ? version(compiler) : build;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return graal;
    }

    /** The checksum that a jar would list for this content. */
    public static long checksum(byte[] content) {
        CRC32 checksum = new CRC32();
        checksum.update(content);
        return checksum.getValue();
    }

    private static String version(ResolvedModule compiler) throws IOException {
        Module module = ModuleLayer.boot().findModule(COMPILER).orElseThrow();
        try (InputStream manifest = module.getResourceAsStream(JarFile.MANIFEST_NAME);
                InputStream file = module.getResourceAsStream(VERSION_FILE)) {
            Attributes main =
                    (manifest == null ? new Manifest() : new Manifest(manifest))
                            .getMainAttributes();
            String stated = main.getValue(Attributes.Name.IMPLEMENTATION_VERSION);
            if (stated != null) {
                return stated;
            }
            return file != null
                    ? new String(file.readAllBytes(), UTF_8).strip()
                    : compiler.reference().descriptor().rawVersion().orElse("unknown");
        }
    }

    /** It follows the files' names and contents alone, so packing them again changes nothing. */
    private static String fingerprint(ResolvedModule compiler) throws IOException {
        Set<ResolvedModule> modules = new LinkedHashSet<>(compiler.reads());
        modules.removeIf(m -> !m.name().matches("(jdk\\.graal|org\\.graalvm)\\..*"));
        modules.add(compiler);
        SortedMap<String, Long> checksums = new TreeMap<>();
        for (ResolvedModule module : modules) {
            addChecksums(module, checksums);
        }
        checksums.keySet().removeIf(name -> name.endsWith("/"));
        // A MessageDigest would set up the security providers before the program may choose them.
        return HexFormat.of().toHexDigits((int) checksum(checksums.toString().getBytes(UTF_8)));
    }

    private static void addChecksums(ResolvedModule module, Map<String, Long> checksums)
            throws IOException {
        String prefix = module.name() + "/";
        Optional<Path> jar = unpatchedJar(module);
        if (jar.isPresent()) {
            try (ZipFile zip = new ZipFile(jar.get().toFile())) {
                zip.stream().forEach(e -> checksums.put(prefix + e.getName(), e.getCrc()));
            }
            return;
        }
        try (ModuleReader reader = module.reference().open()) {
            for (String name : reader.list().filter(name -> !name.endsWith("/")).toList()) {
                try (InputStream content =
                        reader.open(name).orElse(InputStream.nullInputStream())) {
                    checksums.put(prefix + name, checksum(content.readAllBytes()));
                }
            }
        }
    }

    /** A jar lists its files' checksums, which saves unpacking them. */
    private static Optional<Path> unpatchedJar(ResolvedModule module) {
        if (module.reference() instanceof ModuleReferenceImpl reference && reference.isPatched()) {
            return Optional.empty();
        }
        var location = module.reference().location().filter(at -> at.getScheme().equals("file"));
        return location.map(Path::of).filter(Files::isRegularFile);
    }
}
