package graalreplay.agent.graph;

/**
 * How much of a compilation is dumped.
 *
 * @param phases a stage for each phase that changes the graph, and not just {@code parsed}
 * @param snippets also the stages into which Graal has inlined code of its own
 * @param rewrites also a stage for each rewrite of a canonicalizer, and where Graal made each node
 */
public record Detail(boolean phases, boolean snippets, boolean rewrites) {}
