import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeElement;
import java.lang.classfile.CodeTransform;
import java.lang.classfile.Instruction;
import java.lang.classfile.MethodModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Replaces one run of instructions, which must occur exactly as often as the edit says. */
record Edit(List<String> find, List<String> replace, int occurrence, int occurrences) {
    /** The instructions found, and the position of the first one in its method. */
    record Place(MethodModel method, int start, List<Instruction> found) {}

    /** Instructions are separated by commas; "2/3" picks the second of three occurrences. */
    static Edit parse(String find, String replace, String which) {
        if (find.isBlank() || !which.matches("[1-9]\\d{0,3}/[1-9]\\d{0,3}")) {
            throw new IllegalArgumentException(
                    "an edit needs instructions to find, and K/N from 1");
        }
        int[] numbers = Arrays.stream(which.split("/")).mapToInt(Integer::parseInt).toArray();
        if (numbers[0] > numbers[1]) {
            throw new IllegalArgumentException("there is no occurrence " + which);
        }
        return new Edit(split(find), split(replace), numbers[0], numbers[1]);
    }

    private static List<String> split(String text) {
        return Arrays.stream(text.split(",")).map(String::strip).filter(s -> !s.isEmpty()).toList();
    }

    Place locate(List<MethodModel> overloads) {
        List<Place> places = new ArrayList<>();
        StringBuilder listing = new StringBuilder();
        for (MethodModel method : overloads) {
            List<Instruction> code =
                    method.code()
                            .orElseThrow()
                            .elementStream()
                            .filter(Instruction.class::isInstance)
                            .map(Instruction.class::cast)
                            .toList();
            List<String> spelled = code.stream().map(Notation::spell).toList();
            listing.append("\n  ").append(String.join(", ", spelled));
            for (int start = 0; start + find.size() <= code.size(); start++) {
                if (spelled.subList(start, start + find.size()).equals(find)) {
                    places.add(new Place(method, start, code.subList(start, start + find.size())));
                }
            }
        }
        if (places.size() != occurrences) {
            throw new IllegalArgumentException(
                    "%s occurs %d times, not %d, in:%s"
                            .formatted(find, places.size(), occurrences, listing));
        }
        return places.get(occurrence - 1);
    }

    CodeTransform at(Place place) {
        return new CodeTransform() {
            private int position;

            @Override
            public void accept(CodeBuilder code, CodeElement element) {
                int offset = element instanceof Instruction ? position++ - place.start() : -1;
                if (offset == 0) {
                    replace.forEach(text -> Notation.emit(code, text, place.found()));
                } else if (offset < 0 || offset >= find.size()) {
                    code.with(element);
                }
            }
        };
    }
}
