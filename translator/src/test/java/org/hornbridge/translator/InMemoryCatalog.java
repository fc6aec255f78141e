package org.hornbridge.translator;

import java.util.List;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.catalog.TableColumnMetadata;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** A fixed set of tables for tests. Any SQL query has one INTEGER column, {@code n}. */
public final class InMemoryCatalog implements Catalog {
  private static final List<StoredTable> TABLES =
      List.of(
          table("edge", column("src", Type.INTEGER), column("dst", Type.INTEGER)),
          table(
              "road",
              column("src", Type.INTEGER),
              column("dst", Type.INTEGER),
              column("km", Type.INTEGER)),
          table(
              "person",
              column("id", Type.INTEGER),
              column("name", Type.TEXT),
              column("born", Type.DATE)),
          table("blocked", column("id", Type.INTEGER)),
          table("price", column("id", Type.BIGINT), column("amount", Type.decimal(8, 2))),
          table(
              "parcel",
              column("id", Type.INTEGER),
              new StoredColumn("shape", null, "GEOMETRY", false)));

  private static StoredTable table(String name, StoredColumn... columns) {
    return new StoredTable(name, name, false, List.of(columns));
  }

  private static StoredColumn column(String name, Type type) {
    return new StoredColumn(name, type, type.sqlName(), true);
  }

  @Override
  public @Nullable StoredTable find(@Nullable Identifier schema, Identifier name) {
    return schema != null && !schema.matches("public")
        ? null
        : TABLES.stream().filter(table -> name.matches(table.name())).findFirst().orElse(null);
  }

  @Override
  public @Nullable TableColumnMetadata details(@Nullable Identifier schema, Identifier name) {
    return null;
  }

  @Override
  public List<String> baseTableNames(@Nullable Identifier schema) {
    return tableNames(schema);
  }

  @Override
  public List<String> tableNames(@Nullable Identifier schema) {
    return TABLES.stream().map(StoredTable::name).toList();
  }

  @Override
  public StoredTable describe(String query) {
    return new StoredTable("sql", "(" + query + ")", true, List.of(column("n", Type.INTEGER)));
  }
}
