package calls;

import java.io.InputStream;
import java.lang.instrument.ClassDefinition;
import java.nio.charset.StandardCharsets;
import java.util.function.Supplier;
import net.bytebuddy.agent.ByteBuddyAgent;
import subject.Shop;

/** Swaps a class's code as a debugger does, from a file that lacks what the agent has added. */
public class SwapCalls {
    static class Source implements Supplier<String> {
        @Override
        public String get() {
            return "first text";
        }

        String indirectly() {
            return Shop.label(this);
        }
    }

    public static void main(String[] args) throws Exception {
        new Source().indirectly();
        try (InputStream file = Source.class.getResourceAsStream("SwapCalls$Source.class")) {
            String bytes = new String(file.readAllBytes(), StandardCharsets.ISO_8859_1);
            byte[] edited =
                    bytes.replace("first text", "other text").getBytes(StandardCharsets.ISO_8859_1);
            ByteBuddyAgent.install().redefineClasses(new ClassDefinition(Source.class, edited));
        }
        System.out.println("swapped in: " + new Source().indirectly());
    }
}
