package calls;

import java.util.Locale;
import java.util.concurrent.ForkJoinPool;
import java.util.logging.Logger;
import subject.Work;

/** Configures the JDK after a recorded call, and within one. */
public class InitCalls {
    public static void main(String[] args) {
        Work.width(false);
        System.setProperty("java.util.concurrent.ForkJoinPool.common.parallelism", "7");
        System.setProperty("java.util.logging.SimpleFormatter.format", "%5$s in my format%n");
        System.setProperty("user.language.format", "fi");
        String zone = Work.moveTo("Asia/Tokyo");
        String language = Locale.getDefault(Locale.Category.FORMAT).getLanguage();
        Logger.getGlobal()
                .info(ForkJoinPool.getCommonPoolParallelism() + " " + zone + " " + language);
    }
}
