package org.hornbridge.command;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.program.ChainOperation;
import org.hornbridge.program.KeyedMutation;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.program.QueryChain;
import org.hornbridge.session.BoundParameters;
import org.hornbridge.session.Command;
import org.hornbridge.session.PendingDropsAndRenames;
import org.hornbridge.session.PreparedProgram;
import org.hornbridge.session.ProcessList;
import org.hornbridge.session.Session;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * One execution of a {@link QueryChain}. If it defines tables, it commits before and after, as DDL
 * in H2 does.
 */
final class ChainExecution {
  private static final long SLEEP_POLL_MILLIS = 20;

  private final Session session;
  private final List<@Nullable Object> parameters;
  private final StatementBudget budget;
  private final ParseContext parseContext;
  private final DeferredDdlTables tables;
  private final List<Diagnostic> warnings = new ArrayList<>();
  private long changed;

  ChainExecution(Session session, List<@Nullable Object> parameters, StatementBudget budget)
      throws SQLException {
    this.session = session;
    this.parameters = parameters;
    this.budget = budget;
    ParseContext own = session.parseContext(0);
    this.tables = new DeferredDdlTables(session, own.tables());
    this.parseContext = own.withTables(tables);
  }

  Command.Outcome run(QueryChain chain) throws SQLException {
    BoundParameters.checkCount(parameters, chain.parameterCount());
    Command.Rows result =
        chain.changesSchema()
            ? runWithDdl(chain)
            : chain.writes() ? session.atomically(() -> runLinks(chain)) : runLinks(chain);
    return new Command.Outcome(List.of(result), warnings);
  }

  private Command.Rows runWithDdl(QueryChain chain) throws SQLException {
    session.checkWritable();
    Connection connection = session.backend().connection();
    boolean autoCommit = connection.getAutoCommit();
    session.transactions().commitWith(backend -> backend.setAutoCommit(true));
    boolean committed = false;
    try {
      Command.Rows result =
          session.atomically(
              () -> {
                Command.Rows last = runLinks(chain);
                tables.recordChanges();
                return last;
              });
      committed = true;
      tables.applyChanges();
      return result;
    } finally {
      if (!connection.isClosed()) {
        session.transactions().setPendingChanges(PendingDropsAndRenames.NONE);
        if (!committed) {
          tables.discard();
        }
        connection.setAutoCommit(autoCommit);
      }
    }
  }

  private Command.Rows runLinks(QueryChain chain) throws SQLException {
    Command.Rows result = okStatus();
    for (QueryChain.Link link : chain.links()) {
      result.close();
      result = runOperation(link.lower(parseContext, parameters));
    }
    return result;
  }

  private Command.Rows runOperation(ChainOperation operation) throws SQLException {
    if (operation instanceof ChainOperation.RunQuery ask) {
      return runQuery(ask);
    } else if (operation instanceof ChainOperation.ShowRows show) {
      return toRows(show.columns(), show.rows());
    } else if (operation instanceof ChainOperation.Explain explain) {
      PreparedProgram.Bound bound = bind(explain.program());
      return toRows(
          List.of("plan"),
          bound
              .compiled()
              .plan()
              .explain(session.executionContext(bound.values(), budget), session.options().engine())
              .lines()
              .map(List::of)
              .toList());
    } else if (operation instanceof ChainOperation.ListRunning) {
      return toRows(
          List.of("id", "started_at"),
          ProcessList.visibleTo(session).stream()
              .filter(each -> !each.budget().equals(budget))
              .map(each -> List.of(each.id(), each.startedMillis() / 1000.0))
              .toList());
    } else if (operation instanceof ChainOperation.Kill kill) {
      Optional<ProcessList.Running> found =
          ProcessList.visibleTo(session).stream()
              .filter(each -> each.id() == kill.id())
              .findFirst();
      found.ifPresent(running -> running.budget().cancel());
      return status(found.isPresent() ? "KILLING" : "NOT_FOUND");
    } else if (operation instanceof ChainOperation.DropTables remove) {
      for (Identifier table : remove.tables()) {
        tables.remove(table);
      }
    } else if (operation instanceof ChainOperation.RenameTables rename) {
      for (Map.Entry<Identifier, Identifier> pair : rename.tables()) {
        tables.rename(pair.getKey(), pair.getValue());
      }
    } else {
      tables.index((ChainOperation.Index) operation);
    }
    return okStatus();
  }

