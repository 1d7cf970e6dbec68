package depot;

/** Looks after the customers, and makes up for parcels that come late or broken. */
final class Service {
    private final Customer[] customers = new Customer[Ledger.CUSTOMERS];

    Customer customer(int number) {
        if (customers[number] == null) {
            customers[number] = new Customer();
        }
        return customers[number];
    }

    Money compensation(Order order, Box box, int kilometres) {
        if (!isLate(order, kilometres) && !isBroken(box, kilometres)) {
            return Money.NONE;
        }
        customer(order.customer()).complain();
        return customer(order.customer()).goodwill();
    }

    private static boolean isLate(Order order, int kilometres) {
        return hoursFor(kilometres) > promisedHours(order);
    }

    private static double hoursFor(int kilometres) {
        return 1.5 + kilometres / 55.0;
    }

    private static int promisedHours(Order order) {
        return order.isUrgent() ? 4 : 24;
    }

    private static boolean isBroken(Box box, int kilometres) {
        return risk(box) * Math.sqrt(kilometres) > 4.5f;
    }

    private static float risk(Box box) {
        return box.isBulky() ? 0.4f : (float) box.surface() / box.volume();
    }
}
