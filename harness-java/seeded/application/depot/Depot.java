package depot;

import java.util.ArrayList;
import java.util.List;

/**
 * A warehouse that takes orders as text, prices, picks, packs and ships them, and prints its books.
 * Every order is in order, so the program never meets an input that a seeded fault breaks.
 */
public final class Depot {
    private final Dice dice = new Dice(20_260_102);
    private final Catalogue catalogue = Catalogue.of(dice);
    private final Stock stock = new Stock(catalogue.size(), catalogue, catalogue);
    private final Tariff tariff = Tariff.usual();
    private final Roads roads = Roads.of(dice);
    private final Ledger ledger = new Ledger();
    private final Statistics statistics = new Statistics();
    private final Dock dock = new Dock();
    private final Crew crew = new Crew();
    private final Service service = new Service();
    private final Forecast forecast = new Forecast();
    private final Lockers lockers = new Lockers();

    private Depot() {}

    public static void main(String[] args) {
        Depot depot = new Depot();
        int days = Integer.parseInt(args[0]);
        for (int day = 0; day < days; day++) {
            depot.work(new Day(day));
        }
        System.out.println(
                depot.ledger.report()
                        + depot.stock.report()
                        + depot.crew.report()
                        + depot.forecast.report()
                        + depot.lockers.report()
                        + depot.statistics.report()
                        + depot.dock.report());
    }

    private void work(Day day) {
        for (String text : incoming(day)) {
            Order order = new OrderParser(text, catalogue).order();
            stock.refillFor(order);
            book(order, day);
            ship(order, day);
        }
        dock.departAll(day, statistics);
        lockers.collect(day);
        forecast.endDay(day);
        ledger.pay(crew.payOff());
        ledger.close(day);
    }

    private List<String> incoming(Day day) {
        List<String> texts = new ArrayList<>();
        for (int i = day.isWeekend() ? 12 : 40; i > 0; i--) {
            texts.add(OrderWriter.madeUp(dice, catalogue));
        }
        return texts;
    }

    private void book(Order order, Day day) {
        Money price = tariff.price(order, day);
        ledger.charge(order.customer(), price);
        statistics.note(order, price);
        service.customer(order.customer()).buy(price, day);
        forecast.count(order.pieces());
    }

    private void ship(Order order, Day day) {
        int distance = roads.distanceTo(order.town());
        List<Article> articles = stock.pick(order);
        crew.fetchAll(articles);
        for (Parcel parcel : Packer.pack(articles)) {
            parcel.label(order.customer(), order.town(), day);
            if (distance == 0 && lockers.accepts(parcel.box())) {
                lockers.put(parcel);
            } else {
                post(parcel, order, day, distance);
            }
        }
    }

    private void post(Parcel parcel, Order order, Day day, int distance) {
        ledger.pay(tariff.postage(parcel, distance));
        ledger.pay(service.compensation(order, parcel.box(), distance));
        dock.load(parcel, day.plus(distance / 90));
    }
}
