package mains;

import java.nio.file.Files;
import java.nio.file.Path;
import subject.Sums;

/** Main classes that behave well and badly. */
public final class Programs {
    private Programs() {}

    /** Makes more calls than are kept, and prints their sum. */
    public static final class Many {
        private Many() {}

        public static void main(String[] args) {
            int total = 0;
            for (int i = 0; i < 1000; i++) {
                total += Sums.add(i, 1);
            }
            System.out.println("total " + total);
        }
    }

    /** Has an instance main, whose work goes on after it has returned. */
    static final class Background {
        void main() {
            new Thread(
                            () -> {
                                pause(200);
                                Sums.add(6, 6);
                            })
                    .start();
        }
    }

    static final class Exits {
        static void main() {
            Sums.add(7, 7);
            System.exit(3);
        }
    }

    static final class Halts {
        static void main() {
            Runtime.getRuntime().halt(0);
        }
    }

    static final class HaltsLate {
        static void main() {
            Sums.add(9, 1);
            if (Boolean.getBoolean("halts")) {
                Runtime.getRuntime().halt(9);
            }
            Sums.add(9, 2);
        }
    }

    /** Writes its process id to the file that the property {@code pid} names, if any. */
    static final class Hangs {
        static void main() throws Exception {
            Sums.add(8, 8);
            if (System.getProperty("pid") != null) {
                Files.writeString(
                        Path.of(System.getProperty("pid")), ProcessHandle.current().pid() + "\n");
            }
            pause(Long.MAX_VALUE);
        }
    }

    private static void pause(long milliseconds) {
        try {
            Thread.sleep(milliseconds);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
