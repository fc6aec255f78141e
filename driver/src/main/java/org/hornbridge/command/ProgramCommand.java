package org.hornbridge.command;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.AbstractIterator;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.Dialect;
import org.hornbridge.files.FileErrors;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryChain;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.RelationName;
import org.hornbridge.session.Command;
import org.hornbridge.session.InvariantQueries;
import org.hornbridge.session.ParseTimeReads;
import org.hornbridge.session.PreparedProgram;
import org.hornbridge.session.Session;
import org.hornbridge.session.SessionCatalog;
import org.hornbridge.translator.ProgramCompiler;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** Runs a text of Datalog: one or more programs, in order, and atomically if any writes. */
final class ProgramCommand implements Command {
  private final Span text;
  private final Session session;
  private List<PreparedProgram> programs = List.of();
  private List<Diagnostic> parseWarnings = List.of();
  private boolean singleUse;

  /** Null until the dialect has been detected and the text has been tested for being a chain. */
  private @Nullable Dialect dialect;

  private @Nullable QueryChain chain;
  private @Nullable SessionCatalog parsedCatalog;
  private ParseTimeReads parseTimeReads;

  ProgramCommand(Span text, Session session) {
    this.text = text;
    this.session = session;
    this.parseTimeReads = new ParseTimeReads(session);
  }

  @Override
  public Description describe() throws SQLException {
    QueryChain parts = chain();
    if (parts != null) {
      return new Description(Collections.nCopies(parts.parameterCount(), Type.NULL), List.of());
    }
    invalidateIfStale();
    SessionCatalog catalog = writes() ? session.draftCatalog() : session.catalog();
    List<Type> parameters =
        new ArrayList<>(
            Collections.nCopies(programs().get(0).program().parameterCount(), Type.NULL));
    List<Heading> results = new ArrayList<>();
    for (PreparedProgram program : programs()) {
      List<Type> own = program.parameterTypes(catalog);
      IntStream.range(0, own.size())
          .filter(i -> !own.get(i).isNull())
          .forEach(i -> parameters.set(i, own.get(i)));
      List<Heading> headings = program.compile(catalog).headings();
      new ProgramWrites(program.program().queries(), headings, catalog, session).addPlannedTables();
      resultIndexes(program).forEach(i -> results.add(headings.get(i)));
    }
    return new Description(parameters, results);
  }

  @Override
  public Outcome execute(List<@Nullable Object> given, RunContext run) throws SQLException {
    QueryChain parts = chain();
    if (parts != null) {
      return new ChainExecution(session, given, run.budget()).run(parts);
    }
    SessionCatalog catalog = invalidateIfStale();
    try {
      return writes() ? write(given, run) : run(given, run.budget(), () -> catalog);
    } finally {
      if (singleUse) {
        programs = List.of();
      }
    }
  }

  private Outcome write(List<@Nullable Object> given, RunContext run) throws SQLException {
    if (programs().size() > 1) {
      // Creating a table cannot be undone, so an error in a later part must be found first.
      describe();
    }
    return session.atomically(() -> run(given, run.budget(), session::catalog));
  }

  /** {@code catalogs} is called before each part, since an earlier one may have created a table. */
  private Outcome run(
      List<@Nullable Object> given, StatementBudget budget, Session.Work<SessionCatalog> catalogs)
      throws SQLException {
    Set<Diagnostic> warnings = new LinkedHashSet<>(parseWarnings);
    List<Result> results = new ArrayList<>();
    List<RowCursor> opened = new ArrayList<>();
    long changed = 0;
    try {
      for (PreparedProgram program : programs()) {
        SessionCatalog catalog = catalogs.run();
        PreparedProgram.Bound bound = program.bind(catalog, given);
        List<Heading> headings = bound.compiled().headings();
        warnings.addAll(bound.compiled().warnings());
        ProgramWrites writes =
            new ProgramWrites(program.program().queries(), headings, catalog, session);
        List<RowCursor> cursors = bound.run(budget, warnings::add);
        opened.addAll(cursors);
        changed += writes.apply(cursors, budget);
        for (int i = 0; i < cursors.size(); i++) {
          Query query = program.program().queries().get(i);
          if (query.destination() instanceof QueryDestination.Export export) {
            export(export, cursors.get(i), headings.get(i).columns().size(), budget);
          } else if (query.destination() instanceof QueryDestination.InvariantCheck) {
            InvariantQueries.requireNoViolation(query, headings.get(i), cursors.get(i));
          }
        }
        resultIndexes(program).forEach(i -> results.add(new Rows(headings.get(i), cursors.get(i))));
      }
      opened.clear();
    } finally {
      for (RowCursor cursor : opened) {
        cursor.close();
      }
    }
    return new Outcome(
        results.isEmpty() ? List.of(new UpdateCount(changed)) : results, List.copyOf(warnings));
  }

