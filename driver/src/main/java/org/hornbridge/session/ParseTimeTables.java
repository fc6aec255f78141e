package org.hornbridge.session;

import java.sql.SQLException;
import java.util.List;
import org.hornbridge.backend.BackendException;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.TableColumnMetadata;
import org.hornbridge.program.ParseContext;
import org.jspecify.annotations.Nullable;

/** The tables of one schema, or of the current one, as they are when a front end asks. */
record ParseTimeTables(Session session, @Nullable Identifier homeSchema)
    implements ParseContext.Tables {
  @Override
  public @Nullable List<String> columns(Identifier table) {
    return currentCatalog().columnNames(homeSchema, table);
  }

  @Override
  public @Nullable TableColumnMetadata details(Identifier table) {
    return currentCatalog().details(homeSchema, table);
  }

  @Override
  public List<String> names() {
    return currentCatalog().baseTableNames(homeSchema);
  }

  private SessionCatalog currentCatalog() {
    try {
      return session.catalog();
    } catch (SQLException e) {
      throw new BackendException(e);
    }
  }
}
