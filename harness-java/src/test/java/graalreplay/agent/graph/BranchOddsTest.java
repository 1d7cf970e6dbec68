package graalreplay.agent.graph;

import static org.junit.jupiter.api.Assertions.assertEquals;

import fixtures.Library;
import java.util.ArrayList;
import java.util.List;
import jdk.graal.compiler.bytecode.BytecodeStream;
import jdk.graal.compiler.bytecode.Bytecodes;
import org.junit.jupiter.api.Test;

class BranchOddsTest {
    static int search(int[] cells, int wanted) {
        if (wanted < 0) {
            throw new IllegalArgumentException();
        }
        int at = 0;
        for (; at < cells.length; at++) {
            if (cells[at] == wanted) {
                break;
            }
            if (cells[at] > wanted) {
                wanted++;
            }
        }
        return at;
    }

    static int nested(int n) {
        int sum = 0;
        do {
            for (int i = 0; i < n; i++) {
                sum += i;
            }
        } while (--n > 0);
        return sum;
    }

    /** How often in a thousand each branch jumps. */
    private static List<Long> jumps(String method) {
        byte[] bytecode = Library.method(BranchOddsTest.class, method).getCode();
        BranchOdds odds = new BranchOdds(bytecode);
        List<Long> jumps = new ArrayList<>();
        for (var code = new BytecodeStream(bytecode); code.currentBCI() < bytecode.length; ) {
            if (Bytecodes.isConditionalBranch(code.currentBC())) {
                jumps.add(Math.round(1000 * odds.ofJumping(code.currentBCI())));
            }
            code.next();
        }
        return jumps;
    }

    @Test
    void throwingIsNeverAndLeavingALoopSeldom() {
        assertEquals(List.of(1000L, 5L, 995L, 500L), jumps("search"));
    }

    @Test
    void anInnerLoopIsAsHotAsTheOuter() {
        assertEquals(List.of(5L, 995L), jumps("nested"));
    }
}