  private static void export(
      QueryDestination.Export export, RowCursor rows, int width, StatementBudget budget)
      throws SQLException {
    try (rows) {
      export
          .exporter()
          .write(
              new AbstractIterator<>() {
                @Override
                protected @Nullable List<@Nullable Object> computeNext() {
                  budget.check();
                  try {
                    if (!rows.next()) {
                      return endOfData();
                    }
                  } catch (SQLException e) {
                    throw new BackendException(e);
                  }
                  @Nullable Object[] row = new Object[width];
                  Arrays.setAll(row, rows::get);
                  return Arrays.asList(row);
                }
              });
    } catch (IOException e) {
      throw new DatalogException(
          ErrorKind.CANNOT_WRITE, "cannot write a result: " + FileErrors.cause(e));
    }
  }

  /** The plans as text, compiled for the inferred types of the parameters. */
  String explain(StatementBudget budget) throws SQLException {
    SessionCatalog catalog = session.draftCatalog();
    List<String> plans = new ArrayList<>();
    for (PreparedProgram program : programs()) {
      PreparedProgram.Compiled compiled = program.compile(catalog);
      new ProgramWrites(program.program().queries(), compiled.headings(), catalog, session)
          .addPlannedTables();
      plans.add(
          compiled
              .plan()
              .explain(session.executionContext(List.of(), budget), session.options().engine()));
    }
    return String.join("\nThen:\n", plans);
  }

  /** Runs the programs to profile them, and discards their results. Nothing is written. */
  String analyse(
      List<@Nullable Object> given, StatementBudget budget, Consumer<Diagnostic> warnings)
      throws SQLException {
    invalidateIfStale();
    try {
      if (writes() && programs().size() > 1) {
        throw new DatalogException(
            ErrorKind.UNSUPPORTED,
            "EXPLAIN ANALYZE makes no writes, so it cannot run a text whose later parts would read them",
            "Analyse one part at a time.");
      }
      List<String> reports = new ArrayList<>();
      for (PreparedProgram program : programs()) {
        reports.add(program.bind(session.catalog(), given).analyse(budget, warnings));
      }
      return String.join("\nThen:\n", reports);
    } finally {
      programs = singleUse ? List.of() : programs;
    }
  }

  private static IntStream resultIndexes(PreparedProgram program) {
    List<Query> queries = program.program().queries();
    return IntStream.range(0, queries.size())
        .filter(i -> queries.get(i).destination() instanceof QueryDestination.Result);
  }

  private boolean writes() {
    return programs().stream()
        .flatMap(program -> program.program().queries().stream())
        .anyMatch(query -> query.destination() instanceof QueryDestination.Change);
  }

  /**
   * A front end may have looked at the tables or their rows, so the text is parsed again when they
   * change.
   */
  private SessionCatalog invalidateIfStale() throws SQLException {
    SessionCatalog catalog = session.catalog();
    programs = catalog.equals(parsedCatalog) && parseTimeReads.isUpToDate() ? programs : List.of();
    parsedCatalog = catalog;
    return catalog;
  }

  private @Nullable QueryChain chain() {
    if (dialect == null) {
      Dialect found = session.options().dialect().of(text);
      chain = found.chain(text);
      dialect = found;
    }
    return chain;
  }

  private List<PreparedProgram> programs() {
    if (chain() != null) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          text,
          "EXPLAIN takes one query, without changes, assertions or time limits",
          "Put the query in ::explain { ... }.");
    }
    if (programs.isEmpty()) {
      parseTimeReads = new ParseTimeReads(session);
      ProgramCompiler.Parsed parsed =
          ProgramCompiler.parse(
              text, requireNonNull(dialect), session.parseContext(0).withReader(parseTimeReads));
      if (parsed.programs().stream()
          .allMatch(program -> program.queries().isEmpty() && program.declarations().isEmpty())) {
        throw new DatalogException(
            ErrorKind.BAD_STATEMENT,
            parsed.programs().stream()
                .flatMap(Program::definedNames)
                .map(RelationName::span)
                .findFirst()
                .orElse(null),
            "this text neither asks nor writes, and rules and facts last only for their statement",
            "Add a query (?- ...), store a fact with +, or keep the rules with CREATE RULES name AS $$ ... $$.");
      }
      parseWarnings = parsed.warnings();
      singleUse = parsed.singleUse();
      programs =
          parsed.programs().stream().map(program -> new PreparedProgram(program, session)).toList();
    }
    return programs;
  }

  @Override
  public boolean mayReturnRows() throws SQLException {
    if (chain() != null) {
      return true;
    }
    if (programs.isEmpty()) {
      invalidateIfStale();
    }
    return programs().stream().anyMatch(program -> resultIndexes(program).findAny().isPresent());
  }
}
