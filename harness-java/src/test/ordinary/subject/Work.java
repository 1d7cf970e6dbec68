package subject;

import java.util.TimeZone;
import java.util.concurrent.ForkJoinPool;

public class Work {
    public static int width(boolean parallel) {
        return parallel ? ForkJoinPool.getCommonPoolParallelism() : 1;
    }

    public static String moveTo(String zone) {
        System.setProperty("user.timezone", zone);
        return TimeZone.getDefault().getID();
    }
}
