package org.hornbridge.jdbc;

import java.sql.ResultSet;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import org.apache.calcite.avatica.AvaticaParameter;
import org.apache.calcite.avatica.AvaticaPreparedStatement;
import org.apache.calcite.avatica.Meta;

/** Checks a prepared statement's state and arguments, and gives each error an SQLState. */
abstract class ValidatingPreparedStatement extends AvaticaPreparedStatement {
  ValidatingPreparedStatement(HornbridgeConnection connection, Meta.Signature signature, int type)
      throws SQLException {
    super(
        connection, null, signature, type, ResultSet.CONCUR_READ_ONLY, connection.getHoldability());
  }

  @Override
  protected void checkOpen() throws SQLException {
    JdbcChecks.checkOpen(this);
  }

  @Override
  protected AvaticaParameter getParameter(int index) throws SQLException {
    if (index < 1 || index > slots.length) {
      throw new SQLDataException("there is no parameter " + index, "07009");
    }
    return super.getParameter(index);
  }

  @Override
  public <T> T unwrap(Class<T> type) throws SQLException {
    return JdbcChecks.unwrap(this, type);
  }

  private static SQLException textNotAllowed() {
    return new SQLNonTransientException("a prepared statement takes no other text", "HY010");
  }

  @Override
  public boolean execute(String text) throws SQLException {
    throw textNotAllowed();
  }

  @Override
  public boolean execute(String text, int keys) throws SQLException {
    throw textNotAllowed();
  }

  @Override
  public boolean execute(String text, int[] keys) throws SQLException {
    throw textNotAllowed();
  }

  @Override
  public boolean execute(String text, String[] keys) throws SQLException {
    throw textNotAllowed();
  }

  @Override
  public ResultSet executeQuery(String text) throws SQLException {
    throw textNotAllowed();
  }

  @Override
  public int executeUpdate(String text, int keys) throws SQLException {
    throw textNotAllowed();
  }

  @Override
  public int executeUpdate(String text, int[] keys) throws SQLException {
    throw textNotAllowed();
  }

  @Override
  public int executeUpdate(String text, String[] keys) throws SQLException {
    throw textNotAllowed();
  }

  @Override
  public long executeLargeUpdate(String text) throws SQLException {
    throw textNotAllowed();
  }

  @Override
  public long executeLargeUpdate(String text, int keys) throws SQLException {
    throw textNotAllowed();
  }

  @Override
  public long executeLargeUpdate(String text, int[] keys) throws SQLException {
    throw textNotAllowed();
  }

  @Override
  public long executeLargeUpdate(String text, String[] keys) throws SQLException {
    throw textNotAllowed();
  }

  @Override
  public void addBatch(String text) throws SQLException {
    throw textNotAllowed();
  }

  @Override
  public void setQueryTimeout(int seconds) throws SQLException {
    JdbcChecks.checkSize(seconds);
    super.setQueryTimeout(seconds);
  }

  @Override
  public void setLargeMaxRows(long rows) throws SQLException {
    JdbcChecks.checkSize(rows);
    super.setLargeMaxRows(rows);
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

  // The remaining settings are ignored, as in H2.

  @Override
  public void setMaxFieldSize(int bytes) throws SQLException {
    checkOpen();
    JdbcChecks.checkSize(bytes);
  }

  @Override
  public void setEscapeProcessing(boolean enable) throws SQLException {
    checkOpen();
  }

  @Override
  public void setPoolable(boolean poolable) throws SQLException {
    checkOpen();
  }

  @Override
  public void setCursorName(String name) throws SQLException {
    checkOpen();
  }
}
