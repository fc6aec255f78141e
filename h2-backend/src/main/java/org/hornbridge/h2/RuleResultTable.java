package org.hornbridge.h2;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.h2.engine.DbObject;
import org.h2.engine.SessionLocal;
import org.h2.message.DbException;
import org.h2.table.Column;
import org.h2.value.Value;
import org.h2.value.ValueToObjectConverter;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.TransientTable;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Presents the result of a Datalog program as a virtual table of one embedded session. The rows are
 * computed when H2 first reads them.
 */
final class RuleResultTable extends SessionVirtualTable {
  private static final int ROW_BYTES = 64;
  private static final int VALUE_BYTES = 32;

  private final List<Type> types;
  private final Set<DbObject> reads = new HashSet<>();
  private final TransientTable.Rows source;
  private final StatementBudget budget;
  private @Nullable List<org.h2.result.Row> rows;

  private RuleResultTable(
      SessionLocal session,
      TransientTable.Request request,
      StatementBudget budget,
      TransientTable.Rows source) {
    super(session, request.schema(), request.name());
    this.types = request.columns().stream().map(org.hornbridge.algebra.Column::type).toList();
    this.source = source;
    this.budget = budget;
    boolean ignoresCase = session.getDatabase().getIgnoreCase();
    setColumns(
        request.columns().stream()
            .map(
                column -> new Column(column.name(), H2Types.columnType(column.type(), ignoresCase)))
            .toArray(Column[]::new));
    try (org.h2.command.Command command =
        session.prepareLocal(EmbeddedSnapshot.dependencyQuery(request.reads()))) {
      reads.addAll(command.getDependencies());
    }
  }

  static TransientTable register(
      SessionLocal session,
      TransientTable.Request request,
      StatementBudget budget,
      TransientTable.Rows source)
      throws SQLException {
    session.lock();
    try {
      return new RuleResultTable(session, request, budget, source).addTo(session);
    } catch (DbException e) {
      throw e.getSQLException();
    } finally {
      session.unlock();
    }
  }

  @Override
  List<org.h2.result.Row> rows(SessionLocal session) {
    if (rows == null) {
      try (RowCursor cursor = source.open()) {
        rows = read(cursor, session);
      } catch (SQLException e) {
        throw DbException.convert(new BackendException(e));
      } catch (OutOfMemoryError e) {
        // H2 would shut the database down.
        throw MemoryAccount.heapFullError();
      }
    }
    return rows;
  }

  private List<org.h2.result.Row> read(RowCursor cursor, SessionLocal session) throws SQLException {
    List<org.h2.result.Row> all = new ArrayList<>();
    while (cursor.next()) {
      Value[] values = new Value[types.size()];
      for (int i = 0; i < values.length; i++) {
        Object value = H2Types.toColumn(cursor.get(i), types.get(i));
        values[i] =
            ValueToObjectConverter.objectToValue(session, value, Value.UNKNOWN)
                .convertForAssignTo(getColumn(i).getType(), session, getColumn(i));
      }
      budget.check();
      budget.memory().reserve(ROW_BYTES + (long) VALUE_BYTES * values.length);
      all.add(org.h2.result.Row.get(values, 1, all.size() + 1L));
    }
    return all;
  }

  @Override
  @SuppressWarnings("NonApiType") // H2's signature.
  public void addDependencies(HashSet<DbObject> dependencies) {
    dependencies.addAll(reads);
  }
}
