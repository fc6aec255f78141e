package org.hornbridge.session;

import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.hornbridge.algebra.Column;
import org.hornbridge.catalog.Identifier;

/** How a backend treats a name that is not quoted. */
public record IdentifierCasing(boolean toUpper, boolean toLower, boolean ignoresCase) {
  static IdentifierCasing of(DatabaseMetaData database) throws SQLException {
    return new IdentifierCasing(
        database.storesUpperCaseIdentifiers(),
        database.storesLowerCaseIdentifiers(),
        database.storesMixedCaseIdentifiers() || database.storesMixedCaseQuotedIdentifiers());
  }

  public String fold(String name) {
    return toUpper ? name.toUpperCase(Locale.ROOT) : toLower ? name.toLowerCase(Locale.ROOT) : name;
  }

  public String fold(Identifier name) {
    return name.exact() ? name.text() : fold(name.text());
  }

  /** A name as SQL means it, to be matched with stored names. */
  public Identifier sqlIdentifier(String text, boolean quoted) {
    return new Identifier(quoted ? text : fold(text), !ignoresCase);
  }

  /**
   * The columns as a view shows them: folded, unless they could only have been written in quotes.
   */
  public List<Column> toViewColumns(List<Column> columns) {
    Set<String> taken = new HashSet<>();
    List<Column> shown = new ArrayList<>();
    for (Column column : columns) {
      String stem =
          column.name().matches("[\\p{L}_][\\p{L}\\p{N}_]*") ? fold(column.name()) : column.name();
      String name = stem;
      for (int suffix = 2; !taken.add(name); suffix++) {
        name = stem + "_" + suffix;
      }
      shown.add(new Column(name, column.type()));
    }
    return shown;
  }
}
