package org.hornbridge.session;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Sets;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.TableNameMatcher;
import org.hornbridge.backend.TransactionMonitor;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.link.Linker;
import org.hornbridge.link.RuleLibrary;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.ReachableRules;
import org.jspecify.annotations.Nullable;

/** The invariants of the stored rule sets: which tables each guards, and whether they hold. */
final class StoredInvariants {
  private static final int MAX_PROGRAMS = 32;

  /** The errors that a change of columns can cause in rules that were valid. */
  private static final Set<ErrorKind> SCHEMA_MISMATCH_ERRORS =
      Set.of(ErrorKind.ARITY, ErrorKind.UNKNOWN_COLUMN, ErrorKind.TYPE_CLASH);

  private final Session session;
  private final TransactionMonitor monitor;
  private final Map<List<Object>, PreparedProgram> programs = new HashMap<>();
  private final Map<StoredRuleSet, Parsed> parsed = new HashMap<>();
  private final Map<SessionCatalog.ViewName, RelationDependencies> viewDependencies =
      new HashMap<>();
  private @Nullable SessionCatalog catalog;

  /** A linked set whose queries are its invariants. */
  private record Parsed(Program program, List<RelationDependencies> dependencies) {}

  /**
   * One invariant, with the tables that it reads as the catalog is now.
   *
   * @param index its place among those of its set, or -1 for all of a set that cannot be parsed
   * @param sources for each name that it uses, the tables beneath; none if the name is missing
   * @param guardedTables every table that it reads, or would read if the table existed
   */
  record Invariant(
      StoredRuleSet set,
      int index,
      Map<TableNameMatcher, Set<TableNameMatcher>> sources,
      Set<TableNameMatcher> guardedTables) {
    boolean reads(Stream<TableNameMatcher> tables) {
      return tables.anyMatch(table -> guardedTables.stream().anyMatch(table::overlaps));
    }

    /** The database keeps no record of which table a transaction dropped, only that it is gone. */
    boolean hasMissingTable() {
      return sources.containsValue(Set.of());
    }

    String name() {
      return index < 0 || set.invariants().size() > 1
          ? "an invariant of the rule set " + Identifier.toSourceText(set.name())
          : "the invariant " + set.invariants().get(0);
    }
  }

  StoredInvariants(Session session, TransactionMonitor monitor) {
    this.session = session;
    this.monitor = monitor;
  }

  /** The invariants that the session sees now. */
  List<Invariant> all() throws SQLException {
    List<StoredRuleSet> sets =
        session.ruleStore().sets().stream().filter(set -> !set.invariants().isEmpty()).toList();
    if (sets.isEmpty()) {
      return List.of();
    }
    SessionCatalog current = session.catalog();
    if (!current.equals(catalog)) {
      programs.clear();
      parsed.clear();
      viewDependencies.clear();
      catalog = current;
    }
    List<Invariant> invariants = new ArrayList<>();
    Set<TableNameMatcher> names = new LinkedHashSet<>();
    for (StoredRuleSet set : sets) {
      try {
        for (RelationDependencies dependencies : parse(set).dependencies) {
          names.addAll(dependencies.tables());
          names.addAll(dependencies.functions());
        }
      } catch (DatalogException | BackendException e) {
        // The set may read anything, and its check will report the error.
        invariants.add(new Invariant(set, -1, Map.of(), Set.of(TableNameMatcher.ANY)));
      }
    }
    Iterator<Set<TableNameMatcher>> answers = monitor.dependenciesOf(List.copyOf(names)).iterator();
    Map<TableNameMatcher, Set<TableNameMatcher>> sources = new HashMap<>();
    names.forEach(name -> sources.put(name, answers.next()));
    for (StoredRuleSet set : sets) {
      Parsed known = parsed.get(set);
      for (int i = 0; known != null && i < known.dependencies.size(); i++) {
        invariants.add(resolve(set, i, known.dependencies.get(i), sources));
      }
    }
    return invariants;
  }

  private Invariant resolve(
      StoredRuleSet set,
      int index,
      RelationDependencies dependencies,
      Map<TableNameMatcher, Set<TableNameMatcher>> sources)
      throws SQLException {
    Set<TableNameMatcher> guarded =
        new HashSet<>(Sets.union(dependencies.tables(), dependencies.functions()));
    Maps.filterKeys(sources, Set.copyOf(guarded)::contains).values().forEach(guarded::addAll);
    for (String query : dependencies.queries()) {
      guarded.addAll(monitor.dependenciesOf(query));
    }
    addBeneathRuleViews(guarded);
    return new Invariant(
        set, index, Maps.filterKeys(sources, dependencies.tables()::contains), guarded);
  }

  /** The database can follow an SQL view or a query down to a rule view, but no further. */
  private void addBeneathRuleViews(Set<TableNameMatcher> guarded) throws SQLException {
    SessionCatalog tables = requireNonNull(catalog);
    Set<TableNameMatcher> seen = new HashSet<>();
    for (boolean grew = true; grew && !guarded.contains(TableNameMatcher.ANY); ) {
      grew = false;
      for (SessionCatalog.ViewName view : tables.allViews().toList()) {
        TableNameMatcher name = TableNameMatcher.of(view.tableName());
        if (guarded.contains(name) && seen.add(name)) {
          grew |= guarded.addAll(readBy(view, tables));
        }
      }
    }
  }

