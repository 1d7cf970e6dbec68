package jdkuse;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.text.DecimalFormat;
import java.text.NumberFormat;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** Calls that need data which the JDK loads on first use. Even the first of each must pass. */
public final class Localized {

    private Localized() {}

    public static String grouped(int value) {
        return String.format(Locale.GERMANY, "%,d %.2f", value * 1000L, value / 7.0);
    }

    public static String pattern(int value) {
        return new DecimalFormat("#,##0.00").format(value * 1234.567);
    }

    public static String money(int cents) {
        return NumberFormat.getCurrencyInstance(Locale.US).format(cents / 100.0);
    }

    public static String date(int day) {
        return LocalDate.ofEpochDay(day).format(DateTimeFormatter.ofPattern("d MMM y", Locale.US));
    }

    public static int hourInTokyo(int second) {
        return Instant.ofEpochSecond(second).atZone(ZoneId.of("Asia/Tokyo")).getHour();
    }

    public static byte[] codePage(int value) {
        return ("\u20ac" + value).getBytes(Charset.forName("windows-1252"));
    }

    public static String throughBuffer(int value) {
        Charset charset = StandardCharsets.UTF_8;
        return charset.decode(charset.encode("\u20ac" + value)).toString();
    }
}
