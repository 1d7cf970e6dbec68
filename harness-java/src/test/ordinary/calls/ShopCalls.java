package calls;

import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import subject.Rates;
import subject.Shop;

/** Making the mock redefines a class whose graph the first call has used. */
public class ShopCalls {
    public static void main(String[] args) {
        Shop.price(new Rates(), 2);
        Rates mocked = mock(Rates.class);
        when(mocked.rate()).thenReturn(5);
        Shop.price(mocked, 3);
    }
}
