package org.hornbridge.cli.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;

/** Prints each result as one line of JSON. */
final class JsonPrinter implements ResultPrinter {
  private final PrintWriter out;

  JsonPrinter(PrintWriter out) {
    this.out = out;
  }

  @Override
  public void print(ResultSet rows) throws SQLException, IOException {
    List<String> headers = ResultPrinter.headers(rows);
    try (JsonGenerator json = new JsonFactory().createGenerator(out)) {
      // A result that fails half-way must not look whole.
      json.disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET)
          .disable(JsonGenerator.Feature.AUTO_CLOSE_JSON_CONTENT);
      json.writeStartObject();
      json.writeStringField("name", ResultPrinter.name(rows));
      json.writeFieldName("headers");
      json.writeArray(headers.toArray(String[]::new), 0, headers.size());
      json.writeArrayFieldStart("rows");
      while (rows.next()) {
        json.writeStartArray();
        for (int column = 1; column <= headers.size(); column++) {
          value(json, rows, column);
        }
        json.writeEndArray();
      }
      json.writeEndArray();
      json.writeEndObject();
    }
    out.print('\n');
  }

  private static void value(JsonGenerator json, ResultSet rows, int column)
      throws SQLException, IOException {
    Object value = rows.getObject(column);
    if (value instanceof Boolean truth) {
      json.writeBoolean(truth);
    } else if (value instanceof BigDecimal number) {
      json.writeNumber(number.toPlainString());
    } else if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
      json.writeNumber(number.toString());
    } else if (value instanceof Array array) {
      json.writeStartArray();
      try (ResultSet elements = array.getResultSet()) {
        while (elements.next()) {
          value(json, elements, 2);
        }
      }
      json.writeEndArray();
    } else {
      json.writeString(ResultPrinter.text(rows, column));
    }
  }
}
