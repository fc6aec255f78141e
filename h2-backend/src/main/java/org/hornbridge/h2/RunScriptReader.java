package org.hornbridge.h2;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import com.google.common.collect.AbstractIterator;
import com.google.common.collect.Streams;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.util.stream.Stream;
import org.h2.engine.SessionLocal;
import org.h2.engine.SysProperties;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.h2.store.fs.FileUtils;
import org.h2.tools.CompressTool;
import org.h2.util.ScriptReader;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.TransactionEffect;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/**
 * Reads the statements of the script that a RUNSCRIPT names, so that the driver can run them one at
 * a time.
 */
final class RunScriptReader {
  private RunScriptReader() {}

  /**
   * On a server the file is fetched with FILE_READ, which needs an admin just as RUNSCRIPT does.
   */
  static TransactionEffect classify(H2Tokens tokens, JdbcConnection connection) {
    int special = tokens.find(2, "CIPHER", "FROM_1X", "QUIRKS_MODE", "VARIABLE_BINARY");
    if (special < tokens.size()) {
      return new TransactionEffect.Opaque("RUNSCRIPT with " + tokens.word(special));
    }
    int compression = tokens.find(2, "COMPRESSION");
    int charset = tokens.find(2, "CHARSET");
    int end = tokens.find(2, ";");
    SessionLocal embedded =
        connection.getSession() instanceof SessionLocal session ? session : null;
    String query =
        "SELECT %s(%s\n), %s"
            .formatted(
                embedded == null ? "FILE_READ" : "",
                tokens.text(2, Math.min(end, Math.min(compression, charset))),
                charset < tokens.size() ? tokens.text(charset + 1, end) : "NULL");
    String algorithm = tokens.word(compression + 1);
    return new TransactionEffect.Indirect(
        query,
        true,
        row ->
            statements(
                embedded == null ? wrap(row.getBytes(1)) : open(row.getString(1), embedded),
                algorithm,
                requireNonNullElse(row.getString(2), "UTF-8")));
  }

  private static @Nullable InputStream wrap(byte @Nullable [] content) {
    return content == null ? null : new ByteArrayInputStream(content);
  }

  private static InputStream open(@Nullable String name, SessionLocal session) throws SQLException {
    String path =
        SysProperties.getScriptDirectory() + (name == null || name.isBlank() ? "script.sql" : name);
    try {
      session.getUser().checkAdmin();
      return new BufferedInputStream(FileUtils.newInputStream(path));
    } catch (IOException e) {
      throw DbException.convertIOException(e, path).getSQLException();
    } catch (DbException e) {
      throw e.getSQLException();
    }
  }

  private static Stream<String> statements(
      @Nullable InputStream file, @Nullable String compression, String charset)
      throws SQLException {
    InputStream content =
        file == null ? null : CompressTool.wrapInputStream(file, compression, "script.sql");
    if (content == null) {
      throw new SQLNonTransientException("RUNSCRIPT found no script", ErrorKind.NO_FILE.sqlState());
    }
    ScriptReader script =
        new ScriptReader(new InputStreamReader(content, Charset.forName(charset)));
    return Streams.stream(
            new AbstractIterator<String>() {
              @Override
              protected @Nullable String computeNext() {
                try {
                  String statement = script.readStatement();
                  return statement == null
                      ? endOfData()
                      : CharMatcher.is('\uFEFF').trimLeadingFrom(statement);
                } catch (DbException e) {
                  throw new BackendException(e.getSQLException());
                }
              }
            })
        .onClose(script::close);
  }
}
