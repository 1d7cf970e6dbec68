package depot;

import java.util.List;

final class Crew {
    private final Picker first = new Picker();
    private final Picker second = new Picker();

    private Picker next() {
        return second.isFreeBefore(first) ? second : first;
    }

    void fetchAll(List<Article> articles) {
        Picker picker = next();
        articles.forEach(picker::fetch);
        picker.finish();
    }

    Money payOff() {
        Money wages = first.wage().plus(second.wage());
        first.goHome();
        second.goHome();
        return wages;
    }

    String report() {
        return first.effort() + second.effort() + " metres walked\n";
    }
}
