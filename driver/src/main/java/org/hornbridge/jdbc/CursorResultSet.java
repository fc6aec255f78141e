package org.hornbridge.jdbc;

import com.google.common.primitives.Ints;
import java.sql.Date;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.RowId;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.sql.Timestamp;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.calcite.avatica.AvaticaResultSetMetaData;
import org.apache.calcite.avatica.AvaticaStatement;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.avatica.util.Cursor.Accessor;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.session.Command;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** A result set over the rows that the driver computed. */
public final class CursorResultSet extends LabeledResultSet {
  private final BufferedRowCursor position;
  private final Consumer<CursorResultSet> onClose;
  private final List<ValueAccessor> accessors = new ArrayList<>();
  private boolean wasNull;
  private boolean isClosed;

  private CursorResultSet(
      @Nullable AvaticaStatement statement,
      Command.Rows result,
      Consumer<CursorResultSet> onClose,
      boolean scrollable,
      long maxRows)
      throws SQLException {
    super(statement, signature(result.heading()), metaData(statement, result.heading()));
    List<Column> columns = result.heading().columns();

    this.position = new BufferedRowCursor(result.rows(), columns.size(), maxRows, scrollable);
    this.onClose = onClose;
    for (int i = 0; i < columns.size(); i++) {
      int column = i;
      accessors.add(new ValueAccessor(columns.get(i).type(), () -> read(column)));
    }
    this.accessorList = new Accessors();
  }

  static CursorResultSet of(
      @Nullable AvaticaStatement statement, Command.Rows result, Consumer<CursorResultSet> onClose)
      throws SQLException {
    return new CursorResultSet(
        statement,
        result,
        onClose,
        statement == null || statement.getResultSetType() != TYPE_FORWARD_ONLY,
        statement == null ? 0 : statement.getLargeMaxRows());
  }

  /**
   * A forward-only result set, for a backend that has no JDBC driver of its own. A {@code maxRows}
   * of 0 means no limit.
   */
  public static ResultSet streaming(List<Column> columns, RowCursor rows, long maxRows)
      throws SQLException {
    return new CursorResultSet(
        null,
        new Command.Rows(new Command.Heading("", columns), rows),
        closed -> {},
        false,
        maxRows);
  }

  static CursorResultSet of(
      @Nullable AvaticaStatement statement, List<Column> columns, List<? extends List<?>> rows)
      throws SQLException {
    Command.Heading heading = new Command.Heading("", columns);
    return of(statement, new Command.Rows(heading, RowCursor.of(rows)), closed -> {});
  }

  static CursorResultSet empty(AvaticaStatement statement) throws SQLException {
    return of(statement, List.of(), List.of());
  }

  static ResultSetMetaData metaData(@Nullable AvaticaStatement statement, Command.Heading heading) {
    return JdbcChecks.withColumnChecks(
        new AvaticaResultSetMetaData(statement, null, signature(heading)));
  }

  private static Meta.Signature signature(Command.Heading heading) {
    List<ColumnMetaData> columns = new ArrayList<>();
    heading
        .columns()
        .forEach(column -> columns.add(JdbcTypes.column(columns.size(), column, heading.name())));
    return JdbcTypes.signature(columns, List.of());
  }

  private @Nullable Object read(int column) throws SQLException {
    Object value = position.get(column);
    wasNull = value == null;
    return value;
  }

  @Override
  public boolean wasNull() throws SQLException {
    checkOpen();
    return wasNull;
  }

  @Override
  public @Nullable Object getObject(int column) throws SQLException {
    checkOpen();
    JdbcChecks.checkColumn(column, accessors.size());
    return accessors.get(column - 1).getObject();
  }

  // Avatica would pass a calendar of its own, which hides that the caller gave none.

  @Override
  public Timestamp getTimestamp(int column) throws SQLException {
    return getTimestamp(column, null);
  }

  @Override
  public Date getDate(int column) throws SQLException {
    return getDate(column, null);
  }

  @Override
  public boolean next() throws SQLException {
    return moveTo(position.row() + 1);
  }

  @Override
  public boolean previous() throws SQLException {
    return relative(-1);
  }

  @Override
  public boolean relative(int rows) throws SQLException {
    return moveTo(position.row() + rows);
  }

  @Override
  public boolean absolute(int row) throws SQLException {
    checkOpen();
    return moveTo(row >= 0 ? row : position.count() + 1 + row);
  }

  @Override
  public boolean first() throws SQLException {
    return absolute(1);
  }

  @Override
  public boolean last() throws SQLException {
    return absolute(-1);
  }

  @Override
  public void beforeFirst() throws SQLException {
    moveTo(0);
  }

  @Override
  public void afterLast() throws SQLException {
    moveTo(position.count() + 1);
  }

  private boolean moveTo(long row) throws SQLException {
    checkOpen();
    return position.moveTo(row);
  }

  @Override
  public int getRow() throws SQLException {
    checkOpen();
    return position.isOnRow() ? Ints.saturatedCast(position.row()) : 0;
  }

  @Override
  public boolean isBeforeFirst() throws SQLException {
    checkOpen();
    return position.row() == 0 && position.hasRow(1);
  }

  @Override
  public boolean isFirst() throws SQLException {
    return getRow() == 1;
  }

  @Override
  public boolean isLast() throws SQLException {
    return getRow() > 0 && !position.hasRow(position.row() + 1);
  }

  @Override
  public boolean isAfterLast() throws SQLException {
    return getRow() == 0 && position.row() > 1;
  }

  @Override
  public int getConcurrency() throws SQLException {
    checkOpen();
    return CONCUR_READ_ONLY;
  }

  @Override
  public void setFetchSize(int rows) throws SQLException {
    JdbcChecks.checkSize(rows);
    super.setFetchSize(rows);
  }

  @Override
  public void setFetchDirection(int direction) throws SQLException {
    JdbcChecks.checkDirection(direction);
    super.setFetchDirection(direction);
  }

  @Override
  public String getCursorName() throws SQLException {
    throw JdbcChecks.unsupported("the result set has no cursor name");
  }

  @Override
  public RowId getRowId(int column) throws SQLException {
    throw JdbcChecks.unsupported("the result set has no row ids");
  }

  @Override
  public <T> T unwrap(Class<T> type) throws SQLException {
    return JdbcChecks.unwrap(this, type);
  }

  @Override
  protected void checkOpen() throws SQLException {
    if (isClosed) {
      throw new SQLNonTransientException("the result set is closed", "24000");
    }
  }

  @Override
  public boolean isClosed() {
    return isClosed;
  }

  @Override
  public void close() {
    if (!isClosed) {
      isClosed = true;
      try {
        position.close();
      } catch (SQLException e) {
        // Avatica's close cannot report it. The backend frees what is left with its session.
      }
      onClose.accept(this);
    }
  }

  /** Has an accessor for any number, so that a wrong one gets our error and not Avatica's. */
  private final class Accessors extends AbstractList<Accessor> {
    @Override
    public Accessor get(int index) {
      return index >= 0 && index < accessors.size()
          ? accessors.get(index)
          : new ValueAccessor(
              Type.ANY,
              () -> {
                throw JdbcChecks.noColumn(index + 1);
              });
    }

    @Override
    public int size() {
      return accessors.size();
    }
  }
}
