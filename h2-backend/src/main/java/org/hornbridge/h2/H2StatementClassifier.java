package org.hornbridge.h2;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Strings;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.h2.command.Command;
import org.h2.command.CommandInterface;
import org.h2.engine.Procedure;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.hornbridge.backend.TableNameMatcher;
import org.hornbridge.backend.TransactionEffect;
import org.hornbridge.backend.TransactionEffect.AutoCommitting;
import org.hornbridge.backend.TransactionEffect.Simple;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Identifier;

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
      case CommandInterface.RUNSCRIPT -> RunScriptReader.classify(tokens, connection);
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
          WideningAlterDetector.isWidening(tokens, at, connection)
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

  private static Stream<String> decodeImmediate(ResultSet row) throws SQLException {
    String statement = row.getString(1);
    if (statement == null) {
      throw DbException.getInvalidValueException("SQL command", null).getSQLException();
    }
    return Stream.of(statement);
  }
}
