package org.hornbridge.jdbc;

import java.io.InputStream;
import java.io.Reader;
import java.sql.Array;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.Date;
import java.sql.NClob;
import java.sql.SQLException;
import java.sql.SQLType;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.List;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.avatica.remote.TypedValue;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.session.PreparedValues;
import org.hornbridge.session.SqlExceptions;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/** Overrides the setters of a prepared statement where Avatica's would drop or round a value. */
abstract class ParameterizedStatement extends ValidatingPreparedStatement {
  ParameterizedStatement(HornbridgeConnection connection, Meta.Signature signature, int type)
      throws SQLException {
    super(connection, signature, type);
  }

  /** The values that have been set, up to the first that has not. */
  List<@Nullable Object> parameters() {
    List<@Nullable Object> values = new ArrayList<>(slots.length);
    for (int i = 0; i < slots.length && slots[i] != null; i++) {
      values.add(slots[i].toLocal());
    }
    return new PreparedValues(values);
  }

  @Override
  public void setObject(int index, @Nullable Object object) throws SQLException {
    checkOpen();
    getParameter(index);
    try {
      Object value =
          PreparedValues.isNarrowNumber(object) ? object : JavaValues.fromJava(Lobs.read(object));
      slots[index - 1] = TypedValue.ofSerial(ColumnMetaData.Rep.OBJECT, value);
    } catch (DatalogException e) {
      throw SqlExceptions.toSql(e);
    }
  }

  @Override
  public void setObject(int index, @Nullable Object object, int sqlType) throws SQLException {
    if (object == null) {
      setNull(index, sqlType);
      return;
    }
    setObject(index, object);
    Type type = Types.ofJdbc(sqlType);
    try {
      if (type != null && slots[index - 1].value instanceof String text) {
        setObject(index, Conversions.convertExactly(text, type));
      } else if (Type.BIGINT.equals(type)
          || Type.DECIMAL.equals(type)
          || Type.DOUBLE.equals(type)) {
        setObject(index, JavaValues.fromJava(slots[index - 1].value));
      }
    } catch (DatalogException e) {
      throw SqlExceptions.toSql(e);
    }
  }

  @Override
  public void setObject(int index, @Nullable Object object, int sqlType, int scale)
      throws SQLException {
    setObject(index, object, sqlType);
  }

  @Override
  public void setObject(int index, @Nullable Object object, SQLType type) throws SQLException {
    setObject(index, object, type.getVendorTypeNumber());
  }

  @Override
  public void setObject(int index, @Nullable Object object, SQLType type, int scale)
      throws SQLException {
    setObject(index, object, type);
  }

  @Override
  public void setNull(int index, int sqlType) throws SQLException {
    setObject(index, null);
    slots[index - 1] =
        TypedValue.ofSerial(ColumnMetaData.Rep.OBJECT, new PreparedValues.TypedNull(sqlType));
  }

  @Override
  public void setString(int index, @Nullable String text) throws SQLException {
    setObject(index, text, java.sql.Types.VARCHAR);
  }

  @Override
  public void setDate(int index, @Nullable Date date) throws SQLException {
    setObject(index, date);
  }

  @Override
  public void setDate(int index, @Nullable Date date, @Nullable Calendar zone) throws SQLException {
    setObject(
        index,
        date == null || zone == null
            ? date
            : toLocalDateTime(Instant.ofEpochMilli(date.getTime()), zone).toLocalDate());
  }

  @Override
  public void setTime(int index, @Nullable Time time) throws SQLException {
    setObject(index, time);
  }

  @Override
  public void setTime(int index, @Nullable Time time, @Nullable Calendar zone) throws SQLException {
    setObject(
        index,
        time == null || zone == null
            ? time
            : toLocalDateTime(Instant.ofEpochMilli(time.getTime()), zone).toLocalTime());
  }

  @Override
  public void setTimestamp(int index, @Nullable Timestamp time) throws SQLException {
    setObject(index, time);
  }

  @Override
  public void setTimestamp(int index, @Nullable Timestamp time, @Nullable Calendar zone)
      throws SQLException {
    setObject(index, time == null || zone == null ? time : toLocalDateTime(time.toInstant(), zone));
  }

  private static LocalDateTime toLocalDateTime(Instant instant, Calendar zone) {
    return LocalDateTime.ofInstant(instant, zone.getTimeZone().toZoneId());
  }

  @Override
  public void setArray(int index, Array value) throws SQLException {
    setObject(index, value);
  }

  @Override
  public void setBlob(int index, Blob value) throws SQLException {
    setObject(index, value);
  }

  @Override
  public void setClob(int index, Clob value) throws SQLException {
    setObject(index, value);
  }

  @Override
  public void setNClob(int index, NClob value) throws SQLException {
    setObject(index, value);
  }

  @Override
  public void setNString(int index, String value) throws SQLException {
    setObject(index, value);
  }

  @Override
  public void setBytes(int index, byte[] value) throws SQLException {
    setObject(index, value);
  }

  @Override
  public void setBlob(int index, InputStream value) throws SQLException {
    setObject(index, value);
  }

  @Override
  public void setClob(int index, Reader value) throws SQLException {
    setObject(index, value);
  }

  @Override
  public void setNClob(int index, Reader value) throws SQLException {
    setObject(index, value);
  }

  @Override
  public void setBinaryStream(int index, InputStream value) throws SQLException {
    setObject(index, value);
  }

  @Override
  public void setCharacterStream(int index, Reader value) throws SQLException {
    setObject(index, value);
  }

  @Override
  public void setNCharacterStream(int index, Reader value) throws SQLException {
    setObject(index, value);
  }

  @Override
  public void setAsciiStream(int index, InputStream value) throws SQLException {
    setAsciiStream(index, value, Long.MAX_VALUE);
  }

  @Override
  public void setBlob(int index, InputStream value, long length) throws SQLException {
    setObject(index, Lobs.bytes(value, length));
  }

  @Override
  public void setClob(int index, Reader value, long length) throws SQLException {
    setObject(index, Lobs.text(value, length));
  }

  @Override
  public void setNClob(int index, Reader value, long length) throws SQLException {
    setObject(index, Lobs.text(value, length));
  }

  @Override
  public void setBinaryStream(int index, InputStream value, int length) throws SQLException {
    setObject(index, Lobs.bytes(value, length));
  }

  @Override
  public void setBinaryStream(int index, InputStream value, long length) throws SQLException {
    setObject(index, Lobs.bytes(value, length));
  }

  @Override
  public void setAsciiStream(int index, InputStream value, int length) throws SQLException {
    setObject(index, Lobs.ascii(value, length));
  }

  @Override
  public void setAsciiStream(int index, InputStream value, long length) throws SQLException {
    setObject(index, Lobs.ascii(value, length));
  }

  @Override
  public void setCharacterStream(int index, Reader value, int length) throws SQLException {
    setObject(index, Lobs.text(value, length));
  }

  @Override
  public void setCharacterStream(int index, Reader value, long length) throws SQLException {
    setObject(index, Lobs.text(value, length));
  }

  @Override
  public void setNCharacterStream(int index, Reader value, long length) throws SQLException {
    setObject(index, Lobs.text(value, length));
  }
}
