package org.hornbridge.jdbc;

import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.hornbridge.algebra.Column;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** A list as a JDBC array. */
record ListArray(List<?> values, Type element) implements Array {
  @Override
  public String getBaseTypeName() {
    return JdbcTypes.name(element);
  }

  @Override
  public int getBaseType() {
    return JdbcTypes.code(element);
  }

  @Override
  public Object[] getArray() throws SQLException {
    List<@Nullable Object> elements = new ArrayList<>();
    for (Object value : values) {
      elements.add(ResultValueConverter.toDefaultObject(value, element));
    }
    return elements.toArray();
  }

  @Override
  public Object getArray(Map<String, Class<?>> userTypes) throws SQLException {
    return getArray();
  }

  @Override
  public Object getArray(long index, int count) throws SQLException {
    return new ListArray(slice(index, count), element).getArray();
  }

  @Override
  public Object getArray(long index, int count, Map<String, Class<?>> userTypes)
      throws SQLException {
    return getArray(index, count);
  }

  @Override
  public ResultSet getResultSet() throws SQLException {
    return getResultSet(1, values.size());
  }

  @Override
  public ResultSet getResultSet(Map<String, Class<?>> userTypes) throws SQLException {
    return getResultSet();
  }

  @Override
  public ResultSet getResultSet(long index, int count) throws SQLException {
    List<List<?>> rows = new ArrayList<>();
    slice(index, count).forEach(value -> rows.add(Arrays.asList(index + rows.size(), value)));
    return CursorResultSet.of(
        null, List.of(new Column("INDEX", Type.BIGINT), new Column("VALUE", element)), rows);
  }

  @Override
  public ResultSet getResultSet(long index, int count, Map<String, Class<?>> userTypes)
      throws SQLException {
    return getResultSet(index, count);
  }

  @Override
  public void free() {}

  @Override
  public String toString() {
    return ValueText.plain(values);
  }

  private List<?> slice(long index, int count) throws SQLException {
    if (index < 1 || index > values.size() + 1L || count < 0) {
      throw new SQLDataException("the array has no element " + index, "2202E");
    }
    return values.subList((int) index - 1, (int) Math.min(values.size(), index - 1 + count));
  }
}
