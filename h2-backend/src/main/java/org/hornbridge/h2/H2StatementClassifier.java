package org.hornbridge.h2;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import com.google.common.base.Strings;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.collect.AbstractIterator;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.h2.command.Command;
import org.h2.command.CommandInterface;
import org.h2.engine.Procedure;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.h2.tools.CompressTool;
import org.h2.util.ScriptReader;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.TableNameMatcher;
import org.hornbridge.backend.TransactionEffect;
import org.hornbridge.backend.TransactionEffect.AutoCommitting;
import org.hornbridge.backend.TransactionEffect.Simple;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/**
 * Classifies a statement by its effect on the transaction. H2 prepares the statement and reports
 * its kind. For DDL, the table names come from H2's tokens, and a name that cannot be parsed is
 * taken to mean every table.
 */
final class H2StatementClassifier {
  private static final int MAX_CACHED_STATEMENTS = 256;
  private static final int MAX_CACHED_LENGTH = 1 << 12;

  /**
   * The settings that H2 changes without committing. An embedded session can report this for a
   * statement, but a server cannot.
   */
  private static final List<String> TRANSACTIONAL_SETTINGS =
      List.of(
          "@",
          "CLUSTER",
          "QUERY_TIMEOUT",
          "LOCK_TIMEOUT",
          "TRACE_LEVEL_SYSTEM_OUT",
          "TRACE_LEVEL_FILE",
          "THROTTLE",
          "SCHEMA",
          "SCHEMA_SEARCH_PATH",
          "SEARCH_PATH",
          "CATALOG",
          "RETENTION_TIME",
          "LAZY_QUERY_EXECUTION",
          "NON_KEYWORDS",
          "TIME",
          "VARIABLE_BINARY",
          "TRUNCATE_LARGE_LENGTH",
          "WRITE_DELAY",
          "STATEMENT_TIMEOUT");

  private static final Set<Integer> DATA_STATEMENTS =
      Set.of(
          CommandInterface.SELECT,
          CommandInterface.INSERT,
          CommandInterface.UPDATE,
          CommandInterface.DELETE,
          CommandInterface.MERGE,
          CommandInterface.REPLACE,
          CommandInterface.CALL,
          CommandInterface.EXPLAIN,
          CommandInterface.EXPLAIN_ANALYZE,
          CommandInterface.HELP,
          CommandInterface.BACKUP,
          CommandInterface.ALTER_SEQUENCE,
          CommandInterface.ALTER_TABLE_SET_REFERENTIAL_INTEGRITY);

  private static final List<TableNameMatcher> NONE = List.of();
  private static final List<TableNameMatcher> ALL = List.of(TableNameMatcher.ANY);

  private final JdbcConnection connection;
  private final StatementBudget.SqlCallable<H2TableDependencies> dependencies;

  /**
   * Caches the texts that are known to be data statements. A text never changes its kind, and these
   * are the ones that run repeatedly.
   */
  private final Cache<String, Boolean> dataStatements =
      CacheBuilder.newBuilder().concurrencyLevel(1).maximumSize(MAX_CACHED_STATEMENTS).build();

  H2StatementClassifier(
      JdbcConnection connection, StatementBudget.SqlCallable<H2TableDependencies> dependencies) {
    this.connection = connection;
    this.dependencies = dependencies;
  }

  TransactionEffect classify(String statement) throws SQLException {
    if (dataStatements.getIfPresent(statement) != null) {
      return Simple.TRANSACTIONAL;
    }
    String text = connection.nativeSQL(statement);
    try (CommandInterface command = connection.getSession().prepareCommand(text)) {
      if (DATA_STATEMENTS.contains(command.getCommandType())) {
        if (statement.length() <= MAX_CACHED_LENGTH) {
          dataStatements.put(statement, true);
        }
        return Simple.TRANSACTIONAL;
      }
      return classify(command, new H2Tokens(connection, text));
    } catch (DbException e) {
      throw e.getSQLException();
    }
  }

