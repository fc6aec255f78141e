package org.hornbridge.backend;

import org.hornbridge.catalog.Identifier;

/** The name of a table or view, spelt as the backend stores it. */
public record TableName(String schema, String table) {
  @Override
  public String toString() {
    return Identifier.toSourceText(table);
  }
}
