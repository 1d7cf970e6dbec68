import java.io.BufferedInputStream;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import jdk.graal.compiler.graphio.parsing.BinaryReader;
import jdk.graal.compiler.graphio.parsing.ModelBuilder;
import jdk.graal.compiler.graphio.parsing.StreamSource;
import jdk.graal.compiler.graphio.parsing.model.FolderElement;
import jdk.graal.compiler.graphio.parsing.model.GraphDocument;
import jdk.graal.compiler.graphio.parsing.model.Group;
import jdk.graal.compiler.graphio.parsing.model.InputEdge;
import jdk.graal.compiler.graphio.parsing.model.InputGraph;
import jdk.graal.compiler.graphio.parsing.model.InputNode;
import jdk.graal.compiler.graphio.parsing.model.Properties;
import jdk.graal.compiler.graphio.parsing.model.Property;

/** Prints what Graal's own parser reads from BGV files, a fact a line. */
final class ReadBgv {
    private ReadBgv() {}

    public static void main(String[] files) throws Exception {
        StringBuilder out = new StringBuilder();
        for (String file : files) {
            try (InputStream in = new BufferedInputStream(Files.newInputStream(Path.of(file)))) {
                ModelBuilder builder = new ModelBuilder(new GraphDocument(), null);
                for (FolderElement element :
                        new BinaryReader(new StreamSource(in), builder).parse().getElements()) {
                    describe((Group) element, file + " ", out);
                }
            }
        }
        System.out.print(out);
    }

    private static void describe(Group group, String prefix, StringBuilder out) {
        describe(group.getProperties(), prefix, out);
        for (InputGraph graph : group.getGraphs()) {
            String inGraph = prefix + "[" + graph.getName() + "] ";
            out.append(inGraph).append(graph.getNodes().size()).append(" nodes\n");
            describe(graph.getProperties(), inGraph, out);
            for (InputNode node : graph.getNodes()) {
                describe(node.getProperties(), inGraph + node.getId() + ".", out);
            }
            for (InputEdge edge : graph.getEdges()) {
                out.append(inGraph + edge.getFrom() + " -> " + edge.getTo());
                out.append(" " + edge.getType() + " " + edge.getLabel() + "\n");
            }
        }
    }

    private static void describe(Properties properties, String prefix, StringBuilder out) {
        for (Property<?> property : properties) {
            out.append(prefix + property.getName() + "=" + property.getValue() + "\n");
        }
    }
}
