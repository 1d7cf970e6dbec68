package algorithms;

/** The proleptic Gregorian calendar. */
public final class Dates {
    private static final byte[] MONTH_LENGTHS = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};

    private Dates() {}

    public static boolean isLeap(int year) {
        return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    }

    public static int monthLength(int year, int month) {
        return month == 2 && isLeap(year) ? 29 : MONTH_LENGTHS[month - 1];
    }

    public static int dayOfYear(int year, int month, int day) {
        if (day < 1 || day > monthLength(year, month)) {
            throw new IllegalArgumentException("no such day");
        }
        while (--month > 0) {
            day += monthLength(year, month);
        }
        return day;
    }

    public static long daysBefore(int year) {
        long past = year - 1L;
        return past * 365 + floorDivide(past, 4) - floorDivide(past, 100) + floorDivide(past, 400);
    }

    public static int weekday(int year, int month, int day) {
        long days = daysBefore(year) + dayOfYear(year, month, day);
        return (int) (days - 7 * floorDivide(days, 7));
    }

    private static long floorDivide(long a, long b) {
        return a / b - (a % b < 0 ? 1 : 0);
    }
}
