package calls;

import java.util.concurrent.ForkJoinPool;
import java.util.logging.Logger;
import subject.Work;

/** Configures the JDK after a recorded call, and within one. */
public class InitCalls {
    public static void main(String[] args) {
        Work.width(false);
        System.setProperty("java.util.concurrent.ForkJoinPool.common.parallelism", "7");
        System.setProperty("java.util.logging.SimpleFormatter.format", "%5$s in my format%n");
        String zone = Work.moveTo("Asia/Tokyo");
        Logger.getGlobal().info(ForkJoinPool.getCommonPoolParallelism() + " " + zone);
    }
}
