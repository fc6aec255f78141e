package org.hornbridge.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.Reader;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.net.URL;
import java.sql.Array;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.Date;
import java.sql.NClob;
import java.sql.Ref;
import java.sql.SQLException;
import java.sql.SQLXML;
import java.sql.Struct;
import java.sql.Time;
import java.sql.Timestamp;
import java.util.Calendar;
import java.util.Map;
import org.hornbridge.value.Type;
import org.joou.UByte;
import org.joou.UInteger;
import org.joou.ULong;
import org.joou.UShort;
import org.jspecify.annotations.Nullable;

/** Gives the value of one column in whatever form a JDBC getter asks for. */
final class ValueAccessor implements org.apache.calcite.avatica.util.Cursor.Accessor {
  /** Reads the column in the current row. */
  interface Getter {
    @Nullable Object get() throws SQLException;
  }

  private final Type type;
  private final Getter getter;

  ValueAccessor(Type type, Getter getter) {
    this.type = type;
    this.getter = getter;
  }

  @Override
  public boolean wasNull() throws SQLException {
    return getter.get() == null;
  }

  @Override
  public @Nullable Object getObject() throws SQLException {
    return ResultValueConverter.toDefaultObject(getter.get(), type);
  }

  @Override
  public @Nullable Object getObject(Map<String, Class<?>> userTypes) throws SQLException {
    return getObject();
  }

  @Override
  public <T> @Nullable T getObject(Class<T> wanted) throws SQLException {
    return ResultValueConverter.as(wanted, getter.get(), type);
  }

  @Override
  public int getInt() throws SQLException {
    return getter.get() instanceof Long number && number == number.intValue()
        ? number.intValue()
        : requireNonNullElse(getObject(Integer.class), 0);
  }

  @Override
  public long getLong() throws SQLException {
    return getter.get() instanceof Long number
        ? number
        : requireNonNullElse(getObject(Long.class), 0L);
  }

  @Override
  public @Nullable BigDecimal getBigDecimal(int scale) throws SQLException {
    BigDecimal number = getBigDecimal();
    return number == null ? null : number.setScale(scale, RoundingMode.HALF_UP);
  }

  @Override
  public @Nullable InputStream getAsciiStream() throws SQLException {
    String text = getString();
    return text == null ? null : new ByteArrayInputStream(text.getBytes(UTF_8));
  }

  @Override
  public @Nullable Date getDate(@Nullable Calendar zone) throws SQLException {
    Timestamp time = inZone(Type.DATE, zone);
    return time == null ? getObject(Date.class) : new Date(time.getTime());
  }

  @Override
  public @Nullable Time getTime(@Nullable Calendar zone) throws SQLException {
    Timestamp time = inZone(Type.TIME, zone);
    return time == null ? getObject(Time.class) : new Time(time.getTime());
  }

  @Override
  public @Nullable Timestamp getTimestamp(@Nullable Calendar zone) throws SQLException {
    Timestamp time = inZone(Type.TIMESTAMP, zone);
    return time == null ? getObject(Timestamp.class) : time;
  }

  /** Null without a value or a zone. */
  private @Nullable Timestamp inZone(Type part, @Nullable Calendar zone) throws SQLException {
    Object value = getter.get();
    return value == null || zone == null
        ? null
        : ResultValueConverter.inZone(part, value, zone.getTimeZone().toZoneId());
  }

  @Override
  public boolean getBoolean() throws SQLException {
    return requireNonNullElse(getObject(Boolean.class), false);
  }

  @Override
  public byte getByte() throws SQLException {
    return requireNonNullElse(getObject(Byte.class), (byte) 0);
  }

  @Override
  public short getShort() throws SQLException {
    return requireNonNullElse(getObject(Short.class), (short) 0);
  }

  @Override
  public float getFloat() throws SQLException {
    return requireNonNullElse(getObject(Float.class), 0f);
  }

  @Override
  public double getDouble() throws SQLException {
    return requireNonNullElse(getObject(Double.class), 0d);
  }

  @Override
  public @Nullable String getString() throws SQLException {
    return getObject(String.class);
  }

  @Override
  public @Nullable String getNString() throws SQLException {
    return getObject(String.class);
  }

  @Override
  public @Nullable BigDecimal getBigDecimal() throws SQLException {
    return getObject(BigDecimal.class);
  }

  @Override
  public byte @Nullable [] getBytes() throws SQLException {
    return getObject(byte[].class);
  }

  @Override
  public @Nullable InputStream getBinaryStream() throws SQLException {
    return getObject(InputStream.class);
  }

  @Override
  public @Nullable InputStream getUnicodeStream() throws SQLException {
    return getObject(InputStream.class);
  }

  @Override
  public @Nullable Reader getCharacterStream() throws SQLException {
    return getObject(Reader.class);
  }

  @Override
  public @Nullable Reader getNCharacterStream() throws SQLException {
    return getObject(Reader.class);
  }

  @Override
  public @Nullable Blob getBlob() throws SQLException {
    return getObject(Blob.class);
  }

  @Override
  public @Nullable Clob getClob() throws SQLException {
    return getObject(Clob.class);
  }

  @Override
  public @Nullable NClob getNClob() throws SQLException {
    return getObject(NClob.class);
  }

  @Override
  public @Nullable Array getArray() throws SQLException {
    return getObject(Array.class);
  }

  @Override
  public @Nullable Struct getStruct() throws SQLException {
    return getObject(Struct.class);
  }

  @Override
  public @Nullable Ref getRef() throws SQLException {
    return getObject(Ref.class);
  }

  @Override
  public @Nullable URL getURL() throws SQLException {
    return getObject(URL.class);
  }

  @Override
  public @Nullable SQLXML getSQLXML() throws SQLException {
    return getObject(SQLXML.class);
  }

  @Override
  public @Nullable UByte getUByte() throws SQLException {
    return getObject(UByte.class);
  }

  @Override
  public @Nullable UShort getUShort() throws SQLException {
    return getObject(UShort.class);
  }

  @Override
  public @Nullable UInteger getUInt() throws SQLException {
    return getObject(UInteger.class);
  }

  @Override
  public @Nullable ULong getULong() throws SQLException {
    return getObject(ULong.class);
  }
}