  private TransactionEffect classify(CommandInterface command, H2Tokens tokens)
      throws SQLException {
    return switch (command.getCommandType()) {
      case CommandInterface.BEGIN,
          CommandInterface.SET_AUTOCOMMIT_FALSE,
          CommandInterface.ROLLBACK,
          CommandInterface.SAVEPOINT,
          CommandInterface.ROLLBACK_TO_SAVEPOINT,
          CommandInterface.CHECKPOINT,
          CommandInterface.CHECKPOINT_SYNC,
          CommandInterface.COMMIT_TRANSACTION,
          CommandInterface.ROLLBACK_TRANSACTION,
          CommandInterface.SHUTDOWN_IMMEDIATELY ->
          Simple.CONTROL;
      case CommandInterface.COMMIT,
          CommandInterface.SET_AUTOCOMMIT_TRUE,
          CommandInterface.SHUTDOWN,
          CommandInterface.SHUTDOWN_COMPACT,
          CommandInterface.SHUTDOWN_DEFRAG ->
          Simple.COMMIT;
      case CommandInterface.PREPARE_COMMIT -> Simple.PREPARE_COMMIT;
      case CommandInterface.EXECUTE_IMMEDIATELY ->
          new TransactionEffect.Indirect(
              "SELECT " + tokens.text(2, tokens.size()),
              false,
              H2StatementClassifier::decodeImmediate);
      case CommandInterface.RUNSCRIPT -> classifyRunScript(tokens);
      case CommandInterface.EXECUTE -> classifyExecute(tokens);
      default ->
          isTransactional(command, tokens)
              ? Simple.TRANSACTIONAL
              : classifyDdl(command.getCommandType(), tokens);
    };
  }

  private static boolean isTransactional(CommandInterface command, H2Tokens tokens) {
    if (command instanceof Command local) {
      return local.isTransactional();
    }
    return switch (command.getCommandType()) {
      case CommandInterface.SET -> tokens.is(1, TRANSACTIONAL_SETTINGS.toArray(String[]::new));
      case CommandInterface.CREATE_SEQUENCE -> true;
      case CommandInterface.CREATE_TABLE -> {
        int table = tokens.find(0, "TABLE");
        H2Tokens.QualifiedName name =
            tokens.qualifiedName(table + (tokens.is(table + 2, "NOT") ? 4 : 1));
        yield name != null
            && tokens.is(table - 1, "TEMP", "TEMPORARY")
            && tokens.find(name.end(), "TRANSACTIONAL") < tokens.find(name.end(), "AS");
      }
      default -> false;
    };
  }

  private AutoCommitting classifyDdl(int type, H2Tokens tokens) throws SQLException {
    int at = tokens.find(0, "TABLE", "VIEW", "SYNONYM", "SCHEMA") + 1;
    at +=
        !tokens.is(at, "IF")
            ? 0
            : tokens.is(at + 1, "NOT") ? 3 : tokens.is(at + 1, "EXISTS") ? 2 : 0;
    return switch (type) {
      case CommandInterface.ALTER_TABLE_ALTER_COLUMN_CHANGE_TYPE ->
          ColumnWideningDetector.isWidening(tokens, at, connection)
              ? new AutoCommitting(existingTables(tokens, at, true), NONE, NONE)
              : new AutoCommitting(NONE, NONE, existingTables(tokens, at, true));
      case CommandInterface.TRUNCATE_TABLE, CommandInterface.REFRESH_MATERIALIZED_VIEW ->
          new AutoCommitting(NONE, NONE, existingTables(tokens, at, true));
      case CommandInterface.ALTER_TABLE_ADD_COLUMN,
          CommandInterface.ALTER_TABLE_DROP_COLUMN,
          CommandInterface.ALTER_TABLE_ALTER_COLUMN_RENAME,
          CommandInterface.ALTER_TABLE_ALTER_COLUMN_VISIBILITY ->
          new AutoCommitting(existingTables(tokens, at, true), NONE, NONE);
      case CommandInterface.DROP_TABLE,
          CommandInterface.DROP_VIEW,
          CommandInterface.DROP_SYNONYM,
          CommandInterface.DROP_MATERIALIZED_VIEW ->
          removal(existingTables(tokens, at, false), NONE);
      case CommandInterface.ALTER_TABLE_RENAME ->
          removal(existingTables(tokens, at, true), renamedTable(tokens, at));
      case CommandInterface.DROP_SCHEMA -> removal(tablesInSchema(tokens, at), NONE);
      case CommandInterface.ALTER_SCHEMA_RENAME ->
          removal(
              tablesInSchema(tokens, at), tablesInSchema(tokens, tokens.find(at + 1, "TO") + 1));
      // An empty table is no change, since a missing one counts as empty.
      case CommandInterface.CREATE_TABLE ->
          new AutoCommitting(
              NONE,
              NONE,
              tokens.find(at + 1, "AS", "ENGINE") < tokens.size()
                      && !catalogHas(createdTable(tokens, at))
                  ? createdTable(tokens, at)
                  : NONE);
      case CommandInterface.CREATE_VIEW,
          CommandInterface.CREATE_MATERIALIZED_VIEW,
          CommandInterface.CREATE_SYNONYM,
          CommandInterface.CREATE_LINKED_TABLE ->
          new AutoCommitting(
              NONE,
              NONE,
              tokens.is(at - 2, "NOT") && catalogHas(createdTable(tokens, at))
                  ? NONE
                  : createdTable(tokens, at));
      default ->
          new AutoCommitting(
              NONE,
              NONE,
              type == CommandInterface.UNKNOWN || type > CommandInterface.ALTER_TYPE ? ALL : NONE);
    };
  }

