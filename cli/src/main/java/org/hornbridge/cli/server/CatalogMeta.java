package org.hornbridge.cli.server;

import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.avatica.remote.ProtobufMeta;

/**
 * Handles Avatica's metadata requests. Each result is sent in one frame, so nothing is left open.
 */
abstract class CatalogMeta implements ProtobufMeta {
  private final ClientConnections clients;

  CatalogMeta(ClientConnections clients) {
    this.clients = clients;
  }

  private interface MetadataQuery {
    ResultSet open(DatabaseMetaData database) throws SQLException;
  }

  private MetaResultSet list(ConnectionHandle handle, MetadataQuery listing) {
    return clients.serve(
        handle.id,
        client -> {
          ResultPager pager = client.newPager(listing.open(client.connection().getMetaData()));
          return MetaResultSet.create(
              handle.id, client.nextId(), true, pager.signature(), pager.all());
        });
  }

  @Override
  public Map<DatabaseProperty, Object> getDatabaseProperties(ConnectionHandle handle) {
    return clients.serve(
        handle.id,
        client -> {
          Map<DatabaseProperty, Object> properties = new HashMap<>();
          for (DatabaseProperty property : DatabaseProperty.values()) {
            try {
              properties.put(
                  property,
                  property.isJdbc
                      ? property.method.invoke(client.connection().getMetaData())
                      : property.defaultValue);
            } catch (ReflectiveOperationException e) {
              throw new SQLException("cannot read " + property, "HY000", e);
            }
          }
          return properties;
        });
  }

  @Override
  public MetaResultSet getTables(
      ConnectionHandle handle, String catalog, Pat schemas, Pat tables, List<String> types) {
    return list(
        handle,
        database ->
            database.getTables(
                catalog, schemas.s, tables.s, types == null ? null : types.toArray(String[]::new)));
  }

  @Override
  public MetaResultSet getColumns(
      ConnectionHandle handle, String catalog, Pat schemas, Pat tables, Pat columns) {
    return list(handle, database -> database.getColumns(catalog, schemas.s, tables.s, columns.s));
  }

  @Override
  public MetaResultSet getSchemas(ConnectionHandle handle, String catalog, Pat schemas) {
    return list(handle, database -> database.getSchemas(catalog, schemas.s));
  }

  @Override
  public MetaResultSet getCatalogs(ConnectionHandle handle) {
    return list(handle, database -> database.getCatalogs());
  }

  @Override
  public MetaResultSet getTableTypes(ConnectionHandle handle) {
    return list(handle, database -> database.getTableTypes());
  }

  @Override
  public MetaResultSet getProcedures(
      ConnectionHandle handle, String catalog, Pat schemas, Pat procedures) {
    return list(handle, database -> database.getProcedures(catalog, schemas.s, procedures.s));
  }

  @Override
  public MetaResultSet getProcedureColumns(
      ConnectionHandle handle, String catalog, Pat schemas, Pat procedures, Pat columns) {
    return list(
        handle,
        database -> database.getProcedureColumns(catalog, schemas.s, procedures.s, columns.s));
  }

  @Override
  public MetaResultSet getColumnPrivileges(
      ConnectionHandle handle, String catalog, String schema, String table, Pat columns) {
    return list(
        handle, database -> database.getColumnPrivileges(catalog, schema, table, columns.s));
  }

  @Override
  public MetaResultSet getTablePrivileges(
      ConnectionHandle handle, String catalog, Pat schemas, Pat tables) {
    return list(handle, database -> database.getTablePrivileges(catalog, schemas.s, tables.s));
  }

  @Override
  public MetaResultSet getBestRowIdentifier(
      ConnectionHandle handle,
      String catalog,
      String schema,
      String table,
      int scope,
      boolean nullable) {
    return list(
        handle, database -> database.getBestRowIdentifier(catalog, schema, table, scope, nullable));
  }

  @Override
  public MetaResultSet getVersionColumns(
      ConnectionHandle handle, String catalog, String schema, String table) {
    return list(handle, database -> database.getVersionColumns(catalog, schema, table));
  }

  @Override
  public MetaResultSet getPrimaryKeys(
      ConnectionHandle handle, String catalog, String schema, String table) {
    return list(handle, database -> database.getPrimaryKeys(catalog, schema, table));
  }

  @Override
  public MetaResultSet getImportedKeys(
      ConnectionHandle handle, String catalog, String schema, String table) {
    return list(handle, database -> database.getImportedKeys(catalog, schema, table));
  }

  @Override
  public MetaResultSet getExportedKeys(
      ConnectionHandle handle, String catalog, String schema, String table) {
    return list(handle, database -> database.getExportedKeys(catalog, schema, table));
  }

  @Override
  public MetaResultSet getCrossReference(
      ConnectionHandle handle,
      String parentCatalog,
      String parentSchema,
      String parentTable,
      String foreignCatalog,
      String foreignSchema,
      String foreignTable) {
    return list(
        handle,
        database ->
            database.getCrossReference(
                parentCatalog,
                parentSchema,
                parentTable,
                foreignCatalog,
                foreignSchema,
                foreignTable));
  }

  @Override
  public MetaResultSet getTypeInfo(ConnectionHandle handle) {
    return list(handle, database -> database.getTypeInfo());
  }

  @Override
  public MetaResultSet getIndexInfo(
      ConnectionHandle handle,
      String catalog,
      String schema,
      String table,
      boolean unique,
      boolean approximate) {
    return list(
        handle, database -> database.getIndexInfo(catalog, schema, table, unique, approximate));
  }

  @Override
  public MetaResultSet getUDTs(
      ConnectionHandle handle, String catalog, Pat schemas, Pat names, int[] types) {
    return list(handle, database -> database.getUDTs(catalog, schemas.s, names.s, types));
  }

  @Override
  public MetaResultSet getSuperTypes(
      ConnectionHandle handle, String catalog, Pat schemas, Pat types) {
    return list(handle, database -> database.getSuperTypes(catalog, schemas.s, types.s));
  }

  @Override
  public MetaResultSet getSuperTables(
      ConnectionHandle handle, String catalog, Pat schemas, Pat tables) {
    return list(handle, database -> database.getSuperTables(catalog, schemas.s, tables.s));
  }

  @Override
  public MetaResultSet getAttributes(
      ConnectionHandle handle, String catalog, Pat schemas, Pat types, Pat attributes) {
    return list(
        handle, database -> database.getAttributes(catalog, schemas.s, types.s, attributes.s));
  }

  @Override
  public MetaResultSet getClientInfoProperties(ConnectionHandle handle) {
    return list(handle, database -> database.getClientInfoProperties());
  }

  @Override
  public MetaResultSet getFunctions(
      ConnectionHandle handle, String catalog, Pat schemas, Pat functions) {
    return list(handle, database -> database.getFunctions(catalog, schemas.s, functions.s));
  }

  @Override
  public MetaResultSet getFunctionColumns(
      ConnectionHandle handle, String catalog, Pat schemas, Pat functions, Pat columns) {
    return list(
        handle,
        database -> database.getFunctionColumns(catalog, schemas.s, functions.s, columns.s));
  }

  @Override
  public MetaResultSet getPseudoColumns(
      ConnectionHandle handle, String catalog, Pat schemas, Pat tables, Pat columns) {
    return list(
        handle, database -> database.getPseudoColumns(catalog, schemas.s, tables.s, columns.s));
  }
}
