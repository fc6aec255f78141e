package org.hornbridge.h2;

import static java.util.Objects.requireNonNull;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.h2.command.Parser;
import org.h2.command.query.Query;
import org.h2.engine.DbObject;
import org.h2.engine.SessionLocal;
import org.h2.expression.Parameter;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.h2.result.ResultInterface;
import org.h2.result.ResultTarget;
import org.h2.result.Row;
import org.h2.table.Column;
import org.h2.util.HasSQL;
import org.h2.value.TypeInfo;
import org.h2.value.Value;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.DecomposedRecursiveCte;
import org.hornbridge.backend.TransientTable;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.budget.StatementBudget;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates a recursive CTE on an embedded database. The rounds run inside the statement that reads
 * the result, when it asks for the first row, so they share its snapshot.
 */
final class EmbeddedCteEvaluator extends H2CteEvaluator implements TransientTable {
  private static final String DELTA = "HORNBRIDGE$DELTA";
  private static final String ALL = "HORNBRIDGE$ALL";

  /** A low estimate, so that H2 starts a join from the delta if the other side has an index. */
  private static final long ESTIMATED_DELTA_ROWS = 10;

  private final JdbcConnection connection;
  private final SessionLocal session;
  private final DecomposedRecursiveCte query;
  private final StatementBudget budget;
  private final WorkingTable deltaTable;
  private final WorkingTable allTable;
  private final IdentityHashMap<DecomposedRecursiveCte.Part, Query> prepared =
      new IdentityHashMap<>();
  private final List<TransientTable> tables = new ArrayList<>();

  private EmbeddedCteEvaluator(
      JdbcConnection connection,
      SessionLocal session,
      DecomposedRecursiveCte query,
      StatementBudget budget)
      throws SQLException {
    super(connection, session.getDatabase().getCompareMode(), query);
    this.connection = connection;
    this.session = session;
    this.query = query;
    this.budget = budget;
    this.deltaTable = new WorkingTable(DELTA, cteColumns().columns());
    this.allTable = new WorkingTable(ALL, cteColumns().columns());
  }

  static TransientTable register(
      JdbcConnection connection,
      SessionLocal session,
      DecomposedRecursiveCte query,
      StatementBudget budget)
      throws SQLException {
    session.lock();
    try {
      EmbeddedCteEvaluator evaluator = new EmbeddedCteEvaluator(connection, session, query, budget);
      try {
        evaluator.prepare();
      } catch (SQLException | RuntimeException | StackOverflowError e) {
        evaluator.close();
        throw e;
      }
      return evaluator;
    } finally {
      session.unlock();
    }
  }

  /**
   * H2 prepares a recursive CTE twice: first as if its columns were text and without the
   * parameters' values, and then from the SQL of that plan. That changes the types of folded
   * constants, and with them the scale of a quotient. This method does the same, so that the
   * results agree.
   */
  private void prepare() throws SQLException {
    tables.add(new ResultTable().addTo(session));
    IdentityHashMap<DecomposedRecursiveCte.Part, String> plans = new IdentityHashMap<>();
    try (TransientTable delta = new WorkingTable(DELTA, firstPassColumns()).addTo(session);
        TransientTable all = new WorkingTable(ALL, firstPassColumns()).addTo(session)) {
      DecomposedRecursiveCte.Inputs inputs =
          new DecomposedRecursiveCte.Inputs(index -> "?" + (index + 1), delta::sql, all::sql);
      for (DecomposedRecursiveCte.Part part : query.parts()) {
        String sql = connection.nativeSQL(part.sql(inputs));
        plans.put(part, session.prepare(sql).getPlanSQL(HasSQL.DEFAULT_SQL_FLAGS));
      }
    }
    tables.add(deltaTable.addTo(session));
    tables.add(allTable.addTo(session));
    plans.forEach((part, plan) -> prepared.put(part, prepare(plan)));
    // This throws if the parameters' values have given the parts types that a union cannot combine.
    for (int i = 0; i < cteColumns().types().size(); i++) {
      TypeInfo unionType = TypeInfo.TYPE_NULL;
      for (DecomposedRecursiveCte.Part part : query.parts()) {
        unionType =
            TypeInfo.getHigherType(
                unionType, requireNonNull(prepared.get(part)).getExpressions().get(i).getType());
      }
    }
  }

