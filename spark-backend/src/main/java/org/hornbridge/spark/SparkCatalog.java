package org.hornbridge.spark;

import java.sql.SQLException;
import java.util.List;
import org.hornbridge.backend.BackendException;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.catalog.TableColumnMetadata;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/** The tables and views of Spark's catalog. A name in the schema {@code parquet} is a path. */
record SparkCatalog(SparkClient spark, SparkSyntax syntax) implements Catalog {
  @Override
  public @Nullable StoredTable find(@Nullable Identifier schema, Identifier table) {
    if (schema != null && schema.matches("parquet")) {
      return describeTable(table.toString(), "parquet." + syntax.quote(table.text()), false);
    }
    // Spark's names are not case-sensitive.
    String found = Identifier.of(table.text()).findIn(tableNames(schema));
    return found == null
        ? null
        : describeTable(
            Identifier.toSourceText(found),
            (schema == null ? "" : syntax.quote(schema.text()) + ".") + syntax.quote(found),
            false);
  }

  @Override
  public @Nullable TableColumnMetadata details(@Nullable Identifier schema, Identifier table) {
    StoredTable found = find(schema, table);
    return found == null
        ? null
        : new TableColumnMetadata(
            Identifier.exact(table.text()),
            true,
            found.columns().stream()
                .map(column -> TableColumnMetadata.Field.of(column.name(), column.type()))
                .toList());
  }

  @Override
  public List<String> baseTableNames(@Nullable Identifier schema) {
    return tableNames(schema);
  }

  @Override
  public List<String> tableNames(@Nullable Identifier schema) {
    if (schema != null && schemas().stream().noneMatch(schema.text()::equalsIgnoreCase)) {
      return List.of();
    }
    // Temporary views are listed in every schema.
    return collect("SHOW TABLES" + (schema == null ? "" : " IN " + syntax.quote(schema.text())))
        .stream()
        .filter(row -> schema == null || !row.getBoolean(2))
        .map(row -> row.getString(1))
        .filter(name -> !name.matches("hornbridge_\\d+_.*"))
        .distinct()
        .toList();
  }

  List<String> schemas() {
    return collect("SHOW SCHEMAS").stream().map(row -> row.getString(0)).toList();
  }

  /** In brackets, a command is a syntax error and is not run. */
  @Override
  public StoredTable describe(String query) {
    return describeTable("sql(...)", "(" + query.replaceFirst(";\\s*\\z", "") + "\n)", true);
  }

  private StoredTable describeTable(String name, String from, boolean isQuery) {
    try {
      return new StoredTable(
          name,
          from,
          isQuery,
          SparkTypes.columns(
              spark.call(() -> spark.session().sql("SELECT * FROM " + from).schema())));
    } catch (SQLException e) {
      if (!String.valueOf(e.getSQLState()).startsWith("42")) {
        throw new BackendException(e);
      }
      throw new DatalogException(
          ErrorKind.BAD_STATEMENT, "Spark cannot read " + name + ": " + e.getMessage());
    }
  }

  private List<org.apache.spark.sql.Row> collect(String text) {
    try {
      return spark.collect(text);
    } catch (SQLException e) {
      throw new BackendException(e);
    }
  }
}