  private static AutoCommitting removal(
      List<TableNameMatcher> removed, List<TableNameMatcher> replaced) {
    return removed.contains(TableNameMatcher.ANY)
        ? new AutoCommitting(NONE, NONE, ALL)
        : new AutoCommitting(NONE, removed, replaced);
  }

  /** The existing tables that a list of names refers to. */
  private List<TableNameMatcher> existingTables(H2Tokens tokens, int at, boolean throughSynonyms)
      throws SQLException {
    List<TableNameMatcher> tables = new ArrayList<>();
    H2TableDependencies known = dependencies.call();
    for (int next = at; ; next++) {
      H2Tokens.QualifiedName qualified = tokens.qualifiedName(next);
      if (qualified == null) {
        return ALL;
      }
      tables.addAll(known.resolve(qualified.name(), throughSynonyms));
      next = qualified.end();
      if (!tokens.is(next, ",")) {
        return tables;
      }
    }
  }

  private List<TableNameMatcher> createdTable(H2Tokens tokens, int at) throws SQLException {
    H2Tokens.QualifiedName qualified = tokens.qualifiedName(at);
    return qualified == null
        ? ALL
        : List.of(
            new TableNameMatcher(
                requireNonNullElse(
                    qualified.name().schema(), Identifier.exact(connection.getSchema())),
                qualified.name().table()));
  }

  private boolean catalogHas(List<TableNameMatcher> created) throws SQLException {
    return !created.equals(ALL) && !dependencies.call().resolve(created.get(0), false).isEmpty();
  }

  /** The table's new name, which is in the same schema as the old one. */
  private List<TableNameMatcher> renamedTable(H2Tokens tokens, int at) throws SQLException {
    H2Tokens.QualifiedName qualified = tokens.qualifiedName(tokens.find(at + 1, "TO") + 1);
    return qualified == null
        ? ALL
        : existingTables(tokens, at, true).stream()
            .map(old -> new TableNameMatcher(old.schema(), qualified.name().table()))
            .toList();
  }

  private static List<TableNameMatcher> tablesInSchema(H2Tokens tokens, int at) {
    H2Tokens.QualifiedName qualified = tokens.qualifiedName(at);
    return qualified == null ? ALL : List.of(new TableNameMatcher(qualified.name().table(), null));
  }

  private TransactionEffect classifyExecute(H2Tokens tokens) {
    Procedure prepared =
        connection.getSession() instanceof SessionLocal session
            ? session.getProcedure(Strings.nullToEmpty(tokens.word(1)))
            : null;
    return prepared != null && DATA_STATEMENTS.contains(prepared.getPrepared().getType())
        ? Simple.TRANSACTIONAL
        : new TransactionEffect.Opaque("EXECUTE of this prepared statement");
  }

  private static Iterator<String> decodeImmediate(ResultSet row) throws SQLException {
    String statement = row.getString(1);
    if (statement == null) {
      throw DbException.getInvalidValueException("SQL command", null).getSQLException();
    }
    return List.of(statement).iterator();
  }

  /** FILE_READ reads on the server, and needs an admin, just as RUNSCRIPT does. */
  private static TransactionEffect classifyRunScript(H2Tokens tokens) {
    int special = tokens.find(2, "CIPHER", "FROM_1X", "QUIRKS_MODE", "VARIABLE_BINARY");
    if (special < tokens.size()) {
      return new TransactionEffect.Opaque("RUNSCRIPT with " + tokens.word(special));
    }
    int compression = tokens.find(2, "COMPRESSION");
    int charset = tokens.find(2, "CHARSET");
    String query =
        "SELECT FILE_READ("
            + tokens.text(2, Math.min(compression, charset))
            + "\n), "
            + (charset < tokens.size() ? tokens.text(charset + 1, tokens.size()) : "NULL");
    String algorithm = tokens.word(compression + 1);
    return new TransactionEffect.Indirect(
        query,
        true,
        row ->
            readScript(row.getBytes(1), algorithm, requireNonNullElse(row.getString(2), "UTF-8")));
  }

  private static Iterator<String> readScript(
      byte @Nullable [] file, @Nullable String compression, String charset) throws SQLException {
    InputStream content =
        file == null
            ? null
            : CompressTool.wrapInputStream(
                new ByteArrayInputStream(file), compression, "script.sql");
    if (content == null) {
      throw new SQLNonTransientException("RUNSCRIPT found no script", ErrorKind.NO_FILE.sqlState());
    }
    ScriptReader script =
        new ScriptReader(new InputStreamReader(content, Charset.forName(charset)));
    return new AbstractIterator<>() {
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
    };
  }
}
