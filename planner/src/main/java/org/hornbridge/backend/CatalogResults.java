package org.hornbridge.backend;

import com.google.common.base.Strings;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Reads the small results that catalog queries give. */
public final class CatalogResults {
  private CatalogResults() {}

  /** All the remaining rows, with an empty text for NULL. */
  public static List<List<String>> asText(ResultSet result) throws SQLException {
    List<List<String>> rows = new ArrayList<>();
    int width = result.getMetaData().getColumnCount();
    while (result.next()) {
      List<String> row = new ArrayList<>();
      for (int column = 1; column <= width; column++) {
        row.add(Strings.nullToEmpty(result.getString(column)));
      }
      rows.add(row);
    }
    return rows;
  }
}