  private PreparedProgram.Bound bind(Program program) throws SQLException {
    return new PreparedProgram(program, session).bind(session.catalog(), parameters);
  }

  private Command.Rows runQuery(ChainOperation.RunQuery ask) throws SQLException {
    Command.Rows rows =
        ask.program() == null
            ? toRows(List.of(), List.of())
            : evaluate(ask.program(), ask.timeoutMillis());
    if (ask.assertion() != ChainOperation.Assertion.UNCHECKED || ask.mutation() != null) {
      try (RowCursor cursor = rows.rows()) {
        rows = consume(ask, rows.heading(), cursor);
      }
    }
    for (long start = System.nanoTime();
        TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start) < ask.sleepMillis();
        budget.check()) {
      LockSupport.parkNanos(
          TimeUnit.MILLISECONDS.toNanos(Math.min(SLEEP_POLL_MILLIS, ask.sleepMillis())));
    }
    return rows;
  }

  private Command.Rows evaluate(Program program, long timeoutMillis) throws SQLException {
    Runnable clearTimeout = timeoutMillis == 0 ? () -> {} : budget.startTimeout(timeoutMillis);
    try {
      PreparedProgram.Bound bound = bind(program);
      warnings.addAll(bound.compiled().warnings());
      return new Command.Rows(
          bound.compiled().headings().get(0), bound.run(budget, warnings::add).get(0));
    } finally {
      clearTimeout.run();
    }
  }

  private Command.Rows consume(
      ChainOperation.RunQuery ask, Command.Heading heading, RowCursor cursor) throws SQLException {
    Supplier<List<@Nullable Object>> row = () -> cursor.row(heading.columns().size());
    boolean more = cursor.next();
    if (ask.assertion() == (more ? ChainOperation.Assertion.NONE : ChainOperation.Assertion.SOME)) {
      throw new DatalogException(
          ErrorKind.ASSERTION,
          ask.span(),
          "an assertion failed: the query gives "
              + (more ? "the row " + ValueText.brief(row.get()) : "no row"),
          null);
    }
    KeyedMutation mutation = ask.mutation();
    if (mutation == null) {
      return new Command.Rows(heading, RowCursor.of(List.of()));
    }
    try {
      Identifier name =
          mutation.mode().createsTable()
              ? tables.create(mutation)
              : requireNonNull(tables.details(mutation.table())).storedName();
      try (KeyedWriter writer =
          new KeyedWriter(
              session, mutation, requireNonNull(session.catalog().find(null, name)), budget)) {
        for (; more; more = cursor.next()) {
          writer.write(row.get());
        }
        changed += writer.changed();
        return mutation.returning()
            ? toRows(
                Stream.concat(
                        Stream.of("_kind"),
                        mutation.fields().stream()
                            .map(field -> Identifier.toSourceText(field.column().name())))
                    .toList(),
                writer.returnedRows())
            : okStatus();
      }
    } catch (DatalogException e) {
      throw e.at(mutation.span());
    }
  }

  private Command.Rows okStatus() {
    Command.Rows status = status("OK");
    return new Command.Rows(status.heading(), status.rows(), OptionalLong.of(changed));
  }

  private static Command.Rows status(String word) {
    return toRows(List.of("status"), List.of(List.of(word)));
  }

  private static Command.Rows toRows(List<String> names, List<? extends List<?>> rows) {
    return new Command.Rows(
        new Command.Heading(
            "",
            IntStream.range(0, names.size())
                .mapToObj(
                    i ->
                        new Column(
                            names.get(i),
                            Types.ofDynamic(Lists.transform(rows, row -> row.get(i))).element()))
                .toList()),
        RowCursor.of(rows));
  }
}
