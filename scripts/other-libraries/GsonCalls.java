import com.google.gson.FieldNamingPolicy;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import com.google.gson.annotations.SerializedName;
import com.google.gson.reflect.TypeToken;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Uses Gson as an application would, since Gson publishes no tests. */
final class GsonCalls {
    record Point(int x, double y) {}

    static final class Order {
        @SerializedName("id")
        long orderNumber = 7;

        String note = "<é>";
        TimeUnit unit = TimeUnit.DAYS;
        List<Point> route = List.of(new Point(1, 0.5));
        Map<String, BigDecimal> prices = Map.of("tea", new BigDecimal("1.50"));
        Date placed = new Date(86_400_000);
    }

    public static void main(String[] args) throws IOException {
        GsonBuilder builder = new GsonBuilder().setPrettyPrinting().serializeNulls().setVersion(1);
        builder.setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_DASHES);
        builder.disableHtmlEscaping().enableComplexMapKeySerialization().setDateFormat("yyyy");
        for (Gson gson : List.of(new Gson(), builder.create())) {
            String json = gson.toJson(new Order());
            gson.toJson(gson.fromJson(json, Order.class), new StringWriter());
            gson.fromJson(gson.toJsonTree(new Point(2, -0.0)), Point.class);
            gson.fromJson("{\"a\":[1,2]}", new TypeToken<Map<String, List<Integer>>>() {});
            gson.fromJson(new StringReader("[[1.5],[]]"), double[][].class);
            gson.getAdapter(int[].class).toJson(new int[] {1, -1});
            gson.newBuilder().create().htmlSafe();
            walk(JsonParser.parseString(json));
            copy(new JsonReader(new StringReader(json)), gson.newJsonWriter(new StringWriter()));
            try {
                gson.fromJson("{\"id\":true", Order.class);
            } catch (RuntimeException recorded) {
                // The agent has seen it.
            }
        }
        TypeToken.getArray(TypeToken.getParameterized(List.class, Point.class).getType()).toString();
    }

    private static void walk(JsonElement element) {
        element.deepCopy().equals(element);
        element.toString();
        if (element.isJsonObject()) {
            JsonObject object = element.getAsJsonObject();
            object.keySet().forEach(key -> walk(object.get(key)));
            object.addProperty("size", object.size());
            object.addProperty("had", object.has("id"));
            object.remove("id");
        } else if (element.isJsonArray()) {
            JsonArray array = element.getAsJsonArray();
            array.asList().forEach(GsonCalls::walk);
            array.add("last");
            array.contains(array.set(0, new JsonPrimitive('c')));
        } else if (element.isJsonPrimitive() && element.getAsJsonPrimitive().isNumber()) {
            element.getAsBigDecimal();
            element.getAsDouble();
            element.getAsLong();
            element.hashCode();
        }
    }

    private static void copy(JsonReader in, JsonWriter out) throws IOException {
        while (true) {
            switch (in.peek()) {
                case BEGIN_ARRAY -> {
                    in.beginArray();
                    out.beginArray();
                }
                case END_ARRAY -> {
                    in.endArray();
                    out.endArray();
                }
                case BEGIN_OBJECT -> {
                    in.beginObject();
                    out.beginObject();
                }
                case END_OBJECT -> {
                    in.endObject();
                    out.endObject();
                }
                case NAME -> out.name(in.nextName());
                case NUMBER -> out.value(in.nextDouble());
                case STRING -> out.value(in.getPath() + in.nextString());
                default -> {
                    out.close();
                    return;
                }
            }
        }
    }
}
