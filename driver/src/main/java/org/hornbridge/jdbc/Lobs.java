package org.hornbridge.jdbc;

import com.google.common.primitives.Ints;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.sql.Array;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.SQLDataException;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Converts the streams, large objects and arrays that callers bind to plain Java objects. */
final class Lobs {
  private Lobs() {}

  static @Nullable Object read(@Nullable Object object) throws SQLException {
    if (object instanceof Array array) {
      return array.getArray();
    } else if (object instanceof Blob blob) {
      return read(blob.getBinaryStream());
    } else if (object instanceof Clob clob) {
      return read(clob.getCharacterStream());
    } else if (object instanceof InputStream stream) {
      return bytes(stream, Long.MAX_VALUE);
    }
    return object instanceof Reader reader ? text(reader, Long.MAX_VALUE) : object;
  }

  static byte @Nullable [] bytes(@Nullable InputStream stream, long length) throws SQLException {
    try {
      return stream == null
          ? null
          : stream.readNBytes(length < 0 ? Integer.MAX_VALUE : Ints.saturatedCast(length));
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  static @Nullable String ascii(@Nullable InputStream stream, long length) throws SQLException {
    byte[] bytes = bytes(stream, length);
    return bytes == null ? null : new String(bytes, StandardCharsets.US_ASCII);
  }

  static @Nullable String text(@Nullable Reader reader, long length) throws SQLException {
    if (reader == null) {
      return null;
    }
    StringWriter text = new StringWriter();
    try {
      reader.transferTo(text);
    } catch (IOException e) {
      throw unreadable(e);
    }
    StringBuffer all = text.getBuffer();
    return all.substring(0, length < 0 ? all.length() : (int) Math.min(length, all.length()));
  }

  private static SQLException unreadable(IOException cause) {
    return new SQLDataException("cannot read a parameter: " + cause.getMessage(), "22000", cause);
  }
}
