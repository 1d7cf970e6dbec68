package semantics;

/** Throwing, catching and unwinding, and monitors that must be released on the way. */
public final class Exceptions {
    private static int locked;

    private Exceptions() {}

    /** A checked exception with a field. */
    public static final class Refusal extends Exception {
        private static final long serialVersionUID = 1;
        final int code;

        Refusal(int code) {
            super("refused");
            this.code = code;
        }
    }

    private static final class Account {
        int balance;

        synchronized int withdraw(int amount) throws Refusal {
            if (amount > balance) {
                throw new Refusal(amount - balance);
            }
            balance -= amount;
            return balance;
        }
    }

    /** Raises each exception that the VM itself can raise, or returns 0. */
    public static int provoke(int kind) {
        int[] none = null;
        Object text = "text";
        Object[] strings = new String[1];
        return switch (kind) {
            case 0 -> 1 / kind;
            case 1 -> (int) (5L % (kind - 1));
            case 2 -> none.length;
            case 3 -> none[kind];
            case 4 -> strings[kind] == null ? 1 : 2;
            case 5 -> ((int[]) text).length;
            case 6 -> (strings[0] = new Object()) == null ? 1 : 2;
            case 7 -> new int[-kind].length;
            case 8 -> throw null;
            default -> 0;
        };
    }

    public static int classify(int kind) {
        try {
            return provoke(kind);
        } catch (ArithmeticException e) {
            return -1;
        } catch (NullPointerException e) {
            return -2;
        } catch (IndexOutOfBoundsException e) {
            return -3;
        } catch (ClassCastException | ArrayStoreException e) {
            return -4;
        } catch (RuntimeException e) {
            return -5;
        }
    }

    public static int catchOnlyArithmetic(int kind) {
        try {
            return provoke(kind);
        } catch (ArithmeticException e) {
            return -1;
        }
    }

    public static int wrap(int kind) {
        try {
            return provoke(kind);
        } catch (RuntimeException e) {
            throw new IllegalStateException("wrapped", e);
        }
    }

    public static void raise(int kind) throws Exception {
        switch (kind) {
            case 0 -> throw new RuntimeException();
            case 1 -> throw new IllegalArgumentException("bad argument");
            case 2 -> throw new UnsupportedOperationException("");
            case 3 -> throw new Error("lone \udc00");
            case 4 -> throw new Exception("outer", new ArithmeticException("inner"));
            case 5 -> throw new Refusal(kind);
            case 6 -> throw new IndexOutOfBoundsException("out of range");
            default -> {}
        }
    }

    public static int catchChecked(int kind) {
        try {
            raise(kind);
            return 0;
        } catch (Refusal e) {
            return e.code;
        } catch (Exception e) {
            return -1;
        }
    }

    public static void raiseWith(String message) {
        throw new IllegalStateException(message);
    }

    public static int divideOrDefault(int a, int b) {
        try {
            return a / b;
        } catch (ArithmeticException e) {
            return a;
        }
    }

    public static int localsSurviveThrow(int kind) {
        int step = 1;
        try {
            step = 2;
            step += provoke(kind);
            step *= 10;
        } catch (RuntimeException e) {
            step = -step;
        }
        return step;
    }

    public static int finallyRuns(int[] log, int kind) {
        try {
            log[0]++;
            return provoke(kind);
        } finally {
            log[1]++;
        }
    }

    @SuppressWarnings("finally")
    public static int finallyOverrides(int kind) {
        try {
            return provoke(kind);
        } finally {
            if (kind % 2 == 0) {
                return 99;
            }
        }
    }

    public static int finallyThrows(int kind) {
        try {
            return provoke(kind);
        } finally {
            provoke(kind + 4);
        }
    }

    public static int finallyInLoop(int n) {
        int sum = 0;
        for (int i = 0; i < n; i++) {
            try {
                if (i == 1) {
                    continue;
                }
                if (i == 7) {
                    break;
                }
                sum += 12 / (i - 3);
            } catch (ArithmeticException e) {
                sum += 100;
            } finally {
                sum++;
            }
        }
        return sum;
    }

    public static int unwindFrames(int[] log, int depth) {
        try {
            return depth == 0 ? log[-1] : unwindFrames(log, depth - 1);
        } finally {
            log[depth % 2] += depth;
        }
    }

    public static boolean rethrowKeepsIdentity(int kind) {
        RuntimeException first = null;
        try {
            try {
                provoke(kind);
            } catch (RuntimeException e) {
                first = e;
                throw e;
            }
        } catch (RuntimeException e) {
            return e == first;
        }
        return false;
    }

    public static int lock(Object monitor, int kind) {
        synchronized (monitor) {
            return provoke(kind);
        }
    }

    public static int lockTwice(Object outer, Object inner) {
        synchronized (outer) {
            synchronized (inner) {
                return outer == inner ? 2 : 1;
            }
        }
    }

    public static synchronized int lockClass(int depth) {
        locked++;
        return depth <= 0 ? 10 / depth : lockClass(depth - 2);
    }

    public static int lockReceiver(int amount) {
        Account account = new Account();
        account.balance = 5;
        try {
            return account.withdraw(amount);
        } catch (Refusal e) {
            return -e.code;
        }
    }
}