  private Column[] firstPassColumns() {
    return Stream.of(cteColumns().columns())
        .map(
            column ->
                cteColumns().acceptedByH2()
                    ? new Column(column.getName(), TypeInfo.TYPE_VARCHAR)
                    : column)
        .toArray(Column[]::new);
  }

  private Query prepare(String plan) {
    ArrayList<Parameter> supplied = new ArrayList<>();
    for (Value value : parameters()) {
      Parameter parameter = new Parameter(supplied.size());
      parameter.setValue(value);
      supplied.add(parameter);
    }
    Parser parser = new Parser(session);
    parser.setLiteralsChecked(true);
    parser.setSuppliedParameters(supplied);
    Query part = (Query) parser.prepare(plan);
    part.setNeverLazy(true);
    part.disableCache();
    return part;
  }

  @Override
  public void evaluate(
      DecomposedRecursiveCte.Part part, List<Row> delta, List<Row> all, Consumer<Row> sink) {
    deltaTable.rows = delta;
    allTable.rows = all;
    Query preparedPart = requireNonNull(prepared.get(part));
    if (preparedPart.isUnion()) {
      // A union converts its rows to its own column types only when it has no ResultTarget.
      try (ResultInterface rows = preparedPart.query(0)) {
        while (rows.next()) {
          sink.accept(Row.get(rows.currentRow(), 1));
        }
      }
      return;
    }
    preparedPart.query(
        0,
        new ResultTarget() {
          private long count;

          @Override
          public void addRow(Value... values) {
            count++;
            sink.accept(Row.get(values, 1));
          }

          @Override
          public long getRowCount() {
            return count;
          }

          @Override
          public void limitsWereApplied() {}
        });
  }

  @Override
  public String sql() {
    return tables.get(0).sql();
  }

  @Override
  public void close() throws SQLException {
    for (TransientTable table : tables) {
      table.close();
    }
  }

  /**
   * The table that a recursive step reads in place of the CTE. Its rows change, so H2 must cache
   * nothing.
   */
  private final class WorkingTable extends RowListTable {
    private final boolean isDelta;
    private List<Row> rows = List.of();

    WorkingTable(String name, Column[] columns) {
      super(session, query.schema(), name, columns);
      this.isDelta = name.equals(DELTA);
    }

    @Override
    List<Row> rows(SessionLocal reader) {
      return rows;
    }

    @Override
    public long getMaxDataModificationId() {
      return Long.MAX_VALUE;
    }

    @Override
    public boolean isDeterministic() {
      return false;
    }

    @Override
    public long getRowCountApproximation(SessionLocal reader) {
      return isDelta ? ESTIMATED_DELTA_ROWS : super.getRowCountApproximation(reader);
    }
  }

  /** The table that the outer statement reads in place of the CTE. */
  private final class ResultTable extends RowListTable {
    private @Nullable List<Row> rows;

    ResultTable() {
      super(session, query.schema(), "HORNBRIDGE$WITH", cteColumns().columns());
    }

    @Override
    List<Row> rows(SessionLocal reader) {
      if (rows == null) {
        try {
          rows = fixpoint(query, budget);
        } catch (SQLException e) {
          throw DbException.convert(new BackendException(e));
        } catch (OutOfMemoryError e) {
          // H2 would shut the database down.
          throw MemoryAccount.heapFullError();
        }
      }
      return rows;
    }

    @Override
    @SuppressWarnings("NonApiType") // H2's signature.
    public void addDependencies(HashSet<DbObject> dependencies) {
      prepared.values().forEach(part -> part.collectDependencies(dependencies));
    }
  }
}
