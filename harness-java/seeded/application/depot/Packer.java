package depot;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Puts each article, the bulkiest first, into the first parcel with room. */
final class Packer {
    private static final Comparator<Article> BULKIEST_FIRST =
            Comparator.comparingInt(Article::litres).reversed();

    private Packer() {}

    static List<Parcel> pack(List<Article> articles) {
        articles.sort(BULKIEST_FIRST);
        List<Parcel> parcels = new ArrayList<>();
        for (Article article : articles) {
            withRoom(parcels, article).add(article);
        }
        return parcels;
    }

    private static Parcel withRoom(List<Parcel> parcels, Article article) {
        for (Parcel parcel : parcels) {
            if (parcel.takes(article)) {
                return parcel;
            }
        }
        parcels.add(new Parcel(article.isFragile()));
        return parcels.getLast();
    }
}
