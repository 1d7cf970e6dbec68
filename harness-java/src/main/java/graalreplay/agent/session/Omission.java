package graalreplay.agent.session;

import java.util.Locale;

/** What was asked for and not done. */
enum Omission {
    /** One that the JIT made. */
    COMPILATION,
    /** One that the JIT did not compile on its own. */
    HOT_METHOD,
    /** One of a class that is to be compiled. */
    METHOD,
    MADE_UP_CALL;

    String spelled() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
