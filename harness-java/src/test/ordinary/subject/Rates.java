package subject;

public class Rates {
    public int rate() {
        return 1;
    }
}
