package graalreplay.agent.graph;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import jdk.graal.compiler.bytecode.BytecodeLookupSwitch;
import jdk.graal.compiler.bytecode.BytecodeStream;
import jdk.graal.compiler.bytecode.BytecodeSwitch;
import jdk.graal.compiler.bytecode.BytecodeTableSwitch;
import jdk.graal.compiler.bytecode.Bytecodes;

/**
 * Guesses from a method's bytecode alone how often its branches are taken: a loop is seldom left, a
 * path that can only throw is never taken, and all else is even.
 */
final class BranchOdds {
    /** Enough rounds for Graal to unroll a loop as far as it ever does. */
    private static final double LEAVES_LOOP = 1.0 / 200;

    private static final int[] NOWHERE = {};

    /** By bci; a branch's target comes before the next instruction, and a default comes last. */
    private final int[][] successors;

    private final Map<Integer, List<Integer>> predecessors = new HashMap<>();

    /** The instructions of each loop, by its header. */
    private final Map<Integer, BitSet> loops = new HashMap<>();

    private final BitSet mayReturn = new BitSet();

    BranchOdds(byte[] bytecode) {
        successors = new int[bytecode.length][];
        List<Integer> returns = new ArrayList<>();
        BytecodeStream code = new BytecodeStream(bytecode);
        for (; code.currentBCI() < bytecode.length; code.next()) {
            int bci = code.currentBCI();
            successors[bci] = successorsOf(code);
            for (int next : successors[bci]) {
                predecessors.computeIfAbsent(next, _ -> new ArrayList<>()).add(bci);
            }
            if (successors[bci].length == 0 && code.currentBC() != Bytecodes.ATHROW) {
                returns.add(bci);
            }
        }
        markLeadingTo(returns, mayReturn);
        findLoops();
    }

    /** The probability that the conditional branch at this bci jumps. */
    double ofJumping(int bci) {
        return ofSuccessors(bci)[0];
    }

    /** The probability of each successor of the branch or switch at this bci. */
    double[] ofSuccessors(int bci) {
        double[] weights =
                Arrays.stream(successors[bci]).mapToDouble(to -> weight(bci, to)).toArray();
        double sum = Arrays.stream(weights).sum();
        return Arrays.stream(weights).map(weight -> weight / sum).toArray();
    }

    private double weight(int from, int to) {
        if (mayReturn.get(from) && !mayReturn.get(to)) {
            return 0;
        }
        boolean leaves = loops.values().stream().anyMatch(loop -> loop.get(from) && !loop.get(to));
        return leaves ? LEAVES_LOOP : 1;
    }

    /** An edge to an instruction on the path of a depth-first search closes a loop. */
    private void findLoops() {
        int[] edgesTried = new int[successors.length];
        BitSet seen = new BitSet();
        BitSet onPath = new BitSet();
        Deque<Integer> path = new ArrayDeque<>();
        // Later roots are exception handlers.
        for (int root = 0; root < successors.length; root++) {
            if (successors[root] != null && !seen.get(root)) {
                path.push(root);
            }
            while (!path.isEmpty()) {
                int bci = path.peek();
                seen.set(bci);
                onPath.set(bci);
                if (edgesTried[bci] == successors[bci].length) {
                    onPath.clear(path.pop());
                    continue;
                }
                int next = successors[bci][edgesTried[bci]++];
                if (onPath.get(next)) {
                    BitSet loop = loops.computeIfAbsent(next, _ -> new BitSet());
                    loop.set(next);
                    markLeadingTo(List.of(bci), loop);
                } else if (!seen.get(next)) {
                    path.push(next);
                }
            }
        }
    }

    /** Marks the instructions that lead to the ends without passing one that is marked. */
    private void markLeadingTo(List<Integer> ends, BitSet marked) {
        Deque<Integer> pending = new ArrayDeque<>(ends);
        while (!pending.isEmpty()) {
            int bci = pending.remove();
            if (!marked.get(bci)) {
                marked.set(bci);
                pending.addAll(predecessors.getOrDefault(bci, List.of()));
            }
        }
    }

    private static int[] successorsOf(BytecodeStream code) {
        int opcode = code.currentBC();
        return switch (opcode) {
            case Bytecodes.GOTO, Bytecodes.GOTO_W -> new int[] {code.readBranchDest()};
            case Bytecodes.TABLESWITCH -> targets(new BytecodeTableSwitch(code, code.currentBCI()));
            case Bytecodes.LOOKUPSWITCH ->
                    targets(new BytecodeLookupSwitch(code, code.currentBCI()));
            case Bytecodes.IRETURN,
                    Bytecodes.LRETURN,
                    Bytecodes.FRETURN,
                    Bytecodes.DRETURN,
                    Bytecodes.ARETURN,
                    Bytecodes.RETURN,
                    Bytecodes.RET,
                    Bytecodes.ATHROW ->
                    NOWHERE;
            default -> {
                if (Bytecodes.isBranch(opcode)) {
                    yield new int[] {code.readBranchDest(), code.nextBCI()};
                }
                yield code.nextBCI() < code.endBCI() ? new int[] {code.nextBCI()} : NOWHERE;
            }
        };
    }

    private static int[] targets(BytecodeSwitch table) {
        return IntStream.rangeClosed(0, table.numberOfCases())
                .map(i -> i < table.numberOfCases() ? table.targetAt(i) : table.defaultTarget())
                .toArray();
    }
}