  private Set<TableNameMatcher> readBy(SessionCatalog.ViewName view, SessionCatalog tables)
      throws SQLException {
    RelationDependencies dependencies;
    try {
      dependencies =
          viewDependencies.computeIfAbsent(
              view,
              same -> {
                Program reader =
                    Linker.link(
                            Program.of(
                                List.of(),
                                List.of(Query.all("", view.relation(), QueryDestination.RESULT))),
                            tables)
                        .program();
                return RelationDependencies.of(reader, reader.queries().get(0).relation());
              });
    } catch (DatalogException | BackendException e) {
      return Set.of(TableNameMatcher.ANY);
    }
    Set<TableNameMatcher> read =
        new HashSet<>(Sets.union(dependencies.tables(), dependencies.functions()));
    monitor.dependenciesOf(List.copyOf(read)).forEach(read::addAll);
    for (String query : dependencies.queries()) {
      read.addAll(monitor.dependenciesOf(query));
    }
    return read;
  }

  private Parsed parse(StoredRuleSet set) {
    return parsed.computeIfAbsent(
        set,
        same -> {
          SessionCatalog tables = requireNonNull(catalog);
          RuleLibrary.RuleSet rules = tables.parse(set);
          Program program =
              Linker.link(rules, tables)
                  .program()
                  .withQueries(InvariantQueries.of(rules.program().inScope(rules.scope())));
          return new Parsed(
              program,
              program.queries().stream()
                  .map(query -> RelationDependencies.of(program, query.relation()))
                  .toList());
        });
  }

  /**
   * Whether an invariant's rules no longer fit the columns of its tables, so that it has no
   * meaning.
   */
  boolean hasSchemaMismatch(Invariant invariant) {
    try {
      bind(List.of(invariant), PendingDropsAndRenames.NONE);
      return false;
    } catch (DatalogException e) {
      if (SCHEMA_MISMATCH_ERRORS.contains(e.kind())) {
        return true;
      }
      throw e;
    }
  }

  /**
   * Throws unless they hold, or would after some changes. They must come from the last {@link
   * #all}.
   */
  void check(List<Invariant> invariants, PendingDropsAndRenames changes, StatementBudget budget)
      throws SQLException {
    for (Collection<Invariant> ofSet :
        Multimaps.index(invariants, Invariant::set).asMap().values()) {
      PreparedProgram.Bound bound = bind(List.copyOf(ofSet), changes);
      Iterator<Invariant> each = ofSet.iterator();
      List<RowCursor> cursors =
          bound.runUnguarded(budget, session.options().engine(), warning -> {});
      try {
        for (int i = 0; i < cursors.size(); i++) {
          InvariantQueries.requireNoViolation(
              query(each.next()), bound.compiled().headings().get(i), cursors.get(i));
        }
      } finally {
        for (RowCursor cursor : cursors) {
          cursor.close();
        }
      }
    }
  }

  private Query query(Invariant invariant) {
    return parse(invariant.set).program.queries().get(invariant.index);
  }

  /** The invariants are of one set, and run as one program so that they share what they derive. */
  private PreparedProgram.Bound bind(List<Invariant> invariants, PendingDropsAndRenames changes) {
    SessionCatalog tables = requireNonNull(catalog);
    StoredRuleSet set = invariants.get(0).set;
    Program whole = parse(set).program;
    PendingDropsAndRenames own = resolveChanges(invariants, changes, tables);
    if (programs.size() > MAX_PROGRAMS) {
      programs.clear();
    }
    return programs
        .computeIfAbsent(
            List.of(set, invariants.stream().map(Invariant::index).toList(), own),
            key ->
                new PreparedProgram(
                    own.applyTo(pruneFor(whole, Lists.transform(invariants, this::query))),
                    session))
        .bind(tables, List.of());
  }

  /**
   * Drops the rules that the queries do not need, whose tables the user may not be allowed to read.
   */
  private static Program pruneFor(Program program, List<Query> queries) {
    boolean callsProcedures =
        program.declarations().stream().anyMatch(each -> !each.invocations().isEmpty());
    return new Program(
        program.declarations(),
        callsProcedures ? program.rules() : ReachableRules.rules(program.rules(), queries),
        queries,
        Map.of(),
        0,
        program.defaultLimits());
  }

  /** The changes in terms of the names that the rules use, with the tables that are missing now. */
  private static PendingDropsAndRenames resolveChanges(
      List<Invariant> invariants, PendingDropsAndRenames changes, SessionCatalog tables) {
    Set<TableNameMatcher> removed = new LinkedHashSet<>();
    Map<TableNameMatcher, Identifier> moved = new HashMap<>();
    for (Invariant invariant : invariants) {
      invariant.sources.forEach(
          (name, sources) -> {
            changes.replacements().entrySet().stream()
                .filter(move -> move.getKey().overlaps(name))
                .forEach(move -> moved.put(name, move.getValue()));
            boolean missing =
                sources.isEmpty()
                    && tables.find(name.schema(), requireNonNull(name.table())) == null;
            if (missing
                || sources.stream()
                    .anyMatch(
                        source ->
                            !source.equals(TableNameMatcher.ANY)
                                && changes.removed().stream().anyMatch(source::overlaps))) {
              removed.add(name);
            }
          });
    }
    return new PendingDropsAndRenames(List.copyOf(removed), moved);
  }
}
