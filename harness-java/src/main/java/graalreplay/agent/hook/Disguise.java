package graalreplay.agent.hook;

import graalreplay.agent.vm.Vm;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import jdk.graal.compiler.nodes.ConstantNode;
import jdk.graal.compiler.nodes.ValueNode;
import jdk.graal.compiler.nodes.graphbuilderconf.GraphBuilderConfiguration.Plugins;
import jdk.graal.compiler.nodes.graphbuilderconf.GraphBuilderContext;
import jdk.graal.compiler.nodes.graphbuilderconf.InlineInvokePlugin;
import jdk.graal.compiler.nodes.graphbuilderconf.NodePlugin;
import jdk.graal.compiler.replacements.InlineDuringParsingPlugin;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** Makes Graal's parser see driver code as it was before the {@link DriverRewriter}. */
public final class Disguise implements NodePlugin, InlineInvokePlugin {
    private static final Map<String, Integer> ORIGINAL_SIZES = new ConcurrentHashMap<>();

    /** The plugin that inlines small methods, or null if the parser inlines nothing. */
    private final InlineInvokePlugin inliner;

    private Disguise(InlineInvokePlugin inliner) {
        this.inliner = inliner;
    }

    /** Adds the disguise to a parser's plugins. */
    public static void addTo(Plugins plugins) {
        InlineInvokePlugin inliner = null;
        for (InlineInvokePlugin plugin : plugins.getInlineInvokePlugins()) {
            if (plugin instanceof InlineDuringParsingPlugin) {
                inliner = plugin;
            }
        }
        Disguise disguise = new Disguise(inliner);
        plugins.prependNodePlugin(disguise);
        plugins.prependInlineInvokePlugin(disguise);
    }

    static void noteOriginalSize(String method, int bytes) {
        ORIGINAL_SIZES.put(method, bytes);
    }

    @Override
    public boolean handleInvoke(
            GraphBuilderContext b, ResolvedJavaMethod method, ValueNode[] args) {
        if (Vm.mirror(method.getDeclaringClass()) != CallHooks.class) {
            return false;
        }
        b.addPush(JavaKind.Boolean, ConstantNode.forBoolean(false));
        return true;
    }

    @Override
    public InlineInfo shouldInlineInvoke(
            GraphBuilderContext b, ResolvedJavaMethod method, ValueNode[] args) {
        if (method.getName().startsWith(DriverRewriter.FORWARDER)) {
            return InlineInfo.createStandardInlineInfo(method);
        }
        String owner = Vm.mirror(method.getDeclaringClass()).getName();
        String name = owner + "." + method.getName() + method.getSignature().toMethodDescriptor();
        boolean inlines = inliner != null && method.getDeclaringClass().isInitialized();
        Integer size = inlines ? ORIGINAL_SIZES.get(name) : null;
        boolean small =
                size != null && inliner.shouldInlineInvoke(b, withSize(method, size), args) != null;
        return small ? InlineInfo.createStandardInlineInfo(method) : null;
    }

    /** The method as it would look with this much code. */
    private static ResolvedJavaMethod withSize(ResolvedJavaMethod method, int size) {
        return (ResolvedJavaMethod)
                Proxy.newProxyInstance(
                        Disguise.class.getClassLoader(),
                        new Class<?>[] {ResolvedJavaMethod.class},
                        (_, asked, args) ->
                                asked.getName().equals("getCode")
                                        ? new byte[size]
                                        : asked.invoke(method, args));
    }
}
