package depot;

final class Catalogue {
    private final Article[] articles;

    private Catalogue(Article[] articles) {
        this.articles = articles;
    }

    static Catalogue of(Dice dice) {
        Article[] articles = new Article[300];
        for (int i = 0; i < articles.length; i++) {
            Article.Kind kind = Article.Kind.values()[dice.below(4)];
            articles[i] =
                    new Article(
                            i,
                            kind,
                            new Money(dice.between(99, 9000)),
                            dice.between(20, 900),
                            dice.between(1, 6));
        }
        return new Catalogue(articles);
    }

    int size() {
        return articles.length;
    }

    Article article(int number) {
        return articles[number];
    }
}
